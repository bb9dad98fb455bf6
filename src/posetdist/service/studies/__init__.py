"""`study`: many runs of a simulation, each an estimate with its own truth."""
