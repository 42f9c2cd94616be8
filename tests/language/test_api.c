#include "api/engine.h"
#include "language/fixture.h"

#include <locale.h>
#include <string.h>

static const char paths[] =
    ".decl edge(from: symbol, to: symbol) .decl unused(x: float) .input edge, unused\n"
    ".type Pair = [from: symbol, to: symbol] .decl path(pair: Pair)\n"
    "path([x, y]) :- edge(x, y). path([x, z]) :- path([x, y]), edge(y, z).\n";

static FlowlogEngine *loaded(const char *program) {
    FlowlogEngine *engine = flowlog_create(NULL);
    assert_int_equal(flowlog_load_text(engine, "test.dl", program), FLOWLOG_OK);
    return engine;
}

static void add_edge(FlowlogEngine *engine, const char *from, const char *to) {
    FlowlogValue row[2];
    assert_int_equal(flowlog_intern(engine, from, strlen(from), &row[0]), FLOWLOG_OK);
    assert_int_equal(flowlog_intern(engine, to, strlen(to), &row[1]), FLOWLOG_OK);
    assert_int_equal(flowlog_insert(engine, flowlog_find_relation(engine, "edge"), row, 1),
                     FLOWLOG_OK);
}

TEST(relations_describe_themselves) {
    FlowlogEngine *engine =
        loaded(format("%s .decl total(n: number) total(count(p)) :- path(p).", paths));
    const FlowlogRelation *edge = flowlog_relation_at(engine, 0);
    const FlowlogRelation *path = flowlog_find_relation(engine, "path");
    assert_string_equal(flowlog_relation_name(edge), "edge");
    assert_int_equal(flowlog_relation_arity(edge), 2);
    assert_int_equal(flowlog_column_type(edge, 1), FLOWLOG_SYMBOL);
    assert_int_equal(flowlog_column_type(path, 0), FLOWLOG_RECORD);
    assert_null(flowlog_relation_at(engine, 4));
    assert_null(flowlog_find_relation(engine, "absent"));
    assert_true(flowlog_is_input(edge) && !flowlog_is_input(path));
    assert_false(flowlog_is_needed(engine, edge));
    assert_int_equal(flowlog_keep(engine, flowlog_find_relation(engine, "total")), FLOWLOG_OK);
    assert_true(flowlog_is_needed(engine, edge));
    assert_false(flowlog_is_needed(engine, flowlog_find_relation(engine, "unused")));
    flowlog_destroy(engine);
}

typedef struct Listing {
    FlowlogEngine *engine;
    const FlowlogRelation *relation;
    Text rows;
    size_t room;
} Listing;

static bool list_row(void *context, const FlowlogValue *row) {
    Listing *listing = context;
    text_add(&listing->rows, flowlog_value_text(listing->engine, listing->relation, 0, row[0]));
    return --listing->room > 0;
}

TEST(facts_go_in_and_rows_come_out) {
    FlowlogEngine *engine = loaded(paths);
    Listing listing = {engine, flowlog_find_relation(engine, "path"), {0}, 10};
    assert_int_equal(flowlog_keep(engine, listing.relation), FLOWLOG_OK);
    add_edge(engine, "a", "b");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(flowlog_size(engine, listing.relation), 1);
    add_edge(engine, "b", "c");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(flowlog_scan(engine, listing.relation, list_row, &listing), FLOWLOG_OK);
    assert_int_equal(listing.room, 7);
    listing.room = 1;
    assert_int_equal(flowlog_scan(engine, listing.relation, list_row, &listing), FLOWLOG_OK);
    assert_int_equal(listing.room, 0);
    flowlog_destroy(engine);
    // The visitor's memory is its caller's, and outlives the engine.
    assert_contains(text_string(&listing.rows), "[a, c]");
    text_free(&listing.rows);
}

TEST(a_derivation_can_be_asked_for_between_commits) {
    FlowlogEngine *engine = loaded(paths);
    const FlowlogRelation *path = flowlog_find_relation(engine, "path");
    Text tree = {0};
    assert_int_equal(flowlog_keep(engine, path), FLOWLOG_OK);
    add_edge(engine, "a", "b");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    add_edge(engine, "b", "c");
    assert_int_equal(flowlog_print_derivation(engine, "path([a, c])", print_to_text, &tree),
                     FLOWLOG_OK);
    assert_contains(text_string(&tree), "\n    edge(\"a\", \"b\")  // a fact\n");
    assert_int_equal(flowlog_print_derivation(engine, "path([c, a])", print_to_text, &tree),
                     FLOWLOG_ERROR);
    assert_int_equal(flowlog_size(engine, path), 3);
    add_edge(engine, "c", "d");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(flowlog_size(engine, path), 6);
    flowlog_destroy(engine);
    text_free(&tree);
}

TEST(symbols_may_hold_any_bytes) {
    FlowlogEngine *engine = flowlog_create(NULL);
    FlowlogValue whole;
    FlowlogValue start;
    flowlog_intern(engine, "a\0b", 3, &whole);
    flowlog_intern(engine, "a", 1, &start);
    size_t length;
    assert_int_not_equal(whole, start);
    assert_memory_equal(flowlog_symbol_text(engine, whole, &length), "a\0b", 4);
    assert_int_equal(length, 3);
    assert_null(flowlog_symbol_text(engine, 2, NULL));
    flowlog_destroy(engine);
}

