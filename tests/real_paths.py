"""Seeded walks through the posets, from the definitions. They share no code with posetdist.

A graph is a frozenset of marks: (u, v) says that the edge between u and v has no head at u. A mixed
graph is a pair of such a set and of its bidirected edges, each with the smaller end first.

A walk is a list of graphs in which each differs from the last by one step. It toggles the same few
pairs again and again, since only then do its ends disagree on anything that a cut could forbid.
"""

from collections import Counter
from functools import cache
from itertools import combinations, pairwise, product

SHAPES = ("model", "down-up", "up-down")


def skeleton(marks):
    return frozenset((min(mark), max(mark)) for mark in marks)


def ancestors(arcs, vertices):
    found = set(vertices)
    while more := {u for u, v in arcs if v in found} - found:
        found |= more
    return found


def is_acyclic(arcs):
    while arcs:
        heads = {v for _, v in arcs}
        rest = [(u, v) for u, v in arcs if u in heads]
        if len(rest) == len(arcs):
            return False
        arcs = rest
    return True


def v_structures(marks):
    arcs = sorted((u, v) for u, v in marks if (v, u) not in marks)
    return {
        (u, v, w)
        for (u, v), (w, x) in combinations(arcs, 2)
        if v == x and (u, w) not in marks and (w, u) not in marks
    }


