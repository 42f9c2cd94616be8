"""A small program that changes at random, in every way that the cache has to notice."""

import json
import os
import random
import shutil

HEADER = """struct node {{ {members} struct node *next; void (*act)(struct node *); }};
void *malloc(unsigned long), free(void *), *take(int); char *getenv(const char *);
int system(const char *);
extern struct node a, b, *shared; void f0(struct node *), f1(struct node *), f2(struct node *);
struct node *pick(void), *other(void);
static inline struct node *step(struct node *p) {{ {step} }}
inline struct node *twice(struct node *p) {{ f0(p); return pick()->next; }}
#if __has_include("optional.h")
#include "optional.h"
#endif
#ifndef CHOSEN
#define CHOSEN {chosen}
#endif
"""
STEPS = ["return p->next;", "f1(p); return p;", "return shared;", "p->act = f2; return pick();"]

STATEMENTS = """
p = &a; | q = &b; | p = q; | p = &CHOSEN; | q = malloc(sizeof *q); | q = take(8); | p = 0;
p->next = q; | q = p->next; | shared = p; | q = shared; | p = step(q); | q = twice(p);
p->act = f0; | q->act = f1; | a.act = f2; | p->act(q); | f0(q); | f1(p); | f2(p); | p = pick();
q = other(); | free(q); | free(&a); | if (!p) return; | if (p == q) p = &b; | *p = *q;
while (q) q = q->next; | { struct node local = {0}; shared = &local; } | system(getenv("X"));
*(char *)"text" = 0; | p = (struct node *)((char *)q - __builtin_offsetof(struct node, act));
""".strip().replace("\n", " | ").split(" | ")

# Units pick among these, so that definitions win, lose, merge and conflict.
DEFINITIONS = [
    ["struct node a;", "struct node a = {.next = &b};", "struct node a = {.act = f1};"],
    ["struct node b, *shared;", "struct node b, *shared = &a;"],
    ["struct node *pick(void) { return &a; }", "struct node *pick(void) { return &CHOSEN; }",
     "__attribute__((weak)) struct node *pick(void) { return shared; }"],
    ["static struct node *real(void) { return &b; }\n"
     'struct node *other(void) __attribute__((alias("real")));',
     "struct node *other(void) { return step(&a); }"],
    ["extern struct node *twice(struct node *);"],
    ["char pool[64]; void *take(int n) { return pool + n; }"],
    ["int main(void) { f0(&a); f1(&b); return 0; }"],
]

RULES = """#include "flowlog/andersen.dl"
.decl reaches(from: Function, to: Function)
reaches(from, to) :- calls(_, from, to).
reaches(from, to) :- reaches(from, via), calls(_, via, to).
#include "more.dl"
"""
MORE_RULES = [
    'finding("loop", "note", function, "recursive") :- reaches(function, function).\n',
    'finding("leaf", "note", function, cat("reached from ", to_string(n))) :-\n'
    "    reaches(_, function), !reaches(function, _), n = count : reaches(_, function).\n",
]


class Unit:
    def __init__(self, chance):
        self.function = chance.choice(["f0", "f1", "f2"])
        self.statements = chance.choices(STATEMENTS, k=8)
        self.definitions = [chance.choice(group + [""] * 2) for group in DEFINITIONS]
        self.variants = [[]]  # the flags of each of its commands
        self.is_broken = False

    def text(self):
        return "\n".join(['#include "node.h"', *self.definitions,
                          f"void {self.function}(struct node *p) {{ struct node *q = p;",
                          *self.statements, "}" * (2 if self.is_broken else 1), ""])


