// Names the values, blocks and local objects of a body by what they are, not by where they stand,
// so that an edit changes the facts of the edited statement and few others.
//
//   a value in a statement  the statement as it is written, and the value's part of it
//   a repeated statement    also the test that guards it, and the assignments that it reads
//   a phi                   its variable and its block
//   a block                 the test that leads to it, or else the block that was made before it
//   a repeated object id    the statements that use it; for a variable, the first one's guard
//
// What is still alike is told apart by its order. Names are distinct within a body, and nothing
// else depends on them: a poor name costs time in an update, never an answer.
#ifndef FLOWLOG_IR_NAMING_H
#define FLOWLOG_IR_NAMING_H

#include "ir/ir.h"

enum {
    IR_NAME_SIZE = 8 // the longest spelling of a name, and its NUL
};

// Before ir_build_ssa(), while the instructions still say which variables they read.
void ir_name_statements(IrUnit *unit, IrBody *body);

// After ir_mark_used(). Gives each used value and each block its final `name`, which is not zero.
void ir_name_values(IrBody *body);

// Four characters in all but enormous bodies. The first is a digit or a capital, so that the names
// cannot be confused with words that an analysis makes up. Zero is "0".
const char *ir_spell_name(uint32_t name, char spelling[IR_NAME_SIZE]);

#endif
