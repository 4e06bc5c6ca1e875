"""Checks what each folder of src/ may include.

Usage: layers.py [ROOT]
"""
import re
import sys
from pathlib import Path

# Each folder of the scheme may include those before it.
SCHEME = [f"scheme/{name}" for name in
          ("base", "crypto", "blocks", "tuned", "wire", "store", "party", "api")]
# The audit's rooms may include the scheme, the audit's own top level, and the rooms named here.
ROOMS: dict[str, list[str]] = {
    "plain": [],
    "seen": [],
    "report": ["plain"],
    "checks": ["plain", "seen", "report"],
    "keyed": ["seen"],
    "run": ["plain", "seen"],
    "attack": ["seen"],
    "experiments": ["plain", "seen", "report", "checks", "keyed", "run", "attack"],
    "shrink": ["plain", "seen", "report", "run", "experiments"],
    "refute": ["plain", "seen", "report", "run", "experiments"],
    "explain": ["plain", "seen", "report", "checks", "run"],
    "api": ["seen", "experiments"],
}
AUDIT = ["audit", *(f"audit/{room}" for room in ROOMS)]
VAULT = [f"vault/{name}" for name in ("store", "net", "client", "documents")]
MAY_INCLUDE = {
    **{folder: SCHEME[:rank] for rank, folder in enumerate(SCHEME)},
    # The plain algorithms share the primitives and the building blocks, and nothing else.
    "scheme/ref": SCHEME[:3],
    "audit": SCHEME,
    **{f"audit/{room}": [*SCHEME, "audit", *(f"audit/{other}" for other in others)]
       for room, others in ROOMS.items()},
    "audit/run": [*SCHEME, "scheme/ref", "audit", *(f"audit/{other}" for other in ROOMS["run"])],
    **{folder: SCHEME + VAULT[:rank] for rank, folder in enumerate(VAULT)},
    "vault/documents": [*SCHEME, *VAULT, "audit/run/process.hpp"],
    "cli": SCHEME + AUDIT + VAULT,
}
SERVER = ["scheme/blocks/keyless.*", "scheme/tuned/server.*", "scheme/party/session.*",
          "scheme/party/upload.*", "scheme/store/*", "vault/net/*", "vault/store/folder_store.*",
          "vault/store/sqlite*", "audit/seen/*", "audit/attack/*"]
# Headers that some files must not reach, even through others.
FORBIDDEN = [
    (SERVER + ["audit/checks/*", "audit/report/*"], "scheme/blocks/keys.hpp"),
    (SERVER, "scheme/blocks/triple.hpp"),
    (["vault/client/*"], "scheme/crypto/seeded_random.hpp"),
    (["scheme/*/*pp", "audit/*/*pp"], "espcks/vault.hpp"),
    *((["scheme/blocks/*", "scheme/ref/*", "scheme/tuned/*"], header)
      for header in ("thread", "future", "iostream", "fstream", "cstdio", "filesystem")),
]
INCLUDE = re.compile(r'^#include [<"](.+)[">]', re.MULTILINE)


def reachable(src: Path, path: Path, seen: set[str]) -> set[str]:
    for header in INCLUDE.findall(path.read_text()):
        if header not in seen:
            seen.add(header)
            if (src / header).is_file():
                reachable(src, src / header, seen)
    return seen


def misplaced_includes(src: Path, path: Path) -> list[str]:
    folder = str(path.parent.relative_to(src))
    is_public = folder.endswith("/include/espcks")
    if folder not in MAY_INCLUDE and not is_public:
        return [f"{path} is in a folder that ci/layers.py does not know"]
    allowed = {folder, *MAY_INCLUDE.get(folder, [])}
    return [f"{path} includes {header}, which {folder}/ may not"
            for header in INCLUDE.findall(path.read_text())
            if ".." in header
            or (src / header).is_file() and not {header, str(Path(header).parent)} & allowed]


def main() -> int:
    src = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent) / "src"
    problems = []
    for path in sorted(src.rglob("*.[ch]pp")):
        problems += misplaced_includes(src, path)
    for patterns, header in FORBIDDEN:
        for pattern in patterns:
            paths = sorted(src.glob(pattern))
            if not paths:
                problems.append(f"no file matches {pattern}")
            problems += [f"{path} reaches {header}" for path in paths
                         if header in reachable(src, path, set())]
    print("\n".join(problems) or "Includes respect the layers, and the server sees no key's type")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
