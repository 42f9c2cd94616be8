#include "trial.h"

#include "base/interner.h"
#include "io/row_order.h"
#include "support/random.h"
#include "update/inputs.h"
#include "update/updater.h"

#include <stdio.h>

// A row that the text stated. Its values are constants, whose ids every load gives again.
typedef struct Fact {
    uint32_t relation;
    const Value *row;
    bool is_present;
} Fact;

typedef struct Game {
    Trial trial;
    uint64_t random;
    Fixture fresh;
    Fixture updated;
    Updater *updater;
    VEC(Fact) facts;
    Text *shown; // each relation's rows after the previous commit
    Text log;
} Game;

uint64_t scale_seeds(uint64_t count) {
    const char *factor = getenv("FLOWLOG_TEST_SEEDS");
    return count * (factor ? strtoul(factor, NULL, 10) : 1);
}

// Relations with facts become inputs. In some programs the text goes on stating a few.
static void load(const Game *game, Fixture *fixture) {
    fixture_load(fixture, game->trial.text);
    for (uint32_t i = 0; i < fixture->program.relation_count; i++) {
        Relation *relation = (Relation *)&fixture->program.relations[i];
        relation->is_input = relation->fact_count > 0;
        relation->fact_count = game->trial.seed % 4 ? 0 : relation->fact_count / 8;
    }
}

static void list_facts(Game *game) {
    fixture_load(&game->fresh, game->trial.text);
    const Program *program = &game->fresh.program;
    for (uint32_t i = 0; i < program->relation_count; i++) {
        Relation *relation = (Relation *)&program->relations[i];
        for (size_t j = 0; j < relation->fact_count; j++) {
            vec_push(
                &game->facts,
                (Fact){i, relation->arity ? relation->facts + j * relation->arity : NULL, false});
        }
        relation->fact_count = game->trial.seed % 4 ? 0 : relation->fact_count / 8;
    }
}

static void start_updater(Game *game) {
    load(game, &game->updated);
    program_separate_facts(&game->updated.program);
    game->updated.skips_changes = game->trial.seed % 5 == 0;
    fixture_start(&game->updated, random_chance(&game->random, 70) ? 1 : 3, 0);
    if (random_chance(&game->random, 50)) {
        evaluator_hasten(game->updated.evaluator);
    }
    game->updater = updater_create(game->updated.evaluator);
}

static void stop_updater(Game *game) {
    updater_destroy(game->updater);
    fixture_free(&game->updated);
}

static void save_and_load(Game *game) {
    const char *path = scratch_path("state");
    assert_int_equal(updater_save(game->updater, path, "label"), 0);
    if (random_chance(&game->random, 70)) {
        stop_updater(game);
        start_updater(game);
        Diagnostics diagnostics = {0};
        assert_true(updater_load(game->updater, path, "label", &diagnostics));
        text_add(&game->log, "load\n");
    }
}

static void set_presence(Game *game, const Fact *fact, bool is_present) {
    const Relation *relation = &game->updated.program.relations[fact->relation];
    (is_present ? updater_insert : updater_remove)(game->updater, relation->receiver, fact->row, 1);
    vec_each (other, &game->facts) {
        if (other->relation == fact->relation &&
            (!fact->row || memcmp(other->row, fact->row, relation->arity * sizeof(Value)) == 0)) {
            other->is_present = is_present;
        }
    }
    text_format(&game->log, "%c%s", is_present ? '+' : '-', relation->name);
    for (uint32_t i = 0; i < relation->arity; i++) {
        text_format(&game->log, " %d", (int32_t)fact->row[i]);
    }
    text_add(&game->log, "\n");
}

// As when each relation's fact file is read again.
static void give_all_again(Game *game) {
    const Relation *relations = game->updated.program.relations;
    vec_each (fact, &game->facts) {
        updater_remove_all(game->updater, relations[fact->relation].receiver);
    }
    vec_each (fact, &game->facts) {
        updater_insert(game->updater, relations[fact->relation].receiver, fact->row,
                       fact->is_present);
    }
    text_add(&game->log, "give all again\n");
}

static void edit(Game *game, bool is_first) {
    uint32_t count = (uint32_t)game->facts.count;
    uint32_t edits = is_first                           ? 2 * count
                     : random_chance(&game->random, 85) ? 1 + random_below(&game->random, 4)
                                                        : random_below(&game->random, count + 1);
    for (uint32_t i = 0; count > 0 && i < edits; i++) {
        const Fact *fact = &game->facts.items[random_below(&game->random, count)];
        set_presence(game, fact,
                     is_first ? random_chance(&game->random, 90)
                              : fact->is_present == random_chance(&game->random, 25));
    }
    if (random_chance(&game->random, 15)) {
        give_all_again(game);
    }
    text_add(&game->log, "commit\n");
}

