#include "factdb/extract.h"

#include "base/path.h"
#include "factdb/cache.h"
#include "factdb/probes.h"
#include "factdb/workers.h"
#include "facts/emit.h"
#include "clang/parse.h"

#include <string.h>
#include <sys/stat.h>

enum {
    SECONDS_PER_UNIT = 600
};

// A worker's reply is one of these bytes, and then a unit file or errors.
enum {
    REPLY_FACTS = 'F',
    REPLY_ERRORS = 'E'
};

typedef struct Job {
    ExtractedUnit *unit;
    off_t source_size;
} Job;

typedef struct Run {
    const ExtractOptions *options;
    Extraction *extraction;
    Cache *cache; // NULL for none
    int cache_error;
    VEC(Job) jobs;
} Run;

static void put_errors(Text *reply, const Diagnostics *errors) {
    vec_each (error, &errors->list) {
        put_string(reply, error->place.file ? error->place.file : "");
        put_number(reply, error->place.line);
        put_number(reply, error->place.column);
        put_string(reply, error->message);
        put_string(reply, error->source_line ? error->source_line : "");
    }
}

static void get_errors(ByteReader reply, Place unit, Diagnostics *errors) {
    while (reply.at < reply.end) {
        Place place = {.file = get_string(&reply)};
        place.line = (uint32_t)get_number(&reply);
        place.column = (uint32_t)get_number(&reply);
        diagnose(errors, SEVERITY_ERROR, *place.file ? place : unit, "%s", get_string(&reply));
        const char *line = get_string(&reply);
        vec_last(&errors->list).source_line = *line ? arena_string(&errors->storage, line) : NULL;
    }
}

static void work(void *context, size_t job, Text *reply) {
    const Run *run = context;
    const CompileCommand *command = run->jobs.items[job].unit->command;
    ParsedUnit unit = {0};
    Diagnostics errors = {0};
    if (!parse_unit(command, run->options->root, &unit, &errors)) {
        text_add_char(reply, REPLY_ERRORS);
        put_errors(reply, &errors);
        return;
    }
    UnitWriter writer = {0};
    vec_each (file, &unit.files) {
        unit_add_input(&writer, file->path, file->hash);
    }
    if (run->cache) {
        probes_add(command, run->options->root, &unit, &writer);
    }
    emit_facts(&unit.ir, &writer);
    text_add_char(reply, REPLY_FACTS);
    unit_write(&writer, reply);
}

static void finish(void *context, size_t job, const Text *reply, const char *mishap) {
    Run *run = context;
    ExtractedUnit *unit = run->jobs.items[job].unit;
    Place place = {.file = path_relative(unit->command->file, run->options->root)};
    Text body = reply ? (Text){reply->bytes + 1, reply->length - 1, 0} : (Text){0};
    if (!reply) {
        diagnose(&unit->errors, SEVERITY_ERROR, place, "the parser %s", mishap);
    } else if (reply->bytes[0] == REPLY_ERRORS) {
        get_errors((ByteReader){body.bytes, body.bytes + body.length, false}, place, &unit->errors);
    } else if (!unit_file_open(&unit->file, body.bytes, body.length)) {
        diagnose(&unit->errors, SEVERITY_ERROR, place, "its facts are too large to store");
    } else if (run->cache && !run->cache_error) {
        run->cache_error = cache_store(run->cache, unit->command, &unit->file, &body);
    }
    run->extraction->failed += unit->errors.error_count > 0;
    run->extraction->parsed++;
    if (run->options->progress) {
        run->options->progress(run->options->progress_context, run->extraction->parsed,
                               run->jobs.count);
    }
}

// A large unit that started last would leave the other workers idle.
static int largest_first(const void *left, const void *right) {
    const Job *a = left;
    const Job *b = right;
    return (a->source_size < b->source_size) - (a->source_size > b->source_size);
}

static void find_jobs(Run *run, const Compdb *compdb) {
    vec_resize(&run->extraction->units, compdb->commands.count);
    for (size_t i = 0; i < compdb->commands.count; i++) {
        ExtractedUnit *unit = &run->extraction->units.items[i];
        unit->command = &compdb->commands.items[i];
        if (!run->cache || unit->command->defect ||
            !cache_load(run->cache, unit->command, &unit->file)) {
            struct stat status;
            off_t size = stat(unit->command->file, &status) == 0 ? status.st_size : 0;
            vec_push(&run->jobs, (Job){unit, size});
        }
    }
    vec_sort(&run->jobs, largest_first);
}

bool extract_units(const Compdb *compdb, const ExtractOptions *options, Extraction *extraction,
                   Diagnostics *diagnostics) {
    *extraction = (Extraction){0};
    Cache cache;
    Run run = {.options = options, .extraction = extraction};
    if (options->cache_folder) {
        cache_open(&cache, options->cache_folder, options->root);
        run.cache = &cache;
    }
    find_jobs(&run, compdb);
    Jobs jobs = {run.jobs.count, options->workers, SECONDS_PER_UNIT, &run, work, finish};
    int error = workers_run(&jobs);
    if (run.cache_error) {
        diagnose(diagnostics, SEVERITY_WARNING, (Place){.file = options->cache_folder},
                 "the cache cannot be written, so the next run will parse again: %s",
                 strerror(run.cache_error));
    }
    if (run.cache) {
        cache_close(run.cache);
    }
    vec_free(&run.jobs);
    return !error || diagnose(diagnostics, SEVERITY_ERROR, (Place){0},
                              "cannot start a process to parse in: %s", strerror(error));
}

void extraction_drop_facts(Extraction *extraction) {
    vec_each (unit, &extraction->units) {
        unit_file_free(&unit->file);
    }
}

void extraction_free(Extraction *extraction) {
    extraction_drop_facts(extraction);
    vec_each (unit, &extraction->units) {
        diagnostics_free(&unit->errors);
    }
    vec_free(&extraction->units);
}
