import contextlib
import itertools
import json
import os
import pty
import re
import resource
from collections import Counter

from commands import kinds, verdicts
from harness import ENVIRONMENT, ROOT, WORKLOADS, Case

TABLE3 = str(WORKLOADS / "table3.txt")
WORDS_FOR = {"declared": "fails (declared leak)", "not claimed": "not judged"}
CLAIMS = ["right answers", "pair privacy", "forward privacy", "backward privacy", "L_Update",
          "L_Search"]


def table_in(text, separator):
    """The cells of each line that starts with a claim's name."""
    rows = [re.split(separator, line) for line in text.splitlines()]
    return {row[0]: row[1:] for row in reversed(rows) if row[0] in CLAIMS}


class Audit(Case):
    def test_defaults_and_exit_codes(self):
        report = self.json("audit", "--workload", TABLE3)
        self.assertEqual((report["profile"], report["leakage"]), ("repaired", "corrected"))
        self.assertEqual(report["findings"], [])
        [search] = report["searches"]
        fields = ("query", "answer", "expected", "rows", "matches")
        self.assertEqual([search[key] for key in fields],
                         [["w1", "w2", "w3"], ["1"], ["1"], 3, 1])
        report = self.json("audit", "--workload", TABLE3, "--profile", "paper", code=1)
        self.assertIn("pair-result", kinds(report))

    def test_a_verdict_is_the_same_in_each_output(self):
        for name in ("table3", "dead-match", "forward-link", "reuse-id", "shared-term"):
            for flags in (["--compare"], [], ["--leakage", "paper"], ["--profile", "paper"]):
                run = ("audit", "--workload", WORKLOADS / f"{name}.txt", *flags)
                report = self.json(*run, code=(0, 1))
                columns = [{claim: WORDS_FOR.get(v, v) for claim, v in verdicts(each).items()}
                           for each in report.get("profiles", [report])]
                text = self.out(*run, "--html", "page.html", code=(0, 1))
                page = re.sub("<td[^>]*>|</?tr>", "", (self.folder / "page.html").read_text())
                self.assertRegex(text, "^claim +")
                for table in (table_in(text, "  +"), table_in(page, "</td>")):
                    self.assertEqual({claim: row[:len(columns)] for claim, row in table.items()},
                                     {claim: [each[claim] for each in columns] for claim in CLAIMS})

    def test_the_comparison_opens_with_its_conclusion(self):
        self.out("audit", "--compare", "--workload", TABLE3, "--html", "page.html")
        opening = (self.folder / "page.html").read_text().partition("<table")[0]
        self.assertRegex(opening, r"(?s)As printed, the scheme fails 3 of.*does not allow"
                                  r".*our repairs, the scheme fails 1 of.*is in our corrected")
        self.assertNotIn("cases", opening)

    def test_each_search_has_what_is_allowed_and_what_was_seen(self):
        run = ("audit", "--workload", WORKLOADS / "shared-term.txt")
        first, second, third = self.json(*run)["searches"]
        self.assertEqual(first["allowed"]["TimeDB"], [{"id": "1", "times": [1, 1]},
                                                      {"id": "2", "times": [1, 1]}])
        self.assertEqual((first["allowed"]["Upd"], third["allowed"]["Upd"]), ([1, 1], []))
        for side in ("allowed", "seen"):
            self.assertEqual([(row["entry"], row["cross_tags"], row["match"])
                              for search in (first, second) for row in search[side]["rows"]],
                             [(0, [0], True), (1, [1], True), (2, [0], True), (3, [2], True)])
            self.assertEqual(sorted(term["present"] for term in third[side]["terms"]),
                             [False, True])
        [search] = self.json("audit", "--workload", TABLE3, "--profile", "paper",
                             "--leakage", "paper", code=1)["searches"]
        self.assertEqual(set(search["allowed"]), {"TimeDB", "Upd", "s_term", "after_batch", "rows"})
        self.assertEqual(search["allowed"]["rows"],
                         [{key: row[key] for key in ("batch", "match")}
                          for row in search["seen"]["rows"]])
        self.assertEqual([row["x_terms_held"] for row in search["seen"]["rows"]], [None, 1, 1])

    def test_rows_and_evidence_name_documents_and_words(self):
        text = self.out("audit", "--workload", TABLE3, "--profile", "paper", "--leakage", "paper",
                        "--rows", code=1)
        self.assertIn('TimeDB(q) = {("1"; 1, 1, 1)}\nUpd(q) = (1, 1, 1)', text)
        self.assertRegex(text, 'add "3" +not a result +no match +fails with exactly 1 x-term held')
        self.assertIn('exactly 1 x-term held: document "3" has "w2" and lacks "w3"', text)

    def test_each_output_has_the_same_cases_beyond_the_function(self):
        self.write("w.txt", "add 1 a b\nadd 2 a b\nadd 3 b\nsearch a b\n")
        run = ("audit", "--workload", "w.txt", "--profile", "paper", "--leakage", "paper")
        self.assertEqual(re.findall(r"match +(is entry .*)", self.out(*run, "--rows", code=1)),
                         ["is entry 1 of its batch", "is entry 3 of its batch"])
        [search] = self.json(*run, code=1)["searches"]
        self.assertEqual([(item["kind"], item["row"]) for item in search["beyond"]],
                         [("upload-order", 1), ("upload-order", 2)])
        for name in ("forward-link", "shared-term", "dead-match", "table3"):
            for profile, function in itertools.product(("paper", "repaired", "odxt"),
                                                       ("paper", "corrected")):
                report = self.json("audit", "--workload", WORKLOADS / f"{name}.txt", "--profile",
                                   profile, "--leakage", function, code=(0, 1))
                steps = {"update": report["updates"], "search": report["searches"]}
                self.assertEqual(
                    Counter((item["kind"], phase) for phase in steps for step in steps[phase]
                            for item in step["beyond"]),
                    {(found["kind"], found["phase"]): found["count"]
                     for found in report["findings"] if found["kind"] != "not-simulatable"})

    def test_the_table_shows_the_function_that_it_names(self):
        text = self.out("audit", "--workload", WORKLOADS / "shared-term.txt", "--rows")
        self.assertIn("The searches, beside the corrected leakage function", text)
        self.assertNotIn("TimeDB", text)
        self.assertEqual(re.findall(r"-- Search (\d)", text), ["1", "2", "3"])
        self.assertRegex(text, 'add "1" +match, e2, t0 +match, e2, t0\n')

    def page(self, workload, *flags):
        self.run_espcks("audit", "--workload", workload, "--html", "p.html", *flags, code=(0, 1))
        return (self.folder / "p.html").read_text()

    def test_each_picture_is_of_the_run_and_each_reference_leads_somewhere(self):
        everything = self.write("all.txt", "".join(
            (WORKLOADS / f"{name}.txt").read_text()
            for name in ("forward-link", "shared-term", "dead-match", "delete-x-term", "table3")))
        one, other = (self.page(everything, "--profile", "paper", "--leakage", "paper",
                                "--seed", seed) for seed in "12")
        sections = [dict(re.findall(r"(?s)\(([a-z-]+)\)</h3>(.*?)</details>", page))
                    for page in (one, other)]
        self.assertEqual(len(sections[0]), 10)
        for kind, section in sections[0].items():
            self.assertIn('class="boxes"', section, kind)
            # The first two are drawn from the history and the match bits, which no key changes.
            self.assertEqual(section == sections[1][kind], kind in ("wrong-answer", "dead-match"))
        links = set(re.findall('href="#([^"]+)"', one))
        self.assertLessEqual({"F1", "A3.27", "A3.57"}, links)
        self.assertLessEqual(links, set(re.findall(' id="([^"]+)"', one)))

    def test_searches_with_findings_are_drawn_on_a_page_of_bounded_size(self):
        many = "".join(f"add d{n} all\n" for n in range(50)) + "search all\n" * 499
        page = self.page(self.write("w.txt", many + (WORKLOADS / "table3.txt").read_text()),
                         "--profile", "paper")
        self.assertEqual(re.findall(r">Search (\d+),", page), [*map(str, range(1, 20)), "500"])
        self.assertLess(len(page), 300_000)

    def test_allowed_and_seen_are_equal_on_a_clean_run(self):
        for search in self.json("audit", ROOT / "proofs-notes", "--samples", "20")["searches"]:
            allowed, seen = search["allowed"], search["seen"]
            self.assertEqual(allowed["terms"], seen["terms"])
            self.assertEqual(allowed["rows"], [{key: row[key] for key in allowed["rows"][0]}
                                               for row in seen["rows"]])

    def test_a_server_address_is_not_ignored_in_silence(self):
        result = self.run_espcks("audit", "--workload", TABLE3, "--server", "127.0.0.1:1")
        self.assertIn("--server is ignored", result.stderr)

    def test_a_seed_repeats_a_run_and_its_trace_can_be_checked(self):
        for profile, code in (("repaired", 0), ("paper", 1), ("odxt", 1)):
            run = ("audit", "--workload", TABLE3, "--seed", "5")
            live = self.json(*run, "--profile", profile, "--trace", "a.jsonl", code=code)
            self.json(*run, "--profile", profile, "--trace", "b.jsonl", code=code)
            trace = (self.folder / "a.jsonl").read_text()
            self.assertEqual(trace, (self.folder / "b.jsonl").read_text())
            checked = self.json(*run, "--check", "a.jsonl", code=code)
            self.assertEqual(checked["claims"][1:6], live["claims"][1:])
            self.assertEqual(checked | {"claims": live["claims"]}, live)
            for line in trace.splitlines()[1:]:
                self.assertEqual(set(json.loads(line)),
                                 {"connection", "peer", "from", "type", "hex"})

    def test_a_trace_never_overwrites_another_kind_of_file(self):
        notes = self.write("notes.txt", "mine")
        self.assert_fails("not a version 1 trace", "audit", "--workload", TABLE3, "--trace", notes)
        self.assertEqual(notes.read_text(), "mine")

    def test_documents_become_a_history_with_edits(self):
        report = self.json("audit", str(ROOT / "proofs-notes"), "--query", "the Filter")
        self.assertEqual(report["batches"], 2)
        self.assertEqual([s["query"] for s in report["searches"]], [["filter", "the"]] * 2)
        self.assertNotEqual(report["searches"][0]["answer"], report["searches"][1]["answer"])

    def test_versus_measures_a_witness(self):
        first, second = (str(WORKLOADS / f"witnesses/pair-result.{n}.txt") for n in (1, 2))
        result = self.json("audit", "--workload", first, "--versus", second, "--profile", "odxt",
                           "--runs", "20", code=1)
        self.assertEqual((result["equal_leakage"], result["advantage"]["pair-result"]), (True, 1))

    def test_words_stay_text_in_the_page_and_the_terminal(self):
        padding = "# a comment, so that one control code does not make this binary\n"
        self.write("w.txt", padding + "add <b>\x1b[2J <script> b\nadd 2 b\nadd 3 b\n"
                                      "del <b>\x1b[2J b\nsearch <script> b\n")
        text = self.out("audit", "--workload", "w.txt", "--profile", "paper", "--html", "r.html",
                        code=1)
        self.assertIn(r'returns the document "<b>\x1b[2J', text)
        page = (self.folder / "r.html").read_text()
        self.assertIn("&#60;script&#62;", page)
        self.assertNotRegex(page, '<script|src=|href="[^#]|\x1b')

    def test_a_line_that_seems_to_mean_more_gets_a_warning(self):
        def warnings(line, code=0):
            self.write("w.txt", f"#note\n{line}\n{line}\nsearch a\n")
            return self.run_espcks("audit", "--workload", "w.txt", code=code).stderr

        for line, code in (("add 1 a #b c", 0), ("add #1 a", 2), ('add "my notes" a', 0),
                           ("add 'my notes' a", 0), ("add “my notes” a", 0),
                           ("add my\\ notes a", 0), ("get my notes", 2)):
            self.assertEqual(re.findall(r"w.txt: line (\d): .*JSON Lines", warnings(line, code)),
                             ["2"], line)
        for line in ("add 1 a # note", "add 1 c# a #", "add 1 \"a\" it's a",
                     '{"step":"add","id":"my notes","words":["#1"]}'):
            self.assertEqual(warnings(line), "", line)

    def test_malformed_input_names_its_file_and_line(self):
        self.write("w.txt", "add 1 a\r\nserch a\r\n")
        self.assert_fails("w.txt: line 2: unknown step", "audit", "--workload", "w.txt")
        self.assert_fails("w.txt: line 1: not a JSON", "audit", "--workload", TABLE3,
                          "--check", "w.txt")


