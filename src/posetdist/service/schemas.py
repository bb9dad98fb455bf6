"""The bodies of requests and replies, for validation and for the OpenAPI page."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from posetdist.choices import DEFAULT_CLASS, Engine, Method, Property, Relation, Stop
from posetdist.graphs import declarations
from posetdist.graphs.declarations import Measure

ClassName = Annotated[
    declarations.ClassName,
    BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name),
]
GraphText = Annotated[
    str | list[str],
    Field(description="The graph as text in any format, or a list of edges. Never a file name."),
]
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
    vertices: list[str] | None = None
    format: str | None = None
    threshold: Threshold = None
    transpose: bool = Field(False, description="Whether to reverse every edge.")
    rename: dict[str, str] | None = None


class ValidateRequest(_AboutGraphs):
    graph: GraphText = Field(examples=["a -> b <- c"])


class _AboutPairs(_AboutGraphs):
    format_a: str | None = None
    format_b: str | None = None
    threshold_a: Threshold = None
    threshold_b: Threshold = None
    transpose_a: bool = False
    transpose_b: bool = False
    rename_a: dict[str, str] | None = None
    rename_b: dict[str, str] | None = None
    latent: list[str] | None = Field(
        None, description="Under pag, these are projected out of each graph that has them."
    )
    latent_a: list[str] | None = None
    latent_b: list[str] | None = None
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
    estimates: str | list[GraphText] | dict[str, GraphText] = Field(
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
    property: Literal[Property, "table"]
    n: int = Field(ge=1, examples=[3])
    method: Method = "auto"
    time_limit: Seconds = None


class Failure(BaseModel):
    error: str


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
    verified: bool
    claim: Any
    statement: str
    reason: str | None
