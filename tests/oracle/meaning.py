"""What numbers, patterns, statistics, properties, maps and sets mean.

These are defined in terms of each other. A tuple is called t, and the variables are a dict.

Evaluation is strict: a term with a part that has no value has none, even under `*0` or `^0`. Only
`if`, `and` and `or` leave out what they do not need.
"""

from collections import defaultdict
from contextlib import contextmanager, suppress
from functools import cache, reduce

from .arithmetic import (
    BINARY,
    UNARY,
    NoImage,
    OutOfReach,
    Undefined,
    add,
    compare,
    divide,
    equal,
    floor,
    mp,
    root,
    roots,
    whole,
)
from .continued import related
from .groups import unrolled
from .series import binomial, coefficient, substituted

_caches = [unrolled, substituted]
_budget = [5_000_000]


def cached(function):
    _caches.append(cache(function))
    return _caches[-1]


def forget():
    for function in _caches:
        function.cache_clear()


@contextmanager
def at_most(tuples):
    """Give up on a family once this many of its tuples have been tried."""
    _budget.append(tuples)
    try:
        yield
    finally:
        _budget.pop()


def _within_reach(length):
    """A sum, a recurrence or a run may be as long as a list of tuples."""
    if length > _budget[-1]:
        raise OutOfReach("too many terms")


def plain(term):
    """What a name stands for."""
    while term[0] == "def":
        _, _, term = term
    return term


@cached
def subterms(term):
    below = (subterms(part) for part in term if isinstance(part, tuple))
    return frozenset([term]).union(*below)


@cached
def contains(term, *opening):
    """Whether some part of the term starts like this, as in `contains(term, "var", "c")`."""
    return any(part[: len(opening)] == opening for part in subterms(term))


@cached
def largest_integer(*terms):
    found = (part for term in terms for sub in subterms(term) for part in sub)
    return max((abs(part) for part in found if type(part) is int), default=0)


def order(t):
    """Shorter first, then entry by entry in the order 0, 1, -1, 2, -2, ..."""
    return len(t), [2 * abs(b) - (b > 0) for b in t]


# Numbers


def value(term, c=None):
    return number(term, {"c": c})


def number(term, variables):
    match term:
        case ("int", n):
            return n
        case ("var", name):
            if name not in variables:
                raise OutOfReach(f"{name} has no value")
            return variables[name]
        case (operator, x, y) if operator in BINARY:
            return BINARY[operator](number(x, variables), number(y, variables))
        case (operator, x) if operator in UNARY:
            return UNARY[operator](number(x, variables))
        case ("pi",):
            return +mp.pi
        case ("def", _, body):
            return number(body, variables) if contains(body, "var") else _constant(body)
        case ("if", condition, yes, no):
            return number(yes if passes(condition, variables) else no, variables)
        case ("size", members):
            return len(_classes(*_located(members, variables)))
        case ("total" | "mean" | "variance" as kind, summand, members):
            return _summary(kind, summand, *_located(members, variables))
        case ("subtotal", summand, members, marked, relation, level):
            (_, family, size), level = plain(members), ("int", number(level, variables))
            selected = "where", family, ("cmp", relation, marked, level)
            return number(("total", summand, ("set", selected, size)), variables)
        case ("binomial", n, k):
            return binomial(whole(number(n, variables)), whole(number(k, variables)))
        case ("summation", (_, name), low, high, body):
            first, last = -floor(-number(low, variables)), floor(number(high, variables))
            _within_reach(last - first)
            selects = contains(body, "where")
            terms = (
                number(substituted(body, name, n) if selects else body, {**variables, name: n})
                for n in range(first, last + 1)
            )
            return reduce(add, terms, 0)
        case ("coefficient", (_, function), i, j):
            i, j = number(i, variables), number(j, variables)
            _within_reach(max(abs(i), abs(j)) ** 2 / 2)
            return coefficient(function, i, j, _constant)
        case ("at", measure, entries):
            with _apart_from_the_claim():
                return statistic(measure, tuple(entries))
        case ("call", sequence, index):
            return _term_of(plain(sequence), whole(number(index, variables)))
        case ("previous", back):
            if "earlier terms" not in variables:
                raise OutOfReach("an earlier term in a polynomial")
            return variables["earlier terms"][-back]
        case ("root", radicand, degree):
            return root(number(radicand, variables), degree)
        case ("rootsum", polynomial, summand):
            c = variables.get("c") if contains(polynomial, "var", "c") else None
            terms = (number(summand, {**variables, "x": x}) for x in _roots(polynomial, c))
            return reduce(add, terms, 0)
    raise ValueError(f"not a number: {term}")


