"""Checks what each folder of src/espcks may include.

Usage: layers.py [ROOT]
"""
import re
import sys
from pathlib import Path

# Each of these may include those before it.
LAYERS = ["base", "crypto", "scheme", "wire", "store", "party", "net", "vault", "documents",
          "audit"]
# The audit's rooms may include the layers, and the rooms named here.
ROOMS: dict[str, list[str]] = {
    "plain": [],
    "seen": [],
    "report": ["plain"],
    "checks": ["plain", "seen", "report"],
    "keyed": ["seen"],
    "run": ["plain", "seen"],
    "experiments": ["plain", "seen", "report", "checks", "keyed", "run"],
}
MAY_INCLUDE = {
    **{layer: LAYERS[:rank] for rank, layer in enumerate(LAYERS)},
    **{f"audit/{room}": LAYERS + [f"audit/{other}" for other in others]
       for room, others in ROOMS.items()},
    "cli": LAYERS + [f"audit/{room}" for room in ROOMS],
}
SERVER = ["scheme/server.*", "party/session.*", "party/upload.*", "net/*", "store/memory_store.*",
          "store/folder_store.*", "store/sqlite*", "audit/seen/*"]
# Headers that some files must not reach, even through others.
FORBIDDEN = [
    (SERVER + ["audit/checks/*", "audit/report/*"], "espcks/scheme/keys.hpp"),
    (SERVER, "espcks/scheme/triple.hpp"),
    (["vault/*"], "espcks/crypto/seeded_random.hpp"),
    *((["scheme/*"], header) for header in ("thread", "future", "iostream", "fstream", "cstdio",
                                            "filesystem")),
]
INCLUDE = re.compile(r'^#include [<"](.+)[">]', re.MULTILINE)


def reachable(src: Path, path: Path, seen: set[str]) -> set[str]:
    for header in INCLUDE.findall(path.read_text()):
        if header not in seen:
            seen.add(header)
            if header.startswith("espcks/"):
                reachable(src, src / header, seen)
    return seen


def misplaced_includes(src: Path, path: Path) -> list[str]:
    folder = str(path.parent.relative_to(src / "espcks"))
    if folder not in MAY_INCLUDE:
        return [f"{path} is in a folder that ci/layers.py does not know"]
    allowed = [Path("espcks", name) for name in ("", folder, *MAY_INCLUDE[folder])]
    headers = INCLUDE.findall(path.read_text())
    return [f"{path} includes {header}, which {folder}/ may not" for header in headers
            if ".." in header
            or header.startswith("espcks/") and Path(header).parent not in allowed]


def main() -> int:
    src = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent) / "src"
    problems = []
    for path in sorted((src / "espcks").glob("*/**/*.[ch]pp")):
        problems += misplaced_includes(src, path)
    for patterns, header in FORBIDDEN:
        for pattern in patterns:
            paths = sorted((src / "espcks").glob(pattern))
            if not paths:
                problems.append(f"no file matches {pattern}")
            problems += [f"{path} reaches {header}" for path in paths
                         if header in reachable(src, path, set())]
    print("\n".join(problems) or "Includes respect the layers, and the server sees no key's type")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
