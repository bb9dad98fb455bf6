"""An altered certificate of a theorem is rejected."""

import pytest

import posetdist


def swap_graphs(document):
    graphs = document["witness"]["graphs"]
    graphs["b"] = graphs["a"]


ALTERED = {
    "verdict": ("cpdag", "upper-semimodular", lambda c: c["claim"].update(holds=True)),
    "enumerated verdict": (
        "cpdag",
        "meet-semilattice",
        lambda c: (c["claim"].update(holds=True), c.update(enumeration=True)),
    ),
    "property": ("cpdag", "upper-semimodular", lambda c: c["claim"].update(property="graded")),
    "class": ("mpdag", "graded", lambda c: c["claim"].update({"class": "polytree-mpdag"})),
    "size": ("cpdag", "lower-semimodular", lambda c: c["claim"].update(n=3)),
    "diamond": ("cpdag", "lower-semimodular", swap_graphs),
    "meet": ("cpdag", "meet-semilattice", swap_graphs),
    "maximal": ("dag", "greatest", swap_graphs),
    "chain": ("mpdag", "graded", lambda c: c["witness"]["chains"][1].pop(1)),
    "helpers": ("mpdag", "upper-semimodular", lambda c: c.update(between=[])),
    "absence": ("dag", "join-semilattice", lambda c: c.update(absences=[])),
    "terms": ("dag", "graded", lambda c: c["refutations"]["long-cover"].update(terms=[])),
    "refuted class": ("dag", "lower-semimodular", lambda c: c["claim"].update({"class": "cpdag"})),
    "missing shape": ("dag", "lower-semimodular", lambda c: c["refutations"].pop("long-cover")),
}


@pytest.mark.parametrize("name", ALTERED)
def test_altered_theorems_are_rejected(name):
    graph_class, which, alter = ALTERED[name]
    document = posetdist.certify(
        which, 4, graph_class=graph_class, method="sat", proof=True
    ).certificate
    assert posetdist.verify(document).verified
    alter(document)
    assert not posetdist.verify(document).verified
