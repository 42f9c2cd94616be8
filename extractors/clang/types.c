#include "clang/types.h"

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

static bool is_integer(CXType type) {
    return (type.kind >= CXType_Bool && type.kind <= CXType_Int128) || type.kind == CXType_Enum;
}

// One letter for how a value is passed.
static char passing_class(CXType type) {
    type = plain(type);
    if (type.kind == CXType_Pointer || is_array(type) || is_function(type)) {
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

// Such as "i(pp)" for a comparison, "i(p...)" for printf, and "v(?)" without a prototype.
static const char *signature(Types *types, CXType function) {
    Text text = {0};
    text_format(&text, "%c(", passing_class(clang_getResultType(function)));
    for (int i = 0; i < clang_getNumArgTypes(function); i++) {
        text_add_char(&text, passing_class(clang_getArgType(function, (unsigned)i)));
    }
    text_add(&text, function.kind == CXType_FunctionNoProto  ? "?)"
                    : clang_isFunctionTypeVariadic(function) ? "...)"
                                                             : ")");
    const char *result = arena_string(types->arena, text.bytes);
    text_free(&text);
    return result;
}

// Clang spells an unnamed record with its file and line, which would not be a stable name.
static const char *record_tag(Types *types, CXType record) {
    CXCursor declaration = clang_getTypeDeclaration(record);
    return clang_Cursor_isAnonymous(declaration) ? "unnamed"
                                                 : cursor_name(types->arena, declaration);
}

// Naming a pointer must not lay out its pointee, which may be the record being laid out.
static const char *pointee_name(Types *types, CXType pointee) {
    while (is_array(pointee)) {
        pointee = plain(clang_getArrayElementType(pointee));
    }
    return pointee.kind == CXType_Record ? record_tag(types, pointee)
                                         : type_from_clang(types, pointee)->ir.name;
}

static void describe_pointer(Types *types, Type *type, CXType pointee) {
    type->ir.kind = IR_TYPE_POINTER;
    type->ir.size = types->pointer_size;
    type->ir.name = arena_format(types->arena, "%s*", pointee_name(types, pointee));
    type->ir.function = is_function(pointee) ? &type_from_clang(types, pointee)->ir : NULL;
    type->shape = mix_text(0, type->ir.function ? type->ir.name : "*");
}

static void describe_array(Types *types, Type *type) {
    const Type *element = type_from_clang(types, clang_getArrayElementType(type->clang));
    type->ir.kind = IR_TYPE_ARRAY;
    type->ir.element = &element->ir;
    type->ir.name = element->ir.name;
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

typedef VEC(CXCursor) FieldVec;

static enum CXVisitorResult gather_field(CXCursor field, CXClientData data) {
    CXString name = clang_getCursorSpelling(field);
    bool padding = clang_Cursor_isBitField(field) && !*clang_getCString(name);
    clang_disposeString(name);
    if (!padding) {
        vec_push((FieldVec *)data, field);
    }
    return CXVisit_Continue;
}

// Adds the member's scalars, at any depth, to the running hash of a record's layout. It is then the
// same whether a header is embedded as a struct or written out member by member.
static uint64_t mix_layout(uint64_t hash, const Type *type, uint32_t offset) {
    if (type->ir.kind != IR_TYPE_RECORD || type->is_union) {
        return mix(mix(hash, offset), type->shape);
    }
    for (uint32_t i = 0; i < type->ir.member_count; i++) {
        const IrMember *member = &type->ir.members[i];
        hash = mix_layout(hash, type_from_ir(member->type), offset + member->offset);
    }
    return hash;
}

static void describe_record(Types *types, Type *type) {
    FieldVec fields = {0};
    clang_Type_visitFields(type->clang, gather_field, &fields);
    type->ir.kind = IR_TYPE_RECORD;
    type->is_union = clang_getTypeDeclaration(type->clang).kind == CXCursor_UnionDecl;
    type->ir.members = arena_array(types->arena, IrMember, fields.count);
    uint64_t identity = type->ir.size;
    vec_each (field, &fields) {
        IrMember *member = &type->ir.members[type->ir.member_count++];
        const Type *member_type = type_of(types, *field);
        bool anonymous =
            member_type->ir.kind == IR_TYPE_RECORD &&
            clang_Cursor_isAnonymousRecordDecl(clang_getTypeDeclaration(member_type->clang));
        long long bits = clang_Cursor_getOffsetOfField(*field);
        member->record = &type->ir;
        member->name = anonymous ? "" : cursor_name(types->arena, *field);
        member->type = &member_type->ir;
        member->offset = bits > 0 && bits / 8 <= INT32_MAX ? (uint32_t)(bits / 8) : 0;
        type->shape = mix_layout(type->shape, member_type, member->offset);
        member->key =
            arena_format(types->arena, "%u/%012" PRIx64, member->offset, type->shape >> 16);
        identity = mix_text(mix_text(identity, member->name), member->type->name);
        map_put(&types->members, cursor_identity(*field), (uintptr_t)member);
    }
    type->ir.name = arena_format(types->arena, "%s#%08" PRIx64, record_tag(types, type->clang),
                                 mix(identity, type->shape) >> 32);
    vec_free(&fields);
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
    long long size = clang.kind == CXType_Invalid || clang.kind == CXType_Unexposed
                         ? -1
                         : clang_Type_getSizeOf(clang);
    type->clang = clang;
    type->ir.size = size > 0 && size <= INT32_MAX ? (uint32_t)size : 0;
    if (clang.kind == CXType_Pointer || clang.kind == CXType_BlockPointer) {
        describe_pointer(types, type, plain(clang_getPointeeType(clang)));
    } else if (is_array(clang)) {
        describe_array(types, type);
    } else if (is_function(clang)) {
        type->ir.kind = IR_TYPE_FUNCTION;
        type->ir.name = signature(types, clang);
        type->ir.size = 0;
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
}

const Type *type_pointer_to(Types *types, const Type *pointee) {
    const Type *known = map_get_pointer(&types->pointers, (uintptr_t)pointee);
    if (known) {
        return known;
    }
    Type *type = arena_new(types->arena, Type);
    describe_pointer(types, type, pointee->clang);
    type->target = pointee;
    map_put(&types->pointers, (uintptr_t)pointee, (uintptr_t)type);
    return type;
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
    return type->target;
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
