import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import ValidateOptions


@click.command(
    "validate",
    short_help="Whether a graph belongs to a class.",
    epilog=common.examples('validate "x->y<-z"', "validate learned.txt -c mpdag"),
)
@click.argument("graph")
@flags(ValidateOptions)
@common.json_option
def command(graph: str, proof: str | None, as_json: bool, **options: Any) -> None:
    """Whether GRAPH, just as it is given, belongs to the class. If not, name the structure."""
    from posetdist.api.order import validate

    result = validate(graph, proof=bool(proof), **options)
    with common.saving_proof(result.certificate, proof):
        common.answer(result, as_json)
    sys.exit(common.verdict_status(result.valid))
