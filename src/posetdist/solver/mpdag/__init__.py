"""MPDAGs and polytree MPDAGs."""
