#include "plan/rewrite.h"

#include <string.h>

// A literal, and the text that it is sorted by.
typedef struct Labelled {
    const char *label;
    uint32_t position;
} Labelled;

static int compare_labelled(const void *left, const void *right) {
    const Labelled *one = left;
    const Labelled *other = right;
    int order = strcmp(one->label, other->label);
    return order ? order : compare_u32(&one->position, &other->position);
}

static const char *label_atom(const Literal *atom, const char *const *names, Arena *arena) {
    Text text = {0};
    text_format(&text, "%010u", atom->relation);
    for (uint32_t i = 0; i < atom->argument_count; i++) {
        Argument argument = atom->arguments[i];
        if (argument.kind == ARGUMENT_CONSTANT) {
            text_format(&text, " %u", argument.value);
        } else {
            text_add_char(&text, ' ');
            text_add(&text, argument.kind == ARGUMENT_VARIABLE ? names[argument.value] : "_");
        }
    }
    const char *label = arena_string(arena, text_string(&text));
    text_free(&text);
    return label;
}

Rule rewrite_in_standard_order(const Rule *rule, Arena *arena) {
    const Body *body = &rule->body;
    if (rule->removes || body->count < 2) {
        return *rule;
    }
    Arena scratch = {0};
    Labelled *atoms = arena_array(&scratch, Labelled, body->count);
    uint32_t count = 0;
    for (; count < body->count && body->literals[count].kind == LITERAL_ATOM; count++) {
        atoms[count] =
            (Labelled){label_atom(&body->literals[count], rule->variable_names, &scratch), count};
    }
    qsort(atoms, count, sizeof *atoms, compare_labelled);
    Literal *literals = arena_copy(arena, body->literals, body->count, sizeof *literals);
    for (uint32_t i = 0; i < count; i++) {
        literals[i] = body->literals[atoms[i].position];
    }
    arena_free(&scratch);
    Rule sorted = *rule;
    sorted.body.literals = literals;
    return sorted;
}

// The text of a term leaves out the types that its operands are converted to.
static uint32_t digest_term(const Term *term) {
    uint32_t digest = (uint32_t)term->type->kind + (term->op == OP_CONSTANT ? term->value << 3 : 0);
    digest += term->op == OP_PACK ? term->type->table << 3 : 0;
    for (uint32_t i = 0; i < term->operand_count; i++) {
        digest = digest * 0x9e3779b1 + digest_term(&term->operands[i]);
    }
    return digest;
}

// Sorts the literals by their text under the rule's names.
static uint32_t sort_literals(const Program *program, const Values *values, const Rule *rule,
                              Bits literals, uint32_t delta_literal, Labelled *sorted,
                              Arena *arena) {
    uint32_t count = 0;
    Text text = {0};
    for (; literals; literals &= literals - 1) {
        uint32_t position = bits_first(literals);
        const Literal *literal = &rule->body.literals[position];
        text_truncate(&text, 0);
        text_add(&text, literal->kind == LITERAL_ATOM ? "a" : "b");
        text_add(&text, position == delta_literal ? "new " : "");
        literal_write(program, rule, literal, values, &text);
        if (literal->kind == LITERAL_TEST) {
            text_format(&text, " #%x", digest_term(literal->term));
        }
        sorted[count++] = (Labelled){arena_string(arena, text_string(&text)), position};
    }
    text_free(&text);
    qsort(sorted, count, sizeof *sorted, compare_labelled);
    return count;
}

static Subplan start_subplan(const Rule *rule, const Literal *literals, uint32_t count) {
    Subplan subplan = {.rule = *rule, .delta_literal = NO_LITERAL};
    subplan.rule.removes = false;
    subplan.rule.body = (Body){literals, count};
    subplan.rule.head = (Literal){.kind = LITERAL_ATOM, .place = rule->place};
    return subplan;
}

// Names the variables in order of appearance, and lists those that are outputs in the head.
static void name_variables(Subplan *subplan, Bits outputs, const char **names, Arena *arena) {
    Argument *arguments = arena_array(arena, Argument, bits_count(outputs));
    Literal *head = &subplan->rule.head;
    Bits named = 0;
    for (uint32_t i = 0; i < subplan->rule.body.count; i++) {
        const Literal *literal = &subplan->rule.body.literals[i];
        for (uint32_t j = 0; j < literal->argument_count; j++) {
            uint32_t variable = literal_variable(literal, j);
            if (variable == NO_VARIABLE || (named & bit(variable))) {
                continue;
            }
            named |= bit(variable);
            if (outputs & bit(variable)) {
                arguments[head->argument_count++] = literal->arguments[j];
            }
            if (names) {
                names[variable] = outputs & bit(variable)
                                      ? arena_format(arena, "x%u", head->argument_count)
                                      : arena_format(arena, "y%u", bits_count(named & ~outputs));
            }
        }
    }
    head->arguments = arguments;
}

