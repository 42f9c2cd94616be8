#include "results/listing.h"

#include "base/file.h"
#include "base/path.h"
#include "request/bundle.h"
#include "solve/rules.h"
#include "text/lines.h"
#include "text/wording.h"

#include <string.h>

enum {
    ITEM_INDENT = 2,
    MEANING_INDENT = 6
};

typedef struct Listing {
    Analysis *analysis;
    Text *out;
    Interner files; // those that have been listed
    Arena arena;
} Listing;

// The reading of one .dl file.
typedef struct Scan {
    char *rest;
    Text comment;
    Text relations;
    bool follows_listed;
    StringVec includes;
} Scan;

// ---- Analyses and rules

// The first sentence of the comment that opens the file.
static void add_summary(Listing *listing, const char *name, const char *file) {
    Text summary = {0};
    char *rest = arena_string(&listing->arena, bundle_find(file));
    for (char *line; (line = strsep(&rest, "\n")) && starts_with(line, "// ");) {
        text_format(&summary, "%s ", trim(line + strlen("//")));
    }
    const char *stop = strstr(text_string(&summary), ". ");
    text_truncate(&summary, stop ? (size_t)(stop + 1 - summary.bytes) : summary.length);
    add_wrapped(listing->out, ITEM_INDENT, ITEM_INDENT, name);
    add_wrapped(listing->out, MEANING_INDENT, MEANING_INDENT, text_string(&summary));
    text_free(&summary);
}

static void add_analyses(Listing *listing) {
    text_add(listing->out, "Analyses:\n");
    for (const BundledAnalysis *bundled = bundled_analyses; bundled->name; bundled++) {
        add_summary(listing, bundled->name, bundled->file);
    }
    text_add(listing->out, "\nExamples, for --analysis or #include:\n");
    for (const BundledFile *file = bundled_files; file->name; file++) {
        if (starts_with(file->name, "flowlog/examples/")) {
            add_summary(listing, file->name, file->name);
        }
    }
}

static void add_rules(Listing *listing) {
    Rules rules = {0};
    rules_read(&rules, listing->analysis);
    text_add(listing->out, rules.list.count ? "\nRules:\n" : "");
    vec_each (rule, &rules.list) {
        const char *heading = rule->name;
        vec_each (number, &rule->weaknesses) {
            heading = arena_format(&listing->arena, "%s, CWE-%u", heading, *number);
        }
        add_wrapped(listing->out, ITEM_INDENT, MEANING_INDENT, heading);
        add_wrapped(listing->out, MEANING_INDENT, MEANING_INDENT,
                    rule->summary ? rule->summary : "");
    }
}

// ---- Relations

// `start` follows ".decl". The declaration may go on in further lines.
static void scan_declaration(Listing *listing, Scan *scan, char *start) {
    const char *text = trim(start);
    while (!strchr(text, ')') && scan->rest) {
        text = arena_format(&listing->arena, "%s %s", text, trim(strsep(&scan->rest, "\n")));
    }
    const char *name = arena_substring(&listing->arena, text, strcspn(text, "(, \t"));
    const FlowlogRelation *relation = flowlog_find_relation(listing->analysis->engine, name);
    scan->follows_listed = relation && (scan->comment.length || scan->follows_listed);
    if (scan->follows_listed) {
        const char *columns = arena_substring(&listing->arena, text, strcspn(text, ")"));
        add_wrapped(&scan->relations, ITEM_INDENT, ITEM_INDENT + ITEM_INDENT,
                    arena_format(&listing->arena, "%s)", columns));
    }
}

static void end_group(Scan *scan) {
    if (scan->follows_listed) {
        add_wrapped(&scan->relations, MEANING_INDENT, MEANING_INDENT, text_string(&scan->comment));
    }
    text_truncate(&scan->comment, 0);
    scan->follows_listed = false;
}

static void scan_line(Listing *listing, Scan *scan, char *line) {
    if (starts_with(line, ".decl")) {
        scan_declaration(listing, scan, line + strlen(".decl"));
        return;
    }
    bool is_comment = starts_with(line, "///");
    if (!is_comment || scan->follows_listed) {
        end_group(scan);
    }
    char *quoted = strchr(line, '"');
    if (is_comment) {
        text_format(&scan->comment, "%s ", line + strspn(line, "/"));
    } else if (quoted++ && (starts_with(line, "#include") || starts_with(line, ".include"))) {
        vec_push(&scan->includes, strsep(&quoted, "\""));
    }
}

static void add_file(Listing *listing, const char *name, const char *text);

// Looks where the engine does. What it cannot find is under an #if that does not hold.
static void add_include(Listing *listing, const char *folder, bool is_bundled, const char *name) {
    Arena *arena = &listing->arena;
    const char *beside = path_normalize(arena, path_join(arena, folder, name));
    const char *bundled = is_bundled && bundle_find(beside) ? beside : name;
    bool is_on_disk =
        !bundle_find(name) && (!is_bundled || !bundle_find(beside)) && path_exists(beside);
    size_t known = interner_count(&listing->files);
    if (interner_add_string(&listing->files, is_on_disk ? path_resolve(arena, beside) : bundled) <
        known) {
        return;
    }
    Text contents = {0};
    if (is_on_disk && file_read_text(beside, &contents, listing->analysis->diagnostics)) {
        add_file(listing, beside, text_string(&contents));
    } else if (bundle_find(bundled)) {
        add_file(listing, bundled, bundle_find(bundled));
    }
    text_free(&contents);
}

static void add_file(Listing *listing, const char *name, const char *text) {
    Scan scan = {.rest = arena_string(&listing->arena, text)};
    while (scan.rest) {
        scan_line(listing, &scan, trim(strsep(&scan.rest, "\n")));
    }
    end_group(&scan);
    if (scan.relations.length) {
        text_add(listing->out, "\nRelations of ");
        add_safely(listing->out, name);
        text_format(listing->out, ":\n%s", scan.relations.bytes);
    }
    vec_each (include, &scan.includes) {
        add_include(listing, path_parent(&listing->arena, name), text == bundle_find(name),
                    *include);
    }
    text_free(&scan.comment);
    text_free(&scan.relations);
    vec_free(&scan.includes);
}

bool listing_write(Analysis *analysis, Text *out) {
    rules_prepare(analysis);
    if (!analysis_solve(analysis)) {
        return false;
    }
    Listing listing = {.analysis = analysis, .out = out};
    add_analyses(&listing);
    add_rules(&listing);
    add_file(&listing, "--analysis", analysis->includes.bytes);
    interner_free(&listing.files);
    arena_free(&listing.arena);
    return true;
}
