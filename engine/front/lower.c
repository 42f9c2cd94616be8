// Scheduled, typed goals to core literals.
#include "front/lowering.h"

#include <string.h>

static Body lower_body(Lowering *lowering, const Node *body);

static Variable *numbered(const Lowering *lowering, uint32_t number) {
    return &lowering->variables.items[lowering->numbered.items[number]];
}

static void add_input(U32Vec *inputs, uint32_t variable) {
    vec_each (input, inputs) {
        if (*input == variable) {
            return;
        }
    }
    vec_push(inputs, variable);
}

static void add_term_inputs(U32Vec *inputs, const Term *term) {
    if (term->op == OP_VARIABLE) {
        add_input(inputs, term->value);
    }
    for (uint32_t i = 0; i < term->operand_count; i++) {
        add_term_inputs(inputs, &term->operands[i]);
    }
}

// Completes the literal with its inputs, which `inputs` holds already for an aggregate.
static void emit(Lowering *lowering, Literals *literals, Literal literal, U32Vec inputs) {
    if (literal.term && literal.kind != LITERAL_AGGREGATE) {
        add_term_inputs(&inputs, literal.term);
    }
    for (uint32_t i = 0; i < literal.argument_count; i++) {
        Argument argument = literal.arguments[i];
        if (argument.kind == ARGUMENT_VARIABLE && literal.kind == LITERAL_NEGATION) {
            add_input(&inputs, argument.value);
        } else if (argument.kind == ARGUMENT_VARIABLE) {
            numbered(lowering, argument.value)->is_bound = true;
        }
    }
    literal.inputs = arena_copy(lowering->storage, inputs.items, inputs.count, sizeof(uint32_t));
    literal.input_count = (uint32_t)inputs.count;
    vec_push(literals, literal);
    vec_free(&inputs);
}

static Literal with_term(Lowering *lowering, LiteralKind kind, Place place, Term term) {
    return (Literal){
        .kind = kind, .place = place, .term = arena_copy(lowering->storage, &term, 1, sizeof term)};
}

static Literal binding(Lowering *lowering, LiteralKind kind, const Node *variable, Term term) {
    Literal literal = with_term(lowering, kind, variable->place, term);
    Argument argument = lower_argument(lowering, variable);
    literal.arguments = arena_copy(lowering->storage, &argument, 1, sizeof argument);
    literal.argument_count = 1;
    return literal;
}

static void emit_test(Lowering *lowering, Literals *literals, Place place, Term term) {
    if (term.op != OP_CONSTANT || term.value == 0) {
        emit(lowering, literals, with_term(lowering, LITERAL_TEST, place, term), (U32Vec){0});
    }
}

static Literal lower_atom(Lowering *lowering, Arena *arena, LiteralKind kind, const Node *atom) {
    Argument *arguments = arena_array(arena, Argument, atom->operands.count);
    for (uint32_t i = 0; i < atom->operands.count; i++) {
        arguments[i] = lower_argument(lowering, node_operand(atom, i));
    }
    return (Literal){.kind = kind,
                     .place = atom->place,
                     .arguments = arguments,
                     .argument_count = atom->operands.count,
                     .relation = atom->index};
}

static Literal lower_unpack(Lowering *lowering, const Node *record, const Node *pattern) {
    Literal literal =
        with_term(lowering, LITERAL_UNPACK, pattern->place, lower_term(lowering, record));
    uint32_t first = pattern->kind == NODE_BRANCH;
    Argument *arguments = arena_array(lowering->storage, Argument, record->type->width);
    for (uint32_t i = 0; i < record->type->width; i++) {
        arguments[i] = i >= first && i - first < pattern->operands.count
                           ? lower_argument(lowering, node_operand(pattern, i - first))
                           : (Argument){ARGUMENT_CONSTANT, i == 0 ? pattern->index : 0};
    }
    literal.arguments = arguments;
    literal.argument_count = record->type->width;
    return literal;
}

static void emit_aggregate(Lowering *lowering, Literals *literals, const Node *result,
                           const Node *aggregate) {
    U32Vec inputs = {0};
    vec_each (input, &node_operand(aggregate, AGGREGATE_INPUTS)->operands) {
        Term term = lower_term(lowering, *input);
        add_term_inputs(&inputs, &term);
    }
    size_t first_local = lowering->numbered.count;
    Body body = lower_body(lowering, node_operand(aggregate, AGGREGATE_BODY));
    Term target = lower_term(lowering, node_operand(aggregate, AGGREGATE_TARGET));
    for (size_t local = first_local; local < lowering->numbered.count; local++) {
        numbered(lowering, (uint32_t)local)->is_bound = false;
    }
    Literal literal = binding(lowering, LITERAL_AGGREGATE, result, target);
    literal.place = aggregate->place;
    literal.aggregate = aggregate->aggregate;
    literal.body = body;
    emit(lowering, literals, literal, inputs);
}

// What the right side of an equation is, beneath a cast that leaves its bits and its kind alone.
static const Node *uncast(const Node *node) {
    return node->kind == NODE_CAST && node_operand(node, 0)->type == node->type
               ? node_operand(node, 0)
               : node;
}

