// SSA construction against reaching definitions, on random control-flow graphs.
#include "ir/ir.h"
#include "support/random.h"
#include "support/testing.h"

enum {
    BLOCKS = 12,
    GRAPHS = 500
};

// Each block reads the variable, and some then set it to the block's number. A set of values has a
// bit for each block.
typedef struct Graph {
    IrUnit unit;
    IrBody *body;
    bool sets[BLOCKS];
    IrValue uses[BLOCKS];
    uint32_t reaching[BLOCKS];
    bool live[BLOCKS];
} Graph;

static void build_graph(Graph *graph, IrObject *variable, uint64_t *random) {
    IrBody *body = graph->body = ir_new_body(&graph->unit);
    for (IrBlockId block = 1; block < BLOCKS; block++) {
        ir_add_block(body);
    }
    for (IrBlockId block = 0; block < BLOCKS; block++) {
        IrValue read =
            ir_add(body, (IrInstruction){.op = IR_GET, .block = block, .object = variable});
        graph->uses[block] =
            ir_add(body, (IrInstruction){.op = IR_RETURN, .block = block, .a = read});
        graph->sets[block] = random_below(random, 3) == 0;
        if (graph->sets[block]) {
            IrValue number = ir_constant(body, block);
            ir_add(body,
                   (IrInstruction){.op = IR_SET, .block = block, .object = variable, .a = number});
        }
        for (uint32_t edges = 1 + random_below(random, 2); edges > 0; edges--) {
            ir_add_edge(body, block, 1 + random_below(random, BLOCKS - 1),
                        random_below(random, 8) == 0);
        }
    }
}

static void find_reaching(Graph *graph) {
    graph->live[0] = true;
    for (int pass = 0; pass < 2 * BLOCKS; pass++) {
        for (IrBlockId block = 0; block < BLOCKS; block++) {
            vec_each (edge, &graph->body->blocks.items[block].sources) {
                if (!edge->never && graph->live[edge->from]) {
                    graph->live[block] = true;
                    graph->reaching[block] |=
                        graph->sets[edge->from] ? 1U << edge->from : graph->reaching[edge->from];
                }
            }
        }
    }
}

static uint32_t constants_behind(const IrBody *body, IrValue value, Map *seen) {
    const IrInstruction *instruction = ir_at(body, value);
    uint32_t found = instruction->op == IR_CONSTANT ? 1U << instruction->number : 0;
    if (instruction->op == IR_PHI && map_add(seen, value)) {
        for (uint32_t i = 0; i < instruction->operand_count; i++) {
            found |= constants_behind(body, instruction->operands[i], seen);
        }
    }
    return found;
}

TEST(a_use_sees_the_definitions_that_reach_it) {
    uint64_t random = 1;
    IrType type = {.kind = IR_TYPE_WORD};
    IrObject variable = {.type = &type, .number = 1};
    for (int i = 0; i < GRAPHS; i++) {
        Graph graph = {0};
        build_graph(&graph, &variable, &random);
        find_reaching(&graph);
        ir_build_ssa(&graph.unit, graph.body);
        for (IrBlockId block = 0; block < BLOCKS; block++) {
            assert_int_equal(graph.body->blocks.items[block].live, graph.live[block]);
            Map seen = {0};
            uint32_t found =
                constants_behind(graph.body, ir_at(graph.body, graph.uses[block])->a, &seen);
            if (graph.live[block]) {
                assert_int_equal(found, graph.reaching[block]);
            }
        }
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_use_sees_the_definitions_that_reach_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
