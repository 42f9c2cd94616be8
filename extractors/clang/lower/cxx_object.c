#include "clang/lower/lifetime.h"

Operand find_class(Lowering *lowering, Operand object, const Type *class) {
    // This is container_of with an unknown distance.
    const IrType *byte = &lowering->types->byte->ir;
    IrValue moved =
        emit(lowering, (IrInstruction){.op = IR_SHIFT, .a = object.value, .type = byte});
    IrInstruction conversion = {.op = IR_CONVERT, .a = moved, .from = byte, .type = &class->ir};
    return memory_operand(class, emit(lowering, conversion), object.source);
}

static bool starts_with_base(const Type *class, const Type *base) {
    for (const IrMember *step; class != base; class = type_from_ir(step->type)) {
        step = class_step_to_base(class, base);
        if (step->offset || step->is_virtual) {
            return false;
        }
    }
    return true;
}

Operand view_as_class(Lowering *lowering, Operand object, const Type *class) {
    if (is_constant(lowering, object.value)) {
        return memory_operand(class, object.value, object.source);
    }
    // The library's methods are modelled by the class that they are called on, not by its bases.
    if (object.type->library && class->library && !class_is_a(object.type, class)) {
        return object;
    }
    for (const IrMember *step; (step = class_step_to_base(object.type, class));) {
        object = select_member(lowering, object, step);
    }
    if (class_step_to_base(class, object.type) && !starts_with_base(class, object.type)) {
        return find_class(lowering, object, class);
    }
    return memory_operand(class, object.value, object.source);
}

Operand new_temporary_object(Lowering *lowering, const Type *type, CXCursor source) {
    IrObject *object = new_local(lowering, "(temporary)", IR_STORAGE_STACK, type, source);
    start_life(lowering, object);
    enter_scope(lowering, object, NULL, source);
    return memory_operand(type, ir_address(lowering->body, object), source);
}

static Operand as_element(Operand object) {
    object.type = type_element(object.type);
    return object;
}

static void mark_part(Lowering *lowering, Operand part, const Type *class, bool has_own_address) {
    if (has_own_address) {
        emit(lowering, (IrInstruction){.op = IR_DYNAMIC_TYPE, .a = part.value, .from = &class->ir});
    }
    for (uint32_t i = 0; i < part.type->ir.member_count; i++) {
        const IrMember *member = &part.type->ir.members[i];
        if (member->is_base && type_from_ir(member->type)->is_polymorphic) {
            mark_part(lowering, select_member(lowering, part, member), class,
                      member->offset || member->is_virtual);
        }
    }
}

void mark_complete(Lowering *lowering, Operand object) {
    object = as_element(object);
    if (object.type->is_polymorphic && !object.type->library) {
        method_require_virtuals(lowering->symbols, object.type);
        mark_part(lowering, object, object.type, true);
    }
}

void run_special(Lowering *lowering, Special special, Operand object, Operand from) {
    object = as_element(object);
    from.type = object.type;
    bool copies = special == SPECIAL_COPY || special == SPECIAL_ASSIGN;
    if (method_is_trivial(lowering->symbols, object.type, special)) {
        if (copies &&
            (object.type->ir.kind == IR_TYPE_RECORD || ir_carries_pointer(&object.type->ir))) {
            write_operand(lowering, object, read_operand(lowering, from));
        }
    } else if (object.type->library) {
        run_library_special(lowering, special, object, from);
        events_of_library_special(lowering, special, object, from);
    } else {
        Call call = {.source = object.source, .this = object.value};
        Callee callee;
        for (int i = 0;
             (callee = method_find_special(lowering->symbols, object.type, special, i)).symbol;
             i++) {
            call_with(lowering, callee, call, &from, copies);
        }
    }
}

void construct_default(Lowering *lowering, Operand object) {
    if (!object.type->is_plain) {
        mark_complete(lowering, object);
        run_special(lowering, SPECIAL_CONSTRUCT, object, object);
    }
}

void destroy(Lowering *lowering, Operand object) {
    run_special(lowering, SPECIAL_DESTROY, object, object);
}

void destroy_dynamically(Lowering *lowering, Operand object) {
    if (object.type->library || !method_has_virtual_destructor(lowering->symbols, object.type)) {
        destroy(lowering, object);
        return;
    }
    Callee callee = method_find_special(lowering->symbols, object.type, SPECIAL_DESTROY, 0);
    Call call = {.source = object.source, .this = object.value, .slot = DESTRUCTOR_SLOT};
    call_with(lowering, callee, call, NULL, 0);
}

