// The core program: what is left of the language once it is checked and lowered.
//
// Components, disjunction, multiple heads, nested terms in atoms, algebraic data types, eqrel,
// witnesses, and count and sum in heads have become the plain rules below. Every rule is well
// typed and safe, and the program is stratified but for its optional negations. It does not change
// after loading, and its arena owns all of it.
#ifndef FLOWLOG_FRONT_PROGRAM_H
#define FLOWLOG_FRONT_PROGRAM_H

#include "base/diagnostic.h"
#include "value/term.h"

typedef enum ArgumentKind {
    ARGUMENT_VARIABLE,
    ARGUMENT_CONSTANT,
    ARGUMENT_WILDCARD // never in a head
} ArgumentKind;

typedef struct Argument {
    ArgumentKind kind;
    Value value; // the constant, or the index of the variable
} Argument;

// A literal can run once its `inputs` are bound. It binds the variables among its `arguments` that
// are still free, and compares the other arguments. A variable may occur in it twice.
typedef enum LiteralKind {
    LITERAL_ATOM,     // `relation` has the row `arguments`. No inputs.
    LITERAL_NEGATION, // it has no such row. All its variables are inputs.
    LITERAL_TEST,     // `term` is not zero. No arguments.
    LITERAL_BIND,     // arguments[0] is the value of `term`
    LITERAL_UNPACK,   // `arguments` are the fields of `term`, a record variable, which is not nil
    LITERAL_RANGE,    // arguments[0] is in the range that the operands of `term` bound
    LITERAL_AGGREGATE // arguments[0] is the `aggregate` of `term` over the solutions of `body`
} LiteralKind;

typedef struct Literal Literal;

// A conjunction. Its atoms come first, in the source's order, and each other literal after those
// that bind its inputs. Any other such order means the same. It may be empty, or have no atom.
typedef struct Body {
    const Literal *literals;
    uint32_t count;
} Body;

struct Literal {
    LiteralKind kind;
    Place place;
    const uint32_t *inputs; // distinct variables
    uint32_t input_count;
    const Argument *arguments;
    uint32_t argument_count;
    uint32_t relation;
    const Term *term; // for a count, a constant

    // A negation of the stratum of the rule's head, which is lazy. It only saves work: it can keep
    // a row from being derived, but is never a reason for a row to go.
    bool is_optional;

    // The inputs of an aggregate are the variables that it shares with the body around it. Its
    // other variables occur nowhere else, and each distinct assignment of them is one solution.
    // Where solutions are counted or summed, its atoms have no wildcards. It reads only earlier
    // strata, and may hold further aggregates.
    Aggregate aggregate;
    Body body;
};

typedef struct Rule {
    Place place;
    Literal head; // an atom
    Body body;
    const char *const *variable_names; // distinct; those of aggregates too
    const Type *const *variable_types;
    uint32_t variable_count;

    // Subsumption: the rule removes its head's row instead of adding it. Such rules run after each
    // round of their stratum (so also once when nothing is derived), all on the same state. A
    // removed row leaves the next delta, and is never added again. The body starts with two atoms
    // of the head's relation, the removed row and the one that subsumes it, and tests that they
    // differ.
    bool removes;
} Rule;

typedef struct Column {
    const char *name;
    const Type *type;
} Column;

typedef struct Relation {
    const char *name; // distinct; one that lowering made starts with '@'
    Place place;
    const Column *columns;
    uint32_t arity;
    uint32_t stratum;
    bool is_input;       // may be given facts, and may have rules as well
    bool is_output;      // .output or .printsize
    bool is_substituted; // inline: its rules went into those that use it
    bool is_lazy;        // its new rows wait until the stratum's other relations have none

    // The relation to give this one's facts to: itself, or for an eqrel the links that it closes.
    uint32_t receiver;

    // Rows that the program's text states, one after another, perhaps with repeats.
    const Value *facts;
    size_t fact_count;

    // AGGREGATE_MIN or AGGREGATE_MAX: among rows that agree in all other columns, whether facts or
    // derived, only the best by value_compare() is kept. It may be recursive.
    Aggregate best;
    uint32_t best_column;

    // choice-domain: each key is a set of columns, as bits. A row is dropped if one that is already
    // there agrees with it on some key. A round's new rows are tried in the order of
    // value_compare_for_choice().
    const uint64_t *choice_keys;
    uint32_t choice_key_count;
} Relation;

// Relations that depend on each other, and their rules. Every relation is in one stratum.
typedef struct Stratum {
    const uint32_t *relations;
    uint32_t relation_count;
    const Rule *rules; // a run of the program's rules
    uint32_t rule_count;
    bool is_recursive; // some rule reads a relation of this stratum
} Stratum;

typedef enum TransferKind {
    TRANSFER_INPUT,
    TRANSFER_OUTPUT,
    TRANSFER_PRINTSIZE
} TransferKind;

// An .input, .output or .printsize directive for one relation.
typedef struct Transfer {
    TransferKind kind;
    Place place;
    uint32_t relation;
    const char *filename; // NULL for the standard input or output
    const char *delimiter;
    bool has_headers;
    bool is_rfc4180;
    const uint32_t *cells; // for each column, which cell of an input line has it; NULL if in order
} Transfer;

typedef struct Program {
    const Relation *relations;
    uint32_t relation_count;
    const Rule *rules;
    uint32_t rule_count;
    const Stratum *strata; // each after those that it reads
    uint32_t stratum_count;
    const Transfer *transfers;
    uint32_t transfer_count;
    bool shows_ids;        // its results show the order in which rules make symbols or records
    bool shows_symbol_ids; // or that in which any symbols arrive
    uint64_t digest;       // of its tokens
    Arena storage;
} Program;

typedef void RelationVisitor(void *context, uint32_t relation);

// Visits the relation of each atom and negation, in aggregates too.
void body_visit_relations(const Body *body, RelationVisitor *visit, void *context);

// Visits the stratum's own relations, and then those that its rules read.
void stratum_visit_relations(const Stratum *stratum, RelationVisitor *visit, void *context);

// Extends the set of relations in `needed`, which is indexed by relation, with those they depend
// on.
void program_mark_needed(const Program *program, bool *needed);

// These add one line in the language's syntax, without a line end.
void literal_write(const Program *program, const Rule *rule, const Literal *literal,
                   const Values *values, Text *out);
void rule_write(const Program *program, const Rule *rule, const Values *values, Text *out);

void program_free(Program *program);

#endif
