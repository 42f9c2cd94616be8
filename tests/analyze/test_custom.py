"""Custom analyses, the bundled examples of them, and --list."""

import re
import shutil
import unittest

from project import CHECKOUT, ProjectTest, analyze

NO_EXIT = """\
#include "flowlog/andersen.dl"
finding("no-exit", "error", site, "a library must not exit") :-
    calls(site, _, callee), function_name(callee, "exit").
"""
EXITS = """\
#include <stdlib.h>
void (*quit)(int) = exit;
void parse(int bad) {
    if (bad) quit(1);
    // flowlog: ignore[no-exit]
    exit(0);
}
"""


class CustomTest(ProjectTest):
    def found(self, rules, *arguments):
        self.write("rules.dl", rules)
        self.findings = self.report("--analysis", "rules.dl", *arguments)["findings"]
        return [(finding["file"], finding["line"], finding["message"]) for finding in self.findings]


class Rules(CustomTest):
    def test_findings_are_treated_like_the_bundled_ones(self):
        self.write_project({"a.c": EXITS})
        self.assertEqual(self.found(NO_EXIT), [("a.c", 4, "a library must not exit")])
        self.assertEqual(self.findings[0]["function"], "parse")
        self.run_analyzer("--analysis=rules.dl", "--fail-on=error", status=1)
        self.run_analyzer("--analysis=rules.dl", "--write-baseline=known")
        self.write("a.c", EXITS.replace("    if", "    if (bad > 1) exit(2);\n    if"))
        self.assertEqual([line for _, line, _ in self.found(NO_EXIT, "--baseline=known")], [4])

    def test_an_edit_of_the_rules_parses_nothing_again(self):
        self.write_project({"a.c": EXITS})
        self.found(NO_EXIT)
        self.write("sub/name.dl", '#define NAME "parse"')
        self.write("sub/own.dl", '#include "name.dl"\n.decl named(f: Function)\n'
                                 "named(f) :- function_name(f, NAME).")
        self.assertEqual(self.stats("--analysis=sub/own.dl")["units_parsed"], 0)
        self.assertEqual(self.relation("named", "--analysis=sub/own.dl"), [("parse",)])

    def test_a_folder_named_flowlog(self):
        self.write_project({"a.c": EXITS})
        shutil.copytree(CHECKOUT / "analyses", self.root / "flowlog")
        self.assertEqual(len(self.found(NO_EXIT, "--analysis=flowlog/andersen.dl")), 1)

        self.write("flowlog/paths.dl", NO_EXIT)
        self.assertEqual(len(self.found("", "--analysis=flowlog/paths.dl")), 1)
        self.assertEqual(len(self.found('#include "./flowlog/paths.dl"')), 1)
        self.write("rules.dl", '#include "flowlog/paths.dl"')
        self.assertIn("write './flowlog/paths.dl'", self.run_analyzer("--analysis=rules.dl").stderr)

    def test_an_error_is_reported_before_any_parsing(self):
        self.write_project({"a.c": "#error broken"})
        self.write("rules.dl", NO_EXIT.replace("calls(", "call("))
        errors = self.run_analyzer("--analysis=rules.dl", status=2).stderr
        self.assertRegex(errors, r"^rules\.dl:3:5: error: .*'call'")
        self.assertNotIn("broken", errors)

    def test_a_level_that_does_not_exist(self):
        self.write_project({"a.c": EXITS})
        self.write("rules.dl", NO_EXIT.replace('"error"', '"fatal"'))
        self.assertIn("the rule 'no-exit' has the level 'fatal'",
                      self.run_analyzer("--analysis=rules.dl", status=2).stderr)

    def test_the_list(self):
        listing = analyze("--list", cwd=self.root).stdout
        self.assertLessEqual(max(map(len, listing.splitlines())), 80)
        for part in ["\n  andersen\n      Andersen's", "\n  flowlog/examples/layers.dl\n",
                     "\n  free-non-heap, CWE-590\n      Memory that",
                     "\n  calls(site: Site, caller: Function, callee: Function)\n      The ",
                     "\n  function_name(function: Function, name: symbol)\n"]:
            self.assertEqual(listing.count(part), 1, part)
        self.assertNotIn("report_", listing)

    def test_the_list_has_the_extracted_relations_that_are_promised(self):
        listing = analyze("--list", "--analysis=flowlog/schema.dl", cwd=self.root).stdout
        self.assertCountEqual(re.findall(r"(?m)^  (\w+)\(", listing), """
            finding finding_note rule_description rule_cwe
            type member object object_type defined read_only section variable_name
            variable_function variable_value function_name function_attribute parameter address
            member_address element_address shift convert phi constant comparison load store
            plain_load plain_store member_access record_copy read_through write_through direct_call
            indirect_call argument return_site base_class virtual_call site_function site_block
            dead_site entry_block block_edge branch location""".split())

    def test_the_list_of_a_custom_analysis(self):
        self.write("rules.dl", '#include "sub/more.dl"\nrule_description("mine", "Short.", "").')
        self.write("sub/more.dl", "\r\n".join([
            "#pragma once", '#include "more.dl"', "/// Two", "/// lines \x1b.",
            ".decl shown(a: symbol,", "    b: number) btree", "", "// Internal.",
            ".decl hidden(a: symbol)", "#if 0", "/// Gone.", ".decl gone()", "#endif"]))
        listing = analyze("--list", "--analysis=rules.dl", cwd=self.root).stdout
        self.assertIn("\nRules:\n  mine\n      Short.\n", listing)
        self.assertTrue(listing.endswith("\nRelations of sub/more.dl:\n"
                                         "  shown(a: symbol, b: number)\n      Two lines \\x1b.\n"))
        self.assertNotIn("may_point_to", listing)


