"""`census`: a whole poset in figures."""

from collections import Counter
from typing import Unpack

from posetdist.api.query import Query
from posetdist.api.results.censuses import Agreement, Census
from posetdist.graphs.text import counted
from posetdist.options.declaration import require_whole
from posetdist.options.functions import CensusOptions
from posetdist.options.keywords import with_options
from posetdist.solver.census import tally
from posetdist.solver.hasse_diagrams import NO_PATH


def _agreement(joint: dict[tuple[int, int], int]) -> Agreement:
    return Agreement(
        equal=sum(count for (d, x), count in joint.items() if d == x),
        less=sum(count for (d, x), count in joint.items() if d < x),
        more=sum(count for (d, x), count in joint.items() if d > x),
        undefined=sum(count for (_, x), count in joint.items() if x == NO_PATH),
        largest_excess=max([0, *(d - x for d, x in joint)]),
    )


@with_options
def census(n: int, **options: Unpack[CensusOptions]) -> Census:
    """Count the class on n vertices, and compare the distance with other measures on all pairs.

    Parameters
    ----------
    n
        The number of vertices.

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
    query = Query(options)
    kind, plot = query.kind, options["plot"]
    if plot is not None:
        from posetdist.pictures import output

        output.check_plot(plot)
    clock = query.clock()
    with clock.all_or_nothing("all the pairs were counted"):
        graphs, covers, unlabelled, joint = tally(kind, int(n), clock)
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
        from posetdist.pictures.charts.joint import joint_figure
        from posetdist.pictures.charts.style import save_chart

        title = f"{kind.title}s on {counted(result.n, 'vertex', 'vertices')}"
        save_chart(lambda: joint_figure(result.joint, title), plot)
    return result
