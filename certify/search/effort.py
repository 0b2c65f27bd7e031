"""Telling an author when more work may help."""

import re

from certify.kernel import limits

_MORE_MAY_DO = re.compile(r"past the limit (on the steps|of [\d,]+ (states|moves|tuples) in a)")


def with_effort(reason: str) -> str:
    """The reason, and if work has run out, how to allow more."""
    if not _MORE_MAY_DO.search(reason):
        return reason
    return f"{reason}; `--effort {10 * limits.effort}` allows ten times as much"
