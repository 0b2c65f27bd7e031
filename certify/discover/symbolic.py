"""Numbers of the proof language as sympy expressions, and back. No text is parsed on the way."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy

from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE, TRUE, ZERO, C, X
from certify.kernel.terms.rewriting import constant, replace
from certify.kernel.terms.term import Term
from certify.syntax.printing import show
from certify.syntax.printing.conventions import free

c = sympy.Symbol("c", integer=True)
k = sympy.Symbol("k", integer=True)
x, y = sympy.symbols("x y")

_DIRECT: dict[type[Term], Any] = {
    lang.Add: operator.add,
    lang.Sub: operator.sub,
    lang.Mul: operator.mul,
    lang.Div: operator.truediv,
    lang.Pow: operator.pow,
    lang.Neg: operator.neg,
    lang.Max: sympy.Max,
    lang.Min: sympy.Min,
    lang.Pi: lambda: sympy.pi,
    lang.Abs: sympy.Abs,
    lang.Conj: sympy.conjugate,
    lang.Delta: sympy.KroneckerDelta,
    lang.And: sympy.And,
    lang.Or: sympy.Or,
    lang.Not: sympy.Not,
}
_NO_VALUE = lang.Div(ONE, ZERO)


def to_sympy(term: lang.Number | lang.Condition, names: Mapping[str, Any] | None = None) -> Any:
    """A number or a condition. `names` gives values to variables; c, k, x, y are symbols otherwise.

    A count, a total or a sequence with a recurrence becomes an undefined function of its index,
    which `from_sympy` turns back.
    """
    names = {"c": c, "k": k, "x": x, "y": y, **(names or {})}

    def of(part: lang.Number | lang.Condition) -> Any:
        return to_sympy(part, names)

    match term:
        case lang.Int(n):
            return sympy.Integer(n)
        case lang.Var(name) if name in names:
            return names[name]
        case lang.Def(_, body):
            return of(body)
        case lang.Always():
            return sympy.true
        case lang.Sub(a, lang.Mod(b, one)) if a is b and one is ONE:
            return sympy.floor(of(a), evaluate=of(a).is_number)
        case lang.Mod(a, m):  # sympy's rewriting of nested remainders can change their value
            return sympy.Mod(of(a), of(m), evaluate=of(a).is_number)
        case lang.Cmp(relation, a, b):
            return sympy.Rel(of(a), of(b), relation)
        case lang.If():
            return sympy.Piecewise(*_branches(term, names))
        case lang.Root(a, n):
            return sympy.real_root(of(a), n) if n % 2 else sympy.root(of(a), n)
        case lang.RootSum(polynomial, summand):
            inner = {**names, "x": x}
            body = sympy.Lambda(x, to_sympy(summand, inner))
            return sympy.RootSum(to_sympy(polynomial, inner), body, x)
        case lang.Binomial(upper, lower):  # sympy's is not 0 for a negative upper index
            return sympy.Piecewise(
                (sympy.binomial(of(upper), of(lower)), of(upper) >= 0), (0, True)
            )
        case lang.Summation(variable, low, high, body):  # nor is its sum 0 between reversed bounds
            n, first = sympy.Dummy(variable.name, integer=True), sympy.ceiling(of(low))
            last = sympy.Max(sympy.floor(of(high)), first - 1)
            return sympy.Sum(to_sympy(body, {**names, variable.name: n}), (n, first, last))
        case lang.Subtotal() | lang.Coefficient() if free(term) <= {"c"}:
            return _function(term)(names["c"])
        case lang.Call(sequence, index):
            rule = sequence
            while isinstance(rule, lang.Def):
                rule = rule.body
            if isinstance(rule, lang.Formula):
                return to_sympy(rule.body, {"c": of(index)})
            return _function(lang.Call(sequence, C))(of(index))
        case lang.Size(over):
            return _function(lang.Size(lang.Set(over.family, C)))(of(over.size))
        case (
            lang.Total(statistic, over)
            | lang.Mean(statistic, over)
            | lang.Variance(statistic, over)
        ):
            return _function(type(term)(statistic, lang.Set(over.family, C)))(of(over.size))
        case lang.At():
            return _function(term)(0)
        case _ if type(term) in _DIRECT:
            return _DIRECT[type(term)](*map(of, term.fields))
    raise ValueError(f"`{term.tag}` has no counterpart in sympy")


def _branches(term: lang.Number, names: Mapping[str, Any]) -> list[tuple[Any, Any]]:
    if not isinstance(term, lang.If):
        return [] if term is _NO_VALUE else [(to_sympy(term, names), True)]
    first = to_sympy(term.then, names), to_sympy(term.condition, names)
    return [first, *_branches(term.otherwise, names)]


def _function(template: lang.Number) -> Any:
    name = show(template, "number").removesuffix("(c)").replace("(c)", "")
    return sympy.Function(name, certify_term=template)


def from_sympy(expr: Any) -> lang.Number:
    """The number that an exact expression in c, k, x and y stands for; else a ValueError."""
    return _number(expr, None)


def _number(expr: Any, root: Any) -> lang.Number:
    """`root` is the variable of the RootSum around the expression, if there is one."""

    def of(part: Any) -> lang.Number:
        return _number(part, root)

    if isinstance(expr, float | sympy.Float):
        raise ValueError(f"{expr} is a float; use an exact number, such as sympy.Rational(1, 3)")
    if isinstance(expr, int | Fraction | sympy.Rational) and not isinstance(expr, bool):
        return constant(Fraction(int(expr.numerator), int(expr.denominator)))
    if not isinstance(expr, sympy.Expr):
        raise ValueError(f"expected a number or a sympy expression, found {type(expr).__name__}")
    match expr:
        case sympy.Symbol() if expr == root:
            return X
        case sympy.Symbol(name="c"):
            return C
        case sympy.Dummy():
            return lang.Var(f"n{expr.dummy_index}")
        case sympy.Symbol(name="k" | "y") | sympy.Symbol(name="x") if root is None:
            return lang.Var(expr.name)
        case sympy.Symbol():
            raise ValueError(f"the variables are c, k, x and y, but the expression has {expr.name}")
        case sympy.Add():
            first, *others = expr.as_ordered_terms()
            total = of(first)
            for part in others:
                negative = part.as_coeff_Mul()[0].is_negative
                total = lang.Sub(total, of(-part)) if negative else lang.Add(total, of(part))
            return total
        case sympy.Mul():
            coefficient, rest = expr.as_coeff_Mul()
            return _product([coefficient, *rest.as_ordered_factors()], root)
        case sympy.Pow(exp=sympy.Rational() as exponent) if exponent < 0:
            return _product([expr], root)
        case sympy.Pow(exp=sympy.Rational() as exponent) if exponent.q > 1:
            base = expr.base
            if not (base.is_number and (base.is_positive or (base.is_real and exponent.q == 2))):
                raise ValueError(f"{expr} is not a root of a positive constant")
            radical = lang.Root(of(base), int(exponent.q))
            return radical if exponent.p == 1 else lang.Pow(radical, lang.Int(int(exponent.p)))
        case sympy.Pow():
            return lang.Pow(of(expr.base), of(expr.exp))
        case sympy.Mod() if not expr.args[1].is_negative:
            return lang.Mod(*map(of, expr.args))
        case sympy.floor():
            return lang.Sub(of(expr.args[0]), lang.Mod(of(expr.args[0]), ONE))
        case sympy.ceiling():
            return lang.Add(of(expr.args[0]), lang.Mod(of(-expr.args[0]), ONE))
        case sympy.Abs():
            return lang.Abs(of(expr.args[0]))
        case sympy.conjugate():
            return lang.Conj(of(expr.args[0]))
        case sympy.KroneckerDelta() if len(expr.args) == 2:
            return lang.Delta(*map(of, expr.args))
        case sympy.Max() | sympy.Min():
            relation = ">=" if isinstance(expr, sympy.Max) else "<="
            return reduce(lambda a, b: lang.If(lang.Cmp(relation, a, b), a, b), map(of, expr.args))
        case sympy.binomial() if expr.args[1].is_Integer:
            return of(sympy.expand_func(expr))
        case sympy.binomial():  # sympy's is not 0 for a negative upper index
            upper, lower = map(of, expr.args)
            return lang.If(lang.Cmp(">=", upper, ZERO), lang.Binomial(upper, lower), _NO_VALUE)
        case sympy.Sum() if len(expr.limits) == 1 and isinstance(expr.variables[0], sympy.Dummy):
            n, first, last = expr.limits[0]
            variable = lang.Var("n" + "'" * len(expr.function.atoms(sympy.Sum)))
            body = replace(of(expr.function), of(n), variable)
            return _summation(body, variable, first, last, of)
        case sympy.Piecewise():
            result: lang.Number = _NO_VALUE
            for branch, condition in reversed(expr.args):
                test = _condition(condition, root)
                result = of(branch) if test is TRUE else lang.If(test, of(branch), result)
            return result
        case sympy.RootSum() if root is None:
            (variable,), summand = expr.fun.variables, expr.fun.expr
            polynomial = expr.poly.as_expr(variable)
            return lang.RootSum(_number(polynomial, variable), _number(summand, variable))
    if expr is sympy.I:
        return lang.Root(lang.Int(-1), 2)
    if expr is sympy.GoldenRatio:
        return of((1 + sympy.sqrt(5)) / 2)
    template: lang.Number | None = getattr(expr.func, "certify_term", None)
    if template is not None:
        return replace(template, C, of(expr.args[0]))
    raise ValueError(f"the proof language has no counterpart of {expr} ({expr.func.__name__})")


def _summation(
    body: lang.Number, n: lang.Var, first: Any, last: Any, of: Callable[[Any], lang.Number]
) -> lang.Number:
    """A sum as `to_sympy` writes it. Between reversed bounds, sympy's is not 0."""
    if isinstance(last, sympy.Max) and first - 1 in last.args:
        last = sympy.Max(*(bound for bound in last.args if bound != first - 1))
        return lang.Summation(n, of(first), of(last), body)
    in_order: lang.Condition = lang.Cmp(">=", of(last), of(first - 1))
    return lang.If(in_order, lang.Summation(n, of(first), of(last), body), _NO_VALUE)


def _product(factors: list[Any], root: Any) -> lang.Number:
    above, below = [], []
    for factor in factors:
        if factor.is_Rational:
            above += [factor.p] * (factor.p != 1)
            below += [factor.q] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(factor.base**-factor.exp)
        else:
            above.append(factor)
    top, bottom = (
        reduce(lambda a, b: lang.Mul(a, b), [_number(part, root) for part in side] or [ONE])
        for side in (above, below)
    )
    if above[:1] == [-1] and above[1:]:
        top = lang.Neg(_product(above[1:], root))
    return top if bottom is ONE else lang.Div(top, bottom)


def _condition(expr: Any, root: Any) -> lang.Condition:
    match expr:
        case sympy.Rel():
            return lang.Cmp(expr.rel_op, _number(expr.lhs, root), _number(expr.rhs, root))
        case sympy.And() | sympy.Or():
            form = lang.And if isinstance(expr, sympy.And) else lang.Or
            return reduce(lambda a, b: form(a, b), [_condition(a, root) for a in expr.args])
        case sympy.Not():
            return lang.Not(_condition(expr.args[0], root))
    if expr is sympy.true:
        return TRUE
    raise ValueError(f"the proof language has no counterpart of the condition {expr}")
