"""Validity as clauses, stated lazily, for finding the nearest valid graph."""
