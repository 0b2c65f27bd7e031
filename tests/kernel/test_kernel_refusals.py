"""Each way in which the kernel refuses has a case that meets that refusal and no earlier one."""

from fractions import Fraction

import pytest
from forging import claim_of, sealed, stated, written

from certify.certificates import certificate
from certify.certificates.verify import verify_paths
from certify.kernel import check, limits
from certify.kernel.claims.goals import goals
from certify.kernel.claims.induction import premises
from certify.kernel.claims.invariants import increments
from certify.kernel.generating.tables import with_series
from certify.kernel.limits import Exhausted, Rejected, Undecided
from certify.kernel.machines.chains import chain, chains
from certify.kernel.machines.families import Family, Infinite, check_finite
from certify.kernel.machines.from_terms import letters
from certify.kernel.machines.machine import FREE, build
from certify.kernel.machines.transducers import push
from certify.kernel.meaning import tuples
from certify.kernel.meaning.alphabet import Alphabet
from certify.kernel.numbers import polynomials
from certify.kernel.sequences import growth, roots, tails
from certify.kernel.sequences.counting import System
from certify.kernel.sequences.expansion import Line, expand
from certify.kernel.sequences.paths import by_machines
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, TRUE, B, C, X
from certify.kernel.terms.rewriting import replace
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.kernel.witnesses import Inquiry
from certify.search.advice import Search
from certify.search.witnesses.recurrences import minimal
from certify.syntax import load_text

LENGTH = lang.Sum(lang.Int(1))
POSITIVE = lang.Cmp(">=", B, lang.Int(1))
TUPLES = lang.Tuples(POSITIVE, lang.Sum(B))

# A claim, and the reason why it is not proved.
OUTSIDE = {
    "rootsum(x: x^2 - 2, conj(x)) = 0": "no single value",
    "sqrt(-2) > 0": "not known to be real",
    "root(1 + root(2, 11), 10) > 0": "degree of an algebraic number",
    "3^100000 * 5^100000 * 7^100000 > 0": "bits in a number",
    "1/(c + 1000) ~ 0.00": "only on a finite range",
    "sqrt(2) * sqrt(3) / sqrt(6) / 2 ~ 1": "which way a number rounds",
    "length >= 0 on P(5 - c)": "falls as c grows",
    "total((length * twos + length^2 + twos^2 + length)^4, P(c)) >= 0": "products in a total",
    "|P[2500](c)| >= 0": "the size of one entry",
    "(1/2)^c % 3 >= 0": "fractional ratio",
    "fib(c)^2 % 9973 >= 0": "in search of a period",
    "5 % (c - 1) >= 0 for c <= 3": "modulus is not positive",
    "(c * sqrt(2)) % 2 >= 0": "needs a rational number",
    "|P(c - 30000)| >= 0": "values of c",
    "c != 30000": "before a sign settles",
    "rootsum(x: x^2 - x + 2, x^c) != 0": "no single largest root",
    "limit rootsum(x: 2*x^2 - x + 2, x^c) = 0": "largest roots of a quotient",
    "inverse raise . raise . lower of lower: P[>=2](c) -> P(c-1) for c >= 2": "stage by stage",
    "|(P where sum(b: b) == 3*length)(c)| >= 0": "cuts through a table",
    "|(P where sum(b: b) >= 30000)(c)| >= 0": "40,000 classes of integers",
    "root(-16, 4) = 2": "no real root of order 4",
    "sum(b: b^2) >= 0 on P(c)": "not affine in b",
    "length >= 0 on P(abs(c - 3))": "not affine in c",
    "2^(1/2) = 1": "exponent is not an integer",
    "rootsum(x: x - x + 3, x) = 0": "positive degree",
    "partition PP(c) into P(c)": "mixes palindromes",
    "bijection lower: PP[>=2](c) -> P(c-1)": "mixes palindromes",
    "bijection raise: P[_](c) -> P[>=2](2*c + 1)": "do not differ by constants",
    "bijection raise: P(c) -> P(c) + (tuples(b: b == 1) size length)(c)": "do not differ by",
    "|P[1^[m] 2 1^[m]](c)| >= 0": "occurs twice in one pattern",
    "total(length % 101, P(c)) >= 0": "from 1 to 100 values",
    "|P(721*c)| >= 0": "the step of a size",
    "(1/(c + 1)) % 2 >= 0": "quotient of sequences",
    "|P(c^2)| >= 0": "not affine in c",
    "|P(c*sqrt(2))| >= 0": "not affine in c",
    "(c + 1)^c >= 1": "needs a constant base",
    "(c + 1)^101 >= 1": "needs a constant base",
    "fib(300 - c) >= 0": "before its first",
    "bijection map { (..., b) -> (..., 2*b) }: P[_](c) -> P(c)": "only shift or negate",
    "bijection map { (a, b) -> (a, b) if a <= b }: P(c) -> P(c)": "about one entry",
    "bijection map { (..., 2, 1^[m]) -> (..., 2) }: P[2](c) -> P[2](c)": "forgets a run",
    "bijection drop: P[_](c) -> P(c-1)": "forgets an entry",
}


