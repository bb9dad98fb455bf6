"""The stable core (Taeb, Bühlmann and Chandrasekaran, arXiv:2308.10375).

From the empty graph, take unit steps up for as long as one is shared by enough of the members'
weight. `agreement.py` says when a member shares a step. Every share is exact. The steps that are
shared most go first, as far as that is known: a part's share is worked out again only when its
last one is the highest, or a step was taken at one of its ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, lcm
from typing import Literal, NamedTuple

from posetdist.errors import LimitError
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.consensus.agreement import agreement_of
from posetdist.solver.consensus.problem import Ensemble, exact_weight
from posetdist.solver.consensus.steps import Part, parts_of, steps_adding


class Step(NamedTuple):
    graph: MarkGraph  # where it leads
    part: Part  # what it adds
    share: Fraction  # of the weight


@dataclass
class Core:
    empty: MarkGraph
    steps: list[Step] = field(default_factory=list)
    stopped: Literal["time", "limit", "interrupt"] | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def graph(self) -> MarkGraph:
        """Valid, and reached by shared steps, even if the search was stopped."""
        return self.steps[-1].graph if self.steps else self.empty

    @property
    def finished(self) -> bool:
        """Whether it is known that no further step has the support."""
        return self.stopped is None


class _Growth:
    def __init__(
        self,
        kind: GraphClass,
        members: Sequence[MarkGraph],
        weights: Sequence[int],
        support: Fraction,
        clock: Clock,
    ) -> None:
        self._kind, self._weights, self._clock = kind, weights, clock
        self._graph = MarkGraph(members[0].n)
        self._least = max(1, ceil(support * sum(weights)))
        self._agreement = agreement_of(kind, members, clock)
        self._holders: dict[Part, list[int]] = {}
        for i, member in enumerate(members):
            clock.tick()
            for part in parts_of(kind, member):
                self._holders.setdefault(part, []).append(i)
        held = {part: sum(weights[i] for i in own) for part, own in sorted(self._holders.items())}
        self._held = {part: weight for part, weight in held.items() if weight >= self._least}

    def _best_step(self, part: Part) -> tuple[int, MarkGraph]:
        """The most weight that shares a step by this part, and where to. 0 if it is too little."""
        best = 0, self._graph
        for above in steps_adding(self._kind, self._graph, part, self._clock):
            weight, needed = self._held[part], max(self._least, best[0] + 1)
            for i in self._holders[part]:
                if weight < needed:
                    break
                self._clock.tick()
                if not self._agreement.shares(i, above, part):
                    weight -= self._weights[i]
            if weight >= needed:
                best = weight, above
        return best

    def steps(self) -> Iterator[Step]:
        hoped = self._held.copy()
        current: dict[Part, MarkGraph] = {}  # the parts whose hope is exact, and their best steps
        while hoped:
            part = max(hoped, key=lambda p: (hoped[p], p in current))
            if not hoped[part]:
                # A step far away may have changed a share, so each is checked before the end.
                stale = hoped.keys() - current.keys()
                if not stale:
                    return
                part = min(stale)
            if part not in current:
                hoped[part], current[part] = self._best_step(part)
                continue
            self._graph = current[part]
            yield Step(self._graph, part, Fraction(hoped.pop(part), sum(self._weights)))
            self._agreement.advance(self._graph, part)
            current.clear()
            ends = {part[0], part[2]}
            hoped.update({p: self._held[p] for p in hoped if p[0] in ends or p[2] in ends})


def stable_core(ensemble: Ensemble, support: float | Fraction, clock: Clock) -> Core:
    """Never raises for the clock or Ctrl-C: `stopped` says what ended the search."""
    core = Core(MarkGraph(ensemble.n))
    scale = lcm(*(weight.denominator for weight in ensemble.weights))
    weights = [int(weight * scale) for weight in ensemble.weights if weight]
    members = [m for m, weight in zip(ensemble.members, ensemble.weights, strict=True) if weight]
    try:
        growth = _Growth(ensemble.graph_class, members, weights, exact_weight(support), clock)
        for step in growth.steps():
            core.steps.append(step)
            clock.status = f"the stable core has {len(core.steps)} steps so far"
    except OutOfTime:
        core.stopped = "time"
    except LimitError as limit:
        core.stopped = "limit"
        core.notes.append(str(limit))
    except KeyboardInterrupt:
        core.stopped = "interrupt"
    return core
