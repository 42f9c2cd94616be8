#include "clang/api/for_clauses.h"
#include "clang/lower/cxx.h"

// The argument of __builtin_expect, which changes nothing about a condition.
static CXCursor without_hint(Lowering *lowering, CXCursor condition) {
    if (condition.kind == CXCursor_CallExpr &&
        starts_with(cursor_name(lowering->scratch, condition), "__builtin_expect")) {
        return cursor_unwrap(clang_Cursor_getArgument(condition, 0));
    }
    return condition;
}

void lower_condition(Lowering *lowering, CXCursor condition, IrBlockId when_true,
                     IrBlockId when_false) {
    CXCursor bare = without_hint(lowering, cursor_unwrap(condition));
    enum CXBinaryOperatorKind binary = clang_getCursorBinaryOperatorKind(bare);
    if (binary == CXBinaryOperator_LAnd || binary == CXBinaryOperator_LOr) {
        Cursors sides = cursor_children(lowering->scratch, bare);
        IrBlockId second = new_block(lowering);
        bool both = binary == CXBinaryOperator_LAnd;
        lower_condition(lowering, sides.items[0], both ? second : when_true,
                        both ? when_false : second);
        lowering->block = second;
        lower_condition(lowering, sides.items[1], when_true, when_false);
    } else if (clang_getCursorUnaryOperatorKind(bare) == CXUnaryOperator_LNot) {
        lower_condition(lowering, cursor_last_expression(bare), when_false, when_true);
    } else {
        branch(lowering, lower_value(lowering, bare).value, when_true, when_false);
        IrBlock *test = &lowering->body->blocks.items[lowering->block];
        test->place = symbols_place(lowering->symbols, bare);
        test->in_macro = cursor_is_in_macro(condition);
    }
}

void lower_each(Lowering *lowering, Cursors statements) {
    for (size_t i = 0; i < statements.count; i++) {
        lower_statement(lowering, statements.items[i]);
    }
}

Operand lower_statement_expression(Lowering *lowering, CXCursor expression) {
    CXCursor block = cursor_children(lowering->scratch, expression).items[0];
    Cursors statements = cursor_children(lowering->scratch, block);
    const Scope *outer = lowering->scope;
    IrValue value = 0;
    for (size_t i = 0; i < statements.count; i++) {
        CXCursor statement = statements.items[i];
        while (statement.kind == CXCursor_LabelStmt) {
            statement = enter_label(lowering, statement);
        }
        if (clang_isExpression(statement.kind)) {
            value = lower_value(lowering, statement).value;
        } else {
            lower_statement(lowering, statement);
        }
    }
    close_scope(lowering, outer);
    const Type *type = type_decay(lowering->types, type_of(lowering->types, expression));
    return value_operand(type, value, expression);
}

// Lowers what C++ allows before the condition, and returns the parts from the condition on. A
// variable that is the condition comes first, and is declared when the condition names it.
static Cursors lower_prelude(Lowering *lowering, CXCursor statement, Cursors parts) {
    if (parts.items[0].kind == CXCursor_VarDecl) {
        parts = (Cursors){parts.items + 1, parts.count - 1};
    }
    if (!clang_isExpression(parts.items[0].kind) || parts.count == 4 ||
        (parts.count == 3 && in_cxx(lowering) && if_has_initializer(statement))) {
        lower_statement(lowering, parts.items[0]);
        parts = (Cursors){parts.items + 1, parts.count - 1};
    }
    return parts;
}

static void lower_if(Lowering *lowering, Cursors parts) {
    if (parts.count < 2) {
        lower_each(lowering, parts); // if consteval
        return;
    }
    IrBlockId then = new_block(lowering);
    IrBlockId otherwise = new_block(lowering);
    IrBlockId after = parts.count > 2 ? new_block(lowering) : otherwise;
    lower_condition(lowering, parts.items[0], then, otherwise);
    for (size_t arm = 1; arm < parts.count; arm++) {
        lowering->block = arm == 1 ? then : otherwise;
        lower_statement(lowering, parts.items[arm]);
        continue_in(lowering, after);
    }
}

typedef struct Loop {
    CXCursor condition; // the null cursor if there is none
    CXCursor step;
    CXCursor body;
    bool body_first;

    // Clauses of a `for` that could not be told apart. Each may or may not run before each turn,
    // and the loop may end there, which covers whatever they are.
    Cursors unplaced;

    const CXCursor *variable; // of a range for
    const Operand *iterator;
} Loop;

