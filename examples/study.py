"""How close do PC, GES and FCI come to the truth when one cause is hidden?

docs/tutorial.md explains this study. It needs causal-learn and matplotlib, and writes study.tex and
study.pdf into the current folder.
"""

from itertools import combinations

import numpy
from causallearn.search.ConstraintBased.FCI import fci
from causallearn.search.ConstraintBased.PC import pc
from causallearn.search.ScoreBased.GES import ges

import posetdist

MEASURED = ["a", "b", "c", "d", "e", "f"]
NAMES = ["u", *MEASURED]  # in causal order
SEEDS, SIZES = range(20), [50, 500, 5000]


def random_dag(rng):
    """Each pair is joined with probability 0.35. An arc's weight is 0.5 to 1, of either sign."""
    arcs = [pair for pair in combinations(NAMES, 2) if rng.random() < 0.35]
    return {arc: rng.choice([-1, 1]) * rng.uniform(0.5, 1) for arc in arcs}


def simulate(weights, n, rng):
    """Each variable is its own noise plus the weighted sum of its causes."""
    values = {name: rng.normal(size=n) for name in NAMES}
    for (cause, effect), weight in weights.items():
        values[effect] += weight * values[cause]
    return numpy.column_stack([values[name] for name in MEASURED])


def runs():
    for seed in SEEDS:
        rng = numpy.random.default_rng(seed)
        weights = random_dag(rng)
        truth = posetdist.Graph(NAMES, directed=weights)
        for n in SIZES:
            data = simulate(weights, n, rng)
            run = {"seed": seed, "n": n, "truth": truth, "latent": ["u"]}
            quietly = {"node_names": MEASURED, "show_progress": False}
            yield run | {"method": "PC", "estimate": pc(data, **quietly)}
            yield run | {"method": "GES", "estimate": ges(data, node_names=MEASURED)}
            yield run | {"method": "FCI", "estimate": fci(data, **quietly)}


result = posetdist.study(
    runs(), by=["method", "n"], graph_class="pag", output="study.tex", plot="study.pdf"
)
print(result)
