"""The frequencies that Tetrad gives an edge after resampling, and whether they make it an edge."""

import re
from collections.abc import Iterable

from posetdist.errors import ReadError
from posetdist.formats.builder import Builder
from posetdist.graphs.text import counted, quote
from posetdist.spelling import option

NO_EDGE = "no edge"
_ANY_EDGE = "edge"
Frequencies = Iterable[tuple[str, float]]  # an outcome may come once for each set of properties

# Java prints a decimal comma in some locales.
_PRINTED = re.compile(r"\[((?:[^][]|\[[^][]*+\])*+)\]:\s*+(\d++(?:[.,]\d++)?(?:[eE]-\d++)?)")
_MARK = re.compile(r"(?:^|\s)([<o-]-[>o-])(?:\s|$)")


def printed(text: str, where: str) -> Frequencies:
    """From text such as `[a --> b dd nl]:0.7000;[no edge]:0.3000;[edge]:0.7000`."""
    found = _PRINTED.findall(text)
    if len(found) != text.count("]:"):
        raise ReadError(f"{where}: a bootstrap frequency is no number; write it as [no edge]:0.25")
    frequencies = []
    for outcome, number in found:
        mark = _MARK.search(outcome)
        kind = mark[1] if mark else outcome.strip().lower()
        frequencies.append((kind, float(number.replace(",", "."))))
    return frequencies


class Bootstrap:
    """Adds the edges that pass the threshold, or else those that half of the samples have."""

    def __init__(self, builder: Builder, threshold: float | None) -> None:
        self._builder, self._threshold = builder, threshold
        self._dropped: list[str] = []
        self._doubtful: list[str] = []

    def add(self, u: str, mark: str, v: str, frequencies: Frequencies) -> None:
        shares: dict[str, float] = {}
        for outcome, share in frequencies:
            shares[outcome] = shares.get(outcome, 0) + share
        if not shares or self._keeps(f"{quote(u)} {mark} {quote(v)}", shares):
            self._builder.add(u, mark, v)

    def _keeps(self, edge: str, shares: dict[str, float]) -> bool:
        self._builder.weighted = True
        kinds = [share for kind, share in shares.items() if kind not in (NO_EDGE, _ANY_EDGE)]
        if NO_EDGE in shares or _ANY_EDGE in shares:
            present = shares.get(_ANY_EDGE, 1 - shares.get(NO_EDGE, 0))
            absent = shares.get(NO_EDGE, 1 - present)
        else:
            present, absent = sum(kinds), 1 - sum(kinds)
        # Rounded, so that 1 - 0.7 is not above a threshold of 0.3.
        if self._threshold is not None:
            return round(present, 9) > self._threshold
        # A list with neither total may be only a part of the outcomes.
        if NO_EDGE not in shares and _ANY_EDGE not in shares:
            return True
        if round(absent - present, 9) > 0:
            self._dropped.append(edge)
            return False
        likeliest = max([*kinds, present - sum(kinds)])  # the latter for kinds that are not listed
        if round(likeliest - absent, 9) <= 0:
            self._doubtful.append(edge)
        return True

    def finish(self) -> None:
        if self._dropped:
            self._builder.assume(
                f"has {counted(len(self._dropped), 'edge')} for which most bootstrap samples say "
                f'"no edge", such as {self._dropped[0]}; such edges were left out, and '
                f"{option('threshold', 0)} keeps them"
            )
        if self._doubtful:
            self._builder.assume(
                f"has edges such as {self._doubtful[0]} of which no kind is more frequent than "
                f'"no edge" in the bootstrap; they were kept, and '
                f"{option('threshold')} drops rare edges"
            )
