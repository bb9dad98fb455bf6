"""The weights of the members, checked."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from numbers import Real
from typing import Any

from posetdist.api.reading.sources import blaming
from posetdist.api.scoring.estimates import Id
from posetdist.errors import ReadError, UsageError
from posetdist.formats import decoding
from posetdist.formats.tables import cells
from posetdist.graphs.text import counted
from posetdist.spelling import option

_GAPS = re.compile(r"[\s,;]+")
_MOST = 1e100  # so that no total overflows


def _number(word: str) -> float | str:
    try:
        return float(word.strip('"'))
    except ValueError:
        return word


def _numbers(text: str) -> list[float | str]:
    return [_number(word) for word in _GAPS.split(text.strip().strip("[]")) if word]


def _labelled(labels: list[str], values: list[Any], ids: Sequence[Id]) -> Any:
    """Row numbers say nothing. Any other labels must be the members' ids."""
    keys = {str(name): name for name in ids}
    is_counting = any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1))
    if is_counting and set(labels) != keys.keys():
        return values
    if len(set(labels)) < len(labels):
        raise ReadError("it names a member twice; give each one weight")
    return {keys.get(label, label): x for label, x in zip(labels, values, strict=True)}


def _in_text(text: str, ids: Sequence[Id]) -> Any:
    """Numbers alone, or a table that may have a header and a column of labels."""
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("# ")]
    numbers = _numbers("\n".join(lines))
    # pandas heads a series that has no name with ",0".
    if not numbers or (all(isinstance(x, float) for x in numbers) and not text.startswith(",")):
        return numbers
    sign = next((x for x in "\t;," if x in lines[-1]), " ")
    rows = [[cell.strip() for cell in row] for _, row in cells.rows("\n".join(lines), sign)]
    has_header = bool(rows) and (not rows[0][0] or isinstance(_number(rows[0][-1]), str))
    header, body = (rows[0], rows[1:]) if has_header else ([], rows)
    widths = set(map(len, body))
    if len(body) == 1 and len(header) == len(body[0]) == len(ids):
        values = list(map(_number, body[0]))
        return _labelled(header, values, ids) if set(header) == set(map(str, ids)) else values
    titled = [i for i, title in enumerate(header) if title.lower() in ("weight", "weights")]
    if len(titled) == 1 and widths == {len(header)}:
        columns = [list(column) for column in zip(*body, strict=True)]
        values = list(map(_number, columns.pop(titled[0])))
        for labels in columns:
            if set(labels) == set(map(str, ids)):
                return _labelled(labels, values, ids)
    # Under a header of one word, 0,5 may be a half.
    if widths == {2} and not (sign == "," and len(header) == 1):
        return _labelled([row[0] for row in body], [_number(row[1]) for row in body], ids)
    if widths != {1}:
        raise ReadError(
            "it is no list of weights; give one such as 0.5 on each line, alone or after an id"
        )
    return [_number(row[0]) for row in body]


def _written(source: str | os.PathLike[str], ids: Sequence[Id]) -> Any:
    """The numbers themselves, or a file of them."""
    if isinstance(source, str) and not os.path.exists(source):
        values = _numbers(source)
        if values and isinstance(values[0], float):
            return values
    with blaming(f"{option('weights')} {os.fspath(source)}"):
        data = decoding.read_bytes(source)
        if data.startswith(b"\x93NUMPY"):
            from posetdist.formats.matrices.arrays import array_in

            return array_in(data).ravel()
        return _in_text(decoding.decode(data, None).text, ids)


def _in_order(given: Any, ids: Sequence[Id]) -> list[Any]:
    if isinstance(given, str | os.PathLike):
        given = _written(given, ids)
    # A pandas series may have the members' names in another order. Numbers there are row numbers.
    is_series = hasattr(given, "to_dict") and hasattr(given, "index") and given.ndim == 1
    if is_series and len(given) == len(ids) and set(given.index) == set(map(str, ids)):
        given = dict(zip(given.index, given.tolist(), strict=True))
        return [given[str(name)] for name in ids]
    if isinstance(given, Mapping):
        by_id = {key if type(key) is int else str(key): x for key, x in given.items()}
        if odd := [*(x for x in ids if x not in by_id), *(by_id.keys() - set(ids))]:
            raise UsageError(
                f"{option('weights')} and the members differ in the key {odd[0]!r}; "
                "give one weight for each member's id"
            )
        return [by_id[name] for name in ids]
    if isinstance(given, Set) or not isinstance(given, Iterable) or not getattr(given, "ndim", 1):
        raise UsageError(f"{option('weights')} takes a list of numbers, one for each member")
    return list(given.tolist() if hasattr(given, "tolist") else given)


def weights_of(given: object, ids: Sequence[Id]) -> list[Fraction]:
    """Each is the decimal that was written, so that 0.1 and 0.7 make a share of just 0.8."""
    if given is None:
        return [Fraction(1)] * len(ids)
    values = _in_order(given, ids)
    for value in values:
        if not isinstance(value, Real) or not 0 <= value <= _MOST or math.isnan(value):  # type: ignore[operator]
            raise UsageError(
                f"a weight is a number from 0 to {_MOST:g}, not {str(value)[:40]!r}; correct "
                f"{option('weights')}, and exponentiate any that are logarithms"
            )
    if len(values) != len(ids):
        raise UsageError(
            f"{option('weights')} has {counted(len(values), 'number')} for "
            f"{counted(len(ids), 'member')}; give one for each, in their order"
        )
    if not any(values):
        raise UsageError(f"all of {option('weights')} are 0; make at least one positive")
    return [Fraction(x if isinstance(x, int | Fraction) else repr(float(x))) for x in values]
