"""A second or so of each part's work, for a quick comparison of two builds.

A sample prepares its input and returns the work to time. It uses only public names, so that an
earlier build can run it, and only pairs that are solved well within any limit.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import posetdist
from benchmarks.common import COMMAND, ROOT, edited_pair, graphs_of, random_dag, rows
from benchmarks.repairs import adjusting, sparse
from benchmarks.wide import wide_pair
from posetdist import Graph

Work = Callable[[], object]
Pair = tuple[Graph, Graph]
_ALARM = [ROOT / "examples" / f"alarm-{name}.txt" for name in ("true", "learned")]
_LEAST_SECONDS = 0.2  # shorter work is repeated


def _pairs(name: str, most: int = 10_000, every: int = 1) -> list[Pair]:
    return [graphs_of(row) for row in rows(name) if len(row["vertices"]) <= most][::every]


def _completed(pairs: Iterable[Pair]) -> list[Pair]:
    return [(posetdist.complete(a), posetdist.complete(b)) for a, b in pairs]


def _turned(pairs: Iterable[Pair]) -> list[Pair]:
    return [(a, Graph(a.vertices, [arc[::-1] for arc in a.directed])) for a, _ in pairs]


def _each(function: Callable[..., Any], pairs: Iterable[Pair], **options: Any) -> Work:
    kept = list(pairs)
    return lambda: [function(a, b, **options) for a, b in kept]


def _distances(pairs: Iterable[Pair], **options: Any) -> Work:
    return _each(posetdist.distance, pairs, **options)


def _random(n: int, p: float, count: int) -> list[Pair]:
    rng = Random(0)
    return [(random_dag(rng, n, p), random_dag(rng, n, p)) for _ in range(count)]


def _sparse(n: int) -> Pair:
    return edited_pair(Random(0), n)


def _command(*words: object) -> Work:
    return partial(subprocess.run, [*COMMAND, *map(str, words)], capture_output=True, check=True)


def _file(folder: Path, name: str, text: object) -> Path:
    (folder / name).write_text(str(text))
    return folder / name


def _reading(folder: Path, format: str, n: int) -> Work:
    graph = posetdist.read(_sparse(n)[0], rename={str(v): f"x{v}" for v in range(n)})
    return partial(posetdist.read, _file(folder, format, posetdist.convert(graph, format).text))


def _certified(a: Graph, b: Graph) -> None:
    assert posetdist.verify(posetdist.distance(a, b, proof=True).certificate).verified


def _star(leaves: int) -> Pair:
    legs = [(0, v) for v in range(1, leaves + 1)]
    return Graph((), legs), Graph((), [leg[::-1] for leg in legs])


def _tiers(n: int) -> Work:
    names = [f"v{i}" for i in range(n)]
    band = Graph(names, [(names[u], names[v]) for v in range(n) for u in range(max(v - 3, 0), v)])
    knowledge = {"tiers": [names[: n // 2], names[n // 2 :]]}
    return partial(posetdist.complete, band, graph_class="mpdag", knowledge=knowledge)


def _fci(**options: Any) -> Work:
    pairs = [graphs_of(row) for row in rows("fci") if row["b_is_pag"]]
    return _distances(pairs, graph_class="pag", **options)


def _batch(folder: Path, *flags: str) -> Work:
    lines = (json.dumps({"a": str(a), "b": str(b)}) for a, b in _random(13, 0.2, 300))
    return _command("batch", _file(folder, "pairs.jsonl", "\n".join(lines)), "--jobs", 1, *flags)


def _all_pairs(folder: Path) -> Work:
    files = [_file(folder, f"{i}.txt", a) for i, (a, _) in enumerate(_random(13, 0.2, 30))]
    return _command("batch", *files, "--all-pairs", "--jobs", 1)


def _printed(folder: Path, *flags: str) -> Work:
    a, b = _sparse(2000)
    return _command("distance", _file(folder, "a.txt", a), _file(folder, "b.txt", b), *flags)


def _covers() -> Work:
    graph = max(_completed(_pairs("learned", 20)), key=lambda pair: len(pair[0].vertices))[0]
    return partial(posetdist.neighbors, graph, graph_class="mpdag")


# By the part that each stands for, and what it takes of that. Each gets a scratch folder.
SAMPLES: dict[str, Callable[[Path], Work]] = {
    "engines: learned": lambda _: _distances(_pairs("learned")),
    "engines: learned, with a limit": lambda _: _distances(_pairs("learned"), time_limit=60),
    "engines: random13": lambda _: _distances(_pairs("random13")),
    "engines: large": lambda _: _distances(_pairs("large")),
    "engines: sat": lambda _: _distances(_pairs("learned", every=2), engine="sat"),
    "engines: astar": lambda _: _distances(_random(7, 0.3, 40), engine="astar"),
    "growth: 10,000 vertices": lambda _: _distances([_sparse(10_000)]),
    "wide: 4 arcs a vertex": lambda _: _distances([wide_pair(Random(0), 100, 4, False)]),
    "reading: native": lambda folder: _reading(folder, "native", 10_000),
    "reading: dot": lambda folder: _reading(folder, "dot", 3000),
    "reading: matrix": lambda folder: _reading(folder, "matrix", 2000),
    "reading: tetrad": lambda folder: _reading(folder, "tetrad", 10_000),
    "reading: graphml": lambda folder: _reading(folder, "graphml", 3000),
    "repair: 1% spoilt": lambda _: partial(posetdist.repair, sparse(Random(0), 100, "cpdag")),
    "adjust: 10 vertices": lambda _: partial(adjusting, 10, None),
    "certificates: learned": lambda _: _each(_certified, _pairs("learned", every=3)),
    "hard: star of 2,000": lambda _: _distances([_star(2000)]),
    "hard: reversed networks": lambda _: _distances(_turned(_pairs("learned", 37))),
    "up-down: learned": lambda _: _distances(_pairs("learned", 37), measure="up-down"),
    "dense: 20 vertices": lambda _: _distances(_random(20, 0.5, 6)),
    "classes: MPDAGs": lambda _: _distances(_completed(_random(5, 0.4, 20)), graph_class="mpdag"),
    "pseudo: learned": lambda _: _distances(
        _completed(_pairs("learned", 27)), graph_class="mpdag", measure="pseudo"
    ),
    "knowledge: a band": lambda _: _tiers(3000),
    "mpdag-covers: learned": lambda _: _covers(),
    "pags: FCI": lambda _: _fci(),
    "pags: FCI, down-up": lambda _: _fci(measure="down-up"),
    "scores: learned": lambda _: _each(posetdist.score, _pairs("learned"), jobs=1),
    "commands: --help": lambda _: _command("--help"),
    "commands: distance": lambda _: _command("distance", *_ALARM),
    "commands: certify": lambda _: _command("certify", "table", "-n", 4),
    "commands: repair": lambda _: _distances(_pairs("learned-invalid"), repair=True),
    "batches: 300 lines": _batch,
    "batches: all pairs of 30": _all_pairs,
    "json: 2,000 vertices": lambda folder: _printed(folder, "--json"),
    "regions: 2,000 vertices": _printed,
    "census: 5 vertices": lambda _: partial(posetdist.census, 5),
}


def _processor_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def serve(name: str) -> None:
    """For each line of input, print the least processor time that the sample takes."""
    warnings.simplefilter("ignore", posetdist.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        work = SAMPLES[name](Path(folder))
        for _ in sys.stdin:
            times = list[float]()
            while sum(times) < _LEAST_SECONDS:
                started = _processor_time()
                work()
                times.append(_processor_time() - started)
            print(min(times), flush=True)
