"""The nearest valid graph to a large one, found around its faults."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, islice

from posetdist.encodings.repair.patches import Fact, Free, Patch, Proposal, Widening
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.solver.clock import Clock
from posetdist.solver.repair.draft import Draft
from posetdist.solver.repair.regions import Region, Regions

_SIBLINGS = 6  # a stranger has to be a parent of each, and a few show that it costs too much
Place = Region[Patch, Fact]


class Widespread(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    """The faults were not mended in the rounds that were allowed."""


class LocalRepair:
    def __init__(
        self,
        graph_class: GraphClass,
        given: MarkGraph,
        start: MarkGraph,
        doomed: set[Pair],
        unknown: set[Pair],
        clock: Clock,
    ) -> None:
        """`start` is the given graph, with something that the class has at each doomed pair."""
        self._class, self._given, self._clock = graph_class, given, clock
        self._doomed, self._unknown = doomed, unknown
        self.draft = Draft(graph_class, given, start, clock)
        self._regions = Regions[Patch, Fact](
            lambda: Patch(graph_class, given, doomed, unknown), clock
        )
        self._choosy = False  # whether ties are broken as they are met

    @property
    def lower(self) -> int:
        return len(self._doomed) - len(self._unknown) + self._regions.lower

    @cached_property
    def _by_rank(self) -> tuple[list[int], list[int]]:
        """First the vertices that are below no other, as an arc from them closes no cycle."""
        given = self._given
        free = [not (given.parents[v] or given.siblings[v]) for v in range(given.n)]
        rest = sorted(
            (v for v in range(given.n) if not free[v]), key=lambda v: len(given.parents[v])
        )
        return [v for v in range(given.n) if free[v]], rest

    def _widenings(self, patch: Patch, proposal: Proposal) -> Iterator[Widening]:
        """Twice as many new parents for each vertex that wants a stranger."""
        draft, (sources, rest) = self.draft, self._by_rank
        turn = next(iter(patch.strangers)) % max(1, len(sources))  # regions ask different ones
        # A new parent of either end can protect an arc, and the proposal chose one at random.
        below = (w for v in proposal.wanting for w in draft.children[v] if w in patch.strangers)
        for v in sorted({*proposal.wanting, *islice(below, len(proposal.wanting))}):
            known, siblings = patch.acquaintances(v), sorted(draft.siblings[v])[:_SIBLINGS]
            order = chain(sources[turn:], sources[:turn], rest)
            fresh = (w for w in order if w not in known and self._class.allows(w, v))
            parents = list(islice(fresh, 1 + len(known - self._given.adjacent[v]) // 2))
            last = next(fresh, None) is None
            beside = set[int]().union(*map(patch.acquaintances, siblings)) - known
            yield Widening(v, parents + sorted(beside), siblings, last)

    def _propose(self, region: Place, wishes: Sequence[int]) -> Proposal | None:
        """An optimum of the region that grants the wishes, with no stranger if it can be."""
        patch, search = region.patch, region.search
        search.optimum()
        alone = [*wishes, *(-x for x in patch.strangers.values())]
        # What was changed stays if it can, so that one way of mending is followed to its end.
        staying = patch.staying(self.draft.marks)
        found = search.near(alone, staying)
        if found is None:
            return search.near([*wishes], staying)
        if self._choosy and self._class.family == "mpdag":
            return [found, *search.breaking_ties(patch.damage())][-1]
        keeping = patch.keeping_edges() if self._choosy else []
        return search.granting(found, alone + keeping) if keeping else found

    def _settle(
        self,
        regions: list[Place],
        lead: Place | None = None,
        wish: int = 0,
        rounds: float = math.inf,
    ) -> bool:
        """Make the draft valid. False if no optimum of the `lead` then grants the wish."""
        while True:
            facts: list[Fact] = []
            for region in regions:
                found = self._propose(region, [wish] if region is lead else [])
                if found is None:
                    return False
                self.draft.adopt(region.patch.marks, found.marks)
                if found.wanting:
                    facts += self._widenings(region.patch, found)
            facts += self.draft.faults(small=bool(facts))
            if not facts:
                return True
            if (rounds := rounds - 1) < 0:
                raise Widespread
            regions = self._regions.state(facts, lead)
            self._clock.tick(f"at least {self.lower} changes")

    def optimum(self, rounds: float) -> MarkGraph:
        # An edge of unknown direction that the tiers rule out is the one cost that is no fault.
        lost = (Free((u, v)) for u, v in sorted(self._unknown) if v not in self.draft.adjacent[u])
        self._settle(self._regions.state(lost), rounds=rounds)
        return self.draft.graph()

    def preferred(self) -> MarkGraph:
        """The optimum that does the least damage. That too is a sum over the regions."""
        self._choosy = True
        if self._class.family == "mpdag":
            self._regions.state(map(Free, sorted(self._doomed)))
            self._settle(list(self._regions.all))
        else:
            self._settle([r for r in self._regions.all if r.patch.keeping_edges()])
        self._choosy = False
        return self.draft.graph()

    def has_rival(self, best: MarkGraph) -> bool:
        """Whether another graph is as near. It changes only doomed pairs and what regions claim."""
        doomed = (self._regions.state([Free(ends)])[0] for ends in sorted(self._doomed))
        # A region that merges into the one on trial may still hold the only difference.
        for first in chain(sorted(self._regions.all, key=lambda r: len(r.facts)), doomed):
            region = first.root
            if self._settle([region], region, region.patch.differing_from(best)):
                return True
            self.draft.adopt(region.patch.marks, best.marks)
        return False
