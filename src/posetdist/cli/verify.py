import sys
from typing import Any

import click

from posetdist.cli import common
from posetdist.cli.flags import flags
from posetdist.options.functions import VerifyFilesOptions


class _WithGraphs(click.Command):
    """click has no flag with any number of values, and a claim is about one to three graphs."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if "--graphs" not in args:
            return super().parse_args(ctx, args)
        start = end = args.index("--graphs") + 1
        while end < len(args) and (args[end] == "-" or not args[end].startswith("-")):
            end += 1

        def spread(stop: int) -> list[str]:
            more = (f"--graphs={graph}" for graph in args[start + 1 : stop])
            return [*args[: start + 1], *more, *args[max(stop, start + 1) :]]

        # If nothing else is FILE, the last of them is.
        file = self.make_parser(ctx).parse_args(spread(end))[0].get("file")
        return super().parse_args(ctx, spread(end if isinstance(file, str) else end - 1))


@click.command(
    "verify",
    cls=_WithGraphs,
    short_help="Check a certificate, or a folder of them.",
    epilog=common.examples(
        'distance "x->y<-z" "x--y--z" --proof proof.json',
        "verify proof.json",
        'verify proof.json --graphs "x->y<-z" "x--y--z"',
    ),
)
@click.argument("file")
@flags(VerifyFilesOptions)
@common.json_option
def command(file: str, as_json: bool, **options: Any) -> None:
    """Check the certificate in FILE, and print its claim in words.

    FILE may also be a folder that --proof-dir wrote. The reading options are for --graphs.
    """
    from posetdist.service.verifying.run import verify

    result = verify(file, progress=common.progress(), **options)
    common.answer(result, as_json)
    if export := options["export"]:
        written = f"{len(result.exported)} files written to {export}"
        unneeded = f"nothing to export to {export}: this certificate needs no DRUP proof"
        click.echo(written if result.exported or not result.verified else unneeded, err=True)
    sys.exit(common.verdict_status(result.verified))
