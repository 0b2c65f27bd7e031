import Certify.Language.Radicals
import Certify.Method.Folds.Polynomials
/-! Polynomials in radicals, each of which is a root of a polynomial in earlier ones. They are
reduced by the equations of the radicals, and their signs are read from intervals. -/
namespace Certify.Method
open Lean.Grind Field.NormNum
attribute [local instance] Semiring.natCast Ring.intCast
noncomputable section
variable {ℝ : Reals}

theorem powers_le {x y : ℝ.R} (low : 0 ≤ x) (h : x ≤ y) (n : Nat) : 0 ≤ x ^ n ∧ x ^ n ≤ y ^ n := by
  induction n with
  | zero => grind
  | succ n ih =>
    have := OrderedRing.mul_nonneg ih.1 low
    have := OrderedRing.mul_le_mul_of_nonneg_right ih.2 low
    have := OrderedRing.mul_le_mul_of_nonneg_left h (show 0 ≤ y ^ n by grind)
    rw [Semiring.pow_succ, Semiring.pow_succ]; grind

theorem le_of_powers {x y : ℝ.R} (degree : 0 < n) (low : 0 ≤ y) (h : x ^ n ≤ y ^ n) : x ≤ y := by
  refine Classical.byContradiction fun above => ?_
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_one.2 degree
  have positive (k : Nat) : 0 < x ^ k := by
    induction k with
    | zero => grind
    | succ k ih => rw [Semiring.pow_succ]; exact OrderedRing.mul_pos ih (by grind)
  have := OrderedRing.mul_le_mul_of_nonneg_right (powers_le low (show y ≤ x by grind) k).2 low
  have := OrderedRing.mul_lt_mul_of_pos_left (show y < x by grind) (positive k)
  rw [Semiring.pow_succ, Semiring.pow_succ] at h
  clear positive; grind

theorem root_eq {x : ℝ.R} (degree : 0 < n) (low : 0 ≤ x) : ℝ.root n (x ^ n) = x := by
  have ⟨sign, power⟩ := ℝ.is_root degree (powers_le low (Std.le_refl x) n).1
  exact Std.le_antisymm (le_of_powers degree low (by rw [power]; exact Std.le_refl _))
    (le_of_powers degree sign (by rw [power]; exact Std.le_refl _))

theorem ofRat_int (k : Int) : (ofRat k : ℝ.R) = k := (intCast_eq k).symm
theorem ofRat_zero : (ofRat 0 : ℝ.R) = 0 := (ofNat_eq 0).symm
theorem ofRat_one : (ofRat 1 : ℝ.R) = 1 := (ofNat_eq 1).symm

theorem ofRat_lt (h : a < b) : (ofRat a : ℝ.R) < ofRat b := by
  have top : 0 < (b - a).num := by
    have := @Rat.num_nonneg (b - a); have := @Rat.num_eq_zero (b - a); grind
  have : (0 : ℝ.R) < ofRat (b - a) := by
    rw [ofRat, Field.div_eq_mul_inv]
    exact OrderedRing.mul_pos (OrderedRing.pos_intCast_of_pos _ top)
      (Field.IsOrdered.inv_pos_iff.2 (OrderedRing.pos_natCast_of_pos _ (b - a).den_pos))
  rw [ofRat_sub] at this; grind

theorem ofRat_le (h : a ≤ b) : (ofRat a : ℝ.R) ≤ ofRat b := by
  by_cases same : a = b
  · rw [same]; exact Std.le_refl _
  · exact Std.le_of_lt (ofRat_lt (by grind))

/-! ## Radicals -/

/-- With degree 0 it stands for the variable `c`. -/
structure Radical where
  degree : Nat
  radicand : Poly
  low : Rat
  high : Rat

def radicalIn (l : List Radical) (i : Nat) : Radical := l.getD i ⟨0, [], 0, 0⟩

def Powers.bounds (l : List Radical) : Nat → Powers → Option (Rat × Rat)
  | _, [] => some (1, 1)
  | i, e :: m =>
    let r := radicalIn l i
    if e = 0 then bounds l (i + 1) m else if r.degree = 0 then none
    else (bounds l (i + 1) m).map fun (a, b) => (r.low ^ e * a, r.high ^ e * b)

def Poly.bounds (l : List Radical) : Poly → Option (Rat × Rat)
  | [] => some (0, 0)
  | (m, k) :: p => if k = 0 then bounds l p else (m.bounds l 0).bind fun (a, b) =>
    (bounds l p).map fun (u, v) => if 0 ≤ k then (k * a + u, k * b + v) else (k * b + u, k * a + v)

def Between (b : Rat × Rat) (x : ℝ.R) : Prop := ofRat b.1 ≤ x ∧ x ≤ ofRat b.2

