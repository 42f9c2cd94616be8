#include "harness.h"

#include "base/file.h"
#include "base/path.h"

#include <string.h>

enum {
    MEMORY_LIMIT = 256 << 20,
    BYTES_PER_CHANGE = 4
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size); // NOLINT: libFuzzer's name

static void run_target(void *context) {
    const Text *data = context;
    Text input = {0};
    text_append(&input, data->bytes, data->length);
    fuzz(&input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) { // NOLINT: libFuzzer's name
    Heap *heap = heap_create();
    heap_set_limit(heap, MEMORY_LIMIT);
    heap_run(heap, run_target, &(Text){(char *)data, size, size});
    heap_destroy(heap);
    return 0;
}

const char *fuzz_file(const char *name, const Text *contents) {
    const char *folder = getenv("FLOWLOG_FUZZ_FOLDER");
    const char *path = path_join(&(Arena){0}, folder ? folder : ".", name);
    if (strcmp(name, ".") != 0 && file_replace(path, text_string(contents), contents->length)) {
        abort();
    }
    return path;
}

// A change is a place, an operation and a byte.
void fuzz_mutate(Text *bytes, const Text *input) {
    for (size_t i = 0; i + BYTES_PER_CHANGE <= input->length && bytes->length > 0;
         i += BYTES_PER_CHANGE) {
        const uint8_t *change = (const uint8_t *)input->bytes + i;
        size_t at = (size_t)(change[0] | change[1] << 8) % bytes->length;
        size_t rest = bytes->length - at;
        switch (change[2] % 8) {
        case 0:
            memmove(bytes->bytes + at, bytes->bytes + at + 1, rest - 1);
            text_truncate(bytes, bytes->length - 1);
            break;
        case 1:
            text_extend(bytes, 1);
            memmove(bytes->bytes + at + 1, bytes->bytes + at, rest);
            bytes->bytes[at] = (char)change[3];
            break;
        case 2:
        case 3:
            bytes->bytes[at] = (char)(bytes->bytes[at] + change[3] % 8 - 4);
            break;
        default:
            bytes->bytes[at] = (char)change[3];
        }
    }
}

FlowlogEngine *fuzz_engine(const char *program, bool incremental) {
    FlowlogEngine *engine = flowlog_create(
        &(FlowlogOptions){.threads = 1, .memory_limit = MEMORY_LIMIT, .incremental = incremental});
    if (!engine || (program && flowlog_load_text(engine, "fuzz.dl", program) != FLOWLOG_OK)) {
        abort();
    }
    return engine;
}

bool fuzz_discard(void *context, const char *bytes, size_t length) {
    (void)context;
    return utf8_valid_length(bytes, length) <= length;
}

static void check_messages(bool ok, const char *messages) {
    size_t length = strlen(messages);
    if ((!ok && !strstr(messages, "error: ")) || utf8_valid_length(messages, length) != length ||
        strchr(messages, '\x1b')) {
        abort();
    }
}

void fuzz_check_outcome(bool ok, const Diagnostics *diagnostics) {
    Text messages = {0};
    diagnostics_render(diagnostics, false, &messages);
    check_messages(ok, text_string(&messages));
}

void fuzz_check_status(FlowlogEngine *engine, FlowlogStatus status) {
    check_messages(status == FLOWLOG_OK, flowlog_messages(engine, false));
}
