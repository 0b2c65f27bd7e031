import Certify.Method.Numbers.Towers
/-! A number that is made with roots is a pair of polynomials in the radicals, over a denominator.
Inverses and roots are given as witnesses, and are checked by multiplying. -/
namespace Certify.Method
open Lean.Grind Complex
attribute [local instance] Semiring.natCast Ring.intCast
noncomputable section
variable [Tower] {ℝ : Reals}

structure Exact where
  re : Poly
  im : Poly
  bottom : Int

namespace Exact

def rational (x : Rat) : Exact := ⟨[([], x.num)], [], x.den⟩
def neg (a : Exact) : Exact := ⟨.mix (-1) a.re 0 [], .mix (-1) a.im 0 [], a.bottom⟩
def add (a b : Exact) : Exact :=
  ⟨.mix b.bottom a.re a.bottom b.re, .mix b.bottom a.im a.bottom b.im, a.bottom * b.bottom⟩
def mul (a b : Exact) : Exact :=
  ⟨.reduced (.addProduct 1 a.re b.re (.addProduct (-1) a.im b.im [])),
    .reduced (.addProduct 1 a.re b.im (.addProduct 1 a.im b.re [])), a.bottom * b.bottom⟩
def pow (a : Exact) (n : Nat) : Exact := n.repeat (·.mul a) (rational 1)
def same (a b : Exact) : Bool := (a.add b.neg).re.isZero && (a.add b.neg).im.isZero

/-- It stands for `x + y i`. -/
structure Has (a : Exact) (c : Int) (x y : ℝ.R) : Prop where
  positive : (0 : ℝ.R) < a.bottom
  re : a.re.value (radicals ℝ c) = x * a.bottom
  im : a.im.value (radicals ℝ c) = y * a.bottom

variable {a b : Exact} {x y u v : ℝ.R}

theorem has (ℝ : Reals) (c) (h : 0 < a.bottom) : ∃ x y : ℝ.R, a.Has c x y :=
  have positive : (0 : ℝ.R) < a.bottom := OrderedRing.pos_intCast_of_pos _ h
  ⟨_, _, positive, (Field.div_mul_cancel (by grind)).symm, (Field.div_mul_cancel (by grind)).symm⟩

theorem Has.rational (q : Rat) : (rational q).Has c (q.num / q.den : ℝ.R) 0 := by
  have positive : (0 : ℝ.R) < q.den := OrderedRing.pos_natCast_of_pos _ q.den_pos
  have := Field.div_mul_cancel (x := (q.num : ℝ.R)) (y := q.den) (by grind)
  constructor <;> simp only [Exact.rational, Poly.value, Powers.value, Ring.intCast_natCast] <;> grind

theorem Has.one : (Exact.rational 1).Has c (1 : ℝ.R) 0 :=
  ofRat_one (ℝ := ℝ) ▸ Has.rational 1

theorem Has.neg (h : a.Has c x y) : a.neg.Has c (-x) (-y) := by
  refine ⟨h.positive, ?_, ?_⟩ <;> simp only [Exact.neg, Poly.mix_value, h.re, h.im] <;> grind

theorem Has.add (h : a.Has c x y) (g : b.Has c u v) : (a.add b).Has c (x + u) (y + v) := by
  have := OrderedRing.mul_pos h.positive g.positive
  constructor <;> simp only [Exact.add, Poly.mix_value, h.re, h.im, g.re, g.im, Ring.intCast_mul]
    <;> grind

theorem Has.mul (h : a.Has c x y) (g : b.Has c u v) :
    (a.mul b).Has c (x * u - y * v) (x * v + y * u) := by
  have := OrderedRing.mul_pos h.positive g.positive
  constructor <;> simp only [Exact.mul, Poly.reduced_value, Poly.addProduct_value, h.re, h.im, g.re,
    g.im, Ring.intCast_mul, Poly.value] <;> grind

theorem Has.pow (h : a.Has c x 0) (n : Nat) : (a.pow n).Has c (x ^ n) 0 := by
  induction n with
  | zero => rw [Semiring.pow_zero]; exact .one
  | succ n ih =>
    have := ih.mul h
    rwa [show x ^ n * x - 0 * 0 = x ^ (n + 1) by grind, show x ^ n * 0 + 0 * x = 0 by grind] at this

