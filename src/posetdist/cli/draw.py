from typing import Any

import click

from posetdist.cli import common, reading


@click.command(
    "draw",
    short_help="Draw graphs, a path, a witness or a Hasse diagram.",
    epilog=common.examples(
        'draw "x->y<-z" "x--y--z" --path -o path.svg',
        "draw --witness join -n 2 -c dag -o witness.svg",
    ),
)
@click.argument("graphs", nargs=-1)
@common.output_option("-o", "--output", help="Ends in .svg, .png, .pdf or .dot.", required=True)
@common.class_option
@click.option("--path", is_flag=True, help="Draw a shortest path between the two graphs.")
@common.measure_option
@common.time_option
@click.option("--hasse", is_flag=True, help="Draw the class's Hasse diagram on N vertices.")
@click.option("--witness", metavar="PROPERTY", help="Draw what refutes it on N vertices.")
@click.option("-n", type=int, metavar="N", help="For --hasse and --witness.")
@click.option("--title", metavar="TEXT", help="In place of the caption.")
@click.option("--caption/--no-caption", default=True, help="Show the sentence above the picture.")
@click.option("--panel-names", nargs=2, metavar="A B", help="What to call the two graphs.")
@click.option("--positions", metavar="FILE", help='JSON such as {"a": [0, 1], "b": [0, 0]}.')
@click.option("--whole", is_flag=True, help="Do not split large graphs into regions.")
@click.option("--size", metavar="W[xH]", help="Fit the picture in so many inches.")
@click.option("--dpi", type=float, metavar="N", help="Pixels per inch of a PNG.")
@reading.pair_options
@common.json_option
def command(graphs: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Draw one graph, or two with their differences marked."""
    from posetdist.api.drawing import draw

    with common.live_status() as progress:
        result = draw(*reading.read_many(graphs, options), progress=progress, **options)
    common.answer(result, as_json)
