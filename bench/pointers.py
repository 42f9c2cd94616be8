"""Inputs for the analyses of C-like and Rust-like programs."""

from facts import Facts


def andersen(facts: Facts) -> None:
    """Most statements stay within a function; calls and globals tie the functions together."""
    variables = facts.scaled(40_000)
    for variable in range(variables):
        if facts.chance(0.12):
            facts.add("address", variable, facts.near(variable, 20, variables))
        if facts.chance(0.6):
            facts.add("copy", variable, facts.near(variable, 20, variables))
        if facts.chance(0.2):
            facts.add("copy", variable, facts.popular(variables))
        if facts.chance(0.05):
            facts.add("copy", facts.popular(variables), variable)
        if facts.chance(0.05):
            facts.add("load", variable, facts.near(variable, 20, variables))
        if facts.chance(0.02):
            facts.add("store", variable, facts.near(variable, 20, variables))


def contexts(facts: Facts) -> None:
    """A function calls later ones of its module. Its first variable is its parameter, its last its
    result, and each is set from earlier ones."""
    functions = facts.scaled(10_000)
    size = 10
    module = 40
    for function in range(functions):
        first = function * size
        if function % module < 2:
            facts.add("entry", function)
        for variable in range(first + 1, first + size):
            one, other = (first + facts.below(variable - first) for _ in range(2))
            callee = function + 1 + facts.below(20)
            if facts.chance(0.3) and callee // module == function // module:
                facts.add("call", variable, function, callee)
                facts.add("passes", variable, callee * size, one)
                facts.add("returns", variable, variable, callee * size + size - 1)
            elif facts.chance(0.3):
                facts.add("new", variable, variable, function)
            elif facts.chance(0.25):
                facts.add("load", variable, one, facts.below(4))
            else:
                facts.add("move", variable, one)
            if facts.chance(0.1):
                facts.add("store", one, facts.below(4), other)


def cspa(facts: Facts) -> None:
    """Cloning for contexts leaves many regions that are dense inside and apart from each other."""
    for region in range(facts.scaled(40)):
        size = 50 + facts.popular(450)
        first = region * 500
        for node in range(first, first + size):
            if facts.chance(0.8):
                facts.add("assign", first + facts.below(size), node)
            if facts.chance(0.4):
                facts.add("dereference", node, first + facts.below(size))


def csda(facts: Facts) -> None:
    """Long chains with short detours and loops."""
    length = 4000
    nodes = facts.scaled(400_000)
    for node in range(nodes):
        if (node + 1) % length:
            facts.add("edge", node, node + 1)
        if 20 <= node % length < length - 20 and facts.chance(0.1):
            facts.add("edge", node, facts.near(node, 5, nodes))
        if node == 0 or facts.chance(0.006):
            facts.add("null_origin", node, node)


def rust_statement(facts: Facts, point: int, known: list[int], loans: list[int]) -> None:
    """Defines the variable that has the point's number. Its origin has that number too, and so
    does a loan that is issued there. Variable v has the path 2v, with one field, 2v + 1."""
    source = known[-1 - facts.popular(len(known))]
    facts.add("defined", point, point)
    facts.add("root_path", 2 * point, point)
    facts.add("child_path", 2 * point + 1, 2 * point)
    facts.add("assigned", 2 * point, point)
    facts.add("use_needs", point, point)
    facts.add("used", source, point)
    facts.add("accessed", 2 * source, point)
    if facts.chance(0.1):
        facts.add("moved", 2 * source + facts.below(2), point)
    if facts.chance(0.7):
        facts.add("outlives", source, point, point)
    if facts.chance(0.3):
        facts.add("outlives", point, source, point)
    if facts.chance(0.3):
        facts.add("issued", point, point, point)
        loans.append(point)
    elif loans and facts.chance(0.3):
        event = "killed" if facts.chance(0.5) else "invalidated"
        facts.add(event, facts.random.choice(loans), point)
    known.append(point)


def polonius(facts: Facts) -> None:
    entry = 0
    for _ in range(facts.scaled(40)):
        last = entry + 30 + facts.popular(700)
        known = [entry, entry + 1]
        loans: list[int] = []
        for origin in known:
            facts.add("universal", origin, entry)
        if facts.chance(0.5):
            facts.add("declared_outlives", entry, entry + 1)
        for point in range(entry, last):
            facts.add("successor", point, point + 1)
            if facts.chance(0.1):
                facts.add("successor", point, min(last, max(entry, point - 8 + facts.below(30))))
            if point > entry + 1:
                rust_statement(facts, point, known, loans)
            if facts.chance(0.05):
                facts.add("dropped", known[-1], last)
                facts.add("drop_needs", known[-1], known[-1])
        entry = last + 1
