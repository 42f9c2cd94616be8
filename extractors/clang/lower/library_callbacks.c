#include "clang/declarations/names.h"
#include "clang/lower/library.h"

// A function that a library function calls, or a special member that it runs on a type.
typedef struct Use {
    CXCursor function; // the null cursor for a special member
    const Type *type;
    Special special;
    bool is_virtual;
} Use;

typedef VEC(Use) UseVec;

typedef struct Scan {
    Lowering *lowering;
    UseVec *uses;
} Scan;

// Whether the library could call one of the program's functions because of this type.
static bool involves_program(Lowering *lowering, const Type *type) {
    while (type && (type->ir.kind == IR_TYPE_POINTER || type->ir.kind == IR_TYPE_ARRAY)) {
        type =
            type->ir.element ? type_from_ir(type->ir.element) : type_pointee(lowering->types, type);
    }
    if (!type || !type->library) {
        return type && (type->ir.kind == IR_TYPE_RECORD || type->clang.kind == CXType_Enum);
    }
    Map *known = &lowering->types->catalog->program_types;
    if (map_add(known, (uintptr_t)type)) {
        // The iterator of a view is a class within it.
        CXCursor outer = clang_getCursorSemanticParent(class_declaration(type));
        bool found = outer.kind != CXCursor_Namespace &&
                     involves_program(lowering, type_of(lowering->types, outer));
        for (int i = 0; i < clang_Type_getNumTemplateArguments(type->clang) && !found; i++) {
            found = involves_program(lowering, library_argument(lowering->types, type, i));
        }
        map_put(known, (uintptr_t)type, found);
    }
    return map_get(known, (uintptr_t)type, false);
}

static void note_function(Scan *scan, CXCursor function, bool is_virtual) {
    Lowering *lowering = scan->lowering;
    Special special = cursor_is_method(function) ? method_special(function) : SPECIAL_NONE;
    bool builds = function.kind == CXCursor_Constructor;
    CXCursor class = clang_getCursorSemanticParent(function);
    const Type *type = special || builds ? type_of(lowering->types, class) : NULL;
    if (special == SPECIAL_DESTROY || (special && clang_CXXMethod_isDefaulted(function))) {
        vec_push(scan->uses, (Use){clang_getNullCursor(), type, special, is_virtual});
    } else {
        vec_push(scan->uses, (Use){function, NULL, SPECIAL_NONE, is_virtual});
    }
    if (builds && !type->library) {
        vec_push(scan->uses, (Use){clang_getNullCursor(), type, SPECIAL_DESTROY, false});
    }
    // shared_ptr and thread reach the program through virtual methods of their own.
    vec_each (method, builds && type->library ? catalog_methods(lowering->types->catalog, class)
                                              : &(CursorVec){0}) {
        if (clang_CXXMethod_isVirtual(*method) && method->kind != CXCursor_Destructor) {
            vec_push(scan->uses, (Use){*method, NULL, SPECIAL_NONE, false});
        }
    }
}

static enum CXChildVisitResult scan_node(CXCursor cursor, CXCursor parent, CXClientData data) {
    (void)parent;
    Scan *scan = data;
    if (cursor.kind == CXCursor_CXXDeleteExpr) {
        Types *types = scan->lowering->types;
        const Type *type = type_pointee(types, type_of(types, cursor_last_expression(cursor)));
        vec_push(scan->uses, (Use){clang_getNullCursor(), type, SPECIAL_DESTROY, true});
    } else if (cursor.kind == CXCursor_CallExpr || cursor.kind == CXCursor_DeclRefExpr) {
        CXCursor function = clang_getCursorReferenced(cursor);
        if (cursor_is_function(function) && !name_is_dependent(function)) {
            note_function(scan, function,
                          cursor.kind == CXCursor_CallExpr && clang_CXXMethod_isVirtual(function));
        }
    }
    return cursor.kind == CXCursor_UnaryExpr ? CXChildVisit_Continue : CXChildVisit_Recurse;
}

