#include "results/export.h"

#include "base/file.h"
#include "text/output.h"

#include <errno.h>
#include <unistd.h>

static bool export_relation(FlowlogEngine *engine, const char *name, const char *path,
                            Diagnostics *diagnostics) {
    Output output = {.path = path};
    Table table;
    table_read(&table, engine, name, TABLE_BY_BYTES);
    output_add_table(&output, &table);
    table_free(&table);
    return output_finish(&output, diagnostics);
}

// The version marks the folder as complete, so an earlier one goes first and the new one comes
// last.
bool export_facts(FlowlogEngine *engine, const char *folder, Diagnostics *diagnostics) {
    Arena paths = {0};
    Output version = {.path = arena_format(&paths, "%s/VERSION", folder)};
    bool ok = output_check(folder, folder_create(folder), diagnostics) &&
              (unlink(version.path) == 0 || errno == ENOENT ||
               output_check(version.path, errno, diagnostics));
    const FlowlogRelation *relation;
    for (size_t i = 0; ok && (relation = flowlog_relation_at(engine, i)); i++) {
        if (flowlog_is_input(relation)) {
            const char *name = flowlog_relation_name(relation);
            ok = export_relation(engine, name, arena_format(&paths, "%s/%s.facts", folder, name),
                                 diagnostics);
        }
    }
    if (ok) {
        text_add(&version.text, "flowlog facts 1\n");
        ok = output_finish(&version, diagnostics);
    }
    arena_free(&paths);
    return ok;
}
