"""Batches of Python objects, and their results as pandas and SciPy take them."""

import json
from collections import Counter
from itertools import combinations
from random import Random

import numpy
import pytest
from click.testing import CliRunner
from helpers import random_dag
from test_batch_work import sent  # noqa: F401 - a fixture

import posetdist
from posetdist.api.reading import latents
from posetdist.cli.main import cli

pytestmark = [
    pytest.mark.usefixtures("sent"),
    pytest.mark.filterwarnings("ignore::posetdist.InputWarning"),
]
GRAPHS = {
    "=none": "a; b; c; d",
    "full": "a--b--c--d--a--c; b--d",
    'o"ne\n#': "a--b; c; d",
    "é,5": "a--b--c--d--a--c",
}
CYCLE = "a->b->c->d->a"


def test_tuples_hold_whatever_distance_takes(tmp_path):
    (tmp_path / "g.txt").write_text("a->b<-c")
    graph, array = posetdist.Graph(list("abc"), [("a", "b")]), numpy.triu(numpy.ones((3, 3)), 1)
    good = [(tmp_path / "g.txt", "a--b--c"), (array.T, array), [str(tmp_path / "g.txt"), graph]]
    bad = [("a->", graph), (graph, None), (graph,), ("absent.txt", graph)]
    rows = posetdist.batch(iter([*good, *bad, {"id": "x", "a": "a--b", "b": "a;b"}])).rows
    assert [row.id for row in rows] == [*(f"pair {i}" for i in range(1, 8)), "x"]
    for row, pair in zip(rows, good, strict=False):
        assert row.items() >= posetdist.distance(*pair).to_json().items()
    assert ["error" in row for row in rows[3:]] == [True] * 4 + [False]
    assert posetdist.batch({"k": good[0]}).rows[0].id == "k"


def test_changed_tuples_are_not_resumed(tmp_path):
    out = tmp_path / "out.csv"
    posetdist.batch([("a--b", "a;b"), ("a--b", "a;b")], out)
    again = posetdist.batch([("a--b", "a;b"), ("a--b", "a--b")], out)
    assert (again.reused, again.to_pandas().distance.tolist()) == (1, [1, 0])


@pytest.mark.parametrize("name", [None, "out.jsonl", "out.csv"])
def test_a_dict_names_the_rows_of_a_frame(name, tmp_path):
    graphs = {"=x": "a--b; c; d", 7: GRAPHS["full"], "cyclic": CYCLE, "torn": "a->"}
    found = posetdist.batch(graphs, name and tmp_path / name, truth="a;b;c;d")
    frame = found.to_pandas().set_index("id").loc[["=x", "7", "cyclic", "torn"]]
    assert frame.distance.dtype == "Int64"
    assert frame.distance.dropna().to_dict() == {"=x": 1, "7": 6}
    assert frame.error.notna().tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ([GRAPHS], {}, "which to compare"),
        ([GRAPHS, [("full", "=none")]], {}, "name of a file"),
        ([{1: "a", "1": "a"}], {"all_pairs": True}, "own name"),
        ([GRAPHS], {"truth": "a", "condensed": "m.txt"}, "add all_pairs"),
    ],
)
def test_unclear_requests_are_refused(arguments, options, words):
    with pytest.raises(posetdist.Error, match=words):
        posetdist.batch(*arguments, **options)


def stored(path):
    if path.suffix == ".npz":
        with numpy.load(path) as archive:
            return archive["distances"], archive["labels"].tolist()
    if path.suffix == ".npy":
        return numpy.load(path), json.loads(path.with_suffix(".npy.labels.json").read_text())[
            "labels"
        ]
    header = path.read_text().splitlines()[0]
    return numpy.loadtxt(path), json.loads(header[header.index("{") :])["labels"]


@pytest.mark.parametrize("name", ["m.txt", "m.npy", "m.npz"])
def test_scipy_clusters_the_matrix_unless_it_is_unproven(name, tmp_path):
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    found = posetdist.batch(GRAPHS, all_pairs=True, condensed=tmp_path / name)
    values, labels = stored(tmp_path / name)
    expected = [posetdist.distance(*pair).distance for pair in combinations(GRAPHS.values(), 2)]
    assert values.tolist() == found.condensed().tolist() == expected
    assert squareform(values).tolist() == found.matrix
    assert labels == found.names == list(GRAPHS)
    first, second, third, fourth = fcluster(linkage(values, "average"), 2, "maxclust")
    assert first == third != second == fourth

    found = posetdist.batch(GRAPHS | {"bad": CYCLE}, all_pairs=True, condensed=tmp_path / name)
    assert any("nan for 4 pairs" in note for note in found.notes)
    with pytest.raises(ValueError, match="finite"):
        linkage(stored(tmp_path / name)[0])
    with pytest.raises(posetdist.Error, match="4 pairs, such as =none vs bad"):
        found.condensed()


def test_a_forgotten_name_costs_no_graph(tmp_path):
    files = [tmp_path / f"{i}.txt" for i in range(3)]
    for file in files:
        file.write_text("a -> b")
    done = CliRunner().invoke(cli, ["batch", "--all-pairs", "--condensed", *map(str, files)])
    assert (done.exit_code, files[0].read_text()) == (2, "a -> b")
    out = tmp_path / "m.txt"
    CliRunner().invoke(cli, ["batch", "--all-pairs", "--condensed", *map(str, [out, *files])])
    assert stored(out)[1] == list(map(str, files))


def test_each_graph_is_projected_once(monkeypatch):
    rng, calls, projected = Random(2), Counter(), latents.projected
    graphs = [random_dag(rng, 5, 0.5) for _ in range(5)]
    options = {"graph_class": "pag", "latent": graphs[0].vertices[0]}
    expected = [posetdist.distance(*pair, **options) for pair in combinations(graphs, 2)]

    def counting(graph, *arguments):
        calls[graph] += 1
        return projected(graph, *arguments)

    monkeypatch.setattr(latents, "projected", counting)
    found = posetdist.batch(graphs, all_pairs=True, **options)
    assert calls == Counter(set(graphs))
    assert found.condensed().tolist() == [result.distance for result in expected]
    assert sorted(row.notes for row in found.rows) == sorted(x.notes for x in expected)
