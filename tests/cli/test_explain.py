import hashlib
import json
import re
import sys
from collections import defaultdict

from harness import ROOT, WORKLOADS, Case

sys.path.insert(0, str(ROOT / "tests/second_implementation"))

import primitives as p  # noqa: E402
from group import power  # noqa: E402

LINES = [f"A{a}.{n}" for a, last in ((1, 11), (2, 31), (3, 62)) for n in range(1, last + 1)]


def outputs(report):
    found = defaultdict(list)
    for item in report["values"]:
        found[item["line"], item["name"]].append(bytes.fromhex(item["value"]))
    return found


def unwrapped(text):
    return " ".join(text.split())


class Explain(Case):
    def explain(self, name, *flags):
        return unwrapped(self.out("explain", "--workload", WORKLOADS / f"{name}.txt", *flags))

    def test_the_default_is_table_3_as_printed_and_touches_no_vault(self):
        text = self.explain("table3", "--profile", "paper", "--seed", "3")
        self.assertEqual(unwrapped(self.out("explain")), text)
        self.assertIn("on the paper's Table 3", text)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_f1_can_be_recomputed_from_the_values(self):
        shown = outputs(self.json("explain", "--seed", "7"))
        [before], [after] = shown["A1.8", "xtagBF"], shown["A2.25", "xtagBF"]
        m = len(before) // 16
        held = []
        for j, alpha in enumerate(shown["A3.24", "alpha"]):
            tags = [power(xtoken, int.from_bytes(alpha, "little"))
                    for xtoken in shown["A3.26", "xtoken"][2 * j:2 * j + 2]]
            self.assertEqual(tags, shown["A3.27", "xtag"][2 * j:2 * j + 2])
            held.append(sum(all(before[16 * h:16 * h + 16] != after[16 * h:16 * h + 16]
                                for h in p.hinds(tag, m)) for tag in tags))
        self.assertEqual(held, [2, 1, 1])

    def test_the_server_recovers_the_key_of_a_probe_only_for_a_row_that_matches(self):
        shown = outputs(self.json("explain"))
        self.assertEqual([drawn == recovered for drawn, recovered
                          in zip(shown["A3.41", "K_0"], shown["A3.47", "K_0_prime"], strict=True)],
                         [True, False, False])

    def test_its_messages_are_those_of_an_audit_with_that_seed(self):
        for profile in ("paper", "repaired"):
            run = ("--workload", WORKLOADS / "reuse-id.txt", "--profile", profile, "--seed", "3")
            self.run_espcks("audit", *run, "--trace", "t.jsonl", code=(0, 1))
            frames = (self.folder / "t.jsonl").read_text().splitlines()[1:]
            self.assertEqual([message["hex"] for message in self.json("explain", *run)["messages"]],
                             [json.loads(frame)["hex"] for frame in frames])

    def test_every_line_has_the_party_and_the_names_of_the_manual(self):
        text = self.out("explain", "--workload", WORKLOADS / "dead-match.txt")
        manual = (ROOT / "spec/algorithms.md").read_text()
        party, parties = "", {}
        for line, named in re.findall(r"(?m)^\| (A\d\.\d+) \| *(\w*) \|", manual):
            parties[line] = party = named or party
        self.assertEqual(list(parties), LINES)
        self.assertEqual(dict(re.findall(r"(?m)^(A\d\.\d+) +(\w+)", text)), parties)
        self.assertEqual([name for line, name in outputs(self.json("explain")) if line == "A1.5"],
                         ["K_X", "K_Y", "K_Z"])

    def test_all_folds_and_shortens_nothing(self):
        text = self.out("explain", "--all")
        self.assertEqual(len(re.findall(r"(?m)^A2\.19 ", text)), 400)
        for value in outputs(self.json("explain"))["A3.27", "xtag"]:
            self.assertIn(value.hex(), text)
        self.assertNotIn("more turn", text)
        self.assertLess(len(self.out("explain").splitlines()), 320)

    def test_each_flaw_is_shown_on_its_workload(self):
        for name, code, sentence in (
                ("table3", "F1", 'document "3" has "w2" and lacks "w3"'),
                ("forward-link", "F2", 'document "1" gains "b"'),
                ("delete-x-term", "F3", 'returns the document "1", which does not match'),
                ("shared-term", "F4", 'both have "c"'),
                ("shared-term", "F4", 'no document ever had "never"'),
                ("shared-term", "F5", 'document "1" is tested again for "c"'),
                ("dead-match", "F6", 'document "1" had "a", "b"'),
                ("table3", "F7", "batch 1 has 20 triples")):
            with self.subTest(name=name, code=code):
                parts = self.explain(name).split(" -- ")
                self.assertTrue(any(f"[{code}, A" in part and sentence in part for part in parts))
                repaired = self.explain(name, "--profile", "repaired")
                self.assertEqual(f"[{code}, A" in repaired, code >= "F4")

    def test_under_repaired_the_attempt_fails(self):
        text = self.explain("table3", "--profile", "repaired")
        self.assertIn("1844 cells of batch 1, 0 occur in another upload", text)
        self.assertIn("so the bit is ? ? ?", text)
        self.assertNotRegex(text, "holds 1 of|But it has seen")
        self.write("w.txt", "add 1 a b\nadd 2 b c\nsearch a b\nsearch a b c")
        self.assertIn("But it has seen 1 of these cross-tags in a row that matched",
                      unwrapped(self.out("explain", "--workload", "w.txt", "--profile=repaired")))

    def test_the_printed_hash_functions_give_the_positions(self):
        self.assertIn("SHA-256(00 01 48 00 20, xtag, 00 08, i)", unwrapped(self.out("explain")))
        shown = outputs(self.json("explain"))
        digest = hashlib.sha256(bytes.fromhex("0001480020") + shown["A3.27", "xtag"][0]
                                + bytes.fromhex("0008") + (4).to_bytes(8, "big")).digest()
        self.assertEqual(int.from_bytes(digest[24:], "big") % 1844,
                         int.from_bytes(shown["A3.29", "hind"][19], "big"))

    def test_a_large_workload_is_refused_with_what_to_use(self):
        words = " ".join(f"w{n}" for n in range(100))
        edits = "".join(f"add 1 x{n}\ncommit\n" for n in range(5))
        for text in ("".join(f"add {n} a\n" for n in range(301)), "commit\n" * 41,
                     f"add 1 {words}\n{edits}", "#" * 2_000_000):
            self.assert_fails("too large.*espcks audit", "explain", "--profile", "repaired",
                              "--workload", self.write("w.txt", text))

    def test_words_stay_text(self):
        self.write("w.txt", "# long enough that one control code does not make this binary\n"
                            "add <b>\x1b[2J <script> b\nadd 2 b c\nsearch <script> b c\n")
        run = ("explain", "--workload", "w.txt")
        for output in (self.out(*run, "--html", "p.html"), self.out(*run, "--json")):
            self.assertNotIn("\x1b", output)
        page = (self.folder / "p.html").read_text()
        self.assertIn("&#60;script&#62;", page)
        self.assertNotRegex(page, '<script|src=|href="[^#]|\x1b')

    def test_a_page_replaces_only_an_earlier_page(self):
        table = ("--workload", WORKLOADS / "table3.txt")
        for command in (("explain",), ("audit", *table), ("attack", *table)):
            mine = self.write("mine.html", "<p>mine")
            self.assert_fails("not a page of", *command, "--html", mine)
            self.assertEqual(mine.read_text(), "<p>mine")
            for name in (self.write("empty.html", ""), "empty.html", "/dev/null"):
                self.run_espcks(*command, "--html", name)


