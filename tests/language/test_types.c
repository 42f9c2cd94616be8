#include "language/fixture.h"

#define ANIMALS                                                                                    \
    ".type Cat <: symbol .type Dog <: symbol .type Puppy <: Dog .type Pet = Cat | Dog\n"           \
    ".decl cat_(x: Cat) .decl dog(x: Dog) .decl puppy(x: Puppy) .decl pet(x: Pet)\n"               \
    "cat_(\"tom\"). puppy(\"rex\"). dog(x) :- puppy(x). pet(x) :- cat_(x) ; dog(x).\n"

TEST(values_flow_to_wider_types) {
    assert_rows(ANIMALS ".decl out(x: symbol) out(x) :- pet(x).", "rex; tom");
    assert_rows(ANIMALS ".decl out(x: Dog) out(x) :- pet(x), y = x, dog(y).", "rex");
    assert_rows(ANIMALS ".decl out(x: Pet) out(x) :- pet(x), !cat_(x).", "rex");
    assert_rows(ANIMALS ".decl out(x: Puppy) out(cat(x, \"!\")) :- cat_(x).", "tom!");
    assert_rows(ANIMALS ".decl out(x: Cat) out(as(x, Cat)) :- dog(x).", "rex");
    assert_rows(ANIMALS ".decl out(x: Dog) out(x) :- pet(as(x, Pet)), dog(x).", "rex");
}

TEST(an_inline_relation_narrows_like_any_other) {
#define SHORT ANIMALS ".decl short(x: Dog) inline short(x) :- strlen(x) < 4. .decl out(x: Dog)\n"
    assert_rows(SHORT "out(x) :- pet(x), short(x), x != \"tom\".", "rex");
    assert_message(SHORT "out(x) :- pet(x), !short(x).", "need not be");
}

TEST(narrowing_needs_a_cast) {
    assert_message(ANIMALS ".decl out(x: Dog) out(x) :- pet(x).",
                   "4:23: error: 'x' is a 'Pet', which need not be a 'Dog'");
    assert_message(ANIMALS ".decl out(x: Dog) out(x) :- pet(x), !cat_(x).", "need not be");
    assert_message(ANIMALS ".decl out(x: Dog) out(as(\"a\", Pet)).", "need not be");
    assert_message(ANIMALS ".decl out() out() :- cat_(x), dog(x).",
                   "4:35: error: 'x' cannot be both a 'Cat' and a 'Dog'");
}

TEST(kinds_must_agree) {
    assert_message(".decl out(x: number) out(\"one\").",
                   "1:26: error: this is a symbol, but a number is needed here");
    assert_message(ANIMALS ".decl out(x: number) out(x) :- pet(x).",
                   "'x' is a symbol, but a number");
    assert_contains(value_of("number", "1.5"), "'value' is a float, but a number");
    assert_contains(value_of("float", "5.0 % 2"), "this is a float");
    assert_contains(value_of("number", "strlen(1)"), "but a symbol is needed");
    assert_contains(value_of("symbol", "as(1, symbol)"), "but a symbol is needed");
    assert_contains(value_of("number", "nil"), "a record");
}

TEST(records_are_told_apart_by_name) {
#define PAIRS                                                                                      \
    ".type Pair = [a: number, b: number] .type Twin = [a: number, b: number]\n"                    \
    ".type Alias = Pair .decl pair(p: Pair) pair([1, 2]).\n"
    assert_rows(PAIRS ".decl out(p: Alias) out(p) :- pair(p).", "[1, 2]");
    assert_message(PAIRS ".decl out(p: Twin) out(p) :- pair(p).", "'p' is a 'Pair', but a 'Twin'");
    assert_message(PAIRS ".decl out(p: Pair) out([1]).", "a record of 1 field, but a 'Pair'");
    assert_message(PAIRS ".decl out(p: Pair) out([1, \"b\"]).", "3:28: error: this is a symbol");
    assert_message(PAIRS ".decl out() out() :- pair(p), pair(q), p < q.", "'p' is a 'Pair'");
}

TEST(definitions_are_checked) {
    assert_message(".type A = B .type B <: A", "defined in terms of itself");
    assert_message(".type A = number | symbol", "union 'A' mixes number with symbol");
    assert_message(".type R = [x: number] .type A <: R", "cannot have subtypes");
    assert_message(".type A <: number\n.type A <: number",
                   "2:7: error: 'A' is already defined, at test.dl:1");
    assert_message(".type number <: symbol", "'number' is a built-in type");
    assert_message(".type A = X {} .type B = X {}", "'X' is already defined");
    assert_message(".decl out(x: number, x: number)", "two columns are named 'x'");
}

TEST(other_spellings_of_types) {
    assert_rows(".decl out(a: int32, b: int16, c: string) out(1, 2, \"c\").", "1 2 c");
    assert_rows(".type string <: number .decl out(a: string) out(1).", "1");
    assert_rows(
        ".number_type N .symbol_type S .type T .decl out(n: N, s: S, t: T) out(1, \"s\", \"t\").",
        "1 s t");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_flow_to_wider_types),
        cmocka_unit_test(an_inline_relation_narrows_like_any_other),
        cmocka_unit_test(narrowing_needs_a_cast),
        cmocka_unit_test(kinds_must_agree),
        cmocka_unit_test(records_are_told_apart_by_name),
        cmocka_unit_test(definitions_are_checked),
        cmocka_unit_test(other_spellings_of_types),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
