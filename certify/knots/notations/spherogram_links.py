"""What spherogram, the part of SnapPy for diagrams, is asked for: each answer is a PD code."""

from typing import Any

from certify.knots.errors import NotationError, brief

_EXTRA = 'the `spherogram` extra: in the checkout of certify, run `pip install ".[spherogram]"`'


def pd_code(link: Any) -> list[list[int]]:
    return [[int(label) for label in row] for row in link.PD_code()]


def named(name: str) -> list[list[int]] | None:
    """A link of the Hoste-Thistlethwaite table, such as K14a7 or L12a5."""
    spherogram = _module(f"{name} is beyond the tables of KnotInfo and LinkInfo, and")
    try:
        return pd_code(spherogram.Link(name))
    except (ValueError, KeyError, IndexError):
        return None


def decoded(code: str) -> list[list[int]]:
    """The compact DT code that SnapPy prints for more than 26 crossings."""
    spherogram = _module("this form of DT code")
    try:
        return pd_code(spherogram.DTcodec(code))
    except Exception:  # its decoder has no error of its own
        raise NotationError(f"spherogram cannot read the DT code {brief(code)}") from None


def _module(what: str) -> Any:
    try:
        import spherogram
    except ImportError:
        raise NotationError(f"{what} needs {_EXTRA}") from None
    return spherogram
