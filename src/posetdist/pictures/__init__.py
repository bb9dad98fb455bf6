"""Pictures of graphs, paths and posets, as SVG, PNG, PDF or DOT."""
