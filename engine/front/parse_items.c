// Declarations, directives, rules and components.
#include "front/parser.h"

// The component whose members are being read.
typedef struct Block {
    Item *component;
    Item **tail;
} Block;

static void parse_members(Parser *parser, Item *component);

static Item *add_item(Parser *parser, Block *block, ItemKind kind, Node *name) {
    Item *item = arena_new(parser->arena, Item);
    *item = (Item){.kind = kind, .name = name, .parent = block->component};
    *block->tail = item;
    block->tail = &item->next;
    return item;
}

static NodeList parse_names(Parser *parser, Node *(*parse)(Parser *, const char *),
                            const char *what, const char *separator) {
    NodeList names = {0};
    do {
        node_list_add(parser->arena, &names, parse(parser, what));
    } while (parser_accept(parser, separator));
    return names;
}

// annotation = "@" "!"? "[" ... "]", which is for documentation tools
static void skip_annotations(Parser *parser) {
    while (token_is(parser->next, "@")) {
        const Token *opener = parser_peek(parser, 1 + token_is(parser_peek(parser, 1), "!"));
        if (!token_is(opener, "[")) {
            return;
        }
        parser->next = parser_after_brackets(parser, opener);
    }
}

// field = NAME ":" qualified_name
static Node *parse_field(Parser *parser, const char *what) {
    skip_annotations(parser);
    Node *field = parse_name(parser, what);
    parser_expect(parser, ":");
    node_add(parser->arena, field, parse_qualified_name(parser, "a type"));
    if (token_is(parser->next, "<")) {
        parser_fail(parser, parser->next->place, "lattices are not supported");
    }
    return field;
}

static NodeList parse_fields(Parser *parser, const char *opener, const char *closer) {
    NodeList fields = {0};
    parser_expect(parser, opener);
    skip_annotations(parser);
    if (!parser_accept(parser, closer)) {
        fields = parse_names(parser, parse_field, "a name", ",");
        parser_expect(parser, closer);
    }
    if (fields.count > MAX_ARITY) {
        parser_fail(parser, fields.items[MAX_ARITY]->place,
                    "a relation or a record can have at most %d columns", MAX_ARITY);
    }
    return fields;
}

// branch = NAME "{" fields "}"
static Node *parse_branch(Parser *parser, const char *what) {
    skip_annotations(parser);
    Node *branch = parse_name(parser, what);
    branch->operands = parse_fields(parser, "{", "}");
    return branch;
}

// type = (".type" | ".number_type" | ".symbol_type") NAME ("<:" qualified_name | "=" definition)?
// definition = "[" fields "]" | branch ("|" branch)* | qualified_name ("|" qualified_name)*
static void parse_type(Parser *parser, Block *block, const Token *directive) {
    Item *item = add_item(parser, block, ITEM_SUBTYPE, parse_name(parser, "a name for the type"));
    Node *part = node_new(parser->arena, NODE_NAME, item->name->place);
    if (parser_accept(parser, "<:")) {
        part = parse_qualified_name(parser, "a type");
    } else if (!parser_accept(parser, "=")) {
        part->text = loader_string(parser->loader,
                                   token_is(directive, ".number_type") ? "number" : "symbol");
    } else if (token_is(parser->next, "[")) {
        item->kind = ITEM_RECORD;
        part->text = item->name->text;
        part->operands = parse_fields(parser, "[", "]");
    } else {
        skip_annotations(parser);
        bool is_variant = token_is(parser_peek(parser, 1), "{");
        item->kind = is_variant ? ITEM_VARIANT : ITEM_UNION;
        item->parts = is_variant ? parse_names(parser, parse_branch, "a branch", "|")
                                 : parse_names(parser, parse_qualified_name, "a type", "|");
        return;
    }
    node_list_add(parser->arena, &item->parts, part);
}

