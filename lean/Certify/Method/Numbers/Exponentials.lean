import Certify.Method.Numbers.Algebraic
import Certify.Method.Numbers.Blends
import Certify.Method.Numbers.Solutions
/-! On an arithmetic progression of `c`, a number that is made with roots is a pair of blends over
a closed form. The powers of a constant are given as a witness, and are checked by induction. -/
namespace Certify.Method
open Lean.Grind Field.NormNum Complex
attribute [local instance] Semiring.natCast Ring.intCast
noncomputable section
variable [Tower] {ℝ : Reals}

structure Mix where
  re : Blend
  im : Blend
  bottom : Form

/-- At `n` it stands for `x + y i`. -/
structure Mix.Has (m : Mix) (n : Nat) (x y : ℝ.R) : Prop where
  positive : 0 < m.bottom.value n
  re : m.re.value ℝ n = x * ofRat (m.bottom.value n)
  im : m.im.value ℝ n = y * ofRat (m.bottom.value n)

theorem Mix.Has.bottom {m : Mix} {x y : ℝ.R} (h : m.Has n x y) : (0 : ℝ.R) < ofRat (m.bottom.value n) :=
  ofRat_zero (ℝ := ℝ) ▸ ofRat_lt h.positive

theorem Mix.Has.swap {m : Mix} {x y : ℝ.R} (h : m.Has n x y) : Has ⟨m.im, m.re, m.bottom⟩ n y x :=
  ⟨h.positive, h.im, h.re⟩

theorem Mix.Has.zero {m : Mix} {x y : ℝ.R} (h : m.Has n x y) (zero : m.re.isZero) : x = 0 := by
  have := Field.of_mul_eq_zero (h.re.symm.trans (Blend.isZero_value zero))
  have := h.bottom; grind

theorem Mix.Has.above {m : Mix} {x y : ℝ.R} (h : m.Has n x y) (sign : m.re.positive) : 0 < x := by
  rw [← Field.IsOrdered.mul_lt_mul_iff_of_pos_right h.bottom, Semiring.zero_mul, ← h.re]
  exact Blend.positive_value sign

def Mix.neg (m : Mix) : Mix := ⟨m.re.neg, m.im.neg, m.bottom⟩

theorem Mix.Has.neg {m : Mix} {x y : ℝ.R} (h : m.Has n x y) : m.neg.Has n (-x) (-y) := by
  refine ⟨h.positive, ?_, ?_⟩ <;> simp only [Mix.neg, Blend.neg_value, h.re, h.im] <;> grind

def Mix.add (a b : Mix) : Mix :=
  ⟨(a.re.scale b.bottom).add (b.re.scale a.bottom), (a.im.scale b.bottom).add (b.im.scale a.bottom),
    a.bottom.mul b.bottom⟩

theorem Mix.Has.add {a b : Mix} {x y u v : ℝ.R} (h : a.Has n x y) (g : b.Has n u v) :
    (a.add b).Has n (x + u) (y + v) := by
  refine ⟨by simpa [Mix.add] using Rat.mul_pos h.positive g.positive, ?_, ?_⟩ <;>
    simp only [Mix.add, Blend.add_value, Blend.scale_value, h.re, h.im, g.re, g.im, Form.mul_value,
      ofRat_mul] <;> grind

def Mix.mul (a b : Mix) : Mix :=
  ⟨(a.re.mul b.re).add (a.im.mul b.im).neg, (a.re.mul b.im).add (a.im.mul b.re), a.bottom.mul b.bottom⟩

theorem Mix.Has.mul {a b : Mix} {x y u v : ℝ.R} (h : a.Has n x y) (g : b.Has n u v) :
    (a.mul b).Has n (x * u - y * v) (x * v + y * u) := by
  refine ⟨by simpa [Mix.mul] using Rat.mul_pos h.positive g.positive, ?_, ?_⟩ <;>
    simp only [Mix.mul, Blend.add_value, Blend.neg_value, Blend.mul_value, h.re, h.im, g.re, g.im,
      Form.mul_value, ofRat_mul] <;> grind

/-- `on a b` is the function at `a + b * n`. -/
structure Mixed (f : Int → Complex ℝ) where
  on : Int → Nat → Option Mix
  sound : on a b = some m → ∀ n : Nat, ∃ x y, f (a + b * n) = make x y ∧ m.Has n x y

namespace Mixed
variable {f g : Int → Complex ℝ}