def extras(states):
    """For sets of pairs or marks along a walk: half the toggles of each, rounded down."""
    toggles = Counter(item for one, other in pairwise(states) for item in one ^ other)
    return Counter({item: count // 2 for item, count in toggles.items()})


def _directions(rng, shape, steps):
    """For each step, whether it must rise. None leaves that open."""
    if shape == "model":
        return [None] * steps
    turn = rng.randint(steps // 3, 2 * steps // 3)
    return [(step < turn) == (shape == "up-down") for step in range(steps)]


def _candidates(rng, items, toggled):
    """In random order, but mostly with those first that the walk has toggled before."""
    return sorted(items, key=lambda item: rng.random() - 0.4 * (item in toggled))


def _random_dag(rng, n, edges, tiers=()):
    order = sorted(rng.sample(range(n), n), key=lambda v: tiers[v] if tiers else 0)
    return frozenset(rng.sample(list(combinations(order, 2)), edges))


# CPDAGs


def _obeys(arcs, tiers):
    return not tiers or all(tiers[u] <= tiers[v] for u, v in arcs)


@cache
def equivalent_dags(dag, tiers=()):
    """Those that obey the tiers. Single reversals join all equivalent DAGs (Chickering, 1995)."""
    found, seen, colliders = [dag], {dag}, v_structures(dag)
    for known in found:
        for u, v in sorted(known):
            other = known ^ {(u, v), (v, u)}
            if other not in seen and v_structures(other) == colliders and is_acyclic(other):
                found.append(other)
            seen.add(other)
    return [other for other in found if _obeys(other, tiers)]


def cpdag_walk(rng, n, steps, shape="model", tiers=()):
    dag = _random_dag(rng, n, rng.randint(n - 2, 2 * n - 1), tiers)
    dags, toggled = [dag], set()
    for rises in _directions(rng, shape, steps):
        dag = rng.choice(equivalent_dags(dags[-1], tiers))
        rises = rng.random() < 0.5 if rises is None else rises
        for u, v in _candidates(rng, product(range(n), repeat=2), toggled):
            if rises and (u == v or (u, v) in dag or not _obeys([(u, v)], tiers)):
                continue
            if ((u, v) not in dag) == rises and is_acyclic(dag ^ {(u, v)}):
                dags.append(dag ^ {(u, v)})
                toggled |= {(u, v), (v, u)}
                break
    return [frozenset().union(*equivalent_dags(dag, tiers)) for dag in dags]


# MPDAGs


@cache
def dags_of(marks):
    """The ways to direct the undirected edges with no cycle and no new v-structure."""
    colliders = v_structures(marks)
    found = [marks]
    for u, v in sorted(marks):
        if u < v and (v, u) in marks:
            halves = (graph - {mark} for graph in found for mark in ((u, v), (v, u)))
            found = [graph for graph in halves if v_structures(graph) == colliders]
    return [dag for dag in found if is_acyclic(dag)]


def is_mpdag(marks):
    return bool(dags_of(marks)) and frozenset().union(*dags_of(marks)) == marks


def mpdag_below(lower, upper):
    return all(any(dag <= other for other in dags_of(upper)) for dag in dags_of(lower))


def random_mpdag(rng, n, edges):
    """An equivalence class, with the directions of a few edges given."""
    dag = _random_dag(rng, n, edges)
    known = frozenset(arc for arc in sorted(dag) if rng.random() < 0.15)
    return frozenset().union(*(other for other in equivalent_dags(dag) if known <= other))


def is_forest(marks):
    """Taking away the edges of leaves, again and again, leaves nothing."""
    edges = skeleton(marks)
    while edges:
        degrees = Counter(v for edge in edges for v in edge)
        inner = {edge for edge in edges if all(degrees[v] > 1 for v in edge)}
        if inner == edges:
            return False
        edges = inner
    return True


def mpdag_walk(rng, n, steps, shape="model", forest=False):
    """Two MPDAGs in order that are one mark apart have nothing in between."""
    first = random_mpdag(rng, n, n - 2 if forest else rng.randint(n - 2, 2 * n - 1))
    if forest and not is_forest(first):
        return mpdag_walk(rng, n, steps, shape, forest)
    graphs, toggled = [first], set()
    marks = [(u, v) for u, v in product(range(n), repeat=2) if u != v]
    for rises in _directions(rng, shape, steps):
        rises = rng.random() < 0.5 if rises is None else rises
        for u, v in _candidates(rng, marks, toggled):
            graph, other = graphs[-1], graphs[-1] ^ {(u, v)}
            if ((u, v) not in graph) != rises or (forest and not is_forest(other)):
                continue
            if is_mpdag(other) and mpdag_below(*sorted((graph, other), key=len)):
                graphs.append(other)
                toggled |= {(u, v), (v, u)}
                break
    return graphs


# PAGs


def edges_of(mixed):
    return skeleton(mixed[0]) | mixed[1]


def _is_separated(mixed, u, v, given):
    """Whether every walk from u to v has a collider that is not given, or another that is."""
    arcs, links = mixed
    leaving = {}  # for each vertex: the far end of each edge, and whether either end has a head
    for x, y, head in [*((*arc, False) for arc in arcs), *((*link, True) for link in links)]:
        leaving.setdefault(x, []).append((y, head, True))
        leaving.setdefault(y, []).append((x, True, head))
    states = [(y, head) for y, _, head in leaving.get(u, ())]
    for x, by_head in states:
        if x == v:
            return False
        for y, near, far in leaving[x]:
            if (by_head and near) == (x in given) and (y, far) not in states:
                states.append((y, far))
    return True


@cache
def _separations(n, mixed):
    """For each pair that is apart, the statement that its ancestors separate it."""
    apart = sorted(set(combinations(range(n), 2)) - edges_of(mixed))
    return [(u, v, ancestors(mixed[0], (u, v)) - {u, v}) for u, v in apart]


@cache
def is_mag(n, mixed):
    """It is ancestral, and maximal: if any set separates two vertices, their ancestors do."""
    arcs, links = mixed
    if not is_acyclic(arcs):
        return False
    if any(u in ancestors(arcs, [v]) or v in ancestors(arcs, [u]) for u, v in links):
        return False
    return all(_is_separated(mixed, *statement) for statement in _separations(n, mixed))


def mag_below(n, lower, upper):
    """All the separations of a MAG follow from one for each pair (Sadeghi and Lauritzen, 2014)."""
    return all(_is_separated(lower, *statement) for statement in _separations(n, upper))


def with_edge(mixed, edge, kind):
    """The kind is "->", "<-", "<->", or None for no edge."""
    arcs, links = mixed[0] - {edge, edge[::-1]}, mixed[1] - {edge}
    new = {"->": {edge}, "<-": {edge[::-1]}}.get(kind, set())
    return arcs | new, links | ({edge} if kind == "<->" else set())


def _one_mark_away(n, mag):
    """Single changes of a mark join all equivalent MAGs (Zhang and Spirtes, 2005)."""
    for edge in sorted(edges_of(mag)):
        for kind in ("->", "<-") if edge in mag[1] else ("<->",):
            other = with_edge(mag, edge, kind)
            if mag_below(n, other, mag) and is_mag(n, other) and mag_below(n, mag, other):
                yield other


def pag_of(n, mag, most=60):
    """Its marks, bidirected edges and circles, or None if the class has too many MAGs to list."""
    found = [mag]
    for known in found:
        found += [other for other in _one_mark_away(n, known) if other not in found]
        if len(found) > most:
            return None
    tails = [arcs for arcs, _ in found]
    marks = frozenset().union(*tails)
    return marks, edges_of(mag) - skeleton(marks), marks - frozenset.intersection(*tails)


def _mag_step(rng, n, mag, rises, toggled):
    for edge in _candidates(rng, combinations(range(n), 2), toggled):
        other = with_edge(mag, edge, rng.choice(("->", "<-", "<->", "<->")) if rises else None)
        if (edge not in edges_of(mag)) == rises and is_mag(n, other):
            toggled.add(edge)
            return other
    return None


def mag_walk(rng, n, steps, shape="model"):
    """One MAG of each PAG. The first has a path on which a shielded triple has order."""
    q, a, b, c = rng.sample(range(n), 4)
    links = {(q, a), (a, b)} | ({(b, c)} if rng.random() < 0.5 else set())
    mag = frozenset({(a, c), (b, c)} - links), skeleton(links)
    for _ in range(rng.randint(n - 4, n - 1)):
        mag = _mag_step(rng, n, mag, True, set()) or mag
    mags, toggled = [mag], set()
    for rises in _directions(rng, shape, steps):
        mag = mags[-1]
        for _ in range(rng.randrange(4)):
            mag = rng.choice([*_one_mark_away(n, mag)] or [mag])
        if mag := _mag_step(rng, n, mag, rng.random() < 0.5 if rises is None else rises, toggled):
            mags.append(mag)
    return mags
