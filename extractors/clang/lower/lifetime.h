// What calls do to the lives of C++ objects, and of the memory that the library's classes hold.
//
// The model in library.h lists everything that a call may store. The events here say what it
// surely does, in order: what it uses, what it takes from its arguments, what it releases, and what
// its object and its result hold afterwards. analyses/schema.dl describes each event.
#ifndef FLOWLOG_CLANG_LOWER_LIFETIME_H
#define FLOWLOG_CLANG_LOWER_LIFETIME_H

#include "clang/lower/cxx.h"

// A call whose arguments are lowered. A constructor that the source does not name has the null
// cursor for its function.
typedef struct EventCall {
    CXCursor source;
    CXCursor function;
    const Operand *object; // NULL for a function that is no method
    const Operand *arguments;
    size_t count;
} EventCall;

// lifetime.c

// `pointer` is what the object adopts, or what the model has made of a borrowed pointer.
IrValue emit_event(Lowering *lowering, CXCursor source, const char *event, Operand object,
                   IrValue pointer);

// Before and after a call of one of the program's own functions.
void events_before_call(Lowering *lowering, const EventCall *call);
void events_after_call(Lowering *lowering, const EventCall *call);

// Whether the call may move from the argument, and whether that is also more than a temporary.
bool is_taken_argument(const EventCall *call, size_t index);
bool is_moved_argument(Lowering *lowering, const EventCall *call, size_t index);

// Whether a method of that name gives its object a new state, whatever the old one was.
bool is_refilling_method(const char *name);

// lifetime_library.c

// After the model of a call of the library. Returns the result, as the events name it.
Operand events_of_library_call(Lowering *lowering, const EventCall *call, Operand result);

// After the model of a special member that the source does not call by name.
void events_of_library_special(Lowering *lowering, Special special, Operand object, Operand from);

#endif
