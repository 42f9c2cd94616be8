// Which entries become units: shells and launchers, repeats, other languages, and the user's edits.
#include "fixture.h"

#include <string.h>
#include <unistd.h>

#define CLEAN "gcc " NEEDED " -c src/a.c"

static const char *list_of_files(void) {
    const char *list = "";
    vec_each (command, &loaded.commands) {
        list = format("%s%s ", list, command->file + strlen(rooted("~/")));
    }
    return list;
}

TEST(commands_are_split_as_a_shell_does) {
    assert_clean_command(CLEAN);
    assert_clean_command("gcc -I inc '-DX=\"a b\"' -c src/a.c");
    assert_clean_command("gcc  \"-I\"inc \"-DX=\\\"a b\\\"\" -c 'src/a.c' '' >log 2>&1");
    assert_clean_command("gcc --include-directory=inc --define-macro X='\"a b\"' -c src/a.c");
    assert_clean_command("gcc -Wp,-MMD,a.d,-Iinc -Xpreprocessor '-DX=\"a b\"' -c src/a.c");
    assert_clean_command("cd src && gcc -I../inc '-DX=\"a b\"' -c a.c && touch -Dno a.c");
    assert_clean_json("[{\"file\": \"src/a.c\", \"arguments\": [\"sh\", \"-c\", "
                      "\"echo a.c ; cc -Iinc '-DX=\\\"a b\\\"' src/a.c\"]}]");
    assert_contains(load_command("src/a.c", "gcc '-DX src/a.c")->defect, "unclosed quote");
}

TEST(launchers_are_passed_over) {
    static const char *const launchers[] = {"ccache",
                                            "/usr/bin/sccache",
                                            "ccache distcc",
                                            "icecc",
                                            "env X=1",
                                            "CC=g++ X=1",
                                            "env -u Y X=1 nice -n 5",
                                            "/bin/sh ../libtool --tag=CC --mode=compile"};
    for (size_t i = 0; i < COUNT_OF(launchers); i++) {
        assert_clean_command(format("%s " CLEAN, launchers[i]));
        const char *command = format("%s g++-12 -c src/a.c", launchers[i]);
        assert_int_equal(load_command("src/a.c", command)->language, LANGUAGE_CXX);
    }
    assert_clean_command("distcc " NEEDED " -c src/a.c");
    assert_clean_command("./our-wrapper " NEEDED " -c src/a.c -o g++");
    assert_string_equal(complaints(load_command("src/a.c", "CPATH=inc cc -DX=1 src/a.c")), "");
}

TEST(links_are_resolved) {
    assert_int_equal(symlink(".", "alias"), 0);
    assert_clean_json(
        format("[%s]", entry("alias/src/a.c", "cc -Ialias/src/../inc '-DX=\"a b\"'")));
    assert_int_equal(symlink("../src/linked.c", "inc/linked.c"), 0);
    scratch_file("src/linked.c", "#include \"a.h\"\n");
    const CompileCommand *command = load_command("inc/linked.c", "cc -c inc/linked.c");
    assert_string_equal(command->file, rooted("~/src/linked.c"));
    assert_string_equal(complaints(command), "");
}

TEST(response_files_are_expanded) {
    scratch_file("outer.rsp", "\xef\xbb\xbf-Iinc\r\n@sub/inner.rsp\r\n");
    scratch_file("sub/inner.rsp", "'-DX=\"a b\"' -o a.o");
    assert_clean_command("gcc @outer.rsp -c src/a.c @a.o.modmap -install_name @rpath/a");
    assert_string_equal(
        load_command("src/a.c", "gcc @gone.rsp src/a.c")->defect,
        rooted("response file ~/gone.rsp: cannot be read: No such file or directory"));
    scratch_file("loop.rsp", "@loop.rsp @loop.rsp");
    assert_contains(load_command("src/a.c", "gcc @loop.rsp src/a.c")->defect, "includes itself");
}

TEST(a_repeat_is_one_unit_and_a_variant_is_another) {
    const char *clean = entry("src/a.c", CLEAN);
    assert_clean_json(format("[%s, %s]", clean, entry("~/src/a.c", CLEAN " -g -fPIC -o b.o")));
    const char *internal =
        entry("src/a.c", "clang -cc1 -triple x86_64-pc-linux-gnu -main-file-name "
                         "a.c -target-feature -sse -I inc -D X=1 -x c src/a.c");
    assert_clean_json(format("[%s, %s, %s]", internal, clean, entry("src/a.c", "cc1 src/a.c")));
    assert_true(load_json(format("[%s]", internal)));
    assert_string_equal(complaints(loaded.commands.items), "");

    assert_true(load_json(format("[%s, %s, %s]", entry("src/a.c", "cc -DB"),
                                 entry("src/a.c", "cc -DA"), entry("src/a.c", "cc -D B"))));
    assert_int_equal(loaded.commands.count, 2);
    assert_string_equal(arguments_of(&loaded.commands.items[0]), "-x c -DA");
    assert_string_equal(arguments_of(&loaded.commands.items[1]), "-x c -DB");
}

TEST(other_entries_are_counted) {
    assert_clean_json(format("[%s, %s, %s, %s, %s, %s, %s]", entry("src/a.c", CLEAN),
                             entry("start.S", "gcc -c start.S"), entry("a.o", "gcc a.o -o a"),
                             entry("src/a.c", "gcc a.o -o a"), entry("m.f90", "gfortran @gone"),
                             entry("asm.c", "gcc -x assembler-with-cpp -c asm.c"),
                             entry("pch.h.c", "gcc -x c-header -c pch.h.c")));
    assert_int_equal(loaded.skipped, 6);
}