static void lower_loop_test(Lowering *lowering, const Loop *loop, IrBlockId body, IrBlockId after) {
    for (size_t i = 0; i < loop->unplaced.count * 2; i++) {
        IrBlockId run = new_block(lowering);
        IrBlockId next = new_block(lowering);
        branch(lowering, 0, run, next);
        lowering->block = run;
        lower_statement(lowering, loop->unplaced.items[i % loop->unplaced.count]);
        continue_in(lowering, next);
    }
    if (clang_Cursor_isNull(loop->condition)) {
        branch(lowering,
               loop->unplaced.count || loop->variable ? 0 : ir_constant(lowering->body, 1), body,
               after);
    } else {
        lower_condition(lowering, loop->condition, body, after);
    }
}

static void lower_loop(Lowering *lowering, Loop loop) {
    IrBlockId body = new_block(lowering);
    IrBlockId test = new_block(lowering);
    JumpTarget next = {.block = new_block(lowering), .scope = lowering->scope};
    JumpTarget after = {.block = new_block(lowering), .scope = lowering->scope};
    continue_in(lowering, loop.body_first ? body : test);
    if (!loop.body_first) {
        lower_loop_test(lowering, &loop, body, after.block);
    }

    const JumpTarget *outer_break = lowering->break_target;
    const JumpTarget *outer_continue = lowering->continue_target;
    lowering->break_target = &after;
    lowering->continue_target = &next;
    lowering->block = body;
    if (loop.variable) {
        lower_statement(lowering, *loop.variable);
    }
    lower_statement(lowering, loop.body);
    close_scope(lowering, next.scope);
    continue_in(lowering, next.block);
    lower_statement(lowering, loop.step);
    if (loop.iterator) {
        advance_range(lowering, *loop.iterator);
    }
    continue_in(lowering, test);
    if (loop.body_first) {
        lower_loop_test(lowering, &loop, body, after.block);
    }
    lowering->break_target = outer_break;
    lowering->continue_target = outer_continue;
    lowering->block = after.block;
}

void lower_range_loop(Lowering *lowering, CXCursor variable, Operand iterator, CXCursor body) {
    CXCursor none = clang_getNullCursor();
    lower_loop(lowering, (Loop){.condition = none,
                                .step = none,
                                .body = body,
                                .variable = &variable,
                                .iterator = &iterator});
}

static void lower_for(Lowering *lowering, CXCursor statement, Cursors parts) {
    // A variable that is the condition is declared when the condition names it.
    size_t kept = 0;
    for (size_t i = 0; i < parts.count; i++) {
        parts.items[kept] = parts.items[i];
        kept += parts.items[i].kind != CXCursor_VarDecl;
    }
    parts.count = kept;
    CXCursor none = clang_getNullCursor();
    Cursors clauses = {parts.items, parts.count - 1};
    ForClauses found = {none, none, none};
    Loop loop = {.body = parts.items[clauses.count]};
    if (!for_clauses_find(statement, clauses, &found)) {
        bool declares = clauses.items[0].kind == CXCursor_DeclStmt;
        found.start = declares ? clauses.items[0] : none;
        loop.unplaced = (Cursors){clauses.items + declares, clauses.count - declares};
    }
    lower_statement(lowering, found.start);
    loop.condition = found.condition;
    loop.step = found.step;
    lower_loop(lowering, loop);
}

// A switch is a chain of tests, one for each case, that ends at the default.
static void lower_switch(Lowering *lowering, Cursors parts) {
    IrValue value = lower_value(lowering, parts.items[parts.count - 2]).value;
    JumpTarget after = {.block = new_block(lowering), .scope = lowering->scope};
    Switch selection = {value, lowering->block, after.block, lowering->scope};
    Switch *outer_switch = lowering->current_switch;
    const JumpTarget *outer_break = lowering->break_target;
    lowering->current_switch = &selection;
    lowering->break_target = &after;
    start_dead_code(lowering);
    lower_statement(lowering, parts.items[parts.count - 1]);
    continue_in(lowering, after.block);
    ir_add_edge(lowering->body, selection.dispatch, selection.otherwise, false);
    lowering->current_switch = outer_switch;
    lowering->break_target = outer_break;
}

// Enters a case or the default, and returns the statement that it labels.
static CXCursor enter_case(Lowering *lowering, CXCursor label) {
    Cursors parts = cursor_children(lowering->scratch, label);
    Switch *selection = lowering->current_switch;
    IrBlockId entry = new_block(lowering);
    continue_in(lowering, entry);
    if (label.kind == CXCursor_DefaultStmt) {
        selection->otherwise = entry;
    } else {
        bool is_range = parts.count > 2;
        IrValue wanted = is_range ? 0 : fold(lowering, parts.items[0], NULL);
        lowering->block = selection->dispatch;
        selection->dispatch = new_block(lowering);
        branch(lowering, wanted ? compare(lowering, selection->value, "==", wanted) : 0, entry,
               selection->dispatch);
        lowering->block = entry;
    }
    pass_declarations(lowering, selection->scope, lowering->scope);
    return parts.items[parts.count - 1];
}

