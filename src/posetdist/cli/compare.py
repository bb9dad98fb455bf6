from typing import Any

import click

from posetdist.cli import common, reading


@click.command(
    "compare",
    short_help="Whether one model contains the other.",
    epilog=common.examples('compare "x--y; z" "x--y--z"'),
)
@common.class_option
@common.engine_option
@common.proof_option
@reading.pair_arguments
@common.json_option
def command(a: str, b: str, proof: str | None, as_json: bool, **options: Any) -> None:
    """Whether A is equal to, below, above or incomparable with B, and if they are neighbours."""
    from posetdist.api.order import compare

    result = compare(*reading.read_many((a, b), options), proof=bool(proof), **options)
    with common.saving_proof(result.certificate, proof):
        common.answer(result, as_json)
