import Certify.Method.Folds.Atoms
/-! The folds, sums and counts of single entries in a claim, as one bank of registers. -/
namespace Certify.Method
noncomputable section

/-- A function of an entry that need not be a polynomial. -/
structure Feature where
  f : Int → Int
  term : Term fun x => f (x 0)

/-- In `steps`, number 0 is the entry, the next numbers are its features, and the atoms are the
registers. `runs` gives the registers after a run of some entry, whose length is number 0. -/
structure Bank where
  features : List Feature
  first : List Int
  steps : List Poly
  runs : List (Int × List Poly)

namespace Bank

def numbers (S : Bank) (b : Int) (j : Nat) : Int := (b :: S.features.map (·.f b)).getD j 0
def step (S : Bank) (i : Nat) : Poly := S.steps.getD i (.atom i)
def next (S : Bank) (r : Nat → Int) (b : Int) (i : Nat) : Int := (S.step i).at (S.numbers b) r
def state (S : Bank) (t : Tuple) : Nat → Int := t.foldl S.next (S.first.getD · 0)

def measure (e : Entry) : List Feature → Option (List Entry)
  | [] => some []
  | φ :: rest => (φ.term.on [e]).bind fun x => (measure e rest).map (x :: ·)

theorem measure_at (h : measure e l = some m) : m.map (·.at v) = l.map (·.f (e.at v)) := by
  induction l generalizing m with
  | nil => cases h; rfl
  | cons φ l ih =>
    simp only [measure, Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨x, first, rest, others, rfl⟩ := h
    have first : φ.f (e.at v) = _ := φ.term.sound first v
    simp [first, ih others]

/-- The registers after one more entry. -/
def read (S : Bank) (R : Nat → Poly) (e : Entry) : Option (Nat → Poly) :=
  (measure e S.features).map fun m i => (S.step i).put (((e :: m).map .ofEntry).getD · []) R

theorem read_at {v : Values} (h : read S R e = some R') :
    (fun i => (R' i).at (v ·) y) = S.next (fun i => (R i).at (v ·) y) (e.at v) := by
  obtain ⟨m, found, rfl⟩ := Option.map_eq_some_iff.1 h
  funext i
  rw [Poly.put_at, next]
  congr; funext j
  rw [Poly.getD_at, numbers, ← measure_at found]
  simp [Function.comp_def]

def afterRun (l : List Poly) (length : Poly) (R : Nat → Poly) (i : Nat) : Poly :=
  (l.getD i (.atom i)).put (fun _ => length) R

/-- By induction on the length of the run. -/
def isRun (S : Bank) (a : Int) (l : List Poly) : Bool :=
  l.length == S.steps.length && (S.read (afterRun l (.number 0) .atom) (.const a)).any fun R =>
    (List.range l.length).all fun i => (afterRun l [] .atom i).same (.atom i) &&
      (afterRun l (.mix 1 (.number 0) 1 (.const 1)) .atom i).same (R i)

theorem isRun_sound (h : isRun S a l) (r : Nat → Int) (n : Nat) :
    (List.replicate n a).foldl S.next r = fun i => (l.getD i (.atom i)).at (fun _ => n) r := by
  simp only [isRun, Bool.and_eq_true, beq_iff_eq, Option.any_eq_true, List.all_eq_true,
    List.mem_range] at h
  obtain ⟨length, R, found, same⟩ := h
  induction n with
  | zero =>
    funext i
    by_cases inside : i < l.length
    · simpa [afterRun] using (Poly.same_at (same i inside).1 (fun _ => 0) r).symm
    · simp [Nat.not_lt.1 inside]
  | succ n ih =>
    funext i
    rw [List.replicate_succ', List.foldl_append, ih, List.foldl_cons, List.foldl_nil]
    by_cases inside : i < l.length
    · have step := congrFun (read_at (v := fun _ => n) (y := r) found) i
      rw [← Poly.same_at (same i inside).2] at step
      simpa [afterRun] using step.symm
    · simp [next, step, Nat.not_lt.1 inside, length ▸ Nat.not_lt.1 inside]

/-- The registers after some runs, each of which is one entry or has a closed form. -/
def readAll (S : Bank) : List (Entry × Entry) → (Nat → Poly) → Option (Nat → Poly)
  | [], R => some R
  | (length, e) :: rest, R =>
    if length = .const 1 then (S.read R e).bind (S.readAll rest)
    else if length.negative = some false then (S.runs.find? (e = .const ·.1)).bind fun run =>
      S.readAll rest (afterRun run.2 (.ofEntry length) R)
    else none

def sound (S : Bank) : Bool := S.runs.all fun run => S.isRun run.1 run.2

theorem readAll_at {v : Values} (sound : sound S) (h : readAll S l R = some R') :
    (fun i => (R' i).at (v ·) y) = (l.flatMap fun (length, entry) =>
      List.replicate (length.at v).toNat (entry.at v)).foldl S.next fun i => (R i).at (v ·) y := by
  induction l generalizing R with
  | nil => cases h; rfl
  | cons piece l ih =>
    obtain ⟨length, e⟩ := piece
    rw [List.flatMap_cons, List.foldl_append]
    rw [readAll] at h
    split at h
    · obtain ⟨M, found, h⟩ := Option.bind_eq_some_iff.1 h
      rw [ih h, read_at found]; simp [*]
    obtain ⟨sign, rest⟩ := Option.ite_none_right_eq_some.1 h
    obtain ⟨run, found, later⟩ := Option.bind_eq_some_iff.1 rest
    obtain rfl : e = .const run.1 := by simpa using List.find?_some found
    have sign : 0 ≤ length.at v := by simpa using Entry.negative_at (v := v) sign
    rw [ih later]
    dsimp only
    rw [Entry.const_at, isRun_sound (List.all_eq_true.1 sound run (List.mem_of_find?_eq_some found)),
      Int.toNat_of_nonneg sign]
    simp only [afterRun, Poly.put_at, Poly.ofEntry_at]

end Bank

/-- The statistic is a polynomial in the registers. -/
def Carried (S : Bank) (s : Statistic) (p : Poly) : Prop := ∀ t, s t = p.at (fun _ => 0) (S.state t)

theorem Carried.sum (S : Bank) (i j : Nat)
    (h : S.first.getD i 0 == 0 && (S.step i).same (.mix 1 (.atom i) 1 (.number j))) :
    Carried S (sumOf (S.numbers · j)) (.atom i) := fun t => by
  have both := Bool.and_eq_true_iff.1 h
  have total (r : Nat → Int) : t.foldl S.next r i = r i + (t.map (S.numbers · j)).sum := by
    induction t generalizing r with
    | nil => simp
    | cons b t ih => simp [ih, Bank.next, Poly.same_at both.2, Int.add_assoc]
  rw [Poly.atom_at, Bank.state, total, beq_iff_eq.1 both.1, Int.zero_add, sumOf]

theorem Carried.count (test : Int → Bool) (h : Carried S (sumOf fun b => if test b then 1 else 0) p) :
    Carried S (count [one test]) p := fun t => by
  have last (u : Tuple) (b) : ends [one test] (u ++ [b]) = test b := by
    induction u with
    | nil => simp [ends, fits, skipping, anything]
    | cons a u ih => simp only [ends, fits, anything] at ih; simp [ends, fits, skipping, anything, ih]
  have total (u : Tuple) : prefixes (fun x => ends [one test] (u ++ x)) t =
      (t.map fun b => if test b then (1 : Int) else 0).sum := by
    induction t generalizing u with
    | nil => rfl
    | cons b t ih => have := ih (u ++ [b]); simp_all [prefixes]
  exact Eq.trans (congrArg Int.cast (total [])) (h t)

/-- The registers of a fold, as the numbers after its entry, stand in a bank from `offset` on. -/
def placed (entry : Poly) (offset n : Nat) (p : Poly) : Poly :=
  p.put ((entry :: (List.range n).map fun i => Poly.atom (offset + i)).getD · []) fun _ => []

theorem Carried.fold {step : (Nat → Int) → Int → List Int} {result : (Nat → Int) → Int}
    (steps : ArePolys (fun x => step (fun i => x (i + 1)) (x 0)) l)
    (last : IsPoly (fun x => result fun i => x (i + 1)) q) (S : Bank) (first : List Int) (offset : Nat)
    (h : first == (List.range l.length).map (fun i => S.first.getD (offset + i) 0) &&
      Poly.sameAll (l.map (placed (.number 0) offset l.length))
        ((List.range l.length).map fun i => S.step (offset + i))) :
    Carried S (folded first step result) (placed [] offset l.length q) := fun t => by
  have both := Bool.and_eq_true_iff.1 h
  let part (r : Nat → Int) := (List.range l.length).map fun i => r (offset + i)
  have value (e p : Poly) (x r) :
      (placed e offset l.length p).at x r = p.at ((e.at x r :: part r).getD · 0) fun _ => 0 := by
    simp only [placed, Poly.put_at, Poly.getD_at, List.map_cons, List.map_map, Function.comp_def,
      Poly.atom_at, Poly.nil_at, part]
  have one (r b) : step ((part r).getD · 0) b = part (S.next r b) := by
    have := Poly.sameAll_at both.2 (S.numbers b) r
    simp only [List.map_map, Function.comp_def, value, Poly.number_at] at this
    exact (steps ((b :: part r).getD · 0) fun _ => 0).trans this
  have all (r) : t.foldl (fun r b => step (r.getD · 0) b) (part r) = part (t.foldl S.next r) := by
    induction t generalizing r with
    | nil => rfl
    | cons b t ih => rw [List.foldl_cons, one, ih]; rfl
  rw [value, ← last, folded, beq_iff_eq.1 both.1, Bank.state]
  exact congrArg (fun l : List Int => (result (l.getD · 0) : Rat)) (all (S.first.getD · 0))

end
end Certify.Method
