"""What the cells of an adjacency matrix mean, in each tool's dialect."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from unicodedata import normalize

from posetdist.errors import ReadError, UsageError, require_choice
from posetdist.formats.tables import csv_text, shield
from posetdist.graphs.graph import Graph, Origin
from posetdist.graphs.text import PAG_MESSAGE, name_list, quote

Cells = dict[tuple[int, int], float]  # the cells that are not zero


class Matrix(NamedTuple):
    size: int
    cells: Cells
    names: Sequence[str] | None


def labelled(
    cells: Cells,
    size: int,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    by_position: bool = True,
) -> Matrix:
    """Put the rows in the order of the columns. Row labels may also be mere row numbers."""
    rows, columns = (side and [normalize("NFC", name) for name in side] for side in (rows, columns))
    for names in (columns or (), rows or ()):
        if repeated := [name for name, count in Counter(names).items() if count > 1 and name]:
            raise ReadError(f"the name {quote(repeated[0])} is used twice; rename one of them")
    if rows is None or columns is None:
        return Matrix(size, cells, columns)
    if set(rows) == set(columns):
        place = {name: j for j, name in enumerate(columns)}
        return Matrix(size, {(place[rows[i]], j): x for (i, j), x in cells.items()}, columns)
    numbered = [[str(i + start) for i in range(size)] for start in (0, 1)]
    if by_position and set(rows).isdisjoint(columns) and list(rows) in numbered:
        return Matrix(size, cells, columns)
    raise ReadError(
        f"the rows and columns have different names (only rows: "
        f"{name_list(sorted(set(rows) - set(columns)))}; only columns: "
        f"{name_list(sorted(set(columns) - set(rows)))}); label them alike"
    )


# Each dialect maps M[i, j] and M[j, i] to the edges from i to j, or to None if it cannot.
def _plain(there: float, back: float) -> str | None:
    if math.isnan(there) or math.isnan(back):
        return None
    return "--" if there and back else "->" if there else "<-"


def _pcalg(there: float, back: float) -> str | None:
    if there == back == 2 or (math.isnan(there) and math.isnan(back)):
        return "<->"
    return _plain(back, there)


_CAUSAL_LEARN = {
    "->": (-1, 1), "<-": (1, -1), "--": (-1, -1), "<->": (1, 1), "-> <->": (4, 5), "<- <->": (5, 4)
}  # fmt: skip
_GADJID = {(1, 0): "->", (0, 1): "<-", (2, 0): "--", (0, 2): "--", (2, 2): "--", (1, 1): "-> <-"}
_ENDPOINTS = {codes: marks for marks, codes in _CAUSAL_LEARN.items()}

DIALECTS: dict[str, Callable[[float, float], str | None]] = {
    "matrix": _plain,
    "pcalg": _pcalg,
    "causal-learn": lambda *codes: _ENDPOINTS.get(codes),
    "gadjid": lambda *codes: _GADJID.get(codes),
}
_CODES = {
    "matrix": {"->": (1, 0), "--": (1, 1)},
    "pcalg": {"->": (0, 1), "--": (1, 1), "<->": (2, 2)},
    "causal-learn": _CAUSAL_LEARN,
    "gadjid": {"->": (1, 0), "--": (2, 2)},
}


def _is_pag(cells: Cells, dialect: str | None) -> bool:
    values = set(cells.values())
    if not all((j, i) in cells for i, j in cells):
        return False
    if dialect in (None, "causal-learn") and 2 in values and values <= {-1, 1, 2}:
        return dialect is not None or -1 in values
    # pcalg's amat.pag: 1 for a circle, 2 for an arrowhead and 3 for a tail.
    lopsided = any(x != cells[j, i] for (i, j), x in cells.items())
    return dialect in (None, "pcalg") and lopsided and values <= {1, 2, 3}


def _recognise(cells: Cells) -> str:
    values = set(cells.values())
    paired = all((j, i) in cells for i, j in cells)
    if paired and -1 in values and values <= {-1, 1, 4, 5}:
        return "causal-learn"
    if 2 in values and values <= {1, 2}:
        doubt = (
            "the matrix holds 2s: an undirected edge to gadjid, a bidirected one to pcalg, or a "
        )
        raise ReadError(doubt + "weight; say which with --format gadjid, pcalg or matrix")
    if paired and {4, 5} <= values <= {1, 4, 5}:
        doubt = "the 4s and 5s may be causal-learn's codes or weights; "
        raise ReadError(doubt + "say which with --format causal-learn or matrix")
    return "matrix"


def to_graph(matrix: Matrix, dialect: str | None) -> Graph:
    cells = {(i, j): x for (i, j), x in matrix.cells.items() if i != j or not math.isnan(x)}
    names = matrix.names or [str(i) for i in range(matrix.size)]
    if loops := [i for i, j in cells if i == j]:
        raise ReadError(f"self-loop at {quote(names[loops[0]])}; set the diagonal to 0")
    if _is_pag(cells, dialect):
        raise ReadError(PAG_MESSAGE + " (for weights, give --format matrix)")
    chosen = dialect or _recognise(cells)
    edges: dict[str, list[tuple[str, str]]] = {"->": [], "<-": [], "--": [], "<->": []}
    for i, j in sorted({(min(cell), max(cell)) for cell in cells}):
        there, back = cells.get((i, j), 0), cells.get((j, i), 0)
        marks = DIALECTS[chosen](there, back)
        if marks is None:
            missing = math.isnan(there + back)
            raise ReadError(
                f"the cells for {quote(names[i])} and {quote(names[j])} hold {there:g} and "
                f"{back:g}, which is no edge in the {chosen} format; "
                + ("write 0 for no edge, or --format pcalg for lingam's NaN" * missing)
                + ("check --format" * (not missing))
            )
        for mark in marks.split():
            edges[mark].append((names[i], names[j]))
    graph = Graph(names, edges["->"] + [(v, u) for u, v in edges["<-"]], edges["--"], edges["<->"])
    if len(graph.vertices) != matrix.size:
        raise ReadError("two vertices of the matrix have the same name; rename one of them")
    assumed = dialect is None and chosen == "matrix"
    note = "a matrix, row → column" if assumed else "a causal-learn matrix"
    notes = () if dialect else (f"was read as {note}",)
    return graph._from(Origin(True, matrix.names is None, assumed, notes=notes))


def cells_of(graph: Graph, dialect: str) -> dict[tuple[int, int], int]:
    require_choice("matrix format", dialect, tuple(_CODES))
    place = {name: i for i, name in enumerate(graph.vertices)}
    joined: dict[tuple[int, int], list[str]] = {}
    for u, mark, v in graph._marked_edges():
        ends = (place[u], place[v])
        joined.setdefault(ends[::-1] if ends[::-1] in joined else ends, []).append(mark)
    cells = {}
    for (i, j), marks in joined.items():
        codes = _CODES[dialect].get(" ".join(marks))
        if codes is None:
            u, v = quote(graph.vertices[i]), quote(graph.vertices[j])
            raise UsageError(
                f"the {dialect} format cannot hold {' and '.join(marks)} between {u} and {v}; "
                "use the native format"
            )
        cells[i, j], cells[j, i] = codes
    return cells


def write(graph: Graph, dialect: str) -> str:
    names = [shield(name) for name in graph.vertices]
    filled: list[dict[int, int]] = [{} for _ in names]
    for (i, j), code in cells_of(graph, dialect).items():
        filled[i][j] = code

    def lines() -> Iterator[list[str]]:
        yield ["", *names]
        for name, codes in zip(names, filled, strict=True):
            row = ["0"] * len(names)
            for j, code in codes.items():
                row[j] = str(code)
            yield [name, *row]

    return csv_text(lines())
