// libclang shows an initializer list as it was written, so designators and left-out braces are
// worked out here, by the rules of C17 6.7.9.
#include "clang/lower.h"

// An aggregate that is being filled, and the member or element that is next.
typedef struct Level {
    const Type *type;
    int64_t index;
} Level;

typedef struct Filling {
    Lowering *lowering;
    IrObject *object;
    VEC(Level) path; // from the whole object down to the current subobject
    Map initialized; // (offset, value), since the elements of a table often repeat
} Filling;

static bool is_aggregate(const Type *type) {
    return type->ir.kind == IR_TYPE_ARRAY || type->ir.kind == IR_TYPE_RECORD;
}

static bool is_exhausted(Level level) {
    if (level.type->ir.kind == IR_TYPE_ARRAY) {
        return level.type->length >= 0 && level.index >= level.type->length;
    }
    return level.index >= level.type->ir.member_count;
}

// NULL inside an array.
static const IrMember *member_at(Level level) {
    return level.type->ir.kind == IR_TYPE_RECORD ? &level.type->ir.members[level.index] : NULL;
}

static const Type *current_type(const Filling *filling) {
    if (filling->path.count == 0) {
        return type_from_ir(filling->object->type);
    }
    Level level = vec_last(&filling->path);
    return type_from_ir(member_at(level) ? member_at(level)->type : level.type->ir.element);
}

static void descend(Filling *filling) {
    vec_push(&filling->path, (Level){current_type(filling), 0});
}

// Moves to the next subobject, leaving the aggregates that are full but not the one whose braces
// these are, which is at `depth`.
static void advance(Filling *filling, size_t depth) {
    for (;; filling->path.count--) {
        Level *level = &vec_last(&filling->path);
        level->index = level->type->is_union ? level->type->ir.member_count : level->index + 1;
        if (filling->path.count == depth || !is_exhausted(*level)) {
            return;
        }
    }
}

static void initialize_static(Filling *filling, IrValue value) {
    uint32_t offset = 0;
    vec_each (level, &filling->path) {
        offset += member_at(*level) ? member_at(*level)->offset : 0;
    }
    if (value && !is_constant(filling->lowering, value) &&
        map_add(&filling->initialized, map_pair(offset, value))) {
        emit(filling->lowering,
             (IrInstruction){
                 .op = IR_INITIALIZE, .object = filling->object, .a = value, .number = offset});
    }
}

static void store(Filling *filling, CXCursor source, Operand value) {
    Lowering *lowering = filling->lowering;
    const Type *type = current_type(filling);
    if (filling->object->storage == IR_STORAGE_STATIC && !is_aggregate(type)) {
        initialize_static(filling, value.value);
        return;
    }
    if (filling->path.count && !is_aggregate(type) && !ir_carries_pointer(&type->ir)) {
        return;
    }
    filling->object->read_only = false; // or this write would be ignored
    Operand target = object_operand(lowering, filling->object, source);
    vec_each (level, &filling->path) {
        if (member_at(*level)) {
            target = select_member(lowering, target, member_at(*level));
        }
    }
    target.type = type;
    write_operand(lowering, target, value);
}

// Whether the expression initializes the current subobject as a whole.
static bool fills_whole(Filling *filling, CXCursor expression) {
    const Type *wanted = current_type(filling);
    if (wanted->ir.kind == IR_TYPE_RECORD) {
        return type_of(filling->lowering->types, expression) == wanted;
    }
    if (wanted->ir.kind != IR_TYPE_ARRAY) {
        return true;
    }
    const IrType *element = wanted->ir.element;
    const Type *given = type_of(filling->lowering->types, expression);
    return given->ir.kind == IR_TYPE_ARRAY && element->kind < IR_TYPE_WORD;
}

static bool is_designated(Lowering *lowering, CXCursor item) {
    return item.kind == CXCursor_UnexposedExpr &&
           type_of(lowering->types, item)->clang.kind == CXType_Void;
}

static void designate_member(Filling *filling, CXCursor reference) {
    const IrMember *member =
        type_member(filling->lowering->types, clang_getCursorReferenced(reference));
    while (member && current_type(filling)->ir.kind == IR_TYPE_RECORD) {
        const Type *record = current_type(filling);
        const IrMember *step = type_step_toward(record, member);
        if (!step) {
            return;
        }
        vec_push(&filling->path, (Level){record, step - record->ir.members});
        member = step == member ? NULL : member;
    }
}

// Follows the item's designators from the aggregate at `depth`, and returns its initializer.
static CXCursor designate(Filling *filling, size_t depth, CXCursor item) {
    Cursors parts = cursor_children(filling->lowering->scratch, item);
    CXCursor value = parts.items[parts.count - 1];
    const Type *listed =
        value.kind == CXCursor_InitListExpr ? type_of(filling->lowering->types, value) : NULL;
    filling->path.count = depth - 1;
    for (size_t i = 0; i + 1 < parts.count; i++) {
        if (parts.items[i].kind == CXCursor_MemberRef) {
            designate_member(filling, parts.items[i]);
            continue;
        }
        // [first ... last] looks like [first][last]. It is a range if there is no array to enter.
        const Type *type = current_type(filling);
        if (type->ir.kind == IR_TYPE_ARRAY && (type != listed || i == 0)) {
            descend(filling);
        }
        cursor_integer(parts.items[i], &vec_last(&filling->path).index);
    }
    return value;
}

static void fill(Filling *filling, CXCursor initializer);

static void fill_from_list(Filling *filling, CXCursor list) {
    Cursors items = cursor_children(filling->lowering->scratch, list);
    if (!is_aggregate(current_type(filling))) {
        // A scalar in braces, or a vector.
        for (size_t i = 0; i < items.count; i++) {
            fill(filling, items.items[i]);
        }
        return;
    }
    descend(filling);
    size_t depth = filling->path.count;
    for (size_t i = 0; i < items.count; i++) {
        CXCursor item = items.items[i];
        if (is_designated(filling->lowering, item)) {
            item = designate(filling, depth, item);
        } else if (is_exhausted(vec_last(&filling->path))) {
            continue;
        }
        fill(filling, item);
        advance(filling, depth);
    }
    filling->path.count = depth - 1;
}

// May leave the path deeper than it was, where braces were left out.
static void fill(Filling *filling, CXCursor initializer) {
    if (initializer.kind == CXCursor_InitListExpr) {
        fill_from_list(filling, initializer);
        return;
    }
    while (!fills_whole(filling, initializer)) {
        if (is_exhausted((Level){current_type(filling), 0})) {
            return;
        }
        descend(filling);
    }
    CXCursor bare = cursor_unwrap(initializer);
    if (bare.kind == CXCursor_CompoundLiteralExpr && is_aggregate(current_type(filling))) {
        fill_from_list(filling, cursor_last_expression(bare));
    } else if (current_type(filling)->ir.kind != IR_TYPE_ARRAY) {
        Operand value = lower_value(filling->lowering, initializer);
        store(filling, initializer, value);
    }
}

void lower_initializer(Lowering *lowering, IrObject *object, CXCursor initializer) {
    Filling filling = {.lowering = lowering, .object = object};
    fill(&filling, initializer);
    vec_free(&filling.path);
    map_free(&filling.initialized);
}