class RandomProject:
    def __init__(self, folder, seed):
        self.chance = random.Random(seed)
        self.root = folder / "0"
        self.serial = 0
        self.units = {self.new_name(): Unit(self.chance) for _ in range(3)}
        self.header = {"members": "", "step": STEPS[0], "chosen": "a"}
        self.others = {"rules.dl": RULES, "more.dl": MORE_RULES[0]}
        self.written = {}
        self.write()

    def new_name(self):
        self.serial += 1
        return f"{self.chance.choice('amz')}{self.serial}.c"

    def write(self):
        """A file keeps its time stamp when it changes."""
        entries = [{"directory": str(self.root), "file": name,
                    "arguments": ["cc", "-fcommon", "-Ifirst", "-Isecond", *flags, "-c", name]}
                   for name, unit in self.units.items() for flags in unit.variants]
        files = {name: unit.text() for name, unit in self.units.items()} | self.others | {
            "second/node.h": HEADER.format(**self.header),
            "compile_commands.json": json.dumps(entries)}
        for name in self.written.keys() - files.keys():
            (self.root / name).unlink()
        for name, text in files.items():
            if text != self.written.get(name):
                (self.root / name).parent.mkdir(parents=True, exist_ok=True)
                (self.root / name).write_text(text)
                os.utime(self.root / name, (1e9, 1e9))
        self.written = files

    def toggle(self, name, text):
        if self.others.pop(name, None) is None:
            self.others[name] = text

    def edits(self):
        """Makes edits for ever, each kind in each round, and yields their names."""
        kinds = [name for name in dir(self) if name.startswith("edit_")]
        kinds += ["edit_add_statement", "edit_remove_statement", "edit_definition"] * 2
        while True:
            self.chance.shuffle(kinds)
            for kind in kinds:
                for unit in self.units.values():
                    unit.is_broken = False
                getattr(self, kind)(self.chance.choice(list(self.units.values())))
                self.write()
                yield kind

    def edit_add_statement(self, unit, statement=None):
        unit.statements.insert(self.chance.randint(0, len(unit.statements)),
                               statement or self.chance.choice(STATEMENTS))

    def edit_remove_statement(self, unit):
        self.chance.choice([self.edit_add_statement, lambda _: None])(unit)
        if unit.statements:
            unit.statements.pop(self.chance.randrange(len(unit.statements)))

    def edit_comment(self, unit):
        self.edit_add_statement(unit, "// comment")

    def edit_pointer_in_place(self, unit):
        swap = str.maketrans("012", "120")
        unit.statements = [line.translate(swap) if " = f" in line else line.replace("&a", "&b")
                           for line in unit.statements]

    def edit_definition(self, unit):
        index = self.chance.randrange(len(DEFINITIONS))
        unit.definitions[index] = self.chance.choice(DEFINITIONS[index] + [""])

    def edit_break(self, unit):
        unit.is_broken = True

    def edit_flags(self, unit):
        unit.variants = self.chance.choice(
            [[[]], [["-DCHOSEN=b"]], [["-DCHOSEN=a"], ["-DCHOSEN=b"]], [[], ["-DUNUSED"]]])

    def edit_add_unit(self, _):
        self.units[self.new_name()] = Unit(self.chance)

    def edit_remove_unit(self, _):
        if len(self.units) > 2:
            del self.units[self.chance.choice(list(self.units))]

    def edit_rename_unit(self, _):
        self.units[self.new_name()] = self.units.pop(self.chance.choice(list(self.units)))

    def edit_header(self, _):
        self.header = {"members": self.chance.choice(["", "char *name;"]),
                       "step": self.chance.choice(STEPS), "chosen": self.chance.choice("ab")}

    def edit_shadow(self, _):
        self.toggle("first/node.h", HEADER.format(members="int n;", step=STEPS[2], chosen="b"))

    def edit_optional_header(self, _):
        self.toggle("second/optional.h", "#undef CHOSEN\n#define CHOSEN shared[0]\n")

    def edit_configuration(self, _):
        self.toggle("flowlog.conf", "version = 1\nallocator = take\n")

    def edit_rules(self, _):
        self.others["more.dl"] = MORE_RULES[self.others["more.dl"] == MORE_RULES[0]]

    def edit_move_checkout(self, _):
        self.serial += 1
        moved = self.root.with_name(str(self.serial))
        shutil.copytree(self.root, moved, copy_function=shutil.copy)
        shutil.rmtree(self.root)
        self.root = moved
