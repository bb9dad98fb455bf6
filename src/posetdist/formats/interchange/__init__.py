"""Graphs whose edges carry data: networkx, GraphML, GML and JSON."""
