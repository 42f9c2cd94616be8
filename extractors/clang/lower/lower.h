// What the files that lower one definition share.
//
//   definition.c   a function or an initializer as a whole
//   variable.c     local objects
//   literal.c      string literals
//   statement.c    control flow
//   jump.c         scopes, and the jumps that leave them
//   expression.c   operators
//   assignment.c   those that write
//   arithmetic.c   sums and masks, which may move a pointer
//   hidden.c       expressions of which libclang shows only a part
//   call.c         calls
//   builtin.c      what looks like a call and is none: variable arguments, atomics, assembly
//   assertion.c    assertions that the build leaves out
//   initializer.c  brace-enclosed lists
//   operand.c      reading and writing what an expression yields
//   conversion.c   casts, written or implied
//
// cxx.h has the same for C++. Its constructs nest in C's and hold them, so each calls the other.
#ifndef FLOWLOG_CLANG_LOWER_LOWER_H
#define FLOWLOG_CLANG_LOWER_LOWER_H

#include "clang/declarations/symbols.h"

typedef enum OperandKind {
    OPERAND_VALUE,    // the scalar `value`
    OPERAND_VARIABLE, // the local scalar `variable`, not yet read
    OPERAND_MEMORY    // what is at the address `value`; every array, function and record is this
} OperandKind;

// What an expression yields.
typedef struct Operand {
    OperandKind kind;
    const Type *type;
    IrValue value;
    IrObject *variable;
    CXCursor source;
    const IrMember *member; // the last that was selected on the way to this memory, or NULL
} Operand;

// The local objects that are alive, innermost first.
typedef struct Scope {
    const struct Scope *outer;
    uint32_t depth;
    IrObject *object;
    IrObject *cleanup; // the function that its cleanup attribute names, or NULL
    CXCursor source;
} Scope;

typedef struct JumpTarget {
    IrBlockId block;
    const Scope *scope;
    bool address_taken;
} JumpTarget;

// A goto whose way out of its scopes is known only when all labels have been seen.
typedef struct Goto {
    IrBlockId from;
    const Scope *scope;
    CXCursor statement;
    const JumpTarget *label; // NULL for a computed goto or an asm goto
    bool to_any_label;
} Goto;

typedef struct Switch {
    IrValue value;
    IrBlockId dispatch; // where the test for the next case goes
    IrBlockId otherwise;
    const Scope *scope;
} Switch;

// A call whose arguments are lowered. It goes to `function`, to the virtual method in `slot` that
// is named as `function`, or else through `pointer`.
typedef struct Call {
    CXCursor source;
    IrObject *function;
    const char *slot;
    IrValue pointer;
    const Type *signature;
    const char *text; // how the pointer is spelled

    IrValue this;
    IrValue *arguments;
    IrValue *addresses; // of the arguments, if the callee may want either; or NULL
    size_t count;

    const Type *result;         // as it is declared; NULL for none
    const Operand *destination; // for a class that is built in place; NULL for a temporary
} Call;

typedef struct Lowering {
    Symbols *symbols;
    Types *types;
    Arena *arena;   // the unit's
    Arena *scratch; // lives as long as this definition is lowered
    IrObject *symbol;
    IrBody *body;
    IrBlockId block; // where instructions go

    Map variables; // declaration to IrObject
    Interner ids;  // of local objects
    U32Vec id_uses;
    Interner literal_texts;
    VEC(IrObject *) literals;
    bool calls_setjmp;

    const Scope *scope;
    CXCursor statement; // the innermost, at whose end the scopes that are left now end
    Place scope_exit;   // while an object's life is being ended, where that is; else line 0
    const JumpTarget *break_target;
    const JumpTarget *continue_target;
    Switch *current_switch;
    Map labels; // statement to JumpTarget
    VEC(JumpTarget *) label_list;
    VEC(Goto) gotos;

    // The rest is for C++.
    CXCursor function;
    const Type *result_type;
    IrValue result_address; // where a class that is returned is built
    IrValue this_value;
    IrBlockId handler; // where an exception goes; 0 for out of the function
    int is_implied;    // above 0 for code that the source does not spell
    int calls_back;    // above 0 for calls that the library makes
} Lowering;

