import Certify.Method.Relatives.Fractions
import Certify.Method.Automata.Systems
/-! A machine that makes choices has many runs on a path. A guide is a machine that makes none, and
gives the least weight of those runs, or their number up to 2. -/
namespace Certify.Method
noncomputable section

structure Choices (σ : Type) where
  runs : σ → List Bool → List Int
  stop : σ → List Int
  step : σ → Bool → List (σ × Int)
  runs_nil : runs p [] = stop p
  runs_cons : runs p (a :: x) = (step p a).flatMap fun e => (runs e.1 x).map (e.2 + ·)

/-- What a state adds at the end, and the next state and the weight for each letter. -/
structure Post where
  stop : Int
  down : Nat × Int
  up : Nat × Int

structure Guide where
  posts : List Post

namespace Guide

def post (G : Guide) : Nat → Post := nth G.posts ⟨0, (0, 0), (0, 0)⟩
def step (G : Guide) (d : Nat) (a : Bool) : Nat × Int := bif a then (G.post d).down else (G.post d).up

def value (G : Guide) : Nat → List Bool → Int
  | d, [] => (G.post d).stop
  | d, a :: x => (G.step d a).2 + G.value (G.step d a).1 x

def walk (G : Guide) : Nat → List Bool → Nat × Int
  | d, [] => (d, 0)
  | d, a :: x => match G.step d a with
    | (e, k) => match G.walk e x with
      | (last, sum) => (last, k + sum)

theorem value_append (G : Guide) : G.value d (x ++ y) = (G.walk d x).2 + G.value (G.walk d x).1 y := by
  induction x generalizing d <;> simp_all [walk, value, Int.add_assoc]

end Guide

/-- A long check is made in pieces, since the kernel frees no memory until it ends one. -/
def Below (n : Nat) (p : Nat → Bool) : Prop := ∀ d < n, p d

theorem Below.zero : Below 0 p := nofun

