"""The Lean statements of random claims, evaluated at small sizes and held against the oracle.

Lean checks a proof, but not that the statement says what the claim says. This does. For more seeds
than the tests take:

    PYTHONPATH=tests python tests/lean/statement_trials.py FIRST COUNT
"""

import json
import os
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import finite_language
import oracle
from generator.examples import example
from oracle import meaning
from oracle.arithmetic import subtract
from oracle.claims import admits
from oracle.expressions import make
from oracle.models import in_model
from oracle.round_trip import expanded

from certify.kernel import limits
from certify.kernel.terms import lang
from certify.lean.statements.claims import statement
from certify.lean.statements.code import REALS, NotExported
from certify.lean.statements.source import Source
from certify.lean.statements.wording import Wording
from certify.syntax import InputError, load_text

POOL, LOWEST, HIGHEST, BATCH = 150, -3, 12, 100
_SHORT = [t for n in range(4) for t in product(range(-3, 6), repeat=n)]
_FOR_EACH_C = "∀ c : Int, "
# Each invariant is given this definition, on both sides.
_MODEL = "sumOf fun b => b * b", make("sum", make("mul", make("var", "b"), make("var", "b")))


class Trial(NamedTuple):
    text: str  # of the proof file
    lean: str  # prints what the statement says at each size
    expected: dict  # for each size: true, false, outside; for a limit, the distance or none


def _says(claim, c):
    _, allowed, assertion = claim
    if admits(allowed, c) is False:
        return "outside"
    if assertion[0] != "limit":
        return str(oracle.holds_at(claim, c)).lower()
    with suppress(oracle.Undefined):
        return complex(subtract(*(oracle.value(side, c) for side in assertion[1:])))
    return "none"


def _all_of_its_size(family, size):
    """The tuples that a set is chosen from."""
    widest = meaning.layers(family)[-1]
    widest = make("palindromes", widest) if meaning.is_palindromic(family) else widest
    return oracle.elements(make("set", widest, make("int", size)))


def _expected(claim):
    """What the oracle says at each size within reach, and the tuples that it has looked at."""
    expected, pool, sets = {}, set(), []
    locate = meaning._located

    def watched(*arguments):
        sets.append(locate(*arguments))
        return sets[-1]

    oracle.forget()
    with suppress(oracle.OutOfReach), oracle.at_most(4 * POOL):
        for c in range(LOWEST, HIGHEST + 1):
            with patch.object(meaning, "_located", watched):
                said = _says(claim, c)
            with suppress(oracle.Undefined):
                wider = {
                    t for f, size in sets if size is not None for t in _all_of_its_size(f, size)
                }
                if len(wider) > POOL:
                    break
                expected[c], pool = said, wider
    return expected, pool


def _function_of_c(text):
    """The statement, as a function that says what it is at one c."""
    text = text.replace("∀ t, ", "∀ t ∈ pool, ").replace("∀ m : Nat, ", "∀ m ∈ List.range 20, ")
    if text.startswith(("Tends", "Complex.Tends")):
        return text
    if not text.startswith(_FOR_EACH_C):
        return f"fun _ => toString (decide ({text}))"
    scope, _, body = text.removeprefix(_FOR_EACH_C).partition(" → ")
    return f'fun c : Int => if {scope} then toString (decide ({body})) else "outside"'


