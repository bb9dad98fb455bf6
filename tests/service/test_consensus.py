"""`consensus` as its users meet it: members, weights, limits, files, proofs and the route."""

import json
import random
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy
import pytest
from helpers import run

import posetdist
from posetdist import Graph, consensus
from posetdist.graphs.classes import class_named
from posetdist.graphs.naming import indexed
from posetdist.service.answers import answer
from posetdist.service.consensus import measuring, search
from posetdist.service.running import runner
from posetdist.solver.clock import Clock, OutOfTime
from posetdist.solver.consensus.central import fall_back
from posetdist.solver.consensus.problem import Ensemble, Median

A, B, EMPTY, CYCLE = "a -> b <- c", "a -- b -- c", "a; b; c", "a -> b -> c -> a"


def ensemble(seed, n=6, count=7):
    rng = random.Random(seed)
    pairs = list(combinations("abcdefghijkl"[:n], 2))
    truth = {arc for arc in pairs if rng.random() < 2 / n}
    arcs = (truth ^ set(rng.sample(pairs, rng.randint(0, 3))) for _ in range(count))
    return [Graph(list("abcdefghijkl"[:n]), sorted(some)) for some in arcs]


def posted(**body):
    status, reply = answer("consensus", "application/json", 20, 1000, json.dumps(body).encode())
    return status, json.loads(reply)


@pytest.mark.parametrize("kind", ["cpdag", "dag", "admg", "mpdag", "pag"])
def test_distances_total_and_certificates_agree_with_distance(kind, tmp_path):
    graphs, weights = ensemble(3, n=5, count=5), [1, 0.5, 0, 2, 1]
    found = consensus(graphs, graph_class=kind, weights=weights, proof_dir=tmp_path, jobs=1)
    assert found.measure == ("pseudo" if kind in ("mpdag", "pag") else "model")
    options = {"graph_class": kind, "measure": found.measure}
    assert found.distances == [posetdist.distance(found.graph, x, **options).upper for x in graphs]
    assert found.lower <= found.total == numpy.dot(weights, found.distances)
    for graph, distance, file in zip(graphs, found.distances, found.certificates, strict=True):
        check = posetdist.verify(tmp_path / file)
        assert check.verified
        ends = [Graph.parse(check.claim[side]) for side in "ab"]
        assert ends == [found.graph, posetdist.complete(graph, graph_class=kind)]
        assert check.claim["lower"] == check.claim["upper"] == distance
    assert "rests on the solver" in " ".join(str(found).split())


def test_shares_outliers_and_unsettled_pairs():
    far = "a -- c -- d -- a -- e -- c; d -- e; b"
    found = consensus({**dict.fromkeys("pqrstu", A), "v": B, "w": B, "x": "a -- b; c", "far": far})
    assert found.graph == Graph.parse(f"{A}; d; e")
    assert found.edges[0] == {"ends": ["a", "b"], "frequency": 0.9, "marks": {"->": 0.6, "--": 0.3}}
    assert found.edges[1] == {"ends": ["b", "c"], "frequency": 0.8, "marks": {"<-": 0.6, "--": 0.2}}
    assert found.outliers == ["far"]
    assert found.unsettled == [{"vertices": ["a", "b", "c"], "pairs": [["a", "b"], ["b", "c"]]}]
    assert not consensus([A] * 3 + [B] * 2, support=0.6).unsettled


def test_weights_count_as_copies(tmp_path):
    copies = consensus([A, B, B, B, EMPTY])
    (tmp_path / "w.txt").write_text("1\n3\n1\n")
    for weights in ([1, 3, 1], numpy.array([1.0, 3, 1]), {1: 3, 0: 1, 2: 1}, tmp_path / "w.txt"):
        found = consensus([A, B, EMPTY], weights=weights)
        for key in ("graph", "total", "core", "edges"):
            assert getattr(found, key) == getattr(copies, key)
    done = run("consensus", A, B, EMPTY, "--weights", "1,3,1", "--json")
    assert json.loads(done.stdout)["total"] == copies.total == 4
    assert consensus([B, B, EMPTY], weights=[0.1, 0.7, 0.2]).core == Graph.parse(B)


