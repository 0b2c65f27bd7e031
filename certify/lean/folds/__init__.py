"""Proofs about folds with no modulus, as polynomials."""
