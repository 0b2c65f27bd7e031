"""The sorts of `lang` as data, and the check that a term from outside is of its sort."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, get_args, get_origin

from certify.kernel import limits
from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.term import Form, Term, Terms

SORTS: dict[str, Any] = {
    "number": lang.Number,
    "function": lang.Function,
    "condition": lang.Condition,
    "sequence": lang.Sequence,
    "statistic": lang.Statistic,
    "property": lang.Property,
    "relatives": lang.Relatives,
    "variable": lang.Var,
    "item": lang.Item,
    "family": lang.Family,
    "pattern": lang.Pattern,
    "set": lang.Set,
    "map": lang.Map,
    "case": lang.Case,
    "row": lang.Row,
    "tuple": lang.Tuple,
    "assertion": lang.Assertion,
    "claim": lang.Claim,
    "step": lang.Step,
}
_LEAVES: dict[str, Callable[[Any], object]] = {
    "INT": lambda x: type(x) is int and x.bit_length() <= limits.DIGITS * 10 // 3,
    "NAME": lambda x: type(x) is str and re.fullmatch(r"[^\W\d]\w{0,79}'*", x),
    "OP": lambda x: x in ("==", "!=", "<", "<=", ">", ">="),
    "PAIRING": lambda x: x in ("adjacent", "paired", "opposite"),
    "TEXT": lambda x: type(x) is str and x.isprintable(),
}


def _sort_of(annotation: str) -> str:
    """The sort that an annotation names: "s*" is a list of s, and "s?" is s or None."""
    if annotation.endswith(" | None"):
        return _sort_of(annotation.removesuffix(" | None")) + "?"
    if annotation.startswith("Terms["):
        return _sort_of(annotation.removeprefix("Terms[").removesuffix("]")) + "*"
    if annotation.upper() in _LEAVES:
        return annotation.upper()
    return "variable" if annotation == "Var" else annotation.lower()


def _declared(union: Any) -> dict[type[Form], list[str]]:
    """The forms that a statement may hold in a sort, each with the sorts of its fields."""
    forms = {}
    for member in get_args(union) or [union]:
        form = get_origin(member) or member
        shared = iter(get_args(member))
        fields = [next(shared) if x[0] == "_" else x for x in form.__annotations__.values()]
        if not issubclass(form, lang.Internal):
            forms[form] = [_sort_of(field) for field in fields]
    return forms


FIELD_SORTS = {sort: _declared(union) for sort, union in SORTS.items()}
CLASSES = {form.tag: form for forms in FIELD_SORTS.values() for form in forms}
# sort -> tag -> "field:sort ...", without definitions
FORMS = {
    sort: {
        form.tag: " ".join(map(":".join, zip(form.__match_args__, sorts, strict=True)))
        for form, sorts in forms.items()
        if form is not lang.Def
    }
    for sort, forms in FIELD_SORTS.items()
}
SCHEMA = {
    sort: {tag: re.sub(r"\w+:", "", fields) for tag, fields in forms.items()}
    for sort, forms in FORMS.items()
}


@lru_cache(maxsize=None, typed=True)
def require(term: Any, sort: str) -> None:
    """Reject anything that is not a term of this sort."""
    if sort.endswith("?"):
        if term is not None:
            require(term, sort[:-1])
    elif sort.endswith("*") and type(term) is Terms:
        for item in term:
            require(item, sort[:-1])
    elif type(term) in FIELD_SORTS.get(sort, ()):
        for part, inner in zip(term.fields, FIELD_SORTS[sort][type(term)], strict=True):
            require(part, inner)
    elif not (sort in _LEAVES and _LEAVES[sort](term)):
        raise Rejected(f"a term is malformed: expected {sort}")


def from_parts(*parts: Any) -> Term:
    """The term that a certificate writes as this list: a tag and its fields, or else items."""
    if not parts or type(parts[0]) is not str:
        return Terms(*parts)
    form = CLASSES.get(parts[0])
    if form is None or len(parts) != 1 + len(form.__match_args__):
        raise Rejected("a term is malformed: there is no such form")
    return Term.__new__(form, *parts[1:])