@pytest.mark.parametrize(
    "weights",
    [[1], [1, -1], [0, 0], [1, float("nan")], [1, float("inf")], [1, "x"], [1, None], 2, {0: 1}],
)
def test_bad_weights_are_refused(weights):
    with pytest.raises(posetdist.UsageError, match="weights"):
        consensus([A, B], weights=weights)


def test_stacked_matrices_are_members(tmp_path):
    graphs = ensemble(1, n=4, count=5)
    stack, expected = numpy.stack([x.to_numpy() for x in graphs]), consensus(graphs)
    numpy.save(tmp_path / "stack.npy", stack)
    for given in (stack, [stack[:2], stack[2:]], stack.tolist(), tmp_path / "stack.npy"):
        found = consensus(given, names=list("abcd"))
        assert (found.graph, found.distances) == (expected.graph, expected.distances)
    with pytest.raises(posetdist.ReadError, match="moveaxis"):
        consensus(numpy.moveaxis(stack, 0, -1))


def test_the_graph_keeps_the_order_of_the_rows():
    chain = numpy.eye(12, k=1, dtype=int)
    found = consensus(numpy.stack([chain] * 3), graph_class="dag")
    assert (found.graph.to_numpy() == chain).all()
    assert (found.core.to_numpy() == chain).all()


def test_no_member_is_left_out():
    found = consensus([A, CYCLE, CYCLE])
    assert (found.repaired, len(found.distances)) == (2, 3)
    with pytest.raises(posetdist.InvalidGraphError, match="member 1"):
        consensus([A, CYCLE], repair=False)
    with pytest.raises(posetdist.InvalidGraphError, match="member 1"):
        consensus([A, "a o-> b; c"])
    with pytest.raises(posetdist.ReadError, match=r"absent\.txt"):
        consensus([A, "absent.txt"])
    for other in ("x -> y", "A -> b -> c"):
        with pytest.raises(posetdist.VertexMismatchError):
            consensus([A, A, other])


def test_latents_and_knowledge_apply_to_each_member():
    hidden, plain = "a -> b <- u -> c <- d", "a -> b <-> c <- d"
    found = consensus([hidden, plain], graph_class="pag", latent="u")
    assert (found.graph, found.total) == (Graph.parse("a o-> b <-> c <-o d"), 0)
    known = {"tiers": [["a"], ["b"], ["c"]]}
    found = consensus([B, B, "a -- b"], graph_class="mpdag", knowledge=known)
    assert found.graph == Graph.parse("a -> b -> c")


