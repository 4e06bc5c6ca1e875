"""Audits of the Python implementation and its variants."""
import shlex
import sys

from harness import ESPCKS, ROOT, Case


def python(script, *arguments):
    return shlex.join([sys.executable, "-B", str(ROOT / "tests" / script), *map(str, arguments)])


CLIENT = python("second_implementation/client_driver.py")
SERVER = python("second_implementation/server_driver.py")
REFERENCE_SERVER = shlex.join([ESPCKS, "reference-server"])
SMALL = "add 1 a b c\nadd 2 a b c\nadd 3 a b\nsearch a b c\ncommit\ndel 1 a b c\nsearch a b\n"


def variant(*arguments):
    return python("cli/variants.py", *arguments)


def kinds(report):
    return {finding["kind"] for finding in report["findings"]}


def verdicts(report):
    return {claim["claim"]: claim["verdict"] for claim in report["claims"]}


def departures(report):
    return {(finding["message"], finding["field"], finding["spec"])
            for finding in report["findings"] if finding["kind"] == "nonconforming"}


class Commands(Case):
    def client(self, command, *arguments, **options):
        return self.json("audit", "--client-command", command, *arguments, **options)

    def server(self, command, *arguments, **options):
        return self.json("audit", "--server-command", command, *arguments, **options)
