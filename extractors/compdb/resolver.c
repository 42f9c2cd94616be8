#include "compdb/resolver.h"

#include "base/path.h"

const char *resolver_resolve(Resolver *resolver, const char *path) {
    uint32_t index = interner_add_string(&resolver->paths, path);
    if (index == resolver->results.count) {
        vec_push(&resolver->results, path_resolve(resolver->arena, path));
    }
    return resolver->results.items[index];
}

void resolver_free(Resolver *resolver) {
    interner_free(&resolver->paths);
    vec_free(&resolver->results);
}
