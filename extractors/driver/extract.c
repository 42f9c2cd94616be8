#include "driver/extract.h"

#include "base/path.h"
#include "driver/probes.h"
#include "driver/workers.h"
#include "facts/emit.h"
#include "clang/api/libclang.h"
#include "clang/macro_guard.h"
#include "clang/parse.h"

#include <string.h>
#include <sys/stat.h>

// Templates can rightly take minutes. C takes less than a second for each megabyte, so a unit that
// needs many times that will not finish.
enum {
    SECONDS_PER_UNIT = 600,
    SECONDS_BLOCKED = 4,
    SECONDS_PER_C_UNIT = 20,
    C_BYTES_PER_SECOND = 200000
};

// A worker's reply is one of these bytes, and then a unit file, or else errors and the files that
// the unit may have read.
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
    VEC(Job) jobs;
    size_t done;
    bool is_abandoned;
} Run;

static void put_errors(Text *reply, const Diagnostics *errors) {
    put_number(reply, errors->list.count);
    vec_each (error, &errors->list) {
        put_string(reply, error->place.file ? error->place.file : "");
        put_number(reply, error->place.line);
        put_number(reply, error->place.column);
        put_string(reply, error->message);
        put_string(reply, error->source_line ? error->source_line : "");
    }
}

static void get_errors(ByteReader *reply, Place unit, Diagnostics *errors) {
    for (size_t count = get_count(reply); count > 0; count--) {
        Place place = {.file = get_string(reply)};
        place.line = (uint32_t)get_number(reply);
        place.column = (uint32_t)get_number(reply);
        diagnose(errors, SEVERITY_ERROR, *place.file ? place : unit, "%s", get_string(reply));
        const char *line = get_string(reply);
        vec_last(&errors->list).source_line = *line ? arena_string(&errors->storage, line) : NULL;
    }
}

static bool parse(const CompileCommand *command, const char *root, ParsedUnit *unit,
                  Diagnostics *errors) {
    // __DATE__ and __TIME__ must not make two parses of one text differ.
    setenv("SOURCE_DATE_EPOCH", "0", 1);
    const char *problem = libclang_load();
    return problem
               ? diagnose(errors, SEVERITY_ERROR, (Place){0}, "cannot load libclang: %s", problem)
               : parse_unit(command, root, unit, errors);
}

static void work(void *context, size_t job, Text *reply) {
    const Run *run = context;
    const CompileCommand *command = run->jobs.items[job].unit->command;
    const char *root = run->options->root;
    struct timespec start;
    clock_gettime(CLOCK_REALTIME, &start);
    ParsedUnit unit = {0};
    Diagnostics errors = {0};
    UnitWriter writer = {0};
    if (!parse(command, root, &unit, &errors)) {
        text_add_char(reply, REPLY_ERRORS);
        put_errors(reply, &errors);
        if (run->options->cache) {
            probes_guess(command, root, &writer);
        }
        text_append(reply, writer.inputs.bytes, writer.inputs.length);
        return;
    }
    vec_each (file, &unit.files) {
        unit_add_input(&writer, file->path,
                       XXH3_128bits(file->contents.bytes, file->contents.length));
    }
    if (run->options->cache) {
        probes_add(command, root, &unit, start, &writer);
    }
    emit_facts(&unit.ir, &writer);
    text_add_char(reply, REPLY_FACTS);
    unit_write(&writer, reply);
}

// Whoever waits for a change needs to know which files could mend the unit.
static void note_inputs_of_failure(Cache *cache, const char *source, ByteReader inputs) {
    cache_check_input(cache, source);
    while (inputs.at < inputs.end) {
        cache_check_input(cache, get_string(&inputs));
        get_hash(&inputs);
    }
}

static void show_progress(void *context) {
    const Run *run = context;
    if (run->options->progress) {
        run->options->progress(run->options->context, run->done, run->jobs.count);
    }
}

static unsigned processor_seconds(void *context, size_t index) {
    const Run *run = context;
    const Job *job = &run->jobs.items[index];
    return job->unit->command->language == LANGUAGE_C
               ? SECONDS_PER_C_UNIT + (unsigned)(job->source_size / C_BYTES_PER_SECOND)
               : 0;
}

