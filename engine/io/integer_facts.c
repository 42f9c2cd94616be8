#include "io/integer_facts.h"

#include <endian.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

enum {
    PIECE_BYTES = 1 << 17,
    // A sign, ten digits and a delimiter for each column, and a carriage return.
    LONGEST_LINE = 12 * MAX_ARITY + 1,
    BUFFER_BYTES = LONGEST_LINE + PIECE_BYTES + 2 * sizeof(uint64_t),
    ROWS_PER_BATCH = 1 << 15
};

// A piece has the lines whose newlines are in its bytes. The end of the file counts as one.
typedef struct IntegerFile {
    const FactSource *source;
    int descriptor;
    size_t bytes;
    size_t piece_count;
    size_t *first_rows; // of each piece, and then the number of rows
    char *buffers;      // one for each worker
    uint64_t *hashes;   // of each piece as it was last read, if a digest is wanted
    Value *rows;        // NULL if the file is known
    atomic_bool is_untidy;
} IntegerFile;

typedef struct Lines {
    const char *next;
    const char *end;
} Lines;

static Lines load_piece(IntegerFile *file, size_t piece, unsigned worker) {
    char *buffer = file->buffers + (size_t)worker * BUFFER_BYTES;
    size_t lead = piece > 0 ? LONGEST_LINE : 0;
    size_t start = piece * PIECE_BYTES;
    bool is_last = piece + 1 == file->piece_count;
    size_t length = lead + (is_last ? file->bytes - start : PIECE_BYTES);
    if (file->is_untidy ||
        pread(file->descriptor, buffer, length, (off_t)(start - lead)) != (ssize_t)length) {
        file->is_untidy = true;
        return (Lines){buffer, buffer};
    }
    if (is_last && buffer[length - 1] != '\n') {
        buffer[length++] = '\n';
    }
    const char *before = memrchr(buffer, '\n', lead);
    const char *last = memrchr(buffer, '\n', length);
    if (!last || (lead > 0 && !before)) {
        file->is_untidy = true;
        return (Lines){buffer, buffer};
    }
    Lines lines = {before ? before + 1 : buffer, last + 1};
    if (file->source->digest) {
        file->hashes[piece] = htole64(XXH3_64bits(lines.next, (size_t)(lines.end - lines.next)));
    }
    return lines;
}

static uint64_t digest_pieces(const IntegerFile *file) {
    return XXH3_64bits(file->hashes, file->piece_count * sizeof *file->hashes) | 1;
}

static void count_piece(void *context, size_t piece, unsigned worker) {
    IntegerFile *file = context;
    Lines lines = load_piece(file, piece, worker);
    size_t count = 0;
    // Byte-wide sums let the compiler use full vectors.
    for (; lines.end - lines.next >= 128; lines.next += 128) {
        uint8_t newlines = 0;
        for (int i = 0; i < 128; i++) {
            newlines += lines.next[i] == '\n';
        }
        count += newlines;
    }
    for (; lines.next < lines.end; lines.next++) {
        count += *lines.next == '\n';
    }
    file->first_rows[piece + 1] = count;
}

// Takes the first eight digits at once, since a loop would mispredict the length. Returns the end
// of the digits, of which it reads at most ten.
static const char *parse_digits(const char *next, uint64_t *number) {
    uint64_t word;
    memcpy(&word, next, sizeof word);
    word = le64toh(word) ^ 0x3030303030303030U;
    uint64_t others = ((word + 0x7676767676767676U) | word) & 0x8080808080808080U;
    unsigned length = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    word = length ? word << (64 - 8 * length) : 0;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffU;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffU;
    *number = (word * 10000 + (word >> 32)) & UINT32_MAX;
    for (; !others && length < 10 && next[length] >= '0' && next[length] <= '9'; length++) {
        *number = *number * 10 + (uint64_t)(next[length] - '0');
    }
    return next + length;
}

// Returns the start of the next line, or NULL.
static const char *parse_row(const char *next, const uint64_t *limits, uint32_t arity,
                             char delimiter, Value *row) {
    for (uint32_t column = 0; column < arity; column++) {
        bool is_negative = *next == '-' && limits[column] == INT32_MAX;
        const char *digits = next + is_negative;
        uint64_t magnitude;
        next = parse_digits(digits, &magnitude);
        if (next == digits || magnitude > limits[column] + is_negative) {
            return NULL;
        }
        row[column] = (Value)(is_negative ? -magnitude : magnitude);
        if (column + 1 < arity && *next++ != delimiter) {
            return NULL;
        }
    }
    if (*next == '\n') {
        return next + 1;
    }
    return next[0] == '\r' && next[1] == '\n' ? next + 2 : NULL;
}