@contextmanager
def _apart_from_the_claim():
    """Only a map that is applied to the tuple at hand makes a claim false by having no value."""
    try:
        yield
    except NoImage as error:
        raise Undefined(str(error)) from None


@cached
def _constant(term):
    return number(term, {})


@cached
def _roots(polynomial, c):
    return roots(lambda x: number(polynomial, {"x": x, "c": c}))


@cached
def _term_of(sequence, n):
    match sequence:
        case ("formula", formula):
            return value(formula, n)
        case ("recurrence", rule, first, first_values) if n >= first:
            _within_reach(n - first)
            terms = _terms_so_far(sequence)
            for i in range(len(terms), n - first + 1):
                term = first_values[i] if i < len(first_values) else rule
                terms.append(number(term, {"c": first + i, "earlier terms": terms}))
            return terms[n - first]
    raise Undefined("a term before the first")


@cached
def _terms_so_far(recurrence):
    return []


def passes(condition, variables):
    match condition:
        case ("cmp", relation, x, y):
            return compare(relation, number(x, variables), number(y, variables))
        case ("and", p, q):
            return passes(p, variables) and passes(q, variables)
        case ("or", p, q):
            return passes(p, variables) or passes(q, variables)
        case ("not", p):
            return not passes(p, variables)
        case ("def", _, body):
            return passes(body, variables)
        case ("true",):
            return True
    raise ValueError(f"not a condition: {condition}")


# Patterns


@cached
def _fits(item, b):
    """Whether an entry passes. Entries that use a map's variables are checked by `_bind`."""
    match item:
        case ("test", condition):
            return passes(condition, {"b": b})
        case ("entry", entry):
            return contains(entry, "var") or value(entry) == b


def ways(items, t, entire, lengths=None):
    """Each way in which t, or any ending of t, is these items: where each starts, and the runs.

    The list of starts is closed by len(t). `lengths` fixes some of the runs' variables.
    """
    found = []
    if sum(item[0] in ("entry", "test") for item in items) <= len(t):
        _match(items, len(items), t, (len(t),), lengths or {}, entire, found)
    return found


def _match(items, left, t, cuts, lengths, entire, found):
    while left and items[left - 1][0] in ("entry", "test"):
        if cuts[0] == 0 or not _fits(items[left - 1], t[cuts[0] - 1]):
            return
        left, cuts = left - 1, (cuts[0] - 1, *cuts)
    if not left:
        if cuts[0] == 0 or not entire:
            found.append((cuts, lengths))
        return
    item, end = items[left - 1], cuts[0]
    if item[0] == "gap":
        for start in range(1 if entire and left == 1 else end + 1):
            _match(items, left - 1, t, (start, *cuts), lengths, entire, found)
        return
    if item[0] in ("either", "starred"):
        for start in sorted(_starts(item, t[:end])):
            _match(items, left - 1, t, (start, *cuts), lengths, entire, found)
        return
    _, repeated, name, offset, least = item
    for start in range(end, -1, -1):
        if start < end and not _fits(repeated, t[start]):
            return
        m = end - start - offset
        if name is None and m == 0:
            _match(items, left - 1, t, (start, *cuts), lengths, entire, found)
        elif name is not None and m >= least and lengths.get(name, m) == m:
            _match(items, left - 1, t, (start, *cuts), {**lengths, name: m}, entire, found)


