// Atoms and formulas.
#include "front/parser.h"

// atom = qualified_name "(" terms ")"
Node *parse_atom(Parser *parser) {
    Node *atom = parse_qualified_name(parser, "a relation");
    atom->kind = NODE_ATOM;
    parser_expect(parser, "(");
    return parse_operands(parser, atom, ")");
}

static bool starts_atom(const Parser *parser) {
    if (parser->next->kind != TOKEN_NAME) {
        return false;
    }
    const Token *opener = parser_after_name(parser->next);
    if (!token_is(opener, "(")) {
        return false;
    }
    const Token *after = parser_after_brackets(parser, opener);
    return !token_is_infix(after, NULL) &&
           !(token_is(after, ":") && parser_is_at_aggregate(parser));
}

// constraint = term COMPARISON term
static Node *parse_constraint(Parser *parser) {
    Node *left = parse_term(parser);
    Operator op;
    if (!token_is_infix(parser->next, &op)) {
        parser_fail_expecting(parser,
                              left->kind == NODE_VARIABLE ? "'(' or a comparison" : "a comparison");
        return left;
    }
    Place place = parser_take(parser)->place;
    return node_functor(parser->arena, op, place, left, parse_term(parser));
}

// literal = "!" literal | "(" formula ")" | "true" | "false" | atom | constraint
static Node *parse_literal(Parser *parser) {
    parser_descend(parser);
    const Token *token = parser->next;
    const Token *second = parser_peek(parser, 1);
    Node *literal;
    if (parser_accept(parser, "!")) {
        literal = node_with(parser->arena, NODE_NOT, token->place, parse_literal(parser), NULL);
    } else if (token_is(token, "(") &&
               !token_is_infix(parser_after_brackets(parser, token), NULL)) {
        parser_take(parser);
        literal = parse_formula(parser);
        parser_expect(parser, ")");
    } else if ((token_is(token, "true") || token_is(token, "false")) && !token_is(second, "(") &&
               !token_is_infix(second, NULL)) {
        literal =
            node_new(parser->arena, token_is(token, "true") ? NODE_AND : NODE_OR, token->place);
        parser_take(parser);
    } else {
        literal = starts_atom(parser) ? parse_atom(parser) : parse_constraint(parser);
    }
    parser->depth--;
    return literal;
}

// formula = conjunction (";" conjunction)*
// conjunction = literal ("," literal)*
Node *parse_formula(Parser *parser) {
    Node *disjunction = node_new(parser->arena, NODE_OR, parser->next->place);
    do {
        Node *conjunction = node_new(parser->arena, NODE_AND, parser->next->place);
        do {
            node_add(parser->arena, conjunction, parse_literal(parser));
        } while (parser_accept(parser, ","));
        node_add(parser->arena, disjunction, conjunction);
    } while (parser_accept(parser, ";"));
    return disjunction->operands.count == 1 ? node_operand(disjunction, 0) : disjunction;
}
