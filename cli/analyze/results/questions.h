// --print, --points-to, --callers, --callees and the call graph, which replace the report.
#ifndef FLOWLOG_ANALYZE_QUESTIONS_H
#define FLOWLOG_ANALYZE_QUESTIONS_H

#include "request/project.h"
#include "solve/analysis.h"
#include "text/output.h"

// Before solving: has the analysis compute what the answer needs.
bool question_prepare(const Options *options, Project *project, Analysis *analysis);

bool question_answer(const Options *options, Project *project, Analysis *analysis, Output *output);

#endif
