"""The options that go wherever graphs are read, and what they do to a graph."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from posetdist.errors import ReadError, UsageError
from posetdist.formats.series import folding
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import at_every_lag, variables
from posetdist.graphs.text import counted, name_list, quote
from posetdist.spelling import option


class Reading(NamedTuple):
    format: str | None = None
    encoding: str | None = None
    threshold: float | None = None
    transpose: bool = False
    rename: Mapping[Any, object] | Sequence[object] | None = None
    drop_self_loops: bool = False
    names: Sequence[object] | None = None
    lagged: bool = False
    # Renaming that is meant for several graphs, so that each may lack some of the names.
    shared_rename: Mapping[Any, object] | None = None

    @classmethod
    def in_options(cls, options: Mapping[str, Any]) -> "Reading":
        """Those that all the graphs share."""
        given = {
            name: value
            for name in _OPTIONS
            if (value := options.get(name)) is not None and value is not False
        }
        return cls(**given) if given else AS_IT_COMES

    def repairing(self, repair: bool) -> "Reading":
        """No class has self-loops, so a repair begins by dropping them."""
        return self._replace(drop_self_loops=True) if repair else self

    def overridden(self, own: Mapping[str, Any] | None) -> "Reading":
        """For one of several graphs: these are the shared options, and `own` are its own."""
        shared = self
        if self.rename is not None and isinstance(self.rename, Mapping):
            shared = self._replace(rename=None, shared_rename=self.rename)
        if not own:
            return shared
        return shared._replace(**{name: own[name] for name in _OPTIONS if name in own})


AS_IT_COMES = Reading()
_OPTIONS = Reading._fields[:-1]


def by_position(graph: Graph, names: Iterable[object]) -> Graph:
    wanted = list(names)
    new = Graph(wanted).vertices
    old = variables(graph)
    if len(new) != len(old) or len(new) != len(wanted):
        needed = counted(len(old), "distinct name")
        raise ReadError(f"the graph needs {needed}, not {len(new)}; name each vertex once")
    return _relabelled(graph, dict(zip(old, new, strict=True)))


def _relabelled(graph: Graph, name: Mapping[str, str]) -> Graph:
    if graph._origin.lagged:
        folding.require_plain(name.values())
        name = at_every_lag(graph, name)
    edges = ((name[u], mark, name[v]) for mark, kind in graph._kinds() for u, v in kind)
    latent = tuple(name[v] for v in graph._origin.latent if v in name)
    loops = tuple(name[v] for v in graph._origin.loops)
    origin = graph._origin._replace(nameless=False, latent=latent, loops=loops)
    return Graph._of_edges([name[v] for v in graph.vertices], edges)._from(origin)


def turned(graph: Graph) -> Graph:
    """With the two marks of each edge swapped, as transposing a matrix swaps them."""
    if graph._origin.lagged:
        return folding.transposed(graph)
    edges = ((v, mark, u) for mark, kind in graph._kinds() for u, v in kind)
    return Graph._of_edges(graph.vertices, edges)._from(graph._origin)


def _clean_mapping(mapping: Mapping[Any, object]) -> dict[str, str]:
    return {Graph([old]).vertices[0]: Graph([new]).vertices[0] for old, new in mapping.items()}


def _by_name(graph: Graph, own: Mapping[Any, object], shared: Mapping[Any, object]) -> Graph:
    vertices = variables(graph)
    if absent := sorted(_clean_mapping(own).keys() - set(vertices)):
        raise ReadError(
            f"there is no vertex {name_list(absent)} to rename; it has {name_list(vertices)}"
        )
    changes = _clean_mapping(shared) | _clean_mapping(own)
    if changes.keys().isdisjoint(vertices):
        return graph
    name = {v: changes.get(v, v) for v in vertices}
    owner: dict[str, str] = {}
    for old, new in name.items():
        if owner.setdefault(new, old) != old:
            raise ReadError(
                f"renaming would give both {quote(owner[new])} and {quote(old)} the name "
                f"{quote(new)}; keep the names distinct"
            )
    return _relabelled(graph, name)


def _by_list(graph: Graph, names: Iterable[object]) -> Graph:
    vertices = variables(graph)
    numbers = [str(i) for i in range(len(vertices))]
    if list(vertices) != numbers and set(vertices) == set(numbers):
        raise ReadError(
            f"its vertices are numbers in the order {name_list(vertices)}, so a list could "
            "go by number or by position; rename them with a dict, such as dict(enumerate(names))"
        )
    result = by_position(graph, names)
    if graph._origin.lists_vertices:
        return result
    order = name_list(vertices)
    return result._noting(f"was renamed in the order of first mention: {order}", assumed=True)


def _transposed(graph: Graph) -> Graph:
    """The user has now said which way the edges go, so that is no longer an assumption."""
    told = turned(graph)._from(graph._origin._replace(direction_assumed=False))
    return told._noting("was transposed, which reversed every edge")


def _without_loops(graph: Graph, drop: bool) -> Graph:
    origin = graph._origin
    first, *others = origin.loops
    if drop:
        note = f"had a self-loop at {quote(first)}, which was dropped"
        if others:
            note = (
                f"had self-loops at {len(origin.loops):,} vertices, which were dropped: "
                + name_list(origin.loops)
            )
        return graph._from(origin._replace(loops=(), loop_place=""))._noting(note)
    place = f"{origin.loop_place}: " if origin.loop_place else ""
    more = f" (and at {name_list(others, 5)})" if others else ""
    small = f"; if their weights are only noise, give {option('threshold')}"
    raise ReadError(
        f"{place}self-loop at {quote(first)}{more}, which no class of graphs allows; drop "
        f"self-loops with {option('drop_self_loops', True)}, or with repair"
        + (small if origin.weighted else "")
    )


def adjusted(graph: Graph, reading: Reading) -> Graph:
    """The graph as its reader gave it, after the options that are not the reader's."""
    if graph._origin.loops:
        graph = _without_loops(graph, reading.drop_self_loops)
    if reading.threshold is not None and not graph._origin.weighted:
        graph = graph._noting(f"has no weights, so {option('threshold')} changed nothing")
    if reading.transpose:
        graph = _transposed(graph)
    if (reading.lagged or reading.format == "lag-table") and not graph._origin.lagged:
        graph = folding.folded(graph)
        if variables(graph) == graph.vertices:
            note = (
                'is a time series with no lag; lags go in names such as x:1, or in a column "lag"'
            )
            graph = graph._noting(note, assumed=True)
    rename = reading.rename
    if isinstance(rename, str | bytes | set) or not isinstance(rename, Iterable | None):
        raise UsageError("rename takes a dict from old names to new ones, or a list of names")
    if rename is not None and not isinstance(rename, Mapping):
        return _by_list(graph, rename)
    if rename or reading.shared_rename:
        return _by_name(graph, rename or {}, reading.shared_rename or {})
    return graph


def require_renamed(graphs: Iterable[Graph], shared: Mapping[Any, object] | None) -> None:
    """A shared renaming whose new name turns up nowhere has a misspelt old one."""
    if not shared:
        return
    vertices = {v for graph in graphs for v in graph.vertices}
    if idle := [old for old, new in _clean_mapping(shared).items() if new not in vertices]:
        raise ReadError(f"no graph has a vertex {name_list(idle)} to rename; check the spelling")
