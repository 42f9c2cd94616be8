// Typed terms to core terms, with constants folded.
#include "front/lowering.h"
#include "value/number.h"
#include "value/pattern.h"

Variable *lowering_variable(Lowering *lowering, const Node *node) {
    uint64_t index = map_get(&lowering->by_name, name_key(node->text), lowering->variables.count);
    if (index == lowering->variables.count) {
        map_put(&lowering->by_name, name_key(node->text), index);
        vec_push(&lowering->variables,
                 (Variable){.name = node->text, .type = node->type, .same_as = (uint32_t)index});
    }
    while (lowering->variables.items[index].same_as != index) {
        index = lowering->variables.items[index].same_as;
    }
    return &lowering->variables.items[index];
}

static Term constant(const Type *type, Value value) {
    return (Term){.op = OP_CONSTANT, .value = value, .type = type};
}

static Term lower_variable(Lowering *lowering, const Node *node) {
    Variable *variable = lowering_variable(lowering, node);
    if (!variable->is_constant && !variable->is_numbered) {
        variable->is_numbered = true;
        variable->value = (Value)lowering->numbered.count;
        vec_push(&lowering->numbered, variable->same_as);
    }
    return (Term){.op = variable->is_constant ? OP_CONSTANT : OP_VARIABLE,
                  .value = variable->value,
                  .type = node->type};
}

static Term unfolded(Lowering *lowering, Operator op, const Type *type, const Term *operands,
                     uint32_t count) {
    return (Term){op, 0, type, arena_copy(lowering->storage, operands, count, sizeof(Term)), count};
}

Term make_term(Lowering *lowering, Operator op, const Type *type, const Term *operands,
               uint32_t count) {
    Translator *translator = lowering->translator;
    bool is_constant = true;
    for (uint32_t i = 0; i < count; i++) {
        is_constant &= operands[i].op == OP_CONSTANT;
    }
    Value value;
    if (is_constant && term_evaluate(&(Term){op, 0, type, operands, count}, NULL,
                                     translator->loader->values, &value)) {
        return constant(type, value);
    }
    translator->makes_symbols |= type->kind == TYPE_SYMBOL && op != OP_MIN && op != OP_MAX;
    return unfolded(lowering, op, type, operands, count);
}

// A float equals another if neither is less, so that 0.0 equals -0.0.
Term make_equality(Lowering *lowering, Operator op, Term left, Term right) {
    const Type *number = type_primitive(TYPE_NUMBER);
    Term sides[] = {left, right};
    if (left.type->kind != TYPE_FLOAT) {
        return make_term(lowering, op, number, sides, 2);
    }
    Term bounds[] = {make_term(lowering, OP_LESS_EQUAL, number, sides, 2),
                     make_term(lowering, OP_GREATER_EQUAL, number, sides, 2)};
    Term equal = make_term(lowering, OP_LOGICAL_AND, number, bounds, 2);
    return op == OP_EQUAL ? equal : make_term(lowering, OP_LOGICAL_NOT, number, &equal, 1);
}

static void check_pattern(Loader *loader, Place place, Value symbol) {
    const Pattern *pattern = values_pattern(loader->values, symbol);
    if (pattern->unsupported) {
        loader_error(loader, place, "match() does not support %s", pattern->unsupported);
    } else if (!pattern->is_valid) {
        loader_warning(loader, place,
                       "this regular expression is malformed, so the rule derives nothing");
    }
}

static Term lower_functor(Lowering *lowering, const Node *node, const Term *operands) {
    Translator *translator = lowering->translator;
    Operator op = node->op == OP_ADD && node->type->kind == TYPE_SYMBOL ? OP_CAT : node->op;
    if (op == OP_EQUAL || op == OP_NOT_EQUAL) {
        return make_equality(lowering, op, operands[0], operands[1]);
    }
    if (op == OP_MATCH && operands->op == OP_CONSTANT) {
        check_pattern(translator->loader, node_operand(node, 0)->place, operands->value);
    }
    if (op == OP_ORD && !node->is_generated && operands->op != OP_CONSTANT) {
        translator->loader->program->shows_symbol_ids |= operands->type->kind == TYPE_SYMBOL;
        translator->loader->program->shows_ids |= type_has_fields(operands->type);
    }
    return make_term(lowering, op, node->type, operands, node->operands.count);
}

