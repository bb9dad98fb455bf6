"""The exceptions that posetdist raises. Each message names the cause and the remedy."""

import sys
from collections.abc import Collection, Hashable
from typing import Self

from posetdist.spelling import audience


class Error(Exception):
    """Base of every error caused by input or usage.

    Examples
    --------
    >>> from posetdist import Error, read
    >>> try:
    ...     read("x -> x")
    ... except Error as error:
    ...     print(type(error).__name__)
    ReadError
    """

    _blamed: Hashable = None

    def _blaming(self, culprit: Hashable) -> Self:
        """The label of the graph at fault, or the vertices among which a name was not found."""
        self._blamed = culprit
        return self


class ReadError(Error):
    """A graph or another file could not be read.

    Examples
    --------
    >>> from posetdist import Graph
    >>> Graph.parse("x -> x")
    Traceback (most recent call last):
    posetdist.errors.ReadError: ...self-loop at x...
    """


class InvalidGraphError(Error):
    """A graph has no reading in the class that was asked for.

    Examples
    --------
    >>> from posetdist import complete
    >>> complete("x -> y -> z -> x")
    Traceback (most recent call last):
    posetdist.errors.InvalidGraphError: ...cycle...
    """


class VertexMismatchError(Error):
    """Two graphs do not name the same vertices.

    Examples
    --------
    >>> from posetdist import distance
    >>> distance("x -- y", "u -- v")
    Traceback (most recent call last):
    posetdist.errors.VertexMismatchError: ...
    """


class UsageError(Error):
    """An option is out of range, or the question has no answer.

    Examples
    --------
    >>> from posetdist import validate
    >>> validate("x -- y", graph_class="cpdga")
    Traceback (most recent call last):
    posetdist.errors.UsageError: unknown class 'cpdga'; did you mean 'cpdag'? ...
    """


class TemporaryDiskError(UsageError):
    """A temporary file could not be written, which says nothing about the input."""


class LimitError(Error):
    """The input is past a stated size limit, or the time limit came before any answer.

    Examples
    --------
    >>> from posetdist import certify
    >>> certify("table", 50)
    Traceback (most recent call last):
    posetdist.errors.LimitError: n=50 cannot finish...
    """


class UndecidedError(LimitError):
    """A search for a yes or a no reached its limit first."""


class TimeLimitError(UndecidedError):
    """The time limit came before there was an answer, or a bound on one."""


class InputWarning(UserWarning):
    """Reading a graph took an assumption that can change the answer.

    Examples
    --------
    >>> from posetdist import InputWarning, read
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", InputWarning)
    ...     read([[0, 0.01], [0, 0]])
    Traceback (most recent call last):
    posetdist.errors.InputWarning: ...threshold...
    """


def installing(*packages: str) -> str:
    """The command that adds packages to this Python, which the `pip` on the PATH may not serve.

    It names the packages and not an extra, so it is right for a wheel and for a checkout alike.
    """
    import shlex

    python = sys.executable if sys.executable and audience() != "service" else "python"
    return f"{shlex.quote(python)} -m pip install {' '.join(packages)}"


def missing_extra(purpose: str, extra: str, *packages: str) -> UsageError:
    return UsageError(
        f"{purpose} needs the {extra!r} extra, which is not installed; run: {installing(*packages)}"
    )


def suggestion(value: object, choices: Collection[str]) -> str | None:
    """A question that offers what `value` may be a slip for, if any choice is near."""
    from difflib import SequenceMatcher

    if not isinstance(value, str) or not 0 < len(value) <= 100:
        return None
    word = value.strip().lower().replace("_", "-").replace(" ", "-")

    def likeness(choice: str) -> float:
        plain = choice.lower().replace("_", "-")
        if sorted(word) == sorted(plain):  # swapped letters, which cost a short word too much
            return 1 + (word == plain)
        ratio = SequenceMatcher(None, word, plain).ratio()
        is_part = len(word) > 2 and (plain.startswith(word) or word in plain.split("-"))
        return 0.9 if is_part else ratio

    scores = {choice: likeness(choice) for choice in choices}
    best = max(scores.values(), default=0)
    near = [repr(choice) for choice, score in scores.items() if score == best >= 0.65]
    return f"did you mean {' or '.join(near)}?" if near else None


def require_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        guess = suggestion(value, choices)
        remedy = f"{guess} Otherwise choose" if guess else "choose"
        raise UsageError(f"unknown {what} {value!r}; {remedy} one of {', '.join(choices)}")


def require_count(what: str, value: object, least: int = 0) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise UsageError(f"{what} must be a whole number, {least} or more, not {value!r}")
