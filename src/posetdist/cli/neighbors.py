import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import NeighborsOptions


@click.command(
    "neighbors",
    short_help="The graphs next to a graph, or within a radius.",
    epilog=common.examples('neighbors "x--y; z" --radius 2'),
)
@click.argument("graph")
@flags(NeighborsOptions)
@common.json_option
def command(graph: str, as_json: bool, **options: Any) -> None:
    """The graphs just below and just above GRAPH."""
    from posetdist.api.order import neighbors

    result = neighbors(graph, progress=common.progress(), **options)
    common.answer(result, as_json)
    sys.exit(common.YES if result.complete else common.UNDECIDED)
