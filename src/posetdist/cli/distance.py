import sys
from typing import Any

import click

from posetdist.cli import common, reading


@click.command("distance", short_help="The distance between two graphs, and a shortest path.")
@common.class_option
@common.measure_option
@common.engine_option
@common.at_most_option
@common.time_option
@click.option("--memory-limit", default=2048, metavar="MB", help="For the native searches (2048).")
@common.proof_option
@common.repair_option
@click.option("--full-path", is_flag=True, help="Tell every step of a long path.")
@common.path_option
@reading.pair_arguments
@common.json_option
def command(
    a: str, b: str, proof: str | None, full_path: bool, path: bool, as_json: bool, **options: Any
) -> None:
    """The distance between graphs A and B, and a shortest path between them.

    A time limit or Ctrl-C prints the bounds proved so far, with exit status 3 or 130.
    """
    from posetdist.api.distances import Interrupted, distance

    graphs = reading.read_many((a, b), options)
    try:
        with common.live_status() as progress:
            result = distance(*graphs, proof=bool(proof), progress=progress, **options)
        status = (
            common.UNDECIDED if result.stopped else common.verdict_status(result.holds is not False)
        )
    except Interrupted as interrupt:
        result, status = interrupt.result, common.INTERRUPTED
    common.answer(result, as_json, lambda: result.describe(full_path=full_path), path=path)
    common.save_proof(result.certificate, proof)
    sys.exit(status)
