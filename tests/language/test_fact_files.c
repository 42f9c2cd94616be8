#include "base/file.h"
#include "language/fixture.h"

#include <string.h>

#define PEOPLE "name: symbol, age: number"
#define LIST ".type List = [head: symbol, tail: List]\n"

static const char *read_as(const char *columns, const char *parameters, const char *contents) {
    scratch_file("out.facts", contents);
    return outcome_of(format(LIST ".type Shape = Dot {} | Box {side: float, tag: List}\n"
                                  ".decl out(%s) .input out(%s)",
                             columns, parameters));
}

TEST(untidy_files_read_as_clean_ones) {
    const char *const files[] = {
        "ann\t3\nbo\t-4\n",
        "ann\t3\nbo\t-4",
        "ann\t3\r\nbo\t-4\r\n",
        "ann\t3\rbo\t-4\r",
        ("\xef\xbb\xbf"
         "ann\t3\nbo\t-4\n"),
        "\n\nann\t3\n\r\n \n\t\nbo\t-4\n\n",
        "ann\t +3 \t\nbo\t-0x4\nann\t3\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_string_equal(read_as(PEOPLE, "", files[i]), "ann 3; bo -4");
    }
    static const char utf16[] = "\xff\xfe\xe9\0\t\0"
                                "7\0\r\0\n\0";
    assert_int_equal(file_replace(scratch_path("wide.facts"), utf16, sizeof utf16 - 1), 0);
    assert_rows(".decl out(" PEOPLE ") .input out(filename=\"wide.facts\")", "\xc3\xa9 7");
}

TEST(integers_of_every_length_and_any_line_end) {
    const char *columns = "n: number, u: unsigned";
    const char *const files[] = {
        "-2147483648\t4294967295\n-7\t12345678\n0\t123456789\n2147483647\t1234567\n",
        "-2147483648\t4294967295\r\n-7\t12345678\r\n-0\t123456789\r\n2147483647\t01234567",
        "-2147483648\t4294967295\r-7\t12345678\r0\t123456789\r2147483647\t1234567\r",
        "-2147483648\t4294967295\n\n-0x7\t12345678\n0\t000123456789\n2147483647\t1234567\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_string_equal(read_as(columns, "", files[i]),
                            "-2147483648 4294967295; -7 12345678; 0 123456789; 2147483647 1234567");
    }
    const char *const mistakes[] = {"-2147483649\t1", "2147483648\t1", "1\t4294967296", "1\t-1",
                                    "1\t12345678901", "-\t1",          "1\t",           "1 1",
                                    "1\t1:",          "1\t1\xb1"};
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        assert_contains(read_as(columns, "", format("1\t2\n%s\n", mistakes[i])), "out.facts:2:");
    }
}

TEST(symbols_are_taken_as_they_are) {
    assert_string_equal(read_as("a: symbol, b: symbol", "", " \"a\" \t[b\n\t\n"), " ;  \"a\"  [b");
    assert_string_equal(read_as("", "", "()\n"), "()");
    assert_string_equal(read_as("", "", ""), "");
}

TEST(parameters) {
    assert_string_equal(read_as(PEOPLE, "delimiter=\"::\", headers=true", "\nname::age\na:b::1\n"),
                        "a:b 1");
    assert_string_equal(read_as(PEOPLE, "columns=\"2:0\"", "1\tskipped\tann\n"), "ann 1");
    assert_string_equal(read_as(PEOPLE, "rfc4180=true", "\"a,\"\"b\"\"\nc\",\"1\"\r\nd,2"),
                        "a,\"b\"; c 1; d 2");
}

TEST(records_and_branches) {
    assert_string_equal(
        read_as("l: List, n: number", "delimiter=\",\"", "[a b, [\"c,]\\\"\",nil]],1\nnil,2"),
        "nil 2; [a b, [c,]\", nil]] 1");
    assert_string_equal(read_as("s: Shape", "", "$Box(1.5, [x, nil])\n$Dot\n$Dot()\n"),
                        "$Dot; $Box(1.5, [x, nil])");
    const char *deep = format("%snil%s", repeat("[a, ", 50000), repeat("]", 50000));
    assert_string_equal(read_as("l: List", "", deep), deep);
}

