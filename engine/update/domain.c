#include "update/domain.h"

#include "plan/literal.h"

enum {
    // A term is tried on at most this many values of one variable, or combinations of several.
    MOST_VALUES = 1 << 14,
    MOST_COMBINATIONS = 64,
    // Looking at a row, which may have to be expanded first, costs as much as this many records.
    RECORDS_PER_ROW = 16,
    FEWEST_TESTS_FOR_MESH = 64,
    MESH_BITS_PER_VALUE = 128,
    FEWEST_MESH_BITS = 1 << 12,
    MOST_MESH_BITS = 1 << 20
};

void domain_narrow(Domain *domain, Vault *vault, Set set) {
    set = vault_share(vault, set);
    set = domain->is_known ? vault_combine(vault, SET_INTERSECT, domain->set, set) : set;
    if (!domain->is_known || set != domain->set) {
        *domain = (Domain){.is_known = true, .set = set};
        filter_add_set(&domain->filter, set);
    }
}

const uint32_t *domain_members(Domain *domain, const Vault *vault, Arena *arena) {
    if (!domain->members) {
        uint32_t *members = arena_array(arena, uint32_t, set_count(domain->set) + 1);
        domain->members = members;
        SetReader reader;
        for (set_read(&reader, domain->set); set_next_run(&reader, vault->store->kernels);) {
            memcpy(members, reader.values, reader.count * sizeof *members);
            members += reader.count;
        }
    }
    return domain->members;
}

void domain_expect_tests(Domain *domain, uint64_t tests, const Vault *vault, Arena *arena) {
    uint64_t count = set_count(domain->set);
    if (domain->mesh.words ||
        tests < count + store_threshold(vault->store, FEWEST_TESTS_FOR_MESH)) {
        return;
    }
    uint32_t bits = FEWEST_MESH_BITS;
    while (bits < count * MESH_BITS_PER_VALUE && bits < MOST_MESH_BITS) {
        bits *= 2;
    }
    uint64_t *words = arena_array(arena, uint64_t, bits / 64);
    const uint32_t *members = domain_members(domain, vault, arena);
    for (size_t i = 0; i < count; i++) {
        words[members[i] % bits / 64] |= (uint64_t)1 << members[i] % 64;
    }
    domain->mesh = (Mesh){words, bits - 1};
}

void screen_open(Screen *screen, const Domain *domain) {
    static const uint64_t all = UINT64_MAX;
    set_view(domain->set, &screen->view);
    screen->mesh = domain->mesh.words ? domain->mesh : (Mesh){&all, 0};
}

typedef struct Narrowing {
    const Literal *literal;
    Domain *domains;
    Vault *vault;
    Values *values;
    Arena *arena;
    SetUnion *sum;
} Narrowing;

static const uint32_t *members_of(const Narrowing *narrowing, uint32_t variable) {
    return domain_members(&narrowing->domains[variable], narrowing->vault, narrowing->arena);
}

static void narrow_to_sum(const Narrowing *narrowing, uint32_t variable) {
    domain_narrow(&narrowing->domains[variable], narrowing->vault,
                  set_union_finish(narrowing->sum));
}

// The number of combinations of the variables' values, or UINT64_MAX if they are too many to try.
static uint64_t count_combinations(const Domain *domains, const uint32_t *variables,
                                   uint32_t count) {
    uint64_t combinations = 1;
    uint64_t most = 1;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t size = set_count(domains[variables[i]].set);
        combinations *= size;
        most = size > most ? size : most;
        if (!domains[variables[i]].is_known || combinations > MOST_VALUES) {
            return UINT64_MAX;
        }
    }
    return combinations <= most || combinations <= MOST_COMBINATIONS ? combinations : UINT64_MAX;
}

static void narrow_result(const Narrowing *narrowing, uint64_t combinations) {
    const Literal *literal = narrowing->literal;
    uint32_t last = 0;
    for (uint32_t i = 0; i < literal->input_count; i++) {
        last = literal->inputs[i] > last ? literal->inputs[i] : last;
    }
    Value *variables = arena_array(narrowing->arena, Value, last + 1);
    for (uint64_t combination = 0; combination < combinations; combination++) {
        uint64_t rest = combination;
        for (uint32_t i = 0; i < literal->input_count; i++) {
            uint32_t input = literal->inputs[i];
            uint32_t size = set_count(narrowing->domains[input].set);
            variables[input] = members_of(narrowing, input)[rest % size];
            rest /= size;
        }
        Value result;
        if (term_evaluate(literal->term, variables, narrowing->values, &result)) {
            set_union_add(narrowing->sum, set_of(result));
        }
    }
    narrow_to_sum(narrowing, literal->arguments[0].value);
}

// A record of another branch has other things in that place.
static void narrow_field(const Narrowing *narrowing, uint32_t record, uint32_t position,
                         uint32_t variable) {
    const Literal *literal = narrowing->literal;
    const Type *type = literal->term->type;
    Value branch = literal->kind == LITERAL_UNPACK ? literal->arguments[0].value
                                                   : literal->term->operands[0].value;
    const uint32_t *records = members_of(narrowing, record);
    for (uint32_t i = 0; i < set_count(narrowing->domains[record].set); i++) {
        const Value *fields = values_unpack(narrowing->values, type, records[i]);
        if (fields && (type->kind != TYPE_VARIANT || fields[0] == branch)) {
            set_union_add(narrowing->sum, set_of(fields[position]));
        }
    }
    narrow_to_sum(narrowing, variable);
}

