"""What each kind of claim says at one value of c."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from math import inf
from typing import NamedTuple

from .arithmetic import NoImage, OutOfReach, Undefined, compare, equal, multiply, subtract
from .meaning import (
    belongs,
    cached,
    contains,
    elements,
    has,
    image,
    is_palindromic,
    largest_integer,
    matches,
    number,
    order,
    passes,
    plain,
    relatives,
    size_of,
    statistic,
    value,
)
from .series import substituted


class Fault(NamedTuple):
    """One thing that is wrong. The kind "undefined" is a number or a set that has no value."""

    c: int
    kind: str
    tuple: tuple | None = None
    image: tuple | None = None
    left: object = None  # the sides of a comparison; in a table, the actual and the stated value
    right: object = None
    rows: tuple = ()  # the rows of a table that hold the tuple, `otherwise` last


def assertion_of(claim):
    _, _, assertion = plain(claim)
    return plain(assertion)


def kind_of(claim):
    kind, *_ = assertion_of(claim)
    return kind


def reach(term):
    """Beyond this distance from 0, a linear condition with the term's constants is periodic."""
    return 4 * largest_integer(term) + 16


def sizes(claim, up_to):
    """The c in the range, and those at which the range's condition has no value."""
    _, allowed, _ = plain(claim)
    return [c for c in range(-reach(allowed), up_to + 1) if admits(allowed, c) is not False]


def last_size(claim):
    """The largest c of the range: `inf` if there is no end, and `-inf` if there is no c."""
    _, allowed, _ = plain(claim)
    period = max(60, largest_integer(allowed))
    if any(admits(allowed, reach(allowed) + k) is not False for k in range(1, period + 1)):
        return inf
    return max(sizes(claim, reach(allowed)), default=-inf)


@cached
def admits(allowed, c):
    """Whether c passes the condition. None if that has no value, and no part of it excludes c."""
    try:
        return passes(allowed, {"c": c})
    except Undefined:
        match plain(allowed):
            case ("and", p, q) if False in (admits(p, c), admits(q, c)):
                return False
            case ("or", p, q) if admits(p, c) is admits(q, c) is False:
                return False
        return None


def faults_at(claim, c):
    _, allowed, assertion = plain(claim)
    return [Fault(c, "undefined")] if admits(allowed, c) is None else list(_faults(assertion, c))


@cached
def _faults(assertion, c):
    kind, *arguments = plain(assertion)
    try:
        return list(_KINDS[kind](c, *arguments))
    except Undefined:
        return [Fault(c, "undefined")]


def holds_at(claim, c):
    return not faults_at(claim, c)


def least_counterexample(claim, up_to):
    return next((fault for c in sizes(claim, up_to) for fault in faults_at(claim, c)), None)


def occupied(claim, c):
    """Whether the claim speaks of some tuple, and whether each row or part has one."""
    match assertion_of(claim):
        case ("table", _, _, members, rows, rest):
            held = {row for t in elements(members, c) for row in _rows_of(t, members, rows, rest)}
            count = len(rows) + (rest is not None)
            return bool(held), [row in held for row in range(count)]
        case ("partition" | "bijection", *_, members, parts):
            return bool(elements(members, c)), [bool(elements(part, c)) for part in parts]
        case ("inverse" | "induction", _, _, members, _):
            return bool(elements(members, c)), []
        case ("every", prop, members):
            return any(_speaks_of(prop, t) for t in elements(members, c)), []
        case ("listing", members, _):
            return bool(elements(members, c)), []
    return True, []


def _speaks_of(prop, t):
    """What is said of each relative says nothing where there is none."""
    match plain(prop):
        case ("each", _, _, _, among) | ("for each", _, among, _):
            with suppress(Undefined):
                return bool(relatives(among, t))
        case ("and" | "or", p, q):
            return _speaks_of(p, t) or _speaks_of(q, t)
    return True


def _entries(term):
    _, entries = plain(term)
    return tuple(entries)


