#include "clang/declarations/classes.h"

#include "clang/declarations/catalog.h"
#include "clang/declarations/library_types.h"
#include "clang/declarations/names.h"

#include <string.h>

// Where the members of the type end, without its virtual bases and its padding.
static uint32_t data_size(const Type *type) {
    if (type->ir.kind != IR_TYPE_RECORD || type->library) {
        return type->ir.size;
    }
    uint32_t end = type->is_polymorphic ? sizeof(void *) : 0;
    for (uint32_t i = 0; i < type->ir.member_count; i++) {
        const IrMember *member = &type->ir.members[i];
        uint32_t size =
            member->is_base ? data_size(type_from_ir(member->type)) : member->type->size;
        if (!member->is_virtual && member->offset + size > end) {
            end = member->offset + size;
        }
    }
    return end;
}

IrMember *class_append_member(MemberVec *members, const char *name, const Type *type) {
    uint32_t offset = 0;
    vec_each (earlier, members) {
        uint32_t end = earlier->offset + data_size(type_from_ir(earlier->type));
        offset = !earlier->is_virtual && end > offset ? end : offset;
    }
    long long alignment = type->clang.data[0] ? clang_Type_getAlignOf(type->clang) : 1;
    offset += alignment > 1 ? (uint32_t)((alignment - offset % alignment) % alignment) : 0;
    vec_push(members, (IrMember){.name = name, .type = &type->ir, .offset = offset});
    return &vec_last(members);
}

// What a type that a template writes is in its instantiation `class`. The result is invalid if the
// type depends on the template's parameters in any way but by being one of them.
static CXType substitute(Types *types, CXType written, CXType class) {
    written = clang_getCanonicalType(written);
    const char *spelling = take_string(types->arena, clang_getTypeSpelling(written));
    if (!strstr(spelling, "type-parameter-") && written.kind != CXType_Unexposed) {
        return written;
    }
    char *end = NULL;
    unsigned long index = starts_with(spelling, "type-parameter-")
                              ? strtoul(strrchr(spelling, '-') + 1, &end, 10)
                              : 0;
    return end && !*end ? clang_getCanonicalType(
                              clang_Type_getTemplateArgumentAsType(class, (unsigned)index))
                        : (CXType){0};
}

// How well an instantiated class fits a base that is written as `written`; 0 if not at all.
static int match_base(Types *types, CXType candidate, CXType written, CXType class) {
    int score = 1;
    for (int i = 0; i < clang_Type_getNumTemplateArguments(written); i++) {
        CXType argument = clang_Type_getTemplateArgumentAsType(written, (unsigned)i);
        CXType wanted =
            argument.kind == CXType_Invalid ? argument : substitute(types, argument, class);
        CXType given =
            clang_getCanonicalType(clang_Type_getTemplateArgumentAsType(candidate, (unsigned)i));
        if (wanted.kind != CXType_Invalid && !clang_equalTypes(wanted, given)) {
            return 0;
        }
        score += clang_equalTypes(given, class) != 0;
    }
    return score;
}

// The search for a base that a template writes as, say, Base<T>.
typedef struct BaseSearch {
    Types *types;
    CXType class;
    CXType written;
    const char *name;
    CXType found;
    int score;
} BaseSearch;

static void consider(BaseSearch *search, CXType type) {
    type = clang_getCanonicalType(type);
    type = type.kind == CXType_Pointer ? clang_getPointeeType(type) : type;
    if (type.kind == CXType_Record &&
        cursor_is_named(clang_getTypeDeclaration(type), search->name)) {
        type = clang_getUnqualifiedType(type);
        int score = match_base(search->types, type, search->written, search->class);
        search->found = score > search->score ? type : search->found;
        search->score = score > search->score ? score : search->score;
    }
}

static enum CXChildVisitResult consider_node(CXCursor cursor, CXCursor parent,
                                             CXClientData search) {
    (void)parent;
    if (clang_isExpression(cursor.kind)) {
        consider(search, clang_getCursorType(cursor));
    }
    return CXChildVisit_Recurse;
}

