"""What `score` returns."""

from dataclasses import dataclass
from typing import Any

from posetdist.api.results.base import Result
from posetdist.errors import UsageError
from posetdist.graphs.declarations import ClassName, Measure

ScoreRow = dict[str, Any]

COLUMNS = (
    "id", "measure", "distance", "lower", "upper", "normalized",
    "true_discoveries", "false_discoveries", "missed", "precision", "recall", "f1", "shd1", "shd2",
    "adjacency_precision", "adjacency_recall", "arrowhead_precision", "arrowhead_recall",
)  # fmt: skip
AID_COLUMNS = ("sid", "parent_aid", "ancestor_aid", "oset_aid")
_PROOF_COLUMNS = ("distance_certificate", "discoveries_certificate")
TEXT_COLUMNS = frozenset(("id", "measure", "error", *_PROOF_COLUMNS))
SHARE_COLUMNS = frozenset(
    key for key in COLUMNS if key.endswith(("normalized", "precision", "recall", "f1"))
)


@dataclass(eq=False)
class Scores(Result):
    graph_class: ClassName
    measure: Measure
    rows: list[ScoreRow]  # one for each estimate, in the order given
    notes: list[str]

    _keys = ("class", "measure", "rows", "notes")

    @property
    def undecided(self) -> int:
        """The number of rows whose distance or discoveries are not proven."""
        scored = (row for row in self.rows if "error" not in row)
        return sum(None in (row["distance"], row["true_discoveries"]) for row in scored)

    def _columns(self) -> list[str]:
        """With the SID beside the SHDs."""
        present = {key for row in self.rows for key in row}
        aid, last = (
            [key for key in keys if key in present]
            for keys in (AID_COLUMNS, (*_PROOF_COLUMNS, "error"))
        )
        place = COLUMNS.index("shd2") + 1
        return [*COLUMNS[:place], *aid, *COLUMNS[place:], *last]

    def to_pandas(self) -> Any:
        """A DataFrame with a line for each row. Counts stay whole numbers where some are empty."""
        try:
            import pandas
        except ImportError:
            raise UsageError("to_pandas() needs pandas; run: pip install pandas") from None
        columns = self._columns()
        numbers = (key for key in columns if key not in TEXT_COLUMNS)
        types = {key: "float64" if key in SHARE_COLUMNS else "Int64" for key in numbers}
        return pandas.DataFrame(self.rows, columns=columns).astype(types)
