// Rules and literals in the language's syntax.
#include "front/program.h"

typedef struct Writer {
    const Program *program;
    const Rule *rule;
    const Values *values;
    Text *out;
} Writer;

static void write_term(const Writer *writer, const Term *term) {
    term_write(term, writer->rule->variable_names, writer->values, writer->out);
}

static void write_argument(const Writer *writer, Argument argument, const Type *type) {
    if (argument.kind == ARGUMENT_CONSTANT) {
        constant_write(writer->values, type, argument.value, writer->out);
    } else if (argument.kind == ARGUMENT_VARIABLE) {
        text_add(writer->out, writer->rule->variable_names[argument.value]);
    } else {
        text_add_char(writer->out, '_');
    }
}

static void write_atom(const Writer *writer, const Literal *atom) {
    const Relation *relation = &writer->program->relations[atom->relation];
    text_format(writer->out, "%s%s(", atom->kind == LITERAL_NEGATION ? "!" : "", relation->name);
    for (uint32_t i = 0; i < atom->argument_count; i++) {
        text_add(writer->out, i ? ", " : "");
        write_argument(writer, atom->arguments[i], relation->columns[i].type);
    }
    text_add_char(writer->out, ')');
}

static void write_unpack(const Writer *writer, const Literal *unpack) {
    const Type *type = unpack->term->type;
    const Argument *fields = unpack->arguments;
    const Branch *branch = type->branches;
    if (type->kind == TYPE_VARIANT) {
        branch += fields++->value;
        text_format(writer->out, "$%s(", branch->name);
    } else {
        text_add_char(writer->out, '[');
    }
    for (uint32_t i = 0; i < branch->field_count; i++) {
        text_add(writer->out, i ? ", " : "");
        write_argument(writer, fields[i], branch->fields[i]);
    }
    text_add(writer->out, type->kind == TYPE_VARIANT ? ") = " : "] = ");
    write_term(writer, unpack->term);
}

static void write_body(const Writer *writer, Body body) {
    for (uint32_t i = 0; i < body.count; i++) {
        text_add(writer->out, i ? ", " : "");
        literal_write(writer->program, writer->rule, &body.literals[i], writer->values,
                      writer->out);
    }
}

static void write_binding(const Writer *writer, const Literal *literal) {
    const Term *term = literal->term;
    const Type *type =
        literal->aggregate == AGGREGATE_MEAN ? type_primitive(TYPE_FLOAT) : term->type;
    write_argument(writer, literal->arguments[0], type);
    text_add(writer->out, " = ");
    if (literal->kind == LITERAL_BIND) {
        write_term(writer, term);
    } else if (literal->kind == LITERAL_RANGE) {
        for (uint32_t i = 0; i < term->operand_count; i++) {
            text_add(writer->out, i ? ", " : "range(");
            write_term(writer, &term->operands[i]);
        }
        text_add_char(writer->out, ')');
    } else {
        text_add(writer->out, aggregate_name(literal->aggregate));
        if (literal->aggregate != AGGREGATE_COUNT) {
            text_add_char(writer->out, ' ');
            write_term(writer, term);
        }
        text_add(writer->out, " : { ");
        write_body(writer, literal->body);
        text_add(writer->out, " }");
    }
}

void literal_write(const Program *program, const Rule *rule, const Literal *literal,
                   const Values *values, Text *out) {
    Writer writer = {program, rule, values, out};
    if (literal->kind == LITERAL_ATOM || literal->kind == LITERAL_NEGATION) {
        write_atom(&writer, literal);
    } else if (literal->kind == LITERAL_TEST) {
        write_term(&writer, literal->term);
    } else if (literal->kind == LITERAL_UNPACK) {
        write_unpack(&writer, literal);
    } else {
        write_binding(&writer, literal);
    }
}

void rule_write(const Program *program, const Rule *rule, const Values *values, Text *out) {
    Writer writer = {program, rule, values, out};
    Body body = rule->body;
    write_atom(&writer, &rule->head);
    if (rule->removes) {
        text_add(out, " <= ");
        write_atom(&writer, &body.literals[1]);
        body = (Body){body.literals + 2, body.count - 2};
    }
    text_add(out, body.count ? " :- " : "");
    write_body(&writer, body);
    text_add_char(out, '.');
}
