// Puts rows in the order of their contents, which no thread count or order of arrival can change.
#ifndef FLOWLOG_IO_ROW_ORDER_H
#define FLOWLOG_IO_ROW_ORDER_H

#include "front/program.h"

// `rows` holds rows of the relation, one after another.
void sort_rows(const Values *values, const Relation *relation, U32Vec *rows);

#endif
