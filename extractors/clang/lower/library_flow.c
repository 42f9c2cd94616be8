#include "clang/lower/library.h"

// How deep elements of elements are followed.
enum {
    DEEPEST = 5
};

Operand model_member(Model *model, Operand object, int index) {
    return select_member(model->lowering, object, &object.type->ir.members[index]);
}

Operand model_element(Model *model, Operand object) {
    IrValue data = read_operand(model->lowering, model_member(model, object, LIBRARY_DATA)).value;
    return memory_operand(library_element(model->lowering->types, object.type), data,
                          model->source);
}

static bool is_object_type(const Type *type) {
    return type && type->ir.kind != IR_TYPE_VOID && type->ir.kind != IR_TYPE_FUNCTION;
}

void model_gather(Model *model, Operand operand, int origin, int depth) {
    Lowering *lowering = model->lowering;
    operand.source = model->source;
    operand = follow_reference(lowering, operand);
    if (operand.type->ir.kind == IR_TYPE_FUNCTION ||
        (operand.type->ir.kind == IR_TYPE_ARRAY && depth == 0)) {
        operand = read_operand(lowering, operand);
    }
    const Type *type = operand.type = type_element(operand.type);
    vec_push(&model->sources, (Source){operand, origin, depth});
    if (depth == DEEPEST) {
        return;
    }
    if (type->library == LIBRARY_PARTS) {
        for (uint32_t i = 0; i < type->ir.member_count; i++) {
            model_gather(model, model_member(model, operand, (int)i), origin, depth + 1);
        }
    } else if (is_object_type(library_element(lowering->types, type))) {
        model_gather(model, model_element(model, operand), origin, depth + 1);
    } else if (depth == 0 && is_object_type(type_pointee(lowering->types, type))) {
        model_gather(model, dereference(lowering, read_operand(lowering, operand), model->source),
                     origin, 1);
    }
}

static bool may_be_a(const Type *class, const Type *base) {
    return class_is_a(class, base) || (class->lacks_base && base->is_class && !base->library);
}

// Whether a value of the one type can become one of the other without a constructor.
static bool model_fits(Model *model, const Type *from, const Type *to) {
    Types *types = model->lowering->types;
    if (from->ir.kind != IR_TYPE_POINTER || to->ir.kind != IR_TYPE_POINTER) {
        return class_is_a(from, to) ||
               (from->ir.kind < IR_TYPE_POINTER && to->ir.kind < IR_TYPE_POINTER);
    }
    const Type *pointee = type_pointee(types, to);
    return type_is_same(types, from, to) || may_be_a(type_pointee(types, from), pointee) ||
           from->clang.kind == CXType_NullPtr ||
           (pointee->ir.kind == IR_TYPE_VOID && !from->ir.function &&
            pointee->clang.kind != CXType_Record);
}

static bool is_from(const Source *source, int origin) {
    return origin == FROM_ANYWHERE ? source->origin != FROM_RESULT : source->origin == origin;
}

IrValue model_either(Model *model, IrValue one, IrValue other) {
    return one && other && one != other
               ? emit(model->lowering, (IrInstruction){.op = IR_BLEND, .a = one, .b = other})
           : one ? one
                 : other;
}

// A word is taken only for a word, and only an argument or element as a whole becomes a void *.
static bool gives_value(Model *model, const Source *source, const Type *type) {
    const Type *from = source->operand.type;
    return from->ir.kind == type->ir.kind && model_fits(model, from, type) &&
           (source->depth == 0 || type_is_same(model->lowering->types, from, type) ||
            type_pointee(model->lowering->types, type) == NULL ||
            type_pointee(model->lowering->types, type)->ir.kind != IR_TYPE_VOID);
}

static IrValue values_except(Model *model, const Type *type, int origin, int own) {
    IrValue value = 0;
    vec_each (source, &model->sources) {
        if (ir_carries_pointer(&type->ir) && is_from(source, origin) && source->origin != own &&
            gives_value(model, source, type)) {
            Operand given = convert(model->lowering, source->operand, type, model->source);
            value = model_either(model, value, read_operand(model->lowering, given).value);
        }
    }
    return value;
}

IrValue model_values(Model *model, const Type *type, int origin) {
    return values_except(model, type, origin, FROM_ANYWHERE);
}

IrValue model_addresses(Model *model, const Type *type, int origin) {
    Lowering *lowering = model->lowering;
    IrValue address = 0;
    type = type_element(type);
    vec_each (source, &model->sources) {
        Operand operand = source->operand;
        if (is_from(source, origin) && operand.kind != OPERAND_VALUE &&
            (type_is_same(lowering->types, operand.type, type) || may_be_a(operand.type, type))) {
            address = model_either(model, address, bind_reference(lowering, operand, type).value);
        }
    }
    return address;
}

