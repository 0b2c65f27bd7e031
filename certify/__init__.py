"""A proof checker for lemmas about continued fractions and 2-bridge knots.

The public names are those of `__all__`, and docs/reference/api.md describes them. Each is loaded
when it is first used, so that importing the package, or only its kernel, loads nothing else.

PYTEST_DONT_REWRITE: this lets a program import certify and then start pytest without a warning.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from certify.version import __version__

__all__ = [
    "Claim",
    "Counterexample",
    "Distribution",
    "Formula",
    "Histogram",
    "InputError",
    "Knot",
    "Law",
    "Manuscript",
    "Part",
    "Result",
    "Results",
    "Scope",
    "Shown",
    "Solution",
    "Table",
    "Undecided",
    "Verification",
    "__version__",
    "c",
    "check_manuscript",
    "distribution",
    "k",
    "knot",
    "load",
    "prove",
    "show",
    "solve",
    "table",
    "values",
    "verify_certificates",
    "x",
    "y",
]

if TYPE_CHECKING:
    from certify.api.certificates import Verification, verify_certificates
    from certify.api.distributions import Distribution, Histogram, Law
    from certify.api.knots import Knot, knot
    from certify.api.manuscripts import Formula, Manuscript
    from certify.api.results import Claim, Result, Results
    from certify.api.scope import (
        Scope,
        check_manuscript,
        distribution,
        load,
        prove,
        show,
        solve,
        table,
        values,
    )
    from certify.api.shown import Shown
    from certify.api.solutions import Part, Solution
    from certify.api.tables import Table
    from certify.discover.symbolic import c, k, x, y
    from certify.kernel.limits import Undecided
    from certify.proving.results import Counterexample
    from certify.syntax import InputError
else:
    _HOMES = {
        "api.certificates": ("Verification", "verify_certificates"),
        "api.distributions": ("Distribution", "Histogram", "Law"),
        "api.knots": ("Knot", "knot"),
        "api.manuscripts": ("Formula", "Manuscript"),
        "api.results": ("Claim", "Result", "Results"),
        "api.scope": (
            "Scope",
            "check_manuscript",
            "distribution",
            "load",
            "prove",
            "show",
            "solve",
            "table",
            "values",
        ),
        "api.shown": ("Shown",),
        "api.solutions": ("Part", "Solution"),
        "api.tables": ("Table",),
        "kernel.limits": ("Undecided",),
        "proving.results": ("Counterexample",),
        "discover.symbolic": ("c", "k", "x", "y"),
        "syntax": ("InputError",),
    }

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"certify.{home}"), name)
        raise AttributeError(f"module 'certify' has no attribute {name!r}")

    def __dir__():
        return __all__
