"""Which properties hold of which posets."""

PROPERTIES = [
    "least",
    "greatest",
    "graded",
    "meet-semilattice",
    "join-semilattice",
    "lower-semimodular",
    "upper-semimodular",
]

# The fewest vertices on which each property fails; 0 if it holds on up to five.
FIRST_FAILURE = {
    "ug": [0, 0, 0, 0, 0, 0, 0],
    "dag": [0, 2, 0, 0, 2, 0, 2],
    "admg": [0, 2, 0, 0, 2, 0, 2],
    "cpdag": [0, 0, 0, 3, 3, 4, 4],
    "polytree-cpdag": [0, 3, 0, 3, 3, 0, 3],
    "mpdag": [0, 0, 3, 3, 3, 3, 3],
    "polytree-mpdag": [0, 3, 0, 3, 3, 0, 3],
    "pag": [0, 0, 0, 3, 3, 4, 4],
}


def expected_table(n):
    return {
        name: {p: not 0 < first <= n for p, first in zip(PROPERTIES, row, strict=True)}
        for name, row in FIRST_FAILURE.items()
    }
