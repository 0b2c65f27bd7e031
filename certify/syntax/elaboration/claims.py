"""Claims to terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from certify.kernel.generating.laws import QUASI_POWERS
from certify.kernel.middle.asymptotics import axioms_for
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ZERO
from certify.kernel.terms.rewriting import memoized
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Term, Terms
from certify.syntax import limits
from certify.syntax.elaboration.expressions import Expressions, relation
from certify.syntax.elaboration.functions import as_statistic
from certify.syntax.elaboration.ranges import Range
from certify.syntax.elaboration.scope import Names, Omitted, Source, Variables, Written
from certify.syntax.errors import suggestion
from certify.syntax.printing.conventions import FROM_ZERO, bound_by, free
from certify.syntax.text.catalog import bundled_index, how_to_import
from certify.syntax.text.source import Text
from certify.syntax.text.tree import Consequence, Fault, Node, within

_LAW = "a limit law is written `limit distribution(statistic, set) = normal(mean, variance)`"


@dataclass(frozen=True)
class Claim:
    term: lang.Claim
    source: Source


class Claims:
    """Reads the claims of one statement."""

    def __init__(
        self,
        text: Text,
        read: Expressions,
        labels: Names[Written | Omitted],
        shared: list[Node],
        steps: Node,
        tally: Counter[str],
    ) -> None:
        self.text, self.read, self.labels = text, read, labels
        self.shared = shared  # the statement's range
        self.steps = steps
        self.tally = tally  # of the whole file
        self.uses: dict[Statement, None] = {}
        self.lacks_uses = False  # a statement that it names has an error
        self.idle: dict[Node, Fault | None] = {}  # items of ranges; None once a claim uses one

    def use(self, label: Node) -> Written:
        statement = self.labels.get(label)
        if statement is None:
            homes = [module for _, name, module in bundled_index() if name == label.word]
            nearest = (
                how_to_import(homes) if homes else suggestion(label.word, self.labels.meanings)
            )
            raise Fault(label, f"no statement `{label.word}` comes before this one{nearest}")
        if isinstance(statement, Omitted):
            raise Fault(label, f"`{label.word}` is omitted, so nothing can rest on it")
        self.uses[statement] = None
        return statement

    def claims(self, node: Node) -> list[Claim]:
        """One claim, or one for each link of a chain."""
        body = node.children[0]
        ranges = [*self.shared, *body.find("range"), *node.find("range")]
        items = [item for part in ranges for item in part.children]
        self.read.hints, self.read.warnings = [], []
        scope = Range(self.text, self.read, items, body, self.steps)
        if body.kind == "induction" and scope.conditions not in ([], [FROM_ZERO]):
            raise Fault(body, "an induction is about all sizes, so its range is `c >= 0`")
        self.tally["ranges"] += sum(item.end - item.start + len(", ") for item in items)
        within(node, self.tally["ranges"], limits.RANGES, "characters in the ranges of one file")
        claims, of_range = [], self.read.warnings
        for assertion, first, text in self._assertions(body, scope.variables):
            self.tally["claims"] += 1
            within(first, self.tally["claims"], limits.CLAIMS, "claims in one file")
            term = lang.Claim(scope.condition(assertion), assertion)
            self.read.warn(*self.read.uses.check(term))
            text += f" for {words}" if (words := scope.words(assertion)) else ""
            line, column = self.text.position(first.start)
            second = scope.second if scope.second and "k" in free(term.scope) else "k"
            hints, warnings = tuple(self.read.hints), tuple(self.read.warnings)
            source = Source(text, line, column, hints, scope.index, None, second, warnings)
            self.read.warnings = of_range
            claims.append(Claim(term, source))
        for item, fault in scope.idle([claim.term.assertion for claim in claims]):
            self.idle[item] = self.idle.get(item, fault) if fault else None
        return claims

    def finish(self) -> None:
        """Refuse a part of a range that has had no effect on any of its claims."""
        for fault in filter(None, self.idle.values()):
            raise fault

    def false_claim(self, node: Node) -> Claim:
        """A claim that is to be refuted. Of a chain, that could mean one link or every link."""
        first, *others = self.claims(node)
        if others:
            raise Fault(node, "a chain is several claims; refute each false link by itself")
        return first

    def _excerpt(self, first: Node, last: Node | None = None) -> str:
        return self.text.excerpt(first.start, (last or first).end)

    # Assertions

    def _assertions(
        self, node: Node, variables: Variables
    ) -> Iterator[tuple[lang.Assertion, Node, str]]:
        """Each assertion with the node where it starts, and its text."""
        chain = node.ungrouped()
        if chain.kind == "chain":
            parts = chain.children
            for left, op, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
                yield self._link(left, op, right, variables), left, self._excerpt(left, right)
        elif node.kind == "table" and (inner := node.find("range")):
            rows = self.text.excerpt(inner[0].end, node.end)
            head = self._excerpt(node, node.children[2])
            yield self._table(node, variables), node, f"{head} {rows}"
        else:
            yield self._assertion(node, variables), node, self._excerpt(node)

    def _assertion(self, node: Node, variables: Variables) -> lang.Assertion:
        read, kind, parts = self.read, node.kind, node.children
        if kind == "partition":
            return lang.Partition(read.set(parts[0], variables), self._sets(parts[1:], variables))
        if kind == "bijection":
            function, source = read.map(parts[0], variables), read.set(parts[1], variables)
            return lang.Bijection(function, source, self._sets(parts[2:], variables))
        if kind == "inverse":
            back, function = (read.map(part, variables) for part in parts[:2])
            source, target = (read.set(part, variables) for part in parts[2:])
            return lang.Inverse(back, function, source, target)
        if kind == "every":
            over = read.set(parts[1], variables)
            return lang.Every(read.property(parts[0], self._on(over, parts[0], variables)), over)
        if kind == "limit" and self._calls(parts[0], "distribution"):
            return self._law(parts[0], parts[1], variables)
        if kind == "limit":
            value = read.number(parts[1], variables.inside("the value of a limit"))
            limit = lang.Limit(read.number(parts[0], variables), value)
            self.uses |= dict.fromkeys(axioms_for(lang.Claim(lang.TRUE, limit)))
            return limit
        if kind == "near":
            return lang.Near(read.number(parts[0], variables), *_digits(parts[1]))
        if kind == "table":
            return self._table(node, variables)
        if kind == "induction":
            return self._induction(node, variables)
        if node.ungrouped().kind in ("and", "or", "not") or read.sort(node) == "property":
            raise Fault(node, "a property needs `on` and a set; comparisons are separate claims")
        cause = "expected a claim, but this is only an expression; is an operator missing?"
        raise Fault(node, cause)

    def _calls(self, node: Node, word: str) -> bool:
        """Whether the node is this word with two arguments, as no definition can be."""
        if node.kind != "call" or (node.children[0].kind, node.children[0].word) != ("name", word):
            return False
        arguments = node.children[1]
        is_pair = arguments.kind == "group" and len(arguments.children) == 2
        if not self.read.lookup(node.children[0]) and not is_pair:
            raise Fault(node, _LAW)
        return is_pair and self.read.sort(node.children[0]) != "statistic"

    def _law(self, left: Node, right: Node, variables: Variables) -> lang.Normal:
        if not self._calls(right, "normal"):
            raise Fault(right, _LAW)
        statistic, members = left.children[1].children
        taken = self.read.statistic(statistic, variables), self.read.set(members, variables)
        moments = (self.read.number(part, variables) for part in right.children[1].children)
        self.uses[QUASI_POWERS] = None
        return lang.Normal(*taken, *moments)

    def _on(self, over: lang.Set, node: Node, variables: Variables) -> Variables:
        """The variables for what is said about each tuple of a set, whose size may tell c."""
        words = {part.word for part in node.walk() if part.kind == "name"}
        statistics = {}
        for name in words & variables.visible.keys():
            if not any(d.sort == "statistic" for d in self.read.definitions.all(name)):
                statistics[name] = as_statistic(variables.visible[name], over)
        return variables.at_tuple({name: term for name, term in statistics.items() if term})

    def _sets(self, nodes: Sequence[Node], variables: Variables) -> Terms[lang.Set]:
        """The parts of a list, or of a disjoint union."""
        parts: list[lang.Set] = []
        for node in map(Node.ungrouped, nodes):
            if node.kind == "add":
                parts += self._sets(node.children, variables)
            else:
                parts.append(self.read.set(node, variables))
        return Terms(*parts)

    def _link(self, left: Node, op: Node, right: Node, variables: Variables) -> lang.Assertion:
        read = self.read
        left, right = (s if s.kind == "group" else s.ungrouped() for s in (left, right))
        sorts = [
            "number" if side.kind == "name" and side.word in variables else read.sort(side)
            for side in (left, right)
        ]
        if not {"set", "list", "tuple"} & set(sorts) or set(sorts) == {"set", "number"}:
            return lang.Compare(relation(op), *(read.number(s, variables) for s in (left, right)))
        if relation(op) != "==":
            raise Fault(op, "sets and tuples are compared only with `=`")
        if left.ungrouped().kind != "call":
            left, right = right, left
        if "tuple" in sorts:
            call = left.ungrouped()
            if call.kind != "call":
                raise Fault(left, "expected a value of a map, as in `f(3, 2, 2) = (3)`")
            function = read.map(call.children[0], variables)
            tuples = (lang.Tuple(read.entries(t, variables)) for t in (call.children[1], right))
            return lang.Sends(function, *tuples)
        members = read.set(left, variables)
        if right.kind != "listing":
            return lang.Partition(members, self._sets([right], variables))
        if not right.children:
            return lang.Compare("==", lang.Size(members), ZERO)
        listed = (lang.Tuple(read.entries(part, variables)) for part in right.children)
        return lang.Listing(members, Terms(*listed))

    def _table(self, node: Node, variables: Variables) -> lang.Table:
        read = self.read
        statistic, function, members = node.children[:3]
        head = read.statistic(statistic, variables), read.map(function, variables)
        source = read.set(members, variables)
        rows: list[lang.Row] = []
        for row in node.find("row"):
            within(row, len(rows) + 1, limits.CLAIMS, "rows in a table")
            shapes = [self._shape(shape, variables) for shape in row.find("shape")]
            runs = {m: lang.Var(m) for s in shapes for m in bound_by(s.items, entries=False)}
            value = read.number(row.children[-1], variables.bind(runs).inside("a row's value"))
            rows.append(lang.Row(shapes[0], shapes[1] if shapes[1:] else None, value))
        rest = None
        for row in node.find("otherwise"):
            if rest is not None:
                raise Fault(row, "a table has only one `otherwise`")
            rest = read.number(row.children[0], variables.inside("a row's value"))
        if not rows and rest is None:
            raise Fault(node, "a table needs at least one row")
        return lang.Table(*head, source, Terms(*rows), rest)

    def _shape(self, node: Node, variables: Variables) -> lang.Pattern:
        items = self.read.patterns.items(node.children[0], variables)
        return lang.Ends(items) if node.word == "[" else lang.Whole(items)

    def _induction(self, node: Node, variables: Variables) -> lang.Induction:
        name, formula, members, grounds = node.children
        unknown = self.read.statistic(name, variables)
        if not isinstance(unknown, lang.Opaque):
            raise Fault(name, "an induction finds a formula for a name declared with `invariant`")
        over = self.read.set(members, variables)
        sides = self.read.statistic(formula, self._on(over, formula, variables)), over
        premises: list[lang.Claim] = []
        distinct = {part.word if part.kind == "LABEL" else part: part for part in grounds.children}
        for part in distinct.values():
            if part.kind == "LABEL":
                source = self.use(part)
                found = _rules(source, unknown)
                if not found:
                    form = f"`{unknown.name} = ... on ...`"
                    raise Fault(
                        part, f"{source.kind} `{part.word}` has no claim of the form {form}"
                    )
            else:
                warnings = self.read.warnings
                found = [c.term for c in self.claims(part)] if part.kind == "claim" else []
                self.read.warn(*warnings)
                if not found or not all(any(c in _assumed(s) for s in self.uses) for c in found):
                    if self.lacks_uses:
                        raise Consequence
                    raise Fault(part, "a premise must be a claim of a statement named by `uses`")
            premises += found
        return lang.Induction(unknown, *sides, Terms(*dict.fromkeys(premises)))


@memoized
def _assumed(statement: Statement) -> dict[lang.Claim, None]:
    claims = []
    for step in statement.steps:
        if isinstance(step, lang.Prove):
            claims.append(step.claim)
        elif isinstance(step, lang.Erratum) and statement.citation is None:
            claims += step.corrected
    return dict.fromkeys(claims)


@memoized
def _rules(source: Written, unknown: lang.Opaque) -> list[lang.Claim]:
    return [claim for claim in _assumed(source) if _is_rule(claim, unknown)]


def _is_rule(claim: lang.Claim, unknown: lang.Opaque) -> bool:
    """Whether it is `unknown = EXPR on PART`, with `unknown` in EXPR only after a map."""

    @cache
    def occurs(term: Term) -> bool:
        below = term.children
        return term is unknown or (not isinstance(term, lang.After) and any(map(occurs, below)))

    match claim.assertion:
        case lang.Every(lang.Cmp("==", left, right)):
            return left is unknown and not occurs(right)
    return False


def _digits(node: Node) -> tuple[int, int, int]:
    """The real and imaginary parts of a printed decimal, times 10^digits, and the digits."""
    summands = [(node, 1)]
    if node.kind in ("add", "sub"):
        summands = [(node.children[0], 1), (node.children[1], 1 if node.kind == "add" else -1)]
    values: dict[str, Fraction] = {}
    places = set()
    for part, sign in summands:
        if part.kind == "neg":
            part, sign = part.children[0], -sign
        if part.kind not in ("number", "imaginary") or part.kind in values:
            raise Fault(part, "expected a decimal, such as `1.466` or `-0.233 + 0.793i`")
        values[part.kind] = sign * Fraction(part.word)
        places.add(len(part.word.partition(".")[2]))
    if len(places) > 1:
        raise Fault(node, "write both parts with the same number of digits after the point")
    digits = places.pop()
    real, imaginary = (int(values.get(kind, 0) * 10**digits) for kind in ("number", "imaginary"))
    return real, imaginary, digits
