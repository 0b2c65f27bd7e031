import Certify.Method.Numbers.Series
/-! Closed forms in a natural number `n`: sums of terms `n^k * r^n`, times solutions of recurrences
whose roots are irrational. Equal terms are gathered, so an identity reduces to the empty sum. -/
namespace Certify.Method

/-- The solution that starts 1, 1, ..., 1 of `u (m + d) = rule₀ u m + rule₁ u (m + 1) + ...`. -/
def solution (rule : List Int) (m : Nat) : Rat :=
  if m < rule.length then 1
  else sigma (List.range rule.length) fun j =>
    if j < rule.length ∧ rule.length ≤ m then rule.getD j 0 * solution rule (m - rule.length + j)
    else 0
termination_by m
decreasing_by omega

theorem solution_step : solution rule (m + rule.length) =
    sigma (List.range rule.length) fun j => rule.getD j 0 * solution rule (m + j) := by
  rw [solution, if_neg (by omega)]
  exact sigma_congr fun j h => by simp [List.mem_range.1 h]

/-- `x^s` in lower powers, where `x^d = rule₀ + rule₁ x + ...` -/
def reducedPower (rule : List Int) : Nat → List Int
  | 0 => [1]
  | s + 1 => (List.range rule.length).map fun j =>
    (0 :: reducedPower rule s).getD j 0 + (reducedPower rule s).getD (rule.length - 1) 0 * rule.getD j 0

theorem solution_add (m s : Nat) : solution rule (m + s) =
    sigma (List.range rule.length) fun j => (reducedPower rule s).getD j 0 * solution rule (m + j) := by
  cases order : rule.length with
  | zero => rw [solution]; simp [order]
  | succ d =>
    induction s generalizing m with
    | zero => simp [reducedPower, List.range_succ_eq_map, Rat.add_zero]
    | succ s ih =>
      have step := @solution_step rule m
      rw [sigma_congr (g := fun j => (0 :: reducedPower rule s).getD j 0 * solution rule (m + j) +
        (reducedPower rule s).getD d 0 * (rule.getD j 0 * solution rule (m + j))) fun j listed => by
          rw [reducedPower, order, List.getD_eq_getElem?_getD, List.getElem?_map,
            List.getElem?_range (List.mem_range.1 listed)]
          simp only [Option.map_some, Option.getD_some, Nat.add_sub_cancel, Rat.intCast_add, Rat.intCast_mul]
          grind]
      rw [order] at step
      rw [sigma_add, sigma_mul, ← step, show m + (s + 1) = m + 1 + s by omega, ih]
      conv => lhs; rw [List.range_succ]
      rw [List.range_succ_eq_map]
      simp [Nat.add_assoc, Nat.add_comm 1, Rat.zero_add, Rat.add_zero]

/-- The solution at `step * n + shift`. It is said to grow no faster than the powers of `growth`,
as the remainder of `x^reach` shows, and no slower than those of `rise`. -/
structure Wave where
  shift : Nat
  step : Nat
  rule : List Int
  growth : Rat
  reach : Nat
  rise : Rat

def sameRat (a b : Rat) : Bool := a.num == b.num && Nat.beq a.den b.den
@[simp] theorem sameRat_iff : sameRat a b ↔ a = b :=
  ⟨fun h => by simp [sameRat] at h; exact Rat.ext h.1 h.2, by simp +contextual [sameRat]⟩

instance : DecidableEq Wave := fun a b => decidable_of_iff
  (Nat.beq a.shift b.shift && Nat.beq a.step b.step && a.rule == b.rule && sameRat a.growth b.growth &&
    Nat.beq a.reach b.reach && sameRat a.rise b.rise)
  (by cases a; cases b; simp [and_assoc])

structure Monomial where
  power : Nat
  ratio : Rat
  waves : List Wave

instance : DecidableEq Monomial := fun a b =>
  decidable_of_iff (Nat.beq a.power b.power && sameRat a.ratio b.ratio && a.waves == b.waves)
    (by cases a; cases b; simp [and_assoc])

def wavesAt (n : Nat) : List Wave → Rat
  | [] => 1
  | w :: rest => solution w.rule (w.step * n + w.shift) * wavesAt n rest

