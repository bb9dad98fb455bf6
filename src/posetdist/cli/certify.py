import sys
from textwrap import fill
from typing import Any

import click

from posetdist.choices import PROPERTIES
from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import CertifyOptions

# \b keeps click from breaking a name at its hyphen.
_HELP = "Decide PROPERTY for the class on N vertices, or print the whole `table`.\n\n\b\n" + fill(
    f"Properties: {', '.join(PROPERTIES)}. The table's headings meet and join work too.",
    76,
    break_on_hyphens=False,
)


@click.command(
    "certify",
    help=_HELP,
    short_help="Decide a property of a poset, with a certificate.",
    epilog=common.examples("certify meet -n 3 -c mpdag", "certify table -n 2"),
)
@click.argument("property")
@common.size_option
@flags(CertifyOptions)
@common.json_option
def command(proof: str | None, as_json: bool, **options: Any) -> None:
    from posetdist.api.results.theorems import Table
    from posetdist.api.theorems import certify

    result = certify(proof=bool(proof), progress=common.progress(), **options)
    with common.saving_proof(result.certificate, proof):
        common.answer(result, as_json)
    if isinstance(result, Table):
        undecided = any(None in row.values() for row in result.table.values())
        sys.exit(common.UNDECIDED if undecided else common.YES)
    sys.exit(common.verdict_status(result.holds))
