"""Turns the lower bound of a budget search into a proof that the checker can follow."""
