"""What `consensus` does around the solver: members, weights, support, words and the figure."""
