"""PAGs."""
