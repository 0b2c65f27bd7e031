"""The cases of a map as chains of blocks, which read and write one entry at a time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from certify.kernel import limits
from certify.kernel.limits import Undecided
from certify.kernel.meaning.alphabet import straight
from certify.kernel.meaning.evaluation import value, whole
from certify.kernel.meaning.tuples import Items
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE, B
from certify.kernel.terms.rewriting import conjuncts, free, memoized, replace
from certify.kernel.terms.term import Terms


class Block(NamedTuple):
    """One entry b that passes `test`, or with `loop` any number of them.

    A block reads b and writes sign * b + shift, or only reads b, or only writes it.
    """

    test: lang.Condition
    reads: bool
    writes: bool
    loop: bool = False
    sign: int = 1
    shift: int = 0


Chain = tuple[Block, ...]
COPY = Block(TRUE, True, True, loop=True)


def _undo(sign: int, shift: int) -> lang.Number:
    """x, in terms of b = sign * x + shift."""
    moved: lang.Number = lang.Add(B, lang.Int(-shift)) if shift else B
    return moved if sign == 1 else lang.Mul(lang.Int(-1), moved)


def written_out(items: Items) -> list[lang.Item]:
    """The items with each run of fixed length replaced by its entries."""
    result: list[lang.Item] = []
    for item in items:
        if isinstance(item, lang.Group):
            raise Undecided("a map that repeats a group can be used only in equations")
        if isinstance(item, lang.Run):
            limits.within(abs(item.extra) + abs(item.least), limits.RUN, "entries in a run")
            if isinstance(item.item, lang.Entry) and free(item.item):
                raise Undecided("a run repeats a constant or a test")
        if isinstance(item, lang.Run) and item.variable is None:
            result += [item.item] * item.extra
        else:
            result.append(item)
    limits.within(len(result), 5 * limits.RUN, "entries in a pattern")
    return result


def _entry(item: lang.Item) -> int:
    if not isinstance(item, lang.Entry):
        raise Undecided("a run that is kept has to repeat a constant")
    return whole(value(item.value, {}), "an entry")


def entry_test(item: lang.Item) -> lang.Condition:
    """The condition on b that a single entry without variables sets."""
    if isinstance(item, lang.Test):
        return item.condition
    return lang.Cmp("==", B, lang.Int(_entry(item)))


def _named(items: Items) -> list[tuple[str | None, lang.Item]]:
    """Each item with the variable or gap that it stands for, none of which may be repeated."""
    named: list[tuple[str | None, lang.Item]] = []
    for item in written_out(items):
        if item is GAP:
            named.append((f"...{sum(other is GAP for _, other in named)}", item))
        elif isinstance(item, lang.Entry):
            named.append((min(free(item.value), default=None), item))
        else:
            named.append((item.variable if isinstance(item, lang.Run) else None, item))
    names = [name for name, _ in named if name]
    if len(set(names)) < len(names):
        raise Undecided("a variable occurs twice on one side of a case")
    return named


def _unit_line(item: lang.Entry, name: str) -> tuple[int, int]:
    slope, constant = straight(item.value, name)
    if slope not in (1, -1):
        raise Undecided(f"a map may only shift or negate {name}")
    return slope, whole(constant, "an entry")


def _entry_block(
    name: str, item: lang.Entry, image: lang.Entry | None, guards: list[lang.Condition]
) -> Block:
    """The block of an entry with a variable, whose conditions are among the guards."""
    sign, shift = _unit_line(item, name)
    test: lang.Condition = TRUE
    for guard in guards:
        if free(guard) == {name}:
            test = lang.And(test, replace(guard, lang.Var(name), _undo(sign, shift)))
    slope, constant = (sign, shift) if image is None else _unit_line(image, name)
    factor = slope * sign
    return Block(test, True, image is not None, False, factor, constant - factor * shift)


def _run_blocks(run: lang.Run, image: lang.Run | None) -> list[Block]:
    """The entries that the shortest run reads and writes, and then a loop for the others."""
    test, sides = entry_test(run.item), [run] if image is None else [run, image]
    least = max(bound for side in sides for bound in (side.least, -side.extra))
    blocks = [Block(test, True, False)] * (least + run.extra)
    if image is None:
        return [*blocks, Block(test, True, False, loop=True)]
    blocks += [Block(entry_test(image.item), False, True)] * (least + image.extra)
    return [*blocks, Block(test, True, True, True, 1, _entry(image.item) - _entry(run.item))]


@memoized
def chain(case: lang.Case) -> Chain:
    """The blocks of a case. Each way through them is one way in which the case matches."""
    left, right, guards = _named(case.left), _named(case.right), conjuncts(case.guard)
    images, blocks = {name: item for name, item in right if name}, []
    if [name for name, _ in left if name in images] != list(images):
        raise Undecided("the two sides of a case do not have their variables in the same order")

    to_write = iter(right)

    def write_up_to_a_name() -> None:
        for name, item in to_write:
            if name:
                return
            blocks.append(Block(entry_test(item), False, True))

    for name, item in left:
        image = images.get(name or "")
        if image is not None:
            write_up_to_a_name()
        if name is None:
            blocks.append(Block(entry_test(item), True, False))
        elif item is GAP:
            blocks.append(COPY._replace(writes=image is not None))
        elif isinstance(item, lang.Run) and isinstance(image, lang.Run | None):
            blocks += _run_blocks(item, image)
        elif isinstance(item, lang.Entry) and isinstance(image, lang.Entry | None):
            blocks.append(_entry_block(name, item, image, guards))
        else:
            raise Undecided(f"{name} is both an entry and the length of a run")
    write_up_to_a_name()
    entries = [{name} for name, item in left if name and isinstance(item, lang.Entry)]
    if any(free(guard) and free(guard) not in entries for guard in guards):
        raise Undecided("each condition of a case has to be about one entry")
    if not all(value(guard, {}) for guard in guards if not free(guard)):
        blocks.append(Block(lang.Not(TRUE), True, False))
    return _ordered(blocks)


def _ordered(blocks: list[Block]) -> Chain:
    """The same chain, in which between two copying blocks all reading comes before any writing."""
    result: list[Block] = []
    waiting: list[Block] = []
    for block in blocks:
        if block.reads and block.writes:
            result, waiting = result + waiting, []
        (result if block.reads else waiting).append(block)
    return tuple(result + waiting)


def inverted(blocks: Chain) -> Chain:
    """The chain that reads what this one writes, and writes what it reads."""
    swapped = [
        Block(replace(test, B, _undo(sign, shift)), writes, reads, loop, sign, -sign * shift)
        for test, reads, writes, loop, sign, shift in blocks
    ]
    return _ordered(swapped)


def _mirrored(case: lang.Case) -> lang.Case:
    """The case with one variable for the entries in opposite places, as on a palindrome."""
    case = lang.Case(Terms(*written_out(case.left)), Terms(*written_out(case.right)), case.guard)
    items = [*case.left, *case.right]
    entries = [name for item in items if isinstance(item, lang.Entry) for name in free(item)]
    if any(isinstance(item, lang.Run) and item.variable in entries for item in items):
        raise Undecided("a name is both an entry and the length of a run")
    for i in range(len(case.left) // 2):
        match case.left[i], case.left[-1 - i]:
            case lang.Entry(lang.Var() as old), lang.Entry(lang.Var() as new):
                if case.left.count(case.left[i]) == 1:
                    left, right = _renamed(case.left, old, new), _renamed(case.right, old, new)
                    case = lang.Case(left, right, replace(case.guard, old, new))
    return case


def _renamed(items: Items, old: lang.Var, new: lang.Var) -> Items:
    return items.rebuilt(lambda item: replace(item, old, new) if type(item) is lang.Entry else item)


def _halves(case: lang.Case) -> Iterator[lang.Case]:
    """A mirror-symmetric case, as cases on half words.

    On a palindrome the left half of such a case matches just when the right half does. A run or a
    gap at the centre is split by the parity of its length.
    """
    case = _mirrored(case)
    sides = tuple(case.left), tuple(case.right)
    centres = [side[len(side) // 2] for side in sides if len(side) % 2]
    loops = {
        own.variable if isinstance(own, lang.Run) else "..."
        for own in centres
        if isinstance(own, (lang.Run, lang.Gap))
    }
    outer = [item for side in sides for item in side[: len(side) // 2]]
    if any(side != side[::-1] for side in sides) or GAP in outer or len(loops) > 1:
        raise Undecided("a map on palindromes has to treat both ends alike")
    if any(isinstance(item, lang.Run) and item.variable in loops for item in outer):
        raise Undecided("the run at the centre of a palindrome occurs elsewhere too")
    for odd in range(1 + len(loops)):
        yield lang.Case(_halved(case.left, odd), _halved(case.right, odd), case.guard)


def _halved(side: tuple[lang.Item, ...], odd: int) -> Items:
    parity, outer = len(side) % 2, (len(side) + 1) // 2
    middle = side[outer - parity : outer]
    match middle:
        case [lang.Gap()]:
            parity, middle = odd, (lang.Entry(lang.Var("<middle>")),) * odd + (GAP,)
        case [lang.Run(item, name, extra, least)]:  # m = 2h + odd, and h takes over the name m
            parity, least = (odd + extra) % 2, (max(least, -extra) - odd + 1) // 2
            middle = (lang.Run(item, name, (odd + extra + 1) // 2, least),)
    return Terms(lang.Entry(lang.Int(parity)), *middle, *side[outer:])


@memoized
def chains(stage: lang.Map, mirror: int) -> tuple[Chain, ...]:
    """The chains of a map that is not a composition, on tuples or on half words."""
    if isinstance(stage, lang.Negate):
        return ((COPY._replace(loop=False),) * abs(mirror) + (COPY._replace(sign=-1),),)
    if not isinstance(stage, lang.Cases):
        raise Undecided("this needs a map that is given by cases")
    cases = [part for case in stage.cases for part in (_halves(case) if mirror else [case])]
    return tuple(map(chain, cases))