def _image_or_none(function, t):
    try:
        return image(function, t)
    except NoImage:
        return None


def _union(parts, c):
    return Counter(t for part in parts for t in elements(part, c))


def _miscounted(c, kind, first, second):
    wrong = (t for t in first.keys() | second.keys() if first[t] != second[t])
    return [Fault(c, kind, t) for t in sorted(wrong, key=order)]


def _partition(c, members, parts):
    return _miscounted(c, "multiplicity", _union([members], c), _union(parts, c))


def _listing(c, members, listed):
    written = Counter(map(_entries, listed))
    return _miscounted(c, "multiplicity", _union([members], c), written)


def _bijection(c, function, source, targets, inverse=None):
    wanted, reached = _union(targets, c), Counter()
    for t in elements(source, c):
        u = _image_or_none(function, t)
        if u not in wanted:
            yield Fault(c, "no image" if u is None else "outside", t, u)
            continue
        reached[u] += 1
        if inverse is not None and _image_or_none(inverse, u) != t:
            yield Fault(c, "not undone", t, u)
    yield from _miscounted(c, "reached", wanted, reached)


def _inverse(c, inverse, function, source, target):
    return _bijection(c, function, source, [target], inverse)


def _rows_of(t, members, rows, rest):
    """The rows that hold t, each with the run lengths of the ways in which it does."""
    _, family, _ = plain(members)
    patterns = (pattern for _, pattern, _, _ in map(plain, rows))
    found = {i: matches(pattern, t, is_palindromic(family)) for i, pattern in enumerate(patterns)}
    found = {i: lengths for i, lengths in found.items() if lengths}
    return found if found or rest is None else {len(rows): [{}]}


def _has_values(term, *tuples):
    try:
        return [statistic(term, t) for t in tuples if t is not None]
    except Undefined:
        return False


def _table(c, term, function, members, rows, rest):
    cells = [*((shape, stated) for _, _, shape, stated in map(plain, rows)), (None, rest)]
    for t in elements(members, c):
        held = _rows_of(t, members, rows, rest)
        if not held:
            continue
        u = _image_or_none(function, t)
        if len(held) > 1 and not _has_values(term, t, u):  # this may be reported or passed over
            yield Fault(c, "undefined", t, u, rows=tuple(held))
            continue
        if len(held) > 1 or u is None:
            yield Fault(c, "overlap" if len(held) > 1 else "no image", t, u, rows=tuple(held))
            continue
        [(row, each_way)] = held.items()
        shape, stated = cells[row]
        try:
            change = subtract(statistic(term, t), statistic(term, u))
        except Undefined as error:
            kind = "no image" if isinstance(error, NoImage) else "undefined"
            yield Fault(c, kind, t, rows=(row,))
            continue
        for lengths in each_way:
            if not equal(change, expected := number(stated, lengths)):
                yield Fault(c, "value", t, u, change, expected, (row,))
                break
            if shape is not None and not matches(shape, u, lengths=lengths):
                yield Fault(c, "shape", t, u, rows=(row,))
                break


def _images(term, t):
    """Every tuple at which a map in the term arrives from t."""
    match term:
        case ("after", measure, function):
            u = image(function, t)
            return [u, *_images(measure, u)]
        case ("if", prop, yes, no):
            return _images(prop, t) + _images(yes if has(prop, t) else no, t)
        case ("least" | "greatest" | "the", measure, among):
            return [v for u in relatives(among, t) for v in _images(measure, u)]
        case ("each", _, own, measure, among):
            return _images(own, t) + _images(("least", measure, among), t)
        case ("for each", measure, among, test):
            return _images(test, t) + _images(("least", measure, among), t)
        case ("sum" | "count" | "pairs" | "linear" | "fold" | "match" | "exists" | "unique", *_):
            return []  # a map in these is applied to other tuples
        case ("placed" | "given" | "number_of", *_):
            return []
        case ("inside" | "or 0", *_):  # of a model, and not of the claim
            return []
    inner = (p for p in term if isinstance(p, tuple) and contains(p, "after"))
    return [u for part in inner for u in _images(part, t)]


