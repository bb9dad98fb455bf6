"""Maximal ancestral graphs (MAGs), and the PAGs that stand for their equivalence classes."""
