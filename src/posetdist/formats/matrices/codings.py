"""What the cells of an adjacency matrix mean, in each tool's coding.

The values cannot show that a matrix is column to row, so pcalg and lingam are never guessed.
causal-learn and pcalg-pag agree on `o->` and swap the codes of `o-o` and `<->`, so a PAG with no
tail needs its format named. Whole numbers in opposite cells may be the codes of an unknown tool, so
they are refused if they differ or look like a code beside those of the arcs.
"""

import math
from collections.abc import Callable, Iterator

from posetdist.errors import ReadError, UsageError, require_choice
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder, Options
from posetdist.formats.matrices import weights
from posetdist.formats.matrices.matrix import Cells, Matrix, is_paired, is_symmetric
from posetdist.formats.registry import CIRCLE_FORMATS
from posetdist.formats.tables.cells import csv_text, shield
from posetdist.graphs.graph import Graph, has_circles
from posetdist.graphs.text import quote
from posetdist.spelling import option

_Table = dict[tuple[float, float], str]


def _by_ends(codes: dict[str, int]) -> _Table:
    """From the codes of the ends at i and at j to the mark."""
    return {(codes[ends[0]], codes[ends[1]]): mark for mark, ends in endpoints.ENDS.items()}


_CAUSAL_LEARN = _by_ends({"-": -1, ">": 1, "o": 2})
_CAUSAL_LEARN |= {(4, 5): "-> <->", (5, 4): "<- <->", (4, 4): "-- <->"}
_PCALG_PAG = _by_ends({"o": 1, ">": 2, "-": 3})
_GADJID: _Table = {
    (1, 0): "->", (0, 1): "<-", (2, 0): "--", (0, 2): "--", (2, 2): "--", (1, 1): "-> <-"
}  # fmt: skip
_GCASTLE: _Table = {
    (1, 0): "->", (0, 1): "<-", (1, 1): "--", (-1, 0): "--", (0, -1): "--", (-1, -1): "--"
}  # fmt: skip
_MIIC: _Table = {(1, 1): "--", (2, -2): "->", (-2, 2): "<-", (6, 6): "<->"}
# ggm adds up 1 for an arrow, 10 for an undirected edge and 100 for a bidirected one.
_GGM: _Table = {
    (both + there, both + back): marks + arrows
    for both, marks in ((0, ""), (10, "--"), (100, "<->"), (110, "-- <->"))
    for there, back, arrows in ((0, 0, ""), (0, 1, " <-"), (1, 0, " ->"), (1, 1, " -> <-"))
}


def _plain(there: float, back: float) -> str | None:
    if math.isnan(there) or math.isnan(back):
        return None
    return "--" if there and back else "->" if there else "<-"


def _lingam(there: float, back: float) -> str | None:
    return "<->" if math.isnan(there) and math.isnan(back) else _plain(back, there)


# Each coding maps M[i, j] and M[j, i] to the edges from i to j, or to None if it cannot.
CODINGS: dict[str, Callable[[float, float], str | None]] = {
    "matrix": _plain,
    "pcalg": lambda there, back: "<->" if there == back == 2 else _lingam(there, back),
    "causal-learn": lambda there, back: _CAUSAL_LEARN.get((there, back)),
    "gadjid": lambda there, back: _GADJID.get((there, back)),
    "lingam": _lingam,
    "gcastle": lambda there, back: _GCASTLE.get((there, back)),
    "ggm": lambda there, back: _GGM.get((there, back)),
    "miic": lambda there, back: _MIIC.get((there, back)),
    "pcalg-pag": lambda there, back: _PCALG_PAG.get((back, there)),
}
_WEIGHTED = ("matrix", "pcalg", "lingam")
_MOST_CODES = 5  # no known coding has more
_CONTAINERS = ("npy", "xlsx")  # formats that hold a matrix and say nothing of its coding
_CODES: dict[str, dict[str, tuple[int, int]]] = {
    "matrix": {"->": (1, 0), "--": (1, 1)},
    "pcalg": {"->": (0, 1), "--": (1, 1), "<->": (2, 2)},
    "causal-learn": {marks: (int(x), int(y)) for (x, y), marks in _CAUSAL_LEARN.items()},
    "gadjid": {"->": (1, 0), "--": (2, 2)},
    "pcalg-pag": {mark: (int(y), int(x)) for (x, y), mark in _PCALG_PAG.items()},
}


def named_coding(options: Options) -> str | None:
    if options.format is None or options.format in _CONTAINERS:
        return None
    if options.format not in CODINGS:
        raise UsageError(f"the format of a matrix is one of {', '.join(CODINGS)}")
    return options.format


def _doubt(cause: str, *candidates: str) -> ReadError:
    return ReadError(f"{cause}; say which with {option('format', *candidates)}")


