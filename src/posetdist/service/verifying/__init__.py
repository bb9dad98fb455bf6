"""`verify`, and what ties certificates to the files and tables of a paper. None is trusted core."""
