"""Checks the options of `draw` that say how a picture looks."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Real

from posetdist.errors import UsageError
from posetdist.pictures.layout import Point, Positions
from posetdist.spelling import argument

_MOST_INCHES, _MOST_BYTES = 200, 1 << 22


def _numbers(value: object, least: float, most: float) -> list[float]:
    """Empty unless all are numbers in the range."""
    items = list(value) if isinstance(value, Iterable) else [value]
    found = [x for x in items if isinstance(x, Real) and not isinstance(x, bool)]
    fit = len(found) == len(items) and all(x <= most and not x < least for x in found)
    return list(map(float, found)) if fit else []


def size_of(size: object) -> Point | None:
    if size is None:
        return None
    if isinstance(size, str):
        try:
            size = [float(part) for part in size.lower().replace("x", ",").split(",")]
        except ValueError:
            size = []
    match _numbers(size, 0.5, _MOST_INCHES):
        case [width]:
            return width, 10_000.0
        case [width, height]:
            return width, height
    raise UsageError(
        f"{argument('size')} is a width, or a width and a height, of 0.5 to {_MOST_INCHES} inches; "
        "give, say, 6.5 or 6.5x4"
    )


def names_of(names: object) -> tuple[str, str]:
    match names:
        case None:
            return "A", "B"
        case [str(first), str(second)]:
            return first, second
    raise UsageError(f"{argument('panel_names')} names the two graphs; give two strings")


def positions_of(positions: object) -> Positions | None:
    if positions is None:
        return None
    if isinstance(positions, str | os.PathLike):
        try:
            with open(positions, "rb") as stream:
                positions = json.loads(stream.read(_MOST_BYTES))
        except (OSError, ValueError, RecursionError) as error:
            cause = (
                error.strerror if isinstance(error, OSError) else "it is not JSON of 4 MB or less"
            )
            raise UsageError(
                f'cannot read the positions ({cause}); give a file such as {{"a": [0, 1]}}'
            ) from None
    if isinstance(positions, Mapping):
        found = {str(name): _numbers(point, -1e12, 1e12) for name, point in positions.items()}
        if all(len(point) == 2 for point in found.values()):
            return {name: (x, y) for name, (x, y) in found.items()}
    raise UsageError(
        f"{argument('positions')} maps each vertex to two finite numbers; "
        'give, say, {"a": [0, 1], "b": [0, 0]}'
    )
