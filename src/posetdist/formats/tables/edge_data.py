"""Turns pairs of names, and the columns beside them, into edges."""

from collections import defaultdict
from collections.abc import Sequence

from posetdist.errors import ReadError
from posetdist.formats import endpoints
from posetdist.formats.builder import Builder, Options
from posetdist.formats.series.columns import with_lags
from posetdist.formats.tables import headings, marks
from posetdist.formats.tables.columns import Column, Role, roles_of
from posetdist.formats.tables.links import Link, MarkedLinks, listed
from posetdist.formats.tables.marks import NO_EDGE
from posetdist.formats.tables.weights import Weights
from posetdist.graphs.text import counted, quote

__all__ = ["EdgeData", "Link"]

_DRAWN_ENDS = {"none": (), "back": (0,), "forward": (1,), "both": (0, 1)}
_BIDIRECTED = ("bidirected", "bidirectional", "confounded")


class EdgeData:
    """`add_to_graph` reads every column, or names it in a note."""

    def __init__(
        self,
        builder: Builder,
        links: Sequence[Link],
        columns: Sequence[Column],
        options: Options,
        between_names: range = range(0),  # positions of columns
        *,
        keeps_zero_weights: bool = False,  # the source lists edges, whatever their weights
    ) -> None:
        builder.reserve(len(links))
        links, columns = with_lags(builder, links, columns, options.lagged)
        self._builder, self._links, self._threshold = builder, links, options.threshold
        self._keeps_zeros = keeps_zero_weights and options.threshold is None
        self.columns: defaultdict[Role, list[Column]] = defaultdict(list)
        for column, role in roles_of(columns).items():
            unread = role in ("other", "sign", "decoration")
            spoiled = unread and self._threshold is not None and column.spoils_weights()
            self.columns["weight" if spoiled else role].append(column)
        self._take_dashes_for_marks(between_names)
        self._ignored = self.columns["other"] + self.columns["sign"]
        self._table = MarkedLinks(builder, links)
        self.marks = self._table.marks
        # Beside Graphviz's arrow shapes, `dir` says only which of them are drawn.
        self._dir = next((c for c in self.columns["mark"] if c.heading.lower() == "dir"), None)
        if self._dir and self._dir.values <= _DRAWN_ENDS.keys() and self._has_arrow_shapes():
            self.columns["mark"].remove(self._dir)
        else:
            self._dir = None
        self._stated: dict[int, Column] = {}  # the column that gave each link its mark

    def _take_dashes_for_marks(self, between_names: range) -> None:
        if any(self.columns[role] for role in ("mark", "endpoint", "orientation")):
            return
        for column in self.columns["sign"]:
            between = column.position in between_names
            if column.may_draw_lines(between):
                self.columns["sign"].remove(column)
                self.columns["mark"].append(column)
                if not (between and column.says_kind()):
                    self._builder.assume(
                        f"has only - in {column}, which was read as undirected edges; "
                        'if they are signs, head it "sign"'
                    )
                return

    def _has_arrow_shapes(self) -> bool:
        columns = self.columns["endpoint"]
        return bool(columns) and all(c.words & {"arrowhead", "arrowtail"} for c in columns)

    def add_to_graph(self) -> None:
        self._refuse_other_tables()
        self._read_marks()
        self._read_endpoints()
        self._read_orientations()
        self._read_codes()
        self._read_presence()
        self._read_weights()
        self._refuse_contradictions()
        for link, mark in zip(self._links, self.marks, strict=True):
            if mark != NO_EDGE:
                self._builder.add(link.u, mark, link.v)
        self._builder.merge_opposite_arcs()
        if self._ignored:
            verb = "is" if len(self._ignored) == 1 else "are"
            self._builder.notes.append(f"has {listed(self._ignored)}, which {verb} ignored")

    def _refuse_other_tables(self) -> None:
        every = [column for columns in self.columns.values() for column in columns]
        numeric = {column.heading.lower() for column in every if column.holds_numbers()}
        if {"strength", "direction"} <= numeric:
            raise ReadError(
                "this is a table of bootstrap strengths; export arcs(averaged.network(...))"
            )
        times = [
            c for c in every if c.words & {"time", "slice"} and headings.side(c.heading) is not None
        ]
        if len(times) == 2 and times[0].cells != times[1].cells:
            raise ReadError(
                f"{listed(times)} differ by a time lag, so this is a time series graph; "
                'give their difference in a column headed "lag", and remove those columns'
            )
        for column in self.columns["graph"]:
            owners: dict[tuple[str, str], str] = {}
            for link, cell in zip(self._links, column.cells, strict=True):
                if owners.setdefault((link.u, link.v), cell) != cell:
                    raise link.error(f"{column} tells several graphs apart; keep the rows of one")
            if len(column.values) > 1:
                self._builder.assume(f"was read as one graph, though {column} may name several")
            else:
                self._ignored.append(column)

    def _state(self, i: int, mark: str, column: Column) -> None:
        known = self._stated.get(i)
        if known and self.marks[i] != mark:
            # "directed" beside a drawn mark says only that the edge has a direction.
            if {mark, self.marks[i]} != {"->", "<-"} or marks.is_symbol(column.cells[i]):
                raise self._links[i].error(f"{known} and {column} disagree; remove one of them")
            mark = self.marks[i] if marks.is_symbol(known.cells[i]) else "<-"
        self.marks[i], self._stated[i] = mark, column

    def _read_marks(self) -> None:
        drawn_first = sorted(
            self.columns["mark"], key=lambda column: not any(map(marks.is_symbol, column.values))
        )
        for column in drawn_first:
            meaning = {value: column.mark(value) for value in column.values}
            for i, cell in enumerate(column.cells):
                if mark := meaning.get(cell):
                    self._state(i, mark, column)
                elif cell in meaning:
                    raise self._links[i].error(
                        f"{cell[:20]!r} in {column} is no edge mark; "
                        "use ->, <-, --, <->, o-> or o-o"
                    )
        unmarked = len(self._links) - len(self._stated)
        if drawn_first and unmarked and drawn_first[0].position is not None:
            self._builder.assume(
                f"has {counted(unmarked, 'row')} with no mark in {drawn_first[0]}, read as ->"
            )
        for column in filter(Column.says_kind, self.columns["other"]):
            self._ignored.remove(column)
            self._builder.assume(f"has {column}, which holds no known marks and is ignored")
        for column in self.columns["sign"]:
            if column.holds_dashes() and not column.says_sign():
                self._builder.assume(
                    f"has only - in {column}, which was read as a sign; an undirected edge is --"
                )

    def _read_endpoints(self) -> None:
        columns = self.columns["endpoint"]
        if not columns:
            return
        sides = [headings.side(column.heading) for column in columns]
        drawn = self._has_arrow_shapes()
        if sides == [None, None]:
            sides = [0, 1]
            self._builder.assume(f"was read with {columns[0]} as the mark at the first name")
        if sides not in ([0, 1], [1, 0]) and not (drawn and sides in ([0], [1])):
            raise ReadError(
                f"cannot tell which end of an edge is meant by {listed(columns)}; "
                "head two columns from_endpoint and to_endpoint, or give one column of marks"
            )
        for i, link in enumerate(self._links):
            given = {s: marks.endpoint(c.cells[i]) for s, c in zip(sides, columns, strict=True)}
            first, second = given.get(0), given.get(1)
            if self._dir and (shown := _DRAWN_ENDS.get(self._dir.cells[i])) is not None:
                first, second = ((given.get(s) or ">") if s in shown else "-" for s in (0, 1))
            elif drawn and (first or second):  # Graphviz's defaults
                first, second = first or "-", second or ("-" if link.mark == "--" else ">")
            if first and second:
                self._state(i, endpoints.between(first, second), columns[0])
            elif first or second or link.line is not None:
                raise link.error("an endpoint is missing; give a mark for both ends")

    def _flags(self, column: Column) -> list[bool | None]:
        meaning = {value: marks.flag(value) for value in column.values}
        flags = [meaning.get(cell) for cell in column.cells]
        for link, cell, flag in zip(self._links, column.cells, flags, strict=True):
            if flag is None and (cell in meaning or link.line is not None):
                raise link.error(
                    f"expected 0 or 1 in {column}, not {cell[:20]!r}; fill that in, "
                    "or remove the row"
                )
        return flags

    def _read_orientations(self) -> None:
        def says(column: Column, *words: str) -> bool:
            return not column.words.isdisjoint(words)

        # An edge that one flag calls bidirected is not undirected because another is false.
        ordered = sorted(self.columns["orientation"], key=lambda c: not says(c, *_BIDIRECTED))
        for column in ordered:
            for i, flag in enumerate(self._flags(column)):
                if flag is None or self.marks[i] == NO_EDGE:
                    continue
                if says(column, *_BIDIRECTED, "reversed", "reverse", "flipped"):
                    if flag:
                        both = says(column, *_BIDIRECTED)
                        self._state(i, "<->" if both else "<-", column)
                elif i not in self._stated or self.marks[i] in ("->", "<-", "--"):
                    undirected = flag == says(
                        column, "undirected", "reversible", "symmetric", "mutual"
                    )
                    self._state(i, "--" if undirected else "->", column)

    def _read_codes(self) -> None:
        for column in self.columns["code"]:
            # A 1 at an end is a circle to pcalg, and a head to causal-learn.
            of_an_end = (
                column.words & {"endpoint", "mark"} and headings.side(column.heading) is not None
            )
            all_true = {marks.flag(value) for value in column.values} == {True}
            if self._stated or (all_true and not of_an_end):
                self._ignored.append(column)
            else:
                raise ReadError(
                    f"{column} gives the kinds of edges in a code, and tools differ on what it "
                    "means; write ->, <-, --, <->, o-> or o-o there, or remove it if all are ->"
                )

    def _read_presence(self) -> None:
        columns = self.columns["presence"]
        named = [column for column in columns if column.says_presence()]
        verdicts: dict[tuple[bool, ...], Column] = {}
        for column in columns:
            if named and column not in named:
                self._ignored.append(column)
                continue
            absent = tuple(flag is column.says_absence() for flag in self._flags(column))
            if all(absent) and not named:
                self._builder.assume(f"has {column}, which is false throughout and is ignored")
            else:
                verdicts.setdefault(absent, column)
        if len(verdicts) > 1:
            raise ReadError(
                f"each of {listed(list(verdicts.values()))} may say which edges are there, "
                "and they differ; keep one of them"
            )
        for absent, column in verdicts.items():
            word = "true" if column.says_absence() else "0 or false"
            self._table.drop(absent, f"{word} in {column}", guessed=not named)

    def _read_weights(self) -> None:
        weights = Weights(
            self._table, self.columns["weight"], self._ignored, self._threshold, self._keeps_zeros
        )
        weights.drop_weak_links(marked=bool(self._stated))
        self._ignored = weights.ignored

    def _refuse_contradictions(self) -> None:
        """A bidirected edge may stand beside another edge, as in an ADMG. No other two may."""
        first: dict[tuple[str, str], str] = {}
        for link, mark in zip(self._links, self.marks, strict=True):
            if mark == "<->":
                continue
            known = first.setdefault((link.u, link.v), mark)
            if known != mark and {known, mark} != {"->", "<-"}:
                raise link.error(
                    f"{quote(link.u)} and {quote(link.v)} are listed twice, as {known} and as "
                    f"{mark}; keep one of the two"
                )
