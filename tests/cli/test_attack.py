import csv
import json
import random

from harness import WORKLOADS, Case

TABLE3 = WORKLOADS / "table3.txt"


class Attack(Case):
    def test_json_has_each_level_for_each_share(self):
        self.write("w.txt", "add 1 a b c\nadd 2 a b\nadd 3 b c\nadd 4 c\nsearch a c\nsearch no")
        levels = self.json("attack", "--known", "100", "--workload", "w.txt")["levels"]
        self.assertEqual([(each["level"], each["known"]) for each in levels],
                         [("claimed", 100), ("repaired", 100), ("paper", 100)])
        self.assertEqual([levels[2][key] for key in ("s_terms", "x_terms", "queries", "named")],
                         [0.5, 1, 0.5, [["a", "c"], []]])
        levels = self.json("attack", "--workload", TABLE3, "--html", "p.html")["levels"]
        self.assertEqual([each["known"] for each in levels[::3]], [1, 5, 10, 20, 50, 100])
        self.assertEqual((self.folder / "p.html").read_text().count("<circle"), 4 * len(levels))
        self.assertIn("0.5% (0)", self.out("attack", "--known", "0.5%", "--workload", TABLE3))

    def test_a_hidden_channel_is_not_used(self):
        rng = random.Random(1)
        words = [f"w{n}" for n in range(30)]
        documents = [rng.sample(words, 6) for _ in range(100)]
        queries = [rng.sample(rng.choice(documents), 3) for _ in range(40)]
        self.write("w.txt", "".join([f"add {n} {' '.join(d)}\n" for n, d in enumerate(documents)]
                                    + [f"search {' '.join(q)}\n" for q in queries]))

        def named_without(*channels):
            report = self.json("attack", "--workload", "w.txt", "--seed", "1", "--known", "20",
                               *(f"--without={channel}" for channel in channels))
            self.assertEqual(set(report["without"]), set(channels))
            return {level["level"]: level["named"] for level in report["levels"]}

        def count(named):
            return sum(map(len, named["paper"]))

        for channel in ("upload-order", "filter-bits", "keyword-equality"):
            self.assertLess(count(named_without(channel)), count(named_without()), channel)
        neither = named_without("upload-order", "filter-bits")
        self.assertEqual(neither["paper"], neither["repaired"])
        self.assert_fails("not one of", "attack", "--workload", "w.txt", "--without", "sizes")

    def test_bad_input_and_large_histories_are_refused(self):
        for share in ("101", "-1", "nan", "", "2x"):
            self.assert_fails("not a percentage", "attack", "--known", share, "--workload", TABLE3)
        self.assert_fails("needs documents", "attack")
        self.assert_fails("no search", "attack", "--workload", self.write("w.txt", "add 1 a"))
        many = "".join(f"add {n} a\ncommit\n" for n in range(3000))
        self.assert_fails("too large to attack.*limit", "attack", "--workload",
                          self.write("w.txt", many + "search a"))


