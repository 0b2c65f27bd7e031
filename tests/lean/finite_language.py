"""`lean/Certify/Language`, changed just so far that Lean can evaluate a statement.

A quantifier over tuples runs over a given pool, one over relatives runs over all the expansions of
the value, and the real numbers are fractions with 70 decimals. All else is the library's own text.
"""

from certify.lean.project import library

_POOL = """
class Pool where
  tuples : List Tuple
def pool [Pool] := Pool.tuples
"""
_EXPANSIONS = """
partial def expansions (x : Rat) : List Tuple :=
  if x = 0 then [[]] else [(1 / x).floor, (1 / x).ceil].eraseDups.flatMap fun (b : Int) =>
    if b.natAbs < 2 then [] else (expansions (b - 1 / x)).map (b :: ·)
def candidates (t : Tuple) : List Tuple :=
  let inside (x : Rat) := [x - x.floor, x - x.ceil]
  (inside (value t) ++ inside (-value t)).eraseDups.flatMap expansions
"""
_REALS = """
structure Reals
abbrev Reals.R (_ : Reals) := Rat
def snap (x : Rat) : Rat := if x.abs < 1 / 10 ^ 35 then 0 else (x * 10 ^ 70).floor / 10 ^ 70
partial def wholeRoot (n x guess : Nat) : Nat :=
  let next := ((n - 1) * guess + x / guess ^ (n - 1)) / n
  if next < guess then wholeRoot n x next else guess
def Reals.root (_ : Reals) (n : Nat) (x : Rat) : Rat :=
  let scaled := (x * 10 ^ (70 * n)).floor.toNat
  wholeRoot n scaled (2 ^ (scaled.log2 / n + 1)) / 10 ^ 70
"""
_LIMIT = """
def Tends (range : Int → Bool) (f : Int → Number) (limit : Number) (c : Int) :=
  if range c then (f c - limit).value.elim "none" (s!"{·} 0") else "outside"
"""
_COMPLEX_LIMIT = """
def Tends (range : Int → Bool) (f : Int → Complex ℝ) (limit : Complex ℝ) (c : Int) :=
  if range c then (f c - limit).value.elim "none" fun (x, y) => s!"{x} {y}" else "outside"
"""
_REACHED = "pool.filter (fun u => parts.any (· u)) ++ (pool.filter S).map f.apply"

# For each file: a text and what replaces it. With `…`, all from the start to the end is replaced.
_CHANGES = {
    "Tuples": [
        ("/-! ## Claims -/", f"{_POOL}variable [Pool]"),
        ("def Lists", "abbrev Lists"),
        ("∀ t, t ∈ l", "∀ t ∈ l ++ pool, t ∈ l"),
        ("def Partition", "abbrev Partition"),
        ("∀ t, howMany", "∀ t ∈ pool, howMany"),
        ("def Bijection", "abbrev Bijection"),
        ("∀ t, S t", "∀ t ∈ pool, S t"),
        (
            "∀ u, ∃ sources,",
            f"∀ u ∈ {_REACHED},\n ∃ sources ∈ [pool.filter (fun t => S t && f t == u)],",
        ),
    ],
    "Numbers": [
        ("def Condition.Holds", "abbrev Condition.Holds"),
        ("def Tends…ε).Holds", _LIMIT),
        ("/-! ## Counts and totals -/", "variable [Pool]"),
        ("if h : ∃ l, Lists l S…nothing", ".of ((pool.filter S).map s).sum"),
        ("if ∀ t, F.family", "if ∀ t ∈ pool, F.family"),
    ],
    "Values": [
        ("/-- `R t u` says", f"{_EXPANSIONS}/--"),
        ("Tuple → Prop", "Tuple → Bool"),
        ("Rat → Prop", "Rat → Bool"),
        ("∃ u, R t u", "∃ u ∈ candidates t, R t u"),
        ("∀ u, R t u", "∀ u ∈ candidates t, R t u"),
        ("∀ v, R t v", "∀ v ∈ candidates t, R t v"),
        ("if h : ∃ x,", "(((candidates t).map s).find? fun x =>"),
        ("then h.choose else 0", ").getD 0"),
    ],
    "Radicals": [
        ("open Lean.Grind…Ring.intCast", _REALS),
        ("⟨some (x, y)⟩", "⟨some (snap x, snap y)⟩"),
        ("some (x ≤ u)", "some (snap (x - u) ≤ 0)"),
        ("w.value.map (a = ·)", "w.value.map fun b => snap (a.1 - b.1) = 0 ∧ snap (a.2 - b.2) = 0"),
        ("def Tends…ε).Holds", _COMPLEX_LIMIT),
    ],
}


def _changed(text, old, new):
    start, _, end = old.partition("…")
    assert start in text, f"the library no longer has `{start}`"
    if not end:
        return text.replace(old, new)
    before, _, rest = text.partition(start)
    assert end in rest, f"the library no longer has `{end}`"
    return before + new + rest.partition(end)[2]


def source():
    """All of it, as one module."""
    parts = ["import Lean.Data.Json"]
    for name, changes in _CHANGES.items():
        text = library()[f"Certify/Language/{name}.lean"]
        for old, new in changes:
            text = _changed(text, old, new)
        for classical in "open Classical in\n", "open Classical\n", "noncomputable ":
            text = text.replace(classical, "")
        parts += [line for line in text.splitlines() if not line.startswith("import ")]
    parts += [
        "def parsed (text : String) : List Certify.Tuple :=",
        "  (Lean.Json.parse text >>= Lean.fromJson?).toOption.getD []",
    ]
    return "\n".join(parts) + "\n"
