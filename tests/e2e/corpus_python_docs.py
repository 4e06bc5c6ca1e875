"""Searches and audits the text sources of Debian's Python documentation. Run by ci/corpus."""
import random
import re
import shutil
import unicodedata
from pathlib import Path

from harness import Case

SOURCES = next(Path("/usr/share/doc").glob("python3.*/html/_sources"))
UNSPACED = re.compile("[\u0e00-\u0eff\u3000-\u9fff\uac00-\ud7af]")


def words_of(text):
    """The keyword rule again, without ICU, for the ASCII words that the queries use."""
    runs = "".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in text)
    folded = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", runs).casefold())
    plain = "".join(c for c in folded if not unicodedata.combining(c))
    for letter, spelling in zip("æœþðđħıłøŧ", "ae oe th d d h i l o t".split()):
        plain = plain.replace(letter, spelling)
    words = re.findall(r"[^\W_]+", UNSPACED.sub(" ", plain))
    return {word for word in words if word.isascii()}


def sample_queries(model, rng, count=200):
    """Queries of 1 to 5 words: from one document, common to two, or mixed from two."""
    documents = [sorted(words) for _, words in sorted(model.items()) if len(words) >= 5]
    for number in range(count):
        first, second = rng.sample(documents, 2)
        pool = [first, sorted(set(first) & set(second)) or first, first + second][number % 3]
        yield rng.choices(pool, k=1 + number % 5)


def plaintext_search(model, query):
    return sorted(name for name, words in model.items() if words.issuperset(query))


class PythonDocs(Case):
    def check_queries(self, queries, bodies):
        model = {name: words_of(body.decode()) for name, body in bodies.items()}
        for query in queries:
            self.assertEqual(self.search(*query), plaintext_search(model, query), query)
        answered = sum(bool(plaintext_search(model, query)) for query in queries)
        print(f"{len(queries)} queries agree over {len(model)} files; {answered} have an answer")

    def test_search_equals_plaintext(self):
        rng = random.Random(1)
        shutil.copytree(SOURCES, self.folder / "docs")
        bodies = {str(path.relative_to(self.folder)): path.read_bytes()
                  for path in sorted(self.folder.rglob("*.txt"))}
        model = {name: words_of(body.decode()) for name, body in bodies.items()}
        queries = list(sample_queries(model, rng))
        self.run_espcks("init")
        self.assertIn(f"{len(bodies)} added", self.out("add", "docs"))
        print(self.json("status")["entries"] - 2 * len(bodies), "pairs")
        self.check_queries(queries, bodies)

        changed = rng.sample(sorted(bodies), 2 * (len(bodies) // 5))
        edited, removed = changed[::2], changed[1::2]
        for name in edited:
            kept = bodies[name].splitlines()[::2]
            bodies[name] = b"\n".join([*kept, " ".join(rng.choice(queries)).encode()])
            self.write(name, bodies[name])
        self.assertIn(f"{len(edited)} replaced", self.out("add", "docs"))
        self.run_espcks("remove", *removed)
        shutil.rmtree(self.folder / "docs")
        for name in removed:
            del bodies[name]
            self.run_espcks("get", name, code=1)
        self.check_queries(queries, bodies)
        for name, body in bodies.items():
            self.assertEqual(self.run_espcks("get", name).stdout, body)

        # Shorter runs of letters turn up in this much ciphertext by chance.
        secrets = {word[:8].encode() for words in model.values() for word in words if len(word) > 7}
        secrets |= {b".rst.txt", b"docs/lib"}
        for path in (self.folder / ".espcks/server").iterdir():
            for run in re.findall(rb"[ -~]{8,}", path.read_bytes()):
                if b"CREATE TABLE" not in run and b"sqlite_" not in run and b"entries_by" not in run:
                    windows = {run[i:i + 8].lower() for i in range(len(run) - 7)}
                    self.assertFalse(windows & secrets, run)

    def test_audit_has_no_finding(self):
        report = self.json("audit", str(SOURCES))
        self.assertEqual((report["findings"], report["simulated"]), ([], True))
        print(f"audit: {report['triples']} triples, {len(report['searches'])} searches, no finding")
