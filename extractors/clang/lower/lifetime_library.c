#include "clang/lower/lifetime.h"

#include "clang/declarations/names.h"

#include <string.h>

// Containers whose elements move when they grow.
static const char contiguous[] = "vector basic_string";
static const char growers[] = "push_back emplace_back append* resize operator+=";
static const char rearrangers[] = "insert* emplace erase replace reserve shrink_to_fit";

// These do not look at what a view or a smart pointer points to.
static const char observers[] = "size length empty operator= swap remove_prefix remove_suffix";

// Functions whose result is a position among the elements of their first argument.
static const char finders[] = "begin end cbegin cend rbegin rend next prev find* lower_bound "
                              "upper_bound min_element max_element remove* unique adjacent_find "
                              "search* operator+ operator-";

typedef struct Effects {
    Lowering *lowering;
    const EventCall *call;
    const char *name;
    bool constructs;
    bool assigns;
} Effects;

static IrValue event(const Effects *effects, const char *name, Operand object, IrValue pointer) {
    return emit_event(effects->lowering, effects->call->source, name, object, pointer);
}

// The other views keep what they point to alive, or know when it is gone.
static bool is_view(const Type *type) {
    return type->library == LIBRARY_VIEW &&
           !library_is(type, "weak_ptr future shared_future enable_shared_from_this "
                             "initializer_list back_insert_iterator front_insert_iterator "
                             "insert_iterator");
}

static bool is_callable(const Type *type) {
    return library_is(type, "function move_only_function") ||
           (type->ir.kind == IR_TYPE_RECORD && name_is_closure(class_declaration(type)));
}

static bool is_container(const Type *type) {
    return type->library == LIBRARY_CONTAINER && !library_is(type, "promise");
}

static bool is_shared(const Type *type) {
    return type->library == LIBRARY_OWNER && library_is(type, "shared_ptr");
}

static bool dereferences(const Effects *effects) {
    return strcmp(effects->name, "operator*") == 0 ||
           word_in(effects->name, "operator-> operator[]");
}

// ---- What the call uses

static void use_object(const Effects *effects, Operand object) {
    const Type *type = object.type;
    bool refills = effects->constructs || is_refilling_method(effects->name);
    // A smart pointer that was moved from is known to be null. Code that tests one expects that.
    bool reads = type->library != LIBRARY_OWNER || dereferences(effects);
    event(effects, refills || !reads ? "refill" : "read", object, 0);
    bool follows = is_view(type)       ? !word_in(effects->name, observers)
                   : is_callable(type) ? strcmp(effects->name, "operator()") == 0
                                       : type->library == LIBRARY_OWNER && dereferences(effects);
    if (follows && !effects->constructs) {
        event(effects, "follow", object, 0);
    }
}

static bool is_written_argument(const Effects *effects, size_t index) {
    return cursor_takes_mutable(effects->call->function, index, CXType_LValueReference) &&
           word_in(effects->name, "swap exchange tie getline operator>> advance ref");
}

// A pointer may also be a mere key, as in set.erase(p).
static void use_pointer(const Effects *effects, Operand argument) {
    Lowering *lowering = effects->lowering;
    const Type *pointee = type_pointee(lowering->types, argument.type);
    if (pointee->ir.kind == IR_TYPE_BYTE ? !word_in(effects->name, "erase remove operator==")
                                         : word_in(effects->name, "push* emplace* insert")) {
        IrValue pointer = read_operand(lowering, argument).value;
        event(effects, "touch", memory_operand(pointee, pointer, argument.source), 0);
    }
}

static void use_argument(const Effects *effects, size_t index) {
    Operand argument = effects->call->arguments[index];
    const Type *type = argument.type;
    const Operand *object = effects->call->object;
    bool is_kept = object && (effects->constructs || effects->assigns) &&
                   (object->type->library == LIBRARY_OWNER || is_view(object->type) ||
                    is_callable(object->type) || object->type->library == LIBRARY_PARTS);
    if (is_written_argument(effects, index)) {
        argument.value = address_of(effects->lowering, argument).value;
        event(effects, "refill", argument, 0);
        event(effects, strcmp(effects->name, "advance") == 0 ? "step" : "renew", argument, 0);
    } else if (type->ir.kind == IR_TYPE_POINTER && !is_kept) {
        use_pointer(effects, argument);
    } else if (type->ir.kind == IR_TYPE_RECORD) {
        bool reads = type->library != LIBRARY_OWNER ||
                     is_moved_argument(effects->lowering, effects->call, index);
        event(effects, reads ? "read" : "refill", argument, 0);
        if (!is_kept && (is_view(type) || is_callable(type))) {
            event(effects, "follow", argument, 0);
        }
    } else if (argument.kind == OPERAND_MEMORY) {
        event(effects, "touch", argument, 0);
    }
    if (is_shared(type)) {
        event(effects, "share", argument, 0);
    }
}

