"""The sum of a form over the relatives of a tuple, by the words of `machines.words`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import comb, lcm
from typing import Any

from certify.kernel.linear.bases import smallest
from certify.kernel.linear.forms import Form, Move, Vector, summed
from certify.kernel.linear.images import growth, run
from certify.kernel.machines.words import LETTERS, SIGNS, joint
from certify.kernel.meaning.alphabet import refine
from certify.kernel.meaning.fractions import is_modular, is_opposite
from certify.kernel.numbers.algebraic import Number
from certify.kernel.terms import lang


@cache
def over_relatives(form: Form, among: lang.Relatives) -> Form:
    """For a form without links that is 0 outside their family, at a tuple with every |b| >= 2."""
    words = smallest(_on_words(smallest(form), is_modular(among)))
    return smallest(_on_entries(words, -1 if is_opposite(among) else 1))


def _on_words(form: Form, modular: bool) -> Form:
    """The sum over the tuples that spell a word.

    Within an entry, the state holds the form's state before it, its sign, n and k. The absolute
    value so far is n + j * period, and the path has the factor C(j, k). The entry's matrix is a
    polynomial in j, and so is the sum over k of C(j, k) times its k-th difference.
    """
    top, period = max([2, *map(abs, form.alphabet.cuts)]) + 1, form.alphabet.modulus

    def closed(p: Any, sign: int, n: int, k: int) -> Vector:
        return summed(
            (q, (-1) ** (k - j) * comb(k, j) * factor)
            for j in range(k + 1)
            for q, factor in form.step({p: 1}, sign * (n + j * period)).items()
        )

    def onward(state: Any, letter: int) -> Iterator[tuple[Any, Number]]:
        if state[0] == "first":
            yield from (((state[1], s, 2, 0), 1) for s in SIGNS if modular or s == letter)
        elif state[0] == "turn":
            yield from [((state[1], letter, 2, 0), 1)] * (letter == state[2])
        elif letter != state[1]:
            yield from (((q, state[1], 2, 0), factor) for q, factor in closed(*state).items())
        else:
            p, sign, n, k = state
            yield from ((("turn", q, -sign), factor) for q, factor in closed(*state).items())
            if n + 1 < top + period:
                yield (p, sign, n + 1, k), 1
            else:
                yield from (((p, sign, top, i), 1) for i in (k, k + 1) if i <= form.degree)

    def end(state: Any) -> Number:
        if state[0] in ("first", "turn"):
            return form.end(state[1]) * (state[0] == "first")
        return form.value(closed(*state))

    @cache
    def moves(state: Any, _: int, b: int) -> list[Move]:
        return [(target, k, False) for target, k in onward(state, 1 if b >= 0 else -1)]

    return Form({("first", p): k for p, k in form.start.items()}, moves, end, LETTERS)


def _on_entries(words: Form, sign: int) -> Form:
    """The value at the word of the tuple, or with sign -1 at that of its negative. The state also
    holds the sign of the last entry."""
    periods, orders = zip(*(growth(words, letter) for letter in SIGNS), strict=True)
    order = max(orders)

    @cache
    def moves(state: Any, _: int, b: int) -> list[Move]:
        if abs(b) < 2:
            return []
        vector, own = {state[0]: 1}, 1 if sign * b > 0 else -1
        for letter in joint(state[1], own):
            vector = words.step(vector, letter)
        runs = [(k, run(words, p, own, abs(b) - 2)) for p, k in vector.items()]
        return [((q, own), k * factor, False) for k, at in runs for q, factor in at.items()]

    alphabet = refine(cuts=range(-order - 1, order + 3), modulus=lcm(*periods))
    start = {(p, 0): k for p, k in words.start.items()}
    return Form(start, moves, lambda state: words.end(state[0]), alphabet, order - 1)
