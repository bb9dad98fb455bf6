import sys
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.errors import UsageError
from posetdist.options.many_graphs import BatchOptions


@click.command(
    "batch",
    short_help="Many distances, in parallel and resumably.",
    epilog=common.examples("batch learned.txt other.txt --truth true.txt -o rows.csv"),
)
@click.argument("files", nargs=-1, required=True)
@common.output_option(
    "-o", "--output", help="JSON Lines, or CSV if it ends in .csv. Add .gz to compress."
)
@flags(BatchOptions)
@common.json_option
def command(files: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Distances for a JSON Lines file of pairs, or for many graph files.

    The options that end in -a are for the first graph of a pair, or for the truth.
    Run the same command again to resume. A bad pair becomes a row with an error.
    """
    from posetdist.formats.interchange.paths import spliced
    from posetdist.service.batch.run import batch
    from posetdist.service.batch.sinks import Piecewise, Spool

    of_graphs = options["all_pairs"] or options["truth"] is not None
    if len(files) > 1 and not of_graphs:
        raise UsageError("give one file of pairs, or graph files with --truth or --all-pairs")
    run = partial(batch, files if of_graphs else files[0], **options)
    if as_json and not options["output"]:
        with closing(Spool()) as spool:
            result = run(progress=common.progress(), emit=Piecewise(spool.write))
            common.tell_notes(result)
            common.stream(chain(spliced(result.to_json(), "rows", spool.items()), "\n"))
    else:
        streamed = not (options["output"] or options["all_pairs"])
        result = run(
            progress=common.progress(), emit=Piecewise(common.stream if streamed else None)
        )
        if streamed:
            common.tell_notes(result)
        else:
            common.answer(result, as_json)
    if options["all_pairs"] and not as_json and len(result.names or ()) > 2:
        common.tell(
            "for one graph that sums these up, and how stable it is, use posetdist consensus"
        )
    sys.exit(common.UNDECIDED if result.undecided else common.YES)