static void emit_equality(Lowering *lowering, Literals *literals, const Node *equation) {
    const Node *left = node_operand(equation, 0);
    const Node *right = uncast(node_operand(equation, 1));
    Term term;
    if (equation->direction == DIRECTION_BACKWARD) {
        term = lower_term(lowering, left);
        left = right->kind == NODE_CAST ? node_operand(right, 0) : right;
        term = term.type == left->type ? term : make_term(lowering, OP_ORD, left->type, &term, 1);
    } else {
        term = right->kind == NODE_COUNTER ? lower_counter(lowering) : lower_term(lowering, right);
    }
    if (left->kind == NODE_WILDCARD) {
        return;
    }
    Term other = lower_term(lowering, left);
    if (other.op == term.op && other.value == term.value) {
        return;
    }
    if (other.op == OP_CONSTANT ||
        (equation->direction == DIRECTION_TEST && term.type->kind == TYPE_FLOAT)) {
        emit_test(lowering, literals, equation->place,
                  make_equality(lowering, OP_EQUAL, other, term));
    } else {
        emit(lowering, literals, binding(lowering, LITERAL_BIND, left, term), (U32Vec){0});
    }
}

static void emit_equation(Lowering *lowering, Literals *literals, const Node *equation) {
    const Node *left = node_operand(equation, 0);
    const Node *right = node_operand(equation, 1);
    bool has_fields = right->kind == NODE_RECORD || right->kind == NODE_BRANCH;
    if (right->kind == NODE_AGGREGATE) {
        emit_aggregate(lowering, literals, left, right);
    } else if (right->kind == NODE_RANGE) {
        emit(lowering, literals,
             binding(lowering, LITERAL_RANGE, left, lower_term(lowering, right)), (U32Vec){0});
    } else if (has_fields && equation->direction == DIRECTION_BACKWARD) {
        emit(lowering, literals, lower_unpack(lowering, left, right), (U32Vec){0});
    } else {
        emit_equality(lowering, literals, equation);
    }
}

// Whether the variable can still become another one, or a constant. One of an outer body cannot.
static bool is_free(const Variable *variable) {
    return !variable->is_numbered && !variable->is_constant;
}

// Makes a variable stand for the variable or constant that it equals, so that atoms join on it.
// Floats are left out, since two can be equal without having the same bits.
static void merge_equals(Lowering *lowering, const Node *equation) {
    const Node *left = node_operand(equation, 0);
    const Node *right = uncast(node_operand(equation, 1));
    if (left->type->kind == TYPE_FLOAT) {
        return;
    }
    if (right->kind == NODE_VARIABLE) {
        lowering_variable(lowering, right);
        Variable *one = lowering_variable(lowering, left);
        Variable *other = lowering_variable(lowering, right);
        if (is_free(one) && (!*one->name || !is_free(other))) {
            one->same_as = other->same_as;
        } else if (is_free(other)) {
            other->same_as = one->same_as;
        }
    } else if (node_is_constant(right) && !type_has_fields(left->type)) {
        Term term = lower_term(lowering, right);
        Variable *variable = lowering_variable(lowering, left);
        if (term.op == OP_CONSTANT && is_free(variable)) {
            variable->is_constant = true;
            variable->value = term.value;
        }
    }
}

static Body lower_body(Lowering *lowering, const Node *body) {
    vec_each (goal, &body->operands) {
        if ((*goal)->kind == NODE_EQUATION) {
            merge_equals(lowering, *goal);
        }
    }
    Literals literals = {0};
    vec_each (each, &body->operands) {
        const Node *goal = *each;
        if (goal->kind == NODE_ATOM) {
            emit(lowering, &literals, lower_atom(lowering, lowering->storage, LITERAL_ATOM, goal),
                 (U32Vec){0});
        } else if (goal->kind == NODE_NOT) {
            emit(lowering, &literals,
                 lower_atom(lowering, lowering->storage, LITERAL_NEGATION, node_operand(goal, 0)),
                 (U32Vec){0});
        } else if (goal->kind == NODE_EQUATION) {
            emit_equation(lowering, &literals, goal);
        } else {
            emit_test(lowering, &literals, goal->place, lower_term(lowering, goal));
        }
    }
    Body result = {arena_copy(lowering->storage, literals.items, literals.count, sizeof(Literal)),
                   (uint32_t)literals.count};
    vec_free(&literals);
    return result;
}

static void name_variables(Lowering *lowering, Rule *rule) {
    uint32_t count = (uint32_t)lowering->numbered.count;
    const char **names = arena_array(lowering->storage, const char *, count);
    const Type **types = arena_array(lowering->storage, const Type *, count);
    Map uses = {0};
    for (uint32_t i = 0; i < count; i++) {
        const char *name = numbered(lowering, i)->name;
        unsigned use = (unsigned)++*map_slot(
            &uses, name_key(loader_string(lowering->translator->loader, name)));
        names[i] = !*name    ? arena_format(lowering->storage, "_'%u", use)
                   : use > 1 ? arena_format(lowering->storage, "%s'%u", name, use)
                             : arena_string(lowering->storage, name);
        types[i] = numbered(lowering, i)->type;
    }
    map_free(&uses);
    rule->variable_names = names;
    rule->variable_types = types;
    rule->variable_count = count;
}

void lower_clause(Translator *translator, const Clause *clause) {
    Lowering lowering = {.translator = translator,
                         .storage = &translator->loader->program->storage};
    Rule rule = {.place = clause->head->place,
                 .body = lower_body(&lowering, clause->body),
                 .removes = clause->subsumer != NULL};
    bool is_fact = rule.body.count == 0;
    rule.head = lower_atom(&lowering, is_fact ? &translator->arena : lowering.storage, LITERAL_ATOM,
                           clause->head);
    if (is_fact) {
        DeclaredRelation *relation = translator->schema->relations.items[rule.head.relation];
        for (uint32_t i = 0; i < rule.head.argument_count; i++) {
            vec_push(&relation->facts, rule.head.arguments[i].value);
        }
        relation->core.fact_count++;
    } else {
        name_variables(&lowering, &rule);
        vec_push(&translator->rules, rule);
    }
    vec_free(&lowering.variables);
    vec_free(&lowering.numbered);
    map_free(&lowering.by_name);
}
