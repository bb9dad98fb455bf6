"""Matches the vertices of two graphs by name."""

from posetdist.api.reading.cautions import caution
from posetdist.api.reading.options import by_position
from posetdist.api.reading.roles import legend, subject
from posetdist.errors import VertexMismatchError
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import as_series, variables
from posetdist.graphs.text import name_list, quote
from posetdist.spelling import option


def _both_sets(a: Graph, b: Graph) -> str:
    return f"A has {name_list(a.vertices)}; B has {name_list(b.vertices)}"


def _by_position(nameless: Graph, other: Graph, labels: str, notes: list[str]) -> Graph:
    mine, theirs = labels[0], labels[1]
    places, names = variables(nameless), variables(other)
    if not other._origin.lists_vertices or places == names:
        return nameless
    if len(places) != len(names):
        raise VertexMismatchError(
            f"{mine} is a matrix of {len(places)} unnamed vertices, and {theirs} has "
            f"{len(names)}; give both the same vertices{legend()}"
        )
    if set(places) == set(names):
        raise VertexMismatchError(
            f"{mine} is a matrix without names, and {theirs} numbers its vertices in another order "
            f"({name_list(names)}); give the matrix names{legend()}"
        )
    caution(
        f"{mine} has no vertex names, so it takes those of {theirs} by position: "
        + name_list(names)
        + legend(),
        notes,
    )
    return by_position(nameless, names)


def _spelling(name: str) -> str:
    return " ".join(name.casefold().split())


def _check_names(a: Graph, b: Graph, only_a: list[str], only_b: list[str], hint: str) -> None:
    for lone, other in ((only_a, b), (only_b, a)):
        spelt = {_spelling(name): name for name in other.vertices}
        for name in lone:
            if twin := spelt.get(_spelling(name)):
                raise VertexMismatchError(
                    f"the names {quote(name)} and {quote(twin)} differ only in letter case or "
                    "spacing; spell each vertex alike in both graphs"
                )
    if len(only_a) == len(a.vertices):
        unnamed = a._origin.nameless or b._origin.nameless
        remedy = "name the rows of the matrix" if unnamed else "rename one set"
        raise VertexMismatchError(
            f"the graphs share no vertex name ({_both_sets(a, b)}); vertices are matched by "
            f"name, so {remedy} with {option('rename')}{legend()}"
        )
    for label, graph, lone, missing in (("A", a, only_a, only_b), ("B", b, only_b, only_a)):
        if graph._origin.encoding_guessed and (odd := [x for x in lone if not x.isascii()]):
            raise VertexMismatchError(
                f"{subject(label)} is not UTF-8, and read as Windows-1252 it has the unmatched "
                f"names {name_list(odd)}; save it as UTF-8, or give {option('encoding')}"
            )
        if graph._origin.lists_vertices and missing:
            raise VertexMismatchError(
                f"{label} lists all its vertices, and lacks {name_list(missing)} "
                f"({_both_sets(a, b)}); give both graphs the same vertex names{hint}{legend()}"
            )


def named_by_position(a: Graph, b: Graph, notes: list[str]) -> tuple[Graph, Graph]:
    if a._origin.nameless:
        return _by_position(a, b, "AB", notes), b
    return a, _by_position(b, a, "BA", notes) if b._origin.nameless else b


def _present(graph: Graph) -> Graph:
    origin = graph._origin._replace(lagged=False, nameless=False)
    return Graph(variables(as_series(graph)))._from(origin)


def match(
    a: Graph, b: Graph, notes: list[str], may_hide: bool = False
) -> tuple[Graph, Graph, list[str]]:
    """The graphs, with names given to a bare matrix, and all their vertices in sorted order."""
    a, b = named_by_position(a, b, notes)
    if a._origin.lagged or b._origin.lagged:
        # A lagged vertex that only one graph has is isolated in the other, and raises no doubt.
        match(_present(a), _present(b), notes)
        return a, b, sorted({*a.vertices, *b.vertices})
    if a.vertices == b.vertices:
        return a, b, sorted(a.vertices)
    in_a, in_b = set(a.vertices), set(b.vertices)
    if in_a != in_b:
        hint = f" (name a hidden vertex with {option('latent')})" if may_hide else ""
        only_a, only_b = sorted(in_a - in_b), sorted(in_b - in_a)
        _check_names(a, b, only_a, only_b, hint)
        for lone, here, there in ((only_a, "A", "B"), (only_b, "B", "A")):
            if lone:
                verb = "it is" if len(lone) == 1 else "they are"
                note = f"only {here} mentions {name_list(lone)}, so {verb} isolated in {there}"
                note += hint + legend()
                if only_a and only_b:  # as when one name is spelt in two ways
                    caution(note, notes)
                else:
                    notes.append(note)
    return a, b, sorted(in_a | in_b)
