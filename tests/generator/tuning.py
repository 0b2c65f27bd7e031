"""Making a random claim true at small sizes, as an author would: by looking at its values.

Only true claims test `proved`, and nearly true ones test it best. The tuning need not succeed, as
the oracle judges whatever comes of it. It passes over the places where a claim has no value, so
that it also yields claims that would be true if they had one.
"""

from collections import Counter
from contextlib import suppress
from fractions import Fraction

import oracle
from oracle.arithmetic import floor, is_exact
from oracle.expressions import GAP, TRUE, B, C, make
from oracle.judge import summary
from oracle.meaning import (
    contains,
    has,
    image,
    is_palindromic,
    layers,
    number,
    passes,
    size_of,
    statistic,
)
from oracle.models import in_model
from oracle.round_trip import completed
from oracle.series import substituted

from .grammar import descendants, field, free, replaced, with_fields
from .growing import Unsuitable, integer
from .habits import LEAVES, LOWEST, last_size
from .idioms import meaning
from .rewriting import halves_of, likely_the_same, negation

_FORMULAS, _PLANES = 16, 5  # the last c that is judged in a claim about no set, and with a k
_FINITE = {"listing": 1, "near": 1, "limit": 0.02, "normal": 0.02}  # the chance that a range ends
_ENTRIES = range(-9, 10)


def constant(x):
    if not is_exact(x) or max(abs(x.numerator), x.denominator) > 10**12:
        raise Unsuitable
    top = integer(x.numerator)
    return top if x.denominator == 1 else make("div", top, integer(x.denominator))


def plus(term, x):
    return make("add" if x > 0 else "sub", term, constant(abs(x))) if x else term


def at_least(name, n):
    return make("cmp", ">=", make("var", name), integer(n))


def horizon_of(claim, variables):
    """The last c at which each set of a claim is small enough to be listed."""
    last = _PLANES if "k" in variables else _FORMULAS
    for _, over, _ in descendants(claim, "claim", skip=("tuples",)):
        if over[0] == "set":
            with suppress(oracle.Undefined, oracle.OutOfReach):
                most = last_size(meaning(layers(over[1])[-1], "family"))
                last = min(last, max(most, 4) + 2)
                size = meaning(over[2], "number")
                while last > 0 and "c" in free(over, "set") and _real(size, last) > most:
                    last -= 1
    return last


def _real(term, c):
    return oracle.value(term, c).real


