"""Formulas about maximal ancestral graphs."""
