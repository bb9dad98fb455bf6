import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import RepairOptions


@click.command(
    "repair",
    short_help="The nearest valid graph.",
    epilog=common.examples('repair "x->y->z->x" -o repaired.txt'),
)
@click.argument("graph")
@common.output_option(
    "-o", "--output", help="Write the repaired graph here.", holds=("native text", ".txt")
)
@flags(RepairOptions)
@common.json_option
def command(graph: str, output: str | None, as_json: bool, **options: Any) -> None:
    """Find a valid graph of the class at the least SHD1 from GRAPH, and list the changes."""
    from posetdist.api.repairs import repair

    result = repair(graph, progress=common.progress(), **options)
    common.deliver(result, f"{result}\n", output, as_json)
    sys.exit(common.YES if result.optimal else common.UNDECIDED)
