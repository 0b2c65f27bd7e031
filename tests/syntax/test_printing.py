"""The printer says what a term means: `certify verify` shows its text as what was proved."""

import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from term_strategies import ODD_NAMES, Written, any_term

from certify.kernel import limits
from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, ZERO, B, C, X
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.schema import SCHEMA, from_parts
from certify.kernel.terms.term import Term, Terms
from certify.syntax import InputError, bundled_names, load, load_bundled, load_text, parse_claim
from certify.syntax import parse_term as read_term
from certify.syntax.printing import Printer, definitions, show

DATA = Path(__file__).parents[1] / "data"
POSITIVE = lang.Tuples(lang.Cmp(">=", B, ONE), lang.Sum(B))
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
randoms = st.randoms(use_true_random=True)


def source(steps):
    printer = Printer([steps])
    claims = printer.show(steps, "step*")
    return "\n".join([*printer.definitions(), "lemma again {", claims, "}"])


def again(steps):
    return load_text(source(steps)).statements[0].steps


def proving(assertion, allowed=None):
    return Terms(lang.Prove(lang.Claim(allowed or lang.Cmp(">=", C, ONE), assertion)))


def anonymous(term):
    """The term without definitions, and with its local variables and invariants numbered."""
    invariants = {}

    def walk(term, scope):
        if not isinstance(term, Term):
            return term
        tag = term[0] if term and type(term[0]) is str else None
        if tag == "opaque":
            return from_parts(tag, invariants.setdefault(term, len(invariants)))
        if tag == "var":
            return from_parts(tag, scope.get(term[1], f"free {term[1]}"))
        if tag == "run":
            return from_parts(tag, walk(term[1], scope), scope.get(term[2]), *term[3:])
        if tag == "entry" and not variables_in(term):
            return walk(lang.Test(lang.Cmp("==", B, term[1])), scope)
        if tag == "tuples":
            return from_parts(tag, walk(term[1], bind(scope, "b")), walk(term[2], scope))
        if tag == "summation":  # its bounds do not see its variable
            inner = bind(scope, [term.variable.name])
            bounds = walk(term.low, scope), walk(term.high, scope)
            return from_parts(tag, walk(term.variable, inner), *bounds, walk(term.body, inner))
        if tag == "row":  # its two patterns share their runs
            scope = bind(scope, [n for p in term[1:3] if p for n in local(p[1], False)])
            shapes = (p and from_parts(p[0], walk(p[1], scope)) for p in term[1:3])
            return from_parts(tag, *shapes, walk(term[3], scope))
        if tag in ("formula", "recurrence", "claim"):
            scope = bind({}, "c")
        elif tag in ("sum", "test", "rootsum"):
            scope = bind(scope, "x" if tag == "rootsum" else "b")
        elif tag == "pairs":
            scope = bind(scope, "ab")
        elif tag == "linear":
            scope = bind(scope, [variable[1] for variable in (*term[1], term[3])])
        elif tag == "fold":
            scope = bind(scope, [variable[1] for variable in (*term[1], term[4])])
        elif tag in ("case", "count", "match", "ends", "whole"):
            scope = bind(scope, local(term[1], tag == "case"))
        return from_parts(*(walk(part, scope) for part in term))

    def bind(scope, names):
        first = max(scope.values(), default=0) + 1
        return scope | {name: n for n, name in enumerate(dict.fromkeys(names), first)}

    def variables_in(term):
        parts = [part for part in term if isinstance(part, Term)]
        return term[:1] == ("var",) or any(map(variables_in, parts))

    def local(items, entries):
        names = []
        for item in items:
            if item[0] == "run":
                names += [item[2]] * bool(item[2]) + local([item[1]], entries)
            elif item[0] == "group":
                names += local(item[1], entries)
            elif entries and item[0] == "entry" and item[1][0] == "var":
                names.append(item[1][1])
        return names

    return walk(bare(term), {})


@seeded
@given(randoms, st.integers(1, 4))
def test_text_parses_back_to_the_same_term(random, depth):
    terms = Written(random)
    steps = terms.some(lambda: terms.step(depth), 1, 2)
    assert again(steps) is steps, source(steps)


@seeded
@given(randoms, st.integers(1, 4))
def test_odd_and_repeated_names_keep_the_meaning(random, depth):
    terms = Written(random, ODD_NAMES)
    steps = terms.some(lambda: terms.step(depth), 1, 2)
    try:
        read = again(steps)
    except InputError as error:  # a statistic, within the scope of a variable with its name
        assume("cannot be used inside a statistic" not in error.cause)
        raise
    assert anonymous(read) is anonymous(steps), source(steps)


def without_padding(term):
    """The parser and the printer each have one form that stands for a simpler one."""
    if not isinstance(term, Term):
        return term
    term = from_parts(*map(without_padding, term))
    match term:
        case lang.At(lang.Add(statistic, lang.Sum(lang.Int(0))), entries):
            return lang.At(statistic, entries)
        case lang.Entry(value):
            return lang.Test(lang.Cmp("==", lang.B, value))
        case lang.Listing(members, ()):
            return lang.Compare("==", lang.Size(members), ZERO)
        case lang.Erratum(_, printed, corrected):
            return lang.Erratum("", printed, corrected)
    return term


def test_any_term_is_printed_as_itself_or_as_text_that_is_refused():
    random, parsed = Random(1), 0
    for _ in range(2000):
        steps = proving(any_term(random, "assertion", random.randint(2, 5)))
        try:
            read = again(steps)
        except InputError:
            continue
        parsed += 1
        assert anonymous(without_padding(read)) is anonymous(without_padding(steps)), source(steps)
    assert parsed > 200


