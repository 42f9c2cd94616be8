#include "text/output.h"

#include "base/file.h"
#include "common/terminal.h"

#include <string.h>
#include <unistd.h>

enum {
    PIECE_BYTES = 1 << 20
};

bool output_has_colour(const Output *output) {
    return !output->path && terminal_has_colour(stdout);
}

static void write_piece(Output *output) {
    if (!output->error) {
        output->error = file_write_all(STDOUT_FILENO, output->text.bytes, output->text.length);
    }
    text_truncate(&output->text, 0);
}

void output_add_table(Output *output, const Table *table) {
    for (size_t row = 0; row < table->count && !output->error; row++) {
        table_add_line(table, row, &output->text);
        if (!output->path && output->text.length >= PIECE_BYTES) {
            write_piece(output);
        }
    }
}

bool output_check(const char *path, int error, Diagnostics *diagnostics) {
    return !error || diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path},
                              "cannot be written: %s", strerror(error));
}

bool output_finish(Output *output, Diagnostics *diagnostics) {
    if (output->path) {
        output->error = file_replace(output->path, output->text.bytes, output->text.length);
    } else {
        write_piece(output);
    }
    text_free(&output->text);
    return output_check(output->path ? output->path : "standard output", output->error,
                        diagnostics);
}
