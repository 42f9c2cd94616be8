"""Databases as real builds write them give the result of the clean one, and write nothing."""

import json
import unittest

from project import ONLY_ANDERSEN, ProjectTest

SOURCE = """\
#include "pick.h"
int x, y;
int main(void) { int *p = &PICK; return sizeof NAME; } /* caf\xe9 */
""".replace("\n", "\r\n").encode("latin-1")
FLAGS = ["-Iinc lude", "-DWANT_X", '-DNAME="a b"']
COMMAND = "-I'inc lude' -DWANT_X -DNAME=\\\"a\\ b\\\" -c a.c"
EXPECTED = [("main", "p", "x")]


class Databases(ProjectTest):
    options = ONLY_ANDERSEN

    def setUp(self):
        super().setUp()
        self.write("a.c", SOURCE)
        self.write("inc lude/pick.h", "#ifdef WANT_X\n#define PICK x\n#endif\n")

    def entry(self, **fields):
        return {"directory": str(self.root), "file": "a.c", **fields}

    def check(self, *entries, expected=EXPECTED, encode=str.encode):
        self.write("compile_commands.json", encode(json.dumps(entries)))
        before = set(self.root.rglob("*"))
        self.assertEqual(self.relation("points_to", "--no-cache"), expected)
        self.assertEqual(set(self.root.rglob("*")), before)

    def test_command_lines(self):
        self.write("flags.rsp", COMMAND)
        self.write("pch.h", "")
        self.write("pch.h.gch", "not a precompiled header")
        for command in [
            f"cc {COMMAND}",
            f"env X=1 ccache gcc {COMMAND}",
            f"gcc -Werror -fconserve-stack -mindirect-branch=thunk -fno-such-flag {COMMAND}",
            "cc @flags.rsp",
            f"cc -MD -MF a.d -o a.o -save-temps {COMMAND}",
            f"gcc -include pch.h {COMMAND}",
            f"clang -Xclang -include-pch -Xclang x.pch -Xclang -include -Xclang pch.h {COMMAND}",
            f"arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb {COMMAND}",
        ]:
            with self.subTest(command):
                self.check(self.entry(command=command))

    def test_clang_cl(self):
        flags = ["/" + flag[1:] for flag in FLAGS]
        self.check(self.entry(arguments=["clang-cl", "/nologo", *flags, "/c", "a.c"]))

    def test_folders_and_other_entries(self):
        (self.root / "link é").symlink_to(self.root)
        clean = self.entry(arguments=["cc", *FLAGS, "-c", "a.c"])
        assembly = self.entry(file="start.S", command="cc -c start.S")
        self.check(clean | {"directory": "link é"}, clean, assembly)
        self.assertIn("Analysed 1 unit with 1 function.\nSkipped 1 command",
                      self.run_analyzer().stdout)

    def test_encodings(self):
        for encode in (lambda text: text.encode("utf-16"), lambda text: text.encode("utf-8-sig"),
                       lambda text: (text[:-1] + ",\r\n]").encode()):
            self.check(self.entry(command=f"cc {COMMAND}"), encode=encode)

    def test_the_language_and_the_target(self):
        self.write("a.c", "int x; int main() { auto p = static_cast<int *>(&x); }")
        self.check(self.entry(command="g++ -c a.c"))
        self.check(self.entry(command="gcc -x c++ -c a.c"))
        self.write("a.c", "int x; main() { int *p = &x; int n = p; undeclared(); }")
        self.check(self.entry(command="gcc -c a.c"))
        self.write("a.c", "int x; int main(void) { int *p = (int *)(unsigned)&x; }")
        self.check(self.entry(command="arm-none-eabi-gcc -c a.c"))
        self.check(self.entry(command="gcc -m64 -c a.c"), expected=[])

    def test_corrections(self):
        self.write("broken.c", "#error broken")
        self.write_database([("a.c", [*FLAGS[:2], "-include", "gone.h"]), ("broken.c", [])])
        self.run_analyzer(status=3)
        corrections = "--exclude=broken.c", "--remove-arg=-include", "--extra-arg=-DNAME=1"
        self.assertEqual(self.relation("points_to", *corrections), EXPECTED)

    def test_the_build_folder_and_advice(self):
        advice = self.run_analyzer(database=".", status=2).stderr
        self.assertRegex(advice, "(?is)cmake.*meson.*bear")
        self.write("build/compile_commands.json", json.dumps([self.entry(command=f"cc {COMMAND}")]))
        self.assertIn("Analysed 1 unit", self.run_analyzer(database=".").stdout)
        self.write("build/compile_commands.json", "[]")
        self.assertRegex(self.run_analyzer(database=".", status=2).stderr, r"json:1:\d+: error")


if __name__ == "__main__":
    unittest.main()
