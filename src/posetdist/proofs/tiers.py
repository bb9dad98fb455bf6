"""The tiers in a claim. They narrow the class `cpdag`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from posetdist.graphs.pdags.tiers import Tiers
from posetdist.graphs.text import counted, quote
from posetdist.proofs.format import Json, Vertices, count, field, require, typed

if TYPE_CHECKING:
    from posetdist.proofs.audit import Audit

_MOST_SHOWN = 6


def tier_claim(tiers: Tiers | None, names: Sequence[str]) -> Json:
    """The keys by which a claim states its tiers."""
    if tiers is None:
        return {}
    members: dict[int, list[str]] = {number: [] for number in sorted(set(tiers.of))}
    for name, number in zip(names, tiers.of, strict=True):
        members[number].append(name)
    closed = [place for place, number in enumerate(members) if number in tiers.closed]
    return {"tiers": list(members.values())} | ({"closed_tiers": closed} if closed else {})


def read(claim: Json, vertices: Vertices) -> Tiers:
    require(claim["class"] == "cpdag", "only the class cpdag has tiers")
    members = [vertices.read(names) for names in field(claim, "tiers", list)]
    tier_of = {v: number for number, tier in enumerate(members) for v in tier}
    require(all(members), "a tier is empty")
    require(len(tier_of) == sum(map(len, members)), "a vertex is in two tiers")
    require(len(tier_of) == len(vertices.names), "a vertex is in no tier")
    stated = typed(claim.get("closed_tiers", []), list, '"closed_tiers"')
    closed = frozenset(count(number, "a closed tier") for number in stated)
    require(max(closed, default=-1) < len(members), "a closed tier is not among the tiers")
    return Tiers(tuple(tier_of[v] for v in range(len(tier_of))), closed)


def announce(tiers: Tiers, vertices: Vertices, audit: "Audit") -> None:
    """Puts the tiers into the words of the claim."""
    members = tier_claim(tiers, vertices.names)["tiers"]
    audit.statement = f"under {counted(len(members), 'tier')}, {audit.statement}"
    listed = [
        _shortened(list(map(quote, names)), ", ")
        + (" (no edges inside)" if number in tiers.closed else "")
        for number, names in enumerate(members)
    ]
    audit.note(f"tiers, earliest first: {_shortened(listed, ' | ')}")
    audit.note("class: the CPDAGs with a DAG that obeys the tiers, drawn as MPDAGs of such DAGs")


def _shortened(words: list[str], separator: str) -> str:
    more = len(words) - _MOST_SHOWN
    return separator.join([*words[:_MOST_SHOWN], f"and {more} more"] if more > 1 else words)
