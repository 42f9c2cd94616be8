// Reads the input as a tuple to explain, and as the pattern of a match.
#include "harness.h"

#include "value/pattern.h"

#include <string.h>

void fuzz(const Text *input) {
    if (starts_with(text_string(input), "/")) {
        Pattern pattern = {0};
        pattern_compile(&pattern, input->bytes + 1);
        if (pattern.is_valid) {
            pattern_matches(&pattern, "a1 b", strlen("a1 b"));
        }
        pattern_release(&pattern);
        return;
    }
    FlowlogEngine *engine = fuzz_engine(".type Tree = Leaf {} | Node {left: Tree, name: symbol}\n"
                                        ".decl r(s: symbol, n: number, t: Tree) .output r\n"
                                        "r(\"a\", 1, $Leaf()).\n"
                                        "r(s, n + 1, $Node(t, s)) :- r(s, n, t), n < 3.\n",
                                        false);
    fuzz_check_status(engine,
                      flowlog_print_derivation(engine, text_string(input), fuzz_discard, NULL));
    flowlog_destroy(engine);
}
