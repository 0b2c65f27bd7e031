"""The generating function of a formula on a cone.

The cone has two more variables, "<x>" and "<y>", and a point counts with the monomial that has
these exponents. A formula is multiplied out, and its sums become further parameters. What is left
are products of a polynomial, of exponentials and of *tables* (binomials, coefficients and
sequences) that share no parameter. Each has a rational series in its parameters.

Every factor is looked at, even beside a 0. So a series is found only if the formula has a value
throughout the cone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial, reduce
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.generating import cones
from certify.kernel.generating.cones import Cone, Form, NotAffine, is_fixed, parameters, pieces
from certify.kernel.generating.ratios import NOTHING, UNIT, Ratio, ratio_of, rows
from certify.kernel.generating.sections import along_rays, weighted
from certify.kernel.limits import Undecided
from certify.kernel.meaning.evaluation import power
from certify.kernel.numbers.algebraic import Number
from certify.kernel.numbers.laurent import Exponents, Laurent, monomial
from certify.kernel.sequences.tails import Split, Tail, spectrum
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, ZERO, C
from certify.kernel.terms.rewriting import free, minus, replace

TailOf = Callable[[lang.Number], Tail]  # of a term in c, for c = 0, 1, 2, ...
_OUTSIDE = (
    "no rational generating function is known: a binomial, a count or a sequence is multiplied by"
    " another, or something is divided by a variable"
)
_GEOMETRIC = Ratio(UNIT, (UNIT + monomial(1, 0, -1),))
PASCAL = Ratio(UNIT, (UNIT + monomial(1, 0, -1) + monomial(1, 1, -1),))


def _total(parts: Iterable[Ratio]) -> Ratio:
    return reduce(Ratio.plus, parts, NOTHING)


def generating(term: lang.Number, cone: Cone, tail_of: TailOf) -> Ratio:
    return _Summer(tail_of).product([term], [], cone)


class _Summer(NamedTuple):
    tail_of: TailOf
    merges: int = 3  # that may still be made: a condition can undo one, as it cuts the new cones

    def product(self, waiting: list[lang.Number], plain: list[lang.Number], cone: Cone) -> Ratio:
        """The series of a product, of which the `plain` factors cannot be taken apart."""
        limits.spend(100)
        if not waiting:
            found = pieces(cone, partial(_Product, plain, self.tail_of))
            return _total(self._of_plain(plain, own) for _, own in found)
        term, *rest = waiting

        def instead(*factors: lang.Number, on: Cone = cone) -> Ratio:
            return self.product([*factors, *rest], plain, on)

        fresh = lang.Var(f"<{len(cone)}>")
        match term:
            case _ if is_fixed(term, cone):
                pass
            case lang.Add(a, b) if not _is_linear(term):
                return instead(a).plus(instead(b))
            case lang.Mul(a, b):
                return instead(a, b)
            case lang.Div(a, b) if a is not ONE or isinstance(b, (lang.Mul, lang.Pow)):
                return instead(a, *_inverses(b))
            case lang.Pow(a, lang.Int(n)) if 1 <= n <= limits.DEGREE:
                return instead(*[a] * n)
            case lang.If(condition, a, b):
                return _by_cases(condition, (b, a), cone, instead)
            case lang.Call(lang.Formula(body), index) if free(body) <= {"c"}:
                found_at = pieces(cone, partial(cones.whole_form, index))
                body = replace(body, C, fresh)
                return _total(instead(body, on={**own, fresh.name: at}) for own, at in found_at)
            case lang.Summation(variable, low, high, body):
                body, ranges = replace(body, variable, fresh), _ranges(fresh, low, high, cone)
                return _total([instead(ZERO), *(instead(body, on=own) for own in ranges)])
        return self.product(rest, [*plain, term], cone)

    def _of_plain(self, plain: list[lang.Number], found: _Product) -> Ratio:
        if found.instead is None:
            return found.series()
        if not self.merges:
            raise Undecided(_OUTSIDE)
        inner = self._replace(merges=self.merges - 1)
        whole, excess = (inner.product([], plain, cone) for cone in found.instead)
        return whole.plus(excess.scaled(-1))


def _is_linear(term: lang.Number) -> bool:
    """Whether it is kept as one factor of a polynomial. Either answer is sound."""
    match term:
        case lang.Add(a, b):
            return _is_linear(a) and _is_linear(b)
        case lang.Mul(a, b) if not (free(a) and free(b)):
            return _is_linear(a) and _is_linear(b)
    return isinstance(term, lang.Var) or not free(term)


def _inverses(term: lang.Number) -> list[lang.Number]:
    """Factors of 1 / term."""
    match term:
        case lang.Mul(a, b):
            return _inverses(a) + _inverses(b)
        case lang.Pow(lang.Int(base), exponent) if base:
            return [lang.Pow(term.left, minus(ZERO, exponent))]
    return [lang.Pow(term, lang.Int(-1))]


def _by_cases(
    condition: lang.Condition,
    branches: tuple[lang.Number, lang.Number],
    cone: Cone,
    series: Callable[..., Ratio],
) -> Ratio:
    """If one case is only on some lines or points, the other is taken on the whole cone and then
    corrected there, so that a far exception does not cut up the tables."""
    cases = list(pieces(cone, partial(cones.holds, condition)))
    for rare in (True, False):
        thin = [piece for piece, truth in cases if truth == rare]
        if thin and all(cones.dimension(piece) < cones.dimension(cone) for piece in thin):
            change = minus(branches[rare], branches[not rare])
            with suppress(Undecided):
                return _total([series(branches[not rare]), *(series(change, on=p) for p in thin)])
    return _total(series(branches[truth], on=piece) for piece, truth in cases)


def _ranges(variable: lang.Var, low: lang.Number, high: lang.Number, cone: Cone) -> Iterable[Cone]:
    """The cone with one more variable, which takes the integers from low to high."""
    least = lang.Add(low, lang.Mod(minus(ZERO, low), ONE))
    for piece, start in pieces(cone, partial(cones.whole_form, least)):
        wider = {name: (*form, 0) for name, form in piece.items()} | {variable.name: (*start, 1)}
        inside = pieces(wider, partial(cones.holds, lang.Cmp("<=", variable, high)))
        yield from (own for own, truth in inside if truth)


class _Product:
    """Plain factors on a cone, sorted by their kinds."""

    def __init__(self, factors: list[lang.Number], tail_of: TailOf, cone: Cone) -> None:
        self.cone, self.constant = cone, 1
        self.forms: list[Form] = []  # the factors of the polynomial
        self.rates: dict[int, Number] = defaultdict(lambda: 1)  # the base to the power of each mi
        # A series, the parameters of its indices, and their start and rays unless they are these.
        self.tables: list[tuple[Ratio, list[int], Exponents, list[Exponents]]] = []
        self.lines: dict[
            int, lang.Number
        ] = {}  # the other factors that have only mi, with c for it
        self.instead: tuple[Cone, Cone] | None = None  # if a table needs `cones.merged`
        for factor in factors:
            self._sort(factor)
        for i, term in self.lines.items():
            try:
                series = _of_tail(term, tail_of(term))
            except Split as split:
                cones.cut_by_residue(i, *split.args)
            self.tables.append((series, [i], (0, 0), []))

    def _sort(self, factor: lang.Number) -> None:
        cone = self.cone
        match factor:
            case _ if is_fixed(factor, cone):
                self.constant *= cones.fixed_value(factor, cone)
            case lang.Pow(a, n) if is_fixed(a, cone) and (base := cones.fixed_value(a, cone)):
                first, *steps = cones.whole_form(n, cone)
                self.constant *= power(base, first)
                for i, step in enumerate(steps, 1):
                    self.rates[i] *= power(base, step)
            case lang.Binomial(a, b):
                self._table(PASCAL, cones.whole_form(a, cone), cones.whole_form(b, cone))
            case lang.Coefficient(function, a, b):
                indices = [cones.with_whole_steps(cones.form_of(own, cone)) for own in (a, b)]
                self._table(ratio_of(function.body), *indices)
            case lang.Call(sequence, index):
                form = cones.form_of(index, cone)
                self._line(lang.Call(sequence, cones.line_term(form)), [form])
            case lang.Counted(series, size):
                form = cones.form_of(size, cone)
                self._line(lang.Counted(series, cones.line_term(form)), [form])
            case _:
                try:
                    self.forms.append(cones.form_of(factor, cone))
                except NotAffine:
                    forms = [cone[name] for name in free(factor) & cone.keys()]
                    self._line(cones.on_line(factor, cone), forms)

    def _line(self, term: lang.Number, forms: list[Form]) -> None:
        i, *others = parameters(*forms) or [0]
        if others:
            self.instead = self.instead or cones.merged(self.cone, *forms)
            if self.instead is None:
                raise Undecided(_OUTSIDE)
        elif i:
            self.lines[i] = lang.Mul(self.lines.get(i, ONE), term)
        else:
            self.constant *= cones.fixed_value(term, {"c": (0,)})

    def _table(self, series: Ratio, across: Form, down: Form) -> None:
        used, start = parameters(across, down), (across[0], down[0])
        if type(across[0]) is not int or type(down[0]) is not int:
            self.constant = 0
        elif not used:
            self.constant *= next(rows(series, start[0], *start))[1].get(start[1], 0)
        else:
            self.instead = self.instead or cones.merged(self.cone, across, down)
            self.tables.append((series, used, start, [(across[i], down[i]) for i in used]))

    def series(self) -> Ratio:
        if not self.constant:
            return NOTHING
        used = [i for _, own, _, _ in self.tables for i in own]
        if len(set(used)) < len(used) or any(len(rays) > 2 for *_, rays in self.tables):
            raise Undecided(_OUTSIDE)
        groups = [
            (own, along_rays(series, start, *rays) if rays else series)
            for series, own, start, rays in self.tables
        ]
        groups += [([i], _GEOMETRIC) for i in parameters(*self.cone.values()) if i not in used]
        first = monomial(self.cone["<x>"][0], self.cone["<y>"][0], self.constant)
        return _total(
            reduce(Ratio.times, (self._placed(*own, degrees) for own in groups), Ratio(first * a))
            for degrees, a in _multiplied_out(self.forms).items()
        )

    def _placed(self, used: list[int], series: Ratio, degrees: tuple[int, ...]) -> Ratio:
        """From a series in some parameters, that in x and y with their powers and exponentials."""
        for axis, i in enumerate(used):
            for _ in range(degrees.count(i)):
                series = weighted(series, axis)

        def change(at: Exponents, a: Number) -> tuple[Exponents, Number]:
            x = y = 0
            for i, n in zip(used, at, strict=False):
                x, y = x + n * self.cone["<x>"][i], y + n * self.cone["<y>"][i]
                a *= power(self.rates[i], n)
            return (x, y), a

        return series.mapped(change)


def _multiplied_out(forms: list[Form]) -> dict[tuple[int, ...], Number]:
    """The coefficient of each product of parameters."""
    found: dict[tuple[int, ...], Number] = {(): 1}
    for form in forms:
        limits.spend(20 * len(found) * len(form))
        before, found = found, defaultdict(int)
        for own, a in before.items():
            for i in (0, *parameters(form)):
                found[tuple(sorted((*own, i))) if i else own] += a * form[i]
    return found


def _of_tail(term: lang.Number, tail: Tail) -> Ratio:
    """The rule of a sequence, as a denominator, leaves only the first terms of its series."""
    factors = [Laurent(((n, 0), a) for n, a in enumerate(p[::-1])) for p in sorted(tail.roots)]
    count = tail.start + tail.order
    limits.within(count, limits.SIZE, "terms of a recurrence")
    first = Laurent(((n, 0), cones.fixed_value(term, {"c": (n,)})) for n in range(count))
    whole = Ratio(first, tuple(factors * tail.repeats))
    return whole._replace(top=Laurent(own for own in first * whole.bottom if own[0][0] < count))


def tail_by_series(term: lang.Number, first: int, step: int, tail_of: TailOf) -> Tail:
    """The tail of a term in c along first + step * n: its denominator is a rule."""
    series = generating(term, {"c": (first, step), "<x>": (0, 1), "<y>": (0, 0)}, tail_of)
    rules = []
    for factor in series.factors:
        rules.append(tuple(factor.terms.get((i, 0), 0) for i in range(max(factor)[0][0], -1, -1)))
    degree = max((i for (i, _), _ in series.top), default=0)
    start = max(0, degree + 1 - sum(len(rule) - 1 for rule in rules))
    at = cache(lambda n: cones.fixed_value(term, {"c": (first + step * n,)}))
    return Tail(at, start, *spectrum(tuple(rules)))
