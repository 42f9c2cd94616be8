#include "factdb/unit_file.h"
#include "support/testing.h"

static void add_definition(UnitWriter *writer, const char *id, const char *callee) {
    Cell cells[] = {{.kind = CELL_VALUE, .number = UINT32_MAX},
                    {.kind = CELL_SYMBOL, .text = callee}};
    unit_add_row(writer, "direct_call", cells, COUNT_OF(cells));
    unit_end_definition(writer, id, "a.c", IR_WEAK, NULL);
}

static Text written(UnitWriter *writer) {
    Text bytes = {0};
    unit_write(writer, &bytes);
    return bytes;
}

static UnitFile reopened(UnitWriter *writer) {
    Text bytes = written(writer);
    UnitFile file;
    assert_true(unit_file_open(&file, bytes.bytes, bytes.length));
    return file;
}

TEST(what_is_written_is_read) {
    UnitWriter writer = {0};
    unit_add_input(&writer, "a.c", (XXH128_hash_t){1, 2});
    add_definition(&writer, "f", "g");
    UnitFile file = reopened(&writer);
    assert_string_equal(file.inputs.items[0].path, "a.c");
    assert_int_equal(file.inputs.items[0].hash.high64, 2);
    UnitDefinition definition = file.definitions.items[0];
    assert_string_equal(file.strings.items[definition.id], "f");
    assert_int_equal(definition.strength, IR_WEAK);
    UnitRow row;
    assert_true(unit_file_next_row(&file, &definition.rows, 1, &row));
    assert_string_equal(file.strings.items[file.relations.items[row.relation].name], "direct_call");
    assert_int_equal(row.numbers[0], 0);
    assert_int_equal(get_number(&definition.names), UINT32_MAX);
    assert_string_equal(file.strings.items[get_number(&definition.references)], "g");
    assert_int_equal(row.kinds[1], CELL_SYMBOL);
    assert_string_equal(file.strings.items[row.numbers[1]], "g");
    assert_false(unit_file_next_row(&file, &definition.rows, 1, &row));
}

TEST(a_definitions_hash_depends_on_its_rows_and_not_on_its_unit) {
    UnitWriter alone = {0};
    UnitWriter among_others = {0};
    add_definition(&alone, "f", "g");
    add_definition(&among_others, "f", "h");
    add_definition(&among_others, "f", "g");
    XXH128_hash_t hash = reopened(&alone).definitions.items[0].hash;
    UnitFile other = reopened(&among_others);
    assert_false(XXH128_isEqual(hash, other.definitions.items[0].hash));
    assert_true(XXH128_isEqual(hash, other.definitions.items[1].hash));
}

TEST(any_flipped_bit_or_cut_is_noticed) {
    UnitWriter writer = {0};
    add_definition(&writer, "f", "g");
    Text bytes = written(&writer);
    unsigned char *raw = (unsigned char *)bytes.bytes;
    UnitFile file;
    for (size_t bit = 0; bit < bytes.length * 8; bit++) {
        assert_false(unit_file_open(&file, bytes.bytes, bit / 8));
        raw[bit / 8] ^= 1U << bit % 8;
        assert_false(unit_file_open(&file, bytes.bytes, bytes.length));
        raw[bit / 8] ^= 1U << bit % 8;
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_written_is_read),
        cmocka_unit_test(a_definitions_hash_depends_on_its_rows_and_not_on_its_unit),
        cmocka_unit_test(any_flipped_bit_or_cut_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
