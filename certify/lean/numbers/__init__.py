"""Proofs about numbers: counts, closed forms, signs and radicals."""
