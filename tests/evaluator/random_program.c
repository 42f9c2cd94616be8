#include "random_program.h"

#include "base/memory.h"
#include "support/random.h"

enum {
    INPUTS = 4,
    RELATIONS = 11,
    MOST_VARIABLES = 7,
    // Relations of one layer may recurse through each other, and negate only earlier layers.
    LAYER_SIZE = 3
};

typedef struct Generator {
    uint64_t state;
    uint32_t domain;
    int32_t stride;
    int32_t offset;
    uint32_t arities[RELATIONS];
    bool keeps_best[RELATIONS];
    uint32_t variable_count; // those of the current rule, all bound
    Text *out;
} Generator;

static uint32_t below(Generator *generator, uint32_t bound) {
    return random_below(&generator->state, bound);
}

static bool chance(Generator *generator, uint32_t percent) {
    return random_chance(&generator->state, percent);
}

static uint32_t layer_start(uint32_t relation) {
    return relation - (relation - INPUTS) % LAYER_SIZE;
}

static void add_value(Generator *generator, uint32_t index) {
    text_format(generator->out, "%d", (int32_t)index * generator->stride + generator->offset);
}

static void add_bound_variable(Generator *generator) {
    if (generator->variable_count == 0) {
        add_value(generator, below(generator, generator->domain));
    } else {
        text_format(generator->out, "v%u", below(generator, generator->variable_count));
    }
}

// Skewed, and in runs, so that some sets are large and some are equal.
static void add_facts(Generator *generator, uint32_t relation) {
    uint32_t arity = generator->arities[relation];
    uint32_t domain = generator->domain;
    uint32_t count =
        arity < 2 ? below(generator, arity * domain + 2) : below(generator, 3 * domain);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t row[4];
        for (uint32_t j = 0; j < arity; j++) {
            row[j] = below(generator, chance(generator, 30) ? domain / 8 + 1 : domain);
        }
        uint32_t run = arity > 1 && chance(generator, 3) ? domain / 2 : 1;
        uint32_t column = below(generator, arity);
        for (uint32_t step = 0; step < run; step++) {
            text_format(generator->out, "r%u(", relation);
            for (uint32_t j = 0; j < arity; j++) {
                text_add(generator->out, j ? ", " : "");
                add_value(generator, run > 1 && j == column ? step : row[j]);
            }
            text_add(generator->out, "). ");
        }
    }
    text_add(generator->out, "\n");
}

static void add_atom(Generator *generator, uint32_t relation, bool binds) {
    uint32_t arity = generator->arities[relation];
    uint32_t known = generator->variable_count;
    uint32_t joined = below(generator, arity);
    text_format(generator->out, "r%u(", relation);
    for (uint32_t i = 0; i < arity; i++) {
        text_add(generator->out, i ? ", " : "");
        if (chance(generator, 4)) {
            add_value(generator, below(generator, 3));
        } else if (chance(generator, 8)) {
            text_add(generator->out, "_");
        } else if (binds && generator->variable_count < MOST_VARIABLES &&
                   chance(generator, known > 0 && i == joined ? 3
                                     : known > 0              ? 75
                                                              : 95)) {
            text_format(generator->out, "v%u", generator->variable_count++);
        } else {
            add_bound_variable(generator);
        }
    }
    text_add(generator->out, ")");
}

static void add_aggregate(Generator *generator, uint32_t head, uint32_t serial) {
    static const char *const names[] = {"count", "sum", "min", "max"};
    uint32_t relation = below(generator, layer_start(head));
    uint32_t kind = generator->arities[relation] ? below(generator, COUNT_OF(names)) : 0;
    text_format(generator->out, "v%u = %s ", generator->variable_count, names[kind]);
    text_format(generator->out, kind ? "a%u : { r%u(" : "%.0u: { r%u(", kind ? serial : 0,
                relation);
    uint32_t own = below(generator, generator->arities[relation]);
    for (uint32_t i = 0; i < generator->arities[relation]; i++) {
        text_add(generator->out, i ? ", " : "");
        if (i == own) {
            text_format(generator->out, "a%u", serial);
        } else if (chance(generator, 40)) {
            text_add(generator->out, "_");
        } else {
            add_bound_variable(generator);
        }
    }
    bool joins = generator->arities[relation] && chance(generator, 40);
    text_format(generator->out, joins ? "), r0(a%u, _) }" : ") }", serial);
    generator->variable_count++;
}

// `format` has a # for each operand.
static void add_operation(Generator *generator, const char *format) {
    for (; *format; format++) {
        if (*format == '#') {
            add_bound_variable(generator);
        } else {
            text_add_char(generator->out, *format);
        }
    }
}

static void add_condition(Generator *generator, uint32_t head, uint32_t serial) {
    static const char *const tests[] = {"# != #", "# < #",  "# >= #",   "# > 3",
                                        "5 >= #", "# != 1", "# = # + 1"};
    static const char *const terms[] = {"(# + #) % 7", "9 / (# % 3)", "min(#, #)",
                                        "range(0, # % 4)"};
    uint32_t kind = below(generator, 10);
    if (kind < 3) {
        text_add(generator->out, "!");
        add_atom(generator, below(generator, layer_start(head)), false);
    } else if (kind < 6) {
        add_operation(generator, tests[below(generator, COUNT_OF(tests))]);
    } else if (kind < 7) {
        text_format(generator->out, "v%u = ", generator->variable_count);
        add_operation(generator, terms[below(generator, COUNT_OF(terms))]);
        generator->variable_count++;
    } else if (kind < 8) {
        add_operation(generator, chance(generator, 50) ? "boxed([#, " : "boxed([_, ");
        if (chance(generator, 50)) {
            add_operation(generator, "#])");
        } else {
            text_format(generator->out, "v%u])", generator->variable_count++);
        }
    } else {
        add_aggregate(generator, head, serial);
    }
}

