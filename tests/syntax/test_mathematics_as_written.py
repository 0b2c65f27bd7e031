"""Implicit products, subscripts, sums and limits in proof files: each is the plain form's term."""

import pytest

from certify.syntax import InputError, load_text, parse_claim

SCOPE = [
    load_text("""
    import two_bridge
    constant u1 = 1/3  constant u2 = -1/3  constant x1 = 2  constant x2 = -1  constant a = 2
    map g = (f1 | f2) | f3
    """)
]


def term(text):
    return parse_claim(text, SCOPE).steps


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("|K(c)| = 2 j(c-2)", "|K(c)| = 2*j(c-2)"),
        ("c = 2c - 3 a c", "c = 2*c - 3*a*c"),
        ("c = 2|L(c)| + (2|K(c)|) + (c+1)|K(c)|", "c = 2*|L(c)| + (2*|K(c)|) + (c+1)*|K(c)|"),
        ("c = ||c - 2| - 1| + |K(c)| |L(c)|", "c = abs(abs(c - 2) - 1) + |K(c)|*|L(c)|"),
        ("c = 2(c+1) + c(c+1) + a(c) + j(c)(c+1)", "c = 2*(c+1) + c*(c+1) + a*c + j(c)*(c+1)"),
        ("c = (c+1)2^(c-3) - (c-2)(-1)^c", "c = (c+1)*2^(c-3) - (c-2)*(-1)^c"),
        ("c = (c)(c+1)^(2)(c+2)^3", "c = c*(c+1)^2*(c+2)^3"),
        (r"c = 2^{c}(c+1) - \frac23(-1)^c", "c = 2^c*(c+1) - 2/3*(-1)^c"),
        ("n = n(n+1)/2 for n >= 0", "n = n*(n+1)/2 for n >= 0"),
        ("total(2w - 3 w z, K(c)) = 0", "total(2*w - 3*w*z, K(c)) = 0"),
        (r"c = j_{c+1} + j_{c-1} + j_c + j_{c} + j_3", "c = j(c+1) + j(c-1) + j(c) + j(c) + j(3)"),
        (r"c = \delta_{0,c-4 \bmod 3}(-1)^c", "c = delta(0, (c-4) % 3)*(-1)^c"),
        (r"c = \delta_{1,c\text{ mod }3} \delta_{c,2}", "c = delta(1, c % 3)*delta(c, 2)"),
        (r"\sum_{n=0}^{c} 2n 2^{n-1} + 1 \le c", "sum(n from 0 to c: 2*n*2^(n-1)) + 1 <= c"),
        (r"j(c) = \sum_{i=1}^2 u_i x_i^c for c >= 1", "j(c) = u1*x1^c + u2*x2^c for c >= 1"),
        (r"c = \frac12 \sum_{i=1}^2 (i + x_i)", "c = 1/2*((1 + x1) + (2 + x2))"),
        (r"\sum_{\mathbf b \in K(c)} (w(\mathbf{b}) - z(\mathbf b)) = c", "total(w - z, K(c)) = c"),
        (r"\sum_{b \in K_{22}(c)} w(b) z(b) - 1 = c", "total(w*z, K[2 2](c)) - 1 = c"),
        (r"\lim_{c \to \infty} j(c)/2^c = \frac13", "limit j(c)/2^c = 1/3"),
        (r"bijection f_1 \colon K_{22}(c) \to K(c-2)", "bijection f1: K[2 2](c) -> K(c-2)"),
        # These are as they were before a product could do without its sign.
        ("(w - z)(2, 3) = (w + 1)(3)", "(w - z)(2, 3) = (w + 1)((3))"),
        (r"|K_{a}(c)| = |K_{2a}(c)| + |K_{a -2}(c)|", "|K[2](c)| = |K[2 2](c)| + |K[2, -2](c)|"),
        ("c = 2\nc = 3", "c = 2; c = 3"),
    ],
)
def test_it_is_the_plain_form(written, plain):
    assert term(written) is term(plain)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("c = 1/2 c", "part of the divisor"),
        ("c = 1/c(c+1)", "part of the divisor"),
        ("c = 1/-c(c+1)^2", "part of the divisor"),
        ("c = c % 2 c", "part of the divisor"),
        ("c = 2^c(c+1)", "part of the exponent"),
        ("c = 2^-(c)(c+1)", "part of the exponent"),
        ("c = 1 000", "expected an operator before `000`"),
        ("w(2 3) = 1", "expected an operator before `3`"),
        (r"c = 2\frac12", "mixed number"),
        ("c = 2 fro c >= 5", "did you mean `for`"),
        ("partitoin K(c) into K(c)", "did you mean `partition`"),
        ("bijection (..., 2 b) -> (...): K(c) -> K(c)", "expected"),
        (r"\sum_{n=0}^{c} n + n = c", "unknown name `n`"),
        (r"\sum_{i=1}^3 u_i = 0", "unknown name `u_3`"),
        (r"\sum_{i=1}^{99} u_i = 0", "past the limit"),
        (r"\sum_{n \ge 0} n = 0", "a sum is written"),
        (r"\lim_{n \to \infty} j(c) = 0", r"expected `c \to \infty`"),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused(written, cause):
    with pytest.raises(InputError) as caught:
        term(written)
    assert cause in caught.value.cause


def test_a_family_called_delta_keeps_its_subscript():
    scope = [load_text("constant k = 3\nfamily delta = tuples(b: b >= 1) size sum(b: b)")]
    written, plain = (
        parse_claim(f"|{own}(c)| = 0", scope) for own in (r"\delta_{k,2}", "delta[3 2]")
    )
    assert written.steps is plain.steps
