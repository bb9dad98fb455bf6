"""The words that options take and answers give. `--help` reads them, so this loads nothing heavy.

Classes and their measures are in `graphs.declarations`.
"""

from typing import Final, Literal, get_args

Engine = Literal["auto", "sat", "astar"]
Method = Literal["auto", "sat", "enumerate"]
Property = Literal[
    "least",
    "greatest",
    "graded",
    "meet-semilattice",
    "join-semilattice",
    "lower-semimodular",
    "upper-semimodular",
]
EncodedQuestion = Literal["validity", "order", "cover", "distance"]
Relation = Literal["equal", "below", "above", "incomparable"]
Stop = Literal["time", "interrupt", "limit"]

DEFAULT_CLASS: Final = "cpdag"
ENGINES: tuple[Engine, ...] = get_args(Engine)
METHODS: tuple[Method, ...] = get_args(Method)
PROPERTIES: tuple[Property, ...] = get_args(Property)
QUESTIONS: tuple[EncodedQuestion, ...] = get_args(EncodedQuestion)
