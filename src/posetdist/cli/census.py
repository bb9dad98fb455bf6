from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import CensusOptions


@click.command(
    "census",
    short_help="Counts, and distances over all pairs, on a few vertices.",
    epilog=common.examples("census -n 3 -c mpdag"),
)
@common.size_option
@flags(CensusOptions)
@common.json_option
def command(as_json: bool, **options: Any) -> None:
    """Count the class on N vertices, and compare the distance with the SHDs and the bounds."""
    from posetdist.api.censuses import census

    result = census(progress=common.progress(), **options)
    common.answer(result, as_json)
