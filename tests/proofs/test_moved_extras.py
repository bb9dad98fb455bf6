"""Caps and dropped shields, by brute force: the three stages of docs/proofs.md compose.

For random lists of cuts, stars, partners and caps, the checker says which sums it would trust. Then
every choice of paid legs is taken through the stages, and must meet those sums at no greater cost.
"""

from collections import Counter
from contextlib import suppress
from itertools import combinations, product
from random import Random
from typing import NamedTuple

import pytest
from helpers import slow

from posetdist.graphs.marks import MarkGraph, pair
from posetdist.proofs import claims, stars
from posetdist.proofs.format import Rejected, Vertices

NAMES = "abcdefghi"


class Listed(NamedTuple):
    stars: list  # each is a hub and the ends of its legs; partners are listed one by one
    triples: set  # the seed cuts that they rest on, each as two legs and a shield
    cuts: list
    caps: list
    sums: list  # as the checker has them


def entry(hub, ends, order=1):
    return {"middle": NAMES[hub], "legs": [NAMES[v] for v in ends], "order": order}


def triples_of(hub, ends):
    return {(pair(hub, u), pair(hub, v), pair(u, v)) for u, v in combinations(ends, 2)}


def listed(rng, most_legs):
    """Hubs whose edges all point in, against a graph in which they all point out."""
    hubs = range(rng.randint(1, 3))
    leaves = range(len(hubs), len(hubs) + rng.randint(3, 6))
    legs = rng.sample(list(product(hubs, leaves)), min(most_legs, len(hubs) * len(leaves)))
    # In `b` each leaf collects its hubs, so that two hubs form a seed cut at a shared end.
    a, b = (MarkGraph(leaves.stop, frozenset(leg[::way] for leg in legs)) for way in (-1, 1))
    chosen, entries, triples = [], [], set()
    for _ in range(rng.randint(2, 5)):
        hub = rng.choice(hubs)
        if len(ends := sorted(a.adjacent[hub])) < 2:
            continue
        ends = sorted(rng.sample(ends, rng.randint(2, len(ends))))
        other, others = chosen[-1] if chosen else (hub, [])
        shared = set(ends) & set(others) if other != hub and rng.random() < 0.5 else ()
        chosen.append((hub, ends))
        triples |= triples_of(hub, ends).union(*(triples_of(v, (hub, other)) for v in shared))
        partner = {"partner": entry(other, others)} if shared else {}
        entries.append(entry(hub, ends, 1 if shared else rng.randrange(1, len(ends))) | partner)
    pairs = [*legs, *combinations(leaves, 2)]
    cuts = [
        {edge: rng.choice((1, 1, 2)) for edge in rng.sample(pairs, rng.randint(1, 3))}
        for _ in range(rng.randrange(3))
    ]
    claim = claims.DistanceClaim(None, Vertices(NAMES[: a.n]), a, b, "model", 0, 0)

    def trusted(caps):
        problem = dict(enumerate(cuts))
        names = [[NAMES[v] for v in edge] for edge in caps]
        claims._add_sums(claim, {"stars": entries, "caps": names, "roundings": []}, problem)
        return list(problem.values())[len(cuts) :]

    caps = []
    for edge in pairs:  # every cap that the checker allows
        with suppress(Rejected):
            trusted([edge])
            caps.append(edge)
    return Listed(chosen, triples, cuts, caps, trusted(caps))


def path_extras(rng, given):
    """For each set of paid legs, extras that meet the seed cuts and the listed cuts."""
    legs = sorted({leg for *two, _ in given.triples for leg in two})
    for paid in product((False, True), repeat=len(legs)):
        extras = Counter(
            {leg: rng.choice((1, 1, 2)) for leg, p in zip(legs, paid, strict=True) if p}
        )
        for one, other, shield in given.triples:
            if not extras[one] and not extras[other]:
                extras[shield] = 1
        for cut in given.cuts:
            if all(extras[edge] < demand for edge, demand in cut.items()):
                edge = rng.choice(sorted(cut))
                extras[edge] = cut[edge]
        yield extras


def stars_with(given, shield):
    return [star for star in given.stars if set(shield) <= set(star[1])]


def dropped(given):
    shields = {shield for _, _, shield in given.triples}
    return sorted(shields.difference(*given.sums))


def to_legs(given, extras):
    for shield in dropped(given):
        if len(hubs := {hub for hub, _ in stars_with(given, shield)}) == 1:
            extras[pair(*hubs, shield[0])] += extras.pop(shield, 0)


def to_caps(given, extras):
    for edge in given.caps:
        extras[edge] = min(extras[edge], 1)


def to_kept_shields(given, extras):
    kept = sorted(set().union(*given.sums))
    for shield in filter(extras.get, dropped(given)):
        for other in kept:
            if stars_with(given, other) == stars_with(given, shield):
                extras[other] += extras.pop(shield)
                break


def failures(seeds, most_legs, stages=(to_legs, to_caps, to_kept_shields)):
    for seed in range(seeds):
        rng = Random(seed)
        given = listed(rng, most_legs)
        for extras in path_extras(rng, given):
            cost = extras.total()
            for stage in stages:
                stage(given, extras)
            if not (
                extras.total() <= cost
                and all(any(extras[p] >= cut[p] for p in cut) for cut in given.cuts)
                and all(sum(extras[p] * row[p] for p in row) >= row.need for row in given.sums)
            ):
                yield seed
                break


QUICK = 60, 8


@pytest.mark.parametrize(("seeds", "most_legs"), [QUICK, slow(1000, 10)])
def test_moved_extras_meet_all_that_the_checker_trusts(seeds, most_legs):
    assert list(failures(seeds, most_legs)) == []


@pytest.mark.parametrize(
    "stages",
    [
        (to_caps, to_kept_shields),
        (to_legs, to_kept_shields),
        (to_legs, to_caps),
        (to_caps, to_legs, to_kept_shields),
    ],
)
def test_each_stage_is_needed_and_caps_come_after_legs(stages):
    assert next(failures(*QUICK, stages), None) is not None


@pytest.mark.parametrize(
    "fault",
    [lambda true, whole, rows, named: true(whole, rows, set()), lambda *_: None],
    ids=["named shields are dropped", "all shields are dropped"],
)
def test_a_checker_that_drops_too_much_is_found(fault, monkeypatch):
    true = stars.add_shields
    monkeypatch.setattr(stars, "add_shields", lambda *arguments: fault(true, *arguments))
    assert next(failures(*QUICK), None) is not None
