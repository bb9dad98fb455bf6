"""The words for what `encode` and `convert` return."""

from posetdist.api.results.documents import Conversion, Encoding


def _encoding(result: Encoding) -> str:
    return result.dimacs.removesuffix("\n")


def _conversion(result: Conversion) -> str:
    return result.text


WORDS = {Encoding: _encoding, Conversion: _conversion}