@pytest.mark.parametrize("text", OUTSIDE)
def test_a_claim_outside_the_method_is_refused_with_the_reason(text):
    with pytest.raises(Undecided, match=OUTSIDE[text]):
        check.prove(claim_of(text), Search())


def entry(x):
    return lang.Entry(lang.Var(x) if isinstance(x, str) else lang.Int(x))


def run(item, name, extra=0):
    return lang.Run(item, name, extra, 0)


def case(left, right):
    return lang.Case(from_parts(*left), from_parts(*right), TRUE)


@pytest.mark.parametrize(
    ("left", "right", "reason"),
    [
        ([run(entry(2), None, 2000)] * 6, [], "entries in a pattern"),
        ([run(entry("a"), None, 1)], [entry("a")], "repeats a constant or a test"),
        ([entry("a")], [run(entry(2), "a")], "both an entry and the length"),
        ([run(lang.Test(POSITIVE), "m")], [run(entry(2), "m")], "has to repeat a constant"),
    ],
)
def test_a_case_that_is_no_chain_is_refused(left, right, reason):
    with pytest.raises(Undecided, match=reason):
        chain(case(left, right))


def test_the_run_at_the_centre_of_a_palindrome_stands_alone():
    side = [run(entry(1), "m"), run(entry(2), "m"), run(entry(1), "m")]
    with pytest.raises(Undecided, match="occurs elsewhere too"):
        chains(lang.Cases(Terms(case(side, side))), 1)


@pytest.mark.parametrize(
    ("left", "right"),
    [([GAP, entry(2), GAP], [GAP, entry(3), GAP]), ([GAP], [run(entry(2), "m")])],
)
def test_a_case_on_palindromes_has_one_loop_at_its_centre_and_no_other_gap(left, right):
    with pytest.raises(Undecided, match="both ends alike"):
        chains(lang.Cases(Terms(case(left, right))), 1)


def test_reverse_has_no_chains():
    with pytest.raises(Undecided, match="given by cases"):
        chains(lang.Reverse(), 0)


def test_direct_evaluation_of_a_map_has_bounds():
    nothing = lang.Entry(lang.Mul(lang.Int(0), lang.Var("a")))
    with pytest.raises(Undecided, match="does not determine a"):
        tuples.fits(Terms(nothing), (0,))
    with pytest.raises(Undecided, match="repeats a single entry"):
        tuples.fits(Terms(run(GAP, "m")), (1,))
    with pytest.raises(Undecided, match="what each entry becomes"):
        tuples.apply(lang.Cases(Terms(case([], [lang.Test(POSITIVE)]))), ())
    repeat = lang.Cases(Terms(case([entry("a")], [run(entry(2), "a")])))
    assert tuples.apply(repeat, (3,)) == (2, 2, 2)
    with pytest.raises(Undecided, match="entries in a tuple"):
        tuples.apply(repeat, (limits.TUPLES + 1,))


def test_a_family_has_an_integer_size_and_no_map():
    with pytest.raises(Infinite, match="must be an integer"):
        check_finite(lang.Tuples(POSITIVE, lang.Div(lang.Sum(B), lang.Int(2))))
    with pytest.raises(Undecided, match="cannot be a remainder"):
        check_finite(lang.Tuples(POSITIVE, lang.Add(lang.Sum(B), lang.Mod(LENGTH, lang.Int(2)))))
    with pytest.raises(Undecided, match="made of counts and sums"):
        check_finite(lang.Tuples(POSITIVE, lang.After(lang.Sum(B), lang.Reverse())))
    with pytest.raises(Infinite, match="must grow"):
        check_finite(lang.Tuples(POSITIVE, LENGTH))
    with pytest.raises(Undecided, match="does not grow"):
        System(by_machines(Family(POSITIVE, LENGTH), ()))


G, ALL, SHIFTED = lang.Opaque("G"), lang.Set(TUPLES, C), lang.Set(TUPLES, lang.Add(C, lang.Int(1)))