// ---- What the object gets

// The pointer that a new or reassigned object takes from its first argument, or 0.
static IrValue take_from_argument(const Effects *effects, Operand object) {
    Lowering *lowering = effects->lowering;
    Operand argument = effects->call->arguments[0];
    bool is_moved = is_taken_argument(effects->call, 0);
    if (library_is(object.type, "reference_wrapper") && !is_view(argument.type)) {
        return address_of(lowering, argument).value;
    }
    if (argument.type->ir.kind == IR_TYPE_POINTER || argument.type->ir.kind == IR_TYPE_ARRAY) {
        bool points = is_view(object.type) || object.type->library == LIBRARY_OWNER;
        return points ? read_operand(lowering, argument).value : 0;
    }
    if (is_callable(object.type) ? is_callable(argument.type)
        : is_view(object.type)   ? is_view(argument.type) || is_container(argument.type)
        // A short string lies within the object, so its characters do not move along.
        : is_container(object.type)
            ? is_moved && argument.type == object.type && !library_is(object.type, "basic_string")
            : object.type->library == LIBRARY_OWNER && argument.type->library == LIBRARY_OWNER) {
        return event(effects, "borrow", argument, 0);
    }
    return 0;
}

// A deleter of the program's own may do anything, such as put the object back in a pool.
static void release_owned(const Effects *effects, Operand owner) {
    const Type *deleter = library_argument(effects->lowering->types, owner.type, 1);
    if (!deleter || deleter->library) {
        event(effects, is_shared(owner.type) ? "unshare" : "delete", owner, 0);
    }
}

static void replace_contents(const Effects *effects, Operand object, IrValue taken) {
    const EventCall *call = effects->call;
    if (!effects->constructs && object.type->library == LIBRARY_OWNER) {
        release_owned(effects, object);
    } else if (!effects->constructs && is_container(object.type)) {
        event(effects, "modify", object, 0);
    }
    if (is_view(object.type) && call->count == 1 && is_view(call->arguments[0].type)) {
        write_operand(effects->lowering, object, call->arguments[0]);
        return;
    }
    event(effects, "renew", object, 0);
    if (taken && call->count <= (is_shared(object.type) ? 1U : 2U)) {
        event(effects, "adopt", object, taken);
    }
    if (is_shared(object.type) && call->count) {
        bool is_first = call->count == 1 && call->arguments[0].type->ir.kind != IR_TYPE_RECORD;
        event(effects, is_first ? "own" : "share", object, 0);
    }
}

static void change_container(const Effects *effects, Operand object) {
    const EventCall *call = effects->call;
    const char *name = effects->name;
    bool moves_elements = library_is(object.type, contiguous);
    if (moves_elements && (word_in(name, growers) || word_in(name, rearrangers))) {
        event(effects, word_in(name, growers) ? "grow" : "modify", object, 0);
        event(effects, "renew", object, 0);
        if (strcmp(name, "reserve") == 0) {
            event(effects, "reserve", object, 0);
        }
    } else if (word_in(name, "erase") && call->count == 1 && is_view(call->arguments[0].type)) {
        event(effects, "drop_first", call->arguments[0], 0);
    } else if (word_in(name, "erase") && call->count == 1 &&
               call->arguments[0].kind == OPERAND_MEMORY) {
        event(effects, "drop_key", object, call->arguments[0].value);
    } else if (word_in(name, "pop pop_front pop_back")) {
        event(effects, strcmp(name, "pop_back") == 0 ? "drop_last" : "drop_first", object, 0);
    }
    if (word_in(name, "push* pop* emplace* insert* erase* remove* splice* merge unique sort "
                      "reverse resize")) {
        event(effects, "step", object, 0);
    }
}

