"""What the wrappers of outside solvers promise."""

import signal
import threading
from random import Random

import pytest

from posetdist.encodings.linear import hitting_set
from posetdist.solver.backends import cpsat, scip
from posetdist.solver.clock import Clock


def test_scip_leaves_ctrl_c_to_python(capfd):
    rng = Random(0)
    cuts = [{(rng.randrange(200), 200): 0 for _ in range(6)} for _ in range(1500)]
    cpsat.load("ortools.linear_solver.pywraplp", Clock())
    others, polls = set(threading.enumerate()), []

    def press_while_solving(_):
        if set(threading.enumerate()) - others:
            polls.append(None)
            if len(polls) == 10:
                signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            scip.minimise(hitting_set(cuts, [])[0], 10**6, Clock(20, press_while_solving))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not capfd.readouterr().out
