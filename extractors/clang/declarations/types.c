#include "clang/declarations/types.h"

#include "clang/declarations/classes.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

static uint64_t mix(uint64_t hash, uint64_t value) {
    return XXH3_64bits_withSeed(&value, sizeof value, hash);
}

static uint64_t mix_text(uint64_t hash, const char *text) {
    return XXH3_64bits_withSeed(text, strlen(text), hash);
}

static CXType plain(CXType type) {
    type = clang_getCanonicalType(type);
    if (type.kind == CXType_Atomic) {
        type = clang_getCanonicalType(clang_Type_getValueType(type));
    }
    return type.kind == CXType_Invalid ? type : clang_getUnqualifiedType(type);
}

static bool is_array(CXType type) {
    return type.kind == CXType_ConstantArray || type.kind == CXType_IncompleteArray ||
           type.kind == CXType_VariableArray;
}

static bool is_function(CXType type) {
    return type.kind == CXType_FunctionProto || type.kind == CXType_FunctionNoProto;
}

static bool is_reference(CXType type) {
    return type.kind == CXType_LValueReference || type.kind == CXType_RValueReference;
}

static bool is_pointer(CXType type) {
    return type.kind == CXType_Pointer || type.kind == CXType_BlockPointer ||
           type.kind == CXType_NullPtr || is_reference(type) ||
           (type.kind == CXType_MemberPointer && is_function(plain(clang_getPointeeType(type))));
}

// A pointer to a data member is that member's offset.
static bool is_integer(CXType type) {
    return (type.kind >= CXType_Bool && type.kind <= CXType_Int128) || type.kind == CXType_Enum ||
           type.kind == CXType_MemberPointer;
}

// One letter for how a value is passed.
static char passing_class(CXType type) {
    type = plain(type);
    if (is_pointer(type) || is_array(type) || is_function(type)) {
        return 'p';
    }
    if (type.kind == CXType_Void) {
        return 'v';
    }
    if (type.kind == CXType_Record) {
        return 'r';
    }
    return is_integer(type) ? 'i' : 'f';
}

// Clang spells an unnamed record with its file and line, which would not be a stable name.
static const char *record_tag(Types *types, CXType record) {
    CXCursor declaration = clang_getTypeDeclaration(record);
    const char *name = cursor_name(types->arena, declaration);
    return strchr(name, '(') ? "unnamed" : name;
}

// Naming a pointer must not lay out its pointee, which may be the record being laid out.
static const char *pointee_name(Types *types, CXType pointee) {
    while (is_array(pointee)) {
        pointee = plain(clang_getArrayElementType(pointee));
    }
    return pointee.kind == CXType_Record ? record_tag(types, pointee)
                                         : type_from_clang(types, pointee)->ir.name;
}

static uint64_t mix_pointee(Types *types, uint64_t hash, CXType type) {
    type = plain(type);
    CXType pointee = is_pointer(type) ? plain(clang_getPointeeType(type)) : type;
    return passing_class(type) == 'p' ? mix_text(hash, pointee_name(types, pointee)) : hash;
}

// The shape, such as "i(pp)" for a comparison, "i(p...)" for printf, and "v(?)" without a
// prototype. A hash of what the pointers point to follows.
static void describe_function(Types *types, Type *type) {
    CXType function = type->clang;
    Text text = {0};
    uint64_t pointees = mix_pointee(types, 0, clang_getResultType(function));
    text_format(&text, "%c(", passing_class(clang_getResultType(function)));
    for (int i = 0; i < clang_getNumArgTypes(function); i++) {
        CXType parameter = clang_getArgType(function, (unsigned)i);
        text_add_char(&text, passing_class(parameter));
        pointees = mix_pointee(types, pointees, parameter);
    }
    text_add(&text, function.kind == CXType_FunctionNoProto  ? "?)"
                    : clang_isFunctionTypeVariadic(function) ? "...)"
                                                             : ")");
    type->ir.kind = IR_TYPE_FUNCTION;
    type->ir.size = 0;
    type->ir.name = arena_format(types->arena, "%s#%06" PRIx64, text.bytes, pointees >> 40);
    type->shape = mix_text(0, text.bytes);
    text_free(&text);
}

static void describe_pointer(Types *types, Type *type, CXType pointee) {
    type->ir.kind = IR_TYPE_POINTER;
    type->ir.size = types->pointer_size;
    type->ir.name = arena_format(types->arena, "%s%c", pointee_name(types, pointee),
                                 type->ir.is_reference ? '&' : '*');
    type->ir.function = is_function(pointee) ? &type_from_clang(types, pointee)->ir : NULL;
    type->shape = type->ir.function ? type_from_ir(type->ir.function)->shape : mix_text(0, "*");
}

static void describe_array(Types *types, Type *type) {
    const Type *element = type_from_clang(types, clang_getArrayElementType(type->clang));
    type->ir.kind = IR_TYPE_ARRAY;
    type->ir.element = &element->ir;
    type->ir.name = element->ir.name;
    type->is_plain = element->is_plain;
    type->length = clang_getArraySize(type->clang);
    type->shape = mix_text(element->shape, "[]");
}

