"""`batch`: many distances, on every core or on a cluster."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from posetdist.api.distances import check_options
from posetdist.api.reading.options import Reading
from posetdist.api.result import Record, Result
from posetdist.errors import ReadError, UsageError, require_count
from posetdist.files import FilePath, make_folder, write_atomically
from posetdist.formats.reading import format_name
from posetdist.graphs.classes import class_named
from posetdist.graphs.text import counted
from posetdist.service.batch import dispatch, editions, matrix, tasks
from posetdist.service.batch.ledger import Ledger
from posetdist.service.batch.matrix import Matrix
from posetdist.service.batch.results import ResultFile
from posetdist.service.batch.rows import Row
from posetdist.service.batch.solving import graph_of
from posetdist.service.workers import available_cores
from posetdist.solver.clock import Clock, Progress
from posetdist.spelling import audience


@dataclass
class Batch(Result):
    pairs: int = 0
    reused: int = 0  # rows kept from an earlier run
    errors: int = 0
    undecided: int = 0
    output: str | None = None
    names: list[str] | None = None  # with all_pairs, those of the matrix
    matrix: Matrix | None = field(default=None, repr=False)  # None where not exact
    medoid: str | None = None  # the graph with the least total distance, if that is proven
    rows: list[Record] | None = field(default=None, repr=False)  # kept only if there is no output
    notes: list[str] = field(default_factory=list)

    _keys = (
        "pairs",
        "reused",
        "errors",
        "undecided",
        "output",
        "names",
        "matrix",
        "medoid",
        "rows",
        "notes",
    )

    def __str__(self) -> str:
        summary = (
            f"{counted(self.pairs, 'pair')}: "
            f"{self.pairs - self.errors - self.undecided:,} answered, "
            f"{self.undecided:,} undecided, {counted(self.errors, 'error')}"
        )
        summary += f"; {self.reused:,} kept from an earlier run" * bool(self.reused)
        summary += f"; written to {self.output}" * bool(self.output)
        if self.names is None or self.matrix is None:
            return summary
        medoid = self.medoid or "unknown, as some distances are missing or not exact"
        return f"medoid: {medoid}\n{matrix.as_csv(self.names, self.matrix)}{summary}"


def _plan(
    ledger: Ledger,
    pairs: Any,
    truth: object,
    all_pairs: bool,
    readings: list[Reading],
    clock: Clock,
) -> list[str]:
    """Fill the ledger. Returns the names of the graphs, if the pairs are made of graphs."""
    names: list[str] = []
    if truth is None and not all_pairs:
        planned = tasks.from_lines(pairs, format_name(readings[0].format))
    else:
        graphs = [pairs] if isinstance(pairs, str | os.PathLike) else list(pairs)
        digests = []
        for number, source in enumerate(graphs if all_pairs else [truth, *graphs]):
            document = tasks.document(source, readings[number > 0])
            if number == 0 and not all_pairs:
                graph_of(document)  # a bad truth would only fail every row
            names.append(document["name"] or f"graph {number + all_pairs}")
            digests.append(tasks.digest(document))
            ledger.add_document(number, document)
        planned = tasks.from_documents(names, digests, all_pairs)
    for task in planned:
        ledger.add(task)
        clock.tick(f"reading pair {ledger.total:,}")
    if not ledger.total:
        raise ReadError("there are no pairs; give one JSON object with id, a and b on each line")
    return names


def _same_file(source: object, output: FilePath) -> bool:
    return isinstance(source, str | os.PathLike) and os.path.realpath(source) == os.path.realpath(
        output
    )


def batch(
    pairs: FilePath | Iterable[dict[str, Any]] | Sequence[object],
    output: FilePath | None = None,
    *,
    truth: object = None,
    all_pairs: bool = False,
    graph_class: str = "cpdag",
    measure: str = "model",
    engine: str = "auto",
    at_most: int | None = None,
    time_limit: float | None = None,
    repair: bool = False,
    path: bool = True,
    proof_dir: FilePath | None = None,
    format: str | None = None,
    encoding: str | None = None,
    threshold: float | None = None,
    transpose: bool = False,
    rename: Mapping[Any, object] | None = None,
    reading_a: Mapping[str, Any] | None = None,
    reading_b: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    emit: Callable[[str], None] | None = None,
) -> Batch:
    """Distances for a JSON Lines file of pairs or, with `truth` or `all_pairs`, for graphs.

    Rows go to `output` (CSV if it ends in .csv) as they come, and a second run resumes there.
    Without it they go to `emit` as lines of JSON, or else to the result's `rows`.
    `reading_a` and `reading_b` hold options of `read` for one graph of each pair alone.
    """
    check_options("mpdag", measure, engine, at_most)
    check_options(graph_class, "model", engine, at_most)
    require_count("--jobs", 1 if jobs is None else jobs, 1)
    if truth is not None and all_pairs:
        raise UsageError("--truth and --all-pairs are two kinds of batch; choose one")
    if output is not None and (_same_file(pairs, output) or _same_file(truth, output)):
        raise UsageError("the output would overwrite the input; choose another -o")
    Clock(time_limit)
    clock, as_csv = Clock(None, progress), str(output).lower().endswith(".csv")
    options: dict[str, Any] = {
        "graph_class": class_named(graph_class).name,
        "measure": measure,
        "engine": engine,
        "at_most": at_most,
        "repair": repair,
        "proof": proof_dir is not None,
    }
    settings: dict[str, Any] = {
        "options": options,
        "format": format_name(format),
        "path": path,
        "csv": as_csv,
    }
    shared = Reading(format, encoding, threshold, transpose, rename)
    readings = [shared.overridden(reading_a), shared.overridden(reading_b)]
    if all_pairs and readings[0] != readings[1]:
        raise UsageError("all pairs are made of one set of graphs, so read them all alike")
    sides = [{"format": format_name(r.format)} | tasks.further_options(r) for r in readings]
    covered: list[object] = [settings, editions.ANSWERS]
    if any(side != {"format": settings["format"]} for side in sides):
        covered += [sides, editions.READERS]
    ledger = Ledger(covered, time_limit and float(time_limit))
    settings |= {"readings": sides, "audience": audience()}
    options["time_limit"] = time_limit
    result = Batch(output=None if output is None else os.fspath(output))
    with ExitStack() as stack:
        stack.enter_context(closing(ledger))
        names = _plan(ledger, pairs, truth, all_pairs, readings, clock)
        folder = None if proof_dir is None else make_folder(proof_dir)
        workers: dispatch.Workers = (
            dispatch.ClusterWorkers(scheduler)
            if scheduler
            else dispatch.LocalWorkers(min(jobs or available_cores(), ledger.total))
        )
        stack.enter_context(closing(workers))
        if output is not None:
            file = stack.enter_context(closing(ResultFile(output, as_csv)))
            result.reused = file.resume(
                lambda row: _has_proof(row, folder) and ledger.settle(row), result.notes
            )
            emit = file.append
        elif emit is None:
            rows = result.rows = []

            def emit(text: str) -> None:
                rows.extend(Record(json.loads(line)) for line in text.splitlines())

        done = result.reused
        for finished in dispatch.results(ledger.open_tasks(), settings, workers, clock.tick):
            for entry in finished:
                if folder and entry["certificate"]:
                    write_atomically(folder / entry["summary"]["certificate"], entry["certificate"])
                ledger.settle(entry["summary"])
            emit("".join(entry["line"] for entry in finished))
            done += len(finished)
            clock.status = f"{done:,} of {ledger.total:,} pairs"
        result.pairs, result.errors, result.undecided = (
            ledger.total,
            ledger.count("error"),
            ledger.count("undecided"),
        )
        if all_pairs:
            result.matrix, medoid = matrix.assemble(len(names), ledger.bounds())
            result.names, result.medoid = names, None if medoid is None else names[medoid]
    if result.errors:
        result.notes.append(
            f'{counted(result.errors, "pair")} failed; see the "error" of their rows'
        )
    return result


def _has_proof(row: Row, folder: Path | None) -> bool:
    return (
        folder is None or "certificate" not in row or (folder / str(row["certificate"])).is_file()
    )
