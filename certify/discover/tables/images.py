"""Guessing a row's image by trying the map on a few tuples that match the row's pattern."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby

from certify.kernel.limits import Undecided
from certify.kernel.machines.chains import written_out
from certify.kernel.meaning.tuples import Entries, apply
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, B
from certify.kernel.terms.term import Terms

_FAR = 10**6  # entries from here on stand for the part of the tuple that the pattern leaves open
_CONTEXT = tuple(range(_FAR, _FAR + 8000, 1000))
_LONG = 6  # entries more than a run needs


class _NoImage(Exception):
    """The image does not follow the pattern item by item."""


def guess(f: lang.Map, pattern: lang.Pattern, mirror: int) -> lang.Pattern | None:
    """A pattern for the image under the bare map f. It is yet to be proved."""
    items = written_out(pattern.items)
    runs = [item for item in items if isinstance(item, lang.Run)]
    lengths = {run.variable: run.least + _LONG for run in runs}
    sample = _Sample(f, items, isinstance(pattern, lang.Ends), mirror)
    try:
        base = _grouped(sample.image(lengths))
        parts = [[item] * n for item, n in base]
        for name, length in lengths.items():
            longer = _grouped(sample.image({**lengths, name: length + 1}))
            grown = [i for i, (a, b) in enumerate(zip(base, longer, strict=False)) if a != b]
            if len(longer) != len(base) or len(grown) > 1:
                raise _NoImage
            for i in grown:
                item, count = base[i]
                parts[i] = [lang.Run(item, name, count - length, 0)]
    except (_NoImage, Undecided):
        return None
    image = [item for part in parts for item in part]
    if isinstance(pattern, lang.Whole):
        return lang.Whole(Terms(*image))
    return lang.Ends(Terms(*image)) if image else None


def _grouped(items: list[lang.Item]) -> list[tuple[lang.Item, int]]:
    return [(item, len(list(group))) for item, group in groupby(items)]


class _Sample:
    def __init__(self, f: lang.Map, items: list[lang.Item], is_open: bool, mirror: int) -> None:
        self.f, self.items, self.is_open, self.mirror = f, items, is_open, mirror

    def image(self, lengths: Mapping[str | None, int]) -> list[lang.Item]:
        """The image's items for these run lengths. An entry that moves with a bound is a test."""
        spelled = [
            inner
            for item in self.items
            for inner in (
                [item.item] * lengths[item.variable] if isinstance(item, lang.Run) else [item]
            )
        ]
        least = self._apply(spelled, None)
        result: list[lang.Item] = [lang.Entry(lang.Int(entry)) for entry in least]
        for test in {item for item in spelled if isinstance(item, lang.Test)}:
            moved = self._apply(spelled, test)
            if len(moved) != len(least):
                raise _NoImage
            for i, (a, b) in enumerate(zip(least, moved, strict=True)):
                if a != b:
                    result[i] = lang.Test(lang.Cmp(">=" if b > a else "<=", B, lang.Int(a)))
        marked = [
            GAP if abs(a) > _FAR // 2 else item for a, item in zip(least, result, strict=True)
        ]
        if self.is_open:  # what follows the last entry of the context
            return marked[len(marked) - marked[::-1].index(GAP) :] if GAP in marked else []
        return [
            item for i, item in enumerate(marked) if item is not GAP or marked[i - 1 : i] != [GAP]
        ]

    def _apply(self, spelled: list[lang.Item], moved: lang.Item | None) -> Entries:
        entries: Entries = _CONTEXT * self.is_open
        for item in spelled:
            match item:
                case lang.Gap():
                    entries += _CONTEXT + _CONTEXT[::-1]
                case lang.Entry(lang.Int(k)):
                    entries += (k,)
                case lang.Test(lang.Cmp(">=" | "<=" as relation, entry, lang.Int(k))) if entry is B:
                    entries += (k + (item is moved) * (12 if relation == ">=" else -12),)
                case _:
                    raise _NoImage
        return apply(self.f, entries[::-1] * (self.mirror * self.is_open) + entries)
