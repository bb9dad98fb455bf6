"""`batch`: many distances, on every core or on a cluster."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import cache
from math import comb
from typing import Any, Unpack

from posetdist.api.results.batches import Batch
from posetdist.files import FilePath, check_writable, make_folder, write_atomically
from posetdist.graphs.declarations import MEASURES, Measure
from posetdist.graphs.text import counted
from posetdist.options.keywords import with_options
from posetdist.options.many_graphs import BatchOptions
from posetdist.service.batch import clustering, former_keys, matrix, sinks
from posetdist.service.batch.ledger import Ledger, explaining_a_full_disk
from posetdist.service.batch.plan import Plan
from posetdist.service.batch.results import ResultFile, Stored
from posetdist.service.batch.rows import COLUMNS, Finished, Lasts, Row, finished
from posetdist.service.batch.tasks import Payload
from posetdist.service.running.runner import Done, Failed, Runner, Work
from posetdist.spelling import argument, leaving_out_paths

# Only workers load these, and the solver with them.
_SOLVER = "posetdist.service.batch.solving:Solver"
_WARM_UP = "posetdist.service.batch.solving:warm_up"
_FAULTS = "posetdist.service.batch.solving:Faults"
_CLAIMS = "posetdist.service.batch.claims:Claims"
_MOST_EXPLAINED = 3  # bad graphs


@with_options
def batch(
    pairs: FilePath | Iterable[object] | Mapping[Any, object],
    output: FilePath | None = None,
    **options: Unpack[BatchOptions],
) -> Batch:
    """Distances for many pairs, in parallel and resumably.

    Pairs and graphs without an id are called "pair 1" or "graph 1" and so on, or by their file. The
    result holds all the rows, in the order of the input, unless they go to `output` or `emit`. A
    file that holds anything but batch results is never written to.

    Under pag, a line's `latent` adds to that of the batch, and other classes ignore it. With
    `all_pairs`, it is enough that one graph has each vertex that `latent` or `knowledge` names.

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
    InvalidGraphError
        The truth has no reading in the class.
    UsageError
        An option is out of range, or two do not go together.

    Examples
    --------
    >>> from posetdist import batch
    >>> batch([("x; y", "x -- y")], jobs=1).rows[0].distance
    1
    """
    plan = Plan(pairs, output, options)
    with explaining_a_full_disk(), ExitStack() as stack:
        ledger = stack.enter_context(closing(plan.ledger()))
        runner = Runner(options["jobs"], options["scheduler"], resumes=True)
        stack.enter_context(closing(runner))
        plan.fill(ledger, cache(lambda: runner.warm_up(_WARM_UP, plan.kind.name)))
        run = _Run(plan, ledger, runner)
        run.solve(run.open_output(stack))
        run.count()
    if options["condensed"] is not None:
        clustering.write(options["condensed"], run.result)
    return run.result


class _Run:
    """The steps from a full ledger to the result."""

    def __init__(self, plan: Plan, ledger: Ledger, runner: Runner) -> None:
        self._plan, self._ledger, self._runner = plan, ledger, runner
        self._settings = plan.settings() | {"limits": ledger.limits}
        self._measures: set[Measure] = set()
        self._long_paths = 0
        self.result = Batch(output=None if plan.output is None else os.fspath(plan.output))
        proof_dir = plan.options["proof_dir"]
        self._proofs = None if proof_dir is None else make_folder(proof_dir)
        if self._proofs:
            check_writable(self._proofs / "certificate.json")

    def open_output(self, stack: ExitStack) -> sinks.Write | None:
        """Where the rows go, if anywhere. A file is resumed."""
        plan, result = self._plan, self.result
        if plan.output is not None:
            file = ResultFile(plan.output, COLUMNS if plan.as_csv else ())
            result.reused = stack.enter_context(closing(file)).resume(self._sift, result.notes)
            return file.append
        if (emit := plan.options["emit"]) is not None:
            return sinks.to_emit(emit)
        result.rows = []
        return sinks.to_list(result.rows)

    def _on_workers(self, start: str, tasks: Iterable[Payload], count: int) -> Iterator[Done]:
        work = Work(start, self._settings, "pair", self._ledger.document)
        tick = self._plan.clock.tick
        return self._runner.results(work, tasks, count=count, progress=lambda _: tick())

    def _has_proof(self, row: Row) -> bool:
        if self._proofs is None or "certificate" not in row:
            return True
        return (self._proofs / str(row["certificate"])).is_file()

    def _note_measure(self, row: Row) -> None:
        if row.get("measure") in MEASURES:
            self._measures.add(row["measure"])

    def _sift(self, stored: Iterator[Stored]) -> Iterator[int]:
        """The lines whose rows still hold. Where that takes reading graphs, the workers do it."""
        ledger, knows_former_keys = self._ledger, False
        for line, row, fingerprint in stored:
            if not (fingerprint.source or knows_former_keys):
                former_keys.add(self._plan, ledger)
                knows_former_keys = True
            if self._has_proof(row) and ledger.offer(line, row, fingerprint):
                self._note_measure(row)
                yield line
        count, claims = ledger.claims()
        self._plan.clock.status = f"checking {counted(count, 'stored row')}"
        for done in self._on_workers(_CLAIMS, claims, count):
            for task, holds in done:
                if holds is True and ledger.settle(task["number"], task["stored"]):
                    self._note_measure(task["stored"])
                    yield task["stored_line"]

    def _row(self, task: Payload, reply: Any) -> Finished:
        if isinstance(reply, Failed):
            return finished(task, {"error": reply.message}, self._settings, Lasts.NEVER)
        row = Finished(*reply)
        if self._proofs and row.certificate:
            write_atomically(self._proofs / row.certificate[0], row.certificate[1])
        if row.measure:
            self._measures.add(row.measure)
        self._long_paths += row.path is not None and row.path["graphs"]
        return row

    def solve(self, write: sinks.Write | None) -> None:
        """The pairs that no stored row answers."""
        ledger, result, is_written = self._ledger, self.result, write is not None
        self._settings |= {"rows": is_written, "path": self._settings["path"] and is_written}
        count, places = result.reused, []
        self._plan.clock.status = f"{count:,} of {ledger.total:,} pairs"
        for done in self._on_workers(_SOLVER, ledger.open_tasks(), ledger.total - count):
            rows = [self._row(task, reply) for task, reply in done]
            if count == result.reused and all(row.outcome == "error" for row in rows):
                self._blame_truth()
            ledger.record(row[:4] for row in rows)
            if write:
                write(sinks.pieces_of(rows))
            if result.rows is not None:
                places += [row.number for row in rows]
            count += len(rows)
            self._plan.clock.status = f"{count:,} of {ledger.total:,} pairs"
        if result.rows:
            result.rows = [row for _, row in sorted(zip(places, result.rows, strict=True))]

    def _blame_truth(self) -> None:
        """Once the first pairs have all failed, so that a sound batch pays nothing for it."""
        if self._plan.options["truth"] is not None:
            from posetdist.service.batch.solving import require_valid_truth

            require_valid_truth(self._settings, self._ledger.document)

    def _blame_graphs(self) -> int:
        """Names the graphs that fail all their pairs, and returns how many pairs that explains."""
        names, notes = self._plan.names, self.result.notes
        suspects = matrix.failing_throughout(len(names), self._ledger.failed_pairs())
        alone = [{"documents": [number] * 2, "id": names[number]} for number in suspects]
        faults = {
            task["documents"][0]: fault
            for done in self._on_workers(_FAULTS, alone, len(alone))
            for task, fault in done
            if isinstance(fault, str)
        }
        # Where every pair failed, a graph that is sound by itself may have had no sound partner.
        bad = suspects if len(suspects) < len(names) else sorted(faults)
        if bad:
            notes.append(
                f"{len(bad):,} of {len(names):,} graphs could not be compared with any other: "
                + "; ".join(names[number] for number in bad)
            )
            notes += [faults[number] for number in sorted(faults)[:_MOST_EXPLAINED]]
        if len(faults) < len(bad) or len(faults) > _MOST_EXPLAINED:
            notes.append(f"for {'the other' if faults else 'the'} causes, {self._remedy()}")
        return comb(len(names), 2) - comb(len(names) - len(bad), 2)

    def _remedy(self) -> str:
        kept = "" if self._settings["rows"] else f", which {argument('output')} keeps"
        return f'see the "error" of their rows{kept}'

    def count(self) -> None:
        """Completes the result with its counts, any matrix, and notes."""
        ledger, result, names = self._ledger, self.result, self._plan.names
        result.pairs = ledger.total
        result.errors, result.undecided = ledger.count("error"), ledger.count("undecided")
        if result.reused == result.errors == result.pairs:
            self._blame_truth()
        if self._plan.options["all_pairs"]:
            result.matrix, medoid = matrix.assemble(len(names), ledger.bounds())
            result.names, result.medoid = names, None if medoid is None else names[medoid]
        if len(self._measures) == 1:
            [result.measure] = self._measures
        elif self._measures:
            mixed = " and ".join(sorted(self._measures))
            result.notes.append(f'the rows mix {mixed} distances; see the "measure" of each')
        if self._long_paths:
            result.notes.append(
                f"long paths make up most of {counted(self._long_paths, 'row')}; "
                f"{leaving_out_paths()} leaves them out"
            )
        explained = self._blame_graphs() if result.errors and result.matrix else 0
        if left := result.errors - explained:
            pairs = counted(left, "other pair" if explained else "pair")
            result.notes.append(f"{pairs} failed; {self._remedy()}")
