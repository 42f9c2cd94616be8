#include "clang/declarations/library_types.h"

#include "clang/declarations/classes.h"

#define MAPS "map multimap unordered_map unordered_multimap"

// The names are those of libstdc++ and libc++.
static const struct {
    LibraryKind kind;
    const char *names;
} kinds[] = {
    {LIBRARY_CONTAINER, "vector deque list forward_list set multiset unordered_set "
                        "unordered_multiset stack queue priority_queue valarray basic_string "
                        "promise " MAPS},
    {LIBRARY_OWNER, "unique_ptr shared_ptr auto_ptr"},
    {LIBRARY_VIEW, "span basic_string_view initializer_list reference_wrapper weak_ptr future "
                   "shared_future enable_shared_from_this _List_iterator _List_const_iterator "
                   "_Fwd_list_iterator _Fwd_list_const_iterator _Deque_iterator _Rb_tree_iterator "
                   "_Rb_tree_const_iterator _Node_iterator _Node_const_iterator _Local_iterator "
                   "_Local_const_iterator __list_iterator __list_const_iterator __deque_iterator "
                   "__tree_iterator __tree_const_iterator"},
    {LIBRARY_PARTS, "pair array tuple variant optional atomic"},
    {LIBRARY_FUNCTION, "function move_only_function packaged_task _Bind _Bind_result _Bind_front "
                       "_Mem_fn __bind __mem_fn"},
};

// Views whose first template argument is a pointer, an iterator or a container of their elements.
static const char adaptors[] = "__normal_iterator __wrap_iter reverse_iterator move_iterator "
                               "back_insert_iterator front_insert_iterator insert_iterator";

bool library_is(const Type *type, const char *names) {
    CXString name = clang_getCursorSpelling(class_declaration(type));
    bool found = type->clang.kind == CXType_Record && word_in(clang_getCString(name), names);
    clang_disposeString(name);
    return found;
}

const Type *library_argument(Types *types, const Type *type, int index) {
    CXType argument = clang_Type_getTemplateArgumentAsType(type->clang, (unsigned)index);
    return argument.kind == CXType_Invalid ? NULL : type_from_clang(types, argument);
}

static void add_parts(Types *types, Type *type, MemberVec *members) {
    type->is_union = library_is(type, "variant");
    for (int i = 0; i < clang_Type_getNumTemplateArguments(type->clang); i++) {
        const Type *part = library_argument(types, type, i);
        if (part) {
            IrMember *member =
                class_append_member(members, arena_format(types->arena, "%d", i), part);
            member->offset = type->is_union ? 0 : member->offset;
        }
    }
}

bool library_describe(Types *types, Type *type, MemberVec *members) {
    type->library = library_is(type, adaptors) ? LIBRARY_VIEW : LIBRARY_OTHER;
    for (size_t i = 0; i < COUNT_OF(kinds) && type->library == LIBRARY_OTHER; i++) {
        type->library = library_is(type, kinds[i].names) ? kinds[i].kind : type->library;
    }
    type->has_constructors = !library_is(type, "array");
    if (type->library == LIBRARY_PARTS) {
        if (library_is(type, "pair array")) {
            return true;
        }
        add_parts(types, type, members);
    } else if (type->library != LIBRARY_OTHER || (type->ir.size >= types->pointer_size &&
                                                  (type->is_class || library_is(type, "any")))) {
        class_append_member(members, "data", types->any_pointer);
    }
    if (type->library == LIBRARY_FUNCTION) {
        class_append_member(members, "code", types->any_pointer);
    }
    return false;
}

static const Type *find_element(Types *types, const Type *type) {
    const Type *first = library_argument(types, type, 0);
    if (!first) {
        return NULL;
    }
    if (library_is(type, adaptors)) {
        return first->library ? library_element(types, first) : type_pointee(types, first);
    }
    if (library_is(type, MAPS)) {
        // The allocator, which comes last, is for the pairs.
        int last = clang_Type_getNumTemplateArguments(type->clang) - 1;
        return library_argument(types, library_argument(types, type, last), 0);
    }
    return type_element(first);
}

const Type *library_element(Types *types, const Type *type) {
    bool has_elements = type->library >= LIBRARY_CONTAINER && type->library <= LIBRARY_VIEW;
    if (has_elements && !type->target) {
        ((Type *)type)->target = find_element(types, type);
    }
    return has_elements ? type->target : NULL;
}
