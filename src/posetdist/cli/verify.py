import sys

import click

from posetdist.cli import common


@click.command(
    "verify",
    short_help="Check a certificate.",
    epilog=common.examples('distance "x->y<-z" "x--y--z" --proof proof.json', "verify proof.json"),
)
@click.argument("file")
@click.option("--export", metavar="DIR", help="Write DIMACS and DRAT files for other checkers.")
@common.time_option
@click.option(
    "--effort", type=float, default=1, metavar="X", help="Allow X times the usual amount of work."
)
@click.option(
    "--checker", metavar="PROGRAM", help="Check DRUP proofs with this program, such as drat-trim."
)
@common.json_option
def command(
    file: str,
    export: str | None,
    time_limit: float | None,
    effort: float,
    checker: str | None,
    as_json: bool,
) -> None:
    """Check the certificate in FILE, and print its claim in words."""
    from posetdist.api.verification import verify

    result = verify(file, export=export, time_limit=time_limit, effort=effort, checker=checker)
    common.answer(result, as_json)
    if export:
        written = f"{len(result.exported)} files written to {export}"
        unneeded = f"nothing to export to {export}: this certificate needs no DRUP proof"
        click.echo(written if result.exported or not result.verified else unneeded, err=True)
    sys.exit(common.verdict_status(result.verified))