/-- The first `n` radicals lie within their intervals. -/
def Enclosed (l : List Radical) (x : Nat → ℝ.R) (n : Nat) : Prop := ∀ i < n,
  let r := radicalIn l i
  r.degree ≠ 0 → (0 : ℝ.R) ≤ ofRat r.low ∧ Between (r.low, r.high) (x i)

theorem Powers.between {x : Nat → ℝ.R} (inside : Enclosed l x n) (short : i + m.length ≤ n)
    (h : bounds l i m = some b) : (0 : ℝ.R) ≤ ofRat b.1 ∧ Between b (value x i m) := by
  induction m generalizing i b with
  | nil => cases h; simp only [Between, value, ofRat_one]; grind
  | cons e m ih =>
    have short : i + 1 + m.length ≤ n := by simp at short; omega
    simp only [bounds] at h
    split at h
    · rw [value, ‹e = 0›, Semiring.pow_zero, Semiring.one_mul]; exact ih short h
    obtain ⟨degree, mapped⟩ := Option.ite_none_left_eq_some.1 h
    obtain ⟨⟨u, v⟩, found, rfl⟩ := Option.map_eq_some_iff.1 mapped
    obtain ⟨sign, low, high⟩ := inside i (by omega) degree
    obtain ⟨rest, below, above⟩ := ih short found
    have ⟨first, a⟩ := powers_le sign low e
    have ⟨second, b⟩ := powers_le (Std.le_trans sign low) high e
    simp only [Between, value, ofRat_mul, ofRat_npow]
    exact ⟨OrderedRing.mul_nonneg first rest,
      Std.le_trans (OrderedRing.mul_le_mul_of_nonneg_right a rest)
        (OrderedRing.mul_le_mul_of_nonneg_left below second),
      Std.le_trans (OrderedRing.mul_le_mul_of_nonneg_left above second)
        (OrderedRing.mul_le_mul_of_nonneg_right b (Std.le_trans rest (Std.le_trans below above)))⟩

theorem Poly.between {x : Nat → ℝ.R} (inside : ∀ term ∈ p, Enclosed l x term.1.length)
    (h : bounds l p = some b) : Between b (value x p) := by
  induction p generalizing b with
  | nil => cases h; simp only [Between, value, ofRat_zero]; grind
  | cons term p ih =>
    have ih := fun b => ih (b := b) fun term h => inside term (.tail _ h)
    obtain ⟨m, k⟩ := term
    simp only [bounds] at h
    split at h
    · rw [value, ‹k = 0›, Ring.intCast_zero, Semiring.zero_mul, AddCommMonoid.zero_add]
      exact ih _ h
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨⟨a, b⟩, first, ⟨u, v⟩, rest, rfl⟩ := h
    obtain ⟨-, low, high⟩ := Powers.between (inside _ (.head _)) (by simp) first
    obtain ⟨below, above⟩ := ih _ rest
    clear ih inside first rest
    split <;> simp only [Between, value, ofRat_add, ofRat_mul, ofRat_int] at *
    · have sign : (0 : ℝ.R) ≤ k := OrderedRing.nonneg_intCast_of_nonneg k ‹_›
      have := OrderedRing.mul_le_mul_of_nonneg_left low sign
      have := OrderedRing.mul_le_mul_of_nonneg_left high sign
      grind
    · have sign : (k : ℝ.R) ≤ 0 := OrderedRing.nonpos_intCast_of_nonpos k (by omega)
      have := OrderedRing.mul_le_mul_of_nonpos_left low sign
      have := OrderedRing.mul_le_mul_of_nonpos_left high sign
      grind

def Radical.check (l : List Radical) (i : Nat) (r : Radical) : Bool :=
  r.degree == 0 || r.radicand.all (·.1.length ≤ i) && (r.radicand.bounds l).any fun (a, b) =>
    0 ≤ r.low ∧ 0 ≤ r.high ∧ 0 ≤ a ∧ r.low ^ r.degree ≤ a ∧ b ≤ r.high ^ r.degree

/-- All the radicals of an export. -/
class Tower where
  list : List Radical
  checked : (List.range list.length).all fun i => (radicalIn list i).check list i

variable [Tower]

def radical : Nat → Radical := radicalIn Tower.list

def radicals (ℝ : Reals) (c : Int) (i : Nat) : ℝ.R :=
  if (radical i).degree = 0 then c else ℝ.root (radical i).degree <|
    (radical i).radicand.value fun j => if j < i then radicals ℝ c j else 0

