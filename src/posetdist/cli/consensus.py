import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.many_graphs import ConsensusOptions


@click.command(
    "consensus",
    short_help="One graph from many: their median, and what is stable.",
    epilog=common.examples('consensus "x->y<-z" "x->y<-z" "x--y; z" -o median.dot'),
)
@click.argument("graphs", nargs=-1, required=True, metavar="GRAPH...")
@flags(ConsensusOptions)
@common.json_option
def command(graphs: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """The graph with the least sum of distances to each GRAPH, and how far they agree.

    A .npy file may hold many matrices, stacked along its first axis. A time limit or Ctrl-C prints
    the best graph and the bound so far, with exit status 3 or 130.
    """
    from posetdist.api.distances import Interrupted
    from posetdist.service.consensus.run import consensus

    try:
        result = consensus(graphs, progress=common.progress(), **options)
        status = common.UNDECIDED if result.stopped else common.YES
    except Interrupted as interrupt:
        result, status = interrupt.result, common.INTERRUPTED
    common.answer(result, as_json)
    sys.exit(status)