def _starts(item, t):
    """Where an alternative or a starred group can start, if it ends with t."""
    tag, *choices = item
    starts = {cuts[0] for items in choices for cuts, _ in ways(items, t, False)}
    if tag == "either":
        return starts
    return {len(t)}.union(*(_starts(item, t[:start]) for start in starts if start < len(t)))


def matches(pattern, t, palindromic=False, lengths=None):
    """The run lengths of each way in which t is in F[P] or F{P}."""
    kind, items = plain(pattern)
    earliest = len(t) // 2 if palindromic and kind == "ends" else 0
    found = ways(items, t, kind == "whole", lengths)
    return [runs for cuts, runs in found if cuts[0] >= earliest]


def _occurs_at_end(items, t):
    return any(cuts[0] < len(t) for cuts, _ in ways(items, t, False))


# Statistics and properties


def statistic(term, t, known=None):
    """`known` gives a function of the tuple for each statistic that has no definition."""
    match term:
        case ("int", n):
            return n
        case ("sum", summand):
            return sum(_summand(summand, b) for b in t)
        case ("count", items):
            return _count(items, t)
        case ("def", _, body):
            return statistic(body, t, known) if known else _named_statistic(body, t)
        case ("pairs", kind, condition):
            return sum(_pair_passes(condition, t[i], t[j]) for i, j in _places(kind, len(t)))
        case ("linear", registers, values, entry, steps, result):
            for b in t:
                variables = _assigned([*registers, entry], [*values, b])
                values = [number(step, variables) for step in steps]
            return number(result, _assigned(registers, values))
        case ("after", measure, function):
            return statistic(measure, image(function, t), known)
        case ("placed", summand):
            return reduce(add, (number(summand, {"b": b, "i": i}) for i, b in enumerate(t, 1)), 0)
        case ("given", x):  # a claim has put its c there
            return number(x, {})
        case ("number_of", among):
            return len(relatives(among, t))
        case ("or 0", measure):
            with suppress(Undefined):
                return statistic(measure, t)
            return 0
        case ("opaque", name):
            if name not in (known or ()):
                raise OutOfReach(f"{name} has no definition")
            return known[name](t)
        case ("absolute", x):
            return abs(statistic(x, t, known))
        case (operator, x) if operator in UNARY:
            return UNARY[operator](statistic(x, t, known))
        case ("binomial", n, (_, k)):
            return binomial(statistic(n, t, known), k)
        case ("if", prop, yes, no):
            return statistic(yes if has(prop, t) else no, t, known)
        case ("least" | "greatest" | "the" as choice, measure, among):
            values = [statistic(measure, u, known) for u in relatives(among, t)]
            if not values or (choice == "the" and len(values) > 1):
                raise Undefined(f"{t} has {len(values)} relatives")
            return max(values) if choice == "greatest" else min(values)
        case (operator, x, y) if operator in BINARY:
            return BINARY[operator](statistic(x, t, known), statistic(y, t, known))
    raise ValueError(f"not a statistic: {term}")


@cached
def _named_statistic(term, t):
    return statistic(term, t)


@cached
def _summand(term, b):
    return number(term, {"b": b})


@cached
def _places(kind, length):
    rules = {
        "adjacent": lambda i, j: j == i + 1,
        "paired": lambda i, j: j == i + 1 and i % 2 == 0,
        "opposite": lambda i, j: i + j == length - 1,
    }
    return [(i, j) for j in range(length) for i in range(j + 1) if rules[kind](i, j)]


@cached
def _pair_passes(condition, a, b):
    return passes(condition, {"a": a, "b": b})


def _count(items, t):
    """Tuples share their prefixes, so the counts of those are kept."""
    counts = _counts(items)
    known = len(t)
    while t[:known] not in counts:
        known -= 1
    for end in range(known + 1, len(t) + 1):
        counts[t[:end]] = counts[t[: end - 1]] + _occurs_at_end(items, t[:end])
    return counts[t]


@cached
def _counts(items):
    return {(): 0}


