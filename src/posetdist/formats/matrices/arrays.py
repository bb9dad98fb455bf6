"""Matrices in NumPy arrays, .npy files, tensors and SciPy's sparse arrays."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder, Options
from posetdist.formats.matrices import codings, drawn
from posetdist.formats.matrices.matrix import Cells, Matrix, labelled
from posetdist.graphs.graph import MAX_VERTICES, Graph
from posetdist.process_settings import ignoring_warnings
from posetdist.spelling import option


def _size(shape: Sequence[int]) -> int:
    if len(shape) == 3:
        raise ReadError(
            f"this array has shape {tuple(shape)}, so it holds several graphs or the lags of a "
            f"time series; give one square matrix, or {option('lagged', True)} for a time series"
        )
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] > MAX_VERTICES:
        raise ReadError(
            f"an adjacency matrix is square, with {MAX_VERTICES:,} rows at most, "
            f"and this has shape {tuple(shape)}"
        )
    return shape[0]


def _cells(rows: Any, columns: Any, values: Any) -> Cells:
    if values.dtype.kind not in "biuf":
        raise ReadError("an adjacency matrix holds rows of numbers, or of True and False")
    Builder().reserve(len(values) // 2)
    if values.dtype.kind == "f" and values.dtype.itemsize < 8:
        # By way of decimals, so that a float32 0.3 does not come out above a threshold of 0.3.
        values = values.astype(str).astype(float)
    places = zip(rows.tolist(), columns.tolist(), strict=True)
    return {place: float(x) for place, x in zip(places, values.tolist(), strict=True) if x}


def as_array(source: Any) -> Any:
    """A plain array. Masked cells are no edges."""
    try:
        if hasattr(source, "detach"):  # a PyTorch tensor may carry gradients, or be on a GPU
            source = source.detach().cpu()
        return np.asarray(source.filled(0) if np.ma.isMaskedArray(source) else source)
    except (TypeError, ValueError, RuntimeError) as error:
        raise ReadError(
            f"this is no array of numbers ({str(error)[:80]}); give rows of equal length"
        ) from None


def dense(
    source: Any, rows: Sequence[str] | None = None, columns: Sequence[str] | None = None
) -> Matrix:
    array = as_array(source)
    size = _size(array.shape)
    try:
        array = array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError):
        array = np.array("")
    if array.dtype.kind not in "biuf":
        raise ReadError("an adjacency matrix holds rows of numbers, or of True and False")
    if any(labels is not None and len(labels) != size for labels in (rows, columns)):
        raise ReadError(f"the matrix has {size} rows but not {size} names; name each row once")
    if array.dtype.kind == "f" and array.all():  # with no zero anywhere, NaN stands for it
        array = np.where(np.isnan(array), 0, array)
    Builder().reserve(int(np.count_nonzero(array)) // 2)
    i, j = np.nonzero(array)
    return labelled(_cells(i, j, array[i, j]), size, rows, columns)


def from_array(source: Any, options: Options) -> Graph:
    array = as_array(source)
    if array.dtype.kind == "U" and array.ndim == 2 and drawn.is_grid(grid := array.tolist()):
        return drawn.from_grid(grid)
    return codings.to_graph(dense(array), options)


def from_sparse(source: Any, options: Options) -> Graph:
    size, entries = _size(source.shape), source.tocoo(copy=True)
    entries.sum_duplicates()
    cells = _cells(entries.row, entries.col, entries.data)
    return codings.to_graph(Matrix(size, cells, None), options)


def array_in(data: bytes) -> Any:
    """The header is checked against the data's length before any memory is set aside."""
    stream = io.BytesIO(data)
    try:
        with ignoring_warnings():
            first = np.lib.format.read_magic(stream) == (1, 0)
            read = (
                np.lib.format.read_array_header_1_0
                if first
                else np.lib.format.read_array_header_2_0
            )
            shape, by_column, kind = read(stream)
        if kind.hasobject:
            raise ValueError("it holds pickled objects, which are never loaded")
        values = np.frombuffer(data, kind, math.prod(shape), stream.tell())
        return values.reshape(shape, order="F" if by_column else "C")
    except Exception as error:  # NumPy's header parser raises all sorts
        cause = str(error)[:120]
        raise ReadError(f"this is no .npy matrix ({cause}); save numbers with numpy.save") from None


def to_array(graph: Graph, coding: str) -> Any:
    array = np.zeros((len(graph.vertices),) * 2, np.int8)
    for place, code in codings.cells_of(graph, coding).items():
        array[place] = code
    return array
