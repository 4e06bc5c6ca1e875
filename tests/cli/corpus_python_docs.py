"""Searches and audits the text sources of Debian's Python documentation. Run by ci/long/corpus."""
import random
import re
import shutil
from pathlib import Path

from harness import Case
from plaintext import plaintext_search, sample_queries, words_of

SOURCES = next(Path("/usr/share/doc").glob("python3.*/html/_sources"))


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
                if not re.search(rb"CREATE TABLE|sqlite_|entries_by", run):  # the schema
                    windows = {run[i:i + 8].lower() for i in range(len(run) - 7)}
                    self.assertFalse(windows & secrets, run)

    def test_audit_has_no_finding(self):
        report = self.json("audit", str(SOURCES))
        self.assertEqual((report["findings"], report["simulated"]), ([], True))
        print(f"audit: {report['triples']} triples, {len(report['searches'])} searches, no finding")