def has(prop, t):
    match prop:
        case ("cmp", relation, x, y):
            return compare(relation, statistic(x, t), statistic(y, t))
        case ("match", items):
            return bool(ways(items, t, True))
        case ("exists", among):
            return bool(relatives(among, t))
        case ("unique", among):
            return len(relatives(among, t)) == 1
        case ("each", relation, x, y, among):
            theirs = [statistic(y, u) for u in relatives(among, t)]
            return all(compare(relation, statistic(x, t), other) for other in theirs)
        case ("for each", measure, among, test):  # the test calls the measure `each`
            theirs = [statistic(measure, u) for u in relatives(among, t)]
            return all(has(substituted(test, "each", other), t) for other in theirs)
        case ("inside", allowed, (_, family, _)):  # of F(c), for some c that is allowed
            return _is_inside(allowed, family, t)
        case ("fold", _, first_values, modulus, *_):
            values = tuple(first % modulus for first in first_values)
            for b in t:
                values = _fold_step(prop, values, b)
            return _fold_accepts(prop, values)
        case ("and", p, q):
            return has(p, t) and has(q, t)
        case ("or", p, q):
            return has(p, t) or has(q, t)
        case ("not", p):
            return not has(p, t)
        case ("def", _, body):
            return has(body, t)
        case ("true",):
            return True
    raise ValueError(f"not a property: {prop}")


@cached
def _is_inside(allowed, family, t):
    _, entries, _ = layers(family)[-1]
    if not all(_allows(entries, b) for b in t) or not passes(allowed, {"c": size_of(family, t)}):
        return False
    return belongs(family, t)


@cached
def relatives(among, t):
    """Least first."""
    relation, family = plain(among)
    _, allowed, _ = layers(family)[-1]
    if any(_allows(allowed, b) for b in (-1, 0, 1)) or _symmetries(family):
        raise Undefined("relatives are tuples with no entry -1, 0 or 1")
    return sorted((u for u in _related(relation, t) if belongs(family, u)), key=order)


_related = cached(related)


def _assigned(variables, values):
    return {name: x for (_, name), x in zip(variables, values, strict=True)}


@cached
def _fold_step(fold, values, b):
    _, registers, _, modulus, entry, steps, _ = fold
    variables = _assigned([*registers, entry], [*values, b])
    return tuple(whole(number(step, variables)) % modulus for step in steps)


@cached
def _fold_accepts(fold, values):
    _, registers, *_, test = fold
    return passes(test, _assigned(registers, values))


# Maps


@cached
def image(function, t):
    match plain(function):
        case ("reverse",):
            return t[::-1]
        case ("negate",):
            return tuple(-b for b in t)
        case ("compose", second, first):
            return image(second, image(first, t))
        case ("cases", cases):
            return _by_cases(cases, t)
    raise ValueError(f"not a map: {function}")


def _by_cases(cases, t):
    found = []
    for left, right, tests in (own for case in cases for own in unrolled(plain(case), len(t))):
        for cuts, lengths in ways(left, t, True):
            pieces = [t[a:b] for a, b in zip(cuts, cuts[1:], strict=False)]
            variables = _bind(left, pieces, lengths)
            if variables is not None and all(passes(test, variables) for test in tests):
                gaps = [p for item, p in zip(left, pieces, strict=True) if item[0] == "gap"]
                with suppress(NoImage):  # a way that leaves a run too short is none
                    found.append(_build(right, gaps, variables))
    if len(found) != 1:
        raise NoImage(f"the map matches {t} in {len(found)} ways")
    return found[0]


def _bind(items, pieces, lengths):
    """The variables of a case, or None if its entries disagree."""
    entries = []
    for item, piece in zip(items, pieces, strict=True):
        match item:
            case ("entry", entry) | ("run", ("entry", entry), *_) if contains(entry, "var"):
                entries += [(entry, b) for b in piece]
    variables = dict(lengths)
    for entry, b in entries:
        match entry:
            case ("var", name):
                variables[name] = b
    return variables if all(number(term, variables) == b for term, b in entries) else None