theorem Has.real (h : a.Has c x y) (zero : a.im.isZero) : y = 0 := by
  have := Field.of_mul_eq_zero (h.im.symm.trans (Poly.isZero_value zero))
  have := h.positive; grind

theorem Has.swap (h : a.Has c x y) : Has ⟨a.im, a.re, a.bottom⟩ c y x := ⟨h.positive, h.im, h.re⟩

theorem Has.same (h : a.Has c x y) (g : b.Has c u v) (same : a.same b) : x = u ∧ y = v := by
  have both := Bool.and_eq_true_iff.1 same
  have := (h.add g.neg).swap.real both.1
  have := (h.add g.neg).real both.2
  grind

theorem Has.nonneg (h : a.Has c x y) (found : a.re.nonneg = some truth) : 0 ≤ x ↔ truth := by
  rw [← Poly.nonneg_value (ℝ := ℝ) (c := c) found, h.re,
    ← Field.IsOrdered.mul_le_mul_iff_of_pos_right h.positive, Semiring.zero_mul]

def le (a b : Exact) : Option Bool :=
  if a.im.isZero ∧ b.im.isZero then (b.add a.neg).re.nonneg else none

def eq (a b : Exact) : Option Bool :=
  if a.same b then some true
  else if [a.add b.neg, b.add a.neg].any fun d => d.re.nonneg == some false || d.im.nonneg == some false
  then some false else none

end Exact

def Is (f : Int → Complex ℝ) (a : Exact) : Prop := ∀ c, ∃ x y, f c = make x y ∧ a.Has c x y

namespace Is
variable {f g : Int → Complex ℝ}

theorem of (ℝ : Reals) {n : Number} (q : Rat) (h : n = .of q) :
    Is (fun _ => Complex.of ℝ n) (.rational q) := fun _ => ⟨_, _, h ▸ rfl, .rational q⟩

theorem nat (ℝ : Reals) (n : Nat) : Is (fun _ => (OfNat.ofNat n : Complex ℝ)) (.rational n) :=
  of ℝ n rfl

theorem index (ℝ : Reals) (h : (radical 0).degree = 0) :
    Is (fun c => Complex.of ℝ (.of c)) ⟨[([1], 1)], [], 1⟩ := fun c => by
  refine ⟨_, _, rfl, ?_⟩
  have : radicals ℝ c 0 = c := by rw [radicals, if_pos h]
  constructor <;> simp only [Poly.value, Powers.value, this, Rat.num_intCast, Rat.den_intCast] <;> grind

theorem unary {op : ℝ.R → ℝ.R → Complex ℝ} (h : Is f a)
    (step : ∀ c x y, a.Has c x y → ∃ u v, op x y = make u v ∧ Exact.Has b c u v) :
    Is (fun c => (f c).bind op) b := fun c =>
  have ⟨x, y, e, has⟩ := h c
  show ∃ u v, (f c).bind op = make u v ∧ b.Has c u v from e ▸ step c x y has

theorem neg (h : Is f a) : Is (fun c => -f c) a.neg := h.unary fun _ _ _ has => ⟨_, _, rfl, has.neg⟩

theorem re (h : Is f a) : Is (fun c => (f c).re) ⟨a.re, [], a.bottom⟩ :=
  h.unary fun _ _ _ has => ⟨_, _, rfl, has.positive, has.re, (Semiring.zero_mul _).symm⟩

theorem im (h : Is f a) : Is (fun c => (f c).im) ⟨a.im, [], a.bottom⟩ :=
  h.unary fun _ _ _ has => ⟨_, _, rfl, has.positive, has.im, (Semiring.zero_mul _).symm⟩

theorem conj (h : Is f a) : Is (fun c => (f c).conj) ⟨a.re, a.neg.im, a.bottom⟩ :=
  h.unary fun _ _ _ has => ⟨_, _, rfl, has.positive, has.re, has.neg.im⟩

theorem add (h : Is f a) (k : Is g b) : Is (fun c => f c + g c) (a.add b) := fun c => by
  obtain ⟨x, y, first, p⟩ := h c
  obtain ⟨u, v, second, q⟩ := k c
  exact ⟨_, _, by simp only [first, second]; rfl, p.add q⟩