theorem Below.more (m n : Nat) (first : Below m p) (h : (List.range' m (n - m)).all p) : Below n p :=
  fun d small => if early : d < m then first d early
    else List.all_eq_true.1 h d (List.mem_range'_1.2 (by omega))

variable {σ : Type} [DecidableEq σ]

/-- A state of the machine, and by how much its lightest run exceeds what the guide has added so
far. Unless that is exact, it is a lower bound. -/
structure Member (σ : Type) where
  place : σ
  excess : Int
  exact : Bool

namespace Choices

def following (C : Choices σ) (l : List (Member σ)) (a : Bool) : List (Member σ) :=
  l.flatMap fun ⟨p, excess, exact⟩ => (C.step p a).map fun (q, k) => ⟨q, excess + k, exact⟩

def lightest (C : Choices σ) (G : Guide) (labels : List (List (Member σ))) : Nat → Bool :=
  fun d =>
    let l := nth labels [] d
    (l.all fun ⟨p, excess, _⟩ => (C.stop p).all ((G.post d).stop ≤ excess + ·)) &&
    (l.all (fun ⟨p, _, _⟩ => (C.stop p).isEmpty) ||
      l.any fun ⟨p, excess, exact⟩ => exact && (C.stop p).any ((G.post d).stop == excess + ·)) &&
    [true, false].all fun a => match G.step d a with
      | (e, k) =>
        ((C.following l a).all fun ⟨p, excess, _⟩ =>
          anyOf (nth labels [] e) fun ⟨q, own, _⟩ => q == p && k + own ≤ excess) &&
        (nth labels [] e).all fun ⟨q, own, exact⟩ => !exact ||
          anyOf (C.following l a) fun ⟨p, excess, exact⟩ => q == p && exact && k + own == excess

theorem lightest_sound (C : Choices σ) (h : Below labels.length (C.lightest G labels)) (x d) :
    ∀ m ∈ nth labels [] d, ∀ r ∈ C.runs m.place x, G.value d x ≤ m.excess + r ∧
      ∃ m ∈ nth labels [] d, m.exact ∧ ∃ r ∈ C.runs m.place x, G.value d x = m.excess + r := by
  have checked (d) {m} (hm : m ∈ nth labels [] d) := h d <|
    Nat.lt_of_not_le fun large => by simp [nth_eq, large] at hm
  clear h
  simp only [lightest, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, List.any_eq_true, beq_iff_eq,
    decide_eq_true_eq, List.isEmpty_iff, anyOf_eq] at checked
  induction x generalizing d with
  | nil =>
    intro m hm r hr
    simp only [C.runs_nil, Guide.value] at hr ⊢
    obtain ⟨⟨low, attained⟩, -⟩ := checked d hm
    exact ⟨low m hm r hr, attained.resolve_left fun none => by simp [none m hm] at hr⟩
  | cons a x ih =>
    intro m hm r hr
    obtain ⟨forward, back⟩ := (checked d hm).2 a (by cases a <;> simp)
    simp only [C.runs_cons, List.mem_flatMap, List.mem_map, Guide.value] at hr ⊢
    obtain ⟨e, he, r, hr, rfl⟩ := hr
    obtain ⟨n, hn, place, low⟩ := forward _ (List.mem_flatMap.2 ⟨m, hm, List.mem_map_of_mem he⟩)
    obtain ⟨bound, best, hbest, exact, k, hk, value⟩ := ih _ n hn r (place ▸ hr)
    obtain ⟨_, hs, ⟨same, still⟩, weight⟩ := (back best hbest).resolve_left (by simp [exact])
    simp only [following, List.mem_flatMap, List.mem_map] at hs
    obtain ⟨before, hbefore, f, hf, rfl⟩ := hs
    dsimp only at low weight same
    exact ⟨by omega, before, hbefore, still, _, ⟨f, hf, k, same ▸ hk, rfl⟩, by omega⟩

/-- The guide gives no more than the weight of any run. Here no member need be exact. -/
def lighter (C : Choices σ) (G : Guide) (labels : List (List (Member σ))) : Nat → Bool := fun d =>
  let l := nth labels [] d
  (l.all fun ⟨p, excess, _⟩ => (C.stop p).all ((G.post d).stop ≤ excess + ·)) &&
  [true, false].all fun a => match G.step d a with
    | (e, k) => (C.following l a).all fun ⟨p, excess, _⟩ =>
      anyOf (nth labels [] e) fun ⟨q, own, _⟩ => q == p && k + own ≤ excess

theorem lighter_sound (C : Choices σ) (h : Below labels.length (C.lighter G labels)) (x d) :
    ∀ m ∈ nth labels [] d, ∀ r ∈ C.runs m.place x, G.value d x ≤ m.excess + r := by
  have checked (d) {m} (hm : m ∈ nth labels [] d) := h d <|
    Nat.lt_of_not_le fun large => by simp [nth_eq, large] at hm
  clear h
  simp only [lighter, Bool.and_eq_true, List.all_eq_true, List.any_eq_true, beq_iff_eq,
    decide_eq_true_eq, anyOf_eq] at checked
  induction x generalizing d with
  | nil => exact fun m hm r hr => (checked d hm).1 m hm r (C.runs_nil ▸ hr)
  | cons a x ih =>
    intro m hm r hr
    simp only [C.runs_cons, List.mem_flatMap, List.mem_map, Guide.value] at hr ⊢
    obtain ⟨e, he, r, hr, rfl⟩ := hr
    obtain ⟨n, hn, place, low⟩ := (checked d hm).2 a (by cases a <;> simp) _
      (List.mem_flatMap.2 ⟨m, hm, List.mem_map_of_mem he⟩)
    have := ih _ n hn r (place ▸ hr)
    dsimp only at low; omega

/-- No member more than twice. -/
def thinned (l : List σ) : List σ := l.foldr (fun p rest => if 2 ≤ rest.count p then rest else p :: rest) []

theorem thinned_sum (f : σ → Nat) (l) : min ((thinned l).map f).sum 2 = min (l.map f).sum 2 := by
  have many (p) (l : List σ) : l.count p * f p ≤ (l.map f).sum := by
    induction l with
    | nil => simp
    | cons a l ih => by_cases h : a = p <;> simp [h, Nat.add_mul] <;> omega
  induction l with
  | nil => rfl
  | cons p l ih =>
    rw [thinned, List.foldr_cons, ← thinned]
    split
    · have := Nat.le_trans (Nat.mul_le_mul_right (f p) ‹2 ≤ _›) (many p _)
      simp only [List.map_cons, List.sum_cons]; omega
    · simp only [List.map_cons, List.sum_cons]; omega

def counts (C : Choices σ) (G : Guide) (labels : List (List σ)) : Bool :=
  (List.range labels.length).all fun d =>
    let l := nth labels [] d
    (G.post d).stop == (min (l.map fun p => (C.stop p).length).sum 2 : Nat) &&
    [true, false].all fun a => (G.step d a).2 == 0 && (G.step d a).1 < labels.length &&
      (thinned (l.flatMap fun p => (C.step p a).map (·.1))).isPerm (nth labels [] (G.step d a).1)

theorem counts_sound (C : Choices σ) (h : C.counts G labels) (x d) (inside : d < labels.length) :
    G.value d x = (min ((nth labels [] d).map fun p => (C.runs p x).length).sum 2 : Nat) := by
  simp only [counts, Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq,
    decide_eq_true_eq, List.isPerm_iff] at h
  induction x generalizing d with
  | nil => simpa only [C.runs_nil, Guide.value] using (h d inside).1
  | cons a x ih =>
    obtain ⟨⟨zero, next⟩, same⟩ := (h d inside).2 a (by cases a <;> simp)
    rw [Guide.value, zero, Int.zero_add, ih _ next, ← (same.map _).sum_nat, thinned_sum]
    congr 2
    generalize nth labels [] d = l
    induction l <;> simp_all [C.runs_cons, Function.comp_def]

end Choices

/-! ## A guide, as a statistic of the tuple that spells the path -/

def pathAfter : Option Bool → List Digit → List Bool
  | none => path
  | some s => onward s

def opening (last : Option Bool) (s : Bool) : List Bool := last.elim [s] (joint · s)

/-- The sign and the digit of an entry, and how much the digit grows with its variable. -/
def Entry.digits (e : Entry) : Option (Digit × Nat) :=
  if e.slope = 0 ∨ 2 ≤ e.base ∧ 0 < e.slope ∨ e.base ≤ -2 ∧ e.slope < 0
  then some (digit e.base, e.slope.natAbs) else none

theorem Entry.digits_at (h : digits e = some (d, k)) : digit (e.at v) = (d.1, d.2 + k * v e.var) := by
  obtain ⟨sides, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 h
  have := Int.natAbs_mul e.slope (v e.var)
  have := @Int.mul_nonneg e.slope (v e.var)
  have := @Int.mul_nonpos_of_nonpos_of_nonneg e.slope (v e.var)
  have : e.slope = 0 → e.slope * v e.var = 0 := by simp +contextual
  rw [Int.natAbs_natCast] at *
  refine Prod.ext (decide_eq_decide.2 ?_) ?_ <;> simp only [digit, «at»] <;> omega

def Guide.scan (G : Guide) (opposite : Bool) : Scan (Nat × Option Bool) where
  value s t := G.value s.1 (pathAfter s.2 (t.map fun b => digit (signed opposite b)))
  move s e := (e.scale (signed opposite 1)).digits.bind fun (d, k) =>
    let first := G.walk s.1 (opening s.2 d.1 ++ .replicate d.2 d.1)
    let loop := G.walk first.1 (.replicate k d.1)
    if loop.1 = first.1
    then some ((first.1, some d.1), .make first.2 loop.2 (e.scale (signed opposite 1)).var) else none
  move_eq {s e s' x} h v t := by
    obtain ⟨⟨d, k⟩, found, rest⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨closes, same⟩ := Option.ite_none_right_eq_some.1 rest
    obtain ⟨rfl, rfl⟩ := Prod.mk.inj (Option.some.inj same)
    have own := Entry.digits_at (v := v) found
    rw [Entry.scale_at, show signed opposite 1 * e.at v = signed opposite (e.at v) by
      cases opposite <;> simp [signed]] at own
    have spelled (n u) : pathAfter s.2 ((d.1, d.2 + n) :: u) =
        (opening s.2 d.1 ++ .replicate d.2 d.1) ++ (.replicate n d.1 ++ onward d.1 u) := by
      cases s.2 <;> simp [pathAfter, opening, path, onward, ← List.replicate_append_replicate]
    rw [List.map_cons, own, spelled, G.value_append, Entry.make_at, Int.add_assoc]
    congr 1
    clear h rest same own
    induction v (e.scale (signed opposite 1)).var with
    | zero => simp [pathAfter]
    | succ n ih =>
      rw [Nat.mul_succ, Nat.add_comm, ← List.replicate_append_replicate, List.append_assoc,
        G.value_append, closes, ih]
      grind

def Guide.statistic (G : Guide) (opposite : Bool) : Statistic := fun t => G.value 0 (pathOf opposite t)

theorem Computes.guide [Tables] (G : Guide) (opposite) (W : Simulation (Nat × Option Bool))
    (each : Below n fun k => W.links[k]?.all ((G.scan opposite).system.obeys (table i) W))
    (h : !(table i).paired && W.has 0 (0, none) (table i).start && W.links.length == n) :
    Computes .forward (G.statistic opposite) i 1 := Scan.computes (G.scan opposite) (s := (0, none)) (W := W) <| by
  simp only [Scan.check, System.simulates, Bool.and_eq_true, beq_iff_eq, List.all_eq_true] at h ⊢
  refine ⟨h.1.1, h.1.2, fun l listed => ?_⟩
  obtain ⟨k, small, rfl⟩ := List.getElem_of_mem listed
  simpa [small] using each k (h.2 ▸ small)

end
end Certify.Method
