"""The export to Lean: statements that a reader can check, and witnesses that Lean checks.

Only `statements` has to be right. Each other folder computes what its namesake in
`lean/Certify/Method` computes, so as to find the witnesses that it will accept.
`docs/guides/lean-export.md` follows a claim through them.
"""

RECORD = "checked.json"  # in a project that Lean has checked, what the outcome was
