"""The shape of the source, read from its syntax trees. Imports inside functions count too."""

import ast
import os
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from certify.kernel.terms import lang
from certify.kernel.terms.term import Form

ROOT = Path(__file__).resolve().parent.parent

# A part may import only from the layers above its own in this list.
LAYERS = [
    {"kernel", "knots", "outputs", "proving.parallel", "resources", "version"},
    {"proving.numerals"},
    {"proving.counterexample"},
    {"proving.results"},
    {"search"},
    {"syntax"},
    {"certificates", "solvers"},
    {"proving"},
    {"discover", "lean", "library"},
    {"manuscript"},
    {"report"},
    {"editor"},
    {"api", "commands"},
    {"cli", "pytest_plugin", "__init__"},
    {"__main__"},
]
LEVEL = {part: level for level, layer in enumerate(LAYERS) for part in layer}
# The parts that may use each package outside the standard library.
OUTSIDE = {
    "lark": {"syntax"},
    "z3": {"solvers"},
    "cvc5": {"solvers"},
    "mpmath": {"discover"},
    "sympy": {"solvers", "discover", "lean", "api"},
    "database_knotinfo": {"knots"},
    "pylatexenc": {"report"},
    "spherogram": {"knots"},
    **dict.fromkeys(("pygls", "lsprotocol", "pygments"), {"editor"}),
    "pytest": {"pytest_plugin"},
}
RUNS_TEXT = {"eval", "exec", "sympify", "parse_expr", "parse_latex", "lambdify"}
EXACT_MATH = {"comb", "factorial", "gcd", "isqrt", "lcm", "perm", "prod", "floor", "ceil", "trunc"}

TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in sorted((ROOT / "certify").rglob("*.py"))
}
KERNEL = [name for name in TREES if name.startswith("certify.kernel.")]


def part(module):
    """Its folder; the records and helpers in proving/ have layers of their own."""
    path = module.split(".")[1:]
    return ".".join(path) if ".".join(path) in LEVEL else path[0]


def imports(module, tree):
    """The modules that it imports: the project's as in TREES, and others by their package."""

    def own(name):
        return next((found for found in (name, f"{name}.__init__") if found in TREES), None)

    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (own(alias.name) or alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names:
                yield own(f"{base}.{alias.name}") or own(base) or base.split(".")[0]


def wrong_imports(module, tree):
    def allowed(name):
        if name in TREES:
            return part(name) == part(module) or LEVEL[part(name)] < LEVEL[part(module)]
        return name in sys.stdlib_module_names or part(module) in OUTSIDE.get(name, ())

    return [name for name in imports(module, tree) if not allowed(name)]


def names(node):
    """What a node refers to by name."""
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
            return {name}
    return set()


def lines_that_run_text(tree):
    """`S(...)` is sympify by another name."""
    return [
        node.lineno
        for node in ast.walk(tree)
        if names(node) & RUNS_TEXT or (isinstance(node, ast.Call) and "S" in names(node.func))
    ]


def lines_unfit_for_the_kernel(tree):
    def unfit(node):
        match node:
            case ast.Assert() | ast.Constant(value=float() | complex()):
                return True
            case ast.ImportFrom(module="math"):
                return not EXACT_MATH.issuperset(alias.name for alias in node.names)
            case ast.Attribute(value=ast.Name(id="math")):
                return node.attr not in EXACT_MATH
        return names(node) & {"float", "complex", "cmath", "__import__", "import_module", "pickle"}

    return [node.lineno for node in ast.walk(tree) if unfit(node)]


def faults(check, modules):
    return {module: found for module in modules if (found := check(TREES[module]))}


def test_every_part_has_a_layer():
    assert {part(module) for module in TREES} == LEVEL.keys()


def test_imports_go_one_way():
    wrong = {module: wrong_imports(module, tree) for module, tree in TREES.items()}
    assert {module: found for module, found in wrong.items() if found} == {}


def test_no_part_has_a_cycle_of_imports():
    graph = {module: set(imports(module, tree)) for module, tree in TREES.items()}
    assert set(TopologicalSorter(graph).static_order()) >= set(TREES)


@pytest.mark.parametrize(
    ("start", "parts"),
    [
        (KERNEL, {"kernel"}),
        (
            ["certify.certificates.verify"],
            {
                "kernel",
                "proving.parallel",
                "proving.results",
                "certificates",
                "proving.counterexample",
                "proving.numerals",
                "search",
            },
        ),
    ],
    ids=["kernel", "verify"],
)
def test_checking_needs_only_the_standard_library(start, parts):
    reached = list(start)
    for module in reached:
        if module in TREES:
            reached += set(imports(module, TREES[module])) - set(reached)
    assert {part(module) for module in reached if module in TREES} == parts
    assert {module for module in reached if module not in TREES} <= sys.stdlib_module_names


def test_the_kernel_has_no_assert_and_no_float():
    assert faults(lines_unfit_for_the_kernel, [*KERNEL, "certify.certificates.verify"]) == {}


def test_nothing_runs_text_as_code():
    assert faults(lines_that_run_text, TREES) == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("certify.kernel.check", "def f():\n    from certify.search import prove"),
        ("certify.kernel.check", "from .. import printing"),
        ("certify.kernel.check", "import certify.knots"),
        ("certify.kernel.check", "import sympy.core"),
        ("certify.certificates.verify", "from certify.proving.statements import prove_claim"),
        ("certify.library", "from certify import prove"),
        ("certify.api.scope", "from certify.commands import exit_code"),
        ("certify.report.terminal.text", "import numpy"),
    ],
)
def test_a_wrong_import_is_noticed(module, source):
    assert len(wrong_imports(module, ast.parse(source))) == 1


