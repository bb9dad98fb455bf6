"""Adjacency matrices: each tool's coding, and each layout in text."""

import contextlib
import itertools
import random

import numpy
import pandas
import pytest

import posetdist
from posetdist import Graph
from posetdist.formats.builder import Options
from posetdist.formats.matrices import layout
from posetdist.formats.sheet import Sheet

NAN = float("nan")
# M[i, j] and M[j, i] for each kind of edge from i to j, from each tool's manual.
CODES = {
    "matrix": {"->": (1, 0), "--": (1, 1)},
    "pcalg": {"->": (0, 1), "--": (1, 1), "<->": (2, 2)},
    "causal-learn": {"->": (-1, 1), "--": (-1, -1), "<->": (1, 1)},
    "gadjid": {"->": (1, 0), "--": (2, 0)},
    "lingam": {"->": (0, -1.5), "<->": (NAN, NAN)},
    "gcastle": {"->": (1, 0), "--": (-1, 0)},
    "ggm": {"->": (1, 0), "--": (10, 10), "<->": (100, 100)},
    "miic": {"->": (2, -2), "--": (1, 1), "<->": (6, 6)},
    "pcalg-pag": {"->": (2, 3), "--": (3, 3), "<->": (2, 2)},
}
LAYOUTS = [
    lambda frame: frame.to_csv(),
    lambda frame: frame.to_csv(sep="\t", na_rep="NA"),
    lambda frame: frame.to_csv(sep=";", decimal=","),
    lambda frame: frame.to_csv(sep=" ", na_rep="NA", index_label=False, quoting=2),
    lambda frame: frame.loc[frame.columns].to_csv(index=False, na_rep="NaN"),
    lambda frame: frame.to_string(),
    lambda frame: frame.to_string(line_width=24),
]
AMAT = "Adjacency Matrix {0}amat{1} (3 x 3) of type {0}{2}{1}:\n  a b c\n"
COLLIDER = "a -> b <- c"


def read(text, format=None, threshold=None):
    return layout.read(Sheet(text), Options(format, threshold))


def assumptions(graph):
    return " ".join(graph._origin.assumptions)


def is_noted_as_row_to_column(graph):
    return any("row → column" in note for note in graph._origin.notes)


def random_frame(rng, coding, size):
    names = rng.sample(["x", "y", "n", "T", "F", "rain", "X1", "X2", "X10"], size)
    array, lines = numpy.zeros((size, size)), list(names)
    for pair in itertools.combinations(range(size), 2):
        if rng.random() < 0.4:
            (i, j), mark = rng.sample(pair, 2), rng.choice(list(CODES[coding]))
            array[i, j], array[j, i] = CODES[coding][mark]
            lines.append(f"{names[i]} {mark} {names[j]}")
    frame = pandas.DataFrame(array if coding == "lingam" else array.astype(int), names, names)
    return frame.loc[rng.sample(names, size)], Graph.parse("\n".join(lines))


