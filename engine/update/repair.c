#include "update/repair.h"

Member *member_of(const Repair *repair, uint32_t relation) {
    Member *member = repair->members;
    while (member->declared != &repair->program->relations[relation]) {
        member++;
    }
    return member;
}

void derive_from_atom(const Repair *repair, const Rule *rule, uint32_t position,
                      const Archive *seed, View view) {
    if (seed->rows == 0) {
        return;
    }
    Inquiry inquiry = inquiry_start(repair->workshop, rule);
    inquiry_add_atom(&inquiry, arguments_of(&rule->body.literals[position]), seed);
    for (uint32_t i = 0; i < rule->body.count; i++) {
        if (i != position) {
            inquiry_add_literal(&inquiry, &rule->body.literals[i], view);
        }
    }
    const Member *head = member_of(repair, rule->head.relation);
    inquiry_run(&inquiry, arguments_of(&rule->head), head->holding->tuples.shape.layout,
                head->derived);
}

void member_remove(const Member *member, const Table *tuples) {
    Archive *history = &member->holding->history;
    Table *arrivals = archive_table(history);
    for (size_t i = 0; history->rows > 0 && i < tuples->count; i++) {
        const uint32_t *key = table_row(tuples, i);
        Cursor cursor = archive_seek(history, key, tuples->width);
        for (const uint32_t *arrival; (arrival = cursor_take(&cursor, key, tuples->width));) {
            table_append(arrivals, arrival, table_set(tuples, i));
        }
    }
    archive_remove(history, arrivals);
    table_destroy(arrivals);
    archive_remove(&member->holding->tuples, tuples);
}

bool repair_next_round(const Repair *repair, bool holds_back_lazy) {
    bool has_delta = false;
    for (uint32_t i = 0; i < repair->stratum->relation_count; i++) {
        Member *member = &repair->members[i];
        archive_clear(&member->delta);
        if (holds_back_lazy && member->declared->is_lazy) {
            continue;
        }
        member->delta = member->fresh;
        member->fresh = archive_empty(member->delta.shape);
        has_delta |= member->delta.rows > 0;
    }
    return has_delta && repair->stratum->is_recursive && !repair->workshop->budget.is_spent;
}

Progress repair_stratum(Workshop *workshop, Revision *revision, uint32_t stratum) {
    const Program *program = &workshop->database->program;
    Repair repair = {workshop,
                     revision,
                     program,
                     &program->strata[stratum],
                     mem_zalloc(program->strata[stratum].relation_count, sizeof(Member)),
                     &revision->state.strata[stratum].next_rank};
    Member *end = repair.members + repair.stratum->relation_count;
    for (uint32_t i = 0; i < repair.stratum->relation_count; i++) {
        uint32_t relation = repair.stratum->relations[i];
        Holding *holding = &revision->state.holdings[relation];
        Archive empty = archive_empty(holding->tuples.shape);
        repair.members[i] = (Member){&program->relations[relation],
                                     holding,
                                     archive_table(&empty),
                                     empty,
                                     empty,
                                     empty,
                                     empty};
    }
    retract(&repair);
    Progress progress = PROGRESS_NONE;
    if (!workshop->budget.is_spent) {
        workshop->heeds_optional = true;
        extend(&repair);
        progress = workshop->budget.is_spent ? PROGRESS_RETRACTED : PROGRESS_COMPLETE;
    }
    for (Member *member = repair.members; member < end; member++) {
        table_destroy(member->derived);
        archive_clear(&member->retracted);
        archive_clear(&member->delta);
        archive_clear(&member->fresh);
        archive_clear(&member->frontier);
    }
    mem_free(repair.members);
    return progress;
}
