"""One search on several cores."""