static const UseVec *direct_uses(Lowering *lowering, CXCursor function) {
    Map *scans = &lowering->types->catalog->library_scans;
    UseVec *uses = map_get_pointer(scans, cursor_identity(function));
    if (!uses) {
        uses = arena_new(lowering->arena, UseVec);
        CXCursor definition = clang_getCursorDefinition(function);
        if (name_is_instantiated(function) && !clang_Cursor_isNull(definition)) {
            clang_visitChildren(definition, scan_node, &(Scan){lowering, uses});
        }
        map_put(scans, cursor_identity(function), (uintptr_t)uses);
    }
    return uses;
}

static void collect_uses(Lowering *lowering, CXCursor function, Map *seen, UseVec *found) {
    vec_each (use, direct_uses(lowering, function)) {
        uint64_t key =
            use->type ? (uintptr_t)use->type | use->special : cursor_identity(use->function);
        if (!map_add(seen, key)) {
            continue;
        }
        if (!use->type && name_is_standard(use->function)) {
            collect_uses(lowering, use->function, seen, found);
        } else if (use->type ? !method_is_trivial(lowering->symbols, use->type, use->special)
                             : !name_is_global(use->function) ||
                                   !cursor_in_system_header(use->function)) {
            vec_push(found, *use);
        }
    }
}

// The argument for a parameter of the type, from the sources.
static Operand find_argument(Model *model, const Type *type, int origin) {
    Lowering *lowering = model->lowering;
    const Type *wanted = type_without_reference(lowering->types, type);
    if (wanted != type || wanted->ir.kind == IR_TYPE_RECORD) {
        IrValue address = model_addresses(model, wanted, origin);
        if (address || (!wanted->library && !ir_carries_pointer(&wanted->ir))) {
            return memory_operand(wanted, address, model->source);
        }
    }
    if (wanted->ir.kind != IR_TYPE_RECORD) {
        return value_operand(wanted, model_values(model, wanted, origin), model->source);
    }
    Operand made = new_temporary_object(lowering, wanted, model->source);
    model_allocate(model, made);
    model_assign(model, made, origin, FROM_RESULT);
    return made;
}

static size_t find_arguments(Model *model, CXType function, Operand **arguments) {
    Lowering *lowering = model->lowering;
    int declared = clang_getNumArgTypes(function);
    size_t count = declared > 0 ? (size_t)declared : 0;
    const Type **types = arena_array(lowering->scratch, const Type *, count);
    for (size_t i = 0; i < count; i++) {
        types[i] = parameter_type(lowering, function, i);
    }
    bool forwards = word_in(model->name, "emplace* try_emplace make_* allocate_shared construct* "
                                         "thread jthread async invoke call_once");
    int first = forwards ? model_align(model, types, count) : -1;
    count = first < 0 ? count : model->count - (size_t)first; // the rest have defaults
    *arguments = arena_array(lowering->scratch, Operand, count);
    for (size_t i = 0; i < count; i++) {
        (*arguments)[i] =
            find_argument(model, types[i], first < 0 ? FROM_ANYWHERE : first + (int)i);
    }
    return count;
}

// The objects of the type that the call may build, assign or destroy.
static Operand find_written(Model *model, const Type *type) {
    Operand objects = memory_operand(type, 0, model->source);
    vec_each (origin, &model->written) {
        IrValue more = model_addresses(model, type, (int)*origin);
        objects.value = model_either(model, objects.value, more);
    }
    return objects;
}

static IrValue find_object(Model *model, const Type *class) {
    const Type *pointer = type_pointer_to(model->lowering->types, class);
    IrValue places = model_addresses(model, class, FROM_ANYWHERE);
    return model_either(model, places, model_values(model, pointer, FROM_ANYWHERE));
}

