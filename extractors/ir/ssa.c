// SSA construction by demand, after Braun et al., "Simple and Efficient Construction of Static
// Single Assignment Form" (2013). The whole graph is known, so no block needs sealing.
#include "ir/ir.h"

typedef struct Ssa {
    IrUnit *unit;
    IrBody *body;
    Map at_end;          // (block, variable) to the last value that the block gives it
    Map at_start;        // (block, variable) to its value on entry
    U32Vec replacements; // by value: the value that stands for it, plus one; or 0
    U32Vec phis;
} Ssa;

static void find_live_blocks(IrBody *body) {
    U32Vec *targets = mem_zalloc(body->blocks.count, sizeof *targets);
    for (IrBlockId to = 0; to < body->blocks.count; to++) {
        vec_each (edge, &body->blocks.items[to].sources) {
            if (!edge->never) {
                vec_push(&targets[edge->from], to);
            }
        }
    }
    U32Vec pending = {0};
    vec_push(&pending, 0);
    while (pending.count) {
        IrBlockId block = vec_pop(&pending);
        if (!body->blocks.items[block].live) {
            body->blocks.items[block].live = true;
            vec_append(&pending, targets[block].items, targets[block].count);
        }
    }
    for (IrBlockId block = 0; block < body->blocks.count; block++) {
        vec_free(&targets[block]);
    }
    mem_free(targets);
    vec_free(&pending);
}

// Dead code must not lend values to live code.
static void drop_dead_edges(IrBody *body) {
    vec_each (block, &body->blocks) {
        size_t kept = 0;
        vec_each (edge, &block->sources) {
            if (!block->live || (!edge->never && body->blocks.items[edge->from].live)) {
                block->sources.items[kept++] = *edge;
            }
        }
        block->sources.count = kept;
    }
}

static void access_memory(IrBody *body, IrValue access) {
    IrValue address = ir_address(body, ir_at(body, access)->object);
    IrInstruction *instruction = ir_at(body, access);
    instruction->op = instruction->op == IR_GET ? IR_LOAD : IR_STORE;
    instruction->b = instruction->a;
    instruction->a = address;
    instruction->from = instruction->object->type;
    instruction->object = NULL;
}

static void replace(Ssa *ssa, IrValue value, IrValue replacement) {
    if (value >= ssa->replacements.count) {
        vec_resize(&ssa->replacements, value + 1);
    }
    ssa->replacements.items[value] = replacement + 1;
    ir_at(ssa->body, value)->op = IR_NOTHING;
}

static IrValue resolve(Ssa *ssa, IrValue value) {
    U32Vec *replacements = &ssa->replacements;
    IrValue last = value;
    while (last < replacements->count && replacements->items[last]) {
        last = replacements->items[last] - 1;
    }
    while (value != last) {
        IrValue next = replacements->items[value] - 1;
        replacements->items[value] = last + 1;
        value = next;
    }
    return last;
}

// Answers each GET that follows a SET in its own block.
static void number_locally(Ssa *ssa) {
    for (IrValue value = 1; value < ssa->body->instructions.count; value++) {
        const IrInstruction *access = ir_at(ssa->body, value);
        if (access->op != IR_GET && access->op != IR_SET) {
            continue;
        }
        uint64_t key = map_pair(access->block, access->object->number);
        if (access->object->in_memory) {
            access_memory(ssa->body, value);
        } else if (access->op == IR_SET) {
            map_put(&ssa->at_end, key, access->a);
        } else if (map_find(&ssa->at_end, key)) {
            replace(ssa, value, (IrValue)map_get(&ssa->at_end, key, 0));
        }
    }
}

// A new phi is left empty, for fill_phis(). A chain of blocks with one source each is walked in a
// loop, so nothing here recurses.
static IrValue value_at_start(Ssa *ssa, IrBlockId block, IrObject *variable, const IrType *type) {
    uint64_t first_key = map_pair(block, variable->number);
    const uint64_t *known;
    while (!(known = map_find(&ssa->at_start, map_pair(block, variable->number)))) {
        const IrBlock *here = &ssa->body->blocks.items[block];
        if (here->sources.count == 1 && (here->live || here->sources.items[0].from < block)) {
            block = here->sources.items[0].from;
            known = map_find(&ssa->at_end, map_pair(block, variable->number));
            if (known) {
                break;
            }
            continue;
        }
        IrInstruction phi = {.op = IR_PHI, .block = block, .object = variable, .type = type};
        vec_push(&ssa->phis, ir_add(ssa->body, phi));
        map_put(&ssa->at_start, map_pair(block, variable->number), vec_last(&ssa->phis));
    }
    IrValue value = (IrValue)*known;
    map_put(&ssa->at_start, first_key, value);
    return value;
}

