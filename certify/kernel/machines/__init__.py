"""Weighted automata, and those of statistics, properties, maps and families."""
