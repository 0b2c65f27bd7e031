"""A 2-bridge knot or link and its invariants.

Theorem numbers are those of Cohen, Kindred, Lowrance, Shanahan and Van Cott, "Average crosscap
number of a 2-bridge knot" (arXiv:2501.03099).
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from certify.knots import expansions
from certify.knots.expansions import Runs
from certify.knots.numerals import ratio, write

BASIS = "These values rest on facts of topology that certify takes as axioms and does not prove."
_LONGEST_RUN_WRITTEN_OUT = 5


@dataclass(frozen=True)
class Link:
    """L(p/q) for coprime 0 < p < q. `notes` tell the user how their text was read."""

    p: int
    q: int
    name: str | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def additive(self) -> Runs:
        return expansions.additive(self.p, self.q)

    @cached_property
    def subtractive(self) -> Runs:
        return expansions.subtractive(self.p, self.q)

    @cached_property
    def even(self) -> tuple[Runs, ...]:
        return expansions.even(self.p, self.q)

    @property
    def components(self) -> int:
        return 1 if self.q % 2 else 2

    @property
    def kind(self) -> str:
        return "2-bridge knot" if self.components == 1 else "2-bridge link"

    @property
    def crossings(self) -> int:
        return sum(entry * times for entry, times in self.additive)

    @property
    def w(self) -> int:
        """The number of runs of 2s, plus the number of other entries."""
        return sum(1 if entry == 2 else times for entry, times in self.subtractive)

    @property
    def z(self) -> int:
        """The number of runs of 3s with a 2 on both sides."""
        entries = [run.entry for run in self.subtractive]
        return sum(entries[i : i + 3] == [2, 3, 2] for i in range(len(entries)))

    @property
    def unoriented_genus(self) -> int:
        """Theorem 3.10."""
        return self.w - self.z

    @property
    def crosscap(self) -> int:
        """Theorem 3.7: one more than the unoriented genus if an even form has no 2 or -2.

        Either of a link's two even forms will do. The theorem leaves out the Hopf link, whose
        only surfaces with first Betti number 1 are annuli.
        """
        hopf = self.q == 2
        only_orientable = hopf or any(all(abs(e) >= 4 for e, _ in form) for form in self.even)
        return self.unoriented_genus + only_orientable

    @property
    def genus(self) -> int | None:
        """None for a link, where it depends on the orientation."""
        if self.components == 2:
            return None
        return sum(run.times for run in self.even[0]) // 2

    @property
    def braid_index(self) -> int | None:
        """None for a link, where it depends on the orientation."""
        if self.components == 2:
            return None
        form = self.even[0]
        equal_signs = sum(run.times - 1 for run in form)
        equal_signs += sum((a.entry > 0) == (b.entry > 0) for a, b in pairwise(form))
        return 1 + sum(abs(entry) * times for entry, times in form) // 2 - equal_signs

    @property
    def signatures(self) -> tuple[int, ...]:
        """One for each even form, and so for each orientation. Positive links have negative ones.

        An even form is the diagonal of a symmetrised Seifert matrix, and outweighs the rest of it.
        """
        return tuple(sum(n if entry > 0 else -n for entry, n in form) for form in self.even)

    @property
    def linking_numbers(self) -> tuple[int, ...]:
        """One for each even form of a link, and none for a knot. Positive crossings count +1/2."""
        if self.components == 1:
            return ()
        return tuple(-expansions.sums_by_place(form)[0] // 2 for form in self.even)

    @property
    def casson(self) -> int | None:
        """The coefficient of z^2 in a knot's Conway polynomial; None for a link."""
        if self.components == 2:
            return None
        return expansions.sums_by_place(self.even[0])[1] // 4

    def as_json(self) -> dict[str, object]:
        """Plain data. Each continued fraction is a list of [entry, times] pairs."""
        return {
            "name": self.name,
            "fraction": ratio(self.p, self.q),
            "additive": _pairs(self.additive),
            "subtractive": _pairs(self.subtractive),
            "even": [_pairs(form) for form in self.even],
            "components": self.components,
            "crossings": self.crossings,
            "w": self.w,
            "z": self.z,
            "unoriented_genus": self.unoriented_genus,
            "crosscap": self.crosscap,
            "genus": self.genus,
            "braid_index": self.braid_index,
            "signature": self.signatures[0] if self.components == 1 else list(self.signatures),
            "casson": self.casson,
            "linking_number": list(self.linking_numbers) or None,
            "notes": [*self.notes, BASIS],
        }

    def rows(self) -> dict[str, str]:
        """The labels and values of the table. Each form in it is valid input."""
        numbers = {
            "components": self.components,
            "crossing number": self.crossings,
            "w": self.w,
            "z": self.z,
            "unoriented genus": self.unoriented_genus,
            "crosscap number": self.crosscap,
            "genus": self.genus,
            "braid index": self.braid_index,
            "Casson invariant": self.casson,
        }
        oriented = {"signature": self.signatures, "linking number": self.linking_numbers}
        return {
            "fraction": ratio(self.p, self.q),
            "additive form": _bracket(self.additive, "+"),
            "subtractive form": _bracket(self.subtractive, "-"),
            "even form" if self.components == 1 else "even forms": " and ".join(
                _bracket(form, "-") for form in self.even
            ),
            **{label: write(n) for label, n in numbers.items() if n is not None},
            **{label: " and ".join(map(write, ns)) for label, ns in oriented.items() if ns},
        }

    def as_text(self) -> str:
        """An ASCII table, without a final newline."""
        title = f"{self.kind} {self.name}" if self.name else self.kind
        return "\n".join([title, *table(self.rows()), *self.notes, BASIS])


def table(rows: dict[str, str]) -> list[str]:
    return [f"  {label:<18}{shown}" for label, shown in rows.items()]


def _pairs(runs: Runs) -> list[list[int]]:
    return [list(run) for run in runs]


def _bracket(runs: Runs, sign: str) -> str:
    parts = []
    for entry, times in runs:
        if times > _LONGEST_RUN_WRITTEN_OUT:
            parts.append(f"{write(entry)}^[{write(times)}]")
        else:
            parts += [write(entry)] * times
    return f"[{','.join(parts)}]_{sign}"
