// Reads a fact file in each of its forms, and writes the rows again.
#include "harness.h"

#include "base/arena.h"

#include <string.h>

static bool collect(void *text, const char *bytes, size_t length) {
    text_append(text, bytes, length);
    return true;
}

// The rows, or the errors.
static Text read_integers(bool incremental) {
    FlowlogEngine *engine =
        fuzz_engine(".decl r(n: number, u: unsigned) .input r .output r", incremental);
    Text outcome = {0};
    if (flowlog_read_inputs(engine, fuzz_file(".", NULL)) || flowlog_commit(engine) ||
        flowlog_write_outputs(engine, NULL, collect, &outcome)) {
        text_add(&outcome, flowlog_messages(engine, false));
    }
    flowlog_destroy(engine);
    return outcome;
}

// Only an engine that is not incremental takes the quick way through a file of integers.
static void compare_readers(void) {
    Text quick = read_integers(false);
    Text general = read_integers(true);
    if (strcmp(text_string(&quick), text_string(&general)) != 0) {
        abort();
    }
}

void fuzz(const Text *input) {
    static const char *const forms[] = {"", "(delimiter=\",\", rfc4180=true, headers=true)",
                                        "(delimiter=\", \", columns=\"4:0:1:2:3\")"};
    fuzz_file("r.facts", input);
    compare_readers();
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        FlowlogEngine *engine = fuzz_engine(
            arena_format(&(Arena){0},
                         ".type List = [head: symbol, tail: List]\n"
                         ".type Tree = Leaf {} | Node {left: Tree, list: List, weight: float}\n"
                         ".decl r(s: symbol, n: number, u: unsigned, f: float, t: Tree)\n"
                         ".input r%s .output r",
                         forms[i]),
            false);
        FlowlogStatus status = flowlog_read_inputs(engine, fuzz_file(".", NULL));
        status = status ? status : flowlog_commit(engine);
        fuzz_check_status(engine, status ? status
                                         : flowlog_write_outputs(engine, NULL, fuzz_discard, NULL));
        flowlog_destroy(engine);
    }
}
