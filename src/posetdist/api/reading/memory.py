"""The steps of reading that depend on one graph alone, and so can be kept for its next pair."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from posetdist.graphs.graph import Graph

Value = TypeVar("Value")


class Memory:
    """This one keeps nothing. `Pairings` is the one that does."""

    def once(
        self,
        key: tuple[Hashable, ...],
        graph: Graph,
        label: str,
        notes: list[str],
        make: Callable[[list[str]], Value],
    ) -> Value:
        """What `make` returns. The key must hold all that this depends on, beside the graph.

        `make` may add notes to the list that it is given. Each must be a `Note`.
        """
        return make(notes)


NO_MEMORY = Memory()
