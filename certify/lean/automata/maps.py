"""A map acts on the known entries at the ends of a tuple, and copies the unknown part."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from certify.kernel.meaning.alphabet import straight
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.kernel.terms.rewriting import bare, free, replace
from certify.kernel.terms.term import Terms
from certify.lean.automata.entries import Coarse, Entry, all_computed, computed, evaluate, passes
from certify.lean.automata.goals import Deeper, Shape
from certify.lean.automata.tables import BACKWARD, FORWARD, MIRROR, Mode
from certify.lean.proof_text import converted
from certify.lean.statements.cases import PlainCase, plain_case, stretches
from certify.lean.statements.code import NotExported, call

OPPOSITE = {FORWARD: BACKWARD, BACKWARD: FORWARD, MIRROR: MIRROR}


class Frame(NamedTuple):
    """Known entries on both sides of an unknown part. With no right side, all are known."""

    left: tuple[Entry, ...]
    right: tuple[Entry, ...] | None = None


def frame_of(mode: Mode, shape: Shape) -> Frame:
    left = () if mode == BACKWARD else shape.letters
    right = () if mode == FORWARD else shape.letters[::-1]
    if shape.open:
        return Frame(left, right)
    return Frame((*left, *([shape.middle] if shape.middle else []), *right))


def _shape_of(mode: Mode, frame: Frame) -> Shape:
    left, right = frame
    if right is not None:
        shape = Shape(right[::-1] if mode == BACKWARD else left)
    elif mode == MIRROR:
        half = len(left) // 2
        shape = Shape(left[:half], False, left[half] if len(left) % 2 else None)
    else:
        shape = Shape(left[::-1] if mode == BACKWARD else left, False)
    if frame_of(mode, shape) != frame:
        raise NotExported("a map changes more than the end that is read first")
    return shape


def differ(a: Frame, b: Frame) -> bool:
    """Whether two frames that are not the same can never be the same tuple."""
    if (a.right is None) != (b.right is None):
        raise Deeper
    if len(a.left + (a.right or ())) != len(b.left + (b.right or ())):
        return True
    coarse: Exception = Deeper()
    for first, second in (a.left, b.left), ((a.right or ())[::-1], (b.right or ())[::-1]):
        for x, y in zip(first, second, strict=False):
            try:
                if not x.equals(y):
                    return True
            except Coarse as error:
                coarse = error
    raise coarse


def _matched(case: PlainCase, frame: Frame) -> tuple[dict[str, Entry], Frame] | None:
    """The variables and the gap, if the case applies."""
    (left, right), gap = frame, Frame(())
    names: dict[str, Entry] = {}
    if GAP not in case.left and len(case.left) < len(left + (right or ())):
        return None
    for place, item in enumerate(case.left):
        if isinstance(item, lang.Gap):
            known = left if right is None else right
            cut = len(known) - len(case.left[place + 1 :])
            if cut < 0 and right is None:
                return None
            if cut < 0:
                raise Deeper
            gap = Frame(left[:cut]) if right is None else Frame(left, right[:cut])
            left, right = known[cut:], None
            continue
        if not left and right is None:
            return None
        if not left:
            raise Deeper
        if place in case.binds:
            names[case.binds[place]] = left[0]
        elif not left[0].equals(evaluate(item, names)):
            return None
        left = left[1:]
    if left or right:
        return None
    if right is not None:
        raise Deeper
    return (names, gap) if passes(case.guard, names) else None


def _image(case: PlainCase, names: Mapping[str, Entry], gap: Frame) -> Frame:
    cut = case.right.index(GAP) if GAP in case.right else len(case.right)
    before, after = (
        tuple(evaluate(item, names) for item in part if not isinstance(item, lang.Gap))
        for part in (case.right[:cut], case.right[cut + 1 :])
    )
    if GAP not in case.right:
        return Frame(before)
    if gap.right is None:
        return Frame(before + gap.left + after)
    return Frame(before + gap.left, gap.right + after)


def _matcher(case: PlainCase) -> str:
    def bound(place: int) -> list[str]:
        return [name for at, name in reversed(case.binds.items()) if at < place]

    variables = bound(len(case.left))
    pieces = [
        "Output.gap" if entries is None else call("Output.list", all_computed(entries, variables))
        for entries in stretches(case.right)
    ] or [call("Output.list", "Terms.nil")]
    output = pieces[0]
    for piece in pieces[1:]:
        output = call("Output.append", output, piece)
    text = call("Matcher.yields", converted(computed(case.guard, variables)), converted(output))
    for place, item in reversed(list(enumerate(case.left))):
        if isinstance(item, lang.Gap) or place in case.binds:
            text = call("Matcher.gap" if item is GAP else "Matcher.entry", text)
        else:
            text = call("Matcher.the", converted(computed(item, bound(place))), text)
    return text


class Image(NamedTuple):
    shape: Shape
    # Each case used, with the values of its variables.
    cases: tuple[tuple[lang.Case | lang.Reverse, tuple[Entry, ...]], ...]


@dataclass(frozen=True)
class Action:
    """A map, as it acts on shapes; None where it has no value."""

    on: Callable[[Shape], Image | None]
    target: Mode  # the mode in which the image is read
    proof: str

    def shape(self, shape: Shape) -> Shape:
        image = self.on(shape)
        return image.shape if image else Shape((), False)


def of_cases(f: lang.Cases, mode: Mode) -> Action:
    cases = [(case, plain_case(case)) for case in f.cases]

    @cache
    def on(shape: Shape) -> Image | None:
        frame = frame_of(mode, shape)
        ways = [(case, plain, way) for case, plain in cases if (way := _matched(plain, frame))]
        images = [_image(plain, *way) for _, plain, way in ways]
        if len(ways) != 1:
            return None
        case, _, (names, _) = ways[0]
        return Image(_shape_of(mode, images[0]), ((case, tuple(names.values())),))

    proof = "Cases.nil"
    for _, plain in reversed(cases):
        proof = call("Cases.cons", _matcher(plain), proof)
    return Action(on, mode, call("Action.byCases", proof))


def reversal(mode: Mode) -> Action:
    used = ((lang.Reverse(), ()),)
    return Action(lambda shape: Image(shape, used), OPPOSITE[mode], call("Action.reverse", mode))


def composed(outer: Action, inner: Action) -> Action:
    def on(shape: Shape) -> Image | None:
        first = inner.on(shape)
        second = outer.on(first.shape) if first else None
        return Image(second.shape, first.cases + second.cases) if first and second else None

    return Action(on, outer.target, call("Action.after", outer.proof, inner.proof))


def _undoing(term: lang.Case | lang.Reverse, values: Iterable[Entry]) -> lang.Map:
    """A map that undoes one case. What the case forgets is put back with the value given."""
    if isinstance(term, lang.Reverse):
        return term
    case = plain_case(term)
    right = list(case.right)
    known: dict[lang.Var, lang.Number] = {}
    for name, entry in zip(case.binds.values(), values, strict=True):
        variable, fresh = lang.Var(name), lang.Var(f"{name}.")
        places = [
            (i, item)
            for i, item in enumerate(case.right)
            if not isinstance(item, lang.Gap) and free(item) == {name}
        ]
        slope, shift = straight(bare(places[0][1]), name) if places else (0, 0)
        if slope in (1, -1):
            moved: lang.Number = lang.Sub(fresh, lang.Int(int(shift))) if shift else fresh
            known[variable] = moved if slope == 1 else lang.Neg(moved)
            right[places[0][0]] = fresh
        elif entry.slope:
            raise NotExported("a map forgets an entry that has infinitely many values")
        else:
            known[variable] = lang.Int(entry.base)
    before, after = (
        Terms[lang.Item](*(x if isinstance(x, lang.Gap) else lang.Entry(x) for x in side))
        for side in (right, case.left)
    )
    undoing = lang.Case(before, after, case.guard)
    for variable, new in known.items():
        undoing = replace(undoing, variable, new)
    return lang.Cases(Terms(undoing))


def inverse(image: Image) -> lang.Map:
    """A map that takes the image back to where it came from."""
    first, *rest = (_undoing(case, values) for case, values in image.cases)
    for step in rest:
        first = lang.Compose(first, step)
    return first
