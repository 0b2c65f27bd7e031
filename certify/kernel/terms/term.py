"""What all terms have in common. Equal terms are one object, so they compare in one step."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, cast, dataclass_transform

from certify.kernel import limits
from certify.kernel.limits import Rejected

_Item = TypeVar("_Item", covariant=True)
_shared: dict[tuple[object, ...], Any] = {}
_FIELD_TYPES: set[type] = {str, int, type(None)}  # not bool, float or Fraction: 1.0 == True == 1

# A term is stored as the tuple that a certificate holds. mypy is not told, so that it refuses
# to let a field be read by its position.
if TYPE_CHECKING:
    _Stored = object
else:
    _Stored = tuple


class Term(_Stored):
    """A form with its fields, or a list."""

    tag: ClassVar[str] = ""  # the name of the form in a certificate; empty for a list
    __match_args__: ClassVar[tuple[str, ...]] = ()  # the names of the fields
    fields: tuple[Any, ...]  # in order; for a list, its items
    children: tuple[Term, ...]  # those that are terms
    depth: int
    nodes: int
    __hash__ = object.__hash__

    def __init_subclass__(cls) -> None:
        _FIELD_TYPES.add(cls)

    def __new__(cls, *fields: Any) -> Self:
        if not _FIELD_TYPES.issuperset(map(type, fields)):
            raise Rejected("a term holds only terms, strings and integers")
        term: Self | None = _shared.get((cls, fields))
        if term is None:
            term = _shared[cls, fields] = cls._made(fields)
        return term

    @classmethod
    def _made(cls, fields: tuple[Any, ...]) -> Self:
        stored = (cls.tag, *fields) if cls.tag else fields
        children = tuple([x for x in fields if isinstance(x, Term)])
        depth, nodes = 1, 1 + len(stored) - len(children)
        for child in children:
            depth, nodes = max(depth, child.depth + 1), nodes + child.nodes
        limits.within(depth, limits.DEPTH, "levels of nesting")
        limits.within(nodes, limits.NODES, "symbols in one expression")
        term = cast(Self, tuple.__new__(cast(Any, cls), stored))
        named = zip(cls.__match_args__, fields, strict=cls is not Terms)
        vars(term).update(named, fields=fields, children=children, depth=depth, nodes=nodes)
        return term

    def rebuilt(self, change: Callable[[Any], Term]) -> Self:
        """The same form, with each child changed into one of its own sort."""
        return type(self)(*[change(x) if isinstance(x, Term) else x for x in self.fields])

    def __setattr__(self, field: str, value: object) -> None:
        raise AttributeError("a term cannot be changed")

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.fields


@dataclass_transform(eq_default=False, frozen_default=True)
class Form(Term):
    """The base of the classes in `lang`. Their annotations are their fields, in order."""

    def __init_subclass__(cls, tag: str = "") -> None:
        super().__init_subclass__()
        cls.tag = tag
        names = (*cls.__match_args__, *vars(cls).get("__annotations__", ()))
        type.__setattr__(cls, "__match_args__", names)


class Terms(Term, tuple[_Item, ...]):
    """A list of terms, or of integers."""

    if TYPE_CHECKING:

        def __new__(cls, *items: _Item) -> Self: ...
