"""Measures the attack on real corpora, and checks every word that it names.

ci/long/corpus runs this.
"""
import email
import email.policy
import time
from collections import defaultdict

from corpus_mail import DATA
from corpus_python_docs import SOURCES
from harness import Case
from passages import passages_of, workload_of

SEEDS = (1, 2, 3)


def plain_text_of(path):
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.compat32)
    return " ".join(part.get_payload(decode=True).decode("latin-1") for part in message.walk()
                    if part.get_content_type() == "text/plain" and not part.is_multipart())


def absent_tags_in(workload):
    """How many different cross-tags the searches test that no filter has."""
    documents_with, absent = defaultdict(set), set()
    for step, *rest in map(str.split, workload.splitlines()):
        if step == "add":
            for word in rest[1:]:
                documents_with[word].add(rest[0])
            continue
        rows = min((documents_with[word] for word in sorted(rest)), key=len)
        absent |= {(row, word) for word in rest for row in rows - documents_with[word]}
    return len(absent)


class Attack(Case):
    def measure(self, corpus, passages):
        shares = {}
        for seed in SEEDS:
            workload = workload_of(passages, seed)
            queries = [set(line.split()[1:]) for line in workload.splitlines() if line[0] == "s"]
            start = time.monotonic()
            run = ("attack", "--workload", self.write("w.txt", workload), "--seed", str(seed))
            report = self.json(*run, *(f"--known={n}" for n in (0, 1, 5, 20, 50)))
            print(f"{corpus}: {report['triples']} triples, {time.monotonic() - start:.0f} s, "
                  f"{report['left_out']} searches left out, "
                  f"{absent_tags_in(workload)} absent tags tested")
            for channel in ("filter-bits", "upload-order"):
                levels = self.json(*run, "--known=5", "--without", channel)["levels"]
                report["levels"].append(levels[-1] | {"level": f"paper without {channel}"})
            for level in report["levels"]:
                self.assertTrue(all(set(named) <= query
                                    for named, query in zip(level["named"], queries, strict=True)))
                shares.setdefault((level["known"], level["level"]), []).append(level)
        for (known, level), runs in shares.items():
            print(corpus, f"{known}% {level}:", ", ".join(
                f"{key} {min(run[key] for run in runs):.0%} to {max(run[key] for run in runs):.0%}"
                for key in ("s_terms", "x_terms", "queries")),
                f"capped {max(run['capped'] for run in runs)}")

    def test_python_documentation(self):
        self.measure("python", passages_of(path.read_text()
                                           for path in sorted(SOURCES.rglob("*.txt"))))

    def test_mail(self):
        self.measure("mail", passages_of(map(plain_text_of, sorted(DATA.glob("*/*.txt")))))