@pytest.mark.parametrize("coding", CODES)
def test_each_coding_in_each_layout_comes_back(coding):
    rng = random.Random(coding)
    for _ in range(12):
        frame, graph = random_frame(rng, coding, rng.randint(2, 8))
        for write in LAYOUTS:
            text = write(frame)
            assert layout.looks_like_matrix(Sheet(text)), text
            assert read(text, coding) == graph, text
            with contextlib.suppress(posetdist.ReadError):
                guess = read(text)
                # Symmetric 1s say "undirected" in every coding but causal-learn's.
                blind = coding == "causal-learn" and not (graph.directed or graph.undirected)
                assert guess == graph or is_noted_as_row_to_column(guess) or blind, text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",a,b,c\na,,x,\nb,,,\nc,,X,", COLLIDER),
        (",x,y,n\nx,no,yes,no\ny,no,no,no\nn,no,yes,no", "x -> y <- n"),
        (",a,b,c\na,NA,1,NA\nb,NA,NA,NA\nc,NA,1,NA", COLLIDER),
        (",a,b,c\nc,0,1,-\nb,0,-,0\na,-,1,0", COLLIDER),
        (AMAT.format("'", "'", "cpdag") + "a . . .\nb 1 . 1\nc . . .", COLLIDER),
        (AMAT.format("\u2018", "\u2019", "pag") + "a . 2 .\nb 3 . 3\nc . 2 .", COLLIDER),
        (AMAT.format("'", "'", "pag") + "a . TRUE .\nb . . .\nc . TRUE .", COLLIDER),
        ('3 x 3 sparse Matrix of class "ngCMatrix"\n  a b c\na . | .\nb . . .\nc . | .', COLLIDER),
        (
            '3 x 3 sparse Matrix of class "dgCMatrix"\n'
            "  [[ suppressing 3 column names 'a', 'b', 'c' ... ]]\n\na . 1 .\nb . . .\nc . 1 .",
            COLLIDER,
        ),
        ("> m\n  a b\na 0 1\nb 0 0\nc 0 1\n  c\na 0\nb 0\nc 0", COLLIDER),
        ("##   a b c\n## a 0 1 0\n## b 0 0 0\n## c 0 1 0", COLLIDER),
        ("a,b,c\n0,2,0\n3,0,3\n0,2,0", COLLIDER),
        ("0 1\n1 0", "0 -- 1"),
        ("to    a  b\nfrom\na     0  1\nb     0  0", "a -> b"),
        ("X1,X2\n0,1\n1,0", "X1 -- X2"),
        ("V1,V2,V3\n0,1,0\n0,0,0\n0,1,0", "V1 -> V2 <- V3"),
        ("cause,effect\n0,1\n0,0", "cause -> effect"),
        (
            "     [,1] [,2]\n[1,] 0 1\n[2,] 0 0\n[3,] 0 1\n     [,3]\n[1,] 0\n[2,] 0\n[3,] 0",
            "0 -> 1 <- 2",
        ),
        ("| | a | b |\n|---|---|---|\n| a | 0 | 1 |\n| b | 0 | 0 |", "a -> b"),
        (",from,to\nfrom,0,1\nto,0,0", "from -> to"),
    ],
)
def test_sheets_and_prints(text, expected):
    assert layout.looks_like_matrix(Sheet(text))
    assert read(text) == Graph.parse(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b\na,0,-1\nb,0,0", "gcastle"),
        (",a,b\na,0,101\nb,100,0", "ggm"),
        (",a,b\na,0,2\nb,1,0", "pcalg-pag.*causal-learn"),
        (",a,b\na,0,inf\nb,0,0", "infinite"),
        (",a,b\na,1,0.4\nb,0.4,1", "correlation"),
        (",a,b,c\na,0,1,0\nb,,0,1\nc,,,0", "triangle"),
        ("0\n1 0\n0 1 0", "triangle"),
        (",a,b\na,0,1\nb,0,0\nTotal,0,1", "not square"),
        ("a,b,c\n#DIV/0!,0,1\n0,0,1\n0,0,0", "line 2, column 1"),
        (",A,B,C\na,,,x\nb,,,x\nc,,,", "different names"),
        ("0 3\n4 0", "matrix or an edge list"),
        ("0 1 0\n0 0 0", "not square"),
        (",a,b\na,0,1\nb,0,0\n\n,a,b\na,0,0\nb,1,0", "several"),
        ("0 1 0 0\n0 0 0 0\n0 0 0 0\n0 0 0 0\n\n" * 2, "several"),
        (pandas.DataFrame(numpy.eye(30, k=1)).to_string(max_rows=6, max_cols=6), "cut short"),
        (str(numpy.eye(40, k=1)), "cut short"),
    ],
)
def test_doubtful_matrices_are_refused_with_their_cause(text, cause):
    assert layout.looks_like_matrix(Sheet(text))
    with pytest.raises(posetdist.ReadError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "rain mud 0.5\nhose mud 1.5",
        "rain mud 0.5\nhose mud 1.5\nmud slip 0.7",
        "G1\tG2\t1\nG3\tG2\t1\nG1\tG3\t0",
        "0 1\n0 2\n1 2",
        "0 1\n1 2",
        "0 1 0.5\n1 2 0.5\n2 3 0.5",
        "from,to\n0,1\n2,0",
        "from,to,weight,p\n0,1,0.5,0.1\n1,2,0.5,0.1",
        "x y\ny n",
        "a,x\nx,y",
        "1 -> 2\n2 -> 3",
    ],
)
def test_edge_lists_are_no_matrices(text):
    assert not layout.looks_like_matrix(Sheet(text))


