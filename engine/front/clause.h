// One rule on its way from syntax to the core program. The steps are declared in their order.
//
// A flat body is a NODE_AND of goals, where "simple" means a variable, a wildcard or a constant:
//
//     NODE_ATOM        with simple operands
//     NODE_NOT         of such an atom
//     NODE_FUNCTOR     a constraint
//     NODE_EQUATION    of a variable, and a record, branch or cast of simple operands, a range, a
//                      counter, an aggregate with a flat body, or a term that holds none of these
#ifndef FLOWLOG_FRONT_CLAUSE_H
#define FLOWLOG_FRONT_CLAUSE_H

#include "front/schema.h"

typedef struct Clause {
    Node *head;
    Node *subsumer; // what the head's row gives way to, if the clause is a subsumption
    Node *body;
} Clause;

// Which way an equation runs.
typedef enum Direction {
    DIRECTION_FORWARD,  // computes the right side, and binds the variable
    DIRECTION_BACKWARD, // takes the variable's value apart
    DIRECTION_TEST      // both sides are known
} Direction;

// Turns a program's rules into core rules.
typedef struct Translator {
    Loader *loader;
    Schema *schema;
    Arena arena; // holds the nodes of the rule at hand
    VEC(Rule) rules;
    unsigned expansion_depth;
    size_t expansion_steps; // for the rule at hand
    size_t aggregate_count; // for the clause at hand

    const Type *pair_type;    // for autoinc(), made on first use
    const Type *counter_type; // likewise
    U32Vec counting_rules;
    bool makes_symbols;
} Translator;

// resolve.c: copies a rule, with its relations, types and branches looked up.
bool resolve_rule(Translator *translator, ScopedItem source, Clause *clause);

// expand.c: adds to `alternatives` conjunctions without disjunctions, where only atoms are negated.
// An inline relation is computed like any other if it can be. If its rules need variables that
// only its users bind, it is substituted for its atoms.
bool expand_body(Translator *translator, Node *body, NodeList *alternatives);
bool is_substituted(Translator *translator, uint32_t relation);

// flatten.c: copies the clause with one of its alternatives as its flat body. A subsumption's two
// atoms become the first goals.
bool flatten_clause(Translator *translator, const Clause *clause, const Node *alternative,
                    Clause *flat);

// projection.c: an atom that holds where this one does, and has no wildcards in its records or
// columns. It is of a relation that is added for it.
const Node *project_atom(Translator *translator, const Node *atom);

// scopes.c: gives each aggregate variables of its own and a list of its inputs.
bool separate_scopes(Translator *translator, Clause *clause);

// binding.c: orders the goals so that each can run. Returns a variable or a wildcard that nothing
// binds, or NULL.
const Node *schedule_clause(Clause *clause);

// typing.c: gives each term its `type`.
bool type_clause(Translator *translator, Clause *clause);

// subtyping.c
bool check_subtypes(Translator *translator, const Clause *clause);

// lower.c: adds a rule to the translator's, or a fact to its relation's.
void lower_clause(Translator *translator, const Clause *clause);

// strata.c: moves the relations and the rules into the program, in strata.
bool stratify(Translator *translator);

// translate.c: the steps for one resolved clause, and all steps for all rules.
void translate_clause(Translator *translator, const Clause *clause);
bool translate_rules(Schema *schema, const ScopedItems *items);

#endif