int model_align(Model *model, const Type *const *types, size_t count) {
    for (size_t first = model->count > count ? model->count - count : 0; first < model->count;
         first++) {
        bool fits = true;
        for (size_t i = first; i < model->count && fits; i++) {
            const Type *to = types[i - first];
            const Type *from = model->arguments[i].type;
            to = type_without_reference(model->lowering->types, to);
            fits =
                model_fits(model, type_decay(model->lowering->types, from), to) ||
                library_is(from, "reference_wrapper") ||
                (to->ir.kind == IR_TYPE_RECORD && (to->library || from->ir.kind != IR_TYPE_RECORD));
        }
        if (fits) {
            return (int)first;
        }
    }
    return -1;
}

static void allocate(Model *model, Operand object, int depth) {
    Lowering *lowering = model->lowering;
    const Type *type = object.type = type_element(object.type);
    const Type *element = library_element(lowering->types, type);
    if (type->library == LIBRARY_PARTS) {
        for (uint32_t i = 0; i < type->ir.member_count; i++) {
            allocate(model, model_member(model, object, (int)i), depth + 1);
        }
    } else if (element && depth < DEEPEST && (type->library == LIBRARY_CONTAINER || depth < 0)) {
        const char *id = arena_format(lowering->arena, "(%s contents)",
                                      cursor_name(lowering->arena, class_declaration(type)));
        Operand storage = object_operand(
            lowering, new_local(lowering, id, IR_STORAGE_HEAP, element, model->source),
            model->source);
        write_operand(lowering, model_member(model, object, LIBRARY_DATA),
                      address_of(lowering, storage));
        allocate(model, storage, depth + 1);
    } else if (depth > 0) {
        mark_complete(lowering, object);
    }
}

bool model_makes_element(const Model *model, const Type *type) {
    return library_element(model->lowering->types, type) &&
           word_in(model->name, "make_unique* make_shared* allocate_shared* async");
}

void model_allocate(Model *model, Operand object) {
    bool is_made = model_makes_element(model, object.type);
    allocate(model, object, is_made ? -1 : 0);
    if (is_made) {
        mark_complete(model->lowering, model_element(model, object));
    }
}

// Members that match the arguments, or the members of another pair or tuple, get one each.
static void assign_parts(Model *model, Operand target, int origin, int own) {
    Lowering *lowering = model->lowering;
    uint32_t count = target.type->ir.member_count;
    const Type **types = arena_array(lowering->scratch, const Type *, count);
    for (uint32_t i = 0; i < count; i++) {
        types[i] = type_from_ir(target.type->ir.members[i].type);
    }
    int first = origin == FROM_ANYWHERE && count > 1 && !target.type->is_union
                    ? model_align(model, types, count)
                    : -1;
    first = first >= 0 && model->count - (size_t)first == count ? first : -1;
    for (uint32_t i = 0; i < count; i++) {
        Operand part = model_member(model, target, (int)i);
        int from = first >= 0 ? first + (int)i : origin;
        if (part.type->ir.is_reference) {
            const Type *referent = type_pointee(lowering->types, part.type);
            write_operand(
                lowering, part,
                value_operand(part.type, model_addresses(model, referent, from), model->source));
        } else if (target.type->library || first >= 0) {
            model_assign(model, part, from, own);
        }
    }
}

// Whether the one pair or tuple may give the other its parts. The pair that a map's insert()
// returns is not made from an element in that way: it has an iterator to one.
static bool is_like(Types *types, const Type *one, const Type *other) {
    return one->library == LIBRARY_PARTS && other->library == LIBRARY_PARTS && !one->is_union &&
           one->ir.member_count > 1 && one->ir.member_count == other->ir.member_count &&
           library_element(types, type_from_ir(other->ir.members[0].type)) != one;
}

// Copies the sources that are of the target's own kind. Returns whether there were any.
static bool copy_whole(Model *model, Operand target, int origin, int own) {
    Lowering *lowering = model->lowering;
    bool found = false;
    for (size_t i = 0, count = model->sources.count; i < count; i++) {
        Source source = model->sources.items[i];
        if (!is_from(&source, origin) || source.origin == own) {
            continue;
        }
        if (class_is_a(source.operand.type, target.type)) {
            write_operand(lowering, target, view_as_class(lowering, source.operand, target.type));
            found = true;
        } else if (is_like(lowering->types, source.operand.type, target.type) &&
                   source.depth <= 1) {
            for (int part = 0; part < (int)target.type->ir.member_count; part++) {
                Model inner = {.lowering = lowering, .source = model->source, .name = ""};
                model_gather(&inner, model_member(model, source.operand, part), 0, 1);
                model_assign(&inner, follow_reference(lowering, model_member(model, target, part)),
                             0, FROM_RESULT);
                vec_free(&inner.sources);
            }
            found = true;
        }
    }
    return found;
}

