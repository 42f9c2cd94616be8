#include "clang/cxx/cxx.h"

// Numbers up to here, and negative ones, serve as marks in pointers. Larger ones are addresses.
enum {
    LARGEST_MARK = 65535
};

Operand value_operand(const Type *type, IrValue value, CXCursor source) {
    OperandKind kind = type->ir.kind == IR_TYPE_RECORD ? OPERAND_MEMORY : OPERAND_VALUE;
    return (Operand){kind, type, value, NULL, source, NULL};
}

Operand memory_operand(const Type *type, IrValue address, CXCursor source) {
    return (Operand){OPERAND_MEMORY, type, address, NULL, source, NULL};
}

static bool is_scalar(const Type *type) {
    return type->ir.kind < IR_TYPE_FUNCTION;
}

Operand object_operand(Lowering *lowering, IrObject *object, CXCursor source) {
    const Type *type = type_from_ir(object->type);
    if (object->storage == IR_STORAGE_STACK && is_scalar(type)) {
        return (Operand){OPERAND_VARIABLE, type, 0, object, source, NULL};
    }
    return memory_operand(type, ir_address(lowering->body, object), source);
}

const IrType *pointee_of(Lowering *lowering, const Type *type) {
    const Type *pointee = type_pointee(lowering->types, type);
    return pointee ? &pointee->ir : NULL;
}

bool is_constant(const Lowering *lowering, IrValue value) {
    return ir_at(lowering->body, value)->op == IR_CONSTANT;
}

void mention(Lowering *lowering, Operand named, IrValue value) {
    bool anonymous = named.kind == OPERAND_VARIABLE && !named.variable->name;
    if (named.type->ir.kind != IR_TYPE_POINTER || anonymous || lowering->is_implied ||
        clang_Cursor_isNull(named.source)) {
        return;
    }
    const char *text = named.kind == OPERAND_VARIABLE
                           ? named.variable->name
                           : cursor_describe(lowering->arena, named.source);
    if (!starts_with(text, "(...)")) {
        emit_at(lowering, named.source,
                (IrInstruction){.op = IR_MENTION, .a = value, .text = text});
    }
}

Operand read_operand(Lowering *lowering, Operand operand) {
    const Type *type = operand.type;
    if (operand.kind == OPERAND_VALUE || type->ir.kind == IR_TYPE_RECORD) {
        return operand;
    }
    if (!is_scalar(type) || type->ir.kind == IR_TYPE_VOID) {
        return value_operand(type_decay(lowering->types, type), operand.value, operand.source);
    }
    IrInstruction read = {.op = operand.kind == OPERAND_VARIABLE ? IR_GET : IR_LOAD,
                          .a = operand.value,
                          .object = operand.variable,
                          .member = operand.member,
                          .type = pointee_of(lowering, type),
                          .from = &type->ir};
    IrValue value = emit_at(lowering, operand.source, read);
    mention(lowering, operand, value);
    return value_operand(type, value, operand.source);
}

IrValue assigned_value(Lowering *lowering, const Type *type, IrValue value, CXCursor source) {
    bool is_null = type->ir.kind == IR_TYPE_POINTER && is_constant(lowering, value) &&
                   ir_at(lowering->body, value)->number == 0;
    return is_null ? emit_at(lowering, source, (IrInstruction){.op = IR_NULL}) : value;
}

void write_operand(Lowering *lowering, Operand target, Operand value) {
    IrInstruction write = {
        .a = target.value, .b = value.value, .from = &target.type->ir, .member = target.member};
    if (target.kind == OPERAND_VARIABLE) {
        value.value = assigned_value(lowering, target.type, value.value, target.source);
        write = (IrInstruction){.op = IR_SET, .a = value.value, .object = target.variable};
    } else if (target.kind == OPERAND_MEMORY) {
        write.op = target.type->ir.kind == IR_TYPE_RECORD ? IR_BLOCK_COPY : IR_STORE;
    }
    emit_at(lowering, target.source, write);
    mention(lowering, target, value.value);
}

