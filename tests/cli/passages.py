"""Makes the workloads on which spec/attack.md measures the attack."""
import random
import re
from collections import Counter


def words_in(text):
    return re.findall("[a-z0-9]+", text.lower())


def passages_of(texts, length=200):
    """Cuts each text into runs of words, and drops what is left over."""
    return [words[start:start + length] for words in map(words_in, texts)
            for start in range(0, len(words) - length + 1, length)]


def workload_of(documents, seed, count=2500, queries=300):
    """The keywords are those ranked 101 to 600 by their number of documents. Each query has two or
    three of one document's."""
    rng = random.Random(seed)
    chosen = [set(words) for words in rng.sample(documents, count)]
    ranked = Counter(word for words in chosen for word in sorted(words)).most_common(600)
    keywords = {word for word, _ in ranked[100:]}
    chosen = [sorted(words & keywords) for words in chosen]
    lines = [f"add d{n} {' '.join(words)}" for n, words in enumerate(chosen) if words]
    sources = [words for words in chosen if len(words) >= 3]
    lines += ["search " + " ".join(rng.sample(rng.choice(sources), rng.choice((2, 3))))
              for _ in range(queries)]
    return "\n".join(lines) + "\n"
