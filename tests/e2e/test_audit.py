import json

from harness import ROOT, WORKLOADS, Case

TABLE3 = str(WORKLOADS / "table3.txt")


def kinds(report):
    return {finding["kind"] for finding in report["findings"]}


class Audit(Case):
    def test_defaults_and_exit_codes(self):
        report = self.json("audit", "--workload", TABLE3)
        self.assertEqual((report["profile"], report["leakage"]), ("repaired", "corrected"))
        self.assertEqual(report["findings"], [])
        self.assertEqual(report["searches"], [{"query": ["w1", "w2", "w3"], "answer": ["1"],
                                               "expected": ["1"], "rows": 3, "matches": 1}])
        report = self.json("audit", "--workload", TABLE3, "--profile", "paper", code=1)
        self.assertIn("pair-result", kinds(report))

    def test_compare_ends_well_whatever_it_finds(self):
        self.assertRegex(self.out("audit", "--compare", "--workload", TABLE3),
                         "pair privacy +FAILS +no finding +FAILS")

    def test_a_seed_repeats_a_run_and_its_trace_can_be_checked(self):
        for profile, code in (("repaired", 0), ("paper", 1), ("odxt", 1)):
            run = ("audit", "--workload", TABLE3, "--seed", "5")
            live = self.json(*run, "--profile", profile, "--trace", "a.jsonl", code=code)
            self.json(*run, "--profile", profile, "--trace", "b.jsonl", code=code)
            trace = (self.folder / "a.jsonl").read_text()
            self.assertEqual(trace, (self.folder / "b.jsonl").read_text())
            self.assertEqual(self.json(*run, "--check", "a.jsonl", code=code), live)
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
        self.assertIn(r"returns <b>\x1b[2J", text)
        page = (self.folder / "r.html").read_text()
        self.assertIn("&#60;script&#62;", page)
        self.assertNotRegex(page, "<script|src=|href=|\x1b")

    def test_malformed_input_names_its_file_and_line(self):
        self.write("w.txt", "add 1 a\r\nserch a\r\n")
        self.assert_fails("w.txt: line 2: unknown step", "audit", "--workload", "w.txt")
        self.assert_fails("w.txt: line 1: not a JSON", "audit", "--workload", TABLE3,
                          "--check", "w.txt")
