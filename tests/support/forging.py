"""Small real certificates of each kind of claim, and the means to forge others from them."""

import copy
import json
from functools import cache

from oracle import OutOfReach, Undefined, at_most, faults_at, sizes, value
from oracle.judge import distance
from oracle.meaning import plain, subterms

from certify.certificates import certificate
from certify.kernel import limits
from certify.kernel.limits import KernelError, Rejected
from certify.kernel.terms.schema import from_parts
from certify.kernel.terms.statement import Statement
from certify.kernel.terms.term import Terms
from certify.search.claims import decide
from certify.syntax import load_text, parse_claim

DEFINITIONS = """
statistic length = sum(b: 1)
statistic twos = count(2)
property odd = fold r = 0 mod 2 step b: r + b accept r == 1
family P = tuples(b: b >= 1) size sum(b: b)
family PP = palindromes(P)
map lower = (..., b) -> (..., b-1) if b >= 2
map raise = (..., b) -> (..., b+1)
map drop = (..., b) -> (...)
map peel = (1, ..., 1) -> (...)
map longer = (..., 2, 1^[m]) -> (..., 2, 1^[m+1])
map spell = ((m)*) -> ((2^[m])*)
statistic q = fold (u, v) = (0, 1) step b: (v, b*v - u) value v
sequence fib(n) = fib(n-1) + fib(n-2) from fib(0) = 0, fib(1) = 1
invariant G
axiom rules cite "Nowhere" {
  G = 0 on P{}(c)
  G = 1 + G . drop on P[_](c)
}
"""

# Each kind of claim: a true one, and false neighbours of it.
CLAIMS = {
    "partition": (
        "partition P(c) into P[1](c), P[>=2](c) for c >= 1",
        "partition P(c) into P[1](c), P[>=2](c) for c >= 0",
        "partition P(c) into P[1](c), P[>=3](c) for c >= 1",
        "partition P(c) into P[1](c), P[>=1](c) for c >= 1",
        "partition P(c) into P[1](c) for c >= 1",
    ),
    "bijection": (
        "bijection lower: P[>=2](c) -> P(c-1) for c >= 2",
        "bijection lower: P[>=2](c) -> P(c-1) for c >= 1",
        "bijection lower: P[>=2](c) -> P(c-2) for c >= 2",
        "bijection lower: P[>=3](c) -> P(c-1) for c >= 2",
        "bijection lower: P[>=2](c) -> P(c-1) + P(c-1) for c >= 2",
    ),
    "palindromes": (
        "bijection peel: PP[1](c) -> PP(c-2) for c >= 2",
        "bijection peel: PP[1](c) -> PP(c-2) for c >= 1",
        "bijection peel: PP[_ 1](c) -> PP(c-2) for c >= 2",
    ),
    "inverse": (
        "inverse raise of lower: P[>=2](c) -> P(c-1) for c >= 2",
        "inverse map { (..., b) -> (..., b+2) } of lower: P[>=2](c) -> P(c-1) for c >= 2",
    ),
    "table": (
        "table twos of lower on P[>=2](c) { [2] -> [1]: 1; [3]: -1; otherwise: 0 }",
        "table twos of lower on P[>=2](c) { [2] -> [1]: 1; [3]: 0; otherwise: 0 }",
        "table twos of lower on P[>=2](c) { [2] -> [2]: 1; [3]: -1; otherwise: 0 }",
        "table twos of lower on P[>=2](c) { [2] -> [1]: 1; otherwise: 0 }",
        "table twos of lower on P[>=2](c) { [2] -> [1]: 1; [3]: -1; otherwise: 1 }",
    ),
    "runs": (
        "table length of longer on P(c) { [2 1^[m>=1]] -> [2 1^[m+1]]: -1 }",
        "table length of longer on P(c) { [2 1^[m>=1]] -> [2 1^[m]]: -1 }",
    ),
    "inequality": (
        "length > twos on P[1](c)",
        "length > twos on P[2](c)",
        "length > twos + 1 on P[1](c)",
        "length = twos + 1 on P[1](c)",
    ),
    "remainders": (
        "2*total(length % 2, PP(c)) = |PP(c)| for c >= 2, c % 2 == 0",
        "2*total(length % 2, PP(c)) = |PP(c)| for c >= 2",
    ),
    "window": ("odd on P(c) for c >= 0, c % 2 == 1", "odd on P(c) for c >= 0, c % 3 == 1"),
    "enumerated": ("length*twos <= 4 on P(c) for c <= 4", "length*twos <= 4 on P(c) for c <= 5"),
    "induction": (
        "induction G = length on P(c) from rules",
        "induction G = length + 1 on P(c) from rules",
        "induction G = twos on P(c) from rules",
    ),
    "listing": (
        "PP(3) = {(3), (1, 1, 1)}",
        "PP(3) = {(3)}",
        "PP(3) = {(3), (1, 1, 1), (1, 2)}",
        "PP(3) = {(3), (1, 1, 1), (3)}",
    ),
    "sends": ("lower(1, 3) = (1, 2)", "lower(1, 3) = (1, 3)", "lower(1, 1) = (1, 0)"),
    "count": (
        "|P(c)| = 2^(c-1) for c >= 1",
        "|P(c)| = 2^(c-1) for c >= 0",
        "|P(c)| = 2^(c-1) + delta(c, 9) for c >= 1",
        "|P[1](c)| = 2^(c-1) for c >= 1",
    ),
    "total": (
        "mean(length, P(c)) = (c + 1)/2 for c >= 1",
        "mean(twos, P(c)) = (c + 1)/2 for c >= 1",
    ),
    "classes": (
        "2*|(P up to reverse)(c)| = |P(c)| + |PP(c)|",
        "2*|(P up to reverse)(c)| = |P(c)| + |PP[_](c)|",
    ),
    "spaces": (
        "q = q . reverse on P(c)",
        "q = q . negate on P(c)",
        "q = q . reverse + count(6) on P(c)",
        "q . spell = sum(b: b) on P(c)",
    ),
    "groups": ("q . spell = c + 1 on P(c)", "q . spell = length + 1 on P(c)"),
    "pairs": (
        "count(a, b: a < b) . reverse = count(a, b: a > b) on P(c)",
        "count(a, b: a < b) . reverse = count(a, b: a >= b) on P(c)",
    ),
    "blocks": (
        "|(P where paired(a, b: a > b))(c)| = fib(c) for c >= 1",
        "|(P where paired(a, b: a > b + 1))(c)| = fib(c) for c >= 1",
        "|(P where adjacent(a, b: a > b))(c)| = fib(c) for c >= 1",
    ),
    "order": ("fib(c) >= c for c >= 5", "fib(c) >= c for c >= 4", "fib(c) > c for c >= 5"),
    "roots": (
        "fib(c) = rootsum(x: x^2 - x - 1, x^c / (2*x - 1))",
        "fib(c) = rootsum(x: x^2 - x - 1, x^c / (2*x + 1))",
    ),
    "near": ("sqrt(2) ~ 1.41", "sqrt(2) ~ 1.42", "sqrt(2) ~ 1.410", "sqrt(-2) ~ 1.41"),
    "limit": (
        "limit (c + 1)/(2*c) = 1/2 for c >= 1",
        "limit (c + 1)/(2*c) = 1/3 for c >= 1",
        "limit (c + 1)/2 = 1/2 for c >= 1",
    ),
}
HORIZON = 7
STEPS = limits.STEPS // 200  # ample for these claims; a forgery that needs more is passed over


