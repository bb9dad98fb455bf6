"""Results in words. Each module of `results` has a namesake here, with `WORDS` for its classes."""

from importlib import import_module

_RESULTS = "posetdist.api.results."


def words(result: object, **options: object) -> str:
    """Loads only the module that is needed, so that printing a verification loads no solver."""
    kind = next(base for base in type(result).__mro__ if base.__module__.startswith(_RESULTS))
    module = import_module(f"{__name__}.{kind.__module__.removeprefix(_RESULTS)}")
    text: str = module.WORDS[kind](result, **options)
    return text
