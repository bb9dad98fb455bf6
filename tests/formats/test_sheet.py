"""A text is split into cells once, and whoever asks gets the same rows."""

import pytest

from posetdist import Graph, ReadError
from posetdist.formats.reading import from_text
from posetdist.formats.sheet import KEPT, Sheet
from posetdist.formats.tables import cells

CHAIN = [(f"v{i}", f"v{i + 1}") for i in range(2 * KEPT)]
NAMES = ["v0", *(v for _, v in CHAIN)]
MATRIX = [["", *NAMES], *([u, *(int((u, v) in CHAIN) for v in NAMES)] for u in NAMES)]


@pytest.mark.parametrize(
    "rows",
    [
        [("from", "to"), *CHAIN],
        [("edge", "weight"), *((f"{u} -> {v}", 1) for u, v in CHAIN)],
        MATRIX,
    ],
    ids=["arcs", "edge-column", "matrix"],
)
def test_recognition_and_the_reader_share_one_split(rows, monkeypatch):
    calls, split = [], cells.rows
    monkeypatch.setattr(cells, "rows", lambda *given: calls.append(given) or split(*given))
    assert from_text(cells.csv_text(rows)) == Graph(NAMES, CHAIN)
    assert len(calls) == 1


@pytest.mark.parametrize("count", [0, 1, KEPT - 1, KEPT, KEPT + 1, 2 * KEPT])
def test_passes_side_by_side_each_get_every_row(count):
    sheet = Sheet(cells.csv_text(CHAIN[:count]))
    expected = list(enumerate(map(list, CHAIN[:count]), 1))
    assert sheet.head(3) == expected[:3]
    assert list(zip(sheet.rows(), sheet.rows(), strict=True)) == [(row, row) for row in expected]
    assert list(sheet.rows()) == expected


@pytest.mark.parametrize("place", [KEPT - 5, KEPT + 5])
def test_a_fault_is_met_by_every_pass_that_gets_so_far(place):
    sheet = Sheet(",a,b\n" * place + "x,a,b\n")
    for _ in range(2):
        with pytest.raises(ReadError, match=f"line {place + 1}: this row starts left"):
            list(sheet.rows())
        assert len(sheet.head(12)) == 12