static Term lower_compound(Lowering *lowering, const Node *node) {
    const Type *type = node->type;
    uint32_t first = node->kind == NODE_BRANCH;
    uint32_t count = first ? type->width : node->operands.count;
    Term *operands = arena_array(&lowering->translator->arena, Term, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        operands[i] = i >= first && i - first < node->operands.count
                          ? lower_term(lowering, node_operand(node, i - first))
                          : constant(type_primitive(TYPE_NUMBER), i == 0 ? node->index : 0);
    }
    switch (node->kind) {
    case NODE_FUNCTOR:
        return lower_functor(lowering, node, operands);
    case NODE_CAST:
        return operands->type == type ? *operands : make_term(lowering, OP_ORD, type, operands, 1);
    case NODE_RANGE: // only the operands of this term are ever read
        return unfolded(lowering, OP_MIN, type, operands, count);
    default:
        return make_term(lowering, OP_PACK, type, operands, count);
    }
}

Term lower_term(Lowering *lowering, const Node *node) {
    Value value = VALUE_NIL;
    if (node->kind == NODE_VARIABLE) {
        return lower_variable(lowering, node);
    }
    if (node->kind == NODE_NUMBER) {
        number_parse(node->type->kind, node->text, strlen(node->text), &value);
    } else if (node->kind == NODE_SYMBOL) {
        value = values_symbol_alone(lowering->translator->loader->values, node->text,
                                    strlen(node->text));
    } else if (node->kind != NODE_NIL) {
        return lower_compound(lowering, node);
    }
    return constant(node->type, value);
}

Argument lower_argument(Lowering *lowering, const Node *simple) {
    if (simple->kind == NODE_WILDCARD) {
        return (Argument){.kind = ARGUMENT_WILDCARD};
    }
    Term term = lower_term(lowering, simple);
    if (term.op != OP_CONSTANT && term.op != OP_VARIABLE) {
        loader_error(lowering->translator->loader, simple->place,
                     "this has no value: it divides by zero, or converts what is not a number");
    }
    return (Argument){term.op == OP_VARIABLE ? ARGUMENT_VARIABLE : ARGUMENT_CONSTANT, term.value};
}

static const Type *make_pair_type(Loader *loader) {
    Arena *storage = &loader->program->storage;
    const Type *fields[] = {type_primitive(TYPE_NUMBER), type_primitive(TYPE_NUMBER)};
    Branch branch = {"", arena_copy(storage, fields, 2, sizeof *fields), 2};
    Type *type = arena_new(storage, Type);
    *type = (Type){.kind = TYPE_RECORD,
                   .branches = arena_copy(storage, &branch, 1, sizeof branch),
                   .branch_count = 1,
                   .width = 2};
    values_add_table(loader->values, type);
    return type;
}

// Pairs up the terms into one record.
static Term pair_up(Lowering *lowering, const Term *terms, size_t count) {
    if (count == 1) {
        return *terms;
    }
    Term halves[] = {pair_up(lowering, terms, count / 2),
                     pair_up(lowering, terms + count / 2, count - count / 2)};
    return unfolded(lowering, OP_PACK, lowering->translator->pair_type, halves, 2);
}

// The id of the record of this use and its variables: unlike a true counter, it stays the same
// however often it is evaluated.
Term lower_counter(Lowering *lowering) {
    Translator *translator = lowering->translator;
    const Type *number = type_primitive(TYPE_NUMBER);
    if (!translator->pair_type) {
        translator->pair_type = make_pair_type(translator->loader);
        translator->counter_type = make_pair_type(translator->loader);
        translator->loader->program->shows_ids = true;
    }
    Term *terms = arena_array(&translator->arena, Term, lowering->numbered.count + 1);
    size_t count = 0;
    terms[count++] = constant(number, 0);
    vec_each (index, &lowering->numbered) {
        const Variable *variable = &lowering->variables.items[*index];
        if (variable->is_bound) {
            terms[count++] =
                (Term){.op = OP_VARIABLE, .value = variable->value, .type = variable->type};
        }
    }
    Term use[] = {constant(number, (Value)translator->counting_rules.count),
                  pair_up(lowering, terms, count)};
    vec_push(&translator->counting_rules, (uint32_t)translator->rules.count);
    Term record = unfolded(lowering, OP_PACK, translator->counter_type, use, 2);
    Term from_zero[] = {unfolded(lowering, OP_ORD, number, &record, 1), constant(number, 1)};
    return unfolded(lowering, OP_SUBTRACT, number, from_zero, 2);
}
