#include "clang/lower/library.h"
#include "clang/api/description.h"

#include "clang/lower/lifetime.h"

#include <string.h>

// Return their argument as it is.
static const char identities[] = "move forward move_if_noexcept as_const forward_like launder";

// Methods that put their arguments among the object's elements, and those that replace the object.
static const char inserters[] = "push* emplace* try_emplace insert* assign* append* resize fill "
                                "splice* merge set_value store exchange compare_exchange*";
static const char replacers[] = "operator= reset swap";

// Algorithms that write through their first iterator, through their last, and to all that they get.
static const char first_writers[] = "fill* generate* replace replace_if iota construct_at "
                                    "uninitialized_fill* exchange";
static const char last_writers[] =
    "copy* move* transform* uninitialized_copy* uninitialized_move* "
    "merge set_* remove_copy* replace_copy* reverse_copy rotate_copy "
    "unique_copy partial_sort_copy partial_sum adjacent_difference";
static const char swappers[] = "swap* iter_swap partition_copy";

// A function that returns a reference to one of these returns the stream that it works on.
static const char streams[] = "basic_ostream basic_istream";

// These keep or compare a function that they are given, and do not call it.
static const char keepers[] = "operator* make_pair make_tuple make_optional find count remove "
                              "erase ref cref get begin end tie pair tuple optional function "
                              "mem_fn swap exchange fill min max";

static void mark_written(Model *model, int origin) {
    vec_push(&model->written, (uint32_t)origin);
}

// Assigns what the call writes through: the elements of what has any, and otherwise the thing.
static void write_through(Model *model, Operand operand, int origin) {
    Lowering *lowering = model->lowering;
    bool is_whole = word_in(model->name, "swap exchange");
    if (!is_whole && library_element(lowering->types, operand.type)) {
        operand = model_element(model, operand);
    } else if (!is_whole && type_decay(lowering->types, operand.type)->ir.kind == IR_TYPE_POINTER) {
        operand = dereference(lowering, read_operand(lowering, operand), model->source);
    }
    if (operand.kind != OPERAND_VALUE) {
        model_assign(model, operand, FROM_ANYWHERE, origin);
    }
}

static bool is_iterator(const Operand *operand) {
    const Type *type = operand->type;
    return type->library == LIBRARY_VIEW || type->ir.kind == IR_TYPE_ARRAY ||
           (type->ir.kind == IR_TYPE_POINTER && !type->ir.function);
}

// An allocator's construct() has the place after the allocator, or first if it is a method.
static void find_written_arguments(Model *model, bool is_method) {
    if (strcmp(model->name, "construct") == 0 && model->count > !is_method) {
        mark_written(model, !is_method);
    }
    if (is_method) {
        return;
    }
    int last = (int)model->count - 1;
    while (last > 0 && !is_iterator(&model->arguments[last])) {
        last--;
    }
    for (int i = 0; i < (int)model->count; i++) {
        if (word_in(model->name, swappers) || (i == 0 && word_in(model->name, first_writers)) ||
            (i == last && word_in(model->name, last_writers))) {
            mark_written(model, i);
        }
    }
}

// A copy of a container has elements of its own. One that is moved or swapped hands its own over.
static void replace_object(Model *model, Operand object, CXCursor function, int own) {
    bool copies = clang_CXXConstructor_isCopyConstructor(function) ||
                  clang_CXXMethod_isCopyAssignmentOperator(function);
    if (copies && object.type->library == LIBRARY_CONTAINER) {
        object = model_element(model, object);
    }
    model_assign(model, object, FROM_ANYWHERE, own);
}

static bool is_map_lookup(const Model *model, const Operand *object) {
    return object && word_in(model->name, "operator[] at") &&
           library_is(object->type, "map unordered_map");
}

static void write_object(Model *model, Operand object, CXCursor function) {
    if (is_map_lookup(model, &object)) {
        model_assign(model, model_member(model, model_element(model, object), 0), 0, FROM_OBJECT);
    } else if (function.kind == CXCursor_Constructor || word_in(model->name, replacers)) {
        replace_object(model, object, function, FROM_OBJECT);
    } else if (word_in(model->name, inserters)) {
        bool has_elements = object.type->library == LIBRARY_CONTAINER;
        model_assign(model, has_elements ? model_element(model, object) : object, FROM_ANYWHERE,
                     FROM_OBJECT);
    }
    if (word_in(model->name, "swap compare_exchange*") && model->count) {
        model_assign(model, model->arguments[0], FROM_OBJECT, 0);
    }
}

