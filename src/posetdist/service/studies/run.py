"""`study`: scores for many runs, on every core or on a cluster, and their means by group."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import combinations
from typing import Any, Unpack

from posetdist.api.pairings import Memo
from posetdist.api.reading import cautions
from posetdist.api.results.studies import Study
from posetdist.api.scoring.aid import require_gadjid
from posetdist.api.scoring.own_keys import SCORED
from posetdist.api.scoring.rows import CLAIMS, Scored, failed
from posetdist.api.scoring.tables import check_table, save_table
from posetdist.api.tables.values import plain
from posetdist.errors import UsageError
from posetdist.files import check_ending, check_writable, file_stem, make_folder, write_atomically
from posetdist.options.keywords import with_options
from posetdist.options.many_graphs import StudyOptions
from posetdist.proofs.format import dumps
from posetdist.service.batch import fingerprints, sinks
from posetdist.service.batch.ledger import Ledger, explaining_a_full_disk
from posetdist.service.batch.results import ResultFile, Stored, Words
from posetdist.service.batch.rows import Lasts, Row
from posetdist.service.batch.tasks import Payload
from posetdist.service.running.cluster import build
from posetdist.service.running.runner import Failed, Runner, Work
from posetdist.service.studies.grouping import check_early, grouping
from posetdist.service.studies.plan import Plan
from posetdist.service.studies.runs import each_run, folder_of
from posetdist.service.studies.scoring import REMEMBERED, RunScorer
from posetdist.service.studies.tally import Tally
from posetdist.solver.clock import Clock
from posetdist.spelling import argument

_START = "posetdist.service.studies.scoring:RunScorer"
_WORDS = Words("study", "run", "rows")


def _check_files(runs: object, options: StudyOptions) -> None:
    """Before any run is read, as a generator may take hours to give them."""
    files: list[tuple[str, Any]] = [("runs", runs)]
    files += [("output", options["output"]), ("plot", options["plot"]), ("rows", options["rows"])]
    for (_, first), (name, second) in combinations(files, 2):
        if second is not None and sinks.same_file(first, second):
            raise UsageError(f"{second} is given twice; choose another file for {argument(name)}")
    check_table(options["output"])
    if options["plot"] is not None:
        from posetdist.pictures.output import check_plot

        check_plot(options["plot"])
    if options["rows"] is not None:
        check_ending(options["rows"], "JSON Lines", ".jsonl", ".json", strict=True)
        check_writable(options["rows"])


@with_options
def study(runs: object, **options: Unpack[StudyOptions]) -> Study:
    """Scores for all the runs of a simulation study, and their mean and spread by group.

    In CSV or a data frame, commas separate a run's latent vertices. In CSV, numbers, true and false
    are recognised, and NA or an empty cell is missing. A row stored in `rows` is used again if a
    run has the same graphs and keys of its own, wherever it now stands among the runs. An invalid
    truth is repaired too, with a warning.

    Parameters
    ----------
    runs
        An iterable of dicts, a data frame, or a CSV or JSON Lines file. Each run has `truth` and
        `estimate`, and may have `class`, `latent` and `knowledge`. Its other keys are kept.

    Returns
    -------
    Study
        A row for each run, and a summary for each group. A bad graph raises nothing: its run has
        failed, and its group has no means.

    Raises
    ------
    ReadError
        The file of runs cannot be read, or there are no runs.
    UsageError
        An option is out of range, no run has a key of `by`, or a run has a key such as `distance`
        that the rows need.

    Examples
    --------
    >>> from posetdist import study
    >>> runs = [{"method": "pc", "truth": "x -- y", "estimate": g} for g in ("x -- y", "x; y")]
    >>> [group] = study(runs, by="method").summary
    >>> group["method"], group["runs"], group["distance_mean"]
    ('pc', 2, 0.5)
    """
    _check_files(runs, options)
    if options["aid"]:
        require_gadjid()
    with explaining_a_full_disk("run"), ExitStack() as stack:
        work = _Study(runs, options, stack)
        by = grouping(options["by"], work.plan.keys)
        check_table(options["output"], options["columns"], work.plan.keys)
        work.resume()
        work.score()
    result = work.tally.result(by, options["skip_failed"])
    result.notes[:0] = work.file_notes
    save_table(result, options["output"], options["columns"])
    if options["plot"] is not None:
        from posetdist.api.scoring.plot import save_plot

        save_plot(result, options["plot"])
    for warning in work.tally.warnings(options["skip_failed"]):
        cautions.warn(warning)
    return result


class _Study:
    """The steps from runs to their rows. It reads all the runs when it is made."""

    def __init__(self, runs: object, options: StudyOptions, stack: ExitStack) -> None:
        seconds, folder = options["time_limit"], options["proof_dir"]
        asked = {"repair": options["repair"], "aid": options["aid"], "proof": folder is not None}
        self._settings = asked | {"time_limit": seconds}
        self._clock = Clock(None, options["progress"])
        # A task's content is its graphs as they were read, so no circumstance can change them.
        # The build counts as a limit, since another may score what this one could not.
        limits = [seconds and float(seconds), build()] if options["rows"] else None
        self._ledger = stack.enter_context(closing(Ledger(["study", asked], None, limits)))
        self.plan = Plan(options, self._ledger.add_document, folder_of(runs))
        self._proofs = None if folder is None else make_folder(folder)
        if self._proofs:
            check_writable(self._proofs / "certificate.json")
        runner = Runner(options["jobs"], options["scheduler"], resumes=bool(options["rows"]))
        self._runner = stack.enter_context(closing(runner))
        for number, run in enumerate(each_run(runs), 1):
            self.plan.add(run)
            if number == 1:
                check_early(runs, list(self.plan.keys), options["by"], options["columns"])
            self._clock.tick(f"reading run {number:,}")
        self.plan.check()
        self._file = None
        if options["rows"] is not None:
            self._file = stack.enter_context(closing(ResultFile(options["rows"], (), _WORDS)))
        self._places = self.plan.by_truth()
        self._ledger.add(self.plan.tasks[place] for place in self._places)
        self.tally, self.file_notes = Tally(self.plan.rows), list[str]()

    def _take(self, number: int, scored: Scored) -> None:
        self.tally.take(self._places[number - 1], scored)

    def _show_progress(self, _: str = "") -> None:
        self._clock.tick(f"{self.tally.done:,} of {self._ledger.total:,} runs")

    def _is_whole(self, row: Row) -> bool:
        """Whether a stored row has all that a new one would, with its certificates."""
        notes = row.get("scoring_notes"), row.get("scoring_warnings")
        if not all(isinstance(x, list) and {*map(type, x)} <= {str} for x in notes):
            return False
        if "error" not in row and not {"distance", "true_discoveries"} <= row.keys():
            return False
        files = (row.get(f"{claim}_certificate") for claim in CLAIMS)
        return not self._proofs or all((self._proofs / str(x)).is_file() for x in files if x)

    def _sift(self, stored: Iterator[Stored]) -> Iterator[int]:
        for line, row, fingerprint in stored:
            self._show_progress()
            if self._is_whole(row) and self._ledger.offer(line, row, fingerprint):
                scores = {key: value for key, value in row.items() if key in SCORED}
                scored = Scored(scores, row["scoring_notes"], row["scoring_warnings"], {})
                self._take(self._ledger.number_of(fingerprint), scored)
                yield line

    def resume(self) -> None:
        if self._file:
            self._file.resume(self._sift, self.file_notes)

    def _id(self, task: Payload) -> object:
        """For files. A run's place is no name for it there, as other runs may be put before it."""
        row = self.plan.rows[self._places[task["number"] - 1]]
        return row["id"] if "id" in self.plan.keys else task["id"]

    def _save_certificates(self, task: Payload, scored: Scored) -> None:
        if self._proofs is None or "error" in scored.row:
            return
        stem = file_stem(self._id(task), "run") + "-" if "id" in self.plan.keys else ""
        for claim in CLAIMS:
            file = None
            if certificate := scored.certificates.get(claim):
                file = f"{stem}{task['id']}-{claim}.json"
                write_atomically(self._proofs / file, dumps(certificate))
            scored.row[f"{claim}_certificate"] = file

    def _line(self, task: Payload, scored: Scored, lasts: Lasts) -> str:
        limits = {Lasts.ALWAYS: "", Lasts.NEVER: fingerprints.FAULT}.get(lasts, self._ledger.limits)
        row = self.plan.rows[self._places[task["number"] - 1]] | {
            "id": self._id(task),
            "scoring_notes": scored.notes,
            "scoring_warnings": scored.cautions,
            "fingerprint": fingerprints.completed(task["fingerprint"], "", limits),
        }
        return json.dumps(plain(row)) + "\n"

    def score(self) -> None:
        """The runs that no stored row answers."""
        ledger = self._ledger
        results = self._runner.results(
            Work(_START, self._settings, "run", ledger.document),
            ledger.open_tasks(),
            count=ledger.total - self.tally.done,
            here=partial(RunScorer, memo=Memo(REMEMBERED)),
            progress=self._show_progress,
        )
        with closing(results):
            for done in results:
                lines = []
                for task, reply in done:
                    if isinstance(reply, Failed):
                        scored, lasts = failed(reply.message), Lasts.NEVER
                    else:
                        scored, lasts = Scored(*reply[0]), Lasts[reply[1]]
                    self._save_certificates(task, scored)
                    self._take(task["number"], scored)
                    if self._file:
                        lines.append(self._line(task, scored, lasts))
                if self._file:
                    self._file.append(lines)
