// Instantiates components. Items are not copied: each is paired with the scope of its instance.
#ifndef FLOWLOG_FRONT_COMPONENTS_H
#define FLOWLOG_FRONT_COMPONENTS_H

#include "front/syntax.h"

// One component, as a part of one instance: the instance's own, or one that it inherits from.
typedef struct Scope Scope;
struct Scope {
    const char *prefix; // of the names that it declares, such as "outer.inner."
    const Scope *outer; // where the instance was made; NULL for the whole program
    const Item *component;
    const char **arguments; // for the component's parameters
};

typedef struct ScopedItem {
    const Item *item;
    const Scope *scope;
} ScopedItem;

typedef VEC(ScopedItem) ScopedItems;

// Appends the program's types, relations, rules and transfers. Returns false after errors.
bool instantiate_components(Loader *loader, const Item *program, ScopedItems *items);

// The argument for the parameter of that name, or else the name.
const char *scope_substitute(const Scope *scope, const char *name);

// Looks in `names` for the name with each prefix, innermost first. Returns zero if it is not there.
uint64_t scope_find(Loader *loader, const Scope *scope, const Map *names, const char *name);

// Considers the full name as it would be written in the scope.
void scope_suggest(const Scope *scope, const char *full_name, Suggestion *suggestion);

#endif
