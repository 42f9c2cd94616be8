#include "gate/gate.h"

#include "gate/matching.h"
#include "gate/suppression.h"
#include "text/output.h"
#include "text/wording.h"

#include <string.h>

bool gate_open(Gate *gate, const Options *options, Project *project, Analysis *analysis) {
    *gate = (Gate){.options = options, .project = project, .analysis = analysis};
    if (!options->baseline) {
        return true;
    }
    analysis_keep(analysis, "report_function_name");
    analysis_keep(analysis, "report_namesake");
    return baseline_read(&gate->baseline, options->baseline, analysis->diagnostics);
}

// ---- Levels

// Returns false if the finding's rule is off.
static bool apply_level(const Options *options, Finding *finding) {
    vec_each (level, &options->levels) {
        if (strcmp(level->rule, finding->rule) == 0) {
            finding->level = level->level;
            return !level->is_off;
        }
    }
    return true;
}

// With other analyses than the configuration's, a rule may well be missing.
static void check_levels(const Gate *gate, const Findings *findings) {
    vec_each (level, &gate->options->levels) {
        if (gate->options->analyses_are_configured && !rules_find(&findings->rules, level->rule)) {
            diagnose(gate->analysis->diagnostics, SEVERITY_WARNING, level->place,
                     "no analysis describes or has found '%s'; --list shows the rules",
                     level->rule);
        }
    }
}

// ---- The baseline

static void apply_baseline(const Gate *gate, Findings *findings) {
    Present present = {.sources = &gate->project->sources};
    table_read(&present.functions, gate->analysis->engine, "report_function_name", TABLE_BY_BYTES);
    table_read(&present.namesakes, gate->analysis->engine, "report_namesake", TABLE_BY_BYTES);
    matching_apply(&gate->baseline, findings, &present);
    table_free(&present.functions);
    table_free(&present.namesakes);
}

static bool write_baseline(const Gate *gate, Findings *findings, bool is_complete) {
    const Options *options = gate->options;
    if (!is_complete && !options->allow_incomplete) {
        diagnose(gate->analysis->diagnostics, SEVERITY_ERROR,
                 (Place){.file = options->new_baseline},
                 "not written, since it would lack the findings of the units that did not parse; "
                 "--allow-incomplete writes it anyway");
        return true;
    }
    Output output = {.path = options->new_baseline};
    baseline_write(findings, &output.text);
    if (!options->baseline) {
        findings->known = findings->list.count;
        findings->list.count = 0;
    }
    return output_finish(&output, gate->analysis->diagnostics);
}

bool gate_filter(Gate *gate, Findings *findings, bool is_complete) {
    const Options *options = gate->options;
    check_levels(gate, findings);
    size_t kept = 0;
    vec_each (finding, &findings->list) {
        if (project_excludes(gate->project, options, finding->place.file) ||
            !apply_level(options, finding)) {
            continue;
        }
        if (suppression_covers(&gate->project->sources, finding->place, finding->rule)) {
            findings->suppressed++;
        } else {
            findings->list.items[kept++] = *finding;
        }
    }
    findings->list.count = kept;
    if (options->new_baseline && !write_baseline(gate, findings, is_complete)) {
        return false;
    }
    if (options->baseline) {
        apply_baseline(gate, findings);
    }
    return true;
}

bool gate_passes(const Gate *gate, const Findings *findings) {
    Threshold threshold = gate->options->fail_on;
    size_t count = 0;
    vec_each (finding, &findings->list) {
        count += threshold.gates && finding->level >= threshold.level;
    }
    if (count > 0) {
        Text amount = {0};
        add_count(&amount, count, gate->options->baseline ? "new finding" : "finding");
        diagnose(gate->analysis->diagnostics, SEVERITY_ERROR, (Place){0}, "%s of level %s%s",
                 amount.bytes, severity_name(threshold.level),
                 threshold.level == SEVERITY_ERROR ? "" : " or above");
        text_free(&amount);
    }
    return count == 0;
}
