/-! What the proof language says about tuples. Every statement of an export is written with the
definitions of this folder, and with nothing else from this library. -/
namespace Certify

abbrev Tuple := List Int
abbrev Statistic := Tuple → Rat
abbrev Property := Tuple → Bool

/-! ## Patterns -/

inductive Item
  | one (test : Int → Bool)  -- one entry that passes
  | many (test : Int → Bool)  -- any number of entries that pass, or none
export Item (one many)

def is (a : Int) : Item := one (· == a)
def anything : Item := many fun _ => true
def times (n : Nat) (a : Int) : List Item := List.replicate n (is a)

/-- After some entries that pass, or none, the rest of the tuple has the property. -/
def skipping (test : Int → Bool) (p : Property) : Property
  | [] => p []
  | b :: t => p (b :: t) || test b && skipping test p t

/-- The whole tuple matches the pattern. -/
def fits : List Item → Property
  | [] => List.isEmpty
  | one test :: rest => fun | [] => false | b :: t => test b && fits rest t
  | many test :: rest => skipping test (fits rest)

def ends (pattern : List Item) : Property := fits (anything :: pattern)

/-- The middle entry, if there is one, belongs to the right half. -/
def rightHalf (t : Tuple) : Tuple := t.drop (t.length / 2)

/-! ## Statistics and properties -/

/-- The number of non-empty prefixes that have the property. -/
def prefixes (p : Property) : Tuple → Int
  | [] => 0
  | b :: t => (if p [b] then 1 else 0) + prefixes (fun u => p (b :: u)) t

def count (pattern : List Item) : Statistic := fun t => prefixes (ends pattern) t
def sumOf (f : Int → Int) : Statistic := fun t => ((t.map f).sum : Int)
def absolute (b : Int) : Int := if b < 0 then -b else b
def remainder (x : Rat) (modulus : Nat) : Rat := x - modulus * (x / modulus).floor

/-- In each pair the first entry comes before the second, unless both are the middle entry. -/
def pairs (chosen : Tuple → List (Int × Int)) (test : Int → Int → Bool) : Statistic := fun t =>
  ((chosen t).countP fun (a, b) => test a b : Nat)
def adjacentPairs (t : Tuple) := t.zip t.tail
def oppositePairs (t : Tuple) := (t.take ((t.length + 1) / 2)).zip t.reverse
def successivePairs : Tuple → List (Int × Int)
  | a :: b :: t => (a, b) :: successivePairs t
  | _ => []

/-- Registers, numbered from 0, are reduced at the start and after each entry. -/
def fold (first : List Int) (modulus : Int) (step : (Nat → Int) → Int → List Int)
    (accept : (Nat → Int) → Bool) : Property := fun t =>
  let next (r : List Int) (b : Int) := (step (r.getD · 0) b).map (· % modulus)
  accept ((t.foldl next (first.map (· % modulus))).getD · 0)

/-- A fold with no modulus. -/
def folded (first : List Int) (step : (Nat → Int) → Int → List Int) (result : (Nat → Int) → Int) :
    Statistic := fun t => result ((t.foldl (fun r b => step (r.getD · 0) b) first).getD · 0)

/-! ## Families -/

structure Family where
  has : Property
  size : Statistic

/-- `K c` is the set of the tuples of `K` that have size `c`. -/
def Family.ofSize (F : Family) (c : Int) : Property := fun t => F.has t && F.size t == c
instance : CoeFun Family fun _ => Int → Property := ⟨Family.ofSize⟩

def tuples (entries : Int → Bool) (size : Statistic) : Family := ⟨fits [many entries], size⟩
def Family.such (F : Family) (p : Property) : Family := ⟨fun t => F.has t && p t, F.size⟩
def Family.ending (F : Family) (pattern : List Item) : Family := F.such (ends pattern)
def Family.halfEnding (F : Family) (pattern : List Item) := F.such fun t => ends pattern (rightHalf t)
def palindromes (F : Family) : Family := F.such fun t => t.reverse == t

