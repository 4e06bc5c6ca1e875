"""Builds one copy of the project that holds every mutant."""
import json
import shlex
import subprocess
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from rules import Mutant, find_mutants, with_mutants

ROOT = Path(__file__).resolve().parents[3]
WORK = ROOT / "build/mutate"
COPY = WORK / "sources"
PROGRAMS = WORK / "build"

# Every rule applies to the first, and only that for guards to the second.
MUTATED = ["scheme/blocks/*", "scheme/ref/*", "scheme/tuned/*", "scheme/wire/*", "scheme/party/*",
           "leakage/history/history.cpp", "leakage/history/batcher.cpp", "leakage/*.cpp"]
GUARDED = ["support/*pp", "scheme/*/*pp", "vault/store/*", "vault/net/*", "vault/client/*"]


# The tests of these are Python scripts, which are too slow to run on each mutant.
LEFT_OUT = ["leakage/run.*", "scheme/fuzzing/*"]


def files_in(patterns: list[str]) -> set[str]:
    return {str(path.relative_to(ROOT)) for pattern in patterns
            for path in (ROOT / "src").glob(pattern)}


def generate() -> list[Mutant]:
    mutated = files_in(MUTATED) - files_in(LEFT_OUT)
    files = mutated | files_in(GUARDED) - files_in(LEFT_OUT)
    jobs = []
    with ProcessPoolExecutor() as pool:
        for unit in json.loads((ROOT / "build/lint/compile_commands.json").read_text()):
            if any(file in Path(unit["file"]).read_text() for file in files):
                flags = [flag for flag in shlex.split(unit["command"])[1:-4]
                         if not flag.startswith("-W")]
                jobs.append(pool.submit(find_mutants, ROOT, unit["file"], flags, files))
    found = {mutant for job in jobs for mutant in job.result()}
    return sorted((mutant for mutant in found if mutant.file in mutated or mutant.rule == "guard"),
                  key=lambda mutant: (mutant.file, mutant.line, mutant.change))


def copy_sources(mutants: list[Mutant]) -> None:
    """A file that is the same as in the last run keeps its time, and so is not compiled again."""
    wanted = {}
    for top in ("CMakeLists.txt", "README.md", "src", "tests", "fuzz", "spec", "proofs-notes"):
        for path in filter(Path.is_file, [ROOT / top, *(ROOT / top).glob("**/*")]):
            file = str(path.relative_to(ROOT))
            own = {number: mutant for number, mutant in enumerate(mutants) if mutant.file == file}
            wanted[COPY / file] = with_mutants(path.read_bytes(), own)
    for path in list(filter(Path.is_file, COPY.glob("**/*"))):
        if wanted.get(path) != path.read_bytes():
            path.unlink()
    for path, content in wanted.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def build(mutants: list[Mutant], targets: list[str]) -> None:
    copy_sources(mutants)
    # A mutant that reads past an array or returns nothing should fail every time.
    flags = ["-std=c++20", "-O1", "-w", "-Wno-c++11-narrowing", "-D_GLIBCXX_ASSERTIONS",
             "-fsanitize=return", "-fsanitize-trap=return", "-include",
             str(ROOT / "ci/long/mutation/switch.hpp")]
    subprocess.run(["cmake", "-S", COPY, "-B", PROGRAMS, "-G", "Ninja", "-DESPCKS_TESTS=ON",
                    "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_CXX_COMPILER=clang++-19",
                    f"-DCMAKE_CXX_FLAGS={shlex.join(flags)}"],
                   check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", PROGRAMS, "--target", *targets], check=True)
