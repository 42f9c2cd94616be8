#include "plan/closure_shape.h"

// Each key column of the atom must be a variable of the edge.
static bool map_key(const Literal *atom, Columns keys, const Literal *edge, uint8_t *columns) {
    for (; keys; keys &= keys - 1) {
        uint32_t variable = literal_variable(atom, columns_first(keys));
        if (variable == NO_VARIABLE || literal_uses(edge, variable) != 1) {
            return false;
        }
        *columns = 0;
        while (literal_variable(edge, *columns) != variable) {
            ++*columns;
        }
        columns++;
    }
    return true;
}

// Whether an edge leads to its own key, from that key with its value put in one column. Only then
// are the edges that the closure itself adds implied by the others.
static bool is_transitivity(const ClosureShape *shape, Layout layout) {
    uint32_t replaced = 0;
    uint32_t position = 0;
    for (Columns rest = layout.keys; rest; rest &= rest - 1, position++) {
        uint32_t column = columns_first(rest);
        replaced += shape->from[position] == layout.value;
        if (shape->to[position] != column ||
            (shape->from[position] != column && shape->from[position] != layout.value)) {
            return false;
        }
    }
    return replaced == 1;
}

static bool match(const Literal *carrier, Layout layout, ClosureShape *shape) {
    const Literal *head = &shape->rule->head;
    const Literal *edge = shape->edge;
    uint32_t value = literal_variable(head, layout.value);
    if (carrier->relation != head->relation || value == NO_VARIABLE ||
        literal_variable(carrier, layout.value) != value || literal_uses(edge, value) > 0) {
        return false;
    }
    for (uint32_t i = 0; i < edge->argument_count; i++) {
        uint32_t variable = literal_variable(edge, i);
        if (variable != NO_VARIABLE && literal_uses(edge, variable) > 1) {
            return false;
        }
    }
    return map_key(carrier, layout.keys, edge, shape->from) &&
           map_key(head, layout.keys, edge, shape->to) &&
           (edge->relation != head->relation || is_transitivity(shape, layout));
}

static uint32_t count_required(const Body *body) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < body->count; i++) {
        count += !body->literals[i].is_optional;
    }
    return count;
}

bool closure_shape_match(const Rule *rule, Layout layout, ClosureShape *shape) {
    const Literal *atoms = rule->body.literals;
    if (rule->removes || layout.keys == 0 || count_required(&rule->body) != 2 ||
        atoms[0].kind != LITERAL_ATOM || atoms[1].kind != LITERAL_ATOM) {
        return false;
    }
    for (int i = 0; i < 2; i++) {
        *shape = (ClosureShape){.rule = rule, .edge = &atoms[1 - i]};
        if (match(&atoms[i], layout, shape)) {
            return true;
        }
    }
    return false;
}

// `end` is the head or the carrier, and must have all the variables of the guard.
static bool match_guard(const Literal *end, Layout layout, GuardShape *guard) {
    const Literal *literal = guard->literal;
    uint32_t value = literal_variable(end, layout.value);
    guard->layout.keys = 0;
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        uint32_t variable = literal_variable(literal, i);
        if (variable == value) {
            guard->layout.value = i;
            continue;
        }
        guard->layout.keys |= literal->arguments[i].kind == ARGUMENT_WILDCARD ? 0 : column_bit(i);
        if (variable == NO_VARIABLE) {
            continue;
        }
        if (literal_uses(end, variable) == 0) {
            return false;
        }
        uint32_t column = 0;
        while (literal_variable(end, column) != variable) {
            column++;
        }
        guard->positions[i] = (uint8_t)columns_count(layout.keys & columns_below(column));
    }
    return literal_uses(literal, value) == 1;
}

static bool match_guards(const Literal *carrier, Layout layout, ClosureShape *shape) {
    const Body *body = &shape->rule->body;
    for (const Literal *literal = body->literals; literal < body->literals + body->count;
         literal++) {
        if (literal == carrier || literal == shape->edge) {
            continue;
        }
        GuardShape *guard = &shape->guards[shape->guard_count++];
        guard->literal = literal;
        guard->is_on_source = !match_guard(&shape->rule->head, layout, guard);
        if (guard->is_on_source && !match_guard(carrier, layout, guard)) {
            return false;
        }
    }
    return true;
}

// The one literal that reads the rule's own stratum, if all others read earlier ones.
static const Literal *find_carrier(const Program *program, const Rule *rule) {
    const Literal *carrier = NULL;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        bool is_recursive = literal_is_recursive(program, rule, i);
        const Literal *literal = &rule->body.literals[i];
        if (!literal_reads(literal) || literal->is_optional || (is_recursive && carrier)) {
            return NULL;
        }
        carrier = is_recursive ? literal : carrier;
    }
    return carrier;
}

bool closure_shape_match_guarded(const Program *program, const Rule *rule, Layout layout,
                                 ClosureShape *shape) {
    const Literal *carrier = find_carrier(program, rule);
    if (!carrier || rule->removes || layout.keys == 0 || rule->body.count < 3 ||
        rule->body.count > 2 + MOST_GUARDS ||
        program->relations[rule->head.relation].best != AGGREGATE_NONE) {
        return false;
    }
    for (uint32_t i = 0; i < rule->body.count; i++) {
        *shape = (ClosureShape){.rule = rule, .edge = &rule->body.literals[i]};
        if (shape->edge != carrier && shape->edge->kind == LITERAL_ATOM &&
            match(carrier, layout, shape) && match_guards(carrier, layout, shape)) {
            return true;
        }
    }
    return false;
}
