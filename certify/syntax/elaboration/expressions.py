"""Expressions to terms. The place of an expression decides its sort."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import TypeVar

from certify.kernel.limits import Exhausted, Undecided, metered
from certify.kernel.machines.families import Infinite, check_finite
from certify.kernel.meaning.tuples import kinship
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C, X
from certify.kernel.terms.rewriting import Amount, Truth, bare
from certify.kernel.terms.rewriting import free as depends_on
from certify.kernel.terms.term import Term, Terms
from certify.syntax import limits
from certify.syntax.elaboration import folds, series
from certify.syntax.elaboration.comparisons import Side, compare
from certify.syntax.elaboration.functions import (
    binomial,
    determinant,
    is_natural,
    is_statistic,
)
from certify.syntax.elaboration.pairs import all_pairs, counted_pairs, is_about_pairs
from certify.syntax.elaboration.patterns import Patterns
from certify.syntax.elaboration.scope import Definition, Names, Variables
from certify.syntax.elaboration.vocabulary import FUNCTIONS, Vocabulary, counts_relatives
from certify.syntax.parsing import products
from certify.syntax.parsing.relatives import each_in, substituted
from certify.syntax.printing.conventions import ceiling, floor, free, rational, unnamed
from certify.syntax.text import subscripts
from certify.syntax.text.tree import Fault, Node, Token, within

_Side = TypeVar("_Side")

_TOO_LARGE = 10**limits.DIGITS
_STEPS = 20_000_000  # to see whether the first family of a file is infinite; later ones get fewer
_UNCHECKED = 20  # families that were too large for that, after which no more are tried

_CONNECTIVES = ("not", "and", "or")
_AGGREGATES: dict[str, series.Aggregate] = {
    "total": lang.Total,
    "mean": lang.Mean,
    "variance": lang.Variance,
}
_OF_RELATIVES: dict[str, type[lang.Least | lang.Greatest | lang.The]] = {
    "least": lang.Least,
    "greatest": lang.Greatest,
    "the": lang.The,
}
_RELATIVES: dict[str, type[lang.Relatives]] = {
    "same_value": lang.SameValue,
    "same_value_mod_1": lang.SameValueMod1,
    "opposite_value": lang.OppositeValue,
    "opposite_value_mod_1": lang.OppositeValueMod1,
}


class Expressions(Vocabulary):
    """Reads expressions among a file's definitions."""

    def __init__(self, definitions: Names[Definition]) -> None:
        super().__init__(definitions)
        self.patterns = Patterns(self)
        self.families = self.unchecked = 0

    # Numbers and statistics

    def _arithmetic(
        self, node: Node, variables: Variables, read: Callable[[Node, Variables], Amount]
    ) -> Amount | None:
        """The forms that numbers and statistics share."""
        kind, parts = node.kind, node.children
        if kind == "number":
            value = Fraction(node.word) if "." in node.word else int(node.word)
            top, bottom = lang.Int(value.numerator), lang.Int(value.denominator)
            return top if bottom is ONE else lang.Div(top, bottom)
        if kind == "neg":
            inner = read(parts[0], variables)
            if parts[0].kind == "number" and isinstance(inner, lang.Int):
                return lang.Int(-inner.value)
            return lang.Neg(inner)
        if kind in ("add", "sub", "mul", "div", "mod", "pow"):
            left, right = read(parts[0], variables), read(parts[1], variables)
            if kind in ("mod", "pow"):
                _check_operand(kind, parts[1], right)
            return _operation(kind, left, right)
        function = self._function(node)
        if function in ("floor", "ceil"):
            inner = read(self._arguments(node, 1)[0], variables)
            return floor(inner) if function == "floor" else ceiling(inner)
        if function in ("max", "min"):
            left, right = (read(part, variables) for part in self._arguments(node, 2))
            return _operation(function, left, right)
        return None

    def _binomial(self, node: Node, variables: Variables) -> lang.Number:
        upper, lower = self._arguments(node, 2)
        n, k = self.number(upper, variables), self.number(lower, variables)
        if rational(k) is None:
            return lang.Binomial(n, k)
        return binomial(n, self._lower_index(lower, variables), variables.fractional)

    def _binomial_of_count(self, node: Node, variables: Variables) -> lang.Statistic:
        upper, lower = self._arguments(node, 2)
        n = self.statistic(upper, variables)
        if free(self.number(lower, variables)):
            raise Fault(lower, "in a statistic, the lower index has to be a constant")
        k = self._lower_index(lower, variables)
        if k < 1 or not is_natural(n):
            cause = "`binomial` takes a statistic only if that is plainly a count, with k >= 1"
            raise Fault(node, f"{cause}; write the product out, as in `w*(w - 1)/2`")
        return binomial(n, k)

    def _lower_index(self, node: Node, variables: Variables) -> int:
        k = self.integer(node, variables)
        within(node, k, limits.BINOMIAL, "for the lower index of a binomial")
        return k

    def number(self, node: Node, variables: Variables) -> lang.Number:
        node = node.ungrouped()
        kind, parts = node.kind, node.children
        if variables.of_tuple:  # a number is not taken at the tuple
            variables = variables.bind({})
        if kind == "name":
            if node.word in variables.visible:
                return variables.visible[node.word]
            if node.word in variables.hidden:
                place = variables.hidden[node.word]
                cause = f"`{node.word}` cannot be used inside {place}"
                raise Fault(node, cause + self._why_hidden(node, place))
            if node.word == "pi" and not self.lookup(node) and "pi" not in self.upcoming:
                return lang.Pi()
            if self.lookup(node) or not self._is_term(node):
                return self._named(node, "number", variables)
        if self._is_term(node) and (term_of := subscripts.indexed(node)):
            sequence = self._named(term_of[0], "sequence", variables)
            return lang.Call(sequence, self.number(term_of[1], variables))
        if kind in ("call", "pow", "div", "mod"):
            factors = products.factors(node, partial(self._is_product, variables))
            if len(factors) > 1:
                return reduce(lang.Mul, (self.number(factor, variables) for factor in factors))
        if kind == "choice":
            branches = (self.number(part, variables) for part in parts[1:])
            return lang.If(self.condition(parts[0], variables), *branches)
        if kind == "bars":
            if self.sort(parts[0]) in ("set", "family") and not (
                parts[0].kind == "name" and parts[0].word in variables
            ):
                return series.aggregate(self, lang.Total, None, parts[0], variables)
            self._refuse_unknown_family(parts[0].ungrouped(), variables)
            return lang.Abs(self.number(parts[0], variables))
        if kind == "imaginary":
            raise Fault(node, "`i` is only for the digits after `~`; write `sqrt(-1)`")
        if term := self._arithmetic(node, variables, self.number):
            return term
        if self._function(node) == "binomial":
            return self._binomial(node, variables)
        if kind != "call" or is_about_pairs(node):
            raise self.mismatch(node, "number", variables)
        callee = parts[0].ungrouped()
        if callee.kind == "name" and {"c", "k"} & free(variables.visible.get(callee.word, ONE)):
            cause = f"`{callee.word}` is a variable here: expected an operator before `(`"
            raise Fault(parts[1], f"{cause}, such as `*`")
        if callee.kind == "name" and callee.word in variables.visible and self.lookup(callee):
            name = callee.word
            self.warn(
                f"`{name}(...)` is the definition `{name}`; for a product write `{name}*(...)`"
            )
        if variables.recurrence and (callee.kind, callee.word) == ("name", variables.recurrence[0]):
            return self._previous(node, variables, *variables.recurrence)
        if function := self._function(node):
            return self._built_in(function, node, variables)
        return self._call(node, variables)

    def _is_term(self, node: Node) -> bool:
        """Whether it is `F_n`, for a sequence F."""
        parts = subscripts.indexed(node) if node.kind in ("name", "ends") else None
        return parts is not None and self.sort(parts[0]) == "sequence"

    def _is_product(self, variables: Variables, call: Node) -> bool:
        """Whether what seems to be called is a number, as in `c(c + 1)`."""
        callee, arguments = call.children
        if arguments.kind != "group" or len(arguments.children) != 1 or self._function(call):
            return False
        if (inner := callee.ungrouped()).kind != "name":
            return self.sort(callee) == "number"
        if variables.recurrence and inner.word == variables.recurrence[0]:
            return False
        definition = self.lookup(inner)
        return definition.sort == "number" if definition else inner.word in variables

    def _written_out(self, ranged: Node, variables: Variables) -> lang.Number | None:
        """A sum over indexed constants, as `sum(i from 1 to 4: u_i)`, term by term."""
        index, low, high, body = ranged.children
        named = (n for n in body.walk() if n.kind == "name" and n.word.endswith(f"_{index.word}"))
        names = {name.word for name in named if not self.lookup(name) and not self._is_term(name)}
        if not (names := {name for name in names if name not in variables}):
            return None
        first, last = self.integer(low, variables), self.integer(high, variables)
        within(ranged, last - first + 1, limits.INDEXED, "terms in a sum over indexed constants")
        for inner in body.walk():
            if inner.kind in ("ranged", "binder"):
                raise Fault(inner, "a sum over indexed constants cannot hold another sum")
        terms = [
            self.number(
                subscripts.with_index(body, names, n), variables.bind({index.word: lang.Int(n)})
            )
            for n in range(first, last + 1)
        ]
        return reduce(lang.Add, terms) if terms else lang.Int(0)

    def _why_hidden(self, name: Node, place: str) -> str:
        if place not in ("a statistic", "a property", "a family"):
            return ""
        if self.sort(name) == "statistic":
            return f"; to select tuples by the statistic, write `(K where {name.word} ...)(c)`"
        if place == "a family":
            return (
                ", except alone on one side of a comparison that selects what is counted, as in"
                " `|(K where w == k)(c)|`"
            )
        return (
            "; it can stand beside statistics only where the size of a tuple tells its value, as in"
            " `w <= c on K(c)`, and not before a map"
        )

    def _refuse_unknown_family(self, node: Node, variables: Variables) -> None:
        """Between bars, an unknown name that is called is likelier a family than a sequence."""
        callee = node.children[0] if node.kind == "call" else node
        if callee is node or callee.kind != "name" or callee.word in variables:
            return
        is_own = variables.recurrence and callee.word == variables.recurrence[0]
        if not (is_own or self.lookup(callee) or self._function(node)):
            raise self._unknown(callee, ("family", "sequence"), variables)

    def _call(self, node: Node, variables: Variables) -> lang.Number:
        callee, arguments = node.children[0].ungrouped(), node.children[1]
        sort = self.sort(callee)
        if sort == "sequence" and callee.kind == "name":
            index = self.number(_only(arguments, "a sequence takes one index"), variables)
            return lang.Call(self._named(callee, "sequence", variables), index)
        if sort == "statistic":
            return lang.At(self.statistic(callee, variables), self.entries(arguments, variables))
        if sort == "number":
            if callee.kind == "name" and callee.word not in variables and not self.lookup(callee):
                raise self._unknown(callee, ["sequence"], variables)
            raise Fault(arguments, "expected an operator before `(`, such as `*`")
        raise self.mismatch(node, "number", variables)

    def _previous(self, node: Node, variables: Variables, name: str, known: int) -> lang.Number:
        if not known:
            raise Fault(node, f"`{name}` is being defined, and has no value here")
        index = self.number(_only(node.children[1], "a sequence takes one index"), variables)
        back = rational(index.right) if isinstance(index, lang.Sub) and index.left is C else None
        if back is None or back.denominator != 1 or back < 1:
            raise Fault(node, f"the rule can use only earlier terms, such as `{name}(n-1)`")
        if back > known:
            raise Fault(node, f"this term needs {back} first values, and `from` gives {known}")
        return lang.Previous(int(back))

    def _built_in(self, function: str, node: Node, variables: Variables) -> lang.Number:
        if function in _AGGREGATES:
            statistic, members = self._arguments(node, 2)
            return series.aggregate(self, _AGGREGATES[function], statistic, members, variables)
        if function == "covariance":
            first, second, members = self._arguments(node, 3)
            return series.covariance(self, first, second, members, variables)
        if function == "sum" and node.children[1].kind == "ranged":
            ranged = node.children[1]
            return self._written_out(ranged, variables) or series.summation(self, ranged, variables)
        if function == "coefficient":
            monomial, fraction = self._arguments(node, 2)
            return series.coefficient(self, monomial, fraction, variables)
        if function in ("abs", "conj"):
            operand = self.number(self._arguments(node, 1)[0], variables)
            return lang.Abs(operand) if function == "abs" else lang.Conj(operand)
        if function == "delta":
            left, right = self._arguments(node, 2)
            return lang.Delta(self.number(left, variables), self.number(right, variables))
        if function == "sqrt":
            return lang.Root(self.number(self._arguments(node, 1)[0], variables), 2)
        if function == "root":
            radicand, index = self._arguments(node, 2)
            degree = self.integer(index, variables)
            if degree < 1:
                raise Fault(index, "the index of a root must be positive")
            within(index, degree, limits.ROOT, "for the index of a root")
            return lang.Root(self.number(radicand, variables), degree)
        if function == "rootsum":
            name, polynomial, summand = self._arguments(node, 3, "binder")
            inner = variables.inside("another `rootsum`", "x").bind({name.word: X}, integers=False)
            return lang.RootSum(self.number(polynomial, inner), self.number(summand, inner))
        if function == "det":
            rows = node.children[1].children
            if not rows or any(r.kind != "vector" or len(r.children) != len(rows) for r in rows):
                raise Fault(node, f"`det` takes the rows of a square matrix: `{FUNCTIONS['det']}`")
            within(node, len(rows), limits.DETERMINANT, "rows in a determinant")
            matrix = [tuple([self.number(e, variables) for e in r.children]) for r in rows]
            return determinant(tuple(matrix))
        raise self.mismatch(node, "number", variables)

    def integer(self, node: Node, variables: Variables) -> int:
        if node.kind == "number" and "." not in node.word:
            return int(node.word)
        value = rational(self.number(node, variables))
        if value is None or value.denominator != 1:
            raise Fault(node, "expected a constant integer, in plain arithmetic")
        if abs(value) >= _TOO_LARGE:
            raise Fault(node, f"past the limit of {limits.DIGITS:,} digits")
        return int(value)

    def entries(self, node: Node, variables: Variables) -> Terms[int]:
        """The integers of one tuple."""
        while len(node.children) == 1 and node.kind == node.children[0].kind == "group":
            node = node.children[0]
        if node.kind != "group":
            raise Fault(node, "expected a tuple, such as `(2, 3)`")
        within(node, len(node.children), limits.RUN, "entries in a tuple")
        variables = variables.inside("a tuple")
        return Terms(*(self.integer(entry, variables) for entry in node.children))

    def statistic(self, node: Node, variables: Variables) -> lang.Statistic:
        """In a claim with `on`, a number in c that is more than plain arithmetic is one too."""
        try:
            return self._statistic(node, variables)
        except Fault:
            names = {part.word for part in node.walk() if part.kind == "name"}
            if names & variables.of_tuple.keys() and self.sort(node) == "number":
                with suppress(Fault):
                    return lang.Given(self.number(node, variables.of_claim))
            raise

    def _statistic(self, node: Node, variables: Variables) -> lang.Statistic:
        node, variables = node.ungrouped(), variables.on_tuple("a statistic")
        if node.kind == "name":
            if node.word in variables.of_tuple:
                return variables.of_tuple[node.word]
            definition = self.lookup(node)
            if definition and definition.sort == "statistic" and node.word not in variables:
                return self._named(node, "statistic", variables)
            if node.word in variables or (definition and definition.sort == "number"):
                return _as_statistic(node, self.number(node, variables))
        if node.kind == "dot":
            statistic, function = node.children
            inner = self.statistic(statistic, variables.inside("a statistic"))
            is_bare_number = statistic.kind != "group" and self.sort(statistic) == "number"
            if is_bare_number and rational(inner) is not None:  # w^2 . f is w^(2 . f)
                raise Fault(node, "`.` binds tightest and follows a constant here; add parentheses")
            return lang.After(inner, self.map(function, variables))
        if node.kind == "search" and node.word == "count":
            if not (items := self.patterns.items(node.children[0], variables)):
                raise Fault(node, "`count` needs a pattern")
            return lang.Count(items)
        if is_about_pairs(node) and self.sort(node) == "statistic":
            return counted_pairs(node, variables, self.condition)
        if counts_relatives(node):
            return lang.NumberOf(self._relatives(node.children[1].children[0], variables))
        if node.kind == "linear":
            return folds.exact(self, node, variables)
        if self._function(node) == "sum" and node.children[1].kind == "placed":
            return folds.placed(self, node.children[1], variables)
        if self._function(node) == "sum" and node.children[1].kind != "ranged":
            name, summand = self._arguments(node, 2, "binder")
            return lang.Sum(self.number(summand, variables.bind({name.word: B})))
        if node.kind == "choice":
            condition, *branches = node.children
            sides = (self.statistic(branch, variables) for branch in branches)
            return lang.If(self.property(condition, variables), *sides)
        if self._function(node) == "each":
            raise Fault(node, "`each` stands on one side of a comparison: `w <= each(w, ...)`")
        if form := _OF_RELATIVES.get(self._function(node) or ""):
            statistic, among = self._arguments(node, 2)
            taken = self.statistic(statistic, variables.inside("a statistic"))
            return form(taken, self._relatives(among, variables))
        if self._function(node) == "binomial":
            return self._binomial_of_count(node, variables)
        if self._form(node) == "`abs`":
            (operand,) = node.children if node.kind == "bars" else self._arguments(node, 1)
            return lang.Absolute(self.statistic(operand, variables))
        if term := self._arithmetic(node, variables, self.statistic):
            return term
        raise self.mismatch(node, "statistic", variables)

    def _relatives(self, node: Node, variables: Variables) -> lang.Relatives:
        node = node.ungrouped()
        if not (form := _RELATIVES.get(self._function(node) or "")):
            forms = ", ".join(f"`{name}(F)`" for name in _RELATIVES)
            raise Fault(node, f"expected the relatives of a tuple in a family F: {forms}")
        (family,) = self._arguments(node, 1)
        among = form(self.family(family, variables))
        try:
            kinship(bare(among))
        except Undecided as error:
            raise Fault(family, str(error)) from None
        return among

    # Conditions and properties

    def condition(self, node: Node, variables: Variables) -> lang.Condition:
        node = node.ungrouped()
        if node.kind == "name" and node.word in ("true", "false") and node.word not in variables:
            return TRUE if node.word == "true" else lang.Not(TRUE)
        if node.kind in _CONNECTIVES:
            return _connected(node.kind, [self.condition(p, variables) for p in node.children])
        if node.kind == "chain":
            numbers = [self.number(part, variables) for part in node.children[::2]]
            links: list[lang.Condition] = [lang.Cmp(*link) for link in _links(node, numbers)]
            return conjunction(links)
        if node.kind == "for_each":  # here `each` can only be a name that the user has defined
            return self.condition(node.children[1], variables)
        raise Fault(node, "expected a condition, such as `c >= 5` or `c in {3, 5}`")

    def property(self, node: Node, variables: Variables) -> lang.Property:
        node, variables = node.ungrouped(), variables.on_tuple("a property")
        if node.kind == "name":
            return self._named(node, "property", variables)
        if node.kind == "fold":
            return folds.modular(self, node, variables)
        if is_about_pairs(node) and self.sort(node) == "property":
            return all_pairs(node, variables, self.condition)
        if node.kind == "search" and node.word != "count":
            before = [GAP] if node.word in ("ends", "contains") else []
            after = [GAP] if node.word in ("starts", "contains") else []
            items = self.patterns.items(node.children[0], variables)
            return lang.Match(Terms(*before, *items, *after))
        if (function := self._function(node)) in ("exists", "unique"):
            among = self._relatives(self._arguments(node, 1)[0], variables)
            return lang.Exists(among) if function == "exists" else lang.Unique(among)
        if node.kind in _CONNECTIVES:
            return _connected(node.kind, [self.property(p, variables) for p in node.children])
        if node.kind == "chain":
            sides = [self._side(part, variables) for part in node.children[::2]]
            if any(left.among and right.among for left, right in pairwise(sides)):
                raise Fault(node, "only one side of a comparison can have `each`")
            return conjunction([compare(*link) for link in _links(node, sides)])
        if node.kind == "for_each":
            subject, test = node.children
            if not self._function(each_in(subject)[0]):  # the user has defined `each`
                return self.property(test, variables)
            at_relative, among = self._at_relative(test, each_in(subject), variables, self.property)
            holds = self.property(at_relative, variables.inside("a statistic"))
            return lang.Each("==", ONE, lang.If(holds, ONE, ZERO), among)
        raise self.mismatch(node, "property", variables)

    def _side(self, node: Node, variables: Variables) -> Side:
        """One side of a comparison of statistics, which alone may have `each`."""
        node = node.ungrouped()
        if (calls := each_in(node)) and self._function(calls[0]):
            at_relative, among = self._at_relative(
                node, calls, variables, lambda *read: self._side(*read).statistic
            )
            if each_in(at_relative):
                raise Fault(each_in(at_relative)[0], "an `each` cannot stand directly in another")
            return replace(self._side(at_relative, variables.inside("a statistic")), among=among)
        if self._form(node) != "`abs`":
            return Side(self.statistic(node, variables))
        (inner,) = node.children if node.kind == "bars" else self._arguments(node, 1)
        return Side(self.statistic(inner, variables), is_absolute=True)

    def _at_relative(
        self,
        node: Node,
        calls: list[Node],
        variables: Variables,
        read: Callable[[Node, Variables], Term],
    ) -> tuple[Node, lang.Relatives]:
        """What a part with `each(s, R)` in it says of one relative, and R. All the rest of the part
        has to be constant, since it is taken at the relative too."""
        call, *others = calls
        if others or not self._function(call):
            raise Fault(calls[-1], "a comparison can have only one `each`")
        rest = read(
            substituted(node, call, Node("number", [Token("", "1", call.start)])), variables
        )
        if depends_on(bare(rest)):
            cause = "only constants can be combined with `each`; move what is taken at the tuple"
            raise Fault(
                call, f"{cause} to the other side of a comparison, as in `w <= each(w, ...)`"
            )
        statistic, among = self._arguments(call, 2)
        return substituted(node, call, Node("group", [statistic])), self._relatives(
            among, variables
        )

    # Families, sets and maps

    def family(self, node: Node, variables: Variables) -> lang.Family:
        node, variables = node.ungrouped(), variables.inside("a family")
        kind, parts = node.kind, node.children
        if kind == "name":
            return self._named(node, "family", variables)
        if kind == "where":
            return lang.Where(self.family(parts[0], variables), self.property(parts[1], variables))
        if kind in ("ends", "whole"):
            family = self.family(parts[0], variables)
            items = self.patterns.items(parts[1], variables)
            return lang.Select(family, lang.Ends(items) if kind == "ends" else lang.Whole(items))
        if kind == "classes":
            family = self.family(parts[0], variables)
            return lang.Classes(family, Terms(*(self.map(part, variables) for part in parts[1:])))
        if kind == "sized" and self._function(parts[0]) == "tuples":
            name, test = self._arguments(parts[0], 2, "binder")
            allowed = self.condition(test, variables.bind({name.word: B}))
            family = lang.Tuples(allowed, self.statistic(parts[1], variables))
            self._check_finite(node, bare(family))
            return family
        if kind == "sized" or self._function(node) == "tuples":
            raise Fault(node, f"a new family is written `{FUNCTIONS['tuples']}`")
        if self._function(node) == "palindromes":
            return lang.Palindromes(self.family(self._arguments(node, 1)[0], variables))
        raise self.mismatch(node, "family", variables)

    def _check_finite(self, node: Node, family: lang.Family) -> None:
        """The kernel checks this again, but cannot say where. What is costly is left to it."""
        if self.unchecked == _UNCHECKED:
            return
        self.families += 1
        try:
            with metered(max(_STEPS // self.families**2, _STEPS // 1000)):
                check_finite(family)
        except Infinite as error:
            raise Fault(node, str(error)) from None
        except (Undecided, Exhausted):
            self.unchecked += 1  # the prover reports it for the claims that it affects

    def set(self, node: Node, variables: Variables) -> lang.Set:
        node = node.ungrouped()
        if node.kind != "call" or self._function(node) or is_about_pairs(node):
            raise self.mismatch(node, "set", variables)
        family = self.family(node.children[0], variables)
        size = _only(node.children[1], "a set has one size, as in `K(c)`")
        return lang.Set(family, self.number(size, variables))

    def map(self, node: Node, variables: Variables) -> lang.Map:
        node, variables = node.ungrouped(), variables.inside("a map")
        kind, parts = node.kind, node.children
        if kind == "name":
            return self._named(node, "map", variables)
        if kind == "dot":
            return lang.Compose(self.map(parts[0], variables), self.map(parts[1], variables))
        if kind == "inline_map":
            return self.map(parts[0], variables)
        if kind in ("case", "cases"):
            if not parts:
                raise Fault(node, "a map needs at least one case")
            cases = parts if kind == "cases" else [node]
            return lang.Cases(Terms(*(self.patterns.case(case, variables) for case in cases)))
        if kind == "union":
            left, right = (_cases(part, self.map(part, variables)) for part in parts)
            return lang.Cases(Terms(*left, *right))
        raise self.mismatch(node, "map", variables)


def relation(node: Node) -> str:
    return "==" if node.word == "=" else node.word


def conjunction(conditions: Sequence[Truth]) -> Truth:
    whole: Truth = conditions[0]
    for condition in conditions[1:]:
        whole = lang.And(whole, condition)
    return whole


def _connected(kind: str, operands: Sequence[Truth]) -> Truth:
    if kind == "not":
        return lang.Not(operands[0])
    left, right = operands
    return lang.And(left, right) if kind == "and" else lang.Or(left, right)


def _links(chain: Node, sides: Sequence[_Side]) -> Iterator[tuple[str, _Side, _Side]]:
    return zip(map(relation, chain.children[1::2]), sides, sides[1:], strict=False)


def _operation(kind: str, left: Amount, right: Amount) -> Amount:
    forms: dict[str, Callable[[Amount, Amount], Amount]] = {
        "add": lang.Add,
        "sub": lang.Sub,
        "mul": lang.Mul,
        "div": lang.Div,
        "mod": lang.Mod,
        "pow": lang.Pow,
        "max": lang.Max,
        "min": lang.Min,
    }
    return forms[kind](left, right)


def _only(arguments: Node, cause: str) -> Node:
    if arguments.kind != "group" or len(arguments.children) != 1:
        raise Fault(arguments, cause)
    return arguments.children[0]


def _check_operand(operator: str, node: Node, term: Term) -> None:
    value = None if free(term) else rational(term)
    if value is not None and operator == "mod":
        if value <= 0:
            raise Fault(node, "the modulus must be positive")
        within(node, int(value), limits.MODULUS, "for a modulus")
    elif value is not None:
        within(node, int(abs(value)), limits.EXPONENT, "for an exponent")


def _as_statistic(node: Node, constant: lang.Number) -> lang.Statistic:
    if not is_statistic(constant):
        raise Fault(node, f"`{node.word}` must be a plain fraction to be in a statistic")
    return constant


def _cases(node: Node, function: lang.Map) -> Terms[lang.Case]:
    function = unnamed(function)
    if not isinstance(function, lang.Cases):
        raise Fault(node, "`|` joins maps that are given by cases, and this one is not")
    return function.cases