def test_numpy_prints_come_back():
    array = numpy.eye(25, k=1)  # wide enough for NumPy to wrap its rows
    path = Graph([], [(i, i + 1) for i in range(24)])
    assert posetdist.read(str(array), "matrix") == posetdist.read(repr(array), "matrix") == path
    with pytest.raises(posetdist.ReadError, match="cut short"):
        posetdist.read(repr(numpy.eye(40, k=1)))


def test_ggm_adds_its_codes():
    assert read(",a,b\na,0,101\nb,100,0", "ggm") == Graph.parse("a -> b; a <-> b")


@pytest.mark.filterwarnings("error")
def test_row_to_column_is_a_note_and_no_warning():
    graph = Graph.parse("a -> b <- c; c -- d")
    again = posetdist.read(graph.to_numpy(), names=graph.vertices)
    assert again == graph and is_noted_as_row_to_column(again)
    assert posetdist.distance(",a,b,c\na,0,1,0\nb,0,0,0\nc,0,1,0", COLLIDER).distance == 0
    assert not assumptions(read(",a,b\na,0,1\nb,0,0", "matrix"))
    assert not assumptions(read(",a,b\na,0,1\nb,1,0"))


def test_a_threshold_acts_on_weights_and_never_on_codes():
    notears = ",a,b,c\na,0.001,1.2,0.02\nb,-0.003,0,0.01\nc,0.004,-0.9,0.002"
    assert "threshold" in assumptions(read(notears, "matrix"))
    cut = read(notears, "matrix", 0.3)
    assert cut == Graph.parse(COLLIDER) and cut._origin.weighted and not assumptions(cut)
    assert "threshold" in assumptions(read(",a,b\na,0,0.9\nb,0.6,0", "matrix"))
    codes = read(",a,b\na,0,-1\nb,1,0", None, 5)
    assert codes == Graph.parse("a -> b") and not codes._origin.weighted
    mixed = ",a,b,c\na,0,0,2\nb,0.7,0,0\nc,2,0,0"
    assert read(mixed, "pcalg", 3) == Graph.parse("a <-> c; b")


@pytest.mark.parametrize(("delimiter", "zero"), [(",", "0"), ("\t", "0.0"), (" ", "FALSE")])
def test_wide_rows_are_skimmed_without_loss(delimiter, zero):
    rng, size = random.Random(1), 300
    arcs = {(rng.randrange(j), j) for j in range(1, size)} | {(size - 1, 0)} - {(0, size - 1)}
    arcs.discard((0, size - 1))
    rows = [
        [f'"v{i}"', *("1" if (i, j) in arcs else zero for j in range(size))] for i in range(size)
    ]
    graph = Graph([f"v{i}" for i in range(size)], [(f"v{i}", f"v{j}") for i, j in arcs])
    for odd in (zero, "0e0", f'"{zero}"'):
        rows[200][5] = odd
        lines = [['""', *graph.vertices], *rows]
        assert read("\n".join(map(delimiter.join, lines)) + "\n") == graph


def test_damaged_text_raises_only_our_errors():
    rng = random.Random(2)
    seeds = [write(random_frame(rng, coding, 3)[0]) for write in LAYOUTS for coding in CODES]
    seeds += [",a,b\na,,x\nb,,", AMAT.format("'", "'", "pag") + "a . 2 .\nb 3 . 3\nc . 2 ."]
    pieces = [*',;\t \n"#x.-012\\', "", "NA", "...", "1e999", "\n\n", "# ", "0.01", "[1,]"]
    outcomes = set()
    for _ in range(2500):
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(text) + 1)
            text = text[:place] + rng.choice(pieces) + text[place + rng.choice((0, 1, 1, 9)) :]
        try:
            layout.looks_like_matrix(Sheet(text))
            outcomes.add(type(read(text, rng.choice([None, *CODES]), rng.choice([None, 0.5]))))
        except posetdist.Error:
            outcomes.add(posetdist.Error)
    assert outcomes == {Graph, posetdist.Error}
