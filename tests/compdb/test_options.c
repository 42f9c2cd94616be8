// What becomes of a compiler's options. libclang itself judges the result.
#include "fixture.h"

#include "base/path.h"

#include <string.h>
#include <sys/stat.h>

// Source text that parses only if the condition holds.
#define REQUIRE(condition) "#if !(" condition ")\n#error\n#endif\n"

TEST(options_that_do_not_bear_on_parsing_are_dropped) {
    assert_clean_command(
        "gcc " NEEDED " -Werror -Wall -Werror=date-time -pedantic-errors -g3 -pipe -flto=auto "
        "-fno-var-tracking-assignments -fconserve-stack -mindirect-branch=thunk -mrecord-mcount "
        "-mpreferred-stack-boundary=3 -mno-80387 -mskip-rax-setup -mcmodel=kernel -falign-jumps=1 "
        "--param asan-stack=1 -fsanitize=bounds-strict -specs=x.specs -fnot-invented-yet -fopenmp "
        "-march=not-invented-yet -std=c3000 -finput-charset=latin1 -Wa,-Ino -Xlinker -Dno "
        "-Wp,-D_FORTIFY_SOURCE=2 -U_FORTIFY_SOURCE -O2 -O0 -I- -c src/a.c -I");
}

TEST(nothing_is_written_loaded_or_run) {
    const char *compiler = scratch_file("bin/gcc", "#!/bin/sh\ntouch ran\n");
    assert_int_equal(chmod(compiler, 0755), 0);
    assert_clean_command(
        "bin/gcc " NEEDED " -MD -MF out.d -MT x -MJ out.json -o out.o -save-temps -ftime-trace "
        "-Wp,-MD,out.d --serialize-diagnostics out.dia -fmodules -fmodules-cache-path=out "
        "-fplugin=./p.so -fpass-plugin=p.so -Xclang -load -Xclang ./p.so -Xclang -add-plugin "
        "-Xclang p --config=./p.cfg -B bin -wrapper bin/gcc -c src/a.c");
    assert_string_equal(complaints(loaded.commands.items), "");
    assert_false(path_exists("ran") || path_exists("out.d") || path_exists("a.i"));
}

TEST(old_c_is_accepted) {
    assert_parses("old.c",
                  "#pragma GCC diagnostic error \"-Wunused-variable\"\n"
                  "static count; int (*hook)(char *); int take(long *);\n"
                  "f(a) { int unused; char *p = undeclared(a); count = p; hook = take; return; }\n"
                  "void g(int x) { __asm__(\"\" : \"=r\"((unsigned)x)); }\n",
                  "gcc -Werror -c old.c");
    assert_parses("old.cc", "int f(int x) { register char c{x}; return c; }\n", "g++ -c old.cc");
}

TEST(options_that_change_the_language_are_kept) {
    assert_parses(
        "k.c",
        REQUIRE("__STDC_VERSION__ == 199901 && __CHAR_UNSIGNED__ && _REENTRANT")
            REQUIRE("__SIZEOF_WCHAR_T__ == 2 && !__STDC_HOSTED__ && __OPTIMIZE__") REQUIRE(
                "__GNUC_GNU_INLINE__ && !defined GONE") "enum e { A }; char size[sizeof(enum e) == "
                                                        "1 ? 1 : -1];\n",
        "gcc -std=c11 --std gnu99 -funsigned-char -pthread -fshort-wchar -ffreestanding "
        "-O3 -fgnu89-inline -DGONE -UGONE -fshort-enums -c k.c");
    assert_parses("k.cc", REQUIRE("__cplusplus == 202002 && !__cpp_exceptions && !__cpp_rtti"),
                  "g++ -std=c++2a -fno-exceptions -fno-rtti -fcoroutines -fconcepts -c k.cc");
    assert_parses("k.cc", REQUIRE("__cplusplus > 202302"), "g++ -std=c++29 k.cc");
    assert_parses("k.c", REQUIRE("__STRICT_ANSI__ && !__STDC_VERSION__"), "gcc -ansi k.c");
}

TEST(the_compilers_own_headers_become_clangs) {
    scratch_file("lib/gcc/x86_64-linux-gnu/12/include/stdarg.h", "#error\n");
    assert_parses("kernel.c", "#include <stdarg.h>\n" REQUIRE("!__has_include(<stdio.h>)"),
                  "gcc -nostdinc -isystem lib/gcc/x86_64-linux-gnu/12/include -c kernel.c");
}

TEST(precompiled_headers_are_read_as_text) {
    scratch_file("pch.h", "struct once { int x; };\n");
    scratch_file("pch.h.gch", "gpch not for Clang");
    scratch_file("pch.h.pch", "CPCH of another version");
    static const char *const forms[] = {
        "-include pch.h -Winvalid-pch",
        "-Xclang -include-pch -Xclang ~/pch.h.pch -Xclang -include -Xclang ~/pch.h",
        "-include-pch pch.h.pch",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_parses("p.c", "struct once value;\n", format("cc %s -c p.c", forms[i]));
    }
    assert_parses("p.c", "size_t size;\n", "cc -Iinc -include a.h -c p.c");
}

