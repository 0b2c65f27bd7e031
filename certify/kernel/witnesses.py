"""Witnesses: what the kernel asks for while it checks a claim. None of them is trusted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from certify.kernel import limits
from certify.kernel.limits import Rejected
from certify.kernel.terms.schema import require

# Given a kind of witness and what it is for, an adviser answers with plain JSON data.
Adviser = Callable[[str, Any], Any]

# A list stands for any number of such items, a tuple for exactly these, a set for one of its
# members, and {None: s} for s or None.
SHAPES: dict[str, Any] = {
    "premises": [(int, int)],  # the rules for the invariants, as in `premises.chosen`
    "translate": bool,  # whether finite memory is translated; a certificate leaves out a no
    "enumerate": bool,  # whether a finite range is checked tuple by tuple
    "invariant": (bool, [(int, int, {None: int})]),  # windowed; words, as in `invariants.facts_at`
    "spaces": (bool, [(int, int, int)]),  # windowed; words, as in `identities._vanishes`
    "example": {None: (int, [int])},  # c and a tuple; None for an empty set
    "count": frozenset(["enumerate", "factors", "square", "blocks", "slices"]),  # the method
    "recurrence": [[int]],  # monic factors, each with its lowest coefficient first
    "counterexample": (int, [int], bool),  # c; a tuple, or k; whether it is in a target
    "table": bool,  # whether a subtotal is found by machines
    "rule": [(int, int, int)],  # a polynomial in x and y: two exponents and a coefficient each
    "fraction": ([(int, int, int)], [(int, int, int)]),  # a numerator and a denominator
    "region": (int, [int]),  # a slope, as in `regions.region`; conditions that are not needed
    "marked": int,  # the comparison by which a total is sliced
    "telescoper": ([(int, int, int)],) * 3,  # L, P and E, as in `telescoping.constant_term_rule`
    "annihilator": [[int]],  # polynomials, as in `Ring.rule_of`
    "law": bool,  # whether the total of an absolute value is estimated by a limit law
}


def _shaped(data: Any, shape: Any) -> Any:
    if type(data) is shape:
        if shape is int and not -1000 < data < 1000:
            require(data, "INT")
            limits.spend(data.bit_length() ** 2 // 1000)
        return data
    if type(shape) is dict:
        return None if data is None else _shaped(data, shape[None])
    if type(shape) is frozenset and type(data) is str and data in shape:
        return data
    if type(data) is list and type(shape) is list:
        limits.spend(20 * len(data))
        return tuple([_shaped(item, shape[0]) for item in data])
    if type(data) is list and type(shape) is tuple and len(data) == len(shape):
        return tuple(map(_shaped, data, shape))
    raise Rejected("a witness is malformed")


class Inquiry:
    """The questions about one claim, and the invariants that have been checked on the way."""

    def __init__(self, adviser: Adviser) -> None:
        self._adviser = adviser
        self.invariants: list[Any] = []  # for the solvers' second opinion

    def ask(self, kind: str, subject: object) -> Any:
        """The adviser's answer, in tuples, if it has the right shape."""
        return _shaped(self._adviser(kind, subject), SHAPES[kind])
