"""Claims about tuples, reduced to goals about machines. A claim holds if all its goals do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

from certify.kernel.claims.claim_sets import parts, run_names, table_rows
from certify.kernel.claims.induction import premises
from certify.kernel.claims.invariants import Goal
from certify.kernel.claims.values import apart_from_maps, value_goals
from certify.kernel.limits import Undecided
from certify.kernel.machines import from_terms
from certify.kernel.machines.acceptors import agree, having, once, runs, some, tally, without
from certify.kernel.machines.families import Family, Set, acceptor, members, tuples_of
from certify.kernel.machines.from_terms import matcher, of_image, weigher
from certify.kernel.machines.machine import Machine
from certify.kernel.machines.operations import half, product, scale, unit
from certify.kernel.machines.transducers import pull, push, undone
from certify.kernel.meaning.alphabet import straight
from certify.kernel.meaning.evaluation import linear, rational, value
from certify.kernel.meaning.tuples import items_of, literally, measure
from certify.kernel.numbers.polynomials import divide
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C
from certify.kernel.terms.rewriting import conjuncts, constant, minus, replace, total_of
from certify.kernel.terms.term import Terms

Goals = Iterator[Goal]
_IDENTITY = lang.Cases(Terms(lang.Case(Terms(GAP), Terms(GAP), TRUE)))


def goals(assertion: lang.AboutTuples, scope: lang.Condition) -> Goals:
    """For a claim that has passed `require_values`. Goals that terms have values come first."""
    match assertion:
        case lang.Partition(whole):
            yield from _partition(tuples_of(whole), parts(assertion), scope)
        case lang.Bijection(f, source):
            yield from _bijection(f, tuples_of(source), parts(assertion), scope)
        case lang.Inverse(g, f, source, target):
            yield from _bijection(f, tuples_of(source), [tuples_of(target)], scope)
            yield from _inverse(g, f, tuples_of(source), scope)
        case lang.Table():
            yield from _table(assertion, scope)
        case lang.Every(condition, over):
            yield from every(condition, tuples_of(over), scope)
        case lang.Induction():
            yield from _induction(assertion, scope)
        case lang.Listing(over):
            yield _listing(assertion, tuples_of(over), scope)
        case lang.Sends():
            raise Undecided("this can be checked only on a finite range")
        case _:
            assert_never(assertion)


def accepting(over: Set) -> Machine:
    """The acceptor of a set's tuples, of all sizes."""
    own = acceptor(over.family)
    return without(own, *map(acceptor, over.excluded)) if over.excluded else own


def emptiness(over: Set, scope: lang.Condition) -> Goal:
    return Goal("the set is empty", scale(accepting(over), 1, 1), over, scope)


def _mirror(*sets: Set) -> int:
    if len({over.family.mirror for over in sets}) > 1:
        raise Undecided("the claim mixes palindromes with other tuples")
    return sets[0].family.mirror


def _partition(whole: Set, pieces: Sequence[Set], scope: lang.Condition) -> Goals:
    _mirror(whole, *pieces)
    if len({(s.family.size, straight(s.size, "c")) for s in (whole, *pieces)}) > 1:
        yield from (g._replace(target=False) for g in _bijection(_IDENTITY, whole, pieces, scope))
    else:
        counts = agree([accepting(whole)], [accepting(piece) for piece in pieces])
        yield Goal("each tuple is in exactly one part", counts, whole, scope)


def _bijection(f: lang.Map, source: Set, targets: Sequence[Set], scope: lang.Condition) -> Goals:
    """The parts of the target are grouped by how much larger their tuples are than the source's.

    Each source tuple goes to a tuple of some group, whose size differs by just that much. Each
    tuple of a group has as many such sources as the group has parts that hold it.
    """
    mirror, domain = _mirror(source, *targets), accepting(source)
    slope, offset = straight(source.size, "c")
    groups: dict[lang.Condition, list[Set]] = {}
    for target in targets:
        if straight(target.size, "c")[0] != slope or target.family.size != targets[0].family.size:
            raise Undecided("the sizes of the sets do not differ by constants")
        shift = constant(straight(target.size, "c")[1] - offset)
        groups.setdefault(lang.Cmp("==", B, shift), []).append(target)
    yield from value_goals(lang.After(ZERO, f), domain, source, scope)
    before, landings = product(domain, scale(weigher(source.family.size, mirror), -1)), []
    for is_shift, group in groups.items():
        holders = [accepting(target) for target in group]
        union = some(*holders) if len(holders) > 1 else holders[0]
        after = product(union, weigher(group[0].family.size, mirror))
        landings.append(having(product(before, pull(f, after, mirror)), is_shift))
        counts = agree([having(product(after, push(f, before, mirror)), is_shift)], holders)
        yield Goal("each tuple of the target is reached", counts, group[0], scope, target=True)
    yield Goal("each image is in the target", agree([domain], landings), source, scope)


def _inverse(g: lang.Map, f: lang.Map, source: Set, scope: lang.Condition) -> Goals:
    """Both maps have one value, so it is enough that f matches in a way that g can retrace."""
    domain, mirror = accepting(source), source.family.mirror
    yield from value_goals(lang.After(ZERO, lang.Compose(g, f)), domain, source, scope)
    retraced = some(undone(f, g, from_terms.letters(), mirror))
    yield Goal("the inverse undoes the map", once(domain, retraced), source, scope)


