"""Recognition ends in the right format, or in a refusal with the true cause."""

import datetime
import io
import json
import zipfile

import openpyxl
import pytest
from helpers import DATA

import posetdist
from posetdist import Graph
from posetdist.formats import reading

INPUTS = DATA / "inputs"
EXPECTED = [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text().splitlines()]
COLLIDER = Graph.parse("rain -> mud <- hose")


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_each_sample_is_read_as_meant_or_refused_with_its_cause(row):
    try:
        graph = posetdist.read(INPUTS / row["file"])
    except posetdist.ReadError as error:
        cause = str(error).partition(row["file"])[2]
        assert row["refusal"] and row["refusal"] in cause, cause
    else:
        assert graph == Graph.parse(row["graph"])


@pytest.mark.parametrize(
    "text",
    [
        "[('rain', 'mud'), ('hose', 'mud')]",
        '[["rain", "mud"], ["hose", "mud"]]',
        "{('rain', 'mud'), ('hose', 'mud')}",
        "(('rain', 'mud'), ('hose', 'mud'))",
        "('rain', 'mud')\n('hose', 'mud')",
        "edges = [('rain', 'mud'),\n         ('hose', 'mud'),\n]",
        ">>> G.edges\nOutEdgeView([('rain', 'mud'), ('hose', 'mud')])\n>>> ",
        "In [3]: G.edges\nOut[3]: OutEdgeView([('rain', 'mud'), ('hose', 'mud')])",
        "[('rain', 'mud', {'weight': 2.0}), ('hose', 'mud', {'weight': -1.5})]",
        "[(np.str_('rain'), np.str_('mud')), (np.str_('hose'), np.str_('mud'))]",
        "['rain -> mud', 'hose -> mud']",
        "[{'from': 'rain', 'to': 'mud'}, {'from': 'hose', 'to': 'mud'}]",
        "   from   to\n0  rain  mud\n1  hose  mud",
        "   from   to\n0  rain  mud\n1  hose  mud\n\n[2 rows x 2 columns]",
        '> arcs(fit)\n     from   to\n[1,] "rain" "mud"\n[2,] "hose" "mud"\n> ',
        '##      from   to\n## [1,] "rain" "mud"\n## [2,] "hose" "mud"',
        '     [,1]   [,2]\n[1,] "rain" "mud"\n[2,] "hose" "mud"',
        "# A tibble: 2 × 2\n  from  to\n  <chr> <chr>\n1 rain  mud\n2 hose  mud",
        '[1] "rain -> mud" "hose -> mud"',
        "| from | to |\n|:-----|---:|\n| rain | mud |\n| hose | mud |",
        "Edges\n\nfrom | to\n--- | ---\n**rain** | `mud`\nhose | mud",
        "| from | edge | to |\n|---|---|---|\n| mud | <-- | rain |\n| hose | --> | mud |",
        "| | rain | hose | mud |\n|---|---|---|---|\n| rain | 0 | 0 | 1 |\n| hose | 0 | 0 | 1 |\n"
        "| mud | 0 | 0 | 0 |",
        "+------+-----+\n| from | to  |\n+------+-----+\n| rain | mud |\n| hose | mud |\n"
        "+------+-----+",
        "The graph:\n```dot\ndigraph { rain -> mud; hose -> mud }\n```\n",
        "- rain -> mud\n- hose -> mud",
        "1. rain --> mud\n2. hose --> mud",
        "rain → mud ← hose",
        "rain –> mud\nhose —> mud",
        "rain,mud\nhose,mud",
        "rain -> mud,0.5\nhose -> mud,0.7\nrain -> hose,0",
        "edge,weight\nrain->mud,0.5\nmud<-hose,0.7",
        '"","x"\n"1","rain -> mud"\n"2","hose -> mud"',
        "rain,->,mud\nhose,->,mud",
        "rain -> mud 0.5\nhose -> mud 0.7",
        "rain mud -->\nmud hose <--",
    ],
)
def test_graphs_as_they_are_pasted(text):
    assert posetdist.read(text) == COLLIDER


