"""Claims as the sentences of a paper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from certify.kernel.terms import lang
from certify.kernel.terms.lang import TRUE
from certify.kernel.terms.rewriting import conjuncts
from certify.report.formulas import parts, rewriting, typeset, widths
from certify.report.formulas.declared import Notation
from certify.report.formulas.typeset import Formula
from certify.report.latex.notation import formula
from certify.syntax.printing.conventions import FROM_ZERO, ONCE, bounded_below, free

WIDTH = 74  # of a line, in digits
_CONDITION_WIDTH = 22
_ROWS = 20  # past which a table repeats its heading on each page
_BRANCHES = 12  # that are written out


@dataclass(frozen=True)
class Passage:
    """A sentence, and the claims that a reader has to find in it."""

    text: str
    claims: tuple[lang.Claim, ...]
    is_denial: bool = False  # it says that its claim has a counterexample


class Writer:
    """`table` is the environment for tables of changes."""

    def __init__(self, notation: Notation, table: str) -> None:
        self.notation, self.table = notation, table

    def passage(self, claim: lang.Claim, *, is_denial: bool = False) -> Passage:
        """A claim with choices is a formula by cases, or else a sentence for each branch."""
        branches = list(islice(parts.branches(claim), _BRANCHES + 1))
        if is_denial or not 0 < len(branches) <= _BRANCHES:
            return self._sentence(claim, is_denial)
        if len(branches) > 1 and (by_cases := self.by_cases(branches)):
            return by_cases
        sentences = [self._sentence(branch, False) for branch in branches]
        claims = tuple(piece for sentence in sentences for piece in sentence.claims)
        return Passage("\n\n".join(sentence.text for sentence in sentences), claims)

    def _sentence(self, claim: lang.Claim, is_denial: bool) -> Passage:
        claim = self.notation.contracted(claim)
        shown = self.notation.shown(claim, "claim")
        assertion, conditions = shown.assertion, _conditions(shown)
        if not isinstance(assertion, lang.Table) and (short := rewriting.abbreviated(assertion)):
            assertion = short[0]
            conditions.append(_math(typeset.naming(*short[1:])))
        if isinstance(assertion, lang.Table | lang.Every | lang.Normal):
            conditions.insert(0, _math(typeset.member(assertion.over)))
        if is_denial:
            after = f"for {_listed(conditions)}." if conditions else ""
            words = self._words(assertion, "" if conditions else ".")
            lead = "There is a counterexample to" if words[0] == "\n" else "It is false that"
            return Passage(f"{lead}{words}\n{after}".strip(), (claim,), True)
        words = self._words(assertion, ".")
        text = f"For {_listed(conditions)},{words}" if conditions else _opening(words)
        return Passage(text, tuple(parts.pieces(claim)))

    def by_cases(self, claims: Sequence[lang.Claim]) -> Passage | None:
        """One formula for several claims with the same left side, if each fits in a line."""
        claims = [self.notation.contracted(claim) for claim in claims]
        shown = [self.notation.shown(claim, "claim") for claim in claims]
        ranges = [conjuncts(claim.scope) for claim in shown]
        shared = [part for part in ranges[0] if all(part in other for other in ranges)]
        namings: dict[str, lang.Number] = {}
        rows, lefts = [], set()
        for claim, range_ in zip(shown, ranges, strict=True):
            assertion, own = claim.assertion, [part for part in range_ if part not in shared]
            short = rewriting.abbreviated(assertion)
            if short and namings.setdefault(short[1], short[2]) is short[2]:
                assertion = short[0]
            if not own or not isinstance(assertion, lang.Compare) or parts.choices(assertion):
                return None
            lefts.add(assertion.left)
            left, value = typeset.number(assertion.left), typeset.number(assertion.right)
            if len(lefts) > 1 or widths.width(left + value) > WIDTH - _CONDITION_WIDTH:
                return None
            relation = typeset.symbol(typeset.RELATIONS[assertion.op])
            test = typeset.condition(parts.all_of(own))
            rows.append((value, [("words", "if"), *test]))
        conditions = [_condition(part) for part in shared]
        conditions += (_math(typeset.naming(*naming)) for naming in namings.items())
        words = display([*left, *relation, ("fence", "{", [("table", tuple(rows))], "")], "")
        text = f"For {_listed(conditions)},{words}" if conditions else _opening(words)
        return Passage(text, tuple(claims))

    def _words(self, assertion: lang.Assertion, stop: str) -> str:
        match assertion:
            case lang.Bijection(function, over, targets):
                arrow = display(typeset.arrow(function, over, targets), "")
                return f" the map{arrow}\nis a bijection{stop}"
            case lang.Inverse(inverse, function, over, target):
                arrow = display(typeset.arrow(function, over, [target]), stop)
                return f" the map {_math(typeset.function(inverse))} is the inverse of{arrow}"
            case lang.Normal():
                law = display(typeset.standardized(assertion), "")
                return f"{law}\nin distribution as $c \\to \\infty${stop}"
            case lang.Every(property_, _):
                return display(typeset.condition(property_, "applied"), stop)
            case lang.Table():
                change = _math(typeset.change(assertion))
                return f" the change {change} is\n{self._table(assertion)}"
        return display(typeset.stated(assertion), stop)

    def _table(self, table: lang.Table) -> str:
        cells = typeset.table(lang.Claim(TRUE, table))
        head, *body = (" & ".join(map(_math, row)) + r" \\" for row in cells)
        columns = "l" * (len(cells[0]) - 1) + "r"
        repeated = r" \endhead" * (self.table == "longtable" and len(body) > _ROWS)
        lines = [rf"\begin{{{self.table}}}{{{columns}}}", rf"\hline {head} \hline{repeated}"]
        lines += [*body, r"\hline", rf"\end{{{self.table}}}"]
        centred = [r"\begin{center}", *lines, r"\end{center}"]
        return "\n".join(lines if self.table == "longtable" else centred)


def display(boxes: Formula, stop: str) -> str:
    """On a line of its own, or on several."""
    if typeset.is_tall(boxes, ("table",)):
        return f"\n\\[\n{formula(boxes)}\n\\]"
    lines = [formula(line).strip() for line in widths.lines(boxes, WIDTH)]
    if len(lines) == 1:
        return f"\n\\[ {lines[0]}{stop} \\]"
    body = " \\\\\n  ".join(lines)
    return f"\n\\begin{{multline*}}\n  {body}{stop}\n\\end{{multline*}}"


def _opening(words: str) -> str:
    """Of a sentence with no conditions."""
    return f"We have{words}" if words[0] == "\n" else words[1].upper() + words[2:]


def _math(boxes: Formula) -> str:
    if len(boxes) == 1 and boxes[0][0] == "words":
        return str(boxes[0][1])
    return f"${formula(boxes)}$" if boxes else ""


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _conditions(claim: lang.Claim) -> list[str]:
    scope, assertion = claim.scope, claim.assertion
    is_tail = isinstance(assertion, lang.Limit | lang.Normal) and scope is FROM_ZERO
    if is_tail or (scope is ONCE and "c" not in free(assertion)):
        return []
    words = [_condition(part) for part in conjuncts(scope) if part is not TRUE]
    return ["every integer $c$"] * (not bounded_below(scope)) + words


def _condition(condition: lang.Condition) -> str:
    match condition:
        case lang.Or(lang.Cmp() | lang.Or() as left, lang.Cmp() as right):
            return f"{_condition(left)} or {_condition(right)}"
        case lang.Not(lang.Cmp()):
            return _condition(parts.negation(condition.operand))
    return _math(typeset.condition(condition))
