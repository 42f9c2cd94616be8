#include "solve/rules.h"

#include "text/table.h"

#include <string.h>

enum {
    DESCRIPTION_SUMMARY = 1,
    DESCRIPTION_HELP
};

void rules_prepare(Analysis *analysis) {
    analysis_keep(analysis, "report_rule");
    analysis_keep(analysis, "rule_description");
    analysis_keep(analysis, "rule_cwe");
}

static const char *copy_text(Rules *rules, const char *text) {
    return *text ? arena_string(&rules->arena, text) : NULL;
}

void rules_read(Rules *rules, Analysis *analysis) {
    Table names;
    Table descriptions;
    Table weaknesses;
    table_read(&names, analysis->engine, "report_rule", TABLE_BY_MEANING);
    table_read(&descriptions, analysis->engine, "rule_description", TABLE_BY_MEANING);
    table_read(&weaknesses, analysis->engine, "rule_cwe", TABLE_BY_MEANING);
    for (size_t i = 0; i < names.count; i++) {
        RuleDescription rule = {.name = arena_string(&rules->arena, table_text(&names, i, 0))};
        RowRange rows = table_find(&descriptions, rule.name, NULL);
        if (rows.first < rows.end) {
            rule.summary =
                copy_text(rules, table_text(&descriptions, rows.first, DESCRIPTION_SUMMARY));
            rule.help = copy_text(rules, table_text(&descriptions, rows.first, DESCRIPTION_HELP));
        }
        for (rows = table_find(&weaknesses, rule.name, NULL); rows.first < rows.end; rows.first++) {
            vec_push(&rule.weaknesses, table_number(&weaknesses, rows.first, 1));
        }
        vec_push(&rules->list, rule);
    }
    table_free(&names);
    table_free(&descriptions);
    table_free(&weaknesses);
}

static int compare_name(const void *name, const void *rule) {
    return strcmp(name, ((const RuleDescription *)rule)->name);
}

const RuleDescription *rules_find(const Rules *rules, const char *name) {
    return rules->list.count ? bsearch(name, rules->list.items, rules->list.count,
                                       sizeof *rules->list.items, compare_name)
                             : NULL;
}