// key = NAME | "(" NAME ("," NAME)* ")"
static Node *parse_key(Parser *parser, const char *what) {
    Node *key = node_new(parser->arena, NODE_LIST, parser->next->place);
    if (parser_accept(parser, "(")) {
        key->operands = parse_names(parser, parse_name, what, ",");
        parser_expect(parser, ")");
    } else {
        node_add(parser->arena, key, parse_name(parser, what));
    }
    return key;
}

static const char *const transfer_words[] = {"input", "output", "printsize"};

// Reads one qualifier into `relation`, or as a bit into `transfers`.
static bool parse_qualifier(Parser *parser, Item *relation, unsigned *transfers) {
    static const struct {
        const char *word;
        unsigned bit;
    } qualifiers[] = {
        {"inline", QUALIFIER_INLINE},
        {"no_inline", QUALIFIER_NO_INLINE},
        {"eqrel", QUALIFIER_EQREL},
        {"overridable", QUALIFIER_OVERRIDABLE},
        {"lazy", QUALIFIER_LAZY},
        {"magic", 0},
        {"no_magic", 0},
        {"brie", 0},
        {"btree", 0},
        {"btree_delete", 0},
    };
    const Token *word = parser->next;
    if (word->kind != TOKEN_NAME || token_is(parser_after_name(word), "(")) {
        return false;
    }
    if (token_is(word + 1, "-") && parser_accept(parser, "choice")) {
        parser_take(parser);
        parser_expect(parser, "domain");
        relation->keys = parse_names(parser, parse_key, "a column", ",");
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(transfer_words); i++) {
        if (parser_accept(parser, transfer_words[i])) {
            *transfers |= 1U << i;
            return true;
        }
    }
    Suggestion suggestion = {.written = word->text};
    for (size_t i = 0; i < COUNT_OF(qualifiers); i++) {
        if (parser_accept(parser, qualifiers[i].word)) {
            relation->qualifiers |= qualifiers[i].bit;
            return true;
        }
        suggestion_consider(&suggestion, qualifiers[i].word);
    }
    parser_fail(parser, word->place, "there is no qualifier '%s'%s", word->text,
                suggestion_text(parser->arena, &suggestion));
    return false;
}

// relation = ".decl" NAME ("," NAME)* "(" fields ")" QUALIFIER* ("choice-domain" key ("," key)*)?
static void parse_relation(Parser *parser, Block *block) {
    NodeList names = parse_names(parser, parse_name, "a name for the relation", ",");
    if (token_is(parser->next, "=") && token_is(parser_peek(parser, 1), "debug_delta")) {
        parser_fail(parser, parser->next->place, "debug_delta is not supported");
    }
    Item shared = {.parts = parse_fields(parser, "(", ")")};
    unsigned transfers = 0;
    while (parse_qualifier(parser, &shared, &transfers)) {
    }
    vec_each (name, &names) {
        Item *item = add_item(parser, block, ITEM_RELATION, *name);
        item->parts = shared.parts;
        item->keys = shared.keys;
        item->qualifiers = shared.qualifiers;
        for (TransferKind kind = TRANSFER_INPUT; kind <= TRANSFER_PRINTSIZE; kind++) {
            if (transfers >> kind & 1) {
                add_item(parser, block, ITEM_TRANSFER, *name)->transfer = kind;
            }
        }
    }
}

// parameter = NAME "=" (STRING | NAME | NUMBER)
static Node *parse_parameter(Parser *parser, const char *what) {
    Node *parameter = parse_name(parser, what);
    parser_expect(parser, "=");
    TokenKind kind = parser->next->kind;
    if (kind != TOKEN_STRING && kind != TOKEN_NAME && kind != TOKEN_NUMBER) {
        parser_fail_expecting(parser, "the parameter's value");
    }
    const Token *token = parser_take(parser);
    Node *value = node_new(parser->arena, NODE_NAME, token->place);
    value->text = kind == TOKEN_STRING ? token_string(parser->loader, token) : token->text;
    node_add(parser->arena, parameter, value);
    return parameter;
}

