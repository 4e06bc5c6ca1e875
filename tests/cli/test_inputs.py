import base64
import gzip
import os
import re
import subprocess
import unicodedata

from harness import ESPCKS, ROOT, Case, WithVault

LATIN = "Café Müller\r\nSmith-Jones <me@example.com>\n"
MESSAGE = f"""\
From: =?iso-8859-1?q?Ren=E9?= <rene@example.com>
To: team@example.com
Subject: =?utf-8?b?{base64.b64encode("会議の予定".encode()).decode()}?=
Received: by relayhost
MIME-Version: 1.0
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/plain; charset=koi8-r
Content-Transfer-Encoding: base64

{base64.b64encode("Привет".encode("koi8-r")).decode()}
--b
Content-Type: text/html; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

<style>p {{color: red}}</style><p><b>B</b>ud=
get&nbsp;=E9t&eacute;</p><td>&nbspleft</td><![if remark]><td>right</td><!-- remark -->
<script>alert()</script>
--b
Content-Type: application/pdf; name=invoice.pdf

opaque
--b--
"""
FROM_LINE = "From me@example.com Thu Jan  1 00:00:00 2026\n"


def mail(word):
    return (f"Message-ID: <1@example.com>\nSubject: {word}\n\n"
            "shared\n\nFrom here on, the body goes on.\n\n")


def saved_forms(text):
    """The same text as other programs would save it."""
    yield "clean", text.encode()
    yield "decomposed", unicodedata.normalize("NFD", text).encode()
    yield "crlf", text.replace("\r", "").replace("\n", "\r\n").encode()
    yield "cr", text.replace("\r", "").replace("\n", "\r").encode()
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
        yield encoding, text.encode(encoding)


