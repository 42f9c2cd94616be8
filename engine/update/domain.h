// What is known of the values that a rule's variables can have in a solution.
#ifndef FLOWLOG_UPDATE_DOMAIN_H
#define FLOWLOG_UPDATE_DOMAIN_H

#include "state/page.h"

// A bit for the lower digits of each of some values, which stops most others without a branch.
typedef struct Mesh {
    const uint64_t *words;
    uint32_t mask;
} Mesh;

static inline bool mesh_passes(Mesh mesh, uint32_t value) {
    return mesh.words[(value & mesh.mask) / 64] >> value % 64 & 1;
}

// A zeroed Domain allows any value.
typedef struct Domain {
    bool is_known;
    Set set; // inline or shared
    Filter filter;
    Mesh mesh;
    const uint32_t *members; // ascending, once domain_members() has listed them
    const struct Hits *hits; // see locator.h
} Domain;

void domain_narrow(Domain *domain, Vault *vault, Set set);
const uint32_t *domain_members(Domain *domain, const Vault *vault, Arena *arena);

// Gives the domain a mesh, if that pays for so many tests.
void domain_expect_tests(Domain *domain, uint64_t tests, const Vault *vault, Arena *arena);

// Tests many values against a domain that is not empty. It must not move once it is open.
typedef struct Screen {
    SetView view;
    Mesh mesh;
} Screen;

void screen_open(Screen *screen, const Domain *domain);

static inline bool screen_passes(const Screen *screen, uint32_t value) {
    return mesh_passes(screen->mesh, value) && set_view_contains(&screen->view, value);
}

// A variable's value, or a record's fields, that a literal computes from other variables.
typedef struct Computation {
    const Literal *literal; // a binding or an unpacking
    bool knows_results;
    bool knows_inputs;
} Computation;

// Narrows the domains of the results from those of the inputs, and the other way where the term can
// be undone, unless that has been done or costs more than looking at `rows` rows. `uses` counts
// each variable's readers, this one included. Returns whether it learnt anything.
bool computation_narrow(Computation *computation, Domain *domains, const uint32_t *uses,
                        uint64_t rows, Vault *vault, Values *values, Arena *arena);

// Narrows the domain of the record that an unpacking takes apart, by looking through all records of
// its type for those with fitting fields. It does so only if something is known of a field, and if
// that costs less than looking at `rows` rows. Returns whether it did.
bool computation_search(Computation *computation, Domain *domains, uint64_t rows, Vault *vault,
                        Arena *arena);

#endif
