"""Checks a path between CPDAGs that is given as edits of a DAG, from the definitions."""

from typing import TYPE_CHECKING, Any

from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.graphs.pdags.completion import completed
from posetdist.graphs.reachability import reachable, topological_order
from posetdist.proofs.format import Vertices, field, require, typed
from posetdist.work import spend

if TYPE_CHECKING:
    from posetdist.graphs.pdags.tiers import Tiers


class _Dag:
    def __init__(self, n: int, tiers: "Tiers | None") -> None:
        self._tiers = tiers
        self.parents: list[set[int]] = [set() for _ in range(n)]
        self.children: list[set[int]] = [set() for _ in range(n)]

    def adjacent(self, u: int, v: int) -> bool:
        return u in self.parents[v] or v in self.parents[u]

    def add(self, arcs: list[Pair]) -> None:
        for u, v in arcs:
            require(not self.adjacent(u, v), "the path adds an edge that is there")
            require(not self._tiers or self._tiers.allow(u, v), "the path breaks the tiers")
            self.parents[v].add(u)
            self.children[u].add(v)
        # A new cycle uses a new arc whose tail has a parent, and lies below that arc's head.
        below = reachable((v for u, v in arcs if self.parents[u]), self.children.__getitem__)
        spend(2 * len(below))
        place = {v: i for i, v in enumerate(below)}
        heads = [[place[child] for child in self.children[v]] for v in place]
        require(
            len(topological_order(heads)) == len(heads), "a DAG of the path has a directed cycle"
        )

    def remove(self, arcs: list[Pair]) -> None:
        for u, v in arcs:
            require(u in self.parents[v], "the path removes or reverses an arc that is not there")
            self.parents[v].remove(u)
            self.children[u].remove(v)

    def in_v_structure(self, arc: Pair) -> bool:
        u, middle = arc
        spend(len(self.parents[middle]) // 64)
        return bool(self.parents[middle] - self.parents[u] - self.children[u] - {u})

    def reverse(self, arcs: list[Pair]) -> None:
        """Equivalent DAGs have the same skeleton and v-structures (Verma and Pearl 1990).

        So no reversed arc may be in a v-structure, before or after.
        """
        turned = [(v, u) for u, v in arcs]
        loses = any(map(self.in_v_structure, arcs))
        self.remove(arcs)
        self.add(turned)
        gains = any(map(self.in_v_structure, turned))
        require(not (loses or gains), "a reversal changes the v-structures")

    def component(self, u: int) -> set[int]:
        return reachable([u], lambda w: self.parents[w] | self.children[w])

    def connected(self, u: int, v: int) -> bool:
        has_edges = all(self.parents[w] or self.children[w] for w in (u, v))
        return has_edges and v in self.component(u)

    def is_forest(self) -> bool:
        """A component is a tree when it has one vertex more than it has edges."""
        seen, trees = set[int](), 0
        for v in range(len(self.parents)):
            if v not in seen:
                seen |= self.component(v)
                trees += 1
        return sum(map(len, self.parents)) + trees == len(self.parents)

    def cpdag(self) -> MarkGraph:
        arcs = frozenset((u, v) for v, parents in enumerate(self.parents) for u in parents)
        return completed(MarkGraph(len(self.parents), arcs), self._tiers.of if self._tiers else ())


def check_walk(
    path: Any, a: MarkGraph, b: MarkGraph, at: Vertices, forest: bool, tiers: "Tiers | None" = None
) -> list[bool]:
    """For each step, whether it goes up."""
    dag = _Dag(a.n, tiers)
    dag.add([at.pair(arc) for arc in field(path, "start", list)])
    require(dag.cpdag() == a, "the path does not start at graph a")
    require(not forest or dag.is_forest(), "graph a is not a polytree")
    rises = []
    for step in field(path, "steps", list):
        reverse = typed(typed(step, dict, "a step").get("reverse", []), list, "a reversal")
        dag.reverse([at.pair(arc) for arc in reverse])
        require(("add" in step) != ("remove" in step), "a step must add or remove one arc")
        if "add" in step:
            arc = at.pair(step["add"])
            require(not (forest and dag.connected(*arc)), "the path leaves the polytrees")
            dag.add([arc])
        else:
            dag.remove([at.pair(step["remove"])])
        rises.append("add" in step)
    require(dag.cpdag() == b, "the path does not end at graph b")
    return rises
