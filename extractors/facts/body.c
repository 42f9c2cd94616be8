#include "facts/emitter.h"

typedef struct BodyEmitter {
    Emitter *emitter;
    const IrBody *body;
    uint32_t *block_lengths;
} BodyEmitter;

static Cell value_cell(const BodyEmitter *code, IrValue value) {
    return (Cell){.kind = CELL_VALUE, .number = (uint32_t)ir_at(code->body, value)->name};
}

static Cell block_cell(const BodyEmitter *code, IrBlockId block) {
    return (Cell){.kind = CELL_BLOCK, .number = (uint32_t)code->body->blocks.items[block].name};
}

static const IrInstruction *at(const BodyEmitter *code, IrValue value) {
    return ir_at(code->body, value);
}

static void emit_operands(BodyEmitter *code, const char *relation, IrValue value) {
    IrValue operands[] = {at(code, value)->a, at(code, value)->b};
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        if (operands[i] && at(code, operands[i])->op != IR_CONSTANT) {
            FACT(code->emitter, relation, value_cell(code, value), value_cell(code, operands[i]));
        } else if (operands[i] && at(code, operands[i])->type) {
            FACT(code->emitter, "size_of", value_cell(code, value),
                 type_cell(code->emitter, at(code, operands[i])->type));
        }
    }
}

static void emit_blend(BodyEmitter *code, IrValue value) {
    const IrInstruction *blend = at(code, value);
    emit_operands(code, "blend", value);
    if (blend->number) {
        FACT(code->emitter, "additive", value_cell(code, value));
    }
}

static void emit_shift(BodyEmitter *code, IrValue value) {
    const IrInstruction *shift = at(code, value);
    Cell cell = value_cell(code, value);
    if (shift->a) {
        FACT(code->emitter, "shift", cell, value_cell(code, shift->a),
             type_cell(code->emitter, shift->type), number_cell(shift->number));
    }
    if (at(code, shift->b)->op == IR_CONSTANT && at(code, shift->b)->type) {
        FACT(code->emitter, "size_of", cell, type_cell(code->emitter, at(code, shift->b)->type));
    }
}

// A pointer that went through void * is still known by what it pointed to before.
static void emit_conversion(BodyEmitter *code, IrValue value) {
    const IrInstruction *conversion = at(code, value);
    const IrType *earlier = at(code, conversion->a)->type;
    bool recall = conversion->from->kind == IR_TYPE_VOID && earlier &&
                  at(code, conversion->a)->op != IR_CONSTANT;
    if (conversion->a) {
        FACT(code->emitter, "convert", value_cell(code, value), value_cell(code, conversion->a),
             type_cell(code->emitter, recall ? earlier : conversion->from),
             type_cell(code->emitter, conversion->type));
    }
}

static void emit_phi(BodyEmitter *code, IrValue value) {
    const IrInstruction *phi = at(code, value);
    const IrBlock *block = &code->body->blocks.items[phi->block];
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        if (phi->operands[i]) {
            FACT(code->emitter, "phi", value_cell(code, value), value_cell(code, phi->operands[i]),
                 block_cell(code, block->sources.items[i].from), block_cell(code, phi->block));
        }
    }
}

