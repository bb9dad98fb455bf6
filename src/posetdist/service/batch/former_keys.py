"""The fingerprints of releases 0.1.0 and 0.2.0, which covered the input as given. They are frozen.

Release 0.2.0 marked those of input that it did not take for native text, so these match none of
them. A match only finds a row's task: `claims.py` decides whether the row holds.
"""

import json
from contextlib import suppress
from functools import cache
from typing import Any

from posetdist.errors import UsageError
from posetdist.graphs.declarations import declaration_of
from posetdist.service.batch import fingerprints
from posetdist.service.batch.fingerprints import hashed, of_values
from posetdist.service.batch.ledger import Ledger
from posetdist.service.batch.plan import Plan
from posetdist.service.batch.tasks import Payload

_ANSWERS = "0.1.0"
_PLAIN_READING = {"format", "drop_self_loops"}
_ASKED = ("graph_class", "measure", "engine", "at_most", "repair", "proof")
# Under the MPDAG classes, 0.1.0 repaired PDAGs that are now closed, and broke ties otherwise.
_MPDAG_REPAIRS = "mpdag repairs 2:"


def _digest(text: str) -> str:
    document = json.loads(text)
    document.pop("drop_self_loops", None)
    if origin := document.get("origin"):
        document["origin"] = [*origin[:5], *origin[7]]  # up to the notes, and the latent vertices
    return hashed(json.dumps(document), 64)


def add(plan: Plan, ledger: Ledger) -> None:
    """Gives each task its former fingerprint, unless the options rule out all such rows."""
    settings, asked = plan.settings(), plan.asked()
    first, second = settings["readings"]
    if fingerprints.ANSWERS != _ANSWERS or first != second or first.keys() - _PLAIN_READING:
        return
    covered: dict[str, Any] = {
        "options": {name: asked[name] for name in _ASKED},
        "format": first["format"],
        "path": settings["path"],
        "csv": settings["csv"],
    }
    if settings["background"]:
        covered["premises"] = settings["background"]
    options = "f" + of_values([covered, _ANSWERS], length=23)
    shared = cache(lambda number: _digest(ledger.document(number)))

    def key_of(task: Payload) -> str:
        family = plan.kind.family
        if "line" in task:
            content = task["line"]
            if asked["repair"]:
                with suppress(UsageError):
                    family = declaration_of(json.loads(content).get("class")).family
        elif "graphs" in task:
            content = "".join(map(_digest, task["graphs"]))
        else:
            content = "".join(map(shared, task.get("documents", ())))
        if asked["repair"] and family == "mpdag":
            content = _MPDAG_REPAIRS + content
        return "f" + of_values(options, task["id"], content, length=23)

    ledger.add_former_keys(key_of)
