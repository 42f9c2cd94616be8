#include "ir/naming.h"

#include <string.h>
#include <xxhash.h>

enum {
    DIGITS = 62,
    LEADING_DIGITS = 36,
    SHORT_NAMES = LEADING_DIGITS * DIGITS * DIGITS * DIGITS
};

// What is known of an instruction as it was lowered.
typedef struct Shape {
    uint64_t text;     // stands for the source text of its expression
    uint64_t reads;    // the same for the latest assignments to the variables in it
    IrValue statement; // the outermost expression that it is a part of
} Shape;

typedef struct Naming {
    IrBody *body;
    Shape *shapes;    // by value
    uint64_t *guards; // by block: the text of the test whose first arm it is, or 0
    Map counts;       // of the keys that were asked for
} Naming;

// Never MAP_NO_KEY.
static uint64_t mix(uint64_t first, uint64_t second) {
    uint64_t parts[] = {first, second};
    return XXH3_64bits(parts, sizeof parts) >> 1;
}

static uint64_t mix_text(uint64_t hash, const char *text) {
    return text ? mix(hash, XXH3_64bits(text, strlen(text))) : hash;
}

// The key itself the first time that it is asked for. After that, one that depends on `context`.
static uint64_t distinct(Naming *naming, uint64_t key, uint64_t context) {
    if (map_add(&naming->counts, key)) {
        return key;
    }
    key = mix(key, context);
    return mix(key, (*map_slot(&naming->counts, key))++);
}

// These serve every statement that needs them.
static bool is_shared(const IrInstruction *instruction) {
    return instruction->op == IR_CONSTANT || instruction->op == IR_ADDRESS;
}

static bool only_records(const IrInstruction *instruction) {
    return instruction->op >= IR_INITIALIZE && instruction->op < IR_GET;
}

static size_t operand_count(const IrInstruction *instruction) {
    return instruction->operand_count + 2;
}

static IrValue operand_at(const IrInstruction *instruction, size_t index) {
    return index == 0   ? instruction->a
           : index == 1 ? instruction->b
                        : instruction->operands[index - 2];
}

static const char *object_label(const IrObject *object) {
    return object->name ? object->name : object->id;
}

// Sizes and offsets are left out, since they change with a struct's layout.
static uint64_t own_text(const IrInstruction *instruction) {
    bool is_size = instruction->op == IR_SHIFT || (is_shared(instruction) && instruction->type);
    uint64_t text = mix(instruction->op, is_size ? 0 : (uint64_t)instruction->number);
    text = mix_text(mix_text(text, instruction->text), instruction->event);
    text = mix_text(text, instruction->object ? object_label(instruction->object) : NULL);
    return mix_text(text, instruction->member ? instruction->member->name : NULL);
}

static void find_shapes(Naming *naming) {
    Map assignments = {0};
    for (IrValue value = 1; value < naming->body->instructions.count; value++) {
        const IrInstruction *instruction = ir_at(naming->body, value);
        Shape shape = {.text = own_text(instruction)};
        for (size_t i = 0; i < operand_count(instruction); i++) {
            const Shape *operand = &naming->shapes[operand_at(instruction, i)];
            shape.text = operand->text ? mix(shape.text, operand->text) : shape.text;
            shape.reads = operand->reads ? mix(shape.reads, operand->reads) : shape.reads;
        }
        if (instruction->op == IR_GET) {
            shape.reads = map_get(&assignments, instruction->object->number, 0);
        } else if (instruction->op == IR_SET) {
            map_put(&assignments, instruction->object->number,
                    distinct(naming, mix(shape.text, IR_SET), 0));
        }
        naming->shapes[value] = shape;
    }
    map_free(&assignments);
}

static void find_statements(Naming *naming) {
    for (IrValue value = (IrValue)naming->body->instructions.count; value-- > 1;) {
        const IrInstruction *instruction = ir_at(naming->body, value);
        Shape *shape = &naming->shapes[value];
        shape->statement = shape->statement ? shape->statement : value;
        for (size_t i = 0; !only_records(instruction) && i < operand_count(instruction); i++) {
            naming->shapes[operand_at(instruction, i)].statement = shape->statement;
        }
    }
}

