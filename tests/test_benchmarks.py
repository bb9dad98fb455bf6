"""The verdicts of a comparison with an earlier build, on made-up times."""

from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture
def against(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent.parent)
    module = import_module("benchmarks.against")
    monkeypatch.setattr(module, "_package_of", str)
    monkeypatch.setenv(module.COMPARING, "")
    return module


def compared(against, monkeypatch, **parts):
    """Each part has what the earlier build and this one print, or None where it fails."""

    def run_part(side, _, part):
        if part[side] is None:
            raise against._RunError(side, "Traceback\nImportError: no such name")
        return against.times_in(f"### T\n\n| pairs | time |\n| 3 in 5 s | {part[side]} |")

    monkeypatch.setattr(against, "_run_part", run_part)
    return against.compare("old", parts, quick=False)


@pytest.mark.parametrize(
    ("earlier", "now", "passes"),
    [("1 s", "1.19 s", True), ("900 ms", "1.1 s", False), ("2 s", "1e+03 ms", True)],
)
def test_a_part_that_is_a_fifth_slower_is_flagged(
    against, monkeypatch, capsys, earlier, now, passes
):
    assert compared(against, monkeypatch, part=(earlier, now)) is passes
    assert ("**slower**" in capsys.readouterr().out) is not passes


def test_only_the_earlier_build_may_fail_a_part(against, monkeypatch, capsys):
    assert compared(against, monkeypatch, old=("1 s", "1 s"), new=(None, "1 s"))
    assert "| new |  |  |  | skipped" in capsys.readouterr().out
    assert not compared(against, monkeypatch, old=("1 s", "1 s"), broken=("1 s", None))
    assert not compared(against, monkeypatch, new=(None, "1 s")), "nothing was compared"
