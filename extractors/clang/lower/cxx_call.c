#include "clang/api/description.h"
#include "clang/declarations/names.h"
#include "clang/lower/lifetime.h"

// A call as it is written.
typedef struct WrittenCall {
    CXCursor source;
    CXCursor function; // the null cursor if the call is through a pointer
    Operand pointer;
    Operand object;
    bool has_object;
    Operand *arguments;
    size_t count;
} WrittenCall;

const Type *parameter_type(Lowering *lowering, CXType function, size_t index) {
    CXType type = clang_getArgType(clang_getCanonicalType(function), (unsigned)index);
    return type.kind == CXType_Invalid ? NULL : type_from_clang(lowering->types, type);
}

CXCursor default_argument(CXCursor function, size_t index) {
    return clang_Cursor_getVarDeclInitializer(clang_Cursor_getArgument(function, (unsigned)index));
}

static IrValue pass(Lowering *lowering, Operand argument, const Type *wanted) {
    if (!wanted) {
        return read_operand(lowering, argument).value;
    }
    return wanted->ir.is_reference
               ? bind_reference(lowering, argument, type_pointee(lowering->types, wanted)).value
               : read_operand(lowering, convert(lowering, argument, wanted, argument.source)).value;
}

static void pass_arguments(Lowering *lowering, Call *call, CXType function,
                           const Operand *arguments, size_t count) {
    call->arguments = arena_array(lowering->scratch, IrValue, count);
    call->count = count;
    for (size_t i = 0; i < count; i++) {
        call->arguments[i] = pass(lowering, arguments[i], parameter_type(lowering, function, i));
    }
    touch_variable_arguments(lowering, call->source, function, arguments, count);
    call->result = type_from_clang(lowering->types, clang_getResultType(function));
}

Operand call_with(Lowering *lowering, Callee callee, Call call, const Operand *arguments,
                  size_t count) {
    CXCursor function = callee.declaration;
    int declared = clang_Cursor_getNumArguments(function);
    Operand *all = arena_array(lowering->scratch, Operand, count + (declared > 0 ? declared : 0));
    for (size_t i = 0; i < count; i++) {
        all[i] = arguments[i];
    }
    for (; (int)count < declared && !clang_Cursor_isNull(default_argument(function, count));
         count++) {
        all[count] = lower_expression(lowering, default_argument(function, count));
    }
    call.function = callee.symbol;
    pass_arguments(lowering, &call, clang_getCursorType(function), all, count);
    return emit_call(lowering, call);
}

Operand call_through(Lowering *lowering, Call call, const Operand *arguments, size_t count) {
    pass_arguments(lowering, &call, call.signature->clang, arguments, count);
    return emit_call(lowering, call);
}

// An argument that was left out is an unexposed expression with no place and no children.
static CXCursor written_or_default(const WrittenCall *written, CXCursor argument, size_t index) {
    if (argument.kind != CXCursor_UnexposedExpr ||
        !clang_Cursor_isNull(cursor_first_expression(argument))) {
        return argument;
    }
    CXCursor initializer = default_argument(written->function, index);
    unsigned line = 0;
    clang_getExpansionLocation(clang_getCursorLocation(argument), NULL, &line, NULL, NULL);
    return clang_Cursor_isNull(initializer) || line ? argument : initializer;
}

// `first` is 1 for an operator that is a method, whose object counts as an argument.
static void lower_arguments(Lowering *lowering, WrittenCall *written, CXType function,
                            size_t first) {
    bool is_standard =
        !clang_Cursor_isNull(written->function) && name_is_standard(written->function);
    written->count = (size_t)clang_Cursor_getNumArguments(written->source) - first;
    written->arguments = arena_array(lowering->scratch, Operand, written->count);
    for (size_t i = 0; i < written->count; i++) {
        CXCursor argument = clang_Cursor_getArgument(written->source, (unsigned)(first + i));
        argument = is_standard ? argument : written_or_default(written, argument, i);
        const Type *wanted = parameter_type(lowering, function, i);
        written->arguments[i] = wanted && wanted->ir.is_reference ? lower_place(lowering, argument)
                                                                  : lower_value(lowering, argument);
    }
}

