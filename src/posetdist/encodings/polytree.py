"""The largest common lower bound of two polytree MPDAGs, as one zero-one model.

G lies below H exactly when, in each bucket of H, the undirected edges of G are connected (the
*core*) and its arcs point away from the core, or from one root if there is no core. So give each
undirected edge of H a direction or put it in the core, such that no vertex has two incoming edges,
or one and the core. The core is the same for both graphs.
"""

from posetdist.encodings.cnf import FALSE, TRUE
from posetdist.encodings.linear import LinearModel
from posetdist.graphs.marks import MarkGraph, Pair

Keeps = dict[Pair, int]


def common_lower_bound(a: MarkGraph, b: MarkGraph) -> tuple[LinearModel, Keeps, Keeps]:
    """The model, and for each graph whether each mark outlasts the orienting of its buckets."""
    model = LinearModel()
    core = {line: model.variable() for line in a.lines if line[1] in b.siblings[line[0]]}
    in_core = model.variables(a.n)
    for (u, v), x in core.items():
        model.add(-x, in_core[u])
        model.add(-x, in_core[v])
    keeps: list[Keeps] = []
    for graph in (a, b):
        keep = dict.fromkeys(graph.arcs, TRUE)
        into = [[x] for x in in_core]
        for u, v in graph.lines:
            forward, backward = model.variables(2)
            shared = core.get((u, v), FALSE)
            model.add(forward, backward, shared)
            model.exclusive.append([forward, backward, shared])
            into[v].append(forward)
            into[u].append(backward)
            keep[u, v], keep[v, u] = model.either(forward, shared), model.either(backward, shared)
        model.exclusive += [group for group in into if len(group) > 1]
        keeps.append(keep)
    for mark in sorted(a.marks & b.marks):
        model.costly.append(-model.both(keeps[0][mark], keeps[1][mark]))
    return model, keeps[0], keeps[1]
