#include "clang/declarations/names.h"
#include "clang/lower/lifetime.h"

void may_throw(Lowering *lowering) {
    if (lowering->handler) {
        IrBlockId next = new_block(lowering);
        branch(lowering, 0, next, lowering->handler);
        lowering->body->blocks.items[lowering->block].unwinds = true;
        lowering->block = next;
    }
}

// For each type, one variable of the whole program points to whatever is thrown as that type.
static Operand thrown_as(Lowering *lowering, const Type *type, CXCursor source) {
    const char *id = arena_format(lowering->arena, "(thrown %s)", type->ir.name);
    IrObject *symbol = symbols_named(lowering->symbols, id, IR_STORAGE_STATIC,
                                     lowering->types->any_pointer, (Place){.file = ""});
    symbol->strength = IR_TENTATIVE;
    return object_operand(lowering, symbol, source);
}

// `thrown` is a class, or with `by_pointer` the class that a thrown pointer points to.
static void offer_to_handlers(Lowering *lowering, Operand thrown, bool by_pointer) {
    const Type *type = by_pointer ? type_pointer_to(lowering->types, thrown.type) : thrown.type;
    write_operand(lowering, thrown_as(lowering, type, thrown.source), address_of(lowering, thrown));
    for (uint32_t i = 0; i < thrown.type->ir.member_count; i++) {
        const IrMember *member = &thrown.type->ir.members[i];
        if (member->is_base) {
            offer_to_handlers(lowering, select_member(lowering, thrown, member), by_pointer);
        }
    }
}

Operand lower_throw(Lowering *lowering, CXCursor expression) {
    CXCursor operand = cursor_last_expression(expression);
    const Type *type = type_decay(lowering->types, type_of(lowering->types, operand));
    lowering->is_implied++;
    if (type->ir.kind == IR_TYPE_RECORD) {
        IrObject *exception = new_local(lowering, "(exception)", IR_STORAGE_HEAP, type, expression);
        Operand object = object_operand(lowering, exception, expression);
        initialize(lowering, object, operand);
        offer_to_handlers(lowering, object, false);
        lowering->calls_back++;
        destroy(lowering, object);
        lowering->calls_back--;
    } else if (type->ir.kind == IR_TYPE_POINTER) {
        Operand pointer = lower_value(lowering, operand);
        offer_to_handlers(lowering, dereference(lowering, pointer, expression), true);
        write_operand(lowering, thrown_as(lowering, lowering->types->any_pointer, expression),
                      pointer);
    } else {
        lower_statement(lowering, operand);
    }
    lowering->is_implied--;
    if (lowering->handler) {
        ir_add_edge(lowering->body, lowering->block, lowering->handler, false);
    }
    start_dead_code(lowering);
    return value_operand(type_of(lowering->types, expression), 0, expression);
}

static void receive_exception(Lowering *lowering, CXCursor declaration) {
    const Type *declared = type_of(lowering->types, declaration);
    const Type *type = type_without_reference(lowering->types, declared);
    lowering->is_implied++;
    Operand caught = value_operand(
        type, read_operand(lowering, thrown_as(lowering, type, declaration)).value, declaration);
    lowering->is_implied--;
    if (type == declared && type->ir.kind == IR_TYPE_RECORD) {
        Operand copy = new_temporary_object(lowering, type, declaration);
        run_special(lowering, SPECIAL_COPY, copy, caught);
        mark_complete(lowering, copy);
        caught = copy;
    }
    declare_alias(lowering, declaration, caught);
}

static void lower_try(Lowering *lowering, Cursors parts) {
    IrBlockId outer_handler = lowering->handler;
    IrBlockId handler = new_block(lowering);
    IrBlockId after = new_block(lowering);
    lowering->handler = handler;
    may_throw(lowering);
    lower_statement(lowering, parts.items[0]);
    continue_in(lowering, after);
    lowering->handler = outer_handler;
    for (size_t i = 1; i < parts.count; i++) {
        Cursors clause = cursor_children(lowering->scratch, parts.items[i]);
        const Scope *outer = lowering->scope;
        lowering->block = handler;
        continue_in(lowering, new_block(lowering));
        if (clause.items[0].kind == CXCursor_VarDecl) {
            receive_exception(lowering, clause.items[0]);
        }
        lower_statement(lowering, clause.items[clause.count - 1]);
        close_scope(lowering, outer);
        continue_in(lowering, after);
    }
    if (outer_handler) {
        ir_add_edge(lowering->body, handler, outer_handler, false);
    }
}

static enum CXChildVisitResult find_hidden(CXCursor cursor, CXCursor parent, CXClientData data) {
    (void)parent;
    CXCursor variable = clang_getCursorReferenced(cursor);
    CXString name = clang_getCursorSpelling(variable);
    bool found =
        cursor.kind == CXCursor_DeclRefExpr && word_in(clang_getCString(name), "__begin* __range*");
    clang_disposeString(name);
    *(CXCursor *)data = found ? variable : *(CXCursor *)data;
    return found ? CXChildVisit_Break : CXChildVisit_Recurse;
}

