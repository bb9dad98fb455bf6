"""Checks for undirected graphs, DAGs and ADMGs."""
