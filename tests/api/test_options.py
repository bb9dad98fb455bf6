"""Each option is declared once, and reaches the function, its command and its help."""

import inspect
import json

import numpy
import pytest
from click.testing import CliRunner

import posetdist
from posetdist.cli.main import cli
from posetdist.options.declaration import declared
from posetdist.options.shared import ReadingOptions

# With a threshold of 0.3 and transposed, this is 0 -> 1 <- 2. The faint arc closes a triangle.
WEIGHTS = numpy.array([[0, 0, 0.1], [0.9, 0, -0.8], [0, 0, 0]])
READING = {"threshold": 0.3, "transpose": True, "rename": {"0": "a", "1": "b", "2": "c"}}
COLLIDER = "a -> b <- c"
CALLS = {
    "read": lambda graph, **options: posetdist.read(graph, **options),
    "complete": lambda graph, **options: posetdist.complete(graph, **options),
    "convert": lambda graph, **options: posetdist.convert(graph, "tetrad", **options).text,
    "validate": lambda graph, **options: posetdist.validate(graph, **options).valid,
    "repair": lambda graph, **options: posetdist.repair(graph, **options).graph,
    "neighbors": lambda graph, **options: set(posetdist.neighbors(graph, **options).below),
    "adjust": lambda graph, **options: str(posetdist.adjust(graph, "a", "b", **options)),
    "compare": lambda graph, **options: posetdist.compare(graph, graph, **options).relation,
    "distance": lambda graph, **options: posetdist.distance(graph, graph, **options).path,
}


@pytest.mark.parametrize("name", [*CALLS, "draw", "encode", "score", "batch"])
def test_a_function_that_reads_a_graph_takes_and_describes_the_reading_options(name):
    function = getattr(posetdist, name)
    for option in declared(ReadingOptions):
        assert option in inspect.signature(function).parameters
        assert f"\n{option}\n" in function.__doc__


@pytest.mark.parametrize("name", CALLS)
def test_reading_options_give_the_answer_of_the_graph_that_they_describe(name):
    assert CALLS[name](WEIGHTS, **READING) == CALLS[name](posetdist.read("a; b; c; " + COLLIDER))


def test_an_option_for_one_graph_overrides_the_shared_one():
    assert posetdist.distance(WEIGHTS, COLLIDER, reading_a=READING).distance == 0
    sides = {"threshold": 0.3, "reading_b": {"threshold": 0.85}}
    assert posetdist.distance(WEIGHTS, WEIGHTS, **sides).distance == 1


def test_a_command_spells_out_the_options_of_one_graph(tmp_path):
    numpy.save(file := str(tmp_path / "weights.npy"), WEIGHTS)
    flags = ["--threshold", "0.3", "--threshold-b", "0.85", "--json"]
    done = CliRunner().invoke(cli, ["distance", file, file, *flags])
    assert json.loads(done.stdout)["distance"] == 1


def test_an_unknown_option_is_a_type_error_that_names_it():
    with pytest.raises(TypeError, match=r"distance\(\) got an unexpected .* 'treshold'"):
        posetdist.distance(COLLIDER, COLLIDER, treshold=1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("threshold", -1),
        ("threshold", float("nan")),
        ("time_limit", "1"),
        ("at_most", 1.5),
        ("memory_limit", 0),
        ("engine", "fast"),
        ("reading_a", 3),
    ],
)
def test_a_bad_value_is_refused_by_the_name_of_its_option(name, value):
    with pytest.raises(posetdist.UsageError, match=name):
        posetdist.distance(COLLIDER, COLLIDER, **{name: value})