static void set_object(Lowering *lowering, WrittenCall *written, CXCursor expression) {
    Operand object = clang_Cursor_isNull(expression) ? this_object(lowering, written->source)
                                                     : lower_value(lowering, expression);
    if (object.type->ir.kind != IR_TYPE_RECORD) {
        object = dereference(lowering, object, written->source);
    }
    written->object = object;
    written->has_object = true;
}

// What stands before the `.` or `->`, or the null cursor. The numbers in `method<1>` are children
// of the member's name too.
static CXCursor written_object(CXCursor member) {
    CXCursor object = cursor_first_expression(member);
    enum CXTypeKind kind = cursor_type(object).kind;
    bool is_number = kind == CXType_Enum || (kind >= CXType_Bool && kind <= CXType_Int128);
    return is_number ? clang_getNullCursor() : object;
}

// Finds what is called and on what. Returns how many of the call's arguments that has used.
static size_t find_target(Lowering *lowering, WrittenCall *written) {
    CXCursor first = cursor_first_expression(written->source);
    CXCursor referenced = clang_getCursorReferenced(written->source);
    CXCursor callee = cursor_unwrap(first);
    enum CXBinaryOperatorKind binary = clang_getCursorBinaryOperatorKind(callee);
    CXCursor argument = clang_Cursor_getArgument(written->source, 0);
    if (cursor_is_function(referenced) && !clang_Cursor_isNull(argument) &&
        cursor_identity(first) == cursor_identity(argument)) {
        written->function = referenced; // an operator
        if (referenced.kind != CXCursor_FunctionDecl) {
            set_object(lowering, written, first);
            return 1;
        }
    } else if (callee.kind == CXCursor_MemberRefExpr &&
               cursor_is_function(clang_getCursorReferenced(callee))) {
        written->function = clang_getCursorReferenced(callee);
        if (cursor_is_method(written->function)) {
            set_object(lowering, written, written_object(callee));
        } else {
            lower_statement(lowering, cursor_first_expression(callee));
        }
    } else if (binary == CXBinaryOperator_PtrMemD || binary == CXBinaryOperator_PtrMemI) {
        set_object(lowering, written, cursor_first_expression(callee));
        written->pointer = lower_value(lowering, cursor_last_expression(callee));
    } else if (clang_Cursor_isNull(named_callee(first))) {
        written->pointer = lower_value(lowering, first);
    } else {
        written->function = named_callee(first);
    }
    return 0;
}

// A constructor has no callee among its children. One that C++14 lets the compiler leave out, as
// every compiler does, refers to nothing.
static bool is_construction(Lowering *lowering, CXCursor call) {
    CXCursor referenced = clang_getCursorReferenced(call);
    return (referenced.kind == CXCursor_Constructor || !clang_isDeclaration(referenced.kind)) &&
           ir_element_type(&type_of(lowering->types, call)->ir)->kind == IR_TYPE_RECORD &&
           (int)cursor_expressions(lowering->scratch, call).count ==
               clang_Cursor_getNumArguments(call);
}

// Inside a constructor or destructor, the object is of that class and no other.
static bool is_virtual_call(Lowering *lowering, const WrittenCall *written) {
    return written->has_object && clang_Cursor_isDynamicCall(written->source) &&
           clang_CXXMethod_isVirtual(written->function) &&
           !(lowering->symbol->builds && written->object.value == lowering->this_value);
}

static Operand call_through_pointer(Lowering *lowering, WrittenCall *written, Call call) {
    const Type *function = type_pointee(lowering->types, written->pointer.type);
    if (!function || function->ir.kind != IR_TYPE_FUNCTION) {
        return value_operand(type_of(lowering->types, call.source), 0, call.source); // p->~int()
    }
    lower_arguments(lowering, written, function->clang, 0);
    call.pointer = written->pointer.value;
    call.signature = function;
    call.text = cursor_describe(lowering->arena, written->pointer.source);
    return call_through(lowering, call, written->arguments, written->count);
}