static void emit_value(BodyEmitter *code, IrValue value) {
    Emitter *emitter = code->emitter;
    const IrInstruction *instruction = at(code, value);
    Cell cell = value_cell(code, value);
    if (instruction->text && instruction->op != IR_COMPARE) {
        FACT(emitter, "operation", cell, value_cell(code, instruction->a),
             text_cell(instruction->text), value_cell(code, instruction->b));
    }
    switch (instruction->op) {
    case IR_CONSTANT:
        if (instruction->number == (int32_t)instruction->number) {
            FACT(emitter, "constant", cell, number_cell(instruction->number));
        }
        if (instruction->type) {
            FACT(emitter, "size_of", cell, type_cell(emitter, instruction->type));
        }
        break;
    case IR_ADDRESS:
        FACT(emitter, "address", cell, object_cell(emitter, instruction->object));
        if (instruction->type->kind == IR_TYPE_FUNCTION) {
            FACT(emitter, "declared_as", object_cell(emitter, instruction->object),
                 type_cell(emitter, instruction->type));
        }
        break;
    case IR_PARAMETER:
        FACT(emitter, "parameter", self_cell(), number_cell(instruction->number), cell,
             type_cell(emitter, instruction->from));
        break;
    case IR_UNKNOWN:
        FACT(emitter, "unknown_pointer", cell);
        break;
    case IR_MEMBER:
        FACT(emitter, "member_address", cell, value_cell(code, instruction->a),
             text_cell(instruction->member->key));
        type_cell(emitter, instruction->member->record); // so that the key is described
        break;
    case IR_SHIFT:
        emit_shift(code, value);
        break;
    case IR_ELEMENT:
        FACT(emitter, "element_address", cell, value_cell(code, instruction->a));
        break;
    case IR_CONVERT:
        emit_conversion(code, value);
        break;
    case IR_BLEND:
        emit_blend(code, value);
        break;
    case IR_ARITHMETIC:
        emit_operands(code, "computed_from", value);
        break;
    case IR_COMPARE:
        FACT(emitter, "comparison", cell, value_cell(code, instruction->a),
             text_cell(instruction->text), value_cell(code, instruction->b));
        break;
    default:
        emit_phi(code, value);
    }
}

// Whether the access is to a byte or a word through a plain pointer, which for a word also moves.
static bool is_raw(const BodyEmitter *code, const IrInstruction *access) {
    const IrType *pointee = at(code, ir_base_pointer(code->body, access->a))->type;
    IrOp address = at(code, access->a)->op;
    bool moves = address == IR_SHIFT || address == IR_PHI;
    return pointee && pointee->kind <= access->from->kind &&
           (access->from->kind == IR_TYPE_BYTE || (access->from->kind == IR_TYPE_WORD && moves));
}

static void emit_access(BodyEmitter *code, const char *relation, Cell site, IrValue address) {
    IrValue base = ir_base_pointer(code->body, address);
    const IrInstruction *pointer = at(code, base);
    if (base && (pointer->op != IR_ADDRESS || pointer->object->storage == IR_STORAGE_LITERAL)) {
        FACT(code->emitter, relation, site, value_cell(code, base));
    }
}

static void emit_store(BodyEmitter *code, Cell site, const IrInstruction *store) {
    const IrInstruction *stored = at(code, store->b);
    emit_access(code, "write_through", site, store->a);
    if (ir_carries_pointer(store->from) && store->a && store->b) {
        FACT(code->emitter, "store", site, value_cell(code, store->a), value_cell(code, store->b));
    } else if (store->a) {
        FACT(code->emitter, "plain_store", site, value_cell(code, store->a),
             value_cell(code, store->b));
    }
    if (stored->op == IR_LOAD && is_raw(code, store) && is_raw(code, stored)) {
        FACT(code->emitter, "byte_copy", site,
             value_cell(code, ir_base_pointer(code->body, store->a)),
             value_cell(code, ir_base_pointer(code->body, stored->a)));
    }
}

static void emit_callee(BodyEmitter *code, Cell site, const IrInstruction *call) {
    Emitter *emitter = code->emitter;
    if (call->op == IR_VIRTUAL_CALL) {
        FACT(emitter, "virtual_call", site, text_cell(call->text),
             object_cell(emitter, call->object));
    } else if (call->object) {
        FACT(emitter, "direct_call", site, object_cell(emitter, call->object));
    } else {
        FACT(emitter, "indirect_call", site, value_cell(code, call->a),
             type_cell(emitter, call->from),
             number_cell(call->operand_count - IR_HIDDEN_ARGUMENTS));
        FACT(emitter, "callee_text", site, text_cell(call->text));
    }
    if (call->is_callback) {
        FACT(emitter, "callback_site", site);
    }
}