def _table(table: lang.Table, scope: lang.Condition) -> Goals:
    f, rows, source = table.map, table.rows, tuples_of(table.over)
    change = minus(table.statistic, lang.After(table.statistic, f))
    domains = [accepting(part) for part in parts(table)]
    covered = some(*domains) if table.otherwise is None else accepting(source)
    yield from value_goals(change, covered, source, scope)
    if len(rows) > 1:
        counts: list[lang.Number] = [runs(i) for i in range(len(rows))]
        hits = lang.Cmp(">", total_of(counts), ONE)
        overlap = tally(tuple(domains[: len(rows)]), TRUE, lang.If(hits, ONE, ZERO))
        yield Goal("the rows are disjoint", overlap, source, scope)
    weights = weigher(change, source.family.mirror)
    for i, domain in enumerate(domains):
        row = table_rows(table)[i]
        errors = scale(product(domain, weights), 1, -rational(row.change))
        yield Goal("the change is as stated", errors, source, scope, part=i)
        for m in (
            _image(f, domain, row.pattern, row.image, source.family.mirror) if row.image else ()
        ):
            yield Goal("the image is as stated", m, source, scope, part=i)


def _image(
    f: lang.Map, domain: Machine, pattern: lang.Pattern, image: lang.Pattern, mirror: int
) -> Iterator[Machine]:
    """The image matches, and any way in which it does has the run lengths of any way in which
    the tuple matches. That is more than is claimed if the image can match in several ways."""

    def ways(counted: str | None, mirror: int) -> Machine:
        return half(matcher(items_of(image), counted), mirror)

    yield once(domain, some(of_image(f, ways, None, mirror)))
    for name in sorted(run_names(pattern) & run_names(image)):
        if mirror and isinstance(pattern, lang.Ends):
            lengths = from_terms.tail_matcher(pattern.items, name)
        else:
            lengths = half(matcher(items_of(pattern), name), mirror)
        yield product(domain, lengths, scale(of_image(f, ways, name, mirror), -1))


def every(condition: lang.Property, over: Set, scope: lang.Condition) -> Goals:
    domain, mirror, what = accepting(over), over.family.mirror, "each tuple has the property"
    yield from value_goals(condition, domain, over, scope)
    domain = apart_from_maps(domain, condition, mirror)
    for part in conjuncts(condition):
        if not isinstance(part, (lang.Cmp, lang.Each)) or not _is_linear(part):
            yield Goal(
                what, agree([domain], [from_terms.restrict(domain, part, mirror)]), over, scope
            )
            continue
        excess = product(domain, from_terms.differences(part, mirror))
        excess = scale(excess, -1 if part.op in ("<", "<=") else 1)
        if part.op in ("<", ">"):  # every weight is a multiple of 1 / unit
            excess = scale(excess, 1, divide(-1, unit(excess)))
        yield Goal(what, excess, over, scope, exact=part.op == "==")


def _is_linear(comparison: from_terms.Comparison) -> bool:
    """Whether it says that a statistic without remainders is 0, or has one sign."""
    atoms = linear(minus(comparison.left, comparison.right))
    return comparison.op != "!=" and not any(
        isinstance(atom, (lang.Mod, lang.NumberOf)) for atom in atoms
    )


def _into(f: lang.Map, domain: Machine, family: Family, target: Machine) -> Machine:
    return once(domain, pull(f, target, family.mirror))


def _induction(induction: lang.Induction, scope: lang.Condition) -> Goals:
    """Strong induction on the size. Each tuple is under a premise, which fixes the invariant there
    from its values at smaller tuples of the set; and the formula obeys the same premise."""
    whole, steps = tuples_of(induction.over), premises(induction)
    family = whole.family
    if any(step.scope is not scope for step in steps):
        raise Undecided("a premise has another range than the induction")
    for size in range(int(measure(family.size, ())), 0):
        if not value(scope, {"c": size}) and members(family, size):
            raise Undecided(f"the set has tuples of size {size}, of which the premises say nothing")
    for goal in _partition(whole, [step.part for step in steps], scope):
        yield goal._replace(what="each tuple is under exactly one premise")
    in_range = Goal("", accepting(whole), whole, scope).sizes()
    inside = having(product(accepting(whole), weigher(family.size, family.mirror)), in_range)
    for _, part, rule, maps in steps:
        obeyed = lang.Cmp("==", induction.invariant, rule)
        yield from every(replace(obeyed, induction.invariant, induction.formula), part, scope)
        for f in maps:
            stays = _into(f, accepting(part), family, inside)
            yield Goal("the map stays in the set", stays, part, scope)
            yield from every(lang.Cmp("<", lang.After(family.size, f), family.size), part, scope)


def _listing(listing: lang.Listing, over: Set, scope: lang.Condition) -> Goal:
    """Nothing else is in the set."""
    literals = [matcher(literally(t.entries).items) for t in listing.tuples]
    others = without(accepting(over), *(half(m, over.family.mirror) for m in literals))
    return Goal("each tuple is listed", scale(others, 1, 1), over, scope)


def symmetric(family: Family, statistics: Sequence[lang.Statistic]) -> Goals:
    """Each generator keeps the family, the size and these statistics."""
    over = Set(family._replace(symmetries=()), C)
    for g in family.symmetries:
        domain = accepting(over)
        yield Goal("the symmetry keeps the family", _into(g, domain, family, domain), over, None)
        for s in dict.fromkeys([family.size, *statistics]):
            change = product(domain, weigher(minus(s, lang.After(s, g)), family.mirror))
            what = "the size" if s is family.size else "the statistic"
            yield Goal(f"the symmetry keeps {what}", change, over, None)
