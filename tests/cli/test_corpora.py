"""A corpus that was read in another way than its user meant gets no figure in silence."""
import json

from harness import Case

WORDS = ("otter heron vole", "stoat vole", "otter pike perch alder", "heron pike")


def lines(line_of):
    return "".join(line_of(5000 + n, words.split()) + "\n" for n, words in enumerate(WORDS))


class Corpora(Case):
    def said(self, name, content, *flags):
        """What `attack` and `audit` say, which must be the same."""
        self.write(name, content)
        of_attack, of_audit = (self.run_espcks(command, name, *flags, "--query", "otter").stderr
                               for command in ("attack", "audit"))
        self.assertEqual(of_attack, of_audit)
        return of_attack

    def test_rows_that_start_with_an_id_are_refused_until_a_header_settles_it(self):
        for id_, separator, width in (("{}", ",", 9), ("doc{}", ";", 9), ("mail/{}.txt", "\t", 9),
                                      ("{}", ",", 2), ("{}", ",", 1)):
            rows = lines(lambda n, words: separator.join([id_.format(n), *words[:width]]))
            self.write("i.csv", rows)
            for command in ("attack", "audit"):
                self.assert_fails("first line `id,keyword`", command, "i.csv")
            self.assertIn("look like ids", self.said("i.csv", rows, "--format", "csv"))
            self.write("i.csv", f"id{separator}keyword\n{rows}")
            self.assertEqual(self.json("attack", "i.csv")["documents"], 4)
            self.assertNotIn("look like ids", self.said("i.csv", f"keyword{separator}id\n{rows}"))

    def test_so_is_an_object_whose_keys_are_ids(self):
        index = json.dumps({5000 + n: words.split() for n, words in enumerate(WORDS)})
        self.assert_fails("if the keys are ids", "attack", self.write("i.json", index))
        self.assertIn("look like ids", self.said("i.json", index, "--format", "json"))

    def test_a_vault_refuses_such_an_index_and_still_stores_an_ordinary_table(self):
        self.run_espcks("init")
        self.write("i.csv", lines(lambda n, words: ",".join([str(n), *words])))
        self.write("t.csv", lines(lambda n, words: ",".join([str(n), *words[:2]])))
        self.assert_fails("failed: i.csv: .*`id,keyword`", "add", "i.csv", "t.csv")
        self.assertEqual(self.names(), ["t.csv"])

    def test_a_corpus_of_one_or_two_documents(self):
        text = lines(lambda n, words: f"{n}\t{' '.join(words)}")
        self.assertIn("became 1 document", self.said("d/train.txt", text))
        self.write("d/test.txt", text)
        self.assertIn("became 2 documents", self.run_espcks("attack", "d").stderr)
        self.write("d/dev.txt", text)
        self.assertEqual(self.run_espcks("attack", "d").stderr, "")

    def test_ids_that_are_texts_and_flags_that_do_nothing(self):
        table = "file,body\n" + lines(lambda n, words: f'box/{n},"{" ".join(words)} again"')
        said = self.said("m.csv", table, "--format", "csv", "--text-field", "body")
        self.assertRegex(said, "(?s)ids look like texts.*--text-field was ignored")
        rows = lines(lambda n, words: json.dumps({"id": n, "body": " ".join(words) + " again"}))
        self.assertEqual(self.said("r.jsonl", rows, "--text-field", "body"), "")
        self.assertIn("Is --id-field right",
                      self.said("r.jsonl", rows, "--id-field", "body", "--text-field", "body"))
        self.assertIn("--format was ignored", self.run_espcks(
            "audit", "--workload", self.write("w", "add 1 a"), "--format", "csv").stderr)

    def test_a_vocabulary_is_a_plain_list_and_its_absent_words_are_counted(self):
        self.write("r.jsonl", lines(lambda n, words: json.dumps(
            {"id": n, "text": " ".join(words) + " query 101 mp3"})))
        self.write("w", lines(lambda n, words: f"add {n} {' '.join(words)} query 101 mp3")
                   + "search 101")
        for source in (["r.jsonl"], ["--workload", "w"]):
            for listed, kept, absent in (("query\n101\nmp3\n", 3, None),
                                         ("101\nott\nvole 17\nott\n", 1, "2 of its 3 words")):
                result = self.run_espcks("attack", *source, "--json", "--vocabulary",
                                         self.write("list", listed))
                self.assertEqual(json.loads(result.stdout)["vocabulary"], kept)
                self.assertRegex(result.stderr, f"no document has {absent}" if absent else "^$")

    def test_a_log_is_refused_for_a_wide_row_or_for_too_many_queries(self):
        self.write("r.jsonl", lines(lambda n, words: json.dumps({"id": n, "keywords": words})))
        for log, cause in (("id,query\n1,vole\n2,otter, heron\n", "row 2 .* 3 columns"),
                           ("query\tid\notter\theron\t1\n", "row 1 .* 3 columns"),
                           ('["otter"]\n' * 20_001 + "[", "limit of 20000 searches"),
                           (json.dumps(["otter"] * 20_001), "limit of 20000 searches"),
                           ("otter\n" * 20_001, "log: .*limit of 20000 searches")):
            self.assert_fails(cause, "attack", "r.jsonl", "--queries", self.write("log", log))
        self.run_espcks("attack", "r.jsonl", "--queries", self.write("log", "id,query\n1,vole,,\n"))

    def test_long_keywords_count_towards_the_limits(self):
        words = [f"w{n}".ljust(60_000, "x") for n in range(20)]
        first = json.dumps({"step": "add", "id": "1", "words": words}) + "\nsearch a\n"
        self.write("edits", first + "".join(f"add 1 n{n}\ncommit\n" for n in range(500)))
        self.write("commits", first + "commit\n" * 9000)
        self.assert_fails("bytes in the keywords", "audit", "--workload", "edits")
        for command in ("audit", "attack"):
            self.assert_fails("bytes of keywords to hash", command, "--workload", "commits")