// The expression without what only wraps a value of the same class.
static CXCursor unwrap_class(Lowering *lowering, CXCursor expression, const Type *class) {
    for (;;) {
        bool wraps = expression.kind == CXCursor_UnexposedExpr ||
                     expression.kind == CXCursor_ParenExpr ||
                     expression.kind == CXCursor_CXXFunctionalCastExpr ||
                     expression.kind == CXCursor_CXXStaticCastExpr ||
                     expression.kind == CXCursor_CStyleCastExpr;
        CXCursor inner = wraps ? cursor_last_expression(expression) : clang_getNullCursor();
        if (clang_Cursor_isNull(inner) || type_of(lowering->types, inner) != class ||
            (expression.kind == CXCursor_UnexposedExpr &&
             !clang_equalCursors(inner, cursor_first_expression(expression)))) {
            return expression;
        }
        expression = inner;
    }
}

static bool could_take(Lowering *lowering, CXCursor constructor, const Operand *values,
                       size_t count) {
    CXType type = clang_getCursorType(constructor);
    for (size_t i = 0; i < count || parameter_type(lowering, type, i); i++) {
        const Type *wanted = parameter_type(lowering, type, i);
        if (!wanted) {
            return false;
        }
        if (i >= count) {
            return !clang_Cursor_isNull(default_argument(constructor, i));
        }
        wanted = type_without_reference(lowering->types, wanted);
        if (wanted->ir.kind == IR_TYPE_RECORD
                ? !wanted->library && !class_is_a(values[i].type, wanted)
                : values[i].type->ir.kind == IR_TYPE_RECORD) {
            return false;
        }
    }
    return true;
}

// Inside an aggregate's braces libclang shows what was written, and not the constructor that takes
// it. Each constructor that could is called.
static void construct_from(Lowering *lowering, Operand object, Cursors written) {
    Operand *values = arena_array(lowering->scratch, Operand, written.count);
    for (size_t i = 0; i < written.count; i++) {
        values[i] = lower_expression(lowering, written.items[i]);
    }
    if (written.count == 1 && class_is_a(values[0].type, object.type)) {
        run_special(lowering, SPECIAL_COPY, object,
                    view_as_class(lowering, values[0], object.type));
    } else if (object.type->library) {
        build_library_object(lowering, object, values, written.count);
        EventCall call = {object.source, clang_getNullCursor(), &object, values, written.count};
        events_of_library_call(lowering, &call, object);
    } else if (written.count == 0) {
        run_special(lowering, SPECIAL_CONSTRUCT, object, object);
    } else {
        vec_each (method,
                  catalog_methods(lowering->types->catalog, class_declaration(object.type))) {
            if (method->kind == CXCursor_Constructor &&
                could_take(lowering, *method, values, written.count)) {
                Callee callee = callee_of(lowering->symbols, *method);
                call_with(lowering, callee, (Call){.source = object.source, .this = object.value},
                          values, written.count);
            }
        }
    }
}

void initialize_class(Lowering *lowering, Operand object, CXCursor initializer, bool is_complete) {
    const Type *whole = object.type;
    object = as_element(object);
    if (is_complete) {
        mark_complete(lowering, object);
    }
    CXCursor bare = unwrap_class(lowering, initializer, whole);
    bool is_list = cursor_is_list(bare);
    bool has_its_type = ir_element_type(&type_of(lowering->types, bare)->ir) == &object.type->ir;
    object.source = bare;
    if (bare.kind == CXCursor_CallExpr && has_its_type) {
        lower_cxx_call(lowering, bare, &object);
    } else if (is_list && (!object.type->has_constructors || whole != object.type)) {
        initialize(lowering, memory_operand(whole, object.value, bare), bare);
    } else if (is_list) {
        Cursors items = cursor_expressions(lowering->scratch, bare);
        if (items.count == 1 && type_of(lowering->types, items.items[0]) == object.type) {
            initialize_class(lowering, object, items.items[0], false);
        } else {
            construct_from(lowering, object, items);
        }
    } else if (has_its_type && bare.kind != CXCursor_DeclRefExpr &&
               bare.kind != CXCursor_MemberRefExpr) {
        // The value is really built in place, so it is no second owner of what it holds.
        Operand value = lower_value(lowering, bare);
        bool owns = !method_is_trivial(lowering->symbols, object.type, SPECIAL_DESTROY);
        lowering->is_implied += owns;
        write_operand(lowering, object, value);
        lowering->is_implied -= owns;
        if (owns) {
            emit_event(lowering, bare, "renew", object, 0);
        }
    } else {
        construct_from(lowering, object, (Cursors){&bare, 1});
    }
}
