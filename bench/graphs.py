"""Inputs for the graph and knowledge workloads."""

from collections.abc import Iterator

from facts import Facts


def uniform_graph(facts: Facts, nodes: int, degree: int) -> None:
    for _ in range(nodes * degree):
        facts.add("edge", facts.below(nodes), facts.below(nodes))


def tc(facts: Facts) -> None:
    uniform_graph(facts, facts.scaled(3000), 4)


def sg(facts: Facts) -> None:
    uniform_graph(facts, facts.scaled(1600), 3)


def hops(facts: Facts) -> None:
    uniform_graph(facts, facts.scaled(400_000), 4)


def ticks(facts: Facts) -> None:
    nodes = list(range(1000))
    facts.random.shuffle(nodes)
    for node, successor in enumerate(nodes):
        facts.add("edge", node, successor)
    for node in range(20):
        facts.add("token", node, facts.scaled(200_000))


def social_edges(facts: Facts) -> Iterator[tuple[int, int]]:
    """A few nodes have very many neighbours, and a node's number says nothing about it."""
    names = list(range(facts.scaled(400_000)))
    facts.random.shuffle(names)
    facts.add("source", names[0])
    for _ in range(len(names) * 5):
        yield names[facts.popular(len(names))], names[facts.popular(len(names))]


def social_graph(facts: Facts) -> None:
    for edge in social_edges(facts):
        facts.add("edge", *edge)


def triangles(facts: Facts) -> None:
    """Hubs have most of the edges, in both directions."""
    nodes = facts.scaled(60_000)
    for _ in range(nodes * 10):
        facts.add("edge", facts.popular(nodes) * 7919 % nodes, facts.popular(nodes) * 7919 % nodes)


def sssp(facts: Facts) -> None:
    for edge in social_edges(facts):
        facts.add("edge", *edge, 1 + facts.below(100))


def dyck(facts: Facts) -> None:
    """Clusters, within which most brackets find a partner, with a few edges between them."""
    cluster = 250
    nodes = facts.scaled(12_000)
    for _ in range(nodes * 5 // 2):
        start = facts.below(nodes)
        end = start - start % cluster + facts.below(cluster)
        if facts.chance(0.0002):
            end = facts.below(nodes)
        facts.add("edge", start, end, facts.below(4))


def galen(facts: Facts) -> None:
    """A concept refers only to earlier ones, which keeps the hierarchy from collapsing."""
    concepts = facts.scaled(20_000)
    roles = 200
    for role in range(10, roles):
        facts.add("subrole", role, facts.below(role // 2))
    for role in range(0, roles, 4):
        facts.add("role_chain", role, role if facts.chance(0.5) else facts.below(roles), role)
    links = []
    facts.add("is_a", 0, 0)
    for concept in range(1, concepts):
        facts.add("is_a", concept, concept)
        facts.add("is_a", concept, facts.below(concept))
        if facts.chance(0.15):
            facts.add("is_a", concept, facts.below(concept))
        if facts.chance(0.7):
            links.append((facts.below(roles), facts.below(concept)))
            facts.add("related", concept, *links[-1])
        if facts.chance(0.3):
            defined = concepts + concept
            facts.add("conjunction", facts.popular(concept), facts.below(concept), defined)
            facts.add("is_a", defined, defined)
        if links and facts.chance(0.3):
            role, filler = facts.random.choice(links)
            facts.add("restriction", filler, role, concepts + facts.below(concept))


def crdt(facts: Facts) -> None:
    """Three authors type runs of characters, erase some of the latest, and jump about."""
    typed = [(0, 0)]
    while len(typed) < facts.scaled(150_000):
        author = 1 + facts.below(3)
        cursor = typed[-1 - facts.popular(len(typed))]
        length = 1 + facts.popular(400)
        for _ in range(length):
            typed.append((len(typed), author))
            facts.add("insert", *typed[-1], *cursor)
            cursor = typed[-1]
        for character in typed[len(typed) - facts.below(length):]:
            facts.add("remove", *character)