static void fill_phis(Ssa *ssa) {
    for (size_t next = 0; next < ssa->phis.count; next++) {
        IrValue value = ssa->phis.items[next];
        IrInstruction phi = *ir_at(ssa->body, value);
        const IrBlock *block = &ssa->body->blocks.items[phi.block];
        phi.operand_count = (uint32_t)block->sources.count;
        phi.operands = arena_array(&ssa->unit->arena, IrValue, phi.operand_count);
        for (uint32_t i = 0; i < phi.operand_count; i++) {
            IrBlockId source = block->sources.items[i].from;
            const uint64_t *set = map_find(&ssa->at_end, map_pair(source, phi.object->number));
            phi.operands[i] =
                set ? (IrValue)*set : value_at_start(ssa, source, phi.object, phi.type);
        }
        *ir_at(ssa->body, value) = phi;
    }
}

// Replaces a phi that merges only one value with itself, and tells whether it did.
static bool remove_if_trivial(Ssa *ssa, IrValue value) {
    const IrInstruction *phi = ir_at(ssa->body, value);
    IrValue only = value;
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        IrValue operand = resolve(ssa, phi->operands[i]);
        if (operand != value && operand != only) {
            if (only != value) {
                return false;
            }
            only = operand;
        }
    }
    replace(ssa, value, only == value ? 0 : only);
    return true;
}

static void remove_trivial_phis(Ssa *ssa) {
    // Phis were made from uses back toward definitions, so the reverse order settles fastest.
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = ssa->phis.count; i-- > 0;) {
            IrValue value = ssa->phis.items[i];
            changed |= ir_at(ssa->body, value)->op == IR_PHI && remove_if_trivial(ssa, value);
        }
    }
}

// `p->next` is written many times over for one p. Its address needs computing only once.
static void merge_member_addresses(Ssa *ssa) {
    Map member_ids = {0};
    Map addresses = {0};
    for (IrValue value = 1; value < ssa->body->instructions.count; value++) {
        const IrInstruction *access = ir_at(ssa->body, value);
        if (access->op != IR_MEMBER) {
            continue;
        }
        uint64_t *id = map_slot(&member_ids, (uintptr_t)access->member);
        *id = *id ? *id : member_ids.count;
        uint64_t *first = map_slot(&addresses, map_pair(resolve(ssa, access->a), (uint32_t)*id));
        if (*first) {
            replace(ssa, value, (IrValue)*first);
        } else {
            *first = value;
        }
    }
    map_free(&member_ids);
    map_free(&addresses);
}

static void apply_replacements(Ssa *ssa) {
    vec_each (instruction, &ssa->body->instructions) {
        instruction->a = resolve(ssa, instruction->a);
        instruction->b = resolve(ssa, instruction->b);
        for (uint32_t i = 0; i < instruction->operand_count; i++) {
            instruction->operands[i] = resolve(ssa, instruction->operands[i]);
        }
    }
    vec_each (block, &ssa->body->blocks) {
        block->condition = resolve(ssa, block->condition);
    }
}

void ir_build_ssa(IrUnit *unit, IrBody *body) {
    Ssa ssa = {.unit = unit, .body = body};
    find_live_blocks(body);
    drop_dead_edges(body);
    number_locally(&ssa);
    for (IrValue value = 1; value < body->instructions.count; value++) {
        const IrInstruction *get = ir_at(body, value);
        if (get->op == IR_GET) {
            replace(&ssa, value, value_at_start(&ssa, get->block, get->object, get->type));
        }
    }
    fill_phis(&ssa);
    remove_trivial_phis(&ssa);
    merge_member_addresses(&ssa);
    apply_replacements(&ssa);
    map_free(&ssa.at_end);
    map_free(&ssa.at_start);
    vec_free(&ssa.replacements);
    vec_free(&ssa.phis);
}
