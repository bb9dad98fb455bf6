"""Whole Hasse diagrams, by brute force from the definitions. It shares no code with posetdist.

A graph is a frozenset of (u, mark, v). Its model is a set of facts, and the order is inclusion.
"""

from collections import deque
from functools import cache
from itertools import combinations, permutations

from posetdist import Graph

NAMES = "abcdefgh"


def subsets(items):
    items = list(items)
    return (frozenset(c) for k in range(len(items) + 1) for c in combinations(items, k))


@cache
def all_dags(n):
    found = {dag for order in permutations(range(n)) for dag in subsets(combinations(order, 2))}
    return sorted(found, key=sorted)


def equivalence_key(dag):
    skeleton = frozenset(map(frozenset, dag))
    colliders = frozenset(
        (frozenset((a, c)), b)
        for (a, b), (c, d) in combinations(dag, 2)
        if b == d and frozenset((a, c)) not in skeleton
    )
    return skeleton, colliders


@cache
def equivalence_classes(n):
    classes = {}
    for dag in all_dags(n):
        classes.setdefault(equivalence_key(dag), []).append(dag)
    return [frozenset(dags) for dags in classes.values()]


def summary(dags):
    arcs = frozenset().union(*dags)
    return frozenset(
        (min(u, v), "--", max(u, v)) if (v, u) in arcs else (u, "->", v) for u, v in arcs
    )


def dependences(dag, n):
    """Every (u, v, Z) with u and v connected in the moral graph of their ancestors, less Z."""
    parents = [sum(1 << u for u, w in dag if w == v) for v in range(n)]
    facts = set()
    for u, v in combinations(range(n), 2):
        for given in range(1 << n):
            if given >> u & 1 or given >> v & 1:
                continue
            ancestors, before = given | 1 << u | 1 << v, 0
            while ancestors != before:
                before = ancestors
                for w in range(n):
                    if ancestors >> w & 1:
                        ancestors |= parents[w]
            families = [(parents[w] | 1 << w) & ~given for w in range(n) if ancestors >> w & 1]
            reached, before = 1 << u, 0
            while reached != before:
                before = reached
                for family in families:
                    if family & reached:
                        reached |= family
            if reached >> v & 1:
                facts.add((u, v, given))
    return facts


def with_knowledge(dags):
    """Every set of DAGs that orienting edges can single out."""
    found, stack = {dags}, [dags]
    while stack:
        some = stack.pop()
        for arc in frozenset().union(*some):
            fewer = frozenset(dag for dag in some if arc in dag)
            if fewer not in found:
                found.add(fewer)
                stack.append(fewer)
    return found


def is_forest(dag, n):
    tree = list(range(n))
    for u, v in dag:
        if tree[u] == tree[v]:
            return False
        tree = [tree[u] if t == tree[v] else t for t in tree]
    return True


def obeys(dag, tiers, closed=()):
    return all(tiers[u] < tiers[v] or tiers[u] == tiers[v] not in closed for u, v in dag)


def models(graph_class, n, tiers=(), closed=()):
    """`tiers` has the tier of each vertex, and the `closed` ones have no edge inside."""
    pairs = list(combinations(range(n), 2))
    if graph_class == "ug":
        return {g: g for g in subsets((u, "--", v) for u, v in pairs)}
    if graph_class in ("dag", "admg"):
        links = list(subsets((u, "<->", v) for u, v in pairs if graph_class == "admg"))
        graphs = (summary([dag]) | extra for dag in all_dags(n) for extra in links)
        return {g: g for g in graphs}
    classes = equivalence_classes(n)
    if graph_class.startswith("polytree"):
        classes = [dags for dags in classes if is_forest(next(iter(dags)), n)]
    if tiers:
        classes = [[dag for dag in dags if obeys(dag, tiers, closed)] for dags in classes]
        classes = list(filter(None, classes))
    if graph_class.endswith("cpdag"):
        return {summary(dags): dependences(next(iter(dags)), n) for dags in classes}
    return {
        summary(some): {part for dag in some for part in subsets(dag)}
        for dags in classes
        for some in with_knowledge(dags)
    }


def members(mask):
    while mask:
        top = mask.bit_length() - 1
        yield top
        mask ^= 1 << top


class Poset:
    def __init__(self, graph_class, n, tiers=(), closed=()):
        self.n = n
        model = models(graph_class, n, tiers, closed)
        self.elements = sorted(model, key=lambda g: (len(model[g]), sorted(g)))
        self.size = len(self.elements)
        holders = {}
        for i, element in enumerate(self.elements):
            for fact in model[element]:
                holders[fact] = holders.get(fact, 0) | 1 << i
        self.up = []
        for element in self.elements:
            mask = (1 << self.size) - 1
            for fact in model[element]:
                mask &= holders[fact]
            self.up.append(mask)
        self.above = [[] for _ in self.elements]
        self.below = [[] for _ in self.elements]
        for i in range(self.size):
            rest = self.up[i] ^ 1 << i
            while rest:
                j = (rest & -rest).bit_length() - 1
                self.above[i].append(j)
                self.below[j].append(i)
                rest &= ~self.up[j]
        self.graphs = [as_graph(element, n) for element in self.elements]
        self.index = {graph: i for i, graph in enumerate(self.graphs)}

    def marks(self, i):
        return sum(2 if mark == "--" else 1 for _, mark, _ in self.elements[i])

    def moves(self, state, measure):
        i, turned = state
        if measure == "pseudo":
            near = self.above[i] + self.below[i]
            return [(j, False) for j in near if abs(self.marks(i) - self.marks(j)) == 1]
        if measure == "model":
            return [(j, False) for j in self.above[i] + self.below[i]]
        first, second = self.below[i], self.above[i]
        if measure == "up-down":
            first, second = second, first
        return [(j, False) for j in first if not turned] + [(j, True) for j in second]

    @cache  # noqa: B019 - the posets are themselves cached for the whole run
    def distances(self, source, measure="model"):
        depth, found = {(source, False): 0}, {}
        queue = deque(depth)
        while queue:
            state = queue.popleft()
            found.setdefault(state[0], depth[state])
            for following in self.moves(state, measure):
                if following not in depth:
                    depth[following] = depth[state] + 1
                    queue.append(following)
        return found

    def distance(self, a, b, measure="model"):
        return self.distances(self.index[a], measure).get(self.index[b])

    def is_path(self, graphs):
        ids = [self.index[graph] for graph in graphs]
        return all(j in self.above[i] + self.below[i] for i, j in zip(ids, ids[1:], strict=False))

    def representatives(self):
        seen = set()
        for i, graph in enumerate(self.graphs):
            if graph not in seen:
                names = NAMES[: self.n]
                seen.update(relabelled(graph, order) for order in permutations(names))
                yield i


def as_graph(element, n):
    kinds = ([(NAMES[u], NAMES[v]) for u, m, v in element if m == k] for k in ("->", "--", "<->"))
    return Graph(list(NAMES[:n]), *kinds)


def relabelled(graph, new_names):
    name = dict(zip(sorted(graph.vertices), new_names, strict=True))
    kinds = (graph.directed, graph.undirected, graph.bidirected)
    return Graph(name.values(), *([(name[u], name[v]) for u, v in kind] for kind in kinds))


@cache
def poset(graph_class, n, tiers=(), closed=()):
    return Poset(graph_class, n, tiers, closed)
