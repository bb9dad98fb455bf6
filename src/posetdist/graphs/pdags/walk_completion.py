"""The CPDAGs along a walk of DAGs, each found from the last by relabelling only what changed."""

from collections import deque
from collections.abc import Iterable

from posetdist.graphs.marks import MarkGraph, Pair, adjacency
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.reachability import topological_order
from posetdist.graphs.trails import Change, Trail

_NONE: frozenset[int] = frozenset()


class _Labelling:
    """Chickering's labelling, as in `completed`.

    The compelled parents of a vertex depend only on its parents, and on the parents and compelled
    parents of those. The DAG has no cycle, so relabelling until nothing changes ends at the one
    solution, in whatever order it goes.
    """

    def __init__(self, dag: MarkGraph) -> None:
        self._children = adjacency(dag.n, dag.marks)
        self._parents = list(map(frozenset, adjacency(dag.n, ((v, u) for u, v in dag.marks))))
        self._compelled = [_NONE] * dag.n
        for v in topological_order(self._children):
            self._compelled[v] = self._label(v)

    def _label(self, v: int) -> frozenset[int]:
        parents = self._parents[v]
        if not parents:
            return _NONE
        # This finds the parent that is a child of all the others. Without one, all are compelled.
        last = next(iter(parents))
        for u in parents:
            if last in self._parents[u]:
                last = u
        unforced = self._compelled[last] <= parents and len(parents - self._parents[last]) == 1
        return self._compelled[last] if unforced else parents

    def reversible(self) -> list[Pair]:
        """The marks that the CPDAG has beyond those of the DAG."""
        return [(v, u) for v, up in enumerate(self._parents) for u in up - self._compelled[v]]

    def apply(self, step: Step) -> Change:
        toggles = step.toggles
        before = {v: self._parents[v] - self._compelled[v] for _, v in toggles}
        for u, v in toggles:
            self._parents[v] ^= {u}
            self._children[u] ^= {v}
        waiting = set(before).union(*(self._children[v] for v in before))
        queue = deque(waiting)
        while queue:
            v = queue.popleft()
            waiting.remove(v)
            label = self._label(v)
            if label != self._compelled[v]:
                before.setdefault(v, self._parents[v] - self._compelled[v])
                self._compelled[v] = label
                fresh = self._children[v] - waiting
                waiting |= fresh
                queue += fresh
        changed = set(toggles)
        for v, old in before.items():
            changed ^= {(v, u) for u in old ^ (self._parents[v] - self._compelled[v])}
        return Change(tuple(changed))


def completed_walk(dag: MarkGraph, steps: Iterable[Step]) -> Trail:
    """It can be followed once."""
    labelling = _Labelling(dag)
    return Trail(dag.toggled(labelling.reversible()), map(labelling.apply, steps))
