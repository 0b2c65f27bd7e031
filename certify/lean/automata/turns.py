"""A map whose cases change their entries in turn, as a machine that makes choices."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial, reduce

from certify.lean.automata.entries import Entry, computed, passes
from certify.lean.automata.tables import System
from certify.lean.proof_text import converted
from certify.lean.statements.code import call, listed
from certify.lean.statements.groups import Letter, Stretch, Turn
from certify.lean.statements.integers import of_entry

State = tuple[int, int]  # a case, and how many of its letters have been read


class Turns:
    def __init__(self, cases: Sequence[Turn]) -> None:
        self.cases = cases
        self.first = tuple((k, 0) for k in range(len(cases)))

    def _next_places(self, state: State) -> list[int]:
        (_, start, stop), i = self.cases[state[0]], state[1]
        return [start, stop] if start < stop and i in (start, stop) else [i]

    def edges(self, state: State) -> list[tuple[Letter, State]]:
        """The letters that may come next, each with the state after it."""
        letters = self.cases[state[0]].letters
        places = (j for j in self._next_places(state) if j < len(letters))
        return [(letters[j], (state[0], j + 1)) for j in places]

    def is_final(self, state: State) -> bool:
        return len(self.cases[state[0]].letters) in self._next_places(state)

    def defined(self) -> System:
        """Whether the map has a value: exactly one of the states that are possible is final."""

        def move(states: tuple[State, ...], e: Entry) -> tuple[Hashable, Entry]:
            edges = (edge for state in states for edge in self.edges(state))
            return tuple(to for letter, to in edges if passes(letter.guard, {"b": e})), Entry(0)

        return System(self.first, move, lambda states: int(sum(map(self.is_final, states)) == 1))

    def text(self) -> str:
        return listed(
            f"⟨{listed(map(_lettered, letters))}, {start}, {stop}⟩"
            for letters, start, stop in self.cases
        )


def _lettered(letter: Letter) -> str:
    def run(stretch: Stretch) -> str:
        terms = (converted(computed(part, "b")) for part in stretch)
        return call("Pieces.run", *terms, n=of_entry(stretch.length), a=of_entry(stretch.entry))

    runs = [run(stretch) for stretch in letter.image] or ["Pieces.nil"]
    pieces = reduce(partial(call, "Pieces.append"), runs)
    return f"⟨{letter.text()}, {converted(computed(letter.guard, 'b'))}, {converted(pieces)}⟩"