@pytest.mark.parametrize(
    "text",
    [
        "[[0 1 0]\n [0 0 0]\n [0 1 0]]",
        "[[0. 1. 0.]\n [0. 0. 0.]\n [0. 1. 0.]]",
        "array([[0, 1, 0],\n       [0, 0, 0],\n       [0, 1, 0]], dtype=int8)",
        "Tensor([[0, 1, 0], [0, 0, 0], [0, 1, 0]])",
        "[[False  True False]\n [False False False]\n [False  True False]]",
        "     [,1] [,2] [,3]\n[1,]    0    1    0\n[2,]    0    0    0\n[3,]    0    1    0",
        "[(0, 1), (2, 1), (0, 1)]",
        "0 -> 1\n2 -> 1",
    ],
)
def test_numbered_graphs_as_they_are_pasted(text):
    assert posetdist.read(text) == Graph.parse("0 -> 1 <- 2")


def test_a_named_coding_applies_to_a_pasted_array():
    assert posetdist.read("[[0 0 0]\n [1 0 1]\n [0 0 0]]", "lingam") == Graph.parse("0 -> 1 <- 2")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2', "Pajek"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1", "Matrix Market"),
        ("graph TD\n  a --> b", "Mermaid"),
        ("\\begin{tikzpicture}\n\\draw[->] (a) -- (b);", "TikZ"),
        ('<?xml version="1.0"?>\n<gexf><graph/></gexf>', "GEXF"),
        ("<!DOCTYPE html>\n<html><body>a -> b</body></html>", "HTML"),
        ("<shopping/>", "<shopping>"),
        ("y ~ a + b\nb ~~ a", "formula"),
        ("dagify(y ~ a + b)", "formula"),
        ("lhs,op,rhs\nb,~,a\nb,~,c", "formula"),
        ("edge,weight\nunit,none\na -> b,0.5", "weight"),
        ("Edges:\na -> b", "notation"),
        ("edges:\n  - [a, b]", "YAML"),
        ("BAYES\n2\n2 2", "UAI"),
        ("1 a\n2 b\n#\n1 2", "TGF"),
        ("structure(c(0, 0, 1, 0), dim = c(2L, 2L))", "dput"),
        ("version https://git-lfs.example/spec/v1\noid sha256:00\nsize 3", "LFS"),
        (b"\x89PNG\r\n\x1a\n\0\0", "PNG"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"\xd0\xcf\x11\xe0\0", "xls"),
        ("[[0 1 ... 0 0]\n ...\n [0 0 ... 0 0]]", "cut short"),
        ("# A tibble: 12 × 2\n  from to\n1 a b\n# ℹ 11 more rows", "cut short"),
        ("[('a', 'b')]\n[('b', 'c')]", "graphs"),
        ("```\na -> b\n```\n```\nb -> c\n```", "graphs"),
        ("['a', 'b', 'c']", "no edges"),
        ("[a, b]", "unexpected"),
        ("(a,b); (b,c)", "notation"),
        ("a -> (b, c)", "notation"),
        ("mud:rain,hose", "notation"),
        ("a -> b:0.5", "notation"),
        ("X1o->X2", "o->"),
        ("X2<-oX1", "o->"),
        ("ao->b", "o->"),
        ("X1o-oX2", "o-o"),
        ("chest pain -> heart attack\nhigh salt -> blood pressure", "double quotes"),
        ("a,b\nc,d", "header"),
    ],
)
def test_other_things_are_refused_by_their_own_name(content, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        reading.from_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(
    "text",
    ["tobacco->cancer", "CD4+ -> IL(2); Crohn's -> x", "a, b, c", "a -> b; c\nb -> d; e", "1; 2"],
)
def test_native_text_stays_native(text):
    assert posetdist.read(text) == Graph.parse(text)


def test_naming_the_native_format_takes_text_as_it_stands():
    assert posetdist.read("X1o->X2", "native").directed == {("X1o", "X2")}


def test_a_heading_above_native_text_is_pointed_out():
    with pytest.warns(posetdist.InputWarning, match="may be a heading"):
        posetdist.read("edges\na -> b")


@pytest.mark.parametrize(
    ("text", "format"), [("sun wind\nrain mud", None), ("sun,wind\nrain,mud", "arcs")]
)
def test_an_edge_list_may_start_with_names_that_never_recur(text, format):
    with pytest.warns(posetdist.InputWarning, match="not a header"):
        assert posetdist.read(text, format) == Graph.parse("sun -> wind; rain -> mud")


def test_a_square_table_of_numbers_under_an_edge_header_is_no_matrix():
    table = "lag,src_node,dst_node\n0,1,3\n0,0,3\n0,2,0"
    assert posetdist.read(table) == Graph.parse("1 -> 3 <- 0 <- 2")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


ARCS = [["from", "to"], ["rain", "mud"], ["hose", "mud"]]
MATRIX = [[None, "rain", "hose", "mud"], ["rain", 0, 0, 0.7], ["hose", 0, 0, 1], ["mud", 0, 0, 0]]


@pytest.mark.parametrize(
    "rows", [ARCS, MATRIX, [["A title"], [], *ARCS], [["rain -> mud <- hose"]]]
)
def test_a_sheet_is_read_as_its_csv_would_be(rows):
    assert reading.from_bytes(workbook(graph=rows, blank=[])) == COLLIDER


def test_every_sheet_of_a_workbook_is_accounted_for():
    graph = reading.from_bytes(workbook(about=[["Made by hand, in May."]], graph=ARCS))
    assert graph == COLLIDER and "about" in graph._origin.assumptions[-1]
    with pytest.raises(posetdist.ReadError, match="true, learned hold 2 graphs"):
        reading.from_bytes(workbook(true=ARCS, learned=MATRIX))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [(datetime.date(2020, 9, 2), "B4 holds a date"), ("=B2", "B4 holds a formula")],
)
def test_cells_that_hide_their_text_are_refused(cell, cause):
    with pytest.raises(posetdist.ReadError, match=cause):
        reading.from_bytes(workbook(graph=[*ARCS, ["rain", cell]]))


