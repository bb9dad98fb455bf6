"""Decides and certifies the properties of a poset on a few vertices."""
