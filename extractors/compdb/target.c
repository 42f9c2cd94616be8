#include "compdb/target.h"

#include "base/path.h"
#include "compdb/words.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

// What Clang 19 accepts for a family of processors, as lists for word_in().
typedef struct Family {
    const char *names;         // the first part of a triple
    const char *options;       // whole options
    const char *features;      // X of -mX and -mno-X
    const char *architectures; // X of -march=X
    const char *processors;    // X of -mcpu=X
    const char *extensions;    // what may follow either, after a + or a _
} Family;

#define ARM_64_BIT_ARCHITECTURES                                                                   \
    "armv8-a armv8.1-a armv8.2-a armv8.3-a armv8.4-a armv8.5-a armv8.6-a armv8.7-a armv8.8-a "     \
    "armv8.9-a armv8-r armv9-a armv9.1-a armv9.2-a armv9.3-a armv9.4-a armv9.5-a"
#define ARM_64_BIT_PROCESSORS                                                                      \
    "cortex-a35 cortex-a53 cortex-a55 cortex-a57 cortex-a72 cortex-a73 cortex-a75 cortex-a76 "     \
    "cortex-a77 cortex-a78 cortex-a710 cortex-x1 neoverse-n1 neoverse-n2 neoverse-v1"

static const Family families[] = {
    {.names = "x86_64 amd64 i386 i486 i586 i686",
     .options = "-m16 -m32 -m64 -mx32 -mms-bitfields -mlong-double-64 -mlong-double-128",
     .features = "mmx sse sse2 sse3 ssse3 sse4 sse4.1 sse4.2 sse4a avx avx2 avxvnni avxifma "
                 "avx512f avx512bf16 avx512bitalg avx512bw avx512cd avx512dq avx512fp16 avx512ifma "
                 "avx512vbmi avx512vbmi2 avx512vl avx512vnni avx512vp2intersect avx512vpopcntdq "
                 "amx-bf16 amx-int8 amx-tile adx aes bmi bmi2 clflushopt clwb crc32 cx16 f16c fma "
                 "fma4 fsgsbase fxsr gfni lzcnt movbe movdir64b movdiri pclmul pku popcnt prfchw "
                 "rdpid rdrnd rdseed rtm sha shstk tbm vaes vpclmulqdq waitpkg xop xsave xsavec "
                 "xsaveopt xsaves",
     .architectures =
         "native x86-64 x86-64-v2 x86-64-v3 x86-64-v4 i386 i486 i586 i686 pentium pentium-m "
         "pentium-mmx pentiumpro pentium2 pentium3 pentium4 prescott nocona core2 nehalem corei7 "
         "westmere sandybridge corei7-avx ivybridge core-avx-i haswell core-avx2 broadwell skylake "
         "skylake-avx512 cascadelake cooperlake cannonlake icelake-client icelake-server "
         "rocketlake tigerlake sapphirerapids emeraldrapids graniterapids alderlake raptorlake "
         "meteorlake arrowlake lunarlake sierraforest atom bonnell silvermont slm goldmont "
         "goldmont-plus tremont knl knm k8 opteron athlon64 amdfam10 barcelona btver1 btver2 "
         "bdver1 bdver2 bdver3 bdver4 znver1 znver2 znver3 znver4 znver5"},
    {.names = "aarch64 aarch64_be arm64 arm64e",
     .options = "-mbig-endian -mlittle-endian -mstrict-align",
     .architectures = ARM_64_BIT_ARCHITECTURES,
     .processors = ARM_64_BIT_PROCESSORS " cortex-a510 cortex-a715 cortex-x2 cortex-x3 "
                                         "neoverse-v2 a64fx ampere1 apple-m1 apple-m2",
     .extensions = "aes bf16 crc crypto dotprod fp fp16 i8mm lse memtag rcpc sha2 sha3 simd sm4 "
                   "sve sve2 nosimd nocrypto"},
    {.names =
         "arm armeb thumb thumbeb armv4* armv5* armv6* armv7* armv8* thumbv6* thumbv7* thumbv8*",
     .options = "-mthumb -marm -mbig-endian -mlittle-endian -mcmse -mno-unaligned-access "
                "-msoft-float -mhard-float -mfloat-abi=soft -mfloat-abi=softfp -mfloat-abi=hard "
                "-mfpu=vfp -mfpu=vfpv2 -mfpu=vfpv3 -mfpu=vfpv3-d16 -mfpu=vfpv4 -mfpu=vfpv4-d16 "
                "-mfpu=fpv4-sp-d16 -mfpu=fpv5-d16 -mfpu=fpv5-sp-d16 -mfpu=fp-armv8 -mfpu=neon "
                "-mfpu=neon-fp16 -mfpu=neon-vfpv4 -mfpu=neon-fp-armv8 -mfpu=crypto-neon-fp-armv8",
     .architectures = ARM_64_BIT_ARCHITECTURES
     " armv4 armv4t armv5t armv5te armv6 armv6k armv6kz armv6t2 armv6-m armv6s-m armv7 armv7-a "
     "armv7ve armv7-r armv7-m armv7e-m armv8-m.base armv8-m.main armv8.1-m.main",
     .processors = ARM_64_BIT_PROCESSORS
     " arm7tdmi arm7tdmi-s arm920t arm926ej-s arm946e-s arm966e-s arm1136jf-s arm1176jzf-s "
     "cortex-a5 cortex-a7 cortex-a8 cortex-a9 cortex-a15 cortex-a17 cortex-a32 cortex-m0 "
     "cortex-m0plus cortex-m1 cortex-m3 cortex-m4 cortex-m7 cortex-m23 cortex-m33 cortex-m35p "
     "cortex-m52 cortex-m55 cortex-m85 cortex-r4 cortex-r4f cortex-r5 cortex-r7 cortex-r8 "
     "cortex-r52",
     .extensions = "crc crypto dsp nodsp mve mve.fp nomve nofp"},
    {.names = "riscv32 riscv64",
     .options = "-mabi=ilp32 -mabi=ilp32e -mabi=ilp32f -mabi=ilp32d -mabi=lp64 -mabi=lp64f "
                "-mabi=lp64d -mcmodel=medlow -mcmodel=medany",
     .architectures = "rv32i* rv32e* rv32g* rv64i* rv64g*",
     .extensions = "zihintpause zicbom zba zbb zbc zbs zfh"},
    {.names = "mips mipsel mips64 mips64el mipsisa32r6* mipsisa64r6*",
     .options = "-EB -EL -mabi=32 -mabi=n32 -mabi=64 -msoft-float -mhard-float -mdsp -mdspr2",
     .architectures = "mips1 mips2 mips3 mips4 mips32 mips32r2 mips32r5 mips32r6 mips64 mips64r2 "
                      "mips64r5 mips64r6 octeon"},
    {.names = "powerpc powerpcle powerpc64 powerpc64le ppc ppc64 ppc64le",
     .options = "-m32 -m64 -mbig-endian -mlittle-endian -msoft-float",
     .features = "altivec vsx",
     .processors = "power4 power5 power6 power7 power8 power9 power10 e500mc e5500"},
    // The device decides which registers the headers declare, so it is passed on even if unknown.
    {.names = "avr msp430", .options = "-mmcu=*"},
    {.names = "s390x sparc sparc64 sparcv9 loongarch32 loongarch64 m68k hexagon bpf bpfeb bpfel "
              "wasm32 wasm64"},
};