// What a view or a smart pointer may point to: elements, and what pointers and other views do.
static IrValue find_data(Model *model, const Type *view, int origin, int own) {
    Lowering *lowering = model->lowering;
    const Type *element = library_element(lowering->types, view);
    bool takes_argument = library_is(view, "reference_wrapper any");
    IrValue data = 0;
    vec_each (source, &model->sources) {
        Operand operand = source->operand;
        if (!is_from(source, origin) || source->origin == own) {
            continue;
        }
        bool is_candidate = operand.kind != OPERAND_VALUE && (source->depth > 0 || takes_argument);
        bool is_element = is_candidate && element &&
                          (type_is_same(lowering->types, operand.type, element) ||
                           may_be_a(operand.type, element) || class_is_a(element, operand.type));
        if (is_element) {
            data = model_either(model, data, bind_reference(lowering, operand, element).value);
        } else if (library_has_data(operand.type) &&
                   !library_element(lowering->types, operand.type)) {
            data = model_either(
                model, data,
                read_operand(lowering, model_member(model, operand, LIBRARY_DATA)).value);
        } else if (is_candidate && (!element || element->ir.kind == IR_TYPE_VOID)) {
            // That is an element, or a part of one, as for a view of a map's values.
            data = source->depth <= 2
                       ? model_either(model, data, address_of(lowering, operand).value)
                       : data;
        }
    }
    return data;
}

static void store_callable(Model *model, Operand target, Operand callable) {
    Lowering *lowering = model->lowering;
    Operand data = model_member(model, target, LIBRARY_DATA);
    Operand code = model_member(model, target, LIBRARY_CODE);
    bool reorders = !library_is(target.type, "function move_only_function packaged_task");
    IrValue function = callable.type->ir.function ? read_operand(lowering, callable).value : 0;
    if (callable.type->library == LIBRARY_FUNCTION) {
        write_operand(lowering, data,
                      read_operand(lowering, model_member(model, callable, LIBRARY_DATA)));
        function = read_operand(lowering, model_member(model, callable, LIBRARY_CODE)).value;
    } else if (callable.type->ir.kind == IR_TYPE_RECORD && !callable.type->library) {
        write_operand(lowering, data, address_of(lowering, callable));
        vec_each (method,
                  catalog_methods(lowering->types->catalog, class_declaration(callable.type))) {
            if (cursor_is_named(*method, "operator()")) {
                function = model_either(
                    model, function,
                    ir_address(lowering->body, symbols_get(lowering->symbols, *method)));
            }
        }
    } else if (reorders && !function && callable.type->ir.kind == IR_TYPE_POINTER) {
        write_operand(lowering, data,
                      read_operand(lowering, callable)); // an argument that is bound
    }
    write_operand(lowering, code, value_operand(code.type, function, model->source));
    if (function && (reorders || callable.type->clang.kind == CXType_MemberPointer)) {
        emit(lowering, (IrInstruction){.op = IR_REORDERED, .a = function});
    }
}

void model_assign(Model *model, Operand target, int origin, int own) {
    Lowering *lowering = model->lowering;
    const Type *type = target.type = type_element(target.type);
    if (type->ir.kind != IR_TYPE_RECORD) {
        // The write is only a possible one, so it must not replace what a variable holds.
        target = memory_operand(type, address_of(lowering, target).value, model->source);
        IrValue value = values_except(model, type, origin, own);
        if (value) {
            write_operand(lowering, target, value_operand(type, value, model->source));
        }
    } else if (type->library == LIBRARY_FUNCTION) {
        vec_each (source, &model->sources) {
            if (is_from(source, origin) && source->origin != own) {
                store_callable(model, target, source->operand);
            }
        }
    } else if (copy_whole(model, target, origin, own)) {
        return;
    } else if (type->library == LIBRARY_PARTS || !type->has_constructors) {
        assign_parts(model, target, origin, own);
    } else if (type->library == LIBRARY_CONTAINER) {
        model_assign(model, model_element(model, target), origin, own);
    } else if (library_has_data(type)) {
        Operand data = model_member(model, target, LIBRARY_DATA);
        write_operand(lowering, data,
                      value_operand(data.type, find_data(model, type, origin, own), model->source));
    }
}
