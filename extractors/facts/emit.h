// From the IR to the relations of analyses/schema.dl, which says what each of them means.
#ifndef FLOWLOG_FACTS_EMIT_H
#define FLOWLOG_FACTS_EMIT_H

#include "factdb/unit_file.h"
#include "ir/ir.h"

// Writes a definition for each symbol of the unit, and for each type that their facts name.
void emit_facts(const IrUnit *unit, UnitWriter *writer);

#endif
