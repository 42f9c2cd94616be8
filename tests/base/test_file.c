#include "base/file.h"
#include "base/path.h"
#include "support/testing.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static Text contents;
static Diagnostics diagnostics;

static bool read_as_text(const char *bytes, size_t length) {
    diagnostics_free(&diagnostics);
    assert_int_equal(file_replace(scratch_path("text"), bytes, length), 0);
    return file_read_text(scratch_path("text"), &contents, &diagnostics);
}
#define READ_AS_TEXT(literal) read_as_text(literal, sizeof(literal) - 1)

TEST(bytes_come_back_as_they_were_written) {
    static char bytes[200000] = {1, 0, 2};
    assert_int_equal(file_replace(scratch_path("big"), bytes, sizeof bytes), 0);
    assert_int_equal(file_read(scratch_path("big"), &contents), 0);
    assert_int_equal(contents.length, sizeof bytes);
    assert_memory_equal(contents.bytes, bytes, sizeof bytes);
    assert_int_equal(file_read(scratch_file("big", ""), &contents), 0);
    assert_int_equal(contents.length, 0);
}

TEST(a_pipe_is_written_in_place_and_read_to_its_end) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    Arena arena = {0};
    assert_int_equal(file_write_all(ends[1], "one ", 4), 0);
    assert_int_equal(file_replace(arena_format(&arena, "/dev/fd/%d", ends[1]), "two", 3), 0);
    close(ends[1]);
    assert_int_equal(file_read(arena_format(&arena, "/dev/fd/%d", ends[0]), &contents), 0);
    assert_string_equal(contents.bytes, "one two");
    close(ends[0]);
}

TEST(failures_give_their_cause) {
    assert_int_equal(file_read(scratch_path("gone"), &contents), ENOENT);
    assert_int_equal(file_read(scratch_path(""), &contents), EISDIR);
    assert_int_equal(file_replace(scratch_path("gone/file"), "", 0), ENOENT);
    assert_false(file_read_text(scratch_path("gone"), &contents, &diagnostics));
    assert_string_equal(vec_last(&diagnostics.list).message,
                        "cannot be read: No such file or directory");
}

TEST(marks_are_dropped_and_utf16_is_decoded) {
    assert_true(READ_AS_TEXT("\xef\xbb\xbfx\r\n"));
    assert_string_equal(contents.bytes, "x\r\n");
    assert_true(READ_AS_TEXT("\xff\xfex\0\xe9\0\xac\x20\x3d\xd8\x42\xde"));
    assert_string_equal(contents.bytes, "x\xc3\xa9\xe2\x82\xac\xf0\x9f\x99\x82");
    assert_true(READ_AS_TEXT("\xfe\xff\0x"));
    assert_string_equal(contents.bytes, "x");
    assert_true(READ_AS_TEXT("x\0y\0"));
    assert_string_equal(contents.bytes, "xy");
    assert_true(READ_AS_TEXT("\xff\xfe"));
    assert_string_equal(text_string(&contents), "");
}

TEST(broken_utf16_is_named_with_its_line) {
    assert_false(READ_AS_TEXT("\xff\xfe\n\0\x3d\xd8x\0"));
    assert_int_equal(vec_last(&diagnostics.list).place.line, 2);
    assert_false(READ_AS_TEXT("\xff\xfex\0y"));
}

TEST(replacing_keeps_a_link_and_the_permissions) {
    const char *real = scratch_file("real", "old");
    assert_int_equal(chmod(real, 0600), 0);
    assert_int_equal(symlink("real", scratch_path("link")), 0);
    assert_int_equal(file_replace(scratch_path("link"), "new", 3), 0);
    assert_int_equal(file_read(real, &contents), 0);
    assert_string_equal(contents.bytes, "new");
    struct stat status;
    assert_int_equal(stat(real, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
}

TEST(folders_are_created_with_their_parents) {
    assert_int_equal(folder_create(scratch_path("a/b//c/")), 0);
    assert_true(path_is_folder(scratch_path("a/b/c")));
    assert_int_equal(folder_create(scratch_path("a/b")), 0);
    assert_int_equal(folder_create(scratch_file("a/file", "")), ENOTDIR);
    assert_int_equal(folder_create(scratch_path("a/file/d")), ENOTDIR);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_come_back_as_they_were_written),
        cmocka_unit_test(a_pipe_is_written_in_place_and_read_to_its_end),
        cmocka_unit_test(failures_give_their_cause),
        cmocka_unit_test(marks_are_dropped_and_utf16_is_decoded),
        cmocka_unit_test(broken_utf16_is_named_with_its_line),
        cmocka_unit_test(replacing_keeps_a_link_and_the_permissions),
        cmocka_unit_test(folders_are_created_with_their_parents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