static void call_back(Model *model, Use use) {
    Lowering *lowering = model->lowering;
    if (use.special == SPECIAL_DESTROY) {
        Operand object = find_written(model, use.type);
        if (use.is_virtual) {
            object.value = find_object(model, use.type);
        }
        (use.is_virtual ? destroy_dynamically : destroy)(lowering, object);
        return;
    }
    if (use.special) {
        run_special(lowering, use.special, find_written(model, use.type),
                    find_argument(model, use.type, FROM_ANYWHERE));
        return;
    }
    Callee callee = callee_of(lowering->symbols, use.function);
    Call call = {.source = model->source};
    if (callee.symbol->method_of) {
        const Type *class = type_from_ir(callee.symbol->method_of);
        bool writes = callee.symbol->builds || method_special(use.function);
        call.this = writes ? find_written(model, class).value : find_object(model, class);
        call.slot = use.is_virtual ? method_slot(lowering->symbols, use.function) : NULL;
    }
    Operand *arguments;
    size_t count = find_arguments(model, clang_getCursorType(use.function), &arguments);
    model_gather(model, call_with(lowering, callee, call, arguments, count), FROM_CALLBACK, 1);
}

void model_call_back(Model *model, CXCursor function) {
    Lowering *lowering = model->lowering;
    bool is_worth_reading = false;
    vec_each (source, &model->sources) {
        is_worth_reading |= source->depth == 0 && involves_program(lowering, source->operand.type);
    }
    Map seen = {0};
    UseVec uses = {0};
    if (is_worth_reading) {
        collect_uses(lowering, function, &seen, &uses);
    }
    const Scope *outer = lowering->scope;
    vec_each (use, &uses) {
        call_back(model, *use);
    }
    close_scope(lowering, outer);
    map_free(&seen);
    vec_free(&uses);
}

Operand model_call_wrapper(Model *model, Operand wrapper, const Operand *arguments, size_t count,
                           Call call) {
    Lowering *lowering = model->lowering;
    call.signature = lowering->types->any_function;
    call.pointer = read_operand(lowering, model_member(model, wrapper, LIBRARY_CODE)).value;
    call.this = read_operand(lowering, model_member(model, wrapper, LIBRARY_DATA)).value;
    call.count = count;
    call.arguments = arena_array(lowering->scratch, IrValue, count);
    call.addresses = arena_array(lowering->scratch, IrValue, count);
    for (size_t i = 0; i < count; i++) {
        call.arguments[i] = read_operand(lowering, arguments[i]).value;
        call.addresses[i] = bind_reference(lowering, arguments[i], arguments[i].type).value;
    }
    return emit_call(lowering, call);
}

static void call_argument(Model *model, Operand callable) {
    Lowering *lowering = model->lowering;
    Types *types = lowering->types;
    bool is_pointer = callable.type->ir.function != NULL;
    const Type *function =
        is_pointer ? type_pointee(types, callable.type) : library_argument(types, callable.type, 0);
    Call call = {.source = model->source, .text = model->name, .signature = function};
    Operand *arguments = NULL;
    size_t count = 0;
    if (function && (is_pointer || library_is(callable.type, "function move_only_function"))) {
        count = find_arguments(model, function->clang, &arguments);
        call.result = type_from_clang(types, clang_getResultType(function->clang));
    } else {
        // What such a wrapper takes is not known, so it is offered everything.
        arguments = arena_array(lowering->scratch, Operand, model->sources.count);
        vec_each (source, &model->sources) {
            arguments[count] = source->operand;
            count += source->depth > 0;
        }
    }
    Operand result;
    if (is_pointer) {
        if (callable.type->clang.kind == CXType_MemberPointer) {
            call.this = find_object(
                model, type_from_clang(types, clang_Type_getClassType(callable.type->clang)));
        }
        call.pointer = read_operand(lowering, callable).value;
        result = call_through(lowering, call, arguments, count);
    } else {
        result = model_call_wrapper(model, callable, arguments, count, call);
    }
    model_gather(model, result, FROM_CALLBACK, 1);
}

void model_call_arguments(Model *model) {
    for (size_t i = 0, count = model->sources.count; i < count; i++) {
        Source source = model->sources.items[i];
        const Type *type = source.operand.type;
        if (source.origin >= 0 && source.depth == 0 &&
            (type->ir.function || type->library == LIBRARY_FUNCTION)) {
            call_argument(model, source.operand);
        }
    }
}
