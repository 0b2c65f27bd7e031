"""The definitions and statements of one file, in order."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal, overload

from certify.kernel.limits import KernelError
from certify.kernel.terms import lang
from certify.kernel.terms.lang import C
from certify.kernel.terms.schema import require
from certify.kernel.terms.statement import NAME
from certify.kernel.terms.term import Term, Terms
from certify.syntax.elaboration.claims import Claim, Claims
from certify.syntax.elaboration.expressions import Expressions
from certify.syntax.elaboration.inclusion import Place
from certify.syntax.elaboration.scope import (
    ERRATUM_KINDS,
    Definition,
    Domain,
    Module,
    Names,
    Omitted,
    Source,
    Variables,
    Written,
)
from certify.syntax.errors import InputError, suggestion, together
from certify.syntax.parsing.parser import parse
from certify.syntax.parsing.recovery import Errors, Gap, Parsed, gap_of
from certify.syntax.parsing.tokens import NOT_UTF8
from certify.syntax.text import marks
from certify.syntax.text.source import Text, printable
from certify.syntax.text.tree import Consequence, Fault, Node

_RESERVED = ("c", "_", "if", "not", "fold", "true", "false")


class File:
    """Reads one text, with the names of some modules in scope."""

    def __init__(self, text: Text, scope: Sequence[Module]) -> None:
        self.text = text
        self.definitions: Names[Definition] = Names()
        self.labels: Names[Written | Omitted] = Names()
        self.read = Expressions(self.definitions)
        self.tally: Counter[str] = Counter()
        self.edition: str | None = None
        self.imported: set[str] = set()
        self.errors = Errors(text.file)
        self.failures = 0  # parts that could not be read, also for an error elsewhere
        for module in scope:
            if not module.bundled:
                self._include(module)
        # The user's files shadow the bundled ones, as if they had imported them.
        self.definitions.own, self.labels.own = (
            set(self.definitions.meanings),
            set(self.labels.meanings),
        )
        for module in scope:
            self._include(module)
        self.definitions.own, self.labels.own = set(), set()

    def _include(self, module: Module) -> None:
        self.definitions.include(module.definitions)
        self.labels.include(module.labels)

    @contextmanager
    def _at(self, offset: int) -> Iterator[None]:
        """Give faults their position, and the kernel's refusals this one."""
        try:
            yield
        except Fault as fault:
            raise self.text.error(fault.offset, fault.cause) from None
        except KernelError as error:
            raise self.text.error(offset, str(error)) from None
        except RecursionError:
            raise self.text.error(offset, "this is nested too deeply") from None

    def _parse(self, start: str) -> Node:
        with self._at(0):
            return parse(self.text.plain, start)

    def _begin(self, node: Node) -> None:
        """Get ready to read a definition, a statement or an expression."""
        self.read.begin()
        if not self.text.plain[node.start : node.end].isascii():
            marks.respell(node, self.definitions.meanings)

    @contextmanager
    def _going_on(self, node: Node) -> Iterator[None]:
        """Note the error of a part, if it has one, and go on after the part."""
        try:
            with self._at(node.start):
                yield
        except InputError as error:
            self.failures += 1
            self.errors.note(error)
        except Consequence:
            self.failures += 1

    def module(self, parsed: Parsed, find: Callable[[Node], Module], bundled: bool) -> Module:
        """The text as a file, or else with all its errors; `find` loads what it imports."""
        entries: list[Written | Omitted] = []
        gaps = parsed.gaps[::-1]
        self.read.upcoming = {name.word for node in parsed.items for name in node.find("NAME")[:1]}
        for node in parsed.items:
            while gaps and gaps[-1].line <= self.text.position(node.start)[0]:
                self._lose(gaps.pop())
            failures = self.failures
            with self._going_on(node):
                self._item(node, find, entries)
            if self.failures > failures:
                self._lose(gap_of(node))
            if self.errors.is_full:
                break
        for gap in gaps:
            self._lose(gap)
        names = self.definitions, self.labels
        if errors := self._all_errors(parsed.errors):
            return Module(self.text.file, (), (), *names, bundled, self.edition, errors)
        statements = tuple(entry for entry in entries if isinstance(entry, Written))
        omitted = tuple(entry for entry in entries if isinstance(entry, Omitted))
        return Module(self.text.file, statements, omitted, *names, bundled, self.edition)

    def _item(
        self, node: Node, find: Callable[[Node], Module], entries: list[Written | Omitted]
    ) -> None:
        self._begin(node.children[-1] if node.kind == "notation" else node)
        if node.kind == "import_":
            if node.children[0].word not in self.imported:
                self._include(self._found(node.children[0], find))
                self.imported.add(node.children[0].word)
        elif node.kind == "notation":
            self._notation(*node.children)
        elif node.kind == "edition":
            if self.edition is not None or any(isinstance(entry, Written) for entry in entries):
                raise Fault(node, "a file has one `edition`, before its statements")
            self.edition = _edition(node.children[0], lambda name: self._found(name, find))
        elif node.kind == "omit":
            entries.append(self._omitted(node))
        elif node.kind in ("statement", "axiom"):
            entries.append(self._statement(node))
        else:
            self._define(node)

    def _found(self, name: Node, find: Callable[[Node], Module]) -> Module:
        """Another file, whose errors become those of this one."""
        module = find(name)
        for error in module.errors:
            self.errors.note(error)
        return module

    def _lose(self, gap: Gap) -> None:
        """From here on, what uses these names gets no error of its own."""
        for names, lost in ((self.definitions, gap.definitions), (self.labels, gap.labels)):
            names.broken.update(lost)
            names.is_incomplete |= gap.may_bring_any

    def _all_errors(self, of_syntax: list[InputError]) -> tuple[InputError, ...]:
        """Empty only if nothing has been left out."""
        errors = self.errors.in_order(of_syntax)
        if self.failures and not errors:
            raise InputError(self.text.file, 0, 0, "a file in scope has errors")
        return errors

    def claim(self) -> Written:
        """The text as the claims of one statement."""
        node = self._parse("steps")
        with self._at(0):
            if not node.children:
                raise Fault(0, "expected a claim")
            self._begin(node)
            steps, sources = self._steps(node, claims := self._claims([], node))
        if errors := self._all_errors([]):
            raise together(errors)
        uses = tuple(claims.uses)
        return Written("lemma", "claim", "", None, uses, steps, self.text.file, 1, sources)

    @overload
    def term(self, sort: Literal["statistic"]) -> lang.Statistic: ...
    @overload
    def term(self, sort: str) -> Term: ...
    def term(self, sort: str) -> Term:
        """The text as one expression."""
        if sort not in ("number", "statistic", "property", "family", "set", "map"):
            raise ValueError(f"cannot read a term of sort {sort!r}")
        node = self._parse("term").children[0]
        with self._at(node.start):
            self._begin(node)
            term: Term = getattr(self.read, sort)(node, Variables({"c": C}))
            require(term, sort)
            self.read.warn(*self.read.uses.check(term))
        return term

    def check_on(
        self, statistic: lang.Statistic, over: lang.Set, function: lang.Map | None
    ) -> None:
        """Refuse the statistic that was just read, unless it is meant for a set and its images."""
        with self._at(0):
            taken = Terms(statistic, lang.After(statistic, function)) if function else statistic
            self.read.warn(*self.read.uses.check(taken, Place(over.family, over.size)))

    # Definitions

    def _define(self, node: Node) -> None:
        name, body = node.find("NAME")[0], node.children[-1]
        if name.word in _RESERVED:
            raise Fault(name, f"`{name.word}` is reserved and cannot be defined")
        term: lang.Def[Term] | lang.Opaque
        if node.kind == "invariant":
            sort, term = "statistic", lang.Opaque(name.word)
            if any(other.term is term for other in self.definitions.all(name.word)):
                raise Fault(name, f"the invariant `{name.word}` is already declared")
        elif node.kind == "sequence":
            sort, term = "sequence", lang.Def(name.word, self._sequence(node))
        else:
            sort = node.children[0].word if node.kind == "definition" else "map"
            sort = "number" if sort == "constant" else sort
            term = lang.Def(name.word, getattr(self.read, sort)(body, Variables()))
        require(term, sort)
        line = self.text.position(node.start)[0]
        written = self.text.lines(line, self.text.position(node.end - 1)[0])
        place = self.text.file, line, written, self.text.comment_above(line)
        domains = self._domains(node, sort, term)
        hints, warnings = tuple(self.read.hints), tuple(self.read.warnings)
        definition = Definition(sort, term, hints, *place, domains, warnings)
        self.definitions.define(name, definition, definition, self.text.file)

    def _domains(
        self, node: Node, sort: str, term: lang.Def[Term] | lang.Opaque
    ) -> tuple[Domain, ...]:
        """Check the definition's own uses of others, and say what its users have to respect."""
        uses, body = self.read.uses, term.body if isinstance(term, lang.Def) else Terms()
        self.read.warn(*uses.check(body))
        on_tuples = sort in ("statistic", "property")
        for part in node.find("domain"):
            if not on_tuples:
                raise Fault(part, "only a statistic, a property or an invariant is `on` a family")
            (written,) = part.children
            family = self.read.family(written, Variables())
            require(family, "family")
            self.read.warn(*uses.check(family), *uses.check(body, Place(family)))
            written = written.ungrouped()
            text = self.text.excerpt(written.start, written.end)
            if part.word == "on":
                return (Domain(term, family, text, is_strict=True),)
            strict = (inner for inner in uses.within(body) if inner.is_strict)
            return Domain(term, family, text, is_strict=False), *strict
        return uses.within(body) if on_tuples else ()

    def _notation(self, name: Node, meaning: Node) -> None:
        if (spelling := marks.marked(name.word)) is None:
            raise Fault(name, r"expected a name with a font or an accent, such as `\mathcal K`")
        definition = self.read.defined(meaning)
        name.word = spelling
        self.definitions.define(name, definition, definition, self.text.file)

    def _sequence(self, node: Node) -> lang.Sequence:
        name, index, rule, *first = node.children
        if not first:
            for call in rule.walk():
                is_own = call.kind == "call" and call.children[0].word == name.word
                if is_own and len(call.children[1].children) == 1:
                    example = f"`from {name.word}(0) = 1`"
                    raise Fault(call, f"a recurrence needs first values, as in {example}")
            variables = Variables({index.word: C}, recurrence=(name.word, 0))
            return lang.Formula(self.read.number(rule, variables))
        outside = Variables({index.word: C}, recurrence=(name.word, 0)).inside("a first value")
        indices: list[int] = []
        values: list[lang.Number] = []
        for item in first[0].children:
            parts = item.children
            if (
                item.kind != "chain"
                or len(parts) != 3
                or parts[1].word not in ("=", "==")
                or parts[0].kind != "call"
                or parts[0].children[0].word != name.word
            ):
                raise Fault(item, f"expected a first value, such as `{name.word}(0) = 1`")
            indices.append(self.read.integer(parts[0].children[1], outside))
            if indices[-1] != indices[0] + len(values):
                expected = f"`{name.word}({indices[0] + len(values)})`"
                raise Fault(item, f"the first values must be consecutive: expected {expected}")
            values.append(self.read.number(parts[2], outside))
        variables = Variables({index.word: C}, recurrence=(name.word, len(values)))
        return lang.Recurrence(self.read.number(rule, variables), indices[0], Terms(*values))

    # Statements

    def _omitted(self, node: Node) -> Omitted:
        kind, label, *strings = node.children
        title = _string(strings[0]) if len(strings) == 2 else ""
        omitted = Omitted(kind.word, _label(label), title, _string(strings[-1]))
        if not omitted.reason:
            raise Fault(strings[-1], "say why the statement is omitted")
        self.labels.define(label, omitted, omitted, self.text.file)
        return omitted

    def _statement(self, node: Node) -> Written:
        (label,), (header,) = node.find("LABEL"), node.find("header")
        kind = next((part.word for part in node.find("kind")), "axiom")
        strings = {}
        for part in (*header.find("title"), *header.find("cite")):
            if part.kind in strings:
                raise Fault(part, f"a statement has only one {part.kind.replace('cite', '`cite`')}")
            strings[part.kind] = _string(part.children[0])
        citation = strings.get("cite")
        if node.kind == "axiom" and not citation:
            raise Fault(label, 'an axiom needs a citation: add `cite "where it is proved"`')
        if node.kind != "axiom" and citation is not None:
            cause = f"only an axiom has a citation; to assume this, write `axiom {kind} ...`"
            raise Fault(header.find("cite")[0], cause)
        claims = self._claims(header.find("range"), next(iter(node.find("steps")), header))
        failures = self.failures
        for part in header.find("uses"):
            for used in part.children[0].children:
                with self._going_on(used):
                    claims.use(used)
        claims.lacks_uses = self.failures > failures
        steps, sources = self._steps(next(iter(node.find("steps")), Node("steps", [])), claims)
        if self.failures > failures:
            raise Consequence
        if not steps and node.kind != "axiom":
            raise Fault(label, f"{kind} {label.word} has no claims")
        head = kind, _label(label), strings.get("title", ""), citation, tuple(claims.uses), steps
        line = self.text.position(node.start)[0]
        written = Written(*head, self.text.file, line, sources, self.edition)
        # One file, read twice, gives the same statements.
        identity = kind, citation, steps, self.text.written
        self.labels.define(label, written, identity, self.text.file)
        return written

    def _claims(self, shared: list[Node], steps: Node) -> Claims:
        return Claims(self.text, self.read, self.labels, shared, steps, self.tally)

    def _steps(self, block: Node, claims: Claims) -> tuple[Terms[lang.Step], tuple[Source, ...]]:
        steps: list[lang.Step] = []
        sources: list[Source] = []
        failures = self.failures
        for node in block.children:
            if self.errors.is_full:
                self.failures += 1
                break
            with self._going_on(node):
                if node.kind == "erratum":
                    found, new = _erratum(node, claims)
                elif node.kind == "refute":
                    found = [claims.false_claim(node.children[0])]
                    new = [lang.Refute(found[0].term)]
                else:
                    found = claims.claims(node)
                    new = [lang.Prove(claim.term) for claim in found]
                for step in new:
                    require(step, "step")
                steps += new
                sources += [claim.source for claim in found]
            if self.failures > failures:
                self.read.begin()
        if self.failures == failures:
            claims.finish()
        return Terms(*steps), tuple(sources)


