"""`batch`: many distances, on every core or on a cluster."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, suppress
from functools import cache
from pathlib import Path
from typing import Any, Unpack

from posetdist.api.reading.background import Background, PerGraph
from posetdist.api.reading.cautions import caution
from posetdist.api.reading.knowledge import require_known
from posetdist.api.reading.options import Reading
from posetdist.api.reading.several import members_in
from posetdist.api.results.batches import Batch
from posetdist.choices import MEGABYTES
from posetdist.errors import Error, ReadError, UsageError
from posetdist.files import (
    FilePath,
    check_ending,
    check_writable,
    ending_of,
    make_folder,
    write_atomically,
)
from posetdist.formats.object_types import is_one_graph
from posetdist.formats.reading import format_name
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import MEASURES, Measure
from posetdist.graphs.text import counted, name_list
from posetdist.options.functions import BatchOptions
from posetdist.options.keywords import with_options
from posetdist.service.batch import clustering, editions, matrix, sinks, tasks
from posetdist.service.batch.ledger import Ledger, explaining_a_full_disk
from posetdist.service.batch.measures import marking_mpdag_repairs, marking_other_defaults
from posetdist.service.batch.results import ResultFile
from posetdist.service.batch.rows import Finished, Row, finished
from posetdist.service.running.runner import Failed, Runner, Work
from posetdist.solver.clock import Clock
from posetdist.spelling import argument, audience, leaving_out_paths

_SOLVING = "posetdist.service.batch.solving"  # only workers load it, and the solver with it
_MANY = 64  # pairs; for fewer, a worker starts only when there is work for it
_READ_ALIKE = "all pairs are made of one set of graphs, so read them all alike"


def _plan(
    ledger: Ledger,
    pairs: Any,
    truth: object,
    all_pairs: bool,
    readings: list[Reading],
    default_measure: Measure | None,
    repaired_family: str | None,
    background: Background,
    clock: Clock,
    warm_up: Callable[[], None],
) -> list[str]:
    """Fill the ledger. Returns the names of the graphs, if the pairs are made of graphs."""
    names: list[str] = []
    if truth is None and not all_pairs:
        planned = tasks.from_pairs(pairs, readings)
    else:
        keys: list[str | None] = []
        if isinstance(pairs, Mapping) and not is_one_graph(pairs):
            keys, graphs = [*[None] * (not all_pairs), *tasks.by_name(pairs)], list(pairs.values())
        else:
            graphs = members_in(pairs)
        if (len(graphs) ** 2 // 2 if all_pairs else len(graphs)) > _MANY:
            warm_up()
        digests, unseen = [], {*background.latent.shared, *background.latent.optional}
        known, vertices = background.knowledge.shared or background.knowledge.optional, set[str]()
        for number, source in enumerate(graphs if all_pairs else [truth, *graphs]):
            key = keys[number] if keys else None
            if key is None:
                document = tasks.document(source, readings[number > 0])
            else:
                document = tasks.document_or_error(source, readings[number > 0], key)
            if number == 0 and not all_pairs:
                tasks.graph_of(document)  # a bad truth would only fail every row
            if unseen or known:
                with suppress(Error):  # its rows will report it
                    vertices.update(own := tasks.graph_of(document).vertices)
                    unseen.difference_update(own)
            names.append(
                (document["name"] or f"graph {number + all_pairs}") if key is None else key
            )
            digests.append(tasks.digest(document))
            ledger.add_document(number, document)
        if unseen:
            raise UsageError(
                f"no graph has a vertex {name_list(sorted(unseen))} to take as latent; "
                "check the spelling, and give each name by itself"
            )
        if known and vertices:
            require_known(known, frozenset(vertices))
        planned = tasks.from_documents(names, digests, all_pairs)
    if default_measure:
        planned = marking_other_defaults(planned, default_measure)
    if repaired_family:
        planned = marking_mpdag_repairs(planned, repaired_family)

    def watched(planned: Iterable[tasks.Task]) -> Iterator[tasks.Task]:
        for number, task in enumerate(planned, 1):
            if number % _MANY == 0:
                warm_up()
                clock.tick(f"reading pair {number:,}")
            yield task

    ledger.add(watched(planned))
    if not ledger.total:
        raise ReadError("there are no pairs; give one JSON object with id, a and b on each line")
    return names


def _background(options: BatchOptions) -> Background:
    background, all_pairs = Background.in_options(options), options["all_pairs"]
    if not all_pairs:
        return background
    if any(option.a or option.b for option in background):
        raise UsageError(_READ_ALIKE)
    # Some pairs will lack the vertices that they name.
    return Background.of(*(PerGraph(optional=option.shared) for option in background))


def _sent(reading: Reading) -> tasks.Payload:
    return {"format": format_name(reading.format)} | tasks.further_options(reading)


@with_options
def batch(
    pairs: FilePath | Iterable[object] | Mapping[Any, object],
    output: FilePath | None = None,
    **options: Unpack[BatchOptions],
) -> Batch:
    """Distances for many pairs, in parallel and resumably.

    Parameters
    ----------
    pairs
        A JSON Lines file, a list of dicts like its lines, or a list or dict of (a, b) tuples. With
        `truth` or `all_pairs`, a list of graphs, or a dict whose keys name them.
    output
        Rows go to this file as they come, and a second run resumes there. It is CSV if it ends in
        .csv, and .gz after that compresses it.

    Returns
    -------
    Batch
        Counts and rows. A bad pair raises nothing, and its row has an `error`.

    Raises
    ------
    ReadError
        The file of pairs or the truth cannot be read.
    UsageError
        An option is out of range, or two do not go together.

    Examples
    --------
    >>> from posetdist import batch
    >>> batch([("x; y", "x -- y")], jobs=1).rows[0].distance
    1
    """
    kind, measure = class_named(options["graph_class"]), options["measure"]
    truth, all_pairs, condensed = options["truth"], options["all_pairs"], options["condensed"]
    engine, at_most, repair = options["engine"], options["at_most"], options["repair"]
    time_limit, memory_limit = options["time_limit"], options["memory_limit"]
    path, proof_dir, format = options["path"], options["proof_dir"], options["format"]
    jobs, scheduler = options["jobs"], options["scheduler"]
    progress, emit = options["progress"], options["emit"]
    if truth is not None and all_pairs:
        raise UsageError(
            f"{argument('truth')} and {argument('all_pairs')} are two kinds of batch; choose one"
        )
    if not isinstance(output, str | os.PathLike | None):
        raise UsageError(
            f"{argument('output')} is the name of a file; give pairs as one list of (a, b) tuples"
        )
    if condensed is not None:
        if not all_pairs:
            raise UsageError(
                f"{argument('condensed')} writes a matrix; add {argument('all_pairs')}"
            )
        if sinks.same_file(output, condensed):
            raise UsageError(
                f"the matrix would overwrite the rows; choose another {argument('condensed')}"
            )
        clustering.check_target(condensed)
    if output is not None and (sinks.same_file(pairs, output) or sinks.same_file(truth, output)):
        raise UsageError(
            f"the output would overwrite the input; choose another {argument('output')}"
        )
    if output is not None:
        remedy = "end it in .jsonl or .csv, and add .gz to compress it"
        if note := check_ending(output, "JSON Lines", ".json", ".csv", remedy=remedy):
            caution(note, [])
    clock, as_csv = Clock(None, progress), output is not None and ending_of(output) == ".csv"
    asked: dict[str, Any] = {
        "graph_class": kind.name,
        "measure": measure or kind.measures[0],
        "engine": engine,
        "at_most": at_most,
        "repair": repair,
        "proof": proof_dir is not None,
    }
    settings: dict[str, Any] = {
        "options": asked,
        "format": format_name(format),
        "path": path,
        "csv": as_csv,
    }
    shared, own = Reading.in_options(options), [options["reading_a"], options["reading_b"]]
    background = _background(options)
    if truth is not None or all_pairs:  # in a file of pairs, each may name its own class
        background.under(kind)
    if background.given():  # only then, so that other batches keep their fingerprints
        settings["premises"] = {name: list(x) for name, x in background.given().items()}
    readings = [shared.overridden(side) for side in own]
    if all_pairs and readings[0] != readings[1]:
        raise UsageError(_READ_ALIKE)
    sides = list(map(_sent, readings))
    covered: list[object] = [settings, editions.ANSWERS]
    if any(side != {"format": settings["format"]} for side in sides):
        covered += [sides, editions.READERS]
    # Only now, as the fingerprints cover `repair` already, and must stay those of stored rows.
    readings = [reading.repairing(repair) for reading in readings]
    sides = list(map(_sent, readings))
    seconds, megabytes = time_limit and float(time_limit), int(memory_limit)
    # The default is left out, so that rows from before there was a memory limit still match.
    ledger = Ledger(covered, seconds if megabytes == MEGABYTES else [seconds, megabytes])
    settings |= {"readings": sides, "audience": audience(), "limits": ledger.limits}
    asked |= {"time_limit": time_limit, "memory_limit": megabytes, "measure": measure}
    result = Batch(output=None if output is None else os.fspath(output))
    with explaining_a_full_disk(), ExitStack() as stack:
        stack.enter_context(closing(ledger))
        default_measure = None if measure else kind.measures[0]
        runner = stack.enter_context(closing(Runner(jobs, scheduler, resumes=True)))

        @cache
        def warm_up() -> None:
            runner.warm_up(f"{_SOLVING}:warm_up", kind.name)

        names = _plan(
            ledger,
            pairs,
            truth,
            all_pairs,
            readings,
            default_measure,
            kind.family if repair else None,
            background,
            clock,
            warm_up,
        )
        measures: set[Measure] = set()

        def settle(row: Row) -> bool:
            settled = not editions.is_outdated(row, repair) and ledger.settle(row)
            if settled and row.get("measure") in MEASURES:
                measures.add(row["measure"])
            return settled

        folder = None if proof_dir is None else make_folder(proof_dir)
        if folder:
            check_writable(folder / "certificate.json")
        write: sinks.Write | None
        if output is not None:
            file = stack.enter_context(closing(ResultFile(output, as_csv)))
            result.reused = file.resume(
                lambda row: _has_proof(row, folder) and settle(row), result.notes
            )
            write = file.append
        elif emit is None:
            result.rows = []
            write = sinks.to_list(result.rows)
        else:
            write = sinks.to_emit(emit)
        settings |= {"rows": write is not None, "path": path and write is not None}
        done, long_paths, places = result.reused, 0, []
        work = Work(f"{_SOLVING}:Solver", settings, "pair", ledger.document)
        for some in runner.results(
            work, ledger.open_tasks(), count=ledger.total - done, progress=lambda _: clock.tick()
        ):
            rows = [
                finished(task, {"error": reply.message}, settings, False)
                if isinstance(reply, Failed)
                else Finished(*reply)
                for task, reply in some
            ]
            for row in rows:
                if folder and row.certificate:
                    write_atomically(folder / row.certificate[0], row.certificate[1])
                if row.measure:
                    measures.add(row.measure)
                long_paths += row.path is not None and row.path["graphs"]
            ledger.record(rows)
            if write:
                write(sinks.pieces_of(rows))
            if result.rows is not None:
                places += [row.number for row in rows]
            done += len(rows)
            clock.status = f"{done:,} of {ledger.total:,} pairs"
        if result.rows:
            result.rows = [row for _, row in sorted(zip(places, result.rows, strict=True))]
        result.pairs, result.errors, result.undecided = (
            ledger.total,
            ledger.count("error"),
            ledger.count("undecided"),
        )
        if all_pairs:
            result.matrix, medoid = matrix.assemble(len(names), ledger.bounds())
            result.names, result.medoid = names, None if medoid is None else names[medoid]
    if len(measures) == 1:
        [result.measure] = measures
    elif measures:
        mixed = " and ".join(sorted(measures))
        result.notes.append(f'the rows mix {mixed} distances; see the "measure" of each')
    if condensed is not None:
        clustering.write(condensed, result)
    if long_paths:
        result.notes.append(
            f"long paths make up most of {counted(long_paths, 'row')}; "
            f"{leaving_out_paths()} leaves them out"
        )
    if result.errors:
        remedy = 'see the "error" of their rows'
        remedy += "" if write else f", which {argument('output')} keeps"
        result.notes.append(f"{counted(result.errors, 'pair')} failed; {remedy}")
    return result


def _has_proof(row: Row, folder: Path | None) -> bool:
    return (
        folder is None or "certificate" not in row or (folder / str(row["certificate"])).is_file()
    )
