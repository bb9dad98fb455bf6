import sys
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any

import click

from posetdist.cli import common, reading
from posetdist.errors import UsageError


@click.command(
    "batch",
    short_help="Many distances, in parallel and resumably.",
    epilog=common.examples("batch learned.txt other.txt --truth true.txt -o rows.csv"),
)
@click.argument("files", nargs=-1, required=True)
@common.output_option(
    "-o", "--output", help="JSON Lines, or CSV if it ends in .csv. Add .gz to compress."
)
@click.option("--truth", metavar="G", help="Score each of the graph FILES against G.")
@click.option(
    "--all-pairs", is_flag=True, help="The distance matrix of the graph FILES, and its medoid."
)
@common.output_option(
    "--condensed", help="With --all-pairs: the matrix for SciPy, as text, .npy or .npz."
)
@common.class_option
@common.measure_option
@common.engine_option
@common.at_most_option
@click.option("--time-limit", type=float, metavar="S", help="For each pair.")
@click.option(
    "--memory-limit",
    type=int,
    default=2048,
    metavar="MB",
    help="For each pair's search; 2048 by default.",
)
@common.repair_option
@common.path_option
@click.option("--proof-dir", metavar="DIR", help="Write a certificate for each pair here.")
@click.option("--jobs", type=int, metavar="N", help="Worker processes; by default one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@reading.pair_options
@common.json_option
def command(files: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Distances for a JSON Lines file of pairs, or for many graph files.

    The options that end in -a are for the first graph of a pair, or for the truth.
    Run the same command again to resume. A bad pair becomes a row with an error.
    """
    from posetdist.api.reading.premises import gather
    from posetdist.api.results.paths import spliced
    from posetdist.service.batch.run import batch
    from posetdist.service.batch.sinks import Piecewise, Spool

    of_graphs = options["all_pairs"] or options["truth"] is not None
    if len(files) > 1 and not of_graphs:
        raise UsageError("give one file of pairs, or graph files with --truth or --all-pairs")
    options["reading_a"], options["reading_b"] = (reading.own(options, side) for side in "ab")
    gather(options)
    run = partial(batch, files if of_graphs else files[0], **options)
    if as_json and not options["output"]:
        with closing(Spool()) as spool:
            with common.live_status() as progress:
                result = run(progress=progress, emit=Piecewise(spool.write))
            common.tell_notes(result)
            common.stream(chain(spliced(result.to_json(), "rows", spool.items()), "\n"))
    else:
        streamed = not (options["output"] or options["all_pairs"])
        with common.live_status() as progress:
            result = run(progress=progress, emit=Piecewise(common.stream if streamed else None))
        if streamed:
            common.tell_notes(result)
        else:
            common.answer(result, as_json)
    sys.exit(common.UNDECIDED if result.undecided else common.YES)