// transfer = DIRECTIVE qualified_name ("," qualified_name)* ("(" parameters ")")?
static void parse_transfer(Parser *parser, Block *block, TransferKind kind) {
    NodeList names = parse_names(parser, parse_qualified_name, "a relation", ",");
    NodeList parameters = {0};
    if (parser_accept(parser, "(") && !parser_accept(parser, ")")) {
        parameters = parse_names(parser, parse_parameter, "a parameter", ",");
        parser_expect(parser, ")");
    }
    vec_each (name, &names) {
        Item *item = add_item(parser, block, ITEM_TRANSFER, *name);
        item->transfer = kind;
        item->parts = parameters;
    }
}

// reference = NAME ("<" qualified_name ("," qualified_name)* ">")?
static Node *parse_reference(Parser *parser, const char *what) {
    Node *reference = parse_name(parser, what);
    if (parser_accept(parser, "<")) {
        reference->operands = parse_names(parser, parse_qualified_name, "a name", ",");
        parser_expect(parser, ">");
    }
    return reference;
}

// component = ".comp" reference ((":" | ",") reference)* "{" members "}"
static void parse_component(Parser *parser, Block *block) {
    parser_descend(parser);
    Item *item = add_item(parser, block, ITEM_COMPONENT,
                          parse_reference(parser, "a name for the component"));
    while (parser_accept(parser, ":") || parser_accept(parser, ",")) {
        node_list_add(parser->arena, &item->parts, parse_reference(parser, "a component"));
    }
    parser_expect(parser, "{");
    parse_members(parser, item);
    parser_expect(parser, "}");
    parser->depth--;
}

// pragma = ".pragma" STRING STRING?
static void parse_pragma(Parser *parser) {
    static const char *const hints[] = {
        "\"magic-transform\"",
        "\"magic-transform-exclude\"",
        "\"inline-exclude\"",
        "\"jobs\"",
        "\"disable-transformers\"",
        "\"suppress-warnings\"",
        "\"no-warn\"",
        "\"SIPS\"",
        "\"RamSIPS\"",
    };
    if (parser->next->kind != TOKEN_STRING) {
        parser_fail_expecting(parser, "the pragma's name in quotes");
    }
    const Token *name = parser_take(parser);
    if (parser->next->kind == TOKEN_STRING) {
        parser_take(parser);
    }
    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        if (token_is(name, hints[i])) {
            return;
        }
    }
    parser_fail(parser, name->place, "the pragma %s is not supported", name->text);
}

static void parse_directive(Parser *parser, Block *block) {
    const Token *directive = parser_take(parser);
    for (TransferKind kind = TRANSFER_INPUT; kind <= TRANSFER_PRINTSIZE; kind++) {
        if (strcmp(directive->text + 1, transfer_words[kind]) == 0) {
            parse_transfer(parser, block, kind);
            return;
        }
    }
    if (token_is(directive, ".decl")) {
        parse_relation(parser, block);
    } else if (ends_with(directive->text, "type")) {
        parse_type(parser, block, directive);
    } else if (token_is(directive, ".comp")) {
        parse_component(parser, block);
    } else if (token_is(directive, ".init")) {
        Item *item =
            add_item(parser, block, ITEM_INSTANCE, parse_name(parser, "a name for the instance"));
        parser_expect(parser, "=");
        node_list_add(parser->arena, &item->parts, parse_reference(parser, "a component"));
    } else if (token_is(directive, ".override")) {
        add_item(parser, block, ITEM_OVERRIDE, parse_name(parser, "a relation"));
    } else if (token_is(directive, ".pragma")) {
        parse_pragma(parser);
    } else if (token_is(directive, ".plan")) {
        parser_fail(parser, directive->place, ".plan must follow a rule");
    } else if (token_is(directive, ".functor")) {
        parser_fail(parser, directive->place,
                    "user-defined functors, such as '%s', are not supported", parser->next->text);
    } else {
        parser_fail(parser, directive->place, "%s is not supported", directive->text);
    }
}

