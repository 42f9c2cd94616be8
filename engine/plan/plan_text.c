#include "plan/plan_text.h"

#include "include/flowlog.h"
#include "plan/closure_shape.h"

typedef struct Page {
    PlanWriter *writer;
    const Rule *rule;
    Text *out;
    bool fuses;
    Arena storage;
} Page;

static void start_line(const Page *page, int depth, const char *text) {
    text_format(page->out, "%*s%s", 2 * depth, "", text);
}

static void write_variables(const Page *page, Bits variables) {
    text_add(page->out, "(");
    for (Bits rest = variables; rest; rest &= rest - 1) {
        text_format(page->out, "%s%s", rest == variables ? "" : ", ",
                    page->rule->variable_names[bits_first(rest)]);
    }
    text_add(page->out, ")");
}

static void write_literal(const Page *page, const Literal *literal) {
    literal_write(page->writer->program, page->rule, literal, page->writer->values, page->out);
}

static const char *operator_of(const Literal *literal) {
    return literal->kind == LITERAL_NEGATION ? "antijoin "
           : literal->kind == LITERAL_TEST   ? "filter "
                                             : "compute ";
}

// Marks a subplan that occurs elsewhere too. Returns whether it has been shown already.
static bool write_sharing(Page *page, const JoinNode *node) {
    PlanWriter *writer = page->writer;
    if (!join_node_is_subplan(node) || (writer->disabled & FLOWLOG_OPTIMIZE_SHARING)) {
        return false;
    }
    Subplan subplan = rewrite_extract(writer->program, writer->values, page->rule, NO_LITERAL, node,
                                      &page->storage);
    uint32_t number = sharing_number(writer->sharing, subplan.signature);
    if (writer->sharing->uses.items[number].count < 2) {
        return false;
    }
    size_t position = 0;
    while (position < writer->shown.count && writer->shown.items[position] != number) {
        position++;
    }
    bool is_shown = position < writer->shown.count;
    if (!is_shown) {
        vec_push(&writer->shown, number);
    }
    text_format(page->out, is_shown ? "  [shared #%zu, as above]" : "  [shared #%zu]",
                position + 1);
    return is_shown;
}

// With fusion, a node's filters and projection are on its own line. Without, they stand above it.
static void write_node(Page *page, const JoinNode *node, int depth) {
    const Literal *literals = page->rule->body.literals;
    Bits filters =
        node->literals & ~(node->left ? node->left->literals | node->right->literals : node->atoms);
    bool projects = node->outputs != node->variables;
    if (!page->fuses && projects) {
        start_line(page, depth++, "project ");
        write_variables(page, node->outputs);
        text_add(page->out, "\n");
    }
    for (Bits rest = filters; !page->fuses && rest; rest &= rest - 1) {
        start_line(page, depth++, operator_of(&literals[bits_first(rest)]));
        write_literal(page, &literals[bits_first(rest)]);
        text_add(page->out, "\n");
    }
    if (node->left) {
        Bits keys = node->left->outputs & node->right->outputs;
        start_line(page, depth,
                   node->is_semijoin ? "semijoin on "
                   : keys            ? "join on "
                                     : "product ");
        write_variables(page, keys ? keys : node->variables);
    } else {
        start_line(page, depth, "");
        write_literal(page, &literals[bits_first(node->atoms)]);
    }
    for (Bits rest = filters; page->fuses && rest; rest &= rest - 1) {
        text_format(page->out, ", %s", operator_of(&literals[bits_first(rest)]));
        write_literal(page, &literals[bits_first(rest)]);
    }
    if (page->fuses && projects) {
        text_add(page->out, " -> ");
        write_variables(page, node->outputs);
    }
    bool is_shown = write_sharing(page, node);
    text_add(page->out, "\n");
    if (node->left && !is_shown) {
        write_node(page, node->left, depth + 1);
        write_node(page, node->right, depth + 1);
    }
}

static bool is_closure(const Program *program, const Rule *rule) {
    uint32_t arity = rule->head.argument_count;
    ClosureShape shape;
    for (uint32_t column = 0; column < arity; column++) {
        Layout layout = layout_over(columns_below(arity), column);
        if (closure_shape_match(rule, layout, &shape) ||
            closure_shape_match_guarded(program, rule, layout, &shape)) {
            return true;
        }
    }
    return false;
}

// What may be done at run time, where the sizes make it pay.
static void write_options(const Page *page, const JoinNode *root) {
    unsigned disabled = page->writer->disabled;
    const char *options[3];
    size_t count = 0;
    if (!(disabled & FLOWLOG_OPTIMIZE_PLAN) && is_closure(page->writer->program, page->rule)) {
        options[count++] = "closure by components";
    }
    if (page->fuses && join_graph_is_cyclic(page->rule)) {
        options[count++] = "multiway intersection";
    }
    if (!(disabled & FLOWLOG_OPTIMIZE_SIP) && bits_count(root->atoms) > 2) {
        options[count++] = "semijoin reduction (sip)";
    }
    for (size_t i = 0; i < count; i++) {
        text_format(page->out, "%s%s", i ? ", " : "  where it pays: ", options[i]);
    }
    text_add(page->out, count ? "\n" : "");
}

void plan_write(PlanWriter *writer, const Rule *rule) {
    Page page = {writer, rule, writer->out, !(writer->disabled & FLOWLOG_OPTIMIZE_FUSION), {0}};
    const JoinNode *root = join_tree_find(writer->program, rule,
                                          writer->program->relations[rule->head.relation].stratum,
                                          writer->disabled & FLOWLOG_OPTIMIZE_PLAN, &page.storage);
    text_format(page.out, "  cost %u\n", root ? root->cost : rule->variable_count);
    if (root) {
        write_options(&page, root);
    }
    int depth = 1;
    for (uint32_t i = rule->body.count; i-- > 0;) {
        const Literal *literal = &rule->body.literals[i];
        if (!root || !(root->literals & bit(i))) {
            start_line(&page, depth,
                       literal->kind == LITERAL_ATOM ? "join " : operator_of(literal));
            write_literal(&page, literal);
            text_add(page.out, "\n");
            depth += root != NULL;
        }
    }
    if (root) {
        write_node(&page, root, depth);
    }
    arena_free(&page.storage);
}