def of (ℝ : Reals) {f : Int → Number} (a : Seq f) : Mixed fun c => Complex.of ℝ (f c) where
  on first step := (a.on first step).map fun q => ⟨[([], q.top)], [], q.bottom⟩
  sound h n := by
    obtain ⟨q, found, rfl⟩ := Option.map_eq_some_iff.1 h
    obtain ⟨x, e, positive, top⟩ := a.sound found n
    refine ⟨ofRat x, 0, by rw [e]; rfl, positive, ?_, (Semiring.zero_mul _).symm⟩
    simp only [Blend.value, Powers.value, top, ofRat_mul]; grind

def const {z : Complex ℝ} (h : Is (fun _ => z) a) : Mixed fun _ => z where
  on _ _ := if 0 < a.bottom
    then some ⟨.addPoly (.const 1) [] a.re, .addPoly (.const 1) [] a.im, .const a.bottom⟩ else none
  sound found n := by
    obtain ⟨positive, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
    obtain ⟨x, y, e, has⟩ := h 0
    refine ⟨x, y, e, by simpa using Rat.intCast_pos.2 positive, ?_, ?_⟩ <;>
      simp only [Blend.addPoly_value, Form.const_value, ofRat_int, ofRat_one, has.re, has.im,
        Blend.value] <;> grind

def unary {op : ℝ.R → ℝ.R → Complex ℝ} (on : Mix → Mix)
    (sound : ∀ (m : Mix) n x y, m.Has n x y → ∃ u v, op x y = make u v ∧ (on m).Has n u v)
    (a : Mixed f) : Mixed fun c => (f c).bind op where
  on first step := (a.on first step).map on
  sound h n := by
    obtain ⟨m, found, rfl⟩ := Option.map_eq_some_iff.1 h
    obtain ⟨x, y, e, has⟩ := a.sound found n
    rw [e]; exact sound m n x y has

def neg : Mixed f → Mixed fun c => -f c := unary Mix.neg fun _ _ _ _ h => ⟨_, _, rfl, h.neg⟩
def re : Mixed f → Mixed fun c => (f c).re := unary (fun m => ⟨m.re, [], m.bottom⟩)
  fun _ _ _ _ h => ⟨_, _, rfl, h.positive, h.re, (Semiring.zero_mul _).symm⟩
def im : Mixed f → Mixed fun c => (f c).im := unary (fun m => ⟨m.im, [], m.bottom⟩)
  fun _ _ _ _ h => ⟨_, _, rfl, h.positive, h.im, (Semiring.zero_mul _).symm⟩
def conj : Mixed f → Mixed fun c => (f c).conj := unary (fun m => ⟨m.re, m.im.neg, m.bottom⟩)
  fun _ _ _ _ h => ⟨_, _, rfl, h.positive, h.re, h.neg.im⟩

def binary {op : Complex ℝ → Complex ℝ → Complex ℝ} (on : Mix → Mix → Mix)
    (sound : ∀ (a b : Mix) n x y u v, a.Has n x y → b.Has n u v →
      ∃ p q, op (make x y) (make u v) = make p q ∧ (on a b).Has n p q)
    (a : Mixed f) (b : Mixed g) : Mixed fun c => op (f c) (g c) where
  on first step := (a.on first step).bind fun p => (b.on first step).map (on p)
  sound h n := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨p, left, q, right, rfl⟩ := h
    obtain ⟨x, y, first, hp⟩ := a.sound left n
    obtain ⟨u, v, second, hq⟩ := b.sound right n
    rw [first, second]; exact sound _ _ _ _ _ _ _ hp hq

def add : Mixed f → Mixed g → Mixed fun c => f c + g c :=
  binary Mix.add fun _ _ _ _ _ _ _ p q => ⟨_, _, rfl, p.add q⟩
def sub (a : Mixed f) (b : Mixed g) : Mixed fun c => f c - g c := a.add b.neg
def mul : Mixed f → Mixed g → Mixed fun c => f c * g c :=
  binary Mix.mul fun _ _ _ _ _ _ _ p q => ⟨_, _, rfl, p.mul q⟩
def div (a : Mixed f) (b : Mixed fun c => (g c).inverse) : Mixed fun c => f c / g c := a.mul b

