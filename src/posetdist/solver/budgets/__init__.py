"""What all classes share of the budget method: the loop, the master and its proof."""
