from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import DrawOptions


@click.command(
    "draw",
    short_help="Draw graphs, a path, a witness or a Hasse diagram.",
    epilog=common.examples(
        'draw "x->y<-z" "x--y--z" --path -o path.svg',
        "draw --witness join -n 2 -c dag -o witness.svg",
    ),
)
@click.argument("graphs", nargs=-1)
@flags(DrawOptions, required="output")
@common.json_option
def command(graphs: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Draw one graph, or two with their differences marked."""
    from posetdist.api.drawing import draw

    result = draw(*graphs, progress=common.progress(), **options)
    common.answer(result, as_json)
