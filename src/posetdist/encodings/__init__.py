"""Pure functions from a question to clauses or a linear model. Nothing here solves."""