class Trace(Case):
    TRACE = ROOT / "tests/fixtures/version-1/trace.jsonl"

    def test_a_released_trace_is_decoded_field_by_field(self):
        recorded = [json.loads(line) for line in self.TRACE.read_text().splitlines()[1:]]
        frames = self.json("explain", "--trace", self.TRACE)["frames"]
        self.assertEqual([frame["type"] for frame in frames], [line["type"] for line in recorded])
        text = self.out("explain", "--trace", self.TRACE, "--all")
        [(entries, line)] = [(frame["fields"]["entries"], line["hex"])
                             for frame, line in zip(frames, recorded) if line["type"] == "Entries"]
        self.assertEqual("".join(e["addr"] + e["val"] + e["alpha"] for e in entries), line[12:])
        self.assertIn(f"3. addr [A2.11] = {entries[2]['addr']}, val [A2.13] = ", text)
        self.assertLess(len(self.out("explain", "--trace", self.TRACE)), 5000)

    def test_a_malformed_frame_is_shown_and_a_malformed_line_is_an_error(self):
        header = self.TRACE.read_text().splitlines()[0]
        frames = [{"connection": 1, "peer": "user", "from": side, "type": kind, "hex": data}
                  for side, kind, data in (("client", "Hello", "0100ff"),
                                           ("server", "Refusal", "010300000000021bff"))]
        self.write("t.jsonl", "\n".join([header, *map(json.dumps, frames)]))
        text = self.out("explain", "--trace", "t.jsonl")
        self.assertIn("malformed Hello message: the data ends inside a field: 0100ff", text)
        self.assertIn(r"text = \x1b\xff", text)
        self.assertIn("error", self.json("explain", "--trace", "t.jsonl")["frames"][0])
        self.write("t.jsonl", header + "\n{")
        self.assert_fails("t.jsonl: line 2: not a JSON", "explain", "--trace", "t.jsonl")
