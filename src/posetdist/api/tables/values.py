"""The values in a user's own columns, which may be of any type."""

import math
from collections.abc import Hashable, Mapping
from numbers import Integral, Real
from typing import Any

from posetdist.formats.object_types import is_pandas_missing


def is_missing(value: object) -> bool:
    """None, NaN, or what pandas has in their place."""
    if value is None or type(value) in (str, int):
        return value is None
    if isinstance(value, Real):
        return bool(value != value)
    return is_pandas_missing(value)


def is_number(value: object) -> bool:
    return type(value) in (int, float) or (isinstance(value, Real) and not isinstance(value, bool))


def plain(value: Any) -> Any:
    """As JSON can hold it."""
    if value is None or type(value) in (str, int, bool):
        return value
    if is_missing(value):
        return None
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if getattr(getattr(value, "dtype", None), "kind", "O") in "biufU":  # NumPy's, but for dates
        value = value.tolist()
        if not hasattr(value, "dtype"):  # a long double stays one
            return plain(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return str(value)


def grouped_as(value: Any) -> Hashable:
    """Equal for the values of one group. Unlike in Python, NaN is NaN, and True is not 1."""
    if is_missing(value):
        return None
    if is_number(value) or isinstance(value, str):
        key: Hashable = value
        return key
    return (repr(plain(value)),)