static void lower_return(Lowering *lowering, CXCursor statement, Cursors parts) {
    const Type *type = lowering->result_type;
    IrValue value = 0;
    if (parts.count && type && is_built_in_place(type)) {
        initialize(lowering, memory_operand(type, lowering->result_address, statement),
                   parts.items[0]);
    } else if (parts.count && type && type->ir.is_reference) {
        const Type *referent = type_pointee(lowering->types, type);
        value = bind_reference(lowering, lower_place(lowering, parts.items[0]), referent).value;
        if (!value && type_is_number(referent)) {
            value = new_temporary_object(lowering, referent, parts.items[0]).value;
        }
    } else if (parts.count) {
        value = lower_value(lowering, parts.items[0]).value;
    }
    leave_scopes(lowering, NULL);
    emit_at(lowering, statement, (IrInstruction){.op = IR_RETURN, .a = value});
}

static void lower_jump(Lowering *lowering, CXCursor statement, Cursors parts) {
    if (statement.kind == CXCursor_ReturnStmt) {
        lower_return(lowering, statement, parts);
    } else if (statement.kind == CXCursor_GotoStmt) {
        add_goto(lowering, find_label(lowering, parts.items[0]), false);
    } else if (statement.kind == CXCursor_IndirectGotoStmt) {
        lower_each(lowering, parts);
        add_goto(lowering, NULL, false);
    } else {
        const JumpTarget *target = statement.kind == CXCursor_BreakStmt ? lowering->break_target
                                                                        : lowering->continue_target;
        if (target) {
            jump_to(lowering, target);
        }
    }
    start_dead_code(lowering);
}

static void lower_c_statement(Lowering *lowering, CXCursor statement) {
    CXCursor none = clang_getNullCursor();
    Cursors parts = cursor_children(lowering->scratch, statement);
    switch (statement.kind) {
    case CXCursor_IfStmt:
        lower_if(lowering, lower_prelude(lowering, statement, parts));
        break;
    case CXCursor_WhileStmt:
        lower_loop(lowering, (Loop){.condition = parts.items[parts.count - 2],
                                    .step = none,
                                    .body = parts.items[parts.count - 1]});
        break;
    case CXCursor_DoStmt:
        lower_loop(lowering, (Loop){.condition = parts.items[1],
                                    .step = none,
                                    .body = parts.items[0],
                                    .body_first = true});
        break;
    case CXCursor_ForStmt:
        lower_for(lowering, statement, parts);
        break;
    case CXCursor_SwitchStmt:
        lower_switch(lowering, parts);
        break;
    case CXCursor_ReturnStmt:
    case CXCursor_GotoStmt:
    case CXCursor_IndirectGotoStmt:
    case CXCursor_BreakStmt:
    case CXCursor_ContinueStmt:
        lower_jump(lowering, statement, parts);
        break;
    case CXCursor_CompoundStmt:
    case CXCursor_DeclStmt:
    case CXCursor_NullStmt:
    case CXCursor_UnexposedStmt: // a statement with attributes
        lower_each(lowering, parts);
        break;
    default:
        lower_each(lowering, parts);
        emit_at(lowering, statement,
                (IrInstruction){.op = IR_UNLOWERED,
                                .text = take_string(lowering->arena,
                                                    clang_getCursorKindSpelling(statement.kind))});
    }
}

void lower_statement(Lowering *lowering, CXCursor statement) {
    // A run of labels nests as deep as it is long.
    while (statement.kind == CXCursor_LabelStmt || statement.kind == CXCursor_CaseStmt ||
           statement.kind == CXCursor_DefaultStmt) {
        statement = statement.kind == CXCursor_LabelStmt ? enter_label(lowering, statement)
                                                         : enter_case(lowering, statement);
    }
    const Scope *outer = lowering->scope;
    CXCursor enclosing = lowering->statement;
    IrValue first = (IrValue)lowering->body->instructions.count;
    lowering->statement = statement;
    if (clang_isExpression(statement.kind)) {
        lower_expression(lowering, statement);
    } else if (statement.kind == CXCursor_VarDecl) {
        lower_declaration(lowering, statement);
    } else if (statement.kind == CXCursor_GCCAsmStmt) {
        lower_asm(lowering, statement);
    } else if (!lower_cxx_statement(lowering, statement) && clang_isStatement(statement.kind)) {
        lower_c_statement(lowering, statement);
    }
    if (clang_isExpression(statement.kind) || statement.kind == CXCursor_DoStmt ||
        statement.kind == CXCursor_CompoundStmt) {
        lower_disabled_assertion(lowering, statement, first);
    }
    // Only a declaration leaves objects alive. Temporaries end with their statement.
    if (statement.kind != CXCursor_DeclStmt && !clang_isDeclaration(statement.kind)) {
        close_scope(lowering, outer);
    }
    lowering->statement = enclosing;
}
