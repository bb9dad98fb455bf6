"""Results as Python values."""

import posetdist


def test_a_result_is_true_only_for_yes():
    assert posetdist.certify("graded", 3) and not posetdist.certify(
        "graded", 3, graph_class="mpdag"
    )
    assert not posetdist.certify("graded", 4, method="sat", time_limit=0)
    assert posetdist.search("d >= 0", 2) and not posetdist.search("d == 0", 2)
    assert not posetdist.search("d >= 0", 9, time_limit=0)
    pair = "a->b<-c", "a--b--c"
    assert posetdist.distance(*pair, at_most=2) and not posetdist.distance(*pair, at_most=1)
    assert posetdist.distance("a--b", "a--b")
