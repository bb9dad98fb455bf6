"""A model-based tester: it draws a public call from a seed, checks it, and shrinks what fails.

It uses only the public API and the command. To add a call, write a function in `calls`.
"""

from tester import large, poset_calls, series_calls, verify_calls  # noqa: F401 - they register
from tester.calls import check
from tester.cases import Case

__all__ = ["Case", "check"]
