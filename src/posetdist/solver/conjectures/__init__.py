"""Searches for counterexamples to a claim about distances."""