static void change_object(const Effects *effects, Operand object, IrValue taken) {
    if (effects->constructs || effects->assigns ||
        (is_container(object.type) && word_in(effects->name, "clear assign*"))) {
        replace_contents(effects, object, taken);
    } else if (word_in(effects->name, "swap release")) {
        event(effects, "renew", object, 0);
    } else if (is_container(object.type)) {
        change_container(effects, object);
    } else if (is_view(object.type) &&
               word_in(effects->name, "operator++ operator-- operator+= operator-=")) {
        event(effects, "step", object, 0);
    }
}

// ---- What the result holds

// The library object whose elements the result is taken from, or NULL.
static const Operand *find_lender(const Effects *effects) {
    const EventCall *call = effects->call;
    const Operand *lender = call->object                                     ? call->object
                            : call->count && word_in(effects->name, finders) ? call->arguments
                                                                             : NULL;
    return lender && (is_view(lender->type) || is_container(lender->type) ||
                      lender->type->library == LIBRARY_OWNER)
               ? lender
               : NULL;
}

static void fill_result(const Effects *effects, Operand result) {
    const EventCall *call = effects->call;
    const Operand *lender = find_lender(effects);
    if (call->object && is_view(result.type) && word_in(effects->name, "operator++ operator--")) {
        write_operand(effects->lowering, result, *call->object);
        return;
    }
    IrValue pointer = 0;
    if (is_view(result.type) && lender) {
        pointer = event(effects, "borrow", *lender, 0);
    } else if (call->count == 1 && word_in(effects->name, "ref cref") &&
               !is_view(call->arguments[0].type)) {
        pointer = address_of(effects->lowering, call->arguments[0]).value;
    }
    event(effects, "renew", result, 0);
    if (pointer) {
        event(effects, "adopt", result, pointer);
    }
    if (is_shared(result.type)) {
        event(effects, starts_with(effects->name, "make_shared") ? "own" : "share", result, 0);
    }
}

static bool is_subscript(const Effects *effects, const Type *lender) {
    return effects->call->count == 1 && word_in(effects->name, "operator[] at") &&
           library_is(lender, "vector");
}

// The event by which a pointer or a reference comes out of the lender.
static const char *borrowing(const Effects *effects, const Type *lender) {
    if (lender->library == LIBRARY_OWNER) {
        return word_in(effects->name, "operator[] get_deleter release") ? "borrow" : "get";
    }
    if (is_view(lender) ? dereferences(effects) : word_in(effects->name, "front top")) {
        return "borrow_first";
    }
    return word_in(effects->name, "back") ? "borrow_last" : "borrow";
}

static bool is_temporary(const Effects *effects, Operand operand) {
    const IrInstruction *address = ir_at(effects->lowering->body, operand.value);
    return operand.kind == OPERAND_MEMORY && address->op == IR_ADDRESS && !address->object->name;
}

// What a result may be a part of, where that matters: an array, whose elements the model does not
// tell apart, or a temporary. Its value is 0 if there is none.
static Operand find_whole(const Effects *effects) {
    const EventCall *call = effects->call;
    if (call->object && call->object->type->library == LIBRARY_PARTS &&
        (library_is(call->object->type, "array") || is_temporary(effects, *call->object))) {
        return *call->object;
    }
    for (size_t i = 0; i < call->count && word_in(effects->name, "min max clamp"); i++) {
        Operand argument = call->arguments[i];
        if (argument.kind == OPERAND_VALUE && argument.type->ir.kind <= IR_TYPE_WORD) {
            return new_temporary_object(effects->lowering, argument.type, argument.source);
        }
        if (is_temporary(effects, argument)) {
            return argument;
        }
    }
    return value_operand(effects->lowering->types->word, 0, call->source);
}

