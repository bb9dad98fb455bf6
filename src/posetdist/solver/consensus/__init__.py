"""One graph from many: the median of an ensemble, and its stable core."""
