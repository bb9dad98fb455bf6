"""Splits hubs and cuts into groups that share no pair, without listing a large hub's cuts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from posetdist.graphs.marks import Pair, pair
from posetdist.graphs.reachability import reachable
from posetdist.proofs.tree import Problem
from posetdist.solver.budgets.hubs import Hub

_CROWD = 60  # legs, beyond which their pairs are not listed


class Group(NamedTuple):
    hubs: list[Hub]
    crowded: list[Hub]  # more hubs, each of which shares a crowd of legs with another
    cuts: Problem
    shields: set[Pair]  # those that help a cut or a second hub, unless only crowded hubs have them
    extras: dict[Pair, int]  # of the known path

    @property
    def spent(self) -> int:
        """No proof can show more."""
        return sum(self.extras.values())


def _pieces(hub: Hub) -> Iterator[Hub]:
    """The hub's legs, in the sets that its seed cuts connect."""
    left = set(hub.shielded)
    for start in sorted(left):
        if start in left:
            left.remove(start)
            piece = [start]
            for leg in piece:
                if left:
                    piece += (found := left & hub.rivals(leg))
                    left -= found
            if len(legs := frozenset(piece)) > 1:
                shielded = {leg: hub.shielded[leg] & legs for leg in sorted(legs)}
                yield Hub(hub.middle, hub.heads_in_a & legs, hub.heads_in_b & legs, shielded)


def has_shield(hub: Hub, x: int, y: int) -> bool:
    differs = ({x, y} <= hub.heads_in_a) != ({x, y} <= hub.heads_in_b)
    return differs and y not in hub.shielded[x]


def _shared_shields(hubs: Sequence[Hub]) -> tuple[set[Pair], set[int]]:
    """Pairs among which are all the shields of two hubs, and the hubs left out as crowded."""
    large = [number for number, hub in enumerate(hubs) if len(hub.shielded) > _CROWD]
    small = (hub for hub in hubs if len(hub.shielded) <= _CROWD)
    uses = Counter((x, y) for hub in small for x, _, y in hub.triples())
    in_large = {leg for number in large for leg in hubs[number].shielded}
    pairs = {shield for shield, n in uses.items() if n > 1 or in_large.issuperset(shield)}
    crowded: set[int] = set()
    for one, other in combinations(large, 2):
        both = hubs[one].shielded.keys() & hubs[other].shielded.keys()
        if len(both) > _CROWD:
            crowded |= {one, other}
        else:
            pairs.update(combinations(sorted(both), 2))
    return pairs, crowded


def groups_of(
    whole_hubs: Sequence[Hub], cuts: Problem, spent: Mapping[Pair, int], shields_count: bool
) -> list[Group]:
    """Smallest first. `shields_count` says whether a path may spend on a shield."""
    hubs = [piece for hub in whole_hubs for piece in _pieces(hub)]
    hubs_at: dict[int, set[int]] = {}
    for number, hub in enumerate(hubs):
        for leg in hub.shielded:
            hubs_at.setdefault(leg, set()).add(number)

    def holders(x: int, y: int) -> list[int]:
        near = hubs_at.get(x, set()) & hubs_at.get(y, set()) if shields_count else ()
        return [number for number in near if has_shield(hubs[number], x, y)]

    # Members are numbered hubs first, then cuts.
    items = [[pair(hub.middle, leg) for leg in hub.shielded] for hub in hubs]
    items += map(list, cuts.values())
    named = {item for cut in cuts.values() for item in cut}
    shared, crowded = _shared_shields(hubs) if shields_count else (set(), set())
    shields = set()
    for shield in sorted(shared | named | spent.keys()):
        numbers = holders(*shield)
        for number in numbers:
            items[number].append(shield)
        if len(numbers) > (shield not in named):
            shields.add(shield)
    members_of: dict[Pair, list[int]] = {}
    for member, its_items in enumerate(items):
        for item in its_items:
            members_of.setdefault(item, []).append(member)

    def neighbours(member: int) -> Iterator[int]:
        yield from crowded if member in crowded else ()
        for item in items[member]:
            yield from members_of.pop(item, ())

    groups, seen, numbers = [], set[int](), list(cuts)
    for start in range(len(items)):
        if start not in seen:
            members = sorted(reachable([start], neighbours))
            seen.update(members)
            pairs = {item for member in members for item in items[member]}
            its_cuts = (numbers[m - len(hubs)] for m in members if m >= len(hubs))
            group = Group(
                [hubs[m] for m in members if m < len(hubs) and m not in crowded],
                [hubs[m] for m in members if m in crowded],
                {number: cuts[number] for number in its_cuts},
                pairs & shields,
                {item: spent[item] for item in sorted(pairs & spent.keys())},
            )
            groups.append((len(pairs), group))
    return [group for _, group in sorted(groups, key=lambda entry: entry[0])]