def Monomial.at (m : Monomial) (n : Nat) : Rat := (n : Rat) ^ m.power * m.ratio ^ n * wavesAt n m.waves
def Monomial.one : Monomial := ⟨0, 1, []⟩
def Monomial.mul (a b : Monomial) : Monomial :=
  ⟨a.power + b.power, a.ratio * b.ratio, a.waves ++ b.waves⟩

theorem mul_pow (a b : Rat) (n : Nat) : (a * b) ^ n = a ^ n * b ^ n := by
  induction n <;> simp_all [Rat.pow_succ] <;> grind
theorem pow_add (a : Rat) (m n : Nat) : a ^ (m + n) = a ^ m * a ^ n := by grind
theorem pow_mul (a : Rat) (m n : Nat) : a ^ (m * n) = (a ^ m) ^ n := by
  induction n <;> simp_all [Rat.pow_succ, Nat.mul_succ, pow_add]
@[simp] theorem one_pow (n : Nat) : (1 : Rat) ^ n = 1 := by induction n <;> simp_all [Rat.pow_succ]

@[simp] theorem Monomial.one_at : one.at n = 1 := by simp [one, «at», wavesAt]

theorem Monomial.mul_at : (mul a b).at n = a.at n * b.at n := by
  have append (l m : List Wave) : wavesAt n (l ++ m) = wavesAt n l * wavesAt n m := by
    induction l <;> simp_all [wavesAt, Rat.mul_assoc]
  simp only [mul, «at», append, mul_pow, pow_add]; grind

abbrev Form := List (Monomial × Rat)

namespace Form

def value (f : Form) (n : Nat) : Rat := sigma f fun p => p.2 * p.1.at n

@[simp] theorem value_nil : value [] n = 0 := rfl
theorem value_cons : value (p :: f) n = p.2 * p.1.at n + value f n := rfl

def single (m : Monomial) (k : Rat) : Form := if k.num = 0 then [] else [(m, k)]
def const (k : Rat) : Form := single .one k

@[simp] theorem single_value : (single m k).value n = k * m.at n := by
  unfold single; split <;> simp_all [value_cons, Rat.add_zero]
@[simp] theorem const_value : (const k).value n = k := by simp [const]

def insert (m : Monomial) (k : Rat) : Form → Form
  | [] => [(m, k)]
  | (a, x) :: rest => if m = a then single a (k + x) ++ rest else (a, x) :: insert m k rest

theorem insert_value : (insert m k f).value n = k * m.at n + f.value n := by
  fun_induction insert m k f
  · rfl
  · rw [value, sigma_append, ← value, ← value, single_value, value_cons]; grind
  · simp only [value_cons, *]; grind

def add (f g : Form) : Form := f.foldr (fun p => insert p.1 p.2) g

@[simp] theorem add_value : (add f g).value n = f.value n + g.value n := by
  induction f <;> simp_all [add, insert_value, value_cons, Rat.zero_add, Rat.add_assoc]

def scale (k : Rat) (f : Form) : Form := if k.num = 0 then [] else f.map fun p => (p.1, k * p.2)

@[simp] theorem scale_value : (scale k f).value n = k * f.value n := by
  unfold scale; split <;> simp_all [value, ← sigma_mul, Rat.mul_assoc]

def neg (f : Form) : Form := f.map fun p => (p.1, -p.2)

@[simp] theorem neg_value : (neg f).value n = -f.value n := by
  induction f <;> simp_all [neg, value_cons] <;> grind

/-- Replace each monomial by a form. -/
def bind (f : Form) (g : Monomial → Form) : Form :=
  f.foldr (fun p => add (scale p.2 (g p.1))) []

theorem bind_value : (bind f g).value n = sigma f fun p => p.2 * (g p.1).value n := by
  induction f <;> simp_all [bind]

def constant : Form → Option Rat
  | [] => some 0
  | [(m, k)] => if m = .one then some k else none
  | _ => none

theorem constant_value (h : constant f = some k) : f.value n = k := by
  unfold constant at h
  split at h <;> simp_all [value_cons, Rat.add_zero]

def mul (f g : Form) : Form :=
  match f.constant, g.constant with
  | some k, _ => if k = 1 then g else scale k g
  | _, some k => if k = 1 then f else scale k f
  | _, _ => f.bind fun m => g.map fun p => (m.mul p.1, p.2)