TEST(a_bad_fact_has_a_place) {
    assert_contains(read_as(PEOPLE, "", "ann\t3\n\nbo\t4x\n"),
                    "out.facts:3:4: error: expected a number from -2147483648 to 2147483647, not "
                    "'4x', for column 'age' of 'out'");
    assert_contains(read_as(PEOPLE, "", "ann\t2147483648\n"), "out.facts:1:5: error");
    assert_contains(read_as("x: unsigned", "", "-1"), "from 0 to 4294967295");
    assert_contains(read_as("x: float", "", "1e99"), "expected a float");
    assert_contains(read_as(PEOPLE, "", "ann,3\n"),
                    "1:6: error: 'out' needs 2 columns, but this line has 1");
    assert_contains(read_as(PEOPLE, "", "ann,3\n"), "delimiter=\",\"");
    assert_contains(read_as("l: List", "", "[a, nil\n"), "1:8: error: expected ']'");
    assert_contains(read_as("s: Shape", "", "$Ball\n"), "1:2: error: expected a branch");
    assert_contains(read_as(PEOPLE, "rfc4180=true", "a,1\n\"b,2\n"),
                    "2:1: error: this quote is never closed");
    assert_contains(read_as(PEOPLE, "rfc4180=true", "\"a\"b,1\n"),
                    "1:4: error: expected the delimiter");
    assert_contains(read_as(PEOPLE, "", "ann\t3\textra\n"),
                    "1:7: warning: this file has more columns");
    assert_contains(read_as(PEOPLE, "filename=\"absent\"", ""), "absent: error: cannot be read");
}

TEST(what_may_be_misread_gets_a_warning) {
    assert_contains(read_as(PEOPLE, "", "Zo\xeb\t3\n"), "1:3: warning: this is not UTF-8");
    assert_contains(read_as("a: number, b: number", "headers=true", "b\ta\n1\t2\n"),
                    "warning: the relation has this column in another place");
    assert_contains(read_as(PEOPLE, "", "\"ann\"\t\"3\"\n"), "quotes need rfc4180=true");
}

TEST(large_files_are_read_in_pieces) {
    Text numbers = {0};
    for (unsigned i = 0; i < 200000; i++) {
        text_format(&numbers, "%u\t%u\n", i, i % 7);
    }
    const char *program =
        ".decl pair(x: number, y: number) .input pair\n"
        ".decl out(n: number, s: number) out(count : pair(_, _), sum y : pair(_, y)).";
    scratch_file("pair.facts", numbers.bytes);
    assert_rows(program, "200000 599994");
    text_add(&numbers, "1\tx\n");
    scratch_file("pair.facts", numbers.bytes);
    assert_message(program, "pair.facts:200001:3: error");
    text_free(&numbers);
}

// Returns the file "data", and then the messages.
static const char *written_by(const char *program) {
    FlowlogEngine *engine = flowlog_create(NULL);
    assert_int_equal(flowlog_load_text(engine, "test.dl", program), FLOWLOG_OK);
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(flowlog_write_outputs(engine, scratch_path(""), NULL, NULL), FLOWLOG_OK);
    Text contents = {0};
    assert_int_equal(file_read(scratch_path("data"), &contents), 0);
    const char *result = format("%s%s", text_string(&contents), flowlog_messages(engine, false));
    text_free(&contents);
    flowlog_destroy(engine);
    return result;
}

TEST(output_is_sorted_by_content) {
    assert_string_equal(written_by(".decl r(s: symbol, n: number, f: float) .output "
                                   "r(filename=\"data\", headers=true, delimiter=\"|\")\n"
                                   "r(\"b\", 1, 0). r(\"a\", 5000, 0). r(\"a\", -3, 2). r(\"a\", "
                                   "-3, -1.5). r(\"a\", -3, -7)."),
                        "s|n|f\na|-3|-7\na|-3|-1.5\na|-3|2\na|5000|0\nb|1|0\n");
}

TEST(quoted_output_reads_back) {
#define ODD LIST ".decl odd(s: symbol, l: List) odd(\"a,\\\"b\\\"\\n\", [\"\\\\,]\\\"\", nil]).\n"
    written_by(ODD ".output odd(filename=\"data\", rfc4180=true)");
    assert_rows(ODD
                ".decl again(s: symbol, l: List) .input again(filename=\"data\", rfc4180=true)\n"
                ".decl out() out() :- odd(s, l), again(s, l).",
                "()");
    assert_contains(written_by(ODD ".output odd(filename=\"data\")"), "cannot be read back");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(untidy_files_read_as_clean_ones),
        cmocka_unit_test(integers_of_every_length_and_any_line_end),
        cmocka_unit_test(symbols_are_taken_as_they_are),
        cmocka_unit_test(parameters),
        cmocka_unit_test(records_and_branches),
        cmocka_unit_test(a_bad_fact_has_a_place),
        cmocka_unit_test(what_may_be_misread_gets_a_warning),
        cmocka_unit_test(large_files_are_read_in_pieces),
        cmocka_unit_test(output_is_sorted_by_content),
        cmocka_unit_test(quoted_output_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
