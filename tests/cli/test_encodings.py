"""Files, pages and mail are decoded by one set of rules, and no escape hides a word in silence."""
import base64
import collections

import webencodings

from harness import WithVault
from test_mail import BASE64, mail

# Each has letters that the nearest subset or neighbour of its encoding lacks.
SAMPLES = ("深水埗 碁", "朱镕基 北京", "똠방각하", "会議 髙橋", "会議", "œuvre škoda þór", "œuvre ğüş",
           "știință łódź", "ґанок їжак", "привет ёж", "άλφα", "שלום", "پاکستان", "سلام", "ไทย",
           "ŵyr ḃád", "ĉiuj ħobż", "ŋaŧ ðór", "ŋaŧ ķīlis", "ķīlis łąka", "łódź ůl", "đơn", "œuvre")
# These are newer than the package's copy of the standard's table.
LABELS = {**webencodings.LABELS, "ms932": "shift_jis", "koi8-ru": "koi8-u",
          "unicode11utf8": "utf-8", "unicodefffe": "utf-16be",
          **dict.fromkeys("csunicode iso-10646-ucs-2 ucs-2 unicode unicodefeff".split(),
                          "utf-16le")}
CODECS = {"big5": "big5hkscs", "euc-kr": "cp949", "shift_jis": "cp932", "hz-gb-2312": "hz",
          "x-user-defined": "cp1252"}


def part(content, charset=None, kind="text/plain"):
    return mail(base64.b64encode(content).decode(), more=BASE64,
                kind=f'{kind}; charset="{charset}"' if charset else kind)


def sample_in(encoding):
    codec = CODECS.get(encoding) or webencodings.lookup(encoding).codec_info.name
    return next((text, text.encode(codec)) for text in SAMPLES
                if text.encode(codec, "ignore").decode(codec) == text)


class Encodings(WithVault):
    def test_each_label_of_the_standard_in_a_part_and_in_a_page(self):
        names = collections.defaultdict(set)
        for label, encoding in LABELS.items():
            text, content = sample_in(encoding)
            in_page = text.encode() if encoding.startswith("utf-16") else content
            page = f"<meta charset={label}>".encode() + in_page
            for name, data in ((f"d/{label}.eml", part(content, label.upper())),
                               (f"d/{label}.html", page),
                               (f"d/{label}.html.eml", part(page, "us-ascii", "text/html"))):
                self.write(name, data)
                names[text].add(name)
        self.run_espcks("add", "d")
        for text, expected in names.items():
            self.assertEqual(expected - set(self.search(text)), set(), text)

    def test_a_mark_and_then_valid_utf8_beat_a_label(self):
        text = "otter привет"
        self.assert_found("a.eml", [
            (part(text.encode(codec), label), text)
            for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be")
            for label in (None, "koi8-r", "utf-8", "utf-16", "us-ascii")])
        self.assert_found("a.html", [(f"<meta charset=koi8-r>{text}".encode(codec), text)
                                     for codec in ("utf-8", "utf-16", "utf-16-be")])

    def test_a_wrong_or_vague_label_loses_nothing(self):
        russian = "Мы не знаем, что он сказал, но это было очень давно и не так просто. " * 3
        self.assert_found("a.eml", [
            (part(b"otters", "utf-16"), "otters"), (part(b"caf\xe9 noir ", "unicode"), "cafe"),
            (part("北京".encode("utf-16-be"), "utf-16"), "北京"),
            (part("otter".encode("utf-32-le"), "utf-32"), "otter"),
            (part("café".encode("utf-7"), "utf-7"), "cafe"),
            (part("ґанок ".encode("koi8-u") + b"\xae", "koi8-u"), "ґанок ў"),
            (part(russian.encode("koi8-r"), "us-ascii"), "давно"),
            (part("会議".encode("iso-2022-jp") + b" \xa9", "latin1"), "会議"),
            (part(b"otter \x01\x02\x03 heron"), "otter heron"),
            (mail(subject="café", kind="text/plain; charset=utf-16").encode("cp1252"), "cafe")])
        self.assert_found("a.txt", [("한국어".encode("iso-2022-kr"), "한국어")])

    def test_a_page_takes_the_first_usable_label(self):
        self.assert_found("a.html", [
            (f"{first}<meta content='text/html; charset =\n koi8-r'>мир".encode("koi8-r"), "мир")
            for first in ("<meta charset=klingon>", "<meta charset=utf-7>", "<meta charset=cp037>",
                          "<meta charset=utf-32>", "<meta content='charset woes'>", "<!-->",
                          "<meta name=description content='use charset=latin1'>")])

    def test_the_flag_takes_the_same_labels(self):
        for name, codec, text in (("big5", "big5hkscs", "深水埗"), ("l1", "cp1252", "œuvre"),
                                  ("iso-8859-16", "iso-8859-16", "știință"),
                                  ("utf-16", "utf-16-le", "otter"),
                                  ("utf-16", "utf-16-be", "vole")):
            self.assertEqual(self.add(codec, text.encode(codec), "--encoding", name).stderr, "")
            self.assertEqual(self.search(text), [codec])

    def test_a_reference_past_the_last_character(self):
        self.assert_found("a.html", [
            (f"vole{reference}tter heron &#x10FFFF; &#0000000000109;ole &#;&#x",
             "vole tter heron mole")
            for reference in ("&#2147483648;", "&#x110000;", f"&#{2**32 + ord('o')};",
                              "&#X100000000", "&#" + "9" * 50 + ";", "&#0;", "&#xD800;")])


