"""One example from one seed: a claim, what it rests on, and the text of its file."""

from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

import oracle
from oracle.claims import admits
from oracle.expressions import TRUE, C, make
from oracle.judge import far_tuples
from oracle.meaning import contains
from oracle.planes import is_planar
from oracle.round_trip import completed

from . import axioms
from .axioms import INVARIANTS, Premises
from .grammar import PAIRS, PLACES, descendants, forms_in
from .growing import Grower, Unsuitable, integer, path_to
from .habits import BASES, EXPANSIONS, ODDS, POSITIVE
from .idioms import meaning
from .rewriting import negation, with_equivalent_condition
from .tuning import Tuner, horizon_of
from .writing import Writer

TUPLES = 600  # that the oracle tries, of one family
_ATTEMPTS = 400  # at a claim with a given form in a given place
_ASSERTION = next(place for place in PLACES if place.name == "claim.assertion")
KINDS = forms_in(_ASSERTION)
_KEPT = {
    "true": 1,
    "undefined": 0.6,
    "false": 0.25,
    "empty": 0.1,
}  # of the tuned claims that look so
_WITH_AXIOMS = {"every": 0.35}  # the chance that a claim of this kind may use an invariant
# How a statement says that a claim is true, or false. `1 = 1` and `1 = 2` fill up an erratum.
ROLES = {
    "prove": "{}",
    "refute": "refute {}",
    "printed": 'erratum "" {{ printed {}; corrected 1 = 1 }}',
    "corrected": 'erratum "" {{ printed 1 = 2; corrected {} }}',
}


@dataclass(frozen=True)
class Example:
    claim: tuple  # a term of the generator's grammar
    horizon: int  # the largest c to enumerate
    style: str  # the seed of its text
    premises: Premises = Premises()
    role: str = "prove"

    @cached_property
    def text(self):
        """A proof file that ends with the lemma `example`."""
        writer, rng = Writer(Random(self.style)), Random(self.style)
        lines, names = [], []

        def state(head, claims, role="prove"):
            texts = [writer.claim(claim) for claim in claims]
            if role == "prove" and len(texts) == 1 and rng.random() < 0.2:
                return f"{head}{texts[0][1]} {{ {texts[0][0]} }}"
            return f"{head} {{ {'; '.join(ROLES[role].format(a + b) for a, b in texts)} }}"

        def uses():
            return f" uses {', '.join(rng.sample(names, len(names)))}" if names else ""

        assertion = self.claim[2]
        if assertion[0] == "induction":
            lines.append(state('axiom rules cite "A definition"', assertion[-1]))
        for i, claims in enumerate(self.premises.axioms, 1):
            lines.append(state(f'axiom given{i} cite "A definition"', claims))
            names.append(f"given{i}")
        for i, claim in enumerate(self.premises.lemmas, 1):
            lines.append(state(f"lemma step{i}{uses()}", [claim]))
            names.append(f"step{i}")
        lines.append(state(f"lemma example{uses()}", [self.claim], self.role))
        text = "\n".join([*writer.definitions, *lines])
        return "".join(f"invariant {name}\n" for name in INVARIANTS if name in text) + text

    def variant(self):
        """The same claim in another role, with other names, another order of `uses`, and one
        condition rewritten."""
        rng, claim = Random(f"{self.style} varied"), self.claim
        if claim[2][0] != "induction":
            claim = with_equivalent_condition(claim, "claim", Grower(rng, POSITIVE))
        role = rng.choice(["refute", "refute", "refute", *ROLES])
        return replace(self, claim=claim, style=f"{self.style} varied", role=role)

    def spoilt_far_out(self):
        """If this claim is true, one that fails only at one large c or long tuple; or None."""
        rng, (_, scope, assertion) = Random(self.style), self.claim
        meant = completed(meaning(self.claim, "claim"))
        match assertion:
            case ("compare", "==", left, right) if not is_planar(meant) and scope is not TRUE:
                far = [c for c in range(20, 60) if admits(meant[1], c)]
                marks = [make("delta", C, integer(c)) for c in rng.sample(far, min(1, len(far)))]
                others = [make("compare", "==", left, make("add", right, mark)) for mark in marks]
            case ("every", test, over) if not contains(over, "opaque"):
                far = [
                    make(*(make("entry", integer(b)) for b in t))
                    for _, t in far_tuples(meant, rng, 4)
                ]
                others = [
                    make("every", make("and", test, negation(make("match", t))), over) for t in far
                ]
            case _:
                others = []
        return replace(self, claim=make("claim", scope, others[0])) if others else None


def example(seed):
    """Many are aimed at a form in a place. Most are tuned, and some of those are then spoilt."""
    rng = Random(seed)
    while True:
        kind = rng.choices(KINDS, [ODDS.get(kind, 1) for kind in KINDS])[0]
        aim = rng.choice(PAIRS) if rng.random() < 0.35 else (_ASSERTION, kind)
        for made in attempts(rng, aim, is_tuned=rng.random() < 0.88, most=20):
            return made


def attempts(rng, aim, is_tuned=False, most=_ATTEMPTS):
    """Examples that had, before any tuning, the form in the place that `aim` names."""
    for _ in range(most):
        try:
            with oracle.at_most(TUPLES):
                made = _attempt(rng, aim, is_tuned)
        except (Unsuitable, oracle.Undefined, oracle.OutOfReach):
            continue
        yield made


def _attempt(rng, aim, is_tuned):
    path = path_to(rng, *aim)
    kind = next((tag for place, tag in path if place is _ASSERTION), None)
    grower = _grower(rng, path, kind)
    variables = "ck" if kind == "compare" and rng.random() < 0.12 else "c"
    claim = grower.claim(path, variables)
    if contains(claim[1], "pi"):  # there it is a variable's name
        raise Unsuitable
    premises = Premises()
    if kind != "induction" and contains(claim, "opaque"):
        premises = axioms.premises(grower)
    else:
        grower.without.add("opaque")
    tuner = Tuner(grower, variables, horizon_of(claim, variables), *premises.models[:1])
    claim = tuner.with_range(claim)
    if kind == "induction":
        claim = axioms.with_rules(claim, tuner)
    if aim not in pairs_in(claim):
        raise Unsuitable
    if is_tuned:
        claim = claim if kind == "induction" else tuner.tuned(claim)
        if rng.random() > _KEPT[tuner.looks(claim)]:
            raise Unsuitable
        claim = tuner.spoilt(claim) if rng.random() < 0.2 else claim
    return Example(claim, tuner.horizon, str(rng.random()), premises)


def _grower(rng, path, kind):
    is_about_relatives = any(place.sort == "relatives" for place, _ in path)
    base = rng.choice(EXPANSIONS if is_about_relatives or rng.random() < 0.1 else BASES)
    invariants = ()
    if kind == "induction":
        invariants = INVARIANTS[:1]
    elif any(tag == "opaque" for _, tag in path) or rng.random() < _WITH_AXIOMS.get(kind, 0.1):
        invariants = INVARIANTS[: rng.choice([1, 1, 1, 2])]
    return Grower(rng, base, invariants, without={"induction"} - {kind})


def pairs_in(claim):
    """Each place of a claim, with the form that it holds."""
    return {(place, part[0]) for place, part, _ in descendants(claim, "claim")}
