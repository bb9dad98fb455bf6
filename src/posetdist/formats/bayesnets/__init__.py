"""Bayesian network files, from which only the structure is read."""
