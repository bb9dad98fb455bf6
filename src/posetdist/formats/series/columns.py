"""The columns of an edge table, or the attributes of edges, that hold time lags."""

from collections.abc import Sequence

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.series.folding import CONFLICT, require_plain
from posetdist.formats.tables import headings, marks
from posetdist.formats.tables.columns import Column, is_lag
from posetdist.formats.tables.links import Link, listed
from posetdist.graphs.series import at_lag
from posetdist.spelling import option

# A delay may be one of a network, and a column such as "lagged" or "max lag" holds no link's lag.
_LAG = headings.vocabulary("lag lags timelag")
_BESIDE_LAG = headings.vocabulary("time of i j tau steps step from to source target cause effect")
_LONGEST = 999_999_999


def _lags(column: Column, links: Sequence[Link], builder: Builder) -> list[int]:
    lags = []
    for link, cell in zip(links, column.cells, strict=True):
        lag = None if cell.endswith("%") else marks.number(cell)
        if lag is None or not abs(lag) <= _LONGEST or lag % 1:
            raise link.error(
                f"expected a time lag in {column}, not {cell[:20]!r}; give a whole number of steps"
            )
        lags.append(int(lag))
    if min(lags, default=0) < 0:
        if max(lags) > 0:
            raise links[lags.index(min(lags))].error(
                f"{column} has lags of both signs; put each cause first, and count its lag from 0"
            )
        builder.assume(f"has negative lags in {column}, which were read as steps into the past")
    return list(map(abs, lags))


def _require_lags(column: Column, links: Sequence[Link]) -> None:
    if column.words & _LAG and column.words <= _LAG | _BESIDE_LAG:
        return
    for link, cell in zip(links, column.cells, strict=True):
        if cell in column.values and marks.flag(cell) is not False:
            raise link.error(
                f"{column} holds {cell[:20]}, which may be a time lag; give "
                f"{option('lagged', True)} if this is a time series, or else remove that column"
            )


def with_lags(
    builder: Builder, links: Sequence[Link], columns: Sequence[Column], lagged: bool
) -> tuple[Sequence[Link], Sequence[Column]]:
    """For a time series, the links with their lags in their names, and the other columns."""
    timing = [column for column in columns if column.values and is_lag(column)]
    used = [c for c in timing if any(marks.flag(value) is not False for value in c.values)]
    if not (used or (timing and lagged)):
        return links, columns
    for column in () if lagged else used:
        _require_lags(column, links)
    sides = [headings.side(column.heading) for column in timing]
    if sides not in ([None], [0], [0, 1], [1, 0]):
        raise ReadError(
            f"cannot tell the lag of each cause from {listed(timing)}; keep one column of lags, "
            'and head it "lag"'
        )
    require_plain([*builder.vertices, *(name for link in links for name in link[:2])])
    lags = {side or 0: _lags(c, links, builder) for side, c in zip(sides, timing, strict=True)}
    builder.lagged = True
    builder.vertices = [*dict.fromkeys([*builder.vertices, *(x for e in links for x in e[:2])])]
    links = [
        link._replace(u=at_lag(link.u, first), v=at_lag(link.v, second))
        for link, first, second in zip(links, lags[0], lags.get(1, [0] * len(links)), strict=True)
    ]
    others = [column for column in columns if column not in timing]
    for i, column in enumerate(others):
        if CONFLICT in column.values:
            rows = zip(links, column.cells, strict=True)
            builder.conflicts += [(e.u, e.v) for e, cell in rows if cell == CONFLICT]
            cells = ["---" if cell == CONFLICT else cell for cell in column.cells]
            others[i] = Column(column.heading, cells, column.position)
    return links, others
