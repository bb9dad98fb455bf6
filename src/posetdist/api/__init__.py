"""The public functions: they read input, call a solver and describe the result."""
