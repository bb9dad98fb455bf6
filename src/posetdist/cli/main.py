"""The `posetdist` command. Each subcommand loads its solvers only when it runs."""

import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from posetdist.api.reading.cautions import telling
from posetdist.cli.common import BAD_INPUT, FAULT, INTERRUPTED, UNDECIDED, tell
from posetdist.errors import Error, UndecidedError
from posetdist.spelling import speaking_to
from posetdist.version import __version__

COMMANDS = (
    "demo",
    "distance",
    "score",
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


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"posetdist.cli.{cmd_name}").command
        return command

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
            # The reader has gone. Status 1 would mean "no", so end as SIGPIPE would have.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception:
            # Python's own status for a crash is 1, which here would mean "no".
            from traceback import format_exc

            message, status = f"{format_exc()}posetdist has a fault; please report this", FAULT
        click.echo(message, err=True)
        ctx.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="posetdist")
def cli() -> None:
    """Model-oriented distances between causal graphs, with certificates.

    A graph is a file, - for standard input, or text such as "a->b<-c". Start with: posetdist demo
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="posetdist")
