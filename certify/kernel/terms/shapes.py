"""What the sorts do not say of a claim: where a variable is known, and where an item may stand.

The parser makes no other claims. One that a certificate holds could be printed as text that
means something else.
"""

from __future__ import annotations

from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import bare, free, memoized
from certify.kernel.terms.term import Term

Known = frozenset[str]
_NOTHING: Known = frozenset()


def require_shape(claim: lang.Claim) -> None:
    """Reject a claim of the right sorts that no proof file gives."""
    _require(claim, _NOTHING)


def _demand(holds: bool, rule: str) -> None:
    if not holds:
        raise Rejected(f"a term is malformed: {rule}")


@memoized
def _require(term: Term, known: Known) -> None:
    match term:
        case lang.Var(name):
            _demand(name in known, f"nothing binds the variable {name}")
        case lang.Group():
            _demand(False, "a group stands only on a side of a case")
        case lang.Run(item, variable):
            _demand(isinstance(item, (lang.Entry, lang.Test)), "a run repeats one entry")
            _demand(variable not in {"c", *known}, "a run's length has its own variable")
            _require(item, _NOTHING)
        case lang.Case():
            _require_case(term)
        case _:
            for part, inside in _scopes(term, known):
                _require(part, inside)


def _scopes(term: Term, known: Known) -> list[tuple[Term, Known]]:
    """Each part, with the variables that are known in it."""
    match term:
        case lang.Claim(scope):
            known = frozenset("c") | (free(bare(scope)) & {"k"})
        case lang.Sum() | lang.Test() | lang.Tuples():
            known = frozenset("b")
        case lang.Pairs():
            known = frozenset("ab")
        case lang.Formula() | lang.Recurrence():
            known = frozenset("c")
        case lang.Function():
            known = frozenset("xy")
        case lang.RootSum():
            known |= {"x"}
        case lang.Linear() | lang.Fold():
            known = free(term.registers) | {term.entry.name}
        case lang.Entry() | lang.Def():
            known = _NOTHING
        case lang.Row(pattern, image, change):
            patterns = [(part, known) for part in (pattern, image) if part]
            return [*patterns, (change, _NOTHING)]
        case lang.Summation(variable, low, high, body):
            return [(low, known), (high, known), (body, known | {variable.name})]
    return [(part, known) for part in term.children]


def _require_case(case: lang.Case) -> None:
    """The left side binds each entry that is a variable, and the length of each run."""
    left, right = _ungrouped(case.left), _ungrouped(case.right)
    entries = [item.item if isinstance(item, lang.Run) else item for item in left]
    names = {x.value.name for x in entries if type(x) is lang.Entry and type(x.value) is lang.Var}
    lengths = {item.variable for item in left if isinstance(item, lang.Run) and item.variable}
    _demand(not names & lengths, "a name is both an entry and the length of a run")
    known = frozenset(names | lengths)
    for item in left + right:
        if isinstance(item, lang.Run):
            _demand(item.variable is None or item.variable in known, "a run has no length")
            _demand(isinstance(item.item, (lang.Entry, lang.Test)), "a run repeats one entry")
        single = item.item if isinstance(item, lang.Run) else item
        _require(single.value if isinstance(single, lang.Entry) else single, known)
    _require(case.guard, known)


def _ungrouped(side: tuple[lang.Item, ...]) -> list[lang.Item]:
    return [x for item in side for x in (item.items if isinstance(item, lang.Group) else [item])]
