"""The declarations that an export is made of, and their names."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from textwrap import fill

from certify.lean.statements.code import REALS, Code, call

WIDTH = 100


def _folded(line: str) -> str:
    indent = " " * (len(line) - len(line.lstrip()) + 2)
    return fill(
        line, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def comment(text: str) -> str:
    """Any text, on a line that Lean ignores."""
    return "-- " + "".join(x if x.isprintable() else " " for x in " ".join(text.split()))


# What Lean's parser reserves, and what an export itself refers to.
_TAKEN = """
    Prop Sort StateRefT Type _ abbrev at attribute axiom bif break by calc catch class coinductive
    continue def deriving do dsimproc elab else end example exists export extends finally for forall
    from fun generalizing have haveI hiding idbg if import in include inductive inferInstanceAs
    infix infixl infixr initialize instance let letI local macro match matches meta mut mutual
    namespace nofun nomatch noncomputable nonrec notation omit opaque open partial postfix prefix
    private protected public renaming repeat reprove return scoped seal section show simproc sorry
    structure suffices syntax then theorem try universe unless unsafe unseal until using variable
    where while with evaluate
    b c m r t true false some none decide absurd rfl previous member inside matched claim rest
    Bool Int Nat Rat List True False And Eq Export Certify Statement Proof
    Tuple Statistic Property Item Family Classes Map Number Condition Lists Partition Bijection
    Tends one many is anything times fits ends rightHalf count sumOf absolute remainder fold tuples
    palindromes reverse negate entry the gap run yields byCases howMany sequence ifThenElse delta
    recurrence total card mean variance rootSum value runAfter sameValue sameValueMod1 oppositeValue
    oppositeValueMod1 exist unique each least greatest Guide Kin Least Rule Tallied Method at_size
    squeezed rootRule firstSums Option from_size of_decide_eq_true id
    Accepts Action Always Cases Check Closed Computes Counted Gauge Guard Linear Listed Matcher Mode
    Output Parts Pattern Product Seq Spelled Symmetric Tables Tally Term Terms Test Track
    partition_of bijection_of not_bijection ends_of_half tends_of
    ℝ Reals Complex folded blocks Atoms atoms Expressed IsPoly ArePolys Polynomial identity_of
    split_family split_palindromes Simulation tabled Below Member Place Is Decides Tower
    tower tables Mixed Powered Exponential Under Letter nextPlaces spelling inTurn Turns Pieces
    Bank Carried Joint Poly identity_through
    pairs adjacentPairs oppositePairs successivePairs binomial summation subtotal
"""
_OURS = re.compile(r"(fact|given)_\d+|[bg]\d+")
_MAY_BE_KEYWORD = re.compile(
    r"throw|logNamed|_|(add|assert|binder|builtin|by|cbv|coinductive|dbg|declare|decreasing|def"
    r"|deprecated|docs|dsimproc|elab|eval|grind|include|inductive|init|leading|let|macro|match|max"
    r"|mod|nat|no|norm|partial|recommended|register|run|set|show|simproc|tactic|termination|test"
    r"|trailing|unif|unlock|with|without)_"
)
_WORD = re.compile(r"«[^»]*»|(?<![\w.'])(?:Statement\.)?[^\W\d][\w']*")


@dataclass(frozen=True)
class Declaration:
    name: str
    place: str  # definitions, statements or proofs
    text: str
    needs: tuple[str, ...]  # the declarations that it names
    parameters: tuple[str, ...]  # the invariants and the hypotheses that it is about

    @property
    def reference(self) -> Code:
        return call(self.name, *self.parameters)


class Source:
    """The declarations of an export, each after those that it needs."""

    def __init__(self) -> None:
        self.declarations: dict[str, Declaration] = {}
        self.variables: dict[str, str] = {REALS: "Reals"}  # with invariants and hypotheses
        self._taken = set(_TAKEN.split())
        self._facts: dict[tuple[str, str], Code] = {}

    def identifier(self, name: str) -> str:
        """A new identifier, as near to a user's name as it can be."""
        name = re.sub(r"[^\w']", "_", name)
        while name in self._taken or _OURS.fullmatch(name):
            name += "'"
        self._taken.add(name)
        plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9_']*", name) and not _MAY_BE_KEYWORD.match(name)
        return name if plain else f"«{name}»"

    def declare(
        self,
        place: str,
        keyword: str,
        name: str,
        type_: str,
        body: str,
        note: str = "",
        closed: bool = False,
    ) -> Declaration:
        """Unless it is closed, the invariants and hypotheses that it names are its parameters."""
        words = self._words(f"{type_} {body}")
        words |= self._words(" ".join(self.variables.get(word, "") for word in words))
        parameters = tuple(
            variable for variable in self.variables if variable in words and not closed
        )
        binders = "".join(f" ({variable} : {self.variables[variable]})" for variable in parameters)
        short = name.removeprefix("Statement.")
        head = f"{keyword} {short}{binders} : {type_} :="
        text = f"{head} {body}" if len(head) + len(body) < WIDTH else f"{head}\n  {body}"
        text = text if place == "proofs" else "\n".join(map(_folded, text.splitlines()))
        needs = tuple(sorted(words & self.declarations.keys()))
        made = Declaration(name, place, f"{note}\n{text}".lstrip(), needs, parameters)
        self.declarations[name] = made
        return made

    def fact(self, keyword: str, type_: str, body: str) -> Code:
        """A step of a proof, which is declared only once."""
        if (type_, body) not in self._facts:
            name = f"fact_{len(self._facts)}"
            self._facts[type_, body] = self.declare("proofs", keyword, name, type_, body).reference
        return self._facts[type_, body]

    def parameters(self, text: str) -> list[str]:
        """The invariants and hypotheses that the text names."""
        words = self._words(text)
        words |= self._words(" ".join(self.variables.get(word, "") for word in words))
        return [variable for variable in self.variables if variable in words]

    def closure(self, names: Iterable[str]) -> list[Declaration]:
        """These declarations and all that they need."""
        needed, stack = set(), list(names)
        while stack:
            if (name := stack.pop()) not in needed:
                needed.add(name)
                stack += self.declarations[name].needs
        return [declaration for name, declaration in self.declarations.items() if name in needed]

    @staticmethod
    def _words(text: str) -> set[str]:
        return set(_WORD.findall(re.sub(r'"[^"]*"|\(\w+ :=', " ", text)))
