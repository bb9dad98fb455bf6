"""Gives a public function its declared options as keyword arguments."""

import inspect
from collections.abc import Callable
from functools import wraps
from textwrap import fill
from typing import Any, TypeVar, cast, get_args

from posetdist.options.declaration import checked, declared
from posetdist.spelling import repairing_by

Function = TypeVar("Function", bound=Callable[..., Any])


def _docstring(text: str, options: type) -> str:
    """With the options added to its parameters."""
    entries = []
    for name, declaration in declared(options).items():
        words = f"{declaration.help} {declaration.in_python}".strip()
        entries += [name, fill(words, 96, initial_indent="    ", subsequent_indent="    ")]
    return text.replace("\n\nReturns\n", "\n" + "\n".join(entries) + "\n\nReturns\n", 1)


def with_options(function: Function) -> Function:
    """For `def f(..., **options: Unpack[SomeOptions])`, which then gets them all, checked.

    To `help` and `inspect`, each option is a keyword argument with its default.
    """
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    [options] = get_args(rest.annotation)
    names = {parameter.name for parameter in own}
    keywords = {
        name: inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=declaration.default,
            annotation=declaration.hint,
        )
        for name, declaration in declared(options).items()
    }
    repairer = function.__name__ if "repair" in keywords else None

    @wraps(function)
    def call(*arguments: Any, **given: Any) -> Any:
        named = {name: given.pop(name) for name in names.intersection(given)}
        if unknown := given.keys() - keywords.keys():
            raise TypeError(
                f"{function.__name__}() got an unexpected keyword argument {min(unknown)!r}"
            )
        with repairing_by(repairer):
            return function(*arguments, **named, **checked(options, given))

    cast(Any, call).__signature__ = signature.replace(parameters=[*own, *keywords.values()])
    call.__doc__ = function.__doc__ and _docstring(inspect.cleandoc(function.__doc__), options)
    return cast(Function, call)
