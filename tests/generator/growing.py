"""A random term of any sort. One loop fills the places of every form.

A claim may be aimed: it then has a given form directly in a given place, at the end of a random
path from its root. The rest is small and mostly usual, so the unusual part decides the verdict.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import count, pairwise

from oracle.expressions import GAP, TRUE, C, make
from oracle.meaning import contains

from . import habits
from .grammar import (
    ABOUT_A_TUPLE,
    ABOUT_C,
    CLOSED,
    ELSEWHERE,
    GRAMMAR,
    PLACES,
    forms_in,
    free,
    mapped,
    may_hold,
)
from .habits import read

_FAVOURITES = 4  # forms that one claim uses far more often than others, so that they meet
_LENGTHS = [1, 1, 1, 2, 2, 3]
_BINDS = {  # the variables that have the same name in every term
    "sum.each": "b",
    "placed.each": "bi",
    "given.number": "c",
    "test.condition": "b",
    "tuples.entries": "b",
    "pairs.condition": "ab",
    "all_pairs.condition": "ab",
    "fraction.body": "xy",
    "formula.body": "c",
    "recurrence.rule": "c",
}
_NO_VARIABLES = {"limit.value", "table.otherwise", "row.change", "recurrence.initial"}
_NO_INVARIANTS = {
    "tuples.entries",
    "tuples.size",
    "claim.scope",
    "induction.formula",
    "induction.over",
}
_ABOUT_SETS = [p.tag for p in PLACES if (p.holder, p.sort) == ("number", "set")] + ["size", "total"]
_CAN_BE_RARE = sorted(
    {tag for sort, simple in habits.SIMPLE.items() for tag in GRAMMAR[sort] if tag not in simple}
)


class Unsuitable(Exception):
    """The random choices led nowhere."""


@dataclass(frozen=True)
class Scope:
    """What a term may use, where it stands."""

    variables: tuple = ()
    boldness: float = 0.45  # the chance of a form that is not simple
    earlier: int = 0  # terms of the recurrence whose rule this is in
    sized: bool = False  # whether the size of the tuple at hand tells c
    invariants: bool = True
    relatives: bool = False  # whether this is the family of some relatives
    side: str = ""  # of the case that this item is in
    lengths: tuple = ()  # the variables from which a run on the right side takes its length

    def allows(self, tag):
        match tag:
            case "var":
                return bool(self.variables)
            case "previous":
                return self.earlier > 0
            case _ if tag in ABOUT_C:
                return self.sized
            case "opaque":
                return self.invariants
            case "palindromes" | "classes":
                return not self.relatives
            case "test":
                return self.side != "right"
        return True


def integer(n):
    return make("int", n)


def variable(name):
    return make("var", name)


class Grower:
    """Grows the terms of one example, around one family of tuples."""

    def __init__(self, rng, base, invariants=(), without=()):
        self.rng, self.base, self.invariants = rng, base, invariants
        self.without = {*without, *([] if invariants else ["opaque"])}  # forms that are not wanted
        self.favourites = set(rng.sample(_CAN_BE_RARE, _FAVOURITES))
        self.numbers = count(1)
        self.spare = 0  # forms that are not simple, for the rest of the term that is being grown
        self.family = None  # of most sets in the claim, if they have one in common

    def chance(self, p):
        return self.rng.random() < p

    def fresh_name(self):
        return f"v{next(self.numbers)}"

    def entry(self):
        return self.rng.choice(self.base.entries[:2] + self.base.entries)

    def term(self, sort, variables=(), boldness=0.3, **more):
        """A term for no place in particular."""
        scope = Scope(tuple(variables), boldness, **more)
        self.spare = self.rng.choice([1, 1, 1, 2, 3])
        return self._form(sort, self._tag(sort, GRAMMAR[sort], scope, 1), scope, ())

    def selection(self, of_two=0.65):
        """A family as a file defines it: the tuples with one or two properties."""
        tests = [self.term("property", boldness=0.45, invariants=False) for _ in "12"]
        return make(
            "where", self.base.family, make("and", *tests) if self.chance(of_two) else tests[0]
        )

    def claim(self, path=(), variables="c"):
        """Its range has only the conditions beyond those that say where it starts.

        A path is a list of places, each with the form that it is to hold.
        """
        self.favourites |= {tag for _, tag in path[-2:] if tag in _CAN_BE_RARE}
        if len(path) == 1 and self.chance(0.15 if self.invariants else 0.45):
            self.family = self.selection()
        # Each unusual part may put a claim outside the method, so a claim has few.
        is_busy = len(path) > 1 or self.family or self.invariants
        scope = Scope(tuple(variables), boldness=0.3 if is_busy else 0.5)
        self.spare = self.rng.choice([1, 1, 2, 3] if is_busy else [2, 3, 4, 6])
        return self._form("claim", "claim", scope, tuple(path))

    # The loop

    def _form(self, sort, tag, scope, path):
        if not scope.allows(tag) or tag in self.without:
            raise Unsuitable
        if tag == "tuples" and not path and (scope.relatives or self.chance(0.97)):
            return self._base(scope).family
        if tag == "tuples" and scope.relatives:
            raise Unsuitable
        if sort in habits.SIMPLE and tag not in habits.SIMPLE[sort]:
            scope = replace(scope, boldness=scope.boldness * 0.55)
        made = {}
        for place in _in_order(sort, tag):
            inner = self._scope(place, made, scope)
            own_path = path if path and path[0][0] == place else ()
            made[place.field] = self._fill(place, made, inner, own_path)
        term = make(tag, *(made[place.field] for place in GRAMMAR[sort][tag]))
        return self._mended(term, aimed=path[0][0].field if path else None)

    def _fill(self, place, made, scope, path):
        if place.mark == "?" and not path and self.chance(0.35):
            return None
        if place.mark != "*":
            return self._one(place, scope, path)
        length = self._length(place, made)
        aimed = self.rng.randrange(length) if path and length else None
        parts = [self._one(place, scope, path if i == aimed else ()) for i in range(length)]
        return self._bound_left(parts) if place.name == "case.left" else make(*parts)

    def _one(self, place, scope, path):
        if place.sort not in GRAMMAR:
            return self._leaf(place, scope)
        if place.sort == "variable":
            return variable(self.fresh_name())
        if path:
            return self._form(place.sort, path[0][1], scope, path[1:])
        if place.name in ("compare.left", "limit.operand") and self._is_about_sets():
            return self._form("number", self.rng.choice(_ABOUT_SETS), scope, ())
        if place.name == "set.family" and self.family and self.chance(0.8):
            return self.family
        if place.sort == "case" and self.chance(0.6):
            _, [case] = read(f"map {{ {self.rng.choice(habits.CASES)} }}")
            return self._instance(case, scope)
        if self.chance(0.85) and (usual := self._usual(place, scope)):
            return usual
        tag = self._tag(place.sort, forms_in(place), scope, habits.BOLDNESS.get(place.name, 1))
        return self._form(place.sort, tag, scope, ())

    def _is_about_sets(self):
        return (self.family or "opaque" not in self.without) and self.chance(0.7)

    def _tag(self, sort, tags, scope, boldness):
        tags = [tag for tag in tags if tag not in self.without and scope.allows(tag)]
        simple = habits.SIMPLE.get(sort, {})
        if not self.favourites.isdisjoint(tags):
            boldness *= 1.3
        is_bold = self.chance(scope.boldness * boldness * habits.BOLDNESS.get(sort, 1))
        if simple and sort != "item":
            is_bold = is_bold and self.spare > 0
            self.spare -= is_bold
        tags = [tag for tag in tags if (tag not in simple) == is_bold] or tags
        if not tags:
            raise Unsuitable
        odds = [
            simple.get(tag) or habits.ODDS.get(tag, 1) + 8 * (tag in self.favourites)
            for tag in tags
        ]
        return self.rng.choices(tags, odds)[0]

    def _usual(self, place, scope):
        if place.name == "claim.scope":
            return TRUE
        if place.name == "entry.value" and scope.variables and self.chance(0.5):
            texts = ["v"] * 4 + ["v + 1", "v - 1"] * (scope.side == "right") + ["v + 1"]
            return self._instance(read(self.rng.choice(texts)), scope)
        texts = _usual_texts(place, bool(scope.variables))
        return self._instance(read(self.rng.choice(texts)), scope) if texts else None

    def _instance(self, term, scope):
        match term:
            case ("var", "v"):
                return variable(self.rng.choice(scope.variables))
            case ("var", "b") if "b" not in scope.variables:  # the entry of a fold
                return variable(scope.variables[-1])
            case ("var", "e"):
                return integer(self.entry())
            case ("var", _):
                return term
        return make(*(self._instance(p, scope) if isinstance(p, tuple) else p for p in term))

    def _base(self, scope):
        if not scope.relatives:
            return self.base if self.chance(0.97) else self.rng.choice(habits.BASES)
        is_fit = self.base in habits.EXPANSIONS and self.chance(0.5)
        return self.base if is_fit else self.rng.choice(habits.EXPANSIONS)

    # What the fields of one form have to do with each other

    def _leaf(self, place, scope):
        match place.name:
            case "var.name":
                return self.rng.choice(scope.variables)
            case "opaque.name":
                return self.rng.choice(self.invariants)
            case "previous.back":
                return self.rng.randint(1, scope.earlier)
            case "at.entries" | "tuple.entries":
                return self.entry()
            case "run.variable" if scope.side == "right":
                return self.rng.choice(scope.lengths) if scope.lengths else None
        if place.sort == "NAME":
            return self.fresh_name()
        return self.rng.choice(habits.LEAVES.get(place.name) or habits.LEAVES[place.sort])

    def _length(self, place, made):
        if "registers" in made:
            return len(made["registers"])
        if place.name == "induction.premises":  # they follow from its formula; see `axioms`
            return 0
        if place.field in ("registers", "cases", "generators"):
            return self.rng.choice([1, 1, 1, 1, 1, 2])
        may_be_empty = place.field in ("entries", "right") or place.name == "whole.items"
        return 0 if may_be_empty and self.chance(0.15) else self.rng.choice(_LENGTHS)

    def _scope(self, place, made, scope):
        """The scope inside a place, given the fields that are made before it."""
        name = place.name
        if place.sort not in GRAMMAR:
            return scope
        stays = place.holder in ABOUT_A_TUPLE and place.sort in ABOUT_A_TUPLE
        inner = Scope(
            variables=() if place.sort in CLOSED or name in _NO_VARIABLES else scope.variables,
            boldness=scope.boldness,
            earlier=scope.earlier if place.sort in ("number", "condition", "set") else 0,
            sized=scope.sized and stays and name not in ELSEWHERE,
            invariants=scope.invariants and name not in _NO_INVARIANTS,
            relatives=place.sort == "family" and (scope.relatives or place.holder == "relatives"),
        )
        if place.holder == "item" and place.tag != "test":
            inner = replace(inner, side=scope.side, lengths=scope.lengths)
        if name in _BINDS:
            return replace(
                inner, variables=tuple(_BINDS[name]), earlier=len(made.get("initial", ()))
            )
        match name:
            case "every.property":
                return replace(inner, sized=made["over"][2] is C)
            case "rootsum.polynomial" | "rootsum.body":
                return replace(inner, variables=(*(v for v in inner.variables if v != "x"), "x"))
            case "summation.body":
                return replace(inner, variables=(*inner.variables, *[made["variable"][1]] * 2))
            case "fold.steps" | "linear.steps":
                return replace(inner, variables=_names(*made["registers"], made["entry"]))
            case "fold.accept" | "linear.result":
                return replace(inner, variables=_names(*made["registers"]))
            case "case.left":
                return replace(inner, variables=(self.fresh_name(),), side="left")
            case "case.right" | "case.guard":
                names = _case_variables(made["left"])
                return replace(inner, variables=names, side="right", lengths=names)
        return inner

    def _mended(self, term, aimed):
        """The term, changed where its parts do not fit together. `aimed` names a field."""
        match term:
            case ("entry", value) if value[0] != "int" and not free(value, "number"):
                if aimed:
                    raise Unsuitable
                return make("entry", integer(self.entry()))
            case ("relation", _, *sides) | ("chain", *sides):  # `each` is on one side of each link
                tags = [side[0] for side in sides if isinstance(side, tuple)]
                if ("at_each", "at_each") in pairwise(tags):
                    raise Unsuitable
            case ("induction", unknown, formula, (_, family, _), premises) if aimed != "over":
                return make("induction", unknown, formula, make("set", family, C), premises)
            case ("given", number) if not free(number, "number"):
                raise Unsuitable
            case ("either" | "starred", *parts):  # their runs have no variables
                return make(term[0], *(make(*map(_fixed_run, items)) for items in parts))
            case ("run", item, None, extra, _):
                return make("run", item, None, extra + self.chance(0.7), 0)
            case ("subtotal" | "submean", *_, value) if not free(value, "number") - {"previous"}:
                raise Unsuitable
            case ("tuples", entries, size):  # one stays random, and the other keeps the sets finite
                if aimed == "size":
                    return make("tuples", read("b == 1 or b == 2"), size)
                return make("tuples", entries, read("sum(b: abs(b) + 1)"))
            case ("case", left, right, guard):
                if aimed != "right" and self.chance(0.8):
                    right = self._likely_right(left, right)
                return make("case", left, self._fitted_right(left, right), guard)
        return term

    # Cases. A side is grown like any list of items, and then gets what the language asks of it.

    def _bound_left(self, left):
        """Each variable stands alone somewhere. Most cases are about one end of a tuple."""
        items = [self._own_variables(item) if item[0] == "group" else item for item in left]
        items = self._with_binders(items)
        if self.chance(0.9):  # a variable stands once
            items = [x for i, x in enumerate(items) if x not in items[:i] or not free(x, "item")]
        if not any(item[0] in ("gap", "group") for item in items) and self.chance(0.85):
            items.insert(0 if self.chance(0.8) else len(items), GAP)
        return make(*items)

    def _with_binders(self, items):
        single = [item for item in items if item[0] != "group"]
        used = set().union(*(free(item, "item") for item in single))
        missing = [make("entry", variable(name)) for name in sorted(used)]
        return [entry for entry in missing if entry not in items] + items

    def _own_variables(self, group):
        name = variable(self.fresh_name())
        items = [item[1] if item[0] == "run" else item for item in group[1]]
        items = [_with_variable(item, "item", name, free(item, "item")) for item in items]
        return make("group", make(*self._with_binders(items)))

    def _likely_right(self, left, right):
        """Most maps keep their variables, once each and in order, and change the constants."""
        constants = [item for item in right if item[0] == "entry" and item[1][0] == "int"]
        items = []
        for item in left:
            match item:
                case ("entry", ("var", _) as name):
                    moved = make(self.rng.choice(["add", "sub"]), name, integer(1))
                    items.append(make("entry", self.rng.choice([name, moved])))
                case ("run", ("entry", _) as entry, name, _, _) if name:
                    items.append(make("run", entry, name, self.rng.randrange(3), 0))
                case ("gap",):
                    items.append(item)
                case _ if constants:
                    items.append(constants.pop())
        return items

    def _fitted_right(self, left, right):
        """It has the gaps and the groups of the left side, and a group has its partner's names."""
        gaps = [item for item in left if item[0] == "gap"]
        partners = [item for item in left if item[0] == "group"]
        items = []
        for item in right:
            if item[0] == "gap" and gaps:
                items.append(gaps.pop())
            elif item[0] == "group" and partners:
                items.append(self._like_partner(item, partners.pop(0)))
            elif item[0] not in ("gap", "group"):
                items.append(item)
        items += [make("group", make(*filter(_is_entry, group[1]))) for group in partners]
        return make(*gaps, *items) if left[0] is GAP else make(*items, *gaps)

    def _like_partner(self, group, partner):
        names = sorted(free(partner, "item"))
        new = variable(names[0]) if names else integer(self.entry())
        items = []
        for item in group[1]:
            item = _with_variable(item, "item", new, free(item, "item"))
            if item[0] == "run" and item[2]:
                item = make("run", item[1], *((names[0], *item[3:]) if names else (None, 2, 0)))
            items.append(item)
        return make("group", make(*items))


