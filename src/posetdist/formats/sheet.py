"""A text with its cells: the one value that recognition and the readers of tables share."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from posetdist.errors import ReadError
from posetdist.formats.tables import cells
from posetdist.formats.tables.cells import Row

KEPT = 50  # rows that decide a format or a layout


class Sheet:
    """Nothing is split until it is asked for, and then once.

    Only the first rows are kept, since the cells of a large matrix would not fit in memory. The
    reader takes the rest from where the splitting stopped; a second pass over them starts anew.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self._kept: list[Row] = []
        self._rest: Iterator[Row] | None = None

    @cached_property
    def delimiter(self) -> str:
        return cells.delimiter(self.text)

    def _unkept(self) -> Iterator[Row]:
        if self._rest is None:
            self._rest = islice(cells.rows(self.text, self.delimiter), len(self._kept), None)
        return self._rest

    def head(self, count: int = KEPT) -> list[Row]:
        """The first rows, which are shared and must not be changed."""
        assert count <= KEPT
        if len(self._kept) < count:
            try:
                self._kept.extend(islice(self._unkept(), count - len(self._kept)))
            except ReadError:
                self._rest = None  # whoever asks next must meet the fault too
                raise
        return self._kept[:count]

    def rows(self) -> Iterator[Row]:
        for place in range(KEPT):
            row = self.head(place + 1)[place:]
            if not row:
                return
            yield from row
        rest, self._rest = self._unkept(), None
        yield from rest

    @cached_property
    def _print(self) -> tuple["Sheet | None", list[str]]:
        from posetdist.formats.matrices import prints

        text, titles = prints.plain(self.text)
        return (None if text == self.text else Sheet(text)), titles

    def printed(self) -> tuple["Sheet", list[str]]:
        """The sheet without what a console prints round a matrix, and the codings in its titles."""
        plain, titles = self._print
        return plain or self, titles  # to keep `self` would be a cycle that holds the text
