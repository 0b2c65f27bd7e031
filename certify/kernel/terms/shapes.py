"""What the sorts do not say of a claim: where a variable is known, and where an item may stand.

The parser makes no other claims. One that a certificate holds could be printed as text that
means something else, so it is rejected, and the rest of the kernel relies on that.
"""

from __future__ import annotations

from certify.kernel.limits import Rejected
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP
from certify.kernel.terms.rewriting import bare, free, memoized, occurrences
from certify.kernel.terms.schema import require
from certify.kernel.terms.term import Term, Terms

Known = frozenset[str]
_NOTHING: Known = frozenset()


def require_shape(term: Term, sort: str) -> None:
    """Reject a claim, or a list of steps, that no proof file gives."""
    require(term, sort)
    _require(term, _NOTHING)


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
        case lang.Either() | lang.Starred() if any(map(_is_open, term.children)):
            _demand(False, "an alternative or a starred group has no gap and no variable")
        case lang.Run(item, variable):
            _demand(variable != "c", "a run's length has its own variable")
            _require_run(term)
            _require(item, _NOTHING)
        case lang.Erratum(_, printed, corrected) if not (printed and corrected):
            _demand(False, "a step is a claim, or an erratum with both its forms")
        case lang.Case():
            _require_case(term)
        case lang.Linear() | lang.Fold() if not _is_complete(term):
            _demand(False, "a fold has a name, a start and a step for each register")
        case _:
            for part, inside in _scopes(term, known):
                _require(part, inside)


def _is_open(items: Term) -> bool:
    return any(x is GAP or (isinstance(x, lang.Run) and x.variable) for x in items.children)


def _is_complete(fold: lang.Linear | lang.Fold) -> bool:
    sizes = {
        len({fold.entry, *fold.registers}) - 1,
        *map(len, (fold.registers, fold.initial, fold.steps)),
    }
    return len(sizes) == 1 and (isinstance(fold, lang.Linear) or fold.modulus >= 1)


def _require_run(run: lang.Run) -> None:
    _demand(isinstance(run.item, (lang.Entry, lang.Test)), "a run repeats one entry")
    _demand((run.least if run.variable else run.extra) >= 0, "a run's length is not negative")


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
    read, written = _singles(case.left), _singles(case.right)
    names = {x.value.name for x in read if type(x) is lang.Entry and type(x.value) is lang.Var}
    lengths = {run.variable for run in occurrences(case.left, lang.Run) if run.variable}
    known = frozenset(names | lengths)
    _demand(not names & lengths, "a name is both an entry and the length of a run")
    for run in occurrences(case, lang.Run):
        _demand(run.variable is None or run.variable in known, "a run has no length")
        _require_run(run)
    for single in read + written:
        _require(single.value if isinstance(single, lang.Entry) else single, known)
    _require(case.guard, known)
    _demand(not {lang.Either, lang.Starred} & {*map(type, read + written)}, "a case is no pattern")
    _demand(lang.Test not in map(type, written), "a map says what each entry becomes")
    _demand(case.right.count(GAP) in (0, case.left.count(GAP)), "a case keeps all gaps, or none")
    groups = [[x for x in side if isinstance(x, lang.Group)] for side in (case.left, case.right)]
    _demand(len(groups[0]) == len(groups[1]), "both sides of a case have as many groups")
    _demand(all(GAP not in group.items for group in groups[1]), "a group has no gap")
    for group in groups[0]:
        kinds = set(map(type, group.items))
        _demand(bool(kinds) and kinds <= {lang.Entry, lang.Test}, "a group reads single entries")
    outside = tuple(x for x in (*case.left, *case.right) if not isinstance(x, lang.Group))
    used = [name for items in (outside, *zip(*groups, strict=True)) for name in _variables(items)]
    _demand(len(used) == len(set(used)), "a group's variables are its own, and it sees no others")


def _variables(items: tuple[lang.Item, ...]) -> Known:
    """Those of their entries, and of the lengths of their runs."""
    entries = Terms(*(x for x in _singles(items) if isinstance(x, lang.Entry)))
    runs = occurrences(Terms(*items), lang.Run)
    return free(entries) | {run.variable for run in runs if run.variable}


def _singles(side: tuple[lang.Item, ...]) -> list[lang.Item]:
    """The items of a side, with what its groups and runs repeat in their place."""
    items = [x for item in side for x in (item.items if isinstance(item, lang.Group) else [item])]
    return [item.item if isinstance(item, lang.Run) else item for item in items]
