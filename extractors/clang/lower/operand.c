#include "clang/api/description.h"
#include "clang/lower/cxx.h"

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
