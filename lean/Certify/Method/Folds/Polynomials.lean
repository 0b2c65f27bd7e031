/-! Polynomials in numbered variables, with integer coefficients. They are written with recursors,
which the kernel computes faster than definitions by cases. -/
namespace Certify.Method
open Lean.Grind
attribute [local instance] Ring.intCast
noncomputable section
variable {R : Type} [CommRing R]

/-- The exponent of each variable in turn. -/
abbrev Powers := List Nat
abbrev Poly := List (Powers × Int)

namespace Powers

def value (x : Nat → R) : Nat → Powers → R
  | _, [] => 1
  | i, e :: m => x i ^ e * value x (i + 1) m

def mul (a : Powers) : Powers → Powers :=
  a.rec id fun e m rest b => b.rec (e :: m) fun f n _ => Nat.add e f :: rest n

theorem mul_value {x : Nat → R} : value x i (mul a b) = value x i a * value x i b := by
  induction a generalizing b i with
  | nil => show value x i b = 1 * _; grind
  | cons e m ih => cases b with
    | nil => show value x i (e :: m) = _ * 1; grind
    | cons f n =>
      show x i ^ (e + f) * value x (i + 1) (mul m n) = _
      rw [ih, Semiring.pow_add, value, value]; grind

def same (a : Powers) : Powers → Bool :=
  a.rec (fun b => b.rec true fun _ _ _ => false) fun e _ rest b =>
    b.rec false fun f n _ => (Nat.beq e f).rec false (rest n)

theorem same_eq (h : same a b) : a = b := by
  induction a generalizing b with
  | nil => cases b; rfl; cases h
  | cons e m ih => cases b with
    | nil => cases h
    | cons f n =>
      have h : (Nat.beq e f).rec (motive := fun _ => Bool) false (same m n) = true := h
      cases first : Nat.beq e f <;> rw [first] at h
      · cases h
      · rw [Nat.eq_of_beq_eq_true first, ih h]

/-- With no 0 at the end, so that a monomial has only one form. -/
def trimmed (e : Nat) (m : Powers) : Powers := match e, m with | 0, [] => [] | e, m => e :: m

theorem trimmed_value {x : Nat → R} : value x i (trimmed e m) = x i ^ e * value x (i + 1) m := by
  unfold trimmed; split <;> simp only [value]; grind

theorem value_congr {x y : Nat → R} (h : ∀ j < i + m.length, x j = y j) :
    value x i m = value y i m := by
  induction m generalizing i with
  | nil => rfl
  | cons e m ih => rw [value, value, h i (by simp), ih fun j _ => h j (by simp; omega)]

end Powers

namespace Poly

def value (x : Nat → R) : Poly → R
  | [] => 0
  | (m, k) :: p => k * m.value x 0 + value x p

def insert (m : Powers) (k : Int) (p : Poly) : Poly :=
  p.rec [(m, k)] fun (n, j) q rest => (m.same n).rec ((n, j) :: rest) ((n, k + j) :: q)

variable {x : Nat → R}

theorem insert_value : value x (insert m k p) = k * m.value x 0 + value x p := by
  induction p with
  | nil => rfl
  | cons term q ih =>
    obtain ⟨n, j⟩ := term
    show value x ((m.same n).rec ((n, j) :: insert m k q) ((n, k + j) :: q)) = _
    cases h : m.same n <;> simp only [value, ih]
    · grind
    · rw [Powers.same_eq h, Ring.intCast_add]; grind

/-- `q + k * m * p`. -/
def addTimes (m : Powers) (k : Int) (p q : Poly) : Poly :=
  p.rec q fun (n, j) _ rest => insert (m.mul n) (k * j) rest

theorem addTimes_value : value x (addTimes m k p q) = value x q + k * m.value x 0 * value x p := by
  induction p with
  | nil => show value x q = _ + _ * 0; grind
  | cons term p ih =>
    show value x (insert _ _ (addTimes m k p q)) = _
    rw [insert_value, ih, Powers.mul_value, Ring.intCast_mul, value]; grind

