"""Claims about tuples: their goals, the invariants that prove them, and their faults."""
