"""Whether the numbers of one row are those that its certificates prove."""

import json
import math
from collections.abc import Iterator
from typing import Any

from posetdist.api.results.scores import COLUMNS, WITHIN_TIERS
from posetdist.api.tables.sheet import shortened
from posetdist.api.tables.values import is_number
from posetdist.graphs.declarations import counts_unit_steps
from posetdist.service.verifying.certified import Certified

Row = dict[str, Any]
Doubt = tuple[bool | None, str]  # False if the row is wrong, and None if it is only unproven
CLAIMS = ("distance", "discoveries")
# The columns that name a certificate, with its kind of claim.
NAMING = {"certificate": "distance"} | {f"{claim}_certificate": claim for claim in CLAIMS}
COVERED = (
    *(key for key in COLUMNS if key != "id"),
    "class",
    "at_most",
    "holds",
    "tiers",
    WITHIN_TIERS,
)
_ROUNDING = 1e-8  # a spreadsheet saves about nine digits of a fraction


def agrees(stated: object, proven: object) -> bool:
    if type(proven) is float and is_number(stated):
        assert isinstance(stated, int | float)
        return abs(stated) < 1e300 and math.isclose(
            stated, proven, rel_tol=_ROUNDING, abs_tol=1e-12
        )
    return stated == proven and isinstance(stated, bool) == isinstance(proven, bool)


def shown(value: object) -> str:
    return "empty" if value is None else shortened(json.dumps(value), 60)


def _is_count(value: Any) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def _bounds(row: Row, claim: dict[str, Any]) -> Iterator[Doubt]:
    """A search may know more or less than its certificate, so bounds need only follow from it."""
    least, most, distance = claim["lower"], claim["upper"], row.get("distance")
    proven = f"its certificate proves {least if least == most else f'{least} to {most}'}"
    for key in ("distance", "lower", "upper"):
        if (value := row.get(key)) is None:
            continue
        words = f"{key} is {shown(value)}, but {proven}"
        at_least, at_most = key != "upper", key != "lower"  # what it says of the distance
        if not _is_count(value) or (at_least and value > most) or (at_most and value < least):
            yield False, words
        elif distance is not None and value != distance:
            yield False, f"{key} is {shown(value)}, but distance is {shown(distance)}"
        elif (at_least and value > least) or (at_most and value < most):
            yield None, f"{words} only"
    bounded = row.get("lower") is not None and row.get("lower") == row.get("upper")
    if bounded and "distance" in row and distance is None:
        yield False, "distance is empty, though its bounds meet"
    if (holds := row.get("holds")) is not None:
        limit = row.get("at_most", claim.get("at_most"))  # CSV has no such column
        if not _is_count(limit) or least <= limit < most:
            yield None, f"holds is {shown(holds)}, which its certificate does not decide"
        elif holds is not (most <= limit) or limit != claim.get("at_most", limit):
            yield False, f"holds is {shown(holds)} for at most {limit}, but {proven}"


def _setting(found: Certified) -> list[object]:
    return [found["claim"].get(key) for key in ("class", "a", "b", "tiers", "closed_tiers")]


def proven_values(row: Row, proofs: dict[str, Certified]) -> Row:
    """What the verified certificates of a row, by their kinds of claim, give for its columns."""
    from posetdist.api.results.distances import normalized_by
    from posetdist.api.scoring.rows import discovery_scores

    found = next(iter(proofs.values()))
    claim, ranks = found["claim"], found["ranks"]
    values = {"class": claim["class"], "tiers": claim.get("tiers"), **found["customary"]}
    values[WITHIN_TIERS] = True if "tiers" in claim else None
    if "discoveries" in proofs:
        values |= discovery_scores(proofs["discoveries"]["claim"]["true_discoveries"], *ranks)
    if "distance" in proofs:
        claim = proofs["distance"]["claim"]
        values["measure"] = claim["measure"]
        if "distance" in row and row["distance"] is None:
            values["normalized"] = None
        elif (distance := claim["lower"]) == claim["upper"]:
            scaled = counts_unit_steps(claim["class"], claim["measure"]) and distance <= sum(ranks)
            values["normalized"] = normalized_by(distance, sum(ranks)) if scaled else None
    return values


def doubts(row: Row, proofs: dict[str, Certified], values: Row) -> Iterator[Doubt]:
    """`values` are the `proven_values`, or empty if the row has no certificate."""
    settled = set(values)
    if len(proofs) > 1 and _setting(proofs["distance"]) != _setting(proofs["discoveries"]):
        yield False, "its two certificates are about different graphs"
    if "distance" in proofs:
        yield from _bounds(row, proofs["distance"]["claim"])
        settled |= {"distance", "lower", "upper", "at_most", "holds"}
    for key, value in values.items():
        if key in row and not agrees(row[key], value):
            yield False, f"{key} is {shown(row[key])}, but its certificate gives {shown(value)}"
    if bare := [key for key in COVERED if row.get(key) is not None and key not in settled]:
        yield None, f"it names no certificate that proves {', '.join(bare)}"
