"""From a DAG to the CPDAG of its equivalence class."""

from posetdist.graphs.marks import MarkGraph
from posetdist.graphs.reachability import topological_order


def completed(dag: MarkGraph) -> MarkGraph:
    """The CPDAG of a DAG, by Chickering's (1995) labelling of compelled arcs."""
    order = topological_order(dag.children)
    place = {v: i for i, v in enumerate(order)}
    compelled: list[set[int]] = [set() for _ in order]
    for v in order:
        parents = dag.parents[v]
        if parents:
            last = max(parents, key=place.__getitem__)
            unforced = compelled[last] <= parents and parents - {last} <= dag.parents[last]
            compelled[v] = compelled[last] if unforced else parents
    return dag.toggled((v, u) for v in order for u in dag.parents[v] - compelled[v])
