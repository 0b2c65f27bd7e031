import Certify.Language.Numbers
/-! What the proof language says about roots and decimals. -/
namespace Certify
open Lean.Grind

/-- Lean's core has no real numbers. A theorem about them is stated for every ordered field in which
each `x ≥ 0` has roots, and the real numbers are such a field. -/
structure Reals where
  R : Type
  [field : Field R] [le : LE R] [lt : LT R] [linear : Std.IsLinearOrder R]
  [strict : Std.LawfulOrderLT R] [ordered : OrderedRing R]
  root : Nat → R → R
  is_root : 0 < n → 0 ≤ x → 0 ≤ root n x ∧ root n x ^ n = x
attribute [instance] Reals.field Reals.le Reals.lt Reals.linear Reals.strict Reals.ordered
attribute [local instance] Semiring.natCast Ring.intCast

/-- A real and an imaginary part, or no value. -/
structure Complex (ℝ : Reals) where
  value : Option (ℝ.R × ℝ.R)

noncomputable section
open Classical
namespace Complex
variable {ℝ : Reals}

def make (x y : ℝ.R) : Complex ℝ := ⟨some (x, y)⟩
def bind (z : Complex ℝ) (f : ℝ.R → ℝ.R → Complex ℝ) : Complex ℝ :=
  ⟨z.value.bind fun (x, y) => (f x y).value⟩
def of (ℝ : Reals) (a : Number) : Complex ℝ := ⟨a.value.map fun x => (x.num / x.den, 0)⟩

def re (z : Complex ℝ) := z.bind fun x _ => make x 0
def im (z : Complex ℝ) := z.bind fun _ y => make y 0
def conj (z : Complex ℝ) := z.bind fun x y => make x (-y)
def inverse (z : Complex ℝ) := z.bind fun x y =>
  if x = 0 ∧ y = 0 then ⟨none⟩ else make (x / (x * x + y * y)) (-y / (x * x + y * y))

instance {n : Nat} : OfNat (Complex ℝ) n := ⟨of ℝ (.of n)⟩
instance : Neg (Complex ℝ) := ⟨fun z => z.bind fun x y => make (-x) (-y)⟩
instance : Add (Complex ℝ) := ⟨fun z w => z.bind fun x y => w.bind fun u v => make (x + u) (y + v)⟩
instance : Sub (Complex ℝ) := ⟨fun z w => z + -w⟩
instance : Mul (Complex ℝ) :=
  ⟨fun z w => z.bind fun x y => w.bind fun u v => make (x * u - y * v) (x * v + y * u)⟩
instance : Div (Complex ℝ) := ⟨fun z w => z * w.inverse⟩
instance : NatPow (Complex ℝ) := ⟨fun z n => n.repeat (· * z) (z.bind fun _ _ => 1)⟩

/-- A power with an integer exponent, which may depend on `c`. -/
def power (z : Complex ℝ) (exponent : Number) : Complex ℝ := ⟨exponent.value.bind fun n =>
  if n.den ≠ 1 then none else ((if 0 ≤ n.num then z else z.inverse) ^ n.num.natAbs).value⟩

/-- The real root of a real number. For `x < 0` the square root is `i` times that of `-x`. -/
def root (n : Nat) (z : Complex ℝ) : Complex ℝ := z.bind fun x y =>
  if y ≠ 0 then ⟨none⟩ else if 0 ≤ x then make (ℝ.root n x) 0
  else if n % 2 = 1 then make (-ℝ.root n (-x)) 0
  else if n = 2 then make 0 (ℝ.root 2 (-x)) else ⟨none⟩

/-- Only real numbers are ordered. -/
def le (z w : Complex ℝ) : Condition := ⟨z.value.bind fun (x, y) => w.value.bind fun (u, v) =>
  if y = 0 ∧ v = 0 then some (x ≤ u) else none⟩
def ge (z w : Complex ℝ) := le w z
def lt (z w : Complex ℝ) := (le w z).not
def gt (z w : Complex ℝ) := (le z w).not
def eq (z w : Complex ℝ) : Condition := ⟨z.value.bind fun a => w.value.map (a = ·)⟩
def ne (z w : Complex ℝ) := (eq z w).not

/-- Both parts of the difference are at most half a unit of the last decimal place. -/
def rounds (z : Complex ℝ) (places : Nat) (x y : Complex ℝ) : Condition :=
  let small (d : Complex ℝ) := (le (-1) (2 * 10 ^ places * d)).and (le (2 * 10 ^ places * d) 1)
  (small (z.re - x)).and (small (z.im - y))

/-- Both parts are between `-ε` and `ε`. -/
def within (z : Complex ℝ) (ε : Rat) : Condition :=
  let small (d : Complex ℝ) := (le (of ℝ (.of (-ε))) d).and (le d (of ℝ (.of ε)))
  (small z.re).and (small z.im)

/-- `f c` tends to `limit` as `c` grows within the range. -/
def Tends (range : Int → Prop) (f : Int → Complex ℝ) (limit : Complex ℝ) : Prop :=
  ∀ ε : Rat, 0 < ε → ∃ start, ∀ c, start ≤ c → range c → ((f c - limit).within ε).Holds

end Complex
end

infix:50 " =ᶜ " => Complex.eq
infix:50 " ≠ᶜ " => Complex.ne
infix:50 " <ᶜ " => Complex.lt
infix:50 " ≤ᶜ " => Complex.le
infix:50 " >ᶜ " => Complex.gt
infix:50 " ≥ᶜ " => Complex.ge

end Certify
