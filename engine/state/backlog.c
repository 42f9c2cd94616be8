#include "state/backlog.h"

enum {
    MOST_WAITING_ROWS = 1 << 20
};

void backlog_add(Backlog *backlog, Filing filing) {
    vec_push(&backlog->filings, filing);
    backlog->rows += filing.table->count;
    // One large table waits for a second, for another thread to sort meanwhile.
    if (backlog->rows - filing.table->count >
        store_threshold(filing.table->store, MOST_WAITING_ROWS)) {
        backlog_clear(backlog);
    }
}

void backlog_clear(Backlog *backlog) {
    if (backlog->filings.count > 0) {
        archives_fill(backlog->filings.items->archive->shape.vault, backlog->filings.items,
                      backlog->filings.count);
    }
    vec_each (filing, &backlog->filings) {
        table_destroy(filing->table);
    }
    vec_free(&backlog->filings);
    backlog->rows = 0;
}
