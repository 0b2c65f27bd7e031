"""A recurrence with polynomial coefficients, guessed from terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from certify.kernel.limits import Undecided
from certify.kernel.numbers.polynomials import Polynomial, substituted, trimmed
from certify.search.middle.dependencies import PRIMES, TOO_LARGE, Vector, first_dependency, lifted
from certify.search.witnesses.recurrences import residue

Terms = Mapping[int, Fraction]
_UNKNOWNS = (16, 40, 100)  # coefficients of a rule, in each round
_ORDER, _DEGREE = 32, 7
_SPARE = 16  # equations beyond those, and again terms on which the rule is tried


def obeys(rule: list[Polynomial], terms: Terms, c: int) -> bool:
    """Whether the sum of rule[j](c) u(c - j) is 0."""
    return not sum(substituted(p, c) * terms[c - j] for j, p in enumerate(rule))


def guessed(terms_up_to: Callable[[int], Terms], first: int) -> list[Polynomial]:
    """A rule of low degree that the terms obey from some c on, as in `obeys`.

    The latest terms are used, since the earliest may be exceptions.
    """
    for unknowns in _UNKNOWNS:
        last = first + _ORDER + unknowns + 3 * _SPARE
        terms = terms_up_to(last)
        places = range(last - unknowns - _SPARE, last + 1)
        for degree in range(_DEGREE + 1):
            rule = _fitted(terms, places, degree, min(unknowns // (degree + 1), _ORDER + 1))
            tried = range(places[0] - _SPARE, last + 1)
            if rule and rule[0] and all(obeys(rule, terms, c) for c in tried):
                return rule
    raise Undecided(TOO_LARGE)


def _fitted(terms: Terms, places: range, degree: int, length: int) -> list[Polynomial] | None:
    """The shortest rule of this degree that holds at these places."""

    def columns(prime: int) -> Iterator[Vector]:
        residues = {c: residue(a, prime) for c, a in terms.items()}
        for back in range(length):
            for power in range(degree + 1):
                yield {c: c**power * residues[c - back] for c in places}

    for prime in PRIMES[:2]:
        if (factors := first_dependency(columns(prime), prime)) is None:
            return None
        if numbers := lifted(factors, prime):
            return [
                trimmed(numbers[i : i + degree + 1]) for i in range(0, len(numbers), degree + 1)
            ]
    return None