static void emit_call(BodyEmitter *code, Cell site, const IrInstruction *call) {
    Emitter *emitter = code->emitter;
    emit_callee(code, site, call);
    if (call->type) {
        FACT(emitter, "call_result_pointee", site, type_cell(emitter, call->type));
    }
    for (uint32_t i = 0; i < call->operand_count; i++) {
        const IrInstruction *argument = at(code, call->operands[i]);
        Cell index = number_cell((int64_t)i - IR_HIDDEN_ARGUMENTS);
        if (call->operands[i]) {
            FACT(emitter, "argument", site, index, value_cell(code, call->operands[i]));
        }
        if (i >= IR_HIDDEN_ARGUMENTS && argument->type && argument->op != IR_CONSTANT &&
            ir_element_type(argument->type)->kind >= IR_TYPE_WORD) {
            FACT(emitter, "argument_pointee", site, index, type_cell(emitter, argument->type));
        }
    }
}

static void emit_event(BodyEmitter *code, Cell site, const IrInstruction *event) {
    Emitter *emitter = code->emitter;
    if (event->a) {
        FACT(emitter, "object_event", site, text_cell(event->event), value_cell(code, event->a),
             type_cell(emitter, event->from));
    }
    if (event->b) {
        FACT(emitter, word_in(event->event, "adopt drop_key") ? "event_pointer" : "blend", site,
             value_cell(code, event->b));
    }
    if (event->operand_count && event->operands[0]) {
        FACT(emitter, "event_index", site, value_cell(code, event->operands[0]));
    }
    if (event->text) {
        FACT(emitter, "event_text", site, text_cell(event->text));
    }
}

static void emit_statement(BodyEmitter *code, IrValue value) {
    Emitter *emitter = code->emitter;
    const IrInstruction *statement = at(code, value);
    Cell site = value_cell(code, value);
    Cell a = value_cell(code, statement->a);
    emit_location(emitter, site, statement->place);
    FACT(emitter, "site_function", site, self_cell());
    uint32_t position = code->block_lengths[statement->block]++;
    FACT(emitter, "site_block", site, block_cell(code, statement->block), number_cell(position));
    if (!code->body->blocks.items[statement->block].live) {
        FACT(emitter, "dead_site", site);
    }
    if (statement->is_implied) {
        FACT(emitter, "implied_site", site);
    }
    if (statement->member && statement->op != IR_BLOCK_COPY) {
        FACT(emitter, "member_access", site, type_cell(emitter, statement->member->record),
             text_cell(statement->member->name));
    }
    switch (statement->op) {
    case IR_LOAD:
        emit_access(code, "read_through", site, statement->a);
        if (statement->a) {
            FACT(emitter, ir_carries_pointer(statement->from) ? "load" : "plain_load", site, a);
        }
        break;
    case IR_NULL:
        FACT(emitter, "null_site", site);
        FACT(emitter, "constant", site, number_cell(0));
        break;
    case IR_CLEAR:
        FACT(emitter, "cleared", site, a);
        break;
    case IR_ASSUME:
        FACT(emitter, "assumed_valid", site, a);
        break;
    case IR_STORE:
        emit_store(code, site, statement);
        break;
    case IR_BLOCK_COPY:
        emit_access(code, "write_through", site, statement->a);
        emit_access(code, "read_through", site, statement->b);
        FACT(emitter, "record_copy", site, a, value_cell(code, statement->b),
             type_cell(emitter, statement->from));
        break;
    case IR_CALL:
    case IR_VIRTUAL_CALL:
        emit_call(code, site, statement);
        break;
    case IR_RETURN:
        FACT(emitter, "return_site", site, self_cell(), a);
        break;
    case IR_SCOPE_START:
    case IR_SCOPE_END:
        FACT(emitter, statement->op == IR_SCOPE_END ? "scope_end" : "scope_start", site,
             object_cell(emitter, statement->object));
        break;
    case IR_EVENT:
        emit_event(code, site, statement);
        break;
    default:
        FACT(emitter, "unlowered", site, text_cell(statement->text));
    }
}

