"""Readers of background knowledge."""
