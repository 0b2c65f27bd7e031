"""`certify.knot`: the invariants of one knot or link."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certify.knots import LIMIT, Answer, NotationError, calculate
from certify.knots.calculator import of_code
from certify.knots.diagrams.diagram import from_pd
from certify.knots.notations import NOTATIONS
from certify.knots.notations.codes import Code
from certify.knots.notations.spherogram_links import pd_code


@dataclass(frozen=True, repr=False)
class Knot:
    """A knot or link. Its two invariants are None where only `bounds` are known."""

    name: str | None
    components: int
    crossings: int
    unoriented_genus: int | None
    crosscap: int | None
    bounds: dict[str, int] = field(hash=False)
    fraction: Fraction | None
    state: str | None
    reason: str | None
    cycle: tuple[int, ...] | None
    notes: tuple[str, ...]
    _answer: Answer = field(compare=False)

    @property
    def signature(self) -> int | tuple[int, ...] | None:
        """Of a 2-bridge knot, or of each of the two orientations of a 2-bridge link."""
        link = self._answer.link
        if link and link.components == 1:
            return link.signatures[0]
        return link.signatures if link else None

    @property
    def casson(self) -> int | None:
        """Of a 2-bridge knot."""
        return self._answer.link.casson if self._answer.link else None

    @property
    def linking_number(self) -> tuple[int, ...] | None:
        """Of each orientation of a 2-bridge link, in the order of `signature`."""
        return self._answer.link.linking_numbers or None if self._answer.link else None

    def as_json(self) -> dict[str, Any]:
        """What `certify knot --json` prints."""
        return self._answer.as_json()

    def svg(self) -> str:
        """The diagram, its minimal state and the state graph."""
        from certify.knots.picture import svg

        try:
            return svg(self._answer)
        except NotationError as error:
            raise _input_error(str(error)) from None

    def __repr__(self) -> str:
        return self._answer.as_text()

    def _repr_svg_(self) -> str | None:
        """Jupyter shows the text instead if the diagram is too large to draw."""
        from certify.knots.picture import svg

        with suppress(NotationError):
            return svg(self._answer)
        return None


def knot(link: object, *, notation: str | None = None, limit: int = LIMIT) -> Knot:
    """The invariants of a link, given as for `certify knot` or as a Python object.

    The object may be a fraction, a list of numbers or of lists, a spherogram link, or a SnapPy
    manifold that has one. `notation` says what a bare list is, as `--notation` does.
    """
    if notation is not None and notation.lower() not in NOTATIONS:
        raise _input_error(f"the notation must be one of {', '.join(NOTATIONS)}, not {notation!r}")
    try:
        answer = _calculated(link, notation and notation.lower(), limit)
    except NotationError as error:
        raise _input_error(str(error)) from None
    data: dict[str, Any] = answer.as_json()
    return Knot(
        name=answer.name,
        components=data["components"],
        crossings=data["crossings"],
        unoriented_genus=data.get("unoriented_genus"),
        crosscap=data.get("crosscap"),
        bounds={key: n for key, n in data.items() if key.endswith(("_at_least", "_at_most"))},
        fraction=Fraction(answer.link.p, answer.link.q) if answer.link else None,
        state=data.get("state"),
        reason=data.get("reason"),
        cycle=tuple(data["cycle"]) if answer.study else None,
        notes=tuple(data["notes"]),
        _answer=answer,
    )


def _calculated(link: Any, notation: str | None, limit: int) -> Answer:
    if not hasattr(link, "PD_code") and hasattr(link, "link"):
        try:
            link = link.link()
        except ValueError as error:
            raise NotationError(f"the manifold has no link diagram: {error}") from None
    if hasattr(link, "PD_code"):
        rows = pd_code(link)
        loops = getattr(link, "unlinked_unknot_components", 0)
        return of_code(Code(from_pd(rows, loops if rows else max(1, loops)), pd=rows), limit)
    return calculate(_text(link), notation, limit)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if hasattr(value, "tolist"):  # an array of numpy or a matrix of sympy
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_text, value))}]"
    if hasattr(value, "denominator"):  # also True and False, which are SnapPy's flip bits
        return str(value)
    raise NotationError(
        f"cannot read a {type(value).__name__} as a knot or link: give a text, a fraction, "
        "a list of integers or of such lists, or a link of spherogram or SnapPy"
    )


def _input_error(cause: str) -> Exception:
    from certify.syntax import InputError

    return InputError("<knot>", 0, 0, cause)
