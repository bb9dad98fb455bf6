"""What is written verifies by default, and on every machine."""

import json
import math
import time
from itertools import combinations, count, permutations

import pytest
from helpers import DATA

import posetdist
from posetdist import work
from posetdist.api import verification
from posetdist.encodings.cnf import Formula
from posetdist.graphs.classes import class_named
from posetdist.proofs import checker
from posetdist.proofs.audit import Audit
from posetdist.proofs.format import Rejected, Vertices
from posetdist.proofs.order import order_of


def clique(n, without=0):
    return ";".join([f"v{u}--v{v}" for u, v in combinations(range(n), 2)][without:])


def test_a_long_cover_in_the_largest_bucket_verifies():
    result = posetdist.compare(clique(8, 1), clique(8), graph_class="mpdag", proof=True)
    assert result.cover and result.certificate["version"] == 2
    assert posetdist.verify(result.certificate).verified is True


@pytest.mark.parametrize(
    ("lower", "upper", "cover"),
    [
        (clique(36, 1) + ";v0->v1", clique(36), True),
        (clique(36, 2) + ";v0->v1;v0->v2", clique(36), False),
        (clique(36) + ";x;y", clique(36) + ";x->y", True),
    ],
    ids=["undirected", "twice", "new arc"],
)
def test_steps_in_a_dense_bucket_need_no_refutation(lower, upper, cover):
    result = posetdist.compare(lower, upper, graph_class="mpdag", proof=True)
    assert (result.relation, result.cover, result.certificate["version"]) == ("below", cover, 3)
    assert "drup" not in json.dumps(result.certificate)
    assert posetdist.verify(result.certificate).verified is True


def test_a_rule_proves_no_false_order():
    kind, at = class_named("mpdag"), Vertices("abcd")
    near = posetdist.neighbors("a--b--c;d", graph_class="mpdag", radius=3).graphs
    graphs = [at.graph(str(graph), "") for graph in near]
    order, verdicts = order_of(kind, at, Audit()), set()
    for lower, upper in permutations(graphs, 2):
        if lower.marks < upper.marks:
            true = kind.below(lower, upper)  # by listing DAGs
            try:
                order.below(lower, upper, {"rule": True})
            except Rejected:
                verdicts.add(("rejected", true))
            else:
                verdicts.add(("accepted", true))
    assert verdicts == {("accepted", True), ("rejected", True), ("rejected", False)}


@pytest.mark.parametrize(
    "call",
    [
        lambda: posetdist.distance("a->b<-c", "a->b->c", graph_class="pag", proof=True),
        lambda: posetdist.compare("a;b", "a--b", proof=True),
        lambda: posetdist.validate("a--b--c", proof=True),
        lambda: posetdist.certify("greatest", 2, graph_class="dag", proof=True),
        lambda: posetdist.search("d < shd1", 3, proof=True),
    ],
)
def test_what_could_not_be_checked_is_not_written(call, monkeypatch):
    assert posetdist.verify(call().certificate).verified is True
    monkeypatch.setattr(checker, "_BASE_WORK", 0)
    monkeypatch.setattr(checker, "_WORK_PER_CHARACTER", 0)
    result = call()
    assert result.certificate is None and "there is no certificate" in result.notes[-1]


@pytest.mark.parametrize("name", ["relation-cover", "distance-cpdag", "theorem-refutation"])
def test_a_slow_machine_does_the_same_work(name, monkeypatch):
    def spent():
        meter = work.Meter()
        document = json.loads((DATA / "certificates" / f"{name}.json").read_text())
        assert verification._verdict(document, Audit(), meter, 1) == (True, None)
        return meter.spent

    fast, ticks = spent(), count(step=10**12)
    for clock in ("thread_time", "thread_time_ns", "process_time", "process_time_ns"):
        monkeypatch.setattr(time, clock, lambda: next(ticks))
    assert spent() == fast


def test_short_lines_that_propagate_far_are_paid_for():
    formula = Formula()
    chain = formula.variables(5000)
    for x in chain[:-1]:
        formula.add(-x, x + 1)
    lines = [f"-2 {chain[-1]} 0", f"d -2 {chain[-1]} 0"] * 40 + ["0"]
    with work.metered(work.Meter(60_000)), pytest.raises(work.OutOfWork):
        Audit().refutation("chain", formula, lines)
    with work.metered(work.Meter(math.inf)), pytest.raises(Rejected):
        Audit().refutation("chain", formula, lines)