// For a concatenation of constants and one variable.
static void narrow_middle(const Narrowing *narrowing, uint32_t whole) {
    const Term *term = narrowing->literal->term;
    Text affixes[2] = {0};
    const Term *middle = NULL;
    bool is_simple = true;
    for (const Term *part = term->operands; part < term->operands + term->operand_count; part++) {
        size_t length;
        if (part->op == OP_CONSTANT) {
            const char *bytes = values_symbol_text(narrowing->values, part->value, &length);
            text_append(&affixes[middle != NULL], bytes, length);
        } else {
            is_simple &= !middle && part->op == OP_VARIABLE;
            middle = part;
        }
    }
    size_t start = affixes[0].length;
    size_t end = affixes[1].length;
    for (uint32_t i = 0; is_simple && middle && i < set_count(narrowing->domains[whole].set); i++) {
        size_t length;
        const char *bytes =
            values_symbol_text(narrowing->values, members_of(narrowing, whole)[i], &length);
        if (length >= start + end && memcmp(bytes, text_string(&affixes[0]), start) == 0 &&
            memcmp(bytes + length - end, text_string(&affixes[1]), end) == 0) {
            set_union_add(narrowing->sum,
                          set_of(values_symbol_alone(narrowing->values, bytes + start,
                                                     length - start - end)));
        }
    }
    if (is_simple && middle) {
        narrow_to_sum(narrowing, middle->value);
    }
    text_free(&affixes[0]);
    text_free(&affixes[1]);
}

static void narrow_inputs(const Narrowing *narrowing, uint32_t result) {
    const Term *term = narrowing->literal->term;
    if (term->op == OP_CAT) {
        narrow_middle(narrowing, result);
    } else if (term->op == OP_VARIABLE) {
        domain_narrow(&narrowing->domains[term->value], narrowing->vault,
                      narrowing->domains[result].set);
    }
    for (uint32_t i = 0; term->op == OP_PACK && i < term->operand_count; i++) {
        if (term->operands[i].op == OP_VARIABLE) {
            narrow_field(narrowing, result, i, term->operands[i].value);
        }
    }
}

bool computation_narrow(Computation *computation, Domain *domains, const uint32_t *uses,
                        uint64_t rows, Vault *vault, Values *values, Arena *arena) {
    const Literal *literal = computation->literal;
    Narrowing narrowing = {literal, domains, vault, values, arena, &vault->store->workers->sum};
    uint64_t most = rows < MOST_VALUES ? rows : MOST_VALUES;
    uint32_t result = literal->kind == LITERAL_BIND ? literal_variable(literal, 0) : NO_VARIABLE;
    if (result != NO_VARIABLE && !computation->knows_inputs &&
        count_combinations(domains, &result, 1) <= most) {
        narrow_inputs(&narrowing, result);
        computation->knows_inputs = true;
        return true;
    }
    uint64_t combinations = count_combinations(domains, literal->inputs, literal->input_count);
    if (computation->knows_results || combinations > most) {
        return false;
    }
    if (result != NO_VARIABLE && uses[result] > 1) {
        narrow_result(&narrowing, combinations);
    }
    for (uint32_t i = 0; literal->kind == LITERAL_UNPACK && i < literal->argument_count; i++) {
        if (literal_variable(literal, i) != NO_VARIABLE) {
            narrow_field(&narrowing, literal->term->value, i, literal->arguments[i].value);
        }
    }
    computation->knows_results = true;
    return true;
}

// The position of the field whose variable has the smallest domain, or the number of fields.
static uint32_t find_narrowest_field(const Literal *literal, const Domain *domains) {
    uint32_t narrowest = literal->argument_count;
    uint32_t least = MOST_VALUES;
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        uint32_t variable = literal_variable(literal, i);
        if (variable != NO_VARIABLE && domains[variable].is_known &&
            set_count(domains[variable].set) < least) {
            least = set_count(domains[variable].set);
            narrowest = i;
        }
    }
    return narrowest;
}

// The records that have one of the domain's values in that field. Many rules ask for the same.
static Set find_records(const Type *type, uint32_t position, Domain *domain, Vault *vault,
                        Arena *arena) {
    size_t count = values_count(vault->values, type);
    Memo *memo = &vault->store->lasting_memo;
    uint64_t words[] = {(uintptr_t)type, (uint64_t)position << 32 | count, domain->set};
    const Set *known = memo_find(memo, words, COUNT_OF(words));
    if (known) {
        return known[0];
    }
    domain_expect_tests(domain, count, vault, arena);
    Screen wanted;
    screen_open(&wanted, domain);
    SetUnion *sum = &vault->store->workers->sum;
    for (size_t first = 1, width = type->width; first <= count; first *= 2) {
        const Value *field = values_unpack(vault->values, type, (Value)first) + position;
        for (size_t record = first; record < 2 * first && record <= count; record++) {
            if (screen_passes(&wanted, field[(record - first) * width])) {
                set_union_add(sum, set_of((Value)record));
            }
        }
    }
    Set records = vault_share(vault, set_union_finish(sum));
    memo_add(memo, words, COUNT_OF(words), records, SET_EMPTY);
    return records;
}

bool computation_search(Computation *computation, Domain *domains, uint64_t rows, Vault *vault,
                        Arena *arena) {
    const Literal *literal = computation->literal;
    if (literal->kind != LITERAL_UNPACK || computation->knows_inputs ||
        computation->knows_results) {
        return false;
    }
    const Type *type = literal->term->type;
    size_t count = values_count(vault->values, type);
    uint32_t position = find_narrowest_field(literal, domains);
    if (position == literal->argument_count || count / RECORDS_PER_ROW >= rows) {
        return false;
    }
    Domain *field = &domains[literal->arguments[position].value];
    domain_narrow(&domains[literal->term->value], vault,
                  find_records(type, position, field, vault, arena));
    computation->knows_inputs = true;
    return true;
}
