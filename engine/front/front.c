#include "front/front.h"

#include "front/clause.h"
#include "front/parser.h"
#include "front/preprocessor.h"

#include <xxhash.h>

static const Item *read_program(Loader *loader, NamedText source) {
    Tokens tokens = {0};
    const Item *whole = preprocess(loader, source, &tokens) ? parse_program(loader, &tokens) : NULL;
    vec_each (token, &tokens) {
        uint64_t *digest = &loader->program->digest;
        *digest = XXH3_64bits_withSeed(token->text, strlen(token->text), *digest);
    }
    vec_free(&tokens);
    return whole;
}

static bool check_program(Loader *loader, const Item *whole) {
    ScopedItems items = {0};
    Schema schema = {.loader = loader};
    bool ok = instantiate_components(loader, whole, &items) &&
              schema_declare_types(&schema, &items) && schema_declare_relations(&schema, &items);
    if (ok) {
        schema_infer_relations(&schema, &items);
        schema_declare_transfers(&schema, &items);
        ok = translate_rules(&schema, &items);
    }
    Program *program = loader->program;
    program->transfers = arena_copy(&program->storage, schema.transfers.items,
                                    schema.transfers.count, sizeof(Transfer));
    program->transfer_count = (uint32_t)schema.transfers.count;
    schema_free(&schema);
    vec_free(&items);
    return ok;
}

bool program_load(Program *program, NamedText source, const LoadOptions *options, Values *values,
                  Diagnostics *diagnostics) {
    Loader loader = {
        .options = options, .program = program, .values = values, .diagnostics = diagnostics};
    const Item *whole = read_program(&loader, source);
    bool ok = whole && check_program(&loader, whole);
    vec_free(&loader.files);
    interner_free(&loader.names);
    arena_free(&loader.arena);
    if (!ok) {
        values_drop_tables(values);
        program_free(program);
    }
    return ok;
}
