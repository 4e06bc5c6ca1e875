"""A researcher's queries and index are measured as they are, or refused."""
from harness import Case

ASKED = [["heron", "otter"], ["stoat", "vole"]]


class WithNotes(Case):
    def setUp(self):
        super().setUp()
        self.write("notes/a", "otter heron 2023 w1 w2")
        self.write("notes/b", "vole stoat 2024 w3 w4")

    def asked(self, log, *data):
        report = self.json("audit", *(data or ["notes"]), "--queries", self.write("log", log))
        return [sorted(search["query"]) for search in report["searches"]]


class QueryLogs(WithNotes):
    def test_the_usual_forms_are_read(self):
        for log in (
                "query\notter heron\nvole stoat\n",
                "qid\tquery\n101\totter heron\n102\tvole stoat\n",
                "101\totter heron\r\n102\tvole stoat\r\n",
                "q1|otter heron\nq2|vole stoat",
                "1899,otter heron\n1900,vole stoat\n",
                "otter heron;17\nvole stoat;3\n",
                'sep=;\nUser;Search Term\nann;"otter; heron"\nbo;vole stoat\n',
                '"time","query"\n"2024-01-31 09:30","otter, heron"\n\n"2024-02-01","vole stoat"\n',
                "Search Term\notter heron\nvole stoat\n",
                "query,text\n1,otter heron\n2,-\n3,vole stoat\n",
                "2024-01-31T09:30:00Z\t8f14e45fceea\totter heron\n"
                "2024-01-31T09:31:00Z\tc9f0f895fb98\tvole stoat\n",
                "AnonID\tQuery\tQueryTime\tItemRank\tClickURL\n1\t\"otter heron\t2006-03-01 07:17\n"
                "1\tvole stoat\t2006-03-02 08:00\t1\thttp://example.org\n",
                '{"_id": "q1", "text": "otter heron"}\n{"_id": "q2", "text": "vole stoat"}\n',
                '["otter", "heron"]\n["vole", "stoat"]\n',
                '[\n "otter heron",\n "vole stoat"\n]\n',
                '[{"id": 1, "Query": "otter heron"}, {"id": 2, "Query": ["vole", "stoat"]}]'):
            with self.subTest(log):
                self.assertEqual(self.asked(log), ASKED)

    def test_a_log_whose_queries_cannot_be_told_from_the_rest_is_refused(self):
        for log, hint in (
                ("101 otter heron\n102 vole stoat\n", "put a tab"),
                ("701:otter heron\n702:vole stoat\n", "put a tab"),
                ("id words\n1. otter heron\n2. vole stoat\n", "put a tab"),
                ("Jan 31 09:30:00 otter heron\nJan 31 09:31:00 vole stoat\n", "put a tab"),
                ("otter heron 17\nvole stoat 3\n", "put a tab"),
                ("nr,anfrage\n1,otter heron\n2,vole stoat\n", 'no header has "query"'),
                ("2001\totter heron\n2002\tvole stoat\n", "no header"),
                ("test-env-pro02a\totter heron\nann\tvole stoat\n", "no header"),
                ("otter\n" * 2_000_001, "2000000 lines"),
                ("otter," * 1001, "1000 columns"),
                ("<top>\n<title> otter heron\n", "markup"),
                ('{"queries": ["otter heron", "vole"]}', "that list alone"),
                ('[["1", "otter heron"], ["2", "vole"]]', "more than the words"),
                ("1\tann\totter heron\n2\tbo\tvole stoat\n", "several of words"),
                ("Exported today\n\nqid,query\n1,otter heron\n", "line 3 seems to start a table"),
                ('# exported today\n{"text": "otter heron"}\n', "line 2 seems to start JSON"),
                ('{"q1": "otter heron", "q2": "vole stoat"}', 'no field "query"'),
                ('{"text": "otter"}\n{"text": \n', "line 2: invalid JSON"),
                ('{"text": {"en": "otter"}}', "neither text nor")):
            with self.subTest(log[:80]):
                self.assert_fails(f"log: .*{hint}", "attack", "notes", "--queries",
                                  self.write("log", log))

    def test_a_plain_log_stays_plain(self):
        for log, asked in (("otter, heron\nvole, stoat\n", ASKED),
                           ("otter\theron\nvole\tstoat\n", ASKED),
                           ("[otter] heron\n{vole} stoat\n", ASKED),
                           ("w1 w2\nw3 w4\n", [["w1", "w2"], ["w3", "w4"]]),
                           ("2023 otter\n2024 vole\n", [["2023", "otter"], ["2024", "vole"]]),
                           ("text\nvole\n", [["text"], ["vole"]]),
                           ("query\n1 otter\n2 vole\n", [["1", "otter"], ["2", "vole"]])):
            with self.subTest(log):
                self.assertEqual(self.asked(log), asked)

    def test_queries_with_a_word_that_is_not_indexed_are_counted(self):
        log = self.write("log", "lontra airone\notter ermellino\notter heron\n")
        workload = self.write("w", "add 1 a b\nsearch a x\nsearch y\nsearch a b\n")
        for arguments in (("attack", "notes", "--queries", log), ("attack", "--workload", workload),
                          ("audit", "notes", "--queries", log)):
            self.assertIn("2 of 3 queries have a word that is not in the index",
                          self.run_espcks(*arguments).stderr)
        self.assertEqual(self.run_espcks("attack", "notes", "--query", "otter heron").stderr, "")


class Indexes(WithNotes):
    def test_listed_keywords_are_taken_as_they_are(self):
        for name, index in (
                ("i.json", '{"sea_otter": [1, 2], "C++": [2], "New York": [2]}'),
                ("i.csv", "sea_otter,1,2\nC++,2\nNew York,2\n"),
                ("i.jsonl", '{"id": 1, "keywords": ["sea_otter"]}\n'
                            '{"id": 2, "keywords": ["sea_otter", "C++", "New York"]}\n')):
            with self.subTest(name):
                self.write(name, index)
                self.assertEqual(self.asked("sea_otter New York C++\n", name),
                                 [["C++", "New York", "sea_otter"]])
                report = self.json("attack", name, "--query", "sea_otter")
                self.assertEqual((report["triples"], report["vocabulary"]), (4, 3))
                listed = self.json("attack", name, "--vocabulary", self.write("v", "sea_otter\n"))
                self.assertEqual(listed["triples"], 2)
