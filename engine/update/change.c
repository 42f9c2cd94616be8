#include "update/change.h"

void change_begin(Revision *revision, uint32_t relation) {
    Change *change = &revision->changes[relation];
    if (!change->is_open) {
        change->is_open = true;
        change->before = archive_copy(&revision->state.holdings[relation].tuples);
    }
}

void change_end(Revision *revision, uint32_t relation) {
    Change *change = &revision->changes[relation];
    archive_compare(&change->before, &revision->state.holdings[relation].tuples, &change->added,
                    &change->removed);
}

void change_clear(Change *change) {
    archive_clear(&change->before);
    archive_clear(&change->added);
    archive_clear(&change->removed);
    change->is_open = false;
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
