"""Batches of distances, which can be killed and resumed."""
