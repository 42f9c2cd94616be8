// Spares a merge the records that add nothing.
#ifndef FLOWLOG_STORE_SIEVE_H
#define FLOWLOG_STORE_SIEVE_H

#include "store/table.h"

// Drops the records that the target has already, for as long as most are such. That costs less than
// grouping them. Records are laid out like rows, and the target must be indexed. Returns how many
// are left.
size_t sieve_records(const Table *target, uint32_t *records, size_t count);

#endif