def _erratum(node: Node, claims: Claims) -> tuple[list[Claim], list[lang.Step]]:
    kind = _erratum_kind(node.find("NAME"))
    printed, corrected = [], []
    for version in node.find("version"):
        if version.word == "printed":
            claim = claims.false_claim(version.children[-1])
            source = replace(claim.source, place=next(map(_place, version.find("STRING")), None))
            printed.append(Claim(claim.term, source))
        else:
            corrected += claims.claims(version.children[0])
    if not printed or not corrected:
        raise Fault(node, "an erratum needs a `printed` and a `corrected` claim")
    terms = (Terms(*(claim.term for claim in part)) for part in (printed, corrected))
    found = [
        Claim(claim.term, replace(claim.source, erratum_kind=kind)) for claim in printed + corrected
    ]
    return found, [lang.Erratum(_string(node.find("STRING")[0]), *terms)]


def _place(node: Node) -> str:
    if not (place := _string(node)):
        raise Fault(node, 'a place is a label of the manuscript, or a line, as in "line 12"')
    return place


def _erratum_kind(words: list[Node]) -> str | None:
    if not words:
        return None
    kind = " ".join(word.word for word in words)
    if kind not in ERRATUM_KINDS:
        known = ", ".join(f"`{known}`" for known in ERRATUM_KINDS)
        cause = f"expected a description in quotes, or before it one of the kinds {known}"
        raise Fault(words[0], cause + suggestion(kind, ERRATUM_KINDS))
    return kind


def _edition(node: Node, find: Callable[[Node], Module]) -> str:
    """The text in quotes, or the edition of the module that is named."""
    if node.kind == "STRING":
        edition, cause = _string(node), "say which text the file transcribes"
    elif (module := find(node)).errors:
        raise Consequence
    else:
        edition, cause = module.edition or "", f"`{node.word}` has no `edition`"
    if not edition:
        raise Fault(node, cause)
    return edition


def _label(node: Node) -> str:
    if not re.fullmatch(NAME, node.word):
        cause = "a statement's name has up to 100 ASCII letters, digits, `_` and `.`"
        raise Fault(node, cause)
    return node.word


def _string(node: Node) -> str:
    """The text between the quotes, on one line. A backslash is kept unless a quote follows."""
    for offset, character in enumerate("" if node.word.isprintable() else node.word):
        category = unicodedata.category(character)
        if not (character.isprintable() or character.isspace() or category == "Cf"):
            unprintable = f"a text cannot hold the character U+{ord(character):04X}"
            raise Fault(node.start + offset, NOT_UTF8 if category == "Cs" else unprintable)
    words = node.word[1:-1].replace('\\"', '"').split()
    return printable(" ".join(words))
