"""Text to terms: parsing, names, imports, and errors with positions.

Each name is loaded when it is first used, so that `printing` can be imported without the parser.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "InputError",
    "Module",
    "Omitted",
    "Source",
    "Written",
    "bundled_index",
    "bundled_names",
    "load",
    "load_bundled",
    "load_text",
    "parse_claim",
    "parse_measured",
    "parse_term",
]

if TYPE_CHECKING:
    from certify.syntax.elaboration.scope import Module, Omitted, Source, Written
    from certify.syntax.errors import InputError
    from certify.syntax.modules import (
        load,
        load_bundled,
        load_text,
        parse_claim,
        parse_measured,
        parse_term,
    )
    from certify.syntax.text.catalog import bundled_index, bundled_names
else:
    _HOMES = {
        **dict.fromkeys(__all__, "modules"),
        **dict.fromkeys(("Module", "Omitted", "Source", "Written"), "elaboration.scope"),
        **dict.fromkeys(("bundled_index", "bundled_names"), "text.catalog"),
        "InputError": "errors",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
