"""Time series: each source, the tiers that they bring, and the ways to write and draw them."""

import importlib
import json
import pickle
import sys
from itertools import combinations
from pathlib import Path
from random import Random
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import posetdist
from posetdist import Graph, InvalidGraphError, ReadError, UsageError, VertexMismatchError, read

pytestmark = pytest.mark.filterwarnings("ignore::posetdist.InputWarning")

ROWS = [json.loads(x) for x in (Path(__file__).parents[1] / "data/timeseries.jsonl").open()]
SERIES = Graph.parse("[time series]; 0:1 -> 0 -> 1; 1:2 -> 0")
LINKS = {
    0: [((0, -1), 0.7, abs), ((1, -2), 0.3, abs)],
    1: [((0, 0), 0.5, abs), ((1, -1), 0.0, abs)],
}
MARKS = [[["", "-->", ""], ["-->", "", ""]], [["<--", "", "-->"], ["", "", ""]]]
WEIGHTS = np.array([[[0, 0], [0.5, 0]], [[0.7, 0], [0, 0]], [[0, 0.3], [0, 0]]])
TABLE = "Variable i,Variable j,Time lag of i,Link type i --- j,Link value\n"
TETRAD = """Graph Nodes:
0;0:1;0:2;1;1:1;1:2

Graph Edges:
1. 0 --> 1
2. 0:1 --> 1:1
3. 0:2 --> 1:2
4. 0:1 --> 0
5. 0:2 --> 0:1
6. 1:2 --> 0
"""
DYNOTEARS = nx.DiGraph([("0_lag1", "0_lag0"), ("0_lag0", "1_lag0"), ("1_lag2", "0_lag0")])


def links(graph):
    assert str(graph).startswith("[time series]")
    return graph.directed, graph.undirected, graph.bidirected


def with_cell(place, cell):
    array = np.array(MARKS)
    array[place] = cell
    return array


@pytest.mark.parametrize(
    "source",
    [
        MARKS,
        np.array(MARKS),
        np.array(MARKS, object),
        json.dumps(MARKS),
        repr(np.array(MARKS)),
        {"graph": np.array(MARKS), "p_matrix": WEIGHTS, "val_matrix": WEIGHTS, "sepsets": {}},
        LINKS,
        {0: [(0, -1), (1, -2)], 1: [(0, 0)]},
        {0: [((0, -1), 0.7), ((1, -2), 1)], 1: [((0, 0), 0.5)]},
        "{0: [(0, -1), (1, -2)], 1: [(0, 0)]}",
        TABLE + "0,0,1,-->,0.7\n1,0,0,<--,0.5\n1,0,2,-->,0.3",
        "from,to,lag\n0,0,-1\n0,1,0\n1,0,-2",
        "from,to,source_lag,target_lag\n0,0,1,0\n0,1,0,0\n1,0,2,0",
        pd.DataFrame({"source": [0, 0, 1], "target": [0, 1, 0], "lag": [1.0, 0.0, 2.0]}),
        nx.MultiDiGraph([(0, 0, {"lag": 1}), (0, 1, {"lag": 0}), (1, 0, {"lag": 2})]),
        TETRAD + "\n[0, 1]",
        pickle.loads(pickle.dumps(SERIES)),
    ],
)
def test_sources_that_can_be_nothing_else(source):
    assert links(read(source)) == links(SERIES)


@pytest.mark.parametrize(
    ("source", "format"),
    [
        (WEIGHTS, None),
        (list(WEIGHTS), None),
        (WEIGHTS.tolist(), "lingam"),
        (WEIGHTS.transpose(0, 2, 1), "matrix"),
        (WEIGHTS.transpose(2, 1, 0) != 0, None),
        (DYNOTEARS, None),
        (TETRAD, None),
        ("0:1 -- 0 -> 1; 1:2 -> 0", None),
        ("from,to,tau\n0,0,1\n0,1,0\n1,0,2", None),
    ],
)
def test_sources_that_need_the_option(source, format):
    assert links(read(source, format, lagged=True)) == links(SERIES)
    try:
        assert "time series" not in str(read(source, format))
    except ReadError as error:
        assert "lagged=True" in str(error)


