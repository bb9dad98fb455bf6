"""Graph languages with a grammar of their own: DOT, dagitty and Tetrad."""
