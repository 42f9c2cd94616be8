"""The points-to solver keeps a set that many pointers share only once. That changes no answer."""

import os
import random
import shutil
import unittest

from project import CHECKOUT, ProjectTest

SEEDS = range(int(os.environ.get("FLOWLOG_TEST_SEEDS", "1")) * 3)
FUNCTIONS = 8

HEAD = """\
void *malloc(unsigned long), *memcpy(void *, const void *, unsigned long), *outside(void);
void keep(void *);
struct link { struct link *next, *back; };
struct item { void *data; struct link link; void *(*act)(void *, void *); };
struct pair { void *first, *second; };
struct item one, two;
void *kept;
#define ITEM(p) ((struct item *)(p))
#define PAIR(p) ((struct pair *)(p))
#define OWNER(p) ((struct item *)((char *)(p) - __builtin_offsetof(struct item, link)))
"""
MAIN = """\
int main(void) {
    void **shared = outside();
    *shared = f0(*shared, &one);
    *shared = &ITEM(*shared)->link;
    *shared = f1(ITEM(malloc(sizeof one)), *shared);
}
"""
STATEMENTS = """
X = Y; | X = &one; | X = &two; | X = "text"; | X = ITEM(malloc(sizeof one)); | X = malloc(16);
X = PAIR(malloc(sizeof(struct pair))); | X = *(void **)Y; | X = *(void **)Y; | *(void **)X = Y;
*(void **)X = Y; | X = PAIR(Y)->second; | PAIR(X)->second = Y; | X = &ITEM(Y)->link;
X = OWNER(Y); | X = &OWNER(&ITEM(Y)->link)->act; | ITEM(X)->link.back = Y; | kept = X; | X = kept;
X = OWNER(Y)->link.back; | ITEM(X)->act = F; | X = ITEM(Y)->act(X, Y); | X = F(X, Y); | X = F(Y, X);
*PAIR(X) = *PAIR(Y); | X = ((void **)Y)[1]; | X = outside(); | keep(X); | memcpy(X, Y, 64);
""".strip().replace("\n", " | ").split(" | ")


def random_statement(chance):
    statement = chance.choice(STATEMENTS).replace("F", f"f{chance.randrange(FUNCTIONS)}")
    return statement.replace("X", chance.choice("pqr")).replace("Y", chance.choice("pqr"))


def program(bodies):
    heads = [f"void *f{i}(void *p, void *q)" for i in range(FUNCTIONS)]
    functions = [f"{head} {{ void *r = 0; {' '.join(body)} return r; }}\n"
                 for head, body in zip(heads, bodies)]
    return (HEAD + "".join(f"{head};\n" for head in heads) + "".join(functions)
            + MAIN)


class Solver(ProjectTest):
    options = ("--analysis=plain_solver.dl",)

    def summary(self, *arguments):
        return {name: int(size) for name, size in self.relation("summary", *arguments)}

    def test_random_programs_and_their_edits(self):
        shutil.copy(CHECKOUT / "tests/analyze/plain_solver.dl", self.root)
        summaries = []
        for seed in SEEDS:
            chance = random.Random(seed)
            bodies = [[random_statement(chance) for _ in range(10)] for _ in range(FUNCTIONS)]
            for step in range(12):
                self.write_project({"a.c": program(bodies)})
                summaries.append(self.summary())
                self.assertEqual(summaries[-1]["wrong"], 0, f"seed {seed}, step {step}")
                for body in chance.sample(bodies, 3):
                    body[chance.randrange(len(body))] = random_statement(chance)
            fresh = self.summary("--no-cache")
            self.assertEqual((fresh["wrong"], fresh["plain"], fresh["calls"]),
                             (0, summaries[-1]["plain"], summaries[-1]["calls"]))
        self.assertTrue(any(summary["farthest sets"] for summary in summaries))
        self.assertTrue(any(summary["listed"] * 3 < summary["plain"] * 2 for summary in summaries))


if __name__ == "__main__":
    unittest.main()
