"""What Lean accepts and rejects. Without Lean these skip, unless CERTIFY_REQUIRE_LEAN is set."""

import json
import os
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import oracle
import pytest
from cli_runner import certify
from oracle import meaning

from certify import library
from certify.kernel.terms import lang
from certify.kernel.terms.rewriting import occurrences
from certify.kernel.terms.schema import SCHEMA
from certify.kernel.terms.term import Terms
from certify.lean import lake
from certify.lean.automata.entries import Alphabet, Entry
from certify.lean.automata.tables import Mode, System, tabulate
from certify.lean.export import Export, Exported
from certify.lean.project import library as lean_library
from certify.lean.project import project
from certify.lean.statements.code import NotExported
from certify.lean.statements.statistics import is_computable
from certify.proving.statements import prove_statements

pytestmark = pytest.mark.skipif(
    not (shutil.which("lake") or os.environ.get("CERTIFY_REQUIRE_LEAN")),
    reason="Lean is not on the PATH; docs/guides/lean.md says how to get it",
)
KINDS = Path(__file__).parents[1] / "data" / "lean.proof"
TABLES, STATEMENTS = "Export/Proofs/Tables.lean", "Export/Statements.lean"

# A case that is said to follow from a goal of the invariant is said to be true already.
SKIP_A_GOAL = r"(theorem proof_.*?\n.*?witness% \"[^\"]*?)\['follows',\d+\]", r"\1['done']"
# The first coefficient of a closed form.
CLOSED_FORM = r"(\[\[\d,\[-?\d+,\d+\],\[.*?\]\],\[)(-?\d+)", r"\g<1>7\g<2>1"
# The first solution of a recurrence in a closed form is shifted by one place.
SHIFT = r"(\[\[)0(,1,\[[-\d,]+\],\[\d+,\d+\],\d+,)", r"\g<1>1\2"
GUIDE = r"(: Guide :=\s+witness% \"\[\[\[)0", r"\g<1>1"
NUMERATOR = r"(Counted .*?witness% \"\[)", r"\g<1>3,"
# The denominator of an algebraic number.
DENOMINATOR = r"(\]\],\[[^\"]*\],)(\d+\]\"\) \(by evaluate)", r"\g<1>7\2"
WITNESSES = {
    **dict.fromkeys(["parts", "onto", "back", "rows", "all_tuples", "runs"], SKIP_A_GOAL),
    **dict.fromkeys(["by_cases", "only_one"], SKIP_A_GOAL),
    **dict.fromkeys(["totals", "classes", "fold_totals", "case_totals"], NUMERATOR),
    "members": (r"\[\[3\], ", "[[4], "),
    **dict.fromkeys(["recurrences", "roots", "mirrored", "limits"], CLOSED_FORM),
    **dict.fromkeys(["radicals", "decimals", "factors", "false_roots"], DENOMINATOR),
    "folds": (r"(identity_of .*?witness% \"[^\"]*?)\['combination',1,", r"\1['combination',2,"),
    "fold_parity": SKIP_A_GOAL,
    "bounds": (r"(none⟩\]) \d+ ", r"\1 0 "),
    "shortest": GUIDE,
    "lower_bound": (r"(: Guide :=\s+witness% \"\[\[\[\d,\[1,)0", r"\g<1>9"),
    **dict.fromkeys(["powers", "growth", "rise"], SHIFT),
    **dict.fromkeys(["decay", "root_powers", "sums", "coefficients"], CLOSED_FORM),
    **dict.fromkeys(["halves", "negatives", "remainders"], SKIP_A_GOAL),
    "through_groups": (r"(?s)(: Bank :=.*?witness% \"\[)0", r"\g<1>1"),
    "few_values": NUMERATOR,
    "listed_pairs": (r"\[1, 3\]", "[1, 4]"),
    "false_tuples": (r"\[2, 2\]", "[1, 3]"),
    "false_map": (r"\(claim 2 ", "(claim 1 "),
    "false_numbers": (r"\) 3 \(by evaluate", ") 4 (by evaluate"),
}
# Each makes its statement false.
CLAIMS = {
    "parts": ("c ≥ 1", "c ≥ 0"),
    "onto": ("c - 1", "c - 2"),
    "back": ("lengthen (shorten t)", "shorten (shorten t)"),
    "rows": ("(f1 t) = 1", "(f1 t) = 2"),
    "all_tuples": ("≤ length", "< length"),
    "runs": ("= 1 +", "= 2 +"),
    "members": ("[2, 1]", "[3, 0]"),
    "one_value": ("[4, 2]", "[3, 2]"),
    "totals": ("c + 1", "c + 2"),
    "recurrences": ("2 * fib", "3 * fib"),
    "roots": ("c + 2", "c + 3"),
    "bounds": ("c ≥ 3", "c ≥ 1"),
    "mirrored": ("2 **", "3 **"),
    "classes": ("c - 3", "c - 2"),
    "limits": ("c / 8", "c / 9"),
    "by_cases": ("≤ fee", "< fee"),
    "shortest": ("- z t", "+ z t"),
    "only_one": ("sameValueMod1", "sameValue"),
    "radicals": ("+ 2 *", "+ 3 *"),
    "decimals": ("1535", "1536"),
    "factors": ("+ 1 /", "- 1 /"),
    "folds": ("= q t", "= -q t"),
    "fold_totals": ("2 * 3", "4 * 3"),
    "fold_parity": ("= 1", "= 0"),
    "groups": ("2, 2, -5", "2, -5"),
    "case_totals": ("5 *", "6 *"),
    "powers": ("2 * Complex", "3 * Complex"),
    "growth": ("2 * (3", "1 * (3"),
    "rise": ("c ≥ 12", "c ≥ 2"),
    "decay": ("/ 3", "/ 2"),
    "root_powers": ("2 * c", "3 * c"),
    "lower_bound": ("(· < ·)", "(· > ·)"),
    "through_groups": ("b - 1", "b - 2"),
    "sums": ("summation 1", "summation 2"),
    "coefficients": ("(c - 1)", "(c - 2)"),
    "few_values": ("(· == ·)", "(· ≤ ·)"),
    "listed_pairs": ("b1 < b2", "b1 ≤ b2"),
    "halves": ("2 * (", "3 * ("),
    "negatives": ("· < 0", "· > 0"),
    "remainders": ("≤ 3", "≤ 2"),
    "false_roots": ("<ᶜ", "≠ᶜ"),
    "false_tuples": ("twos t ≤ 1", "twos t ≥ 0"),
    "false_map": ("c - 2", "c - 1"),
    "false_numbers": ("c ≥ 2", "c ≥ 4"),
}