// definition.c

void lower_definition(Symbols *symbols, Definition definition);

IrValue emit(Lowering *lowering, IrInstruction instruction);
IrValue emit_at(Lowering *lowering, CXCursor source, IrInstruction instruction);

// `id` gets a number if the body has used it before.
IrObject *new_local(Lowering *lowering, const char *id, IrStorage storage, const Type *type,
                    CXCursor source);

// A scalar with no name, for a value that several paths give.
Operand new_temporary(Lowering *lowering, const Type *type, CXCursor source);

IrValue receive_argument(Lowering *lowering, int index, const Type *type);

// variable.c

bool is_volatile_variable(CXCursor declaration);
void lower_declaration(Lowering *lowering, CXCursor declaration);

void destroy_at_exit(Lowering *lowering, IrObject *variable, CXCursor declaration);

// Declares a variable that starts as the value, or that is another name for the place.
void declare_alias(Lowering *lowering, CXCursor declaration, Operand operand);

// The local or captured variable, or NULL.
IrObject *find_variable(Lowering *lowering, CXCursor declaration);

// What the name of a variable or function stands for.
Operand variable_operand(Lowering *lowering, CXCursor declaration, CXCursor source);

// literal.c

Operand lower_string_literal(Lowering *lowering, CXCursor literal);

// statement.c

void lower_statement(Lowering *lowering, CXCursor statement);
void lower_each(Lowering *lowering, Cursors statements);
Operand lower_statement_expression(Lowering *lowering, CXCursor expression);

// A loop that may end before any turn, and declares `variable` at the start of each.
void lower_range_loop(Lowering *lowering, CXCursor variable, Operand iterator, CXCursor body);

// Ends the current block with a branch on the expression, short circuits included.
void lower_condition(Lowering *lowering, CXCursor condition, IrBlockId when_true,
                     IrBlockId when_false);

// jump.c

IrBlockId new_block(Lowering *lowering);

// Ends the current block with an edge to `next`, and goes on there.
void continue_in(Lowering *lowering, IrBlockId next);

// With no condition, either way may be taken.
void branch(Lowering *lowering, IrValue condition, IrBlockId when_true, IrBlockId when_false);

// Goes on in a block that control cannot fall into.
void start_dead_code(Lowering *lowering);

void start_life(Lowering *lowering, IrObject *object);

// Starts the lives of the objects in `inner` that a jump from `outer` passes over.
void pass_declarations(Lowering *lowering, const Scope *outer, const Scope *inner);

void enter_scope(Lowering *lowering, IrObject *object, IrObject *cleanup, CXCursor source);

// Ends the lives of the objects declared since `outer`, on the current path only.
void leave_scopes(Lowering *lowering, const Scope *outer);

// The same, and goes on in `outer`.
void close_scope(Lowering *lowering, const Scope *outer);

void jump_to(Lowering *lowering, const JumpTarget *target);
JumpTarget *find_label(Lowering *lowering, CXCursor label);
void add_goto(Lowering *lowering, const JumpTarget *label, bool to_any_label);
void resolve_gotos(Lowering *lowering);

// Goes on at the label, and returns the statement that it labels.
CXCursor enter_label(Lowering *lowering, CXCursor label);

// expression.c

Operand lower_expression(Lowering *lowering, CXCursor expression);

// The expression's value, or its address if it is a record.
Operand lower_value(Lowering *lowering, CXCursor expression);

// The type of the expression's value, and a value as that of the expression.
const Type *value_type(Lowering *lowering, CXCursor expression);
Operand expression_value(Lowering *lowering, CXCursor expression, IrValue value);

// Records that the construct is not understood, and lowers its children.
Operand lower_unknown(Lowering *lowering, CXCursor expression, const char *what);

// `condition ? then : otherwise`, or `condition ?: otherwise` if `then` is the null cursor.
Operand lower_conditional(Lowering *lowering, CXCursor expression, CXCursor condition,
                          CXCursor then, CXCursor otherwise);

