"""From the files of a manuscript to its formulas. Nothing here proves anything."""
