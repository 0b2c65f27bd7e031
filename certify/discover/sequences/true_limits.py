"""What the values of a refuted limit do instead.

The limit is guessed from exact values at large c, and is told only if the kernel proves it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import prod

from certify.kernel import limits
from certify.kernel.limits import KernelError, Undefined
from certify.kernel.sequences.values import number, number_at
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C, X
from certify.kernel.terms.rewriting import constant
from certify.proving import numerals
from certify.proving.failed_premises import standing_premises
from certify.proving.results import ClaimResult, StatementResult
from certify.proving.statements import prove_claim
from certify.search.advice import with_counts
from certify.search.witnesses.premises import assuming
from certify.syntax.printing import show

_FIRST, _STRIDE, _SAMPLES = 360, 12, 12  # the values of c from which a limit is guessed
_SEARCHED = 5_000  # the last c at which the range may start
_MODULI = (2, 3, 4, 6)  # for values that have a limit on each residue class only
_PLACES = 60  # of an irrational value
_DENOMINATOR, _COEFFICIENT = 10**9, 10**4  # the largest in a guess
_CLOSE = Fraction(1, 10**20)

Samples = dict[int, Fraction]


def explained(results: Iterable[StatementResult]) -> list[StatementResult]:
    """The results, with the true limit in the counterexample of each false one."""
    run, completed = list(results), []
    for result in run:
        with assuming(standing_premises(result.statement, run)):
            completed.append(replace(result, claims=tuple(map(_explained, result.claims))))
    return completed


def _explained(result: ClaimResult) -> ClaimResult:
    claim, found = result.claim, result.counterexample
    if found is None or not isinstance(claim.assertion, lang.Limit):
        return result
    try:
        sentence, value = _behaviour(claim.assertion.operand, claim.scope)
    except KernelError:
        return result
    if not sentence:
        return result
    found = replace(found, message=f"{found.message}: {sentence}", left=value or found.left)
    return replace(result, counterexample=found)


def _behaviour(expression: lang.Number, scope: lang.Condition) -> tuple[str | None, str | None]:
    """A sentence, if one is proved; and the limit, if there is one."""
    if value := _limit(expression, scope):
        return f"the limit is {value}", value
    if _proves(scope, lang.Div(ONE, expression), ZERO):
        return "their size grows without bound", None
    for modulus in _MODULI:
        if cases := _by_residue(expression, scope, modulus):
            return f"they tend to {' and to '.join(cases)}", None
    return None, None


def _by_residue(expression: lang.Number, scope: lang.Condition, modulus: int) -> list[str]:
    """The limit on each residue class that meets the range; none unless each has one."""
    cases = []
    for residue in range(modulus):
        inside = lang.And(scope, lang.Cmp("==", lang.Mod(C, lang.Int(modulus)), lang.Int(residue)))
        if prove_claim(lang.Claim(inside, lang.Limit(ZERO, ZERO))).vacuous:
            continue
        if not (value := _limit(expression, inside)):
            return []
        cases.append(f"{value} for c = {residue} mod {modulus}")
    return cases


def _limit(expression: lang.Number, scope: lang.Condition) -> str | None:
    if not (samples := _samples(expression, scope)):
        return None
    for guess in _guesses(samples):
        if _proves(scope, expression, guess):
            text = show(guess, "number")
            numeral = numerals.numeral(number(with_counts(guess), {}))
            return text if numeral == text else f"{text}, which is {numeral}"
    return None


def _proves(scope: lang.Condition, expression: lang.Number, value: lang.Number) -> bool:
    return prove_claim(lang.Claim(scope, lang.Limit(expression, value))).verdict == "proved"


@limits.metered(limits.STEPS // 2)
def _samples(expression: lang.Number, scope: lang.Condition) -> Samples:
    """Real values at some large c of the range."""
    expression, in_range = with_counts(expression), with_counts(lang.If(scope, ONE, ZERO))
    samples: Samples = {}
    c = _FIRST
    while c < _SEARCHED and len(samples) < _SAMPLES:
        if not number_at(in_range, c):
            c += 1
            continue
        try:
            value = number_at(expression, c)
            is_rational = isinstance(value, int | Fraction)
            samples[c] = Fraction(value if is_rational else numerals.decimal(value, _PLACES))
        except (Undefined, ValueError):  # no value, or one that is not real
            return {}
        c += _STRIDE
    return samples


def _guesses(samples: Samples) -> Iterator[lang.Number]:
    """Simple numbers near the last value, or near where the values lead as 1/c tends to 0."""
    extrapolated = sum(
        value * prod(Fraction(c, c - other) for other in samples if other != c)
        for c, value in samples.items()
    )
    estimates = samples[max(samples)], Fraction(extrapolated)
    for estimate in estimates:
        near = estimate.limit_denominator(_DENOMINATOR)
        if abs(near - estimate) * near.denominator**2 < Fraction(1, 10**6):
            yield constant(near)
    for estimate in estimates:
        yield from _radicals(estimate)


def _radicals(estimate: Fraction) -> Iterator[lang.Number]:
    """A root of a quadratic, or the only real root of a cubic, that is close to the estimate."""
    import mpmath
    import sympy

    from certify.discover.sequences.asymptotics import Root
    from certify.discover.symbolic import from_sympy

    if not _CLOSE < abs(estimate) < _COEFFICIENT:
        return
    with mpmath.workdps(_PLACES):
        near = mpmath.mpf(estimate.numerator) / estimate.denominator
        found = mpmath.findpoly(near, 3, maxcoeff=_COEFFICIENT, tol=float(_CLOSE), maxsteps=2000)
    if found and len(found) == 3:
        roots = sympy.Poly(found, sympy.Dummy()).real_roots()
        yield from map(from_sympy, sorted(roots, key=lambda root: abs(root - estimate))[:1])
    elif found and len(found) == 4:
        monic = tuple(Fraction(a, found[0]) for a in reversed(found))
        if radical := Root(X, monic, float(estimate)).radical:
            yield radical.body