static void describe_number(Types *types, Type *type) {
    bool integer = is_integer(type->clang);
    type->is_boolean = type->clang.kind == CXType_Bool;
    type->is_floating = !integer;
    type->ir.kind = integer && type->ir.size >= types->pointer_size      ? IR_TYPE_WORD
                    : integer && type->ir.size == 1 && !type->is_boolean ? IR_TYPE_BYTE
                                                                         : IR_TYPE_NUMBER;
    const char *family = type->is_boolean ? "bool" : integer ? "int" : "float";
    type->ir.name = arena_format(types->arena, "%s%u", family, type->ir.size * 8);
    type->shape = mix(integer, type->ir.size);
}

// Adds the member's scalars, at any depth, to the running hash of a record's layout. It is then the
// same whether a header is embedded as a struct or written out member by member.
static uint64_t mix_layout(uint64_t hash, const Type *type, uint32_t offset) {
    if (type->ir.kind != IR_TYPE_RECORD || type->is_union || type->is_class) {
        return mix(mix(hash, offset), type->shape);
    }
    for (uint32_t i = 0; i < type->ir.member_count; i++) {
        const IrMember *member = &type->ir.members[i];
        hash = mix_layout(hash, type_from_ir(member->type), offset + member->offset);
    }
    return hash;
}

static IrMember describe_field(Types *types, CXCursor field) {
    const Type *type = type_of(types, field);
    bool anonymous = type->ir.kind == IR_TYPE_RECORD &&
                     clang_Cursor_isAnonymousRecordDecl(clang_getTypeDeclaration(type->clang));
    long long bits = clang_Cursor_getOffsetOfField(field);
    return (IrMember){.name = anonymous ? "" : cursor_name(types->arena, field),
                      .type = &type->ir,
                      .offset = bits > 0 && bits / 8 <= INT32_MAX ? (uint32_t)(bits / 8) : 0};
}

// A class shares no initial sequence with anything, so its name and an offset make a key.
static void name_record(Types *types, Type *type) {
    uint64_t identity = type->ir.size;
    for (uint32_t i = 0; i < type->ir.member_count; i++) {
        IrMember *member = &type->ir.members[i];
        if (!type->is_class) {
            type->shape = mix_layout(type->shape, type_from_ir(member->type), member->offset);
            identity = mix_text(mix_text(identity, member->name), member->type->name);
        }
        member->record = &type->ir;
        member->key =
            arena_format(types->arena, "%u/%012" PRIx64, member->offset, type->shape >> 16);
    }
    type->ir.name = arena_format(types->arena, "%s#%08" PRIx64, record_tag(types, type->clang),
                                 mix(identity, type->shape) >> 32);
}

// Without the unnamed bit-fields, which are only padding.
static Cursors list_fields(Types *types, const Type *record) {
    Cursors fields = cursor_fields(types->arena, record->clang);
    size_t kept = 0;
    for (size_t i = 0; i < fields.count; i++) {
        if (!clang_Cursor_isBitField(fields.items[i]) || !cursor_is_named(fields.items[i], "")) {
            fields.items[kept++] = fields.items[i];
        }
    }
    return (Cursors){fields.items, kept};
}

static void describe_record(Types *types, Type *type) {
    MemberVec members = {0};
    type->ir.kind = IR_TYPE_RECORD;
    type->is_union = clang_getTypeDeclaration(type->clang).kind == CXCursor_UnionDecl;
    bool has_fields = !types->catalog || class_describe(types, type, &members);
    Cursors fields = has_fields ? list_fields(types, type) : (Cursors){0};
    size_t first_field = members.count;
    for (size_t i = 0; i < fields.count; i++) {
        vec_push(&members, describe_field(types, fields.items[i]));
    }
    type->ir.members = arena_copy(types->arena, members.items, members.count, sizeof(IrMember));
    type->ir.member_count = (uint32_t)members.count;
    type->fields = arena_array(types->arena, CXCursor, members.count);
    for (size_t i = 0; i < members.count; i++) {
        type->fields[i] = i < first_field ? clang_getNullCursor() : fields.items[i - first_field];
        if (i >= first_field) {
            map_put(&types->members, cursor_identity(type->fields[i]),
                    (uintptr_t)&type->ir.members[i]);
        }
    }
    name_record(types, type);
    vec_free(&members);
}

// libclang crashes when it is asked for the size of a placeholder, such as an overload set's type.
static bool has_size(CXType type) {
    return type.kind != CXType_Invalid && type.kind != CXType_Unexposed &&
           type.kind != CXType_Overload && type.kind != CXType_Dependent &&
           type.kind != CXType_Auto && !is_reference(type);
}