def pow (a : Mixed f) : (n : Nat) → Mixed fun c => f c ^ n
  | 0 => a.unary (fun _ => ⟨[([], .const 1)], [], .const 1⟩) fun _ n _ _ _ =>
    ⟨ofRat 1, 0, rfl, by simp; decide,
      by simp only [Blend.value, Powers.value, Form.const_value, ofRat_one]; grind,
      (Semiring.zero_mul _).symm⟩
  | n + 1 => (a.pow n).mul a

/-- A function that agrees with another wherever that has a value. -/
def extend (a : Mixed f) (h : ∀ c x y, f c = make x y → g c = make x y) : Mixed g :=
  ⟨a.on, fun found n => have ⟨x, y, e, has⟩ := a.sound found n; ⟨x, y, h _ _ _ e, has⟩⟩

open Classical in
/-- The inverse of a rational number. -/
def inverse (ℝ : Reals) {f : Int → Number} (a : Seq f) : Mixed fun c => (Complex.of ℝ (f c)).inverse :=
  (of ℝ ((Seq.const 1).div a)).extend fun c x y h => by
    generalize f c = number at h
    obtain ⟨_ | q⟩ := number
    · cases h
    by_cases zero : q = 0
    · subst zero; cases h
    rw [← h, show (⟨some q⟩ : Number) = .of q from rfl, div_of zero]
    have one : (ofRat (1 / q) : ℝ.R) * ofRat q = 1 := by
      rw [← ofRat_mul, Rat.div_mul_cancel zero, ofRat_one]
    show (if (ofRat q : ℝ.R) = 0 ∧ (0 : ℝ.R) = 0 then ⟨none⟩ else
      make (ofRat q / (ofRat q * ofRat q + 0 * 0)) (-0 / (ofRat q * ofRat q + 0 * 0)) : Complex ℝ) =
      make (ofRat (1 / q)) 0
    clear h zero
    generalize (ofRat (1 / q) : ℝ.R) = u, (ofRat q : ℝ.R) = v at one
    have inverse := Field.eq_inv_of_mul_eq_one (show u * u * (v * v + 0 * 0) = 1 by grind)
    rw [if_neg (by grind), Field.div_eq_mul_inv, Field.div_eq_mul_inv, ← inverse]
    clear inverse
    congr 1 <;> grind

def orElse (a b : Mixed f) : Mixed f where
  on first step := (a.on first step).or (b.on first step)
  sound h n := (Option.or_eq_some_iff.1 h).elim (a.sound · n) (b.sound ·.2 n)

/-! ## Comparisons -/

def eq (a : Mixed f) (b : Mixed g) : Check fun c => f c =ᶜ g c where
  on first step := (a.on first step).bind fun p => (b.on first step).bind fun q =>
    let d := p.add q.neg
    if d.re.isZero ∧ d.im.isZero then some true
    else if d.re.positive ∨ d.neg.re.positive ∨ d.im.positive ∨ d.neg.im.positive then some false
    else none
  sound {_ _ truth} h n := by
    simp only [Option.bind_eq_some_iff] at h
    obtain ⟨p, left, q, right, h⟩ := h
    obtain ⟨x, y, first, hp⟩ := a.sound left n
    obtain ⟨u, v, second, hq⟩ := b.sound right n
    suffices x = u ∧ y = v ↔ truth by simp [first, second, Complex.eq, make, this]
    have d := hp.add hq.neg
    obtain ⟨zero, ⟨⟩⟩ | ⟨-, apart⟩ := ite_eq_iff.1 h <;> clear h left right first second
    · have := d.zero zero.1; have := d.swap.zero zero.2; grind
    obtain ⟨e | e | e | e, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 apart <;> clear apart
    · have := d.above e; grind
    · have := d.neg.above e; grind
    · have := d.swap.above e; grind
    · have := d.neg.swap.above e; grind

