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
        self.assertEqual((self.folder / "p.html").read_text().count("<circle"), 3 * len(levels))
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

        for channel in ("upload-order", "filter-bits"):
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
