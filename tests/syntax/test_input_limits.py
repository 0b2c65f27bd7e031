"""Whatever a proof file holds, reading it ends in a module or an InputError."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.syntax import InputError, limits, load, load_bundled, load_text
from certify.syntax import parse_claim as read_claim
from certify.syntax import parse_term as read_term
from certify.syntax.parsing.tables import tables

TOUR = (Path(__file__).parents[1] / "data" / "tour.proof").read_text(encoding="utf-8")


def claim(text):
    return f"lemma a {{ {text} }}"


def doubling(first, step, times=40):
    return first + "".join(step.format(i + 1, i, i) for i in range(times))


def names(count, form="v{}"):
    return ", ".join(map(form.format, range(count)))


DEEP = 3000
PAST = {
    "brackets": (claim("(" * DEEP + "1" + ")" * DEEP + " = 1"), "levels of nesting"),
    "signs": (claim("-" * DEEP + "1 = 1"), "levels of nesting"),
    "a long sum": (claim("1" + " + 1" * DEEP + " = 1"), "levels of nesting"),
    "a tower": (claim("2^" * DEEP + "2 = 1"), "levels of nesting"),
    "a nested pattern": (claim("|K[" + "(" * DEEP + ")" * DEEP + "](c)| = 1"), "levels of nesting"),
    "nested LaTeX": (claim("2^{" * DEEP + "2" + "}" * DEEP + " = 1"), "levels of nesting"),
    "a long chain": (claim("w" + " = w" * DEEP + " on K(c)"), "levels of nesting"),
    "nested definitions": (
        doubling("constant a0 = 1", " constant a{} = a{}", 300),
        "levels of nesting",
    ),
    "doubling constants": (doubling("constant a0 = 1", " constant a{} = a{} + a{}"), "symbols"),
    "doubling maps": (doubling("map a0 = f1", " map a{} = a{} | a{}"), "symbols"),
    "doubling names": (claim(doubling("c = c for a0 = c", ", a{} = a{}*a{}")), "symbols"),
    "digits": (claim("1" * (limits.DIGITS + 1) + " = 1"), "digits"),
    "a computed entry": (claim("w(10^2000) = 1"), "digits"),
    "a huge computed entry": (claim("w((9^9999)^9999) = 1"), "constant integer"),
    "a name": ("constant " + "a" * (limits.NAME_LENGTH + 1) + " = 1", "characters in a name"),
    "a run": (claim(f"|K[3^[{limits.RUN + 1}]](c)| = 1"), "entries in a pattern"),
    "a run's bound": (claim("|K[3^[m>=10^30]](c)| = 1"), "entries in a pattern"),
    "a pattern": (claim(f"|K[{'2 ' * (limits.RUN + 1)}](c)| = 1"), "entries in a pattern"),
    "a tuple": (claim(f"w({'2, ' * limits.RUN}2) = 1"), "entries in a tuple"),
    "a case": (f"map f = ({names(limits.VARIABLES + 1)}) -> ()", "variables in a case"),
    "registers": (
        f"property p = fold ({names(101)}) = (0) mod 2 step b: (0) accept true",
        "registers",
    ),
    "a modulus": (claim(f"c % {limits.MODULUS + 1} = 1"), "for a modulus"),
    "a fold's modulus": ("property p = fold p = 0 mod 10^9 step b: p accept true", "for a modulus"),
    "an exponent": (claim("2^(10^9) = 1"), "for an exponent"),
    "a root": (claim("root(2, 101) = 1"), "index of a root"),
    "a determinant": (
        claim(f"det({names(7, '[1, 1, 1, 1, 1, 1, {}]')}) = 1"),
        "rows in a determinant",
    ),
    "a range": (claim(f"c = c for {names(300, 'v{} = 1')}"), "characters in a range"),
    "claims": (claim("1" + " = 1" * (limits.CLAIMS + 1)), "claims in one file"),
    "ranges": (f"lemma a for {names(90, 'v{} = 1')} {{ {'1 = 1;' * 300} }}", "ranges of one file"),
    "tokens": ("(" * limits.TOKENS, "words and signs"),
    "pasted tokens": ("$" * (limits.TOKENS + 1), "words and signs"),
    "subscripts": (claim("|K_{K_{2}}(c)| = 1"), "cannot hold another"),
    "a modulus of 0": (claim("c % 0 = 1"), "must be positive"),
    "no growth": ("family F = tuples(b: b >= 1) size sum(b: b - 1)", "infinite"),
    "both signs": ("family F = tuples(b: b != 0) size sum(b: b)", "infinite"),
    "size by length": ("family F = tuples(b: b >= 2) size length", "infinite"),
    "infinite, in a claim": (claim("|(tuples(b: true) size 1)(c)| = 1"), "infinite"),
    "infinite, after a large family": (
        "family A = tuples(b: b > 0 and b % 5000 > 0) size sum(b: b)"
        " family F = tuples(b: b > 0) size length",
        "infinite",
    ),
    "half sizes": ("family F = tuples(b: b >= 1) size sum(b: b/2)", "must be an integer"),
}


@pytest.mark.parametrize(("text", "cause"), PAST.values(), ids=PAST)
def test_past_a_limit(text, cause):
    with pytest.raises(InputError) as caught:
        load_text(f"import two_bridge\n{text}")
    assert cause in caught.value.cause and caught.value.line == 2 and caught.value.column
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize(
    "text",
    [
        "1" + " + 1" * 190 + " = 1",
        "abs(" * 95 + "1" + ")" * 95 + " = 1",
        "not " * 190 + "true on K(c)",
        "9" * limits.DIGITS + f" % {limits.MODULUS} = c^{limits.EXPONENT}",
        f"|K[3^[m>={limits.RUN}]](c)| = 1",
    ],
    ids=range(5),
)
def test_within_the_limits(text):
    assert len(read_claim(text, [load_bundled("two_bridge")]).steps) == 1


def test_file_size(tmp_path):
    path = tmp_path / "a.proof"
    path.write_text("#" * limits.FILE_BYTES)
    assert load(path).statements == ()
    path.write_text("#" * (limits.FILE_BYTES + 1))
    for read in (lambda: load(path), lambda: load_text(path.read_text())):
        with pytest.raises(InputError, match="past the limit of 1,000,000"):
            read()


@pytest.mark.parametrize(("length", "cycle"), [(1, "m0 -> m0"), (3, "m0 -> m1 -> m2 -> m0")])
def test_an_import_cycle(length, cycle, tmp_path):
    for i in range(length):
        (tmp_path / f"m{i}.proof").write_text(f"import m{(i + 1) % length}")
    with pytest.raises(InputError, match=f"cycle: {cycle}") as caught:
        load(tmp_path / "m0.proof")
    assert (Path(caught.value.file).stem, caught.value.column) == (f"m{length - 1}", 8)


def test_a_chain_of_imports_reads_each_file_once_and_is_bounded(tmp_path):
    last = limits.IMPORT_DEPTH
    for i in range(last):
        for name in "ab":  # 2^30 paths lead to the last files
            (tmp_path / f"{name}{i}.proof").write_text(f"import a{i + 1} import b{i + 1}")
    for name in "ab":
        (tmp_path / f"{name}{last}.proof").write_text("constant k = 1" + " + 1" * 190)
    assert read_term("k", "number", [load(tmp_path / "a1.proof")])[1] == "k"
    with pytest.raises(InputError, match="files in a chain of imports"):
        load(tmp_path / "a0.proof")


@pytest.mark.parametrize("name", ["..secret", "a..b", "../secret", "/secret", "'"])
def test_an_import_cannot_leave_its_folder(name, tmp_path):
    (tmp_path / "secret.proof").write_text("")
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper" / "a.proof").write_text(f"import {name}")
    with pytest.raises(InputError):
        load(tmp_path / "paper" / "a.proof")


# Fuzzing

WORDS = (
    *tables().words,
    *("K", "KP", "w", "z", "f1", "j", "knot", "c", "b", "m", "x", "G", "reverse", "true", "K_2"),
    *("total", "sum", "tuples", "palindromes", "floor", "root", "rootsum", "det", "delta", "abs"),
    *(
        "0",
        "1",
        "2",
        "322",
        "1.5",
        "99999",
        '"t"',
        '"',
        "#",
        "\n",
        "\n  ",
        "()",
        "(c)",
        "[2]",
        "{}",
    ),
    *(r"\bar", r"\frac", r"\sqrt", r"\{", r"\}", "_{", "^{", "^P", "\\", "3̄", "≥", "²", "₂", "“"),
    *("all", "odd", "even", "is", "in", "integers", "≡", "(mod", "ceil", "binomial", "𝒦", "_c"),
    *(r"\pmod", r"\bmod", r"\mathcal", r"\hat", r"\text", r"\binom", r"\ell", r"\not", "\b", "ˈ"),
    *("\x00", "\udc80", "\u200b", "$", "&", "'"),
)
CLAIMS = (
    *re.findall(r"^  (?!\(|\[|\{|other|table|\})(.+)", TOUR, re.MULTILINE),
    "table z of f2 on K[>=3 2](c) { [2 3^[n>=0] 4 2] -> {2 3^[n+1] 2}: -1 otherwise: 0 }",
    'erratum "x" { printed K(4) = {(2, 3), ()} corrected (f1 . f2)(3, 2, 2) = (3) }',
    "rootsum(x: x^2 - 1, det([1, x], [2, c])) ~ -0.2 + 0.7i for 1 <= c < 3, d = c/2",
    "inverse map { (b, 3^[m]) -> (b+1) if b > m } of f1 | f2: K(c) -> (K up to reverse)(c)",
    "(fold (p) = (0) mod 2 step b: (p + b) accept p == 1) or ends((e: e > 1)) on K{_ ...}(c)",
    "induction w = w . f1 on K(c) from { w = if 1 < 2 then 1 else 0 on K(c) }",
    r"|K^P_{\bar32^{[m\ge 1]}}(c)| \ge \frac{1}{2^{c}}",
)
DEFINITIONS = re.findall(r"^(?:stat|prop|fam|map f|seq).*[^{]$", TOUR, re.MULTILINE)
fuzzed = settings(derandomize=True, deadline=None, database=None, max_examples=300)
CLAIMS = [
    *CLAIMS,
    r"|\mathcal{K}_{c-1}| \equiv \binom{c}{2} \pmod 2 for all odd c >= 3, c not in {3, 5, ..., 9}",
    "abs(w . f1 - z) <= ceil(c/2) or length is even on (KP where z = 1 mod 2)[2](2*c) for c odd",
]
DEFINITIONS = [
    *DEFINITIONS,
    r"property p on (K where z > 0) = w . f1 > 1  notation \bar p = p  invariant G on KP[2]",
]


def mutated(random, text):
    words = re.findall(r"\\?\w+|\.\.\.|[<>=!]=|->|\s+|.", text)
    for _ in range(random.randint(1, 3)):
        at, other = random.randrange(len(words) + 1), random.randrange(len(words) + 1)
        new = [[], [random.choice(WORDS)], [f" {random.choice(WORDS)} "], words[other : other + 4]]
        words[at : at + random.choice([0, 1, 1, 3])] = random.choice(new)
    return "".join(words)


def only_input_errors(read, *arguments):
    try:
        read(*arguments)
    except InputError as error:
        assert error.cause and error.line >= 1 and error.column >= 1
        assert str(error).replace("\n", "").isprintable()


@fuzzed
@given(st.randoms(use_true_random=True))
def test_damaged_claims_and_definitions(random):
    scope = [load_bundled("two_bridge")]
    for _ in range(5):
        only_input_errors(read_claim, mutated(random, random.choice(CLAIMS)), scope)
        only_input_errors(load_text, mutated(random, random.choice(DEFINITIONS)), "a", scope)


@fuzzed
@given(
    st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join) | st.text(max_size=20),
    st.sampled_from(["number", "statistic", "property", "family", "set", "map"]),
)
def test_any_words(text, sort):
    scope = [load_bundled("two_bridge")]
    only_input_errors(read_term, text, sort, scope)
    only_input_errors(read_claim, text, scope)
    only_input_errors(load_text, text)


@fuzzed
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"lemma a "]), st.binary(max_size=40))
def test_any_bytes(tmp_path_factory, start, data):
    path = tmp_path_factory.getbasetemp() / "fuzzed.proof"
    path.write_bytes(start + data)
    with suppress(InputError):
        assert load(path).file == str(path)
