"""Every public function gives the same answers from eight threads at once as from one."""

import inspect
import io
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from random import Random

import numpy
import pytest
from helpers import DATA, ROOT, graphs_of, row_named

import posetdist

THREADS = 8
A, B, CYCLE = "a -> b <- c; b -> d", "a -- b -- c -- d", "a -> b -> c -> a"
STUDY = "z -> x; z -> y; x -> y"
HUB = "; ".join(f"x{i} -> m" for i in range(8)), "; ".join(f"x{i} -- m" for i in range(8))


def plain(value):
    """A result without its timings."""
    if hasattr(value, "to_json"):
        return plain(value.to_json()), getattr(value, "certificate", None)
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items() if "seconds" not in str(key)}
    return list(map(plain, value)) if isinstance(value, list) else value


def call(name, *arguments, **options):
    return name, lambda _: plain(getattr(posetdist, name)(*arguments, **options))


def written(name, keyword, suffix, *arguments, **options):
    def contents(folder):
        path = folder / f"{threading.get_ident()}.{suffix}"
        getattr(posetdist, name)(*arguments, **options, **{keyword: path})
        return path.read_bytes()

    return name, contents


def read_back(data, suffix):
    def graph(folder):
        path = folder / f"{threading.get_ident()}.{suffix}"
        path.write_bytes(data)
        return str(posetdist.read(path))

    return "read", graph


def npy():
    numpy.save(stream := io.BytesIO(), numpy.triu(numpy.ones((3, 3), int), 1))
    return stream.getvalue()


def xlsx():
    import openpyxl

    book = openpyxl.Workbook()
    for row in ["from", "to"], ["a", "b"], ["c", "b"]:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def quick_calls():
    return [
        call("adjust", STUDY, "x", "y"),
        call("batch", [A, B], all_pairs=True, jobs=1),
        call("census", 3),
        call("certify", "greatest", 2, graph_class="mpdag", method="sat", proof=True),
        call("compare", A, B, graph_class="mpdag", engine="sat", proof=True),
        call("complete", "a -> b -> c"),
        call("convert", A, to="dot"),
        *(call("distance", A, B, engine=engine) for engine in ("auto", "sat", "astar")),
        call("distance", A, B, graph_class="mpdag", measure="pseudo", proof=True),
        call("distance", "a -> b <- c", "a -> b -> c", graph_class="pag", proof=True),
        written("draw", "output", "svg", A, B),
        call("encode", "validity", n=2),
        call("neighbors", A),
        read_back(b"digraph { a -> b; c -> b }", "dot"),
        read_back(npy(), "npy"),
        call("repair", CYCLE),
        call("score", A, [A, B], jobs=1),
        call("search", "d <= 1", 3, proof=True),
        call("consensus", [A, A, B], jobs=1),
        call("study", [{"truth": A, "estimate": B}], jobs=1),
        call("validate", CYCLE, proof=True),
        call("verify", DATA / "certificates" / "counterexample.json"),
    ]


def plots():
    return [written("score", "plot", "pdf", A, [B], jobs=1), written("draw", "output", "pdf", A)]


def long_calls():
    learned = graphs_of(row_named("learned", "alarm-boss-n5000-s1"))
    return [
        *quick_calls(),
        *plots(),
        *(call("verify", path) for path in sorted((DATA / "certificates").glob("*.json"))),
        *(call("distance", *learned, engine=engine, proof=True) for engine in ("auto", "sat")),
        *(call("distance", *learned, measure=measure) for measure in ("down-up", "up-down")),
        *(call("distance", A, B, graph_class="mpdag", engine=e) for e in ("auto", "sat", "astar")),
        call("distance", *HUB, proof=True),
        call("distance", *graphs_of(row_named("dense", "random-n16-p0.5-1")), proof=True),
        call("certify", "graded", 3, graph_class="mpdag", method="sat", proof=True),
        call("certify", "table", 2, proof=True),
        call("repair", CYCLE, graph_class="pag"),
        read_back(xlsx(), "xlsx"),
        written("adjust", "plot", "png", STUDY, "x", "y"),
        written("census", "plot", "png", 3),
        written("draw", "output", "dot", A, B, path=True),
    ]


def together(work):
    start, interval = threading.Barrier(THREADS), sys.getswitchinterval()
    sys.setswitchinterval(2e-4)  # so that short calls overlap too
    try:
        with ThreadPoolExecutor(THREADS) as pool:
            return list(pool.map(lambda i: (start.wait(), work(i))[1], range(THREADS)))
    finally:
        sys.setswitchinterval(interval)


def in_some_order(calls, folder, seed):
    order = Random(seed).sample(range(len(calls)), len(calls))
    return {(i, calls[i][0]): calls[i][1](folder) for i in order}


def assert_same_answers(calls, folder):
    """The threads go first, so that they also race to import modules and to fill caches."""
    answers = together(partial(in_some_order, calls, Path(folder)))
    for key, alone in in_some_order(calls, Path(folder), 0).items():
        for found in answers:
            assert found[key] == alone, key


def test_every_function(tmp_path):
    calls = quick_calls()
    functions = {name for name in posetdist.__all__ if inspect.isfunction(getattr(posetdist, name))}
    assert {name for name, _ in calls} == functions
    assert_same_answers(calls, tmp_path)


@pytest.mark.slow
def test_plots_keep_their_own_style_and_leave_the_callers(tmp_path):
    import matplotlib

    calls, style = plots(), matplotlib.rcParams.copy()
    alone = [draw(tmp_path) for _, draw in calls]
    filters = list(warnings.filters)
    assert together(lambda i: calls[i % 4 > 0][1](tmp_path)) == [alone[i % 4 > 0] for i in range(8)]
    assert matplotlib.rcParams["font.size"] == style["font.size"]
    assert warnings.filters == filters


def test_a_quiet_reader_hides_no_warning_of_another_thread(tmp_path):
    _, read = read_back(npy(), "npy")

    def work(i):
        for _ in range(15):
            read(tmp_path) if i % 2 else posetdist.read("digraph { a [style=invis]; b -> c }")

    def count(run):
        with warnings.catch_warnings(record=True, action="always") as caught:
            filters = list(warnings.filters)
            run(work)
            assert warnings.filters == filters
        return len(caught)

    assert count(together) == count(lambda work: list(map(work, range(THREADS)))) > 0


@pytest.mark.slow
def test_every_engine_and_format_in_a_fresh_process(tmp_path):
    program = "import sys, test_threads as t; t.assert_same_answers(t.long_calls(), sys.argv[1])"
    folders = [str(ROOT / "tests"), str(Path(__file__).parent)]
    program = f"import sys; sys.path += {folders!r}; {program}"
    subprocess.run([sys.executable, "-c", program, tmp_path], check=True, timeout=900)
