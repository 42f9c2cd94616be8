// Follows a stream of updates.
#include "harness.h"
#include "updates.h"

void fuzz(const Text *input) {
    FlowlogEngine *engine = fuzz_engine(".type Pair = [name: symbol, n: number]\n"
                                        ".decl e, t(x: symbol, y: symbol) .decl p(pair: Pair, f: "
                                        "float) .decl u(x: symbol, n: number)\n"
                                        ".input e, p .output t, u\n"
                                        "t(x, y) :- e(x, y) ; t(x, z), t(z, y).\n"
                                        "u(x, n + count : t(x, _)) :- p([x, n], _), !t(x, x).\n",
                                        true);
    flowlog_commit(engine);
    Diagnostics diagnostics = {0};
    fuzz_check_outcome(follow_updates(engine, fuzz_file("updates", input), &diagnostics),
                       &diagnostics);
    flowlog_destroy(engine);
}