class Inputs(WithVault):
    def test_text_in_any_form_gives_the_same_answers(self):
        for name, content in saved_forms(LATIN):
            warning = self.add(f"t/{name}", content).stderr
            self.assertEqual("--encoding" in warning, name in ("utf-16-be", "cp1252"), name)
        self.assertEqual(len(self.search("cafe", "MÜLLER", "jones", "example.com")), 9)

    def test_encoding_settles_a_guess(self):
        self.assertEqual(self.add("r", "мир".encode("cp1251"), "--encoding", "cp1251").stderr, "")
        self.assertEqual(self.search("МИР"), ["r"])
        self.assert_fails("unknown encoding", "add", "r", "--encoding", "klingon")

    def test_a_workload_in_any_form_gives_the_same_answers(self):
        for name, content in saved_forms("add 007 café b\nadd 2 b\nsearch b café\n"):
            self.write("w", content)
            self.assertEqual(self.json("audit", "--workload", "w")["searches"][0]["answer"],
                             ["007"], name)

    def test_mime_is_decoded(self):
        for form, content in saved_forms(MESSAGE):
            name = f"{form}/inbox/12."
            self.assertIn("1 part not in text", self.add(name, content).stderr)
            self.assertEqual(self.run_espcks("get", name).stdout, content)
        found = self.search("rene", "会議", "привет", "budget", "ete", "left", "right", "invoice")
        self.assertEqual(len(found), 9)
        for hidden in ("color", "remark", "alert", "opaque", "relayhost", "nbsp"):
            self.assertEqual(self.search(hidden), [], hidden)

    def test_a_note_that_starts_like_mail_loses_nothing(self):
        self.add("a", "Subject: groceries\nFrom: me\nDate: monday\nbuy milk friday\n")
        self.add("b", "To: Bob\nFrom: Alice\nDeadline: friday\n\nmilk\n")
        self.assertEqual(self.search("milk", "friday"), ["a", "b"])

    def test_no_guess_at_a_format_loses_text(self):
        self.assert_found("note.txt", [
            ("From 9:00 the dentist\nAgenda: referral\n\nFrom 10:30 lunch\nPlace: canteen\n",
             "dentist agenda referral lunch canteen"),
            ("From: Accounts\nDate: 3 May\nSubject: Parking\nDeadline: Whitsun\n\nRear lot\n",
             "deadline whitsun may rear"),
            ("Received: two parcels\nContent-Type: books\n\nthanks", "parcels books thanks"),
            ("Subject: =?utf-8?q?caf=C3=A9?=\n\nbody", "cafe body"),
            ("Ticket: 12\nMessage-ID: <a@b>\nResolution: none\n", "ticket resolution"),
            ('9:00 INFO {"m":"caf\\u00e9\\nbudget"}', "cafe budget"),
            ("12\nTo: Bob\n\ngreetings", "12 bob greetings"),
            ("<html> opens a page, and <otter> is no tag", "otter page"),
            ("%PDF-1.4 starts every such file", "starts"),
            ('{"id": "7", "text": "first"}\n{"id": "8", "text": "second"}\n', "first second id"),
            ("[paths]\nhome = C:\\new\\table\\users", "new table users"),
            (b"o\0k\0 the otter swims", "otter"),
            (b"caf\xe9 otter swims along the bank, " * 3 + b"o\0k\0", "cafe otter"),
            (b"log of otter" + bytes(4096) + b"heron", "otter heron"),
            (b"a long first part in UTF-8\n" * 3 + "heron".encode("utf-16-le"), "first heron"),
            ("नमस्ते सब को".encode("utf-16-le"), "नमस्ते"),
            ("我住在北京\n他住在上海\n".encode("utf-16-be"), "北京"),
            ("会議の予定".encode("iso-2022-jp"), "会議")])
        self.assert_found("data.json", [
            ('{"widths": [12, 40]}', "widths 12"),
            ('[{"id": 1, "text": "otter"}]', "otter id"),
            (r'{"a": "Z\u00fcrich\nsecond\tthird \ud840\udc00"}', "zurich second 𠀀 | nsecond"),
            (r'{"a": "cut\noff \u00e9t\u00e9', "off ete")])
        self.assert_found("log.jsonl",
                          [('{"level": "x\\nwarn"}\n{"level": "b"}\n', "warn | nwarn")])
        self.assert_found("stock.csv", [("apples,12,40\npears,7,31\n", "apples pears")])
        self.assertTrue(all("/" in name for name in self.names()))

    def test_a_folder_holds_an_index_only_if_told_so(self):
        self.write("d/index.csv", "otter,1,2\n")
        self.run_espcks("add", "d", "--prune")
        self.assertEqual(self.search("otter"), ["d/index.csv"])
        self.run_espcks("add", "d", "--format", "csv")
        self.run_espcks("add", "d", "--prune")
        self.assertEqual(self.search("otter"), ["1", "2"])
        self.write("e/more.jsonl", '{"id": 1, "text": "heron"}\n')
        self.run_espcks("add", "e")
        self.assertEqual(self.search("otter") + self.search("heron"), ["1", "2", "e/more.jsonl"])
        self.assertIn("1 replaced", self.out("add", "e/more.jsonl", "--replace"))

    def test_a_header_is_obeyed(self):
        for table in ("id,keyword\n1,otter\n2,otter\n2,heron\n", "Doc ID;Term 1;Term 2\n1;otter\n"
                      "2;otter;heron\n", "keywords,ids\notter,1,2\nheron,2\n"):
            for flags in ((), ("--format", "csv")):
                self.add("pairs.csv", table, *flags)
                self.assertEqual((self.search("otter"), self.search("heron")), (["1", "2"], ["2"]))
                self.assertEqual(self.out("remove", "pairs.csv"), "2 removed\n")
        self.assertIn("neither", self.add("c.csv", "word,id,count\na,1,9\n", "--format", "csv",
                                          code=2).stderr)

    def test_unindexed_fields_are_named_once(self):
        line = '{"id": %d, "n": 1, "title": "otter", "tags": [{"x": "y"}], "text": "bank"}'
        for name, text in (("d.jsonl", line % 1 + "\n" + line % 2),
                           ("d.json", f"[{line % 1}, {line % 2}]")):
            said = self.add(name, text, "--replace").stderr
            self.assertEqual(said.count(': "tags", "title"; give --text'), 1)
        self.add("d.json", text, "--text-field", "title", "--text-field", "text")
        self.assertEqual(self.search("otter", "bank"), ["1", "2"])

    def test_other_formats_go_through_a_converter(self):
        packed = self.write("d/-a b;c.gz", gzip.compress(b"<html>ott&#101;r")).read_bytes()
        self.write("d/b.pdf", "%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n")
        self.write("d/c.txt", "heron")
        self.assertEqual(self.run_espcks("add", "d").stderr.count("see --pre"), 2)
        self.run_espcks("add", "d", "--pre", "zcat", "--pre-glob", "*.{gz,z}")
        self.assertEqual(self.search("otter") + self.search("heron"), ["d/-a b;c.gz", "d/c.txt"])
        self.assertEqual(self.run_espcks("get", "d/-a b;c.gz").stdout, packed)
        self.write("from-stdin", "#!/bin/sh\nexec zcat").chmod(0o700)
        self.write("-e.gz", packed)
        for command in ("zcat", "./from-stdin"):
            self.run_espcks("add", "--pre", command, "--", "-e.gz")
            self.assertIn("-e.gz", self.search("otter"))
        for command, cause in (("false", "status 1"), ("zcat -f", "no arguments"),
                               ("yes", "more than the limit"), ("cat", "printed: a binary")):
            self.assert_fails(cause, "add", "--pre", command, "d/-a b;c.gz")
        self.assertIn("d/-a b;c.gz", self.search("otter"))
        self.assertIn("no text", self.run_espcks("add", "--pre", "true", "d/b.pdf").stderr)

    def test_what_a_browser_shows_is_found(self):
        self.assert_found("page.html", [
            ("<embed hidden>otter <p hidden>x<section>heron</section>", "otter heron"),
            ("otter</br>heron</p>vole<td>mole", "otter heron vole mole | otterheron"),
            ("<!-->otter <!--->heron <!-- x --!> vole <!-- <p>mole -->", "otter heron vole | mole"),
            ("&Scaron;koda Erd&odblac;s caf&eacute &#x6f;tter &#138;ed &fjlig;ord &amp;lt;",
             "skoda erdos cafe otter sed fjord lt"),
            ("<b>O</b>t<x-y>t</x-y>e<!---->r note<sup>1</sup><span>a</span>", "otter note"),
            ("<a title='a>b' href=x/y>otter</a> 1 <2 heron <a x=\"'\">vole",
             "otter heron vole | b"),
            ("<script>if (a<b) '</p><!--'</SCRIPT >otter<style/>heron", "otter heron | if"),
            ("<title>a <otter></title><textarea><!-- heron</textarea>vole", "otter heron vole"),
            ("<svg><text><![CDATA[otter]]></text></svg></body></html>heron", "otter heron"),
            ("<img alt=otter><input value='heron'><input type=hidden value=vole>",
             "otter heron | vole"),
            ("<script src=x>otter <!-- heron", "otter heron"),
            ("<ruby>東<rt>とう</rt></ruby><ruby>京<rt>きょう</rt></ruby>", "東京 とう"),
            ("<!-- <meta charset=latin1> --><meta charset=cp1251>мир".encode("cp1251"), "мир"),
            ("<div>" * 100_000 + "otter\0", "otter"),
            (b"<meta charset = 'shift_jis'>\x81 " + "会議".encode("shift_jis"), "会議")])

    def test_maildir(self):
        self.write("box/cur/1700000000.M1.host:2,S", mail("first"))
        self.write("box/new/1700000001.M2.host", mail("second"))
        self.run_espcks("add", "box")
        self.assertEqual(self.search("second"), ["box/new/1700000001.M2.host"])
        self.assertEqual(self.search("subject"), [])

    def test_a_mailbox_has_a_document_for_each_message_as_it_changes(self):
        def publish(*words):
            self.add("inbox", "".join(FROM_LINE + mail(word) for word in words))
            return self.search("shared", "goes")

        self.add("inbox#9", "another file")
        self.assertEqual(publish("one"), ["inbox"])
        self.assertEqual(publish("one", "two", "three"), ["inbox#1", "inbox#2", "inbox#3"])
        self.assertEqual(self.out("get", "inbox#2"), FROM_LINE + mail("two"))
        self.assertEqual(publish("two", "three"), ["inbox#1", "inbox#2"])
        self.assertEqual((self.search("one"), self.search("another")), ([], ["inbox#9"]))

    def test_a_page_follows_its_declared_charset(self):
        page = '<meta charset="koi8-r"><title>Мир</title><style>тайна</style>a<br>b'
        self.assertEqual(self.add("p.html", page.encode("koi8-r")).stderr, "")
        self.assertEqual((self.search("мир", "a", "b"), self.search("тайна")), (["p.html"], []))

    def test_research_data_in_any_form_gives_the_same_answers(self):
        samples = [
            ("d.jsonl", '{"id": "007", "text": "Café noir"}\n\n{"id": 12, "keywords": ["café"]}\n'),
            ("lines", '{"id": "007", "content": "noir, café"}\n{"id": 12, "text": "café"}'),
            ("d.json", '{"café": ["007"],\n "noir": ["007"], "café": [12]}'),
            ("r.json", '[{"id": "007", "text": "café noir"},\n {"id": 12, "text": "café"}]'),
            ("d.csv", "café,007,12,\nnoir,007,\n"),
            ("e.csv", 'sep=;\nMy index\nKeyword;Ids\n\n"café"; 007 ;"12"\nnoir;007;\n'),
            ("d.tsv", "café\t007\t12\nnoir\t007\n"),
        ]
        for name, text in samples:
            for form, content in saved_forms(text):
                self.add(name, content)
                self.assertEqual(self.search("cafe"), ["007", "12"], (name, form))
                self.assertEqual(self.search("cafe", "noir"), ["007"], (name, form))
                self.assertEqual(self.out("remove", "007", "12"), "2 removed\n")

    def test_field_names_and_bad_records(self):
        lines = ('{"key": 1, "body": "a"}\n{"key": 2}\n{"key": 1.5, "body": "a"}\n{secret\n'
                 '{"key": 1, "body": "b"}\n{"key": 3, "tags": ["a"]}\n')
        errors = self.add("d.jsonl", lines, "--id-field", "key", "--text-field", "body",
                          "--keywords-field", "tags", code=2).stderr
        self.assertEqual(re.findall(r"line (\d)", errors), ["2", "3", "4"])
        self.assertIn("id 1 occurs twice", errors)
        self.assertNotIn("secret", errors)
        self.assertEqual(self.search("a"), ["1", "3"])

    def test_an_ambiguous_table_is_never_read_in_silence(self):
        table = "apple,doc1,doc2\npear,doc2,doc3\n"
        self.assertIn("not as --format csv", self.add("t.csv", table).stderr)
        self.assertEqual(self.search("apple"), ["t.csv"])
        self.add("t.csv", table, "--format", "csv")
        self.assertEqual(self.search("apple"), ["doc1", "doc2"])
        self.assertIn("row 2 has a misplaced",
                      self.add("q.csv", 'a,1\n"b,2\n', "--format", "csv", code=2).stderr)
        self.assertIn("row 1 has an id that a spreadsheet", self.add("n.csv", "a,1,12.0\n").stderr)
        self.assertIn("ordinary table", self.add("p.csv", "name,age,\nal,30,\nbo,41,\n").stderr)
        self.assertIn("as --format jsonl", self.add("c.json", '{"id": "x", "text": "y"}').stderr)
        self.assertIn("read as one text", self.add("package.json", '{"name": "x"}').stderr)

    def test_nothing_is_skipped_in_silence(self):
        self.write("good", "fine")
        self.write("image.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0")
        os.mkfifo(self.folder / "pipe")
        os.symlink(".", self.folder / "loop")
        os.symlink("self", self.folder / "self")
        os.symlink(".espcks/scheme.key", self.folder / "key")
        result = self.run_espcks("add", ".")
        self.assertEqual(re.findall(r"skipped: (\S+):", result.stderr),
                         [".espcks", "image.png", "key", "loop", "pipe", "self"])
        self.assertIn(b"1 added, 0 replaced, 0 unchanged, 6 skipped, 0 failed", result.stdout)

        os.symlink("nowhere", self.folder / "dangling")
        os.truncate(self.write("huge", "text"), 1 << 36)
        self.write("later", "fine")
        result = self.assert_fails("failed: dangling.*\n.*failed: huge.*limit", "add", ".")
        self.assertIn(b"2 failed", result.stdout)
        self.assertEqual(self.search("fine"), ["good", "later"])

    def test_odd_names_round_trip_and_cannot_steer_a_terminal(self):
        names = [b"esc\x1b[2J", b"line\nbreak", b"latin\xe9", b"back\\x41", b"quote'\";--", b"a b"]
        for name in names:
            self.write(os.fsdecode(b"odd/" + name), b"word " + name.hex().encode())
        self.run_espcks("add", "odd")
        shown = self.search("word")
        self.assertTrue(all(name.isprintable() for name in shown))
        exact = self.run_espcks("search", "-0", "word").stdout.split(b"\0")[:-1]
        self.assertEqual(exact, sorted(b"odd/" + name for name in names))
        for spellings in zip(exact, shown, self.json("search", "word")["matches"], strict=True):
            for spelling in spellings:
                self.assertEqual(self.out("get", spelling), "word " + spellings[0][4:].hex())


class Help(Case):
    COMMANDS = ("explain audit refute attack gate reference-server init add remove search list get "
                "status grant serve rebuild").split()

    def test_each_help_fits_on_one_screen(self):
        for command in self.COMMANDS:
            text = self.out(command, "--help")
            self.assertLessEqual(len(text.splitlines()), 40, command)
            self.assertNotRegex(text, "Excludes|Needs")

    def test_the_man_page_has_every_flag(self):
        page = (ROOT / "src/cli/espcks.1").read_text().replace("\\-", "-")
        for command in self.COMMANDS:
            flags = set(re.findall(r"--[a-z-]+", self.out(command, "--help")))
            self.assertEqual({flag for flag in flags if flag not in page}, set(), command)

    def test_completion(self):
        def complete(*words):
            script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _espcks "$1"; '
                      'echo "${COMPREPLY[@]}"')
            return subprocess.check_output(["bash", "-c", script, ROOT / "src/cli/"
                                            "completion.bash", ESPCKS, *words], text=True).split()

        self.assertEqual(complete(""), self.COMMANDS)
        self.assertEqual(complete("--vault", "x", "audit", "--co"), ["--compare"])
        self.assertEqual(complete("init", "--profile", ""), ["paper", "repaired"])