def _fixed_run(item):
    return make("run", item[1], None, 2, 0) if item[0] == "run" else item


def _is_entry(item):
    return item[0] == "entry"


def _names(*variables):
    return tuple(name for _, name in variables)


def _runs(items):
    return tuple(item[2] for item in items if item[0] == "run" and item[2])


def _case_variables(left):
    entries = (free(item, "item") for item in left if item[0] != "group")
    return (*sorted(set().union(*entries)), *_runs(left))


def _with_variable(term, sort, new, names):
    if term[0] == "var":
        return new if term[1] in names else term
    return mapped(term, sort, lambda child, inner: _with_variable(child, inner, new, names))


@cache
def _usual_texts(place, has_variables):
    if place.sort not in ("number", "condition", "map", "statistic"):
        return []
    texts = habits.USUAL.get(place.name, [])
    return [text for text in texts if has_variables or not contains(read(text), "var", "v")]


@cache
def _in_order(sort, tag):
    """The places of a form, each after those on which its scope depends."""
    return sorted(GRAMMAR[sort][tag], key=lambda place: place.field in ("rule", "property"))


# Paths


@cache
def _distances(root):
    """The least number of places between a sort and each sort inside it."""
    distances = {root: 0}
    for depth in range(len(GRAMMAR)):
        for place in PLACES:
            if distances.get(place.holder) == depth:
                distances.setdefault(place.sort, depth + 1)
    return distances


