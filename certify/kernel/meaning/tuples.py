"""What patterns, statistics, properties and maps mean on one tuple. No machine is used here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial, reduce
from itertools import islice, product
from typing import Any, assert_never

from certify.kernel import limits
from certify.kernel.limits import NoImage, Undecided, Undefined
from certify.kernel.meaning.alphabet import straight
from certify.kernel.meaning.evaluation import Names, compare, passes, value, whole
from certify.kernel.meaning.folds import accepts, reduced, reduced_step, result, stepped
from certify.kernel.meaning.fractions import related
from certify.kernel.meaning.pairs import pairs_in
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.kernel.terms.rewriting import conjuncts, free, memoized, occurrences
from certify.kernel.terms.term import Terms

Entries = tuple[int, ...]
Items = Terms[lang.Item]


def text(t: Entries) -> str:
    return f"({', '.join(str(Decimal(x)) for x in t)})"  # str(int) refuses long ones


def items_of(pattern: lang.Pattern) -> Items:
    """The items that the whole tuple has to match."""
    return Terms(GAP, *pattern.items) if isinstance(pattern, lang.Ends) else pattern.items


def literally(t: Iterable[int]) -> lang.Match:
    """The property of being this tuple."""
    return lang.Match(Terms(*(lang.Entry(lang.Int(x)) for x in t)))


def membership(family: lang.Family) -> lang.Property:
    """The property of belonging to a family, at any size."""
    match family:
        case lang.Tuples(entries):
            return lang.Match(Terms(lang.Run(lang.Test(entries), "m", 0, 0)))
        case lang.Where(wider, condition):
            return lang.And(membership(wider), condition)
        case lang.Select(wider, pattern):
            return lang.And(membership(wider), lang.Match(items_of(pattern)))
    raise Undecided("palindromes and classes cannot be used here")


def kinship(among: lang.Relatives) -> lang.Property:
    """The property that a tuple with the right value needs in order to be a relative."""
    entries = occurrences(among.family, lang.Tuples)[0].entries
    if any(passes(entries, x) for x in (-1, 0, 1)):
        raise Undecided("tuples are found by their value only in a family with every |e| >= 2")
    return membership(among.family)


def _bind(item: lang.Item, entry: int, names: Names) -> Names | None:
    """The variables after one item has matched one entry."""
    if isinstance(item, lang.Test):
        return names if value(item.condition, {"b": entry}) else None
    if not isinstance(item, lang.Entry):
        raise Undecided("a run repeats a single entry")
    unbound = sorted(free(item.value) - names.keys())
    if not unbound:
        return names if compare("==", value(item.value, names), entry) else None
    slope, constant = straight(item.value, unbound[0])
    if not slope:
        raise Undecided(f"an entry does not determine {unbound[0]}")
    solution = divide(entry - constant, slope)
    return {**names, unbound[0]: solution} if type(solution) is int else None


@memoized
def _as_run(item: lang.Item) -> lang.Run:
    return item if isinstance(item, lang.Run) else lang.Run(item, None, 1, 0)


def entry_names(items: Iterable[lang.Item]) -> frozenset[str]:
    """The variables of the single entries among some items."""
    return free(Terms(*(item for item in items if isinstance(item, lang.Entry))))


def _groups(items: Iterable[lang.Item]) -> list[lang.Group]:
    return [item for item in items if isinstance(item, lang.Group)]


def _repetitions(
    group: lang.Group, t: Entries, start: int
) -> Iterator[tuple[int, tuple[Names, ...]]]:
    """Each place up to which a group is repeated, with the variables of each repetition."""
    items = group.items
    found: tuple[Names, ...] = ()
    for end in range(start, len(t) + 1, len(items)):
        yield end, found
        if (names := next(matches(items, t[end : end + len(items)]), None)) is None:
            return
        limits.spend(len(found))
        found += (names,)


def _ends(items: Iterable[lang.Item], t: Entries, starts: set[int]) -> set[int]:
    """Where some items with no variable and no gap can end, from any of these places."""
    for item in items:
        limits.spend(25 * len(starts) + 10)
        if isinstance(item, lang.Either):
            starts = _ends(item.left, t, starts) | _ends(item.right, t, starts)
        elif isinstance(item, lang.Starred):
            front = starts
            while front := _ends(item.items, t, front) - starts:
                starts = starts | front
        elif isinstance(item, lang.Run):
            starts = _ends([item.item] * min(item.extra, len(t) + 1), t, starts)
        else:
            starts = {i + 1 for i in starts if i < len(t) and _bind(item, t[i], {}) is not None}
    return starts


def matches(items: Items, t: Entries, known: Names | None = None) -> Iterator[Names]:
    """The variables of each way in which the items match all of t. "...k" is gap k, as a slice,
    and "*k" has the repetitions of group k."""
    stack = [(0, 0, known or {})]
    while stack:
        i, start, names = stack.pop()
        limits.spend(40)
        if i == len(items):
            if start == len(t):
                yield names
        elif (item := items[i]) is GAP:
            gap = f"...{items[:i].count(GAP)}"
            ends = range(start, len(t) + 1) if i + 1 < len(items) else [len(t)]
            limits.spend(5 * len(ends))
            stack += [(i + 1, end, {**names, gap: slice(start, end)}) for end in ends]
        elif isinstance(item, (lang.Either, lang.Starred)):
            stack += [(i + 1, end, names) for end in _ends([item], t, {start})]
        elif isinstance(item, lang.Group):
            key = f"*{len(_groups(items[:i]))}"
            stack += [
                (i + 1, end, {**names, key: own}) for end, own in _repetitions(item, t, start)
            ]
        else:
            run = _as_run(item)
            variable = run.variable
            bound: Names | None = names
            for end in range(start, len(t) + 1):
                if bound is None:
                    break
                limits.spend(25)
                m = end - start - run.extra
                if variable is None and m == 0:
                    stack.append((i + 1, end, bound))
                    break
                if variable is not None and m >= run.least and bound.get(variable, m) == m:
                    stack.append((i + 1, end, {**bound, variable: m}))
                bound = _bind(run.item, t[end], bound) if end < len(t) else None


def fits(items: Items, t: Entries, known: Names | None = None) -> bool:
    return next(matches(items, t, known), None) is not None


def _fill(items: Items, names: Names, t: Entries) -> Entries | None:
    """What the items spell after a match on t; None if a run would be shorter than it may be."""
    entries: list[int] = []
    for i, item in enumerate(items):
        if item is GAP:
            entries += t[value(lang.Var(f"...{items[:i].count(GAP)}"), names)]
            continue
        if isinstance(item, lang.Group):
            for own in value(lang.Var(f"*{len(_groups(items[:i]))}"), names):
                if (more := _fill(item.items, {**names, **own}, t)) is None:
                    return None
                entries += more
                limits.within(len(entries), limits.TUPLES, "entries in a tuple")
            continue
        run = _as_run(item)
        inner, variable, length = run.item, run.variable, run.extra
        if not isinstance(inner, lang.Entry):
            raise Undecided("a map has to say what each entry becomes")
        m = 0 if variable is None else value(lang.Var(variable), names)
        if m + length < 0 or (variable is not None and m < run.least):
            return None
        limits.within(len(entries) + m + length, limits.TUPLES, "entries in a tuple")
        entries += [whole(value(inner.value, names), "an entry")] * (m + length)
    return tuple(entries)


def stages(f: lang.Map) -> list[lang.Map]:
    """The maps of a composition, in the order in which they act."""
    return stages(f.inner) + stages(f.outer) if isinstance(f, lang.Compose) else [f]


def _allowed(left: Items, guard: lang.Condition, names: Names) -> bool:
    """A condition on the variables of a group has to hold in each of its repetitions."""
    for test in conjuncts(guard):
        groups = [
            names[f"*{k}"]
            for k, own in enumerate(_groups(left))
            if entry_names(own.items) & free(test)
        ]
        for choice in product([names], *groups):
            if not value(test, {name: x for own in choice for name, x in own.items()}):
                return False
    return True


def _related(stage: lang.Map, t: Entries, backwards: bool = False) -> Iterator[Entries]:
    """One image of t for each way in which a case matches; or every tuple that may map to t."""
    if not isinstance(stage, lang.Cases):
        yield t[::-1] if isinstance(stage, lang.Reverse) else tuple(-entry for entry in t)
        return
    for case in stage.cases:
        left, right = case.left, case.right
        if backwards and (_groups(left) or _groups(right)):
            raise Undecided("a map with a group is not read backwards")
        for names in matches(right if backwards else left, t):
            if backwards or _allowed(left, case.guard, names):
                other = _fill(left if backwards else right, names, t)
                if other is not None:
                    yield other


def apply(f: lang.Map, t: Entries) -> Entries:
    """The image of t. Raises NoImage unless each stage matches in exactly one way."""
    for stage in stages(f):
        images = list(islice(_related(stage, t), 2))
        if len(images) != 1:
            how = "in more than one way" if images else "in no way"
            raise NoImage(f"the map's cases match {text(t)} {how}")
        t = images[0]
    return t


def candidates(f: lang.Map, t: Entries) -> set[Entries]:
    """Tuples among which are all that f takes to t. Undecided if f forgets anything."""
    found = {t}
    for stage in reversed(stages(f)):
        found = {source for image in found for source in _related(stage, image, backwards=True)}
    return found


def _undefined(invariant: lang.Opaque, t: Entries) -> Any:
    raise Undecided(f"{invariant.name} is known only through axioms; none gives it at {text(t)}")


Known = Callable[[lang.Opaque, Entries], Any]


def relatives(among: lang.Relatives, t: Entries, known: Known = _undefined) -> list[Entries]:
    test = kinship(among)
    return [u for u in related(among, t) if belongs(test, u, known)]


def belongs(test: lang.Property, t: Entries, known: Known = _undefined) -> bool:
    """Whether t passes a test of a family. If a map has no value there, the family has none."""
    try:
        return bool(measure(test, t, known))
    except NoImage as error:
        raise Undefined(f"a set has no value: {error}") from None


def _one_relative(term: lang.Least | lang.The, t: Entries, known: Known) -> Any:
    others = relatives(term.among, t, known)
    if not others or (isinstance(term, lang.The) and len(others) > 1):
        raise Undefined(f"{text(t)} has {len(others) or 'no'} such relatives")
    return min(measure(term.statistic, u, known) for u in others)


def _turned(items: Items) -> Items:
    groups = (lang.Either, lang.Starred)
    return Terms(*(x.rebuilt(_turned) if isinstance(x, groups) else x for x in items[::-1]))


def _count(items: Items, t: Entries) -> int:
    """The items are read backwards from each position, with a gap for the rest."""
    backwards, rest = Terms(*_turned(items), GAP), f"...{items.count(GAP)}"
    limits.spend(len(t) ** 2 // 20)
    return sum(
        any(names[rest].start for names in matches(backwards, t[end::-1])) for end in range(len(t))
    )


def measure(term: lang.Statistic | lang.Property, t: Entries, known: Known = _undefined) -> Any:
    """The value of a statistic at t, or whether t has a property. Invariants are `known`."""
    return value(term, {}, lambda part, _: _read(part, t, known))


def _read(term: lang.ReadsTuple, t: Entries, known: Known) -> Any:
    limits.spend(3 * len(t))
    match term:
        case lang.Sum(each):
            return sum([value(each, {"b": entry}) for entry in t])
        case lang.Count(items):
            return _count(items, t)
        case lang.Match(items):
            return fits(items, t)
        case lang.After(inner, f):
            return measure(inner, apply(f, t), known)
        case lang.Fold():
            return accepts(
                term, reduce(partial(reduced_step, term), t, reduced(term, term.initial))
            )
        case lang.Linear():
            return result(term, reduce(partial(stepped, term), t, tuple(term.initial)))
        case lang.Running():
            return _read(lang.Linear(*term.fields), t, known)
        case lang.Pairs(kind, test):
            return sum(value(test, {"a": a, "b": b}) for a, b in pairs_in(t, kind))
        case lang.Least() | lang.The():
            return _one_relative(term, t, known)
        case lang.NumberOf(among):
            return len(relatives(among, t, known))
        case lang.Exists(among):
            return bool(relatives(among, t, known))
        case lang.Unique(among):
            return len(relatives(among, t, known)) == 1
        case lang.Each(op, left, right, among):
            others = [measure(right, u, known) for u in relatives(among, t, known)]
            here = measure(left, t, known)
            return all(compare(op, here, other) for other in others)
        case lang.Passes(inner, condition):
            return value(condition, {"b": measure(inner, t, known)})
        case lang.Valued(part):
            with suppress(Undecided):
                return measure(part, t, known) is not None
            return False
        case lang.Mapped() | lang.Image():
            raise Undecided("only machines are asked where a term has a value")
        case lang.Given(number):
            return value(number, {})
        case lang.Opaque():
            return known(term, t)
        case _:
            assert_never(term)
