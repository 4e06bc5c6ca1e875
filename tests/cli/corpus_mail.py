"""Compares searches over the SpamAssassin corpus with Python's reading of it.

ci/long/corpus runs this.
"""
import email
import email.policy
import html.parser
import random
import re
from pathlib import Path

from harness import ROOT, Case
from plaintext import plaintext_search, sample_queries, words_of

DATA = ROOT / "build/corpus/package/data"
BLOCKS = set("address article aside blockquote br button caption center dd div dl dt figcaption "
             "footer h1 h2 h3 h4 h5 h6 header hr li main nav ol option p pre section summary table "
             "td textarea th title tr ul".split())
TRANSPORT = re.compile(
    "received|signature|authentication|spam|autocrypt|message-id|^(content-(?!description)|mime-|"
    "arc-|x-gm-|x-google-|x-ms-|x-microsoft-|x-mozilla-status)|"
    "^(date|references|in-reply-to|return-path|thread-index)$")
SUPERSETS = {"iso-8859-1": "cp1252", "gb2312": "gb18030", "big5": "big5hkscs", "euc-kr": "cp949",
             "windows-949": "cp949"}
# Each has a raw 8-bit header, for which the two readers take different charsets.
KNOWN = ("spam-2/00737", "spam-2/01120")


class VisibleText(html.parser.HTMLParser):
    text = labels = ""

    def handle_starttag(self, tag, attributes=()):
        self.text += " " if tag in BLOCKS else "\0"
        if ("type", "hidden") not in [(name, (value or "").lower()) for name, value in attributes]:
            self.labels += "".join(f" {value or ''}" for name, value in attributes
                                   if name in ("alt", "value", "placeholder", "label"))

    handle_endtag = handle_comment = handle_starttag

    def handle_data(self, data):
        self.text += "" if self.cdata_elem in ("script", "style") else data

    def parse_comment(self, start, report=1):
        """Keeps the text after an unclosed comment, as we do. Python's patch releases differ."""
        end = super().parse_comment(start, report)
        return end if end >= 0 else start + len("<!--")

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
    message = email.message_from_bytes(Path(path).read_bytes())
    body_charset = next((c for c in message.get_charsets() if c and c != "us-ascii"), None)
    for part in message.walk():
        for name, value in part.raw_items():
            if not TRANSPORT.search(name.lower()):
                raw = decode(value.encode("ascii", "surrogateescape"), body_charset, fallback)
                pieces.append(email.policy.default.header_fetch_parse("Subject", raw))
        pieces.append(email.policy.default.header_fetch_parse("Subject", part.get_filename("")))
        pieces.append(part.epilogue or "")
        if part.get_content_type() == "message/delivery-status":
            pieces += [str(block) for block in part.get_payload()]
        if not part.is_multipart() and part.get_content_maintype() in ("text", "multipart"):
            if part.get("content-transfer-encoding", "").strip().lower() == "base64":
                encoded, *footer = re.split(r"(?m)^(?=[-_])", part.get_payload(), maxsplit=1)
                part.set_payload(encoded)
                pieces += footer
            content = part.get_payload(decode=True)
            meta = re.search(rb"<meta.*?charset=\W?([\w-]+)", content[:1024].lower(), re.DOTALL)
            charset = part.get_content_charset()
            if meta and charset in (None, "us-ascii", "chinesebig5"):
                charset = meta[1].decode()
            text = decode(content, charset, fallback)
            if charset == "us-ascii" and text != content.decode("utf-8", "replace"):
                text += " " + content.decode("cp1252", "replace")
            if part.get_content_subtype() != "html" and text.lstrip().startswith("<"):
                text += " " + html.unescape(html.unescape(text))
            if part.get_content_subtype() == "html":
                parser = VisibleText()
                parser.feed(text)
                parser.close()
                text = parser.text.replace("\0", "") + " " + parser.text + parser.labels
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
        for name in differing("Python falls back on windows-1252") - set(guesses):
            self.assertTrue(any(known in name for known in KNOWN), name)
        for name, guess in guesses.items():
            model[name] = words_of(text_of(name, guess.lower()))
        remaining = differing("Python falls back on our guess")
        self.assertEqual({name for name in remaining if not any(n in name for n in KNOWN)}, set())
