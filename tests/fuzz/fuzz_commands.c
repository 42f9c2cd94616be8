// Reads the input as a compilation database, as a command string in one, and as a response file.
#include "compdb/compdb.h"
#include "harness.h"

static void load(const Text *database) {
    Compdb compdb = {0};
    Diagnostics diagnostics = {0};
    fuzz_check_outcome(compdb_load(&compdb, fuzz_file("compile_commands.json", database),
                                   &(CompdbEdits){0}, &diagnostics),
                       &diagnostics);
    compdb_free(&compdb);
}

void fuzz(const Text *input) {
    fuzz_file("flags", input);
    Text database = {0};
    text_format(&database, "[{\"directory\": \"%s\", \"file\": \"a.c\", \"command\": \"",
                fuzz_file(".", NULL));
    for (size_t i = 0; i < input->length; i++) {
        text_format(&database, "\\u%04x", (unsigned char)input->bytes[i]);
    }
    text_add(&database, "\"}]");
    load(*text_string(input) == '[' ? input : &database);
}
