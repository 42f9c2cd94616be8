#include "clang/api/libclang.h"

#include "base/memory.h"
#include "base/path.h"
#include "libclang_names.h"

#include <dlfcn.h>
#include <link.h>

static const char *const names[] = {LIBCLANG_NAMES};

LibclangFunction *libclang_functions[COUNT_OF(names)];

static void *library;

const char *libclang_load(void) {
    if (library) {
        return NULL;
    }
    library = dlopen(path_exists(LIBCLANG_PATH) ? LIBCLANG_PATH : path_name(LIBCLANG_PATH),
                     RTLD_LAZY | RTLD_GLOBAL);
    if (!library) {
        return dlerror();
    }
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        libclang_functions[i] = (LibclangFunction *)dlsym(library, names[i]);
    }
    return NULL;
}

const char *libclang_path(void) {
    struct link_map *loaded = NULL;
    if (path_exists(LIBCLANG_PATH) || libclang_load() ||
        dlinfo(library, RTLD_DI_LINKMAP, (void *)&loaded) != 0) {
        return LIBCLANG_PATH;
    }
    return loaded->l_name;
}
