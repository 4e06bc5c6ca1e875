"""Output that the README or the manual shows is the program's own, and their links work."""
import re
import shlex
import sys

from harness import ROOT, Case

SESSION = re.compile(r"^```console\n(.*?)^```", re.MULTILINE | re.DOTALL)
CUT = "[...]"


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Manual(Case):
    def assert_excerpt(self, shown, output):
        """The shown lines are in the output in a row, except where they say that some are cut."""
        parts = [re.escape(part) for part in shown.split(CUT + "\n")]
        self.assertRegex(output, "(?m)^" + r"(?:.*\n)*?".join(parts))

    def test_each_link_leads_to_a_file_and_a_heading(self):
        pages = [ROOT / "README.md", *(page for top in ("spec", "proofs-notes", ".github", "tests")
                                       for page in (ROOT / top).rglob("*.md"))]
        links = [(page, link) for page in pages if "fixtures" not in page.parts
                 for link in re.findall(r"(?m)(?:\]\(|^\[\w+\]: )([^)\s]+)", prose_of(page))
                 if "://" not in link]
        self.assertGreater(len(links), 300)
        for page, link in links:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            with self.subTest(page=page.name, link=link):
                self.assertTrue(target.exists())
                if anchor and target.suffix == ".md":
                    self.assertIn(anchor, anchors_of(target))

    def test_each_shown_run(self):
        runs = 0
        for page in (ROOT / "README.md", *(ROOT / "spec").glob("*.md")):
            for session in SESSION.findall(page.read_text()):
                for run in re.split(r"(?m)^\$ espcks ", session.replace("\\\n", ""))[1:]:
                    command, _, shown = run.partition("\n")
                    arguments = [re.sub("^python3 ", sys.executable + " -B ", word)
                                 for word in shlex.split(command)]
                    with self.subTest(page=page.name, command=command):
                        self.assert_excerpt(shown, self.out(*arguments, cwd=ROOT, code=(0, 1)))
                    runs += 1
        self.assertGreaterEqual(runs, 6)