def test_options_speak_of_variables(tmp_path):
    np.save(tmp_path / "weights.npy", WEIGHTS)
    np.save(tmp_path / "marks.npy", MARKS)
    strong = read(tmp_path / "weights.npy", lagged=True, threshold=0.4, names=["x", "y"])
    assert strong.directed == {("x:1", "x"), ("x", "y")}
    assert read(LINKS, threshold=0.4, rename={0: "x", 1: "y"}).directed == strong.directed
    turned = read(tmp_path / "marks.npy", transpose=True)
    assert turned.directed == {("0:1", "0"), ("1", "0"), ("0:2", "1")}
    assert posetdist.distance(read(MARKS, names=["x", "y"]), LINKS).distance == 0


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (with_cell((0, 1, 1), "o->"), "LPCMCI"),
        (with_cell((0, 1, 1), "<->"), "LPCMCI"),
        (with_cell((0, 1, 1), "o-o"), "LPCMCI"),
        ({"graph": np.array(MARKS), "p_matrix": WEIGHTS, "val_matrix": WEIGHTS}, "LPCMCI"),
        (TABLE + "0,1,0,<->,0.5\n0,0,1,-->,0.5", "LPCMCI"),
        (TETRAD.replace("3. 0:2 --> 1:2\n", ""), 'not stationary.* but not "0:2" -> "1:2"'),
        ("x:2 -> x:1; x", "not stationary"),
        ("x -> x:1", "back in time"),
        (with_cell((0, 1, 1), "<--"), "back in time"),
        (with_cell((1, 0, 0), "-->"), "different links"),
        (with_cell((1, 0, 1), "-?>"), "no link"),
        (with_cell((1, 1, 0), "-->"), "self-loop"),
        (np.where(WEIGHTS == 0.5, np.nan, WEIGHTS), "hidden cause"),
        (np.ones((2, 3, 4)), "shape"),
        ({0: [((0, 1), 0.5)]}, "lag of 0 or less"),
        ({1: [(1, -1)]}, "each variable"),
        ("from,to,lag\na,b,0.5", "whole number"),
        ("from,to,lag\na,b,1\nb,c,", "line 3"),
        ("from,to,lag\na:1,b,1", "another name"),
        ("x_lag1 -> x_lag0; x", "one variable"),
        ('"x(t-1)" -> x', "cannot tell the lag"),
        ("x_lag1 -> y; y:1 -> y", "cannot tell the lag"),
    ],
)
def test_refusals_name_their_cause(source, cause):
    with pytest.raises(ReadError, match=cause):
        read(source, lagged=True)


def test_other_graphs_keep_their_meaning():
    assert posetdist.complete("x:1 -> x") == Graph.parse("x:1 -- x")
    assert posetdist.complete("x:1 -> x", lagged=True).directed == {("x:1", "x")}
    assert "lagged=True" in " ".join(posetdist.validate(DYNOTEARS).notes)
    assert str(read("from,to,lag\na,b,0")) == "a -> b"
    with pytest.raises(ReadError, match="parents"):
        read({0: [(1, 2)], 1: []})
    with pytest.raises(VertexMismatchError, match="lagged=True"):
        posetdist.distance(SERIES, "0 -> 1")
    with pytest.raises(UsageError, match="links in the past"):
        posetdist.adjust(SERIES, "0", "1")
    with pytest.warns(posetdist.InputWarning, match="no lag"):
        read("a,b,1\nb,c,2", "lag-table")
    assert len(posetdist.score("1 -> 0", {0: [(1, 0)], 1: [(1, 0)]}, jobs=1).rows) == 2
    with pytest.raises(UsageError, match="order in time"):
        posetdist.distance(SERIES, SERIES, graph_class="pag")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_outputs_of_pcmci(row):
    truth, estimate = row["truth"], row["estimate"]
    assert read(estimate).to_numpy("tigramite").tolist() == estimate
    for to in ("native", "tigramite", "lag-table"):
        assert links(read(posetdist.convert(estimate, to).text)) == links(read(estimate))
    if row["distance"] is None:
        cause = "conflict" if "x-x" in str(estimate) else "not a tiered MPDAG"
        with pytest.raises(InvalidGraphError, match=cause):
            posetdist.distance(truth, estimate)
    result = posetdist.distance(truth, estimate, repair=True, proof=True)
    assert result.distance is not None and row["distance"] in (None, result.distance)
    assert posetdist.verify(result.certificate).verified
    assert all(posetdist.validate(graph).valid for graph in result.path)


