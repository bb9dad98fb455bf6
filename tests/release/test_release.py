"""The present version may only add to what was released."""

import json
import pickle
import shutil
from pathlib import Path

import pytest
import recording

import posetdist

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/python.txt"))
FACTS = {
    "python": lambda: recording.python_facts(recording.results()),
    "commands": recording.command_facts,
    "http": recording.http_facts,
}


def stored(pattern):
    paths = [path for release in RELEASES for path in sorted(release.glob(pattern))]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parts[-3]}-{p.name}")


# The default measure is now None, the class's own. The test below holds what these facts promised.
RESTATED = ("takes measure = 'model'", "--measure is by default model")


@pytest.mark.parametrize(
    "name", ["cpdag", "mpdag", "dag", "admg", "ug", "polytree-cpdag", "polytree-mpdag"]
)
def test_released_classes_still_default_to_the_model_distance(name):
    assert posetdist.distance("a; b", "a; b", graph_class=name).measure == "model"
    done = recording.run("distance", "a; b", "a; b", "-c", name, "--json")
    assert json.loads(done.stdout)["measure"] == "model"


@pytest.mark.parametrize("part", FACTS)
def test_the_surface_only_grows(part):
    released = {f for r in RELEASES for f in (r / f"{part}.txt").read_text().splitlines()}
    released = {fact for fact in released if not fact.endswith(RESTATED)}
    assert released
    assert sorted(released.difference(FACTS[part]())) == []


@stored("graphs/*")
def test_written_graphs_open(path):
    graph, expected = posetdist.read(path, path.stem), posetdist.Graph.parse(recording.GRAPH)
    assert graph == expected


@stored("circles/*")
def test_written_circle_marks_open(path):
    assert posetdist.read(path, path.stem) == posetdist.Graph.parse(recording.CIRCLES)


@stored("pickles/graph.pickle")
def test_a_pickled_graph_opens(path):
    graph = pickle.loads(path.read_bytes())
    assert graph == posetdist.Graph.parse(recording.GRAPH)
    assert posetdist.distance(graph, graph, graph_class="mpdag").distance == 0


@stored("pickles/*.json")
def test_pickled_results_open(path):
    result = pickle.loads(path.with_suffix(".pickle").read_bytes())
    assert json.loads(path.read_text()).items() <= json.loads(json.dumps(result.to_json())).items()
    assert str(result)


@stored("batches/proofs/*")
def test_certificates_of_batches_verify(path):
    assert posetdist.verify(path).verified


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def batches(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param / "batches", tmp_path / "batches"))
    return request.param.name


@pytest.mark.parametrize("name", [name for name in recording.BATCHES if "mixed" not in name])
def test_a_batch_resumes_with_all_its_rows(batches, name):
    before = Path(f"rows-{name}").read_bytes()
    summary = json.loads(recording.run_batch(name, "--json").stdout)
    assert summary["reused"] == summary["pairs"] > 1
    assert Path(f"rows-{name}").read_bytes() == before


def test_a_batch_of_graph_objects_resumes(batches):
    assert recording.graph_batch("rows-graphs.jsonl").reused == 3


@pytest.mark.parametrize("batches", RELEASES[:1], indirect=True, ids=["0.1.0"])
@pytest.mark.parametrize("name", ["mixed.jsonl", "mixed.csv"])
def test_rows_from_a_reader_that_was_mended_are_computed_afresh(batches, name):
    assert json.loads(recording.run_batch(name, "--json").stdout)["reused"] == 1
    [moved] = Path(f"rows-{name}.superseded").read_text().splitlines()
    assert "dot" in moved
    assert json.loads(recording.run_batch(name, "--json").stdout)["reused"] == 2