// A test's first arm was made before the other, and is lowered right after the test. The other
// may be all the rest of the function, which a new test must not rename.
static void find_guards(Naming *naming) {
    const IrBody *body = naming->body;
    for (IrBlockId id = 0; id < body->blocks.count; id++) {
        const IrBlock *block = &body->blocks.items[id];
        if (!block->condition || is_shared(ir_at(body, block->condition))) {
            continue;
        }
        IrValue next = block->condition;
        while (next + 1 < body->instructions.count &&
               (ir_at(body, next)->block == id || is_shared(ir_at(body, next)))) {
            next++;
        }
        IrBlockId arm = block->when_true < block->when_false ? block->when_true : block->when_false;
        if (ir_at(body, next)->block == arm) {
            naming->guards[arm] = naming->shapes[block->condition].text;
        }
    }
}

static void describe_code(Naming *naming) {
    find_shapes(naming);
    find_statements(naming);
    find_guards(naming);
}

static void name_instructions(Naming *naming) {
    const IrBody *body = naming->body;
    for (IrValue value = 1; value < body->instructions.count; value++) {
        IrInstruction *instruction = ir_at(body, value);
        const Shape *shape = &naming->shapes[value];
        if (shape->statement == value) {
            instruction->name = distinct(naming, shape->text,
                                         mix(naming->guards[instruction->block], shape->reads));
        }
    }
    for (IrValue value = 1; value < body->instructions.count; value++) {
        const Shape *shape = &naming->shapes[value];
        if (shape->statement != value) {
            uint64_t key = mix(ir_at(body, shape->statement)->name, shape->text);
            ir_at(body, value)->name = distinct(naming, key, 0);
        }
    }
}

// The blocks of one statement are made together, so a join takes after the arm before it.
static void name_blocks(Naming *naming) {
    const IrBody *body = naming->body;
    for (IrBlockId id = 1; id < body->blocks.count; id++) {
        IrBlock *block = &body->blocks.items[id];
        uint64_t key = mix(block[-1].name, 0);
        vec_each (edge, &block->sources) {
            const IrBlock *source = &body->blocks.items[edge->from];
            if (source->condition) {
                key = mix(ir_at(body, source->condition)->name, source->when_true == id);
                break;
            }
        }
        block->name = distinct(naming, key, 0);
    }
}

// Returns a short name that `taken` did not have.
static uint32_t claim(Map *taken, uint64_t key) {
    uint32_t name = (uint32_t)(key % (SHORT_NAMES - 1)) + 1;
    while (!map_add(taken, name)) {
        name++;
    }
    return name;
}

// Where lowering's number starts in an id such as "(temporary)#2", or NULL if it has none.
static const char *find_number(const IrObject *object) {
    const char *mark = object->id && !object->is_symbol ? strrchr(object->id, '#') : NULL;
    return mark && !mark[1 + strspn(mark + 1, "0123456789")] ? mark : NULL;
}

// What has no name belongs to one expression, so all its uses describe it. A variable or a literal
// may gain a use, which must not rename it.
static void note_use(const Naming *naming, Map *keys, const IrObject *object, IrValue user) {
    uint64_t statement = naming->shapes[naming->shapes[user].statement].text;
    uint64_t guard = naming->guards[ir_at(naming->body, user)->block];
    uint64_t *key = map_slot(keys, object->number);
    if (!object->name) {
        *key = mix(*key, statement);
    } else if (!*key) {
        *key = mix(guard, object->storage == IR_STORAGE_LITERAL ? statement : 0);
    }
}

