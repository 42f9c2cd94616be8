#include "clang/lower/cxx.h"

IrBlockId new_block(Lowering *lowering) {
    return ir_add_block(lowering->body);
}

void continue_in(Lowering *lowering, IrBlockId next) {
    ir_add_edge(lowering->body, lowering->block, next, false);
    lowering->block = next;
}

void branch(Lowering *lowering, IrValue condition, IrBlockId when_true, IrBlockId when_false) {
    bool constant = is_constant(lowering, condition);
    bool truth = ir_at(lowering->body, condition)->number != 0;
    ir_add_edge(lowering->body, lowering->block, when_true, constant && !truth);
    ir_add_edge(lowering->body, lowering->block, when_false, constant && truth);
    IrBlock *block = &lowering->body->blocks.items[lowering->block];
    block->condition = constant ? 0 : condition;
    block->when_true = when_true;
    block->when_false = when_false;
}

void start_dead_code(Lowering *lowering) {
    IrBlockId dead = new_block(lowering);
    ir_add_edge(lowering->body, lowering->block, dead, true);
    lowering->block = dead;
}

static uint32_t depth(const Scope *scope) {
    return scope ? scope->depth : 0;
}

void start_life(Lowering *lowering, IrObject *object) {
    emit(lowering, (IrInstruction){.op = IR_SCOPE_START, .object = object, .place = object->place});
}

void pass_declarations(Lowering *lowering, const Scope *outer, const Scope *inner) {
    while (inner && inner != outer) {
        if (depth(outer) > depth(inner)) {
            outer = outer->outer;
        } else {
            start_life(lowering, inner->object);
            inner = inner->outer;
        }
    }
}

void enter_scope(Lowering *lowering, IrObject *object, IrObject *cleanup, CXCursor source) {
    Scope *scope = arena_new(lowering->scratch, Scope);
    *scope = (Scope){lowering->scope, depth(lowering->scope) + 1, object, cleanup, source};
    lowering->scope = scope;
}

static void end_life(Lowering *lowering, const Scope *scope) {
    IrObject *object = scope->object;
    Place exit = clang_Cursor_isNull(lowering->statement)
                     ? object->place
                     : symbols_end_place(lowering->symbols, lowering->statement);
    if (scope->cleanup) {
        IrValue address = ir_address(lowering->body, object);
        emit_call(lowering, (Call){.source = scope->source,
                                   .function = scope->cleanup,
                                   .arguments = &address,
                                   .count = 1});
    }
    if (!type_from_ir(object->type)->is_plain) {
        lowering->scope_exit = exit;
        destroy(lowering, object_operand(lowering, object, scope->source));
        lowering->scope_exit = (Place){0};
    }
    emit(lowering, (IrInstruction){.op = IR_SCOPE_END, .object = object, .place = exit});
}

void leave_scopes(Lowering *lowering, const Scope *outer) {
    // A goto may also enter scopes, so `outer` need not enclose the current one.
    for (const Scope *scope = lowering->scope; scope != outer;) {
        if (depth(outer) > depth(scope)) {
            outer = outer->outer;
        } else if (scope) {
            end_life(lowering, scope);
            scope = scope->outer;
        }
    }
}

void close_scope(Lowering *lowering, const Scope *outer) {
    leave_scopes(lowering, outer);
    lowering->scope = outer;
}

void jump_to(Lowering *lowering, const JumpTarget *target) {
    leave_scopes(lowering, target->scope);
    pass_declarations(lowering, lowering->scope, target->scope);
    ir_add_edge(lowering->body, lowering->block, target->block, false);
}

JumpTarget *find_label(Lowering *lowering, CXCursor label) {
    if (label.kind == CXCursor_LabelRef) {
        label = clang_getCursorReferenced(label);
    }
    JumpTarget *target = map_get_pointer(&lowering->labels, cursor_identity(label));
    if (!target) {
        target = arena_new(lowering->scratch, JumpTarget);
        target->block = new_block(lowering);
        map_put(&lowering->labels, cursor_identity(label), (uintptr_t)target);
        vec_push(&lowering->label_list, target);
    }
    return target;
}

void add_goto(Lowering *lowering, const JumpTarget *label, bool to_any_label) {
    IrBlockId way_out = new_block(lowering);
    ir_add_edge(lowering->body, lowering->block, way_out, false);
    vec_push(&lowering->gotos,
             (Goto){way_out, lowering->scope, lowering->statement, label, to_any_label});
}

// All computed gotos meet in one block, so that an interpreter with n of them and n labels has 2n
// edges and not n * n.
static IrBlockId new_dispatch(Lowering *lowering, bool to_any_label) {
    IrBlockId dispatch = new_block(lowering);
    vec_each (label, &lowering->label_list) {
        if (to_any_label || (*label)->address_taken) {
            ir_add_edge(lowering->body, dispatch, (*label)->block, false);
        }
    }
    return dispatch;
}

void resolve_gotos(Lowering *lowering) {
    IrBlockId dispatches[2] = {0};
    vec_each (jump, &lowering->gotos) {
        lowering->block = jump->from;
        lowering->scope = jump->scope;
        lowering->statement = jump->statement;
        if (jump->label) {
            jump_to(lowering, jump->label);
            continue;
        }
        IrBlockId *dispatch = &dispatches[jump->to_any_label];
        *dispatch = *dispatch ? *dispatch : new_dispatch(lowering, jump->to_any_label);
        continue_in(lowering, *dispatch);
    }
}

CXCursor enter_label(Lowering *lowering, CXCursor label) {
    JumpTarget *target = find_label(lowering, label);
    target->scope = lowering->scope;
    continue_in(lowering, target->block);
    Cursors parts = cursor_children(lowering->scratch, label);
    return parts.items[parts.count - 1];
}
