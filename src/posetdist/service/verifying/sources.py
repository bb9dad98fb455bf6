"""Whether a proven claim is about the graphs in the user's files."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from posetdist.api.query import Query, require_one_standard_input
from posetdist.api.reading import inputs
from posetdist.api.reading.refusals import refuse_if_transposed
from posetdist.api.reading.sources import load
from posetdist.api.repairs import edits_between, nearest
from posetdist.api.results.repairs import Repair
from posetdist.api.results.verification import Verification
from posetdist.errors import InvalidGraphError, TimeLimitError, UsageError, VertexMismatchError
from posetdist.graphs.classes import GraphClass, class_named
from posetdist.graphs.graph import Graph
from posetdist.graphs.naming import named
from posetdist.graphs.pdags.tiers import Tiers
from posetdist.graphs.text import counted, name_list, quote
from posetdist.proofs import tiers
from posetdist.proofs.format import Json, Vertices, claimed_vertices
from posetdist.solver.clock import Clock
from posetdist.spelling import option

_ROLES = ("a", "b", "c", "graph")
_REPAIR_SECONDS = 60
_READERS = "the graphs were read by posetdist's readers, which are outside the trusted core"


class _Read(NamedTuple):
    """A file's graph, as the call that made the claim would have read it."""

    graph: Graph
    tiers: Tiers | None
    invalid: Graph | None = None  # what was repaired, if anything was
    repair: Repair | None = None
    repaired_last: bool = False  # or projection or knowledge came after the repair


class _Finding(NamedTuple):
    state: str  # "same", "repaired", "different" or "unknown"
    words: str
    shd1: int = 0


def claimed_graph(claim: Json, role: str) -> Graph:
    """Parsed just as the checker parsed it."""
    if role == "graph":
        return Graph.parse(claim[role])
    vertices = claimed_vertices(claim)
    return named(vertices.graph(claim[role], role), vertices.names)


def _as_given(source: object, query: Query, notes: list[str]) -> _Read:
    """For a claim of validity, which converts nothing."""
    known = query.background
    if any(known.latent) or (any(known.knowledge) and not query.kind.takes_tiers):
        raise UsageError(
            f"a claim of validity is about the graph as it is given; leave out {option('latent')}, "
            f"and any {option('knowledge')} but tiers under class cpdag"
        )
    graph = query.read_one(source)
    notes += inputs.origin_notes(graph, "the graph", query.kind)
    return _Read(graph, inputs.class_of(graph, query.kind, known, notes).tiers)


def _pair(a: Graph, b: Graph, query: Query, clock: Clock, notes: list[str]) -> list[_Read]:
    repairs: dict[str, tuple[Graph, Repair, bool]] = {}

    def mend(graph: Graph, kind: GraphClass, label: str, _: list[str]) -> Graph:
        if label in repairs:  # the last call comes just before the class reads the graph
            repairs[label] = *repairs[label][:2], False
        refuse_if_transposed(graph, kind, label)
        if inputs.has_reading(graph, kind):
            return graph
        found = nearest(graph, sorted(graph.vertices), kind, clock.part(_REPAIR_SECONDS))
        repairs.setdefault(label, (graph, found, True))
        return found.graph

    pairing = inputs.two_graphs(a, b, query.kind, "auto", mend, query.background)
    notes += pairing.notes
    return [
        _Read(named(graph, pairing.names), pairing.kind.tiers, *repairs.get(label, (None,)))
        for label, graph in (("A", pairing.a), ("B", pairing.b))
    ]


def _read(sources: Sequence[object], query: Query, clock: Clock, notes: list[str]) -> list[_Read]:
    require_one_standard_input(*sources)
    if len(sources) == 1:
        return [_as_given(sources[0], query, notes)]
    a, b = query.read_pair(*sources[:2])
    found = _pair(a, b, query, clock, notes)
    for source in sources[2:]:
        found.append(_pair(a, load(source, "graph C", query.reading), query, clock, [])[1])
    return found


def _tier_words(stated: Tiers | None, vertex: int) -> str:
    if stated is None:
        return "no tier"
    number = stated.of[vertex]
    closed = ", which has no edges inside it" if number in stated.closed else ""
    return f"tier {sorted(set(stated.of)).index(number) + 1}{closed}"


def _other_setting(claim: Json, claimed: Graph, read: _Read) -> Iterator[str]:
    """The vertices, and then the tiers, on which the claim and the file differ."""
    mine, theirs = set(claimed.vertices), set(read.graph.vertices)
    if lone := sorted(theirs - mine):
        yield f"the claim lacks {name_list(lone)}, which the given graphs have as they were read"
    if lone := sorted(mine - theirs):
        yield f"the claim has {name_list(lone)}, which the given graphs lack as they were read"
    vertices = Vertices(claimed.vertices)
    stated = tiers.read(claim, vertices) if "tiers" in claim else None
    if mine != theirs or (stated is None and read.tiers is None):
        return
    if tiers.tier_claim(stated, vertices.names) != tiers.tier_claim(read.tiers, vertices.names):
        for v, name in enumerate(vertices.names):
            if (old := _tier_words(stated, v)) != (new := _tier_words(read.tiers, v)):
                yield f"{quote(name)} is in {old} in the claim, but in {new} as given"


