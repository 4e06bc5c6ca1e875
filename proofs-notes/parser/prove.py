"""Proves the statements of frames.cpp and canonical.cpp, for every frame within the bounds.

Usage: prove.py FOLDER      It builds in FOLDER. ci/prove-parser installs what it needs.
"""
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
LLVM = "19"


@dataclass(frozen=True)
class Part:
    """The inputs of some types and sizes, and how many paths must accept them."""
    name: str
    types: tuple[int, int]
    most_bytes: int
    accepting_paths: int
    least_bytes: int = 2
    harness: str = "frames"


def of_type(number: int, name: str, most_bytes: int, accepting_paths: int) -> Part:
    return Part(name, (number, number), most_bytes, accepting_paths)


# Each bound is at least 32 bytes. It has room for two items of each list, or else for one byte more
# than the message. An accepting path is one choice of the lists' lengths, so their number follows
# from wire.md. For example, 38 bytes hold a Cells frame of 0, 1 or 2 cells.
PARTS = [
    of_type(13, "Rows", 142, 12), of_type(17, "Pieces", 62, 47), of_type(15, "Probes", 94, 30),
    of_type(14, "Positions", 38, 34), of_type(0, "Hello", 32, 1), of_type(1, "State", 74, 1),
    of_type(2, "Ok", 32, 1), of_type(3, "Refusal", 32, 26), of_type(4, "Setup", 32, 1),
    of_type(5, "Begin", 32, 1), of_type(6, "Entries", 168, 3), of_type(7, "Counts", 134, 3),
    of_type(8, "Cells", 38, 3), of_type(9, "Bits", 32, 27), of_type(10, "Commit", 32, 1),
    of_type(11, "Tokens", 150, 3), of_type(12, "Frequencies", 262, 3),
    of_type(16, "Matches", 48, 3), of_type(18, "Fetch", 48, 3), of_type(19, "Switch", 32, 1),
    Part("any other type, or none", (20, 255), 32, 0, least_bytes=0),
]


class Failure(Exception):
    pass


def output_of(*command: str | Path, given: str = "") -> str:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True,
                          check=True).stdout


def includes(*first: Path) -> list[str]:
    return [f"-I{folder}" for folder in (*first, ROOT, ROOT / "src", ROOT / "src/support/include")]


def compile_harness(harness: str, folder: Path) -> None:
    """A file under `folder` takes the place of the one in src/, which is how the tests plant bugs.

    With -O1, Clang marks where each variable's scope ends. No optimisation runs, since it could
    remove the very operations that are undefined.
    """
    output_of(f"clang++-{LLVM}", "-std=c++20", "-O1", "-Xclang", "-disable-llvm-passes",
              "-D_GLIBCXX_ASSERTIONS", *includes(folder), "-emit-llvm", "-c",
              HERE / f"{harness}.cpp", "-o", folder / f"{harness}.bc")


def compile_checker(folder: Path) -> None:
    llvm = output_of(f"llvm-config-{LLVM}", "--includedir", "--ldflags", "--libs").split()
    unit = "".join(f'#include "{path}"\n' for path in sorted(HERE.glob("checker/*.cpp")))
    output_of(f"clang++-{LLVM}", "-std=c++20", "-O1", "-Wall", "-Werror", "-xc++", "-",
              "-isystem", *llvm, "-lz3", "-o", folder / "checker", given=unit)


def compile_parser(folder: Path) -> None:
    """As the program has it, by GCC, and with the sanitizers on."""
    sources = ["tests/scheme/differential/decode.cpp", "src/scheme/wire/message.cpp",
               "src/scheme/crypto/group.cpp", "src/support/bytes.cpp"]
    botan = "botan-3" if subprocess.call(["pkg-config", "--exists", "botan-3"]) == 0 else "botan-2"
    libraries = output_of("pkg-config", "--cflags", "--libs", botan, "libsodium").split()
    output_of("g++", "-std=c++20", "-fsanitize=address,undefined", "-fno-sanitize-recover=all",
              "-D_GLIBCXX_ASSERTIONS", *includes(), "-xc++", "-", *libraries, "-o",
              folder / "decode", given="".join(f'#include "{source}"\n' for source in sources))


def paths_of(part: Part, checker: Path, bitcode: Path) -> list[tuple[bool, str]]:
    """For each path, whether it accepts, and one input that takes it."""
    bounds = (part.least_bytes, part.most_bytes, *part.types)
    result = subprocess.run([checker, bitcode, *map(str, bounds)], capture_output=True, text=True)
    lines = result.stdout.splitlines()
    if result.returncode != 0:
        raise Failure(f"{part.name}: {result.stderr or lines[-1]}")
    return [(line.startswith("accept "), line.partition(" ")[2]) for line in lines]


def check_paths(part: Part, paths: list[tuple[bool, str]], parser: Path) -> None:
    """These hold the checker itself to account."""
    accepting = sum(is_accepted for is_accepted, _ in paths)
    if accepting != part.accepting_paths:
        raise Failure(f"{part.name}: {accepting} paths accept, and not {part.accepting_paths}")
    results = output_of(parser, given="".join(f"{frame}\n" for _, frame in paths)).splitlines()
    for (is_accepted, frame), result in zip(paths, results, strict=True):
        if result != (frame if is_accepted else "refused"):
            raise Failure(f"{part.name}: the compiled parser disagrees with the checker on {frame}")


POINTS_AND_SCALARS = Part("points and scalars", (0, 255), 33, 0, 33, "canonical")


def prove(part: Part, folder: Path) -> str:
    paths = paths_of(part, folder / "checker", folder / f"{part.harness}.bc")
    if part == POINTS_AND_SCALARS:
        # Their test never throws. It has a path for each byte at which a value can first differ.
        if len(paths) < 64:
            raise Failure(f"{part.name}: there are only {len(paths)} paths")
        return f"{part.name}: all values, on {len(paths)} paths"
    check_paths(part, paths, folder / "decode")
    return (f"{part.name}: up to {part.most_bytes} bytes, on {part.accepting_paths} accepting and "
            f"{len(paths) - part.accepting_paths} rejecting paths")


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for job in [pool.submit(compile_checker, folder), pool.submit(compile_parser, folder),
                    *(pool.submit(compile_harness, name, folder)
                      for name in ("frames", "canonical"))]:
            job.result()
        for line in pool.map(lambda part: prove(part, folder), [*PARTS, POINTS_AND_SCALARS]):
            print(line, flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]))
    except Failure as failure:
        sys.exit(f"NOT PROVED. {failure}")
