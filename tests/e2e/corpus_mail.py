"""Compares searches over the SpamAssassin corpus with Python's reading of it. Run by ci/corpus."""
import email
import email.policy
import html.parser
import random
import re

from harness import ROOT, Case
from plaintext import plaintext_search, sample_queries, words_of

DATA = ROOT / "build/corpus/package/data"
INLINE = set("a abbr b big cite code del em font i ins kbd mark s small span strike strong sub sup "
             "tt u var wbr".split())


class VisibleText(html.parser.HTMLParser):
    text = ""

    def handle_starttag(self, tag, attributes=None):
        self.text += "" if tag in INLINE else " "

    handle_endtag = handle_starttag

    def handle_data(self, data):
        self.text += "" if self.cdata_elem else data

    def parse_marked_section(self, start, report=1):
        return self.parse_bogus_comment(start)  # as browsers do; the base class raises


def decode(content, charset):
    for candidate in (charset or "utf-8", "utf-8"):
        try:
            return content.decode(candidate)
        except (LookupError, UnicodeError):
            pass
    return content.decode("cp1252", "replace")


def text_of(path):
    pieces = []
    for part in email.message_from_bytes(path.read_bytes()).walk():
        for name, value in part.raw_items():
            if name.lower() in ("subject", "from", "to", "cc", "bcc"):
                raw = decode(value.encode("ascii", "surrogateescape"), None)
                pieces.append(email.policy.default.header_fetch_parse("Subject", raw))
        pieces.append(part.get_filename(""))
        if not part.is_multipart() and part.get_content_maintype() in ("text", "multipart"):
            text = decode(part.get_payload(decode=True), part.get_content_charset())
            if part.get_content_subtype() == "html":
                parser = VisibleText()
                parser.feed(text)
                parser.close()
                text = parser.text
            pieces.append(text)
    return " ".join(pieces)


class SpamAssassin(Case):
    def test_search_agrees_with_python(self):
        paths = sorted(DATA.glob("*/*.txt"))
        model = {str(path): words_of(text_of(path)) for path in paths}
        self.run_espcks("init")
        result = self.run_espcks("add", *paths)
        self.assertIn(b"6046 added, 0 replaced, 0 unchanged, 0 skipped, 0 failed", result.stdout)
        print(len(re.findall("is a guess", result.stderr)), "messages needed a guess")

        agreed = results = 0
        differences = []
        for query in sample_queries(model, random.Random(1)):
            ours, theirs = set(self.search(*query)), set(plaintext_search(model, query))
            agreed += ours == theirs
            results += len(theirs)
            differences += [(name, query, name in ours) for name in sorted(ours ^ theirs)]
        print(f"{agreed} of 200 queries agree; {len(differences)} of {results} results differ")
        for name, query, is_ours in differences:
            print(name[len(str(DATA)) + 1:], query, "only here" if is_ours else "only in Python")
        self.assertEqual(differences, [])
