"""Partially directed graphs: their DAGs, Meek's rules and their paths."""
