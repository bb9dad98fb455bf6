"""From what the user gave to matched graphs of a class, with a note for each assumption."""
