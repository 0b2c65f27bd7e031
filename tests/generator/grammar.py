"""The forms of each sort, the places inside each form, and what each place may hold."""

from functools import cache
from typing import NamedTuple

from oracle.expressions import make

from certify.kernel.terms.schema import FORMS


def _comparisons(side, number):
    return {
        "false": "",
        "chain": f"first:{side} op:ORDER middle:{side} second_op:ORDER last:{side}",
        "congruence": f"left:{side} right:{number} modulus:{number} negated:FLAG",
        "parity": f"subject:{side} odd:FLAG",
        "among": f"subject:{side} members:{number}* negated:FLAG",
        "progression": f"subject:{side} first:INT step:INT steps:INT? negated:FLAG",
    }


# What the grammar reads and the kernel has no form for, in the shape of FORMS.
IDIOMS = {
    "number": {
        "floor": "operand:number",
        "ceil": "operand:number",
        "det": "a:number b:number c:number d:number",
        "submean": "statistic:statistic over:set marked:statistic op:OP value:number",
    },
    "statistic": {
        "floor": "operand:statistic",
        "ceil": "operand:statistic",
        "choose": "items:item* lower:INT",  # binomial(count(...), lower)
        "placed": "each:number",  # sum(b at i: ...)
        "index": "",  # the c of `length <= c on F(c)`
    },
    "side": {  # of a comparison of statistics
        "plain": "statistic:statistic",
        "absolute": "operand:statistic",  # as a whole side, which the parser takes apart
        "at_each": "statistic:statistic among:relatives",
    },
    "condition": _comparisons("number", "number"),
    "property": {
        **_comparisons("side", "statistic"),
        "relation": "op:OP left:side right:side",
        "all_pairs": "kind:PAIRING condition:condition",
        "search": "where:SEARCH items:item*",
    },
}


class Place(NamedTuple):
    """One field of one form."""

    holder: str  # the sort of the form
    tag: str
    field: str
    sort: str  # of what it holds; in capitals if that is no term
    mark: str  # "*" for a list, "?" if it may be None

    @property
    def name(self):
        return f"{self.tag}.{self.field}"


def _places(holder, tag, fields):
    for field, sort in (each.split(":") for each in fields.split()):
        bare = sort.rstrip("*?")
        yield Place(holder, tag, field, bare, sort[len(bare) :])


# sort -> tag -> places. A step is not grown: it is the role that an example gives its claim.
GRAMMAR = {
    sort: {
        tag: tuple(_places(sort, tag, fields))
        for tag, fields in (IDIOMS.get(sort, {}) | FORMS.get(sort, {})).items()
    }
    for sort in (*FORMS, *IDIOMS)
    if sort != "step"
}
PLACES = [
    place
    for forms in GRAMMAR.values()
    for places in forms.values()
    for place in places
    if place.sort in GRAMMAR
]

# The language allows less than the sorts do. Each rule here is one of docs/reference/language.md.
_ONLY = {
    "run.item": {"entry", "test"},
    "group.items": {"entry", "test", "run"},
    "induction.invariant": {"opaque"},
}
_CONSTANT = {"var", "previous", "subtotal", "submean"}  # each of these has a variable
_OPEN = {p.tag for p in PLACES if p.holder == "number" and p.sort in ("number", "set")} | {"var"}
_FIXED = GRAMMAR["number"].keys() - _OPEN  # no variable can stand in these
_CHOICES = {"either", "starred"}
_NO_CLASSES = {"palindromes", "classes"}
_NEVER = {
    "recurrence.initial": _CONSTANT,
    "limit.value": _CONSTANT,
    "table.otherwise": _CONSTANT,
    "row.change": _CONSTANT,
    "entry.value": _FIXED - {"int"},  # an entry is a literal, or has a variable of its case
    "subtotal.value": _FIXED,  # it has a variable
    "submean.value": _FIXED,
    "given.number": _FIXED,
    "claim.scope": {"false"},  # a range is about c
    # These idioms take a remainder of their subject, so that it is no whole side.
    **dict.fromkeys(("congruence.left", "parity.subject", "progression.subject"), {"absolute"}),
    "case.left": _CHOICES,
    "case.right": {"test", *_CHOICES},
    **dict.fromkeys(("either.left", "either.right", "starred.items"), {"gap"}),
    "tuples.size": {"int", "opaque"},
    "induction.formula": {"opaque"},
    **{f"{relation}.family": _NO_CLASSES for relation in FORMS["relatives"]},
}
# What stands in one of these sorts sees no variable from outside.
CLOSED = {"statistic", "side", "property", "family", "map", "sequence", "function", "pattern"}
# These places are about other tuples than the one at hand, whose size is c.
ELSEWHERE = {"after.statistic", "each.right", "at_each.statistic"}
ELSEWHERE |= {f"{choice}.statistic" for choice in ("least", "greatest", "the")}
ABOUT_C = ("index", "given")  # statistics that stand only where the size of a tuple tells c
ABOUT_A_TUPLE = {"statistic", "side", "property"}