@pytest.mark.parametrize(
    ("member", "cause"), [("arr_0.npy", "npz"), ("g.csv", "ZIP"), ("xl/workbook.xml", "damaged")]
)
def test_other_archives_are_named(member, cause):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(member, "x")
    with pytest.raises(posetdist.ReadError, match=cause):
        reading.from_bytes(stream.getvalue())


@pytest.mark.parametrize(
    "text", ["0; a -> b", "x # one\ny # two\nz\n", '"p q" -- a\n"u,v" <- b\n"p q"\n0\n']
)
def test_isolated_vertices_do_not_make_native_text_a_table(text):
    assert posetdist.read(text) == posetdist.Graph.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "b, a -- to #c\na #c\nto\n0\n",
        "b, a #c\na #c\nto\n0\n",
        "p o-o 0 o-o q\n0 o-o to o-o p #c\n0\n0\n",
        '"x -- y"\t→\t"1"\n',
        '"x -- y"\t->\t"z"\t# c\n',
        '0\t->\t"x1"\t--\t"b"\t# c\n"x1"\t--\t"x -- y"\t--\t"q\\"r"\n',
        '"a b"\to->\t"c d"\t<-o\t"e"\n',
    ],
)
def test_native_text_is_not_taken_for_a_table(text):
    assert reading.from_text(text) == Graph.parse(text)


@pytest.mark.parametrize("text", [",a\na,0", "Title\n,a\na,0", '"","a"\n"a",0'])
def test_a_matrix_of_one_cell_is_still_one(text):
    assert reading.from_text(text) == Graph(["a"])
