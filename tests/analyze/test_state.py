"""A run starts from the saved state, evaluates only what changed, and leaves a tidy cache."""

import os
import shutil
import time
import unittest

from project import ProjectTest

FILES = {
    "a.c": "#include <assert.h>\nint x, y; int *get(int *p) {\nassert(p);\nreturn &x;\n}\n",
    "b.c": "int *get(int *); void free(void *); int main(void) {\nint *q = get(0);\nfree(q);\n}\n",
    "c.c": "void *malloc(unsigned long); void *unrelated(void) { return malloc(1); }\n",
}


class State(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write_project(FILES)
        self.write("flowlog.conf", "version = 1\nanalysis = andersen\n")

    def cache_files(self):
        return [path for path in (self.root / ".flowlog").rglob("*") if path.is_file()]

    def evaluated(self, stats):
        return {stratum["name"] for stratum in stats["strata"] if stratum["outcome"] != "skipped"}

    def test_no_change_evaluates_nothing(self):
        self.assertFalse(self.stats()["state_reused"])
        stats = self.stats()
        self.assertEqual((stats["state_reused"], stats["facts"]), (True, {}))
        self.assertGreater(len(stats["strata"]), 50)
        self.assertEqual(self.evaluated(stats), set())

    def test_a_comment_reaches_only_the_strata_that_read_places(self):
        self.write_project({name: FILES[name].replace("free(q)", "") for name in FILES})
        self.stats("--analysis=all")
        self.write("a.c", "// comment\n" + FILES["a.c"])
        stats = self.stats("--analysis=all")
        self.assertEqual(stats["units_parsed"], 1)
        self.assertLessEqual(set(stats["facts"]), {"location", "mention"})
        self.assertIn("location", stats["facts"])
        for name in self.evaluated(stats):
            self.assertRegex(name, "^report_|location|mention|written_call")

    def test_a_fact_that_a_function_repeats_counts_once(self):
        source = "int *x; int *twice(int *p) { x = p; x = p; return p; }\n"
        self.write("c.c", source)
        self.stats()
        self.write("c.c", "// comment\n" + source)
        change = self.stats()["facts"]["mention"]
        self.assertEqual(change["added"], change["removed"])

    def test_an_edit_changes_few_facts_and_one_unit_file(self):
        self.stats()
        before = set((self.root / ".flowlog/units").iterdir())
        self.write("a.c", FILES["a.c"].replace("&x", "&y"))
        stats = self.stats()
        self.assertTrue(stats["state_reused"])
        self.assertEqual(stats["facts"]["address"], {"added": 1, "removed": 1})
        self.assertLess(sum(change["added"] for change in stats["facts"].values()), 20)
        self.assertEqual(len(before - set((self.root / ".flowlog/units").iterdir())), 1)

    def test_an_edit_is_seen_under_a_stamp_that_has_settled(self):
        time.sleep(3.1)
        self.relation("points_to")
        status = (self.root / "a.c").stat()
        self.write("a.c", FILES["a.c"].replace("&x", "&y"))
        os.utime(self.root / "a.c", ns=(status.st_atime_ns, status.st_mtime_ns))
        self.assertIn(("main", "q", "y"), self.relation("points_to"))

    def test_facts_from_the_command_line_come_and_go(self):
        plain = self.relation("points_to")
        for arguments in ["--allocator=get"], []:
            self.assertTrue(self.stats("--print=points_to", *arguments)["state_reused"])
            self.assertEqual(self.relation("points_to", *arguments) == plain, not arguments)
        self.assertIn("q may point to", self.run_analyzer("--points-to=b.c:2").stdout)
        self.assertEqual(self.stats("--points-to=a.c:3")["facts"],
                         {"asked_line": {"added": 1, "removed": 1}})

    def test_the_state_serves_a_checkout_at_another_path(self):
        self.write("rules.dl", '#include "flowlog/andersen.dl"\n')
        expected = self.report("--analysis", self.root / "rules.dl")
        shutil.copytree(self.root, moved := self.root / "moved", copy_function=shutil.copy)
        self.root = moved
        self.write_project(FILES)
        stats = self.stats("--analysis", self.root / "rules.dl")
        self.assertEqual((stats["units_parsed"], self.evaluated(stats)), (0, set()))
        self.assertEqual(self.report("--analysis", self.root / "rules.dl"), expected)

    def test_a_run_that_passes_the_memory_limit_saves_no_state(self):
        self.write("runaway.dl", ".decl n(x: number)\n.decl pair(x: number, y: number)\n"
                                 "n(0). n(x + 1) :- n(x), x < 20000.\n"
                                 "pair(x, (x * y * 7919) bxor y) :- n(x), n(y).\n")
        process = self.run_analyzer("--analysis=runaway.dl", "--print=pair", "--memory-limit=30M",
                                    status=2)
        self.assertIn("runaway.dl:4", process.stderr)
        self.assertRegex(process.stderr, r"note: 'n' had \d+ tuples")
        self.assertEqual(list((self.root / ".flowlog/states").iterdir()), [])

    def test_no_cache_records_nothing(self):
        self.run_analyzer("--no-cache")
        self.assertFalse((self.root / ".flowlog").exists())

    def test_the_cache_does_not_grow_with_edits(self):
        sizes = []
        for step in range(5):
            self.write_project({"a.c": FILES["a.c"], "b.c": FILES["b.c"],
                                f"c{step}.c": f"int v{step}, *p{step} = &v{step};"},
                               [f"-DN={step}"])
            self.run_analyzer("--analysis=flowlog/schema.dl")
            sizes.append(sum(path.stat().st_size for path in self.cache_files()))
        self.assertEqual(len(self.cache_files()), 3 + 3 + 2)
        self.assertLess(sizes[-1], sizes[1] * 1.1)

    def test_only_the_latest_states_are_kept(self):
        def ask(relation):
            return self.stats("--analysis=flowlog/schema.dl", "--print", relation)["state_reused"]

        for relation in "type member object defined load store".split():
            self.assertFalse(ask(relation))
        self.assertEqual([ask(name) for name in ("type", "address", "type", "member")],
                         [True, False, True, False])
        self.assertEqual(len(list((self.root / ".flowlog/states").iterdir())), 6 * 3)

    def test_projects_that_share_a_cache_keep_their_own_states(self):
        for parsed in 1, 0:
            for name in "a.c", "c.c":
                self.write_database([(name, [])])
                stats = self.stats("--analysis=andersen")
                self.assertEqual((stats["units_parsed"], stats["state_reused"]),
                                 (parsed, not parsed))

    def test_shards_merge_by_copying(self):
        for shard in 1, 2:
            stats = self.stats("--shard", f"{shard}/2", "--cache", f"shard{shard}")
            self.assertEqual(stats["units_parsed"], 3 - shard)
            shutil.copytree(self.root / f"shard{shard}", self.root / ".flowlog", dirs_exist_ok=True)
        self.assertEqual(self.stats()["units_parsed"], 0)
        self.assertEqual(self.report(), self.report("--no-cache"))

    def test_shards_share_one_cache(self):
        for shard in "1/2", "2/2", "4/4":
            self.assertEqual(self.run_analyzer("--shard", shard).stdout, "")
        self.assertEqual(self.stats()["units_parsed"], 0)

    def test_a_shard_that_cannot_do_its_job_is_refused(self):
        for arguments in (["0/2"], ["3/2"], ["1"], ["1/2", "--no-cache"], ["1/2", "--print=type"],
                          ["1/2", "--cache=a.c/cache"]):
            self.assertIn("error: ", self.run_analyzer("--shard", *arguments, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
