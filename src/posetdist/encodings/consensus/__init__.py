"""Integer programs for the median of many graphs."""