def _build(items, gaps, variables):
    t, gaps = [], iter(gaps)
    for item in items:
        match item:
            case ("gap",):
                t += next(gaps)
            case ("entry", entry):
                t.append(whole(number(entry, variables)))
            case ("run", repeated, name, offset, least):
                m = variables[name] if name else 0
                if m < least or m + offset < 0:
                    raise NoImage("a run that is too short")
                _within_reach(m)
                t += _build([repeated] * (m + offset), (), variables)
    return tuple(t)


# Families and sets


@cached
def layers(family):
    """The family, what it is made from, and so on down to `tuples`."""
    kind, below, *_ = family = plain(family)
    return [family] if kind == "tuples" else [family, *layers(below)]


@cached
def is_palindromic(family):
    return any(kind == "palindromes" for kind, *_ in layers(family))


@cached
def _symmetries(family):
    """The maps after each `up to`."""
    return [g for kind, *_, maps in layers(family) if kind == "classes" for g in maps]


def size_of(family, t):
    _, _, size = layers(family)[-1]
    return _named_statistic(size, t)


@cached
def _allows(condition, b):
    return passes(condition, {"b": b})


def _admits(layer, t):
    match layer:
        case ("tuples", allowed, _):
            return all(_allows(allowed, b) for b in t)
        case ("where", _, prop):
            with _apart_from_the_claim():
                return has(prop, t)
        case ("select", below, pattern):
            return bool(matches(pattern, t, is_palindromic(below)))
        case ("palindromes", _):
            return t == t[::-1]
        case ("classes", *_):
            return True
    raise ValueError(f"not a family: {layer}")


def belongs(family, t):
    return all(_admits(layer, t) for layer in reversed(layers(family)))


def _located(term, variables):
    _, family, size = plain(term)
    size = number(size, variables)
    if variables.get("c") is not None:  # as in `(F where s == c - 2)(c)`
        family = substituted(family, "c", variables["c"])
    return plain(family), whole(size) if equal(size, floor(size)) else None


def elements(term, c=None):
    family, size = _located(term, {"c": c})
    if _symmetries(family):
        raise Undefined("classes can only be counted and averaged over")
    return _sorted_members(family, size)


@cached
def _sorted_members(family, size):
    return sorted(_members(family, size, False), key=order)


@cached
def _members(family, size, palindromic):
    """The tuples of this size; only the palindromes among them, if asked."""
    if size is None:  # not an integer
        return []
    kind, below, *_ = family
    if kind == "tuples":
        return _palindromes(family, size) if palindromic else _tuples(family, size)
    candidates = _members(plain(below), size, palindromic or kind == "palindromes")
    return [t for t in candidates if _admits(family, t)]


@cached
def _classes(family, size):
    """The orbits, which are single tuples unless the family has an `up to`."""
    generators = _symmetries(family)
    members = _members(family, size, False)
    if not generators:
        return [(t,) for t in members]
    orbits, unseen = [], set(members)
    for t in members:
        if t in unseen:
            orbit = [t]
            for u in orbit:
                orbit += {image(g, u) for g in generators}.difference(orbit)
                if not unseen.issuperset(orbit):
                    raise Undefined(f"the group takes {t} out of its set")
            unseen.difference_update(orbit)
            orbits.append(orbit)
    return orbits


def statistics(term, members, variables=None):
    """The value of a statistic at each element of a set."""
    return _values(term, *_located(members, variables or {}))


@cached
def _values(term, family, size):
    values = []
    for orbit in _classes(family, size):
        with _apart_from_the_claim():
            first, *others = {statistic(term, t) for t in orbit}
        if others:
            raise Undefined(f"the statistic changes in the class of {orbit[0]}")
        values.append(first)
    return values


@cached
def _summary(kind, term, family, size):
    values = _values(term, family, size)
    if kind == "total":
        return sum(values)
    mean = divide(sum(values), len(values))
    return mean if kind == "mean" else divide(sum((x - mean) ** 2 for x in values), len(values))


