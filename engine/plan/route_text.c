#include "plan/route.h"

typedef struct Writer {
    const Program *program;
    const Query *query;
    const Values *values;
    Text *out;
} Writer;

static void write_columns(const Writer *writer, const Literal *literal, Columns columns) {
    const Relation *relation = &writer->program->relations[literal->relation];
    for (Columns rest = columns; rest; rest &= rest - 1) {
        text_add(writer->out, rest == columns ? "" : ", ");
        text_add(writer->out, relation->columns[columns_first(rest)].name);
    }
}

static void write_literal(const Writer *writer, const Route *route, const Step *step) {
    const Query *query = writer->query;
    const Literal *literal = &route->body->literals[step->literal];
    if (route->body == &query->rule->body && step->literal == query->delta_literal) {
        text_add(writer->out, "new ");
    }
    literal_write(writer->program, query->rule, literal, writer->values, writer->out);
    if ((step->kind == STEP_READ || step->kind == STEP_RESTRICT) &&
        step->access != ACCESS_PRESENCE) {
        text_add(writer->out, "  [");
        write_columns(writer, literal, step->layout.keys);
        text_add(writer->out, step->layout.keys ? " -> " : "-> ");
        write_columns(writer, literal, column_bit(step->layout.value));
        text_add(writer->out, "]");
    }
}

static void write_step(const Writer *writer, const Route *route, const Step *step) {
    static const char *const accesses[] = {"look up ", "look up group of ", "scan ", "check "};
    const Rule *rule = writer->query->rule;
    const char *name = step->variable == NO_VARIABLE ? NULL : rule->variable_names[step->variable];
    switch (step->kind) {
    case STEP_READ:
        text_add(writer->out, accesses[step->access]);
        break;
    case STEP_RESTRICT:
    case STEP_COMPARE:
        text_format(writer->out, "narrow %s by ", name);
        break;
    case STEP_EXPAND:
        text_format(writer->out, "for each %s", name);
        return;
    case STEP_COMPUTE:
        break;
    case STEP_REPACK:
        text_add(writer->out, "find ");
        break;
    case STEP_GATHER:
        text_format(writer->out, name ? "gather %s" : "%sstop at the first", name ? name : "");
        text_format(writer->out, " from step %u on", step->first + 1);
        return;
    case STEP_DISTINCT:
        text_add(writer->out, "drop repeats");
        return;
    case STEP_FINISH:
        text_add(writer->out, route->body == &rule->body ? "emit" : "accumulate");
        text_format(writer->out, "%s%s", name ? " for each " : "", name ? name : "");
        return;
    }
    write_literal(writer, route, step);
}

void route_write(const Route *route, const Program *program, const Query *query,
                 const Values *values, int indent, Text *out) {
    Writer writer = {program, query, values, out};
    for (uint32_t i = 0; i < route->count; i++) {
        text_format(out, "%*s%u. ", indent, "", i + 1);
        write_step(&writer, route, &route->steps[i]);
        text_add_char(out, '\n');
        if (route->steps[i].inner) {
            route_write(route->steps[i].inner, program, query, values, indent + 3, out);
        }
    }
}
