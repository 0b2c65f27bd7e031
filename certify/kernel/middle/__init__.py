"""The middle of a table: counts and totals whose series is not rational, and their limits."""
