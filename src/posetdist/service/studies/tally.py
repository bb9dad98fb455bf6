"""Gathers the scores and notes of a study's runs, which end in any order, into its result."""

import sys
from collections.abc import Iterable, Sequence

from posetdist.api.results.scores import ScoreRow
from posetdist.api.results.studies import Study
from posetdist.api.scoring.rows import Scored
from posetdist.api.scoring.summaries import has_failed, summarised
from posetdist.api.tables.sheet import one_line
from posetdist.graphs.text import counted
from posetdist.spelling import option

_MOST_NOTES = 8
_MOST_NAMED = 3  # runs in one note


def _named(rows: Sequence[ScoreRow], places: Sequence[int]) -> str:
    ids = ", ".join(one_line(str(rows[place]["id"])) for place in places[:_MOST_NAMED])
    rest = len(places) - _MOST_NAMED
    return f"run{'s' * (len(places) > 1)} {ids}" + (f" and {rest:,} more" if rest > 0 else "")


class _Notes:
    """Each is told once, and only so many."""

    def __init__(self) -> None:
        self._places: dict[str, list[int]] = {}

    def add(self, place: int, notes: Iterable[str]) -> None:
        for note in dict.fromkeys(notes):
            self._places.setdefault(note, []).append(place)

    def lines(self, rows: Sequence[ScoreRow], but: "_Notes | None" = None) -> list[str]:
        """Those of the most runs come first, whatever the order in which the runs ended."""
        told = but._places if but else {}
        found = [(note, sorted(at)) for note, at in self._places.items() if note not in told]
        found.sort(key=lambda entry: (-len(entry[1]), entry[1][0], entry[0]))
        lines = [
            note if len(places) == len(rows) else f"{_named(rows, places)}: {note}"
            for note, places in found[:_MOST_NOTES]
        ]
        if rest := found[_MOST_NOTES:]:
            places = sorted({place for _, at in rest for place in at})
            lines.append(f"{counted(len(rest), 'more note')} left out, on {_named(rows, places)}")
        return lines


def _about_failures(rows: Sequence[ScoreRow], skip_failed: bool) -> list[str]:
    bad = [place for place, row in enumerate(rows) if has_failed(row)]
    if not bad:
        return []
    cause = rows[bad[0]].get(
        "error", f"it has no exact distance; give a longer {option('time_limit')}"
    )
    effect = f"so their groups have no means unless you give {option('skip_failed', True)}"
    if skip_failed:
        effect = "and the means of their groups leave them out"
    return [
        f"{len(bad):,} of {counted(len(rows), 'run')} failed ({_named(rows, bad)}), {effect}. "
        f"In {_named(rows, bad[:1])}: {cause}"
    ]


class Tally:
    """`rows` have the runs' own keys, and gain their scores."""

    def __init__(self, rows: list[ScoreRow]) -> None:
        self._rows, self._notes, self._cautions = rows, _Notes(), _Notes()
        self.done = 0

    def take(self, place: int, scored: Scored) -> None:
        # Keys that came as JSON would otherwise be held once for each row.
        self._rows[place].update((sys.intern(key), x) for key, x in scored.row.items())
        self._notes.add(place, scored.notes)
        self._cautions.add(place, scored.cautions)
        self.done += 1

    def warnings(self, skip_failed: bool) -> list[str]:
        """The notes on what can change a mean."""
        return self._cautions.lines(self._rows) + _about_failures(self._rows, skip_failed)

    def result(self, by: Sequence[str], skip_failed: bool) -> Study:
        notes = self._notes.lines(self._rows, but=self._cautions) + self.warnings(skip_failed)
        return summarised(self._rows, by, skip_failed, notes)