#define assert_refused(engine, status, message)                                                    \
    (assert_int_equal(status, FLOWLOG_ERROR),                                                      \
     assert_contains(flowlog_messages(engine, false), message))

TEST(mistaken_calls_are_errors) {
    FlowlogEngine *engine = flowlog_create(NULL);
    assert_refused(engine, flowlog_commit(engine), "flowlog_commit(): no program is loaded");
    assert_refused(engine, flowlog_load_file(engine, scratch_path("absent.dl")), "cannot be read");
    assert_int_equal(flowlog_load_text(engine, "test.dl", paths), FLOWLOG_OK);
    assert_string_equal(flowlog_messages(engine, false), "");
    const FlowlogRelation *edge = flowlog_find_relation(engine, "edge");
    const FlowlogRelation *path = flowlog_find_relation(engine, "path");
    const FlowlogValue row[] = {77, 78};
    assert_refused(engine, flowlog_load_text(engine, "again.dl", ""), "loaded already");
    assert_refused(engine, flowlog_insert(engine, NULL, row, 1), "not one of this program's");
    assert_refused(engine, flowlog_insert(engine, path, row, 1), "not an .input");
    assert_refused(engine, flowlog_insert(engine, edge, row, 1), "77 is not the id of a symbol");
    assert_refused(engine, flowlog_scan(engine, path, list_row, NULL),
                   "nothing has been committed");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_refused(engine, flowlog_keep(engine, path), "planned already");
    assert_refused(engine, flowlog_scan(engine, path, list_row, NULL), "was not kept");
    assert_int_equal(flowlog_size(engine, NULL), 0);
    assert_false(flowlog_is_needed(engine, NULL));
    assert_null(flowlog_value_text(engine, NULL, 0, 0));
    assert_null(flowlog_value_text(engine, flowlog_find_relation(engine, "unused"), 1, 0));
    flowlog_destroy(engine);
}

TEST(an_option_of_a_later_version_is_not_ignored) {
    FlowlogEngine *engine = flowlog_create(&(FlowlogOptions){.reserved[7] = 1});
    assert_refused(engine, flowlog_load_text(engine, "test.dl", paths), "does not know");
    flowlog_destroy(engine);
}

// The build makes a locale with a decimal comma, from comma.locale.
TEST(the_callers_locale_changes_nothing) {
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    setenv("LOCPATH", LOCALE_FOLDER, true);
    assert_non_null(setlocale(LC_NUMERIC, "comma"));
    assert_value("float", "0.25 + to_float(\"1.25 metres\")", "1.5");
    assert_value("symbol", "to_string(1.5)", "1.500000");
    assert_rows(".decl out() out() :- match(\"caf..\", \"caf\xc3\xa9\").", "()");
    assert_string_equal(format("%.1f", 1.5), "1,5");
    setlocale(LC_ALL, "C");
}

static FlowlogStatus run_everything(FlowlogEngine *engine, const char *folder, Text *printed) {
    static const char program[] =
        "#include \"kit.dl\"\n#if defined(NAME)\n.init g = Graph<symbol>\n#endif\n.input "
        "g.edge(rfc4180=true)\n"
        ".type Step = Hop {to: symbol} .decl step(s: Step) .decl out(n: number, s: symbol) .output "
        "out, step\n"
        "step($Hop(cat(y, NAME(x)))) :- g.edge(_, y), (match(\"b.*\", y) ; y = \"c\").\n"
        "out(count : step(_), s) :- step($Hop(s)). .printsize out\n";
    FlowlogStatus status = flowlog_add_include_text(
        engine, "kit.dl", "#define NAME(x) #x\n.comp Graph<T> { .decl edge(a: T, b: T) }");
    status = status ? status : flowlog_load_text(engine, "test.dl", program);
    status = status ? status : flowlog_read_inputs(engine, folder);
    status = status ? status : flowlog_commit(engine);
    return status ? status : flowlog_write_outputs(engine, folder, print_to_text, printed);
}

// The sanitized build also shows that nothing leaks.
TEST(any_allocation_may_fail) {
    scratch_file("g.edge.facts", "a,\"b\"\nb,c\n");
    const char *folder = scratch_path("");
    size_t failures = 0;
    for (FlowlogStatus status = FLOWLOG_NO_MEMORY; status != FLOWLOG_OK;) {
        Text printed = {0};
        FlowlogEngine *engine = flowlog_create(&(FlowlogOptions){.threads = 2});
        heap_fail_after(engine->heap, failures + 1);
        status = run_everything(engine, folder, &printed);
        if (status == FLOWLOG_OK) {
            assert_string_equal(text_string(&printed), "out\t2\n");
        } else {
            failures++;
            assert_int_equal(status, FLOWLOG_NO_MEMORY);
            assert_contains(flowlog_messages(engine, false), "error: out of memory\n");
            assert_int_equal(flowlog_commit(engine), FLOWLOG_NO_MEMORY);
        }
        flowlog_destroy(engine);
        text_free(&printed);
    }
    assert_true(failures > 100);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(relations_describe_themselves),
        cmocka_unit_test(facts_go_in_and_rows_come_out),
        cmocka_unit_test(a_derivation_can_be_asked_for_between_commits),
        cmocka_unit_test(symbols_may_hold_any_bytes),
        cmocka_unit_test(mistaken_calls_are_errors),
        cmocka_unit_test(an_option_of_a_later_version_is_not_ignored),
        cmocka_unit_test(the_callers_locale_changes_nothing),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