// Gives the temporary `joined` the value of one of its alternatives, on the current path.
void assign_alternative(Lowering *lowering, Operand joined, Operand alternative);

// assignment.c

typedef struct Assignment {
    Operand value;
    Operand place; // what it yields to a C++ reference
} Assignment;

// `=`, `+=` and its kin, `++` and `--`.
bool is_assignment(CXCursor expression);
Assignment lower_assignment(Lowering *lowering, CXCursor expression);

// arithmetic.c

// `symbol` is the operator's first character.
Operand lower_arithmetic(Lowering *lowering, CXCursor source, char symbol, Operand left,
                         Operand right);

// hidden.c

Operand lower_size(Lowering *lowering, CXCursor expression);
Operand lower_generic(Lowering *lowering, CXCursor selection);
Operand lower_unexposed(Lowering *lowering, CXCursor expression);

// call.c

Operand lower_call(Lowering *lowering, CXCursor source);
Operand emit_call(Lowering *lowering, Call call);
void touch_variable_arguments(Lowering *lowering, CXCursor call, CXType function,
                              const Operand *arguments, size_t count);

// The function that is called by name, as in f() or (*f)(), or the null cursor.
CXCursor named_callee(CXCursor callee);

// builtin.c

// Handles the builtins that are not functions at all. The others are calls, with models.
bool lower_builtin(Lowering *lowering, CXCursor call, CXCursor function, Operand *result);

Operand lower_atomic(Lowering *lowering, CXCursor source, const char *name, Cursors arguments);
Operand lower_va_arg(Lowering *lowering, CXCursor source, CXCursor list);
void lower_asm(Lowering *lowering, CXCursor statement);

// assertion.c

// Does nothing unless the statement, whose instructions start at `first`, is such an assertion.
void lower_disabled_assertion(Lowering *lowering, CXCursor statement, IrValue first);

// initializer.c

// A static number without an initializer starts as 0.
void lower_missing_initializer(Lowering *lowering, IrObject *object);
void lower_initializer(Lowering *lowering, IrObject *object, CXCursor initializer);
void initialize(Lowering *lowering, Operand target, CXCursor initializer);

// operand.c

Operand value_operand(const Type *type, IrValue value, CXCursor source);
Operand memory_operand(const Type *type, IrValue address, CXCursor source);
Operand object_operand(Lowering *lowering, IrObject *object, CXCursor source);

// The pointee that an instruction of this type records.
const IrType *pointee_of(Lowering *lowering, const Type *type);
bool is_constant(const Lowering *lowering, IrValue value);

// Lets --points-to find the value of a pointer by its line.
void mention(Lowering *lowering, Operand named, IrValue value);

// The value for a variable of the type to take. A null pointer gets a site, for traces to show.
IrValue assigned_value(Lowering *lowering, const Type *type, IrValue value, CXCursor source);

Operand read_operand(Lowering *lowering, Operand operand);
void write_operand(Lowering *lowering, Operand target, Operand value);
Operand address_of(Lowering *lowering, Operand operand);
Operand dereference(Lowering *lowering, Operand pointer, CXCursor source);
Operand select_member(Lowering *lowering, Operand record, const IrMember *member);

// Selects a member that may be in an anonymous member or in a base.
Operand select_path(Lowering *lowering, Operand record, const IrMember *member);

// `pointer`, a pointer or a word, moved by `steps` elements forward (1) or back (-1).
Operand shift(Lowering *lowering, Operand pointer, IrValue steps, int direction);
IrValue element_address(Lowering *lowering, IrValue array, IrValue index);

IrValue compare(Lowering *lowering, IrValue left, const char *relation, IrValue right);

// Folds an expression whose operands are constants. Returns 0 if it has no integer value.
IrValue fold(Lowering *lowering, CXCursor expression, const IrType *measured);

// conversion.c

Operand convert(Lowering *lowering, Operand operand, const Type *type, CXCursor source);

#endif