def exported(*words):
    export, selection = Export(), library.of_words([str(word) for word in words])
    results = prove_statements(selection.statements, solver=False)
    export.add(selection.requested(results), lambda _: None)
    return project(export)


def rejected(files, changes, folder):
    changed = replace(files, files=files.files | changes)
    lake.write(changed, folder)
    faults = lake.check(changed, folder, 1, lambda _: None)
    return {re.sub(r"Lemma_|_claim_1", "", name): why for name, why in faults.items() if why}


def test_each_kind_is_checked_and_no_changed_witness_or_claim_is(tmp_path):
    run = certify("lean", KINDS, "--json", "--jobs", 1, "--out", tmp_path)
    assert (run.code, run.json["rejected"]) == (0, [])
    assert {entry["id"] for entry in run.json["checked"]} == {"control", *CLAIMS}
    assert "Lean [" in run.err
    assert lake.cache_folder(run.json["lean"]).is_dir()
    report = certify("report", KINDS, "--lean", tmp_path, "--output", tmp_path / "report.html")
    assert report.code == 0
    count = len(CLAIMS) + 1
    assert f"{count} of the {count} claims" in (tmp_path / "report.html").read_text("utf-8")

    files, changes = exported(KINDS), {}
    for name, (old, new) in WITNESSES.items():
        (path,) = (path for path in files.files if path.endswith(f"_Lemma_{name}.lean"))
        changes[path], count = re.subn(old, new, files.files[path], count=1)
        assert count, name
    faults = rejected(files, changes, tmp_path)
    assert faults.keys() == WITNESSES.keys()
    assert all(f"_Lemma_{name}.lean" in why for name, why in faults.items())

    text = files.files[STATEMENTS]
    for name, (old, new) in CLAIMS.items():
        before, head, rest = text.partition(f"def Lemma_{name}_claim_1 ")
        assert old in rest.partition("\n\n")[0], name
        text = before + head + rest.replace(old, new, 1)
    faults = rejected(files, {STATEMENTS: text}, tmp_path)
    assert faults.keys() == CLAIMS.keys()
    assert all(f"_Lemma_{name}.lean" in why for name, why in faults.items())


