"""Rows of cells, and the edge tables that they hold."""
