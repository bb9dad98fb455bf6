import sys
from typing import Any

import click

from posetdist.cli import common, reading


@click.command(
    "neighbors",
    short_help="The graphs next to a graph, or within a radius.",
    epilog=common.examples('neighbors "x--y; z" --radius 2'),
)
@click.argument("graph")
@common.class_option
@click.option("--radius", type=int, metavar="R", help="List every graph within distance R.")
@click.option(
    "--max-graphs",
    default=100_000,
    metavar="N",
    show_default=True,
    help="Refuse to list more. A graph counts once for each 50 of its vertices and marks.",
)
@common.engine_option
@reading.options
@reading.class_options
@common.json_option
def command(graph: str, as_json: bool, **options: Any) -> None:
    """The graphs just below and just above GRAPH."""
    from posetdist.api.order import neighbors

    with common.live_status() as progress:
        result = neighbors(reading.read_one(graph, options), progress=progress, **options)
    common.answer(result, as_json)
    sys.exit(common.YES if result.complete else common.UNDECIDED)
