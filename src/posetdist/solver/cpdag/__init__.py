"""CPDAGs and polytree CPDAGs."""
