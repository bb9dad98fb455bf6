"""The bodies of requests and replies, for validation and for the OpenAPI page."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WrapValidator

from posetdist.choices import DEFAULT_CLASS, Engine, Heading, Method, Property, Relation, Stop
from posetdist.graphs import declarations
from posetdist.graphs.declarations import Measure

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
    if not isinstance(value, str):
        for key, graph in value.items() if isinstance(value, dict) else enumerate(value):
            try:
                _graph(graph, None)
            except ValueError as error:
                raise ValueError(f"in estimate {str(key)[:60]}, {error}") from None
    return value


def _names(value: Any, _: object) -> Any:
    if not (isinstance(value, list) and {*map(type, value)} <= {str, int}):
        raise ValueError("give a list of names")
    return [str(name) for name in value]


def _renaming(value: Any, _: object) -> Any:
    if not (isinstance(value, dict) and {*map(type, value.values())} <= {str}):
        raise ValueError("give an object from old names to new names")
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
Seconds = Annotated[
    float | None, Field(ge=0, allow_inf_nan=False, description="Capped by the server's own limit.")
]
Threshold = Annotated[
    float | None,
    Field(ge=0, allow_inf_nan=False, description="Weights this small or smaller are no edge."),
]


class _Question(BaseModel):
    model_config = ConfigDict(extra="forbid")
    graph_class: ClassName = Field(DEFAULT_CLASS, alias="class")
    proof: bool = Field(False, description="Whether to return a certificate.")


class _AboutGraphs(_Question):
    vertices: Names | None = None
    format: str | None = None
    threshold: Threshold = None
    transpose: bool = Field(False, description="Whether to reverse every edge.")
    rename: Renaming | None = None
    drop_self_loops: bool = Field(
        False, description="Whether to drop each edge from a vertex to itself, as repair does."
    )


class ValidateRequest(_AboutGraphs):
    graph: GraphText = Field(examples=["a -> b <- c"])


class _AboutPairs(_AboutGraphs):
    format_a: str | None = None
    format_b: str | None = None
    threshold_a: Threshold = None
    threshold_b: Threshold = None
    transpose_a: bool = False
    transpose_b: bool = False
    rename_a: Renaming | None = None
    rename_b: Renaming | None = None
    drop_self_loops_a: bool = False
    drop_self_loops_b: bool = False
    latent: Names | None = Field(
        None, description="Under pag, these are projected out of each graph that has them."
    )
    latent_a: Names | None = None
    latent_b: Names | None = None
    knowledge: str | dict[str, Any] | None = Field(
        None,
        description="Under mpdag, each graph becomes the equivalent DAGs that obey this: the text "
        "of a Tetrad knowledge file, or an object with tiers, required and forbidden.",
    )
    knowledge_a: str | dict[str, Any] | None = None
    knowledge_b: str | dict[str, Any] | None = None


class CompareRequest(_AboutPairs):
    a: GraphText = Field(examples=["a -> b <- c"])
    b: GraphText = Field(examples=["a -- b -- c"])
    engine: Engine = "auto"


class ScoreRequest(_AboutPairs):
    """The options that end in _a are for the truth, and those in _b for the estimates."""

    truth: GraphText = Field(examples=["a -> b <- c"])
    estimates: Estimates = Field(
        description="One graph as text, a list of graphs, or an object whose keys are their ids.",
        examples=[{"chain": "a -- b -- c"}],
    )
    time_limit: Seconds = None
    repair: bool = False
    aid: bool = Field(False, description="Whether to add gadjid's distances.")


class DistanceRequest(CompareRequest):
    measure: Measure | None = Field(None, description="By default the class's own.")
    at_most: int | None = Field(None, ge=0)
    time_limit: Seconds = None
    repair: bool = False
    path: bool = Field(True, description="Whether to return the path.")


class CertifyRequest(_Question):
    property: Literal[Property, Heading, "table"]
    n: int = Field(ge=1, examples=[3])
    method: Method = "auto"
    time_limit: Seconds = None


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


class Route(NamedTuple):
    request: type[BaseModel] | None  # None for a certificate, which the checker reads
    reply: type[BaseModel]
    purpose: str


ROUTES = {
    "distance": Route(
        DistanceRequest,
        DistanceReply,
        "The distance between two graphs. If time runs out, only the bounds are given.",
    ),
    "score": Route(
        ScoreRequest,
        ScoreReply,
        "Scores of estimates against the truth. They share the time limit.",
    ),
    "validate": Route(ValidateRequest, ValidateReply, "Whether a graph belongs to a class."),
    "compare": Route(CompareRequest, CompareReply, "How the model of a relates to that of b."),
    "certify": Route(CertifyRequest, CertifyReply, "A property of a class's poset on n vertices."),
    "verify": Route(
        None, VerifyReply, "Check a certificate, sent as it is or under the key `certificate`."
    ),
}