@cache
def _holders(root, sort, tag, among):
    """The places that may hold a form, with odds that favour those near the root."""
    near = _distances(root)
    places = [p for p in PLACES if p.sort == sort and p.holder in near and may_hold(p, tag)]
    places = [p for p in places if p.name != "induction.premises" and p.holder in (among or near)]
    odds = [
        0.25 ** near[p.holder] * habits.ODDS.get(p.tag, 1) * (0.03 if p.holder == "claim" else 1)
        for p in places
    ]
    return places, odds


def _path_down_to(rng, root, place, tag, among=()):
    path = [(place, tag)]
    while place.holder != root:
        places, odds = _holders(root, place.holder, place.tag, among)
        if not places or len(path) > 8:
            raise Unsuitable
        path.insert(0, (rng.choices(places, odds)[0], place.tag))
        place = path[0][0]
    return path


def _named(name):
    return next(place for place in PLACES if place.name == name)


def path_to(rng, place, tag):
    """A random path from the root of a claim to a form in a place."""
    if tag == "previous" and place.tag != "recurrence":
        inside = _path_down_to(rng, "number", place, tag, ("number", "condition", "set"))
        return path_to(rng, _named("recurrence.rule"), inside[0][0].tag) + inside
    if tag in ABOUT_C:
        inside = _path_down_to(rng, "property", place, tag, tuple(sorted(ABOUT_A_TUPLE)))
        return path_to(rng, _named("every.property"), inside[0][0].tag) + inside
    if place.tag in ABOUT_C:
        places = [p for p in PLACES if p.sort == "statistic" and may_hold(p, place.tag)]
        return [*path_to(rng, rng.choice(places), place.tag), (place, tag)]
    return _path_down_to(rng, "claim", place, tag)
