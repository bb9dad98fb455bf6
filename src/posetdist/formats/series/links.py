"""Collects the links of a time series, for the sources that state each lag as a number."""

from collections.abc import Sequence

from posetdist.errors import LimitError, ReadError
from posetdist.formats.builder import Builder
from posetdist.formats.series.folding import require_plain
from posetdist.graphs.graph import MAX_VERTICES, Graph
from posetdist.graphs.series import at_lag
from posetdist.graphs.text import counted


class Window:
    """Every variable at every lag up to the longest. Variables are given by their places."""

    def __init__(self, size: int, longest: int, names: Sequence[object] | None = None) -> None:
        if size * (longest + 1) > MAX_VERTICES:
            raise LimitError(
                f"{counted(size, 'variable')} at lags up to {longest:,} are more than "
                f"{MAX_VERTICES:,} vertices, which is the limit; give a table of the links"
            )
        self.names = [str(name) for name in (range(size) if names is None else names)]
        if len(self.names) != size:
            raise ReadError(f"there are {size} variables but {len(self.names)} names; name each")
        require_plain(self.names)
        self._nameless = self.names == [str(i) for i in range(size)]
        self.builder = Builder(at_lag(x, lag) for lag in range(longest + 1) for x in self.names)
        self.builder.lagged = True

    def add(self, cause: int, lag: int, mark: str, effect: int) -> None:
        self.builder.add(at_lag(self.names[cause], lag), mark, self.names[effect])

    def graph(self) -> Graph:
        return self.builder.graph(True, nameless=self._nameless)
