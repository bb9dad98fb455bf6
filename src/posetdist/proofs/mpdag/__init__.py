"""Checks for MPDAGs and polytree MPDAGs."""