Operand address_of(Lowering *lowering, Operand operand) {
    IrValue address = operand.kind == OPERAND_VARIABLE
                          ? ir_address(lowering->body, operand.variable)
                          : operand.value;
    return value_operand(type_pointer_to(lowering->types, operand.type), address, operand.source);
}

Operand dereference(Lowering *lowering, Operand pointer, CXCursor source) {
    const Type *type = type_pointee(lowering->types, pointer.type);
    type = type ? type : type_of(lowering->types, source);
    return memory_operand(type, pointer.value, source);
}

Operand select_member(Lowering *lowering, Operand record, const IrMember *member) {
    Operand selected = memory_operand(type_from_ir(member->type), record.value, record.source);
    selected.member = member;
    if (member->is_virtual) {
        return find_class(lowering, record, selected.type);
    }
    if (member->offset == 0) {
        return selected;
    }
    if (is_constant(lowering, record.value)) {
        // This is offsetof, written with a null pointer.
        emit(lowering, (IrInstruction){.op = IR_OFFSET_TAKEN, .member = member});
        uint64_t base = (uint64_t)ir_at(lowering->body, record.value)->number;
        selected.value = ir_constant(lowering->body, (int64_t)(base + member->offset));
    } else {
        IrInstruction access = {
            .op = IR_MEMBER, .a = record.value, .member = member, .type = member->type};
        selected.value = emit(lowering, access);
    }
    return selected;
}

Operand select_path(Lowering *lowering, Operand record, const IrMember *member) {
    for (const IrMember *step = NULL; step != member;) {
        step = type_step_toward(record.type, member);
        step = step ? step : member;
        record = select_member(lowering, record, step);
    }
    return record;
}

Operand shift(Lowering *lowering, Operand pointer, IrValue steps, int direction) {
    const Type *element = type_pointee(lowering->types, pointer.type);
    if (!element || element->ir.kind == IR_TYPE_VOID) {
        element = lowering->types->byte;
    }
    int64_t bytes = 0;
    if (is_constant(lowering, steps)) {
        int64_t count = ir_at(lowering->body, steps)->number;
        if (count == 0) {
            return pointer;
        }
        if (__builtin_mul_overflow(count, (int64_t)element->ir.size * direction, &bytes) ||
            bytes != (int32_t)bytes) {
            bytes = 0;
        }
    }
    // Records with a flexible array cannot form an array, so this steps into the flexible one.
    const Type *unit = type_has_flexible_array(element) ? lowering->types->byte : element;
    if (unit != element) {
        const IrMember *array = &element->ir.members[element->ir.member_count - 1];
        emit(lowering, (IrInstruction){.op = IR_OFFSET_TAKEN, .member = array});
    }
    IrInstruction move = {
        .op = IR_SHIFT, .a = pointer.value, .b = steps, .type = &unit->ir, .number = bytes};
    move.text = direction > 0 ? "+" : "-";
    pointer.value = emit(lowering, move);
    return pointer;
}

IrValue element_address(Lowering *lowering, IrValue array, IrValue index) {
    if (!array || (is_constant(lowering, index) && ir_at(lowering->body, index)->number == 0)) {
        return array;
    }
    const IrType *type = ir_at(lowering->body, array)->type;
    return emit(lowering, (IrInstruction){
                              .op = IR_ELEMENT, .a = array, .b = index, .type = type, .text = "+"});
}

IrValue compare(Lowering *lowering, IrValue left, const char *relation, IrValue right) {
    return emit(lowering,
                (IrInstruction){.op = IR_COMPARE, .a = left, .b = right, .text = relation});
}

IrValue fold(Lowering *lowering, CXCursor expression, const IrType *measured) {
    int64_t number;
    if (!cursor_integer(expression, &number)) {
        return 0;
    }
    return measured ? emit(lowering,
                           (IrInstruction){.op = IR_CONSTANT, .number = number, .type = measured})
                    : ir_constant(lowering->body, number);
}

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
