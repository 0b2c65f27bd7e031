"""Readers of the ways to write one knot or link: fractions, names, codes and symbols."""

# What a bare list may be declared to be, by an option or by the title of its column.
NOTATIONS = ("pd", "dt", "gauss", "braid", "conway", "two-bridge", "montesinos", "pretzel")