def test_a_time_limit_is_told(monkeypatch):
    monkeypatch.setattr("posetdist.service.consensus.search._GRACE_SECONDS", 0)
    done = run("consensus", *map(str, ensemble(2)), "--time-limit", "0", "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["stopped"], found["optimal"]) == (3, "time", False)
    assert "time limit cut short the median" in done.stderr
    assert found["total"] == (None if None in found["distances"] else sum(found["distances"]))
    assert posetdist.validate(found["graph"]).valid
    assert "Median" not in str(consensus(ensemble(2), time_limit=0))


def test_ctrl_c_gives_the_best_graph_and_the_bound(monkeypatch):
    graphs, measure, calls = ensemble(2), measuring.Measurer.each, []
    best = consensus(graphs).total

    def interrupted(*given):
        calls.append(given)
        if len(calls) == 1:
            raise KeyboardInterrupt
        return measure(*given)

    monkeypatch.setattr(measuring.Measurer, "each", interrupted)
    with pytest.raises(posetdist.Interrupted) as stop:
        consensus(graphs)
    found = stop.value.result
    assert found.lower <= best <= found.total
    assert found.distances == [posetdist.distance(found.graph, x).distance for x in graphs]


def test_workers_give_the_same_distances(monkeypatch, tmp_path):
    graphs = ensemble(4)
    expected = consensus(graphs, jobs=1)
    monkeypatch.setattr(measuring, "_HERE_SECONDS", 0)
    monkeypatch.setattr(runner, "_ALONE_SECONDS", -1)
    found = consensus(graphs, jobs=2, proof_dir=tmp_path)
    assert (found.total, found.distances) == (expected.total, expected.distances)
    assert all(posetdist.verify(tmp_path / file).verified for file in found.certificates)


def test_files_hold_the_graph_and_names_stay_text(tmp_path):
    odd = Graph(directed=[("<b>x</b>", "$y^$"), ("z", "$y^$")])
    for ending in ("txt", "csv", "dot", "graphml"):
        found = consensus({"<i>": odd}, output=tmp_path / f"g.{ending}")
        assert posetdist.read(tmp_path / f"g.{ending}") == found.graph == odd
    assert "<b>" not in found._repr_html_()
    consensus([odd], output=tmp_path / "g.out", to="tetrad", plot=tmp_path / "g.svg")
    assert (tmp_path / "g.out").read_text().startswith("Graph Nodes")
    assert "$y^$" in (tmp_path / "g.svg").read_text()
    with pytest.raises(posetdist.UsageError, match="one of the graphs"):
        consensus([tmp_path / "g.txt"], output=tmp_path / "g.txt")


def test_the_route_answers_alike_and_opens_no_file(tmp_path):
    status, reply = posted(graphs=[A, B, CYCLE], weights=[3, 1, 1], proof=True)
    assert status == 200
    assert all(posetdist.verify(x).verified for x in reply["certificates"])
    assert reply | {"certificates": None} == consensus([A, B, CYCLE], weights=[3, 1, 1]).to_json()
    (graph := tmp_path / "g.txt").write_text(A)
    (weights := tmp_path / "w.txt").write_text("1")
    for body in (
        {"graphs": [str(graph)]},
        {"graphs": [A], "weights": str(weights)},
        {"graphs": [A], "output": str(graph)},
        {"graphs": [A], "support": 1.5},
        {"graphs": [A], "support": 0},
        {"graphs": []},
    ):
        assert posted(**body)[0] == 422, body


@pytest.mark.parametrize(
    "text",
    [
        "weight\n1\n3\n0.5\n",
        "# posterior\n1 3 0.5",
        "[1, 3, 0.5]",
        ",0\n0,1\n1,3\n2,0.5\n",
        '"","x"\r\n"1",1\r\n"2",3\r\n"3",0.5\r\n',
        "id,weight\nr,0.5\np,1\nq,3\n",
        "r\t0.5\np\t1\nq\t3\n",
        "r 0.5\np 1\nq 3\n",
        "r,p,q\n0.5,1,3\n",
        "weight,id,score\n0.5,r,7\n1,p,8\n3,q,9\n",
        "V1,V2,V3\n1,3,0.5\n",
    ],
)
def test_a_file_of_weights_may_have_a_header_and_ids(text, tmp_path):
    (file := tmp_path / "w.csv").write_text(text)
    assert consensus({"p": A, "q": B, "r": EMPTY}, weights=file).weights == [1, 3, 0.5]


@pytest.mark.parametrize(
    "text",
    [
        "",
        ",",
        "weight",
        "NA\n1\n3\n",
        "weight\n1\nNA\n3\n",
        "id,weight\nq,1\nq,3\np,1\nr,1\n",
        "id,weight\nx,1\ny,3\nz,1\n",
        ",0\n2,1\n0,3\n1,1\n",
        "id,score,size\np,1,1\nq,1,3\nr,1,1\n",
        "weight\n0,5\n1,5\n2,5\n",
    ],
)
def test_a_doubtful_file_of_weights_is_refused(text, tmp_path):
    (file := tmp_path / "w.csv").write_text(text)
    with pytest.raises(posetdist.Error, match="weights"):
        consensus({"p": A, "q": B, "r": EMPTY}, weights=file)


def test_a_series_of_weights_goes_by_its_names():
    import pandas

    weights = pandas.Series({"q": 3, "p": 1})
    assert consensus({"p": A, "q": B}, weights=weights).weights == [1, 3]
    assert consensus([A, B], weights=pandas.Series([3, 1], index=[1, 0])).weights == [3, 1]


def test_other_matrices_outvote_one_that_looks_transposed():
    cpdag = Graph.parse("a -> b <- c; d -- e").to_numpy()
    with pytest.warns(posetdist.InputWarning, match="member 2: the matrix fits the class only"):
        found = consensus(numpy.stack([cpdag, cpdag, cpdag.T]))
    assert found.distances == [0, 0, 2]
    for layers in ([cpdag, cpdag.T], [cpdag, cpdag.T, cpdag.T]):
        with pytest.raises(posetdist.ReadError, match="transpose"):
            consensus(numpy.stack(layers))


def test_a_note_says_what_its_numbers_count():
    [note] = consensus([A, "a -> b -> c", "a -> b -> c"]).notes
    assert note.startswith("members 1, 2: ")


@pytest.mark.parametrize("kind", ["cpdag", "dag", "mpdag", "pag"])
@pytest.mark.parametrize("stop", [OutOfTime, KeyboardInterrupt])
def test_a_search_that_stops_at_once_is_no_worse_than_the_central_member(kind, stop, monkeypatch):
    graphs = [f"{A}; b -> d; {extra}" for extra in ("d -> e; a -> e", "e", "c -> e")]

    def tick(self, status=""):
        if not ticked:
            ticked.append(self)
            raise stop

    def find_median(ensemble, clock, find=search.find_median):
        monkeypatch.setattr(clock, "tick", partial(tick, clock))
        return find(ensemble, clock)

    ticked = []
    monkeypatch.setattr(search, "find_median", find_median)
    try:
        found = consensus(graphs, graph_class=kind)
    except posetdist.Interrupted as interrupt:
        found = interrupt.result
    assert found.stopped
    assert found.graph == posetdist.complete(graphs[1], graph_class=kind)
    assert found.total == sum(found.distances)


def test_the_empty_graph_is_no_answer_just_because_it_is_easy_to_measure(monkeypatch):
    monkeypatch.setattr(search, "_GRACE_SECONDS", 0)
    found = consensus([f"{A}; d; e", f"{A}; b -> d; e", f"{A}; b -> e; d"], time_limit=0)
    assert (found.graph, found.total, found.optimal) == (Graph.parse(f"{A}; d; e"), None, False)


def test_it_is_told_if_a_member_may_be_better_than_the_graph():
    def never(*_):
        raise OutOfTime

    members = [indexed(Graph.parse(x), "abc") for x in (A, "a -- b; c")]
    median = Median(members[1], [9, 0], Fraction(9))
    fall_back(Ensemble.of(class_named("cpdag"), members, [2, 1], never), median, Clock())
    assert (median.graph, median.total) == (members[1], 9)
    assert "may have a smaller sum" in median.notes[0]


def test_a_file_may_hold_a_stack_of_time_series(tmp_path):
    stack = numpy.zeros((3, 2, 3, 3))
    stack[:2, 1, 0, 2] = 1
    numpy.save(tmp_path / "stack.npy", stack)
    found = consensus(tmp_path / "stack.npy", lagged=True)
    assert (found.graph, found.distances) == (consensus(stack, lagged=True).graph, [0, 0, 1])


def test_members_that_are_equally_far_have_no_range():
    assert "Every member is equal to it." in str(consensus([A, A]))
    assert "Every member is 1 step away." in str(consensus(["a -- b", "b -- c", "a -- c"]))