@cache
def scope():
    return [load_text(DEFINITIONS)]


def stated(text):
    own = parse_claim(text, scope())
    return Statement("lemma", "a", "", None, own.uses, own.steps)


def claim_of(text):
    [(_, claim)] = stated(text).claims()
    return claim


def lemma(claim, role="prove", uses=()):
    return Statement("lemma", "a", "", None, uses, Terms(from_parts(role, claim)))


def written(statement, witnesses=None):
    """A certificate as JSON data, with the prover's witnesses unless others are given."""
    if witnesses is None:
        claims = [] if statement.citation else statement.claims()
        witnesses = [decide(claim).witnesses for _, claim in claims]
    return json.loads(certificate.write(statement, witnesses, [], {}))


def sealed(document):
    """The bytes of a certificate, with the checksum that fits them."""
    return json.dumps({**document, "checksum": certificate.checksum(document)}).encode()


def _find(name, digest):
    for statement in scope()[0].statements:
        if certificate.digest(statement) == digest:
            return statement
    raise Rejected("no such statement")


def checked(content):
    """What the kernel makes of a certificate: a theorem, or its refusal."""
    try:
        document = certificate.read(content)
        with limits.metered(STEPS):
            return certificate.check(document, certificate.statement_of(document, _find))
    except KernelError as error:
        return error


def refused(document):
    return isinstance(checked(sealed(document)), KernelError)


def places(data, path=()):
    """The path of each value inside JSON data, with the value."""
    if isinstance(data, dict | list):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield (*path, key), item
            yield from places(item, (*path, key))


DELETED = object()


def changed(data, path, new):
    """A copy of JSON data with one value replaced, or DELETED."""
    result, key = copy.copy(data), path[0]
    if len(path) > 1:
        result[key] = changed(data[key], path[1:], new)
    elif new is DELETED:
        del result[key]
    else:
        result[key] = new
    return result


def _fractional(claim, c):
    """Whether a set has a size that is no integer: it is empty, but the oracle has no value."""
    try:
        return any(value(part[2], c) % 1 for part in subterms(claim) if part[:1] == ("set",))
    except Undefined:
        return False


def agrees(claim, found):
    """Whether enumeration agrees that a claim holds, or else has the counterexample `found`.

    None if enumeration cannot tell.
    """
    try:
        with at_most(5000):
            if plain(plain(claim)[2])[0] == "limit":
                near, far = distance(claim, 100, 2), distance(claim, 1000, 2)
                return (far < 1e-50 or 4 * far < near) == (found is None)
            if found is None:
                tried = (c for c in sizes(claim, HORIZON) if not _fractional(claim, c))
                return not any(faults_at(claim, c) for c in tried)
            c = sizes(claim, 100)[0] if found.c is None else found.c
            if _fractional(claim, c):
                return None
            faults = faults_at(claim, c) if c in sizes(claim, c) else []
            # A bijection says that its map has a value, so it is false where that has none.
            return any(fault.kind != "undefined" or found.kind == "target" for fault in faults)
    except OutOfReach:
        return None
    except Undefined:  # a limit of something that has no value
        return None if found else False
