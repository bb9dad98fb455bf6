"""Options and output that the commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from posetdist.cli.status import LINE
from posetdist.errors import suggestion

if TYPE_CHECKING:
    from posetdist.api.results.base import Result

YES, NO, BAD_INPUT, UNDECIDED, FAULT, INTERRUPTED = 0, 1, 2, 3, 70, 130
Function = TypeVar("Function", bound=Callable[..., Any])


class Choice(click.Choice[str]):
    """Suggests the choice that a mistyped word is near."""

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        message, guess = (
            super().get_invalid_choice_message(value, ctx),
            suggestion(value, self.choices),
        )
        return f"{message} D{guess[1:]}" if guess else message


def examples(*commands: str) -> str:
    """An epilog for `--help`. The \\b keeps click from wrapping its lines."""
    lines = (f"  posetdist {command}" for command in commands)
    return "\n".join(["\b", "Examples:" if len(commands) > 1 else "Example:", *lines])


def output_option(
    *names: str, help: str, required: bool = False, holds: tuple[str, ...] = ()
) -> Callable[[Function], Function]:
    """`holds` is the content in words, and then its endings, unless the command checks those."""

    def check(_: click.Context, __: click.Parameter, path: str | None) -> str | None:
        if path is not None:
            from posetdist.files import check_ending, check_writable

            check_writable(path)
            if holds and (note := check_ending(path, *holds)):
                tell(note)
        return path

    return click.option(*names, metavar="FILE", callback=check, help=help, required=required)


size_option = click.option(
    "-n", type=int, required=True, metavar="N", help="The number of vertices."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def progress() -> Callable[[str], None] | None:
    """What a function takes as its `progress`: on a terminal, it sets the line of status."""
    return LINE.set if LINE.is_live else None


def tell(note: str) -> None:
    """Each note once, though some are told before the search and then come with the result."""
    told = click.get_current_context().meta.setdefault("posetdist.notes", set())
    if note not in told:
        told.add(note)
        click.echo(f"note: {note}", err=True)


def tell_notes(result: object) -> None:
    for note in getattr(result, "notes", ()):
        tell(note)


def deliver(result: Result, content: str, output: str | None, as_json: bool) -> None:
    """For a command whose answer is a file's content."""
    if output:
        from posetdist.files import write_atomically

        write_atomically(output, content)
    if as_json or not output:
        answer(result, as_json, lambda: content.removesuffix("\n"))
    else:
        tell_notes(result)


def stream(pieces: Iterable[str]) -> None:
    """For an answer that may be too large to hold."""
    for piece in pieces:
        # Names are quoted, so there are no escape codes for click to search for and strip.
        click.echo(piece, nl=False, color=True)


def answer(result: Result, as_json: bool, text: Callable[[], str] | None = None) -> None:
    tell_notes(result)
    if as_json:
        import json

        click.echo(json.dumps(result.to_json()))
    else:
        click.echo(text() if text else str(result))


def save_proof(certificate: dict[str, Any] | None, path: str | None) -> None:
    if path and certificate:
        from posetdist.files import write_atomically
        from posetdist.proofs.format import dumps

        write_atomically(path, dumps(certificate))
        click.echo(f"certificate written to {path}", err=True)


@contextmanager
def saving_proof(certificate: dict[str, Any] | None, path: str | None) -> Iterator[None]:
    """Around the printing of an answer, so that a failure of either does not cost the other."""
    try:
        yield
    finally:
        save_proof(certificate, path)


def verdict_status(verdict: bool | None) -> int:
    return UNDECIDED if verdict is None else YES if verdict else NO
