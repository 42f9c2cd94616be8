// The intermediate form of one translation unit: its types, its symbols, and for each definition a
// body of basic blocks of simple instructions.
//
// An array is one element: indexing does not move a pointer, and an array's type stands for its
// element's. A struct or union is never a value; its address is passed instead.
//
// Nothing here is freed by itself. A unit is built in a heap of its own and dies with it.
#ifndef FLOWLOG_IR_IR_H
#define FLOWLOG_IR_IR_H

#include "base/diagnostic.h"
#include "base/map.h"

typedef enum IrTypeKind {
    IR_TYPE_VOID, // also an incomplete record
    IR_TYPE_BYTE,
    IR_TYPE_NUMBER,
    IR_TYPE_WORD, // an integer that is wide enough for a pointer
    IR_TYPE_POINTER,
    IR_TYPE_FUNCTION,
    IR_TYPE_ARRAY,
    IR_TYPE_RECORD
} IrTypeKind;

typedef struct IrType IrType;

typedef struct IrMember {
    const IrType *record;
    const char *name; // empty for an anonymous struct or union, and for a base class
    const IrType *type;
    uint32_t offset; // in bytes

    // Equal for the members that two records have in their common initial sequence.
    const char *key;

    bool is_base;
    bool is_virtual; // a base that is wherever the complete object has it, and not at `offset`
} IrMember;

struct IrType {
    IrTypeKind kind;
    uint32_t size;

    // The same in every unit. A function type's name is its signature.
    const char *name;

    bool is_reference;
    const IrType *function; // that a pointer points to; NULL for a pointer to data
    const IrType *element;  // of an array
    IrMember *members;
    uint32_t member_count;
};

typedef enum IrStorage {
    IR_STORAGE_FUNCTION,
    IR_STORAGE_STATIC,
    IR_STORAGE_STACK,
    IR_STORAGE_LITERAL,
    IR_STORAGE_HEAP // what a standard container holds, or a thrown object
} IrStorage;

// How a symbol is defined in this unit. At link time the strongest kind of definition wins.
typedef enum IrStrength {
    IR_DECLARED,
    IR_INLINE,
    IR_WEAK,
    IR_TENTATIVE,
    IR_STRONG
} IrStrength;

typedef enum IrAttribute {
    IR_MALLOC = 1 << 0,
    IR_ALLOC_SIZE = 1 << 1,
    IR_NORETURN = 1 << 2,
    IR_BUILTIN = 1 << 3,
    IR_SYSTEM = 1 << 4,  // declared in a system header
    IR_STANDARD = 1 << 5 // of the C++ library, and modelled where it is called
} IrAttribute;

typedef struct IrParameter {
    const IrType *pointee; // NULL if it is not a pointer
    bool read_only;
} IrParameter;

typedef struct IrBody IrBody;

// A function, a variable, a string literal or a temporary.
typedef struct IrObject {
    // A symbol's id is its name for the linker, or "file:name" if it is static. Any other
    // object's is unique within its body.
    const char *id;
    const char *name; // as in the source; NULL if there is none
    IrStorage storage;
    const IrType *type;
    Place place;
    bool read_only;
    bool is_volatile;     // set for a variable that is defined here
    const char *spelling; // of a literal, of which the name may have only the start
    const char *section;  // the linker section that an attribute names, or NULL

    // False for a scalar on the stack whose address is never taken: that becomes SSA values.
    bool in_memory;
    uint32_t number; // distinct within the unit

    // The rest is for symbols only.
    bool is_symbol;
    IrStrength strength;
    unsigned attributes;
    const struct IrObject *alias_of;
    IrBody *body;                 // a function's code, or a variable's initializer
    const IrType *result_pointee; // NULL if the function returns no pointer
    VEC(IrParameter) parameters;
    const struct IrObject *owner; // the function of a local variable that a lambda captures
    const IrType *method_of;
    bool builds;     // a constructor or destructor
    StringVec slots; // of a virtual method: the ids of the first methods that it overrides
} IrObject;

// A value is the index of the instruction that yields it. Zero is a value of which nothing is
// known, and which is no pointer.
typedef uint32_t IrValue;
typedef uint32_t IrBlockId;

// A call's hidden arguments come before the written ones, which count from 0.
enum {
    IR_RESULT_ARGUMENT = -2, // where a C++ class that is returned by value is to be built
    IR_THIS_ARGUMENT = -1,
    IR_HIDDEN_ARGUMENTS = 2
};

