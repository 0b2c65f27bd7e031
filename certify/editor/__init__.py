"""Verdicts as the user types: the language server, `check --watch`, and highlighting.

Terms and machines are never freed. So the process of a `Session` holds none: `reading/` runs in one
worker and the proofs in others, and a worker that has grown is replaced.
"""