def test_every_command_takes_the_tiers(tmp_path):
    other = Graph.parse("[time series]; 0:3 -> 1; 0 -> 1")
    steps = posetdist.distance(SERIES, other).distance
    tiers = {"tiers": [["0:1", "0:3", "1:2"], ["0", "1"]]}
    plain = [Graph(graph.vertices, graph.directed) for graph in (SERIES, other)]
    assert steps == posetdist.distance(*plain, knowledge=tiers).distance
    assert posetdist.distance(MARKS, plain[1]).distance == steps
    for estimates in (np.array(MARKS), MARKS, LINKS, [LINKS], {"one": MARKS}):
        [row] = posetdist.score(other, estimates, jobs=1).rows
        assert row["distance"] == steps
    [row] = posetdist.score(other, WEIGHTS, lagged=True, jobs=1).rows
    assert row["distance"] == steps
    np.save(tmp_path / "weights.npy", WEIGHTS)
    pairs = [(tmp_path / "weights.npy", other), {"a": MARKS, "b": other}, (LINKS, other)]
    rows = posetdist.batch(pairs, lagged=True, jobs=2).rows
    assert [row["distance"] for row in rows] == [steps] * 3
    [row] = posetdist.study([{"truth": MARKS, "estimate": other}], jobs=1).rows
    assert row["distance"] == steps
    median = posetdist.consensus([np.array(MARKS), LINKS, other], jobs=1)
    assert links(median.graph) == links(SERIES)
    for graph in posetdist.neighbors(SERIES).above:
        assert not any(":" in v for _, v in links(graph)[0])
    assert links(posetdist.repair(SERIES).graph) == links(SERIES)
    for graph_class in ("cpdag", "mpdag"):
        found = posetdist.complete("x:1 -> z; x -> y", lagged=True, graph_class=graph_class)
        assert links(found) == ({("x:1", "z")}, {("x", "y")}, set())
    ordered = posetdist.complete(found, knowledge={"tiers": [["y"], ["x", "z"]]})
    assert ordered.directed == {("x:1", "z"), ("y", "x")}


@pytest.mark.parametrize("seed", range(20))
def test_a_window_folds_to_its_links(seed):
    rng = Random(seed)
    names, longest = (
        rng.sample(["a", "b c", "=d", "é", "7", "f,g"], rng.randint(2, 6)),
        1 + seed % 4,
    )
    found = {(x, 0, y) for x, y in combinations(names, 2) if rng.random() < 0.4}
    found |= {(rng.choice(names), rng.randint(1, longest), rng.choice(names)) for _ in range(4)}
    window = Graph(
        [f"{x}_lag{k}" for x in names for k in range(longest + 1)],
        [(f"{x}_lag{k + s}", f"{y}_lag{s}") for x, k, y in found for s in range(longest + 1 - k)],
    )
    graph = read(window, lagged=True)
    cells = np.argwhere(graph.to_numpy("tigramite") == "-->")
    assert {(names[i], k, names[j]) for i, j, k in cells} == found
    for to in ("native", "tigramite", "lag-table"):
        assert links(read(posetdist.convert(graph, to).text)) == links(graph)


def test_the_lags_are_drawn_as_columns():
    from posetdist.pictures import compose

    figure = compose.one_graph(read(MARKS))
    place = dict(zip(figure.names, figure.layout.centres, strict=True))
    assert place["0:2"][0] == place["1:2"][0] < place["0:1"][0] < place["0"][0] == place["1"][0]
    assert place["0:2"][1] == place["0"][1] < place["1"][1] == place["1:1"][1]
    assert "0:2" in posetdist.draw(posetdist.distance(MARKS, "0:1 -> 1; 0"))._repr_svg_()


