"""Random terms inside the method, from the generator of claims, for the tests of other commands."""

from generator.grammar import GRAMMAR, free
from generator.growing import Grower
from generator.habits import BASES, last_size, read
from generator.idioms import meaning
from generator.tuning import Tuner
from generator.writing import Writer
from oracle.expressions import C, make
from oracle.meaning import contains, subterms

from certify.syntax import load_text, parse_term

_KNOT = "fold (p, q) = (0, 1) mod 2 step b: (q, b*q - p) accept q == 1"
_TAME = {"int", "var", "add", "sub", "neg", "sum", "count", "entry", "test", "run", "gap", "cmp"}
_TAME |= {"true", "search", "cases", "case"}
_WILD = {tag for forms in GRAMMAR.values() for tag in forms} - _TAME


def _is_plain(function):
    """Whether it has no group or run, and at most one variable entry on each side of a case."""
    sides = [side for part in subterms(function) if part[:1] == ("case",) for side in part[1:3]]
    moving = [
        [item for item in side if item[0] == "entry" and free(item, "item")] for side in sides
    ]
    has_runs = contains(function, "group") or contains(function, "run")
    return not has_runs and all(len(items) <= 1 for items in moving)


class Sample:
    """A set F(c) and a statistic. These are the generator's terms; `parsed` gives certify's."""

    def __init__(self, rng, palindromes=0.25):
        self.grower, self.writer = (
            Grower(rng, rng.choice(BASES), without=_WILD),
            Writer(rng, is_plain=True),
        )
        self.everything = family = self.grower.base.family
        if rng.random() < 0.4:
            family = make("where", family, self._property())
        if rng.random() < palindromes:
            family = make("palindromes", family)
        self.over = make("set", family, C)
        self.statistic = self.grower.term("statistic")

    def _property(self):
        """One with finite memory."""
        match test := self.grower.term("property", boldness=0):
            case ("cmp", op, _, _):
                counted = make("count", make(self.grower.term("item", boldness=0)))
                return make("cmp", op, counted, make("int", self.grower.rng.randint(1, 2)))
        return test if self.grower.chance(0.6) else read(_KNOT)

    def horizon(self, tuples):
        """A size up to which there are about so many tuples, before any are left out."""
        return last_size(self.everything, tuples)

    def with_map(self):
        """A map, and the part of the set on which it is likely to have values."""
        function = self.grower.term("map")
        while not _is_plain(function):
            function = self.grower.term("map")
        function, source, _ = Tuner(self.grower, "c", 0).matched(function, self.over)
        return function, source

    def parsed(self, term, sort):
        text = self.writer.text(term, sort)
        return parse_term(text, sort, [load_text("\n".join(self.writer.definitions))])

    meant = staticmethod(meaning)
