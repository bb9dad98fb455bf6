"""The statements and clauses around some faults of a large graph that should be a PAG.

Here a bidirected edge is held as both marks of its pair, and an arc as one.
"""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from posetdist.encodings.ancestral.schedule import Obstruction
from posetdist.encodings.pag_repair import MagPairs, Stated
from posetdist.encodings.repair.patches import Claim, Free, Proposal
from posetdist.graphs.marks import Pair, pair


class Meeting(NamedTuple):
    """Two edges at the middle vertex. It is a cost if they collide against a statement."""

    u: int
    middle: int
    w: int


Fact = Obstruction | Free | Meeting


class MagPatch(MagPairs):
    def __init__(self, stated: Stated) -> None:
        super().__init__(stated.pairs, None)
        self._stated = stated
        self.claims: list[Claim] = []
        self.marks: list[Pair] = []  # of the pairs that have variables
        self._meetings: set[Meeting] = set()

    def adjacent(self, u: int, v: int) -> int:
        if (ends := pair(u, v)) not in self._adjacent:
            super().adjacent(u, v)
            self.claims.append(Claim(ends))
            self.marks += [(u, v), (v, u)]
            if ends in self._given:
                for statement in self.statements(self._stated, u, v):
                    self._soft(statement)
        return self._adjacent[ends]

    def statements(self, stated: Stated, u: int, v: int) -> Iterator[int]:
        """What a graph says of one pair."""
        yield self.adjacent(u, v) * (1 if v in stated.around[u] else -1)
        for end in ((u, v), (v, u)):
            if end in stated.heads:
                yield self._head(*end)
            if end in stated.tails:
                yield self._arc(*end)

    def collides(self, at: Meeting) -> int:
        return self.formula.both(self._head(at.middle, at.u), self._head(at.middle, at.w))

    def state(self, fact: Fact) -> None:
        if isinstance(fact, Free):
            self.adjacent(*fact.ends)
        elif isinstance(fact, Obstruction):
            self._forbid(fact)
        elif fact not in self._meetings:
            self._meetings.add(fact)
            collides = self.collides(fact)
            if self._stated.is_non_collider(*fact):
                self._soft(-collides)

    def value(self, holds: Callable[[int], bool]) -> Proposal:
        joined = ((u, v) for u, v in self.marks if holds(self._adjacent[pair(u, v)]))
        return Proposal(frozenset((u, v) for u, v in joined if not holds(self._arcs[v, u])), [])

    def rule_out(self, graph: Proposal) -> bool:
        """A patch sees too little of the graph to judge it."""
        return False

    def skeleton_as_given(self) -> list[int]:
        """Edges stay first, and then the other pairs stay apart."""
        literals = (x if ends in self._given else -x for ends, x in sorted(self._adjacent.items()))
        return sorted(literals, key=lambda x: x < 0)

    def staying(self, marks: Collection[Pair]) -> list[int]:
        """That each arc is there just if it is among these marks."""
        arcs = self._arcs.items()
        return [x if (u, v) in marks and (v, u) not in marks else -x for (u, v), x in arcs]
