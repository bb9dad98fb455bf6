"""What `verify` returns."""

from dataclasses import dataclass
from typing import Any

from posetdist.api.results.base import Result


@dataclass
class Verification(Result):
    verified: bool | None  # None if the check stopped at a limit
    claim: Any  # as the certificate states it
    statement: str  # the claim in words; empty if it could not even be read
    reason: str | None  # why the certificate was rejected, or why that is undecided
    checked: list[str]  # how the claim was established
    exported: list[str]

    _keys = ("verified", "claim", "statement", "reason", "checked", "exported")

    def __bool__(self) -> bool:
        return self.verified is True

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self._keys}