def _finding(claim: Json, role: str, read: _Read) -> _Finding:
    claimed = claimed_graph(claim, role)
    name, given = (f"graph {role}", role.upper()) if role != "graph" else ("the graph", "the file")
    if words := next(_other_setting(claim, claimed, read), None):
        return _Finding("different", words)
    edits, repair = edits_between(read.graph, claimed), read.repair
    if not (edits or repair):
        return _Finding("same", f"{name} is the given one, as its class reads it")
    differing = ""
    if edits:
        first, other = edits[0], f"posetdist's repair of {given}" if repair else f"{given} as read"
        differing = (
            f"{name} of the claim has {first.new or 'no edge'} where {other} has "
            f"{first.old or 'no edge'} (SHD1 {len(edits)})"
        )
    if repair is None or read.invalid is None:
        return _Finding("different", differing)
    shd1 = len(edits_between(read.invalid, claimed)) if read.repaired_last else repair.changes
    if edits and not (read.repaired_last and shd1 <= repair.changes):
        if read.repaired_last and repair.contradictions is None:
            farther = f"it is at SHD1 {shd1} from {given}, and that repair at {repair.changes}"
            return _Finding("different", f"{differing}; {farther}", shd1)
        # Repairs may tie, and here the SHD1 of the claim's graph cannot show whether this one does.
        return _Finding("unknown", f"{differing}; it may or may not be another repair")
    before = "" if read.repaired_last else " before latents or knowledge are applied"
    words = (
        f"{name} is not {given}, which is invalid, but a repair at SHD1 {shd1} from it{before}; "
        "no certificate shows that it is the nearest"
    )
    return _Finding("repaired", words, shd1)


def _sources(given: object, claim: Json) -> dict[str, object]:
    roles = [role for role in _ROLES if role in claim]
    sources = list(given) if isinstance(given, list | tuple) else [given]
    if not roles:
        raise UsageError(
            f"this claim is about a whole poset, and no given graph; leave out {option('graphs')}"
        )
    if len(sources) != len(roles):
        raise UsageError(
            f"this claim is about {counted(len(roles), 'graph')}, and {option('graphs')} has "
            f"{len(sources)}; give one for each"
        )
    return dict(zip(roles, sources, strict=True))


def _findings(claim: Json, options: dict[str, Any], notes: list[str]) -> dict[str, _Finding]:
    sources, asked = _sources(options["graphs"], claim), options["graph_class"]
    if asked is not None and class_named(asked).name != claim["class"]:
        words = f"the claim is in class {claim['class']}, not {asked}"
        return dict.fromkeys(sources, _Finding("different", words))
    query = Query(options | {"graph_class": claim["class"]})
    clock = query.clock()
    try:
        with clock.all_or_nothing("the graphs were compared with the claim"):
            read = _read(list(sources.values()), query, clock, notes)
            found = {role: _finding(claim, role, x) for role, x in zip(sources, read, strict=True)}
            if len(read) == 2 and "different" in (found["a"].state, found["b"].state):
                swapped = _finding(claim, "a", read[1]), _finding(claim, "b", read[0])
                if all(x.state in ("same", "repaired") for x in swapped):
                    notes.append("the graphs fit the claim in the other order")
            return found
    except TimeLimitError as error:
        return dict.fromkeys(sources, _Finding("unknown", str(error)))
    except (InvalidGraphError, VertexMismatchError) as error:
        return dict.fromkeys(sources, _Finding("different", str(error)))


def tied(result: Verification, options: dict[str, Any]) -> Verification:
    """The result for a verified claim, once it is compared with the `graphs` in the options."""
    notes: list[str] = []
    found = _findings(result.claim, options, notes)
    result = replace(
        result,
        graphs={role: x.state for role, x in found.items()},
        repaired={role: x.shd1 for role, x in found.items() if x.state == "repaired"},
        notes=list(map(str, notes)),
    )
    for state, verdict, start in (
        ("different", False, "the claim is not about the given graphs"),
        ("unknown", None, "the claim could not be tied to the given graphs"),
    ):
        for finding in found.values():
            if finding.state == state:
                reason = f"{start}: {finding.words}; {_READERS}"
                return replace(result, verified=verdict, reason=reason, checked=[])
    return replace(result, checked=[*result.checked, *(x.words for x in found.values()), _READERS])
