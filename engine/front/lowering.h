// What lower.c and lower_terms.c share while they turn one clause into a core rule.
#ifndef FLOWLOG_FRONT_LOWERING_H
#define FLOWLOG_FRONT_LOWERING_H

#include "front/clause.h"

// A variable of the clause. One that equals another, or a constant, never reaches the core rule.
typedef struct Variable {
    const char *name;
    const Type *type;
    uint32_t same_as; // itself, or another variable
    bool is_constant;
    bool is_numbered;
    bool is_bound;
    Value value; // the constant, or its number in the core rule
} Variable;

typedef VEC(Literal) Literals;

typedef struct Lowering {
    Translator *translator;
    Arena *storage; // the program's
    VEC(Variable) variables;
    Map by_name;     // an index in `variables`
    U32Vec numbered; // likewise, in the order of the core rule
} Lowering;

// The variable that stands for the node's. The pointer is good until the next call.
Variable *lowering_variable(Lowering *lowering, const Node *node);

// These fold what is constant.
Term lower_term(Lowering *lowering, const Node *node);
Argument lower_argument(Lowering *lowering, const Node *simple);
Term make_term(Lowering *lowering, Operator op, const Type *type, const Term *operands,
               uint32_t count);
Term make_equality(Lowering *lowering, Operator op, Term left, Term right);

// The value of autoinc(), which tells apart the assignments of the variables bound so far.
Term lower_counter(Lowering *lowering);

#endif