def le (a : Mixed f) (b : Mixed g) : Check fun c => f c ≤ᶜ g c where
  on first step := (a.on first step).bind fun p => (b.on first step).bind fun q =>
    let d := q.add p.neg
    if p.im.isZero ∧ q.im.isZero then
      if d.re.isZero ∨ d.re.positive then some true else if d.neg.re.positive then some false else none
    else none
  sound {_ _ truth} h n := by
    simp only [Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at h
    obtain ⟨p, left, q, right, real, h⟩ := h
    obtain ⟨x, y, first, hp⟩ := a.sound left n
    obtain ⟨u, v, second, hq⟩ := b.sound right n
    suffices x ≤ u ↔ truth by
      simp [first, second, Complex.le, make, hp.swap.zero real.1, hq.swap.zero real.2, this]
    have d := hq.add hp.neg
    obtain ⟨e | e, ⟨⟩⟩ | ⟨-, apart⟩ := ite_eq_iff.1 h <;> clear h left right first second
    · have := d.zero e; grind
    · have := d.above e; grind
    obtain ⟨e, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 apart
    have := d.neg.above e; grind

def ge (a : Mixed f) (b : Mixed g) : Check fun c => f c ≥ᶜ g c := le b a
def lt (a : Mixed f) (b : Mixed g) : Check fun c => f c <ᶜ g c := (le b a).not
def gt (a : Mixed f) (b : Mixed g) : Check fun c => f c >ᶜ g c := (le a b).not
def ne (a : Mixed f) (b : Mixed g) : Check fun c => f c ≠ᶜ g c := (eq a b).not

end Mixed

/-! ## Powers -/

/-- For the real and for the imaginary part, the coefficient of each product of radicals. -/
structure Exponential where
  re : List (Powers × Closed)
  im : List (Powers × Closed)

namespace Exponential

def partAt (ℝ : Reals) (c : Int) : List (Powers × Closed) → ℝ.R
  | [] => 0
  | (m, K) :: rest => m.value (radicals ℝ 0) 0 * ofRat (K.value c) + partAt ℝ c rest

def blend (a : Int) (b : Nat) : List (Powers × Closed) → Option Blend
  | [] => some []
  | (m, K) :: rest => (K.form a b).bind fun f => (blend a b rest).map ((m, f) :: ·)

theorem blend_value (h : blend a b l = some p) (n : Nat) : p.value ℝ n = partAt ℝ (a + b * n) l := by
  induction l generalizing p with
  | nil => cases h; rfl
  | cons term l ih =>
    simp only [blend, Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨f, found, rest, others, rfl⟩ := h
    rw [Blend.value, ih others, Closed.form_value found, partAt]

def «at» (E : Exponential) (ℝ : Reals) (c : Int) : Complex ℝ := make (partAt ℝ c E.re) (partAt ℝ c E.im)

def mixed (E : Exponential) (ℝ : Reals) (shift : Int) : Mixed fun c => E.at ℝ (c + shift) where
  on a b := (blend (a + shift) b E.re).bind fun p => (blend (a + shift) b E.im).map (⟨p, ·, .const 1⟩)
  sound {a b _} h n := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨p, re, q, im, rfl⟩ := h
    rw [show a + b * n + shift = a + shift + b * n by omega]
    refine ⟨_, _, rfl, by simp; decide, ?_, ?_⟩ <;>
      simp only [blend_value re, blend_value im, Form.const_value, ofRat_one, Semiring.mul_one]

end Exponential

def Powered (z : Complex ℝ) (E : Exponential) : Prop := ∀ n : Nat, z ^ n = E.at ℝ n

omit [Tower] in
theorem same_of_holds {z w : Complex ℝ} (h : (z =ᶜ w).Holds) : z = w := by
  obtain ⟨_ | a⟩ := z <;> obtain ⟨_ | b⟩ := w <;> simp_all [Condition.Holds, Complex.eq]

theorem Powered.of {z : Complex ℝ} (is : Is (fun _ => z) a) (period : Nat)
    (h : (((Mixed.const is).pow 0).eq (E.mixed ℝ 0)).on 0 0 == some true &&
      (((E.mixed ℝ 0).mul (.const is)).eq (E.mixed ℝ 1)).along 0 period ⟨0, 1, none⟩) :
    Powered z E := fun n => by
  have both := Bool.and_eq_true_iff.1 h
  induction n with
  | zero => exact same_of_holds (Check.holds_at _ 0 (beq_iff_eq.1 both.1))
  | succ n ih =>
    have step := same_of_holds <| Check.holds (((E.mixed ℝ 0).mul (.const is)).eq (E.mixed ℝ 1))
      [⟨0, 1, none⟩] 0 period (by simpa using both.2) n (by in_spans)
    rw [Int.add_zero, ← ih] at step
    exact step

namespace Mixed
variable {z : Complex ℝ}

omit [Tower] in
theorem power_of (n : Int) : z.power (.of n) = (if 0 ≤ n then z else z.inverse) ^ n.natAbs := by
  simp [Complex.power, Number.of, Rat.intCast_nonneg]

/-- Where the exponent is not negative. -/
def power (h : Powered z E) {e : Int → Number} (exponent : Seq e) : Mixed fun c => z.power (e c) where
  on first step := (exponent.integers first step).bind fun (i, j) =>
    if 0 ≤ i ∧ 0 ≤ j then (E.mixed ℝ 0).on i j.toNat else none
  sound found n := by
    simp only [Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at found
    obtain ⟨⟨i, j⟩, integers, ⟨low, slope⟩, found⟩ := found
    have := Int.mul_nonneg slope (Int.natCast_nonneg n)
    have sound := (E.mixed ℝ 0).sound found n
    rw [Int.toNat_of_nonneg slope, Int.add_zero] at sound
    dsimp only at *
    rwa [Seq.integers_sound integers, power_of, if_pos (by omega), h, Int.natAbs_of_nonneg (by omega)]

/-- Where it is negative. -/
def negativePower (h : Powered z.inverse E) {e : Int → Number} (exponent : Seq e) :
    Mixed fun c => z.power (e c) where
  on first step := (exponent.integers first step).bind fun (i, j) =>
    if i < 0 ∧ j ≤ 0 then (E.mixed ℝ 0).on (-i) (-j).toNat else none
  sound found n := by
    simp only [Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at found
    obtain ⟨⟨i, j⟩, integers, ⟨low, slope⟩, found⟩ := found
    have := Int.mul_nonpos_of_nonpos_of_nonneg slope (Int.natCast_nonneg n)
    have sound := (E.mixed ℝ 0).sound found n
    dsimp only at *
    rw [Int.toNat_of_nonneg (by omega), Int.add_zero, Int.neg_mul] at sound
    rwa [Seq.integers_sound integers, power_of, if_neg (by omega), h,
      show ((i + j * n).natAbs : Int) = -i + -(j * n) by omega]

/-! ## Limits -/

variable {f : Int → Complex ℝ} {limit : Complex ℝ}

/-- The distance to the limit is at most `bound / c`, in both parts. -/
def near (a : Mixed f) (b : Mixed fun _ => limit) (bound : Rat) :
    Check fun c => ((f c - limit) * Complex.of ℝ (.of c)).within bound :=
  let d := (a.sub b).mul (of ℝ .index)
  let low := of ℝ (.const (-bound))
  let high := of ℝ (.const bound)
  ((le low d.re).and (le d.re high)).and ((le low d.im).and (le d.im high))

omit [Tower]

theorem within_make {x y : ℝ.R} : ((make x y).within ε).Holds ↔
    (-ofRat ε ≤ x ∧ x ≤ ofRat ε) ∧ -ofRat ε ≤ y ∧ y ≤ ofRat ε := by
  have number (q : Rat) : Complex.of ℝ (.of q) = make (ofRat q) 0 := rfl
  simp only [within, number, ofRat_neg]
  by_cases a : -ofRat ε ≤ x <;> by_cases b : x ≤ ofRat ε <;> by_cases c : -ofRat ε ≤ y <;>
    simp [Condition.Holds, Condition.and, Complex.le, Complex.re, Complex.im, Complex.bind, make, a, b, c]

theorem tends (start : Int) (h : ∀ c : Int, start ≤ c → range c →
    (((f c - limit) * Complex.of ℝ (.of c)).within bound).Holds) :
    Complex.Tends range f limit := fun ε positive => by
  refine ⟨max (max start 1) ((bound / ε).floor + 1), fun c large inside => ?_⟩
  have near := h c (by omega) inside
  have sign : (0 : ℝ.R) < ofRat c := ofRat_zero (ℝ := ℝ) ▸ ofRat_lt (Rat.intCast_pos.2 (by omega))
  have small := ofRat_lt (ℝ := ℝ) <|
    (Rat.div_lt_iff positive).1 (Rat.floor_lt_iff.1 (show (bound / ε).floor < c by omega))
  rw [ofRat_mul] at small
  generalize f c - limit = d at near
  obtain ⟨_ | ⟨x, y⟩⟩ := d
  · cases near
  have near := within_make (x := x * ofRat c - y * 0) (y := x * 0 + y * ofRat c) |>.1 near
  have scaled (u v : ℝ.R) := (Field.IsOrdered.mul_le_mul_iff_of_pos_right (a := u) (b := v) sign).1
  clear h large inside
  exact within_make.2 ⟨⟨scaled _ _ (by clear scaled; grind), scaled _ _ (by clear scaled; grind)⟩,
    scaled _ _ (by clear scaled; grind), scaled _ _ (by clear scaled; grind)⟩

end Mixed
end
end Certify.Method
