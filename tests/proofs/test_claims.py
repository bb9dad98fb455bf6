"""The arithmetic of claims is exact."""

import math

import pytest
from helpers import DATA

import posetdist
from posetdist.graphs.classes import class_named
from posetdist.proofs.theorems.conjecture import Conjecture


def holds(claim):
    conjecture = Conjecture(claim, class_named("dag"))
    return conjecture.holds(dict.fromkeys(conjecture.quantities, math.inf))


@pytest.mark.parametrize(
    "claim",
    [
        "0.99999999999999999 < 1 < 1.00000000000000001",
        "0.1 + 0.2 == 0.3",
        "1e-100 > 0 and 1e100 + 1 > 1e100 and 1_0.5 == 21/2 and 0x10 == 16",
        "(1/3) % up_down == 1/3 and (1/3) // up_down == 0 and (1/3) / up_down + 1/3 == 1/3",
        "-1 // up_down == -1 and -1 % up_down == up_down",
        "1e-100 * 1e-100 * 1e-100 * 1e-100 * up_down == up_down",
        "1e100 * 1e100 * 1e100 * 1e100 - up_down < 0",
        "min(1/3, up_down) == 1/3 and -7 // 2 == -4 and -7 % 2 == 1",
    ],
)
def test_arithmetic_is_exact(claim):
    assert holds(claim)
    assert not holds(f"not ({claim})")


@pytest.mark.parametrize(
    "claim",
    ["1e101 > 0", "1e-999999999 > 0", "1e9999999999999999999999 > 0", "1" + "0" * 200 + " > 0"],
)
def test_exponents_are_bounded(claim):
    with pytest.raises(posetdist.UsageError, match="exponent"):
        holds(claim)


@pytest.mark.parametrize(
    "term", ["up_down - up_down", "0 * up_down", "up_down / up_down", "up_down % 2", "up_down / 0"]
)
def test_what_has_no_value_is_refused(term):
    with pytest.raises(posetdist.UsageError, match="no value"):
        holds(f"{term} > 0")


@pytest.mark.parametrize("name", ["false-mod-infinity", "false-rounded-literal"])
def test_false_counterexamples_are_rejected(name):
    result = posetdist.verify(DATA / "false-certificates" / f"{name}.json")
    assert result.reason == "the claim is true of these graphs"


def test_a_literal_just_under_one_is_not_one():
    assert posetdist.search("d <= 0.99999999999999999", 2).holds is False