class Study(Case):
    def setUp(self):
        super().setUp()
        # The word wN is in the documents 0 to 19 - N, so its rank is N + 1.
        for n in range(20):
            self.write(f"notes/{n}.txt", " ".join(f"W{i}" for i in range(20 - n)))

    def exported(self, *arguments):
        report = self.json("attack", *arguments, "--seed", "1", "--export", "out")
        return report, *(json.loads((self.folder / f"out/{name}.json").read_text())
                         for name in ("view", "knowledge", "truth"))

    def test_ranks_and_a_list_choose_the_keywords(self):
        self.write("list", "\ufeffW3\r\n\r\nw5\nw9\nnowhere\n")
        for flags, kept in ((("--ranks", "3-5"), ["w2", "w3", "w4"]),
                            (("--ranks", "20-99"), ["w19"]),
                            (("--vocabulary", "list"), ["w3", "w5", "w9"]),
                            (("--vocabulary", "list", "--ranks", "2-3"), ["w5", "w9"])):
            self.assertEqual(self.exported("notes", *flags)[3]["vocabulary"], kept)
        for ranks in ("5", "0-3", "4-3", "1-", "-2", "a-b", "1-2-3"):
            self.assert_fails("not a range of ranks", "attack", "notes", f"--ranks={ranks}")
        self.assert_fails("no keyword is left", "attack", "notes", "--ranks", "21-30")

    def test_a_search_with_another_word_is_left_out_and_counted(self):
        self.write("w.txt", "add 1 a b c\nadd 2 a b\nadd 3 c\nadd 4 d\nsearch a b\nsearch a d")
        result = self.run_espcks("attack", "--workload", "w.txt", "--ranks", "1-3", "--json")
        self.assertIn("left out 1 search", result.stderr)
        self.assertEqual([json.loads(result.stdout)[key] for key in ("searches", "documents")],
                         [1, 3])

    def test_the_csv_has_each_run_and_the_report_their_mean_and_range(self):
        report = self.json("attack", "notes", "--seed", "1", "--known", "20", "--known", "50",
                           "--runs", "4", "--csv", "runs.csv", "--html", "p.html")
        rows = list(csv.DictReader((self.folder / "runs.csv").read_text().splitlines()))
        self.assertEqual(len(rows), 4 * 2 * 3)
        for level in report["levels"]:
            own = [row for row in rows
                   if (row["level"], row["known"]) == (level["level"], str(level["known"]))]
            self.assertEqual({row["bytes"] for row in own}, {str(level["bytes"] or "")})
            for key in ("s_terms", "queries", "two_word_queries", "longer_queries"):
                shares = [int(row[f"{key}_named"]) / int(row[f"{key}_of"]) for row in own]
                self.assertAlmostEqual(level[key], sum(shares) / 4)
                self.assertEqual(level["range"][key], [min(shares), max(shares)])
        self.assertIn('class="range"', (self.folder / "p.html").read_text())
        self.assert_fails("is not a table", "attack", "notes", "--csv", self.write("mine", "a,b"))

    def test_bytes_are_those_of_the_trace(self):
        for level in self.json("attack", "--workload", TABLE3, "--known", "0")["levels"][1:]:
            self.out("audit", "--workload", TABLE3, "--profile", level["level"], "--trace", "t",
                     code=(0, 1))
            frames = map(json.loads, (self.folder / "t").read_text().splitlines()[1:])
            # Two positions of a row may be equal by chance, which saves a few bytes.
            self.assertAlmostEqual(level["bytes"], sum(len(f["hex"]) // 2 for f in frames),
                                   delta=100)

    def test_a_dummy_is_indexed_and_seen_but_never_known_or_scored(self):
        steps = ['add 1 a b', '{"step":"add","id":"pad","words":["a","b","z"],"dummy":true}',
                 'search a b', '{"step":"search","words":["z"],"dummy":true}']
        self.write("w.txt", "\n".join(steps))
        report, view, knowledge, truth = self.exported("--workload", "w.txt", "--known", "100")
        self.assertEqual([level["queries"] for level in report["levels"]], [1, 1, 1])
        [draw] = knowledge["draws"]
        self.assertEqual([truth["versions"][id_]["document"] for id_ in draw["ids"]], ["1"])
        self.assertEqual((draw["unknown_documents"], knowledge["vocabulary"]), (1, ["a", "b", "z"]))
        self.assertEqual([len(search["answer"]) for search in view["levels"]["paper"]["searches"]],
                         [2, 1])
        self.assertIn('"dummy":true', self.out("audit", "--workload", "w.txt", "--print-workload"))
        self.assert_fails('"pad" has both dummy and real', "attack", "--workload",
                          self.write("w.txt", "\n".join([*steps, "del pad a"])))

    def test_the_exported_view_has_no_plaintext_and_lacks_a_hidden_channel(self):
        _, view, _, truth = self.exported("--workload", TABLE3, "--without", "cross-tag-equality")
        self.assertNotIn("w1", json.dumps(view))
        [search] = view["levels"]["paper"]["searches"]
        self.assertEqual([sum(tag["set"] for tag in row["cross_tags"]) for row in search["rows"]],
                         [2, 1, 1])
        self.assertEqual({tag["label"] for row in search["rows"] for tag in row["cross_tags"]},
                         {None})
        self.assertEqual(truth["versions"][search["answer"][0]["id"]]["document"], "1")
        self.assert_fails("not an earlier export", "attack", "notes", "--export", "notes")


class QueryLog(Case):
    def setUp(self):
        super().setUp()
        for name, text in (("1", "Fig café"), ("2", "fig kiwi"), ("3", "kiwi")):
            self.write(f"docs/{name}", text)

    def test_the_log_is_asked_once_in_order_with_no_edit(self):
        self.write("log.txt", "FIG  Café\r\n \r\nkiwi\r\nfig café".encode("utf-16"))
        report = self.json("audit", "docs", "--queries", "log.txt")
        self.assertEqual((report["batches"], report["triples"]), (1, 5))
        self.assertEqual([(search["query"], search["answer"]) for search in report["searches"]],
                         [(["cafe", "fig"], ["docs/1"]), (["kiwi"], ["docs/2", "docs/3"]),
                          (["cafe", "fig"], ["docs/1"])])
        levels = self.json("attack", "docs", "--queries", "log.txt", "--known", "100")["levels"]
        self.assertEqual(levels[0]["named"], [search["query"] for search in report["searches"]])
        [tags] = [each for each in report["declared"] if each["kind"] == "cross-tag-equality"]
        self.assertEqual([tags[key] for key in ("affected", "of", "unit")], [1, 4, "rows"])

    def test_a_bad_log_names_its_line(self):
        for text, cause in (("fig\n?!\n", "log.txt: line 2: "),
                            ("\n", "log.txt: there is no query"),
                            (" ".join(f"w{n}" for n in range(65)), "line 1: the query has 65")):
            self.assert_fails(cause, "audit", "docs", "--queries", self.write("log.txt", text))
        log = self.write("log.txt", "a OR b\n" * 3)
        result = self.run_espcks("audit", "docs", "--queries", log)
        self.assertEqual(result.stderr.count("no operators"), 1)
