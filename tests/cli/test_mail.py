"""Mail as programs really write it."""
import base64
import random
from email.header import Header

from harness import WithVault

BASE64 = "Content-Transfer-Encoding: base64\n"


def b64(text, charset="utf-8"):
    return base64.b64encode(text.encode(charset)).decode()


def word(text, charset="utf-8"):
    return f"=?{charset}?b?{b64(text, charset)}?="


def mail(body="text", subject="s", kind="text/plain", more=""):
    return (f"From: me@example.org\nMessage-ID: <1@example.org>\nSubject: {subject}\n{more}"
            f"Content-Type: {kind}\n\n{body}\n")


def multipart(*parts, after=""):
    return mail("".join(f"--b\n{part}\n" for part in parts) + f"--b--\n{after}",
                kind="multipart/mixed; boundary=b")


class Mail(WithVault):
    def test_headers(self):
        halves = [base64.b64encode(part).decode() for part in (b"\xd0", b"\xbc\xd0\xb8\xd1\x80")]
        self.assert_found("a.eml", [
            (mail(subject=word("Годовой отчет ") + "\n " + word("по продажам")), "отчет продажам"),
            (mail(subject=f"=?UTF-8?B?{halves[0]}?= =?utf-8?b?{halves[1]}?="), "мир"),
            (mail(subject=word("ot").replace("=?=", "?=") + word("ter", "latin1")), "otter"),
            (mail(subject="a =? b=?iso-8859-1*en?Q?caf=E9_noir_?= =?x?q?cut"), "bcafe noir cut"),
            (mail(subject=word("会", "iso-2022-jp") + "\n " + word("議", "iso-2022-jp")), "会議"),
            (mail(subject="会議").encode("iso-2022-jp"), "会議"),
            (mail(subject="Мир", kind="text/plain; charset=koi8-r").encode("koi8-r"), "мир"),
            (mail(more=f'Reply-To: "{word("Іван ")} {word("Мазепа")}" <a@b>\nKeywords: otter\n'
                       "Received: by relay\nTo : heron\n"), "мазепа otter heron | relay"),
            (mail(more="otter without a colon\nCc: heron\n"), "otter colon heron"),
            (mail(subject="a\0otter"), "otter"),
            ("no headers at all, otter", "otter")])

    def test_any_subject_is_found_by_its_words(self):
        rng = random.Random(1)
        subjects = [" ".join("".join(rng.choices("абвгдежзиклмн", k=rng.randint(2, 12)))
                             for _ in range(9)) for _ in range(30)]
        self.assert_found("a.eml",
                          [(mail(subject=Header(s, "utf-8").encode()), s) for s in subjects])

    def test_bodies_and_attachments(self):
        inner = mail(b64("otter"), more=BASE64)
        flowed = "text/plain; format=flowed; delsp=yes"
        self.assert_found("a.eml", [
            (mail(f"{b64('otter b')}\n{b64('ank vole')}\n{b64(' mole')[:-1]}", more=BASE64),
             "otter bank vole mole"),
            (mail(f"{b64('otter')}\n\n-- \nheron list", more=BASE64), "otter heron"),
            (mail("ot= \nter", more='Content-Transfer-Encoding: "Quoted-Printable";\n'), "otter"),
            (mail(more='Content-Disposition: inline filename="a "b" c:\\otter%20vole"; '
                       "filename*=iso-8859-1''c%9Cur\n"), "otter vole coeur"),
            (mail("otter, though it says base64", more=BASE64), "otter"),
            (mail("king \r\nfisher and  \r\nthen\r\n> wood \r\n> pecker \r\nend", kind=flowed),
             "kingfisher and then woodpecker end"),
            (mail("king \nfisher", kind="text/plain; format=flowed"), "king fisher | kingfisher"),
            (mail("会議の予定", kind="text/plain; charset=ISO-2022-JP").encode("iso-2022-jp"), "予定"),
            (mail("会議の予定").encode("iso-2022-jp"), "予定"),
            (multipart(f'Content-Type: a/b; name="{word("Годовой отчет ")}\n {word("мира")}"\n',
                       "Content-Disposition: a; filename*0*=utf-8''ca;\n filename*1*=f%C3%A9\n"),
             "годовой мира cafe"),
            (multipart("Content-Type: text/plain; charset=koi8-r\n\nx",
                       'Content-Type: image/png; name="мир.png"\n').encode("koi8-r"), "мир"),
            (multipart("otter with no blank line\nand heron", "\nvole", after="mole"),
             "otter heron vole mole"),
            (multipart(f"Content-Type: message/rfc822\n{BASE64}\n{b64(inner)}"), "otter"),
            (multipart(f"Content-Type: message/rfc822\n\n{inner}"), "otter")])
        for name in ("1.emlx", "1"):
            self.assert_found(name, [(f"{len(inner)}   \n{inner}<?xml?><plist/>", "otter | plist")])

    def test_a_mailbox_has_one_document_for_each_message(self):
        body = "From 9:00 on\nAgenda: shared\n\nFrom \nhere\n\nFrom 10:30:00 3 May 2024\n"
        for separator in ("From \n", "From - Thu Jan 01 00:00:00 2026\n", "From -\n", "From me\n",
                          "From 1@xxx Thu Jan 01 00:00:00 +0000 2026\n"):
            for end in ("\n", "\r\n"):
                text = "".join(separator + mail(body, word) + "\n" for word in "abc")
                self.add("Inbox", text.replace("\n", end))
                self.assertEqual(self.search("shared", "here"), ["Inbox#1", "Inbox#2", "Inbox#3"])
                self.assertEqual(self.search("b"), ["Inbox#2"])
