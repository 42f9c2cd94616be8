"""Random stratified programs, each spelt both for flowlog and for gringo.

They have recursion, negation, disjunction, arithmetic, comparisons, ranges, records and
aggregates. Relation r<n> lies in stratum n // 2, and all its columns are small numbers.
"""

from random import Random
from typing import NamedTuple

DOMAIN = 7
INPUTS = 4
RELATIONS = 10


class Twin(NamedTuple):
    datalog: str
    gringo: str


def both(text):
    return Twin(text, text)


def joined(twins):
    return Twin(", ".join(twin.datalog for twin in twins), ", ".join(twin.gringo for twin in twins))


class Generator:
    def __init__(self, seed, prefix):
        self.random = Random(seed)
        self.names = [f"{prefix}r{index}" for index in range(RELATIONS)]
        self.arities = [self.random.randint(1, 3) for _ in self.names]
        # These keep their first two columns in a record.
        self.packed = {i for i in range(RELATIONS) if self.arities[i] > 1 and self.chance(0.25)}
        self.variables = 0

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self, bound):
        self.variables += 1
        bound.append(f"V{self.variables}")
        return bound[-1]

    def known(self, bound):
        if bound and self.chance(0.9):
            return self.random.choice(bound)
        return str(self.random.randrange(DOMAIN))

    def atom(self, relation, arguments):
        if relation in self.packed:
            arguments = [f"[{arguments[0]}, {arguments[1]}]", *arguments[2:]]
        text = f"{self.names[relation]}({', '.join(arguments)})"
        return Twin(text, text.replace("[", "(").replace("]", ")"))

    def positive(self, relation, bound, wildcards=0.15):
        return self.atom(relation, [
            "_" if self.chance(wildcards)
            else self.known(bound) if bound and self.chance(0.4)
            else self.fresh(bound)
            for _ in range(self.arities[relation])])

    def negation(self, relation, bound):
        atom = self.atom(relation, ["_" if self.chance(0.2) else self.known(bound)
                                    for _ in range(self.arities[relation])])
        return Twin(f"!{atom.datalog}", f"not {atom.gringo}")

    def term(self, bound):
        text = f"({self.known(bound)} {self.random.choice('+-*/%')} {self.known(bound)})"
        return Twin(text, text.replace("%", "\\"))

    def comparison(self, bound):
        left = self.term(bound) if self.chance(0.3) else both(self.known(bound))
        rest = f" {self.random.choice(['<', '<=', '>', '>=', '!=', '!=', '='])} {self.known(bound)}"
        return Twin(left.datalog + rest, left.gringo + rest)

    def binding(self, bound):
        """The remainder keeps recursion finite."""
        if self.chance(0.3):
            low, high, variable = self.known(bound), self.known(bound), self.fresh(bound)
            return Twin(f"{variable} = range({low}, {high}, 1)", f"{variable} = {low}..{high} - 1")
        term, variable = self.term(bound), self.fresh(bound)
        return Twin(f"{variable} = {term.datalog} % {DOMAIN}",
                    f"{variable} = {term.gringo} \\ {DOMAIN}")

    def aggregate(self, earlier, bound):
        inner = list(bound)
        literals = [self.positive(self.random.randrange(earlier), inner, wildcards=0)
                    for _ in range(self.random.randint(1, 2))]
        if self.chance(0.4):
            literals.append(self.comparison(inner))
        body = joined(literals)
        own = inner[len(bound):]
        function = self.random.choice(["count", "sum", "min", "max"]) if own else "count"
        target = "" if function == "count" else self.random.choice(own)
        total, result = self.fresh([]), self.fresh(bound)
        element = ", ".join([target or "0", *own])
        # gringo's min and max of nothing are not numbers, so they have no remainder.
        return Twin(f"{result} = ({function} {target} : {{ {body.datalog} }}) % {DOMAIN}",
                    f"{total} = #{function} {{ {element} : {body.gringo} }}, "
                    f"{result} = {total} \\ {DOMAIN}")

    def rule(self, head, is_base):
        earlier = head - head % 2
        bound = []
        body = [self.positive(self.random.randrange(earlier if is_base else earlier + 2), bound)
                for _ in range(self.random.randint(1, 3))]
        if self.chance(0.3):
            body.append(self.binding(bound))
        if self.chance(0.25):
            body.append(self.aggregate(earlier, bound))
        choices = [self.comparison(bound) if self.chance(0.5)
                   else self.negation(self.random.randrange(earlier), bound)
                   for _ in range(self.random.randint(0, 2))] or [both("0 = 0")]
        atom = self.atom(head, [self.known(bound) for _ in range(self.arities[head])])
        gringo = "\n".join(f"{atom.gringo} :- {joined([*body, one]).gringo}." for one in choices)
        body.append(both(f"({' ; '.join(choice.datalog for choice in choices)})"))
        self.random.shuffle(body)
        return Twin(f"{atom.datalog} :- {joined(body).datalog}.", gringo)

    def declaration(self, relation):
        types = ["number"] * self.arities[relation]
        if relation in self.packed:
            types[:2] = ["Pair"]
        columns = ", ".join(f"c{index}: {name}" for index, name in enumerate(types))
        return Twin(f".decl {self.names[relation]}({columns}) .output {self.names[relation]}", "")

    def program(self):
        parts = [self.declaration(relation) for relation in range(RELATIONS)]
        for relation in range(INPUTS):
            for _ in range(4 * self.arities[relation]):
                fact = self.atom(relation, [self.known([]) for _ in range(self.arities[relation])])
                parts.append(Twin(f"{fact.datalog}.", f"{fact.gringo}."))
        for relation in range(INPUTS, RELATIONS):
            parts += [self.rule(relation, i == 0) for i in range(self.random.randint(1, 3))]
        return parts


def random_programs(seeds):
    """One program that holds an unrelated one for each seed."""
    parts = [Twin(".type Pair = [first: number, second: number]", "")]
    for seed in seeds:
        parts += Generator(seed, f"s{seed}").program()
    return Twin(*("\n".join(texts) + "\n" for texts in zip(*parts)))