static void consider_methods(BaseSearch *search) {
    vec_each (method,
              catalog_methods(search->types->catalog, clang_getTypeDeclaration(search->class))) {
        CXCursor *overridden = NULL;
        unsigned count = 0;
        clang_getOverriddenCursors(*method, &overridden, &count);
        for (unsigned i = 0; i < count; i++) {
            consider(search, clang_getCursorType(clang_getCursorSemanticParent(overridden[i])));
        }
        clang_disposeOverriddenCursors(overridden);
        clang_visitChildren(*method, consider_node, search);
    }
}

// libclang does not show the bases of an instantiation. One that depends on the template's
// parameters is looked for among the classes that have an instantiated method, and then among those
// that the class's own methods mention.
static CXType find_base(Types *types, CXCursor specifier, CXType class) {
    CXType written = clang_getCursorType(specifier);
    CXCursor pattern = clang_getTypeDeclaration(written);
    BaseSearch search = {types,
                         class,
                         written,
                         cursor_name(types->arena, pattern),
                         substitute(types, written, class),
                         0};
    // A template that derives from itself, as a tuple does, could be matched in a circle.
    if (search.found.kind != CXType_Invalid || pattern.kind != CXCursor_ClassTemplate ||
        cursor_is_named(clang_getTypeDeclaration(class), search.name)) {
        return search.found;
    }
    vec_each (candidate, &types->catalog->classes) {
        consider(&search, clang_getCursorType(*candidate));
    }
    if (search.score == 0) {
        consider_methods(&search);
    }
    return search.found;
}

static void add_base(Types *types, Type *type, CXCursor specifier, MemberVec *members) {
    CXType found = find_base(types, specifier, type->clang);
    const Type *base = found.kind == CXType_Record ? type_from_clang(types, found) : NULL;
    type->is_class = true;
    if (!base || base->ir.kind != IR_TYPE_RECORD) {
        type->lacks_base = true;
        return;
    }
    type->lacks_base |= base->lacks_base;
    IrMember *member = class_append_member(members, "", base);
    member->is_base = true;
    type->is_polymorphic |= base->is_polymorphic;
    if (clang_isVirtualBase(specifier)) {
        member->is_virtual = true;
        member->offset = type->ir.size > base->ir.size ? type->ir.size - base->ir.size : 0;
    }
}

static bool is_constructor(CXCursor member) {
    return member.kind == CXCursor_Constructor
               ? !clang_CXXMethod_isDefaulted(member) && !clang_CXXMethod_isDeleted(member)
               : clang_getTemplateCursorKind(member) == CXCursor_Constructor;
}

bool class_describe(Types *types, Type *type, MemberVec *members) {
    CXCursor declaration = class_declaration(type);
    bool is_closure = name_is_closure(declaration);
    bool has_fields = !is_closure;
    type->is_plain = is_closure || clang_isPODType(type->clang);
    type->is_class = is_closure || name_is_instantiated(declaration);
    if (name_is_standard(declaration)) {
        has_fields = library_describe(types, type, members);
    }
    // The library's exceptions are not templates, and their bases matter to `catch`.
    if (!type->library || !type->is_class) {
        Cursors written = catalog_written_members(types->catalog, declaration);
        for (size_t i = 0; i < written.count; i++) {
            CXCursor member = written.items[i];
            if (member.kind == CXCursor_CXXBaseSpecifier) {
                add_base(types, type, member, members);
            }
            type->is_polymorphic |= cursor_is_function(member) && clang_CXXMethod_isVirtual(member);
            type->has_constructors |= is_constructor(member);
        }
    }
    type->is_class |= type->library || !type->is_plain;
    type->has_constructors |= type->is_polymorphic;
    type->is_polymorphic |= type->lacks_base && !type->is_plain; // another unit may know better
    type->shape = type->is_class ? name_hash_class(types, type->clang) : 0;
    return has_fields;
}

const IrMember *class_step_to_base(const Type *class, const Type *base) {
    for (uint32_t i = 0; i < class->ir.member_count; i++) {
        const IrMember *member = &class->ir.members[i];
        if (member->is_base && class_is_a(type_from_ir(member->type), base)) {
            return member;
        }
    }
    return NULL;
}
