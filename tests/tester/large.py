"""Every call keeps its time limit on graphs of thousands of vertices.

The graphs follow from the case's seed and size, as they are too large to list in it.
"""

import io
import json
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from itertools import combinations
from pathlib import Path
from random import Random

from posetdist.cli.main import cli
from tester import shapes
from tester.cases import CLASSES, ENGINES, Case
from tester.checks import bounds_of, expect, in_time
from tester.registry import call

SIZES = (1000, 2000, 3000, 10_000)
_SIZES_TAKEN = {"adjust": (30, 100), "encode": (8, 13, 40)}  # they refuse thousands at once
_GRACE = 5  # seconds of work that the product allows itself past a limit, beside the tester's slack
_YES, _NO, _BAD_INPUT, _UNDECIDED = range(4)


def _random_arcs(each):
    return lambda rng, n: [sorted(rng.sample(range(n), 2)) for _ in range(int(each * n))]


def star(rng, n):
    hub = rng.choice((0, n // 2, n - 1))
    return [sorted((hub, v)) for v in range(n) if v != hub]


def band(rng, n):
    return [(u, v) for v in range(n) for u in range(max(0, v - 3), v)]


def clique(rng, n):
    return list(combinations(range(min(n, 150)), 2))


def islands(rng, n):
    pairs = list(combinations(range(8), 2))
    return [(at + u, at + v) for at in range(0, n - 7, 8) for u, v in rng.sample(pairs, 10)]


_SHAPES = (
    shapes.empty, shapes.chain, shapes.tree, star, band, clique, islands,
    _random_arcs(1.4), _random_arcs(1.4), _random_arcs(4),
)  # fmt: skip


def _two_dags(rng, n):
    """Unrelated, or the second is the first reversed or with some arcs missing."""
    first, way = sorted(set(map(tuple, rng.choice(_SHAPES)(rng, n)))), rng.random()
    if way < 0.4:
        order = rng.sample(range(n), n)
        return first, sorted({(order[u], order[v]) for u, v in rng.choice(_SHAPES)(rng, n)})
    if way < 0.6:
        return first, [(v, u) for u, v in first]
    lost = rng.choice((1, len(first) // 10))
    return first, rng.sample(first, max(0, len(first) - lost))


def _text(rng, case, arcs, spoilt):
    if case.graph_class.startswith("polytree"):
        arcs = shapes.forest_within(rng, arcs)
    mark = "--" if case.graph_class == "ug" else "->"
    lines = [f"v{v}" for v in range(case.n)] + [f"v{u} {mark} v{v}" for u, v in arcs]
    if spoilt:
        joined = set(map(frozenset, arcs))
        for _ in range(rng.choice((1, case.n // 100))):
            ring = rng.sample(range(case.n), 3)
            sides = [(ring[i - 1], ring[i]) for i in range(3)]
            lines += [f"v{u} {mark} v{v}" for u, v in sides if frozenset((u, v)) not in joined]
    return "\n".join(lines)


COMMANDS = {
    "distance": "distance a.txt b.txt {search} {repair} {proof}",
    "distance-words": "distance a.txt b.txt --full-path {search} {repair}",
    "distance-json": "distance a.txt b.txt --json {search} {repair} {proof}",
    "score": "score a.txt b.txt --jobs 1 {repair}",
    "study": "study runs.jsonl --jobs 1",
    "consensus": "consensus a.txt b.txt a.txt --jobs 1",
    "batch": "batch b.txt --truth a.txt --jobs 1 {search} {repair}",
    "compare": "compare b.txt a.txt --engine {engine} {proof}",
    "neighbors": "neighbors a.txt --engine {engine}",
    "validate": "validate b.txt {proof}",
    "convert": "convert a.txt --complete --to dot",
    "repair": "repair b.txt",
    "draw": "draw a.txt b.txt -o picture.svg",
    "draw-one": "draw a.txt -o picture.svg",
    "draw-path": "draw a.txt b.txt --path -o picture.svg",
    "encode": "encode distance a.txt b.txt -k 4",
    "adjust": "adjust a.txt --treatment v0 --outcome v1 --set v2 --forbid v0<->v1",
}


def _status(words):
    try:
        return cli.main(words, standalone_mode=False) or _YES
    except SystemExit as end:
        return end.code


def _run(words, seconds):
    """The exit status and the output of a command, run in this process."""
    out, errors = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(errors):
        status = in_time(seconds + _GRACE, _status, [*words, "--time-limit", str(seconds)])
    expect(status <= _UNDECIDED, "the command has no fault", errors.getvalue()[-390:])
    if "time ran out" in errors.getvalue():
        expect(status not in (_NO, _BAD_INPUT), "a time-out is no refusal", errors.getvalue())
    return status, out.getvalue()


def _words(case):
    search = f"--engine {case.engine}" + (f" --measure {case.measure}" if case.measure else "")
    words = COMMANDS[case.command].format(
        search=search,
        engine=case.engine,
        repair="--repair" * case.repair,
        proof="--proof proof.json" * case.proof,
    )
    return words.split() + ["--class", case.graph_class] * (case.command != "adjust")


@call(0)
def large(case):
    rng = Random(case.seed)
    a, b = _two_dags(rng, case.n)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("a.txt").write_text(_text(rng, case, a, False))
        Path("b.txt").write_text(_text(rng, case, b, case.repair))
        Path("runs.jsonl").write_text('{"truth": "a.txt", "estimate": "b.txt"}')
        status, out = _run(_words(case), case.time_limit)
        expect(status != _NO or case.command == "validate", "only a question is answered no", out)
        if case.command == "distance-json" and out:
            answer = json.loads(out)
            _, upper = bounds_of(answer)
            for key, count in (("steps", upper), ("path", upper + 1)):
                if answer[key] is None:
                    expect("time ran out" in str(answer["notes"]), "a note tells what is left out")
                elif answer["upper"] is not None:
                    expect(len(answer[key]) == count, "no list is cut short", key)
        if Path("proof.json").exists():
            status, out = _run(["verify", "proof.json"], case.time_limit)
            late = status == _UNDECIDED and "time ran out" in out
            expect(status == _YES or late, "the certificate verifies", out)


def draw(seed, sizes=SIZES):
    """Consecutive seeds go through the commands in turn."""
    rng, command = Random(f"large {seed}"), list(COMMANDS)[seed % len(COMMANDS)]
    [graph_class] = rng.choices(list(CLASSES), [min(weight, 4) for weight in CLASSES.values()])
    return Case(
        "large",
        rng.choice(_SIZES_TAKEN.get(command, sizes)),
        graph_class=graph_class,
        command=command,
        seed=seed,
        measure=rng.choice((None, None, "model", "down-up", "up-down")),
        engine=rng.choice(("auto", "auto", *ENGINES)),
        time_limit=rng.choice((0, 0.1, 0.5)),
        proof=rng.random() < 0.4,
        repair=command == "repair" or rng.random() < 0.15,
    )