def _summands(term, factor=1):
    """A size as a list of (factor, sum or count), without its constant."""
    if _is_constant(term):
        return []
    match term := plain(term):
        case ("sum" | "count", _):
            return [(factor, term)]
        case ("neg", x):
            return _summands(x, -factor)
        case ("add", x, y):
            return _summands(x, factor) + _summands(y, factor)
        case ("sub", x, y):
            return _summands(x, factor) + _summands(y, -factor)
        case ("mul" | "div" as operator, x, k) if _is_constant(k):
            return _summands(x, BINARY[operator](factor, statistic(k, ())))
        case ("mul", k, x) if _is_constant(k):
            return _summands(x, factor * statistic(k, ()))
    raise OutOfReach("a size that is not linear")


def _is_constant(term):
    tag, *parts = plain(term)
    return tag == "int" or ((tag == "neg" or tag in BINARY) and all(map(_is_constant, parts)))


class _Growth:
    """How the size of a family's tuples grows, entry by entry, up to a bound."""

    def __init__(self, family, bound):
        _, allowed, size = family
        summands = _summands(size)
        self.empty = statistic(size, ())
        self.counts = [(factor, items) for factor, (kind, items) in summands if kind == "count"]
        sums = [(factor, summand) for factor, (kind, summand) in summands if kind == "sum"]
        self.tried = 0
        discount = sum(min(factor, 0) for factor, _ in self.counts)
        reach = max(64, 4 * largest_integer(family))
        while True:  # widen until the outer half of the entries has none that could fit
            self.entries = []  # the least that it adds, what the sums add, the entry
            for b in range(-reach, reach + 1):
                if _allows(allowed, b):
                    added = sum(factor * _summand(summand, b) for factor, summand in sums)
                    if self.empty + added + discount <= bound:
                        self.entries.append((max(1, added + discount), added, b))
            if all(2 * abs(b) <= reach for _, _, b in self.entries):
                break
            reach *= 2
            if reach > min(10**5, _budget[-1]):
                raise OutOfReach("the family seems to be infinite")
        self.entries.sort()

    def extensions(self, t, size, room):
        """Each tuple with one more entry that might fit in the room left."""
        for least, added, b in self.entries:
            if least > room:
                return
            self.tried += 1
            if self.tried > _budget[-1]:
                raise OutOfReach("too many tuples")
            longer = (*t, b)
            for factor, items in self.counts:
                added += factor * _occurs_at_end(items, longer)
            if added < 1 or added % 1:
                raise Undefined(f"the size does not grow by a positive integer at {longer}")
            yield longer, size + added, least


@cached
def _levels(family):
    """The tuples of each size that has been enumerated so far."""
    return {}


@cached
def _out_of_reach(family, budget):
    """The sizes that have been given up."""
    return []


def _tuples(family, size):
    levels, given_up = _levels(family), _out_of_reach(family, _budget[-1])
    if size >= min(given_up, default=size + 1):
        raise OutOfReach("too many tuples")
    if size not in levels:
        try:
            levels |= _up_to(family, size) | levels
        except OutOfReach:
            given_up.append(size)
            raise
    return levels[size]


def _up_to(family, size):
    """The tuples of each size."""
    _within_reach(size)
    growth, found = _Growth(family, size), defaultdict(list)
    pending = [((), growth.empty)]
    while pending:
        t, n = pending.pop()
        found[n].append(t)
        pending += [(u, m) for u, m, _ in growth.extensions(t, n, size - n) if m <= size]
    return {n: found[n] for n in range(min(whole(growth.empty), size), size + 1)}


def _palindromes(family, size):
    """Try each left half, middle included, that leaves room for its mirror image."""
    growth = _Growth(family, size)
    found = [()] if growth.empty == size else []
    pending = [((), growth.empty, 0)]  # a half, its size, the least that its mirror image adds
    while pending:
        half, n, mirror = pending.pop()
        for longer, m, least in growth.extensions(half, n, size - n - mirror):
            for t, exactly in (
                (longer + half[::-1], mirror),
                (longer + longer[::-1], mirror + least),
            ):
                if (size_of(family, t) if growth.counts else m + exactly) == size:
                    found.append(t)
            pending.append((longer, m, mirror + least))
    return found
