from typing import Any

import click

from posetdist.cli import common, reading
from posetdist.files import TEXT_ENDINGS, check_ending
from posetdist.formats.registry import WRITE_FORMATS


@click.command(
    "convert",
    short_help="Write a graph in another format.",
    epilog=common.examples('convert "x->y->z" --complete --to dot'),
)
@click.argument("graph")
@click.option("--to", default="native", metavar="FORMAT", help=f"{', '.join(WRITE_FORMATS)}.")
@click.option(
    "--complete",
    is_flag=True,
    help="First replace it by the graph of the class that it stands for.",
)
@common.class_option
@click.option("--names", metavar="A,B,...", help="Name the rows of a matrix that has no names.")
@common.output_option("-o", "--output", help="Write it here.")
@reading.options
@reading.class_options
@common.json_option
def command(
    graph: str,
    to: str,
    complete: bool,
    names: str | None,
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
    listed = None if names is None else [name.strip() for name in names.split(",")]
    result = convert(reading.read_one(graph, options, listed), to, complete=complete, **options)
    common.deliver(result, result.text, output, as_json)
