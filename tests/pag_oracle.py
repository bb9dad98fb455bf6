"""All the MAGs and PAGs on a few vertices, from the definitions.

It shares no algorithm with the product.
A mixed graph is a dict from (u, v) to the mark at u on its edge to v: "-" or ">".
"""

from functools import cache
from itertools import chain, combinations, permutations, product

import networkx

from posetdist import Graph

_LEFT, _RIGHT = {"-": "", ">": "<", "o": "o"}, {"-": "", ">": ">", "o": "o"}


def subsets(items):
    return chain.from_iterable(combinations(items, k) for k in range(len(items) + 1))


def arcs(graph):
    return [(u, v) for (u, v), mark in graph.items() if mark == "-"]


def separations(graph, names):
    """By d-separation, with a hidden parent in place of each bidirected edge."""
    dag = networkx.DiGraph(arcs(graph))
    dag.add_nodes_from(names)
    for (u, v), mark in graph.items():
        if mark == graph[v, u] == ">":
            dag.add_edge(frozenset((u, v)), u)
    return frozenset(
        (u, v, given)
        for u, v in combinations(names, 2)
        if (u, v) not in graph
        for given in subsets([w for w in names if w not in (u, v)])
        if networkx.is_d_separator(dag, {u}, {v}, set(given))
    )


def is_ancestral(graph):
    dag = networkx.DiGraph(arcs(graph))
    return not any(
        mark == ">" and u in dag and v in dag and networkx.has_path(dag, u, v)
        for (u, v), mark in graph.items()
    )


def as_graph(graph, names):
    lines = list(names)
    for u, v in graph:
        mark = f"{_LEFT[graph[u, v]]}-{_RIGHT[graph[v, u]]}"
        lines.append(f"{u} {mark} {v}")
    return Graph.parse("\n".join(lines))


class Poset:
    def __init__(self, n):
        self.names = names = "abcdef"[:n]
        pairs = list(combinations(names, 2))
        classes = {}
        for choice in product((None, "->", ">-", ">>"), repeat=len(pairs)):
            graph = {}
            for (u, v), marks in zip(pairs, choice, strict=True):
                if marks:
                    graph[u, v], graph[v, u] = marks
            if is_ancestral(graph):
                model = separations(graph, names)
                if {statement[:2] for statement in model} == set(pairs) - graph.keys():
                    classes.setdefault(model, []).append(graph)
        self.mags, self.model = {}, {}
        for model, mags in classes.items():
            marks = {
                end: mags[0][end] if len({mag[end] for mag in mags}) == 1 else "o"
                for end in mags[0]
            }
            pag = as_graph(marks, names)
            self.mags[pag], self.model[pag] = mags, model
        order = networkx.DiGraph(pair for pair in permutations(self.model, 2) if self.below(*pair))
        order.add_nodes_from(self.model)  # on one vertex there is no pair
        self.hasse = networkx.transitive_reduction(order)

    def below(self, lower, upper):
        return self.model[upper] <= self.model[lower]


poset = cache(Poset)
