"""Measures the attack on real corpora, and checks every word that it names.

ci/long/corpus runs this. It leaves the folders and the CSV files in build/corpus/attack.
"""
import email
import email.policy
import json
import random
import re
import resource
import shutil
import time
from collections import Counter, defaultdict

from corpus_mail import DATA
from corpus_python_docs import SOURCES
from harness import ROOT, Case

RESULTS = ROOT / "build/corpus/attack"
STUDY = ("--ranks", "101-600", "--samples", "300", "--runs", "3", "--seed", "1", "--time", "3000")
CHANNELS = ("upload-order", "filter-bits", "keyword-equality", "cross-tag-equality")
MEASURES = ("queries", "two_word_queries", "longer_queries", "s_terms", "x_terms")


def plain_text_of(path):
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.compat32)
    return " ".join(part.get_payload(decode=True).decode("latin-1") for part in message.walk()
                    if part.get_content_type() == "text/plain" and not part.is_multipart())


def write_passages(texts, folder, length=200, count=2500):
    """Cuts each text into runs of words, and writes a sample of them as one file each."""
    passages = [words[start:start + length]
                for words in (re.findall("[a-z0-9]+", text.lower()) for text in texts)
                for start in range(0, len(words) - length + 1, length)]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for number, words in enumerate(random.Random(1).sample(passages, count)):
        (folder / f"{number:04}.txt").write_text(" ".join(words))


def documents_in(truth):
    return {version["document"]: [truth["vocabulary"][rank] for rank in version["words"]]
            for version in truth["versions"].values()}


def absent_tags_in(truth):
    """How many different cross-tags the searches test that no filter has."""
    documents_with = defaultdict(set)
    for name, words in documents_in(truth).items():
        for word in words:
            documents_with[word].add(name)
    return len({(row, word) for search in truth["searches"] for word in search["words"]
                for row in documents_with[search["s_term"]] - documents_with[word]})


def padded(truth):
    """The manual's example: dummy documents raise each keyword's count to a power of two."""
    documents = documents_in(truth)
    missing = {word: 2 ** (count - 1).bit_length() - count for word, count
               in Counter(word for words in documents.values() for word in words).items()}
    steps = [{"step": "add", "id": name, "words": documents[name]} for name in sorted(documents)]
    steps += [{"step": "add", "id": f"dummy{n}", "dummy": True,
               "words": [word for word in missing if missing[word] > n]}
              for n in range(max(missing.values()))]
    steps += [{"step": "search", "words": search["words"]} for search in truth["searches"]]
    return "".join(json.dumps(step) + "\n" for step in steps)


def runs_in(report):
    return [run for level in report["levels"] for run in level["runs"]]


class Attack(Case):
    def attack(self, title, *arguments):
        """Checks each named word against the queries, and prints the figures."""
        report = self.json("attack", *arguments, "--export", "inputs",
                           "--csv", RESULTS / f"{title.replace(' ', '-')}.csv")
        truth = json.loads((self.folder / "inputs/truth.json").read_text())
        for run in runs_in(report):
            for named, search in zip(run["named"], truth["searches"], strict=True):
                self.assertLessEqual(set(named), set(search["words"]))
        for level in report["levels"]:
            figures = (f"{key} {level[key]:.0%} ({'-'.join(f'{100 * x:.0f}' for x in ends)})"
                       for key in MEASURES for ends in [level["range"][key]])
            print(f"{title}, {level['known']}% {level['level']}:", *figures, "bytes",
                  level["bytes"], "capped", level["capped"], "cut short" * level["cut_short"])
        return report, truth

    def study(self, corpus, texts):
        write_passages(texts, RESULTS / corpus)
        _, truth = self.attack(corpus, RESULTS / corpus, *STUDY,
                               *(f"--known={n}" for n in (0, 1, 20, 50)))
        print(f"{corpus}: {absent_tags_in(truth)} absent tags tested")
        whole, _ = self.attack(f"{corpus} whole view", RESULTS / corpus, *STUDY, "--known=5")
        for channel in CHANNELS:
            less, _ = self.attack(f"{corpus} without {channel}", RESULTS / corpus, *STUDY,
                                  "--known=5", "--without", channel)
            for with_less, with_all in zip(runs_in(less), runs_in(whole), strict=True):
                if not with_all["capped"] and not with_all["cut_short"]:
                    for some, more in zip(with_less["named"], with_all["named"], strict=True):
                        self.assertLessEqual(set(some), set(more))
        self.attack(f"{corpus} padded", "--workload", self.write("padded.jsonl", padded(truth)),
                    *STUDY[4:], "--known=20")

    def test_python_documentation(self):
        self.study("python", (path.read_text() for path in sorted(SOURCES.rglob("*.txt"))))

    def test_mail(self):
        self.study("mail", map(plain_text_of, sorted(DATA.glob("*/*.txt"))))

    def test_whole_messages_with_all_their_words(self):
        RESULTS.mkdir(parents=True, exist_ok=True)
        start = time.monotonic()
        report, _ = self.attack("whole mail", DATA, "--exclude", "*.json", "--exclude", "*.js",
                                "--seed", "1")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
        print(f"whole mail: {report['documents']} documents, {report['vocabulary']} keywords, "
              f"{report['triples']} triples, {time.monotonic() - start:.0f} s, {peak} MiB")
        self.assertEqual(report["documents"], len(list(DATA.glob("*/*.txt"))))
        self.assertLess(peak, 2048)
        self.assertGreater(report["levels"][-1]["queries"], 0)
