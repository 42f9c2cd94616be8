#include "update/triggers.h"

// Values of some variables, for which a literal may have changed.
typedef struct Seed {
    Arguments arguments;
    const Archive *archive;
} Seed;

// A body that is to run from the seeds of one of its literals.
typedef struct Trigger {
    Workshop *workshop;
    const Revision *revision;
    const Rule *rule;
    const Literal *literal;
    Side side;

    Table *target;               // for the rule's body
    const struct Trigger *outer; // or else that of the aggregate which has the body
} Trigger;

static void run_from(const Trigger *trigger, Seed seed);

// The seed stands in for an atom, and comes on top of any other literal.
static Inquiry inquire(const Trigger *trigger, const Body *body, Seed seed) {
    View view = (trigger->side == SIDE_LOST ? view_before : view_now)(trigger->revision);
    Inquiry inquiry = inquiry_start(trigger->workshop, trigger->rule);
    inquiry_add_atom(&inquiry, seed.arguments, seed.archive);
    for (const Literal *literal = body->literals; literal < body->literals + body->count;
         literal++) {
        if (literal->kind == LITERAL_ATOM ? literal != trigger->literal : !trigger->outer) {
            inquiry_add_literal(&inquiry, literal, view);
        }
    }
    return inquiry;
}

// The groups of an aggregate that have lost or gained a solution are the aggregate's seed.
static void find_groups(const Trigger *trigger, Seed seed) {
    const Literal *aggregate = trigger->outer->literal;
    Inquiry inquiry = inquire(trigger, &aggregate->body, seed);
    Argument variables[MAX_ARITY];
    uint32_t count = 0;
    for (uint32_t i = 0; i < aggregate->input_count && count < MAX_ARITY; i++) {
        uint32_t uses = 0;
        vec_each (atom, &inquiry.atoms) {
            uses += literal_uses(atom, aggregate->inputs[i]);
        }
        if (uses > 0) {
            variables[count++] = (Argument){ARGUMENT_VARIABLE, aggregate->inputs[i]};
        }
    }
    Layout layout = layout_over(columns_below(count), count ? count - 1 : NO_COLUMN);
    Archive groups = archive_empty((Shape){trigger->workshop->vault, layout, NULL});
    Table *table = archive_table(&groups);
    inquiry_run(&inquiry, (Arguments){variables, count}, layout, table);
    archive_add(&groups, table);
    table_destroy(table);
    run_from(trigger->outer, (Seed){{variables, count}, &groups});
    archive_clear(&groups);
}

static void run_from(const Trigger *trigger, Seed seed) {
    if (seed.archive->rows == 0) {
        return;
    }
    if (trigger->outer) {
        find_groups(trigger, seed);
        return;
    }
    const Literal *head = &trigger->rule->head;
    Inquiry inquiry = inquire(trigger, &trigger->rule->body, seed);
    inquiry_run(&inquiry, arguments_of(head),
                trigger->revision->state.holdings[head->relation].tuples.shape.layout,
                trigger->target);
}

static void pull(const Trigger *trigger) {
    const Literal *literal = trigger->literal;
    if (literal_reads(literal)) {
        const Change *change = &trigger->revision->changes[literal->relation];
        bool needs_added = (trigger->side == SIDE_GAINED) == (literal->kind == LITERAL_ATOM);
        run_from(trigger,
                 (Seed){arguments_of(literal), needs_added ? &change->added : &change->removed});
    }
    for (uint32_t i = 0; literal->kind == LITERAL_AGGREGATE && i < literal->body.count; i++) {
        for (Side side = SIDE_LOST; side <= SIDE_GAINED; side++) {
            pull(&(Trigger){trigger->workshop, trigger->revision, trigger->rule,
                            &literal->body.literals[i], side, .outer = trigger});
        }
    }
}

void derive_from_changes(Workshop *workshop, const Revision *revision, const Rule *rule, Side side,
                         Table *target) {
    for (uint32_t i = 0; i < rule->body.count; i++) {
        pull(&(Trigger){workshop, revision, rule, &rule->body.literals[i], side, .target = target});
    }
}
