"""From a result to the rows that its chart shows."""
