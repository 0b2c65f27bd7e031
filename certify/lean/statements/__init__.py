"""What a referee reads: each definition and claim in the words of `lean/Certify/Language`.

Lean cannot notice a mistake in this folder, so it imports no search, and refuses what it does not
know.
"""