TEST(a_cross_compiler_gives_its_target) {
    static const char *const cases[][2] = {
        {"arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard "
         "-mthumb-interwork --specs=nano.specs",
         "__ARM_ARCH_7EM__ && __ARM_PCS_VFP && __SIZEOF_POINTER__ == 4"},
        {"arm-linux-gnueabihf-gcc-12 -march=armv7-a+unheard -mfpu=auto", "__ARM_ARCH == 7"},
        {"ccache /opt/bin/aarch64-linux-gnu-gcc -march=armv8.2-a+crc+unheard -mabi=lp64 -mavx2",
         "__aarch64__ && __ARM_FEATURE_CRC32"},
        {"riscv64-unknown-elf-gcc -march=rv32imac_zicsr_xunheard -mabi=ilp32",
         "__riscv_xlen == 32"},
        {"riscv-none-elf-gcc -march=rv32imafcxvendor -mabi=ilp32f", "__riscv_flen == 32"},
        {"riscv64-linux-gnu-gcc -march=rv64gc_zicsr_zifencei_zbb", "__riscv_zbb"},
        {"mips-linux-gnu-gcc -EL -march=mips32r2", "__MIPSEL__"},
        {"avr-gcc -mmcu=atmega328p", "__AVR_ATmega328P__ && __SIZEOF_INT__ == 2"},
        {"xtensa-esp32-elf-gcc -mlongcalls", "__SIZEOF_POINTER__ == 4"},
        {"x86_64-w64-mingw32-gcc.exe -mavx2 -mno-bmi", "_WIN64 && __AVX2__"},
        {"clang -m32 -target x86_64-linux-gnu -march=i686", "__i386__"},
        {"musl-gcc", "__linux__"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_parses("t.c", format("#include <stddef.h>\n" REQUIRE("%s"), cases[i][1]),
                      format("%s -c t.c", cases[i][0]));
    }
}

TEST(a_cross_compiler_brings_its_headers) {
    scratch_file("kit/bin/arm-none-eabi-g++", "");
    scratch_file("kit/arm-none-eabi/include/board.h", "");
    scratch_file("kit/arm-none-eabi/include/c++/12.2/cboard", "#include_next <board.h>\n");
    assert_parses("t.cc", "#include <cboard>\n", "kit/bin/arm-none-eabi-g++ -c t.cc");
    scratch_file("kit/bin/aarch64-none-linux-gnu-gcc", "");
    scratch_file("kit/aarch64-none-linux-gnu/libc/usr/include/board.h", "");
    assert_parses("t.c", "#include <board.h>\n", "kit/bin/aarch64-none-linux-gnu-gcc -c t.c");
}

TEST(microsofts_options_are_translated) {
    scratch_file("win/sub/forced.h", "#define FORCED 1\n");
    assert_parses(
        "Users/w.c",
        "#include <a.h>\n#include <stdlib.h>\n#include <stdio.h>\n" REQUIRE(
            "_MSC_VER && A == 1 && B == 2 && !defined C && FORCED && _DLL")
            REQUIRE("__STDC_VERSION__ == 201112") "char text[sizeof S == 4 ? 1 : -1];\n",
        "C:\\LLVM\\clang-cl.exe /nologo /Iinc /I win\\sub /DA -D B#2 /DC /UC /FIforced.h "
        "/DS=\\\"abc\\\" /std:c11 /MD /W4 /WX /Od /Fow.obj -Fdw.pdb /c ~/Users/w.c /link /DA=2");
    assert_contains(messages(), "warning: the commands for Windows name no SDK");
    assert_contains(
        arguments_of(load_command("Users/w.c", "clang-cl /winsysroot sdk -- Users/w.c")),
        "-Xmicrosoft-windows-sys-root ~/sdk");
    assert_string_equal(messages(), "");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_that_do_not_bear_on_parsing_are_dropped),
        cmocka_unit_test(nothing_is_written_loaded_or_run),
        cmocka_unit_test(old_c_is_accepted),
        cmocka_unit_test(options_that_change_the_language_are_kept),
        cmocka_unit_test(the_compilers_own_headers_become_clangs),
        cmocka_unit_test(precompiled_headers_are_read_as_text),
        cmocka_unit_test(a_cross_compiler_gives_its_target),
        cmocka_unit_test(a_cross_compiler_brings_its_headers),
        cmocka_unit_test(microsofts_options_are_translated),
    };
    return cmocka_run_group_tests(tests, fixture_setup, NULL);
}
