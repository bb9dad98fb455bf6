"""From a graph whose names hold lags to its links into the present."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from posetdist.errors import ReadError
from posetdist.graphs.graph import Graph
from posetdist.graphs.series import at_lag, split
from posetdist.graphs.text import Edge, MarkedEdge, clean_name, counted, name_list, quote
from posetdist.spelling import option

CONFLICT = "x-x"  # a time series holds it as <->, the mark that repair may turn either way
_CAUSALNEX = re.compile(r"(?sa)(.+)_lag(\d{1,9})")
# Ways to write a lag that are not read, and that must not pass for names of variables.
_OTHER_NOTATION = re.compile(r"(?i).+(?:_lag\d+|[(\[{_]t ?[-−+] ?\d+[)\]}]?|:[-+0]\d*|, ?-\d+\))")
Timed = tuple[str, int]  # a variable and its lag
Link = tuple[str, int, str, str]  # a variable, its lag, the mark, and a variable of the present


def hidden_causes(evidence: str) -> ReadError:
    return ReadError(
        f"{evidence}, as in the output of LPCMCI, which allows hidden causes; time series are "
        "compared only without them, so use a method such as PCMCI+"
    )


def require_plain(names: Iterable[str]) -> None:
    if odd := [name for name in names if split(name)[1]]:
        raise ReadError(
            f"the variable {quote(odd[0])} ends as a lagged vertex does, in a colon and a number; "
            "give it another name"
        )


def _times(vertices: tuple[str, ...]) -> dict[str, Timed]:
    suffixed = {v: found for v in vertices if (found := _CAUSALNEX.fullmatch(v))}
    if suffixed and not any(split(v)[1] for v in vertices):
        times = {v: (v, 0) for v in vertices} | {v: (m[1], int(m[2])) for v, m in suffixed.items()}
    else:
        times = {v: split(v) for v in vertices}
    if len(set(times.values())) < len(times):
        twice = Counter(times.values()).most_common(1)[0][0]
        alike = name_list(v for v in vertices if times[v] == twice)
        raise ReadError(f"{alike} are one variable at one lag; spell it in one way")
    if odd := [v for v in vertices if _OTHER_NOTATION.fullmatch(times[v][0])]:
        raise ReadError(
            f"cannot tell the lag of {quote(odd[0])}; write the variable x at lag 2 as x:2 "
            "throughout, or as x_lag2 throughout"
        )
    return times


def _link(edge: MarkedEdge, times: dict[str, Timed]) -> Link:
    u, mark, v = edge
    words = f"{quote(u)} {mark} {quote(v)}"
    (x, earlier), (y, later) = times[u], times[v]
    if mark not in ("->", "--") and (mark != "o-o" or earlier != later):
        raise hidden_causes(f"the time series has the edge {words}")
    if earlier == later:
        return (x, 0, mark, y) if mark == "->" else (min(x, y), 0, "--", max(x, y))
    if earlier > later:
        return x, earlier - later, "->", y
    if mark == "->":
        raise ReadError(
            f"the arc {words} leads back in time; reverse it, or give "
            f"{option('transpose', True)} if all arcs are reversed"
        )
    return y, later - earlier, "->", x


def _require_stationary(shifts: dict[Link, set[int]], vertices: set[Timed]) -> None:
    """Either no link is repeated in the past, or each is wherever both its ends are."""
    if all(found == {0} for found in shifts.values()):
        return
    lags: dict[str, list[int]] = {variable: [0] for variable, _ in vertices}
    for variable, lag in sorted(vertices):
        lags[variable].append(lag)
    for (x, lag, mark, y), found in shifts.items():
        fitting = (k for k in lags[y] if k == 0 or (x, k + lag) in vertices)
        if (lacking := next((k for k in fitting if k not in found), None)) is not None:
            has, lacks = (
                f"{quote(at_lag(x, lag + k))} {mark} {quote(at_lag(y, k))}"
                for k in (min(found), lacking)
            )
            raise ReadError(
                f"the time series is not stationary: it has {has} but not {lacks}; repeat each "
                "link at every lag, or give only the links into the present"
            )


def folded(graph: Graph, own_names: bool = False) -> Graph:
    """The time series. With `own_names`, a lag is known to be written as in x:2, and only so."""
    times = {v: split(v) for v in graph.vertices} if own_names else _times(graph.vertices)
    present = dict.fromkeys(variable for variable, _ in times.values())
    require_plain(present)
    shifts: dict[Link, set[int]] = {}
    for u, mark, v in graph._marked_edges():
        link = _link((u, mark, v), times)
        shifts.setdefault(link, set()).add(min(times[u][1], times[v][1]))
    _require_stationary(shifts, set(times.values()))
    place = {variable: i for i, variable in enumerate(present)}
    past = sorted((lag, place[x], x) for x, lag in times.values() if lag)
    origin = graph._origin
    result = Graph._of_edges(
        [*present, *(at_lag(x, lag) for lag, _, x in past)],
        ((at_lag(x, lag), mark, y) for x, lag, mark, y in shifts),
    )._from(
        origin._replace(
            lagged=True,
            direction_assumed=False,
            latent=tuple(dict.fromkeys(times[v][0] for v in origin.latent)),
        )
    )
    if timed := sum(times[u][1] != times[v][1] for u, v in graph.undirected):
        result = result._noting(f"has {counted(timed, 'undirected edge')} that time orients")
    if any(len(found) > 1 for found in shifts.values()):
        result = result._noting("repeats its links at every lag, and each counts once")
    return result


def with_conflicts(series: Graph, pairs: Collection[Edge]) -> Graph:
    """With these undirected edges as conflicts. Between two times there can be none."""
    found = series.undirected & {tuple(sorted(map(clean_name, ends))) for ends in pairs}
    if not found:
        return series
    u, v = map(quote, min(found))
    marked = series._having("undirected", series.undirected - found)._having("bidirected", found)
    return marked._noting(
        f"has {counted(len(found), 'conflict')} of orientations ({CONFLICT}), written as in "
        f"{u} <-> {v}; to a repair, a conflict is an edge of unknown direction"
    )


def from_native(graph: Graph) -> Graph:
    """From text with the heading of a time series, which writes a conflict as <->."""
    conflicts = frozenset(ends for ends in graph.bidirected if not any(split(v)[1] for v in ends))
    plain = graph._having("undirected", graph.undirected | conflicts)
    plain = plain._having("bidirected", graph.bidirected - conflicts)
    return with_conflicts(folded(plain, own_names=True), conflicts)


def transposed(graph: Graph) -> Graph:
    """As if the matrix of each lag were transposed: `x:1 -> y` becomes `y:1 -> x`."""
    parts = ((*split(u), mark, v) for u, mark, v in graph._marked_edges())
    edges = ((at_lag(y, lag), mark, x) for x, lag, mark, y in parts)
    return Graph._of_edges(graph.vertices, edges)._from(graph._origin)


def looks_lagged(graph: Graph) -> bool:
    """Whether its names are those that Tetrad or causalnex give to a time series."""
    vertices = graph.vertices
    together = "".join(vertices)  # every call asks, and this rules out most graphs at once
    if ":1" not in together and "_lag" not in together:
        return False
    if vertices and all(map(_CAUSALNEX.fullmatch, vertices)):
        return True
    lagged = [v for v in vertices if v[-2:] == ":1"]
    return bool(lagged) and not set(vertices).isdisjoint(v[:-2] for v in lagged)
