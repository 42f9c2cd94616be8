// Terms.
#include "front/parser.h"
#include "value/number.h"

#include <arpa/inet.h>
#include <strings.h>

enum {
    COMPARISON = 0,
    UNARY = 10,
    POWER = 11
};

typedef struct Infix {
    Operator op;
    int precedence;
} Infix;

static const Infix *find_infix(const Token *token) {
    static const Infix table[] = {
        {OP_EQUAL, COMPARISON},
        {OP_NOT_EQUAL, COMPARISON},
        {OP_LESS, COMPARISON},
        {OP_LESS_EQUAL, COMPARISON},
        {OP_GREATER, COMPARISON},
        {OP_GREATER_EQUAL, COMPARISON},
        {OP_LOGICAL_OR, 1},
        {OP_LOGICAL_XOR, 2},
        {OP_LOGICAL_AND, 3},
        {OP_BIT_OR, 4},
        {OP_BIT_XOR, 5},
        {OP_BIT_AND, 6},
        {OP_SHIFT_LEFT, 7},
        {OP_SHIFT_RIGHT, 7},
        {OP_SHIFT_RIGHT_UNSIGNED, 7},
        {OP_ADD, 8},
        {OP_SUBTRACT, 8},
        {OP_MULTIPLY, 9},
        {OP_DIVIDE, 9},
        {OP_REMAINDER, 9},
        {OP_POWER, POWER},
    };
    if (token_is(token, ",") || token_is(token, ")")) {
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (token_is(token, operator_name(table[i].op))) {
            return &table[i];
        }
    }
    return NULL;
}

static Node *parse_binary(Parser *parser, int lowest);

static Node *check_height(Parser *parser, Node *node) {
    if (node->height > MAX_NESTING) {
        parser_fail(parser, node->place, "this nests more than %d deep", MAX_NESTING);
    }
    return node;
}

Node *parse_operands(Parser *parser, Node *node, const char *closer) {
    if (parser_accept(parser, closer)) {
        return node;
    }
    do {
        node_add(parser->arena, node, parse_term(parser));
    } while (parser_accept(parser, ","));
    if (!parser_accept(parser, closer)) {
        parser_fail_expecting(parser, *closer == ')' ? "',' or ')'" : "',' or ']'");
    }
    return node;
}

// number = "-"? (INTEGER "u"? | FLOAT | IPV4)
static Node *parse_number(Parser *parser) {
    Place place = parser->next->place;
    const char *sign = parser_accept(parser, "-") ? "-" : "";
    const char *digits = parser_take(parser)->text;
    bool is_unsigned = ends_with(digits, "u");
    bool has_point = strchr(digits, '.') != NULL;
    Node *node = node_number(parser->arena, digits, place);
    struct in_addr address;
    if (has_point && !*sign && inet_pton(AF_INET, digits, &address) == 1) {
        node->text = arena_format(parser->arena, "%d", (int32_t)ntohl(address.s_addr));
        has_point = false;
    } else if (*sign || is_unsigned) {
        node->text =
            arena_format(parser->arena, "%s%.*s", sign, (int)strlen(digits) - is_unsigned, digits);
    }
    unsigned allowed = is_unsigned ? KIND_UNSIGNED : has_point ? KIND_FLOAT : KINDS_NUMERIC;
    node->kinds = 0;
    for (TypeKind kind = TYPE_NUMBER; kind <= TYPE_FLOAT; kind++) {
        Value value;
        if (allowed >> kind & 1 && number_parse(kind, node->text, strlen(node->text), &value)) {
            node->kinds |= 1 << kind;
        }
    }
    if (!node->kinds) {
        parser_fail(parser, place, "'%s%.60s' is not a number that fits in 32 bits", sign, digits);
    }
    return node;
}

typedef struct Function {
    const char *name;
    NodeKind kind;
    Operator op;
    uint8_t result;
    uint32_t fewest;
    uint32_t most;
} Function;

static const Function functions[] = {
    {"cat", NODE_FUNCTOR, OP_CAT, 0, 1, MAX_ARITY},
    {"min", NODE_FUNCTOR, OP_MIN, 0, 2, MAX_ARITY},
    {"max", NODE_FUNCTOR, OP_MAX, 0, 2, MAX_ARITY},
    {"ord", NODE_FUNCTOR, OP_ORD, 0, 1, 1},
    {"strlen", NODE_FUNCTOR, OP_STRLEN, 0, 1, 1},
    {"substr", NODE_FUNCTOR, OP_SUBSTR, 0, 3, 3},
    {"to_string", NODE_FUNCTOR, OP_CONVERT, KIND_SYMBOL, 1, 1},
    {"to_number", NODE_FUNCTOR, OP_CONVERT, KIND_NUMBER, 1, 1},
    {"to_unsigned", NODE_FUNCTOR, OP_CONVERT, KIND_UNSIGNED, 1, 1},
    {"to_float", NODE_FUNCTOR, OP_CONVERT, KIND_FLOAT, 1, 1},
    {"range", NODE_RANGE, OP_CONSTANT, 0, 2, 3},
    {"autoinc", NODE_COUNTER, OP_CONSTANT, 0, 0, 0},
};

