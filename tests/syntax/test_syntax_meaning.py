"""Texts that could be read as less than they say. Each is read rightly, or refused."""

import pytest

from certify.kernel.terms.rewriting import bare
from certify.proving.statements import prove_statements
from certify.syntax import InputError, load, load_bundled, load_text, parse_claim, parse_term


def steps(text):
    """The claims of the last statement; a line `---` starts one."""
    definitions, _, claims = text.rpartition("---")
    module = load_text(f"import two_bridge\n{definitions}\nlemma it {{\n{claims}\n}}")
    return bare(module.statements[-1].steps)


SAME = {
    "another index": ("|K(n)| = j(n) for n >= 2", "|K(c)| = j(c) for c >= 2"),
    "an index called b": (
        "total(sum(b: b), K(b)) = b for b >= 2",
        "total(sum(e: e), K(c)) = c for c >= 2",
    ),
    "an index called x": ("rootsum(y: y, x*y) = x for x >= 1", "rootsum(x: x, c*x) = c for c >= 1"),
    "an index called like a statistic": ("|K(z)| = z for z >= 2", "|K(c)| = c for c >= 2"),
    "a root called c": ("rootsum(c: c, d*c) = 0 for d = c + 1", "rootsum(x: x, (c + 1)*x) = 0"),
    "an entry called c": ("total(sum(c: c), K(c)) = 0", "total(sum(b: b), K(c)) = 0"),
    "a named expression": ("2*d^2 = 1 for d = c - 1", "2*(c - 1)^2 = 1"),
    "names in names": ("e = 1 for d = c + 1, e = 2*d", "2*(c + 1) = 1"),
    "a value of a named expression": ("c = 1 for d = c/2, d = 3", "c = 1 for c/2 == 3"),
    "a value of another index": ("n = 1 for n >= 3, n = 7", "c = 1 for c >= 3, c == 7"),
    "a sequence in another index": (
        "sequence a(x) = rootsum(c: c, c^x) --- a(c) = 0",
        "sequence a(n) = rootsum(x: x, x^n) --- a(c) = 0",
    ),
    "a variable over a constant": (
        "constant b = 5 --- total(sum(b: b), K(3)) = b",
        "total(sum(e: e), K(3)) = 5",
    ),
    "a constant called x": ("constant x = 5 --- rootsum(y: y, x*y) = 0", "rootsum(y: y, 5*y) = 0"),
    "a constant length": ("constant m = 2 --- |K[3^[m] m](c)| = 0", "|K[3^[2] 2](c)| = 0"),
    "a name for a constant": ("|K[3 k](c)| = 0 for k = 2", "|K[3 2](c)| = 0"),
    "an own name": ("statistic w = 7 --- w = z on K(c)", "7 = z on K(c)"),
    "imports keep their meaning": ("property knot = true --- |K(c)| = 0", "|K(c)| = 0"),
    "an own name for a function": (
        "sequence abs(n) = n --- abs(c) = 0",
        "sequence a(n) = n --- a(c) = 0",
    ),
    "keywords as names": ("constant size = 2 constant step = 3 --- size = step", "2 = 3"),
    "an operator that ends a line": ("1 = 2 -\n3", "1 = 2 - 3"),
    "an operator that starts a line": ("1 = 2\n+ 3\n- 4\n  -5 = 6", "1 = 2 + 3 - 4 - 5 = 6"),
    "a sign that starts a claim": ("1 = 2\n-3 = 4", "1 = 2; -3 = 4"),
    "a bracket that starts a claim": ("1 = c\n(c) = 4", "1 = c; c = 4"),
    "a range on the next line": (
        "c = 1\nc = 2\nfor c >= 2\nc = 3",
        "c = 1; c = 2 for c >= 2; c = 3",
    ),
    "a range before the rows": (
        "table w of f1 on K(c) for c >= 5 { otherwise: 0 } for c < 9",
        "table w of f1 on K(c) { otherwise: 0 } for c >= 5, c < 9",
    ),
    "a page break after a comment": ("1 = 1 # one\f2 = 3", "1 = 1; 2 = 3"),
    "a line separator after a comment": ("1 = 1 # one\u20282 = 3", "1 = 1; 2 = 3"),
    "a brace in a comment": ("2^{1 # } + 5\n} = 2", "2^1 = 2"),
    "an invisible character in a number": ("|K[2\u200b2](c)| = 0", "|K[22](c)| = 0"),
}


@pytest.mark.parametrize(("text", "meaning"), SAME.values(), ids=SAME)
def test_read_rightly(text, meaning):
    assert steps(text) is steps(meaning)


