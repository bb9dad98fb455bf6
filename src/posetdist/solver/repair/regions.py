"""Faults are mended in *regions*: small formulas that merge when they claim the same pair.

The clauses of a region hold of every valid graph, and no change is paid for in two regions. So the
sum of their optima is a lower bound, and when those optima together make a valid graph, it is
nearest. Until then, each fault of that graph adds a clause.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, Protocol, TypeVar

from posetdist.encodings.cnf import Formula
from posetdist.encodings.repair.patches import Claim, Proposal
from posetdist.solver.clock import Clock
from posetdist.solver.maxsat import CoreGuidedSearch

Fact = TypeVar("Fact")
Stated = TypeVar("Stated", contravariant=True)  # noqa: PLC0105


class Part(Protocol[Stated]):
    formula: Formula
    unchanged: list[int]
    claims: list[Claim]  # those that are new

    def state(self, fact: Stated) -> None: ...

    def value(self, holds: Callable[[int], bool]) -> Proposal: ...

    def rule_out(self, graph: Proposal) -> bool: ...


Kind = TypeVar("Kind", bound=Part)  # type: ignore[type-arg]


class Region(Generic[Kind, Fact]):
    def __init__(self, patch: Kind, clock: Clock) -> None:
        self.patch, self._clock = patch, clock
        self.facts: list[Fact] = []
        self.merged_into: Region[Kind, Fact] | None = None
        self._search: CoreGuidedSearch[Proposal] | None = None
        self._inherited = 0  # the sum of the bounds of the regions that merged to this one

    @property
    def search(self) -> CoreGuidedSearch[Proposal]:
        """Most regions merge into another before they need a solver."""
        self._search = self._search or CoreGuidedSearch(self.patch, 0, self._clock)
        return self._search

    @property
    def lower(self) -> int:
        return max(self._inherited, self._search.lower if self._search else 0)

    @property
    def root(self) -> "Region[Kind, Fact]":
        region = self
        while region.merged_into:
            region = region.merged_into
        return region

    def state(self, fact: Fact) -> None:
        self._clock.tick()
        self.facts.append(fact)
        self.patch.state(fact)

    def absorb(self, other: "Region[Kind, Fact]") -> None:
        for fact in other.facts:
            self.state(fact)
        self._inherited = self.lower + other.lower
        other.merged_into, other.facts, other._search = self, [], None


class Regions(Generic[Kind, Fact]):
    def __init__(self, new_patch: Callable[[], Kind], clock: Clock) -> None:
        self._new_patch, self._clock = new_patch, clock
        self.all: dict[Region[Kind, Fact], None] = {}  # a set that keeps its order
        self._owner: dict[Hashable, Region[Kind, Fact]] = {}
        self._sharers: dict[Hashable, list[Region[Kind, Fact]]] = defaultdict(list)

    @property
    def lower(self) -> int:
        return sum(region.lower for region in self.all)

    def _rivals(self, region: Region[Kind, Fact]) -> list[Region[Kind, Fact]]:
        """Record its new claims, and find the other regions that they clash with."""
        found = []
        for what, shared in region.patch.claims:
            if what in self._owner:
                found.append(self._owner[what])
            elif shared:
                self._sharers[what].append(region)
            else:
                found += self._sharers.pop(what, ())
                self._owner[what] = region
        region.patch.claims.clear()
        return [root for root in dict.fromkeys(r.root for r in found) if root is not region]

    def state(
        self, facts: Iterable[Fact], lead: Region[Kind, Fact] | None = None
    ) -> list[Region[Kind, Fact]]:
        """The regions that got the facts. The `lead` keeps its formula in any merger."""
        touched = []
        for fact in facts:
            region = Region[Kind, Fact](self._new_patch(), self._clock)
            region.patch.formula.tick = self._clock.tick
            region.state(fact)
            self.all[region] = None
            while rivals := self._rivals(region):
                merging = [*rivals, region]
                region = max(merging, key=lambda r: (r is lead, len(r.facts)))
                for other in merging:
                    if other is not region:
                        region.absorb(other)
                        del self.all[other]
            touched.append(region)
        return list(dict.fromkeys(region.root for region in touched))