static Node *build_call(Parser *parser, const Function *function, Node *call) {
    uint32_t count = call->operands.count;
    if (count < function->fewest || count > function->most) {
        bool is_range = function->fewest != function->most;
        parser_fail(parser, call->place, "%s takes %u%s argument%s, not %u", function->name,
                    function->fewest,
                    is_range ? arena_format(parser->arena, " to %u", function->most) : "",
                    plural(function->most), count);
        return call;
    }
    if (function->op == OP_MIN || function->op == OP_MAX) {
        Node *result = node_operand(call, 0);
        for (uint32_t i = 1; i < count; i++) {
            result = node_functor(parser->arena, function->op, call->place, result,
                                  node_operand(call, i));
        }
        return result;
    }
    call->kind = function->kind;
    call->op = function->op;
    call->kinds = function->result;
    return call;
}

// call = "as" "(" term "," qualified_name ")" | NAME "(" terms ")"
static Node *parse_call(Parser *parser) {
    const Token *name = parser_take(parser);
    parser_take(parser);
    Node *call = node_new(parser->arena, NODE_CAST, name->place);
    if (token_is(name, "as")) {
        node_add(parser->arena, call, parse_term(parser));
        parser_expect(parser, ",");
        call->text = parse_qualified_name(parser, "a type")->text;
        parser_expect(parser, ")");
        return call;
    }
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        if (token_is(name, functions[i].name)) {
            return build_call(parser, &functions[i], parse_operands(parser, call, ")"));
        }
    }
    Suggestion suggestion = {.written = name->text};
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        suggestion_consider(&suggestion, functions[i].name);
    }
    if (token_is(name, "recursive_iteration_cnt")) {
        parser_fail(parser, name->place, "recursive_iteration_cnt() is not supported");
    }
    parser_fail(parser, name->place, "there is no functor '%s'%s", name->text,
                suggestion_text(parser->arena, &suggestion));
    return call;
}

static bool has_one_operand(const Parser *parser, const Token *opener) {
    const Token *end = parser_after_brackets(parser, opener);
    for (const Token *token = opener + 1; token < end;) {
        if (token_is(token, ",")) {
            return false;
        }
        bool opens = token_is(token, "(") || token_is(token, "[") || token_is(token, "{");
        token = opens ? parser_after_brackets(parser, token) : token + 1;
    }
    return true;
}

// Tells what the next name starts: an aggregate of a head or a body, or else perhaps a variable.
static NodeKind classify_aggregate(const Parser *parser, Aggregate *aggregate) {
    const Token *name = parser->next;
    const Token *next = name + 1;
    *aggregate = AGGREGATE_MEAN;
    while (*aggregate && strcasecmp(name->text, aggregate_name(*aggregate)) != 0) {
        --*aggregate;
    }
    if (!*aggregate || (token_is(next, "(") && !has_one_operand(parser, next))) {
        return NODE_VARIABLE;
    }
    if (token_is(next, "(")) {
        const Token *after = parser_after_brackets(parser, next);
        if (token_is(after, ",") || token_is(after, ")") || token_is(after, ".")) {
            return NODE_HEAD_AGGREGATE;
        }
    }
    bool starts_term = next->kind == TOKEN_PUNCTUATION
                           ? strchr("(-[$@", *next->text) != NULL
                           : next->kind != TOKEN_END && !find_infix(next);
    bool fits = token_is(next, ":") || (*aggregate != AGGREGATE_COUNT && starts_term);
    return fits && token_is(name, aggregate_name(*aggregate)) ? NODE_AGGREGATE : NODE_VARIABLE;
}

// aggregate = ("count" | ("min" | "max" | "sum" | "mean") term) ":" (atom | "{" formula "}")
// head_aggregate = NAME "(" term ")"
static Node *parse_aggregate(Parser *parser, NodeKind kind, Aggregate aggregate) {
    Arena *arena = parser->arena;
    Node *node = node_new(arena, kind, parser_take(parser)->place);
    node->aggregate = aggregate;
    bool has_target = kind == NODE_HEAD_AGGREGATE || aggregate != AGGREGATE_COUNT;
    node_add(arena, node, has_target ? parse_term(parser) : node_number(arena, "1", node->place));
    if (kind == NODE_HEAD_AGGREGATE) {
        return node;
    }
    parser_expect(parser, ":");
    if (parser_accept(parser, "{")) {
        node_add(arena, node, parse_formula(parser));
        parser_expect(parser, "}");
    } else {
        node_add(arena, node, parse_atom(parser));
    }
    node_add(arena, node, node_new(arena, NODE_LIST, node->place));
    return node;
}

