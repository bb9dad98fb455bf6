"""The names of the formats, apart from their code so that `--help` need not load it."""

MATRIX_FORMATS = ("matrix", "pcalg", "causal-learn", "gadjid")
WRITE_FORMATS = ("native", *MATRIX_FORMATS, "tetrad", "dot", "dagitty", "graphml")
READ_FORMATS = (*WRITE_FORMATS, "arcs", "gml", "node-link", "bnlearn", "bif", "npy")
ALIASES = {"text": "native", "csv": "matrix", "edgelist": "arcs", "json": "node-link"}
