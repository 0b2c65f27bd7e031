import Certify.Method.Automata.Systems
/-! Patterns, counts, sums and folds read a tuple from the left with finite memory. -/
namespace Certify.Method
noncomputable section

def testOf : Item → Int → Bool
  | .one test | .many test => test

/-- A way to tell that the tests of a pattern treat all values of an entry alike. -/
structure Pattern (items : List Item) where
  sees : Entry → Bool
  sound : sees e → ∀ v, ∀ item ∈ items, testOf item (e.at v) = testOf item e.base

def Pattern.nil : Pattern [] := ⟨fun _ => true, by simp⟩

def Pattern.cons (g : Guard fun x => testOf item (x 0)) (rest : Pattern items) :
    Pattern (item :: items) where
  sees e := (g.on [e]).isSome && rest.sees e
  sound {e} h v := by
    simp only [Bool.and_eq_true, Option.isSome_iff_exists] at h
    obtain ⟨⟨b, hb⟩, h⟩ := h
    have first := g.sound hb fun _ => 0
    have other := g.sound hb v
    simp only [List.mem_cons, forall_eq_or_imp]
    exact ⟨by simp_all [Entry.at], rest.sound h v⟩

def Pattern.one (g : Guard fun x => test (x 0)) (rest : Pattern items) :
    Pattern (.one test :: items) := .cons g rest
def Pattern.many (g : Guard fun x => test (x 0)) (rest : Pattern items) :
    Pattern (.many test :: items) := .cons g rest

/-- The places in a pattern that follow place `i`, where `rest` begins, after the entry `b`. -/
def successors (b : Int) : List Item → Nat → List Nat
  | [], _ => []
  | .one test :: _, i => bif test b then [i + 1] else []
  | .many test :: rest, i => (bif test b then [i] else []) ++ successors b rest (i + 1)

theorem fits_cons (h : items.drop i = rest) :
    fits rest (b :: t) = (successors b rest i).any fun j => fits (List.drop j items) t := by
  induction rest generalizing i with
  | nil => rfl
  | cons item rest ih =>
    have next : items.drop (i + 1) = rest := by rw [← List.tail_drop, h]; rfl
    cases item with
    | one test => cases passes : test b <;> simp [fits, successors, passes, next]
    | many test =>
      cases passes : test b <;> simp [fits, skipping, successors, passes, ih next, h, Bool.or_comm]

theorem successors_congr (h : ∀ item ∈ rest, testOf item a = testOf item b) :
    successors a rest i = successors b rest i := by
  induction rest generalizing i with
  | nil => rfl
  | cons item rest ih =>
    have := @ih (i + 1) fun x hx => h x (.tail _ hx)
    have := h item (.head _)
    cases item <;> simp_all [successors, testOf]

def fitsFrom (items : List Item) (places : List Nat) : Property := fun t =>
  places.any fun i => fits (items.drop i) t

def advance (items : List Item) (places : List Nat) (b : Int) : List Nat :=
  (places.flatMap fun i => successors b (items.drop i) i).eraseDups

theorem Pattern.advance_at (P : Pattern items) (h : P.sees e) :
    fitsFrom items places (e.at v :: t) = fitsFrom items (advance items places e.base) t := by
  have same (i : Nat) := successors_congr (i := i) (rest := items.drop i)
    fun x hx => P.sound h v x (List.mem_of_mem_drop hx)
  have step (i) := fits_cons (i := i) (b := e.at v) (t := t) (items := items) rfl
  simp only [fitsFrom, advance, step, same]
  rw [Bool.eq_iff_iff]
  simp only [List.any_eq_true, List.mem_eraseDups, List.mem_flatMap]
  grind

def Pattern.matcher (P : Pattern items) : Scan (List Nat) where
  value places t := (fitsFrom items places t).toNat
  move places e := if P.sees e then some (advance items places e.base, .const 0) else none
  move_eq h v t := by split at h <;> cases h; simp [P.advance_at ‹_›]

def Pattern.counter (P : Pattern items) : Scan (List Nat) where
  value places := prefixes (fitsFrom items places)
  move places e :=
    let next := advance items places e.base
    if P.sees e then some (next, .const (if fitsFrom items next [] then 1 else 0)) else none
  move_eq h v t := by
    dsimp only at h; split at h <;> cases h; simp [prefixes, P.advance_at ‹_›]

