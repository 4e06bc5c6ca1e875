"""Output that the README or the manual shows is the program's own."""
import re
import shlex
import sys

from harness import ROOT, Case

SESSION = re.compile(r"^```console\n(.*?)^```", re.MULTILINE | re.DOTALL)
CUT = "[...]"


class Manual(Case):
    def assert_excerpt(self, shown, output):
        """The shown lines are in the output in a row, except where they say that some are cut."""
        parts = [re.escape(part) for part in shown.split(CUT + "\n")]
        self.assertRegex(output, "(?m)^" + r"(?:.*\n)*?".join(parts))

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
