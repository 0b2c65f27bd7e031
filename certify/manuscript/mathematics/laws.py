r"""A limit law: `\frac{w(\mathbf b) - c/3}{\sqrt{2c/27}} \to N(0, 1)`, in distribution."""

from __future__ import annotations

from certify.manuscript.formulas import Unread
from certify.manuscript.mathematics.expressions import Expressions
from certify.manuscript.mathematics.relations import Claims, is_to_infinity
from certify.manuscript.tex.atoms import Atom, spelling, split

_FORM = r"a limit law is read as `\frac{w(\mathbf b) - MEAN}{\sqrt{VARIANCE}} \to N(0, 1)`"


def claims(
    scaled: list[Atom], law: list[Atom], going: list[Atom], members: list[Atom], read: Expressions
) -> Claims:
    if spelling(law) not in ("N(0,1)", r"\mathcal N(0,1)") or not is_to_infinity(going):
        raise Unread(_FORM)
    centred, spread = _arguments(scaled, r"\frac", 2)
    (variance,) = _arguments(spread, r"\sqrt", 1)
    *before, mean = split(centred, ("+", "-"))
    if not before or spelling(before.pop()) != "-":
        raise Unread(_FORM)
    statistic = read.number([atom for part in before for atom in part])
    moments = read.number(mean), read.number(variance)
    over = read.set(members)
    if any(m.is_statistic for m in moments) or list(read.variables) != [spelling(going[:1])]:
        raise Unread(_FORM)
    normal = f"normal({moments[0].text}, {moments[1].text})"
    return Claims((f"limit distribution({statistic.text}, {over.text}) = {normal}",))


def _arguments(atoms: list[Atom], command: str, count: int) -> tuple[list[Atom], ...]:
    if [(a.text, a.is_bare, len(a.arguments)) for a in atoms] != [(command, True, count)]:
        raise Unread(_FORM)
    return atoms[0].arguments
