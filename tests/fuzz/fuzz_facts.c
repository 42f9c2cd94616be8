// Reads a fact file in each of its forms, and writes the rows again.
#include "harness.h"

#include "base/arena.h"

void fuzz(const Text *input) {
    static const char *const forms[] = {"", "(delimiter=\",\", rfc4180=true, headers=true)",
                                        "(delimiter=\", \", columns=\"4:0:1:2:3\")"};
    fuzz_file("r.facts", input);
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