// The compiler's own variable that the declaration's initializer uses, or the null cursor.
static CXCursor hidden_variable(CXCursor declaration) {
    CXCursor found = clang_getNullCursor();
    if (!clang_Cursor_isNull(declaration)) {
        clang_visitChildren(declaration, find_hidden, &found);
    }
    return found;
}

// Calls the program's own method or operator of that name on the object, if it has one.
static void call_by_name(Lowering *lowering, Operand object, const char *name, size_t arguments) {
    if (object.type->ir.kind != IR_TYPE_RECORD || object.type->library) {
        return;
    }
    Operand both[] = {object, object};
    CXCursor method = method_find(lowering->symbols, object.type, name, (int)arguments);
    Call call = {.source = object.source, .this = object.value};
    if (!clang_Cursor_isNull(method) && !name_is_standard(method)) {
        call_with(lowering, callee_of(lowering->symbols, method), call, both, arguments);
    }
    vec_each (function, &lowering->types->catalog->operators) {
        const Type *first = parameter_type(lowering, clang_getCursorType(*function), 0);
        first = first ? type_without_reference(lowering->types, first) : NULL;
        if (first && class_is_a(object.type, first) && cursor_is_named(*function, name)) {
            call_with(lowering, callee_of(lowering->symbols, *function), call, both, arguments + 1);
        }
    }
}

void advance_range(Lowering *lowering, Operand iterator) {
    if (iterator.type->library) {
        emit_event(lowering, iterator.source, "follow", iterator, 0);
        emit_event(lowering, iterator.source, "step", iterator, 0);
    } else if (iterator.type->ir.kind == IR_TYPE_POINTER) {
        Operand next = read_operand(lowering, iterator);
        next.value = element_address(lowering, next.value, ir_constant(lowering->body, 1));
        write_operand(lowering, iterator, next);
    } else {
        call_by_name(lowering, iterator, "operator++", 0);
    }
}

// libclang shows the loop's variable, whose initializer leads to the hidden iterator, and that
// one's to the hidden range. The test and the step are not shown, so they are found by name.
static void lower_range_for(Lowering *lowering, CXCursor statement, Cursors parts) {
    CXCursor begin = hidden_variable(parts.items[0]);
    CXCursor range = hidden_variable(begin);
    Operand iterator = value_operand(lowering->types->word, 0, statement);
    if (!clang_Cursor_isNull(range)) {
        call_by_name(lowering, variable_operand(lowering, range, statement), "end", 0);
        iterator = variable_operand(lowering, begin, statement);
    }
    call_by_name(lowering, iterator, "operator!=", 1);
    call_by_name(lowering, iterator, "operator==", 1);
    lower_range_loop(lowering, parts.items[0], iterator, parts.items[parts.count - 1]);
}

// The index-th member that is no base, wherever among its bases the class has its members.
static Operand select_binding(Lowering *lowering, Operand whole, uint32_t index) {
    const IrMember *base = NULL;
    for (uint32_t i = 0; i < whole.type->ir.member_count; i++) {
        const IrMember *member = &whole.type->ir.members[i];
        base = member->is_base && member->type->member_count ? member : base;
        if (!member->is_base && index-- == 0) {
            return follow_reference(lowering, select_member(lowering, whole, member));
        }
    }
    return base ? select_binding(lowering, select_member(lowering, whole, base), index) : whole;
}

static void lower_bindings(Lowering *lowering, CXCursor declaration) {
    CXCursor initializer = clang_Cursor_getVarDeclInitializer(declaration);
    if (clang_Cursor_isNull(initializer)) {
        return;
    }
    Operand whole = lower_expression(lowering, initializer);
    Cursors children = cursor_children(lowering->scratch, declaration);
    uint32_t index = 0;
    for (size_t i = 0; i < children.count; i++) {
        if (children.items[i].kind == CXCursor_UnexposedDecl) {
            const Type *type = type_of(lowering->types, children.items[i]);
            bool is_one_element =
                whole.type->ir.kind != IR_TYPE_RECORD || library_is(whole.type, "array");
            Operand part = is_one_element ? whole : select_binding(lowering, whole, index++);
            type = type_without_reference(lowering->types, type);
            declare_alias(lowering, children.items[i],
                          memory_operand(type, part.value, children.items[i]));
        }
    }
}

bool lower_cxx_statement(Lowering *lowering, CXCursor statement) {
    if (statement.kind == CXCursor_CXXTryStmt) {
        lower_try(lowering, cursor_children(lowering->scratch, statement));
    } else if (statement.kind == CXCursor_CXXForRangeStmt) {
        lower_range_for(lowering, statement, cursor_children(lowering->scratch, statement));
    } else if (statement.kind == CXCursor_UnexposedDecl) {
        lower_bindings(lowering, statement);
    } else {
        return false;
    }
    return true;
}
