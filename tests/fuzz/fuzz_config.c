// Reads a flowlog.conf.
#include "harness.h"
#include "request/config.h"

void fuzz(const Text *input) {
    Diagnostics diagnostics = {0};
    fuzz_check_outcome(config_read(&(Options){0}, fuzz_file("flowlog.conf", input), &diagnostics),
                       &diagnostics);
}
