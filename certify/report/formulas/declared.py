"""Terms in the notation that their files declare."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.rewriting import Sort
from certify.kernel.terms.schema import FIELD_SORTS
from certify.kernel.terms.term import Form, Term, Terms
from certify.report.formulas.typeset import CODE
from certify.syntax.printing import Printer
from certify.syntax.printing.conventions import free, is_of_sort

if TYPE_CHECKING:
    from certify.syntax import Module

_ARITHMETIC = (lang.Int, lang.Neg, lang.Add, lang.Sub, lang.Mul, lang.Div, lang.Mod, lang.Pow)


class Notation:
    def __init__(self, scope: Sequence[Module], printer: Printer) -> None:
        self._printer = printer
        self.symbols: dict[Term, str] = {
            definition.term: name
            for module in scope
            for name in module.definitions.meanings
            if name.startswith("\\")
            for definition in module.definitions.all(name)
        }

    def contracted(self, term: Sort) -> Sort:
        """With a term of each sequence that has a symbol, in the place of its formula."""
        for sequence in self.symbols:
            match sequence:
                case lang.Def(_, lang.Formula(body)) if "c" in free(body) and body is not C:
                    term = _contracted(term, sequence, body)
        return term

    def shown(self, term: Sort, sort: str) -> Sort:
        """For typesetting only. A family, a map or a statistic that a paper has no way to write
        is named by its text in the proof language."""
        result: Sort = self._shown(term, sort)
        return result

    def _shown(self, term: Any, sort: str) -> Any:
        sort = sort.removesuffix("?")
        if isinstance(term, Terms):
            return Terms(*(self._shown(part, sort[:-1]) for part in term.fields))
        match term:
            case lang.Def(_, body) if sort != "sequence" and free(term):
                return self._shown(body, sort)
            case lang.Def(_, body):
                return lang.Def(self.symbols.get(term) or self._printer.show(term, sort), body)
            case lang.Opaque():
                return lang.Opaque(self.symbols.get(term) or self._printer.show(term, sort))
            case lang.Exists() | lang.Unique() | lang.Each() | lang.Fold() | lang.Group():
                return term  # these are typeset as text, with their own names
            case lang.Call(lang.Formula() | lang.Recurrence(), _):
                return term
            case lang.Mean(statistic, over):
                return self._shown(lang.Div(lang.Total(statistic, over), lang.Size(over)), sort)
            case lang.At(statistic, entries):
                return lang.At(self._single(statistic, "statistic"), entries)
            case lang.Sends(function, argument, image):
                return lang.Sends(self._single(function, "map"), argument, image)
            case lang.Table(statistic, function, over, rows, rest):
                heading = self._single(statistic, "statistic"), self._single(function, "map")
                body = self._shown(rows, "row*"), self._shown(rest, "number")
                return lang.Table(*heading, self._shown(over, "set"), *body)
            case Form() if not _has_notation(term, sort):
                return self._single(term, sort)
            case Form():
                return type(term)(*map(self._shown, term.fields, FIELD_SORTS[sort][type(term)]))
        return term

    def _single(self, term: Term, sort: str) -> Any:
        """As one symbol."""
        if isinstance(term, lang.Def | lang.Opaque):
            return self._shown(term, sort)
        text = self._printer.show(term, sort)
        is_closed = " " not in text.partition("(")[0] and text.count("(") == text.endswith(")")
        return lang.Def(CODE + (text if is_closed else f"({text})"), term)


def _has_notation(term: Term, sort: str) -> bool:
    match term:
        case lang.Select(lang.Def(), pattern):
            return bool(pattern.items.fields) and all(map(_is_plain, pattern.items))
        case lang.After(statistic, _):
            is_named = isinstance(statistic, lang.Def | lang.Opaque | lang.After)
            return is_named and not is_of_sort(statistic, "number")
    is_built = isinstance(term, (lang.Compose, lang.Absolute, *_ARITHMETIC))
    return is_built or sort not in ("family", "map", "statistic")


def _is_plain(item: lang.Item) -> bool:
    match item:
        case lang.Run(lang.Entry() | lang.Test() as repeated, variable, extra, _):
            return _is_plain(repeated) and not (variable and extra)
        case lang.Test(lang.Cmp(">=", lang.Var(), lang.Int(least))):
            return least >= 0
    return isinstance(item, lang.Entry) and isinstance(item.value, lang.Int)


def _contracted(term: Sort, sequence: Any, body: Term) -> Sort:
    def walk(part: Any) -> Any:
        if not isinstance(part, Term) or isinstance(part, lang.Def):
            return part
        arguments: set[Any] = set()
        if _fits(body, part, arguments) and len(arguments) == 1:
            return lang.Call(sequence, walk(arguments.pop()))
        return part.rebuilt(walk)

    result: Sort = walk(term)
    return result


def _fits(body: object, term: object, arguments: set[Any]) -> bool:
    """Whether the term is the body with something in the place of each c, which is noted."""
    if body is C:
        arguments.add(term)
        return True
    if not isinstance(body, Term) or "c" not in free(body):
        return body == term
    if not isinstance(term, type(body)) or len(term.fields) != len(body.fields):
        return False
    return all(_fits(*pair, arguments) for pair in zip(body.fields, term.fields, strict=True))
