#include "update/change.h"

#include "state/transfer.h"

void change_begin(Revision *revision, uint32_t relation) {
    Change *change = &revision->changes[relation];
    if (!change->is_open) {
        change->is_open = true;
        change->before = archive_copy(&revision->state.holdings[relation].tuples);
    }
}

void change_end(Revision *revision, uint32_t relation) {
    Change *change = &revision->changes[relation];
    if (!change->is_compared) {
        archive_compare(&change->before, &revision->state.holdings[relation].tuples, &change->added,
                        &change->removed);
    }
}

void change_replace(Revision *revision, uint32_t relation, Table *table) {
    Change *change = &revision->changes[relation];
    Archive *tuples = &revision->state.holdings[relation].tuples;
    archive_clear(tuples);
    if (change->is_unknown) {
        archive_clear(&change->before);
        archive_fill(tuples, table);
        return;
    }
    if (change->before.rows > 0) {
        *tuples = archive_copy(&change->before);
    }
    change->is_unknown = !archive_replace(tuples, table, revision->most_differences, &change->added,
                                          &change->removed);
    change->is_compared = true;
}

void change_forgo(Revision *revision, uint32_t relation) {
    revision->changes[relation].is_compared = revision->changes[relation].is_unknown = true;
}

void change_clear(Change *change) {
    archive_clear(&change->before);
    archive_clear(&change->added);
    archive_clear(&change->removed);
    change->is_open = change->is_compared = change->is_unknown = false;
}

static const Archive *archive_now(const void *context, uint32_t relation) {
    const Revision *revision = context;
    return &revision->state.holdings[relation].tuples;
}

static const Archive *archive_before(const void *context, uint32_t relation) {
    const Revision *revision = context;
    const Change *change = &revision->changes[relation];
    return change->is_open ? &change->before : archive_now(context, relation);
}

View view_before(const Revision *revision) {
    return (View){archive_before, revision};
}

View view_now(const Revision *revision) {
    return (View){archive_now, revision};
}
