"""Proofs about all tuples, by machines that read them and by invariants of those machines."""