def premise(rule=LENGTH, over=ALL, scope=TRUE, op="=="):
    return lang.Claim(scope, lang.Every(lang.Cmp(op, G, rule), over))


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ((LENGTH, LENGTH, ALL, Terms()), "gives a formula"),
        ((G, G, ALL, Terms(premise())), "gives a formula"),
        ((G, LENGTH, SHIFTED, Terms(premise())), "gives a formula"),
        ((G, LENGTH, ALL, Terms(premise(G))), "in terms of itself"),
        ((G, LENGTH, ALL, Terms(premise(op=">="))), "has to give the invariant"),
        ((G, LENGTH, ALL, Terms(premise(over=SHIFTED))), "has to give the invariant"),
        ((G, LENGTH, ALL, Terms(premise(scope=lang.Cmp(">", C, lang.Int(5))))), "another range"),
    ],
)
def test_an_induction_has_the_form_that_makes_it_sound(parts, reason):
    assert premises(lang.Induction(G, LENGTH, ALL, Terms(premise())))
    with pytest.raises(Undecided, match=reason):
        list(goals(lang.Induction(*parts), TRUE))


def test_a_count_is_not_taken_up_to_a_map_with_cases():
    drop = lang.Cases(Terms(case([GAP, entry(1)], [GAP])))
    with pytest.raises(Undecided, match="made of reverse and negate"):
        with_series(
            lang.Total(LENGTH, lang.Set(lang.Classes(TUPLES, Terms(drop)), C)), Inquiry(Search())
        )


def test_only_claims_about_sets_have_goals():
    with pytest.raises(Undecided, match="only on a finite range"):
        list(goals(*check.opened(claim_of("lower(3) = (3)"))[::-1]))


def test_a_recurrence_has_to_be_linear():
    last = lang.Previous(1)
    squares = lang.Recurrence(lang.Mul(last, last), 0, Terms(lang.Int(1)))
    with pytest.raises(Undecided, match="has to be linear"):
        expand(lang.Call(squares, C), Line(0, 1))


@pytest.mark.parametrize(("slope", "exact"), [(1, True), (-1, False)])
def test_no_fact_covers_endlessly_many_weights(slope, exact):
    alphabet = Alphabet((1,), 1)
    positive = alphabet.class_of(1)
    assert increments(alphabet, positive, (1, 0, 1, 0), False) == [(1, 1, None)]
    with pytest.raises(Rejected, match="endlessly many"):
        increments(alphabet, positive, (slope, 0, 1, 0), exact)


def test_substitution_respects_the_variable_of_a_rootsum():
    a = lang.Var("a")
    inner = lang.RootSum(X, lang.Add(X, a))
    assert replace(inner, X, C) is inner
    assert replace(inner, a, C) is lang.RootSum(X, lang.Add(X, C))
    assert replace(lang.Add(X, a), X, a) is lang.Add(a, a)
    with pytest.raises(Undecided, match="inside a sum over roots"):
        replace(inner, a, X)


@pytest.mark.parametrize("part", [1.0, True, [1], (1,)])
def test_a_term_holds_no_other_values(part):
    with pytest.raises(Rejected, match="holds only"):
        lang.Int(part)


@pytest.mark.parametrize(("kind", "name"), [("proof", "a"), ("lemma", "../a")])
def test_a_statement_has_a_known_kind_and_a_safe_name(kind, name):
    with pytest.raises(Rejected, match="kind or name"):
        Statement(kind, name, "", None, (), Terms()).validate()


def test_a_step_has_no_name():
    named = lang.Def("step", stated("1 = 1").steps[0])
    with pytest.raises(Rejected, match="expected step"):
        Statement("lemma", "a", "", None, (), Terms(named)).validate()


@pytest.mark.parametrize(
    ("key", "data", "reason"),
    [("witnesses", [0.5], "not an integer"), ("algebra", [1], "have to be text")],
)
def test_the_reader_takes_no_float_and_only_text_for_records(key, data, reason):
    with pytest.raises(Rejected, match=reason):
        certificate.read(sealed({**written(stated("1 = 1")), key: data}))


def counter(size):
    """A machine with this many states in a row."""

    def moves(state):
        return [(state + 1, FREE, 1)] * (state < size)

    return build((), Alphabet((), 1), [(0, FREE)], moves, lambda _: [FREE])


def forgetful():
    """A machine that has to guess two entries, each of twenty values."""
    small = lang.Test(lang.Cmp("<", lang.Abs(B), lang.Int(10)))
    forget = lang.Cases(Terms(case([small, small], [])))
    return push(forget, letters(), 0)


def fibonacci(count):
    terms = [0, 1]
    while len(terms) < count:
        terms.append(terms[-1] + terms[-2])
    return terms


def refuse(_):
    raise AssertionError("the work was begun")