def _holds_ends(cells: Cells) -> bool:
    """Whether the cells are plainly the ends of edges, coded 1, 2 and 3."""
    return set(cells.values()) <= {1, 2, 3} and is_paired(cells) and not is_symmetric(cells)


def _fits(cells: Cells, table: _Table) -> bool:
    return all((x, cells.get((j, i), 0)) in table for (i, j), x in cells.items())


def _recognise(cells: Cells) -> str:
    values, paired = set(cells.values()), is_paired(cells)
    if not values <= {1} and _fits(cells, _MIIC):
        if 2 in values:
            return "miic"
        raise _doubt("the 6s may be miic's bidirected edges or weights", "miic", "matrix")
    if paired and -1 in values and values <= {-1, 1, 2, 4, 5}:
        return "causal-learn"
    if _holds_ends(cells):
        if 3 in values:
            return "pcalg-pag"
        cause = "the 1s and 2s may be the circles and heads of a PAG, in either order, or weights"
        raise _doubt(cause, "pcalg-pag", "causal-learn", "matrix")
    if 2 in values and values <= {1, 2}:
        cause = "the matrix holds 2s: an undirected edge to gadjid, a bidirected one to pcalg, "
        if paired:
            cause += f"a mark of a PAG ({option('format', 'pcalg-pag', 'causal-learn')}), "
        raise _doubt(cause + "or a weight", "gadjid", "pcalg", "matrix")
    if paired and values == {2, 3}:
        raise _doubt("the 2s and 3s may be heads and tails, or weights", "pcalg-pag", "matrix")
    if paired and {4, 5} <= values <= {1, 4, 5}:
        cause = "the 4s and 5s may be causal-learn's codes or weights"
        raise _doubt(cause, "causal-learn", "matrix")
    if -1 in values and values <= {-1, 1}:
        cause = "a -1 opposite a 0 may be gCastle's undirected edge or a negative weight"
        raise _doubt(cause, "gcastle", "matrix")
    if not values <= {1, 10} and _fits(cells, _GGM):  # with only these, both readings agree
        raise _doubt("the 10s and 100s may be ggm's codes or weights", "ggm", "matrix")
    return "matrix"


def _check_for_codes(
    matrix: Matrix, cells: Cells, threshold: float | None, builder: Builder
) -> None:
    """As weights, two opposite cells are an undirected edge. As codes, they may be any edge."""
    if threshold is not None and threshold >= 1:
        return  # it is meant for whole numbers, so they are counts
    values = set(cells.values())
    if values <= {1} or not all(x.is_integer() for x in values):
        return
    if values <= {1, 10} and _fits(cells, _GGM):
        return  # ggm's 10 is an undirected edge too
    of_arcs = {x for (i, j), x in cells.items() if (j, i) not in cells}
    # Few small numbers, of which the opposite cells have their own.
    may_be_codes = len(values) <= _MOST_CODES and max(map(abs, values)) < 10
    doubt = None
    for (i, j), x in cells.items():
        back = cells.get((j, i))
        if not back or (back == x and (x == 1 or x in of_arcs)):
            continue
        held = f"{x:g} and {back:g} in the cells for {matrix.name(i)} and {matrix.name(j)}"
        if back != x or of_arcs == {1} or (of_arcs and may_be_codes):
            raise ReadError(
                f"the matrix has {held}, which look like codes, but it fits no coding that "
                "posetdist knows; recode it with 1 and 0 for an arc and 1 and 1 for an undirected "
                f"edge, or, if these are weights, give {option('format', 'matrix')}"
            )
        doubt = doubt or held
    if doubt and may_be_codes:
        builder.assume(
            f"has {doubt}, which were read as the weight of an undirected edge, though they may "
            f"be a code; {option('format', 'matrix')} confirms the weights"
        )


def _choose(cells: Cells, stated: str | None, named: str | None, builder: Builder) -> str:
    if named and stated and named != stated:
        builder.assume(f"is by its own account a {stated} matrix, but was read as {named}")
    coding = named or stated or _recognise(cells)
    if coding == "pcalg" and _holds_ends(cells):
        raise ReadError(
            "these are the marks of pcalg's PAG matrix, not its amat.cpdag; "
            f"give {option('format', 'pcalg-pag')}, or {option('format', 'lingam')} for weights"
        )
    if not (named or stated) and coding in ("causal-learn", "miic"):
        builder.notes.append(f"was read as a {coding} matrix")
    if not (named or stated) and coding == "pcalg-pag":
        builder.assume(
            "was read as a pcalg-pag matrix, with 1 for a circle, 2 for a head and 3 for a tail; "
            f"for weights, give {option('format', 'matrix')}"
        )
    # gCastle's weight_causal_matrix is a plain matrix of weights.
    return "matrix" if coding == "gcastle" and not set(cells.values()) <= {-1, 1} else coding


