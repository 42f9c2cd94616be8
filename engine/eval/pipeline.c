// Compiles a route: follows what is bound at each step, and assigns the registers.
#include "eval/pipeline.h"

#include <assert.h>

// Where a variable is, and the slot of the operation that put it there.
typedef struct Residence {
    Binding binding;
    uint32_t since;
} Residence;

// An operation has read a variable.
typedef struct Use {
    uint32_t variable;
    Residence residence;
} Use;

typedef struct Compiler {
    Pipeline *pipeline;
    Residence *variables;
    VEC(Use) uses;
    const Literal *aggregate;
    bool has_read;
} Compiler;

static Operation *compile_steps(Compiler *compiler, const Route *route, uint32_t first,
                                uint32_t end, const Step *gather);

static Operation *add_operation(Compiler *compiler, Action *run) {
    Operation *operation = arena_new(&compiler->pipeline->storage, Operation);
    operation->run = run;
    operation->slot = compiler->pipeline->slot_count++;
    return operation;
}

static void settle(Compiler *compiler, uint32_t variable, Binding binding,
                   const Operation *operation) {
    compiler->variables[variable] = (Residence){binding, operation->slot};
}

// Returns the variable's value register, or its set register if it has a set.
static uint32_t use(Compiler *compiler, uint32_t variable) {
    Residence residence = compiler->variables[variable];
    assert(residence.binding != BINDING_FREE);
    vec_push(&compiler->uses, (Use){variable, residence});
    return residence.binding == BINDING_SET ? residence.since : variable;
}

static uint32_t use_argument(Compiler *compiler, Argument argument) {
    if (argument.kind == ARGUMENT_VARIABLE) {
        return use(compiler, argument.value);
    }
    Pipeline *pipeline = compiler->pipeline;
    vec_push(&pipeline->constants, argument.value);
    return pipeline->query.rule->variable_count + (uint32_t)pipeline->constants.count - 1;
}

static Binding binding_of(const Compiler *compiler, Argument argument) {
    return argument.kind == ARGUMENT_VARIABLE ? compiler->variables[argument.value].binding
                                              : BINDING_VALUE;
}

// Connects an argument, which has at least the binding `result` afterwards.
static Port plug(Compiler *compiler, Argument argument, Binding result,
                 const Operation *operation) {
    if (argument.kind == ARGUMENT_WILDCARD) {
        return (Port){.meeting = MEET_IGNORE};
    }
    Binding binding = binding_of(compiler, argument);
    if (binding == BINDING_VALUE) {
        return (Port){.meeting = MEET_TEST, .input = use_argument(compiler, argument)};
    }
    Port port = {binding == BINDING_SET ? MEET_NARROW : MEET_BIND,
                 binding == BINDING_SET ? use(compiler, argument.value) : 0, argument.value};
    settle(compiler, argument.value, result, operation);
    return port;
}

static Registers use_columns(Compiler *compiler, const Literal *literal, Columns columns) {
    uint32_t *items = arena_array(&compiler->pipeline->storage, uint32_t, columns_count(columns));
    uint32_t count = 0;
    for (; columns; columns &= columns - 1) {
        items[count++] = use_argument(compiler, literal->arguments[columns_first(columns)]);
    }
    return (Registers){items, count};
}

// Lists what the uses from `first_use` on have read from before the operation.
static void list_inputs(Compiler *compiler, Operation *operation, size_t first_use) {
    Arena *storage = &compiler->pipeline->storage;
    uint32_t *values = arena_array(storage, uint32_t, compiler->uses.count - first_use);
    uint32_t *sets = arena_array(storage, uint32_t, compiler->uses.count - first_use);
    bool *listed = arena_array(storage, bool, compiler->pipeline->query.rule->variable_count);
    for (size_t i = first_use; i < compiler->uses.count; i++) {
        Use read = compiler->uses.items[i];
        if (read.residence.since >= operation->slot || listed[read.variable]) {
            continue;
        }
        listed[read.variable] = true;
        if (read.residence.binding == BINDING_SET) {
            sets[operation->set_inputs.count++] = read.residence.since;
        } else {
            values[operation->value_inputs.count++] = read.variable;
        }
    }
    operation->value_inputs.items = values;
    operation->set_inputs.items = sets;
}

