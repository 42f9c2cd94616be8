// Each round is a whole run in a heap of its own, which reads the database and the configuration
// afresh. What the next round needs is copied out before that heap is destroyed.
#include "watch/watch.h"

#include "base/path.h"
#include "common/terminal.h"
#include "factdb/hashing.h"
#include "results/failures.h"
#include "text/output.h"
#include "watch/changes.h"
#include "watch/ending.h"
#include "watch/program_files.h"
#include "watch/watcher.h"
#include "clang/api/libclang.h"

typedef struct Watch {
    int argument_count;
    char **arguments;
    Watcher watcher;
    size_t rounds;

    // From the earlier rounds.
    FlowlogEngine *engine; // NULL if the next round must start from the cache
    uint64_t program;
    Provenance held;
    KnownFindings known;
    uint64_t failures;
    Interner settings; // paths of inputs other than sources, which a failed round may not find

    // Of the current round.
    Run run;
    ProgramFiles files;
    bool has_cache;
    bool is_solved;
    bool has_failed;
} Watch;

// ---- A round

// An update needs the earlier unit files, so a scratch folder stands in for a missing cache.
static bool open_project(Watch *watch) {
    Run *run = &watch->run;
    if (!project_open(&run->project, &run->options, &run->diagnostics)) {
        return false;
    }
    watch->has_cache = run->project.cache_folder != NULL;
    if (!watch->has_cache) {
        run->project.cache_folder = ending_scratch_folder(&run->diagnostics);
    }
    return run->project.cache_folder != NULL;
}

static Provenance copy_provenance(const Provenance *held) {
    Provenance copy = {.is_unsaved = held->is_unsaved};
    text_append(&copy.manifest, held->manifest.bytes, held->manifest.length);
    text_append(&copy.record, held->record.bytes, held->record.length);
    return copy;
}

// Hands the engine to the run, unless its program, or what it has to keep, is another now.
static void lend_engine(Watch *watch) {
    Run *run = &watch->run;
    program_files_find(&watch->files, &run->options.analyses);
    uint64_t program = key_of_pair(
        watch->files.key, map_pair(run_wants_findings(run), run->options.baseline != NULL));
    if (watch->engine && program == watch->program) {
        run->analysis.engine = watch->engine;
        run->state.held = copy_provenance(&watch->held);
    } else {
        flowlog_destroy(watch->engine);
    }
    watch->engine = NULL;
    watch->program = program;
}

static uint64_t failures_key(const Extraction *extraction) {
    uint64_t key = 0;
    vec_each (unit, &extraction->units) {
        key += unit->name ? 0 : key_of_string(unit->command->file);
    }
    return key;
}

// The report as text is not repeated, since the changes say it better. Any other result is.
static bool write_changes(Watch *watch, bool *has_news) {
    Run *run = &watch->run;
    const Options *options = &run->options;
    Output output = {0};
    *has_news = run->state.has_changed || !run->analysis.is_resident ||
                failures_key(&run->extraction) != watch->failures;
    *has_news |= changes_write(&watch->known, &run->findings, &run->project.sources,
                               output_has_colour(&output), &output.text);
    text_add(&output.text, run->extraction.failed ? ", but the analysis is incomplete.\n" : ".\n");
    bool is_text_report = run_wants_report(run) && options->format == FORMAT_TEXT;
    bool shows_changes = run_wants_report(run) && (is_text_report || options->output);
    return !*has_news || (run_write_results(run, options->output || !is_text_report) &&
                          (!shows_changes || output_finish(&output, &run->diagnostics)));
}

// Taking a unit out would report its findings as gone, only for them to come back with the fix.
static bool wait_for_fix(Run *run) {
    failures_explain(&run->extraction, run->project.root, &run->diagnostics);
    diagnose(&run->diagnostics, SEVERITY_NOTE, (Place){0},
             "the findings are not updated until this parses, or another unit changes");
    return true;
}

static bool do_round(Watch *watch) {
    Run *run = &watch->run;
    bool is_first = watch->rounds == 0;
    if (!open_project(watch)) {
        return false;
    }
    lend_engine(watch);
    if (!run_extract(run)) {
        return false;
    }
    if (run->analysis.is_resident && state_only_breaks(&run->state, &run->extraction)) {
        watch->failures = ~failures_key(&run->extraction); // so that the fix is news
        return wait_for_fix(run);
    }
    bool has_news = true;
    watch->is_solved = run_solve(run);
    if (!watch->is_solved ||
        !(is_first ? run_write_results(run, true) : write_changes(watch, &has_news))) {
        return false;
    }
    watch->failures = failures_key(&run->extraction);
    run->options.stats = has_news ? run->options.stats : NULL;
    bool is_finished = run_finish(run, watch->has_cache && !run->analysis.is_resident);
    if (has_news) {
        run_show_cost(run);
    }
    return is_finished;
}

