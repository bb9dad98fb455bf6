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
from posetdist.errors import UsageError
from posetdist.formats import decoding
from posetdist.graphs.text import counted
from posetdist.spelling import option

_GAPS = re.compile(r"[\s,;]+")
_MOST = 1e100  # so that no total overflows


def _number(word: str) -> float | str:
    try:
        return float(word.strip('"'))
    except ValueError:
        return word


def _written(source: str | os.PathLike[str]) -> list[float | str]:
    """The numbers themselves, or a file of them."""
    if isinstance(source, str):
        values = [_number(word) for word in _GAPS.split(source.strip())]
        if not os.path.exists(source) and isinstance(values[0], float):
            return values
    with blaming(f"{option('weights')} {os.fspath(source)}"):
        data = decoding.read_bytes(source)
        if data.startswith(b"\x93NUMPY"):
            from posetdist.formats.matrices.arrays import array_in

            return list(array_in(data).ravel().tolist())
        text, _ = decoding.decode(data, None)
    return [_number(word) for word in _GAPS.split(text.strip()) if word]


def _in_order(given: Any, ids: Sequence[Id]) -> list[Any]:
    if isinstance(given, str | os.PathLike):
        return _written(given)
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
