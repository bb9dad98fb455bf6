"""Tables for people to read, as text, Markdown, HTML and LaTeX."""
