"""The one declaration of each graph class.

The command line's choices, the service's schema, the size limits and the native dispatch are all
read from here. `family` names the modules that hold the rest: `graphs/classes/<family>.py`,
`encodings/families/<family>.py`, `proofs/<family>/` and `solver/<family>/`.
"""

from dataclasses import dataclass
from typing import Literal, get_args

from posetdist.errors import require_choice

ClassName = Literal[
    "ug", "dag", "admg", "cpdag", "polytree-cpdag", "mpdag", "polytree-mpdag", "pag"
]
"""The classes of graphs, each with its own order of models."""
Measure = Literal["model", "down-up", "up-down", "pseudo"]
"""Which paths count: all, those that go down and then up, the reverse, or unit steps."""

MEASURES: tuple[Measure, ...] = get_args(Measure)
_WITHOUT_PSEUDO: tuple[Measure, ...] = ("model", "down-up", "up-down")


@dataclass(frozen=True)
class Declaration:
    name: ClassName
    title: str
    family: str  # the classes of one family share their order
    edge_marks: tuple[str, ...] = ("->", "--")
    measures: tuple[Measure, ...] = _WITHOUT_PSEUDO  # the first is the default
    with_long_covers: tuple[Measure, ...] = ()  # the measures in which a step may be no unit step
    forest: bool = False
    factors: tuple[ClassName, ...] = ()  # the classes of whose posets this one is the product
    most_listed: int = 6  # the most vertices on which the whole poset is listed

    @property
    def one(self) -> str:
        return f"{'an' if self.title.startswith(('A', 'M', 'un')) else 'a'} {self.title}"

    @property
    def takes_tiers(self) -> bool:
        """Whether tiers over all the vertices can narrow it."""
        return self.name == "cpdag"


# One vertex over `most_listed` means 2 million undirected graphs, 3.8 million DAGs, 30 million
# ADMGs or 8 million PAGs.
DECLARATIONS: dict[str, Declaration] = {
    declaration.name: declaration
    for declaration in (
        Declaration("ug", "undirected graph", "subgraph", ("--",)),
        Declaration("dag", "DAG", "subgraph", ("->",), most_listed=5),
        Declaration(
            "admg", "ADMG", "subgraph", ("->", "<->"), factors=("dag", "ug"), most_listed=4
        ),
        Declaration("cpdag", "CPDAG", "cpdag"),
        Declaration("polytree-cpdag", "polytree CPDAG", "cpdag", forest=True),
        Declaration(
            "mpdag",
            "MPDAG",
            "mpdag",
            measures=MEASURES,
            with_long_covers=_WITHOUT_PSEUDO,
            most_listed=5,
        ),
        Declaration("polytree-mpdag", "polytree MPDAG", "mpdag", measures=MEASURES, forest=True),
        Declaration(
            "pag",
            "PAG",
            "pag",
            ("->", "<->", "o->", "o-o"),
            ("pseudo", *_WITHOUT_PSEUDO),
            with_long_covers=("model",),
            most_listed=5,
        ),
    )
}
assert tuple(DECLARATIONS) == get_args(ClassName), "a type checker needs each name spelt out"
_NAMES = tuple(DECLARATIONS)


def declaration_of(name: str) -> Declaration:
    name = name.strip().lower() if isinstance(name, str) else name
    require_choice("class", name, _NAMES)
    return DECLARATIONS[name]


def counts_unit_steps(name: ClassName, measure: Measure) -> bool:
    """Whether every step changes the rank by one."""
    return measure not in DECLARATIONS[name].with_long_covers
