#include "language/fixture.h"

#define OUT ".decl out(x: number)\n"

TEST(a_message_has_a_place_a_caret_and_a_suggestion) {
    assert_rows(OUT ".decl edge(x: number)\nout(x) :- egde(x).",
                "test.dl:3:11: error: relation 'egde' is not declared; did you mean 'edge'?\n"
                "    3 | out(x) :- egde(x).\n"
                "      |           ^\n");
}

TEST(each_kind_of_name_gets_suggestions) {
    assert_message(".decl out(x: numbr)", "did you mean 'number'?");
    assert_message(".dcel out(x: number)", "did you mean '.decl'?");
    assert_message(".decl out(x: number) inlnie\n", "did you mean 'inline'?");
    assert_message(OUT "out(strlne(\"a\")).", "did you mean 'strlen'?");
    assert_message(".type T = Leaf {} .decl out(x: T) out($Laef()).", "did you mean 'Leaf'?");
    assert_message(OUT ".input out(delimeter=\",\")", "did you mean 'delimiter'?");
    assert_message(".decl out(key: number) choice-domain kye", "did you mean 'key'?");
    assert_message(OUT "out(total) :- out(totla).", "did you mean 'totla'?");
    assert_message(OUT "out(1) :- zebra(1).", "relation 'zebra' is not declared\n");
}

TEST(syntax_errors) {
    assert_message(OUT "out(1)\nout(2).", "3:1: error: expected ':-' or '.', not 'out'");
    assert_message(OUT "out(x) :- out(x) out(x).", "2:18: error: expected ',' or '.'");
    assert_message(OUT "out(1 2).", "expected ',' or ')', not '2'");
    assert_message(OUT "out(\"a).", "2:5: error: this string is never closed");
    assert_message(OUT "out(\x1b).", "unexpected character '\\x1b'");
    assert_message(OUT "out(x) :- out(x), x == 1.", "expected '(' or a comparison, not '=='");
    assert_message(OUT "out(substr(\"a\")).", "substr takes 3 arguments, not 1");
    assert_message(".comp C {", "but the program ends");
}

TEST(a_string_that_spans_lines_is_suspect) {
    const char *outcome = outcome_of(".decl out(x: number) out(strlen(\"a\r\nb\")).");
    assert_contains(outcome, "1:33: warning: this string goes on past");
    assert_contains(outcome, "^\n3");
}

TEST(only_the_flowlog_dialect_may_leave_relations_undeclared) {
#define STEPS                                                                                      \
    "out(y) :- late(y, _). late(x + 1, \"a\") :- early(x). early(x) :- out(x), x < 2. out(1)."
    assert_message(".decl out(x: int32) " STEPS, "warning: relation 'late' is not declared, so");
    assert_message(".decl out(x: int32) " STEPS, "^\n1; 2");
    assert_message(OUT STEPS, "error: relation 'late' is not declared");
    assert_message(".decl out(x: int32) otu(x) :- out(x).",
                   "error: relation 'otu' is not declared; did");
}

TEST(unsafe_rules) {
    assert_message(OUT "out(x).", "2:5: error: variable 'x' is not bound");
    assert_message(OUT "out(1) :- !out(y).", "variable 'y' is not bound");
    assert_message(OUT "out(x) :- out(x + 1).", "variable 'x' is not bound");
    assert_message(OUT "out(x) :- out(x) ; out(1).", "variable 'x' is not bound");
    assert_message(OUT "out(_) :- out(1).", "'_' has no value here");
    assert_message(OUT "out(x) :- out(x), x < _.", "'_' has no value here");
    assert_message(OUT "out(1, 2).", "'out' has 1 column, not 2");
}

TEST(a_cycle_through_negation_is_shown) {
    assert_message(OUT ".decl a(x: number) .decl b(x: number)\n"
                       "out(1) :- !a(1). a(x) :- b(x). b(x) :- out(x).",
                   "3:12: error: 'out' depends on itself through negation (out -> a -> b -> out)");
    assert_message(OUT "out(count : out(_)).", "through an aggregate");
}

TEST(several_errors_are_reported_up_to_a_point) {
    assert_message(OUT "out(x).\nout(y).", "variable 'y'");
    assert_message(format(OUT "%s", repeat("out(x).\n", 50)), "too many errors");
}

