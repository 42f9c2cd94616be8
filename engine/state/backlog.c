#include "state/backlog.h"

enum {
    MOST_WAITING_ROWS = 1 << 22
};

static void sort_filing(void *context, size_t task, unsigned worker) {
    (void)worker;
    Filing *filing = (Filing *)context + task;
    filing->compression = compression_create(filing->archive->shape.vault);
    filing->is_drafted = archive_try_draft(filing->archive, filing->table, filing->compression);
}

static void start_sorting(Backlog *backlog) {
    backlog->under_way = backlog->waiting;
    backlog->waiting = (Filings){0};
    backlog->waiting_rows = 0;
    pool_assign_chores(backlog->vault->store->pool, backlog->under_way.count, sort_filing,
                       backlog->under_way.items);
}

static void start_compressing(Backlog *backlog) {
    pool_finish_chores(backlog->vault->store->pool);
    backlog->compression = compression_create(backlog->vault);
    vec_each (filing, &backlog->under_way) {
        if (!filing->is_drafted) {
            archive_draft(filing->archive, filing->table, filing->compression);
        }
        compression_absorb(backlog->compression, filing->compression);
    }
    compression_start(backlog->compression);
}

static void end_compressing(Backlog *backlog) {
    compression_end(backlog->compression);
    backlog->compression = NULL;
    vec_each (filing, &backlog->under_way) {
        table_destroy(filing->table);
    }
    vec_free(&backlog->under_way);
}

// Takes the next step, if there is one, and waits for the previous one first.
static bool advance(Backlog *backlog) {
    if (backlog->compression) {
        end_compressing(backlog);
    } else if (backlog->under_way.count > 0) {
        start_compressing(backlog);
    } else if (backlog->waiting.count > 0) {
        start_sorting(backlog);
    } else {
        return false;
    }
    return true;
}

void backlog_add(Backlog *backlog, Table *table, Archive *archive) {
    const Store *store = backlog->vault->store;
    vec_push(&backlog->waiting, (Filing){.table = table, .archive = archive});
    backlog->waiting_rows += table->count;
    while ((!pool_has_chores(store->pool) ||
            backlog->waiting_rows > store_threshold(store, MOST_WAITING_ROWS)) &&
           advance(backlog)) {
    }
}

void backlog_clear(Backlog *backlog) {
    while (advance(backlog)) {
    }
}