@[simp] theorem mul_value : (mul f g).value n = f.value n * g.value n := by
  unfold mul; split
  · rw [constant_value (f := f) ‹_›]; split <;> simp_all
  · rw [constant_value (f := g) ‹_›]; split <;> simp_all [Rat.mul_comm]
  · rw [bind_value, Rat.mul_comm, value.eq_1 f, ← sigma_mul]
    refine sigma_congr fun p _ => ?_
    have : value (g.map fun q => (p.1.mul q.1, q.2)) n = p.1.at n * g.value n := by
      simp only [value, sigma_map, Monomial.mul_at, ← sigma_mul]
      exact sigma_congr (by grind)
    grind

def pow (f : Form) : Nat → Form
  | 0 => const 1
  | k + 1 => mul (pow f k) f

@[simp] theorem pow_value : (pow f k).value n = f.value n ^ k := by
  induction k <;> simp_all [pow, Rat.pow_succ]

def line (a b : Rat) : Form := const a ++ single ⟨1, 1, []⟩ b

@[simp] theorem line_value : (line a b).value n = a + b * n := by
  rw [line, value, sigma_append, ← value, ← value]; simp [Monomial.at, wavesAt]

/-- `a` and `b`, if the form is `a + b * n`. -/
def affine : Form → Option (Rat × Rat)
  | [] => some (0, 0)
  | (m, k) :: rest => (affine rest).bind fun (a, b) =>
    if m = .one then some (a + k, b) else if m = ⟨1, 1, []⟩ then some (a, b + k) else none

theorem affine_value (h : affine f = some (a, b)) : f.value n = a + b * n := by
  induction f generalizing a b with
  | nil => cases h; simp [Rat.add_zero]
  | cons p rest ih =>
    obtain ⟨⟨x, y⟩, found, h⟩ := Option.bind_eq_some_iff.1 h
    have : Monomial.at ⟨1, 1, []⟩ n = n := by simp [Monomial.at, wavesAt]
    have := @Monomial.one_at n
    rw [value_cons, ih found]
    grind

def wave (w : Wave) : Monomial := ⟨0, 1, [w]⟩

theorem wave_at : (wave w).at n = solution w.rule (w.step * n + w.shift) := by
  simp [wave, Monomial.at, wavesAt]

/-- The wave at `a + b * n`, in waves whose shifts are below the order of the rule. -/
def waveAlong (a b : Nat) (w : Wave) : Form :=
  (List.range w.rule.length).flatMap fun j =>
    let k := (reducedPower w.rule (w.step * a + w.shift)).getD j 0
    if b = 0 then const k else single (wave { w with step := w.step * b, shift := j }) k

theorem waveAlong_value : (waveAlong a b w).value n = solution w.rule (w.step * (a + b * n) + w.shift) := by
  rw [show w.step * (a + b * n) + w.shift = w.step * b * n + (w.step * a + w.shift) by grind,
    solution_add, waveAlong, value, sigma_flatMap]
  refine sigma_congr fun j listed => ?_
  rw [← value]
  split
  · rw [‹b = 0›, solution, Nat.mul_zero, Nat.zero_mul, Nat.zero_add, if_pos (List.mem_range.1 listed)]
    simp
  · rw [single_value, wave_at]

def wavesAlong (a b : Nat) : List Wave → Form
  | [] => const 1
  | w :: rest => mul (waveAlong a b w) (wavesAlong a b rest)

/-- The form at `a + b * n`. -/
def along (f : Form) (a b : Nat) : Form :=
  f.bind fun m => mul (wavesAlong a b m.waves) <|
    mul (pow (line a b) m.power) (single ⟨0, m.ratio ^ b, []⟩ (m.ratio ^ a))

theorem along_value : (along f a b).value n = f.value (a + b * n) := by
  have waves (l) : (wavesAlong a b l).value n = wavesAt (a + b * n) l := by
    induction l <;> simp [wavesAlong, wavesAt, waveAlong_value, *]
  rw [along, bind_value]
  refine sigma_congr fun p _ => ?_
  simp [waves, Monomial.at, wavesAt, pow_add, pow_mul]
  grind

end Form
end Certify.Method
