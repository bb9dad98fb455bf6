import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import AdjustOptions

_LISTS = ("--before", "--set", "--forbid")


class _ListsCommand(click.Command):
    """Lets `--before u v` stand for `--before u --before v`, once the graph has been given."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt: list[str] = []
        for word in args:
            continues = len(spelt) > 2 and spelt[-2] in _LISTS and not word.startswith("-")
            spelt += [spelt[-2], word] if continues and not args[0].startswith("--") else [word]
        return super().parse_args(ctx, spelt)


@click.command(
    "adjust",
    cls=_ListsCommand,
    short_help="Rank adjustment sets by their robustness.",
    epilog=common.examples('adjust "z->x->y; z->y" --treatment x --outcome y --forbid "x<->y"'),
)
@click.argument("graph")
@click.option(
    "--treatment", required=True, metavar="X", help="The vertex whose effect is estimated."
)
@click.option("--outcome", required=True, metavar="Y", help="The vertex that it acts on.")
@click.option(
    "-c",
    "--class",
    type=click.Choice(("admg",), case_sensitive=False),
    expose_value=False,
    help="Always admg.",
)
@flags(AdjustOptions)
@common.json_option
def command(graph: str, as_json: bool, **options: Any) -> None:
    """For each adjustment set, how many edges the DAG or ADMG GRAPH may lack before it fails."""
    from posetdist.api.adjustments import adjust

    result = adjust(graph, progress=common.progress(), **options)
    common.answer(result, as_json)
    sys.exit(common.UNDECIDED if any(entry.undecided for entry in result.sets) else common.YES)