// order = NUMBER ":" "(" NUMBER ("," NUMBER)* ")"
// The planner finds its own order, so this one only has to make sense.
static void parse_order(Parser *parser) {
    if (parser_take(parser)->kind != TOKEN_NUMBER) {
        parser_fail(parser, parser->next[-1].place, "expected the number of a version of the rule");
    }
    parser_expect(parser, ":");
    Place place = parser->next->place;
    parser_expect(parser, "(");
    Map seen = {0};
    size_t count = 0;
    uint64_t largest = 0;
    for (bool more = true; more && parser->next->kind == TOKEN_NUMBER; count++) {
        uint64_t atom = (uint32_t)strtoul(parser_take(parser)->text, NULL, 10);
        largest = atom == 0 ? UINT64_MAX : atom > largest ? atom : largest;
        map_add(&seen, atom);
        more = parser_accept(parser, ",");
    }
    parser_expect(parser, ")");
    if (seen.count != count || largest != count) {
        parser_fail(parser, place, "an order must list each atom once, counting from 1");
    }
    map_free(&seen);
}

// rule = atom ("," atom)* ":-" formula "." plan? | atom "<=" atom ":-" formula "." plan? | atom "."
// plan = ".plan" order ("," order)*
static void parse_rule(Parser *parser, Block *block) {
    NodeList heads = {0};
    NodeList subsumers = {0};
    do {
        skip_annotations(parser);
        node_list_add(parser->arena, &heads, parse_atom(parser));
    } while (parser_accept(parser, ","));
    if (heads.count == 1 && parser_accept(parser, "<=")) {
        node_list_add(parser->arena, &subsumers, parse_atom(parser));
    }
    Node *body = NULL;
    if (parser_accept(parser, ":-")) {
        skip_annotations(parser);
        body = parse_formula(parser);
    } else if (heads.count > 1) {
        parser_fail_expecting(parser, "':-'");
    }
    if (!parser_accept(parser, ".")) {
        parser_fail_expecting(parser, body ? "',' or '.'" : "':-' or '.'");
    }
    for (const char *word = ".plan"; body && parser_accept(parser, word); word = ",") {
        parse_order(parser);
    }
    vec_each (head, &heads) {
        Item *item = add_item(parser, block, ITEM_RULE, *head);
        item->body = body;
        item->parts = subsumers;
    }
}

// members = (annotation | directive | rule)*
static void parse_members(Parser *parser, Item *component) {
    Block block = {component, &component->members};
    for (skip_annotations(parser); parser->next != parser->end && !token_is(parser->next, "}");
         skip_annotations(parser)) {
        const Token *token = parser->next;
        if (token->kind == TOKEN_DIRECTIVE) {
            parse_directive(parser, &block);
        } else if (token->kind == TOKEN_NAME) {
            parse_rule(parser, &block);
        } else if (token_is(token, ".") && token[1].kind == TOKEN_NAME && !token[1].follows_space) {
            Suggestion suggestion =
                suggest_directive(loader_join(parser->loader, ".", token[1].text));
            parser_fail(parser, token->place, "there is no directive '%s'%s", suggestion.written,
                        suggestion_text(parser->arena, &suggestion));
        } else {
            parser_fail_expecting(parser, "a directive, a rule or a fact");
        }
    }
}

const Item *parse_program(Loader *loader, const Tokens *tokens) {
    Parser parser;
    parser_start(&parser, loader, tokens);
    Item *program = arena_new(&loader->arena, Item);
    program->kind = ITEM_COMPONENT;
    parse_members(&parser, program);
    if (parser.next != parser.end) {
        parser_fail(&parser, parser.next->place, "this '}' closes nothing");
    }
    parser_free(&parser);
    return parser.failed ? NULL : program;
}
