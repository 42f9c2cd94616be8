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

bool closure_shape_match(const Rule *rule, Layout layout, ClosureShape *shape) {
    const Literal *atoms = rule->body.literals;
    if (rule->removes || layout.keys == 0 || rule->body.count != 2 ||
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
