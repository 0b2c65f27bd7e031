"""Folds: with exact registers a statistic, and with a modulus a property."""

from __future__ import annotations

from certify.kernel.terms import lang
from certify.kernel.terms.lang import B
from certify.kernel.terms.term import Terms
from certify.syntax import limits
from certify.syntax.elaboration.patterns import EntryReader, local_name
from certify.syntax.elaboration.scope import Variables
from certify.syntax.printing.conventions import PLACE, sum_by_place
from certify.syntax.text.tree import Fault, Node, within


def exact(read: EntryReader, node: Node, variables: Variables) -> lang.Linear:
    registers, initial, entry, steps, at_end = _registers(read, node, variables, "`value`")
    return lang.Linear(registers, initial, entry, steps, read.number(node.children[-1], at_end))


def placed(read: EntryReader, node: Node, variables: Variables) -> lang.Linear:
    """`sum(b at i: EXPR)` is the fold that counts the places and adds up EXPR."""
    entry, _, place, summand = node.children
    if entry.word == place.word:
        raise Fault(place, "an entry and its place need different names")
    return sum_by_place(read.number(summand, variables.bind({entry.word: B, place.word: PLACE})))


def modular(read: EntryReader, node: Node, variables: Variables) -> lang.Fold:
    registers, initial, entry, steps, at_end = _registers(read, node, variables, "`accept`")
    written = node.children[2]
    modulus = read.integer(written, variables)
    if modulus < 1:
        raise Fault(written, "the modulus must be positive")
    within(written, modulus, limits.MODULUS, "for a modulus")
    accept = read.condition(node.children[-1], at_end)
    return lang.Fold(registers, initial, modulus, entry, steps, accept)


def _registers(
    read: EntryReader, node: Node, variables: Variables, ending: str
) -> tuple[Terms[lang.Var], Terms[int], lang.Var, Terms[lang.Number], Variables]:
    """A fold's registers, their first values, its entry, its steps, and what its end sees."""
    registers, firsts = node.children[:2]
    entry, steps = node.children[-3:-1]
    names, first, step = (
        part.children if part.kind == "group" else [part] for part in (registers, firsts, steps)
    )
    within(registers, len(names), limits.VARIABLES, "registers")
    taken = [name.word for name in (*names, entry)]
    for index, name in enumerate((*names, entry)):
        if name.kind not in ("name", "NAME") or name.word in taken[:index]:
            raise Fault(name, "the registers and the entry of a fold need different names")
    for part, values in ((firsts, first), (steps, step)):
        if len(values) != len(names):
            raise Fault(part, f"expected one value for each of the {len(names)} registers")
    terms = {name: lang.Var(local_name(name, taken, node)) for name in taken}
    last = terms.pop(entry.word)
    integers = node.kind == "fold"  # with no modulus, a register may hold any number
    stepping = variables.bind({entry.word: last}).bind(terms, integers)
    at_end = variables.bind({entry.word: last}).inside(ending).bind(terms, integers)
    initial = Terms(*(read.integer(value, variables) for value in first))
    rules = Terms(*(read.number(value, stepping) for value in step))
    return Terms(*terms.values()), initial, last, rules, at_end
