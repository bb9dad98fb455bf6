"""Model-oriented distances between causal graphs, with certificates.

Only the names in `__all__` are public. They load on first use, which keeps start-up short.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from posetdist import hooks as _hooks
from posetdist.version import __version__ as __version__

_HOMES = {
    "api.adjustments": "adjust",
    "api.censuses": "census",
    "api.conjectures": "search",
    "api.consensus.result": "Consensus",
    "api.conversion": "convert",
    "api.distances": "Interrupted distance",
    "api.drawing": "draw",
    "api.encoding": "encode",
    "api.order": "compare complete neighbors validate",
    "api.reading.sources": "read",
    "api.repairs": "repair",
    "api.results.adjustments": "Adjustment AdjustmentSet",
    "api.results.batches": "Batch BatchRow",
    "api.results.censuses": "Agreement Census",
    "api.results.conjectures": "Counterexample Search",
    "api.results.distances": "DistanceResult Region Step",
    "api.results.documents": "Conversion Encoding",
    "api.results.order": "Comparison Neighbors Validation",
    "api.results.pictures": "Picture",
    "api.results.repairs": "Edit Repair",
    "api.results.scores": "Scores",
    "api.results.studies": "Study",
    "api.results.theorems": "Table Theorem Witness",
    "api.results.verification": "Verification",
    "api.theorems": "certify",
    "choices": "Engine Method Property Relation",
    "errors": "Error InputWarning InvalidGraphError LimitError ReadError UsageError "
    "VertexMismatchError",
    "graphs.declarations": "ClassName Measure",
    "graphs.graph": "Graph",
    "service.batch.run": "batch",
    "service.consensus.run": "consensus",
    "service.scores": "score",
    "service.studies.run": "study",
    "service.verifying.run": "verify",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def _load(home: str, name: str) -> Any:
    return getattr(import_module(f"posetdist.{home}"), name)


_hooks.provide("networkx", lambda: _load("formats.interchange.networkx_graphs", "to_networkx"))
_hooks.provide("array", lambda: _load("formats.series.arrays", "to_array"))
_hooks.provide("series", lambda: _load("formats.series.folding", "from_native"))
_hooks.provide("svg", lambda: _load("api.figures", "notebook_svg"))

if TYPE_CHECKING:
    from posetdist.api.adjustments import adjust as adjust
    from posetdist.api.censuses import census as census
    from posetdist.api.conjectures import search as search
    from posetdist.api.consensus.result import Consensus as Consensus
    from posetdist.api.conversion import convert as convert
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
    from posetdist.api.results.adjustments import Adjustment as Adjustment
    from posetdist.api.results.adjustments import AdjustmentSet as AdjustmentSet
    from posetdist.api.results.batches import Batch as Batch
    from posetdist.api.results.batches import BatchRow as BatchRow
    from posetdist.api.results.censuses import Agreement as Agreement
    from posetdist.api.results.censuses import Census as Census
    from posetdist.api.results.conjectures import Counterexample as Counterexample
    from posetdist.api.results.conjectures import Search as Search
    from posetdist.api.results.distances import DistanceResult as DistanceResult
    from posetdist.api.results.distances import Region as Region
    from posetdist.api.results.distances import Step as Step
    from posetdist.api.results.documents import Conversion as Conversion
    from posetdist.api.results.documents import Encoding as Encoding
    from posetdist.api.results.order import Comparison as Comparison
    from posetdist.api.results.order import Neighbors as Neighbors
    from posetdist.api.results.order import Validation as Validation
    from posetdist.api.results.pictures import Picture as Picture
    from posetdist.api.results.repairs import Edit as Edit
    from posetdist.api.results.repairs import Repair as Repair
    from posetdist.api.results.scores import Scores as Scores
    from posetdist.api.results.studies import Study as Study
    from posetdist.api.results.theorems import Table as Table
    from posetdist.api.results.theorems import Theorem as Theorem
    from posetdist.api.results.theorems import Witness as Witness
    from posetdist.api.results.verification import Verification as Verification
    from posetdist.api.theorems import certify as certify
    from posetdist.choices import Engine as Engine
    from posetdist.choices import Method as Method
    from posetdist.choices import Property as Property
    from posetdist.choices import Relation as Relation
    from posetdist.errors import Error as Error
    from posetdist.errors import InputWarning as InputWarning
    from posetdist.errors import InvalidGraphError as InvalidGraphError
    from posetdist.errors import LimitError as LimitError
    from posetdist.errors import ReadError as ReadError
    from posetdist.errors import UsageError as UsageError
    from posetdist.errors import VertexMismatchError as VertexMismatchError
    from posetdist.graphs.declarations import ClassName as ClassName
    from posetdist.graphs.declarations import Measure as Measure
    from posetdist.graphs.graph import Graph as Graph
    from posetdist.service.batch.run import batch as batch
    from posetdist.service.consensus.run import consensus as consensus
    from posetdist.service.scores import score as score
    from posetdist.service.studies.run import study as study
    from posetdist.service.verifying.run import verify as verify
else:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'posetdist' has no attribute {name!r}")
        value = globals()[name] = _load(_HOME_OF[name], name)
        return value


def __dir__() -> list[str]:
    return __all__