@pytest.mark.slow
def test_knowledge_of_pgmpy():
    expert = pytest.importorskip("pgmpy.causal_discovery").ExpertKnowledge
    timed = expert(temporal_order=[["a"], ["b", "c"]])
    assert posetdist.complete("a -- b -- c", knowledge=timed) == Graph.parse("a -> b -> c")
    timed.forbidden_edges = {("b", "a")}  # as a learner leaves it
    assert posetdist.complete("a -- b -- c", knowledge=timed) == Graph.parse("a -> b -> c")
    known = expert(required_edges=[("b", "a")], forbidden_edges=[("b", "c")])
    found = posetdist.complete("a -- b -- c", graph_class="mpdag", knowledge=known)
    assert found == Graph.parse("c -> b -> a")
    with pytest.raises(ReadError, match="search_space"):
        posetdist.complete("a -- b", knowledge=expert(search_space=[("a", "b")]))


def simulated():
    """Of SERIES, with noise that is not Gaussian."""
    data = np.random.default_rng(1).uniform(-1, 1, (3000, 2))
    for t in range(2, len(data)):
        data[t, 0] += 0.5 * data[t - 1, 0] + 0.3 * data[t - 2, 1]
        data[t, 1] += 0.5 * data[t, 0]
    return data


@pytest.mark.slow
def test_tigramite_itself(tmp_path):
    from tigramite import data_processing, lpcmci, pcmci, plotting
    from tigramite.independence_tests.parcorr import ParCorr
    from tigramite.toymodels.structural_causal_processes import links_to_graph

    assert (read(LINKS).to_numpy("tigramite") == links_to_graph(LINKS)).all()
    frame = data_processing.DataFrame(simulated(), var_names=["x", "y"])
    method = pcmci.PCMCI(frame, ParCorr())
    results = method.run_pcmciplus(tau_max=2, pc_alpha=0.001)
    table = tmp_path / "links.csv"
    plotting.write_csv(results["graph"], table, results["val_matrix"], ["x", "y"])
    for source in (results, results["graph"], method, table):
        assert posetdist.distance(read(LINKS, names=["x", "y"]), source).distance == 0
    assert read(method.run_pcmci(tau_min=0, tau_max=2, alpha_level=0.001)).undirected
    hidden = lpcmci.LPCMCI(frame, ParCorr())
    for source in (hidden.run_lpcmci(tau_max=2), hidden):
        with pytest.raises(ReadError, match="LPCMCI"):
            read(source)


@pytest.mark.slow
@pytest.mark.parametrize("module", ["lingam", "causallearn.search.FCMBased.lingam"])
def test_varlingam_itself(module):
    model = importlib.import_module(module).VARLiNGAM(lags=2, criterion=None)
    with pytest.raises(ReadError, match="fit it first"):
        read(model)
    model.fit(simulated())
    assert links(read(model, threshold=0.1)) == links(SERIES)
    assert links(read(model.adjacency_matrices_, lagged=True, threshold=0.1)) == links(SERIES)


@pytest.mark.slow
def test_dynotears_itself(monkeypatch):
    # The package imports its PyTorch estimators, of which DYNOTEARS uses none.
    monkeypatch.setitem(sys.modules, "causalnex.structure.pytorch.sklearn", Mock())
    from causalnex.structure.dynotears import from_numpy_dynamic

    data = simulated()
    lagged = np.hstack([data[1:-1], data[:-2]])
    model = from_numpy_dynamic(data[2:], lagged, 0.01, 0.01, w_threshold=0.15)
    assert links(read(model, lagged=True)) == links(SERIES)


@pytest.mark.parametrize("longest", [10**6, 0])
def test_the_graphs_of_a_path_in_json_are_time_series_too(longest, monkeypatch, tmp_path):
    monkeypatch.setattr("posetdist.service.batch.solving.LONGEST_PATH", longest)
    a, b = "[time series]\nx:1 -> x -> y", "[time series]\nx:1 -> x <- y"
    found = posetdist.distance(a, b)
    assert found.to_json()["path"] == list(map(str, found.path))
    posetdist.batch([{"a": a, "b": b}], output=tmp_path / "rows.jsonl", jobs=1)
    assert json.loads((tmp_path / "rows.jsonl").read_text())["path"] == found.to_json()["path"]
