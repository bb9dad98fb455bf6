import sys
from typing import Any

import click

from posetdist.cli import common, reading


@click.command(
    "score",
    short_help="A table of scores for estimates against the truth.",
    epilog=common.examples("score true.txt learned.txt other.txt -o scores.csv"),
)
@click.argument("truth")
@click.argument("estimates", nargs=-1, required=True, metavar="ESTIMATE...")
@common.output_option("-o", "--output", help="Write the table as .csv, .md, .tex or .json.")
@common.output_option("--plot", help="Draw false and missed discoveries as .png, .pdf or .svg.")
@common.class_option
@click.option("--aid", is_flag=True, help="Add the SID and adjustment distances, from gadjid.")
@click.option("--time-limit", type=float, metavar="S", help="For each estimate.")
@common.repair_option
@click.option("--proof-dir", metavar="DIR", help="Certify each distance and its discoveries here.")
@click.option("--jobs", type=int, metavar="N", help="Worker processes; by default one a core.")
@reading.pair_options
@common.json_option
def command(truth: str, estimates: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """The distance, true, false and missed discoveries, precision and recall of each ESTIMATE.

    The options that end in -a are for the TRUTH, and those that end in -b for the estimates.
    A bad estimate becomes a row with an error. What is not proven is left empty.
    """
    from posetdist.api.reading.premises import gather
    from posetdist.service.scores import score

    options["reading_a"], options["reading_b"] = (reading.own(options, side) for side in "ab")
    gather(options)
    with common.live_status() as progress:
        result = score(truth, estimates, progress=progress, **options)
    common.answer(result, as_json)
    sys.exit(common.UNDECIDED if result.undecided else common.YES)
