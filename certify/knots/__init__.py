"""The invariants of one knot or link: a 2-bridge one in any common notation, or a diagram."""

from certify.knots.answer import Answer
from certify.knots.calculator import LIMIT, calculate
from certify.knots.errors import NotationError
from certify.knots.link import Link
from certify.knots.notations.two_bridge import describe

__all__ = ["LIMIT", "Answer", "Link", "NotationError", "calculate", "describe"]
