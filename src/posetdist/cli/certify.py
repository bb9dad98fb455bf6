import sys
from typing import Any

import click

from posetdist.cli import common


@click.command("certify", short_help="Decide a property of a poset, with a certificate.")
@click.argument("property")
@common.class_option
@common.size_option
@click.option("--method", type=click.Choice(("auto", "sat", "enumerate")), default="auto")
@common.time_option
@common.proof_option
@common.json_option
def command(proof: str | None, as_json: bool, **options: Any) -> None:
    """Decide PROPERTY for the class on N vertices, or print the whole `table`.

    \b
    Properties: least, greatest, graded, meet-semilattice, join-semilattice,
    lower-semimodular, upper-semimodular.
    """
    from posetdist.api.theorems import Table, certify

    with common.live_status() as progress:
        result = certify(proof=bool(proof), progress=progress, **options)
    common.answer(result, as_json)
    common.save_proof(result.certificate, proof)
    if isinstance(result, Table):
        undecided = any(None in row.values() for row in result.table.values())
        sys.exit(common.UNDECIDED if undecided else common.YES)
    sys.exit(common.verdict_status(result.holds))
