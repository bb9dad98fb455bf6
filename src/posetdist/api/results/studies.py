"""What `study` returns."""

from dataclasses import dataclass
from typing import Any, cast

from posetdist.api.results.base import Tabular
from posetdist.api.results.scores import ScoreRow
from posetdist.api.tables.sheet import Sheet, as_text
from posetdist.graphs.declarations import ClassName, Measure


@dataclass(eq=False)
class Study(Tabular):
    """What `study` returns.

    Attributes
    ----------
    graph_class
        The class of graphs, or None if the runs have several. Its JSON key is `class`.
    measure
        Which paths were counted, or None if that differs between runs.
    by
        The keys that make the groups. `class` is added where a group would mix classes.
    rows
        A dict for each run, in order: its own keys, its `class`, and the keys of a row of `score`.
    summary
        A dict for each group, in order of first mention: the `by` keys, `class` and `measure`; the
        counts `runs`, `repaired` and `failed`; and for each numeric column X, `X_mean`, `X_sd` and
        `X_count`, the number of runs in that mean.
    skip_failed
        Whether a group with a failed run has the means of its other runs, or none.
    notes
        What was assumed or left out on the way.
    """

    graph_class: ClassName | None
    measure: Measure | None
    by: list[str]
    rows: list[ScoreRow]
    summary: list[dict[str, Any]]
    skip_failed: bool
    notes: list[str]

    _chosen = cast("tuple[str, ...]", ())  # the columns that were asked for; it is no field
    _keys = ("class", "measure", "by", "rows", "summary", "skip_failed", "notes")

    def __str__(self) -> str:
        return as_text(*self._sheets())

    def _sheets(self) -> list[Sheet]:
        from posetdist.api.scoring.columns import sheet_of

        return [sheet_of(self)]

    def to_json(self) -> dict[str, Any]:
        """The result as plain values.

        Returns
        -------
        dict
            The object that `--json` prints. Of the runs' own values, NumPy's become Python's, NaN
            and infinities become None, and whatever else JSON lacks becomes text.

        Examples
        --------
        >>> from posetdist import Study
        >>> Study("dag", "model", [], [{"alpha": float("nan")}], [], False, []).to_json()["rows"]
        [{'alpha': None}]
        """
        from posetdist.api.scoring.own_keys import plain

        return {key: plain(getattr(self, key)) for key in self._keys}

    @property
    def undecided(self) -> int:
        """The number of rows whose distance or discoveries are not proven."""
        scored = (row for row in self.rows if "error" not in row)
        return sum(None in (row["distance"], row["true_discoveries"]) for row in scored)