typedef struct Listing {
    const Fixture *fixture;
    const Relation *relation;
    U32Vec rows;
    size_t count;
} Listing;

static bool list_row(void *context, const FlowlogValue *row) {
    Listing *listing = context;
    vec_append(&listing->rows, row, listing->relation->arity);
    listing->count++;
    return true;
}

// Each row stands between two line ends.
static Text show(Listing *listing) {
    const Relation *relation = listing->relation;
    sort_rows(listing->fixture->values, relation, &listing->rows);
    Text text = {0};
    text_add(&text, "\n");
    for (size_t row = 0; row < listing->count; row++) {
        text_add(&text, "(");
        for (uint32_t i = 0; i < relation->arity; i++) {
            value_write(listing->fixture->values, relation->columns[i].type,
                        listing->rows.items[row * relation->arity + i], &text);
            text_add(&text, ",");
        }
        text_add(&text, "\n");
    }
    vec_free(&listing->rows);
    return text;
}

static Text show_archive(const Game *game, uint32_t relation, const Archive *archive) {
    Listing listing = {.fixture = &game->updated,
                       .relation = &game->updated.program.relations[relation]};
    archive_scan(archive, list_row, &listing);
    assert_int_equal(listing.count, archive->tuples);
    return show(&listing);
}

// Frees `actual`.
static void expect(const Game *game, uint32_t relation, const Text *expected, Text actual) {
    if (strcmp(text_string(expected), text_string(&actual)) != 0) {
        (void)fprintf(stderr, "%s\n%s", game->trial.text, text_string(&game->log));
        fail_msg("with seed %lu, %s should be%s but is%s", game->trial.seed,
                 game->fresh.program.relations[relation].name, text_string(expected),
                 text_string(&actual));
    }
    text_free(&actual);
}

// The change must be the rows of one listing that the other lacks.
static void expect_change(const Game *game, uint32_t relation, const Text *one, const Text *other,
                          const Archive *change) {
    Interner known = {0};
    Text difference = {0};
    text_add(&difference, "\n");
    for (const Text *text = other; text; text = text == other ? one : NULL) {
        for (const char *row = text_string(text); *row;) {
            size_t length = strcspn(row, "\n") + 1;
            size_t count = interner_count(&known);
            if (interner_add(&known, row, length) == count && text == one && length > 1) {
                text_append(&difference, row, length);
            }
            row += length;
        }
    }
    expect(game, relation, &difference, show_archive(game, relation, change));
    text_free(&difference);
    interner_free(&known);
}

static void compare(Game *game) {
    Fixture *fresh = &game->fresh;
    fixture_start(fresh, 1, 0);
    vec_each (fact, &game->facts) {
        evaluator_insert(fresh->evaluator, fresh->program.relations[fact->relation].receiver,
                         fact->row, fact->is_present);
    }
    evaluator_run(fresh->evaluator);
    for (uint32_t i = 0; i < fresh->program.relation_count; i++) {
        Listing listing = {.fixture = fresh, .relation = &fresh->program.relations[i]};
        if (listing.relation->is_lazy) {
            continue;
        }
        evaluator_scan(fresh->evaluator, i, list_row, &listing);
        if (game->trial.empty && strcmp(listing.relation->name, game->trial.empty) == 0) {
            assert_int_equal(listing.count, 0);
        }
        Text rows = show(&listing);
        expect(game, i, &rows, show_archive(game, i, updater_tuples(game->updater, i)));
        if (!game->updated.skips_changes) {
            expect_change(game, i, &rows, &game->shown[i], updater_added(game->updater, i));
            expect_change(game, i, &game->shown[i], &rows, updater_removed(game->updater, i));
        }
        text_free(&game->shown[i]);
        game->shown[i] = rows;
    }
    assert_false(updater_is_damaged(game->updater));
}

void trial_play(Trial trial, Tally *tally) {
    Game game = {.trial = trial, .random = trial.seed};
    list_facts(&game);
    start_updater(&game);
    game.shown = mem_zalloc(game.fresh.program.relation_count, sizeof(Text));
    for (uint32_t step = 0; step < trial.steps; step++) {
        edit(&game, step == 0);
        updater_ration(game.updater,
                       trial.is_rationed ? random_below(&game.random, 1000) : UINT64_MAX);
        updater_commit(game.updater);
        for (size_t i = 0; step > 0 && updater_stratum(game.updater, i); i++) {
            tally->outcomes[updater_stratum(game.updater, i)->outcome]++;
        }
        compare(&game);
        if (random_chance(&game.random, 15)) {
            save_and_load(&game);
        }
    }
    for (uint32_t i = 0; i < game.fresh.program.relation_count; i++) {
        text_free(&game.shown[i]);
    }
    mem_free(game.shown);
    stop_updater(&game);
    fixture_free(&game.fresh);
    vec_free(&game.facts);
    text_free(&game.log);
}