// Clang has no target for these. RISC-V has the same sizes, and embedded C libraries know it.
#define OTHER_32_BIT_PROCESSORS                                                                    \
    "xtensa arc microblaze microblazeel nios2 or1k sh sh4 tricore v850 rx"

static const Family *family_of(Arena *arena, const char *triple) {
    const char *name = arena_substring(arena, triple, strcspn(triple, "-"));
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        if (word_in(name, families[i].names)) {
            return &families[i];
        }
    }
    return NULL;
}

static const char *host_processor(Arena *arena) {
    struct utsname host;
    return arena_string(arena, uname(&host) == 0 ? host.machine : "unknown");
}

const char *target_of_compiler(Arena *arena, const Invocation *invocation) {
    const char *prefix = invocation->prefix;
    if (prefix && family_of(arena, prefix)) {
        bool is_host =
            strcmp(prefix, arena_format(arena, "%s-linux-gnu", host_processor(arena))) == 0;
        return is_host ? NULL : prefix;
    }
    if (prefix && word_in(arena_substring(arena, prefix, strcspn(prefix, "-")),
                          OTHER_32_BIT_PROCESSORS " riscv")) {
        return "riscv32-unknown-elf";
    }
    return invocation->driver == DRIVER_CL ? "x86_64-pc-windows-msvc" : NULL;
}

