"""The formulas that have been read so far, and the setting in which the next is read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from certify.manuscript.formulas import Formula, Question, Unread
from certify.manuscript.hints import Hint
from certify.manuscript.mathematics.names import Names
from certify.manuscript.prose.contexts import Contexts
from certify.manuscript.prose.items import Math, Sentence, Table
from certify.manuscript.prose.phrases import Wording
from certify.manuscript.reading.definitions import Definitions
from certify.manuscript.reading.maps import Domains
from certify.manuscript.reading.questions import Setting
from certify.manuscript.tex.atoms import GRID, SYMBOL, Atom, extent
from certify.manuscript.tex.commands import RELATIONS
from certify.manuscript.tex.sources import Place, Sources

_COUNTEREXAMPLE = "there is a counterexample to "

# Calls a translation, or gives the question that an equal one gave before. So a translation has no
# effects, and does not look at where its atoms stand.
Recall = Callable[[Callable[[], Question]], Question]


@dataclass(frozen=True, eq=False)
class Spot:
    """An item of a sentence."""

    sentence: Sentence
    wording: Wording
    index: int
    math: Math

    @property
    def atoms(self) -> list[Atom]:
        return self.wording.atoms(self.index)


def all_of(stretch: Math | Table) -> list[Atom]:
    """An atom that has its extent."""
    return [Atom(SYMBOL, "", stretch.start, stretch.end)]


def _refutation(spot: Spot, question: Question) -> Question:
    """Only of one whole relation with a certain range, since a wider range makes it say less."""
    is_next = spot.wording.between(0, spot.index) == _COUNTEREXAMPLE
    relations = sum(atom.text in RELATIONS for atom in spot.atoms)
    is_one = relations == len(question.claims) == 1 and all(a.kind != GRID for a in spot.atoms)
    is_vague = question.rivals or question.doubt or question.range.may_start_later
    if not (is_next and is_one) or is_vague:
        raise Unread("the text says that it has a counterexample")
    return replace(question, claims=(f"refute {question.claims[0]}",))


class Record:
    def __init__(
        self,
        sentences: Sequence[Sentence],
        names: Names,
        sources: Sources,
        hints: Sequence[Hint],
        recall: Recall,
    ) -> None:
        self.names, self._sources, self._recall = names, sources, recall
        self.contexts, self.definitions = Contexts(sentences, names), Definitions(names)
        self.domains = Domains(
            {hint.subject: hint.value for hint in hints if hint.kind == "domain"}
        )
        self.places: dict[Math, Place] = {}  # of each that has an entry
        self._labelled = [hint for hint in hints if hint.label is not None]
        self._entries: list[tuple[tuple[int, int], Formula]] = []
        self._numbers = {sentence: number for number, sentence in enumerate(sentences)}

    def formulas(self) -> tuple[Formula, ...]:
        """In reading order."""
        return tuple(formula for _, formula in sorted(self._entries, key=lambda entry: entry[0]))

    def add(
        self,
        spot: Spot,
        atoms: Sequence[Atom],
        question: Question | None = None,
        reason: str | None = None,
    ) -> None:
        """With no question and no reason, it is a definition."""
        math, block, (start, end) = spot.math, spot.sentence.block, extent(atoms)
        if math not in self.places:
            self.places[math] = self._sources.place(math.start, math.end)
        place, label = self._sources.place(start, end), math.label or block.label
        labels = (
            math.label,
            block.label,
            block.proves.label if block.proves else None,
            block.section,
        )
        around = self.places[math], math.is_displayed, block.kind, tuple(filter(None, labels))
        formula = Formula(place, label, question, reason, *around)
        self._entries.append(((self._numbers[spot.sentence], start), formula))

    def ask(self, spot: Spot, atoms: Sequence[Atom], question: Callable[[], Question]) -> None:
        """Add the question, or the reason why there is none."""
        try:
            asked = self._recall(question)
            is_denied = _COUNTEREXAMPLE in spot.wording.between(0, spot.index)
            self.add(spot, atoms, _refutation(spot, asked) if is_denied else asked)
        except Unread as error:
            self.add(spot, atoms, reason=str(error))

    def hint(self, spot: Spot, kind: str) -> str | None:
        labels = spot.math.label, spot.sentence.block.label
        labelled = (hint for label in labels for hint in self._labelled if hint.label == label)
        hints = (*spot.sentence.hints, *labelled, *spot.sentence.block.hints)
        return next((hint.value for hint in hints if hint.kind == kind), None)

    def setting(self, spot: Spot, atoms: Sequence[Atom]) -> Setting:
        context = self.contexts.of(spot.sentence, spot.index)
        return Setting(self.names, context, self.definitions.bound(atoms), self.hint(spot, "range"))
