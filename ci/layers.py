"""Checks what each folder of src/espcks may include.

Usage: layers.py [ROOT]
"""
import re
import sys
from pathlib import Path

# A folder may include those before it.
ORDER = ["base", "crypto", "scheme", "wire", "store", "party", "net", "vault", "documents",
         "audit", "cli"]
SERVER = ["scheme/server.*", "party/session.*", "party/upload.*", "net/*", "store/memory_store.*",
          "store/folder_store.*", "store/sqlite*"]
# Headers that some files must not reach, even through others.
FORBIDDEN = [
    (SERVER, "espcks/scheme/keys.hpp"),
    (["audit/simulator.*", "audit/observers.*"], "espcks/audit/deployment.hpp"),
    (["audit/observers.*"], "espcks/audit/history.hpp"),
    (["audit/observers.*", "audit/view.*"], "espcks/scheme/keys.hpp"),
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


def main() -> int:
    src = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent) / "src"
    problems = []
    for rank, folder in enumerate(ORDER):
        for path in sorted((src / "espcks" / folder).iterdir()):
            for header in INCLUDE.findall(path.read_text()):
                if any(header.startswith(f"espcks/{later}/") for later in ORDER[rank + 1:]):
                    problems.append(f"{path} includes {header}, from a later layer")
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
