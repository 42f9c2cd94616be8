#include "compdb/resolver.h"

#include "base/path.h"

#include <string.h>

const char *resolver_resolve(Resolver *resolver, const char *path) {
    uint32_t index = interner_add_string(&resolver->paths, path);
    if (index == resolver->results.count) {
        const char *result = path_resolve(resolver->arena, path);
        vec_push(&resolver->results, result);
        if (strcmp(result, path_normalize(resolver->arena, path)) != 0) {
            vec_push(&resolver->consulted, arena_string(resolver->arena, path));
        }
    }
    return resolver->results.items[index];
}

void resolver_free(Resolver *resolver) {
    interner_free(&resolver->paths);
    vec_free(&resolver->results);
    vec_free(&resolver->consulted);
}
