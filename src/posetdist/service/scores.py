"""`score`. It starts in this process, and hands what is left to workers if that takes long."""

import json
import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any, Unpack

from posetdist.api.query import Query
from posetdist.api.reading import cautions
from posetdist.api.reading.background import Background, PerGraph
from posetdist.api.reading.options import Reading, require_renamed
from posetdist.api.reading.sources import graph_of, load
from posetdist.api.results.scores import Scores
from posetdist.api.scoring.aid import require_gadjid
from posetdist.api.scoring.estimates import Id, about_errors, gathered, identified, merged
from posetdist.api.scoring.rows import CLAIMS, Scored, Scorer, failed
from posetdist.api.scoring.tables import check_table, save_table
from posetdist.errors import Error, UsageError
from posetdist.files import FilePath, check_writable, file_stem, make_folder, write_atomically
from posetdist.graphs.graph import Graph
from posetdist.options.keywords import with_options
from posetdist.options.many_graphs import ScoreOptions
from posetdist.proofs.format import dumps
from posetdist.service.batch import tasks
from posetdist.service.running.chunks import Documents, Task
from posetdist.service.running.runner import Failed, Runner, Work
from posetdist.solver.clock import Progress
from posetdist.spelling import Audience, audience

_NOT_SCORED = "a worker failed, so there are no scores; see the row's error, and run it again"


@lru_cache(maxsize=1)
def _scorer(setting: str, _: Audience) -> Scorer:
    """Kept from chunk to chunk, with what it has made of the truth and said about it."""
    truth, options, given, proof = json.loads(setting)
    background = Background(**{name: PerGraph(*sides) for name, sides in given.items()})
    return Scorer(tasks.graph_of(truth), Query(options, background), proof)


def on_worker(settings: Any, document: Documents, watch: Progress) -> Callable[[Task], Any]:
    setting, seconds = settings

    def run(task: Task) -> Any:
        try:
            estimate = tasks.graph_of(json.loads(document(*task["documents"])))
            return _scorer(setting, audience()).score(estimate, seconds, watch).for_json()
        except Error as error:
            return failed(str(error)).for_json()

    return run


def _scored(
    truth: Graph, estimates: dict[int, Graph], query: Query, progress: Progress
) -> Generator[tuple[int, Scored], None, None]:
    options = query.options
    seconds, proof = options["time_limit"], options["proof_dir"] is not None
    scorer = Scorer(truth, query, proof)

    def here(_: Any, __: Documents, watch: Progress) -> Callable[[Task], Any]:
        return lambda task: scorer.score(estimates[task["documents"][0]], seconds, watch).for_json()

    def document(number: int) -> str:
        return json.dumps(tasks.document(estimates[number], Reading()))

    plain = {"graph_class": query.kind.name, "repair": options["repair"], "aid": options["aid"]}
    setting = json.dumps([tasks.document(truth, Reading()), plain, query.background.given(), proof])
    work = Work(f"{__name__}:on_worker", [setting, seconds], "estimate", document)
    todo, refused = [{"documents": [number]} for number in estimates], []
    with closing(Runner(options["jobs"], options["scheduler"])) as runner:
        for done in runner.results(work, todo, count=len(todo), here=here, progress=progress):
            for task, result in done:
                [number] = task["documents"]
                if isinstance(result, Failed):
                    yield number, failed(result.message)._replace(notes=[_NOT_SCORED])
                    continue
                scored = Scored.from_json(result)
                if "error" in scored.row:
                    refused.append(number)
                yield number, scored
    if options["scheduler"] and len(refused) == len(todo):
        for number in refused:  # a worker makes a row of a fault in the truth, which here raises
            scorer.score(estimates[number], seconds, progress)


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
    stem = file_stem(name, "estimate")
    for claim in CLAIMS if "error" not in scored.row else ():
        file = None
        if certificate := scored.certificates.pop(claim, None):
            file = f"{number}-{stem}-{claim}.json"
            write_atomically(folder / file, dumps(certificate))
        scored.row[f"{claim}_certificate"] = file


def refuse_overwriting(sources: Sequence[object], *outputs: FilePath | None) -> None:
    files = [x for x in sources if isinstance(x, str | os.PathLike) and os.path.isfile(x)]
    for output in outputs:
        if output and os.path.isfile(output) and any(os.path.samefile(output, x) for x in files):
            raise UsageError(f"{os.fspath(output)} is one of the graphs; write to another file")


@with_options
def score(truth: object, estimates: object, **options: Unpack[ScoreOptions]) -> Scores:
    """Distances, discoveries, precision and recall of estimates against the truth.

    An estimate without a key is named by its file, or by its position from 0. Of each estimate's
    time, certificates get at least a quarter, and the discoveries at most half of the rest.

    The adjustment distances of `aid` need DAGs or CPDAGs on 2 to 2,000 vertices, and `sid` needs
    two DAGs. Otherwise their cells are empty, with a note.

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
    kind, progress = query.kind, options["progress"]
    output, plot, proof_dir = options["output"], options["plot"], options["proof_dir"]
    check_table(output, options["columns"])
    if plot is not None:
        from posetdist.pictures.output import check_plot

        check_plot(plot)
    if options["aid"]:
        require_gadjid()
    lagged = (options["reading_b"] or {}).get("lagged", options["lagged"])
    ids, sources = zip(*identified(estimates, lagged=lagged), strict=True)
    if sum(isinstance(x, str) and x == "-" for x in (truth, *sources)) > 1:
        raise UsageError("standard input holds one graph only; give the others as files or as text")
    refuse_overwriting((truth, *sources), output, plot)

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
            count = f"{len(done)} of {len(ids)} scored"
            progress(f"{count}; {status}" if status else count)

    with closing(_scored(real, todo, query, show)) as results:
        for number, scored in results:
            done[number] = scored
            if folder:
                _save_certificates(scored, folder, number, ids[number])

    numbers = range(len(ids))
    for note in merged(ids, [assumed.get(i, []) + done[i].cautions for i in numbers]):
        cautions.warn(note)
    result = gathered(kind, ids, [done[i] for i in numbers])
    if warning := about_errors(result.rows):
        cautions.caution(warning, result.notes)
    save_table(result, output, options["columns"])
    if plot is not None:
        from posetdist.api.scoring.plot import save_plot

        save_plot(result, plot)
    return result