class Tuner:
    def __init__(self, grower, variables, horizon, model=None):
        self.grower, self.rng, self.chance = grower, grower.rng, grower.chance
        self.variables, self.horizon, self.model = variables, horizon, model
        self.start = self.rng.choice([0, 0, 0, 0, 1, 2, 3, -2, LOWEST])
        self.start = min(max(self.start, -2 if "k" in variables else LOWEST), horizon)
        self.points = []  # the values of the variables that are looked at

    def meant(self, term, sort):
        return in_model(meaning(term, sort), self.model)

    def with_range(self, claim):
        """A claim from the grower, as a rule with the bounds that its range starts from."""
        _, condition, assertion = claim
        if assertion[0] == "induction":
            return make("claim", TRUE, assertion)
        is_about_c = free(condition, "condition") == {"c"} == set(self.variables)
        if is_about_c and not contains(condition, "set") and self.chance(0.3):
            self.start = 0  # unless the condition has a bound of its own
            return claim
        bounds = at_least("c", self.start)
        if "k" in self.variables:
            if "k" not in free(assertion, "assertion"):
                raise Unsuitable
            bounds = make("and", bounds, at_least("k", self.rng.choice([0, 0, 1, -1])))
        if condition is TRUE and not free(assertion, "assertion"):
            return claim
        if self.chance(_FINITE.get(assertion[0], 0.15)):
            end = integer(self.rng.randint(self.start, max(self.start, self.horizon)))
            if assertion[0] == "listing" and self.chance(0.8):
                self.start = end[1]
                bounds = at_least("c", self.start)
            bounds = make("and", bounds, make("cmp", "<=", C, end))
        return make(
            "claim", bounds if condition is TRUE else make("and", bounds, condition), assertion
        )

    def tuned(self, claim):
        """The claim, which has a range, with another assertion that is likelier to be true."""
        _, scope, assertion = claim
        self.points = self._points(meaning(scope, "condition"))
        tune = getattr(self, f"_{assertion[0]}", None)
        with suppress(oracle.Undefined, oracle.OutOfReach):
            assertion = tune(*assertion[1:]) if tune and self.points else assertion
        claim = make("claim", scope, assertion)
        if "k" in self.variables:
            if "k" not in free(assertion, "assertion"):
                raise Unsuitable
        elif scope is TRUE:
            if assertion[0] != "induction" and free(assertion, "assertion"):
                return make("claim", at_least("c", 0), assertion)
        elif assertion[0] not in ("limit", "normal") and self.chance(0.6):
            with suppress(oracle.OutOfReach):
                return self.after_its_last_fault(claim)
        return claim

    def after_its_last_fault(self, claim):
        meant = self.meant(claim, "claim")
        sizes = oracle.sizes(meant, self.horizon)
        wrong = [c for c in sizes if oracle.faults_at(meant, c)]
        if not wrong or wrong[-1] in sizes[-2:]:
            return claim
        address, scope = [1], claim[1]
        while scope[0] == "and":
            address, scope = [*address, 1], scope[1]
        return replaced(claim, address, at_least("c", wrong[-1] + 1))

    def looks(self, claim):
        """Whether a claim is "true", "false", "undefined" or "empty" at small sizes."""
        if "k" in self.variables or claim[2][0] in ("limit", "normal"):
            return "true"
        with suppress(oracle.OutOfReach):
            meant = completed(meaning(claim, "claim"))
            return summary(
                meant if claim[2][0] == "induction" else in_model(meant, self.model), self.horizon
            )
        return "true"

    def spoilt(self, claim):
        """With one number or one relation changed."""
        parts = descendants(claim, "claim", skip=("tuples",))
        choices = [(at, part) for _, part, at in parts if part[0] in ("int", "cmp", "compare")]
        if claim[2][0] == "induction":  # its premises have their own flaws
            choices = [(at, part) for at, part in choices if at[:2] != (2, 4)]
        if not choices:
            return claim
        address, part = self.rng.choice(choices)
        if part[0] == "int":
            return replaced(claim, address, integer(part[1] + self.rng.choice([-1, 1])))
        if address[0] == 1:  # a range keeps its lower bound
            return claim
        return replaced(claim, address, make(part[0], self.rng.choice(LEAVES["OP"]), *part[2:]))

    # What there is to look at

    def _points(self, scope):
        if scope is TRUE:
            return [{"c": 0}]
        points = [{"c": c} for c in range(self.start, self.horizon + 1)]
        if "k" in self.variables:
            points = [point | {"k": k} for point in points for k in range(-1, self.horizon + 2)]
        return [point for point, ok in _each(points, lambda point: passes(scope, point)) if ok]

    def _values(self, term):
        meant = self.meant(term, "number")
        return [x for _, x in _each(self.points, lambda point: number(meant, point))]

    def _members(self, over):
        """The tuples of a set, each with its c."""
        meant = self.meant(over, "set")
        sets = _each([point["c"] for point in self.points], lambda c: oracle.elements(meant, c))
        return [(c, t) for c, members in sets for t in members]

    def _at_members(self, evaluate, term, sort, over):
        meant = self.meant(term, sort)
        pairs = _each(
            self._members(over), lambda at: evaluate(substituted(meant, "c", at[0]), at[1])
        )
        return [x for _, x in pairs]

    def _fitted(self, op, differences):
        """A relation, and what to add to the right side so that it holds at all the differences."""
        if not all(map(is_exact, differences)):
            raise Unsuitable
        least, most = min(differences), max(differences)
        if op == "==" and least != most:
            op = self.rng.choice(["<=", ">="])
        shifts = {"==": least, ">=": least, ">": least - 1, "<=": most, "<": most + 1}
        return op, shifts.get(op, self.rng.choice([least - 1, most + 1]))

    # Claims about numbers

    def _compare(self, op, left, right):
        differences = self._values(make("sub", left, right))
        is_rational = differences and all(map(is_exact, differences))
        if not is_rational or self.chance(0.25):
            return make("compare", "==", left, likely_the_same(left, "number", self.grower))
        if op == "==" and len(set(differences)) > 1:
            is_whole = (
                len(differences) == self.horizon + 1 - self.start and "k" not in self.variables
            )
            if is_whole and (sequence := _guessed(differences, self.start)):
                return make("compare", op, left, make("add", right, make("call", sequence, C)))
            if self.chance(0.6):
                return make("compare", op, left, likely_the_same(left, "number", self.grower))
        op, shift = self._fitted(op, differences)
        return make("compare", op, left, plus(right, shift))

    def _near(self, operand, real, imaginary, digits):
        for x in self._values(operand)[:1]:
            real, imaginary = (floor(2 * 10**digits * p + 1) // 2 for p in (x.real, x.imag))
        return make("near", operand, real, imaginary, digits)

    def _limit(self, operand, value):
        if self.chance(0.6):
            other = likely_the_same(operand, "number", self.grower)
            operand = make("div", operand, make("add", other, self.grower.term("number", "c")))
        far = self.horizon if contains(operand, "set") else 200
        x = oracle.value(self.meant(operand, "number"), far + self.points[-1]["c"] % 2)
        if is_exact(x) and abs(x) < 50:
            value = constant(Fraction(x).limit_denominator(6))
        return make("limit", operand, value)

    def _normal(self, measure, over, *moments):
        true = [make(word, measure, over) for word in ("mean", "variance")]
        for i, exact in enumerate(true):
            values = self._values(exact)
            if len(values) > 2 and all(map(is_exact, values)) and self.chance(0.6):
                slope = Fraction(values[-1] - values[-3], 2).limit_denominator(8)
                true[i] = make("add", make("mul", constant(slope), C), moments[i])
        return make("normal", measure, over, *true)

    # Claims about tuples

    def _every(self, test, over):
        for _, part, _ in descendants(test, "property", skip=("set", "tuples")):
            if part[0] == "after" and part[2][0] == "cases" and self.chance(0.7):
                over = _within(over, self._ends(part[2][1][0], over)[0])
                break
        if test[0] == "cmp" and self.chance(0.8):
            _, op, left, right = test
            differences = self._at_members(statistic, make("sub", left, right), "statistic", over)
            if not differences or (op == "==" and len(set(differences)) > 1 and self.chance(0.5)):
                same = likely_the_same(left, "statistic", self.grower)
                return make("every", make("cmp", "==", left, same), over)
            op, shift = self._fitted(op, differences)
            return make("every", make("cmp", op, left, plus(right, shift)), over)
        truths = set(self._at_members(has, test, "property", over))
        if truths == {False}:
            test = negation(test)
        elif truths != {True}:
            same = likely_the_same(test, "property", self.grower)
            if self.chance(0.4) or free(test, "property"):
                test = make("or", test, negation(same))
            else:
                over = _within(over, same)
        return make("every", test, over)

    def _partition(self, over, parts):
        first, second = halves_of(over, self.grower)
        if self.chance(0.4):
            _, family, size = over
            return make(
                "partition", over, make(*(make("set", f, size) for f in self.cells(family)))
            )
        if self.chance(0.3):
            return make("partition", over, make(likely_the_same(over, "set", self.grower)))
        return make("partition", over, make(first, *halves_of(second, self.grower)))

    def cells(self, family):
        return [make("select", family, pattern) for pattern in self._shapes()]

    def _shapes(self, ending=()):
        """Patterns of which each tuple with this ending matches one."""
        e = integer(self.grower.entry())
        shapes = [make("whole", make(*ending))]
        for op in self.rng.choice([["==", "!="], ["<=", ">"], ["<", "==", ">"]]):
            longer = make("test", make("cmp", op, B, e)), *ending
            is_split = not ending and self.chance(0.25)
            shapes += self._shapes(longer) if is_split else [make("ends", make(*longer))]
        return shapes

    def _listing(self, over, _):
        listed = [make("tuple", make(*t)) for _, t in self._members(over)[:12]]
        if not listed:
            raise Unsuitable
        return make("listing", over, make(*self.rng.sample(listed, len(listed))))

    def _sends(self, function, argument, _):
        meant = self.meant(function, "map")
        everything = make("set", self.grower.base.family, integer(self.rng.randint(2, 6)))
        images = _each(
            [argument[1], *oracle.elements(everything)], lambda t: image(meant, tuple(t))
        )
        if not images:
            return make("sends", function, argument, argument)
        return make("sends", function, *(make("tuple", make(*t)) for t in images[0]))

    # Claims about maps

    def _ends(self, case, over):
        """Two properties that may hold just where a case applies, and just at its images."""
        _, left, right, guard = case
        _, allowed, _ = layers(self.meant(over[1], "family"))[-1]
        entries = [b for b in _ENTRIES if passes(allowed, {"b": b})]
        sides = [self._pattern(side, guard, entries) for side in (left, right)]
        return [make("match", side) if side else make("match", make(GAP)) for side in sides]

    def _pattern(self, side, guard, entries):
        items = []
        for item in side:
            if item[0] == "run":
                inner = self._pattern([item[1]], guard, entries)[0]
                items.append(make("run", inner, item[2] and self.grower.fresh_name(), *item[3:]))
            elif item[0] == "group":
                items.append(GAP)
            elif item[0] == "entry" and item[1][0] != "int":
                items.append(make("test", self._values_of_entry(item[1], guard, entries)))
            else:
                items.append(item)
        return make(*items)

    def _values_of_entry(self, term, guard, entries):
        names = free(term, "number")
        guard = guard if free(guard, "condition") <= names else TRUE
        guard, term = self.meant(guard, "condition"), self.meant(term, "number")
        points = [dict.fromkeys(names, b) for b in entries]
        values = [
            x for _, x in _each(points, lambda p: number(term, p) if passes(guard, p) else None)
        ]
        values = [x for x in values if type(x) is int]
        if not values:
            return TRUE
        if max(values) > -min(values):
            return make("cmp", ">=", B, integer(min(values)))
        return make("cmp", "<=", B, integer(max(values)))

    def matched(self, function, over):
        """The map, a set on which it has values, and its image."""
        source, targets = over, [over]
        if function[0] == "cases":
            if is_palindromic(over[1]) and self.chance(0.8):
                function = make("cases", make(*map(_at_both_ends, function[1])))
            before, after = zip(*(self._ends(case, over) for case in function[1]), strict=True)
            source = _within(over, before[0] if len(before) == 1 else make("or", *before))
            targets = [_within(over, test) for test in after]
        meant, family = self.meant(function, "map"), self.meant(over[1], "family")
        changes = Counter(
            size_of(family, u) - size_of(family, t)
            for t, u in _each([t for _, t in self._members(source)], lambda t: image(meant, t))
        )
        size = plus(over[2], changes.most_common(1)[0][0]) if changes else over[2]
        return function, source, [with_fields(each, "set", size=size) for each in targets]

    def _bijection(self, function, over, _):
        function, source, targets = self.matched(function, over)
        if self.chance(0.2):
            targets = [*halves_of(targets[0], self.grower), *targets[1:]]
        return make("bijection", function, source, make(*targets))

    def _inverse(self, _, function, over, __):
        function, source, targets = self.matched(function, over)
        return make("inverse", _undone(function), function, source, targets[0])

    def _table(self, measure, function, over, rows, rest):
        function, source, _ = self.matched(function, over)
        if self.chance(0.6):
            rows = [make("row", shape, None, integer(0)) for shape in self._shapes()]
        rows = [with_fields(row, "row", image=None) if self.chance(0.7) else row for row in rows]
        # No tuple has this change, so each shows its own.
        blank = [with_fields(row, "row", change=integer(999), image=None) for row in rows]
        claim = make(
            "claim", TRUE, make("table", measure, function, source, make(*blank), integer(999))
        )
        changes = {}
        for point in self.points:
            for fault in oracle.faults_at(self.meant(claim, "claim"), point["c"]):
                if fault.kind == "value" and is_exact(fault.left):
                    changes.setdefault(fault.rows[0], set()).add(fault.left)
        kept = [
            with_fields(row, "row", change=constant(min(changes[i]))) if i in changes else row
            for i, row in enumerate(rows)
            if len(changes.get(i, ())) <= 1 or self.chance(0.2)
        ]
        if not kept or (rest and len(changes.get(len(rows), ())) == 1):
            rest = constant(min(changes.get(len(rows), [0])))
        elif self.chance(0.7):
            rest = None
        return make("table", measure, function, source, make(*kept), rest)


def _each(places, evaluate):
    """Each place at which there is a value, with that value."""
    pairs = []
    for place in places:
        with suppress(oracle.Undefined):
            pairs.append((place, evaluate(place)))
    return pairs


def _within(over, test):
    return with_fields(over, "set", family=make("where", field(over, "set", "family"), test))


def _at_both_ends(case):
    _, *sides, guard = case
    if not all(side[:1] == (GAP,) for side in sides):
        return case
    return make("case", *(make(*side[:0:-1], *side) for side in sides), guard)


def _undone(function):
    """A map that may be the inverse."""
    match function:
        case ("compose", outer, inner):
            return make("compose", _undone(inner), _undone(outer))
        case ("cases", cases):
            return make("cases", make(*(_backward(*case[1:]) for case in cases)))
    return function


def _backward(left, right, _):
    for item in right:
        match item:
            case ("entry", ("add" | "sub" as sign, ("var", _) as name, ("int", _) as shift)):
                back = make("entry", make("sub" if sign == "add" else "add", name, shift))
                right = [make("entry", name) if other is item else other for other in right]
                left = [back if other is make("entry", name) else other for other in left]
    bound = {item[1][1] for item in right if item[0] == "entry" and item[1][0] == "var"}
    bound |= {item[2] for item in right if item[0] == "run"}
    has_tests = any(contains(item, "test") or item[0] == "group" for item in left)
    if has_tests or not right or not bound.issuperset(_variables([*left, *right])):
        raise Unsuitable
    return make("case", make(*right), make(*left), TRUE)


def _variables(side):
    for item in side:
        yield from free(item, "item")
        if item[0] == "run" and item[2]:
            yield item[2]


def _guessed(terms, first):
    """The shortest recurrence that the terms obey, by Berlekamp and Massey, if there are enough."""
    current, previous, length, gap, last = [Fraction(1)], [Fraction(1)], 0, 1, 1
    for n in range(len(terms)):
        if error := sum(k * terms[n - i] for i, k in enumerate(current[: n + 1])):
            better = current + [0] * (len(previous) + gap - len(current))
            for i, k in enumerate(previous):
                better[i + gap] -= error / last * k
            if 2 * length <= n:
                length, previous, last, gap = n + 1 - length, current, error, 0
            current = better
        gap += 1
    if 2 * length >= len(terms):
        return None
    rule = integer(0)
    for back, k in enumerate(current[1 : length + 1], 1):
        rule = make("add", rule, make("mul", constant(-k), make("previous", back))) if k else rule
    return make("recurrence", rule, first, make(*map(constant, terms[:length])))