// Binds and checks the key columns of the rows that a loop visits, except those that found them.
static void link_columns(Compiler *compiler, Operation *operation, Columns skipped) {
    const Step *step = operation->step;
    uint32_t width = columns_count(step->layout.keys);
    Link *binds = arena_array(&compiler->pipeline->storage, Link, width);
    Link *checks = arena_array(&compiler->pipeline->storage, Link, width);
    for (Columns rest = step->layout.keys & step->columns & ~skipped; rest; rest &= rest - 1) {
        uint32_t column = columns_first(rest);
        uint32_t position = columns_count(step->layout.keys & columns_below(column));
        Port port = plug(compiler, operation->literal->arguments[column], BINDING_VALUE, operation);
        if (port.meeting == MEET_BIND) {
            binds[operation->bind_count++] = (Link){position, port.output};
        } else {
            checks[operation->check_count++] = (Link){position, port.input};
        }
    }
    operation->binds = binds;
    operation->checks = checks;
}

static Operation *compile_read(Compiler *compiler, const Route *route, const Step *step) {
    static Action *const actions[] = {run_search, run_search, run_scan, run_presence};
    Pipeline *pipeline = compiler->pipeline;
    const Query *query = &pipeline->query;
    const Literal *literal = &route->body->literals[step->literal];
    bool is_delta = !compiler->aggregate && step->literal == query->delta_literal;
    Operation *operation = add_operation(compiler, actions[step->access]);
    operation->step = step;
    operation->literal = literal;
    operation->extent = is_delta ? query->delta : query->extents[literal->relation];
    vec_push(&pipeline->reads, operation);
    if (step->access == ACCESS_PRESENCE) {
        return operation;
    }
    pipeline->reads_head |= !is_delta && literal->relation == query->rule->head.relation;
    bool has_constant_key = true;
    Columns searchable = step->groups_by_value ? layout_columns(step->layout) : step->layout.keys;
    for (Columns rest = searchable & step->columns; rest; rest &= rest - 1) {
        Argument argument = literal->arguments[columns_first(rest)];
        if (step->access != ACCESS_SCAN && binding_of(compiler, argument) == BINDING_VALUE) {
            operation->key_columns |= column_bit(columns_first(rest));
            has_constant_key &= argument.kind == ARGUMENT_CONSTANT;
        }
    }
    operation->key = use_columns(compiler, literal, operation->key_columns);
    bool is_digested = step->access == ACCESS_GROUP && operation->key.count > 1;
    link_columns(compiler, operation, is_digested ? 0 : operation->key_columns);
    if (step->columns & column_bit(step->layout.value)) {
        operation->port =
            plug(compiler, literal->arguments[step->layout.value], BINDING_SET, operation);
    }
    if (literal->kind == LITERAL_NEGATION) {
        operation->resume = resume_absence;
        return operation;
    }
    operation->resume = step->access == ACCESS_GROUP ? resume_group : resume_lookup;
    if (operation->port.meeting == MEET_NARROW && step->is_last_use) {
        operation->port.meeting = MEET_OVERLAP;
    }
    if (!compiler->has_read && !compiler->aggregate && has_constant_key) {
        operation->run = run_morsel;
        pipeline->source = operation;
    }
    compiler->has_read |= !compiler->aggregate;
    return operation;
}

static Operation *compile_expand(Compiler *compiler, const Step *step) {
    Pipeline *pipeline = compiler->pipeline;
    Operation *operation = add_operation(compiler, run_expand);
    operation->port =
        plug(compiler, (Argument){ARGUMENT_VARIABLE, step->variable}, BINDING_VALUE, operation);
    pipeline->expands_source |= pipeline->source && pipeline->source->port.meeting == MEET_BIND &&
                                pipeline->source->port.output == step->variable;
    return operation;
}

