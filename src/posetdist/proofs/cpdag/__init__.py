"""Checks for CPDAGs and polytree CPDAGs."""
