from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.files import TEXT_ENDINGS, check_ending
from posetdist.formats.registry import WRITE_FORMATS
from posetdist.options.functions import ConvertOptions


@click.command(
    "convert",
    short_help="Write a graph in another format.",
    epilog=common.examples('convert "x->y->z" --complete --to dot'),
)
@click.argument("graph")
@click.option("--to", default="native", metavar="FORMAT", help=f"{', '.join(WRITE_FORMATS)}.")
@common.output_option("-o", "--output", help="Write it here.")
@flags(ConvertOptions)
@common.json_option
def command(
    graph: str,
    to: str,
    output: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Write GRAPH in another format. The matrix formats are CSV."""
    from posetdist.api.conversion import convert

    if output and to == "native":
        remedy = "end it in .txt, or give another --to"
        if note := check_ending(output, "native text", remedy=remedy):
            common.tell(note)
    elif output:
        check_ending(output, f"{to} text", ".txt", *TEXT_ENDINGS)
    result = convert(graph, to, **options)
    common.deliver(result, result.text, output, as_json)
