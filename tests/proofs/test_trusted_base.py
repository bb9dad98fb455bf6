"""That the check of a path between CPDAGs needs no separate check of its ends."""

import pytest

import posetdist


@pytest.mark.parametrize(
    ("graph_class", "text", "start", "reason"),
    [
        ("cpdag", "a -> b", ["ab"], "does not start at graph a"),
        ("cpdag", "a -> b; b -> a", ["ab"], "joins two vertices twice"),
        ("cpdag", "a -- b; a <-> b", ["ab"], "does not start at graph a"),
        ("polytree-cpdag", "a -- b -- c -- a", ["ab", "bc", "ac"], "not a polytree"),
    ],
)
def test_the_path_alone_shows_up_an_invalid_graph(graph_class, text, start, reason):
    claim = {"kind": "distance", "class": graph_class, "measure": "model", "lower": 0, "upper": 0}
    certificate = posetdist.distance("a -- b", "a -- b", proof=True).certificate
    certificate["claim"] = claim | {"a": text, "b": text}
    certificate["path"]["start"] = list(map(list, start))
    assert reason in posetdist.verify(certificate).reason