class LargeAudit(Case):
    """Large enough for its cells to go to a temporary file."""

    def setUp(self):
        super().setUp()
        words = " ".join(f"w{n}" for n in range(200))
        self.write("large.txt", "".join(f"add {n} {words}\n" for n in range(400)) + "search w1 w2")
        self.audit = ("audit", "--workload", "large.txt", "--seed", "1")
        (self.folder / "room").mkdir()
        self.with_room = {**ENVIRONMENT, "TMPDIR": "room"}

    def test_it_shows_progress_leaves_no_file_and_needs_none(self):
        screen, terminal = pty.openpty()
        with self.spawn(*self.audit, stderr=terminal, env=self.with_room) as audit:
            os.close(terminal)
            shown = b""
            with contextlib.suppress(OSError):  # how a terminal says that the program has ended
                while more := os.read(screen, 4096):
                    shown += more
            report = audit.communicate()[0].decode()
        os.close(screen)
        self.assertRegex(shown, rb"\[[#.]{30}\] \d+% ")
        self.assertIn("No finding", report)
        self.assertEqual(list((self.folder / "room").iterdir()), [])
        self.assertEqual(self.out(*self.audit, env={**ENVIRONMENT, "TMPDIR": "absent"}), report)

    def test_a_full_disk_is_an_error_and_no_finding(self):
        self.assert_fails("cannot write a file in room: .*TMPDIR", *self.audit, env=self.with_room,
                          restore_signals=False, preexec_fn=lambda: resource.setrlimit(
                              resource.RLIMIT_FSIZE, (100_000, 100_000)))