static Operand borrow_result(const Effects *effects, Operand result) {
    const Operand *lender = find_lender(effects);
    Operand from = lender ? *lender : find_whole(effects);
    if (from.value) {
        const IrType *pointee = ir_at(effects->lowering->body, result.value)->type;
        result.value = event(effects, lender ? borrowing(effects, lender->type) : "element", from,
                             result.value);
        ir_at(effects->lowering->body, result.value)->type = pointee;
    }
    if (lender && from.value && is_subscript(effects, lender->type)) {
        IrValue index = read_operand(effects->lowering, effects->call->arguments[0]).value;
        IrInstruction *borrow = ir_at(effects->lowering->body, result.value);
        borrow->operands = arena_copy(effects->lowering->arena, &index, 1, sizeof index);
        borrow->operand_count = 1;
    }
    return result;
}

// Whether the result is a pointer or a reference, to something other than the object itself.
static bool result_is_borrowed(const Effects *effects, Operand result) {
    const Operand *object = effects->call->object;
    CXType type = clang_getCanonicalType(clang_getCursorResultType(effects->call->function));
    return result.value &&
           (!object || result.value != object->value || result.type != object->type) &&
           (type.kind == CXType_Pointer || type.kind == CXType_LValueReference ||
            type.kind == CXType_RValueReference);
}

static IrValue use_and_take(const Effects *effects) {
    const EventCall *call = effects->call;
    if (call->object) {
        use_object(effects, *call->object);
    }
    for (size_t i = 0; i < call->count; i++) {
        use_argument(effects, i);
    }
    bool replaces = call->object && call->count && (effects->constructs || effects->assigns);
    IrValue taken = replaces ? take_from_argument(effects, *call->object) : 0;
    // These leave the argument alone if its key is already there, or only refer to it.
    bool may_keep = word_in(effects->name, "try_emplace get forward_as_tuple");
    for (size_t i = 0; i < call->count && !may_keep; i++) {
        if (!is_taken_argument(call, i) || is_view(call->arguments[i].type)) {
            continue;
        }
        event(effects, "renew", call->arguments[i], 0);
        if (is_moved_argument(effects->lowering, call, i)) {
            event(effects, "move", call->arguments[i], 0);
        }
    }
    return taken;
}

Operand events_of_library_call(Lowering *lowering, const EventCall *call, Operand result) {
    if (lowering->is_implied) {
        return result;
    }
    Effects effects = {lowering, call, cursor_name(lowering->scratch, call->function), false,
                       false};
    effects.constructs =
        !cursor_is_function(call->function) || call->function.kind == CXCursor_Constructor;
    effects.assigns = call->object && word_in(effects.name, "operator= reset");
    IrValue taken = use_and_take(&effects);

    // What v.erase(it) returns is borrowed after the change, and what it++ returns before it.
    bool changes_first = call->object && is_container(call->object->type);
    if (changes_first) {
        change_object(&effects, *call->object, taken);
    }
    CXType type = clang_getCanonicalType(clang_getCursorResultType(call->function));
    if (type.kind == CXType_Record) {
        fill_result(&effects, result);
    } else if (result_is_borrowed(&effects, result)) {
        result = borrow_result(&effects, result);
    }
    if (call->object && !changes_first) {
        change_object(&effects, *call->object, taken);
    }
    return result;
}

void events_of_library_special(Lowering *lowering, Special special, Operand object, Operand from) {
    if (lowering->is_implied) {
        return;
    }
    bool copies = special == SPECIAL_COPY || special == SPECIAL_ASSIGN;
    EventCall call = {object.source, clang_getNullCursor(), &object, &from, copies};
    Effects effects = {lowering, &call, "", special != SPECIAL_ASSIGN, special == SPECIAL_ASSIGN};
    size_t first = lowering->body->instructions.count;
    if (special != SPECIAL_DESTROY) {
        IrValue taken = use_and_take(&effects);
        if (copies && object.type->library == LIBRARY_OWNER && !is_shared(object.type)) {
            event(&effects, "renew", from, 0); // it cannot be copied, so this is a move
        }
        replace_contents(&effects, object, taken);
        return;
    }
    if (object.type->library == LIBRARY_OWNER) {
        release_owned(&effects, object);
    } else if (is_container(object.type)) {
        event(&effects, "destroy", object, 0);
    }
    event(&effects, "renew", object, 0);
    for (IrValue value = (IrValue)first;
         lowering->scope_exit.line && value < lowering->body->instructions.count; value++) {
        ir_at(lowering->body, value)->place = lowering->scope_exit;
    }
}