theorem sub (h : Is f a) (k : Is g b) : Is (fun c => f c - g c) (a.add b.neg) := h.add k.neg

theorem mul (h : Is f a) (k : Is g b) : Is (fun c => f c * g c) (a.mul b) := fun c => by
  obtain ⟨x, y, first, p⟩ := h c
  obtain ⟨u, v, second, q⟩ := k c
  exact ⟨_, _, by simp only [first, second]; rfl, p.mul q⟩

theorem pow (h : Is f a) (n : Nat) : Is (fun c => f c ^ n) (a.pow n) := by
  induction n with
  | zero => exact h.unary fun _ _ _ _ => ⟨_, _, rfl, .rational 1⟩
  | succ n ih => exact ih.mul h

/-- The same number, in a shorter form. -/
theorem same (h : Is f a) (b : Exact) (check : 0 < b.bottom ∧ a.same b) : Is f b := fun c => by
  obtain ⟨x, y, e, p⟩ := h c
  obtain ⟨u, v, q⟩ := Exact.has ℝ c check.1
  obtain ⟨rfl, rfl⟩ := p.same q check.2
  exact ⟨x, y, e, q⟩

theorem inverse (h : Is f a) (b : Exact) (check : 0 < b.bottom ∧ (a.mul b).same (.rational 1)) :
    Is (fun c => (f c).inverse) b := h.unary fun c x y p => by
  obtain ⟨u, v, q⟩ := Exact.has ℝ c check.1
  obtain ⟨one, zero⟩ := (p.mul q).same .one check.2
  have norm : (u * u + v * v) * (x * x + y * y) = 1 := by grind
  have inverse := Field.eq_inv_of_mul_eq_one norm
  refine ⟨u, v, ?_, q⟩
  rw [if_neg (by grind), Field.div_eq_mul_inv, Field.div_eq_mul_inv, ← inverse]
  clear inverse norm
  congr 1 <;> grind

theorem div (h : Is f a) (k : Is (fun c => (g c).inverse) b) : Is (fun c => f c / g c) (a.mul b) :=
  h.mul k

/-- The witness is the root of the absolute value. -/
def isRoot (n : Nat) (r a : Exact) : Bool :=
  0 < n && 0 < r.bottom && r.im.isZero && r.re.nonneg == some true && (r.pow n).same a