@pytest.mark.parametrize("sort", SCHEMA)
@settings(seeded, max_examples=40)
@given(randoms)
def test_every_sort_prints_without_control_characters(sort, random):
    printer = Printer()
    text = printer.show(any_term(random, sort, 4), sort)
    assert text and "".join([text, *printer.definitions()]).replace("\n", "").isprintable()


@pytest.mark.parametrize("name", [*bundled_names(), "tour.proof", "false.proof"])
def test_real_statements_parse_back(name):
    module = load(DATA / name) if name.endswith(".proof") else load_bundled(name)
    for statement in module.statements:
        # An induction's premises must be the claims of an axiom, which the text leaves out.
        steps = from_parts(
            *(s for s in statement.steps if s[0] == "erratum" or s[1][2][0] != "induction")
        )
        if steps:
            assert anonymous(again(steps)) is anonymous(steps), statement.id


def test_an_induction_shows_its_premises():
    text = """invariant G  map f = (..., b) -> (...)  family F = tuples(b: b >= 1) size sum(b: b)
        axiom rule cite "x" { G = 1 + G . f on F[_](c);  G = 0 on F{}(c) }
        lemma it uses rule { induction G = sum(b: 1) on F(c) from rule }"""
    steps = load_text(text).statements[1].steps
    shown = show(steps, "step*")
    assert "G == 1 + G . f on F[_](c)" in shown and "G == 0 on F{}(c)" in shown
    written = text.replace("induction G = sum(b: 1) on F(c) from rule", shown)
    assert load_text(written).statements[1].steps is steps


@pytest.mark.parametrize(
    "text",
    [
        "|K[2 3^[m>=1] 2 2](c)| = |K[2 3^[m>=1] 2 2](c-2)| + j(c-6) for c >= 6",
        "bijection f1 . f2: K[2 3 2](c) -> K[2](c-3) for c >= 5, c % 2 == 1",
        "limit mean(w - z, Knots(c)) - c/3 = 1/9 for c >= 0",
        "(-1)^c*2^(c-1) = -2^c for c >= 1",
        "K(4) = {(2, 3), (3, 2)}",
    ],
)
def test_text_reads_as_an_author_writes_it(text):
    (step,) = parse_claim(text, [load_bundled("two_bridge")]).steps
    assert show(step[1], "claim") == text


def test_two_definitions_with_one_name_are_told_apart():
    one, two = (lang.Def("a", lang.Int(value)) for value in (1, 2))
    printer = Printer([one, two, lang.Def("a_2", ZERO)])
    assert printer.show(lang.Compare("==", one, two), "assertion") == "a = a_3"
    assert printer.definitions() == ["constant a = 1", "constant a_3 = 2", "constant a_2 = 0"]
    assert show(two, "number", among=[one, two]) == "a_2"


def test_a_definition_of_several_lines_is_one_item():
    (text,) = definitions([read_term("p2", "map", [load_bundled("two_bridge")])])
    assert text.startswith("map p2 {\n") and text.endswith("\n}")


@pytest.mark.parametrize("name", ["c", "abs", "total", "К", "if", "Kˆ"])
def test_a_definition_cannot_pass_for_something_else(name):
    shown = show(lang.Def(name, ONE), "number")
    assert shown != name and shown.isascii()


def test_a_constant_and_a_later_variable_are_told_apart():
    printer = Printer([lang.Def("m", ONE)])
    assert printer.show(lang.Run(lang.Entry(ONE), "m", 0, 0), "item") == "1^[m_2]"


def test_the_variable_of_a_run_does_not_pass_for_the_size():
    def threes(variable):
        family = lang.Select(
            POSITIVE, lang.Whole(Terms(lang.Run(lang.Entry(lang.Int(3)), variable, 0, 0)))
        )
        return lang.Size(lang.Set(family, C))

    assert "{3^[c_2]}(c)" in show(threes("c"), "number")
    assert "{3^[x]}(c)" in show(threes("x"), "number")
    assert "{3^[x_2]}(c)" in show(lang.RootSum(X, threes("x")), "number")


def test_a_constant_in_a_case_does_not_pass_for_a_variable():
    case = lang.Case(Terms(GAP, lang.Entry(lang.Def("e", lang.Int(3)))), Terms(GAP), TRUE)
    assert show(case, "case") == "(..., (b: b == e)) -> (...)"


def test_a_range_with_negative_values_says_so():
    steps = proving(lang.Compare("<", C, ONE), lang.Cmp("<", C, ZERO))
    assert "even negative" in source(steps)
    with pytest.raises(InputError):
        again(steps)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda t: lang.Abs(t),
        lambda t: lang.Add(ONE, t),
        lambda t: lang.Def("a", t),
        lambda t: lang.RootSum(X, t),
        lambda t: lang.If(lang.Cmp("<", t, ONE), ONE, ONE),
        lambda t: lang.At(lang.Sum(t), Terms()),
        lambda t: lang.At(lang.Count(Terms(lang.Test(lang.Cmp("<", t, B)))), Terms()),
        lambda t: lang.Call(lang.Formula(t), ONE),
    ],
)
def test_the_deepest_terms_print(wrap):
    term = lang.Int(77)
    while term.depth < limits.DEPTH - 6:
        term = wrap(term)
    printer = Printer([term])
    assert "77" in "".join([printer.show(term, "number"), *printer.definitions()])


def test_the_printer_needs_no_parser():
    code = "import sys, certify.syntax.printing; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    front = [name for name in loaded if name.startswith(("lark", "certify.syntax."))]
    assert {name.split(".")[2] for name in front} == {"printing"}