const Type *type_from_clang(Types *types, CXType clang) {
    uint64_t written = (uintptr_t)clang.data[0];
    const Type *known = map_get_pointer(&types->by_clang_type, written);
    if (known) {
        return known;
    }
    clang = plain(clang);
    known = map_get_pointer(&types->by_clang_type, (uintptr_t)clang.data[0]);
    if (known) {
        map_put(&types->by_clang_type, written, (uintptr_t)known);
        return known;
    }

    Type *type = arena_new(types->arena, Type);
    long long size = has_size(clang) ? clang_Type_getSizeOf(clang) : -1;
    type->clang = clang;
    type->ir.size = size > 0 && size <= INT32_MAX ? (uint32_t)size : 0;
    type->is_plain = true;
    type->ir.is_reference = is_reference(clang);
    if (is_pointer(clang)) {
        describe_pointer(types, type, plain(clang_getPointeeType(clang)));
    } else if (is_array(clang)) {
        describe_array(types, type);
    } else if (is_function(clang)) {
        describe_function(types, type);
    } else if (size < 0 || clang.kind == CXType_Void) {
        type->ir.name = clang.kind == CXType_Record ? "incomplete" : "void";
        type->ir.size = 0;
    } else if (clang.kind == CXType_Record) {
        describe_record(types, type);
    } else {
        describe_number(types, type);
    }
    map_put(&types->by_clang_type, (uintptr_t)clang.data[0], (uintptr_t)type);
    return type;
}

static const Type *new_integer(Types *types, enum CXTypeKind kind, uint32_t size) {
    Type *type = arena_new(types->arena, Type);
    type->clang.kind = kind;
    type->is_plain = true;
    type->ir.size = size;
    describe_number(types, type);
    return type;
}

void types_start(Types *types, Arena *arena, CXTranslationUnit unit) {
    CXTargetInfo target = clang_getTranslationUnitTargetInfo(unit);
    *types = (Types){.arena = arena};
    types->pointer_size = (uint32_t)clang_TargetInfo_getPointerWidth(target) / 8;
    clang_TargetInfo_dispose(target);
    types->byte = new_integer(types, CXType_UChar, 1);
    types->word = new_integer(types, CXType_ULong, types->pointer_size);
    types->any_pointer = type_pointer_to(types, type_from_clang(types, (CXType){0}));
    Type *function = arena_new(arena, Type);
    function->ir = (IrType){.kind = IR_TYPE_FUNCTION, .name = "v(?)#000000"};
    types->any_function = function;
}

static const Type *derive_pointer(Types *types, const Type *pointee, bool is_reference) {
    uint64_t key = (uintptr_t)pointee | is_reference;
    Type *type = map_get_pointer(&types->pointers, key);
    if (!type) {
        type = arena_new(types->arena, Type);
        type->is_plain = true;
        type->ir.is_reference = is_reference;
        type->target = pointee;
        describe_pointer(types, type, pointee->clang);
        map_put(&types->pointers, key, (uintptr_t)type);
    }
    return type;
}

const Type *type_pointer_to(Types *types, const Type *pointee) {
    return derive_pointer(types, pointee, false);
}

const Type *type_reference_to(Types *types, const Type *referent) {
    return derive_pointer(types, referent, true);
}

static bool is_void(const Type *type) {
    return type->ir.kind == IR_TYPE_VOID && type->clang.kind != CXType_Record;
}

bool type_is_same(Types *types, const Type *one, const Type *other) {
    return one == other || (is_void(one) && is_void(other)) ||
           (one->ir.kind == IR_TYPE_POINTER && other->ir.kind == IR_TYPE_POINTER &&
            type_is_same(types, type_pointee(types, one), type_pointee(types, other)));
}

const Type *type_decay(Types *types, const Type *type) {
    if (type->ir.kind == IR_TYPE_ARRAY) {
        return type_pointer_to(types, type_from_ir(type->ir.element));
    }
    return type->ir.kind == IR_TYPE_FUNCTION ? type_pointer_to(types, type) : type;
}

const Type *type_pointee(Types *types, const Type *type) {
    if (type->ir.kind == IR_TYPE_POINTER && !type->target) {
        ((Type *)type)->target = type_from_clang(types, clang_getPointeeType(type->clang));
    }
    return type->ir.kind == IR_TYPE_POINTER ? type->target : NULL;
}

const Type *type_without_reference(Types *types, const Type *type) {
    return type->ir.is_reference ? type_pointee(types, type) : type;
}

const IrMember *type_member(Types *types, CXCursor field) {
    if (field.kind != CXCursor_FieldDecl) {
        return NULL;
    }
    if (!map_find(&types->members, cursor_identity(field))) {
        type_of(types, clang_getCursorSemanticParent(field));
    }
    return map_get_pointer(&types->members, cursor_identity(field));
}

const IrMember *type_step_toward(const Type *record, const IrMember *member) {
    if (member->record == &record->ir) {
        return member;
    }
    for (uint32_t i = 0; i < record->ir.member_count; i++) {
        const IrMember *step = &record->ir.members[i];
        if (!*step->name && type_step_toward(type_from_ir(step->type), member)) {
            return step;
        }
    }
    return NULL;
}

bool type_has_flexible_array(const Type *record) {
    uint32_t count = record->ir.member_count;
    const Type *last = count ? type_from_ir(record->ir.members[count - 1].type) : NULL;
    return last && last->ir.kind == IR_TYPE_ARRAY && last->length <= 0;
}
