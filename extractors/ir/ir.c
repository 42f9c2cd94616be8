#include "ir/ir.h"

const IrType *ir_element_type(const IrType *type) {
    while (type->kind == IR_TYPE_ARRAY) {
        type = type->element;
    }
    return type;
}

IrBody *ir_new_body(IrUnit *unit) {
    IrBody *body = arena_new(&unit->arena, IrBody);
    ir_add_block(body);
    ir_add(body, (IrInstruction){.op = IR_NOTHING});
    return body;
}

IrBlockId ir_add_block(IrBody *body) {
    vec_push(&body->blocks, (IrBlock){0});
    return (IrBlockId)body->blocks.count - 1;
}

void ir_add_edge(IrBody *body, IrBlockId from, IrBlockId to, bool never) {
    vec_push(&body->blocks.items[to].sources, (IrEdge){from, never});
}

IrValue ir_add(IrBody *body, IrInstruction instruction) {
    vec_push(&body->instructions, instruction);
    return (IrValue)body->instructions.count - 1;
}

static IrValue add_once(IrBody *body, Map *known, uint64_t key, IrInstruction instruction) {
    uint64_t *value = map_slot(known, key);
    if (!*value) {
        *value = ir_add(body, instruction);
    }
    return (IrValue)*value;
}

IrValue ir_constant(IrBody *body, int64_t number) {
    IrInstruction constant = {.op = IR_CONSTANT, .number = number};
    // Moves the one key that a map cannot hold from -1, which is common, to a rare number.
    uint64_t key = (uint64_t)number ^ (uint64_t)1 << 62;
    return key == MAP_NO_KEY ? ir_add(body, constant)
                             : add_once(body, &body->constants, key, constant);
}

IrValue ir_address(IrBody *body, IrObject *object) {
    object->in_memory = true;
    IrInstruction address = {.op = IR_ADDRESS, .object = object, .type = object->type};
    return add_once(body, &body->addresses, object->number, address);
}

IrValue ir_base_pointer(const IrBody *body, IrValue address) {
    // An operand comes before its use, except in a loop of dead code, where this must still end.
    for (;;) {
        const IrInstruction *step = ir_at(body, address);
        bool moves = step->op == IR_MEMBER || step->op == IR_SHIFT || step->op == IR_ELEMENT;
        if (!moves || step->a == 0 ||
            (step->a >= address && !body->blocks.items[step->block].live)) {
            return address;
        }
        address = step->a;
    }
}

static bool has_effect(const IrInstruction *instruction) {
    if (instruction->op == IR_SET) {
        return instruction->object->name && instruction->object->type->kind == IR_TYPE_POINTER;
    }
    if (instruction->op == IR_SCOPE_START || instruction->op == IR_SCOPE_END) {
        return instruction->object->in_memory;
    }
    return instruction->op >= IR_LOAD;
}

static void need(IrBody *body, U32Vec *pending, IrValue value) {
    if (value && !ir_at(body, value)->used) {
        ir_at(body, value)->used = true;
        vec_push(pending, value);
    }
}

void ir_mark_used(IrBody *body) {
    U32Vec pending = {0};
    for (IrValue value = 1; value < body->instructions.count; value++) {
        if (has_effect(ir_at(body, value))) {
            need(body, &pending, value);
        }
    }
    vec_each (block, &body->blocks) {
        need(body, &pending, block->condition);
    }
    while (pending.count) {
        const IrInstruction *user = ir_at(body, vec_pop(&pending));
        need(body, &pending, user->a);
        need(body, &pending, user->b);
        for (uint32_t i = 0; i < user->operand_count; i++) {
            need(body, &pending, user->operands[i]);
        }
    }
    vec_free(&pending);
}
