#include "clang/lower/cxx.h"

void construct_member(Lowering *lowering, Operand record, uint32_t index) {
    const IrMember *member = &record.type->ir.members[index];
    CXCursor initializer = field_initializer(record.type->fields[index]);
    if (!clang_Cursor_isNull(initializer)) {
        // In a default initializer, `this` is the object that is being built.
        IrValue outer = lowering->this_value;
        lowering->this_value = record.value;
        initialize(lowering, select_member(lowering, record, member), initializer);
        lowering->this_value = outer;
    } else if (member->is_base) {
        Operand base = select_member(lowering, record, member);
        run_special(lowering, SPECIAL_CONSTRUCT, base, base);
    } else if (!type_from_ir(member->type)->is_plain && !record.type->is_union) {
        construct_default(lowering, select_member(lowering, record, member));
    }
}

// The complete object builds and destroys the virtual bases of its bases.
static void run_on_virtual_bases(Lowering *lowering, Special special, Operand object,
                                 const Type *part, Map *done) {
    for (uint32_t i = 0; i < part->ir.member_count; i++) {
        const IrMember *member = &part->ir.members[i];
        const Type *base = type_from_ir(member->type);
        if (member->is_virtual && part != object.type && map_add(done, (uintptr_t)base)) {
            Operand found = view_as_class(lowering, object, base);
            run_special(lowering, special, found, found);
        }
        if (member->is_base) {
            run_on_virtual_bases(lowering, special, object, base, done);
        }
    }
}

// Lowers the written initializers, and adds the members and bases that they build to `done`.
static void run_initializers(Lowering *lowering, Operand object, CXCursor constructor, Map *done) {
    Cursors children = cursor_children(lowering->scratch, constructor);
    const IrMember *member = NULL;
    for (size_t i = 0; i < children.count; i++) {
        CXCursor child = children.items[i];
        const Type *type = clang_isExpression(child.kind) ? type_of(lowering->types, child) : NULL;
        const Scope *outer = lowering->scope;
        if (child.kind == CXCursor_MemberRef) {
            member = type_member(lowering->types, clang_getCursorReferenced(child));
        } else if (type && member) {
            map_add(done, (uintptr_t)type_step_toward(object.type, member));
            initialize(lowering, select_path(lowering, object, member), child);
            member = NULL;
        } else if (type && type->ir.kind == IR_TYPE_RECORD) {
            map_add(done, (uintptr_t)type);
            initialize_class(lowering, view_as_class(lowering, object, type), child, false);
        }
        close_scope(lowering, outer);
    }
}

// `using Base::Base` gives a constructor with no body that passes its arguments on.
static void run_inherited(Lowering *lowering, Operand object, CXCursor constructor, Map *done) {
    size_t count = (size_t)clang_Cursor_getNumArguments(constructor);
    Operand *arguments = arena_array(lowering->scratch, Operand, count);
    for (size_t i = 0; i < count; i++) {
        CXCursor parameter = clang_Cursor_getArgument(constructor, (unsigned)i);
        arguments[i] = variable_operand(lowering, parameter, constructor);
    }
    const char *name = cursor_name(lowering->scratch, constructor);
    for (uint32_t i = 0; i < object.type->ir.member_count; i++) {
        const IrMember *member = &object.type->ir.members[i];
        const Type *base = type_from_ir(member->type);
        if (!member->is_base || !cursor_is_named(class_declaration(base), name)) {
            continue;
        }
        Operand part = select_member(lowering, object, member);
        map_add(done, (uintptr_t)base);
        if (base->library) {
            build_library_object(lowering, part, arguments, count);
            continue;
        }
        vec_each (method, catalog_methods(lowering->types->catalog, class_declaration(base))) {
            if (method->kind == CXCursor_Constructor &&
                clang_Cursor_getNumArguments(*method) == (int)count &&
                method_special(*method) != SPECIAL_COPY) {
                Callee callee = callee_of(lowering->symbols, *method);
                call_with(lowering, callee, (Call){.source = constructor, .this = part.value},
                          arguments, count);
            }
        }
    }
}

void construct_parts(Lowering *lowering, const Type *class, CXCursor constructor) {
    bool is_written = !clang_Cursor_isNull(constructor);
    Operand object = this_object(lowering, lowering->function);
    method_require_virtuals(lowering->symbols, class);
    Map done = {0};
    if (is_written) {
        run_initializers(lowering, object, constructor, &done);
    }
    if (is_written &&
        !cursor_is_named(class_declaration(class), cursor_name(lowering->scratch, constructor))) {
        run_inherited(lowering, object, constructor, &done);
    }
    bool delegates = map_find(&done, (uintptr_t)class);
    for (uint32_t i = 0; i < class->ir.member_count && !delegates; i++) {
        const IrMember *member = &class->ir.members[i];
        if (map_add(&done, member->is_base ? (uintptr_t)member->type : (uintptr_t)member)) {
            construct_member(lowering, object, i);
        }
    }
    if (!delegates) {
        run_on_virtual_bases(lowering, SPECIAL_CONSTRUCT, object, class, &done);
    }
    map_free(&done);
}

void copy_parts(Lowering *lowering, const Type *class, Special special, IrValue from) {
    CXCursor source = lowering->function;
    Operand object = this_object(lowering, source);
    Operand original = memory_operand(class, from, source);
    for (uint32_t i = 0; i < class->ir.member_count; i++) {
        const IrMember *member = &class->ir.members[i];
        Operand part = select_member(lowering, object, member);
        if (special == SPECIAL_COPY && !member->is_base) {
            mark_complete(lowering, part);
        }
        run_special(lowering, special, part, select_member(lowering, original, member));
    }
    if (special == SPECIAL_ASSIGN) {
        emit_at(lowering, source, (IrInstruction){.op = IR_RETURN, .a = object.value});
    }
}

void destroy_parts(Lowering *lowering, const Type *class) {
    Operand object = this_object(lowering, lowering->function);
    for (uint32_t i = class->is_union ? 0 : class->ir.member_count; i-- > 0;) {
        const IrMember *member = &class->ir.members[i];
        if (!method_is_trivial(lowering->symbols, type_from_ir(member->type), SPECIAL_DESTROY)) {
            destroy(lowering, select_member(lowering, object, member));
        }
    }
    Map done = {0};
    run_on_virtual_bases(lowering, SPECIAL_DESTROY, object, class, &done);
    map_free(&done);
}

void lower_special_member(Lowering *lowering, Definition definition) {
    const Type *class = type_from_ir(definition.symbol->method_of);
    lowering->this_value =
        receive_argument(lowering, IR_THIS_ARGUMENT, type_pointer_to(lowering->types, class));
    if (definition.special == SPECIAL_CONSTRUCT) {
        construct_parts(lowering, class, clang_getNullCursor());
    } else if (definition.special == SPECIAL_DESTROY) {
        destroy_parts(lowering, class);
    } else {
        copy_parts(lowering, class, definition.special,
                   receive_argument(lowering, 0, type_reference_to(lowering->types, class)));
    }
    if (definition.special != SPECIAL_ASSIGN) {
        emit_at(lowering, lowering->function, (IrInstruction){.op = IR_RETURN});
    }
}
