"""The names of the formats, apart from their code so that `--help` need not load it."""

MATRIX_FORMATS = ("matrix", "pcalg", "causal-learn", "gadjid")
READ_FORMATS = ("native", *MATRIX_FORMATS)
