"""The shape of the source, read from its syntax trees. Imports inside functions count too."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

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
