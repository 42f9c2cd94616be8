#include "language/fixture.h"

TEST(operators_bind_as_in_souffle) {
    assert_value("number", "1 + 2 * 3 - 4", "3");
    assert_value("number", "10 - 4 - 3", "3");
    assert_value("number", "2 ^ 3 ^ 2", "512");
    assert_value("number", "-2 ^ 2", "-4");
    assert_value("number", "1 bor 2 band 4 bshl 1", "1");
    assert_value("number", "1 bshl 2 + 1", "8");
    assert_value("number", "1 lor 0 land 0", "1");
    assert_value("number", "lnot 0 + 1", "2");
    assert_value("number", "(5 lxor 3) + (5 bxor 3) + bnot 0", "5");
}

TEST(integers_wrap_and_divide_toward_zero) {
    assert_value("number", "2147483647 + 1", "-2147483648");
    assert_value("number", "-2147483648 / -1", "-2147483648");
    assert_value("number", "-7 / 2", "-3");
    assert_value("number", "-7 % 2", "-1");
    assert_value("number", "2 ^ -1", "0");
    assert_value("number", "(-1) ^ -3", "-1");
    assert_value("number", "-8 bshr 1", "-4");
    assert_value("number", "-8 bshru 28", "15");
    assert_value("number", "1 bshl 33", "2");
    assert_value("unsigned", "0 - 1", "4294967295");
    assert_value("unsigned", "4294967295 / 2", "2147483647");
    assert_value("unsigned", "max(1, 4000000000, 2)", "4000000000");
}

TEST(literals_take_the_kind_of_their_place) {
    assert_value("number", "0x1f + 0b101", "36");
    assert_value("number", "10.0.0.1", "167772161");
    assert_value("unsigned", "7u", "7");
    assert_value("float", "1 / 4", "0.25");
    assert_value("float", "0.1", "0.100000001");
    assert_value("float", "1.5e-1 * 2 ^ 2", "0.600000024");
    assert_message(".decl out(x: number) out(2147483648).", "out of range");
    assert_message(".decl out(x: unsigned) out(-1).", "out of range");
    assert_contains(value_of("number", "12abc"), "'12abc' is not a number");
}

TEST(symbols) {
    assert_value("symbol", "cat(\"a\", \"b\", \"c\") + \"d\"", "abcd");
    assert_value("symbol", "\"q\\\"\\\\\"", "q\"\\");
    assert_value("number", "strlen(\"caf\xc3\xa9\")", "5");
    assert_value("symbol", "substr(\"datalog\", 4, 100)", "log");
    assert_value("number", "strlen(substr(\"abc\", 9, 1))", "0");
    assert_value("symbol", "min(\"b\", \"ab\")", "ab");
    assert_value("number", format("strlen(cat(\"%s\", \"y\"))", repeat("x", 600)), "601");
}

TEST(conversions) {
    assert_value("symbol", "to_string(-12)", "-12");
    assert_value("symbol", "to_string(1.5)", "1.500000");
    assert_value("number", "to_number(\"0x10\") + to_number(\"12 monkeys\")", "28");
    assert_value("number", "to_number(-3.9)", "-3");
    assert_value("unsigned", "to_unsigned(-1)", "4294967295");
    assert_value("float", "to_float(\"2.5\") + to_float(1)", "3.5");
    assert_value("unsigned", "as(to_number(\"-1\"), unsigned)", "4294967295");
}

TEST(a_term_without_a_value_derives_nothing) {
    assert_rows(".decl out(x: number) out(6 / x) :- x = range(0, 3).", "3; 6");
    assert_rows(".decl word(x: symbol) word(\"7\"). word(\"seven\").\n"
                ".decl out(x: number) out(to_number(x)) :- word(x).",
                "7");
    assert_message(".decl out(x: number) out(1 / 0).", "1:28: error: this has no value");
}

TEST(ranges) {
    assert_value("number", "range(1, 4)", "1; 2; 3");
    assert_value("number", "range(3, 0)", "1; 2; 3");
    assert_value("number", "range(0, 10, 4) * 2", "0; 8; 16");
    assert_value("number", "range(5, 0, 1)", "");
    assert_value("number", "range(5, 9, 0)", "5");
    assert_value("number", "range(2147483640, 2147483647, 5)", "2147483640; 2147483645");
    assert_value("float", "range(-1, 0.5, 0.5)", "-1; -0.5; 0");
    assert_value("float", "range(100000000, 200000000)", "100000000");
}

TEST(comparisons_follow_the_kind) {
    assert_rows(".decl out() out() :- -1 < 1, 1u < 4000000000, \"ab\" < \"b\", -0.5 <= 0.25.",
                "()");
    assert_rows(".decl zero(x: float) zero(-0.0). .decl out() out() :- zero(x), x = 0.0.", "()");
    assert_rows(".decl zero(x: float) zero(-0.0). .decl out() out() :- zero(x), x != 0.0.", "");
}

static const char *matches(const char *pattern) {
    return outcome_of(
        format(".decl word(x: symbol) word(\"a1\"). word(\"a-]\"). word(\"ab ab\"). word(\"b.\").\n"
               ".decl out(x: symbol) out(x) :- word(x), match(\"%s\", x).",
               pattern));
}

TEST(patterns_match_whole_symbols) {
    assert_string_equal(matches("a"), "");
    assert_string_equal(matches("a\\\\d|b\\\\."), "a1; b.");
    assert_string_equal(matches("a[\\\\]\\\\-]+"), "a-]");
    assert_string_equal(matches("(?:\\\\w{2}\\\\s?)+?"), "a1; ab ab");
    assert_string_equal(matches("[^a][[:punct:]]"), "b.");
    assert_contains(matches("a("), "warning: this regular expression is malformed");
    assert_contains(matches("a(?=b)"), "error: match() does not support a look-ahead");
    assert_string_equal(matches("^(a|b|)(\\\\d*|x?)$|\\\\bb\\\\b\\\\."), "a1; b.");
    assert_contains(matches("a**"), "warning: this regular expression is malformed");
    assert_contains(matches("((a?|b?){30})*"), "does not support an expression so large");
    assert_contains(matches("((a{99}){99}){99}"), "does not support an expression so large");
    assert_rows(".decl out() out() :- contains(\"at\", \"data\"), !contains(\"x\", \"data\").",
                "()");
}

TEST(autoinc_numbers_each_solution_once) {
    assert_rows(".decl pair(x: number, y: number) pair(1, 1). pair(1, 2). pair(2, 1).\n"
                ".decl out(id: number) out(autoinc()) :- pair(_, _). out(autoinc()) :- pair(2, _).",
                "0; 1; 2; 3");
    assert_message(".decl out(x: number) out(0). out(autoinc()) :- out(_).",
                   "a recursive rule cannot use autoinc()");
    assert_contains(value_of("number", "sum autoinc() : { true }"),
                    "an aggregate cannot use autoinc()");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_souffle),
        cmocka_unit_test(integers_wrap_and_divide_toward_zero),
        cmocka_unit_test(literals_take_the_kind_of_their_place),
        cmocka_unit_test(symbols),
        cmocka_unit_test(conversions),
        cmocka_unit_test(a_term_without_a_value_derives_nothing),
        cmocka_unit_test(ranges),
        cmocka_unit_test(comparisons_follow_the_kind),
        cmocka_unit_test(patterns_match_whole_symbols),
        cmocka_unit_test(autoinc_numbers_each_solution_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