@pytest.mark.parametrize(
    ("check", "source"),
    [
        (lines_unfit_for_the_kernel, "assert x"),
        (lines_unfit_for_the_kernel, "x = 1e9"),
        (lines_unfit_for_the_kernel, "map(float, x)"),
        (lines_unfit_for_the_kernel, "from math import gcd, sqrt"),
        (lines_unfit_for_the_kernel, "math.inf"),
        (lines_that_run_text, "eval(x)"),
        (lines_that_run_text, "sympy.S(x)"),
        (lines_that_run_text, "from sympy import sympify as read"),
    ],
)
def test_a_forbidden_form_is_noticed(check, source):
    assert check(ast.parse(source)) == [1]


# Typed terms. mypy cannot see these faults: at run time a term is a tuple that starts with its tag.

TAGS = {
    form.tag for form in vars(lang).values() if isinstance(form, type) and issubclass(form, Form)
}
PLAIN_TUPLES = {"box", "origin"}  # of formulas and of machines; some start with a tag's word


def lines_that_build_from_tags(tree):
    return [node.lineno for node in ast.walk(tree) if "from_parts" in names(node)]


def starts_with_a_tag(pattern):
    if not (isinstance(pattern, ast.MatchSequence) and pattern.patterns):
        return False
    first = pattern.patterns[0]
    while isinstance(first, ast.MatchAs) and first.pattern:
        first = first.pattern
    words = first.patterns if isinstance(first, ast.MatchOr) else [first]
    values = [word.value for word in words if isinstance(word, ast.MatchValue)]
    return any(isinstance(value, ast.Constant) and value.value in TAGS for value in values)


def lines_that_match_terms_as_tuples(tree):
    def patterns(match, case):
        """The outermost tuple of `match a, b:` is no term."""
        inner = list(ast.walk(case.pattern))
        return inner[1:] if isinstance(match.subject, ast.Tuple) else inner

    return [
        pattern.lineno
        for match in ast.walk(tree)
        if isinstance(match, ast.Match) and not names(match.subject) & PLAIN_TUPLES
        for case in match.cases
        for pattern in patterns(match, case)
        if starts_with_a_tag(pattern)
    ]


def lines_that_compare_tags(tree):
    def compared(node):
        match node:
            case ast.Compare(left, _, others):
                return [left, *others]
            case ast.Match(subject):
                return subject.elts if isinstance(subject, ast.Tuple) else [subject]
        return []

    def is_tag(node):
        return isinstance(node, ast.Attribute) and node.attr == "tag"

    return [node.lineno for node in ast.walk(tree) if any(map(is_tag, compared(node)))]


def test_only_certificates_build_terms_from_tags():
    others = [module for module in TREES if part(module) != "certificates"]
    assert faults(lines_that_build_from_tags, others) == {}


def test_no_term_is_matched_as_a_tuple():
    assert faults(lines_that_match_terms_as_tuples, TREES) == {}


def test_no_tag_is_compared():
    assert faults(lines_that_compare_tags, TREES) == {}


@pytest.mark.parametrize(
    ("check", "source"),
    [
        (lines_that_build_from_tags, "schema.from_parts('add', a, b)"),
        (lines_that_match_terms_as_tuples, "match t:\n case ('add', a, b): pass"),
        (lines_that_match_terms_as_tuples, "match t:\n case ('add' | 'sub' as tag, *_): pass"),
        (lines_that_match_terms_as_tuples, "match t:\n case lang.Neg(('int', n)): pass"),
        (lines_that_match_terms_as_tuples, "match s, t:\n case _, ('int', n): pass"),
        (lines_that_compare_tags, "t.tag == 'add'"),
        (lines_that_compare_tags, "t.left.tag not in NUMERIC"),
        (lines_that_compare_tags, "match t.tag:\n case 'add': pass"),
    ],
)
def test_an_untyped_use_of_a_term_is_noticed(check, source):
    assert len(check(ast.parse(source))) == 1


MISTAKES = """\
from typing import assert_never

from certify.kernel.terms import lang


def right(pattern: lang.Pattern) -> int:
    match pattern:
        case lang.Ends() | lang.Whole():
            return len(pattern.items)
        case _:
            assert_never(pattern)


def misspelt(pattern: lang.Pattern) -> int:
    return len(pattern.itemms)  # rejected: "itemms"


def forgetful(pattern: lang.Pattern) -> int:
    match pattern:
        case lang.Ends(items):
            return len(items)
        case _:
            assert_never(pattern)  # rejected: "Whole"
"""


def test_mypy_rejects_a_misspelt_field_and_a_forgotten_form(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "mistakes.py").write_text(MISTAKES)
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "mistakes.py"]
    environment = {**os.environ, "MYPYPATH": str(ROOT)}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    errors = re.findall(r"^mistakes\.py:(\d+): error: (.*)", run.stdout, re.MULTILINE)
    expected = {
        str(number): line.partition("# rejected: ")[2]
        for number, line in enumerate(MISTAKES.splitlines(), 1)
        if "# rejected" in line
    }
    assert {number for number, _ in errors} == expected.keys(), run.stdout + run.stderr
    assert all(expected[number] in message for number, message in errors)
