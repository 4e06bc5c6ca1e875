"""Compares searches over the SpamAssassin corpus with Python's reading of it. Run by ci/corpus."""
import email
import email.policy
import html.parser
import random
import re
from pathlib import Path

from harness import ROOT, Case
from plaintext import plaintext_search, sample_queries, words_of

DATA = ROOT / "build/corpus/package/data"
INLINE = set("a abbr b big cite code del em font i ins kbd mark s small span strike strong sub sup "
             "tt u var wbr".split())
SUPERSETS = {"iso-8859-1": "cp1252", "gb2312": "gb18030", "big5": "cp950", "euc-kr": "cp949",
             "windows-949": "cp949"}
KNOWN = (
    # A mailing list added a plain footer to a base64 body, and the two decoders differ on it.
    "spam-1/00313", "spam-2/01072",
    # A raw 8-bit header is too short for our guess, and here Python is given the body's.
    "spam-2/00006", "spam-2/00706", "spam-2/00708", "spam-2/00960",
)


class VisibleText(html.parser.HTMLParser):
    text = ""

    def handle_starttag(self, tag, attributes=None):
        self.text += "" if tag in INLINE else " "

    handle_endtag = handle_starttag

    def handle_data(self, data):
        self.text += "" if self.cdata_elem else data

    def parse_marked_section(self, start, report=1):
        return self.parse_bogus_comment(start)  # as browsers do; the base class raises


def decode(content, charset, fallback):
    for candidate in ("utf-8" if not content.isascii() else charset or "ascii",
                      SUPERSETS.get(charset, charset) or "ascii"):
        try:
            return content.decode(candidate)
        except (LookupError, UnicodeError):
            pass
    return content.decode(SUPERSETS.get(fallback, fallback), "replace")


def text_of(path, fallback="cp1252"):
    pieces = []
    for part in email.message_from_bytes(Path(path).read_bytes()).walk():
        for name, value in part.raw_items():
            if name.lower() in ("subject", "from", "to", "cc", "bcc"):
                raw = decode(value.encode("ascii", "surrogateescape"), None, fallback)
                pieces.append(email.policy.default.header_fetch_parse("Subject", raw))
        pieces.append(email.policy.default.header_fetch_parse("Subject", part.get_filename("")))
        if part.get_content_type() == "message/delivery-status":
            pieces += [str(block) for block in part.get_payload()]
        if not part.is_multipart() and part.get_content_maintype() in ("text", "multipart"):
            content = part.get_payload(decode=True)
            meta = re.search(rb"<meta.*?charset=\W?([\w-]+)", content[:1024].lower(), re.DOTALL)
            charset = part.get_content_charset() or meta and meta[1].decode()
            text = decode(content, charset, fallback)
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
        answers = [(query, set(self.search(*query)))
                   for query in sample_queries(model, random.Random(1))]

        def differing(label):
            differences = [ours ^ set(plaintext_search(model, query)) for query, ours in answers]
            names = set().union(*differences)
            print(f"{label}: {differences.count(set())} of {len(answers)} queries agree; "
                  f"{sum(map(len, differences))} of {sum(len(ours) for _, ours in answers)} "
                  f"results differ, in {len(names)} messages")
            return names

        guesses = dict(re.findall(r"warning: (.*): read as (.*), which is a guess", result.stderr))
        print(len(guesses), "messages have a missing or wrong charset")
        self.assertLessEqual(differing("Python falls back on windows-1252"), set(guesses))
        for name, guess in guesses.items():
            model[name] = words_of(text_of(name, guess.lower()))
        remaining = differing("Python falls back on our guess")
        self.assertEqual({name for name in remaining if not any(n in name for n in KNOWN)}, set())
