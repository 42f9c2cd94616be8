#include "support/testing.h"

#include "base/file.h"

#include <ftw.h>
#include <stdio.h>
#include <string.h>

static Arena paths;
static char *scratch_folder;

const char *scratch_path(const char *name) {
    if (!scratch_folder) {
        scratch_folder = arena_format(&paths, "%s/flowlog-test-XXXXXX", P_tmpdir);
        assert_non_null(mkdtemp(scratch_folder));
    }
    return arena_format(&paths, "%s/%s", scratch_folder, name);
}

const char *scratch_file(const char *name, const char *text) {
    const char *path = scratch_path(name);
    const char *folder = arena_substring(&paths, path, (size_t)(strrchr(path, '/') - path));
    assert_int_equal(folder_create(folder), 0);
    assert_int_equal(file_replace(path, text, strlen(text)), 0);
    return path;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void run(void *failures) {
    *(int *)failures = run_test_groups();
    if (scratch_folder) {
        nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
}

int main(void) {
    int failures = 0;
    Heap *heap = heap_create();
    bool finished = heap && heap_run(heap, run, &failures);
    heap_destroy(heap);
    return !finished || failures != 0;
}