/-! ## Maps -/

structure Map where
  image : Tuple → Option Tuple

/-- A statement that has `f t` in it also says `f.defined t`. -/
def Map.defined (f : Map) : Property := fun t => (f.image t).isSome
def Map.apply (f : Map) (t : Tuple) : Tuple := (f.image t).getD []
instance : CoeFun Map fun _ => Tuple → Tuple := ⟨Map.apply⟩

def Map.after (f g : Map) : Map := ⟨fun t => (g.image t).bind f.image⟩
def reverse : Map := ⟨fun t => some t.reverse⟩
def negate : Map := ⟨fun t => some (t.map (-·))⟩

/-- A case reads a tuple from the left, and gives an image for each way in which it matches. -/
abbrev Case := Tuple → List Tuple

def entry (rest : Int → Case) : Case | [] => [] | b :: t => rest b t
def the (a : Int) (rest : Case) : Case := entry fun b t => if b = a then rest t else []
def gap (rest : Tuple → Case) : Case := fun t =>
  (List.range (t.length + 1)).flatMap fun n => rest (t.take n) (t.drop n)
def run (a : Int) (rest : Nat → Case) : Case :=
  gap fun g t => if g.all (· == a) then rest g.length t else []
/-- Any number of blocks of `n` entries, each of which is given as a function of the place. -/
def blocks (n : Nat) (rest : List (Nat → Int) → Case) : Case := fun t =>
  (List.range (t.length / n + 1)).flatMap fun k =>
    rest ((List.range k).map fun i j => t.getD (i * n + j) 0) (t.drop (k * n))
def yields (guard : Bool) (image : Tuple) : Case := fun t =>
  if t.isEmpty && guard then [image] else []

/-- One entry of a case, which has to pass, and the entries that it becomes. -/
structure Letter where
  guard : Int → Bool
  image : Int → Tuple

/-- The places that may be next after `i` letters, if those from `start` to `stop` are a group. -/
def nextPlaces (start stop i : Nat) : List Nat :=
  if start < stop ∧ (i = start ∨ i = stop) then [start, stop] else [i]

def spelling (letters : List Letter) (start stop : Nat) : Nat → Case
  | i, [] => if letters.length ∈ nextPlaces start stop i then [[]] else []
  | i, b :: t => (nextPlaces start stop i).flatMap fun j => letters[j]?.elim [] fun l =>
    if l.guard b then (spelling letters start stop (j + 1) t).map (l.image b ++ ·) else []

/-- Some letters, then a group of them any number of times, and then some more. -/
def inTurn (before group after : List Letter) : Case :=
  spelling (before ++ group ++ after) before.length (before.length + group.length) 0

/-- The map has a value where exactly one case matches, in exactly one way. -/
def byCases (cases : List Case) : Map :=
  ⟨fun t => match cases.flatMap (· t) with | [u] => some u | _ => none⟩

/-! ## Claims -/

/-- The list has no repeats, and its members are exactly the set. -/
def Lists (l : List Tuple) (S : Property) : Prop := l.Nodup ∧ ∀ t, t ∈ l ↔ S t

def howMany : List Bool → Nat
  | [] => 0
  | b :: rest => b.toNat + howMany rest

/-- A tuple of `S` is in one part, and any other tuple is in none. -/
def Partition (S : Property) (parts : List Property) : Prop :=
  ∀ t, howMany (parts.map (· t)) = (S t).toNat

/-- `f` has a value on all of `S`, and reaches each tuple once for each part that holds it. -/
def Bijection (f : Map) (S : Property) (parts : List Property) : Prop :=
  (∀ t, S t → f.defined t) ∧
    ∀ u, ∃ sources, Lists sources (fun t => S t && f t == u) ∧
      sources.length = howMany (parts.map (· u))

end Certify
