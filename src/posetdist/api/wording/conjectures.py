"""The words for what `search` returns."""

from posetdist.api.results.conjectures import Search
from posetdist.graphs.declarations import declaration_of
from posetdist.graphs.graph import one_line


def _search(result: Search) -> str:
    graphs = f"{declaration_of(result.graph_class).title}s"
    if result.holds:
        return (
            f"holds: {result.claim}, for all {graphs} on up to {result.n} vertices "
            "(exhaustive; nothing is claimed for more)"
        )
    through = f"exhaustive up to {result.exhaustive_through} vertices"
    if result.counterexample is None or result.values is None:
        return (
            f"none found, which proves nothing beyond the exhaustive part: {result.claim}, for "
            f"{graphs} ({through}, then {result.samples:,} random cases on up to {result.n})"
        )
    how = (
        "exhaustive, so there is none smaller"
        if result.exhaustive
        else f"found at random and shrunk; {through}"
    )
    lines = [f"refuted: {result.claim}, by {graphs} on {result.n} vertices ({how})"]
    lines += [
        f"  graph {role}:  {one_line(graph)}" for role, graph in result.counterexample.items()
    ]
    values = (f"{term} = {'infinite' if x is None else x}" for term, x in result.values.items())
    return "\n".join([*lines, "  " + ", ".join(values)])


WORDS = {Search: _search}
