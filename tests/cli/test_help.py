"""The examples in `--help`, and what a slip of the finger is told."""

import re
import shlex
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import posetdist
from posetdist.choices import PROPERTIES
from posetdist.cli.main import COMMANDS, cli
from posetdist.errors import missing_extra
from posetdist.spelling import speaking_to

# These start processes or take a second, and have tests of their own.
ONLY_PARSED = ("serve", "demo", "batch")


def run(*arguments):
    return CliRunner().invoke(cli, arguments, prog_name="posetdist")


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_has_an_example_that_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file, text in {"true": "x->y<-z", "learned": "x--y--z", "other": "x--y; z"}.items():
        Path(f"{file}.txt").write_text(text)
    Path("runs.csv").write_text("method,n,truth,estimate\npc,100,true.txt,learned.txt\n")
    shown = re.split("Examples?:", run(*name.split(), "--help").stdout)[1]
    examples = [shlex.split(line) for line in re.findall(r"(?m)^ +posetdist (.*)", shown)]
    assert examples and name in ("", examples[-1][0])
    for command, *arguments in examples:
        if command in ONLY_PARSED:
            parent = click.Context(cli, **cli.context_settings)
            cli.get_command(parent, command).make_context(command, arguments, parent)
        else:
            done = run(command, *arguments)
            assert done.exit_code in (0, 1) and "error" not in done.output.lower(), done.output


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("distnace x y", "'distance'"),
        ("neighbours x", "'neighbors'"),
        ("dist x y", "'distance'"),
        ("validate x--y -c cpdga", "'cpdag'"),
        ("validate x--y -c pga", "'pag'"),
        ("validate x--y -c polytree", "'polytree-cpdag' or 'polytree-mpdag'"),
        ("certify gradde -n 2", "'graded'"),
        ("certify tabel -n 2", "'table'"),
        ("certify semimodular -n 2", "'lower-semimodular' or 'upper-semimodular'"),
        ("certify graded -n 2 --method enum", "'enumerate'"),
        ("distance x--y x--y --measure psuedo", "'pseudo'"),
        ("distance x--y x--y --measure down_up", "'down-up'"),
        ("distance x--y x--y --engine a-star", "'astar'"),
        ("validate x--y --format tetard", "'tetrad'"),
        ("convert x--y --to graphlm", "'graphml'"),
        ("encode covers -n 2", "'cover'"),
        ("search d<=sdh2 --max-n 2", "'shd2'"),
    ],
)
def test_a_slip_gets_a_suggestion(line, meant):
    done = run(*line.split())
    assert done.exit_code == 2 and f"id you mean {meant}?" in done.stderr


@pytest.mark.parametrize(
    ("option", "slip", "meant"),
    [("graph_class", "mpdga", "mpdag"), ("measure", "Model", "model"), ("engine", "SAT", "sat")],
)
def test_python_suggests_too(option, slip, meant):
    with pytest.raises(posetdist.UsageError, match=f"did you mean '{meant}'"):
        posetdist.distance("x -- y", "x; y", **{option: slip})


@pytest.mark.parametrize("word", ["zebra", "", None, 3, ["meet"], "x" * 10_000], ids=range(6))
def test_a_word_that_is_near_nothing_gets_the_choices_alone(word):
    with pytest.raises(posetdist.UsageError, match="; choose one of least"):
        posetdist.certify(word, 2)


def test_the_headings_of_the_table_are_properties():
    headings = str(posetdist.certify("table", 1)).splitlines()[1].split()[1:]
    assert tuple(posetdist.certify(heading, 2).property for heading in headings) == PROPERTIES
    assert posetdist.verify(posetdist.certify("join", 2, proof=True).certificate)


@pytest.mark.parametrize(
    "line", ["certify join -n 2 -c dag", "certify meet -n 4", "search d==shd1 --max-n 3"]
)
def test_graphs_and_vertices_have_different_names(line):
    shown = dict(re.findall(r"graph (\w+):  (.*)", run(*line.split()).stdout))
    assert len(shown) > 1
    for text in shown.values():
        assert shown.keys().isdisjoint(posetdist.Graph.parse(text).vertices)


def test_advice_on_an_extra_installs_into_this_python():
    advice = str(missing_extra("this", "plot", "matplotlib")).partition("run: ")[2]
    assert shlex.split(advice) == [sys.executable, "-m", "pip", "install", "matplotlib"]
    with speaking_to("service"):
        assert sys.executable not in str(missing_extra("this", "plot", "matplotlib"))