REFUSED = [
    # One variable taken for another
    ("total(sum(b: b + c), K(c)) = 0", "`c` cannot be used inside a statistic"),
    ("total(d*w, K(c)) = 0 for d = c + 1", "`d` cannot be used inside a statistic"),
    ("total(sum(e: sum(b: e)(2)), K(c)) = 0", "`e` cannot be used inside a statistic"),
    ("total(sum(e: |K[(b: b > e)](4)|), K(c)) = 0", "`e` cannot be used inside a family"),
    ("total(sum(e: b), K(c)) = 0", "unknown name `b`"),
    ("rootsum(x: x, rootsum(y: y, x)) = 0", "`x` cannot be used inside another `rootsum`"),
    ("rootsum(y: y, x) = 0", "unknown name `x`"),
    ("sequence a(n) = n + c --- 1 = 1", "the variable here is `n`"),
    ("constant a = c --- 1 = 1", "only a claim has a size `c`"),
    ("n = c for n >= 1", "the variable here is `n`"),
    ("|K[3^[c]](c)| = 0", "`c` cannot be the length of a run"),
    ("|K[3^[m]](m)| = 0 for m >= 1", "`m` cannot be the length of a run"),
    ("|K[3^[d]](c)| = 0 for d = 2", "`d` cannot be the length of a run"),
    ("|K[3^[m]](c)| = 0 for c >= 1, m >= 1", "unknown name `m`"),
    ("constant m = j(3) --- |K[3^[m]](c)| = 0", "constant integer"),
    ("constant m = 2 --- |K[3^[m>=1]](c)| = 0", "a run's length is written"),
    ("constant e = j(3) map f = (..., e) -> (...) --- 1 = 1", "`e` already has a value"),
    ("map f = (b, (e: e > b)) -> (b) --- 1 = 1", "`b` cannot be used inside the test"),
    ("map f = (m, 3^[m]) -> () --- 1 = 1", "both an entry and the length"),
    ("map f = (3^[m]) -> (3^[k]) --- 1 = 1", "no run of length `k`"),
    ("property p = fold (b) = (0) mod 2 step b: (b) accept true --- 1 = 1", "different names"),
    ("property p = fold (r) = (0) mod 2 step b: (b) accept b == 1 --- 1 = 1", "inside `accept`"),
    ("table w of f1 on K(c) { [3^[m]]: m }", "`m` cannot be used inside a row's value"),
    ("limit c = c", "inside the value of a limit"),
    ("j(j+1) = 2 for j >= 1", "`j` is a variable here"),
    ("sequence j(n) = j(n-1) from j(0) = 1, j(1) = j(0) --- 1 = 1", "`j` is being defined"),
    ("sequence j(n) = (j)(n-1) --- 1 = 1", "`j` is being defined"),
    ("sequence j(n) = 2*j(n-1) --- 1 = 1", "needs first values"),
    ("sequence a(n) = a(n-2) from a(0) = 1 --- 1 = 1", "needs 2 first values"),
    ("sequence a(n) = a(n) from a(0) = 1 --- 1 = 1", "only earlier terms"),
    ("sequence a(n) = a(n-1) from a(0) = 1, a(2) = 1 --- 1 = 1", "consecutive"),
    # A range that is narrower than it looks
    ("c = 1 for c = 3 % 4", "a congruence is written"),
    (r"c = 1 for c = 3 \bmod 4", "a congruence is written"),
    ("c = 1 for c ≡ 3", "a congruence is written"),
    (r"|K(c)| = 0 \bmod 2", "would take only the number before it"),
    (r"delta(0, c + 1 \bmod 3) = 1", "would take only the number before it"),
    ("c = 1 for c >= 5\n  = j(c)", "a chain in a range runs one way"),
    ("c = 1 for abs(c) <= 3", "say where the range starts"),
    ("c = 1 for c^3 >= -8", "say where the range starts"),
    ("w >= 2 on K(c) for c >= 3, w = 2", "`w` is a statistic"),
    ("d = 1 for d = c, d = 2*c", "`d` already has a meaning"),
    ("constant N = 3 --- N > 1 for N >= 2", "`N` has a fixed value"),
    ("c = 1 for d >= 1, c = 2*d", "`c` cannot name an expression"),
    # One claim taken for two, or one entry for two
    ("c = 2\n    (c+1) = 3", "expected an operator before `(`"),
    ("c = 2\nj(c)", "only an expression"),
    ("c = 2\n-1", "only an expression"),
    ("constant n = 3 --- |K[n-1](c)| = 0", "a pattern has no arithmetic"),
    ("w(1,000) = 1", "write a thousand as"),
    (r"|K[\bar{2, 3}](c)| = 0", "a bar stands on one entry"),
    (r"map f = (\ell, l) -> (l) --- 1 = 1", "are read as one name"),
    (r"constant ε = 1 --- \epsilon = \varepsilon", "are read as one name"),
    ("|K[4 - 2](c)| = 0", "a pattern has no arithmetic"),
    ("|K[(2 3)^[m]](c)| = 0", "a run repeats one entry"),
    (r"constant x = 1 --- x * \overline{x} = 1", "the conjugate is `conj(x)`"),
    (r"|K_{\ge 10}(c)| = 0", "each digit of a subscript is one entry"),
    ("2₃ = 23", "a subscript must follow a name"),
    ("constant A = 2 sequence B(n) = n sequence AB(n) = 0 --- A^B(c) = 0", "write `A^(...)`"),
    ("family K2 = L --- |K_2(c)| = 0", "write `K[2]` or `K2`"),
    ("w^2 . f1 = 1 on K(c)", "`.` binds tightest"),
    # Text that would be dropped
    ("refute 1 = 1 = 2", "refute each false link by itself"),
    ('erratum "x" { printed 1 = 1 = 2  corrected 1 = 1 }', "refute each false link by itself"),
    ('erratum "x" { printed 1 = 2 }', "needs a `printed` and a `corrected`"),
    ("table w of f1 on K(c) { otherwise: 0  otherwise: 1 }", "only one `otherwise`"),
    ("table w of f1 on K(c) { }", "at least one row"),
    ("|K(c, 2)| = 0", "a set has one size"),
    ("j(c, 2) = 0", "one index"),
    ("abs(c, 2) = 0", "is written `abs(a)`"),
    ("total(sum(b: b, 2), K(c)) = 0", "is written `sum(b: expression)`"),
    ("1 = 1 and 1 = 2", "comparisons are separate claims"),
    ("K(c) != L(c)", "only with `=`"),
    ("map f = (..., 2, ...) -> (...) --- 1 = 1", "as many `...`"),
    ("1 ~ 1.0 + 0.25i", "same number of digits"),
    ("", "has no claims"),
    ("constant a = 1 constant a = 2 --- 1 = 1", "already defined"),
    ("lemma it { 1 = 2 } --- 1 = 1", "already defined"),
    ('lemma a cite "x" { 1 = 2 } --- 1 = 1', "only an axiom has a citation"),
    ("axiom a { 1 = 2 } --- 1 = 1", "needs a citation"),
    ('omit lemma a because "x" lemma b uses a { 1 = 1 } --- 1 = 1', "is omitted"),
    ("lemma a uses a { 1 = 1 } --- 1 = 1", "no statement `a` comes before"),
    ("invariant G lemma a { G > 1 on K(c) } --- induction G = 1 on K(c) from a", "has no claim"),
    ("invariant G --- induction G = 1 on K(c) from { G = 1 on K(c) }", "a claim of a statement"),
    ("import crosscap.background invariant Gamma --- 1 = 1", "already declared"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[text for text, _ in REFUSED])
def test_refused(text, cause):
    with pytest.raises(InputError) as caught:
        steps(text)
    assert cause in caught.value.cause and caught.value.line


def test_a_variable_called_c_in_a_map_or_a_fold_is_not_the_size():
    case = parse_term("f", "map", [load_text("map f = (c, c') -> (c)")])[2][1][0]
    first, second = case[1]
    assert len({first[1][1], second[1][1], "c"}) == 3 and case[2][0] is first
    fold = parse_term("fold (c) = (0) mod 2 step b: (c + b) accept c == 0", "property", [])
    assert fold[1][0][1] != "c" and fold[5][0][1] is fold[6][2] is fold[1][0]


def test_a_claims_range_does_not_reach_the_next_claim():
    with pytest.raises(InputError, match="unknown name `d`"):
        steps("d = 1 for d = c\nd = 2")


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.proof").write_text(text)


def test_imports_are_passed_on_and_shadowed(tmp_path):
    write(
        tmp_path,
        a="constant k = 1  constant twice = 2*k",
        b="import a  constant k = 5",
        c="import b  lemma it { k = twice }",
    )
    assert bare(load(tmp_path / "c.proof").statements[0].steps) is steps("5 = 2*1")


def test_a_name_with_two_imported_meanings_is_refused_where_it_is_used(tmp_path):
    both = "import a  import b  lemma it { same = 1 }"
    write(tmp_path, a="constant k = 1  constant same = 1", b="constant k = 2  constant same = 1")
    write(tmp_path, fine=both, bad=both.replace("same", "k"))
    assert len(load(tmp_path / "fine.proof").statements) == 1
    with pytest.raises(InputError, match=r"`k` is ambiguous.*[ab]\.proof and .*[ab]\.proof"):
        load(tmp_path / "bad.proof")


def test_the_users_files_come_before_the_bundled_ones(tmp_path):
    write(tmp_path, two_bridge="constant w = 9", paper="import two_bridge  lemma it { w = 9 }")
    paper = load(tmp_path / "paper.proof")
    assert bare(paper.statements[0].steps) is steps("9 = 9")
    assert bare(parse_claim("w = 9", [load_bundled("two_bridge"), paper]).steps) is steps("9 = 9")


@pytest.mark.parametrize(
    "imports", ["import mine import two_bridge", "import two_bridge import mine"]
)
def test_a_bundled_name_gives_way_to_that_of_a_users_import(tmp_path, imports):
    (tmp_path / "mine.proof").write_text("statistic z = count(7)")
    (tmp_path / "paper.proof").write_text(f"{imports} example e {{ z(7, 7) = 2 }}")
    (result,) = prove_statements(load(tmp_path / "paper.proof").statements, solver=False)
    assert result.verdict == "proved"
