"""Folders of text files with a known number of document-keyword pairs."""
import itertools
import random
import sys
from pathlib import Path

from measure import WORK, Usage, espcks


class Corpus:
    """Every document has "common" and "every", and ten have "rare". The other words follow
    Zipf's law, over a vocabulary that grows with the root of the size: 80,000 at a million."""

    def __init__(self, pairs: int, words_in_document: int = 100) -> None:
        self.pairs = pairs
        self.folder = Path(f"corpus-{pairs}")
        self.vault = Path(f"vault-{pairs}")
        documents = pairs // words_in_document
        self.names = [f"{self.folder}/{number:06}" for number in range(documents)]
        self.rare = self.names[::documents // 10]
        rng = random.Random(pairs)
        vocabulary = [f"word{rank}" for rank in range(round(80 * pairs ** 0.5))]
        weights = list(itertools.accumulate(1 / (rank + 1) for rank in range(len(vocabulary))))
        (WORK / self.folder).mkdir()
        for number, name in enumerate(self.names):
            words = {"common", "every", *vocabulary[number::documents]}
            if name in self.rare:
                words.add("rare")
            while missing := words_in_document - len(words):
                words.update(rng.choices(vocabulary, cum_weights=weights, k=missing))
            (WORK / name).write_text(" ".join(sorted(words)))

    def search(self, words: list[str], expected: list[str], threads: int = 2) -> Usage:
        usage = espcks("--vault", self.vault, "--threads", str(threads), "search", *words)
        if usage.output.split() != expected:
            sys.exit(f"a timed answer is wrong: {words}")
        return usage
