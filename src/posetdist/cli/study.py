import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.many_graphs import StudyOptions


@click.command(
    "study",
    short_help="Means and spreads of scores over the runs of a simulation.",
    epilog=common.examples("study runs.csv --by method,n -o table.tex"),
)
@click.argument("runs")
@flags(StudyOptions)
@common.json_option
def command(runs: str, as_json: bool, **options: Any) -> None:
    """The scores of all RUNS, and their mean and standard deviation in each group.

    RUNS is a CSV or JSON Lines file. Each run has a truth and an estimate, as text or as a path
    relative to that file, and any keys of your own. The options that end in -a are for the truths,
    and those that end in -b for the estimates. A group with a failed run has no means.
    """
    from posetdist.service.studies.run import study

    result = study(runs, progress=common.progress(), **options)
    common.answer(result, as_json)
    sys.exit(common.UNDECIDED if result.undecided else common.YES)
