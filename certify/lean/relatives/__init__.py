"""Proofs about relatives and about invariants, which are replaced by statistics with tables."""
