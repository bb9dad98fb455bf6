import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import VerifyOptions


@click.command(
    "verify",
    short_help="Check a certificate.",
    epilog=common.examples('distance "x->y<-z" "x--y--z" --proof proof.json', "verify proof.json"),
)
@click.argument("file")
@flags(VerifyOptions)
@common.json_option
def command(file: str, as_json: bool, **options: Any) -> None:
    """Check the certificate in FILE, and print its claim in words."""
    from posetdist.api.verification import verify

    result = verify(file, **options)
    common.answer(result, as_json)
    if export := options["export"]:
        written = f"{len(result.exported)} files written to {export}"
        unneeded = f"nothing to export to {export}: this certificate needs no DRUP proof"
        click.echo(written if result.exported or not result.verified else unneeded, err=True)
    sys.exit(common.verdict_status(result.verified))
