"""Model-oriented distances between causal graphs, with certificates.

Only the names in `__all__` are public. They load on first use, which keeps start-up short.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "api.adjustments": "adjust",
    "api.censuses": "census",
    "api.conjectures": "search",
    "api.conversion": "convert",
    "api.distances": "DistanceResult Interrupted distance",
    "api.drawing": "draw",
    "api.encoding": "encode",
    "api.order": "compare complete neighbors validate",
    "api.repairs": "repair",
    "api.reading.sources": "read",
    "api.theorems": "certify",
    "api.verification": "verify",
    "errors": "Error InputWarning InvalidGraphError LimitError ReadError UsageError "
    "VertexMismatchError",
    "graphs.graph": "Graph",
    "service.batch.run": "batch",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)

if TYPE_CHECKING:
    from posetdist.api.adjustments import adjust as adjust
    from posetdist.api.censuses import census as census
    from posetdist.api.conjectures import search as search
    from posetdist.api.conversion import convert as convert
    from posetdist.api.distances import DistanceResult as DistanceResult
    from posetdist.api.distances import Interrupted as Interrupted
    from posetdist.api.distances import distance as distance
    from posetdist.api.drawing import draw as draw
    from posetdist.api.encoding import encode as encode
    from posetdist.api.order import compare as compare
    from posetdist.api.order import complete as complete
    from posetdist.api.order import neighbors as neighbors
    from posetdist.api.order import validate as validate
    from posetdist.api.reading.sources import read as read
    from posetdist.api.repairs import repair as repair
    from posetdist.api.theorems import certify as certify
    from posetdist.api.verification import verify as verify
    from posetdist.errors import Error as Error
    from posetdist.errors import InputWarning as InputWarning
    from posetdist.errors import InvalidGraphError as InvalidGraphError
    from posetdist.errors import LimitError as LimitError
    from posetdist.errors import ReadError as ReadError
    from posetdist.errors import UsageError as UsageError
    from posetdist.errors import VertexMismatchError as VertexMismatchError
    from posetdist.graphs.graph import Graph as Graph
    from posetdist.service.batch.run import batch as batch
else:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'posetdist' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"posetdist.{_HOME_OF[name]}"), name)
        return value


def __dir__() -> list[str]:
    return __all__
