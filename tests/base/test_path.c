#include "base/path.h"
#include "support/testing.h"

#include <unistd.h>

static Arena arena;

TEST(joining_keeps_an_absolute_path) {
    assert_string_equal(path_join(&arena, "/a", "b/c"), "/a/b/c");
    assert_string_equal(path_join(&arena, "/", "b"), "/b");
    assert_string_equal(path_join(&arena, "", "b"), "b");
    assert_string_equal(path_join(&arena, "/a", "/b"), "/b");
}

TEST(normalizing_removes_dots_and_slashes) {
    static const char *const cases[][2] = {
        {"", "."},
        {"./", "."},
        {"/", "/"},
        {"//a//b/", "/a/b"},
        {"a/./b/../c", "a/c"},
        {"a/..", "."},
        {"/a/..", "/"},
        {"/../a", "/a"},
        {"a/../../b", "../b"},
        {"../a/../../b", "../../b"},
        {".../..a/.b", ".../..a/.b"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_string_equal(path_normalize(&arena, cases[i][0]), cases[i][1]);
    }
}

TEST(resolving_follows_links_as_far_as_the_path_exists) {
    scratch_file("real/deep/file.c", "");
    assert_int_equal(symlink("real/deep", scratch_path("link")), 0);
    const char *root = path_resolve(&arena, scratch_path(""));
    static const char *const cases[][2] = {
        {"link/file.c", "real/deep/file.c"},
        {"link/../gone.c", "real/gone.c"},
        {"link/gone/./more/../x.c", "real/deep/gone/x.c"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *expected = path_join(&arena, root, cases[i][1]);
        assert_string_equal(path_resolve(&arena, scratch_path(cases[i][0])), expected);
        assert_int_equal(chdir(root), 0);
        assert_string_equal(path_resolve(&arena, cases[i][0]), expected);
    }
    assert_string_equal(path_resolve(&arena, "gone"), path_join(&arena, root, "gone"));
    assert_string_equal(path_resolve(&arena, "/no such/../folder"), "/folder");
    assert_true(path_is_folder("link") && path_exists("link/file.c"));
    assert_false(path_is_folder("link/file.c") || path_exists("gone"));
}

TEST(a_path_splits_into_parent_name_and_extension) {
    assert_string_equal(path_parent(&arena, "/a/b.c"), "/a");
    assert_string_equal(path_parent(&arena, "/a"), "/");
    assert_string_equal(path_parent(&arena, "/"), "/");
    assert_string_equal(path_parent(&arena, "a"), ".");
    assert_string_equal(path_name("/a/b.c"), "b.c");
    assert_string_equal(path_name("b.c"), "b.c");
    assert_string_equal(path_extension("a/b.tab.c"), ".c");
    assert_string_equal(path_extension("a.d/b"), "");
    assert_string_equal(path_extension("a/.c"), "");
}

TEST(a_root_matches_whole_components) {
    assert_string_equal(path_relative("/src/a/b.c", "/src"), "a/b.c");
    assert_string_equal(path_relative("/src2/b.c", "/src"), "/src2/b.c");
    assert_string_equal(path_relative("/src", "/src"), ".");
    assert_string_equal(path_relative("/src", "/"), "src");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joining_keeps_an_absolute_path),
        cmocka_unit_test(normalizing_removes_dots_and_slashes),
        cmocka_unit_test(resolving_follows_links_as_far_as_the_path_exists),
        cmocka_unit_test(a_path_splits_into_parent_name_and_extension),
        cmocka_unit_test(a_root_matches_whole_components),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