static void add_rule(Generator *generator, uint32_t head, bool may_recurse) {
    Text *out = generator->out;
    Text body = {0};
    generator->out = &body;
    generator->variable_count = 0;
    uint32_t end = layer_start(head) + (may_recurse ? LAYER_SIZE : 0);
    uint32_t atoms = 1 + below(generator, 3) + (chance(generator, 25) ? below(generator, 4) : 0);
    for (uint32_t i = 0; i < atoms; i++) {
        text_add(&body, i ? ", " : "");
        bool is_recursive = may_recurse && chance(generator, 25);
        add_atom(generator,
                 is_recursive ? head : below(generator, end < RELATIONS ? end : RELATIONS), true);
    }
    for (uint32_t serial = 1; chance(generator, 35); serial++) {
        text_add(&body, ", ");
        add_condition(generator, head, serial);
    }
    generator->out = out;
    text_format(out, "r%u(", head);
    for (uint32_t i = 0; i < generator->arities[head]; i++) {
        text_add(out, i ? ", " : "");
        add_operation(generator, generator->keeps_best[head] && i == 1 ? "min(#)" : "#");
    }
    text_format(out, ") :- %s.\n", text_string(&body));
    text_free(&body);
}

// Shapes that the evaluator has ways of its own for, over a binary head.
static void add_shaped_rule(Generator *generator, uint32_t head) {
    static const char *const shapes[] = {"@(x, y) :- $(x, z), @(z, y).",
                                         "@(x, y) :- @(x, z), $(z, y).",
                                         "@(x, y) :- $(z, x), @(z, y).",
                                         "@(x, y) :- @(x, z), @(z, y).",
                                         "@(x, y) :- $(x, p), @(p, o), @(o, y).",
                                         "@(o, y) :- $(p, s), @(p, o), @(s, y).",
                                         "@(x, y) :- $(a, x), @(a, b), $(b, y).",
                                         "@(x, y) :- $(x, y), @(x, o), @(y, o).",
                                         "@(x, y) :- $(x, y), $(y, z), $(z, x).",
                                         "@(x, y) :- $(x, z), @(z, y), !r0(x, y).",
                                         "@(x, y) :- $(x, a), $(y, d), @(a, b), $(b, c), $(c, d).",
                                         "@(x, y) :- @(z, x), @(z, y), x != y."};
    for (const char *shape = shapes[below(generator, COUNT_OF(shapes))]; *shape; shape++) {
        uint32_t other = below(generator, head + 1);
        if (*shape == '@' || *shape == '$') {
            text_format(generator->out, "r%u",
                        *shape == '@'                    ? head
                        : generator->arities[other] == 2 ? other
                                                         : 0);
        } else {
            text_add_char(generator->out, *shape);
        }
    }
    text_add(generator->out, "\n");
}

static void declare(Generator *generator, uint32_t relation) {
    static const uint32_t arities[] = {0, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 4};
    uint32_t arity = relation == 0 ? 2 : arities[below(generator, COUNT_OF(arities))];
    generator->arities[relation] = arity;
    text_format(generator->out, ".decl r%u(", relation);
    for (uint32_t i = 0; i < arity; i++) {
        text_format(generator->out, "%sc%u: number", i ? ", " : "", i);
    }
    uint32_t special = relation >= INPUTS && arity == 2 ? below(generator, 24) : UINT32_MAX;
    text_add(generator->out, special == 0   ? ") choice-domain c0\n"
                             : special == 1 ? ") choice-domain c0, c1\n"
                                            : ")\n");
    generator->keeps_best[relation] = special == 2 || special == 3;
    if (special == 4) {
        text_format(generator->out, "r%u(x, a) <= r%u(x, b) :- b < a.\n", relation, relation);
    }
}

void random_program(uint64_t seed, uint32_t domain, Text *out) {
    static const int32_t strides[] = {1, 1, 1, 1, 7, 600, 3000001};
    Generator generator = {.state = seed, .domain = domain, .out = out};
    generator.stride = strides[below(&generator, COUNT_OF(strides))];
    generator.offset = chance(&generator, 20) ? -(int32_t)(domain / 2) * generator.stride : 0;
    text_add(out, ".type Pair = [a: number, b: number]\n.decl boxed(pair: Pair)\n"
                  "boxed([x, y]) :- r0(x, y).\n");
    for (uint32_t i = 0; i < RELATIONS; i++) {
        declare(&generator, i);
    }
    for (uint32_t i = 0; i < RELATIONS; i++) {
        if (i < INPUTS || chance(&generator, 25)) {
            add_facts(&generator, i);
        }
        for (uint32_t j = 0; i >= INPUTS && (j < 2 || chance(&generator, 35)); j++) {
            if (j > 0 && generator.arities[i] == 2 && !generator.keeps_best[i] &&
                chance(&generator, 60)) {
                add_shaped_rule(&generator, i);
            } else {
                add_rule(&generator, i, j > 0);
            }
        }
    }
}
