"""The scripts work however the project was fetched, and whatever the environment holds."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness import ENVIRONMENT, ROOT, Case

TOP_LEVEL = [".ci", ".clusterfuzzlite", ".gitattributes", "CMakeLists.txt", "CMakePresets.json",
             "README.md", "ci", "fuzz", "proofs-notes", "spec", "src", "tests"]


def files_in(folder):
    paths = (path for top in TOP_LEVEL for path in [folder / top, *(folder / top).rglob("*")])
    return {path.relative_to(folder): path.read_bytes() for path in paths
            if path.is_file() and "__pycache__" not in path.parts}


SCRIPTS = [str(name) for name, content in files_in(ROOT).items()
           if content.startswith(b"#!/usr/bin/env bash")]


class WithStandIns(Case):
    """The scripts run in a copy without modes, where the programs that build only log each call."""

    def setUp(self):
        super().setUp()
        for name in [*SCRIPTS, *(f"ci/{path.name}" for path in (ROOT / "ci").glob("*.sh"))]:
            if (ROOT / name).is_symlink():
                continue
            self.write(f"project/{name}", (ROOT / name).read_bytes())
        self.write("project/fuzz/espcks.dict", "")
        self.project = self.folder / "project"
        self.stand_in("cmake", '[ "$1" != --version ] || echo "cmake version ${VERSION:-3.25.1}"')
        self.stand_in("ctest", f'[ "$1" != --help ] || {shutil.which("ctest")} --help')
        self.stand_in("dpkg-query", '[ "$4" = "$ABSENT" ] || printf installed')
        self.stand_in("apt-get", "")
        self.stand_in("sudo", '"$@"')

    def stand_in(self, name, body):
        log = f'echo "{name} $*" >>{self.folder}/calls; env >{self.folder}/{name}.env'
        self.write(f"bin/{name}", f"#!/bin/sh\n{log}\n{body}\n").chmod(0o755)

    def script(self, *arguments, code=0, path_start="", **variables):
        self.write("calls", "")
        path = f"{path_start}{self.folder}/bin:{os.environ['PATH']}"
        inherited = {name: value for name, value in ENVIRONMENT.items() if "CMAKE" not in name}
        run = subprocess.run(["bash", *arguments], cwd=self.project, capture_output=True, text=True,
                             env={**inherited, "PATH": path, **variables})
        self.assertEqual(run.returncode, code, f"{arguments}: {run.stderr}")
        return run

    def calls(self, start=""):
        return [line for line in (self.folder / "calls").read_text().splitlines()
                if line.startswith(start) and not line.startswith("dpkg-query")]

    def environment_of(self, program):
        return dict(re.findall(r"(?m)^(\w+)=(.*)", (self.folder / f"{program}.env").read_text()))


class Arguments(WithStandIns):
    def test_each_script_has_a_help_and_refuses_an_unknown_option_before_any_work(self):
        scripts = [name for name in SCRIPTS if (self.project / name).exists()]
        self.assertGreater(len(scripts), 25)
        for name in scripts:
            with self.subTest(name):
                self.assertRegex(self.script(name, "--help").stdout, r"^[A-Z]\w+s,? ")
                self.assertEqual(self.calls(), [])
                self.assertIn("--bogus", self.script(name, "--bogus", code=2).stderr)
                self.assertLessEqual(set(self.calls()), {"ctest --help"})

    def test_a_word_that_the_usage_lacks_is_refused(self):
        for line in ("ci/lint src", "ci/package test", "ci/long/corpus mails", ".ci/run long",
                     "ci/long/sanitize thread", "ci/bench all", "ci/fuzz 0", "ci/fuzz 5 nothing",
                     "ci/prove many", "ci/spec --write also", "ci/examples"):
            with self.subTest(line):
                self.script(*line.split(), code=2)
                self.assertEqual(self.calls(), [])

    def test_what_ctest_would_ignore_is_refused(self):
        for line in ("--sanitizer", "-all", "all", "-R", "-RLfka", "-V Lfka", "--verb", "-R a b"):
            with self.subTest(line):
                self.script("ci/test", *line.split(), code=2)
                self.assertEqual(self.calls("cmake"), [])

    def test_what_ctest_knows_is_passed_on(self):
        for line in ("-R Lfka", "-L properties -V", "-j4", "-j 4", "--rerun-failed", "-N", "-E -x",
                     "--show-only=json-v1", "--output-junit a.xml", "--repeat until-fail:2"):
            with self.subTest(line):
                self.script("ci/test", *line.split())
                self.assertTrue(self.calls("ctest --preset")[0].endswith(line))


class Environments(WithStandIns):
    def test_the_users_number_of_jobs_holds(self):
        self.script("ci/auditor", CMAKE_BUILD_PARALLEL_LEVEL="77")
        self.assertEqual(self.environment_of("cmake")["CMAKE_BUILD_PARALLEL_LEVEL"], "77")
        for name in SCRIPTS:
            self.assertNotRegex((ROOT / name).read_text(), r"cmake --build.*(--parallel|-j)")

    def test_cdpath_is_ignored(self):
        (self.folder / "other/ci").mkdir(parents=True)
        self.script("ci/auditor", CDPATH=str(self.folder / "other"))
        self.assertTrue(self.project.samefile(self.environment_of("cmake")["PWD"]))

    def test_an_old_cmake_is_named(self):
        errors = self.script("ci/test", code=2, VERSION="3.22.1").stderr
        self.assertRegex(errors, "needs CMake 3.25 or later, and .* is 3.22.1")
        self.script("ci/test", VERSION="4.0.0")

    def test_no_package_is_removed(self):
        self.script("ci/auditor", ABSENT="libsodium-dev")
        self.assertRegex(self.calls("apt-get install")[0], " --no-remove libsodium-dev$")
        self.script("ci/auditor", ABSENT="pkgconf")
        self.assertEqual(self.calls("apt-get"), [])

    def test_conda_is_left_out_and_so_is_what_a_cache_kept_of_it(self):
        conda = self.write("env/conda-meta/history", "").parents[1]
        self.script("ci/auditor", path_start=f"{conda}/bin:", CONDA_PREFIX=str(conda),
                    CXX="x86_64-conda-linux-gnu-c++", LDFLAGS=f"-L{conda}/lib", CXXFLAGS="-g")
        seen = self.environment_of("cmake")
        self.assertNotIn(str(conda), seen["PATH"])
        self.assertEqual(seen.keys() & {"CONDA_PREFIX", "CXX", "LDFLAGS", "CXXFLAGS"}, {"CXXFLAGS"})
        for found, is_fresh in ((f"{conda}/bin/pkg-config", True), ("/usr/bin/pkg-config", False)):
            self.write("project/build/reference/CMakeCache.txt", f"FINDER:FILEPATH={found}\n")
            self.script("ci/auditor")
            self.assertEqual("--fresh" in self.calls("cmake --preset")[0], is_fresh)

    def test_no_script_needs_the_mode_of_another(self):
        names = "|".join(re.escape(name) for name in SCRIPTS)
        for name in SCRIPTS:
            self.assertNotRegex((ROOT / name).read_text(), rf"(?m)^ *(exec )?({names})( |$)")


class Copies(Case):
    def git(self, *arguments):
        return subprocess.run(
            ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *arguments],
            cwd=self.folder / "origin", check=True, capture_output=True, text=True,
            env={"PATH": os.environ["PATH"]}).stdout

    def test_a_clone_with_autocrlf_is_unchanged_and_an_archive_knows_its_commit(self):
        files = files_in(ROOT)
        # This tree may itself come from an archive, which has filled in the placeholder.
        stamped = Path("src/tools/CMakeLists.txt")
        files[stamped] = re.sub(b'"[0-9a-f]{40}"', b'"$Format:%H$"', files[stamped])
        for name, content in files.items():
            self.write(f"origin/{name}", content)
        self.git("init")
        self.git("add", ".")
        self.git("commit", "--message", "snapshot")
        self.git("-c", "core.autocrlf=true", "clone", ".", "../clone")
        clone = files_in(self.folder / "clone")
        self.assertEqual([name for name in files if clone[name] != files[name]], [])

        self.git("archive", "--output", "../archive.zip", "HEAD")
        shutil.unpack_archive(self.folder / "archive.zip", self.folder / "archive")
        subprocess.run(["cmake", "--preset", "reference", "-DESPCKS_TESTS=OFF"], check=True,
                       cwd=self.folder / "archive", capture_output=True)
        commands = (self.folder / "archive/build/reference/compile_commands.json").read_text()
        self.assertEqual(re.findall(r"ESPCKS_COMMIT=\W+(\w+)", commands),
                         [self.git("rev-parse", "HEAD")[:12]])


class Checks(Case):
    def test_the_hosted_workflow_has_a_job_for_each_long_check(self):
        jobs = re.findall(r"- (ci/long/.*)", (ROOT / ".github/workflows/ci.yml").read_text())
        self.assertCountEqual(jobs, [name for name in SCRIPTS if name.startswith("ci/long/")])

    def test_the_check_of_layers_finds_what_only_linux_has(self):
        shutil.copytree(ROOT / "src", self.folder / "src")
        planted = {"malloc.h": "#include <malloc.h>", "prctl": "int a = ::prctl(1);",
                   "pipe2": "#include <unistd.h>\nint a = pipe2(b, 0);",
                   "O_TMPFILE": "#include <fcntl.h>\nint a = O_TMPFILE;"}
        for name, code in planted.items():
            self.write(f"src/leakage/view/{name}.cpp", code)
        run = subprocess.run([sys.executable, ROOT / "ci/layers.py", self.folder],
                             capture_output=True, text=True)
        self.assertEqual(run.returncode, 1)
        self.assertCountEqual(re.findall(r"uses (\S+), which", run.stdout), planted)