static void parse_piece(void *context, size_t piece, unsigned worker) {
    IntegerFile *file = context;
    const Relation *relation = file->source->relation;
    uint32_t arity = relation->arity;
    char delimiter = *file->source->transfer->delimiter;
    uint64_t limits[MAX_ARITY];
    for (uint32_t i = 0; i < arity; i++) {
        limits[i] = relation->columns[i].type->kind == TYPE_NUMBER ? INT32_MAX : UINT32_MAX;
    }
    Lines lines = load_piece(file, piece, worker);
    Value *row = file->rows + file->first_rows[piece] * arity;
    const Value *end = file->rows + file->first_rows[piece + 1] * arity;
    for (; row < end && lines.next && lines.next < lines.end; row += arity) {
        lines.next = parse_row(lines.next, limits, arity, delimiter, row);
    }
    if (row < end || lines.next != lines.end) {
        file->is_untidy = true;
    }
}

// Counting the lines first lets each thread write its rows where they belong.
static void read_pieces(void *context) {
    IntegerFile *file = context;
    Pool *pool = file->source->pool;
    file->piece_count = (file->bytes + PIECE_BYTES - 1) / PIECE_BYTES;
    file->first_rows = mem_zalloc(file->piece_count + 1, sizeof *file->first_rows);
    file->buffers = mem_zalloc(pool_size(pool), BUFFER_BYTES);
    file->hashes = mem_zalloc(file->piece_count, sizeof *file->hashes);
    pool_run(pool, file->piece_count, count_piece, file);
    for (size_t i = 0; i < file->piece_count; i++) {
        file->first_rows[i + 1] += file->first_rows[i];
    }
    size_t cells = file->first_rows[file->piece_count] * file->source->relation->arity;
    if (file->is_untidy || cells > file->bytes / 2 + 1) {
        file->is_untidy = true;
        return;
    }
    if (file->source->digest && *file->source->digest == digest_pieces(file)) {
        return;
    }
    file->rows = mem_alloc(cells, sizeof(Value));
    pool_run(pool, file->piece_count, parse_piece, file);
}

static bool is_for_integers(const FactSource *source) {
    const Transfer *transfer = source->transfer;
    const Relation *relation = source->relation;
    for (uint32_t i = 0; i < relation->arity; i++) {
        TypeKind kind = relation->columns[i].type->kind;
        if (kind != TYPE_NUMBER && kind != TYPE_UNSIGNED) {
            return false;
        }
    }
    return relation->arity > 0 && !transfer->cells && !transfer->has_headers &&
           strlen(transfer->delimiter) == 1 && strchr("\t ,;|", *transfer->delimiter);
}

// The rows go from the last to the first, and their memory with them, so none are held twice.
static void hand_over(IntegerFile *file, FactConsumer *consume, void *context) {
    size_t arity = file->source->relation->arity;
    for (size_t left = file->first_rows[file->piece_count]; left > 0;) {
        size_t count = left < ROWS_PER_BATCH ? left : ROWS_PER_BATCH + (left - ROWS_PER_BATCH) / 4;
        left -= count;
        consume(context, file->rows + left * arity, count);
        file->rows = mem_resize(file->rows, left * arity, sizeof(Value));
    }
}

bool read_integer_facts(const FactSource *source, FactConsumer *consume, void *context) {
    // Opening a pipe would disturb its writer.
    struct stat status;
    if (!is_for_integers(source) || stat(source->path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size == 0) {
        return false;
    }
    IntegerFile file = {.source = source,
                        .descriptor = open(source->path, O_RDONLY | O_CLOEXEC),
                        .bytes = (size_t)status.st_size};
    if (file.descriptor < 0) {
        return false;
    }
    bool finished = heap_run(heap_current(), read_pieces, &file);
    close(file.descriptor);
    if (!finished) {
        heap_fail();
    }
    mem_free(file.buffers);
    if (!file.is_untidy && file.rows) {
        hand_over(&file, consume, context);
    }
    if (!file.is_untidy && source->digest) {
        *source->digest = digest_pieces(&file);
    }
    mem_free(file.hashes);
    mem_free(file.rows);
    mem_free(file.first_rows);
    return !file.is_untidy;
}
