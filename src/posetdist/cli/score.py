import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.many_graphs import ScoreOptions


@click.command(
    "score",
    short_help="A table of scores for estimates against the truth.",
    epilog=common.examples("score true.txt learned.txt other.txt -o scores.csv"),
)
@click.argument("truth")
@click.argument("estimates", nargs=-1, required=True, metavar="ESTIMATE...")
@flags(ScoreOptions)
@common.json_option
def command(truth: str, estimates: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """The distance, true, false and missed discoveries, precision and recall of each ESTIMATE.

    The options that end in -a are for the TRUTH, and those that end in -b for the estimates.
    A bad estimate becomes a row with an error. What is not proven is left empty.
    """
    from posetdist.service.scores import score

    result = score(truth, estimates, progress=common.progress(), **options)
    common.answer(result, as_json)
    sys.exit(common.UNDECIDED if result.undecided else common.YES)
