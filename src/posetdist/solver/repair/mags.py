"""A MAG that contradicts the fewest statements of a large graph, found around its faults.

Outside the regions the draft contradicts nothing, so its cost is the sum of theirs.
"""

from collections.abc import Iterator
from itertools import pairwise

from posetdist.encodings.ancestral.obstructions import obstructions_in
from posetdist.encodings.ancestral.schedule import Obstruction
from posetdist.encodings.pag_repair import Edges, Stated
from posetdist.encodings.repair.mags import Fact, MagPatch, Meeting
from posetdist.encodings.repair.patches import Free, Proposal
from posetdist.graphs.marks import MarkGraph, Pair, both_ways, pair
from posetdist.solver.clock import Clock
from posetdist.solver.repair.draft import LONG, Sketch, cycles_from
from posetdist.solver.repair.regions import Region, Regions

Place = Region[MagPatch, Fact]


class MagDraft(Sketch):
    """Its `siblings` are joined by bidirected edges."""

    def __init__(self, start: MarkGraph, stated: Stated, clock: Clock) -> None:
        super().__init__(start)
        self._stated, self._clock = stated, clock
        self.charged: set[Meeting] = set()  # the statements on triples that a region has

    def graph(self) -> MarkGraph:
        links = frozenset((u, v) for u, v in self.marks if u < v and (v, u) in self.marks)
        return MarkGraph(len(self.adjacent), frozenset(self.marks) - both_ways(links), links)

    def _colliders(self, v: int, _: set[int]) -> Iterator[Fact]:
        self._clock.tick()
        for triple in self._stated.non_colliders(v, self.parents[v] | self.siblings[v]):
            if (meeting := Meeting(*triple)) not in self.charged:
                self.charged.add(meeting)
                yield meeting

    def faults(self) -> list[Fact]:
        """Colliders that no region pays for, or else what keeps it from being a MAG."""
        found = self._small_faults(self._colliders)
        for cycle in () if found else cycles_from(self._suspects, self.children, self._clock):
            found.append(Obstruction(tuple(pairwise([*cycle, cycle[0]]))))
            # Or a collider would be tried at each vertex of a long one in turn.
            ring = cycle + cycle[:2] if len(cycle) > LONG else []
            for u, v, w in zip(ring, ring[1:], ring[2:], strict=False):
                found.append(meeting := Meeting(min(u, w), v, max(u, w)))
                self.charged.add(meeting)
        if not found and self._suspects:
            for obstruction in obstructions_in(self.graph()):
                self._clock.tick()
                found.append(obstruction)
            self._suspects = self._suspects if found else set()
        return found


class LocalMagRepair:
    def __init__(self, dag: MarkGraph, edges: Edges, clock: Clock) -> None:
        """The DAG has the edges, and says which way each goes whose ends are both open."""
        self._stated, self._clock = (stated := Stated(dag.n, edges)), clock
        marks = {(v, u) for u, v in stated.heads}
        marks |= {(u, v) for u, v in dag.marks if (v, u) not in marks}
        self._draft = MagDraft(MarkGraph(dag.n, frozenset(marks)), stated, clock)
        self._regions = Regions[MagPatch, Fact](lambda: MagPatch(stated), clock)

    @property
    def lower(self) -> int:
        return self._regions.lower

    def _settle(self, regions: list[Place], lead: Place | None = None, wish: int = 0) -> bool:
        """Make the draft a MAG. False if no optimum of the `lead` then grants the wish."""
        while True:
            for region in regions:
                patch, search = region.patch, region.search
                best = search.optimum()
                # A needless turn of an edge could spread through all the circles around it.
                wishes = [wish] if region is lead else self._skeleton_of(region, best)
                found = search.near(wishes, patch.staying(self._draft.marks))
                if found is None:
                    return False
                self._draft.adopt(patch.marks, found.marks)
            facts = self._draft.faults()
            if not facts:
                return True
            regions = self._regions.state(facts, lead)
            self._clock.tick(f"at least {self.lower} contradictions")

    def _skeleton_of(self, region: Place, best: Proposal) -> list[int]:
        """FCI's adjacencies are more reliable than its marks, so among the optima they stay."""
        wishes = region.patch.skeleton_as_given()
        region.search.granting(best, wishes)
        return wishes

    def optimum(self) -> MarkGraph:
        # A pair with two edges may contradict itself, and every other starts as it is stated.
        marks, tails = self._draft.marks, self._stated.tails
        twice = (Free((u, v)) for u, v in sorted(tails) if (u, v) not in marks or (v, u) in marks)
        self._settle(self._regions.state(twice))
        return self._draft.graph()

    def _doubts(self, best: Stated) -> Iterator[Free | Meeting]:
        """The statements of the best class that an optimum may contradict.

        No optimum contradicts a statement of the given graph that no region pays for.
        """
        given, regions = self._stated, self._regions.all
        named = [(u, v) for region in regions for u, v in region.patch.marks if u < v]
        new = {pair(*end) for end in (best.heads - given.heads) | (best.tails - given.tails)}
        meetings = set(self._draft.charged)
        yield from map(Free, dict.fromkeys([*named, *sorted(new)]))
        moved = both_ways(given.pairs ^ best.pairs) | (given.heads - best.heads)
        for u, v in moved:
            self._clock.tick()
            triples = [(v, u, w) for w in best.around[u]]
            triples += [(u, w, v) for w in best.around[u] & best.around[v]]
            fresh = (t for t in triples if not given.is_non_collider(*t))
            meetings.update(Meeting(min(a, c), b, max(a, c)) for a, b, c in fresh)
        yield from (meeting for meeting in sorted(meetings) if best.is_non_collider(*meeting))

    def has_rival(self, pag: MarkGraph) -> bool:
        """Whether a MAG of another class costs as little. It contradicts a statement of the PAG."""
        best, marks = Stated(pag.n, pag.edges()), frozenset[Pair](self._draft.marks)
        for doubt in self._doubts(best):
            [region] = self._regions.state([doubt])
            patch = region.patch
            if isinstance(doubt, Free):
                wish = -patch.formula.all_of(list(patch.statements(best, *doubt.ends)))
            else:
                wish = patch.collides(doubt)
            if self._settle([region], region, wish):
                return True
            self._draft.adopt(patch.marks, marks)
        return False