// The address of a source of the type: from the object if it has one, and otherwise from anywhere.
static IrValue find_address(Model *model, const Type *type) {
    IrValue address = model_addresses(model, type, FROM_OBJECT);
    return address ? address : model_addresses(model, type, FROM_ANYWHERE);
}

// What a class that the model knows nothing of was made from, or else an unknown pointer.
static IrValue find_unknown(Model *model) {
    Lowering *lowering = model->lowering;
    IrValue data = 0;
    vec_each (source, &model->sources) {
        if (source->depth == 0 && library_has_data(source->operand.type)) {
            Operand member = model_member(model, source->operand, LIBRARY_DATA);
            data = model_either(model, data, read_operand(lowering, member).value);
        }
    }
    return data ? data : emit(lowering, (IrInstruction){.op = IR_UNKNOWN});
}

static Operand find_referent(Model *model, const Type *pointee, const Operand *object) {
    Lowering *lowering = model->lowering;
    IrValue address = find_address(model, pointee);
    if (!address && ir_carries_pointer(&pointee->ir)) {
        address = bind_reference(lowering,
                                 value_operand(pointee, model_values(model, pointee, FROM_ANYWHERE),
                                               model->source),
                                 pointee)
                      .value;
        address = model_either(model, address, object ? find_unknown(model) : 0);
    }
    bool is_own_base = object && pointee->library && !address;
    return memory_operand(pointee,
                          address       ? address
                          : is_own_base ? object->value
                                        : find_unknown(model),
                          model->source);
}

static Operand find_result(Model *model, const Type *type, CXCursor function,
                           const Operand *object) {
    Lowering *lowering = model->lowering;
    const Type *pointee = type_pointee(lowering->types, type);
    if (is_map_lookup(model, object)) {
        return model_member(model, model_element(model, *object), 1);
    }
    if (type->ir.kind == IR_TYPE_POINTER && strcmp(model->name, "allocate") == 0) {
        IrObject *block =
            new_local(lowering, "(allocated)", IR_STORAGE_HEAP, pointee, model->source);
        return value_operand(type, ir_address(lowering->body, block), model->source);
    }
    const Type *whole = model->count ? model->arguments[0].type : type;
    if (strcmp(model->name, "get") == 0 && !object && library_is(whole, "pair tuple") &&
        clang_Cursor_getTemplateArgumentKind(function, 0) == CXTemplateArgumentKind_Integral) {
        long long index = clang_Cursor_getTemplateArgumentValue(function, 0);
        if (index < whole->ir.member_count) {
            return follow_reference(lowering, model_member(model, model->arguments[0], (int)index));
        }
    }
    if (type->ir.is_reference && library_is(pointee, streams) && (object || model->count)) {
        return memory_operand(pointee, (object ? object : model->arguments)->value, model->source);
    }
    if (type->ir.is_reference) {
        return find_referent(model, pointee, object);
    }
    // A size is no pointer, whatever words the arguments hold.
    bool is_size =
        !pointee &&
        !word_in(model->name, "load exchange fetch_* operator* value_or accumulate min max");
    IrValue value = is_size ? 0 : model_values(model, type, FROM_ANYWHERE);
    if (pointee && !value) {
        value = find_address(model, pointee);
        value = value ? value : find_unknown(model);
    }
    return value_operand(type, value, model->source);
}

static IrValue emit_edge(const Model *model, CXCursor function, const Operand *object,
                         const Operand *built) {
    Lowering *lowering = model->lowering;
    const Operand *arguments = model->arguments;
    size_t count = model->count;
    Call call = {.source = model->source,
                 .function = symbols_get(lowering->symbols, function),
                 .this = object ? object->value : 0,
                 .result = built ? built->type : NULL,
                 .destination = built,
                 .count = count};
    call.arguments = arena_array(lowering->scratch, IrValue, count);
    for (size_t i = 0; i < count; i++) {
        call.arguments[i] = read_operand(lowering, arguments[i]).value;
    }
    return emit_call(lowering, call).value;
}

