// Reads a baseline, and matches a finding against it.
#include "gate/matching.h"
#include "harness.h"

void fuzz(const Text *input) {
    Baseline baseline = {0};
    Diagnostics diagnostics = {0};
    bool ok = baseline_read(&baseline, fuzz_file("baseline", input), &diagnostics);
    fuzz_check_outcome(ok, &diagnostics);
    Findings findings = {0};
    vec_push(&findings.list, (Finding){.place = {"a.c", 1, 1},
                                       .rule = "rule",
                                       .message = "message",
                                       .function = "f",
                                       .code = "*p = 0;",
                                       .fingerprint = "0"});
    if (ok) {
        static char code[] = "*p = 0;\n";
        fuzz_file("a.c", &(Text){code, sizeof code - 1, 0});
        Sources sources = {.root = fuzz_file(".", NULL)};
        matching_apply(&baseline, &findings, &(Present){.sources = &sources});
    }
    if (findings.list.count + findings.known != 1) {
        abort();
    }
}
