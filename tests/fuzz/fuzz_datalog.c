// Loads and plans a program. It is not run, since it need not end.
#include "harness.h"

void fuzz(const Text *input) {
    FlowlogEngine *engine = fuzz_engine(NULL, input->length % 2);
    flowlog_add_include_text(engine, "lib.dl", "#pragma once\n.decl lib(x: number)\n");
    FlowlogStatus status = flowlog_load_file(engine, fuzz_file("fuzz.dl", input));
    fuzz_check_status(engine, status);
    if (status == FLOWLOG_OK) {
        fuzz_check_status(engine, flowlog_print_plan(engine, fuzz_discard, NULL));
    }
    flowlog_destroy(engine);
}