def _thresholded(matrix: Matrix, coding: str, threshold: float | None, builder: Builder) -> Cells:
    cells = matrix.cells
    codes = {
        (i, j): x
        for (i, j), x in cells.items()
        if math.isnan(x) or (coding == "pcalg" and x == cells.get((j, i)) == 2)
    }
    others = {cell: x for cell, x in cells.items() if cell not in codes}
    return codes | weights.edges_among(others, matrix, threshold, builder)


def _no_edge(matrix: Matrix, i: int, j: int, coding: str) -> ReadError:
    there, back = matrix.cells.get((i, j), 0), matrix.cells.get((j, i), 0)
    remedy = f"check {option('format')}"
    if math.isnan(there) or math.isnan(back):
        remedy = f"write 0 for no edge, or give {option('format', 'lingam')} for lingam's NaN"
    return ReadError(
        f"the cells for {matrix.name(i)} and {matrix.name(j)} hold {there:g} and {back:g}, "
        f"which is no edge in the {coding} format; {remedy}"
    )


def _checked(matrix: Matrix) -> Matrix:
    """The matrix without the missing values on its diagonal."""
    for (i, j), x in matrix.cells.items():
        if math.isinf(x):
            raise ReadError(
                f"the cell for {matrix.name(i)} and {matrix.name(j)} is infinite; "
                "write 0 for no edge, and a finite number for an edge"
            )
    cells = {(i, j): x for (i, j), x in matrix.cells.items() if i != j or not math.isnan(x)}
    return matrix._replace(cells=cells)


def to_graph(matrix: Matrix, options: Options) -> Graph:
    matrix, named = _checked(matrix), named_coding(options)
    names = matrix.names or [str(i) for i in range(matrix.size)]
    builder = Builder(names)
    off_diagonal = {(i, j): x for (i, j), x in matrix.cells.items() if i != j}
    coding = _choose(off_diagonal, matrix.coding, named, builder)
    assumed = coding == "matrix" and not (named or matrix.coding)
    if assumed:
        _check_for_codes(matrix, off_diagonal, options.threshold, builder)
    cells = matrix.cells
    if coding in _WEIGHTED:
        cells = _thresholded(matrix, coding, options.threshold, builder)
    for i, j in sorted({(min(cell), max(cell)) for cell in cells}):
        marks = "->" if i == j else CODINGS[coding](cells.get((i, j), 0), cells.get((j, i), 0))
        if marks is None:
            raise _no_edge(matrix, i, j, coding)
        for mark in marks.split():
            builder.add(names[i], mark, names[j])
    if assumed and is_paired(cells):
        builder.notes.append("was read as a matrix, row → column")
    elif assumed:
        builder.notes.append(
            f"was read as a matrix, row → column ({option('format', 'matrix')} confirms this; "
            "pcalg's amat.cpdag and lingam are column → row)"
        )
    graph = builder.graph(True, nameless=matrix.names is None, direction_assumed=assumed)
    if len(graph.vertices) != matrix.size:
        raise ReadError("two vertices of the matrix have the same name; rename one of them")
    return graph


def cells_of(graph: Graph, coding: str) -> dict[tuple[int, int], int]:
    require_choice("matrix format", coding, tuple(_CODES))
    place = {name: i for i, name in enumerate(graph.vertices)}
    joined: dict[tuple[int, int], list[str]] = {}
    for u, mark, v in graph._marked_edges():
        ends = (place[u], place[v])
        joined.setdefault(ends[::-1] if ends[::-1] in joined else ends, []).append(mark)
    cells = {}
    for (i, j), marks in joined.items():
        codes = _CODES[coding].get(" ".join(marks))
        if codes is None:
            u, v = quote(graph.vertices[i]), quote(graph.vertices[j])
            remedy = "use the native format"
            if has_circles(graph) and coding not in CIRCLE_FORMATS:
                remedy = f"the formats that hold a PAG's circles are {', '.join(CIRCLE_FORMATS)}"
            raise UsageError(
                f"the {coding} format cannot hold {' and '.join(marks)} between {u} and {v}; "
                + remedy
            )
        cells[i, j], cells[j, i] = codes
    return cells


def write(graph: Graph, coding: str) -> str:
    names = [shield(name) for name in graph.vertices]
    filled: list[dict[int, int]] = [{} for _ in names]
    for (i, j), code in cells_of(graph, coding).items():
        filled[i][j] = code

    def lines() -> Iterator[list[str]]:
        yield ["", *names]
        for name, codes in zip(names, filled, strict=True):
            row = ["0"] * len(names)
            for j, code in codes.items():
                row[j] = str(code)
            yield [name, *row]

    return csv_text(lines())
