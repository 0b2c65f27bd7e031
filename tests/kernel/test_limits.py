"""Oversized claims and certificates end in a refusal that names a limit.

Nothing here is timed: work that no limit stops shows as a test that does not end.
"""

import sys

import pytest
from cli_runner import spawn
from forging import (
    CLAIMS,
    DEFINITIONS,
    STEPS,
    changed,
    checked,
    claim_of,
    places,
    sealed,
    stated,
    written,
)

from certify.certificates import certificate
from certify.certificates.verify import verify_paths
from certify.kernel import limits
from certify.kernel.limits import Exhausted, KernelError
from certify.proving.statements import prove_claim
from certify.syntax import load_text, parse_claim

HUGE = 10**900
ROOTS = [f"sqrt({p})" for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)]
MORE = """
sequence squares(n) = squares(n-1)^2 + 1 from squares(0) = 2
sequence harmonic(n) = harmonic(n-1) + 1/n^5 from harmonic(0) = 0
family Ones = tuples(b: b == 1) size length
"""


def fold(modulus, step):
    return f"fold (p, q) = (0, 1) mod {modulus} step b: (q, {step}) accept q == 1"


# Each claim, and the limit that it meets first.
PAST_A_BOUND = {
    "size": (f"|P(c + {HUGE})| > 0", "size that is counted"),
    "range": (f"c = c for c <= {HUGE}", "values of c"),
    "index": (f"fib({HUGE}) > 0", "terms of a recurrence"),
    "period": ("c % 997 >= 0", "residue classes"),
    "moduli": ("c >= 0 for c % 9973 == 1, c % 9967 == 1", "classes of integers"),
    "tower": ("2^2^2^2^2^2^2 > 0", "bits in a number"),
    "squaring": ("squares(40) > 0", "bits in a number"),
    "denominator": ("sum(b: ((((b/7)^100)^100)^100)^100 % 2) >= 0 on P(c)", "bits in a number"),
    "radicals": (f"1/({' + '.join(ROOTS)}) > 0", "degree of an algebraic number"),
    "rootsum": ("rootsum(x: (x^100 + 1)^2, x) = 0", "degree of an algebraic number"),
    "factors": ("total(twos^5 * length^5, P(c)) >= 0", "statistics in a product"),
}
# These are within each bound, but not within all of them together.
TOO_MUCH_WORK = {
    "run": "|P[1^[2000]](c)| >= 0",
    "states": "|P[2 _^[30]](c)| >= 0",
    "run in a palindrome": "|PP{2 3^[1900] 2}(c)| >= 0",
    "gaps": "|P{" + "... 2 " * 300 + "}(c)| >= 0",
    "fold": f"|(P where {fold(9973, 'b*q - p')})(c)| >= 0",
    "counter": "length >= 0 on (P where twos == 40000)(c)",
    "late start": f"length = twos on P(c) for c >= {HUGE}",
    "stride": "|P(20000*c)| > 0",
    "degree": "((c + 1)^100)^19 >= 0",
    "roots": "(2^c + 3^c + 5^c + 7^c)^100 >= 0",
    "close roots": "1.0001^c >= c^5 for c >= 20000",
    "algebraic power": f"({' + '.join(ROOTS[:6])})^c > 0",
    "fractions": "harmonic(24000) > 0",
    "enumeration": "length*twos >= 0 on P(c) for c <= 60",
    "long tuples": "length*twos >= 0 on Ones(c) for c <= 24000",
    "parts": "partition P[<150](c) into " + ", ".join(f"P[{n}](c)" for n in range(1, 150)),
}


@pytest.fixture(scope="module")
def result_of():
    scope = [load_text(DEFINITIONS + MORE)]

    def run(text, steps):
        [(_, claim)] = parse_claim(text, scope).claims()
        with limits.metered(steps):
            return prove_claim(claim)

    return run


@pytest.mark.parametrize("name", PAST_A_BOUND)
def test_a_claim_past_a_bound_is_unknown(result_of, name):
    text, bound = PAST_A_BOUND[name]
    result = result_of(text, 2 * STEPS)
    assert result.verdict == "unknown" and "past the limit" in result.reason
    assert bound in result.reason


