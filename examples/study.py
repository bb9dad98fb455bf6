"""How close do PC, GES and FCI come to the truth, with hidden causes and without?

docs/tutorial.md explains this study. It needs causal-learn and matplotlib, and writes a table and
a figure for each of its two worlds into the current folder.
"""

import numpy
from causallearn.search.ConstraintBased.FCI import fci
from causallearn.search.ConstraintBased.PC import pc
from causallearn.search.ScoreBased.GES import ges

import posetdist

MEASURED = ["a", "b", "c", "d", "e", "f"]
ARCS = [("a", "c"), ("b", "d"), ("c", "e"), ("f", "e")]
WORLDS = {"observed": ([], ARCS), "hidden": (["u"], [("u", "c"), ("u", "d"), *ARCS])}
SIZES = [30, 100, 5000]


def simulate(hidden, arcs, size, rng):
    """Each variable is its own noise plus 0.6 times each cause. Arcs are in causal order."""
    values = {name: rng.normal(size=size) for name in MEASURED + hidden}
    for cause, effect in arcs:
        values[effect] += 0.6 * values[cause]
    return numpy.column_stack([values[name] for name in MEASURED])


rng = numpy.random.default_rng(0)
for world, (hidden, arcs) in WORLDS.items():
    estimates = {}
    for size in SIZES:
        data = simulate(hidden, arcs, size, rng)
        estimates[f"PC (n={size})"] = pc(data, node_names=MEASURED, show_progress=False)
        estimates[f"GES (n={size})"] = ges(data, node_names=MEASURED)
        estimates[f"FCI (n={size})"] = fci(data, node_names=MEASURED, show_progress=False)
    scores = posetdist.score(
        arcs,
        estimates,
        graph_class="pag",
        latent=hidden,
        repair=True,
        output=f"{world}.md",
        plot=f"{world}.pdf",
    )
    print(f"\nThe {world} world\n{scores}")
