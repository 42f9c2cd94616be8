#include "tally.h"

int main(int argc, char **argv) {
    Options options;
    int first_file = options_parse(&options, argc, argv);
    if (first_file < 0) {
        fputs("usage: tally [-c] [-f plain|csv] [-n LIMIT] FILE...\n", stderr);
        options_free(&options);
        return 2;
    }
    Table *total = xcalloc(1, sizeof *total);
    int failures = count_files(argv + first_file, argc - first_file, total);
    report_print(total, &options);
    table_free(total);
    return failures != 0;
}