// Of "-march=NAME+EXTENSION+...", keeps the extensions that are known, if the name is.
static const char *known_part(Arena *arena, const char *option, const char *names,
                              const char *extensions) {
    const char *value = strchr(option, '=') + 1;
    const char *rest = value + strcspn(value, "+_");
    if (!names || !word_in(arena_substring(arena, value, (size_t)(rest - value)), names)) {
        return NULL;
    }
    // A RISC-V name is a run of one-letter extensions. Vendors and versions add more to it.
    const char *end = starts_with(value, "rv") ? value + 4 + strspn(value + 4, "iegmafdcbv") : rest;
    const char *known = arena_substring(arena, option, (size_t)(end - option));
    for (size_t length; extensions && *rest; rest += length) {
        length = 1 + strcspn(rest + 1, "+_");
        const char *extension = arena_substring(arena, rest, length);
        if (word_in(extension + 1, extensions)) {
            known = arena_format(arena, "%s%s", known, extension);
        }
    }
    return known;
}

const char *target_option(Arena *arena, const char *triple, const char *option) {
    const Family *family = family_of(arena, triple ? triple : host_processor(arena));
    if (!family || (triple && ends_with(option, "=native"))) {
        return NULL;
    }
    if (starts_with(option, "-march=")) {
        return known_part(arena, option, family->architectures, family->extensions);
    }
    if (starts_with(option, "-mcpu=")) {
        return known_part(arena, option, family->processors, family->extensions);
    }
    const char *feature = option + (starts_with(option, "-mno-") ? strlen("-mno-") : strlen("-m"));
    bool known = (family->options && word_in(option, family->options)) ||
                 (family->features && word_in(feature, family->features));
    return known ? option : NULL;
}

// Returns the compiler's file, looking it up as a shell would, or NULL.
static const char *find_program(Arena *arena, const Invocation *invocation) {
    if (strchr(invocation->compiler, '/')) {
        return path_join(arena, invocation->directory, invocation->compiler);
    }
    StringVec folders = words_of_list(arena, getenv("PATH"), ':');
    vec_each (folder, &folders) {
        const char *path = path_join(arena, *folder, invocation->compiler);
        // ccache and its kin stand in for a compiler through a link with the compiler's name.
        if (path_exists(path) && !word_in(path_name(path_resolve(arena, path)), "ccache distcc")) {
            return path;
        }
    }
    return NULL;
}

// Returns the last match of `pattern` below `folder`, or NULL.
static const char *last_match(Arena *arena, const char *folder, const char *pattern) {
    char match[PATH_MAX] = "";
    glob_t matches;
    if (glob(path_join(arena, folder, pattern), GLOB_ONLYDIR, NULL, &matches) == 0) {
        snprintf(match, sizeof match, "%s", matches.gl_pathv[matches.gl_pathc - 1]);
        globfree(&matches);
    }
    return match[0] ? arena_string(arena, match) : NULL;
}

static void add_last_folder(Arena *arena, const char *folder, StringVec *arguments) {
    if (path_is_folder(folder)) {
        vec_push(arguments, "-idirafter");
        vec_push(arguments, path_resolve(arena, folder));
    }
}

void target_add_toolchain_headers(Arena *arena, const Invocation *invocation, bool with_cxx_library,
                                  StringVec *arguments) {
    const char *triple = invocation->prefix;
    const char *program = triple ? find_program(arena, invocation) : NULL;
    if (!program) {
        return;
    }
    const char *root = path_parent(arena, path_parent(arena, path_resolve(arena, program)));
    const char *home = path_join(arena, root, triple);
    if (!path_is_folder(path_join(arena, home, "include"))) {
        const char *debian_home = arena_format(arena, "%s/lib/%s", root, triple);
        home = path_is_folder(debian_home) ? debian_home : home;
    }
    static const char *const sysroots[] = {"sysroot", "sys-root", "libc"};
    for (size_t i = 0; i < COUNT_OF(sysroots); i++) {
        const char *sysroot = path_join(arena, home, sysroots[i]);
        if (path_is_folder(path_join(arena, sysroot, "usr/include"))) {
            vec_push(arguments, "--sysroot");
            vec_push(arguments, sysroot);
        }
    }
    const char *library = with_cxx_library ? last_match(arena, home, "include/c++/[0-9]*") : NULL;
    if (library) {
        vec_push(arguments, "-nostdinc++");
        const char *folders[] = {library, path_join(arena, library, triple)};
        for (size_t i = 0; i < COUNT_OF(folders); i++) {
            vec_push(arguments, "-isystem");
            vec_push(arguments, path_resolve(arena, folders[i]));
        }
    }
    add_last_folder(arena, path_join(arena, home, "include"), arguments);
}

void target_add_host_headers(Arena *arena, StringVec *arguments) {
    const char *processor = host_processor(arena);
    add_last_folder(arena, arena_format(arena, "/usr/include/%s-linux-gnu", processor), arguments);
    add_last_folder(arena, "/usr/include", arguments);
}
