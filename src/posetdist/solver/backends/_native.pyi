from collections.abc import Callable, Sequence
from enum import Enum

from posetdist.graphs.graph import Graph
from posetdist.graphs.marks import MarkGraph, Pair
from posetdist.solver.clock import Clock

class Family(Enum):
    subgraph = 0
    cpdag = 1
    mpdag = 2
    pag = 3

class Tiers:
    def __init__(self, of_vertex: Sequence[int], closed: Sequence[int], /) -> None: ...

class ClassTraits:
    def __init__(
        self, family: Family, forest: bool, directed: bool, bidirected: bool, tiers: Tiers
    ) -> None: ...

class TimelineSearch:
    def __init__(self, a: MarkGraph, b: MarkGraph, down_up: bool, /) -> None: ...
    def check(
        self, extras: Sequence[tuple[Pair, int]], clock: Clock, /
    ) -> tuple[list[Pair], list[tuple[list[Pair], list[tuple[str, list[int]]]]]]: ...

def shortened(
    start: MarkGraph, path: list[list[Pair]], floor: int, attempts: int, seed: int, clock: Clock, /
) -> list[list[Pair]]: ...

class HasseDiagram:
    def __init__(self, traits: ClassTraits, n: int, clock: Clock, /) -> None: ...
    @property
    def size(self) -> int: ...
    @property
    def count_covers(self) -> int: ...
    @property
    def types(self) -> list[tuple[int, int]]: ...
    def code(self, index: int, /) -> int: ...
    def covers(self, index: int, upward: bool, /) -> list[int]: ...
    def type_of(self, index: int, /) -> int: ...
    def row(self, quantity: str, source: int, clock: Clock, /) -> bytes: ...
    def unjoined(self, bounded_only: bool, clock: Clock, /) -> list[int]: ...

class Sparse:
    def __init__(self, graph: MarkGraph, /) -> None: ...

class Turn(Enum):
    anywhere = 0
    at_bottom = 1
    at_top = 2

def small_cuts(
    a: Sparse,
    b: Sparse,
    block: list[int],
    parents: list[int],
    extras: list[tuple[Pair, int]],
    size: int,
    most_sets: int,
    clock: Clock,
    /,
) -> list[list[tuple[Pair, int]]]: ...

class PrimalDual:
    def add_row(self, terms: Sequence[tuple[int, int]], need: int, /) -> None: ...
    def improve(self, steps: int, clock: Clock, /) -> tuple[list[float], list[float]]: ...

class PathFinder:
    def __init__(self, a: Sparse, b: Sparse, block: list[int], turn: Turn, /) -> None: ...
    def troubles(self) -> list[Pair]: ...
    def obstacle(self, extras: list[Pair], tries: int, clock: Clock, /) -> list[int]: ...
    def find(
        self, extras: list[Pair], longest: int, attempts: int, clock: Clock, /
    ) -> list[tuple[tuple[Pair, ...], Pair, bool]] | None: ...

class Schedule:
    def __init__(
        self, a: Sparse, b: Sparse, layers: int, movable: list[int], turn: Turn = ..., /
    ) -> None: ...
    def conflict(
        self, budgets: list[tuple[Pair, int]], clock: Clock, /
    ) -> list[tuple[Pair, int]] | None: ...
    def before(self, u: int, v: int, /) -> list[bool]: ...
    def changes(self, budget: tuple[Pair, int], /) -> list[bool]: ...

class SeedSearch:
    def __init__(self, a: MarkGraph, b: MarkGraph, clock: Clock, /) -> None: ...
    @property
    def lower(self) -> int: ...
    @property
    def solved(self) -> bool: ...
    def dags(self) -> tuple[list[Pair], list[Pair]]: ...
    def blocks(
        self,
    ) -> list[tuple[list[int], int, bool, list[tuple[tuple[Pair, ...], Pair, bool]]]]: ...

def agreeing_members(a: Sparse, b: Sparse, /) -> tuple[list[Pair], list[Pair]]: ...
def read_cpdag(
    graph: Graph, place: dict[str, int], tiers: Tiers, /
) -> tuple[list[Pair], bool] | None: ...
def completed_steps(
    dag: MarkGraph, steps: list[list[Pair]], tiers: Tiers, clock: Clock, /
) -> list[list[Pair]]: ...
def covers(
    traits: ClassTraits, graph: MarkGraph, upward: bool, most: int, clock: Clock, /
) -> list[list[Pair]]: ...
def is_below(traits: ClassTraits, lower: MarkGraph, upper: MarkGraph, clock: Clock, /) -> bool: ...
def between(lower: MarkGraph, upper: MarkGraph, clock: Clock, /) -> list[Pair] | None: ...
def search(
    traits: ClassTraits,
    measure: str,
    a: MarkGraph,
    b: MarkGraph,
    upper: int,
    listener: Callable[[int, list[list[Pair]] | None], None],
    clock: Clock,
    /,
) -> bool: ...
def anneal(
    hubs: Sequence[tuple[int, Sequence[Sequence[int]]]],
    shielded: Sequence[Pair],
    cuts: Sequence[Sequence[tuple[Pair, int]]],
    shields: bool,
    start: Sequence[tuple[Pair, int]],
    floor: int,
    sweeps: int,
    seed: int,
    clock: Clock,
    /,
) -> list[tuple[Pair, int]]: ...
def hitting_set(
    cuts: Sequence[Sequence[Pair]], floor: int, start: list[int], most_work: int, clock: Clock, /
) -> list[int] | None: ...
def unit_steps(n: int, mag: Pair, upward: bool, clock: Clock, /) -> list[Pair]: ...
def long_covers(n: int, first_only: bool, clock: Clock, /) -> list[list[Pair]]: ...
def class_path(
    n: int, measure: str, a: Pair, b: Pair, long_cover: list[Pair], most_steps: int, clock: Clock, /
) -> list[Pair]: ...

_MagEdge = tuple[int, str, int]
_Parts = tuple[list[Pair], list[Pair], list[Pair]]  # marks, bidirected edges and circles

def read_pag(graph: MarkGraph, clock: Clock, /) -> tuple[_Parts, bool] | None: ...

class PagCompletion:
    def __init__(self, n: int, /) -> None: ...
    def put(self, u: int, mark: str, v: int, /) -> None: ...
    def remove(self, u: int, v: int, /) -> None: ...
    def update(self, clock: Clock, /) -> _Parts: ...

class RegionSearch:
    lower: int
    path_cuts: list[list[tuple[Pair, int]]]
    open: list[list[int]]
    has_path: bool
    def __init__(
        self,
        a: MarkGraph,
        b: MarkGraph,
        measure: str,
        cuts: Sequence[Sequence[tuple[Pair, int]]],
        guess: Sequence[Pair],
        attempts: int,
        clock: Clock,
        /,
    ) -> None: ...
    def start(self) -> list[_MagEdge]: ...
    def steps(self) -> list[tuple[_MagEdge, bool, tuple[_MagEdge, ...]]]: ...