@pytest.mark.parametrize("name", TOO_MUCH_WORK)
def test_all_kinds_of_work_are_counted(result_of, name):
    result = result_of(TOO_MUCH_WORK[name], STEPS // 2)
    assert result.verdict == "unknown" and "past the limit" in result.reason


def test_running_out_of_steps_is_not_remembered():
    claim = claim_of("total(count(7 1 7), P[5 7](c)) >= 0")
    for steps in (10, 1000, 10_000):
        with limits.metered(steps):
            assert "steps" in prove_claim(claim).reason
    assert prove_claim(claim).verdict == "proved"


def test_an_inner_allowance_is_part_of_the_outer_one():
    with limits.metered(10):
        with limits.metered(100):
            limits.spend(6)
        with pytest.raises(Exhausted), limits.metered(100):
            limits.spend(6)


def test_large_constants_cost_nothing_where_they_are_not_counted_up_to(result_of):
    shift = f"map {{ (..., b) -> (..., b + {HUGE}) }}: P[_](c) -> P[>{HUGE}](c + {HUGE})"
    assert result_of(f"bijection {shift}", STEPS).verdict == "proved"
    assert result_of(f"length >= twos on P(c) for c >= {HUGE}", STEPS).verdict == "proved"


# Certificates


def with_term(term):
    return changed(written(stated("1 = 1")), ("statement", "steps", 0, 1, 2, 2), term)


def with_witness(text, **witness):
    return written(stated(text), [[witness]])


def with_rule(rule):
    return written(stated(COUNT), [[{"count": "factors"}, {"recurrence": [rule]}]])


def with_part(text, tag, position, new):
    """The certificate for a claim, with another part in the last term that has this tag."""
    document = written(stated(text))
    paths = [path for path, value in places(document) if type(value) is list and value[:1] == [tag]]
    return changed(document, (*paths[-1], position), new)


def nested(depth):
    term = ["int", 1]
    for _ in range(depth):
        term = ["abs", term]
    return term


def doubling(times):
    bodies = [["int", 1], *(["add", {"def": n}, {"def": n}] for n in range(times))]
    definitions = [{"name": "k", "body": body} for body in bodies]
    return {**with_term({"def": times}), "definitions": definitions}


def many_definitions():
    body = [0] * (limits.NODES // 2)
    return {**with_term(["int", 1]), "definitions": [{"name": "k", "body": body}] * 6}


COUNT = CLAIMS["count"][0]
OVERSIZED = {
    "digits": lambda: with_term(["int", 10**4100]),
    "nesting": lambda: with_term(nested(limits.DEPTH)),
    "definitions that double": lambda: doubling(60),
    "many definitions": many_definitions,
    "run": lambda: with_part(CLAIMS["runs"][0], "run", 3, HUGE),
    "modulus": lambda: with_part(CLAIMS["window"][0], "fold", 3, HUGE),
    "exponent": lambda: with_term(["pow", ["int", 2], ["int", HUGE]]),
    "late counterexample": lambda: with_witness("refute 2^c = 1", counterexample=[HUGE, [], False]),
    "long counterexample": lambda: with_witness(
        "refute twos = 1 on P(c)", counterexample=[50_000, [1] * 50_000, False]
    ),
    "many sources": lambda: with_witness(
        "refute bijection drop: P[_](c) -> P(c-1)", counterexample=[20_000, [19_999], True]
    ),
    "long recurrence": lambda: with_rule([0] * 10_000 + [-2, 1]),
    "large coefficients": lambda: with_rule([10**3900] * 50 + [1]),
    "enumeration": lambda: with_witness("length >= 0 on P(c) for c <= 24000", enumerate=True),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_certificate_is_rejected(name):
    refusal = checked(sealed(OVERSIZED[name]()))
    assert isinstance(refusal, KernelError) and "past the limit" in str(refusal)


def test_an_oversized_file_is_not_read_to_its_end(tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(2 * limits.FILE_BYTES)
    [entry] = verify_paths([tmp_path])
    assert "bytes in a certificate" in entry.error


@pytest.mark.parametrize("direction", [1, -1], ids=["bottom first", "top first"])
def test_a_long_chain_of_certificates_is_accepted_in_any_order(tmp_path, direction):
    document, uses = written(stated("1 = 1")), []
    for n in range(400):
        document = {
            **changed(document, ("statement", "id"), f"a{500 + direction * n}"),
            "uses": uses,
        }
        uses = [{"id": document["statement"]["id"], "digest": certificate.stated_digest(document)}]
        (tmp_path / f"{uses[0]['id']}.json").write_bytes(sealed(document))
    assert [entry.error for entry in verify_paths([tmp_path])] == [None] * 400


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on a process's memory")
def test_the_commands_refuse_plainly_within_two_gigabytes(tmp_path):
    def capped():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    names = ["size", "period", "tower", "squaring", "radicals", "rootsum"]
    lemmas = [f"lemma {name} {{ {PAST_A_BOUND[name][0]} }}" for name in names]
    (tmp_path / "a.proof").write_text("\n".join([DEFINITIONS, MORE, *lemmas]))
    run = spawn("check", "a.proof", cwd=tmp_path, preexec_fn=capped, text=True)
    assert (run.returncode, run.stderr, run.stdout.count("past the limit")) == (3, "", len(names))

    names = ["digits", "nesting", "definitions that double", "exponent", "long recurrence"]
    for name in names:
        (tmp_path / f"{name}.json").write_bytes(sealed(OVERSIZED[name]()))
    run = spawn("verify", ".", cwd=tmp_path, preexec_fn=capped, text=True)
    assert (run.returncode, run.stderr, run.stdout.count("past the limit")) == (1, "", len(names))