class Examples(CustomTest):
    def test_signal_safety(self):
        self.write_project({"a.c": """\
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
static void say(void) { puts("bye"); }
static void (*hook)(void) = say;
static void clean_up(int again) { if (again) clean_up(0); hook(); }
static void careless(int number) { clean_up(1); }
static void direct(int number) { exit(1); }
static void careful(int number) {
    int saved = errno;
    if (0) puts("debug");
    signal(number, direct);
    write(2, "!", __builtin_bswap16(256));
    errno = saved;
}
int main(void) {
    struct sigaction action = {.sa_handler = careless};
    sigaction(SIGTERM, &action, 0);
    signal(SIGINT, careful);
    atexit(say);
}
"""})
        example = '#include "flowlog/examples/signal_safety.dl"\n'
        message = "the signal handler '{}' may call '{}', which is not async-signal-safe".format
        self.assertEqual(self.found(example), [("a.c", 9, message("careless", "puts")),
                                               ("a.c", 10, message("direct", "exit"))])
        self.assertEqual([(step["line"], step["note"]) for step in self.findings[0]["trace"]],
                         [(20, "the handler is installed here"), (8, "clean_up() calls say()"),
                          (6, "say() calls puts()")])
        self.assertEqual(len(self.found(example + 'signal_safe("say").')), 1)

    def test_layers(self):
        self.write_project({
            "app/main.c": "void each(void (*)(void));\n"
                          "void show(void) {}\nint main(void) { each(show); }",
            "app/util/u.c": "void helper(void) {}",
            "base/list.c": "void show(void), helper(void);\n"
                           "void each(void (*visit)(void)) { visit(); helper();\n"
                           "    show();\n    each(show);\n}\nvoid (*table[])(void) = {show};"})
        example = '#include "flowlog/examples/layers.dl"\n'
        layers = 'layer("base/", 0). layer("app/", 1). layer("app/util/", 0). layer("bsae/", 0).'
        message = "the layer base/ uses 'show' of the higher layer app/"
        self.assertEqual(self.found(example + layers), [
            ("", 0, "no analysed file is in the layer bsae/"),
            *(("base/list.c", line, message) for line in (3, 4, 6))])
        self.assertIn("no layers are stated", self.found(example)[0][2])

    def test_unreachable_functions(self):
        source = """\
#include <stdlib.h>
static void at_end(void) {}
static void by_pointer(void) {}
void ping(void);
void pong(void) { ping(); }
void ping(void) { pong(); }
static void helper(void) {}
static void only_listed(void) { helper(); }
void (*listed)(void) = only_listed, (*used)(void) = by_pointer;
int main(void) { atexit(at_end); used(); }
"""
        self.write_project({"a.c": source})
        example = '#include "flowlog/examples/unreachable.dl"\n'
        self.found(example)
        self.assertEqual([(finding["function"], finding["level"]) for finding in self.findings],
                         [("pong", "warning"), ("ping", "warning"), ("only_listed", "note")])
        self.assertEqual(self.found(example + 'entry_point("pi.*|only_listed").'), [])
        self.write("a.c", source.replace("main", "start"))
        findings = self.report("--analysis=flowlog/examples/unreachable.dl")["findings"]
        self.assertEqual([finding["message"][:18] for finding in findings], ["there is no main()"])

    def test_the_examples_are_quiet_on_good_cxx(self):
        self.write_project({"a.cpp": """\
#include <atomic>
#include <csignal>
static int seed() { return 4; }
static int early = seed();
struct Base { virtual ~Base() {} };
struct Kept : Base {};
std::atomic<bool> stop;
static void dead() {}
int main() { new Kept; std::signal(SIGINT, [](int) { stop = true; stop.store(true); }); }
"""})
        rules = "".join(f'#include "flowlog/examples/{name}.dl"\n'
                        for name in ("signal_safety", "unreachable"))
        self.assertEqual(self.found(rules), [("a.cpp", 8, "no entry point reaches 'dead'")])


if __name__ == "__main__":
    unittest.main()
