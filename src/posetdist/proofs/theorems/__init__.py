"""Checks of theorems, and of counterexamples to claims."""
