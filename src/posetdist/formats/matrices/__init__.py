"""Adjacency matrices: where their cells are, and what each tool means by them."""