class HiddenWords(WithVault):
    def test_calendars_contacts_and_xml_in_a_file_and_in_mail(self):
        cases = [
            (b"BEGIN:VCALENDAR\r\nX:kingf\r\n ish\r\n\ters\\nLunch\\Ntea\\,c:\\\\new\r\n",
             "kingfishers lunch tea new"),
            (b"begin:vcard\nFN:Z\xc3\n \xbcrich\nADR;LABEL=a^nBern:", "zurich bern"),
            (b"BEGIN:VCARD  \r\nNOTE:kingf  \r\n isher\\nold  \r\n mill", "kingfisher old mill"),
            (b"BEGIN:VCARD\r\nNOTE:old \r\n mill", "old mill | oldmill"),
            (b"BEGIN:VCALENDAR\nX-ALT-DESC:<p>Z&uuml\\;rich", "zurich"),
            (b"BEGIN:VCARD\r\nNOTE:old\r\n mill\r\nN;QUOTED-PRINTABLE:=42=C3=\r\n=A4cker\r\n",
             "old mill backer"),
            ("BEGIN:VCARD\r\nFN:kingf\r\n isher".encode("utf-16"), "kingfisher"),
            (b"<a b='&#x6f;tter'>Z&#252;rich &lt;b&gt;caf&amp;eacute; r&#38;#233;el</a>",
             "otter zurich cafe reel")]
        self.assert_found("a.txt", cases)
        self.assert_found("a.eml", [(part(content), words) for content, words in cases])

    def test_what_only_a_converter_can_read_is_named(self):
        for content in (b'<!DOCTYPE a [<!ENTITY o "ot">]><a>&o;ter</a>', b"{\\rtf1 caf\\'e9}",
                        b"BEGIN:VCARD\nN;CHARSET=KOI8-R;QUOTED-PRINTABLE:=CD=C9=D2\n",
                        b"BEGIN:VCARD\nNOTE;ENCODING=BASE64:b3R0ZXI=\n",
                        b"dn: cn=a\nsn:: TcO8bGxlcg==\n"):
            self.assertRegex(self.add("a.txt", content).stderr, "a.txt: .*may hide words.*--pre")
            self.assertRegex(self.add("a.eml", part(content)).stderr, "a.eml: .*may hide.*--pre")
        self.assertIn("--pre", self.add("a.xhtml", '<!DOCTYPE a [<!ENTITY o "o">]>').stderr)
        for content in ("BEGIN:VCARD\nPHOTO;ENCODING=b:AAAA\n", "<a>&#252;</a>", "a & b\n c"):
            self.assertEqual(self.add("b.txt", content).stderr, "")

    def test_a_fold_inside_an_encoded_word(self):
        self.assert_found("a.eml", [
            (mail(subject="=?utf-8?q?trimes \r\n\t trielle?="), "trimestrielle trielle"),
            (mail(subject="=?utf-\n 8?q?R=C\n 3=A9union?= old\n mill"), "reunion mill | oldmill"),
            (mail(subject="=?utf-8?b?b3R0\n ZXI=?="), "otter"),
            (mail(kind='a/b; name="=?utf-8?q?king\n fisher?="'), "kingfisher")])
        self.assertEqual(self.add("b.eml", mail(subject="=?utf-8?q?=C3\n =A9?=")).stderr, "")
