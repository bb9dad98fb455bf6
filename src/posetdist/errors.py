"""The exceptions that posetdist raises. Each message names the cause and the remedy."""


class Error(Exception):
    """Base of every error caused by input or usage."""


class ReadError(Error):
    """A graph or another file could not be read."""


class InvalidGraphError(Error):
    """A graph has no reading in the class that was asked for."""


class VertexMismatchError(Error):
    """Two graphs do not name the same vertices."""


class UsageError(Error):
    """An option is out of range, or the question has no answer."""


class LimitError(Error):
    """The input is past a stated size limit."""


class UndecidedError(LimitError):
    """A search for a yes or a no reached its limit first."""


class InputWarning(UserWarning):
    """Reading a graph took an assumption that can change the answer."""


def missing_extra(purpose: str, extra: str, *packages: str) -> UsageError:
    """The advice names the packages, which is right however posetdist was installed."""
    return UsageError(
        f"{purpose} needs the {extra!r} extra, which is not installed; "
        f"run: pip install {' '.join(packages)}"
    )


def require_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(f"unknown {what} {value!r}; choose one of {', '.join(choices)}")


def require_count(what: str, value: object, least: int = 0) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise UsageError(f"{what} must be a whole number, {least} or more, not {value!r}")
