"""Drops the links that their weights or p-values show to be no edges."""

import re
from collections.abc import Sequence

from posetdist.errors import ReadError
from posetdist.formats.tables import marks, p_values
from posetdist.formats.tables.columns import Column
from posetdist.formats.tables.links import MarkedLinks, listed
from posetdist.formats.tables.marks import NO_EDGE
from posetdist.graphs.text import counted
from posetdist.spelling import option

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Weights:
    """`columns` may hold weights. `ignored` are unread so far, and may hold p-values."""

    def __init__(
        self,
        table: MarkedLinks,
        columns: list[Column],
        ignored: list[Column],
        threshold: float | None,
        keeps_zeros: bool,
    ) -> None:
        self._table, self._links, self._builder = table, table.links, table.builder
        self._columns, self.ignored = columns, list(ignored)
        self._threshold, self._keeps_zeros = threshold, keeps_zeros

    def _weights(self, column: Column) -> list[float | None]:
        meaning = {value: marks.number(value) for value in column.values}
        for link, cell in zip(self._links, column.cells, strict=True):
            if meaning.get(cell) is None and (cell in meaning or self._threshold is not None):
                raise link.error(
                    f"expected a number in {column}, not {cell[:20]!r}; "
                    "give this edge's weight as a plain number such as -1250.5, or 0 for no edge"
                )
        if self._threshold:
            self._refuse_thousands(column, self._threshold)
        return [meaning.get(cell) for cell in column.cells]

    def _refuse_thousands(self, column: Column, threshold: float) -> None:
        """1,250 is 1.25 only where the other weights show that a comma marks decimals."""
        pointed = any("." in value for value in column.values)
        if not pointed and any("," in v and not _THOUSANDS.fullmatch(v) for v in column.values):
            return
        for link, cell in zip(self._links, column.cells, strict=True):
            size = abs(marks.number(cell) or 0) if _THOUSANDS.fullmatch(cell) else 0
            if size and (pointed or size <= threshold < 1000 * size):
                raise link.error(
                    f"the comma of the weight {cell} in {column} may mark thousands or decimals; "
                    "write it with no separator of thousands, and a point for decimals"
                )

    def _weight_column(self) -> Column | None:
        columns = self._columns
        best = (
            [column for column in columns if column.words == {"weight"}]
            or [column for column in columns if column.words & {"weight", "weights"}]
            or [column for column in columns if column.says_weight()]
            or [c for c in columns if not (c.heading and len(c.cells) > 2 and c.counts_rows())]
        )
        zeros = (tuple(weight == 0 for weight in self._weights(column)) for column in best)
        matters = len(best) > 1 and not self._keeps_zeros
        if matters and (self._threshold is not None or len(set(zeros)) > 1):
            raise ReadError(
                f"each of {listed(best)} may hold the weights; head the right one weight"
            )
        self.ignored += [column for column in columns if column not in best[:1]]
        return best[0] if best else None

    def _read_p_values(self, columns: Sequence[Column], level: float) -> None:
        """A threshold on p-values is a level of significance."""
        verdicts: dict[tuple[bool, ...], Column] = {}
        for column in columns:
            meaning = {value: p_values.is_at_most(value, level) for value in column.values}
            for link, cell, mark in zip(self._links, column.cells, self._table.marks, strict=True):
                if meaning.get(cell) is None and mark != NO_EDGE:
                    raise link.error(
                        f"cannot tell whether {cell[:20]!r} in {column} is a p-value of at most "
                        f"{level:g}; give the number, or 1 if this is no edge"
                    )
            verdicts.setdefault(tuple(not meaning.get(cell) for cell in column.cells), column)
        if len(verdicts) > 1:
            raise ReadError(
                f"each of {listed(columns)} holds p-values, and they differ on which are at most "
                f"{level:g}; keep one of these columns"
            )
        [(absent, column)] = verdicts.items()
        self.ignored = [other for other in self.ignored if other is not column]
        self._builder.weighted = True
        self._builder.assume(
            f"has {column}, read as p-values, so the threshold kept those of at most {level:g}"
        )
        self._table.drop(absent, f"a p-value above {level:g}", guessed=False)

    def drop_weak_links(self, marked: bool) -> None:
        """`marked` if a column has given the marks of links."""
        level = self._threshold if self._threshold and self._threshold < 1 else None
        weighing = self._columns
        if level and all(map(p_values.is_statistic, weighing)):
            tested = p_values.tested(self.ignored)
            if tested:
                self.ignored += weighing
                self._read_p_values(tested, level)
                return
        column = self._weight_column()
        if column is None:
            if any(map(Column.is_p_value, self.ignored)) and self._table.is_complete():
                self._builder.assume(
                    "has a p-value for every pair, and each pair was read as an edge; "
                    "keep only the rows that are edges"
                )
            return
        alone = not (self.ignored or marked)
        if self._keeps_zeros or not p_values.are_disguised(
            column, self._threshold, alone, self._builder
        ):
            self._drop_small_weights(column)
            if level:
                p_values.warn_if_meant(self.ignored, column, level, self._builder)
        elif self._threshold:
            self._read_p_values([column], self._threshold)
        else:
            self._builder.assume(f"has {column}, read as bnlearn's p-values, so 0 is still an edge")

    def _drop_small_weights(self, column: Column) -> None:
        weights, builder = self._weights(column), self._builder
        builder.weighted = True
        least = self._threshold or 0
        small = [weight is not None and abs(weight) <= least for weight in weights]
        if not self._keeps_zeros:
            self._table.drop(
                small,
                f"a weight of {f'size {least:g} or less' if least else 0} in {column}",
                guessed=bool(column.heading) and not column.says_weight(),
            )
        elif zeros := sum(
            x and m != NO_EDGE for x, m in zip(small, self._table.marks, strict=True)
        ):
            builder.assume(
                f"has {counted(zeros, 'edge')} with a weight of 0 in {column}, kept as listed; "
                f"to drop such edges, give {option('threshold', 0)}"
            )
        if 0 < least < 1 and any(value.endswith("%") for value in column.values):
            builder.assume(f"has percentages in {column}, so {least:g} was taken as {least:g}%")
        if None in weights and column.position is not None:
            builder.assume(f"has rows with no weight in {column}, which were read as edges")
        if self._threshold is None and not column.holds_flags() and self._table.is_complete():
            builder.assume(
                "joins every pair of vertices, so its weights may be unthresholded; "
                f"drop the small ones with {option('threshold')}"
            )
