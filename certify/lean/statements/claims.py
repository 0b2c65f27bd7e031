"""Each claim as a Lean proposition."""

from __future__ import annotations

from functools import cache
from typing import TypeAlias, assert_never

from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, free, memoized
from certify.kernel.terms.term import Term, Terms
from certify.lean.statements import helper_forms
from certify.lean.statements.code import (
    AND,
    ARROW,
    LOOSE,
    RELATION,
    Code,
    NotExported,
    call,
    function,
    infix,
    listed,
    wrapped,
)
from certify.lean.statements.expansions import written_out
from certify.lean.statements.helper_forms import Property, conjunction
from certify.lean.statements.integers import unknown_form
from certify.lean.statements.radicals import anchored, complex_condition, complex_text, has_roots
from certify.lean.statements.ranges import SizedSet, range_of, set_of
from certify.lean.statements.rows import Carried, said_by
from certify.lean.statements.statistics import is_reduced, needed, require_values
from certify.lean.statements.wording import Wording

AboutSets: TypeAlias = lang.Partition | lang.Bijection | lang.Inverse
AboutEach: TypeAlias = lang.Table | lang.Inverse | lang.Induction | lang.Every

# The forms that the export knows, by the number of fields that it knows them to have.
_KNOWN: dict[int, set[type[Term]]] = {
    0: {
        lang.Always, lang.Gap, lang.Reverse, lang.Negate,
    },
    1: {
        lang.Int, lang.Var, lang.Neg, lang.Abs, lang.Not, lang.Size, lang.Previous, lang.Formula,
        lang.Sum, lang.Count, lang.Opaque, lang.Match, lang.Exists, lang.Unique, lang.SameValue,
        lang.SameValueMod1, lang.OppositeValue, lang.OppositeValueMod1, lang.Entry, lang.Test,
        lang.Palindromes, lang.Ends, lang.Whole, lang.Cases, lang.Tuple, lang.Conj, lang.Group,
    },
    2: {
        lang.Pairs, lang.Binomial,
        lang.Def, lang.Add, lang.Sub, lang.Mul, lang.Div, lang.Mod, lang.Pow, lang.Delta, lang.And,
        lang.Or, lang.Total, lang.Mean, lang.Variance, lang.At, lang.Call, lang.RootSum, lang.After,
        lang.Least, lang.Greatest, lang.The, lang.Tuples, lang.Where, lang.Select, lang.Classes,
        lang.Set, lang.Compose, lang.Partition, lang.Every, lang.Listing, lang.Limit, lang.Root,
        lang.Claim,
    },
    3: {
        lang.If, lang.Cmp, lang.Recurrence, lang.Case, lang.Row, lang.Bijection, lang.Sends,
        lang.Compare,
    },
    4: {
        lang.Summation,
        lang.Each, lang.Run, lang.Inverse, lang.Induction, lang.Near,
    },
    5: {
        lang.Subtotal,
        lang.Table, lang.Linear,
    },
    6: {
        lang.Fold,
    },
}  # fmt: skip


@cache
def _require_statable(term: Term) -> None:
    """A form or a field that the language has gained since is refused before it is read."""
    if not isinstance(term, Terms) and type(term) not in _KNOWN.get(len(term.fields), ()):
        raise unknown_form(term)
    unstated = term.premises if isinstance(term, lang.Induction) else None
    for part in term.children:
        if part is not unstated:
            _require_statable(part)
    require_values(term)


@memoized
def prepared(claim: lang.Claim) -> lang.Claim:
    """The claim in the forms that Lean has words for. This is what is stated and proved."""
    if free(bare(claim.scope)) - {"c"}:
        raise NotExported("it has a second variable")
    plain = lang.Claim(claim.scope, written_out(claim.assertion))
    _require_statable(plain.assertion)
    return plain


