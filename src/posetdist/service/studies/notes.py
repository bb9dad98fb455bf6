"""The notes of a study's runs. Each is told once, and only so many."""

from collections.abc import Iterable, Sequence
from typing import Any

from posetdist.api.results.scores import ScoreRow
from posetdist.api.scoring.summaries import has_failed
from posetdist.api.tables.sheet import one_line
from posetdist.graphs.text import counted
from posetdist.spelling import option

_MOST_NOTES = 8
_MOST_NAMED = 3  # runs in one note


def _named(rows: Sequence[ScoreRow], places: Sequence[int]) -> str:
    ids = ", ".join(one_line(str(rows[place]["id"])) for place in places[:_MOST_NAMED])
    rest = len(places) - _MOST_NAMED
    return f"run{'s' * (len(places) > 1)} {ids}" + (f" and {rest:,} more" if rest > 0 else "")


class Notes:
    def __init__(self) -> None:
        self._places: dict[str, list[int]] = {}

    def add(self, place: int, notes: Iterable[str]) -> None:
        for note in dict.fromkeys(notes):
            self._places.setdefault(note, []).append(place)

    def lines(self, rows: Sequence[ScoreRow], but: "Notes | None" = None) -> list[str]:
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


def about_failures(rows: Sequence[dict[str, Any]], skip_failed: bool) -> list[str]:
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
