#include "update/repair.h"

Member *member_of(const Repair *repair, uint32_t relation) {
    Member *member = repair->members;
    while (member->declared != &repair->program->relations[relation]) {
        member++;
    }
    return member;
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

static Table *list_pending(const Member *member) {
    Table *pending = archive_table(&member->delta);
    archive_to_table(&member->delta, pending);
    archive_to_table(&member->fresh, pending);
    pending->may_repeat_keys = pending->count > 0;
    return pending;
}

Progress repair_stratum(Workshop *workshop, Revision *revision, uint32_t stratum, Table **pending) {
    const Program *program = &workshop->database->program;
    Repair repair = {workshop,
                     revision,
                     program,
                     &program->strata[stratum],
                     mem_zalloc(program->strata[stratum].relation_count, sizeof(Member)),
                     .next_rank = &revision->state.strata[stratum].next_rank};
    list_rules_without_twins(repair.stratum, &repair.retracting);
    Member *end = repair.members + repair.stratum->relation_count;
    for (uint32_t i = 0; i < repair.stratum->relation_count; i++) {
        uint32_t relation = repair.stratum->relations[i];
        Holding *holding = &revision->state.holdings[relation];
        Archive empty = archive_empty(holding->tuples.shape);
        repair.members[i] = (Member){.declared = &program->relations[relation],
                                     .holding = holding,
                                     .derived = archive_table(&empty),
                                     .retracted = empty,
                                     .losses = archive_empty(holding->history.shape),
                                     .implicated = archive_table(&holding->history),
                                     .delta = empty,
                                     .fresh = empty,
                                     .frontier = empty};
    }
    retract(&repair);
    Progress progress = PROGRESS_NONE;
    if (!workshop->budget.is_spent) {
        workshop->heeds_optional = true;
        progress = extend(&repair);
    }
    for (Member *member = repair.members; member < end; member++) {
        if (progress == PROGRESS_PENDING) {
            pending[member - repair.members] = list_pending(member);
        }
        table_destroy(member->derived);
        archive_clear(&member->retracted);
        archive_clear(&member->losses);
        table_destroy(member->implicated);
        archive_clear(&member->delta);
        archive_clear(&member->fresh);
        archive_clear(&member->frontier);
    }
    mem_free(repair.members);
    vec_free(&repair.retracting);
    return progress;
}
