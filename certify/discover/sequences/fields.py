"""Numbers in the field of one polynomial's root, as polynomials in that root and back."""

from __future__ import annotations

from certify.kernel.numbers.algebraic import Algebraic, Number, any_root, roots_in
from certify.kernel.numbers.polynomials import Polynomial, divide, substituted, trimmed
from certify.kernel.sequences import roots
from certify.kernel.sequences.tails import product_of


def at_root(p: Polynomial, equation: Polynomial) -> Number:
    """p at a root of a monic equation."""
    _, x = any_root(equation)
    return divide(substituted(p, x), 1)


def in_powers(a: Algebraic) -> Polynomial:
    """The polynomial from which `at_root` makes this number."""
    [root] = roots_in(a)
    coefficients: list[Number] = [0] * root.degree
    for monomial, numerator in a.terms:
        n = dict(monomial).get(root, 0)
        coefficients[n] = divide(numerator * root.multiple**n, a.denominator)
    return trimmed(coefficients)


def powered(p: Polynomial, k: int) -> Polynomial:
    """The polynomial whose roots are the distinct k-th powers of the roots of p."""
    return product_of(roots.powered(roots.roots_of([p]), k))
