"""Background knowledge, and what it says of each arc between given vertices."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from fnmatch import translate
from typing import NamedTuple

from posetdist.errors import LimitError, UsageError
from posetdist.graphs.marks import adjacency
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.graphs.text import Edge, quote
from posetdist.graphs.traversal import directed_cycle

Names = tuple[str, ...]
_MOST_MATCHES = 20_000_000
_MOST_REQUIRED = 2_000_000


class Tier(NamedTuple):
    number: int
    names: Names
    closed: bool = False  # no edge joins two of its vertices
    only_next: bool = False  # no arc from it skips a tier


class Group(NamedTuple):
    """Every arc from a tail to a head."""

    tails: Names
    heads: Names
    regex: bool = False  # each is a regular expression for how a name begins


class Knowledge(NamedTuple):
    """In a name, * stands for any text, unless a vertex has just that name."""

    tiers: tuple[Tier, ...] = ()
    required: tuple[Group, ...] = ()
    forbidden: tuple[Group, ...] = ()
    adjacent: tuple[Edge, ...] = ()  # an edge is required, in either direction

    def names(self) -> set[str]:
        found: set[str] = set()
        for tier in self.tiers:
            found.update(tier.names)
        for group in self.required + self.forbidden:
            if not group.regex:
                found.update(group.tails, group.heads)
        found.update(*self.adjacent)
        return found

    def is_only_tiers(self) -> bool:
        """A tier may be closed. Any other statement forbids or requires single arcs."""
        if self.required or self.forbidden or self.adjacent or not self.tiers:
            return False
        bound = [tier.number for tier in self.tiers if tier.only_next]
        return not bound or min(bound) + 1 >= max(tier.number for tier in self.tiers)

    def patterns(self) -> set[str]:
        groups = [group for group in self.required + self.forbidden if group.regex]
        return {pattern for group in groups for pattern in group.tails + group.heads}


def arc_words(u: str, v: str) -> str:
    return f"{quote(u)} -> {quote(v)}"


def _contradiction(words: str) -> UsageError:
    return UsageError(f"the knowledge contradicts itself: {words}; correct it")


class Constraints:
    """Knowledge on these vertices. Forbidden arcs are never listed, as they are too many."""

    def __init__(self, knowledge: Knowledge, vertices: Collection[str]) -> None:
        self._vertices = set(vertices)
        names, patterns = knowledge.names(), knowledge.patterns()
        wild = {name for name in names - self._vertices if "*" in name}
        if (len(wild) + len(patterns)) * len(vertices) > _MOST_MATCHES:
            raise LimitError("the knowledge has too many patterns to match; name the vertices")
        self._matches = {(x, True): self._matching(x) for x in patterns}
        for name in wild:
            glob = re.sub(r"[?\[]", r"[\g<0>]", name)
            self._matches[name, False] = self._matching(translate(glob))
        # What stands for no vertex.
        self.idle = sorted(
            (names - wild - self._vertices) | {x for (x, _), v in self._matches.items() if not v}
        )
        self._tier: dict[str, Tier] = {}
        self._closed = [tier.number for tier in knowledge.tiers if tier.closed]
        for tier in knowledge.tiers:
            for v in self._named(tier.names):
                if (first := self._tier.setdefault(v, tier)) is not tier:
                    raise _contradiction(f"{quote(v)} is in tiers {first.number} and {tier.number}")
        self._tail_of: dict[str, set[int]] = defaultdict(set)
        self._head_of: dict[str, set[int]] = defaultdict(set)
        for number, group in enumerate(knowledge.forbidden):
            for v in self._named(group.tails, group.regex):
                self._tail_of[v].add(number)
            for v in self._named(group.heads, group.regex):
                self._head_of[v].add(number)
        self.required, self.adjacent = set(self._arcs(knowledge.required)), knowledge.adjacent
        self._check()

    def _matching(self, pattern: str) -> list[str]:
        return sorted(filter(re.compile(pattern).match, self._vertices))

    def _named(self, names: Names, regex: bool = False) -> list[str]:
        if not self._matches:
            return list(names)
        return [v for name in names for v in self._matches.get((name, regex), [name])]

    def _arcs(self, groups: tuple[Group, ...]) -> Iterator[Edge]:
        count = 0
        for group in groups:
            tails, heads = (self._named(x, group.regex) for x in (group.tails, group.heads))
            count += len(tails) * len(heads)
            if count > _MOST_REQUIRED:
                raise LimitError(f"the knowledge requires over {_MOST_REQUIRED:,} arcs; give fewer")
            if group == Group(tuple(tails), tuple(tails)) and len(tails) == 1:
                raise _contradiction(f"it requires the loop {arc_words(tails[0], tails[0])}")
            yield from ((u, v) for u in tails for v in heads if u != v)

    def _check(self) -> None:
        if not (self.required or self.adjacent):
            return
        for u, v in sorted(self.required):
            if reason := self.against(u, v):
                raise _contradiction(f"{arc_words(u, v)} is required, but {reason}")
        for u, v in self.adjacent:
            if reason := self.against_both(u, v):
                raise _contradiction(f"{quote(u)} and {quote(v)} must be adjacent, but {reason}")
        ends = sorted({v for arc in self.required for v in arc})
        place = {v: i for i, v in enumerate(ends)}
        arcs = sorted((place[u], place[v]) for u, v in self.required)
        if cycle := directed_cycle(adjacency(len(ends), arcs)):
            shown = [quote(ends[v]) for v in cycle[:30]]
            if len(cycle) > 30:
                shown.append("...")
            raise _contradiction(f"it requires the cycle {' -> '.join([*shown, shown[0]])}")

    def in_no_tier(self) -> list[str]:
        return sorted(self._vertices.difference(self._tier))

    def tiers_of(self, names: Sequence[str]) -> Tiers:
        """Numbered from 0 without gaps. Every vertex must have a tier."""
        numbers = [self._tier[name].number for name in names]
        place = {number: i for i, number in enumerate(sorted(set(numbers)))}
        closed = frozenset(place[number] for number in self._closed if number in place)
        return Tiers(tuple(map(place.__getitem__, numbers)), closed)

    def against(self, u: str, v: str) -> str | None:
        """Why no DAG may have the arc u -> v, if none may."""
        if (v, u) in self.required:
            return f"{arc_words(v, u)} is required"
        if u in self._tail_of and not self._tail_of[u].isdisjoint(self._head_of.get(v, ())):
            return f"{arc_words(u, v)} is forbidden"
        tail, head = self._tier.get(u), self._tier.get(v)
        if tail is None or head is None:
            return None
        if tail.number > head.number:
            return f"{quote(v)} (tier {head.number}) comes before {quote(u)} (tier {tail.number})"
        if tail is head and tail.closed:
            return f"edges inside tier {tail.number} are forbidden"
        if tail.only_next and head.number > tail.number + 1:
            return f"tier {tail.number} may cause only the next, and {quote(v)} is in {head.number}"
        return None

    def against_both(self, u: str, v: str) -> str | None:
        forward, back = self.against(u, v), self.against(v, u)
        return " and ".join(dict.fromkeys((forward, back))) if forward and back else None