TEST(the_language_is_the_one_the_compiler_chose) {
    static const struct {
        const char *file;
        const char *command;
        Language language;
    } cases[] = {
        {"a.c", "g++ -c a.c", LANGUAGE_CXX},
        {"a.c", "x86_64-w64-mingw32-g++-posix -c a.c", LANGUAGE_CXX},
        {"a.c", "clang --driver-mode=g++ -c a.c", LANGUAGE_CXX},
        {"a.c", "gcc -x c++ -c a.c", LANGUAGE_CXX},
        {"a.c", "gcc -c a.c -x c++", LANGUAGE_C},
        {"a.c", "gcc -xc++ b.c -x none a.c", LANGUAGE_C},
        {"a.c", "icx -xHost -c a.c", LANGUAGE_C},
        {"a.cc", "clang++-19 -xc a.cc", LANGUAGE_C},
        {"a.C", "gcc -c a.C", LANGUAGE_CXX},
        {"a.inc", "gcc -x c -c a.inc", LANGUAGE_C},
        {"a.c", "cl /TP /c a.c", LANGUAGE_CXX},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(load_command(cases[i].file, cases[i].command)->language,
                         cases[i].language);
    }
    assert_parses("class.c", "class A {};\n", "g++ -std=c99 -fgnu89-inline -c class.c");
}

TEST(a_file_that_is_gone_is_a_unit_with_a_defect) {
    assert_true(load_json(format("[%s, %s, %s]", entry("src/a.c", CLEAN), entry("gone.c", "cc -DA"),
                                 entry("gone.c", "cc -DB"))));
    assert_string_equal(list_of_files(), "gone.c src/a.c ");
    assert_string_equal(loaded.commands.items[0].defect, "the file does not exist");
    assert_null(loaded.commands.items[1].defect);

    assert_true(load_json("[{\"directory\": \"~/gone\", \"file\": \"../src/a.c\", "
                          "\"command\": \"cc -I../inc -DX=1 ../src/a.c\"}]"));
    assert_string_equal(complaints(loaded.commands.items), "");
}

TEST(arguments_can_be_added_and_removed) {
    vec_push(&edits.extra_arguments, "-DX=\"a b\"");
    vec_push(&edits.extra_arguments, "-std=c++20");
    static const char *const globs[] = {"-DY*", "-include", "-Iother", "-isystem sys", "-m32"};
    vec_append(&edits.removed_arguments, globs, COUNT_OF(globs));
    assert_clean_command("gcc -Iinc -DY=1 -D YY -include x.h -I other -isystem sys -m32 src/a.c");

    vec_push(&edits.extra_arguments, "-fenable-matrix");
    vec_push(&edits.extra_arguments, "-xc++");
    vec_push(&edits.removed_arguments, "--target=*");
    assert_string_equal(arguments_of(load_command("src/a.c", "avr-gcc src/a.c")),
                        "-x c++ -fenable-matrix");
}

TEST(files_can_be_excluded) {
    const char *json = format("[%s, %s, %s]", entry("src/a.c", CLEAN),
                              entry("src/vendor/z/b.c", "cc"), entry("tests/c.cc", "cc"));
    static const char *const cases[][2] = {
        {"vendor", "src/a.c tests/c.cc "},
        {"*/vendor/*", "src/a.c tests/c.cc "},
        {"./tests/", "src/a.c src/vendor/z/b.c "},
        {"*.c", "tests/c.cc "},
        {"~/src/**", "tests/c.cc "},
        {"b.c", "src/a.c tests/c.cc "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        vec_push(&edits.excluded_files, rooted(cases[i][0]));
        assert_true(load_json(json));
        assert_string_equal(list_of_files(), cases[i][1]);
        assert_int_equal(loaded.excluded + loaded.commands.count, 3);
    }
    vec_push(&edits.excluded_files, "tmp");
    assert_true(load_json(json));
    assert_string_equal(messages(), "warning: --exclude 'tmp' matches no file\n");
    vec_push(&edits.excluded_files, "*");
    assert_false(load_json(json));
    assert_contains(messages(), "--exclude leaves out every file");
}

TEST(files_and_flags_need_no_database) {
    scratch_file("b.cpp", "");
    assert_true(load_files("src/a.c b.cpp ./b.cpp", NEEDED " -Wall -lm extra.o"));
    assert_null(loaded.path);
    assert_string_equal(list_of_files(), "b.cpp src/a.c ");
    assert_int_equal(loaded.commands.items[0].language, LANGUAGE_CXX);
    assert_string_equal(arguments_of(&loaded.commands.items[1]), "-x c -I ~/inc -DX=\"a b\"");

    assert_false(load_files("gone.c inc/a.h", ""));
    assert_contains(messages(), "gone.c: error: there is no such file");
    assert_contains(messages(), "inc/a.h: error: not named as a C or C++ source file");
    assert_true(load_files("inc/a.h", "-x c"));
    assert_true(compdb_is_source_name("a.cxx") && !compdb_is_source_name("a.c.json"));
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commands_are_split_as_a_shell_does),
        cmocka_unit_test(launchers_are_passed_over),
        cmocka_unit_test(links_are_resolved),
        cmocka_unit_test(response_files_are_expanded),
        cmocka_unit_test(a_repeat_is_one_unit_and_a_variant_is_another),
        cmocka_unit_test(other_entries_are_counted),
        cmocka_unit_test(the_language_is_the_one_the_compiler_chose),
        cmocka_unit_test(a_file_that_is_gone_is_a_unit_with_a_defect),
        cmocka_unit_test(arguments_can_be_added_and_removed),
        cmocka_unit_test(files_can_be_excluded),
        cmocka_unit_test(files_and_flags_need_no_database),
    };
    return cmocka_run_group_tests(tests, fixture_setup, NULL);
}