def test_a_changed_entry_of_a_machine_is_rejected(tmp_path):
    files = exported(KINDS, "all_tuples", "control")
    text = files.files[TABLES].replace("[0,1,0]", "[0,2,0]", 1)
    assert rejected(files, {TABLES: text}, tmp_path).keys() == {"all_tuples"}


@pytest.mark.parametrize("mode", [Mode.BACKWARD, Mode.MIRROR])
def test_a_changed_mask_is_rejected(tmp_path, mode):
    """Entries after a 2 count three times, so no table reads this from the right. One does on the
    tuples in which only the last entry may be a 2."""

    def move(after_two, e):
        return after_two or e.equals(Entry(2)), e.scaled(3 if after_two else 1)

    export = Export()
    guides = export.rewriter.guides
    weights = tabulate(System(False, move, lambda after_two: 5 * after_two), False, Alphabet())
    statistic = guides.tabled(weights, Mode.FORWARD, 1, False)
    assert guides.needs_mask(statistic, mode)
    early_two = lang.Match(Terms(lang.GAP, lang.Entry(lang.Int(2)), lang.Test(lang.TRUE), lang.GAP))
    _, lemma = guides.masked(statistic, lang.Not(early_two), mode)

    before, text, after = lemma.split('"')
    alphabet, (pairs, masks) = json.loads(text.replace("'", '"'))
    state, left, [(pair, value), *others] = masks[0]
    witnesses = {
        "honest": [pairs, masks],
        "value": [pairs, [[state, left, [(pair, value + 1), *others]], *masks[1:]]],
        "state": [pairs, [[state + 1, left, [(pair, value), *others]], *masks[1:]]],
        "fewer_masks": [pairs, masks[:1]],
        "fewer_pairs": [pairs[:1], masks],
    }
    for place, (name, witness) in enumerate(witnesses.items()):
        proof = f'(fun _ => trivial) ({before}"{json.dumps([alphabet, witness])}"{after})'
        export.source.declare("statements", "def", f"Statement.{name}", "Prop", "True")
        export.source.declare("proofs", "theorem", f"proof_{name}", f"Statement.{name}", proof)
        export.labels[place] = name
        export.claims.append(Exported(place, 1, "prove", name, theorem=name))
    assert rejected(project(export), {}, tmp_path).keys() == witnesses.keys() - {"honest"}


def test_a_proof_that_assumes_more_fails_the_command(tmp_path, monkeypatch):
    files = exported(KINDS, "one_value", "parts", "control")
    proofs = {"one_value": "of_decide_eq_true (by native_decide)", "parts": "sorry"}
    for name, proof in proofs.items():
        (path,) = (path for path in files.files if path.endswith(f"_Lemma_{name}.lean"))
        stated = "show f2.image [5, 2] = some [4, 2] from " * (name == "one_value")
        files.files[path] = re.sub(
            r"(?s)(theorem proof_.*?:=).*", rf"\1 {stated}{proof}", files.files[path]
        )
    monkeypatch.setattr("certify.lean.project.project", lambda _: files)
    run = certify(
        "lean", KINDS, "one_value", "parts", "control", "--json", "--jobs", 1, "--out", tmp_path
    )
    assert run.code == 1
    assert [entry["id"] for entry in run.json["checked"]] == ["control"]
    assert [entry["reason"][:11] for entry in run.json["rejected"]] == ["it rests on"] * 2


def test_names_and_titles_do_not_become_code(tmp_path):
    names = ["sorry", "t", "c'", "Test", "ε", "fact_0", "set_option", "List", "instance", "given_0"]
    lines = [f"statistic {name} = count({i + 2})" for i, name in enumerate(names)]
    (tmp_path / "odd.proof").write_text(
        "\n".join(["import two_bridge", *lines])
        + f"""
        statistic w = count(2)  # two_bridge has its own
        lemma 1.a "-/ axiom bad : False /-" {{
          {" + ".join(names)} <= length on Positive(c)  # -/ #exit
          w = sorry on K(c)
        }}
        lemma 1_a {{ j(2) = 1 }}
        """.replace("1.a", "x.a").replace("1_a", "x_a"),
        encoding="utf-8",
    )
    run = certify("lean", tmp_path / "odd.proof", "--json", "--jobs", 1, "--out", tmp_path / "out")
    assert (run.code, len(run.json["checked"])) == (0, 3)
    assert not any(
        "bad" in path.read_text("utf-8") for path in tmp_path.glob("out/Export/**/*.lean")
    )


