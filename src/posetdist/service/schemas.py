"""The bodies of requests and replies, for validation and for the OpenAPI page."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WrapValidator, create_model

from posetdist.choices import Heading, Property, Relation, Stop
from posetdist.graphs import declarations
from posetdist.graphs.declarations import Measure
from posetdist.options.declaration import FINITE, Form, Option, offered_to
from posetdist.options.functions import (
    CertifyOptions,
    CompareOptions,
    DistanceOptions,
    PathOptions,
    ValidateOptions,
    VerifyOptions,
)
from posetdist.options.many_graphs import ConsensusOptions, ScoreOptions, StudyOptions

_MOST_RUNS = 20_000
ClassName = Annotated[
    declarations.ClassName,
    BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name),
]


# These stop at the first fault. pydantic would list a fault for each element and each alternative,
# at a kilobyte apiece, so the types beside them serve the schema alone.
def _graph(value: Any, _: object) -> Any:
    if not isinstance(value, str | list):
        raise ValueError("a graph is text, or a list of edges")
    for place, edge in enumerate(value if isinstance(value, list) else ()):
        pair = isinstance(edge, list) and len(edge) == 2 and {*map(type, edge)} <= {str, int}
        if not (pair or isinstance(edge, str)):
            raise ValueError(f'edge {place} is neither text such as "x -> y" nor a pair of names')
    return value


def _estimates(value: Any, _: object) -> Any:
    if not isinstance(value, str | list | dict):
        raise ValueError("give one graph as text, a list of graphs, or an object of graphs")
    return value if isinstance(value, str) else _each_graph(value, "estimate")


def _each_graph(value: list[Any] | dict[str, Any], noun: str) -> Any:
    for key, graph in value.items() if isinstance(value, dict) else enumerate(value):
        try:
            _graph(graph, None)
        except ValueError as error:
            raise ValueError(f"in {noun} {str(key)[:60]}, {error}") from None
    return value


def _members(value: Any, _: object) -> Any:
    if not (isinstance(value, list | dict) and value):
        raise ValueError("give a list of graphs, or an object of graphs, with at least one")
    if len(value) > _MOST_RUNS:
        raise ValueError(f"there are over {_MOST_RUNS:,}; use posetdist consensus for so many")
    return _each_graph(value, "member")


def _weights(value: Any, _: object) -> Any:
    if not isinstance(value, list | dict):  # text would be taken for the name of a file
        raise ValueError("give a list of numbers, or an object of numbers by id")
    return value


def _runs(value: Any, _: object) -> Any:
    if not (isinstance(value, list) and {*map(type, value)} <= {dict}):
        raise ValueError('give a list of objects, each with "truth" and "estimate"')
    if len(value) > _MOST_RUNS:
        raise ValueError(f"there are over {_MOST_RUNS:,}; use posetdist study for so many")
    return value


def _keys(value: Any, _: object) -> Any:
    return _names([value] if isinstance(value, str) else value, None)


def _names(value: Any, _: object) -> Any:
    if not (isinstance(value, list) and {*map(type, value)} <= {str, int}):
        raise ValueError("give a list of names")
    return [str(name) for name in value]


def _renaming(value: Any, _: object) -> Any:
    if not (isinstance(value, dict) and {*map(type, value.values())} <= {str}):
        raise ValueError("give an object from old names to new names")
    return value


def _no_switch(value: Any) -> Any:
    if isinstance(value, bool):  # pydantic would take false for 0
        raise ValueError("give a number, not true or false")
    return value


Edge = str | Annotated[list[str | int], Field(min_length=2, max_length=2)]
GraphText = Annotated[
    str | list[Edge],
    WrapValidator(_graph),
    Field(
        description="The graph as text in any format, or a list of edges, each text or a pair "
        "[from, to]. Never a file name."
    ),
]
Estimates = Annotated[str | list[GraphText] | dict[str, GraphText], WrapValidator(_estimates)]
Names = Annotated[list[str | int], WrapValidator(_names)]
Renaming = Annotated[dict[str, str], WrapValidator(_renaming)]
_PLAIN_TYPES: dict[Form, Any] = {
    "texts": Names | None,
    "renaming": Renaming | None,
    "document": str | dict[str, Any] | None,
}


def _field(name: str, option: Option) -> tuple[Any, Any]:
    hint = _PLAIN_TYPES.get(option.form, option.hint)
    more: dict[str, Any] = {"description": option.help}
    checks = []
    if name == "graph_class":
        hint, more["alias"] = ClassName, "class"
    if name == "by":
        hint = Annotated[str | list[str], WrapValidator(_keys)] | None
    if name == "weights":
        hint = Annotated[list[float] | dict[str, float], WrapValidator(_weights)] | None
        more["description"] = "A weight for each member: a list, or an object by id."
    if option.most < FINITE:
        more["le"] = option.most
    if option.form in ("whole", "number", "seconds"):
        more["ge"] = option.least
        checks.append(BeforeValidator(_no_switch))
    if option.form in ("number", "seconds"):
        more["allow_inf_nan"] = False
    if option.form == "seconds":
        more["description"] = "Seconds for the answer, capped by the server's own limit."
    field = Field(option.default, **more)
    field.metadata += checks  # after the range, which the schema would otherwise lose
    return hint, field


class _Subject(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _AboutGraphs(_Subject):
    vertices: Names | None = None


class _AboutPairs(_AboutGraphs):
    a: GraphText = Field(examples=["a -> b <- c"])
    b: GraphText = Field(examples=["a -- b -- c"])


class _AboutOneGraph(_AboutGraphs):
    graph: GraphText = Field(examples=["a -> b <- c"])


class _AboutEstimates(_AboutGraphs):
    """The options that end in _a are for the truth, and those in _b for the estimates."""

    truth: GraphText = Field(examples=["a -> b <- c"])
    estimates: Estimates = Field(
        description="One graph as text, a list of graphs, or an object whose keys are their ids.",
        examples=[{"chain": "a -- b -- c"}],
    )
    proof: bool = Field(False, description="Whether to return certificates.")


class _AboutRuns(_Subject):
    """The options that end in _a are for the truths, and those in _b for the estimates."""

    runs: Annotated[list[dict[str, Any]], WrapValidator(_runs)] = Field(
        description="Each has a truth and an estimate, which are never file names, and may have a "
        "class, latent, knowledge, vertices and keys of your own.",
        examples=[[{"method": "pc", "truth": "a -> b <- c", "estimate": "a -- b -- c"}]],
    )
    proof: bool = Field(False, description="Whether to return certificates.")


class _AboutMembers(_AboutGraphs):
    graphs: Annotated[list[GraphText] | dict[str, GraphText], WrapValidator(_members)] = Field(
        description="The members: a list of graphs, or an object whose keys are their ids.",
        examples=[["a -> b <- c", "a -> b <- c", "a -- b; c"]],
    )
    proof: bool = Field(False, description="Whether to return certificates.")


class _AboutPosets(_Subject):
    property: Literal[Property, Heading, "table"]
    n: Annotated[int, Field(ge=1, examples=[3]), BeforeValidator(_no_switch)]


class Failure(BaseModel):
    error: str


class HealthReply(BaseModel):
    status: str = Field(description="ok; or, with status 503, failing or stopping.")
    version: str


class Unwell(HealthReply, Failure):
    pass


class _Reply(BaseModel):
    notes: list[str]
    certificate: dict[str, Any] | None = None


class _ClassReply(_Reply):
    graph_class: ClassName = Field(alias="class")
    tiers: list[list[str]] | None = Field(None, description="Only if they narrow the class.")


class Step(BaseModel):
    added: list[str]
    removed: list[str]
    reoriented: list[str] = Field(description="As they stand after the step.")


class Region(BaseModel):
    vertices: list[str]
    distance: int


class DistanceReply(_ClassReply):
    measure: Measure = Field(description="What was counted; under pag, by default pseudo.")
    distance: int | None = Field(description="Null unless it is exact.")
    lower: int
    upper: int | None
    shd1: int
    shd2: int
    path: list[str] | None = Field(description="Null if unwanted or, with a note, too large.")
    normalized: float | None = Field(description="From 0 to 1; null unless exact in unit steps.")
    steps: list[Step] | None = Field(description="Null, with a note, if too large.")
    regions: list[Region] = Field(description="Largest first; they add up to upper.")
    stopped: Stop | None
    pseudo: int | None = Field(
        None, description="The pseudo distance, beside an mpdag model distance; null unless exact."
    )
    holds: bool | None = None


class ScoreReply(BaseModel):
    graph_class: ClassName = Field(alias="class")
    measure: Measure
    rows: list[dict[str, Any]] = Field(description="For each estimate, its scores or an error.")
    within_tiers: bool = Field(False, description="Only if tiers narrow the class in every row.")
    notes: list[str]


class StudyReply(BaseModel):
    graph_class: ClassName | None = Field(alias="class", description="Null if the runs differ.")
    measure: Measure | None
    by: list[str]
    rows: list[dict[str, Any]] = Field(
        description="For each run, its keys, and scores or an error."
    )
    summary: list[dict[str, Any]] = Field(description="For each group, its counts and means.")
    skip_failed: bool
    within_tiers: bool = Field(False, description="Only if tiers narrow the class in every row.")
    notes: list[str]


class ConsensusReply(BaseModel):
    graph_class: ClassName = Field(alias="class")
    tiers: list[list[str]] | None = Field(None, description="Only if they narrow the class.")
    measure: Measure
    graph: str = Field(description="The graph with the least sum of distances that was found.")
    total: float | None = Field(description="That sum; null unless it is exact.")
    lower: float = Field(description="No graph has a smaller sum. This rests on the solver.")
    optimal: bool
    tied: bool | None = Field(description="Null if it is not known.")
    stopped: Stop | None
    ids: list[str | int]
    weights: list[float] | None
    distances: list[int | None] = Field(description="To each member; null unless exact.")
    repaired: int
    outliers: list[str | int]
    support: float
    core: str
    edges: list[dict[str, Any]] = Field(description="Each has ends, a frequency and marks.")
    unsettled: list[dict[str, Any]] = Field(description="Each part has vertices and pairs.")
    certificates: list[dict[str, Any] | None] | None = Field(description="One for each distance.")
    notes: list[str]


class ValidateReply(_ClassReply):
    valid: bool
    reason: str | None
    vertices: list[str]


class CompareReply(_ClassReply):
    relation: Relation
    cover: bool


class CertifyReply(_Reply):
    property: Literal[Property, "table"]
    n: int
    holds: bool | None
    witness: dict[str, Any] | None


class VerifyReply(BaseModel):
    verified: bool | None = Field(description="Null if the check stopped at a limit.")
    claim: Any
    statement: str
    reason: str | None


class _DistanceOptions(DistanceOptions, PathOptions, total=False):
    pass


class Route(NamedTuple):
    request: type[BaseModel] | None  # None for a certificate, which the checker reads
    options: type
    reply: type[BaseModel]
    purpose: str


def _route(subject: type[BaseModel], options: type, reply: type[BaseModel], purpose: str) -> Route:
    """Its request is what it is about, with the options of its function."""
    fields: dict[str, Any] = {
        name: _field(name, option) for name, option in offered_to(options, "service").items()
    }
    title = reply.__name__.replace("Reply", "Request")
    request = create_model(title, __base__=subject, __doc__=subject.__doc__, **fields)
    return Route(request, options, reply, purpose)


ROUTES = {
    "distance": _route(
        _AboutPairs,
        _DistanceOptions,
        DistanceReply,
        "The distance between two graphs. If time runs out, only the bounds are given.",
    ),
    "score": _route(
        _AboutEstimates,
        ScoreOptions,
        ScoreReply,
        "Scores of estimates against the truth. They share the time limit.",
    ),
    "study": _route(
        _AboutRuns,
        StudyOptions,
        StudyReply,
        "Scores of many runs, and their means by group. They share the time limit.",
    ),
    "consensus": _route(
        _AboutMembers,
        ConsensusOptions,
        ConsensusReply,
        "The median of many graphs, and their stable core. If time runs out, the best so far.",
    ),
    "validate": _route(
        _AboutOneGraph, ValidateOptions, ValidateReply, "Whether a graph belongs to a class."
    ),
    "compare": _route(
        _AboutPairs, CompareOptions, CompareReply, "How the model of a relates to that of b."
    ),
    "certify": _route(
        _AboutPosets, CertifyOptions, CertifyReply, "A property of a class's poset on n vertices."
    ),
    "verify": Route(
        None,
        VerifyOptions,
        VerifyReply,
        "Check a certificate, sent as it is or under the key `certificate`.",
    ),
}