QUADRATIC = frozenset([(-1, -1, 1)])
# A limit, a small value for it, work that is past that, and what the refusal says.
BOUNDS = [
    ("CLASSES", 20, lambda: Alphabet(tuple(range(30)), 1), "classes"),
    ("STATES", 20, lambda: counter(30), "states"),
    ("STATES", 20, forgetful, "states"),
    ("MOVES", 20, lambda: counter(30), "moves"),
    ("ORDER", 1, lambda: polynomials.times((1, 2, 3), (1, 2, 3)), "terms in a recurrence"),
    ("ORDER", 5, lambda: minimal(fibonacci(11)), "terms needed"),
    ("ORDER", 5, lambda: roots.products(QUADRATIC, frozenset([(5, 0, 0, 1)])), "terms"),
    (
        "ORDER",
        5,
        lambda: tails.Tail(refuse, 0, repeats=4).times(tails.Tail(refuse, 0, repeats=4)),
        "terms",
    ),
    ("ORDER", 5, lambda: growth.eventual_sign(tails.Tail(refuse, 0, repeats=6)), "terms"),
    (
        "DEGREE",
        1,
        lambda: growth.squarings((-1, -1, 1)).__next__(),
        "roots are compared",
    ),
    ("FILE_BYTES", 100, lambda: certificate.write(stated("1 = 1"), [[]], [], {}), "bytes"),
]


@pytest.mark.parametrize(("name", "small", "work", "words"), BOUNDS)
def test_each_bound_stops_the_work(monkeypatch, name, small, work, words):
    stated("1 = 1")
    monkeypatch.setattr(limits, name, small)
    with pytest.raises(Undecided, match=f"past the limit .*{words}"):
        work()


def test_a_rule_needs_twice_as_many_terms_as_its_degree():
    assert minimal(fibonacci(4)) == (-1, -1, 1)
    assert minimal([Fraction(2, 3) ** n for n in range(2)]) == (Fraction(-2, 3), 1)
    with pytest.raises(Undecided, match="too long"):
        minimal([0, 0, 0, 1])


def test_a_rule_that_holds_only_modulo_a_prime_is_not_taken():
    prime = 2**61 - 1
    assert minimal([1 + prime * 2**n for n in range(4)]) == (2, -3, 1)


def test_only_well_formed_terms_statements_and_witnesses_are_looked_at():
    with pytest.raises(Rejected, match="expected OP"):
        check.prove(lang.Claim(lang.Cmp("==", C, lang.Int(0)), lang.Compare("=", C, C)), Search())
    with pytest.raises(Rejected, match="needs a citation"):
        check.conclude(Statement("axiom", "a", "", None, (), Terms()), [])
    with pytest.raises(Rejected, match="expected INT"):
        Inquiry(lambda *_: [[1 << 20_000, 1]]).ask("recurrence", None)


def test_a_statement_shares_one_allowance_among_its_claims(monkeypatch):
    statement = load_text("lemma a { c + 1 > c; c + 2 > c }").statements[0]
    document = written(statement)
    spent = []
    monkeypatch.setattr(certificate, "prove", lambda *_: spent.append(limits.spend(limits.STEPS)))
    many = Statement("lemma", "a", "", None, (), from_parts(*[statement.steps[0]] * 4))
    with pytest.raises(Exhausted):
        certificate.check({**document, "witnesses": [[]] * 4}, many)
    assert len(spent) == limits.STATEMENT_STEPS // limits.STEPS


def test_only_regular_files_are_read(tmp_path):
    (tmp_path / "a.json").mkdir()
    [entry] = verify_paths([tmp_path])
    assert entry.error == "not a regular file"


def test_stored_text_does_not_reach_a_reason(tmp_path):
    document = {**written(stated("1 = 1")), "uses": [{"id": "x. 1.4: proved", "digest": "0"}]}
    (tmp_path / "a.json").write_bytes(sealed(document))
    [entry] = verify_paths([tmp_path])
    assert "malformed" in entry.error and "proved" not in entry.error


def test_a_circle_of_certificates_is_rejected_even_if_digests_collide(tmp_path, monkeypatch):
    for own, other in ("ab", "ba"):
        document = written(Statement("lemma", own, "", None, (), stated("1 = 1").steps))
        document["uses"] = [{"id": other, "digest": other}]
        (tmp_path / f"{own}.json").write_bytes(sealed(document))
    monkeypatch.setattr(certificate, "stated_digest", lambda own: own["statement"]["id"])
    monkeypatch.setattr(certificate, "digest", lambda own: own.id)
    assert [entry.result for entry in verify_paths([tmp_path])] == [None, None]
