"""The advice to transpose a matrix needs a clear gap."""

import pytest

import posetdist
from posetdist import Graph


@pytest.mark.filterwarnings("ignore::posetdist.InputWarning")
@pytest.mark.parametrize(
    ("missing", "reversed_", "right", "advised"),
    [
        (23, 3, 0, False),  # SHD1 26 against 23
        (20, 6, 3, False),  # also 26 against 23
        (23, 10, 1, True),  # 33 against 24
        (0, 2, 0, True),
        (0, 1, 0, False),
        (0, 30, 20, False),  # a wide gap, but neither reading is good
    ],
)
def test_the_gap(missing, reversed_, right, advised):
    arcs = [(f"u{i}", f"v{i}") for i in range(missing + reversed_ + right)]
    truth = Graph(directed=arcs)
    found = Graph(
        truth.vertices, [arc[::-1] for arc in arcs[:reversed_]] + arcs[reversed_:][:right]
    )
    matrix = posetdist.read(found.to_numpy(), names=truth.vertices)
    notes = posetdist.distance(truth, matrix, graph_class="dag").notes
    assert any("may be transposed" in note for note in notes) == advised
