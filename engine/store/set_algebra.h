// Operations on two sets, at a cost that follows the smaller one where it can.
//
// A result is inline, one of the operands, or a scratch set in `out`, which holds neither operand.
#ifndef FLOWLOG_STORE_SET_ALGEBRA_H
#define FLOWLOG_STORE_SET_ALGEBRA_H

#include "store/set.h"

Set set_intersect(const Kernels *kernels, Set left, Set right, SetBuffer *out);
Set set_subtract(const Kernels *kernels, Set left, Set right, SetBuffer *out);

// Whether the sets have a common member. Stops at the first.
bool set_overlaps(const Kernels *kernels, Set left, Set right);

bool set_equals(const Kernels *kernels, Set left, Set right);

// The members from `low` to `high`, both included. If `low` is the greater, the range wraps around,
// as a range of signed numbers does.
Set set_between(const Kernels *kernels, Set set, uint32_t low, uint32_t high, SetBuffer *out);

// One of `parts` disjoint pieces of about equal size, which together make the set.
Set set_part(const Kernels *kernels, Set set, size_t part, size_t parts, SetBuffer *out);

#endif
