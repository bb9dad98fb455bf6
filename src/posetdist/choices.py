"""The words that options take and answers give. `--help` reads them, so this loads nothing heavy.

Classes and their measures are in `graphs.declarations`.
"""

from typing import Final, Literal, get_args

from posetdist.errors import require_choice

Engine = Literal["auto", "sat", "astar"]
"""How a question about given graphs is solved. "auto" picks the quicker way."""
Method = Literal["auto", "sat", "enumerate"]
"""How `certify` decides: by a SAT solver, or by listing the poset."""
Property = Literal[
    "least",
    "greatest",
    "graded",
    "meet-semilattice",
    "join-semilattice",
    "lower-semimodular",
    "upper-semimodular",
]
"""The properties of a poset that `certify` decides."""
Heading = Literal["meet", "join"]  # how the table shortens the names of properties
EncodedQuestion = Literal["validity", "order", "cover", "distance"]
Relation = Literal["equal", "below", "above", "incomparable"]
"""How one model relates to another. A model is below those that contain it."""
Stop = Literal["time", "interrupt", "limit"]

DEFAULT_CLASS: Final = "cpdag"
MEGABYTES: Final = 2048  # what a native search may hold by default
ENGINES: tuple[Engine, ...] = get_args(Engine)
METHODS: tuple[Method, ...] = get_args(Method)
PROPERTIES: tuple[Property, ...] = get_args(Property)
QUESTIONS: tuple[EncodedQuestion, ...] = get_args(EncodedQuestion)
HEADINGS: dict[str, Property] = {name.removesuffix("-semilattice"): name for name in PROPERTIES}


def property_named(name: str, *others: str) -> Property:
    """By its name or its heading in the table. `others` are words that the caller has ruled out."""
    require_choice("property", name, (*dict.fromkeys((*PROPERTIES, *HEADINGS)), *others))
    return HEADINGS[name.removesuffix("-semilattice")]
