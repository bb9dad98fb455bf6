"""From what the user calls the estimates to an id and a source for each, and back to a result."""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from posetdist.api.reading.roles import Note
from posetdist.api.reading.several import estimates_in, is_one_series
from posetdist.api.reading.sources import is_text
from posetdist.api.results.scores import ScoreRow, Scores
from posetdist.api.scoring.rows import Scored
from posetdist.api.tables.sheet import one_line
from posetdist.errors import UsageError
from posetdist.formats.object_types import is_one_graph
from posetdist.graphs.classes import GraphClass
from posetdist.graphs.classes.base import unit_measure
from posetdist.graphs.text import counted

Id = str | int
_MOST_NAMED = 5  # estimates in one note


def _id_of(source: object, position: int) -> Id:
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not is_text(source)):
        return os.fsdecode(source)
    return position


def identified(
    estimates: object, plural: str = "estimates", lagged: bool = False
) -> list[tuple[Id, object]]:
    """The id is a dict's key, a file's name, or else the position in the list."""
    found: list[tuple[Id, object]]
    if is_one_series(estimates, lagged):
        found = [(0, estimates)]
    elif isinstance(estimates, Mapping) and not is_one_graph(estimates):
        found = [(k if type(k) is int else str(k), source) for k, source in estimates.items()]
    else:
        found = [(_id_of(source, i), source) for i, source in enumerate(estimates_in(estimates))]
    if not found:
        raise UsageError(f"there are no {plural}; give at least one")
    return found


def _listed(ids: Sequence[Id], sign: str = "; ") -> str:
    rest = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return sign.join(map(one_line, ids[:_MOST_NAMED])) + rest


def about_errors(rows: Sequence[ScoreRow]) -> str | None:
    """The estimates that fail tend to be the worst, so a mean of the others flatters."""
    bad = [row["id"] for row in rows if "error" in row]
    if not bad:
        return None
    return (
        f"{len(bad):,} of {counted(len(rows), 'estimate')} could not be scored ({_listed(bad)}), "
        "and a mean of the rows would leave that out; see the error in each such row"
    )


def _whose(ids: Sequence[Id], noun: str) -> str:
    """A bare number does not say what it counts."""
    if any(isinstance(name, str) for name in ids):
        return _listed([x if isinstance(x, str) else f"{noun} {x}" for x in ids])
    return f"{noun}{'s' * (len(ids) > 1)} {_listed(ids, ', ')}"


def merged(ids: Sequence[Id], notes: Sequence[Sequence[str]], noun: str = "estimate") -> list[str]:
    """Each note once, with the estimates that it is about unless it is about all or the truth.

    Where several notes have one gist, only that is said.
    """
    typed = {note for own in notes for note in own if isinstance(note, Note)}
    gists = Counter(note.gist for note in typed)
    said = {note: note.gist if note.gist and gists[note.gist] > 1 else str(note) for note in typed}
    of_truth = {said[note] for note in typed if note.label == "A"}
    whose: dict[str, list[Id]] = defaultdict(list)
    for name, own in zip(ids, notes, strict=True):
        for line in dict.fromkeys(said[note] if isinstance(note, Note) else note for note in own):
            whose[line].append(name)
    return [
        line if len(names) == len(ids) or line in of_truth else f"{_whose(names, noun)}: {line}"
        for line, names in whose.items()
    ]


def gathered(kind: GraphClass, ids: Sequence[Id], scored: Sequence[Scored]) -> Scores:
    rows = [{"id": name} | one.row for name, one in zip(ids, scored, strict=True)]
    return Scores(kind.name, unit_measure(kind), rows, merged(ids, [one.notes for one in scored]))
