#include "eval/intermediates.h"

#define NO_STRATUM UINT32_MAX

typedef struct Intermediate {
    Extent extent;
    Lifetime lifetime;
    uint32_t last_stratum;
    bool is_abandoned;
    Arena storage;
} Intermediate;

static uint32_t first_number(const Database *database) {
    return database->source->relation_count;
}

// Returns the position of a vacant entry.
static uint32_t reserve(Database *database) {
    uint32_t position = 0;
    while (position < database->intermediates.count && database->intermediates.items[position]) {
        position++;
    }
    if (position == database->intermediates.count) {
        vec_push(&database->intermediates, NULL);
        vec_push(&database->declarations, (Relation){0});
        vec_push(&database->extents, NULL);
        database->program.relations = database->declarations.items;
    }
    return position;
}

uint32_t intermediate_add(Database *database, Subplan *subplan, Lifetime lifetime,
                          uint32_t last_stratum) {
    Literal *head = &subplan->rule.head;
    uint32_t position = reserve(database);
    Intermediate *intermediate = mem_zalloc(1, sizeof *intermediate);
    intermediate->extent = extent_empty(database->sink, head->argument_count);
    intermediate->lifetime = lifetime;
    intermediate->last_stratum = last_stratum;
    database->intermediates.items[position] = intermediate;
    Column *columns = arena_array(&intermediate->storage, Column, head->argument_count);
    for (uint32_t i = 0; i < head->argument_count; i++) {
        columns[i] = (Column){arena_format(&intermediate->storage, "x%u", i + 1),
                              subplan->rule.variable_types[head->arguments[i].value]};
    }
    const char *name = subplan->signature ? subplan->signature : "{reduced}";
    head->relation = first_number(database) + position;
    database->extents.items[head->relation] = &intermediate->extent;
    database->declarations.items[head->relation] =
        (Relation){.name = arena_string(&intermediate->storage, name),
                   .columns = columns,
                   .arity = head->argument_count,
                   .stratum = lifetime == LIFETIME_STRATA ? NO_STRATUM : database->stratum};
    return head->relation;
}

uint32_t intermediate_find(const Database *database, const char *signature) {
    for (uint32_t i = 0; i < database->intermediates.count; i++) {
        const Intermediate *intermediate = database->intermediates.items[i];
        uint32_t relation = first_number(database) + i;
        if (intermediate && intermediate->lifetime != LIFETIME_RUN &&
            strcmp(database->declarations.items[relation].name, signature) == 0) {
            return relation;
        }
    }
    return NO_RELATION;
}

void intermediate_abandon(Database *database, uint32_t relation) {
    Intermediate *intermediate = database->intermediates.items[relation - first_number(database)];
    extent_free(&intermediate->extent);
    intermediate->is_abandoned = true;
}

bool intermediate_is_abandoned(const Database *database, uint32_t relation) {
    return database->intermediates.items[relation - first_number(database)]->is_abandoned;
}

void intermediates_expire(Database *database, Lifetime ended) {
    if (database->run_rules.chunks) {
        arena_free(&database->run_rules);
    }
    if (ended == LIFETIME_STRATA) {
        arena_free(&database->stratum_rules);
    }
    vec_each (slot, &database->intermediates) {
        Intermediate *intermediate = *slot;
        if (intermediate && intermediate->lifetime <= ended &&
            (intermediate->lifetime != LIFETIME_STRATA ||
             intermediate->last_stratum <= database->stratum)) {
            extent_free(&intermediate->extent);
            arena_free(&intermediate->storage);
            mem_free(intermediate);
            *slot = NULL;
        }
    }
}

void intermediates_shed(Database *database) {
    vec_each (slot, &database->intermediates) {
        if (*slot && (*slot)->last_stratum == database->stratum) {
            extent_shed(&(*slot)->extent, true);
        }
    }
}
