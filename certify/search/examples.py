"""A tuple to show to an author."""

from __future__ import annotations

from certify.kernel.machines.machine import Machine
from certify.kernel.meaning.tuples import Entries


def shortest(m: Machine) -> Entries | None:
    """A shortest word on which the machine has a run."""
    words: dict[int, Entries] = {state: () for state, _ in m.starts}
    entries = sorted((span.first for span in m.alphabet.spans), key=lambda x: (abs(x), x < 0))
    for state in (pending := list(words)):
        if m.ends[state]:
            return words[state]
        for entry in entries:
            for target, _ in m.moves(state, entry):
                if target not in words:
                    words[target] = (*words[state], entry)
                    pending.append(target)
    return None
