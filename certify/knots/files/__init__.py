"""Many knots at once: the files that people save, and the table of results."""