TEST(what_is_not_supported_is_refused_by_name) {
    assert_message(".functor f(x: number): number", "user-defined functors, such as 'f', are not");
    assert_message(OUT "out(@g(1)).", "user-defined functors, such as '@g', are not");
    assert_message(OUT ".input out(IO=sqlite)", "IO=sqlite is not supported");
    assert_message(OUT ".output out(compress=true)", "'compress' is not supported");
    assert_message(OUT ".limitsize out(n=1)", ".limitsize is not supported");
    assert_message(".lattice L<> {}", ".lattice is not supported");
    assert_message(".pragma \"provenance\" \"explain\"", "the pragma \"provenance\" is not");
    assert_message(OUT "out(count : { out(1) ; out(2) }).", "a disjunction in an aggregate is not");
}

TEST(nesting_has_limits) {
    assert_value("number", format("%s1%s", repeat("(", 400), repeat(")", 400)), "1");
    assert_value("number", format("%s1", repeat("1 + ", 400)), "401");
    assert_contains(value_of("number", repeat("(", 100000)), "nests more than 500 deep");
    assert_contains(value_of("number", format("%s1", repeat("1 + ", 100000))), "nests more than");
    assert_contains(value_of("number", repeat("-[", 100000)), "nests more than");
    assert_message(format(OUT "out(1) :- %s", repeat("!", 100000)), "nests more than");
    assert_message(repeat(".comp C {", 1000), "nests more than");
    assert_message(format("#if %s", repeat("(", 1000)), "nests too deep");
}

static const char *relation_of_arity(size_t arity) {
    const char *columns = "c0: number";
    for (size_t i = 1; i < arity; i++) {
        columns = format("%s, c%zu: number", columns, i);
    }
    return format(".decl out(%s) out(%s1).", columns, repeat("1, ", arity - 1));
}

TEST(rules_and_relations_have_limits) {
    assert_rows(relation_of_arity(64), format("%s1", repeat("1 ", 63)));
    assert_message(relation_of_arity(65), "at most 64 columns");
    assert_message(format(OUT "out(1) :- %s true.", repeat("(out(1) ; out(2)), ", 40)),
                   "more than 4096 rules");
    assert_message(format(OUT "out(1) :- %s true.", repeat("out(1), ", 2000)),
                   "more than 1000 literals");
}

TEST(substitution_has_limits) {
    const char *program = OUT ".decl r0(x: number) inline r0(x) :- x > 0.\n";
    for (int i = 1; i <= 40; i++) {
        program =
            format("%s.decl r%d(x: number) inline r%d(x) :- r%d(x + x).\n", program, i, i, i - 1);
    }
    assert_message(format("%s out(1) :- !r40(1).", program), "grow too large");
}

TEST(the_preprocessor_has_limits) {
    const char *path = scratch_file("self.dl", "#include \"self.dl\"\n#include \"self.dl\"\n");
    assert_message(format("#include \"%s\"", path), "includes nest more than 200 deep");
    assert_message(format("#define D(x) %s\nD(D(D(D(1))))", repeat("x ", 200)),
                   "macros expand to more than");
    assert_message(format("#define I(x) x\n%s1%s", repeat("I(", 600), repeat(")", 600)),
                   "macros nest more than");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_has_a_place_a_caret_and_a_suggestion),
        cmocka_unit_test(each_kind_of_name_gets_suggestions),
        cmocka_unit_test(syntax_errors),
        cmocka_unit_test(a_string_that_spans_lines_is_suspect),
        cmocka_unit_test(only_the_flowlog_dialect_may_leave_relations_undeclared),
        cmocka_unit_test(unsafe_rules),
        cmocka_unit_test(a_cycle_through_negation_is_shown),
        cmocka_unit_test(several_errors_are_reported_up_to_a_point),
        cmocka_unit_test(what_is_not_supported_is_refused_by_name),
        cmocka_unit_test(nesting_has_limits),
        cmocka_unit_test(rules_and_relations_have_limits),
        cmocka_unit_test(substitution_has_limits),
        cmocka_unit_test(the_preprocessor_has_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