def trial_of(claim, text):
    """None if no size of its range is within reach. Raises NotExported if it has no statement."""
    source = Source()
    with limits.metered(limits.STEPS):
        stated = statement(Wording(source), claim)
    if isinstance(induction := claim.assertion, lang.Induction):
        equation = lang.Cmp("==", induction.invariant, induction.formula)
        claim = lang.Claim(claim.scope, lang.Every(equation, induction.over))
    invariants = [part[1] for part in meaning.subterms(expanded(claim)) if part[:1] == ("opaque",)]
    model = tuple((name, _MODEL[1]) for name in invariants)
    expected, pool = _expected(expanded(in_model(expanded(claim), model)))
    inside = {c: said for c, said in expected.items() if said != "outside"}
    if not inside:
        return None
    if not stated.startswith((_FOR_EACH_C, "Tends", "Complex.Tends")):
        expected = dict([min(inside.items())])
    pool = sorted(pool | {(), *Random(text).sample(_SHORT, 25)})
    lines = [
        f'local instance : Pool := ⟨parsed "{json.dumps(pool)}"⟩',
        *(f"def {name} : Statistic := {_MODEL[0]}" for name in source.variables if name != REALS),
        *(declaration.text for declaration in source.declarations.values()),
        f"def said : Int → String := {_function_of_c(stated)}",
        f"def sizes : List Int := {list(expected)}",
    ]
    return Trial(text, "\n".join(lines), expected)


def random_trial(seed):
    """A trial, or else a word for why there is none."""
    made = example(f"lean {seed}")
    try:
        [(_, claim)] = load_text(made.text).statements[-1].claims()
        return trial_of(claim, made.text) or "out of reach"
    except InputError:
        return "refused"
    except (NotExported, limits.KernelError):
        return "no statement"


def _agrees(expected, printed):
    if isinstance(expected, str) or printed in ("none", "outside"):
        return printed == expected
    value = complex(*map(Fraction, printed.split()))
    return abs(value - expected) <= 1e-9 * (1 + abs(expected))


def _lean(folder, *arguments):
    environment = {**os.environ, "LEAN_PATH": str(folder)}
    command = ["lean", "-j1", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=900)
    return done.stdout.decode() + done.stderr.decode()


def disagreements(trials, folder):
    """A description of each trial in which Lean and the oracle differ."""
    if not (folder / "Finite.olean").exists():
        (folder / "Finite.lean").write_text(finite_language.source(), encoding="utf-8")
        log = _lean(folder, "Finite.lean", "-o", "Finite.olean")
        assert "error" not in log, log
    lines = [
        "import Finite\nopen Certify",
        "set_option linter.all false\nset_option linter.unusedVariables false",
        "set_option maxRecDepth 10000\nset_option compiler.extract_closed false",
        "set_option synthInstance.maxSize 10000",
        f"abbrev {REALS} : Reals := ⟨⟩",
    ]
    for i, trial in enumerate(trials):
        printing = f'#eval IO.println s!"trial {i}: {{",".intercalate (sizes.map said)}}"'
        lines += [f"namespace Trial{i}", trial.lean, printing, f"end Trial{i}"]
    (folder / "Trials.lean").write_text("\n".join(lines) + "\n", encoding="utf-8")
    log = _lean(folder, "Trials.lean")
    for i, trial in enumerate(trials):
        before, _, rest = log.partition(f"trial {i}: ")
        printed = rest.partition("\n")[0].split(",")
        if not rest:
            wrong = f"Lean cannot evaluate it: {before.partition('error')[2][:400]}"
        else:
            said = zip(trial.expected.items(), printed, strict=True)
            wrong = [f"c = {c}: {a}, but in Lean {b}" for (c, a), b in said if not _agrees(a, b)][
                :2
            ]
        if wrong:
            stated = trial.lean.partition("\n")[2]
            yield f"{trial.text}\n{stated}\n{wrong}"


def _main(first, count):
    counts, trials = Counter(), []
    with TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            trial = random_trial(seed)
            if isinstance(trial, str):
                counts[trial] += 1
            else:
                counts["false" if "false" in trial.expected.values() else "true"] += 1
                trials.append(trial)
            if len(trials) == BATCH or seed == first + count - 1:
                for description in disagreements(trials, Path(folder)):
                    counts["disagreements"] += 1
                    print(description, end="\n\n")
                print(f"# up to seed {seed}: {dict(counts)}", flush=True)
                trials = []
    return bool(counts["disagreements"])


if __name__ == "__main__":
    sys.exit(_main(*map(int, sys.argv[1:])))
