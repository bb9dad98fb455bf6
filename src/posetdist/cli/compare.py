from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import CompareOptions


@click.command(
    "compare",
    short_help="Whether one model contains the other.",
    epilog=common.examples('compare "x--y; z" "x--y--z"'),
)
@click.argument("a")
@click.argument("b")
@flags(CompareOptions)
@common.json_option
def command(a: str, b: str, proof: str | None, as_json: bool, **options: Any) -> None:
    """Whether A is equal to, below, above or incomparable with B, and if they are neighbours."""
    from posetdist.api.order import compare

    result = compare(a, b, proof=bool(proof), **options)
    with common.saving_proof(result.certificate, proof):
        common.answer(result, as_json)
