"""What the tables of `score` and `study` share: their columns, headings and list of errors."""

from collections.abc import Iterable, Sequence
from typing import Any

from posetdist.api.tables.sheet import one_line
from posetdist.errors import UsageError
from posetdist.graphs.classes import class_named
from posetdist.graphs.text import counted

HEADINGS = {
    "distance": "distance",
    "lower": "lower",
    "upper": "upper",
    "normalized": "normalized",
    "true_discoveries": "true",
    "false_discoveries": "false",
    "missed": "missed",
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "shd1": "SHD1",
    "shd2": "SHD2",
    "sid": "SID",
    "parent_aid": "parent AID",
    "ancestor_aid": "ancestor AID",
    "oset_aid": "Oset AID",
    "adjacency_precision": "adjacency precision",
    "adjacency_recall": "adjacency recall",
    "arrowhead_precision": "arrowhead precision",
    "arrowhead_recall": "arrowhead recall",
    "repaired": "repaired",
}
_KEYS = {name.lower(): key for key, heading in HEADINGS.items() for name in (key, heading)}
_AIDS = tuple(key for key in HEADINGS if key == "sid" or key.endswith("_aid"))
_MOST_ERRORS = 10


def named(columns: Iterable[str] | None, own: Iterable[str] = ()) -> tuple[str, ...]:
    """The keys of the columns that the user named, by key or by heading."""
    own, keys = list(own), []
    for given in [columns] if isinstance(columns, str) else columns or ():
        for name in [given] if given in own else map(str.strip, str(given).split(",")):
            key = name if name in (*own, "all") else _KEYS.get(name.lower())
            if key is None:
                known = ", ".join(map(one_line, dict.fromkeys([*HEADINGS, *own, "all"])))
                raise UsageError(f"there is no column {name!r}; choose from {known}")
            keys.append(key)
    return tuple(dict.fromkeys(keys))


def unit(graph_class: str) -> str:
    return "marks" if class_named(graph_class).family == "mpdag" else "edges"


def heading(key: str, measure: str | None) -> str:
    if key == "distance" and measure not in (None, "model"):
        return f"{measure} distance"
    return HEADINGS.get(key) or one_line(key)


def shown(
    chosen: Sequence[str],
    usual: Sequence[str],
    rows: Sequence[dict[str, Any]],
    own: Iterable[str] = (),
) -> list[str]:
    aids = [key for key in _AIDS if any(row.get(key) is not None for row in rows)]
    if "all" in chosen:
        unused = {"lower", "upper", "repaired", *_AIDS} - {*aids, *chosen}
        return [*(key for key in HEADINGS if key not in unused), *own]
    return list(chosen or (*usual, *aids))


def distance_words(graph_class: str | None, measure: str | None, within_tiers: bool = False) -> str:
    if graph_class is None:
        return "the distance in each class"
    measure = "model-oriented" if measure == "model" else measure
    title = "tiered MPDAG" if within_tiers else class_named(graph_class).title
    return f"the {measure} distance between {title}s"


def error_lines(named_rows: Iterable[tuple[str, dict[str, Any]]]) -> list[str]:
    errors = [
        f"Error in {name}: {one_line(row['error'])}" for name, row in named_rows if "error" in row
    ]
    if len(errors) <= _MOST_ERRORS:
        return errors
    rest = counted(len(errors) - _MOST_ERRORS, "more error")
    return [*errors[:_MOST_ERRORS], f"The rows hold {rest}."]
