"""The Debian package, and a build from a clone, each used from another folder."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FLOWLOG_BUILD", CHECKOUT / "build"))


def run(*command, **options):
    process = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    if process.returncode != 0:
        raise AssertionError(f"{command}:\n{process.stdout}{process.stderr}")
    return process.stdout


def code_block(language):
    return re.search(rf"(?s)```{language}\n(.*?)```", (CHECKOUT / "docs/flowlog.md").read_text())[1]


class InstallTest(unittest.TestCase):
    def setUp(self):
        self.work = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def check_main_job(self, prefix):
        shutil.copytree(CHECKOUT / "corpora/demo", self.work / "demo")
        run("cmake", "-S", "demo", "-B", "demo/build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
            cwd=self.work)
        report = run(prefix / "bin/flowlog-analyze", "demo/build/compile_commands.json",
                     "--export-facts", "facts", cwd=self.work)
        self.assertIn("[write-to-literal]", report)
        (self.work / "calls.dl").write_text('#include "flowlog/andersen.dl"\n.output call_edge\n')
        run(prefix / "bin/flowlog", "calls.dl", "-I", prefix / "share", "-F", "facts",
            cwd=self.work)
        self.assertIn("\tmain\t", (self.work / "call_edge.csv").read_text())


class PackageTest(InstallTest):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder,
            "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=none", cwd=folder)
        cls.package, = folder.glob("flowlog_*.deb")
        run("dpkg-deb", "--extract", cls.package, folder / "root")
        cls.prefix = folder / "root/usr"
        cls.library, = cls.prefix.rglob("libflowlog.so")

    def test_the_commands_do_their_job(self):
        self.check_main_job(self.prefix)

    def test_no_file_refers_to_the_checkout(self):
        files = [path for path in self.prefix.rglob("*") if path.is_file()]
        self.assertIn(self.prefix / "share/flowlog/schema.dl", files)
        for path in files:
            for folder in CHECKOUT, BUILD:
                self.assertFalse(bytes(folder) + b"/" in path.read_bytes(), path)

    def test_dependencies_are_declared(self):
        depends = run("dpkg-deb", "--field", self.package, "Depends")
        for name in "libclang1-19", "libclang-common-19-dev", "libjansson4", "libzstd1":
            self.assertIn(name, depends)

    def test_the_library_exports_its_api_and_nothing_else(self):
        declared = re.findall(r"(?m)^\w.*\b(flowlog_\w+)\(",
                              (self.prefix / "include/flowlog.h").read_text())
        exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", self.library).split()
        self.assertCountEqual(exported, declared)
        self.assertNotIn("clang", run("ldd", self.library))

    def check_embedding(self, program):
        output = run(program, env={"LD_LIBRARY_PATH": str(self.library.parent)})
        self.assertCountEqual(output.splitlines(), ["1 reaches 2", "1 reaches 3", "2 reaches 3"])

    def test_embedding_through_pkg_config(self):
        self.assertLessEqual(code_block("c").count("\n"), 30)
        (self.work / "reach.c").write_text(code_block("c"))
        flags = run("pkg-config", "--cflags", "--libs", "flowlog",
                    env=os.environ | {"PKG_CONFIG_PATH": str(self.library.parent / "pkgconfig")})
        run("cc", "-Wall", "-Werror", "reach.c", *flags.split(), "-o", "reach", cwd=self.work)
        self.check_embedding(self.work / "reach")

    def test_embedding_through_cmake(self):
        (self.work / "reach.c").write_text(code_block("c"))
        (self.work / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.25)\nproject(reach C)\n" + code_block("cmake"))
        run("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={self.prefix}", cwd=self.work)
        run("cmake", "--build", "build", cwd=self.work)
        self.check_embedding(self.work / "build/reach")

    def test_man_pages_have_exactly_the_options(self):
        for command in "flowlog", "flowlog-analyze":
            page = self.prefix / f"share/man/man1/{command}.1"
            layout = subprocess.run(["groff", "-man", "-ww", "-z", page], capture_output=True)
            self.assertEqual(layout.stderr, b"")
            options = [set(re.findall(r"--[a-z][a-z-]+", text))
                       for text in (page.read_text().replace("\\-", "-"),
                                    run(self.prefix / "bin" / command, "--help"))]
            self.assertEqual(*options)

    def complete(self, *words):
        script = (f"source {self.prefix}/share/bash-completion/completions/{words[0]}\n"
                  'COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))\n'
                  '_flowlog "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
        return run("bash", "-c", script, "bash", *words,
                   env=os.environ | {"PATH": f"{self.prefix}/bin:{os.environ['PATH']}"}).split()

    def test_completion(self):
        self.assertEqual(self.complete("flowlog-analyze", "--fa"), ["--fail-on"])
        self.assertEqual(self.complete("flowlog", "--fa"), ["--fact-dir"])
        self.assertEqual(self.complete("flowlog-analyze", "--analysis", "dyck,cs"),
                         ["dyck,cspa", "dyck,csda"])
        self.assertEqual(self.complete("flowlog-analyze", "--format", "=", "s"), ["sarif"])
        self.assertEqual(self.complete("flowlog-analyze", "sr"), [])


class CloneTest(InstallTest):
    # The working tree is committed to a scratch repository, so that it is what gets tested.
    def test_a_clone_installs_and_outlives_its_checkout(self):
        origin, clone, prefix = (self.work / name for name in ("origin", "clone", "prefix"))
        run("git", "init", "--bare", origin)
        git = ["git", f"--git-dir={origin}", f"--work-tree={CHECKOUT}", "-c", "user.name=Test",
               "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        run(*git, "add", "--all", cwd=CHECKOUT)
        run(*git, "commit", "--message", "Snapshot", cwd=CHECKOUT)
        run("git", "clone", origin.as_uri(), clone)

        # Without libclang or optimization, at first; then the rest.
        run("cmake", "-B", "build", "-DFLOWLOG_ANALYZER=OFF", "-DCMAKE_C_FLAGS_RELEASE=", cwd=clone)
        self.assertNotIn("clang_LIBRARY", (clone / "build/CMakeCache.txt").read_text())
        run("cmake", "--build", "build", "--parallel", 2, cwd=clone)
        run("cmake", "-B", "build", "-DFLOWLOG_ANALYZER=ON", cwd=clone)
        run("cmake", "--build", "build", "--parallel", 2, cwd=clone)
        run("cmake", "--install", "build", "--prefix", prefix, cwd=clone)
        shutil.rmtree(clone)
        self.check_main_job(prefix)


if __name__ == "__main__":
    unittest.main()
