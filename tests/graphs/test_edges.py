import pickle
from itertools import product

import pytest

from posetdist import Graph
from posetdist.graphs.edges import ENDS, KINDS, mirrored
from posetdist.graphs.naming import indexed, named

MARKS = [*KINDS, "<-", "<-o"]


@pytest.mark.parametrize(("first", "second"), list(product(MARKS, repeat=2)))
def test_every_pair_of_endpoint_marks_survives_numbering_and_pickling(first, second):
    graph = Graph._of_edges("abc", [("a", first, "b"), ("c", second, "b")])
    assert graph == Graph._of_edges("cba", [("b", mirrored(first), "a"), ("c", second, "b")])
    numbered = indexed(graph, "abc")
    assert (numbered.end(0, 1), numbered.end(1, 0)) == ENDS[first]
    assert named(numbered, "abc") == graph == pickle.loads(pickle.dumps(graph))