static void round_task(void *context) {
    Watch *watch = context;
    Run *run = &watch->run;
    options_parse(&run->options, watch->argument_count, watch->arguments, &run->diagnostics);
    progress_start(&run->progress);
    run->progress.pulse = ending_exit_if_asked;
    watch->has_failed = !do_round(watch);
    progress_enter(&run->progress, PHASE_COUNT);
    terminal_flush(&run->diagnostics);
    cache_unlock(&run->cache);
}

// ---- Between rounds

static void note_setting(Watch *watch, Arena *arena, const char *path) {
    if (path) {
        interner_add_string(&watch->settings, path_join(arena, path_resolve(arena, "."), path));
    }
}

static void follow_inputs(Watch *watch) {
    const Run *run = &watch->run;
    Arena arena = {0};
    const Stamps *stamps = &run->cache.index.stamps;
    const char *units =
        arena_format(&arena, "%s/units/", run->cache.folder ? run->cache.folder : "");
    for (uint32_t i = 0; i < stamps->files.count; i++) {
        const StampedFile *file = &stamps->files.items[i];
        const char *path = path_join(&arena, stamps->root, interner_text(&stamps->paths, i));
        if (file->is_checked && !starts_with(path, units)) {
            watcher_add(&watch->watcher, path, !XXH128_isEqual(file->hash, MISSING_FILE));
        }
    }
    vec_each (path, &watch->files.paths.strings) {
        note_setting(watch, &arena, path->bytes);
    }
    vec_each (path, &run->project.config_candidates) {
        note_setting(watch, &arena, *path);
    }
    vec_each (path, &run->project.compdb.consulted) {
        note_setting(watch, &arena, *path);
    }
    note_setting(watch, &arena, run->project.compdb.path);
    note_setting(watch, &arena, run->options.config);
    note_setting(watch, &arena, run->options.baseline);
    vec_each (path, &watch->settings.strings) {
        watcher_add(&watch->watcher, path->bytes, path_exists(path->bytes));
    }
    arena_free(&arena);
}

// An engine is of no more use if it may have taken facts that it has not solved.
static void take_back(Watch *watch) {
    Run *run = &watch->run;
    if (watch->is_solved) {
        changes_remember(&watch->known, &run->findings);
        text_free(&watch->held.manifest);
        text_free(&watch->held.record);
        watch->held = copy_provenance(&run->state.held);
    }
    bool is_untouched =
        run->analysis.is_resident && !run->state.has_changed && !run->analysis.failed;
    if (watch->is_solved || is_untouched) {
        watch->engine = run->analysis.engine;
        run->analysis.engine = NULL;
    }
    run_close(run);
}

static void wait_for_change(Watch *watch, const sigset_t *signals) {
    if (watch->rounds == 0) {
        fputs("Watching for changes; Ctrl-C ends.\n", stderr);
    }
    if (watch->rounds == 0 && watch->watcher.error) {
        fprintf(stderr, "Not all folders can be watched (%s), so they are polled.\n",
                strerror(watch->watcher.error));
    }
    libclang_load(); // now, rather than in each worker after each save
    sigset_t unblocked;
    pthread_sigmask(SIG_BLOCK, signals, &unblocked);
    if (!ending_is_asked()) {
        watcher_wait(&watch->watcher, &unblocked);
    }
    pthread_sigmask(SIG_SETMASK, &unblocked, NULL);
}

static void save_task(void *context) {
    Watch *watch = context;
    Run *run = &watch->run;
    run->analysis.engine = watch->engine;
    run->options.stats = NULL;
    cache_lock(&run->cache);
    run_finish(run, true);
    run->analysis.engine = NULL;
}

ExitStatus watch(int argument_count, char **arguments) {
    Watch watch = {.argument_count = argument_count, .arguments = arguments};
    sigset_t signals = ending_catch_signals();
    watcher_open(&watch.watcher);
    bool is_fatal = false;
    for (; !ending_is_asked() && !is_fatal; watch.rounds++) {
        struct timespec start;
        clock_gettime(CLOCK_REALTIME_COARSE, &start); // the clock of files' time stamps
        watch.run = (Run){0};
        watch.files = (ProgramFiles){0};
        watch.is_solved = false;
        Heap *heap = heap_create();
        bool has_memory = heap && heap_run(heap, round_task, &watch);
        is_fatal = !has_memory || (watch.has_failed && watch.rounds == 0);
        watch.is_solved &= has_memory;
        take_back(&watch);
        if (!is_fatal) {
            watcher_start_list(&watch.watcher, start);
            follow_inputs(&watch);
            wait_for_change(&watch, &signals);
        }
        if (ending_is_asked() && watch.is_solved && watch.held.is_unsaved && watch.has_cache) {
            heap_run(heap, save_task, &watch);
        }
        heap_destroy(heap);
        fputs(has_memory ? "" : "flowlog-analyze: error: out of memory\n", stderr);
    }
    flowlog_destroy(watch.engine);
    ending_remove_scratch();
    return is_fatal ? EXIT_ERROR : EXIT_CLEAN;
}
