"""Which weights of a matrix are edges."""

import math

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.matrices.matrix import Cells, Matrix
from posetdist.spelling import option

_TINY = 0.05
_USUAL_THRESHOLD = 0.3  # that of NOTEARS
_NEARLY_COMPLETE = 0.8  # the share of all pairs that are joined


def _is_correlation(size: int, weights: Cells) -> bool:
    """Symmetric with a full diagonal, as covariance and precision matrices are too."""
    return (
        all(weights.get((i, i), 0) > 0 for i in range(size))
        and any(i != j for i, j in weights)
        and all(math.isclose(x, weights.get((j, i), 0)) for (i, j), x in weights.items())
    )


def _sign_of_no_threshold(size: int, weights: Cells) -> str | None:
    pairs = len({(min(cell), max(cell)) for cell in weights if cell[0] != cell[1]})
    least = min(map(abs, weights.values()))
    if size > 2 and 2 * pairs >= _NEARLY_COMPLETE * size * (size - 1):
        return f"weights on {pairs:,} of its {size * (size - 1) // 2:,} pairs of vertices"
    if least < _TINY:
        return f"weights as small as {least:.2g}"
    if least < 0.5 and all(0 < x <= 1 for x in weights.values()):
        return f"weights that may be probabilities, as low as {least:.2g}"
    return None


def _without_diagonal(weights: Cells) -> Cells:
    return {(i, j): x for (i, j), x in weights.items() if i != j}


def edges_among(weights: Cells, matrix: Matrix, threshold: float | None, builder: Builder) -> Cells:
    """The weights that count as edges. Ones alone are no weights: they only mark the edges."""
    if set(weights.values()) <= {1}:
        return weights
    builder.weighted = True
    fractional = not all(x.is_integer() for x in weights.values())
    if not set(_without_diagonal(weights).values()) <= {1} and _is_correlation(
        matrix.size, weights
    ):
        if threshold is None:
            raise ReadError(
                "this looks like a correlation or covariance matrix, which is no graph; give an "
                f"adjacency matrix, or {option('threshold')} to join the pairs above a value"
            )
        builder.assume("looks like a correlation or covariance matrix; its diagonal was ignored")
        weights = _without_diagonal(weights)
    if threshold is not None:
        weights = {cell: x for cell, x in weights.items() if abs(x) > threshold}
    elif fractional and (sign := _sign_of_no_threshold(matrix.size, weights)):
        diagonal = [abs(x) for (i, j), x in weights.items() if i == j]
        ignored = bool(diagonal) and max(diagonal) < _USUAL_THRESHOLD
        which = "every weight off the diagonal" if ignored else "every weight"
        builder.assume(
            f"has {sign}, and {which} that is not 0 was read "
            f"as an edge; to drop the small ones, give {option('threshold')}"
        )
        return _without_diagonal(weights) if ignored else weights
    for (i, j), x in weights.items():
        if not math.isclose(x, back := weights.get((j, i), x)):
            builder.assume(
                f"has unequal weights in the two directions, such as {x:g} and {back:g} between "
                f"{matrix.name(i)} and {matrix.name(j)}, which were read as undirected edges; "
                f"to drop the small ones, give {option('threshold')}"
            )
            break
    return weights
