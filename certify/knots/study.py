"""What one diagram says about the unoriented genus and the crosscap number of its link."""

from certify.knots.diagrams.rational import fraction_of
from certify.knots.diagrams.states import minimal_state
from certify.knots.diagrams.surface import NEITHER, ODD_CYCLE, Surface
from certify.knots.link import Link
from certify.knots.notations.codes import Code


class Study:
    """A diagram, and the best state that was found for it."""

    def __init__(self, code: Code, limit: int) -> None:
        self.diagram, self._given = code.diagram, code.pd
        state, self.slack = minimal_state(code.diagram, limit)
        self.surface = Surface(code.diagram, state)
        self.reduced = code.diagram.reduced()
        self.summands = self.reduced.summands()
        self.alternating = code.diagram.is_alternating()

    @property
    def exact(self) -> bool:
        return self.alternating and not self.slack

    @property
    def pd(self) -> str:
        code = str(self._given or self.diagram.pd_code()).replace(" ", "")
        if not self.diagram.loops:
            return code
        first = 2 * self.diagram.crossings + 1
        loops = (f"Loop[{first + i}]" for i in range(self.diagram.loops))
        return f"PD[{','.join(filter(None, (code[1:-1].replace('[', 'X['), *loops)))}]"

    def two_bridge(self) -> Link | None:
        if self.exact and self.summands == self.diagram.pieces == 1 and self.diagram.components < 3:
            fraction = fraction_of(self.reduced)
            return Link(*fraction) if fraction else None
        return None

    def values(self) -> dict[str, int]:
        """The invariants, or else bounds on them under keys of their own."""
        genus, crosscap = self.surface.betti, self.surface.one_sided_betti
        if self.exact:
            return {"unoriented_genus": genus, "crosscap": crosscap}
        bounds = {"unoriented_genus_at_most": genus, "crosscap_at_most": crosscap}
        if self.alternating:
            least = max(0, genus - self.slack)
            bounds |= {"unoriented_genus_at_least": least, "crosscap_at_least": max(1, least)}
        return bounds

    def as_json(self) -> dict[str, object]:
        return {
            "components": self.diagram.components,
            "crossings": self.reduced.crossings,
            "alternating": self.alternating,
            **self.values(),
            "state": self.surface.letters,
            "circles": self.surface.circles,
            "reason": self.surface.reason,
            "cycle": [crossing + 1 for crossing in self.surface.cycle],
            "nugatory": self.diagram.crossings - self.reduced.crossings,
            "summands": self.summands,
            "hopf_summands": len(self.surface.hopf) // 2 if self.alternating else None,
            "pieces": self.diagram.pieces,
            "limit_reached": self.slack > 0,
            "pd": self.pd,
        }

    def title(self) -> str:
        kind = "knot" if self.diagram.components == 1 else "link"
        if not self.alternating:
            return f"non-alternating diagram of a {kind}"
        return f"alternating {kind}" if self.reduced.crossings else f"un{kind}"

    def value_rows(self) -> dict[str, str]:
        values = self.values()
        size = "crossing number" if self.alternating else "crossings"
        rows = {"components": str(self.diagram.components), size: str(self.reduced.crossings)}
        for label, key in ("unoriented genus", "unoriented_genus"), ("crosscap number", "crosscap"):
            bounds = (side for side in ("least", "most") if f"{key}_at_{side}" in values)
            shown = " and ".join(f"at {side} {values[f'{key}_at_{side}']}" for side in bounds)
            rows[label] = shown or str(values[key])
        return rows

    def state_rows(self) -> dict[str, str]:
        state = f"{self.surface.letters or 'no crossings'}, with "
        state += _counted(self.surface.circles, "circle")
        return {
            "PD code": self.pd,
            "best state found" if self.slack else "minimal state": state,
            "state graph": self.reason(),
        }

    def reason(self) -> str:
        """Which case of Theorem 1.2 holds, and for exact values what follows."""
        surface = self.surface
        if surface.reason == NEITHER:
            found = "no odd cycle and no cycle of length 2"
            if surface.hopf:
                found += f" outside the {'Hopf' if self.alternating else 'two-crossing'} summands"
            return found + ", so crosscap = unoriented genus + 1" * self.exact
        found = "an odd cycle" if surface.reason == ODD_CYCLE else "a cycle of length 2"
        found += f" (crossings {', '.join(str(crossing + 1) for crossing in surface.cycle)})"
        return found + ", so crosscap = unoriented genus" * self.exact

    def notes(self) -> list[str]:
        diagram, notes = self.diagram, []
        if not self.alternating:
            notes.append(
                "The diagram is not alternating, so its state surfaces give only upper bounds."
            )
        if self.slack:
            notes.append(
                "The search reached its limit on work, so these are only bounds. "
                "A larger --limit lets it go on."
            )
        if nugatory := diagram.crossings - self.reduced.crossings:
            notes.append(f"Not counted: {_counted(nugatory, 'nugatory crossing')}.")
        if diagram.pieces > 1:
            notes.append(
                f"The diagram is split into {diagram.pieces} pieces. A spanning surface is "
                "connected, so each tube between two pieces adds 1."
            )
        if self.summands > self.reduced.pieces - self.reduced.loops:
            notes.append(f"The diagram is a connected sum, with {self.summands} prime summands.")
        if self.alternating and self.surface.hopf:
            notes.append(
                "Theorem 1.2 excludes Hopf summands. The diagram has "
                f"{len(self.surface.hopf) // 2}; each adds 1 to both invariants of the rest."
            )
        if self.alternating and not self.reduced.crossings and diagram.pieces == 1:
            notes.append(
                "The crosscap number is that of a Moebius band, as in Definition 1.1; "
                "many authors set it to 0 for the unknot."
            )
        return notes


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
