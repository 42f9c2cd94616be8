#include "clang/lower/lifetime.h"
#include "clang/api/description.h"

#include "clang/declarations/names.h"

// NULL for a temporary, and for the compiler's own variables.
static const char *describe_object(Lowering *lowering, Operand object) {
    const IrInstruction *address = ir_at(lowering->body, object.value);
    if (address->op == IR_ADDRESS &&
        type_is_same(lowering->types, type_from_ir(address->object->type), object.type)) {
        return address->object->name;
    }
    CXCursor source = cursor_unwrap(object.source);
    if (source.kind == CXCursor_CallExpr && clang_Cursor_getNumArguments(source) == 1 &&
        word_in(cursor_name(lowering->scratch, source), "move forward")) {
        source = clang_Cursor_getArgument(source, 0);
    }
    const char *text = clang_Cursor_isNull(source) ? "" : cursor_describe(lowering->arena, source);
    if (*text && !word_in(text, "(...)* __range* __begin*") && !ends_with(text, "()")) {
        return text;
    }
    return object.member && *object.member->name ? object.member->name : NULL;
}

IrValue emit_event(Lowering *lowering, CXCursor source, const char *event, Operand object,
                   IrValue pointer) {
    IrInstruction instruction = {.op = IR_EVENT,
                                 .a = object.value,
                                 .b = pointer,
                                 .from = &object.type->ir,
                                 .event = event,
                                 .text = describe_object(lowering, object)};
    return emit_at(lowering, source, instruction);
}

bool is_refilling_method(const char *name) {
    return word_in(name, "operator= clear* reset* assign* swap emplace resize init* set* open str "
                         "Clear* Reset* Assign* Swap Init* Set* Open");
}

// An object that the program can name again after the call.
static bool is_lasting(Lowering *lowering, Operand object) {
    const IrInstruction *address = ir_at(lowering->body, object.value);
    return is_built_in_place(object.type) && object.value &&
           (address->op != IR_ADDRESS || address->object->name);
}

bool is_taken_argument(const EventCall *call, size_t index) {
    return cursor_takes_mutable(call->function, index, CXType_RValueReference) &&
           is_built_in_place(call->arguments[index].type);
}

// Only std::move and its kin bind a lasting object to an rvalue reference.
bool is_moved_argument(Lowering *lowering, const EventCall *call, size_t index) {
    return is_taken_argument(call, index) && is_lasting(lowering, call->arguments[index]);
}

void events_before_call(Lowering *lowering, const EventCall *call) {
    if (call->object && name_is_closure(clang_getCursorSemanticParent(call->function))) {
        emit_event(lowering, call->source, "follow", *call->object, 0);
    } else if (call->object && is_lasting(lowering, *call->object)) {
        bool refills = call->function.kind == CXCursor_Constructor ||
                       (!clang_CXXMethod_isConst(call->function) &&
                        is_refilling_method(cursor_name(lowering->scratch, call->function)));
        emit_event(lowering, call->source, refills ? "refill" : "read", *call->object, 0);
    }
    for (size_t i = 0; i < call->count; i++) {
        CXType referent =
            clang_getPointeeType(clang_getArgType(cursor_type(call->function), (unsigned)i));
        if (is_moved_argument(lowering, call, i) ||
            (is_lasting(lowering, call->arguments[i]) && clang_isConstQualifiedType(referent))) {
            emit_event(lowering, call->source, "read", call->arguments[i], 0);
        }
        if (is_moved_argument(lowering, call, i)) {
            emit_event(lowering, call->source, "offer", call->arguments[i], 0);
        }
    }
}

void events_after_call(Lowering *lowering, const EventCall *call) {
    bool takes = clang_CXXConstructor_isMoveConstructor(call->function) ||
                 clang_CXXMethod_isMoveAssignmentOperator(call->function);
    for (size_t i = 0; takes && i < call->count; i++) {
        if (is_moved_argument(lowering, call, i)) {
            // Of a derived object, only the base is given away.
            const Type *wanted = parameter_type(lowering, clang_getCursorType(call->function), i);
            Operand moved =
                view_as_class(lowering, call->arguments[i], type_pointee(lowering->types, wanted));
            emit_event(lowering, call->source, "move", moved, 0);
        }
    }
}
