"""What the commands of LaTeX and its common packages mean to a reader of mathematics."""

from __future__ import annotations

import unicodedata


def names(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _table(meanings: dict[str, str]) -> dict[str, str]:
    return {form: meaning for meaning, forms in meanings.items() for form in forms.split()}


# Commands that print nothing to be read, with their arguments as `Nodes.drop` takes them.
# Where the last argument is printed, as in \textcolor, it is left in place.
SILENT = _table({
    "": r"""\displaystyle \textstyle \scriptstyle \scriptscriptstyle \nonumber \notag \qedhere \qed
        \limits \nolimits \hline \relax \allowbreak \nobreak \protect \noindent \centering \hfill
        \tiny \scriptsize \footnotesize \small \normalsize \large \Large \strut \mathstrut \!
        \boxed \smash \mathop \mathbin \mathrel \mathord \mathopen \mathclose \mathclap \xspace
        \ensuremath \lefteqn \shoveleft \shoveright \displaybreak \boldmath \mathnormal \/
        \smallskip \medskip \bigskip \newpage \clearpage \global \popQED \begingroup \endgroup
        \endhead \endfirsthead \endfoot \endlastfoot \bfseries \itshape \em""",
    "{": r"\pushQED \phantom \hphantom \vphantom \cline \hhline \index \noalign",
    "*{": r"\vspace \tag",
    "[": r"\toprule \midrule \bottomrule \addlinespace \MoveEqLeft",
    "[{": r"\color \textcolor \colorbox \cellcolor \rowcolor \arrayrulecolor",
    "[({": r"\cmidrule",
    "{{": r"\setlength \addtolength \setcounter",
    "[{{": r"\rule",
})  # fmt: skip
LENGTHS = (r"\arraycolsep", r"\tabcolsep", r"\jot")  # each is set by `=` and a length

THIN_SPACES = names(r"\, \; \: \> ~ \thinspace \enspace") | {"\\ ", "\\\n"}
WIDE_SPACES = {r"\quad": "", r"\qquad": "", r"\hspace": "*{"}
SIZES = frozenset(
    [r"\left", r"\right", r"\middle"]
    + [f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")]
)
TEXTS = names(r"\text \mbox \hbox \textrm \textnormal \textup \textit \textbf \textsf \emph")
WORDS = frozenset([r"\mathrm", r"\operatorname", r"\mathit"])  # fonts in which names are set
SWITCHES = {r"\bf": r"\mathbf", r"\cal": r"\mathcal", r"\rm": r"\mathrm", r"\it": r"\mathit"}
INFIXES = {r"\over": r"\frac", r"\choose": r"\binom"}

# The one spelling of each symbol that has several.
SYMBOLS = _table({
    ">=": r"\ge \geq \geqslant \geqq ≥",
    "<=": r"\le \leq \leqslant \leqq ≤",
    "!=": r"\ne \neq ≠",
    ">": r"\gt",
    "<": r"\lt",
    ":=": r"\coloneqq \coloneq \triangleq",
    "-": "−",
    "*": r"\cdot \times \ast · ×",
    ":": r"\colon",
    "|": r"\vert \lvert \rvert",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\to": r"\rightarrow \longrightarrow →",
    r"\mapsto": r"\longmapsto",
    r"\dots": r"\ldots \cdots \hdots \dotsc \dotsb …",
    r"\emptyset": r"\varnothing ∅",
    r"\sqcup": r"\amalg \uplus ⊔",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac",
    r"\binom": r"\dbinom \tbinom",
    r"\pmod": r"\mod",
    r"\\": r"\cr \tabularnewline",
})  # fmt: skip
ARGUMENTS = {r"\pmod": 1, r"\multirow": 3} | dict.fromkeys(
    (r"\frac", r"\binom", r"\stackrel", r"\overset", r"\underset"), 2
)

RELATIONS = frozenset(["=", "!=", "<", "<=", ">", ">=", ":=", r"\equiv", r"\not\equiv", r"\approx"])
# With these too a formula asserts something, although not all of them can be read.
VERBS = RELATIONS | names(
    r"""\to \mapsto \in \notin \not\in \subset \subseteq \supset \supseteq \subsetneq \sim \simeq
    \cong \asymp \ll \gg \mid \nmid \iff \implies \Rightarrow \Leftrightarrow \propto \nleq \ngeq
    \nless \ngtr \not< \not> \not\le \not\ge \not\leq \not\geq \lesssim \gtrsim \doteq \overset
    \stackrel \underset \lneq \gneq \lneqq \gneqq \nleqslant \ngeqslant \not\leqslant \nequiv
    \not\geqslant \not\approx \napprox \not\subset \not\subseteq \nsubseteq \supsetneq \not\mid
    \prec \succ \preceq \succeq \eqqcolon \ncong \nsim \ni ≡ ≈ ≢ ⩽ ⩾"""
)
OPERATORS = names(r"+ - * / : \pm \mp \sqcup \cup \cap \circ \setminus \bmod")
OPENING = frozenset(["(", "[", r"\{", r"\lfloor", r"\lceil", r"\langle"])
CLOSING = frozenset([")", "]", r"\}", r"\rfloor", r"\rceil", r"\rangle"])

_GREEK = names(
    """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
    upsilon phi chi psi omega"""
)


def _character(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('MBD', 'MD')}")


# Each letter that is a command, with the character by which a definition may be named.
LETTERS = {f"\\{name}": _character(name) for name in (*_GREEK, *map(str.capitalize, _GREEK))}
SYMBOLS |= {character: command for command, character in LETTERS.items()}
VARIANTS = {rf"\var{name}": f"\\{name}" for name in ("epsilon", "phi", "theta", "rho", "sigma")}
LETTERS |= {variant: LETTERS[letter] for variant, letter in VARIANTS.items()} | {r"\ell": "l"}
VARIANTS[r"\ell"] = "l"

# Environments, with the arguments that follow their \begin.
DISPLAYS = {
    **dict.fromkeys(names("$$ equation displaymath align flalign gather multline eqnarray"), ""),
    **dict.fromkeys(("alignat", "xalignat"), "{"),
    **dict.fromkeys(("IEEEeqnarray", "empheq"), "[{"),
    **dict.fromkeys(("numcases", "subnumcases"), ""),
    "dmath": "[",
}
GRIDS = {
    **dict.fromkeys(names("split aligned gathered multlined cases dcases"), ""),
    **dict.fromkeys(names("matrix smallmatrix vmatrix pmatrix bmatrix"), ""),
    **dict.fromkeys(("array", "tabular", "longtable", "alignedat"), "[{"),
    "tabularx": "{{",
}
PICTURES = frozenset(["tikzpicture", "tikzcd", "picture", "CD", "thebibliography"])
