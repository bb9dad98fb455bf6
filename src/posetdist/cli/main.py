"""The `posetdist` command. Each subcommand loads its solvers only when it runs."""

import errno
import gc
import sys
from importlib import import_module
from typing import Any

import click

from posetdist.api.reading.cautions import telling
from posetdist.cli import signals, streams
from posetdist.cli.common import BAD_INPUT, FAULT, INTERRUPTED, UNDECIDED, YES, examples, tell
from posetdist.errors import Error, UndecidedError, suggestion
from posetdist.files import write_failure
from posetdist.spelling import speaking_to
from posetdist.version import __version__

COMMANDS = (
    "demo",
    "distance",
    "score",
    "study",
    "consensus",
    "verify",
    "validate",
    "compare",
    "neighbors",
    "encode",
    "certify",
    "search",
    "census",
    "convert",
    "repair",
    "draw",
    "batch",
    "adjust",
    "serve",
)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"posetdist.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        # click suggests only the commands that are loaded, and none is.
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            guess = suggestion(args[0], COMMANDS)
            ctx.fail(f"No such command {args[0]!r}" + (f"; {guess}" if guess else "."))
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with speaking_to("command"), telling(tell):
                return super().invoke(ctx)
        except UndecidedError as error:
            message, status = f"undecided: {error}", UNDECIDED
        except Error as error:
            message, status = f"error: {error}", BAD_INPUT
        except MemoryError:
            message, status = "undecided: out of memory; try a smaller question", UNDECIDED
        except KeyboardInterrupt:
            message, status = "interrupted", INTERRUPTED
        except BrokenPipeError:
            ctx.exit(streams.READER_GONE)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception as error:
            # Python's own status for a crash is 1, which here would mean "no".
            from traceback import format_exc

            message, status = f"{format_exc()}posetdist has a fault; please report this", FAULT
            if isinstance(error, OSError) and error.errno in _NO_ROOM:  # in a library's own file
                failure = write_failure(str(error.filename or "a file"), error)
                message, status = f"error: {failure}", BAD_INPUT
        click.echo(message, err=True)
        ctx.exit(status)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=examples('distance "x->y<-z" "x--y--z"', "distance --help"),
)
@click.version_option(__version__, prog_name="posetdist")
def cli() -> None:
    """Model-oriented distances between causal graphs, with certificates.

    A graph is a file, - for standard input, or text such as "a->b<-c". Start with: posetdist demo
    """


@signals.unwinding()
def main() -> None:
    # A short command would spend a tenth of its time searching its own modules for garbage.
    gc.freeze()
    gc.set_threshold(10_000)
    outlets = streams.guard()
    status: str | int | None = YES
    try:
        try:
            cli(prog_name="posetdist")
        finally:
            sys.stdout.flush()
    except SystemExit as end:
        status = end.code
    except Error as error:  # from --help, --version or the last flush, which no command covers
        click.echo(f"error: {error}", err=True)
        status = BAD_INPUT
    sys.stderr.flush()
    for outlet in outlets:
        if outlet.failure and status not in (BAD_INPUT, FAULT, INTERRUPTED):
            gone = isinstance(outlet.failure, BrokenPipeError)
            status = streams.READER_GONE if gone else BAD_INPUT
    sys.exit(status)
