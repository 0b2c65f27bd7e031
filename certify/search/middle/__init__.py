"""Witnesses for the middle of a table, and recurrences guessed from terms."""
