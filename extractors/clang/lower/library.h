// The model of the C++ library, which goes by types more than by names.
//
// A call can reach its object, its arguments, and their elements and parts. These are its sources.
// Whatever it returns, builds or writes gets the sources of a fitting type: an element of a
// vector<T *> gets each T *, and an iterator points where the containers of its elements do. Names
// only say which functions write, and to what.
//
// The library's code is read for one thing: which of the program's functions it calls back.
#ifndef FLOWLOG_CLANG_LOWER_LIBRARY_H
#define FLOWLOG_CLANG_LOWER_LIBRARY_H

#include "clang/lower/cxx.h"

// Where a source is from, if not from an argument, which has its index.
enum {
    FROM_OBJECT = -1,
    FROM_RESULT = -2,
    FROM_CALLBACK = -3,
    FROM_ANYWHERE = -4
};

typedef struct Source {
    Operand operand;
    int origin;
    int depth; // 0 for the argument itself
} Source;

typedef struct Model {
    Lowering *lowering;
    CXCursor source;
    const char *name; // without its scopes
    const Operand *arguments;
    size_t count;
    VEC(Source) sources;
    U32Vec written; // the origins whose elements the call may build or assign
} Model;

// library_flow.c

void model_gather(Model *model, Operand operand, int origin, int depth);

// What the object's `data` or `code` is, and the element that `data` points to.
Operand model_member(Model *model, Operand object, int index);
Operand model_element(Model *model, Operand object);

// A value that may be either. Zero stands for none.
IrValue model_either(Model *model, IrValue one, IrValue other);

// The value of the sources from `origin` that fit a scalar, or the address of those that a
// reference to `type` could be bound to. Zero if there are none.
IrValue model_values(Model *model, const Type *type, int origin);
IrValue model_addresses(Model *model, const Type *type, int origin);

// Gives the target the sources from `origin` that fit it or its parts, but not those from `own`.
void model_assign(Model *model, Operand target, int origin, int own);

// Whether the call also makes the object that its result, of that type, points to.
bool model_makes_element(const Model *model, const Type *type);

// Gives the containers in a new object their storage.
void model_allocate(Model *model, Operand object);

// The first argument from which on the arguments fit the types in order, or -1.
int model_align(Model *model, const Type *const *types, size_t count);

// library_callbacks.c

// Calls the program's functions that the library function may, with sources as their arguments.
// What they return is added to the sources.
void model_call_back(Model *model, CXCursor function);

// Calls the function pointers and function wrappers among the arguments in the same way.
void model_call_arguments(Model *model);

// Calls what a function wrapper holds, whose parameters may be values or references.
Operand model_call_wrapper(Model *model, Operand wrapper, const Operand *arguments, size_t count,
                           Call call);

#endif
