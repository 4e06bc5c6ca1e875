"""Checks what each folder of src/ may include.

Usage: layers.py [ROOT]
"""
import re
import sys
from pathlib import Path

# Each of these may include those before it.
SCHEME = ["support", *(f"scheme/{name}" for name in
                       ("crypto", "blocks", "tuned", "wire", "store", "party", "api"))]
VAULT = [f"vault/{name}" for name in ("store", "net", "client", "documents", "sync")]
# Each folder of the auditor may include the scheme, the auditor's top level, and these others.
AUDIT_FOLDERS: dict[str, list[str]] = {
    "history": [],
    "trace": [],
    "view": ["trace"],
    "report": ["history"],
    "parties": ["history", "trace"],
    "driver": ["parties"],
    "leakage": ["history", "trace", "view", "report", "parties"],
    "gate": ["history", "trace", "parties", "driver", "leakage", "gate/client", "gate/server"],
    "gate/client": ["trace", "view", "parties", "driver", "gate"],
    "gate/server": ["trace", "parties", "driver", "gate"],
    "gate/suite": ["history", "report", "leakage", "gate", "gate/client", "gate/server",
                   "gate/shrink"],
    "gate/shrink": ["history", "trace", "leakage", "gate", "gate/server"],
    "refute": ["history", "view", "driver", "leakage", "gate"],
    "attack": ["history", "report", "parties", "leakage", "attack/solver"],
    "attack/solver": ["view"],
    "explain": ["history", "trace", "view", "report", "parties", "leakage"],
    "api": ["trace", "leakage"],
}
AUDIT = ["audit", *(f"audit/{folder}" for folder in AUDIT_FOLDERS)]
# The auditor's commands need only the readers' options, so they link without the vault.
CLI = [*SCHEME, *AUDIT, "support/unicode", "cli", "vault/documents/extract.hpp"]
MAY_INCLUDE = {
    **{folder: SCHEME[:rank] for rank, folder in enumerate(SCHEME)},
    "support/unicode": ["support"],
    # The plain algorithms share the primitives and the building blocks, and nothing else.
    "scheme/ref": SCHEME[:3],
    "audit": SCHEME,
    **{f"audit/{folder}": [*SCHEME, "audit", *(f"audit/{other}" for other in others)]
       for folder, others in AUDIT_FOLDERS.items()},
    **{folder: SCHEME + VAULT[:rank] for rank, folder in enumerate(VAULT)},
    "cli": CLI,
    "cli/no_vault": CLI,
    "cli/vault": CLI + VAULT,
}
MAY_INCLUDE["audit/parties"].append("scheme/ref")
MAY_INCLUDE["vault/documents"].append("support/unicode")
MAY_INCLUDE["vault/sync"].append("support/unicode")

# The server, and all that stands for a curious one: the observers and the attack's solver.
SERVER = ["scheme/blocks/keyless.*", "scheme/tuned/server.*", "scheme/party/session.*",
          "scheme/party/upload.*", "scheme/store/*", "vault/net/*", "vault/store/folder_store.*",
          "vault/store/sqlite*", "audit/trace/*", "audit/view/*", "audit/attack/solver/*"]
# Headers that some files must not reach, even through others. Every history has triples.
FORBIDDEN = [
    (SERVER + ["audit/leakage/*", "audit/report/*"], "scheme/blocks/keys.hpp"),
    (SERVER, "scheme/blocks/triple.hpp"),
    (SERVER, "audit/history/workload.hpp"),
    (SERVER, "espcks/scheme.hpp"),
    (SERVER, "espcks/audit.hpp"),
    (["vault/client/*", "vault/sync/*"], "scheme/crypto/seeded_random.hpp"),
    (["support/*pp", "scheme/**/*pp", "audit/**/*pp"], "espcks/vault.hpp"),
    *((["scheme/blocks/*", "scheme/ref/*", "scheme/tuned/*"], header)
      for header in ("thread", "future", "iostream", "fstream", "cstdio", "filesystem")),
]
# These two start our own parties, so they reach the keys' type. They compare no view.
EXEMPT = [(f"audit/leakage/{name}", "scheme/blocks/keys.hpp")
          for name in ("audit.cpp", "recorded_replies.cpp")]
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
                         if header in reachable(src, path, set())
                         and (str(path.relative_to(src)), header) not in EXEMPT]
    print("\n".join(problems) or "Includes respect the layers, and the server sees no key's type")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