static Model start_model(Lowering *lowering, CXCursor source, const char *name,
                         const Operand *arguments, size_t count) {
    Model model = {.lowering = lowering,
                   .source = source,
                   .name = name,
                   .arguments = arguments,
                   .count = count};
    lowering->is_implied++;
    for (size_t i = 0; i < count; i++) {
        model_gather(&model, arguments[i], (int)i, 0);
    }
    return model;
}

static void finish_model(Model *model) {
    model->lowering->is_implied--;
    vec_free(&model->sources);
    vec_free(&model->written);
}

// Whether the call puts a function somewhere, and so does not call it.
static bool keeps_functions(Model *model, const Operand *object) {
    const Type *element = object ? library_element(model->lowering->types, object->type) : NULL;
    return word_in(model->name, keepers) ||
           (object && word_in(model->name, inserters) &&
            !library_is(element ? element : object->type, "thread jthread"));
}

static void apply_model(Model *model, CXCursor function, const Operand *object,
                        const Operand *built) {
    Lowering *lowering = model->lowering;
    if (object) {
        if (function.kind == CXCursor_Constructor) {
            model_allocate(model, *object);
        }
        model_gather(model, *object, FROM_OBJECT, 0);
        if (library_is(object->type, "enable_shared_from_this")) {
            const Type *class = library_element(lowering->types, object->type);
            model_gather(model, view_as_class(lowering, *object, class), FROM_OBJECT, 1);
        }
        mark_written(model, FROM_OBJECT);
    }
    find_written_arguments(model, object != NULL);
    if (built) {
        model_allocate(model, *built);
        model_gather(model, *built, FROM_RESULT, 0);
        mark_written(model, FROM_RESULT);
    }
    lowering->calls_back++;
    // A function wrapper's target is called where the wrapper is.
    if (!object || object->type->library != LIBRARY_FUNCTION) {
        model_call_back(model, function);
    }
    if (!keeps_functions(model, object)) {
        model_call_arguments(model);
    }
    lowering->calls_back--;

    vec_each (origin, &model->written) {
        if ((int)*origin >= 0) {
            write_through(model, model->arguments[*origin], (int)*origin);
        }
    }
    if (object) {
        write_object(model, *object, function);
    }
    if (built) {
        bool is_made = model_makes_element(model, built->type);
        model_assign(model, is_made ? model_element(model, *built) : *built, FROM_ANYWHERE,
                     FROM_RESULT);
    }
}

// A number that the function reads into, as in stream.get(c), no longer has its old value.
static void forget_outputs(Lowering *lowering, CXCursor function, const Operand *arguments,
                           size_t count) {
    bool reads_in = word_in(cursor_name(lowering->scratch, function), "get operator>> from_chars");
    for (size_t i = 0; reads_in && i < count; i++) {
        if (arguments[i].kind != OPERAND_VALUE && arguments[i].type->ir.kind <= IR_TYPE_WORD &&
            cursor_takes_mutable(function, i, CXType_LValueReference)) {
            address_of(lowering, arguments[i]); // which keeps a variable in memory
            write_operand(lowering, arguments[i],
                          value_operand(arguments[i].type, 0, arguments[i].source));
        }
    }
}

