"""Arrays of three dimensions, one of which is the lag, and the objects that hold them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from posetdist.errors import ReadError
from posetdist.formats.builder import Options
from posetdist.formats.matrices import arrays as matrices
from posetdist.formats.object_types import lineage
from posetdist.formats.series import tigramite
from posetdist.formats.series.folding import hidden_causes
from posetdist.formats.series.links import Window
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import at_lag
from posetdist.graphs.text import quote
from posetdist.spelling import option

_LAYOUTS = {
    "lingam": "a matrix for each lag, column → row, as VARLiNGAM has them",
    "matrix": "a matrix for each lag, row → column",
    "tigramite": "[cause, effect, lag], as tigramite has it",
}


def _by_lag(array: Any, layout: str) -> Any:
    """With the axes in the order lag, cause, effect."""
    return array.transpose({"lingam": (0, 2, 1), "matrix": (0, 1, 2)}.get(layout, (2, 0, 1)))


def _from_numbers(array: Any, options: Options, names: Sequence[object] | None) -> Graph:
    stacked = array.shape[1] == array.shape[2]
    layout = options.format or ("lingam" if stacked else "tigramite")
    if layout not in _LAYOUTS:
        raise ReadError(f"for an array of lags, give {option('format', *_LAYOUTS)}")
    stack = _by_lag(array, layout)
    if stack.shape[1] != stack.shape[2] or not array.size:
        raise ReadError(
            f"an array of shape {array.shape} does not hold {_LAYOUTS[layout]}; give one of "
            "shape (lags + 1, N, N), or (N, N, lags + 1)"
        )
    window = Window(stack.shape[1], len(stack) - 1, names)
    builder = window.builder
    builder.weighted = True
    if options.format is None:
        fitting = ["lingam", "matrix"] * stacked + ["tigramite"] * (len(array) == array.shape[1])
        builder.assume(
            f"was read as {_LAYOUTS[layout]}; say which with {option('format', *fitting)}"
        )
    for lag, matrix in enumerate(stack):
        cells = matrices.dense(matrix).cells
        for (i, j), weight in cells.items():
            if weight != weight:
                ends = quote(at_lag(window.names[i], lag)), quote(window.names[j])
                raise ReadError(
                    f"the weight from {ends[0]} to {ends[1]} is NaN, which is lingam's mark of a "
                    "hidden cause; time series are compared only without them"
                )
            if abs(weight) > (options.threshold or 0):
                window.add(i, lag, "->", j)
    builder.merge_opposite_arcs()
    return window.graph()


def from_array(source: Any, options: Options, names: Sequence[object] | None = None) -> Graph:
    array = matrices.as_array(source)
    if array.dtype.kind in "OS" and all(isinstance(x, str | bytes) for x in array.flat):
        try:
            array = array.astype(str)
        except UnicodeError:
            raise ReadError("the array holds bytes that are no marks; give it as text") from None
    if array.dtype.kind == "U":
        return tigramite.from_marks(array, names)
    if array.ndim != 3:
        raise ReadError(f"an array of lags has three dimensions, and this has shape {array.shape}")
    if not (options.lagged or options.format == "tigramite"):
        raise ReadError(
            f"this array has shape {array.shape}, so it holds several graphs or the lags of a "
            f"time series; give one square matrix, or {option('lagged', True)} for a time series"
        )
    return _from_numbers(array, options, names)


def from_results(results: Mapping[Any, Any], options: Options) -> Graph:
    tigramite.require_no_lpcmci(results)
    names = results.get("var_names")
    if names is not None and (isinstance(names, str) or not hasattr(names, "__len__")):
        raise ReadError('"var_names" must be a list of names')
    return from_array(results["graph"], options._replace(format="tigramite"), names)


def from_model(model: Any, options: Options) -> Graph:
    """A VARLiNGAM of lingam or causal-learn, or a method of tigramite."""
    if "tigramite.LPCMCI" in lineage(model):
        raise hidden_causes("this is an LPCMCI, whose graph is a PAG")
    found = getattr(model, "results", getattr(model, "adjacency_matrices_", None))
    if found is None:
        raise ReadError(f"this {type(model).__name__} has no graph yet; fit it first")
    if isinstance(found, Mapping):
        return from_results({**found, "var_names": model.var_names}, options)
    return from_array(found, options._replace(format="lingam", lagged=True))


def read_npy(data: bytes, options: Options) -> Graph:
    """A matrix, or a time series."""
    array = matrices.array_in(data)
    return from_array(array, options) if array.ndim == 3 else matrices.from_array(array, options)


def to_array(graph: Graph, format: str) -> Any:
    if format == "tigramite":
        return np.array(tigramite.to_lists(graph), "<U3")
    return matrices.to_array(graph, format)
