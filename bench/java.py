"""A random Java-like program, as the input of the DOOP-shaped analysis."""

from facts import Facts

INTERFACES = 20
SIGNATURES_PER_FAMILY = 12
FAMILY_SIZE = 12  # classes that share a root, its signatures and its fields
LOCALS = 10


class Body:
    """Emits the statements of one method."""

    def __init__(self, facts: Facts, classes: int, owner: int, method: str) -> None:
        self.facts = facts
        self.classes = classes
        self.owner = owner
        self.method = method
        self.known: list[str] = []
        self.sites = 0

    def some_class(self) -> int:
        if self.facts.chance(0.25):
            return self.facts.popular(self.classes)
        return self.facts.near(self.owner, FAMILY_SIZE, self.classes)

    def define(self) -> str:
        variable = f"{self.method}/v{len(self.known)}"
        wanted = "Object" if self.facts.chance(0.5) else f"C{root_of(self.some_class())}"
        self.facts.add("variable_type", variable, wanted)
        self.known.append(variable)
        return variable

    def use(self) -> str:
        return self.facts.random.choice(self.known)

    def site(self, kind: str) -> str:
        self.sites += 1
        return f"{self.method}/{kind}{self.sites}"

    def member(self, letter: str, count: int) -> str:
        owner = self.owner if self.facts.chance(0.5) else self.some_class()
        return f"{letter}{root_of(owner)}_{self.facts.below(count)}"

    def allocate(self, type_name: str) -> str:
        created = self.site("new")
        self.facts.add("object_type", created, type_name)
        self.facts.add("new", self.define(), created, self.method)
        return self.known[-1]

    def call(self, relation: str, *target: str) -> None:
        call = self.site("call")
        self.facts.add(relation, call, *target, self.method)
        self.facts.add("argument", call, 0, self.use())
        self.facts.add("result", call, self.define())

    def use_array(self) -> None:
        facts = self.facts
        element = "Object" if facts.chance(0.5) else f"C{root_of(self.some_class())}"
        array = self.allocate(f"{element}[]") if facts.chance(0.3) else self.use()
        if facts.chance(0.5):
            facts.add("store_element", array, self.use(), self.method)
        else:
            facts.add("load_element", self.define(), array, self.method)

    def add_statement(self) -> None:
        facts, method, source = self.facts, self.method, self.use()
        roll = facts.below(100)
        if roll < 12:
            created = self.some_class()
            self.call("special_call", self.allocate(f"C{created}"), f"C{created}.init")
        elif roll < 40:
            self.call("virtual_call", source, self.member("m", SIGNATURES_PER_FAMILY))
        elif roll < 45:
            self.call("static_call", f"C{self.some_class()}.make")
        elif roll < 55:
            facts.add("move", self.define(), source, method)
        elif roll < 65:
            wanted = f"I{facts.below(INTERFACES)}" if roll < 58 else f"C{self.some_class()}"
            facts.add("cast", self.define(), source, wanted, method)
        elif roll < 77:
            facts.add("load", self.define(), source, self.member("f", 3), method)
        elif roll < 84:
            facts.add("store", self.known[0], self.member("f", 3), source, method)
        elif roll < 87:
            facts.add("load_static", self.define(), self.member("s", 2), method)
        elif roll < 89:
            facts.add("store_static", self.member("s", 2), source, method)
        elif roll < 97:
            self.use_array()
        elif roll < 98:
            facts.add("throw", self.allocate(f"C{facts.below(FAMILY_SIZE)}"), method)
        else:
            facts.add("catch", self.define(), f"C{facts.below(FAMILY_SIZE)}", method)

    def fill(self) -> None:
        self.facts.add("this", self.method, self.define())
        self.facts.add("parameter", self.method, 0, self.define())
        while len(self.known) < LOCALS:
            self.add_statement()
        self.facts.add("returns", self.method, self.use())


def root_of(class_index: int) -> int:
    return class_index - class_index % FAMILY_SIZE


def doop(facts: Facts) -> None:
    classes = facts.scaled(300)
    facts.add("element_type", "Object[]", "Object")
    for index in range(classes):
        name, root = f"C{index}", root_of(index)
        parent = "Object" if index == root else f"C{root + facts.below(index - root)}"
        facts.add("extends", name, parent)
        facts.add("element_type", f"{name}[]", name)
        if facts.chance(0.3):
            facts.add("implements", name, f"I{facts.below(INTERFACES)}")
        facts.add("initializer", name, f"{name}.setup")
        if index % 50 == 0:
            facts.add("entry", f"{name}.make")
        members = ["init", "make", "setup"]
        for number in range(SIGNATURES_PER_FAMILY):
            if index == root or facts.chance(0.3):
                members.append(f"m{root}_{number}")
                facts.add("declares", name, members[-1], f"{name}.{members[-1]}")
        for member in members:
            Body(facts, classes, index, f"{name}.{member}").fill()
