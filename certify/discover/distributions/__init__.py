"""Formulas for how many elements have each value of a statistic."""
