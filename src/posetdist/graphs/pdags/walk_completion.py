"""The CPDAGs along a walk of DAGs, each found from the last by relabelling only what changed."""

from collections import deque
from collections.abc import Iterable, Sequence

from posetdist.graphs.marks import MarkGraph, adjacency
from posetdist.graphs.pdags.completion import compelled_at, compelled_parents, cpdag_of
from posetdist.graphs.pdags.walks import Step
from posetdist.graphs.trails import Change, Trail


class _Labelling:
    """The labels of `completed`, kept up to date.

    The compelled parents of a vertex depend only on its parents, and on the parents and compelled
    parents of those. The DAG has no cycle, so relabelling until nothing changes ends at the one
    solution, in whatever order it goes.
    """

    def __init__(self, dag: MarkGraph, tier: Sequence[int]) -> None:
        self._tier = tier
        self._children = adjacency(dag.n, dag.marks)
        self._parents = list(map(frozenset, dag.parents))
        self._compelled = compelled_parents(dag, tier)
        self.start = cpdag_of(dag, self._compelled)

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
            label = compelled_at(v, self._parents, self._compelled, self._tier)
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


def completed_walk(dag: MarkGraph, steps: Iterable[Step], tier: Sequence[int] = ()) -> Trail:
    """It can be followed once. With the `tier` of each vertex, the graphs are tiered MPDAGs."""
    labelling = _Labelling(dag, tier)
    return Trail(labelling.start, map(labelling.apply, steps))
