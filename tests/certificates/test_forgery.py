"""Forged certificates: each is rejected, or else what it proves is true."""

import json
from dataclasses import replace
from functools import cache

import pytest
from cli_runner import certify
from forging import (
    CLAIMS,
    DELETED,
    agrees,
    changed,
    checked,
    claim_of,
    lemma,
    places,
    refused,
    scope,
    sealed,
    stated,
    written,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.certificates import certificate
from certify.certificates.verify import verify_paths
from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms

# A word is changed to the next of its group, which mostly leaves the term well formed.
GROUPS = [
    ["==", "!=", "<", "<=", ">", ">="],
    ["add", "sub", "mul", "div", "mod", "pow"],
    *(["and", "or"], ["ends", "whole"], ["reverse", "negate"], ["prove", "refute"]),
    *(["total", "mean", "variance"], ["b", "c", "x", "m", "r"], ["lemma", "axiom"]),
]
TEXTS = [texts[0] for texts in CLAIMS.values()] + [f"refute {t[1]}" for t in CLAIMS.values()]
FALSE = [(texts[0], text) for texts in CLAIMS.values() for text in texts[1:]]


@cache
def original(text):
    return written(stated(text))


def others(value):
    """What may be put in the place of a value."""
    yield from (DELETED, 0 if value is None else None)
    if type(value) is bool:
        yield from (not value, int(value))
    elif type(value) is int:
        yield from {value + 1, value - 1, -value, 0} - {value}
    elif type(value) is str:
        related = [word for group in GROUPS if value in group for word in group]
        yield from sorted({*related, "other"} - {value})
    elif type(value) is list and value:
        yield from ([], [*value, value[-1]], value[-1])
        if len(value) > 1:
            yield [*value[:-2], value[-1], value[-2]]
    elif type(value) is dict:
        yield {**value, "more": 0}


def harmless(content):
    """Whether it is accepted. Anything but a theorem that is true, or a refusal, fails the test."""
    theorem = checked(content)
    if isinstance(theorem, KernelError):
        return False
    claims = list(theorem.statement.claims())
    assert theorem.verdict == "assumed" or len(theorem.claims) == len(claims) > 0
    for (role, claim), done in zip(claims, theorem.claims, strict=False):
        assert done.claim is claim and (role == "refute") == bool(done.fault)
        assert agrees(claim, done.fault) is not False, content
    return True


@pytest.mark.parametrize("text", TEXTS)
def test_each_field_is_changed_in_turn(text):
    document = original(text)
    assert harmless(sealed(document))
    outcomes = [
        harmless(sealed(changed(document, path, new)))
        for path, value in places(document)
        if path != ("checksum",)
        for new in others(value)
    ]
    assert sum(outcomes) < len(outcomes) / 2


@pytest.mark.parametrize(("true", "false"), FALSE)
def test_witnesses_do_not_carry_over_to_a_neighbour(true, false):
    proof, refutation = (original(text)["witnesses"] for text in (true, f"refute {false}"))
    assert not refused(original(true)) and not refused(original(f"refute {false}"))
    for witnesses in (proof, refutation, [[]], [[{"enumerate": True}]]):
        assert refused(written(stated(false), witnesses))
        assert refused(written(stated(f"refute {true}"), witnesses))


@pytest.mark.parametrize("text", TEXTS)
def test_no_integer_may_be_a_float_or_a_boolean_or_text(text):
    document = original(text)
    for path, value in places(document):
        if type(value) is int:
            for new in (float(value), bool(value), str(value)):
                assert refused(changed(document, path, new)), path


@pytest.mark.parametrize("text", TEXTS)
def test_each_witness_is_needed_and_no_other(text):
    document = original(text)
    [own] = document["witnesses"]
    for n in range(len(own)):
        assert refused(changed(document, ("witnesses", 0, n), DELETED))
    assert refused({**document, "witnesses": [[*own, {"enumerate": False}]]})
    assert refused({**document, "witnesses": [own, own]})
    assert refused({**document, "witnesses": []})


@pytest.mark.parametrize("kind", ["partition", "bijection", "table", "inequality", "induction"])
def test_each_word_of_an_invariant_has_to_lead_to_its_state(kind):
    document = original(CLAIMS[kind][0])
    invariants = [(path, value) for path, value in places(document) if path[-1] == "invariant"]
    assert any(facts for _, (_, facts) in invariants)
    for path, (_, words) in invariants:
        for n in range(len(words)):
            assert refused(changed(document, (*path, 1), []))
            assert refused(changed(document, (*path, 1, n, 0), n))  # it continues itself
            assert refused(changed(document, (*path, 1, n, 0), -2))
        if len(words) > 1:
            assert refused(changed(document, (*path, 1), words[:1]))
            assert refused(changed(document, (*path, 1), [[-1, 0, None]] * len(words)))


@pytest.mark.parametrize("rule", [[], [0], [0, 0, 0], [1], [0, 1], [-2, 1], [0, -4, 2]], ids=str)
def test_a_recurrence_has_to_be_monic_and_to_hold(rule):
    document = original(CLAIMS["count"][0])
    assert refused(changed(document, ("witnesses", 0, 1, "recurrence"), [rule]))


@pytest.mark.parametrize(
    ("path", "new"),
    [
        (("statement", "steps", 0, 1, 1, 3, 1), 0),  # c >= 0
        (("statement", "steps", 0, 1, 2, 3, 1, 1), 3),  # 3^(c-1)
        (("definitions", 0, "body", 1, 3, 1), 2),  # entries of at least 2
        (("witnesses", 0, 1, "recurrence", 0, 0), 5),
    ],
    ids=["range", "statement", "definition", "witness"],
)
def test_a_changed_certificate_is_rejected_with_either_checksum(path, new):
    document = original(CLAIMS["count"][0])
    assert type(dict(places(document))[path]) is int
    forged = changed(document, path, new)
    assert "checksum" in str(checked(json.dumps(forged).encode()))
    assert refused(forged) and "checksum" not in str(checked(sealed(forged)))


def test_a_statement_needs_claims_and_an_erratum_both_its_forms():
    true, false = map(claim_of, CLAIMS["near"][:2])

    def with_steps(*steps):
        return written(replace(lemma(true), steps=from_parts(*steps)))

    assert (
        checked(sealed(with_steps(lang.Erratum("", Terms(false), Terms(true))))).verdict
        == "corrected"
    )
    assert refused(with_steps())
    for printed, corrected in ([], [true]), ([false], []), ([true], [true]), ([false], [false]):
        assert refused(with_steps(lang.Erratum("", from_parts(*printed), from_parts(*corrected))))


@pytest.mark.parametrize("version", [0, 1, 3, "2", 2.0, True, None, [2]], ids=repr)
def test_other_versions_are_rejected(version):
    assert refused({**original("1 = 1"), "format": version})


def test_unknown_missing_and_repeated_keys_are_rejected():
    document = original(CLAIMS["induction"][0])
    assert refused({**document, "verdict": "proved"})
    for path, value in places(document):
        if type(value) is dict and path != ("tools",):
            assert refused(changed(document, path, {**value, "more": 0})), path
        if type(path[-1]) is str and path != ("checksum",):
            assert refused(changed(document, path, DELETED)), path
    assert "repeated" in str(checked(b'{"format": 2,' + sealed(document)[1:]))
    unused = [*document["definitions"], {"name": "k", "body": ["int", 1]}]
    assert refused({**document, "definitions": unused})


# Dependencies


@pytest.fixture
def verify(tmp_path):
    """For each of some documents, put in one folder: its result, or None if it is rejected."""

    def run(*documents):
        for n, document in enumerate(documents):
            (tmp_path / f"{n}.json").write_bytes(sealed(document))
        results = {entry.path.stem: entry.result for entry in verify_paths([tmp_path])}
        return [results[str(n)] for n in range(len(documents))]

    return run


def named(name, text, *uses, citation=None):
    return Statement("lemma", name, "", citation, uses, stated(text).steps)


def test_a_dependency_has_to_be_there_as_it_was(verify):
    base = named("base", "1 = 1")
    top = written(named("top", "2 = 2", base))
    assert verify(top) == [None]
    assert verify(top, written(named("base", "0 = 0")))[0] is None
    assert all(verify(top, written(base)))


def test_a_false_dependency_brings_down_all_that_rests_on_it(verify):
    base = named("base", "0 = 1")
    middle = named("middle", "1 = 1", base)
    top = named("top", "2 = 2", middle)
    assert verify(*(written(own, [[]]) for own in (top, middle, base))) == [None] * 3


@pytest.mark.parametrize("length", [1, 2, 3])
def test_dependencies_cannot_be_circular(verify, length):
    """Closing a circle changes the digest of the statement at which it is closed."""
    documents = [written(named(f"a{n}", "1 = 1")) for n in range(length)]
    assert all(verify(*documents))
    for _ in range(3):
        for n, document in enumerate(documents):
            used = documents[n - 1]
            digest = certificate.stated_digest(used)
            document["uses"] = [{"id": used["statement"]["id"], "digest": digest}]
        assert verify(*documents) == [None] * length


def test_an_axiom_cannot_be_hidden(verify):
    axiom = named("axiom", "0 = 1", citation="Nowhere")
    middle = named("middle", "1 = 1", axiom)
    documents = [written(own) for own in (named("top", "2 = 2", middle), middle, axiom)]
    top, _, assumed = verify(*documents)
    assert [used.id for used in top.axioms] == ["axiom"]
    assert (assumed.verdict, assumed.claims[0].verdict) == ("assumed", "assumed")
    assert verify({**documents[0], "axioms": []}, *documents[1:])[0] is None
    for citation in (None, "", " ", False, 0):
        assert refused(changed(documents[2], ("statement", "citation"), citation))


def test_the_premises_of_an_induction_have_to_be_assumed(verify):
    induction, [rules] = stated(CLAIMS["induction"][0]), scope()[0].statements
    witnesses = written(induction)["witnesses"]

    def resting_on(*steps):
        axiom = Statement("axiom", "rules", "", "Nowhere", (), from_parts(*steps))
        return verify(written(replace(induction, uses=(axiom,)), witnesses), written(axiom))[0]

    assert resting_on(*rules.steps)
    assert resting_on(rules.steps[0]) is None
    assert resting_on(rules.steps[0], lang.Refute(rules.steps[1][1])) is None
    assert refused(written(replace(induction, uses=()), witnesses))


# What is printed


def test_no_stored_text_is_printed(tmp_path):
    true, false = map(claim_of, CLAIMS["near"][:2])
    statement = Statement(
        "lemma", "a", "FORGED", None, (), Terms(lang.Erratum("FORGED", Terms(false), Terms(true)))
    )
    stored = {"algebra": ["FORGED"], "tools": {"FORGED": "FORGED"}}
    (tmp_path / "a.json").write_bytes(sealed({**written(statement), **stored}))
    for options in ([], ["--json"]):
        run = certify("verify", tmp_path, *options)
        assert run.code == 0 and "sqrt(2) ~ 1.41" in run.out and "FORGED" not in run.out


def test_a_weakened_certificate_is_shown_as_it_is_and_does_not_meet_the_file(tmp_path):
    proof = tmp_path / "a.proof"
    proof.write_text("constant k = 1 lemma a { c >= k for c >= 1 }")
    assert certify("check", proof, "--out", tmp_path).code == 0
    document = json.loads((tmp_path / "a.json").read_bytes())
    for path, new, shown in (
        (("statement", "steps", 0, 1, 1, 3, 1), 9, "for c >= 9"),
        (("definitions", 0, "body", 1), 0, "constant k = 0"),
    ):
        (tmp_path / "a.json").write_bytes(sealed(changed(document, path, new)))
        run = certify("verify", tmp_path)
        assert run.code == 0 and shown in run.out
        assert certify("verify", tmp_path, "--against", proof).code == 1


# The reader

WORDS = st.sampled_from([word for group in GROUPS for word in group] + ["def", "int", "var", ""])
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-3, 9)
    | st.integers()
    | st.floats()
    | WORDS
    | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=8,
)
MANY = settings(max_examples=10 * settings().max_examples)


@MANY
@given(st.sampled_from(TEXTS), st.integers(0), st.integers(0, 9), st.binary(max_size=6))
def test_damaged_bytes_are_rejected_unless_they_say_the_same(text, start, length, new):
    content = sealed(original(text))
    start %= len(content)
    damaged = content[:start] + new + content[start + length :]
    assert not harmless(damaged) or json.loads(damaged) == json.loads(content)


@MANY
@given(st.binary() | JSON.map(lambda data: json.dumps(data).encode()))
def test_anything_else_is_no_certificate(content):
    assert not harmless(content)


@MANY
@given(st.sampled_from(TEXTS), st.data())
def test_any_json_may_stand_anywhere(text, data):
    document = original(text)
    for _ in range(data.draw(st.integers(1, 2))):
        paths, values = zip(*places(document), strict=True)
        new = data.draw(JSON | st.sampled_from(values))
        document = changed(document, data.draw(st.sampled_from(paths)), new)
    harmless(sealed(document))
