"""Checks for PAGs."""
