"""Scores of an estimate against the truth, and their tables."""