/-- `r + k * p * q`. -/
def addProduct (k : Int) (p q r : Poly) : Poly := p.rec r fun (m, j) _ => addTimes m (k * j) q

theorem addProduct_value : value x (addProduct k p q r) = value x r + k * value x p * value x q := by
  induction p with
  | nil => show value x r = _ + _ * 0 * _; grind
  | cons term p ih =>
    show value x (addTimes _ _ q (addProduct k p q r)) = _
    rw [addTimes_value, ih, Ring.intCast_mul, value]; grind

/-- `j * p + k * q`. -/
def mix (j : Int) (p : Poly) (k : Int) (q : Poly) : Poly :=
  addTimes [] j p (q.map fun (m, a) => (m, k * a))

theorem mix_value : value x (mix j p k q) = j * value x p + k * value x q := by
  have : value x (q.map fun (m, a) => (m, k * a)) = k * value x q := by
    induction q <;> simp only [List.map, value, Ring.intCast_mul] <;> grind
  rw [mix, addTimes_value, this, Powers.value]; grind

def isZero (p : Poly) : Bool := p.all (·.2 == 0)

theorem isZero_value (h : isZero p) : value x p = 0 := by
  induction p with
  | nil => rfl
  | cons term p ih =>
    have both := Bool.and_eq_true_iff.1 h
    rw [value, ih both.2, beq_iff_eq.1 both.1, Ring.intCast_zero]; grind

theorem value_congr {y : Nat → R} (short : p.all (·.1.length ≤ i)) (h : ∀ j < i, x j = y j) :
    value x p = value y p := by
  induction p with
  | nil => rfl
  | cons term p ih =>
    have both := Bool.and_eq_true_iff.1 short
    have := _root_.of_decide_eq_true both.1
    rw [value, value, ih both.2, Powers.value_congr fun j _ => h j (by omega)]

def mul (p q : Poly) : Poly := addProduct 1 p q []
def same (p q : Poly) : Bool := (addTimes [] (-1) p q).isZero
def const (k : Int) : Poly := [([], k)]
def var (i : Nat) : Poly := [(List.replicate i 0 ++ [1], 1)]

@[simp] theorem mul_value : value x (mul p q) = value x p * value x q := by
  rw [mul, addProduct_value, value]; grind

theorem same_value (h : same p q) : value x p = value x q := by
  have := isZero_value (x := x) h
  rw [addTimes_value, Powers.value] at this; grind

@[simp] theorem const_value : value x (const k) = k := by simp only [const, value, Powers.value]; grind

@[simp] theorem var_value : value x (var i) = x i := by
  have (j : Nat) : Powers.value x j (List.replicate i 0 ++ [1]) = x (j + i) := by
    induction i generalizing j with
    | zero => show x j ^ 1 * 1 = x j; grind
    | succ i ih => rw [List.replicate_succ, List.cons_append, Powers.value, ih]; grind
  simp only [var, value, this, Nat.zero_add]; grind

/-- The monomial, with a polynomial in place of each variable. -/
def ofPowers (f : Nat → Poly) (m : Powers) : Nat → Poly :=
  m.rec (fun _ => const 1) fun e _ rest i => e.rec (rest (i + 1)) fun _ p => mul (f i) p

theorem ofPowers_value : value x (ofPowers f m i) = m.value (fun i => value x (f i)) i := by
  induction m generalizing i with
  | nil => exact const_value.trans Ring.intCast_one
  | cons e m ih =>
    induction e with
    | zero => exact ih.trans (by rw [Powers.value]; grind)
    | succ e more =>
      show value x (mul (f i) (ofPowers f (e :: m) i)) = _
      rw [mul_value, more, Powers.value, Powers.value]; grind

def subst (f : Nat → Poly) (p : Poly) : Poly := p.rec [] fun (m, k) _ => addTimes [] k (ofPowers f m 0)

theorem subst_value : value x (subst f p) = value (fun i => value x (f i)) p := by
  induction p with
  | nil => rfl
  | cons term p ih =>
    show value x (addTimes [] _ _ (subst f p)) = _
    rw [addTimes_value, ih, ofPowers_value, Powers.value, value]; grind

end Poly

end
end Certify.Method
