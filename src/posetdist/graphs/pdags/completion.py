"""From a DAG to the CPDAG of its equivalence class, by Chickering's (1995) labelling."""

from collections.abc import Sequence, Set

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.reachability import topological_order

Parents = Sequence[Set[int]]  # of each vertex


def compelled_at(
    v: int, parents: Parents, compelled: Parents, tier: Sequence[int] = ()
) -> Set[int]:
    """The parents whose arcs into v are compelled. `compelled` must be right for v's parents.

    Given the `tier` of each vertex, which the DAG must obey, arcs between tiers are compelled too.
    """
    own = parents[v]
    if not own:
        return own
    # This finds the parent that is a child of all the others. Without one, all are compelled.
    last = next(iter(own))
    for u in own:
        if last in parents[u]:
            last = u
    if tier and tier[last] != tier[v]:
        return own
    unforced = compelled[last] <= own and len(own - parents[last]) == 1
    return compelled[last] if unforced else own


def compelled_parents(dag: MarkGraph, tier: Sequence[int] = ()) -> list[Set[int]]:
    parents = dag.parents
    compelled: list[Set[int]] = [frozenset()] * dag.n
    for v in topological_order(dag.children):
        compelled[v] = compelled_at(v, parents, compelled, tier)
    return compelled


def cpdag_of(dag: MarkGraph, compelled: Parents) -> MarkGraph:
    return dag.toggled((v, u) for v, own in enumerate(dag.parents) for u in own - compelled[v])


def completed(dag: MarkGraph, tier: Sequence[int] = ()) -> MarkGraph:
    return cpdag_of(dag, compelled_parents(dag, tier))