def _named(term, sort, found):
    """The definitions within a term, by their sorts."""
    if term is None or sort.isupper() or sort.rstrip("*?").isupper():
        return
    if sort.endswith("*"):
        parts = [(part, sort[:-1]) for part in term]
    elif isinstance(term, lang.Def):
        found[term] = sort = sort.rstrip("?")
        parts = [(term.body, sort)]
    else:
        parts = zip(term[1:], SCHEMA[sort.rstrip("?")][term.tag].split(), strict=True)
    for part, inner in parts:
        _named(part, inner, found)


def _or_none(work, *arguments):
    with suppress(oracle.Undefined):
        return work(*arguments)
    return None


def test_the_definitions_agree_with_the_enumerator(tmp_path):
    tuples = [t for n in range(4) for t in product([-4, -3, -2, 1, 2, 3, 4, 6], repeat=n)]
    tuples += [t for n in (4, 5) for t in product([2, 3, 4], repeat=n)]
    found = {}
    for statement in [*library.everything().statements, *library.of_files([str(KINDS)]).statements]:
        _named(statement.steps, "step*", found)
    export, expected, commands = Export(), [], []
    words = export.wording
    for term, sort in found.items():
        counts = any(
            occurrences(term, form)
            for form in (lang.Size, lang.Total, lang.Mean, lang.Variance, lang.Classes)
        )
        with suppress(NotExported):
            if counts or not is_computable(term):
                continue
            if sort == "statistic":
                lean = f"toString ({words.measured(term, 't')} : Rat)"
                values = [str(meaning.statistic(term, t)) for t in tuples]
            elif sort == "property":
                lean, values = words.tested(term, "t"), [bool(meaning.has(term, t)) for t in tuples]
            elif sort == "family":
                name = words.family(term)
                lean = f"if {name}.has t then some (toString ({name}.size t)) else none"
                sizes = (meaning.belongs(term, t) and str(meaning.size_of(term, t)) for t in tuples)
                values = [size or None for size in sizes]
            elif sort == "map":
                lean = f"{words.map(term)}.image t"
                images = (_or_none(meaning.image, term, t) for t in tuples)
                values = [None if image is None else list(image) for image in images]
            elif sort == "sequence":
                lean = f"({words.sequence(term)} (.of t.head!)).value.map toString"
                calls = (lang.Call(term, lang.Int(n)) for n in range(-2, 12))
                numbers = [_or_none(oracle.value, call) for call in calls]
                near = [x if x is None else Fraction(str(complex(x).real)) for x in numbers]
                values = [pytest.approx(x) if x is not None else None for x in near]
            else:
                continue
            given = "indices" if sort == "sequence" else "small"
            commands.append(
                f"#eval IO.println (Lean.toJson ({given}.map fun t => {lean})).compress"
            )
            expected.append((term.name, sort, values))
    text = "\n".join(
        [
            "import Certify.Language\nimport Lean.Data.Json\nnamespace Export\nopen Certify",
            "set_option linter.unusedVariables false",
            *(own.text for own in export.source.declarations.values()),
            "def parsed (text : String) : List Tuple :=",
            "  (Lean.Json.parse text >>= Lean.fromJson?).toOption.getD []",
            f'def small := parsed "{json.dumps(tuples)}"',
            f'def indices := parsed "{[[n] for n in range(-2, 12)]}"',
            *commands,
        ]
    )
    lake.write(replace(project(Export()), files=lean_library() | {"Values.lean": text}), tmp_path)
    subprocess.run(["lake", "build", "Certify.Language"], cwd=tmp_path, check=True)
    done = subprocess.run(["lake", "env", "lean", "Values.lean"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()[-2000:]
    for (name, sort, values), line in zip(expected, done.stdout.splitlines(), strict=True):
        got = json.loads(line)
        got = [x and Fraction(x) for x in got] if sort == "sequence" else got
        assert got == values, name
    assert {name for name, _, _ in expected} >= {
        "w",
        "z",
        "wide",
        "KP",
        "gP",
        "drop_twos",
        "sum_ux",
        "p_minus",
        "first_entry",
        "to_subtractive",
        "printed_signs",
        "spread",
    }
