"""Undirected graphs, DAGs and ADMGs."""