static Map describe_objects(const Naming *naming) {
    const IrBody *body = naming->body;
    Map keys = {0};
    for (IrValue value = 1; value < body->instructions.count; value++) {
        const IrInstruction *instruction = ir_at(body, value);
        if (instruction->object && !is_shared(instruction)) {
            note_use(naming, &keys, instruction->object, value);
        }
        for (size_t i = 0; i < operand_count(instruction); i++) {
            const IrInstruction *operand = ir_at(body, operand_at(instruction, i));
            if (operand->op == IR_ADDRESS) {
                note_use(naming, &keys, operand->object, value);
            }
        }
    }
    return keys;
}

// Replaces the numbers in the ids. Each object is described while it and its like have one id.
static void name_objects(Naming *naming, Arena *arena) {
    VEC(IrObject *) repeated = {0};
    vec_each (object, &naming->body->objects) {
        const char *number = find_number(*object);
        if (number) {
            (*object)->id = arena_substring(arena, (*object)->id, (size_t)(number - (*object)->id));
            vec_push(&repeated, *object);
        }
    }
    if (repeated.count == 0) {
        return;
    }
    describe_code(naming);
    Map keys = describe_objects(naming);
    Map taken = {0};
    vec_each (object, &repeated) {
        uint64_t key = mix_text(map_get(&keys, (*object)->number, 0), (*object)->id);
        char spelling[IR_NAME_SIZE];
        ir_spell_name(claim(&taken, distinct(naming, key, 0)), spelling);
        (*object)->id = arena_format(arena, "%s#%s", (*object)->id, spelling);
    }
    map_free(&keys);
    map_free(&taken);
    map_free(&naming->counts);
    vec_free(&repeated);
}

void ir_name_statements(IrUnit *unit, IrBody *body) {
    Naming naming = {.body = body,
                     .shapes = mem_zalloc(body->instructions.count, sizeof(Shape)),
                     .guards = mem_zalloc(body->blocks.count, sizeof(uint64_t))};
    name_objects(&naming, &unit->arena);
    describe_code(&naming);
    name_instructions(&naming);
    name_blocks(&naming);
    mem_free(naming.shapes);
    mem_free(naming.guards);
    map_free(&naming.counts);
}

// For what belongs to no one statement, or was made by SSA construction. A member's address has
// been merged with its equals, so it takes after its base.
static uint64_t final_key(const IrBody *body, const IrInstruction *instruction) {
    switch (instruction->op) {
    case IR_CONSTANT:
        return mix_text(own_text(instruction), instruction->type ? instruction->type->name : NULL);
    case IR_ADDRESS:
        return mix_text(IR_ADDRESS, instruction->object->id);
    case IR_PARAMETER:
        return own_text(instruction);
    case IR_PHI:
        return mix(own_text(instruction), body->blocks.items[instruction->block].name);
    case IR_MEMBER:
        return mix(own_text(instruction), ir_at(body, instruction->a)->name);
    default:
        return instruction->name;
    }
}

void ir_name_values(IrBody *body) {
    Naming naming = {.body = body};
    Map taken = {0};
    for (int members = 0; members < 2; members++) {
        vec_each (instruction, &body->instructions) {
            if (instruction->used && instruction->op < IR_INITIALIZE &&
                (instruction->op == IR_MEMBER) == members) {
                uint64_t key = distinct(&naming, final_key(body, instruction), 0);
                instruction->name = claim(&taken, key);
            }
        }
    }
    // The facts have no name for a value that nothing uses.
    vec_each (instruction, &body->instructions) {
        instruction->name = instruction->used ? instruction->name : 0;
    }
    map_free(&taken);
    vec_each (block, &body->blocks) {
        block->name = claim(&taken, block->name);
    }
    map_free(&taken);
    map_free(&naming.counts);
}

const char *ir_spell_name(uint32_t name, char spelling[IR_NAME_SIZE]) {
    static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    size_t shortest = name ? 4 : 1;
    size_t length = 0;
    spelling[length++] = digits[name % LEADING_DIGITS];
    for (name /= LEADING_DIGITS; name || length < shortest; name /= DIGITS) {
        spelling[length++] = digits[name % DIGITS];
    }
    spelling[length] = '\0';
    return spelling;
}
