"""Includes point one way, as docs/architecture.md says."""

import re
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]

# Each may include those before it.
ORDER = [
    *(f"engine/{name}" for name in
      "include base value front store plan eval state update io explain api".split()),
    *(f"extractors/{name}" for name in
      "compdb ir clang/api clang/declarations clang/lower clang factdb facts driver".split()),
    "cli/common", "cli/flowlog",
    *(f"cli/analyze/{name}" for name in "text request solve gate results run watch".split()),
    "cli/analyze",
]
SEARCHED = ["engine", "engine/include", "extractors", "cli", "cli/analyze"]
OPEN_TO = {"extractors": ["engine/base"], "cli": ["engine/base", "engine/include"]}


def part_of(path):
    return next(part for part in ORDER if path.is_relative_to(CHECKOUT / part))


def includes():
    for top in "engine", "extractors", "cli":
        for path in (CHECKOUT / top).rglob("*.[ch]"):
            for name in re.findall(r'(?m)^#include ["<](.*)[">]', path.read_text()):
                yield top, path, name


class Includes(unittest.TestCase):
    def test_they_point_one_way_and_keep_out_of_the_engine(self):
        checked = 0
        for top, path, name in includes():
            for target in filter(Path.exists, (CHECKOUT / folder / name for folder in SEARCHED)):
                used = part_of(target)
                self.assertLessEqual(ORDER.index(used), ORDER.index(part_of(path)), (path, name))
                if top != "engine" and used.startswith("engine/"):
                    self.assertIn(used, OPEN_TO[top], (path, name))
                checked += 1
        self.assertGreater(checked, 500)

    def test_one_folder_includes_libclang(self):
        users = {path.relative_to(CHECKOUT).parts[:2] for _, path, name in includes()
                 if name.startswith("clang-c/")}
        self.assertEqual(users, {("extractors", "clang")})


if __name__ == "__main__":
    unittest.main()