def _every(c, prop, members):
    with_maps = contains(prop, "after")
    prop = substituted(prop, "c", c)
    for t in elements(members, c):
        try:
            if with_maps:
                _images(prop, t)
            if not has(prop, t):
                yield Fault(c, "property", t)
        except NoImage:
            yield Fault(c, "no image", t)
        except Undefined:
            yield Fault(c, "undefined", t)


def _rules(premises, c):
    """Each premise that speaks of this c, as its right side and the set on which it holds."""
    for _, allowed, every in map(plain, premises):
        _, equation, part = plain(every)
        *_, right = plain(equation)
        if passes(allowed, {"c": c}):
            yield right, part


def _induction(c, unknown, formula, members, premises):
    """What keeps the proof from going through. None of it shows that the formula is false."""
    rules = list(_rules(premises, c))
    faults = _partition(c, members, [part for _, part in rules])
    faults += _steps(c, unknown, formula, members, rules)
    return sorted(faults, key=lambda fault: order(fault.tuple))


def _steps(c, unknown, formula, members, rules):
    _, family, size = plain(members)
    _, name = plain(unknown)
    smaller = []  # the tuples at which a premise takes the invariant

    def by_formula(u):
        smaller.append(u)
        return statistic(formula, u)

    parts = [(right, set(elements(part, c))) for right, part in rules]
    for t in elements(members, c):
        applying = [right for right, part in parts if t in part]
        if len(applying) != 1:
            continue
        [right] = applying
        smaller.clear()
        try:
            _images(right, t)
            sides = statistic(formula, t), statistic(right, t, {name: by_formula})
        except NoImage:
            yield Fault(c, "no image", t)
            continue
        if not all(belongs(family, u) and size_of(family, u) < size_of(family, t) for u in smaller):
            yield Fault(c, "not smaller", t)
        elif not equal(*sides):
            yield Fault(c, "value", t)
        elif any(size_of(family, u) < value(size, 0) for u in smaller):
            yield Fault(c, "undefined", t)  # the premises say nothing of sizes below their range


def forced(claim, t, depth=40):
    """The values that the premises of an induction force on its invariant at t."""
    _, unknown, _, members, premises = assertion_of(claim)
    (_, name), (_, family, size) = plain(unknown), plain(members)

    def earlier(u):
        values = forced(claim, u, depth - 1) if depth and u != t else ()
        if len(values) != 1:
            raise Undefined(f"the premises do not settle {u}")
        return min(values)

    c, values = size_of(family, t) - value(size, 0), set()
    for right, part in _rules(premises, c):
        with suppress(Undefined):
            if t in elements(part, c):
                values.add(statistic(right, t, {name: earlier}))
    return values


def _sends(c, function, source, target):
    t = _entries(source)
    if (u := _image_or_none(function, t)) != _entries(target):
        yield Fault(c, "no image" if u is None else "value", t, u)


def _compare(c, relation, left, right):
    left, right = value(left, c), value(right, c)
    if not compare(relation, left, right):
        yield Fault(c, "value", left=left, right=right)


def _near(c, term, re, im, digits):
    x = value(term, c)
    for part, shown in ((x.real, re), (x.imag, im)):
        if compare(">", abs(subtract(multiply(part, 2 * 10**digits), 2 * shown)), 1):
            return [Fault(c, "value", left=x)]
    return []


def _limit(c, *_):
    raise OutOfReach("a limit says nothing about any one size")


_KINDS = {
    "partition": _partition,
    "listing": _listing,
    "bijection": _bijection,
    "inverse": _inverse,
    "table": _table,
    "every": _every,
    "induction": _induction,
    "sends": _sends,
    "compare": _compare,
    "near": _near,
    "limit": _limit,
    "normal": _limit,
}
