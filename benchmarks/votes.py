"""The median beside two votes and the medoid, on what two learners make of resampled data."""

import io
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from graphlib import TopologicalSorter
from itertools import product
from random import seed as seed_boss
from statistics import mean
from typing import Any

import numpy as np

import posetdist
from benchmarks.common import graphs_of, rows, shown, table
from posetdist import Graph

NETWORKS, LEARNERS, SAMPLES, SEEDS = ("asia", "sachs", "child"), ("pc", "boss"), (200, 1000), (1, 2)
MEMBERS = 21  # odd, so that no vote on a pair is tied


def _data(truth: Graph, count: int, rng: np.random.Generator) -> Any:
    """Linear and Gaussian, with coefficients of 0.3 to 1 in size. The columns are standardised."""
    parents = {v: sorted(u for u, w in truth.directed if w == v) for v in sorted(truth.vertices)}
    columns: dict[str, Any] = {}
    for v in TopologicalSorter(parents).static_order():
        terms = (rng.choice([-1, 1]) * rng.uniform(0.3, 1) * columns[u] for u in parents[v])
        columns[v] = sum(terms, rng.normal(size=count))
    return np.column_stack([columns[v] / columns[v].std() for v in parents])


def _valid(graph: Graph) -> Graph:
    """The CPDAG that it stands for or, if there is none, the nearest."""
    return posetdist.distance(graph, graph, repair=True).path[0]


def _learned(learner: str, data: Any, names: list[str]) -> Graph:
    from causallearn.search.ConstraintBased.PC import pc
    from causallearn.search.PermutationBased.BOSS import boss

    with warnings.catch_warnings(), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        if learner == "pc":
            found = pc(data, 0.01, show_progress=False, node_names=names).G
        else:
            found = boss(data, verbose=False, node_names=names)
    return _valid(posetdist.read(found))


def _marks(graph: Graph) -> set[tuple[str, str]]:
    return {*graph.directed, *graph.undirected, *((v, u) for u, v in graph.undirected)}


def _of_marks(names: list[str], marks: set[tuple[str, str]]) -> Graph:
    arcs = [(u, v) for u, v in marks if (v, u) not in marks]
    return _valid(Graph(names, arcs, [(u, v) for u, v in marks if u < v and (v, u) in marks]))


def _vote_on_arcs(members: list[Graph], names: list[str]) -> Graph:
    """An undirected edge votes for both its arcs."""
    votes = Counter(mark for member in members for mark in _marks(member))
    return _of_marks(names, {mark for mark, count in votes.items() if 2 * count > len(members)})


def _vote_on_pairs(members: list[Graph], names: list[str]) -> Graph:
    """A pair that most members join gets its commonest edge."""
    votes: dict[frozenset[str], Counter[tuple[tuple[str, str], ...]]] = defaultdict(Counter)
    for marks in map(_marks, members):
        for ends in set(map(frozenset, marks)):
            u, v = sorted(ends)
            votes[ends][tuple(mark for mark in ((u, v), (v, u)) if mark in marks)] += 1
    chosen = (own.most_common(1)[0][0] for own in votes.values() if 2 * own.total() > len(members))
    return _of_marks(names, {mark for edge in chosen for mark in edge})


def _ensembles() -> Iterator[tuple[Graph, Graph, list[Graph]]]:
    """The truth, the learner's graph of all the data, and its graphs of bootstrap samples."""
    truths = {row["id"].split("-")[0]: graphs_of(row)[0] for row in rows("learned")}
    for network, learner, count, seed in product(NETWORKS, LEARNERS, SAMPLES, SEEDS):
        rng, names = np.random.default_rng([seed, count]), sorted(truths[network].vertices)
        seed_boss(seed)
        data = _data(truths[network], count, rng)
        samples = (data[rng.integers(count, size=count)] for _ in range(MEMBERS))
        members = [_learned(learner, sample, names) for sample in samples]
        yield truths[network], _learned(learner, data, names), members


def _sum(graph: Graph, members: list[Graph]) -> int:
    return sum(n * posetdist.distance(graph, m).distance for m, n in Counter(members).items())


def _record(own: list[int], median: list[int]) -> str:
    signs = Counter(np.sign(np.subtract(own, median)))
    return f"{signs[1]} / {signs[0]} / {signs[-1]}"


def votes() -> None:
    figures: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    proved, seconds = 0, []
    for truth, single, members in _ensembles():
        names, started = sorted(truth.vertices), time.process_time()
        found = posetdist.consensus(members)
        seconds.append(time.process_time() - started)
        proved += found.optimal
        graphs = {
            "the learner on all the data": single,
            "the medoid": min(dict.fromkeys(members), key=lambda graph: _sum(graph, members)),
            "a vote on pairs, then on directions": _vote_on_pairs(members, names),
            "a vote on arcs": _vote_on_arcs(members, names),
            "the median": found.graph,
        }
        for title, graph in graphs.items():
            far = posetdist.distance(truth, graph)
            figures[title].append((_sum(graph, members), far.distance, far.shd1))
    _, best_distances, best_shds = map(list, zip(*figures["the median"], strict=True))
    body = []
    for title, own in figures.items():
        sums, distances, shds = map(list, zip(*own, strict=True))
        means = (f"{mean(column):.1f}" for column in (sums, distances, shds))
        records = [_record(distances, best_distances), _record(shds, best_shds)]
        body.append([title, *means, *(["", ""] if title == "the median" else records)])
    header = ["graph", "sum", "distance to the truth", "SHD1 to the truth"]
    table("The median beside votes", [*header, "record by distance", "record by SHD1"], body)
    print(f"\n{proved} of {len(seconds)} medians proved; the slowest took {shown(max(seconds))}")
