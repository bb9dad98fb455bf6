from typing import Any

import click

from posetdist.cli import common, reading


@click.command("draw", short_help="Draw graphs, a path, a witness or a Hasse diagram.")
@click.argument("graphs", nargs=-1)
@common.output_option("-o", "--output", help="Ends in .svg, .png, .pdf or .dot.", required=True)
@common.class_option
@click.option("--path", is_flag=True, help="Draw a shortest path between the two graphs.")
@common.measure_option
@common.time_option
@click.option("--hasse", is_flag=True, help="Draw the class's Hasse diagram on N vertices.")
@click.option("--witness", metavar="PROPERTY", help="Draw what refutes it on N vertices.")
@click.option("-n", type=int, metavar="N", help="For --hasse and --witness.")
@reading.pair_options
@common.json_option
def command(graphs: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Draw one graph, or two with their differences marked."""
    from posetdist.api.drawing import draw

    with common.live_status() as progress:
        result = draw(*reading.read_many(graphs, options), progress=progress, **options)
    common.answer(result, as_json)