def may_hold(place, tag):
    """Whether a form may stand directly in a place, at least in some claims."""
    if tag not in _ONLY.get(place.name, [tag]) or tag in _NEVER.get(place.name, ()):
        return False
    if tag == "group":
        return place.tag == "case"
    if tag == "previous":
        return place.name == "recurrence.rule" or place.holder in ("number", "condition", "set")
    if tag in ABOUT_C:
        return place.holder in ABOUT_A_TUPLE and place.name not in ELSEWHERE
    return True


@cache
def forms_in(place):
    return tuple(tag for tag in GRAMMAR[place.sort] if may_hold(place, tag))


PAIRS = [(place, tag) for place in PLACES for tag in forms_in(place)]


def fields(term, sort):
    """What is in each place of a term."""
    return zip(GRAMMAR[sort][term[0]], term[1:], strict=True)


def field(term, sort, name):
    return next(held for place, held in fields(term, sort) if place.field == name)


def with_fields(term, sort, **changed):
    return make(term[0], *(changed.get(place.field, held) for place, held in fields(term, sort)))


def children(term, sort):
    """Each term directly inside this one, with its place and its address."""
    for i, (place, held) in enumerate(fields(term, sort), 1):
        if place.sort not in GRAMMAR or held is None:
            continue
        if place.mark == "*":
            yield from ((place, child, (i, j)) for j, child in enumerate(held))
        else:
            yield place, held, (i,)


def descendants(term, sort, skip=()):
    """As `children`, at any depth, but not inside the forms to skip."""
    for place, child, address in children(term, sort):
        yield place, child, address
        if child[0] not in skip:
            for inner, below, rest in descendants(child, place.sort, skip):
                yield inner, below, address + rest


def replaced(term, address, new):
    if not address:
        return new
    i, *rest = address
    return make(*term[:i], replaced(term[i], rest, new), *term[i + 1 :])


def mapped(term, sort, function):
    """The term with `function(child, its sort)` for each term directly inside it."""
    parts = []
    for place, held in fields(term, sort):
        if place.sort not in GRAMMAR or held is None:
            parts.append(held)
        elif place.mark == "*":
            parts.append(make(*(function(child, place.sort) for child in held)))
        else:
            parts.append(function(held, place.sort))
    return make(term[0], *parts)


@cache
def free(term, sort):
    """The variables that a term takes from outside. An earlier term of a recurrence is one."""
    match term:
        case ("var", name):
            return frozenset([name])
        case ("index",):
            return frozenset("c")
        case ("previous", _):
            return frozenset(["previous"])
    if sort in CLOSED and sort not in ABOUT_A_TUPLE:
        return frozenset()
    inside = (free(child, place.sort) for place, child, _ in children(term, sort))
    names = frozenset().union(*inside)
    if sort in ABOUT_A_TUPLE:
        return names & {"c"}
    match term:
        case ("summation", (_, name), *_):
            return names - {name}
        case ("rootsum", *_):
            return names - {"x"}
        case ("test", _):
            return names - {"b"}
    return names
