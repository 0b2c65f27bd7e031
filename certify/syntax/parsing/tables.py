"""The LALR tables that lark builds from the grammar.

Building them takes longer than proving a lemma, so they ship beside the grammar as plain data.
After a change to the grammar, `python -m certify.syntax` writes them again; until then each
run builds its own. Reading a proof writes no file.
"""

from __future__ import annotations

import json
import zlib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.resources import bundled

if TYPE_CHECKING:
    from lark import Lark
    from lark.grammar import Rule

END_OF_TEXT = "$END"
OTHERWISE = ""


class Tables(NamedTuple):
    """An action n >= 0 goes to state n, and one below 0 reduces by rule ~n."""

    words: dict[str, str]  # a keyword or punctuation -> its terminal
    patterns: dict[str, str]  # each other terminal -> its regular expression
    ignored: list[str]
    starts: dict[str, list[int]]  # the first and the last state
    rules: list[tuple[str, int, str | None]]  # symbol, length, kind of node (None: its one part)
    states: list[dict[str, int]]  # terminal, symbol or OTHERWISE -> action


@cache
def tables() -> Tables:
    return read(bundled("grammar"))


def read(folder: Path) -> Tables:
    """The tables in the folder if they are whole and belong to its grammar, or else new ones."""
    grammar = (folder / "proof.lark").read_text(encoding="utf-8")
    try:
        checksum, _, data = (folder / "proof.tables").read_text(encoding="utf-8").partition("\n")
    except (OSError, UnicodeDecodeError):
        checksum = data = ""
    if checksum != _checksum(grammar, data):
        data = build(grammar).partition("\n")[2]
    return Tables(**json.loads(data))


def _checksum(grammar: str, data: str) -> str:
    value = zlib.crc32((grammar + data).encode())
    return f"# Made from proof.lark by `python -m certify.syntax`; checksum {value:08x}"


def lark_parser(grammar: str, **options: Any) -> Lark:
    from lark import Lark

    return Lark(grammar, parser="lalr", lexer="basic", start=["file", "steps", "term"], **options)


def build(grammar: str) -> str:
    """The text of proof.tables. lark numbers its states differently in each run, so we do it."""
    lark = lark_parser(grammar)
    table = lark.parser.parser.parser.parse_table
    order = [table.start_states[start] for start in sorted(table.start_states)]
    numbers = {state: number for number, state in enumerate(order)}
    rules: dict[tuple[str, int, str | None], int] = {}
    states = []
    for state in order:
        actions = {}
        for symbol, (_, target) in sorted(table.states[state].items()):
            if not isinstance(target, int):
                actions[symbol] = ~rules.setdefault(_rule(target), len(rules))
                continue
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
            actions[symbol] = numbers[target]
        states.append(_with_default(actions))
    terminals = sorted(lark.terminals, key=lambda t: t.name)
    kept = [t for t in terminals if t.name not in lark.ignore_tokens]
    found = Tables(
        {t.pattern.value: t.name for t in kept if t.pattern.type == "str"},
        {t.name: t.pattern.to_regexp() for t in kept if t.pattern.type != "str"},
        [t.pattern.to_regexp() for t in terminals if t not in kept],
        {
            start: [numbers[state], numbers[table.end_states[start]]]
            for start, state in sorted(table.start_states.items())
        },
        list(rules),
        states,
    )
    data = json.dumps(found._asdict(), separators=(",", ":")).replace("},{", "},\n{") + "\n"
    return f"{_checksum(grammar, data)}\n{data}"


def _rule(rule: Rule) -> tuple[str, int, str | None]:
    symbol, length = str(rule.origin.name), len(rule.expansion)
    inlined = symbol[0] == "_" or (rule.options.expand1 and not rule.alias)
    return symbol, length, None if inlined and length == 1 else str(rule.alias or symbol)


def _with_default(actions: dict[str, int]) -> dict[str, int]:
    """The commonest reduction stands for all other tokens; a wrong one is never shifted."""
    reductions = [action for action in actions.values() if action < 0]
    if not reductions:
        return actions
    default = max(reductions, key=reductions.count)
    return {OTHERWISE: default, **{key: a for key, a in actions.items() if a != default}}
