"""Results as LaTeX, in ASCII; and the marked copy of a manuscript."""
