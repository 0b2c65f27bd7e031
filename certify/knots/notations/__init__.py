"""Readers of the ways to write one knot or link: fractions, names, codes and symbols."""
