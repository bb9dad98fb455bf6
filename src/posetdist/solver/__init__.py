"""Everything that searches."""
