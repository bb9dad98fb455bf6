"""`score`. It starts in this process, and hands what is left to workers if that takes long."""

import json
import os
import re
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, Unpack

from posetdist.api.query import Query
from posetdist.api.reading import cautions
from posetdist.api.reading.background import Background, PerGraph
from posetdist.api.reading.options import Reading, require_renamed
from posetdist.api.reading.sources import graph_of, load
from posetdist.api.results.scores import Scores
from posetdist.api.scoring.aid import require_gadjid
from posetdist.api.scoring.estimates import Id, gathered, identified, merged
from posetdist.api.scoring.rows import CLAIMS, Scored, Scorer, failed
from posetdist.api.scoring.tables import writer_for
from posetdist.errors import Error, UsageError
from posetdist.files import FilePath, check_writable, make_folder, write_atomically
from posetdist.graphs.graph import Graph
from posetdist.options.functions import ScoreOptions
from posetdist.options.keywords import with_options
from posetdist.proofs.format import dumps
from posetdist.service.batch import tasks
from posetdist.service.batch.dispatch import why_lost
from posetdist.service.workers import WorkerLost, WorkerPool, available_cores
from posetdist.solver.clock import Progress
from posetdist.spelling import Audience, argument, audience, speaking_to

_ALONE_SECONDS = 1.0  # less work than this does not repay starting workers


class _Slow(Exception):  # noqa: N818 - it is control flow, and never reaches a user
    pass


@lru_cache(maxsize=1)
def _scorer(setting: str) -> Scorer:
    truth, options, given, proof = json.loads(setting)
    background = Background(**{name: PerGraph(*sides) for name, sides in given.items()})
    return Scorer(tasks.graph_of(truth), Query(options, background), proof)


def on_worker(setting: str, estimate: Any, seconds: float | None, reader: Audience) -> Scored:
    with speaking_to(reader):
        try:
            return _scorer(setting).score(tasks.graph_of(estimate), seconds, None)
        except Error as error:
            return failed(str(error))
        except MemoryError:
            return failed(f"its worker ran out of memory; try fewer {argument('jobs')}")
        except Exception as error:  # it would kill the worker, and pass for a lack of memory
            return failed(f"posetdist failed on this estimate ({error!r}); please report it")


def _here(
    scorer: Scorer, todo: dict[int, Graph], seconds: float | None, jobs: int, progress: Progress
) -> Iterator[tuple[int, Scored]]:
    """Takes estimates out of `todo` for as long as workers would not be quicker."""
    deadline = time.monotonic() + _ALONE_SECONDS

    def watch(status: str) -> None:
        progress(status)
        if jobs > 1 and len(todo) > 1 and time.monotonic() >= deadline:
            raise _Slow

    for number, graph in list(todo.items()):
        try:
            watch("")
            scored = scorer.score(graph, seconds, watch)
        except _Slow:
            return
        del todo[number]
        yield number, scored


def _on_workers(
    setting: str, todo: dict[int, Graph], seconds: float | None, jobs: int, progress: Progress
) -> Generator[tuple[int, Scored], None, None]:
    waiting = iter(todo.items())
    running: dict[Future[Any], int] = {}
    with closing(WorkerPool(min(jobs, len(todo)))) as pool:
        while True:
            for number, graph in islice(waiting, 2 * jobs - len(running)):
                document = tasks.document(graph, Reading())
                running[pool.submit(on_worker, setting, document, seconds, audience())] = number
            if not running:
                return
            progress("")
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                try:
                    scored = Scored(*future.result())
                except WorkerLost as error:
                    scored = failed(why_lost(error))
                yield running.pop(future), scored


def _read(
    sources: Sequence[object], reading: Reading
) -> tuple[dict[int, Graph], dict[int, Scored]]:
    graphs, unread = {}, {}
    for number, source in enumerate(sources):
        try:
            graphs[number] = graph_of(source, reading)
        except Error as error:
            unread[number] = failed(str(error))
    return graphs, unread


