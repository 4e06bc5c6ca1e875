"""Runs the parts of the benchmark that are named, or all. A missed target is printed, and is not
an error: only a wrong answer is."""
import shutil
import sys

from measure import WORK
from paper import paper
from targets import audit, disk, group, large, large_audit, memory

PARTS = {part.__name__: part for part in (memory, disk, large, audit, large_audit, group, paper)}


def main() -> None:
    chosen = sys.argv[1:] or list(PARTS)
    if unknown := [name for name in chosen if name not in PARTS]:
        sys.exit(f"unknown part {unknown[0]}; choose from {', '.join(PARTS)}")
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir(parents=True)
    try:
        for name in chosen:
            PARTS[name]()
    finally:
        for folder in WORK.glob("*-*0/"):
            shutil.rmtree(folder)


if __name__ == "__main__":
    main()
