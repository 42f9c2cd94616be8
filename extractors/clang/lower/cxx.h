// The lowering of what C++ adds to C.
//
//   cxx_object.c      building, copying and destroying objects, and finding their bases
//   cxx_special.c     what constructors and destructors do besides their bodies
//   cxx_call.c        methods, operators, constructors and default arguments
//   cxx_expression.c  references, new, delete, and pointers to members
//   cxx_statement.c   exceptions, range for and structured bindings
//   cxx_lambda.c      captures
//   library.c         calls of the C++ library; see library.h
//   lifetime.c        what calls do to the lives of objects; see lifetime.h
//
// A reference is a pointer that every use dereferences.
#ifndef FLOWLOG_CLANG_LOWER_CXX_H
#define FLOWLOG_CLANG_LOWER_CXX_H

#include "clang/declarations/catalog.h"
#include "clang/declarations/classes.h"
#include "clang/declarations/library_types.h"
#include "clang/declarations/methods.h"
#include "clang/lower/lower.h"

static inline bool in_cxx(const Lowering *lowering) {
    return lowering->types->catalog != NULL;
}

// A class that is built in place, and passed and returned by address.
static inline bool is_built_in_place(const Type *type) {
    return type->ir.kind == IR_TYPE_RECORD && !type->is_plain;
}

// cxx_object.c

// The object as one of its bases, or as a class that derives from it. Any other class leaves the
// address as it is.
Operand view_as_class(Lowering *lowering, Operand object, const Type *class);

// The object of that class within the same complete object, wherever it is.
Operand find_class(Lowering *lowering, Operand object, const Type *class);

// An object that is destroyed when the current statement ends.
Operand new_temporary_object(Lowering *lowering, const Type *type, CXCursor source);

// Says that a complete object is there, so that virtual calls can find its methods.
void mark_complete(Lowering *lowering, Operand object);

// Runs a special member on the object, or on each element of an array. `from` is what is copied.
void run_special(Lowering *lowering, Special special, Operand object, Operand from);
void construct_default(Lowering *lowering, Operand object);
void destroy(Lowering *lowering, Operand object);

// Like destroy(), for an object that may be a base of another.
void destroy_dynamically(Lowering *lowering, Operand object);

// Initializes a class from an expression of any type, or a list.
void initialize_class(Lowering *lowering, Operand object, CXCursor initializer, bool is_complete);

// cxx_special.c

// Before the body of a constructor, which may be the null cursor for one that nothing spells.
void construct_parts(Lowering *lowering, const Type *class, CXCursor constructor);
void copy_parts(Lowering *lowering, const Type *class, Special special, IrValue from);
void destroy_parts(Lowering *lowering, const Type *class);

// Gives the member its default initializer, or else default construction.
void construct_member(Lowering *lowering, Operand record, uint32_t index);

void lower_special_member(Lowering *lowering, Definition definition);

// cxx_call.c

// A class that the call returns or constructs is built in `destination`, if that is not NULL.
Operand lower_cxx_call(Lowering *lowering, CXCursor source, const Operand *destination);

// Calls the function with arguments that are already lowered, converted as its parameters need.
Operand call_with(Lowering *lowering, Callee callee, Call call, const Operand *arguments,
                  size_t count);

// The same through `call.pointer`, of the type `call.signature`.
Operand call_through(Lowering *lowering, Call call, const Operand *arguments, size_t count);

// The null cursor if the parameter has none.
CXCursor default_argument(CXCursor function, size_t index);

// The parameter's type, or NULL past the last.
const Type *parameter_type(Lowering *lowering, CXType function, size_t index);

// cxx_expression.c

// Returns false if the expression is not one of C++'s own.
bool lower_cxx_expression(Lowering *lowering, CXCursor expression, Operand *result);

// Like lower_expression(), but `c ? a : b`, `a = b`, `a, b` and casts to references are places too.
Operand lower_place(Lowering *lowering, CXCursor expression);

// The address that a reference to `referent` gets from the operand.
Operand bind_reference(Lowering *lowering, Operand operand, const Type *referent);

// The operand, or what it refers to if it is a reference.
Operand follow_reference(Lowering *lowering, Operand operand);

// Inside braces libclang shows an overloaded name unresolved. This points to all that it may mean.
Operand lower_overload_set(Lowering *lowering, CXCursor set, CXCursor source);

// *this
Operand this_object(Lowering *lowering, CXCursor source);

// cxx_statement.c

// Returns false if the statement is not one of C++'s own.
bool lower_cxx_statement(Lowering *lowering, CXCursor statement);

// The hidden step at the end of each turn of a range for.
void advance_range(Lowering *lowering, Operand iterator);

Operand lower_throw(Lowering *lowering, CXCursor expression);

// Lets control go from here to the enclosing `catch`, if there is one.
void may_throw(Lowering *lowering);

// cxx_lambda.c

Operand lower_lambda(Lowering *lowering, CXCursor lambda);

// The variable of an enclosing function that the current lambda means by `declaration`, or NULL.
// For `this`, the declaration is the null cursor.
IrObject *find_capture(Lowering *lowering, CXCursor declaration);

// library.c

// A call of one of the library's functions, with the arguments as they were written. `object` is
// NULL for a function that is no method. The result is built in `destination` if it is a class.
Operand call_library(Lowering *lowering, CXCursor source, CXCursor function, const Operand *object,
                     const Operand *arguments, size_t count, const Operand *destination);

// Makes a library object out of the operands, as one of its constructors would.
void build_library_object(Lowering *lowering, Operand object, const Operand *from, size_t count);

void run_library_special(Lowering *lowering, Special special, Operand object, Operand from);

#endif
