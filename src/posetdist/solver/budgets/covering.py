"""The master problem as it stands, made smaller in ways that keep its optimum."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property

from posetdist.errors import LimitError
from posetdist.graphs.marks import Pair, adjacency, both_ways, pair
from posetdist.graphs.traversal import components
from posetdist.solver.budgets.hubs import Hub
from posetdist.solver.budgets.stars import Star
from posetdist.solver.clock import Clock
from posetdist.spelling import option

Extras = dict[Pair, int]
_BYTES_PER_SHIELD = 1000  # with its column in a solver


def _check_memory(shields: int, clock: Clock) -> None:
    clock.tick()
    if shields * _BYTES_PER_SHIELD > clock.memory_limit:
        raise LimitError(
            f"the search reached its memory limit of {clock.memory_limit >> 20} MB; "
            f"raise it with {option('memory_limit')}"
        )


def _holders(hubs: Sequence[Hub]) -> dict[int, list[Hub]]:
    """For each vertex, the hubs at which it ends a leg, the largest last."""
    holders: dict[int, list[Hub]] = {}
    for hub in sorted(hubs, key=lambda hub: len(hub.shielded)):
        for end in sorted(hub.shielded):
            holders.setdefault(end, []).append(hub)
    return holders


def _spare_twins(hubs: Sequence[Hub], named: set[int], clock: Clock) -> Iterator[tuple[int, int]]:
    """Legs, as middle and end, that some optimum pays for.

    *Twins* are rivals at the same h hubs, and alike in every cut. One that needs h shields may as
    well pay its legs. So each hub leaves h twins unpaid at most, and all but h·h pay every leg.
    """
    own: defaultdict[int, list[Hub]] = defaultdict(list)
    for hub in hubs:
        own[hub.middle].append(hub)
    alike: defaultdict[object, int] = defaultdict(int)
    for end, holders in _holders(hubs).items():
        clock.tick()
        roles = tuple(
            (hub.middle, end in hub.heads_in_a, end in hub.heads_in_b, frozenset(hub.shielded[end]))
            for hub in holders
        )
        middles = [hub.middle for hub in holders]
        if end in named or any(in_a == in_b for _, in_a, in_b, _ in roles):
            continue
        if not all(hub.shielded.keys() <= set(middles) for hub in own[end]):
            continue
        kind = roles, tuple((hub.heads_in_a, hub.heads_in_b) for hub in own[end])
        alike[kind] += 1
        if alike[kind] > len(holders) ** 2 + 1:
            yield from ((middle, end) for middle in middles)


def _without(hub: Hub, gone: Set[int]) -> Hub:
    if not gone:
        return hub
    shielded = {end: near - gone for end, near in hub.shielded.items() if end not in gone}
    return Hub(hub.middle, hub.heads_in_a - gone, hub.heads_in_b - gone, shielded)


def _sides(hub: Hub) -> list[Hub]:
    """Unless some leg has a head in both graphs, those of the two graphs meet in no seed cut."""
    a, b = hub.heads_in_a, hub.heads_in_b
    sides = [_without(hub, a), _without(hub, b)] if a.isdisjoint(b) else [hub]
    return [side for side in sides if len(side.shielded) > 1]


def _are_rivals(hub: Hub, x: int, y: int) -> bool:
    in_a, in_b = (x in heads and y in heads for heads in (hub.heads_in_a, hub.heads_in_b))
    return in_a != in_b and y not in hub.shielded[x]


class Covering:
    """`fixed` is paid already. The hubs and cuts ask for extras on top of that."""

    def __init__(
        self, hubs: Sequence[Hub], cuts: Sequence[Extras], measure: str, clock: Clock
    ) -> None:
        self._clock = clock
        self.pays_shields = measure != "down-up"
        self.fixed: Extras = {}
        if measure == "up-down":  # which never removes a leg
            for hub in hubs:
                for x in sorted(hub.shielded):
                    _check_memory(len(self.fixed), clock)
                    self.fixed.update(((x, y), 1) for y in sorted(hub.rivals(x)) if x < y)
            hubs = []
        named = {v for cut in cuts for item in cut for v in item}
        self.fixed.update((pair(*leg), 1) for leg in _spare_twins(hubs, named, clock))
        rests = (
            _without(hub, {end for end in hub.shielded if pair(hub.middle, end) in self.fixed})
            for hub in hubs
        )
        self.hubs = [hub for hub in rests if len(hub.shielded) > 1]
        self.cuts = [
            {item: extra - self.fixed.get(item, 0) for item, extra in cut.items()}
            for cut in cuts
            if all(self.fixed.get(item, 0) <= extra for item, extra in cut.items())
        ]

    @cached_property
    def legs(self) -> list[Pair]:
        return sorted({pair(hub.middle, end) for hub in self.hubs for end in hub.shielded})

    @cached_property
    def _partners(self) -> dict[int, set[int]]:
        """The shields worth paying for: a shield in one seed cut only is no better than a leg."""
        partners: defaultdict[int, set[int]] = defaultdict(set)
        count = 0
        for x, (*smaller, largest) in _holders(self.hubs).items() if self.pays_shields else ():
            seen: set[int] = set()
            for hub in smaller:
                rivals = hub.rivals(x)
                partners[x].update(y for y in rivals if y in seen or _are_rivals(largest, x, y))
                seen |= rivals
            count += len(partners[x])
            _check_memory(count // 2, self._clock)
        for cut in self.cuts:
            for x, y in cut:
                partners[x].add(y)
                partners[y].add(x)
        return partners

    def terms(self, star: Star) -> dict[Pair, int]:
        ends = set(star.ends)
        shields = [(x, y) for x in star.ends for y in sorted(self._partners[x] & ends) if x < y]
        return dict.fromkeys(star.legs, star.weight) | dict.fromkeys(shields, 1)

    def seeds(self, most_legs: int) -> Iterator[Star]:
        """Every seed cut of the small hubs. Of the others, those whose shield is worth paying."""
        for hub in self.hubs:
            for x in sorted(hub.shielded):
                self._clock.tick()
                others = hub.shielded if len(hub.shielded) <= most_legs else self._partners[x]
                for y in sorted(others):
                    if x < y and _are_rivals(hub, x, y):
                        yield Star(hub.middle, (x, y))

    def components(self) -> list[tuple[list[Hub], list[Extras]]]:
        """Hubs and cuts in groups that share no pair worth paying for, the smallest first."""
        hubs = [side for hub in self.hubs for side in _sides(hub)]
        members: list[Iterable[Pair]] = [
            [
                *(pair(hub.middle, x) for x in hub.shielded),
                *(
                    (x, y)
                    for x in hub.shielded
                    for y in self._partners[x]
                    if x < y and _are_rivals(hub, x, y)
                ),
            ]
            for hub in hubs
        ]
        members += self.cuts
        first: dict[Pair, int] = {}
        links = [(first.setdefault(p, i), i) for i, items in enumerate(members) for p in items]
        self._clock.tick()
        groups = map(sorted, components(adjacency(len(members), both_ways(links))))
        return [
            (
                [hubs[i] for i in group if i < len(hubs)],
                [self.cuts[i - len(hubs)] for i in group if i >= len(hubs)],
            )
            for group in sorted(groups, key=len)
        ]

    def rounded(self, paid: Mapping[Pair, float]) -> Extras:
        """Whole extras that meet every cut. The legs that `paid` pays least are spared first."""
        places: defaultdict[Pair, list[tuple[Hub, int]]] = defaultdict(list)
        for hub in self.hubs:
            for end in hub.shielded:
                places[pair(hub.middle, end)].append((hub, end))
        unpaid: defaultdict[int, list[int]] = defaultdict(list)
        extras: Extras = {}
        for leg in sorted(self.legs, key=lambda leg: (paid.get(leg, 0), len(places[leg]))):
            self._clock.tick()
            shields = [
                pair(end, other)
                for hub, end in places[leg]
                for other in unpaid[hub.middle]
                if _are_rivals(hub, end, other)
            ]
            if all(paid.get(shield, 0) > 0.5 for shield in shields):
                extras.update(dict.fromkeys(shields, 1))
                for hub, end in places[leg]:
                    unpaid[hub.middle].append(end)
            else:
                extras[leg] = 1
        for cut in self.cuts:
            if all(extras.get(item, 0) <= extra for item, extra in cut.items()):
                item = min(cut, key=lambda p: (cut[p] - extras.get(p, 0), -paid.get(p, 0)))
                extras[item] = cut[item] + 1
        return extras
