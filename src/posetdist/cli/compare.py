from typing import Any

import click

from posetdist.cli import common


@click.command("compare", short_help="Whether one model contains the other.")
@common.class_option
@common.engine_option
@common.proof_option
@common.pair_arguments
@common.json_option
def command(a: str, b: str, proof: str | None, as_json: bool, **options: Any) -> None:
    """Whether A is equal to, below, above or incomparable with B, and if they are neighbours."""
    from posetdist.api.order import compare

    result = compare(*common.read_many((a, b), options), proof=bool(proof), **options)
    common.answer(result, as_json)
    common.save_proof(result.certificate, proof)
