"""Tells p-values, of which the small ones are edges, from weights, of which the large ones are.

A column that may hold either, such as `p` or bnlearn's `strength`, is refused under a threshold
unless its values or the threshold settle which.
"""

import re

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.tables import marks
from posetdist.formats.tables.columns import Column
from posetdist.formats.tables.headings import vocabulary

_TINY = 1e-10
_SMALL = 1e-4  # less than any share of 10,000 bootstrap samples
_USUAL_LEVEL = 0.05  # a threshold up to this one may well be a level of significance
_HIGHEST_LEVEL = 0.1
_STATISTICS = vocabulary(
    "f fstat fvalue wald chi chisq chisquare gsq likelihood freeman neyman cressie"
)
_VAGUE = vocabulary("value val score prob probability")
_PLAIN_LETTERS = vocabulary("p q edge arc post posterior prob probability")
_BOUND = re.compile(r"(<=?|≤|>=?|≥)?\s*+(.*?)\s*+\**+")  # "< 2e-16 ***", as R prints it
_SAY_WHICH = 'head it "p_value" or "weight"'


def _least_share(column: Column) -> float | None:
    """The least value above 0, or None unless all the numbers are from 0 to 1."""
    numbers = [x for x in map(marks.number, column.values) if x is not None]
    if not numbers or not all(0 <= x <= 1 for x in numbers):
        return None
    return min(filter(None, numbers), default=0)


def are_disguised(column: Column, threshold: float | None, alone: bool, builder: Builder) -> bool:
    """Whether a column that passes for weights holds p-values, as bnlearn's `strength` may.

    `alone` if the table has nothing else beside its names, like those of bnlearn.
    """
    least = _least_share(column)
    if least is None or not (threshold or any(marks.number(v) == 0 for v in column.values)):
        return False  # either way, every row is an edge
    strength = "strength" in column.words and column.words <= {"strength", "arc", "edge"}
    if strength and least < _TINY:
        return True
    vague = column.words <= _VAGUE or not column.says_weight()
    like_bnlearn = strength and alone and column.position is not None
    suspect = like_bnlearn or (vague and 0 < least < _TINY)
    if (strength and least < _SMALL) or (suspect and threshold and threshold <= _USUAL_LEVEL):
        raise ReadError(
            f"{column} may hold p-values, where small is strong, or weights, where large is; "
            + (_SAY_WHICH if column.heading else "add the header from,to,p_value or from,to,weight")
        )
    if suspect:
        builder.assume(f'has {column}, read as weights; if they are p-values, head it "p_value"')
    return False


def is_statistic(column: Column) -> bool:
    return bool(column.words & _STATISTICS)


def warn_if_meant(columns: list[Column], weights: Column, level: float, builder: Builder) -> None:
    """Beside weights and p-values, a small threshold may have been meant for either."""
    found = next(filter(Column.is_p_value, columns), None)
    if found and level <= _HIGHEST_LEVEL:
        builder.assume(
            f"has {found}, but the threshold acted on {weights}; "
            "to have it act on p-values, remove the other columns of numbers"
        )


def tested(columns: list[Column]) -> list[Column]:
    """The columns of p-values for a threshold to act on."""
    found = [
        column
        for column in columns
        if column.is_p_value()
        and not column.words & {"log", "neglog", "mlog", "threshold", "cutoff"}
        and any(is_at_most(value, 1) for value in column.values)
    ]
    for column in found:
        if column.words <= _PLAIN_LETTERS:
            raise ReadError(
                f"{column} may hold p-values, where small is strong, or the probabilities of "
                f"edges, where large is; {_SAY_WHICH}"
            )
    return found


def is_at_most(cell: str, level: float) -> bool | None:
    """None if the cell is no p-value, or is a bound that leaves the question open."""
    parts = _BOUND.fullmatch(cell[:100])
    value = marks.number(parts[2]) if parts else None
    if not parts or value is None or not 0 <= value <= 1:
        return None
    if not parts[1]:
        return value <= level
    if parts[1][0] in "<≤":
        return True if value <= level else None
    return False if value > level or (value == level and parts[1] == ">") else None
