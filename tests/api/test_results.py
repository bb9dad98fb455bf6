"""Results are plain values, messages speak Python, and the package keeps its shape."""

import ast
import dataclasses
import graphlib
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_type_hints

import grimp
import pandas
import pytest

import posetdist
from posetdist.api.results.base import Record
from posetdist.encodings.theorems import PROPERTIES
from posetdist.graphs import classes
from posetdist.graphs.declarations import DECLARATIONS
from posetdist.service.answers import answer

A, B, CYCLE = "a -> b <- c", "a -- b -- c", "a -> b -> c -> a"
STUDY = "z -> x; z -> y; x -> y"
PACKAGE = Path(posetdist.__file__).parent
CALLS = {
    "Adjustment": lambda: posetdist.adjust(STUDY, "x", "y"),
    "Batch": lambda: posetdist.batch([A, B, CYCLE], all_pairs=True, at_most=2, jobs=1),
    "Census": lambda: posetdist.census(2),
    "Comparison": lambda: posetdist.compare(A, B),
    "Consensus": lambda: posetdist.consensus([A, A, B, CYCLE], jobs=1),
    "Conversion": lambda: posetdist.convert(A),
    "DistanceResult": lambda: posetdist.distance(A, B, proof=True),
    "Encoding": lambda: posetdist.encode("validity", n=2),
    "Neighbors": lambda: posetdist.neighbors(A, radius=1),
    "Picture": lambda: posetdist.draw(A),
    "Repair": lambda: posetdist.repair(CYCLE),
    "Search": lambda: posetdist.search("d <= 1", 3),
    "Table": lambda: posetdist.certify("table", 2),
    "Theorem": lambda: posetdist.certify("graded", 3, graph_class="mpdag"),
    "Validation": lambda: posetdist.validate(A),
    "Verification": lambda: posetdist.verify(posetdist.validate(A, proof=True).certificate),
}


def records(value):
    if isinstance(value, Record):
        yield value
    elif isinstance(value, dict | list):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from records(entry)


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_an_exported_plain_value(name):
    result = CALLS[name]()
    assert type(result) is getattr(posetdist, name)
    assert not re.search(r"[( ]_\w+=", repr(result))
    assert not [column for column in pandas.DataFrame([result]) if column.startswith("_")]
    twin = pickle.loads(pickle.dumps(result))
    assert (twin.to_json(), str(twin)) == (result.to_json(), str(result))
    for record in records(vars(result)):
        assert type(record) is getattr(posetdist, type(record).__name__)
        assert record.keys() - {"class"} <= get_type_hints(type(record)).keys()
        assert all(getattr(record, key) is record[key] for key in record)


def test_a_data_frame_builds_no_path():
    result = posetdist.distance(A, B)
    result._route = result._route._replace(graphs=lambda: pytest.fail("the path was built"))
    assert pandas.DataFrame([result, result])["distance"].tolist() == [2, 2]


def test_a_changed_copy_keeps_its_path():
    result = posetdist.distance(A, B)
    assert dataclasses.replace(result, notes=[]).path == result.path != []


def test_pictures_of_different_graphs_differ():
    assert posetdist.draw(A) == posetdist.draw(A) != posetdist.draw(B)


def test_the_literal_types_list_what_there_is():
    assert get_args(posetdist.ClassName) == tuple(DECLARATIONS)
    assert get_args(posetdist.Property) == tuple(PROPERTIES)


@pytest.fixture
def pseudo_by_default(monkeypatch):
    changed = dataclasses.replace(DECLARATIONS["mpdag"], measures=("pseudo", "model"))
    monkeypatch.setitem(DECLARATIONS, "mpdag", changed)
    classes._with_rules.cache_clear()
    yield
    classes._with_rules.cache_clear()


def test_no_measure_means_the_default_of_the_class(pseudo_by_default):
    assert posetdist.distance(A, B, graph_class="mpdag").measure == "pseudo"
    assert posetdist.distance(A, B, graph_class="mpdag", measure="model").measure == "model"
    assert "the pseudo distance" in str(
        posetdist.encode("distance", A, B, graph_class="mpdag", at_most=1)
    )
    request = json.dumps({"a": A, "b": B, "class": "mpdag"}).encode()
    assert (
        json.loads(answer("distance", "application/json", 30, 2048, request)[1])["measure"]
        == "pseudo"
    )


def test_a_batch_reuses_a_row_only_under_the_same_measure(tmp_path):
    pairs = [{"id": 1, "a": A, "b": B}, {"id": 2, "a": A, "b": A, "class": "pag"}]
    output = tmp_path / "rows.jsonl"
    assert posetdist.batch(pairs, output, measure="model", jobs=1).errors == 0
    assert posetdist.batch(pairs, output, jobs=1).reused == 1
    assert json.loads(output.read_text().splitlines()[0])["id"] == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: posetdist.distance(A, B, at_most=-1), "at_most must be"),
        (lambda: posetdist.distance(A, B, measure="pseudo"), 'graph_class="mpdag"'),
        (lambda: posetdist.distance(CYCLE, B), "posetdist.repair, or distance(repair=True)"),
        (lambda: posetdist.neighbors(A, max_graphs=1), "raise max_graphs"),
        (lambda: posetdist.certify("table", 50), "n=50 cannot"),
        (lambda: posetdist.encode("distance", A, B), "at_most=K"),
        (lambda: posetdist.draw(A, path=True), "path=True needs"),
        (lambda: posetdist.batch([A, B], truth=A, all_pairs=True), "truth and all_pairs"),
    ],
)
def test_messages_name_python_arguments(call, words):
    with pytest.raises(posetdist.Error, match=re.escape(words)):
        call()


def test_no_message_of_the_api_spells_a_flag():
    spelt = []
    for folder in ("api", "pictures", "service/batch"):
        for path in set((PACKAGE / folder).rglob("*.py")) - {PACKAGE / "api/arguments.py"}:
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
            spelt += [t for t in texts if re.search(r"(^| )(--[a-z]|-[a-z]( |$))", str(t))]
    assert spelt == []


def modules_loaded_by(program):
    program += "\nimport sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    return done.stdout.decode().splitlines()[-1].split()


def test_help_loads_nothing_heavy():
    loaded = modules_loaded_by(
        "from posetdist.cli.main import cli; cli(['--help'], standalone_mode=False)"
    )
    assert "posetdist.cli.certify" in loaded
    heavy = ("numpy", "networkx", "posetdist.solver", "posetdist.proofs", "posetdist.encodings")
    assert [name for name in loaded if name.startswith(heavy)] == []


def test_printing_a_verification_loads_no_solver(tmp_path):
    file = tmp_path / "proof.json"
    file.write_text(json.dumps(posetdist.distance(A, B, proof=True).certificate))
    loaded = modules_loaded_by(f"import posetdist; print(posetdist.verify({str(file)!r}))")
    assert "posetdist.api.results.verification" in loaded
    assert [name for name in loaded if name.startswith("posetdist.solver")] == []


def test_no_module_is_in_an_import_cycle():
    """The linter's contract compares siblings, and misses a cycle through an `__init__`."""
    graph = grimp.build_graph("posetdist", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert set(graphlib.TopologicalSorter(imports).static_order()) == graph.modules


def test_no_folder_but_the_commands_has_over_16_source_files():
    roots = (PACKAGE, Path(__file__).parents[2] / "native")
    endings = (".py", ".cpp", ".hpp")
    folders = [f.parent for root in roots for f in root.rglob("*") if f.suffix in endings]
    assert {f for f in set(folders) if folders.count(f) > 16} <= {PACKAGE / "cli"}
