#include "language/fixture.h"

#define OUT ".decl out(x: number)\n"

TEST(macros_expand_as_in_c) {
    assert_rows(OUT "#define TWICE(x) ((x) * 2)\n#define N TWICE(TWICE(1 + 2))\nout(N).", "12");
    assert_rows(OUT "#define out(x) out(x + \\\n 1)\nout(1).\n#undef out\nout(5).", "2; 5");
    assert_rows(OUT "#define JOIN(a, b) a ## b\nJOIN(o, ut)(JOIN(1, 2)). out(JOIN(, 3)).", "3; 12");
    assert_rows(OUT "#define MOST(...) max(__VA_ARGS__)\nout(MOST(1, (7), 3)).", "7");
    assert_rows(OUT "#define F(x) G\n#define G(x) x\nout(F(0)(4)). out(__LINE__).", "4");
    assert_rows(".decl out(x: symbol)\n#define SHOW(x) #x\nout(SHOW(a  + \"b\")). out(__FILE__).",
                "a + \"b\"; test.dl");
    assert_rows(".decl out(x: symbol)\n#define A 1\nout(\"A // /*\"). // A", "A // /*");
}

TEST(conditionals) {
    assert_rows(
        OUT "#define A 2\n#if A * 2 == 4 && !defined(B) || 1 / 0\nout(1).\n#else\nout(2).\n#endif",
        "1");
    assert_rows(
        OUT
        "#if 0\nit's \"not Datalog\n#if 1\nout(1).\n#endif\n#elif (1 << 3) > 7 ? 1 : 0\nout(2).\n"
        "#elif 1\nout(3).\n#endif",
        "2");
    assert_rows(OUT "#ifdef A\nout(1).\n#endif\n#ifndef A\nout(RAM_DOMAIN_SIZE).\n#endif", "32");
}

TEST(includes_come_from_disk_and_memory) {
    scratch_file("library/a.dl", "#pragma once\n.decl a(x: number)\n#include \"b.dl\"\n");
    scratch_file("library/b.dl", ".once\n.include \"../library/a.dl\" a(1).\n");
    FlowlogEngine *engine = flowlog_create(NULL);
    assert_int_equal(flowlog_add_include_folder(engine, scratch_path("library")), FLOWLOG_OK);
    flowlog_add_include_text(engine, "kit/c.dl", "#pragma once\n#include \"d.dl\"\n");
    flowlog_add_include_text(engine, "kit/d.dl", "#include \"kit/c.dl\"\n" OUT);
    flowlog_define(engine, "STEP", "10");
    assert_string_equal(outcome_in(engine,
                                   "#include \"a.dl\"\n#include <a.dl>\n#include \"kit/c.dl\"\n"
                                   "out(x + STEP) :- a(x)."),
                        "11");
}

TEST(programs_may_be_saved_in_other_ways) {
    const char *path =
        scratch_file("returns.dl", "\xef\xbb\xbf// note\r#define A \\\r 4\rout(A).\r");
    assert_rows(format(OUT "#include \"%s\"\r\n", path), "4");
    assert_message(OUT "out(strlen(\"\xeb\")).", "warning: this is not UTF-8");
}

TEST(a_message_names_the_included_file) {
    const char *path = scratch_file("wrong.dl", "\n\n  out(y).\n");
    assert_message(format(OUT "#include \"%s\"", path), "wrong.dl:3:7: error: variable 'y'");
    assert_message(OUT "#define BAD missing(1)\n\nout(1) :- BAD.", "test.dl:4:11: error: relation");
}

TEST(mistakes) {
    assert_message("#include \"nowhere.dl\"", "1:10: error: cannot find the file 'nowhere.dl'");
    assert_message("#if 1\n", "this #if has no #endif");
    assert_message("#endif", "#endif has no #if");
    assert_message("#if 1\n#else\n#else\n#endif", "#else follows #else");
    assert_message("#if 1 +\n#endif", "an operand is missing");
    assert_message("#defnie A", "did you mean 'define'?");
    assert_message("#define F(a) a\nF(1, 2)", "macro 'F' takes 1 argument, not 2");
    assert_message("#define F(a) a\nF(1", "never closed");
    assert_message("#define F(a b) a", "malformed");
    assert_message("#error needs a setting", "error: needs a setting");
    assert_message("/* open", "1:1: error: this comment is never closed");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(macros_expand_as_in_c),
        cmocka_unit_test(conditionals),
        cmocka_unit_test(includes_come_from_disk_and_memory),
        cmocka_unit_test(programs_may_be_saved_in_other_ways),
        cmocka_unit_test(a_message_names_the_included_file),
        cmocka_unit_test(mistakes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
