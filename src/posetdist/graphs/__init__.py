"""The Graph value and the graph classes, from their definitions."""