Operand call_library(Lowering *lowering, CXCursor source, CXCursor function, const Operand *object,
                     const Operand *arguments, size_t count, const Operand *destination) {
    const char *name = cursor_name(lowering->arena, function);
    const Type *type =
        type_from_clang(lowering->types, clang_getResultType(clang_getCursorType(function)));
    // The algorithms of std::ranges are objects, of classes such as __copy_fn.
    const char *class = object ? cursor_name(lowering->arena, class_declaration(object->type)) : "";
    if (object && starts_with(class, "__") && ends_with(class, "_fn") &&
        !library_has_data(object->type) && strlen(class) > strlen("___fn")) {
        name = arena_substring(lowering->arena, class + 2, strlen(class) - strlen("___fn"));
        object = NULL;
    }
    if (!object && count == 1 && word_in(name, identities)) {
        return arguments[0];
    }
    if (!object && count == 1 && strcmp(name, "bit_cast") == 0 && ir_carries_pointer(&type->ir) &&
        ir_carries_pointer(&arguments[0].type->ir)) {
        return convert(lowering, read_operand(lowering, arguments[0]), type, source);
    }
    EventCall events = {source, function, object, arguments, count};
    Operand result;
    if (object && object->type->library == LIBRARY_FUNCTION && strcmp(name, "operator()") == 0) {
        emit_event(lowering, source, "read", *object, 0);
        emit_event(lowering, source, "follow", *object, 0);
        Model model = start_model(lowering, source, name, NULL, 0);
        Call call = {.source = source,
                     .text = cursor_describe(lowering->arena, object->source),
                     .result = type,
                     .destination = destination};
        result = model_call_wrapper(&model, *object, arguments, count, call);
        finish_model(&model);
        return result;
    }
    forget_outputs(lowering, function, arguments, count);
    Model model = start_model(lowering, source, name, arguments, count);
    if (type->ir.kind == IR_TYPE_RECORD) {
        result = destination ? *destination : new_temporary_object(lowering, type, source);
        apply_model(&model, function, object, &result);
    } else {
        apply_model(&model, function, object, NULL);
        result = find_result(&model, type, function, object);
    }
    IrValue site = emit_edge(&model, function, object, is_built_in_place(type) ? &result : NULL);
    if (type->is_boolean || (type_is_number(type) && !result.value)) {
        result.value = site; // so that a branch on it says which call it asks
    }
    finish_model(&model);
    result = events_of_library_call(lowering, &events, result);
    if (object && (strcmp(name, "operator*") == 0 || word_in(name, "operator-> get")) &&
        type->ir.kind == IR_TYPE_POINTER) {
        // For --points-to, a smart pointer or an iterator is a pointer.
        mention(lowering, memory_operand(type, 0, object->source), result.value);
    }
    return result;
}

void build_library_object(Lowering *lowering, Operand object, const Operand *from, size_t count) {
    Model model = start_model(lowering, object.source, "", from, count);
    model_allocate(&model, object);
    model_assign(&model, object, FROM_ANYWHERE, FROM_RESULT);
    finish_model(&model);
}

static void destroy_owned(Model *model, Operand owner) {
    Lowering *lowering = model->lowering;
    Operand owned = model_element(model, owner);
    const Type *deleter = library_argument(lowering->types, owner.type, 1);
    CXCursor function = deleter && !deleter->library
                            ? method_find(lowering->symbols, deleter, "operator()", 1)
                            : clang_getNullCursor();
    if (clang_Cursor_isNull(function)) {
        destroy_dynamically(lowering, owned);
        return;
    }
    Operand pointer = address_of(lowering, owned);
    call_with(lowering, callee_of(lowering->symbols, function), (Call){.source = model->source},
              &pointer, 1);
}

void run_library_special(Lowering *lowering, Special special, Operand object, Operand from) {
    Model model = start_model(lowering, object.source, "", NULL, 0);
    lowering->calls_back++;
    if (object.type->library == LIBRARY_PARTS) {
        for (int i = 0; i < (int)object.type->ir.member_count; i++) {
            Operand part = model_member(&model, object, i);
            if (special <= SPECIAL_COPY) {
                mark_complete(lowering, part);
            }
            run_special(lowering, special, part, model_member(&model, from, i));
        }
    } else if (special == SPECIAL_CONSTRUCT) {
        model_allocate(&model, object);
    } else if (special != SPECIAL_DESTROY) {
        write_operand(lowering, object, from); // it may be a move, so the elements are shared
    }
    const Type *element = library_element(lowering->types, object.type);
    if (element && object.type->library == LIBRARY_OWNER && special == SPECIAL_DESTROY) {
        destroy_owned(&model, object);
    } else if (element && object.type->library == LIBRARY_CONTAINER &&
               special != SPECIAL_CONSTRUCT &&
               !method_is_trivial(lowering->symbols, element, special)) {
        Operand elements = model_element(&model, from);
        run_special(lowering, special, elements, elements);
    }
    lowering->calls_back--;
    finish_model(&model);
}