def statement(wording: Wording, claim: lang.Claim, assumed: bool = False) -> str:
    claim = prepared(claim)
    assertion, scope = claim.assertion, range_of(claim)
    match assertion:
        case lang.Limit(operand, limit):
            if free(bare(limit)):
                raise NotExported("a limit depends on c")
            within = function("c", scope.text)
            if has_roots(assertion):
                values = function("c", anchored(complex_text(wording, operand)))
                return call("Complex.Tends", within, values, complex_text(wording, limit))
            values = function("c", wording.number(operand))
            return call("Tends", within, values, wording.number(limit))
        case lang.Compare() | lang.Near() if has_roots(assertion):
            body = f"({complex_condition(wording, assertion)}).Holds"
        case lang.Compare(op, left, right):
            body = f"({wording.condition(lang.Cmp(op, left, right))}).Holds"
        case _:
            body = _about_tuples(wording, assertion, assumed)
    return f"∀ c : Int, {scope.text} → {body}" if scope.matters else body


def targets(assertion: AboutSets) -> list[SizedSet]:
    parts = [assertion.target] if isinstance(assertion, lang.Inverse) else assertion.parts
    return [set_of(part) for part in parts]


def of_each(assertion: AboutEach) -> tuple[Property, list[Carried]]:
    """What is said of each tuple of the set."""
    reduced = is_reduced(assertion.over.family)
    match assertion:
        case lang.Table(statistic):
            if needed(statistic, False):
                raise NotExported("the statistic of a table may have no value")
            return said_by(assertion)
        case lang.Inverse(g, f):
            return undoes(g, f), []
        case lang.Induction(invariant, formula, over):
            return of_each(lang.Every(lang.Cmp("==", invariant, formula), over))
        case lang.Every(said):
            return conjunction([*needed(said, reduced), said]), []
        case _:
            assert_never(assertion)


def undoes(g: lang.Map, f: lang.Map) -> Property:
    return lang.And(helper_forms.Image(helper_forms.Defined(g), f), helper_forms.Undone(f, g))


def _about_tuples(wording: Wording, assertion: lang.Assertion, assumed: bool) -> str:
    """For one c. What is assumed leaves out that its parts have values, and so assumes less."""
    match assertion:
        case lang.Sends(f, argument, image):
            sent = call(f"{wrapped(wording.map(f))}.image", listed(argument.entries))
            return infix(sent, "=", call("some", listed(image.entries)), RELATION)
        case lang.Listing(over, tuples):
            members = listed(listed(t.entries) for t in tuples)
            return call("Lists", members, wording.set(set_of(over)))
        case lang.Partition() | lang.Bijection():
            return _about_sets(wording, assertion)
        case lang.Inverse():
            return f"{_about_sets(wording, assertion)} ∧\n    {_about_each(wording, assertion)}"
        case lang.Every(said, over) if assumed:
            return _for_all(wording.set(set_of(over)), wording.asserted(said, "t"))
        case lang.Every() | lang.Table() | lang.Induction():
            return _about_each(wording, assertion)
    raise unknown_form(assertion)


def _about_sets(wording: Wording, assertion: AboutSets) -> str:
    over = wording.set(set_of(assertion.over))
    parts = listed(map(wording.set, targets(assertion)))
    if isinstance(assertion, lang.Partition):
        return call("Partition", over, parts)
    return call("Bijection", wording.map(assertion.map), over, parts)


def _about_each(wording: Wording, assertion: AboutEach) -> str:
    over = wording.set(set_of(assertion.over))
    said, carried = of_each(assertion)
    if not isinstance(assertion, lang.Table):
        return _for_all(over, wording.asserted(said, "t"))
    lines = [wrapped(wording.asserted(part, "t"), AND + 1) for part in _conjuncts(said)]
    more = [wrapped(row.statement(wording.map(assertion.map))) for row in carried]
    first = " ∧\n    ".join(lines)
    first = f"({first})" if more and len(lines) > 1 else first
    return _for_all(over, Code("\n    " + " ∧\n    ".join([first, *more]), AND))


def _for_all(over: str, body: str) -> Code:
    return Code(f"∀ t, {infix(call(over, 't'), '→', body, ARROW)}".replace(" \n", "\n"), LOOSE)


def _conjuncts(term: Property) -> list[Property]:
    return [term.left, *_conjuncts(term.right)] if isinstance(term, lang.And) else [term]
