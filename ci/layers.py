"""Checks what each folder of src/ may include, and that the core is only C++20 and POSIX."""
import argparse
import ctypes
import re
import sys
from pathlib import Path

# Each of these may include those before it.
SCHEME = ["support", *(f"scheme/{name}" for name in
                       ("crypto", "blocks", "tuned", "wire", "store", "party", "api"))]
VAULT = [f"vault/{name}" for name in ("store", "net", "client", "documents", "sync")]

# The core includes nothing but the core.
REPORTED_IN = ["leakage/fact.hpp", "leakage/finding.hpp"]
CORE_MAY_INCLUDE = {
    **{folder: SCHEME[:rank] for rank, folder in enumerate(SCHEME)},
    # The plain algorithms share the primitives and the building blocks, and nothing else.
    "scheme/ref": SCHEME[:3],
    "scheme/fuzzing": SCHEME,
    "leakage/history": SCHEME,
    "leakage/trace": SCHEME,
    "leakage/view": [*SCHEME, *REPORTED_IN, "leakage/labeller.hpp", "leakage/trace"],
    "leakage/parties": [*SCHEME, *REPORTED_IN, "scheme/ref", "leakage/history", "leakage/trace"],
    "leakage": [*SCHEME, "leakage/history", "leakage/trace", "leakage/view", "leakage/parties"],
    "leakage/api": [*SCHEME, "leakage", "leakage/trace"],
}
CORE = list(CORE_MAY_INCLUDE)

# Each folder of tools/ may include the core, and these others.
TOOL_FOLDERS: dict[str, list[str]] = {
    "common": [],
    "common/unicode": [],
    "workloads": [],
    "driver": ["common"],
    "report": ["common"],
    "gate": ["common", "workloads", "driver", "report", "gate/client", "gate/server",
             "gate/shrink"],
    "gate/client": ["driver", "gate"],
    "gate/server": ["driver", "gate"],
    "gate/shrink": ["workloads", "gate", "gate/server"],
    "refute": ["common", "workloads", "driver", "report", "gate"],
    "attack": ["common", "driver", "report", "gate", "attack/solver"],
    "attack/solver": [],
    "explain": ["workloads", "report"],
}
TOOLS = [f"tools/{folder}" for folder in TOOL_FOLDERS]
# The tools' commands need only the readers' options, so they link without the vault.
CLI = [*CORE, *TOOLS, "cli", "vault/documents/extract.hpp"]
MAY_INCLUDE = {
    **CORE_MAY_INCLUDE,
    **{f"tools/{folder}": [*CORE, *(f"tools/{other}" for other in others)]
       for folder, others in TOOL_FOLDERS.items()},
    **{folder: SCHEME + VAULT[:rank] for rank, folder in enumerate(VAULT)},
    "cli": CLI,
    "cli/no_vault": CLI,
    "cli/vault": CLI + VAULT,
}
for readers in ("vault/documents", "vault/sync"):
    MAY_INCLUDE[readers] += ["tools/common", "tools/common/unicode"]

# The server, and all that stands for a curious one: the observers and the attack's solver.
SERVER = ["scheme/blocks/keyless.*", "scheme/tuned/server.*", "scheme/party/session.*",
          "scheme/party/upload.*", "scheme/store/*", "vault/net/*", "vault/store/folder_store.*",
          "vault/store/sqlite*", "leakage/trace/*", "leakage/view/*", "tools/report/trace_file.*",
          "tools/refute/properties.*", "tools/attack/solver/*"]
# Headers that some files must not reach, even through others. Every history has triples.
FORBIDDEN = [
    (SERVER + ["leakage/*pp", "tools/report/*"], "scheme/blocks/keys.hpp"),
    (SERVER + ["tools/report/drawings.*"], "scheme/blocks/triple.hpp"),
    (SERVER, "leakage/history/workload.hpp"),
    (SERVER, "espcks/scheme.hpp"),
    (SERVER, "espcks/audit.hpp"),
    (["vault/client/*", "vault/sync/*"], "scheme/crypto/seeded_random.hpp"),
    (["support/*pp", "scheme/**/*pp", "leakage/**/*pp", "tools/**/*pp"], "espcks/vault.hpp"),
    *((["scheme/blocks/*", "scheme/ref/*", "scheme/tuned/*"], header)
      for header in ("thread", "future", "iostream", "fstream", "cstdio", "filesystem")),
]
# It starts our own parties, so it reaches the keys' type. It compares no view.
EXEMPT = [("leakage/run.cpp", "scheme/blocks/keys.hpp")]
INCLUDE = re.compile(r'^#include [<"](.+)[">]', re.MULTILINE)

# All that the core uses of the system. Before you add a name, check that macOS has it too.
# Of these, only _SC_PHYS_PAGES is not in POSIX.1-2024; macOS and the BSDs have it.
SYSTEM_HEADERS = {"fcntl.h", "sys/resource.h", "sys/stat.h", "unistd.h"}
SYSTEM_NAMES = {"close", "fstat", "getrlimit", "mkostemp", "open", "pread", "read", "sysconf",
                "unlink", "write", "EINTR", "O_CLOEXEC", "O_RDONLY", "RLIMIT_AS", "RLIMIT_DATA",
                "SIZE_MAX", "_SC_PAGESIZE", "_SC_PHYS_PAGES"}
# The headers of C++ itself have no dot.
PORTABLE_HEADER = re.compile(r"\w+|(botan|espcks|nlohmann|valgrind)/.+|sodium\.h")
COMMENT_OR_STRING = re.compile(r'//.*|"(?:\\.|[^"\\\n])*"')
C_LIBRARY = ctypes.CDLL(None)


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


def unportable_names(src: Path, path: Path) -> list[str]:
    text = path.read_text()
    headers = {header for header in INCLUDE.findall(text)
               if not (src / header).is_file() and not PORTABLE_HEADER.fullmatch(header)}
    code = COMMENT_OR_STRING.sub("", text)
    calls = re.findall(r"(?<![\w>])::(\w+)\(", code)
    macros = []
    # A POSIX header declares Linux's own names too, and a call needs no `::`.
    if reachable(src, path, set()) & SYSTEM_HEADERS:
        calls += re.findall(r"(?<![\w>.:])(\w+)\(", code)
        macros = re.findall(r"\b_?[A-Z][A-Z_]{3,}\b", code)
    names = {*macros, *(call for call in calls if hasattr(C_LIBRARY, call))}
    return [f"{path} uses {name}, which ci/layers.py does not list as portable"
            for name in sorted(headers - SYSTEM_HEADERS | names - SYSTEM_NAMES)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", nargs="?", type=Path, default=Path(__file__).parent.parent)
    src = parser.parse_args().root / "src"
    problems = []
    for path in sorted(src.rglob("*.[ch]pp")):
        problems += misplaced_includes(src, path)
        if any(path.is_relative_to(src / folder) for folder in CORE):
            problems += unportable_names(src, path)
    for patterns, header in FORBIDDEN:
        for pattern in patterns:
            paths = sorted(src.glob(pattern))
            if not paths:
                problems.append(f"no file matches {pattern}")
            problems += [f"{path} reaches {header}" for path in paths
                         if header in reachable(src, path, set())
                         and (str(path.relative_to(src)), header) not in EXEMPT]
    print("\n".join(problems)
          or "The core uses only itself and POSIX, and the server sees no key's type")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
