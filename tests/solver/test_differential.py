"""Every route to a distance against the others, and against whole Hasse diagrams."""

import os
import random
from itertools import pairwise

import pytest
from helpers import graphs_of, random_dag, row_named, run_process, slow

import posetdist
from posetdist.graphs.classes import all_classes
from posetdist.graphs.naming import letters, named
from posetdist.solver.clock import Clock
from posetdist.solver.hasse_diagrams import diagram_of, graph_at


@pytest.mark.parametrize(
    ("graph_class", "n", "sources"),
    [
        ("cpdag", 5, 8),
        ("mpdag", 5, 1),
        ("polytree-cpdag", 6, 4),
        ("polytree-mpdag", 5, 1),
    ]
    + [slow("cpdag", 5, 500), slow("cpdag", 6, 500), slow("mpdag", 5, 20)]
    + [slow("polytree-cpdag", 6, 100), slow("polytree-mpdag", 6, 20)],
)
def test_fast_paths_against_breadth_first_search(graph_class, n, sources):
    """A hundred pairs for each source. For MPDAGs the fast path is the pseudo distance."""
    kind, rng = all_classes()[graph_class], random.Random(sources)
    diagram, measure = diagram_of(kind, n, Clock()), "pseudo" if graph_class == "mpdag" else "model"
    for source in rng.sample(range(diagram.size), sources):
        row = diagram.row(measure.replace("model", "d"), source, Clock())
        for number, target in enumerate(rng.sample(range(diagram.size), 100)):
            a, b = (named(graph_at(diagram, i, kind, n), letters(n)) for i in (source, target))
            result = posetdist.distance(
                a, b, graph_class=graph_class, measure=measure, proof=number < 10
            )
            assert result.distance == row[target], (a, b)
            assert number >= 10 or posetdist.verify(result.certificate).verified


@pytest.mark.parametrize("sources", [3, slow(60)])
def test_mpdag_model_distances_against_breadth_first_search(sources):
    """One target at each distance, as uniform pairs are seldom near."""
    kind, rng = all_classes()["mpdag"], random.Random(sources)
    diagram = diagram_of(kind, 5, Clock())
    for source in rng.sample(range(diagram.size), sources):
        row = diagram.row("d", source, Clock())
        targets = {int(row[i]): i for i in rng.sample(range(diagram.size), diagram.size)}
        for expected, target in targets.items():
            a, b = (named(graph_at(diagram, i, kind, 5), letters(5)) for i in (source, target))
            result = posetdist.distance(a, b, graph_class="mpdag")
            assert result.distance == expected, (a, b)
            for old, new in pairwise(result.path):
                assert posetdist.compare(old, new, graph_class="mpdag", engine="sat").cover


@pytest.mark.parametrize("pairs", [100, slow(3000)])
def test_the_engines_agree_above_six_vertices(pairs):
    rng = random.Random(pairs)
    for _ in range(pairs):
        n, p = rng.randint(7, 12), rng.uniform(0.1, 0.6)
        a, b = random_dag(rng, n, p), random_dag(rng, n, p)
        quick, by_sat = posetdist.distance(a, b, proof=True), posetdist.distance(a, b, engine="sat")
        by_astar = posetdist.distance(a, b, engine="astar", memory_limit=1)
        assert by_astar.lower <= quick.distance == by_sat.distance <= by_astar.upper
        assert posetdist.verify(quick.certificate).verified
        for old, new in pairwise(by_astar.path[:4]):
            assert posetdist.compare(old, new).cover


@pytest.mark.parametrize("engine", ["auto", "sat"])
def test_the_same_input_gives_the_same_output_and_certificate(engine, tmp_path):
    a, b = map(str, graphs_of(row_named("learned", "barley-boss-n500-s1")))
    outputs = set()
    for seed, order in (("1", 1), ("2", -1)):
        shuffled = "\n".join(a.splitlines()[::order])
        arguments = (
            "distance",
            shuffled,
            b,
            "--engine",
            engine,
            "--json",
            "--proof",
            tmp_path / "p",
        )
        done = run_process(*arguments, env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
        outputs.add((done.stdout, (tmp_path / "p").read_text()))
    assert len(outputs) == 1