theorem radicals_sound (i) (degree : (radical i).degree ≠ 0) :
    radicals ℝ c i ^ (radical i).degree = (radical i).radicand.value (radicals ℝ c) ∧
    (0 : ℝ.R) ≤ ofRat (radical i).low ∧ Between ((radical i).low, (radical i).high) (radicals ℝ c i) := by
  induction i using Nat.strongRecOn with | ind i ih => ?_
  have checked : (radical i).check Tower.list i := List.all_eq_true.1 Tower.checked i <|
    List.mem_range.2 <| Nat.lt_of_not_le fun large => degree (by simp [radical, radicalIn, large])
  simp only [Radical.check, Bool.or_eq_true, beq_iff_eq, degree, false_or, Bool.and_eq_true,
    Option.any_eq_true, decide_eq_true_eq] at checked
  obtain ⟨short, ⟨a, b⟩, found, low, high, sign, below, above⟩ := checked
  have inside := Poly.between (x := radicals ℝ c) (fun term h j early degree =>
    have := _root_.of_decide_eq_true (List.all_eq_true.1 short term h)
    (ih j (by omega) degree).2) found
  have nonneg {q} (h : 0 ≤ q) : (0 : ℝ.R) ≤ ofRat q := ofRat_zero (ℝ := ℝ) ▸ ofRat_le h
  have positive := Nat.pos_of_ne_zero degree
  have ⟨own, power⟩ := ℝ.is_root positive (Std.le_trans (nonneg sign) inside.1)
  rw [radicals, if_neg degree, Poly.value_congr (y := radicals ℝ c) short fun j h => if_pos h]
  refine ⟨power, nonneg low, le_of_powers positive own ?_, le_of_powers positive (nonneg high) ?_⟩
  all_goals rw [power, ← ofRat_npow]
  · exact Std.le_trans (ofRat_le below) inside.1
  · exact Std.le_trans inside.2 (ofRat_le above)

/-- The monomial as a lower one times a radicand, if one of its exponents is too high. -/
def Powers.lower (m : Powers) : Nat → Option (Powers × Poly) :=
  m.rec (fun _ => none) fun e m rest i =>
    bif Nat.ble 1 e && Nat.ble 1 (radical i).degree && Nat.ble (radical i).degree e
    then some (trimmed (e - (radical i).degree) m, (radical i).radicand)
    else (rest (i + 1)).map fun (n, p) => (trimmed e n, p)

theorem Powers.lower_value (h : lower m i = some (n, p)) :
    value (radicals ℝ c) i m = value (radicals ℝ c) i n * p.value (radicals ℝ c) := by
  induction m generalizing i n with
  | nil => cases h
  | cons e m ih =>
    have h : (bif _ then _ else (lower m (i + 1)).map _) = _ := h
    simp only [Bool.cond_eq_ite, Bool.and_eq_true, Nat.ble_eq] at h
    split at h
    · obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le ‹_ ∧ _›.2
      cases h
      rw [trimmed_value, value, Semiring.pow_add, (radicals_sound i (by omega)).1,
        Nat.add_sub_cancel_left]
      grind
    · obtain ⟨⟨_, _⟩, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
      rw [trimmed_value, value, ih found]; grind

namespace Poly

/-- `q + p`, where each monomial of `p` is lowered at most so many times. -/
def addLowered (fuel : Nat) : Poly → Poly → Poly :=
  fuel.rec (addTimes [] 1) fun _ again p q => p.rec q fun (m, k) _ rest =>
    (m.lower 0).rec (insert m k rest) fun (n, r) => again (addTimes n k r []) rest

theorem addLowered_value : value (radicals ℝ c) (addLowered fuel p q) =
    value (radicals ℝ c) q + value (radicals ℝ c) p := by
  induction fuel generalizing p q with
  | zero => exact addTimes_value.trans (by rw [Powers.value, Ring.intCast_one]; grind)
  | succ fuel again =>
    induction p with
    | nil => show value _ q = _ + 0; grind
    | cons term p ih =>
      obtain ⟨m, k⟩ := term
      show value _ ((m.lower 0).rec (insert m k (addLowered (fuel + 1) p q))
        fun (n, r) => addLowered fuel (addTimes n k r []) (addLowered (fuel + 1) p q)) = _
      cases h : m.lower 0 <;> simp only [insert_value, again, addTimes_value, ih, value]
      · grind
      · rw [Powers.lower_value h]; grind

def reduced (p : Poly) : Poly := addLowered 1000 p []

theorem reduced_value : value (radicals ℝ c) (reduced p) = value (radicals ℝ c) p := by
  rw [reduced, addLowered_value, value]; grind

/-- Whether it is at least 0, if its interval shows that. -/
def nonneg (p : Poly) : Option Bool := (p.bounds Tower.list).bind fun (a, b) =>
  if 0 ≤ a then some true else if b < 0 then some false else none

theorem nonneg_value (h : nonneg p = some truth) : 0 ≤ value (radicals ℝ c) p ↔ truth := by
  obtain ⟨⟨a, b⟩, found, h⟩ := Option.bind_eq_some_iff.1 h
  have ⟨low, high⟩ := between (x := radicals ℝ c) (fun _ _ i _ h => (radicals_sound i h).2) found
  have := @ofRat_le ℝ 0 a
  have := @ofRat_lt ℝ b 0
  have := @ofRat_zero ℝ
  clear found; grind

end Poly
end
end Certify.Method
