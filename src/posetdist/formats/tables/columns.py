"""The part that each column beside the names plays, judged by its cells and then its heading."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

from posetdist.errors import LimitError
from posetdist.formats.tables import marks
from posetdist.formats.tables.headings import vocabulary, words

MAX_CELLS = 50_000_000
Role = Literal[
    "decoration",
    "lag",
    "mark",
    "endpoint",
    "code",
    "orientation",
    "presence",
    "weight",
    "sign",
    "graph",
    "other",
]

_DECORATION = vocabulary(
    "id ids suid key index idx unnamed row rowid rownames color colour fillcolor width penwidth "
    "size shape style graphics pos position selected circular curved curvature x y xend yend r g b "
    "font fontsize fontcolor alpha opacity smooth physics shadow"
)
_COUNTERS = vocabulary("no nr num number order rank serial line")
_TEXT = vocabulary("comment comments note notes description remark remarks name reference strand")
_KIND = vocabulary(
    "type kind mark marks edgetype direction dir orientation arrow arrows endpoint dependency op"
)
_ORIENTATION = vocabulary(
    "directed isdirected oriented compelled undirected reversible bidirected confounded "
    "reversed reverse flipped bidirectional symmetric mutual"
)
_PRESENCE = vocabulary(
    "present presence exists exist existence edge arc link linked connected connection adjacent "
    "adjacency adj included include keep significant sig gold truth true label flag active "
    "indicator interaction causal dependent"
)
_ABSENCE = vocabulary(
    "absent removed deleted excluded missing pruned dropped forbidden independent indep separated "
    "insignificant nonsignificant"
)
_NEGATION = vocabulary("no not non")
_WEIGHT = vocabulary(
    "weight weights w wt coef coeff coefficient effect estimate est beta value val score strength "
    "prob probability posterior confidence importance cor corr correlation pcor freq frequency"
)
_P_VALUE = vocabulary(
    "p pv pval pvalue pvalues pvals pwert pvalor q qval qvals qvalue qvalues fdr padj adjp "
    "adjpval adjpvalue pvaladj padjust rawp pmax bonferroni holm"
)
_MEASURES = vocabulary(
    "se sd std stderr error err ci lower upper z t stat statistic df n year date time timestamp "
    "length distance cost capacity betweenness pmid layer level group dof ddof freedom"
)
_SIGN = vocabulary(
    "sign signs polarity positive negative stimulation inhibition inhibitory activation "
    "activating repression"
)
_SIGNED = vocabulary("effect regulation influence mode correlation")  # headings above + and -
_JOINING = vocabulary("edge link arc connection")
_STYLES = vocabulary("dashed dashes dotted bold highlight highlighted hidden visited constraint")
_GRAPH = vocabulary(
    "graph network model method algorithm algo run replicate rep seed fold dataset iteration "
    "bootstrap trial"
)
_DASHES = frozenset({"-", "\u2212", "\u2010", "\u2011", "'-"})  # the last as a spreadsheet needs it
# Words that are marks only beside other marks, or under one heading.
_AMONG_MARKS = dict.fromkeys(_DASHES, "--") | dict.fromkeys(("none", "no", "0"), marks.NO_EDGE)
_UNDER_HEADING: dict[str, dict[str, str | None]] = {
    "dir": {"none": "--", "both": "<->"},  # Graphviz
    "arrows": {"to": "->", "from": "<-", "to;from": "<->", "from;to": "<->"},  # visNetwork
    "direction": {"none": None, "no": None, "0": None},  # no direction, or no edge
    "orientation": {"none": None, "no": None, "0": None},
}


class Column:
    """A column of a table, or one attribute of all the edges of a graph."""

    def __init__(self, heading: str, cells: Sequence[str], position: int | None = None) -> None:
        self.heading = heading
        self.cells = cells
        self.position = position  # in a table, from 0
        self.words = frozenset(words(heading))
        self.values = {cell for cell in set(cells) if not marks.is_missing(cell)}
        self._numeric: bool | None = None

    def __str__(self) -> str:
        if self.position is None:
            return f"the edge attribute {self.heading[:40]!r}"
        return (
            f"the column {self.heading[:40]!r}" if self.heading else f"column {self.position + 1}"
        )

    def holds_numbers(self) -> bool:
        if self._numeric is None:
            self._numeric = all(marks.number(value) is not None for value in self.values)
        return bool(self.values) and self._numeric

    def holds_flags(self) -> bool:
        return bool(self.values) and all(marks.flag(v) is not None for v in self.values)

    def holds_marks(self) -> bool:
        return any(map(marks.mark, self.values)) and all(map(self.mark, self.values))

    def holds_relations(self) -> bool:
        return bool(self.values) and all(
            marks.is_relation(value) or marks.mark(value) for value in self.values
        )

    def counts_rows(self) -> bool:
        start = 0 if self.cells[:1] and self.cells[0] == "0" else 1
        return all(cell == str(i) for i, cell in enumerate(self.cells, start))

    def mark(self, cell: str) -> str | None:
        special = _UNDER_HEADING.get(self.heading.lower(), {})
        if cell.lower() in special:
            return special[cell.lower()]
        if len(cell) > 3 and marks.is_relation(cell):
            return "->"
        return marks.mark(cell) or _AMONG_MARKS.get(cell.lower())

    def says_presence(self) -> bool:
        if not self.heading or self.words == {"stat", "test"}:  # the bnlearn of Python
            return True
        return bool(self.words & (_PRESENCE | _ABSENCE | _NEGATION | _WEIGHT))

    def says_absence(self) -> bool:
        return bool(self.words & _ABSENCE) != bool(self.words & _NEGATION)

    def says_weight(self) -> bool:
        return bool(self.words & _WEIGHT)

    def says_kind(self) -> bool:
        return bool(self.words & _KIND)

    def says_sign(self) -> bool:
        return bool(self.words & _SIGN)

    def is_remark(self) -> bool:
        return bool(self.words) and self.words <= _DECORATION | _TEXT

    def is_p_value(self) -> bool:
        if self.words in ({"sig"}, {"significance"}):  # as SPSS heads them
            return not self.holds_flags()
        return bool(self.words & _P_VALUE) or self.heading.startswith("Pr(>")

    def holds_dashes(self) -> bool:
        return bool(self.values) and self.values <= _DASHES

    def may_draw_lines(self, between_names: bool) -> bool:
        """Whether its cells are all -, in a place where that is an undirected edge."""
        if not self.holds_dashes() or self.words & (_SIGN | _SIGNED | _TEXT | _WEIGHT):
            return False
        return between_names or self.says_kind() or bool(self.words and self.words <= _JOINING)

    def spoils_weights(self) -> bool:
        """Whether it would hold weights, but for cells that are no numbers."""
        numbers = [cell for cell in self.cells if marks.number(cell) is not None]
        if not self.values or self.holds_numbers() or self.holds_flags() or is_lag(self):
            return False
        if not numbers:
            annotated = all(re.match(r"[-+\u2212]?\d*[.,]\d", value) for value in self.values)
            return self.words == {"weight"} or (annotated and self.says_weight())  # 0.9 (0.1)
        likely = self.says_weight() or 2 * len(numbers) >= len(self.cells)
        role = _role_of_numbers(Column(self.heading, numbers))
        return likely and role == "weight" and not self.words & _TEXT


def is_lag(column: Column) -> bool:
    if column.words & {"lag", "lags", "lagged", "timelag", "delay"}:
        return True
    # Kendall's tau is a weight, and tigramite's is a lag.
    return "tau" in column.words and all(v.lstrip("-").isdecimal() for v in column.values)


def _role_of_numbers(column: Column) -> Role:
    said = column.words
    flags = column.holds_flags()
    if flags and said & _ORIENTATION:
        return "orientation"
    if said & _SIGN:
        return "sign"
    if said & _DECORATION and not said & _WEIGHT:
        return "decoration"
    if said & _COUNTERS and (not flags or said <= _COUNTERS | {"edge"} and column.counts_rows()):
        return "other"
    if column.is_p_value() or said & _STYLES or (said & _MEASURES and not flags):
        return "other"
    if said and said <= _GRAPH:
        return "graph"
    if (said and said <= _MEASURES | _TEXT) or said & {"dof", "freedom"}:
        return "other"
    if said & _KIND and not said & _WEIGHT:
        return "code"
    if flags and not (column.says_weight() and column.holds_numbers()):
        return "presence"
    return "weight"


def role_of(column: Column) -> Role:
    if not column.values:
        return "decoration"
    if is_lag(column):
        return "lag"
    if column.holds_numbers() or column.holds_flags():
        return _role_of_numbers(column)
    said = column.words
    if said & _DECORATION and not said & _KIND and not any(map(marks.is_symbol, column.values)):
        return "decoration"
    if column.holds_marks() and "strand" not in said:
        return "mark"
    if column.heading.lower() in ("dir", "arrows") and all(map(column.mark, column.values)):
        return "mark"
    if column.holds_dashes() or all(map(marks.is_relation, column.values)):
        return "sign"
    if said & _TEXT:
        return "other"
    if any(map(marks.mark, column.values)) and column.says_weight() and column.spoils_weights():
        return "weight"  # with -- for a missing one, which is reported where it stands
    if any(marks.mark(v) or (marks.is_symbol(v) and len(v) > 2) for v in column.values):
        return "mark"  # with cells that are no marks, which are reported where they stand
    if said & _ORIENTATION:
        return "orientation"
    if any(marks.flag(value) is False for value in column.values):
        parsed = sum(
            marks.number(v) is not None or marks.flag(v) is not None for v in column.values
        )
        if not column.is_p_value() and (column.says_presence() or 2 * parsed > len(column.values)):
            worded = any(marks.flag(v) and marks.number(v) is None for v in column.values)
            return "presence" if worded else "weight"  # likewise
    return "graph" if said and said <= _GRAPH else "other"


def roles_of(columns: Sequence[Column]) -> dict[Column, Role]:
    roles = {column: role_of(column) for column in columns}
    ends = [
        column
        for column in columns
        if column.values
        and all(map(marks.endpoint, column.values))
        and not column.words & (_SIGN | _TEXT | {"style", "dir"})
    ]
    # One column of "-" is a sign, and one of "arrow" a mark, unless its heading names an end.
    named = [c for c in ends if c.words & {"arrowhead", "arrowtail", "endpoint"}]
    for column in named if named or len(ends) != 2 else ends:
        roles[column] = "endpoint"
    return roles


def cell_text(value: object) -> str:
    """A value as a table would show it. A collection only has to be told from a plain value."""
    if isinstance(value, Mapping | list | tuple | set):
        return "[...]" if value else ""
    return "" if value is None else str(value)


def columns_of(records: Sequence[Mapping[str, object]]) -> list[Column]:
    """Records, such as the attributes of edges, as the columns of a table."""
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) * len(records) > MAX_CELLS:
        raise LimitError(f"the edges have {len(keys):,} attributes, past the limit; remove some")
    return [Column(str(key), [cell_text(record.get(key)) for record in records]) for key in keys]
