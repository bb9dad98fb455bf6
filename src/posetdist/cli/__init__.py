"""The command line: one command in each file, with no logic of its own."""
