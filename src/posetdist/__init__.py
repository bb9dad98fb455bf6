"""Model-oriented distances between causal graphs, with certificates.

Only the names in `__all__` are public. They load on first use, which keeps start-up short.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "errors": "Error InvalidGraphError LimitError ReadError UsageError VertexMismatchError",
    "graphs.graph": "Graph",
    "api.sources": "read",
    "api.distances": "distance DistanceResult Interrupted",
    "api.order": "validate complete compare neighbors",
    "api.encoding": "encode",
    "api.theorems": "certify",
    "api.conjectures": "search",
    "api.censuses": "census",
    "api.conversion": "convert",
    "api.repairs": "repair",
    "api.drawing": "draw",
    "service.batch.run": "batch",
    "api.adjustments": "adjust",
    "api.verification": "verify",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'posetdist' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"posetdist.{_HOME_OF[name]}"), name)
        return value


def __dir__() -> list[str]:
    return __all__
