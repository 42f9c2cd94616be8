// libclang shows an initializer list as it was written, so designators and left-out braces are
// worked out here, by the rules of C17 6.7.9.
#include "clang/lower/cxx.h"

// An aggregate that is being filled, and the member or element that is next.
typedef struct Level {
    const Type *type;
    int64_t index;
} Level;

typedef struct Filling {
    Lowering *lowering;
    Operand root;
    IrObject *object; // the root, if it is a static object
    VEC(Level) path;  // from the whole object down to the current subobject
    Map initialized;  // (offset, value), since the elements of a table often repeat
} Filling;

static bool is_aggregate(const Type *type) {
    return type->ir.kind == IR_TYPE_ARRAY ||
           (type->ir.kind == IR_TYPE_RECORD && !type->has_constructors);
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
        return filling->root.type;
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
    bool is_steady_scalar = filling->path.count == 0 && !filling->object->is_volatile;
    if (value && (is_steady_scalar || !is_constant(filling->lowering, value)) &&
        map_add(&filling->initialized, map_pair(offset, value))) {
        emit(filling->lowering,
             (IrInstruction){
                 .op = IR_INITIALIZE, .object = filling->object, .a = value, .number = offset});
    }
    const IrMember *member = filling->path.count ? member_at(vec_last(&filling->path)) : NULL;
    if (member && member->type->kind == IR_TYPE_POINTER && is_constant(filling->lowering, value) &&
        ir_at(filling->lowering->body, value)->number == 0 &&
        map_add(&filling->initialized, map_pair(offset, value))) {
        emit(filling->lowering,
             (IrInstruction){.op = IR_INITIALIZE, .object = filling->object, .member = member});
    }
}

static Operand current_place(Filling *filling, CXCursor source) {
    Operand place = filling->root;
    if (filling->object) {
        filling->object->read_only = false; // or a write to the place would be ignored
    }
    vec_each (level, &filling->path) {
        if (member_at(*level)) {
            place = select_member(filling->lowering, place, member_at(*level));
        } else if (!filling->object) {
            IrValue index = ir_constant(filling->lowering->body, level->index);
            place.value = element_address(filling->lowering, place.value, index);
        }
    }
    place.type = current_type(filling);
    place.source = filling->path.count ? source : place.source;
    return place;
}

static void store(Filling *filling, CXCursor initializer) {
    Lowering *lowering = filling->lowering;
    const Type *type = current_type(filling);
    if (in_cxx(lowering) && ir_element_type(&type->ir)->kind == IR_TYPE_RECORD) {
        const IrMember *member = filling->path.count ? member_at(vec_last(&filling->path)) : NULL;
        initialize_class(lowering, current_place(filling, initializer), initializer,
                         !member || !member->is_base);
        return;
    }
    if (type->ir.kind == IR_TYPE_ARRAY) {
        return; // from a string
    }
    Operand value =
        type->ir.is_reference
            ? bind_reference(lowering, lower_place(lowering, initializer),
                             type_pointee(lowering->types, type))
            : read_operand(lowering, convert(lowering, lower_expression(lowering, initializer),
                                             type, initializer));
    if (filling->object && type->ir.kind != IR_TYPE_RECORD) {
        initialize_static(filling, value.value);
    } else if (!filling->path.count || type->ir.kind >= IR_TYPE_WORD ||
               member_at(vec_last(&filling->path))) {
        write_operand(lowering, current_place(filling, initializer), value);
    }
}

// C++ gives what a list leaves out its default initializer, or constructs it.
static void fill_rest(Filling *filling, size_t depth, bool from_start, CXCursor list) {
    Level level = filling->path.items[depth - 1];
    filling->path.count = depth - 1;
    if (level.type->is_plain || level.type->is_union) {
        return;
    }
    Operand whole = current_place(filling, list);
    if (level.type->ir.kind == IR_TYPE_ARRAY && !is_exhausted(level) && level.type->length >= 0) {
        construct_default(filling->lowering, whole);
    }
    for (int64_t i = from_start ? 0 : level.index; i < level.type->ir.member_count; i++) {
        construct_member(filling->lowering, whole, (uint32_t)i);
    }
}

// Whether the expression initializes the current subobject as a whole.
static bool fills_whole(Filling *filling, CXCursor expression) {
    const Type *wanted = current_type(filling);
    if (wanted->ir.kind == IR_TYPE_RECORD) {
        const Type *given = type_of(filling->lowering->types, expression);
        return wanted->has_constructors || class_is_a(given, wanted);
    }
    if (wanted->ir.kind != IR_TYPE_ARRAY) {
        return true;
    }
    const IrType *element = wanted->ir.element;
    const Type *given = type_of(filling->lowering->types, expression);
    return given->ir.kind == IR_TYPE_ARRAY &&
           (element->kind < IR_TYPE_WORD || expression.kind == CXCursor_CallExpr);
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
    if (!filling->object && !filling->path.count && filling->root.type->is_plain) {
        emit_at(filling->lowering, list, (IrInstruction){.op = IR_CLEAR, .a = filling->root.value});
    }
    descend(filling);
    size_t depth = filling->path.count;
    bool has_designators = false;
    for (size_t i = 0; i < items.count; i++) {
        CXCursor item = items.items[i];
        if (is_designated(filling->lowering, item)) {
            item = designate(filling, depth, item);
            has_designators = true;
        } else if (is_exhausted(vec_last(&filling->path))) {
            continue;
        }
        fill(filling, item);
        advance(filling, depth);
    }
    fill_rest(filling, depth, has_designators, list);
}

// May leave the path deeper than it was, where braces were left out.
static void fill(Filling *filling, CXCursor initializer) {
    CXCursor bare = cursor_unwrap(initializer);
    bool is_list = cursor_is_list(bare);
    const Type *type = current_type(filling);
    if (is_list && !type->has_constructors && !type->ir.is_reference) {
        fill_from_list(filling, bare);
        return;
    }
    while (!is_list && filling->path.count && !fills_whole(filling, initializer)) {
        if (is_exhausted((Level){current_type(filling), 0})) {
            return;
        }
        descend(filling);
    }
    if (bare.kind == CXCursor_CompoundLiteralExpr && is_aggregate(current_type(filling))) {
        fill_from_list(filling, cursor_last_expression(bare));
    } else {
        store(filling, initializer);
    }
}

static void run_filling(Filling filling, CXCursor initializer) {
    fill(&filling, initializer);
    vec_free(&filling.path);
    map_free(&filling.initialized);
}

void lower_initializer(Lowering *lowering, IrObject *object, CXCursor initializer) {
    Filling filling = {.lowering = lowering, .root = object_operand(lowering, object, initializer)};
    filling.object = object->storage == IR_STORAGE_STATIC ? object : NULL;
    run_filling(filling, initializer);
}

void initialize(Lowering *lowering, Operand target, CXCursor initializer) {
    run_filling((Filling){.lowering = lowering, .root = target}, initializer);
}

void lower_missing_initializer(Lowering *lowering, IrObject *object) {
    if (type_is_number(type_from_ir(object->type)) && !object->is_volatile && !object->section) {
        emit(lowering, (IrInstruction){.op = IR_INITIALIZE,
                                       .object = object,
                                       .a = ir_constant(lowering->body, 0)});
    }
}