theorem root_of {x y : ℝ.R} (p : Exact.Has a c x y) (check : isRoot n r a) :
    y = 0 ∧ 0 ≤ x ∧ r.Has c (ℝ.root n x) 0 := by
  simp only [isRoot, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at check
  obtain ⟨⟨⟨⟨degree, positive⟩, real⟩, sign⟩, same⟩ := check
  obtain ⟨u, v, q⟩ := Exact.has ℝ c positive
  obtain rfl := q.real real
  obtain ⟨rfl, rfl⟩ := (q.pow n).same p same
  have low := (q.nonneg sign).2 rfl
  exact ⟨rfl, (powers_le low (Std.le_refl u) n).1, by rwa [root_eq degree low]⟩

theorem root (n : Nat) (h : Is f a) (r : Exact) (check : isRoot n r a) :
    Is (fun c => (f c).root n) r := h.unary fun _ _ _ p =>
  have ⟨real, sign, q⟩ := root_of p check
  ⟨_, _, by rw [if_neg (not_not_intro real), if_pos sign], q⟩

theorem negative_root (n : Nat) (h : Is f a) (r : Exact)
    (check : isRoot n r a.neg ∧ a.re.nonneg = some false ∧ (n % 2 = 1 ∨ n = 2)) :
    Is (fun c => (f c).root n) (if n = 2 then ⟨r.im, r.re, r.bottom⟩ else r.neg) :=
  h.unary fun _ x y p => by
    have ⟨real, _, q⟩ := root_of p.neg check.1
    rw [if_neg (by grind), if_neg (by simp [p.nonneg check.2.1])]
    obtain odd | rfl := check.2.2
    · rw [if_pos odd, if_neg (by omega)]
      exact ⟨_, _, rfl, AddCommGroup.neg_zero (M := ℝ.R) ▸ q.neg⟩
    · exact ⟨_, _, rfl, q.swap⟩

end Is

/-- The value that a condition has for every `c`, if that is known. -/
def Decides (p : Int → Condition) (found : Option Bool) : Prop :=
  ∀ truth, found = some truth → ∀ c, (p c).value = some truth

namespace Decides
variable {f g k : Int → Complex ℝ}

theorem le (h : Is f a) (k : Is g b) : Decides (fun c => f c ≤ᶜ g c) (a.le b) := fun truth found c => by
  obtain ⟨x, y, first, p⟩ := h c
  obtain ⟨u, v, second, q⟩ := k c
  obtain ⟨real, found⟩ := Option.ite_none_right_eq_some.1 found
  have sign : x ≤ u ↔ truth := by have := (q.add p.neg).nonneg found; grind
  simp [first, second, Complex.le, make, p.real real.1, q.real real.2, sign]

theorem eq (h : Is f a) (k : Is g b) : Decides (fun c => f c =ᶜ g c) (a.eq b) := fun truth found c => by
  obtain ⟨x, y, first, p⟩ := h c
  obtain ⟨u, v, second, q⟩ := k c
  suffices x = u ∧ y = v ↔ truth by simp [first, second, Complex.eq, make, this]
  unfold Exact.eq at found
  split at found
  · cases found; simpa using p.same q ‹_›
  · obtain ⟨apart, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
    simp only [List.any_cons, List.any_nil, Bool.or_false, Bool.or_eq_true, beq_iff_eq] at apart
    obtain (e | e) | e | e := apart
    · have := (p.add q.neg).nonneg e; grind
    · have := (p.add q.neg).swap.nonneg e; grind
    · have := (q.add p.neg).nonneg e; grind
    · have := (q.add p.neg).swap.nonneg e; grind

omit [Tower] in
theorem not (h : Decides p a) : Decides (fun c => (p c).not) (a.map (!·)) := fun _ mapped c => by
  obtain ⟨_, found, rfl⟩ := Option.map_eq_some_iff.1 mapped
  simp [Condition.not, h _ found]

omit [Tower] in
theorem and (h : Decides p a) (k : Decides q b) :
    Decides (fun c => (p c).and (q c)) (a.bind (cond · b (some false))) := fun _ found c => by
  obtain ⟨yes, first, second⟩ := Option.bind_eq_some_iff.1 found
  simp only [Condition.and, h _ first]
  cases yes
  · exact second
  · exact k _ second c

theorem ge (h : Is f a) (k : Is g b) : Decides (fun c => f c ≥ᶜ g c) (b.le a) := le k h
theorem lt (h : Is f a) (k : Is g b) : Decides (fun c => f c <ᶜ g c) ((b.le a).map (!·)) := (le k h).not
theorem gt (h : Is f a) (k : Is g b) : Decides (fun c => f c >ᶜ g c) ((a.le b).map (!·)) := (le h k).not
theorem ne (h : Is f a) (k : Is g b) : Decides (fun c => f c ≠ᶜ g c) ((a.eq b).map (!·)) := (eq h k).not

def small (places : Nat) (d : Exact) : Option Bool :=
  let scaled := ((Exact.rational (2 : Nat)).mul ((Exact.rational (10 : Nat)).pow places)).mul d
  ((Exact.rational (1 : Nat)).neg.le scaled).bind (cond · (scaled.le (.rational (1 : Nat))) (some false))

theorem rounds (h : Is f a) (places : Nat) (re : Is g x) (im : Is k y) :
    Decides (fun c => (f c).rounds places (g c) (k c)) ((small places (.add ⟨a.re, [], a.bottom⟩ x.neg)).bind
      (cond · (small places (.add ⟨a.im, [], a.bottom⟩ y.neg)) (some false))) :=
  have unit := (Is.nat ℝ 2).mul ((Is.nat ℝ 10).pow places)
  have one := Is.nat ℝ 1
  and (and (le one.neg (unit.mul (h.re.sub re))) (le (unit.mul (h.re.sub re)) one))
    (and (le one.neg (unit.mul (h.im.sub im))) (le (unit.mul (h.im.sub im)) one))

omit [Tower]

theorem holds (h : Decides p found) (c : Int) (check : found = some true) : (p c).Holds := h _ check c

theorem fails (h : Decides p found) (check : found = some false) : ¬(p 0).Holds := by
  simp [Condition.Holds, h _ check]

end Decides
end
end Certify.Method
