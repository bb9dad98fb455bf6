"""Reference rows, random graphs and the command line, for all the tests."""

import json
import subprocess
import sys
import time
from functools import cache
from itertools import combinations, count, product
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

import posetdist
from posetdist import Graph
from posetdist.cli.main import cli
from posetdist.solver.clock import Clock, OutOfTime

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
CLASSES = ["ug", "dag", "admg", "cpdag", "polytree-cpdag", "mpdag", "polytree-mpdag"]
COMMAND = [sys.executable, "-m", "posetdist"]


def slow(*values):
    """The long case of a parametrised test, beside its quick twin."""
    return pytest.param(*values, marks=pytest.mark.slow)


@cache
def rows(name):
    return [json.loads(line) for line in (DATA / f"{name}.jsonl").read_text().splitlines()]


def row_named(name, identifier):
    return next(row for row in rows(name) if row["id"] == identifier)


def row_id(row):
    return row.get("id") or f"{row['class']}-{row['n']}"


def graphs_of(row):
    return [Graph.parse("\n".join(row["vertices"] + row[key])) for key in "ab"]


def random_dag(rng, n, p):
    order = [f"x{i}" for i in range(n)]
    rng.shuffle(order)
    return Graph(order, [arc for arc in combinations(order, 2) if rng.random() < p])


def mark_patterns(n):
    """Every way to give each pair no edge, an arc or an undirected edge."""
    names = list("abcdef"[:n])
    pairs = list(combinations(names, 2))
    for states in product(range(4), repeat=len(pairs)):
        arcs = [p if s == 1 else p[::-1] for p, s in zip(pairs, states, strict=True) if s in (1, 2)]
        yield Graph(names, arcs, [p for p, s in zip(pairs, states, strict=True) if s == 3])


def run(*arguments, stdin=None):
    return CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def run_json(*arguments, status=0):
    result = run(*arguments, "--json")
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def run_process(*arguments, **options):
    return subprocess.run(
        COMMAND + list(map(str, arguments)), capture_output=True, text=True, **options
    )


def to_causal_learn(graph):
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode

    theirs = GeneralGraph([GraphNode(name) for name in graph.vertices])
    theirs.graph = graph.to_numpy("causal-learn").astype(int)
    return theirs


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def count_time(monkeypatch, step, *modules):
    """Move the clock by `step` seconds at each reading, so that no machine is too fast or slow."""
    counted = SimpleNamespace(monotonic=count(0.0, step).__next__, thread_time=time.thread_time)
    for module in ("solver.clock", *modules):
        monkeypatch.setattr(f"posetdist.{module}.time", counted)


class Countdown(Clock):
    """Its time is up after so many ticks."""

    def __init__(self, ticks):
        super().__init__()
        self.ticks = ticks

    def tick(self, status=""):
        self.ticks -= 1
        if self.ticks < 0:
            raise OutOfTime


def random_member(rng, graph_class, n, steps):
    graph = Graph(list("abcdefgh"[:n]))
    for _ in range(steps):
        near = posetdist.neighbors(graph, graph_class=graph_class)
        graph = rng.choice(near.above + near.below[:2])
    return graph


def served(route, **body):
    """The status and the text of the service's reply, made in this process."""
    from posetdist.service.answers import answer

    status, reply = answer(route, "application/json", 30, 2048, json.dumps(body).encode())
    return status, reply.decode()