// An instruction that only records something.
static void emit_remark(BodyEmitter *code, const IrInstruction *remark) {
    Emitter *emitter = code->emitter;
    Cell a = value_cell(code, remark->a);
    if (remark->op == IR_INITIALIZE && remark->member) {
        FACT(emitter, "initial_null", object_cell(emitter, remark->object),
             type_cell(emitter, remark->member->record), text_cell(remark->member->name));
    } else if (remark->op == IR_INITIALIZE) {
        FACT(emitter, "initial_value", object_cell(emitter, remark->object),
             number_cell(remark->number), a);
    } else if (remark->op == IR_OFFSET_TAKEN) {
        FACT(emitter, "offset_taken", type_cell(emitter, remark->member->record),
             number_cell(remark->member->offset));
    } else if (remark->op == IR_MENTION) {
        FACT(emitter, "mention", text_cell(remark->place.file), number_cell(remark->place.line),
             text_cell(remark->text), a);
    } else if (remark->op == IR_DYNAMIC_TYPE) {
        FACT(emitter, "dynamic_type", a, type_cell(emitter, remark->from));
    } else if (remark->op == IR_ARGUMENT_ADDRESS) {
        FACT(emitter, "argument_address", a, number_cell(remark->number),
             value_cell(code, remark->b));
    } else if (remark->op == IR_REORDERED) {
        FACT(emitter, "reordered", a);
    } else if (remark->a) {
        FACT(emitter, "variable_value", object_cell(emitter, remark->object), a);
    }
}

static void emit_blocks(BodyEmitter *code) {
    FACT(code->emitter, "entry_block", self_cell(), block_cell(code, 0));
    for (IrBlockId id = 0; id < code->body->blocks.count; id++) {
        const IrBlock *block = &code->body->blocks.items[id];
        if (!block->live) {
            continue;
        }
        vec_each (edge, &block->sources) {
            FACT(code->emitter, "block_edge", block_cell(code, edge->from), block_cell(code, id));
        }
        if (block->condition && block->place.line) {
            emit_location(code->emitter, block_cell(code, id), block->place);
        }
        if (block->condition && block->in_macro) {
            FACT(code->emitter, "macro_branch", block_cell(code, id));
        }
        if (block->unwinds) {
            FACT(code->emitter, "unwind_edge", block_cell(code, id),
                 block_cell(code, block->when_false));
        }
        if (block->condition) {
            FACT(code->emitter, "branch", block_cell(code, id), value_cell(code, block->condition),
                 block_cell(code, block->when_true), block_cell(code, block->when_false));
        }
    }
}

void emit_body(Emitter *emitter, const IrBody *body) {
    BodyEmitter code = {emitter, body, mem_zalloc(body->blocks.count, sizeof(uint32_t))};
    for (IrValue value = 1; value < body->instructions.count; value++) {
        const IrInstruction *instruction = at(&code, value);
        if (instruction->used && instruction->op < IR_LOAD) {
            emit_value(&code, value);
        } else if (instruction->used && instruction->op < IR_INITIALIZE) {
            emit_statement(&code, value);
        } else if (instruction->used) {
            emit_remark(&code, instruction);
        }
    }
    if (emitter->symbol->storage == IR_STORAGE_FUNCTION) {
        emit_blocks(&code);
    }
    if (body->variadic_area) {
        FACT(emitter, "variadic_area", self_cell(), number_cell(body->parameter_count),
             object_cell(emitter, body->variadic_area));
    }
    mem_free(code.block_lengths);
}