static Operation *compile_compare(Compiler *compiler, const Literal *literal, uint32_t variable) {
    static const Operator mirrored[] = {OP_EQUAL,         OP_NOT_EQUAL, OP_GREATER,
                                        OP_GREATER_EQUAL, OP_LESS,      OP_LESS_EQUAL};
    const Term *term = literal->term;
    const Term *other = comparison_other(term, variable);
    Argument bound = {other->op == OP_VARIABLE ? ARGUMENT_VARIABLE : ARGUMENT_CONSTANT,
                      other->value};
    Operation *operation = add_operation(compiler, run_compare);
    operation->literal = literal;
    operation->comparison = other == term->operands ? mirrored[term->op - OP_EQUAL] : term->op;
    operation->key = use_columns(compiler, &(Literal){.arguments = &bound}, column_bit(0));
    operation->port =
        plug(compiler, (Argument){ARGUMENT_VARIABLE, variable}, BINDING_SET, operation);
    return operation;
}

static Operation *compile_compute(Compiler *compiler, const Literal *literal, const Step *step) {
    static Action *const actions[] = {[LITERAL_TEST] = run_test,
                                      [LITERAL_BIND] = run_bind,
                                      [LITERAL_UNPACK] = run_unpack,
                                      [LITERAL_RANGE] = run_range,
                                      [LITERAL_AGGREGATE] = run_aggregate};
    Operation *operation = add_operation(compiler, actions[literal->kind]);
    operation->literal = literal;
    size_t first_use = compiler->uses.count;
    for (uint32_t i = 0; i < literal->input_count; i++) {
        use(compiler, literal->inputs[i]);
    }
    if (step->inner) {
        list_inputs(compiler, operation, first_use);
        const Literal *outer = compiler->aggregate;
        compiler->aggregate = literal;
        operation->inner = compile_steps(compiler, step->inner, 0, step->inner->count, NULL);
        compiler->aggregate = outer;
    }
    Port *ports = arena_array(&compiler->pipeline->storage, Port, literal->argument_count);
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        ports[i] = plug(compiler, literal->arguments[i], BINDING_VALUE, operation);
    }
    operation->ports = ports;
    return operation;
}

static Operation *compile_repack(Compiler *compiler, const Literal *literal) {
    Operation *operation = add_operation(compiler, run_repack);
    operation->literal = literal;
    operation->key = use_columns(compiler, literal, columns_below(literal->argument_count));
    operation->port.output = literal->term->value;
    settle(compiler, literal->term->value, BINDING_VALUE, operation);
    return operation;
}

static void use_term(Compiler *compiler, const Term *term) {
    if (term->op == OP_VARIABLE) {
        use(compiler, term->value);
    }
    for (uint32_t i = 0; i < term->operand_count; i++) {
        use_term(compiler, &term->operands[i]);
    }
}

// The sets that are left are those that the aggregate's own body has bound.
static Operation *compile_accumulate(Compiler *compiler, const Route *route) {
    Operation *operation = add_operation(compiler, run_accumulate);
    operation->literal = compiler->aggregate;
    use_term(compiler, operation->literal->term);
    size_t first_use = compiler->uses.count;
    for (uint32_t i = 0; i < route->body->count; i++) {
        const Literal *literal = &route->body->literals[i];
        for (uint32_t j = 0; j < literal->argument_count; j++) {
            if (binding_of(compiler, literal->arguments[j]) == BINDING_SET) {
                use(compiler, literal->arguments[j].value);
            }
        }
    }
    list_inputs(compiler, operation, first_use);
    return operation;
}