static void finish(void *context, size_t job, const Text *reply, const char *mishap) {
    Run *run = context;
    Cache *cache = run->options->cache;
    ExtractedUnit *unit = run->jobs.items[job].unit;
    Place place = {.file = path_relative(unit->command->file, run->options->root)};
    Text body = reply ? (Text){reply->bytes + 1, reply->length - 1, 0} : (Text){0};
    ByteReader failure = {0};
    if (!reply) {
        diagnose(&unit->errors, SEVERITY_ERROR, place, "the parser %s", mishap);
    } else if (reply->bytes[0] == REPLY_ERRORS) {
        failure = (ByteReader){body.bytes, body.bytes + body.length, false};
        get_errors(&failure, place, &unit->errors);
    } else if (!unit_file_open(&unit->file, body.bytes, body.length)) {
        diagnose(&unit->errors, SEVERITY_ERROR, place, "its facts are too large to store");
    } else {
        unit->name = cache ? cache_store(cache, unit->command, &unit->file, &body) : "";
    }
    if (!unit->name && cache) {
        note_inputs_of_failure(cache, place.file, failure);
    }
    run->extraction->failed += !unit->name;
    run->extraction->parsed++;
    run->done++;
    show_progress(run);
}

static bool work_meanwhile(void *context) {
    Run *run = context;
    run->is_abandoned = !run->options->meanwhile(run->options->context, run->jobs.count > 0);
    return !run->is_abandoned;
}

// A large unit that started last would leave the other workers idle.
static int largest_first(const void *left, const void *right) {
    const Job *a = left;
    const Job *b = right;
    return (a->source_size < b->source_size) - (a->source_size > b->source_size);
}

static void add_job(Run *run, ExtractedUnit *unit) {
    struct stat status;
    unit->name = NULL;
    vec_push(&run->jobs, (Job){unit, stat(unit->command->file, &status) == 0 ? status.st_size : 0});
}

static bool run_jobs(Run *run, bool has_other_work, Diagnostics *diagnostics) {
    // For a few units, it is better that each worker loads the library while this process goes on.
    bool needs_library = run->jobs.count > run->options->workers ||
                         (run->jobs.count > 0 && !path_exists(libclang_path()));
    const char *problem = needs_library ? libclang_load() : NULL;
    if (problem) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "cannot load libclang: %s",
                        problem);
    }
    vec_sort(&run->jobs, largest_first);
    Jobs jobs = {.count = run->jobs.count,
                 .workers = run->options->workers,
                 .seconds_allowed = SECONDS_PER_UNIT,
                 .seconds_blocked = SECONDS_BLOCKED,
                 .context = run,
                 .work = work,
                 .finish = finish,
                 .processor_seconds = processor_seconds,
                 .explain_signal = macro_guard_explain,
                 .interrupted = show_progress,
                 .meanwhile = has_other_work ? work_meanwhile : NULL};
    int error = workers_run(&jobs);
    vec_free(&run->jobs);
    return error ? diagnose(diagnostics, SEVERITY_ERROR, (Place){0},
                            "cannot start a process to parse in: %s", strerror(error))
                 : !run->is_abandoned;
}

bool extract_units(const Compdb *compdb, const ExtractOptions *options, Extraction *extraction,
                   Diagnostics *diagnostics) {
    *extraction = (Extraction){.options = *options};
    Run run = {.options = options, .extraction = extraction};
    vec_resize(&extraction->units, compdb->commands.count);
    for (size_t i = 0; i < compdb->commands.count; i++) {
        ExtractedUnit *unit = &extraction->units.items[i];
        unit->command = &compdb->commands.items[i];
        if (options->cache && !unit->command->defect) {
            unit->name = cache_find(options->cache, unit->command, &unit->file);
        }
        if (!unit->name) {
            add_job(&run, unit);
        }
    }
    return run_jobs(&run, options->meanwhile != NULL, diagnostics);
}

bool extraction_open_all(Extraction *extraction, Diagnostics *diagnostics) {
    Run run = {.options = &extraction->options, .extraction = extraction};
    vec_each (unit, &extraction->units) {
        if (unit->name && !unit_file_is_open(&unit->file) &&
            !cache_load(run.options->cache, unit->name, &unit->file)) {
            add_job(&run, unit);
        }
    }
    return run_jobs(&run, false, diagnostics);
}

void extraction_drop_facts(Extraction *extraction) {
    vec_each (unit, &extraction->units) {
        unit_file_free(&unit->file);
    }
}
