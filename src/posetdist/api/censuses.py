"""`census`: a whole poset in figures."""

from collections import Counter

from posetdist.api.arguments import require_whole
from posetdist.api.results.censuses import Agreement, Census
from posetdist.files import FilePath
from posetdist.graphs.classes import class_named
from posetdist.graphs.declarations import ClassName
from posetdist.solver.census import tally
from posetdist.solver.clock import Clock, Progress
from posetdist.solver.hasse_diagrams import NO_PATH


def _agreement(joint: dict[tuple[int, int], int]) -> Agreement:
    return Agreement(
        equal=sum(count for (d, x), count in joint.items() if d == x),
        less=sum(count for (d, x), count in joint.items() if d < x),
        more=sum(count for (d, x), count in joint.items() if d > x),
        undefined=sum(count for (_, x), count in joint.items() if x == NO_PATH),
        largest_excess=max([0, *(d - x for d, x in joint)]),
    )


def census(
    n: int,
    *,
    graph_class: ClassName = "cpdag",
    plot: FilePath | None = None,
    progress: Progress | None = None,
) -> Census:
    """Count the class on n vertices, and compare the distance with other measures on all pairs.

    Parameters
    ----------
    n
        The number of vertices.
    graph_class
        The class of graphs, one of `ClassName`.
    plot
        A .svg, .png or .pdf file for a figure of the distance against the SHDs.
    progress
        Called often with a short line of status.

    Returns
    -------
    Census
        The counts.

    Raises
    ------
    UsageError
        An option is unknown, out of range, or does not go with the class.
    LimitError
        The class has too many graphs on `n` vertices to list.

    Examples
    --------
    >>> from posetdist import census
    >>> census(3).graphs
    11
    """
    require_whole("n", n, 1)
    kind = class_named(graph_class)
    if plot is not None:
        from posetdist.pictures import output

        output.check_plot(plot)
    graphs, covers, unlabelled, joint = tally(kind, int(n), Clock(None, progress))
    by_distance: Counter[int] = Counter()
    for (d, _), count in joint["shd1"].items():
        by_distance[d] += count
    result = Census(
        kind.name,
        int(n),
        graphs,
        covers,
        unlabelled,
        by_distance.total(),
        dict(sorted(by_distance.items())),
        {name: _agreement(counts) for name, counts in joint.items()},
        {name: [[*key, count] for key, count in joint[name].items()] for name in ("shd1", "shd2")},
    )
    if plot is not None:
        from posetdist.pictures.joint import joint_figure

        output.save_figure(
            lambda: joint_figure(result.joint, f"{kind.title}s on {n} vertices"), plot
        )
    return result
