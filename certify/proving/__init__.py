"""Proving statements with all that they use, and the records of what a run finds out."""
