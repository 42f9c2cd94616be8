#include "clang/lower/cxx.h"

// Numbers up to here, and negative ones, serve as marks in pointers. Larger ones are addresses.
enum {
    LARGEST_MARK = 65535
};

// A conversion gets an instruction only if it tells how memory is viewed, or that a function may be
// called through another type.
static IrValue convert_pointer(Lowering *lowering, IrValue value, const IrType *from,
                               const IrType *to) {
    from = ir_element_type(from);
    to = ir_element_type(to);
    bool telling = to->kind == IR_TYPE_RECORD || to->kind == IR_TYPE_POINTER ||
                   to->kind == IR_TYPE_FUNCTION || from->kind == IR_TYPE_FUNCTION ||
                   (from->kind == IR_TYPE_RECORD && to->kind != IR_TYPE_VOID);
    if (from == to || !telling || value == 0) {
        return value;
    }
    return emit(lowering, (IrInstruction){.op = IR_CONVERT, .a = value, .from = from, .type = to});
}

static IrValue convert_constant(Lowering *lowering, IrValue value, const Type *type,
                                CXCursor source) {
    IrInstruction constant = *ir_at(lowering->body, value);
    if (type->ir.kind == IR_TYPE_POINTER) {
        return constant.number > LARGEST_MARK ? emit(lowering, (IrInstruction){.op = IR_UNKNOWN})
                                              : value;
    }
    if (type->is_boolean) {
        return ir_constant(lowering->body, constant.number != 0);
    }
    bool fits = constant.number >= 0 && (constant.number <= INT8_MAX || type->ir.size >= 8);
    return fits ? value : fold(lowering, source, constant.type);
}

static bool are_related(const Type *one, const Type *other) {
    return class_is_a(one, other) || class_is_a(other, one) || (one->library && other->library);
}

static IrValue convert_scalar(Lowering *lowering, Operand operand, const Type *type,
                              CXCursor source) {
    const Type *from = operand.type;
    if (type->ir.kind == IR_TYPE_VOID || type->is_floating || from->is_floating) {
        return 0;
    }
    if (is_constant(lowering, operand.value)) {
        return convert_constant(lowering, operand.value, type, source);
    }
    if (type->is_boolean) {
        return compare(lowering, operand.value, "!=", ir_constant(lowering->body, 0));
    }
    if (!ir_carries_pointer(&from->ir)) {
        return operand.value;
    }
    if (!ir_carries_pointer(&type->ir)) {
        return emit(lowering,
                    (IrInstruction){.op = IR_ARITHMETIC, .a = operand.value, .text = "narrow"});
    }
    const IrType *byte = &lowering->types->byte->ir;
    const IrType *old_pointee = pointee_of(lowering, from);
    const IrType *new_pointee = pointee_of(lowering, type);
    if (in_cxx(lowering) && old_pointee && new_pointee &&
        are_related(type_from_ir(old_pointee), type_from_ir(new_pointee))) {
        return view_as_class(lowering, dereference(lowering, operand, source),
                             type_from_ir(new_pointee))
            .value;
    }
    return convert_pointer(lowering, operand.value, old_pointee ? old_pointee : byte,
                           new_pointee ? new_pointee : byte);
}

static Operand convert_to_record(Lowering *lowering, Operand operand, const Type *type,
                                 CXCursor source) {
    if (operand.type->ir.kind == IR_TYPE_RECORD && in_cxx(lowering)) {
        return view_as_class(lowering, operand, type);
    }
    Operand result = new_temporary_object(lowering, type, source);
    if (type->library) {
        build_library_object(lowering, result, &operand, 1);
    } else {
        // A cast to a union: every member is at its start.
        write_operand(lowering, memory_operand(operand.type, result.value, source), operand);
    }
    return result;
}

Operand convert(Lowering *lowering, Operand operand, const Type *type, CXCursor source) {
    // In C++ this may be a cast to a reference, so what is a place stays one until it is read.
    if (in_cxx(lowering) && type_is_same(lowering->types, operand.type, type)) {
        return operand;
    }
    type = type_decay(lowering->types, type);
    operand = read_operand(lowering, operand);
    if (operand.type == type) {
        return operand;
    }
    return type->ir.kind == IR_TYPE_RECORD
               ? convert_to_record(lowering, operand, type, source)
               : value_operand(type, convert_scalar(lowering, operand, type, source), source);
}
