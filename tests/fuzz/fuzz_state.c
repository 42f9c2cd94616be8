// Loads a changed state, and goes on from it.
#include "harness.h"

#include "base/file.h"

static const char program[] =
    ".type Step = Stay {} | Go {to: symbol, then: Step}\n"
    ".decl edge, path(x: number, y: number) .decl step(s: Step, n: number) .decl any()\n"
    ".decl far(x: number, y: number) .input edge .output path, step, any, far\n"
    "path(x, y) :- edge(x, y) ; edge(x, z), path(z, y).\n"
    "path(1, y) :- edge(1, 2), y = range(100, 200).\n"
    "far(x, max(y)) :- path(x, y).\n"
    "step($Go(cat(\"n\", to_string(x)), $Stay()), y) :- edge(x, y), !path(y, x).\n"
    "any() :- step($Go(name, _), _), strlen(name) > 1.\n";

static void change(FlowlogEngine *engine, const FlowlogValue *removed, const FlowlogValue *inserted,
                   size_t count) {
    const FlowlogRelation *edge = flowlog_find_relation(engine, "edge");
    flowlog_remove(engine, edge, removed, 1);
    flowlog_insert(engine, edge, inserted, count);
    fuzz_check_status(engine, flowlog_commit(engine));
}

// It is made once, and outlives the heap.
static const Text *sample(void) {
    static char bytes[1 << 12];
    static Text text = {bytes, 0, sizeof bytes};
    if (text.length == 0) {
        FlowlogEngine *engine = fuzz_engine(program, true);
        change(engine, (FlowlogValue[]){0, 0}, (FlowlogValue[]){0, 1, 1, 2, 2, 0, 2, 3, 3, 9000},
               5);
        const char *path = fuzz_file("sample", &text);
        Text file = {0};
        if (flowlog_save_state(engine, path, "") || file_read(path, &file) ||
            file.length >= sizeof bytes) {
            abort();
        }
        flowlog_destroy(engine);
        text_append(&text, file.bytes, file.length);
    }
    return &text;
}

void fuzz(const Text *input) {
    Text file = {0};
    text_append(&file, sample()->bytes, sample()->length);
    fuzz_mutate(&file, input);
    FlowlogEngine *engine = fuzz_engine(program, true);
    bool loaded;
    fuzz_check_status(engine, flowlog_load_state(engine, fuzz_file("state", &file), "", &loaded));
    if (!loaded && input->length == 0) {
        abort();
    }
    if (loaded) {
        change(engine, (FlowlogValue[]){2, 0}, (FlowlogValue[]){9000, 1}, 1);
        fuzz_check_status(engine, flowlog_write_outputs(engine, NULL, fuzz_discard, NULL));
        fuzz_check_status(engine, flowlog_save_state(engine, fuzz_file("copy", input), ""));
    }
    flowlog_destroy(engine);
}