def _save_certificates(scored: Scored, folder: Path, number: int, name: Id) -> None:
    """The number keeps apart the ids that differ only in what a file's name cannot hold."""
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", str(name))[-60:].strip("-") or "estimate"
    for claim in CLAIMS if "error" not in scored.row else ():
        file = None
        if certificate := scored.certificates.pop(claim, None):
            file = f"{number}-{stem}-{claim}.json"
            write_atomically(folder / file, dumps(certificate))
        scored.row[f"{claim}_certificate"] = file


def _refuse_overwriting(sources: Sequence[object], *outputs: FilePath | None) -> None:
    files = [x for x in sources if isinstance(x, str | os.PathLike) and os.path.isfile(x)]
    for output in outputs:
        if output and os.path.isfile(output) and any(os.path.samefile(output, x) for x in files):
            raise UsageError(f"{os.fspath(output)} is one of the graphs; write to another file")


@with_options
def score(truth: object, estimates: object, **options: Unpack[ScoreOptions]) -> Scores:
    """Distances, discoveries, precision and recall of estimates against the truth.

    Parameters
    ----------
    truth
        The true graph: a `Graph`, or anything that `read` takes.
    estimates
        One graph, a list, or a dict whose keys become the ids.

    Returns
    -------
    Scores
        A row for each estimate. A bad estimate raises nothing, and its row has an `error`.

    Raises
    ------
    ReadError
        The truth cannot be read.
    InvalidGraphError
        The truth has no reading in the class.
    UsageError
        An option is unknown, out of range, or does not go with the class.

    Examples
    --------
    >>> from posetdist import score
    >>> [row] = score("x -- y -- z", {"sparse": "x -- y; z"}).rows
    >>> row["distance"], row["precision"], row["recall"]
    (1, 1.0, 0.5)
    """
    query = Query(options)
    kind, time_limit, progress = query.kind, options["time_limit"], options["progress"]
    output, plot, proof_dir = options["output"], options["plot"], options["proof_dir"]
    jobs, aid = options["jobs"] or available_cores(), options["aid"]
    writer = None if output is None else writer_for(output)
    if plot is not None:
        from posetdist.pictures.output import check_plot

        check_plot(plot)
    if aid:
        require_gadjid()
    ids, sources = zip(*identified(estimates), strict=True)
    if sum(isinstance(x, str) and x == "-" for x in (truth, *sources)) > 1:
        raise UsageError("standard input holds one graph only; give the others as files or as text")
    _refuse_overwriting((truth, *sources), output, plot)

    real = load(truth, "the truth", query.reading_of("a"))
    todo, done = _read(sources, query.reading_of("b"))
    if not done:
        require_renamed([real, *todo.values()], query.reading_of("a").shared_rename)
    assumed = {
        number: [f"the estimate {note}" for note in graph._origin.assumptions]
        for number, graph in todo.items()
        if not isinstance(sources[number], Graph)  # which was warned of when it was read
    }
    folder = None if proof_dir is None else make_folder(proof_dir)
    if folder:
        check_writable(folder / "certificate.json")

    def show(status: str) -> None:
        if progress:
            progress(f"{len(done)} of {len(ids)} scored" + f"; {status}" * bool(status))

    def collect(results: Iterator[tuple[int, Scored]]) -> None:
        for number, scored in results:
            done[number] = scored
            if folder:
                _save_certificates(scored, folder, number, ids[number])

    collect(_here(Scorer(real, query, folder is not None), todo, time_limit, jobs, show))
    if todo:
        plain = {"graph_class": kind.name, "repair": options["repair"], "aid": aid}
        given = query.background.given()
        setting = json.dumps([tasks.document(real, Reading()), plain, given, folder is not None])
        with closing(_on_workers(setting, todo, time_limit, jobs, show)) as results:
            collect(results)

    numbers = range(len(ids))
    for note in merged(ids, [assumed.get(i, []) + done[i].cautions for i in numbers]):
        cautions.warn(note)
    result = gathered(kind, ids, [done[i] for i in numbers])
    if writer and output is not None:
        write_atomically(output, writer(result))
    if plot is not None:
        from posetdist.api.scoring.plot import save_plot

        save_plot(result, plot)
    return result