typedef enum IrOp {
    IR_NOTHING,

    // These only compute a value. Where they stand in the body means nothing. One that is exactly
    // `a OP b` has the operator in `text`.
    IR_CONSTANT,   // `number`; `type` is the record whose size went into it, if any
    IR_ADDRESS,    // &object
    IR_PARAMETER,  // the argument with index `number`, of type `from`
    IR_UNKNOWN,    // a pointer from where the analysis cannot see
    IR_MEMBER,     // &a->member, for a member that is not at offset 0
    IR_SHIFT,      // a + b, in elements of `type`; `number` is the bytes moved, or 0 if not known
    IR_ELEMENT,    // &a[b], for an array whose elements are all one
    IR_CONVERT,    // a, a pointer to `from`, as a pointer to `type`
    IR_BLEND,      // a word with the bits of a and b, so any pointer in them; `number`: it is a sum
    IR_ARITHMETIC, // some number computed from a and b
    IR_COMPARE,    // a `text` b
    IR_PHI,        // operands[i] when control comes from the block's i-th source

    // These happen in order.
    IR_LOAD,         // *a, of type `from`
    IR_STORE,        // *a = b, of type `from`
    IR_NULL,         // the null pointer that a variable is given here
    IR_CLEAR,        // the aggregate at a is filled with zeros
    IR_BLOCK_COPY,   // *a = *b, of record type `from`
    IR_CALL,         // `object`, or else a of function type `from`, spelled `text`, on `operands`
    IR_VIRTUAL_CALL, // the method in the slot `text`, named as `object`, on `operands`
    IR_RETURN,       // a
    IR_SCOPE_START,  // the life of `object` starts
    IR_SCOPE_END,    // the life of `object` ends
    IR_EVENT,        // `event` befalls the object at a, of class `from`, spelled `text`, with b;
                     // an operand is the index of the element that it borrows
    IR_ASSUME,       // an assertion that is not compiled takes a for a valid pointer
    IR_UNLOWERED,    // a construct, named `text`, that the extractor does not understand

    // These only record something.
    IR_INITIALIZE,       // `object` holds a at offset `number` at the start, or a null in `member`
    IR_OFFSET_TAKEN,     // the offset of `member` is used as a number
    IR_MENTION,          // the source expression `text` has the value a
    IR_DYNAMIC_TYPE,     // a points to an object of the class `from`, or to one of its bases
    IR_ARGUMENT_ADDRESS, // b is the address of the argument `number` of the call a
    IR_REORDERED, // the function at a gets its arguments in some other order than they are given

    // A local scalar's accesses. After ir_build_ssa(), no GET is left, and a SET only records
    // that the variable has the value.
    IR_GET,
    IR_SET
} IrOp;

typedef struct IrInstruction {
    IrOp op;
    IrBlockId block;
    IrValue a;
    IrValue b;
    IrValue *operands; // a call's start with the hidden arguments
    uint32_t operand_count;
    bool is_callback; // a call that the C++ library makes on behalf of this place
    bool is_implied;  // a part of what a library model or the compiler does at this place
    bool used;        // set by ir_mark_used()
    int64_t number;

    // What the value points to, as the source declares it. NULL for a number.
    const IrType *type;
    const IrType *from;
    IrObject *object;
    const IrMember *member;
    const char *text;
    const char *event;
    Place place;
    uint64_t name; // see naming.h
} IrInstruction;

typedef struct IrEdge {
    IrBlockId from;

    // Control never goes this way. The edge only gives values to the variables of dead code.
    bool never;
} IrEdge;

typedef struct IrBlock {
    VEC(IrEdge) sources;

    // If there is a condition, control goes on to `when_true` unless it is zero.
    IrValue condition;
    IrBlockId when_true;
    IrBlockId when_false;
    Place place; // of the condition; its line is 0 if the source does not spell it out

    bool in_macro; // the condition is
    bool unwinds;  // control goes to `when_false` only with an exception
    bool live;     // set by ir_build_ssa()
    uint64_t name; // see naming.h
} IrBlock;

// Block 0 is the entry.
struct IrBody {
    VEC(IrInstruction) instructions;
    VEC(IrBlock) blocks;
    VEC(IrObject *) objects;
    uint32_t parameter_count;
    IrObject *variadic_area; // receives the arguments past the last parameter; may be NULL
    Map constants;
    Map addresses;
};

typedef struct IrUnit {
    VEC(IrObject *) symbols;
    Arena arena;
} IrUnit;

static inline bool ir_carries_pointer(const IrType *type) {
    return type->kind == IR_TYPE_POINTER || type->kind == IR_TYPE_WORD;
}

// The type without its array dimensions.
const IrType *ir_element_type(const IrType *type);

IrBody *ir_new_body(IrUnit *unit);
IrBlockId ir_add_block(IrBody *body);
void ir_add_edge(IrBody *body, IrBlockId from, IrBlockId to, bool never);
IrValue ir_add(IrBody *body, IrInstruction instruction);

// Each gives the same value for the same argument.
IrValue ir_constant(IrBody *body, int64_t number);
IrValue ir_address(IrBody *body, IrObject *object);

// The pointer is good until the next instruction is added.
static inline IrInstruction *ir_at(const IrBody *body, IrValue value) {
    return &body->instructions.items[value];
}

// The pointer that an address was computed from by member accesses and arithmetic.
IrValue ir_base_pointer(const IrBody *body, IrValue address);

// Finds the live blocks, and replaces GETs and SETs by SSA values or by loads and stores.
void ir_build_ssa(IrUnit *unit, IrBody *body);

// Marks the instructions that do or record something, and the values that they need.
void ir_mark_used(IrBody *body);

#endif
