// Takes away the tuples that may have lost their last derivation.
//
// A tuple is a suspect if one of its derivations is gone. It stays if it has another from tuples
// that arrived before it did, since those cannot depend on it. So a lost edge does not take a whole
// cycle with it. A suspect that goes may be derived again in the extension. It makes suspects of
// what can be derived from it, unless that arrived earlier and so never relied on it. Without
// recursion, any derivation will do.
#include "update/repair.h"

#include "update/alibi.h"
#include "update/ranks.h"
#include "update/triggers.h"

// The derived tuples that the relation has, and the implicated ones that came late enough.
static Archive find_suspects(const Repair *repair, const Member *member) {
    const Archive *tuples = &member->holding->tuples;
    Vault *vault = repair->workshop->vault;
    Table *derived = member->derived;
    Table *rows = archive_table(tuples);
    table_sort(derived);
    for (size_t i = 0; i < derived->count; i++) {
        const uint32_t *key = table_row(derived, i);
        table_append(rows, key,
                     vault_combine(vault, SET_INTERSECT, vault_share(vault, table_set(derived, i)),
                                   archive_get(tuples, key)));
    }
    table_clear(derived);
    find_later_arrivals((Timeline){tuples, &member->holding->history}, member->implicated, 0, rows);
    table_clear(member->implicated);
    Archive suspects = archive_empty(tuples->shape);
    archive_add(&suspects, rows);
    table_destroy(rows);
    return suspects;
}

static void acquit(const Repair *repair, const Rule *rule, Archive *suspects) {
    Table *cleared = archive_table(suspects);
    find_alibis(repair->workshop, repair->revision, rule, suspects, cleared);
    archive_remove(suspects, cleared);
    table_destroy(cleared);
}

static uint32_t count_recursive_atoms(const Program *program, const Rule *rule) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        count += literal_is_recursive(program, rule, i);
    }
    return count;
}

// Each history that a rule reads multiplies its cost, so those that read the fewest come first.
static void try_rules(const Repair *repair, const Member *member, Archive *suspects) {
    bool has_more = true;
    for (uint32_t atoms = 0; has_more && suspects->rows > 0; atoms++) {
        has_more = false;
        vec_each (rule, &repair->retracting) {
            if (&repair->program->relations[(*rule)->head.relation] != member->declared) {
                continue;
            }
            uint32_t count = count_recursive_atoms(repair->program, *rule);
            has_more |= count > atoms;
            if (count == atoms && suspects->rows > 0) {
                acquit(repair, *rule, suspects);
            }
        }
    }
}

// Notes for each key the earliest rank at which one of those of its values arrived.
static void note_losses(Member *member, const Table *tuples) {
    const Archive *history = &member->holding->history;
    Table *losses = archive_table(history);
    for (size_t i = 0; history->rows > 0 && i < tuples->count; i++) {
        const uint32_t *key = table_row(tuples, i);
        Cursor cursor = archive_seek(history, key, tuples->width);
        for (const uint32_t *arrival; (arrival = cursor_take(&cursor, key, tuples->width));) {
            if (vault_combine(history->shape.vault, SET_OVERLAP, table_set(tuples, i),
                              row_set(arrival, losses->width)) != SET_EMPTY) {
                table_append(losses, arrival, table_set(tuples, i));
                break;
            }
        }
    }
    archive_add(&member->losses, losses);
    table_destroy(losses);
}

static void judge(const Repair *repair, Member *member) {
    archive_clear(&member->losses);
    if (member->derived->count + member->implicated->count == 0) {
        return;
    }
    Archive suspects = find_suspects(repair, member);
    try_rules(repair, member, &suspects);
    if (!repair->workshop->budget.is_spent) {
        archive_to_table(&suspects, member->derived);
        archive_add(&member->retracted, member->derived);
        note_losses(member, member->derived);
        member_remove(member, member->derived);
        table_clear(member->derived);
    }
    archive_clear(&suspects);
}

// A derivation that had kept a suspect may use what the earlier strata have gained.
static const Archive *archive_in_retraction(const void *context, uint32_t relation) {
    const Repair *repair = context;
    bool is_member =
        &repair->program->strata[repair->program->relations[relation].stratum] == repair->stratum;
    View view = (is_member ? view_before : view_now)(repair->revision);
    return view.archive(view.context, relation);
}

// Runs the rule with the latest losses for that atom, whose ranks go into the head.
static void implicate(const Repair *repair, const Rule *rule, uint32_t position) {
    const Literal *atom = &rule->body.literals[position];
    const Archive *losses = &member_of(repair, atom->relation)->losses;
    if (losses->rows == 0) {
        return;
    }
    Inquiry inquiry = inquiry_start(repair->workshop, rule);
    uint32_t rank = add_rank_variable(&inquiry);
    inquiry_add_atom(&inquiry, append_rank(&inquiry, arguments_of(atom), rank), losses);
    inquiry_add_body(&inquiry, atom, (View){archive_in_retraction, repair});
    const Member *head = member_of(repair, rule->head.relation);
    inquiry_run(&inquiry, append_rank(&inquiry, arguments_of(&rule->head), rank),
                head->holding->history.shape.layout, head->implicated);
}

static void suspect_consequences(const Repair *repair) {
    vec_each (rule, &repair->retracting) {
        for (uint32_t i = 0; i < (*rule)->body.count; i++) {
            if (literal_is_recursive(repair->program, *rule, i)) {
                implicate(repair, *rule, i);
            }
        }
    }
}

void retract(const Repair *repair) {
    const Stratum *stratum = repair->stratum;
    vec_each (rule, &repair->retracting) {
        derive_from_changes(repair->workshop, repair->revision, *rule, SIDE_LOST,
                            member_of(repair, (*rule)->head.relation)->derived);
    }
    for (;;) {
        uint64_t losses = 0;
        for (uint32_t i = 0; i < stratum->relation_count; i++) {
            judge(repair, &repair->members[i]);
            losses += repair->members[i].losses.rows;
        }
        if (losses == 0 || repair->workshop->budget.is_spent) {
            return;
        }
        suspect_consequences(repair);
    }
}
