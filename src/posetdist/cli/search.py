import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import SearchClaimOptions


@click.command(
    "search",
    short_help="Look for a smallest counterexample to a claim.",
    epilog=common.examples('search "d == shd1" --max-n 4'),
)
@click.argument("claim")
@click.option("--max-n", type=int, required=True, metavar="N", help="Try up to N vertices.")
@flags(SearchClaimOptions)
@common.json_option
def command(proof: str | None, as_json: bool, **options: Any) -> None:
    """Look for a smallest counterexample to CLAIM, such as "d <= shd2".

    \b
    Terms: d, down_up, up_down, pseudo, shd1, shd2, lower, below, comparable, rank(a), n.
    A term may name its graphs, as in d(a,c) <= d(a,b) + d(b,c).
    """
    from posetdist.api.conjectures import search

    result = search(proof=bool(proof), progress=common.progress(), **options)
    with common.saving_proof(result.certificate, proof):
        common.answer(result, as_json)
    sys.exit(common.verdict_status(result.holds))
