"""NumPy arrays and .npy files, SciPy sparse matrices and pandas frames."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from posetdist.errors import ReadError
from posetdist.formats import arcs, matrix
from posetdist.formats.builder import Builder
from posetdist.formats.matrix import Cells, labelled
from posetdist.formats.tables import Row
from posetdist.graphs.graph import MAX_VERTICES, Graph


def _size(shape: Sequence[int]) -> int:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] > MAX_VERTICES:
        raise ReadError(
            f"an adjacency matrix is square, with {MAX_VERTICES:,} rows at most, "
            f"and this has shape {tuple(shape)}"
        )
    return shape[0]


def _cells(rows: Any, columns: Any, values: Any) -> Cells:
    Builder().reserve(len(values) // 2)
    places = zip(rows.tolist(), columns.tolist(), strict=True)
    return {place: float(x) for place, x in zip(places, values.tolist(), strict=True) if x}


def _dense_cells(source: Any) -> tuple[Cells, int]:
    try:
        array = np.asarray(source)
        array = array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError):
        array = np.array("")
    if array.dtype.kind not in "biuf":
        raise ReadError("an adjacency matrix holds rows of numbers, or of True and False")
    size = _size(array.shape)
    Builder().reserve(int(np.count_nonzero(array)) // 2)
    rows, columns = np.nonzero(array)
    return _cells(rows, columns, array[rows, columns]), size


def from_array(source: Any, dialect: str | None, names: Sequence[str] | None = None) -> Graph:
    return matrix.to_graph(labelled(*_dense_cells(source), None, names), dialect)


def from_sparse(source: Any, dialect: str | None) -> Graph:
    size, entries = _size(source.shape), source.tocoo(copy=True)
    entries.sum_duplicates()
    cells = _cells(entries.row, entries.col, entries.data)
    return matrix.to_graph(labelled(cells, size, None, None), dialect)


def from_frame(frame: Any, dialect: str | None) -> Graph:
    rows, columns = ([str(label) for label in axis] for axis in (frame.index, frame.columns))
    if arcs.end_columns(columns) and set(rows) != set(columns):
        cells = frame.astype(object).where(frame.notna(), "").astype(str).values.tolist()
        return arcs.from_table(columns, (Row(i, row) for i, row in enumerate(cells, 1)))
    if len(columns) == len(rows) + 1:  # read_csv without index_col=0
        rows, columns, frame = [str(x) for x in frame.iloc[:, 0]], columns[1:], frame.iloc[:, 1:]
    return matrix.to_graph(labelled(*_dense_cells(frame.to_numpy()), rows, columns), dialect)


def read_npy(data: bytes, dialect: str | None) -> Graph:
    """The header is checked against the data's length before any memory is set aside."""
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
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
        array = values.reshape(shape, order="F" if by_column else "C")
    except Exception as error:  # NumPy's header parser raises all sorts
        cause = str(error)[:120]
        raise ReadError(f"this is no .npy matrix ({cause}); save numbers with numpy.save") from None
    return from_array(array, dialect)


def to_array(graph: Graph, dialect: str) -> Any:
    array = np.zeros((len(graph.vertices),) * 2, np.int8)
    for place, code in matrix.cells_of(graph, dialect).items():
        array[place] = code
    return array