Subplan rewrite_extract(const Program *program, const Values *values, const Rule *rule,
                        uint32_t delta_literal, const JoinNode *node, Arena *arena) {
    const char **names = arena_array(arena, const char *, rule->variable_count);
    for (uint32_t i = 0; i < rule->variable_count; i++) {
        names[i] = node->outputs & bit(i) ? "x" : "y";
    }
    Rule renamed = *rule;
    renamed.variable_names = names;
    Labelled sorted[MOST_BITS];
    uint32_t count =
        sort_literals(program, values, &renamed, node->literals, delta_literal, sorted, arena);
    Literal *literals = arena_array(arena, Literal, count);
    Subplan subplan = start_subplan(rule, literals, count);
    for (uint32_t i = 0; i < count; i++) {
        literals[i] = rule->body.literals[sorted[i].position];
        subplan.delta_literal = sorted[i].position == delta_literal ? i : subplan.delta_literal;
    }
    name_variables(&subplan, node->outputs, names, arena);
    sort_literals(program, values, &renamed, node->literals, delta_literal, sorted, arena);
    Text text = {0};
    for (uint32_t i = 0; i < count; i++) {
        text_format(&text, "%s%s", i ? ", " : "", sorted[i].label + 1);
    }
    subplan.signature = arena_format(arena, "{%s}", text_string(&text));
    text_free(&text);
    return subplan;
}

const Rule *rewrite_replace(const Rule *rule, Bits literals, const Literal *atom,
                            uint32_t *delta_literal, Arena *arena) {
    Literal *kept = arena_array(arena, Literal, rule->body.count + 1);
    uint32_t delta = *delta_literal;
    uint32_t count = 0;
    kept[count++] = *atom;
    *delta_literal = NO_LITERAL;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        if (!(literals & bit(i))) {
            *delta_literal = i == delta ? count : *delta_literal;
            kept[count++] = rule->body.literals[i];
        }
    }
    Rule *result = arena_copy(arena, rule, 1, sizeof *rule);
    result->body = (Body){kept, count};
    return result;
}

Subplan rewrite_semijoin(const Rule *rule, uint32_t delta_literal, uint32_t atom, Bits others,
                         Arena *arena) {
    Literal *literals = arena_array(arena, Literal, 1 + bits_count(others));
    Subplan subplan = start_subplan(rule, literals, 1);
    literals[0] = rule->body.literals[atom];
    subplan.delta_literal = atom == delta_literal ? 0 : NO_LITERAL;
    Bits variables = literal_variables(&literals[0]);
    Bits needed = literal_variables(&rule->head);
    for (uint32_t i = 0; i < rule->body.count; i++) {
        Literal other = rule->body.literals[i];
        needed |= i == atom ? 0 : literal_variables(&other);
        if (!(others & bit(i)) || !(literal_variables(&other) & variables)) {
            continue;
        }
        Argument *arguments =
            arena_copy(arena, other.arguments, other.argument_count, sizeof(Argument));
        for (uint32_t j = 0; j < other.argument_count; j++) {
            if (arguments[j].kind == ARGUMENT_VARIABLE && !(variables & bit(arguments[j].value))) {
                arguments[j].kind = ARGUMENT_WILDCARD;
            }
        }
        other.arguments = arguments;
        subplan.delta_literal =
            i == delta_literal ? subplan.rule.body.count : subplan.delta_literal;
        literals[subplan.rule.body.count++] = other;
    }
    name_variables(&subplan, variables & needed, NULL, arena);
    return subplan;
}

uint32_t rewrite_breadth_first(const Rule *rule, uint32_t start, uint32_t *order) {
    Bits listed = bit(start);
    uint32_t count = 0;
    order[count++] = start;
    for (uint32_t next = 0; next < count; next++) {
        Bits variables = literal_variables(&rule->body.literals[order[next]]);
        for (uint32_t i = 0; i < rule->body.count; i++) {
            const Literal *literal = &rule->body.literals[i];
            if (literal->kind == LITERAL_ATOM && !(listed & bit(i)) &&
                (literal_variables(literal) & variables)) {
                listed |= bit(i);
                order[count++] = i;
            }
        }
    }
    return count;
}

bool join_node_is_subplan(const JoinNode *node) {
    return node->left && (node->left->outputs & node->right->outputs) &&
           bits_count(node->outputs) <= MAX_ARITY;
}