static Operation *compile_emit(Compiler *compiler, const Step *step) {
    Pipeline *pipeline = compiler->pipeline;
    const Literal *head = &pipeline->query.rule->head;
    Layout layout = pipeline->query.head_layout;
    Operation *operation = add_operation(compiler, run_emit);
    operation->key = use_columns(compiler, head, layout.keys);
    operation->product = NO_VARIABLE;
    uint32_t position = 0;
    for (Columns rest = layout.keys; rest; rest &= rest - 1, position++) {
        if (binding_of(compiler, head->arguments[columns_first(rest)]) == BINDING_SET) {
            operation->product = operation->key.items[position];
            pipeline->product_column = position;
            ((uint32_t *)operation->key.items)[position] = step->variable;
        }
    }
    Argument value = layout.value == NO_COLUMN ? (Argument){ARGUMENT_CONSTANT, 0}
                                               : head->arguments[layout.value];
    operation->port = plug(compiler, value, BINDING_SET, operation);
    return operation;
}

static Operation *compile_step(Compiler *compiler, const Route *route, const Step *step) {
    switch (step->kind) {
    case STEP_READ:
    case STEP_RESTRICT:
        return compile_read(compiler, route, step);
    case STEP_EXPAND:
        return compile_expand(compiler, step);
    case STEP_COMPUTE:
        return compile_compute(compiler, &route->body->literals[step->literal], step);
    case STEP_REPACK:
        return compile_repack(compiler, &route->body->literals[step->literal]);
    case STEP_COMPARE:
        return compile_compare(compiler, &route->body->literals[step->literal], step->variable);
    case STEP_DISTINCT:
        return add_operation(compiler, run_distinct);
    default:
        return compiler->aggregate ? compile_accumulate(compiler, route)
                                   : compile_emit(compiler, step);
    }
}

static Operation *compile_gather(Compiler *compiler, const Route *route, uint32_t position) {
    const Step *step = &route->steps[position];
    Operation *operation = add_operation(compiler, run_gather);
    size_t first_use = compiler->uses.count;
    operation->inner = compile_steps(compiler, route, step->first, position, step);
    list_inputs(compiler, operation, first_use);
    StepKind opening = route->steps[step->first].kind;
    operation->is_distributive =
        (opening == STEP_EXPAND || opening == STEP_RESTRICT) && operation->inner->run != run_gather;
    if (step->variable != NO_VARIABLE) {
        operation->port.meeting = MEET_BIND;
        settle(compiler, step->variable, BINDING_SET, operation);
    }
    return operation;
}

// Compiles the steps up to `end`, and then the end of the loops of `gather`, if there is one.
static Operation *compile_steps(Compiler *compiler, const Route *route, uint32_t first,
                                uint32_t end, const Step *gather) {
    if (first == end && !gather) {
        return NULL;
    }
    if (first == end) {
        bool yields = gather->variable != NO_VARIABLE;
        Operation *last = add_operation(compiler, yields ? run_yield : run_stop);
        Argument result = {yields ? ARGUMENT_VARIABLE : ARGUMENT_WILDCARD, gather->variable};
        last->port = plug(compiler, result, BINDING_SET, last);
        return last;
    }
    uint32_t last = end - 1;
    while (last > first &&
           (route->steps[last].kind != STEP_GATHER || route->steps[last].first != first)) {
        last--;
    }
    size_t first_use = compiler->uses.count;
    Operation *operation = last > first ? compile_gather(compiler, route, last)
                                        : compile_step(compiler, route, &route->steps[first]);
    operation->next = compile_steps(compiler, route, last + 1, end, gather);
    if (operation->run == run_distinct || operation->run == run_search) {
        list_inputs(compiler, operation, first_use);
    }
    return operation;
}

Pipeline *pipeline_create(const Query *query) {
    Pipeline *pipeline = mem_zalloc(1, sizeof *pipeline);
    pipeline->query = *query;
    pipeline->route = route_find(query, &pipeline->storage);
    Compiler compiler = {
        .pipeline = pipeline,
        .variables = arena_array(&pipeline->storage, Residence, query->rule->variable_count)};
    pipeline->first = compile_steps(&compiler, pipeline->route, 0, pipeline->route->count, NULL);
    vec_free(&compiler.uses);
    return pipeline;
}

void pipeline_destroy(Pipeline *pipeline) {
    if (pipeline) {
        vec_free(&pipeline->reads);
        vec_free(&pipeline->constants);
        arena_free(&pipeline->storage);
        mem_free(pipeline);
    }
}
