"""The nearest valid graph."""
