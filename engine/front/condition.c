// The expressions of #if: C's operators on 64-bit integers.
#include "front/macros.h"

typedef struct Condition {
    TokenRun rest;
    unsigned depth;
    unsigned unused; // operands around this one whose values do not count
    const char *problem;
} Condition;

static bool accept(Condition *condition, const char *text) {
    if (condition->problem || condition->rest.count == 0 ||
        !token_is(condition->rest.items, text)) {
        return false;
    }
    condition->rest = (TokenRun){condition->rest.items + 1, condition->rest.count - 1};
    return true;
}

static int64_t fail(Condition *condition, const char *problem) {
    condition->problem = condition->problem ? condition->problem : problem;
    return 0;
}

static int64_t evaluate(Condition *condition, int lowest);

static int64_t evaluate_operand(Condition *condition) {
    enum {
        UNARY = 11
    };
    if (accept(condition, "(")) {
        int64_t value = evaluate(condition, 0);
        return accept(condition, ")") ? value : fail(condition, "a ')' is missing");
    }
    if (accept(condition, "!")) {
        return !evaluate(condition, UNARY);
    }
    if (accept(condition, "~")) {
        return ~evaluate(condition, UNARY);
    }
    if (accept(condition, "-")) {
        return (int64_t)-(uint64_t)evaluate(condition, UNARY);
    }
    if (accept(condition, "+")) {
        return evaluate(condition, UNARY);
    }
    const Token *token = condition->rest.items;
    if (condition->rest.count == 0 || (token->kind != TOKEN_NAME && token->kind != TOKEN_NUMBER)) {
        return fail(condition, "an operand is missing");
    }
    accept(condition, token->text);
    if (token->kind == TOKEN_NAME) {
        return 0;
    }
    char *end;
    uint64_t value = strtoull(token->text, &end, 0);
    return end[strspn(end, "uUlL")] ? fail(condition, "a number is malformed") : (int64_t)value;
}

static int64_t divide(Condition *condition, bool wants_remainder, int64_t left, int64_t right) {
    if (right == 0) {
        return condition->unused ? 0 : fail(condition, "it divides by zero");
    }
    if (right == -1) {
        return wants_remainder ? 0 : (int64_t)-(uint64_t)left;
    }
    return wants_remainder ? left % right : left / right;
}

static int64_t apply(Condition *condition, const char *op, int64_t left, int64_t right) {
    bool is_doubled = op[1] == op[0];
    switch (op[0]) {
    case '|':
        return is_doubled ? left || right : left | right;
    case '&':
        return is_doubled ? left && right : left & right;
    case '^':
        return left ^ right;
    case '=':
        return left == right;
    case '!':
        return left != right;
    case '<':
        return is_doubled ? (int64_t)((uint64_t)left << (right & 63))
                          : left < right || (op[1] && left == right);
    case '>':
        return is_doubled ? left >> (right & 63) : left > right || (op[1] && left == right);
    case '+':
        return (int64_t)((uint64_t)left + (uint64_t)right);
    case '-':
        return (int64_t)((uint64_t)left - (uint64_t)right);
    case '*':
        return (int64_t)((uint64_t)left * (uint64_t)right);
    default:
        return divide(condition, op[0] == '%', left, right);
    }
}

static int64_t evaluate_if(Condition *condition, bool is_used, int lowest) {
    condition->unused += !is_used;
    int64_t value = evaluate(condition, lowest);
    condition->unused -= !is_used;
    return value;
}

static int64_t evaluate(Condition *condition, int lowest) {
    static const struct {
        const char *text;
        int precedence;
    } operators[] = {{"||", 1}, {"&&", 2}, {"|", 3}, {"^", 4},  {"&", 5},  {"==", 6},
                     {"!=", 6}, {"<", 7},  {">", 7}, {"<=", 7}, {">=", 7}, {"<<", 8},
                     {">>", 8}, {"+", 9},  {"-", 9}, {"*", 10}, {"/", 10}, {"%", 10}};
    if (condition->depth == MAX_NESTING) {
        return fail(condition, "it nests too deep");
    }
    condition->depth++;
    int64_t value = evaluate_operand(condition);
    for (size_t i = 0; i < COUNT_OF(operators);) {
        const char *op = operators[i].text;
        int precedence = operators[i++].precedence;
        if (precedence >= lowest && accept(condition, op)) {
            bool is_used = precedence == 1 ? !value : precedence != 2 || value;
            value = apply(condition, op, value, evaluate_if(condition, is_used, precedence + 1));
            i = 0;
        }
    }
    if (lowest == 0 && accept(condition, "?")) {
        int64_t then = evaluate_if(condition, value, 0);
        int64_t otherwise = accept(condition, ":") ? evaluate_if(condition, !value, 0)
                                                   : fail(condition, "a ':' is missing");
        value = value ? then : otherwise;
    }
    condition->depth--;
    return value;
}

// Replaces `defined NAME` and `defined(NAME)` with 1 or 0.
static void answer_defined(const Macros *macros, TokenRun tokens, Tokens *out) {
    for (size_t i = 0; i < tokens.count; i++) {
        Token token = tokens.items[i];
        size_t wrapped = i + 3 < tokens.count && token_is(&tokens.items[i + 1], "(") &&
                         token_is(&tokens.items[i + 3], ")");
        if (token_is(&token, "defined") && i + 1 < tokens.count) {
            token.kind = TOKEN_NUMBER;
            token.text = macros_is_defined(macros, tokens.items[i + 1 + wrapped].text) ? "1" : "0";
            i += 1 + 2 * wrapped;
        }
        vec_push(out, token);
    }
}

bool macros_condition(Macros *macros, const Token *directive, TokenRun condition, bool *holds) {
    Tokens answered = {0};
    Tokens expanded = {0};
    answer_defined(macros, condition, &answered);
    bool ok = macros_expand(macros, (TokenRun){answered.items, answered.count}, &expanded);
    if (ok) {
        Condition state = {.rest = {expanded.items, expanded.count}};
        *holds = evaluate(&state, 0) != 0;
        if (state.rest.count > 0) {
            fail(&state, "an operator is missing");
        }
        ok = !state.problem || loader_error(macros->loader, directive->place,
                                            "this condition has no value: %s", state.problem);
    }
    vec_free(&answered);
    vec_free(&expanded);
    return ok;
}
