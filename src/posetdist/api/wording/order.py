"""The words for what `validate`, `compare` and `neighbors` return."""

from posetdist.api.results.order import Comparison, Neighbors, Validation
from posetdist.graphs.declarations import declaration_of
from posetdist.graphs.graph import one_line
from posetdist.graphs.text import counted


def _validation(result: Validation) -> str:
    one = declaration_of(result.graph_class).one
    verdict = f"valid: {one}" if result.valid else f"not {one}: {result.reason}"
    return f"{verdict} (class {result.graph_class})"


def _comparison(result: Comparison) -> str:
    meaning = {
        "equal": "A and B have the same model",
        "below": "the model of A is strictly inside that of B",
        "above": "the model of B is strictly inside that of A",
        "incomparable": "neither model contains the other",
    }[result.relation]
    if result.relation in ("below", "above"):
        meaning += ", with nothing between" if result.cover else ", and others lie between"
    return f"{result.relation}: {meaning} (class {result.graph_class})"


def _neighbors(result: Neighbors) -> str:
    if result.graphs is not None and result.distances is not None:
        size = counted(len(result.graphs), "graph")
        lines = [f"{size} within distance {result.radius} (class {result.graph_class})"]
        pairs = zip(result.distances, result.graphs, strict=True)
        return "\n".join(lines + [f"{d:3}  {one_line(graph)}" for d, graph in pairs])
    some = "" if result.complete or result.graph_class != "mpdag" else "at least "
    counts = f"{len(result.below)} below, {some}{len(result.above)} above"
    lines = [f"{counts} (class {result.graph_class})"]
    for side, graphs in (("below", result.below), ("above", result.above)):
        lines += [f"{side}  {one_line(graph)}" for graph in graphs]
    return "\n".join(lines)


WORDS = {Validation: _validation, Comparison: _comparison, Neighbors: _neighbors}
