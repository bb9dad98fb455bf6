"""The words for what `draw` returns."""

from posetdist.api.results.pictures import Picture


def _picture(result: Picture) -> str:
    return f"picture written to {result.file}" if result.file else "a picture"


WORDS = {Picture: _picture}