theorem fitsFrom_start : fitsFrom items [0] = fits items := by funext t; simp [fitsFrom]

def adder {f : Int → Int} (a : Term fun x => f (x 0)) : Scan (List Nat) where
  value _ t := (t.map f).sum
  move s e := (a.on [e]).map (s, ·)
  move_eq h v t := by
    obtain ⟨x, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
    simpa using a.sound found v

def folder {step : (Nat → Int) → Int → List Int} (modulus : Int) (accept : (Nat → Int) → Bool)
    (a : Terms fun x => step (fun i => x (i + 1)) (x 0)) : Scan (List Int) where
  value r t := (accept
    ((t.foldl (fun r b => (step (r.getD · 0) b).map (· % modulus)) r).getD · 0)).toNat
  move r e := (a.on (e :: r.map .const)).bind fun l =>
    if l.all (·.slope % modulus == 0) then some (l.map (·.base % modulus), .const 0) else none
  move_eq {r e r' x} h v t := by
    obtain ⟨l, found, h⟩ := Option.bind_eq_some_iff.1 h
    split at h <;> cases h
    have h : l.all (·.slope % modulus == 0) := ‹_›
    have next : step (r.getD · 0) (e.at v) = l.map (·.at v) := by
      simpa [Function.comp_def] using a.sound found v
    have : (l.map (·.at v)).map (· % modulus) = l.map (·.base % modulus) := by
      simp only [List.map_map, List.map_inj_left]
      intro x hx
      obtain ⟨k, hk⟩ := Int.dvd_of_emod_eq_zero (beq_iff_eq.1 (List.all_eq_true.1 h x hx))
      simp [Entry.at, hk, Int.mul_assoc]
    simp only [List.foldl_cons, next, this, Entry.const_at, Int.zero_add]

/-- The length of the run of `a` that follows the first `skipped` entries. -/
def runAfter (skipped : Nat) (a : Int) (t : Tuple) : Int :=
  ((t.drop skipped).takeWhile (· == a)).length

def runner (a : Int) : Scan (List Nat) where
  value s t := match s with | [] => 0 | k :: _ => runAfter k a t
  move s e := match s with
    | [] => some ([], .const 0)
    | (k + 1) :: _ => some ([k], .const 0)
    | 0 :: _ => ((Guard.eq (.var 0) (.const a)).on [e]).map fun yes =>
      bif yes then ([0], .const 1) else ([], .const 0)
  move_eq {s e s' x} h v t := by
    match s with
    | [] | (k + 1) :: _ => cases h; simp [runAfter]
    | 0 :: _ =>
      obtain ⟨yes, found, h⟩ := Option.map_eq_some_iff.1 h
      have : (e.at v == a) = yes := Guard.sound _ found v
      cases yes <;> cases h <;> simp [runAfter, this, Int.add_comm]

variable [Tables]

theorem Accepts.fits (P : Pattern items) (W) (h : P.matcher.check [0] i W) :
    Accepts .forward (fits items) i := fun w => by
  simpa [Pattern.matcher, fitsFrom_start, Mode.spell] using P.matcher.sound h w

theorem Accepts.fold (a : Terms fun x => step (fun i => x (i + 1)) (x 0)) (W)
    (h : (folder (step := step) modulus accept a).check (first.map (· % modulus)) i W) :
    Accepts .forward (fold first modulus step accept) i := Scan.sound _ h

theorem Computes.count (P : Pattern (anything :: items)) (W) (h : P.counter.check [0] i W) :
    Computes .forward (count items) i 1 := fun w => by
  simpa [Pattern.counter, fitsFrom_start, Certify.count, ends] using P.counter.computes h w

theorem Computes.sum (a : Term fun x => f (x 0)) (W) (h : (adder (f := f) a).check [] i W) :
    Computes .forward (sumOf f) i 1 := Scan.computes _ h

theorem Computes.run (W) (h : (runner a).check [k] i W) :
    Computes .forward (fun t => runAfter k a t) i 1 := Scan.computes _ h

end
end Certify.Method