// The object as the class that has the method. The library's own bases are not followed.
static Operand view_as_owner(Lowering *lowering, Operand object, CXCursor method) {
    const Type *class = type_of(lowering->types, clang_getCursorSemanticParent(method));
    if (!class->library || class_is_a(object.type, class)) {
        return view_as_class(lowering, object, class);
    }
    for (uint32_t i = 0; i < object.type->ir.member_count && !object.type->library; i++) {
        const IrMember *member = &object.type->ir.members[i];
        Operand base =
            member->is_base
                ? view_as_owner(lowering, select_member(lowering, object, member), method)
                : object;
        if (base.type->library) {
            return base;
        }
    }
    return object;
}

static Operand call_function(Lowering *lowering, WrittenCall *written, Call call) {
    CXCursor function = written->function;
    Operand *object = written->has_object ? &written->object : NULL;
    bool is_virtual = is_virtual_call(lowering, written);
    Special special = object ? method_special(function) : SPECIAL_NONE;
    if (special == SPECIAL_DESTROY) {
        (is_virtual ? destroy_dynamically : destroy)(lowering, *object);
        return *object;
    }
    if (object) {
        *object = view_as_owner(lowering, *object, function);
    }
    // A closure holds nothing, so its conversion to a pointer gives its operator().
    if (object && function.kind == CXCursor_ConversionFunction &&
        name_is_closure(clang_getCursorSemanticParent(function))) {
        CXCursor body = method_find(lowering->symbols, object->type, "operator()", -1);
        return value_operand(type_of(lowering->types, call.source),
                             clang_Cursor_isNull(body)
                                 ? 0
                                 : ir_address(lowering->body, symbols_get(lowering->symbols, body)),
                             call.source);
    }
    if (special && clang_CXXMethod_isDefaulted(function) &&
        method_is_trivial(lowering->symbols, object->type, special)) {
        run_special(lowering, special, *object, written->count ? written->arguments[0] : *object);
        return *object;
    }
    if (name_is_standard(function) && !is_virtual) {
        return call_library(lowering, call.source, function, object, written->arguments,
                            written->count, call.destination);
    }
    call.this = object ? object->value : 0;
    call.slot = is_virtual ? method_slot(lowering->symbols, function) : NULL;
    Callee callee = callee_of(lowering->symbols, function);
    EventCall events = {call.source, function, object, written->arguments, written->count};
    events_before_call(lowering, &events);
    Operand result = call_with(lowering, callee, call, written->arguments, written->count);
    events_after_call(lowering, &events);
    return result;
}

static Operand lower_construction(Lowering *lowering, CXCursor source, const Operand *destination) {
    WrittenCall written = {
        .source = source, .function = clang_getCursorReferenced(source), .has_object = true};
    const Type *type = type_of(lowering->types, source);
    written.object = destination ? *destination : new_temporary_object(lowering, type, source);
    written.object.type = type_element(type);
    if (!destination) {
        mark_complete(lowering, written.object);
    }
    if (written.function.kind != CXCursor_Constructor) {
        initialize_class(lowering, written.object, cursor_first_expression(source), false);
    } else {
        lower_arguments(lowering, &written, clang_getCursorType(written.function), 0);
        call_function(lowering, &written, (Call){.source = source});
    }
    return written.object;
}

Operand lower_cxx_call(Lowering *lowering, CXCursor source, const Operand *destination) {
    if (is_construction(lowering, source)) {
        return lower_construction(lowering, source, destination);
    }
    WrittenCall written = {.source = source, .function = clang_getNullCursor()};
    size_t first = find_target(lowering, &written);
    Call call = {.source = source, .destination = destination};
    Operand result;
    if (clang_Cursor_isNull(written.function)) {
        call.this = written.object.value;
        result = call_through_pointer(lowering, &written, call);
    } else if (written.has_object || !lower_builtin(lowering, source, written.function, &result)) {
        lower_arguments(lowering, &written, clang_getCursorType(written.function), first);
        result = call_function(lowering, &written, call);
    }
    // A plain struct, or a reference, is not built where it is wanted.
    if (destination && result.value != destination->value) {
        result.source = source;
        run_special(lowering, SPECIAL_COPY, *destination, result);
    }
    result.source = source;
    return result;
}