// named = "_" | "nil" | aggregate | head_aggregate | call | VARIABLE
static Node *parse_named(Parser *parser) {
    Aggregate aggregate;
    NodeKind kind = classify_aggregate(parser, &aggregate);
    if (kind != NODE_VARIABLE) {
        return parse_aggregate(parser, kind, aggregate);
    }
    if (token_is(parser_peek(parser, 1), "(")) {
        return parse_call(parser);
    }
    const Token *name = parser_take(parser);
    kind = token_is(name, "_") ? NODE_WILDCARD : token_is(name, "nil") ? NODE_NIL : NODE_VARIABLE;
    Node *node = node_new(parser->arena, kind, name->place);
    node->text = name->text;
    return node;
}

// branch = "$" qualified_name ("(" terms ")")?
// A lone "$" is the old spelling of autoinc().
static Node *parse_branch(Parser *parser, Place place) {
    const Token *name = parser->next;
    if (name->kind != TOKEN_NAME || find_infix(name)) {
        return node_new(parser->arena, NODE_COUNTER, place);
    }
    // Without parentheses, a dot and a space end the rule.
    bool ends_rule = token_is(name + 1, ".") && parser_peek(parser, 2)->follows_space;
    Node *branch = (ends_rule ? parse_name : parse_qualified_name)(parser, "a branch");
    branch->kind = NODE_BRANCH;
    return parser_accept(parser, "(") ? parse_operands(parser, branch, ")") : branch;
}

// unary = ("-" | "bnot" | "lnot") unary | number | STRING | named | branch | "[" terms "]"
//       | "(" term ")"
static Node *parse_unary(Parser *parser) {
    static const Operator prefixes[] = {OP_NEGATE, OP_BIT_NOT, OP_LOGICAL_NOT};
    const Token *token = parser->next;
    const Token *second = parser_peek(parser, 1);
    if (token->kind == TOKEN_NUMBER ||
        (token_is(token, "-") && second->kind == TOKEN_NUMBER && !token_is(second + 1, "^"))) {
        return parse_number(parser);
    }
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        if (parser_accept(parser, operator_name(prefixes[i]))) {
            return node_functor(parser->arena, prefixes[i], token->place,
                                parse_binary(parser, UNARY), NULL);
        }
    }
    if (token->kind == TOKEN_NAME) {
        return parse_named(parser);
    }
    if (parser_accept(parser, "$")) {
        return parse_branch(parser, token->place);
    }
    if (parser_accept(parser, "[")) {
        return parse_operands(parser, node_new(parser->arena, NODE_RECORD, token->place), "]");
    }
    if (parser_accept(parser, "(")) {
        Node *inner = parse_term(parser);
        parser_expect(parser, ")");
        return inner;
    }
    Node *symbol = node_new(parser->arena, NODE_SYMBOL, token->place);
    if (token->kind == TOKEN_STRING) {
        symbol->text = token_string(parser->loader, parser_take(parser));
    } else if (token_is(token, "@")) {
        parser_fail(parser, token->place, "user-defined functors, such as '@%s', are not supported",
                    parser_peek(parser, 1 + token_is(second, "@"))->text);
    } else {
        parser_fail_expecting(parser, "a term");
    }
    return symbol;
}

// term = unary (OPERATOR unary)*, with the operators of at least the `lowest` precedence
static Node *parse_binary(Parser *parser, int lowest) {
    parser_descend(parser);
    Node *left = check_height(parser, parse_unary(parser));
    for (const Infix *infix; (infix = find_infix(parser->next)) && infix->precedence >= lowest;) {
        Place place = parser_take(parser)->place;
        Node *right = parse_binary(parser, infix->precedence + (infix->precedence != POWER));
        left = check_height(parser, node_functor(parser->arena, infix->op, place, left, right));
    }
    parser->depth--;
    return left;
}

Node *parse_term(Parser *parser) {
    return parse_binary(parser, COMPARISON + 1);
}

bool token_is_infix(const Token *token, Operator *op) {
    const Infix *infix = find_infix(token);
    if (infix && op) {
        *op = infix->op;
    }
    return infix != NULL;
}

bool parser_is_at_aggregate(const Parser *parser) {
    Aggregate aggregate;
    return classify_aggregate(parser, &aggregate) == NODE_AGGREGATE;
}
