"""What certify, census and search print, and what they refuse."""

import pytest
from helpers import run, run_json


def test_the_output_says_how_and_for_which_size():
    result = run("certify", "graded", "-n", 3, "-c", "mpdag")
    assert (result.exit_code, "for n = 3 only" in result.stdout) == (1, True)
    assert "Two chains of covers" in result.stdout
    assert (
        run_json("certify", "graded", "-n", 4, "--time-limit", 0, "--method", "sat", status=3)[
            "holds"
        ]
        is None
    )


@pytest.mark.parametrize(
    "arguments",
    [
        ("certify", "graded", "-n", 9),
        ("certify", "table", "-n", 6),
        ("certify", "graded", "-n", 6, "-c", "mpdag", "--method", "enumerate"),
        ("census", "-n", 7),
        ("search", "d >= 0", "--max-n", 50),
    ],
)
def test_sizes_that_cannot_finish_are_refused(arguments):
    result = run(*arguments)
    assert (result.exit_code, "vertices" in result.stderr) == (2, True)
