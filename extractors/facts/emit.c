#include "facts/emitter.h"

#include <string.h>

Cell object_cell(const Emitter *emitter, const IrObject *object) {
    if (object == emitter->symbol) {
        return self_cell();
    }
    return (Cell){.kind = object->is_symbol ? CELL_SYMBOL : CELL_LOCAL, .text = object->id};
}

Cell type_cell(Emitter *emitter, const IrType *type) {
    type = ir_element_type(type);
    if (map_add(&emitter->seen_types, (uintptr_t)type)) {
        vec_push(&emitter->types, type);
    }
    return text_cell(type->name);
}

void emit_location(Emitter *emitter, Cell entity, Place place) {
    FACT(emitter, "location", entity, text_cell(place.file), number_cell(place.line),
         number_cell(place.column));
}

// Stops at the first thing that printf() would not take, or that numbers its arguments.
static void emit_conversions(Emitter *emitter, Cell literal, const char *format) {
    int64_t ordinal = 0;
    for (const char *at = format; (at = strchr(at, '%')); at++) {
        const char *start = ++at;
        at += strspn(at, "0123456789 #+-'.*hljztLq");
        if (*at == '%' || *at == 'm') {
            continue;
        }
        if (!*at || !strchr("diouxXeEfFgGaAcspn", *at)) {
            return;
        }
        for (const char *flag = start; flag < at; flag++) {
            ordinal += *flag == '*';
        }
        ordinal++;
        char conversion[] = {'.', *at, '\0'};
        bool has_precision = memchr(start, '.', (size_t)(at - start)) != NULL;
        FACT(emitter, "format_conversion", literal, number_cell(ordinal),
             text_cell(conversion + !has_precision));
    }
}

static void emit_object(Emitter *emitter, const IrObject *object) {
    static const char *const storages[] = {"function", "static", "stack", "literal", "heap"};
    Cell cell = object_cell(emitter, object);
    bool is_defined = !object->is_symbol || object->strength != IR_DECLARED;
    if (object->in_memory) {
        FACT(emitter, "object", cell, text_cell(storages[object->storage]));
    }
    if (object->in_memory && object->read_only && is_defined) {
        FACT(emitter, "read_only", cell);
    }
    if (object->is_symbol && is_defined) {
        FACT(emitter, "defined", cell);
    }
    if (object->in_memory && is_defined) {
        emit_location(emitter, cell, object->place);
    }
    if (object->section) {
        FACT(emitter, "section", cell, text_cell(object->section));
    }
    if (object->storage == IR_STORAGE_LITERAL) {
        FACT(emitter, "literal_text", cell, text_cell(object->name));
        emit_conversions(emitter, cell, object->spelling);
    }
    if (object->storage == IR_STORAGE_FUNCTION || object->storage == IR_STORAGE_LITERAL) {
        return;
    }
    if (object->in_memory) {
        FACT(emitter, "object_type", cell, type_cell(emitter, object->type));
    }
    if (object->name && (object->in_memory || object->type->kind == IR_TYPE_POINTER)) {
        FACT(emitter, "variable_name", cell, text_cell(object->name));
        if (!object->is_symbol || object->owner) {
            FACT(emitter, "variable_function", cell,
                 object->owner ? object_cell(emitter, object->owner) : self_cell());
        }
    }
}

static void emit_function(Emitter *emitter, const IrObject *function) {
    // In the order of the bits of IrAttribute.
    static const char *const attributes[] = {"malloc",  "alloc_size", "noreturn",
                                             "builtin", "system",     "standard"};
    Cell self = self_cell();
    FACT(emitter, "function_name", self, text_cell(function->name));
    FACT(emitter, "function_type", self, type_cell(emitter, function->type));
    for (size_t bit = 0; bit < COUNT_OF(attributes); bit++) {
        if (function->attributes >> bit & 1) {
            FACT(emitter, "function_attribute", self, text_cell(attributes[bit]));
        }
    }
    if (function->result_pointee) {
        FACT(emitter, "result_pointee", self, type_cell(emitter, function->result_pointee));
    }
    vec_each (slot, &function->slots) {
        FACT(emitter, "virtual_method", type_cell(emitter, function->method_of), text_cell(*slot),
             self);
    }
    if (function->builds) {
        FACT(emitter, "builds", self, type_cell(emitter, function->method_of));
    }
    for (size_t i = 0; i < function->parameters.count; i++) {
        IrParameter parameter = function->parameters.items[i];
        if (parameter.pointee) {
            FACT(emitter, "declared_pointer", self, number_cell((int64_t)i),
                 type_cell(emitter, parameter.pointee), number_cell(parameter.read_only));
        }
    }
}

static void emit_symbol(Emitter *emitter, const IrObject *symbol) {
    emitter->symbol = symbol;
    if (!symbol->alias_of) {
        emit_object(emitter, symbol);
    }
    if (!symbol->alias_of && symbol->storage == IR_STORAGE_FUNCTION) {
        emit_function(emitter, symbol);
    }
    if (symbol->body) {
        vec_each (object, &symbol->body->objects) {
            if (!(*object)->is_symbol) {
                emit_object(emitter, *object);
            }
        }
        emit_body(emitter, symbol->body);
    }
    unit_end_definition(emitter->writer, symbol->id, symbol->place.file, symbol->strength,
                        symbol->alias_of ? symbol->alias_of->id : NULL);
}

static void emit_type(Emitter *emitter, const IrType *type) {
    static const char *const kinds[] = {"void",    "byte",     "number", "word",
                                        "pointer", "function", "array",  "record"};
    Cell cell = text_cell(type->name);
    FACT(emitter, "type", cell, text_cell(kinds[type->kind]), number_cell(type->size));
    if (type->is_reference) {
        FACT(emitter, "reference_type", cell);
    }
    if (type->function) {
        FACT(emitter, "code_pointer", cell, type_cell(emitter, type->function));
    }
    for (uint32_t i = 0; i < type->member_count; i++) {
        const IrMember *member = &type->members[i];
        FACT(emitter, "member", cell, text_cell(member->name), number_cell(member->offset),
             type_cell(emitter, member->type), text_cell(member->key));
        if (member->is_base) {
            FACT(emitter, "base_class", cell, type_cell(emitter, member->type));
        }
        if (member->type->kind == IR_TYPE_ARRAY) {
            FACT(emitter, "array_member", cell, number_cell(member->offset));
        }
    }
    Text id = {0};
    text_format(&id, "type %s", type->name);
    unit_end_definition(emitter->writer, id.bytes, "", IR_DECLARED, NULL);
    text_free(&id);
}

void emit_facts(const IrUnit *unit, UnitWriter *writer) {
    Emitter emitter = {.writer = writer};
    vec_each (symbol, &unit->symbols) {
        emit_symbol(&emitter, *symbol);
    }
    for (size_t next = 0; next < emitter.types.count; next++) {
        emit_type(&emitter, emitter.types.items[next]);
    }
    map_free(&emitter.seen_types);
    vec_free(&emitter.types);
}
