"""The options that several functions take."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from posetdist.choices import DEFAULT_CLASS, ENGINES, MEGABYTES, Engine
from posetdist.formats.registry import READ_FORMATS
from posetdist.graphs.declarations import DECLARATIONS, MEASURES, ClassName, Measure
from posetdist.options.declaration import FINITE, LOCAL, PYTHON, Option

Latent = str | Iterable[object] | None
Renaming = Mapping[Any, object] | Sequence[object] | None


def _classes_help() -> str:
    *others, last = sorted((name for name in DECLARATIONS if name != DEFAULT_CLASS), key=len)
    return f"The class of graphs: {DEFAULT_CLASS} (the default), {', '.join(others)} or {last}."


def _measures_help() -> str:
    usual = DECLARATIONS[DEFAULT_CLASS].measures[0]
    others = [
        f"{d.measures[0]} for {d.name}" for d in DECLARATIONS.values() if d.measures[0] != usual
    ]
    return f"Which paths count; model allows all. The default is {'; '.join([usual, *others])}."


def seconds(help: str) -> Option:
    """A time limit. Each function says what it limits, and what happens then."""
    return Option("seconds", help, metavar="S")


def switch(help: str, default: bool = False, **more: Any) -> Option:
    return Option("switch", help, default, **more)


def output(help: str, *flags: str) -> Option:
    return Option("output", help, metavar="FILE", flags=flags, offered=LOCAL)


def folder(help: str) -> Option:
    return Option("text", help, metavar="DIR", offered=LOCAL)


ClassOption = Annotated[
    ClassName, Option("text", _classes_help(), DEFAULT_CLASS, "CLASS", flags=("-c", "--class"))
]
MeasureOption = Annotated[Measure | None, Option("choice", _measures_help(), choices=MEASURES)]
EngineOption = Annotated[
    Engine,
    Option(
        "choice",
        "sat and astar are independent routes to the same answer, and auto picks.",
        "auto",
        choices=ENGINES,
    ),
]
RepairOption = Annotated[
    bool, switch("Drop self-loops, and replace an invalid graph by the nearest valid one.")
]
ProofOption = Annotated[bool, Option("proof", "Make a certificate for `verify`.", False, "FILE")]
ProgressOption = Annotated[
    Callable[[str], None] | None,
    Option("object", "Called often with a short line of status.", offered=PYTHON),
]


class ReadingOptions(TypedDict, total=False):
    """How a source becomes a graph, once its format is known."""

    encoding: Annotated[
        str | None,
        Option("text", "The code page of files that are not Unicode.", None, "NAME", offered=LOCAL),
    ]
    threshold: Annotated[
        float | None,
        Option(
            "number",
            "Weights of this absolute value or less are no edge, nor are p-values above it.",
            metavar="T",
            most=FINITE,
        ),
    ]
    lagged: Annotated[
        bool,
        switch(
            "The input is a time series: x:2 or x_lag2 is x at lag 2, and an array of three "
            "dimensions has an axis of lags."
        ),
    ]
    transpose: Annotated[bool, switch("Reverse every edge.")]
    rename: Annotated[
        Renaming,
        Option(
            "renaming",
            "Rename vertices.",
            metavar="OLD=NEW",
            in_python="Give a dict from old names to new ones, or a list that renames by position.",
        ),
    ]
    drop_self_loops: Annotated[
        bool, switch("Drop each edge from a vertex to itself, and keep the vertex.")
    ]


class GraphOptions(ReadingOptions, total=False):
    """How a source becomes a graph."""

    format: Annotated[
        str | None,
        Option(
            "text",
            f"The input format, in place of recognising it: {', '.join(READ_FORMATS)}.",
            metavar="FORMAT",
        ),
    ]


KnowledgeOption = Annotated[
    object,
    Option(
        "document",
        "Tiers, and required and forbidden arcs (Tetrad's format, or JSON). A graph becomes the "
        "DAGs of its equivalence class that obey them. Under cpdag, only tiers that hold every "
        "vertex, which narrow the class; any other knowledge takes mpdag.",
        metavar="FILE",
        in_python="Give a dict or a file.",
    ),
]


class BackgroundOptions(TypedDict, total=False):
    """What is known of a graph beyond its edges."""

    latent: Annotated[
        Latent,
        Option(
            "texts",
            "Under pag, the vertices to project out of each graph that has them.",
            None,
            "V",
        ),
    ]
    knowledge: KnowledgeOption


class SideOptions(GraphOptions, BackgroundOptions, total=False):
    """All that may differ between two graphs."""


class MemberOptions(SideOptions, total=False):
    """How a source becomes a member of a class."""

    graph_class: ClassOption


class SidesOptions(TypedDict, total=False):
    """Commands and requests spell these two as `threshold-a`, `latent_b` and so on."""

    reading_a: Annotated[
        SideOptions | None,
        Option(
            "side",
            "Reading options, `latent` or `knowledge`, for the first graph alone.",
            holds=SideOptions,
        ),
    ]
    reading_b: Annotated[
        SideOptions | None, Option("side", "The same for the second graph.", holds=SideOptions)
    ]


class PairOptions(MemberOptions, SidesOptions, total=False):
    """How two sources become members of a class."""


class SearchOptions(PairOptions, total=False):
    """What is asked about the distance of a pair."""

    measure: MeasureOption
    engine: EngineOption
    at_most: Annotated[
        int | None,
        Option("whole", "Only decide whether the distance is at most this.", metavar="K"),
    ]
    memory_limit: Annotated[
        int,
        Option(
            "whole",
            f"The megabytes of graphs that a native search may hold; {MEGABYTES} by default.",
            MEGABYTES,
            "MB",
            least=1,
            offered=LOCAL,
        ),
    ]
    repair: RepairOption


class RunnerOptions(TypedDict, total=False):
    """Where many tasks run."""

    jobs: Annotated[
        int | None,
        Option(
            "whole", "Worker processes; by default one a core.", None, "N", least=1, offered=LOCAL
        ),
    ]
    scheduler: Annotated[
        str | None, Option("text", "Run on this Dask cluster.", metavar="ADDRESS", offered=LOCAL)
    ]
    progress: ProgressOption
