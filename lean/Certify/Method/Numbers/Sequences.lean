import Certify.Method.Numbers.Signs
import Certify.Method.Numbers.Totals
/-! On an arithmetic progression of `c`, a number is a quotient of closed forms. Each construction
here follows one form of the language, and its type says which function of `c` it stands for. -/
namespace Certify.Method
noncomputable section

structure Quotient where
  top : Form
  bottom : Form

def Quotient.Is (q : Quotient) (n : Nat) (a : Number) : Prop :=
  ∃ x, a = .of x ∧ 0 < q.bottom.value n ∧ q.top.value n = x * q.bottom.value n

def Quotient.of (f : Form) : Quotient := ⟨f, .const 1⟩

theorem Quotient.of_is : (of f).Is n (.of (f.value n)) :=
  ⟨_, rfl, by simp [of]; decide, by simp [of]⟩

def Quotient.form (q : Quotient) : Option Form :=
  if q.bottom.constant = some 1 then some q.top else none

theorem Quotient.form_is (h : form q = some f) (is : q.Is n a) : a = .of (f.value n) := by
  obtain ⟨one, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 h
  obtain ⟨x, rfl, -, e⟩ := is
  simp [e, Form.constant_value one]

/-- `on a b` is the function at `a + b * n`. -/
structure Seq (f : Int → Number) where
  on : Int → Nat → Option Quotient
  sound : on a b = some q → ∀ n : Nat, q.Is n (f (a + b * n))

/-- `on a b` is the value that the condition has at every `a + b * n`. -/
structure Check (p : Int → Condition) where
  on : Int → Nat → Option Bool
  sound : on a b = some truth → ∀ n : Nat, (p (a + b * n)).value = some truth

@[simp] theorem bind_of : (Number.of x).bind f = f x := rfl
theorem div_of (h : y ≠ 0) : Number.of x / .of y = .of (x / y) := if_neg h

theorem eq_num {x : Rat} (h : x.den = 1) : x = x.num := Rat.ext rfl h

namespace Seq

def const (x : Rat) : Seq fun _ => .of x :=
  ⟨fun _ _ => some (.of (.const x)), fun h n => by
    cases h; simpa using Quotient.of_is (f := .const x) (n := n)⟩

def nat (n : Nat) : Seq fun _ => OfNat.ofNat n := const n

def index : Seq fun c => .of c :=
  ⟨fun a b => some (.of (.line a b)), fun {a b _} h n => by
    cases h; simpa [Rat.intCast_natCast] using Quotient.of_is (f := .line a b) (n := n)⟩

def binary {op : Number → Number → Number} (on : Quotient → Quotient → Option Quotient)
    (sound : ∀ p q r n x y, on p q = some r → p.Is n x → q.Is n y → r.Is n (op x y))
    (a : Seq f) (b : Seq g) : Seq fun c => op (f c) (g c) where
  on first step := (a.on first step).bind fun p => (b.on first step).bind (on p)
  sound h n := by
    simp only [Option.bind_eq_some_iff] at h
    obtain ⟨p, hp, q, hq, h⟩ := h
    exact sound _ _ _ _ _ _ h (a.sound hp n) (b.sound hq n)

def neg (a : Seq f) : Seq fun c => -f c where
  on first step := (a.on first step).map fun q => ⟨q.top.neg, q.bottom⟩
  sound h n := by
    obtain ⟨q, found, rfl⟩ := Option.map_eq_some_iff.1 h
    obtain ⟨x, e, positive, top⟩ := a.sound found n
    exact ⟨-x, by rw [e]; rfl, positive, by simp [top, Rat.neg_mul]⟩

def add : Seq f → Seq g → Seq fun c => f c + g c :=
  binary (fun p q => some <|
    if p.bottom = q.bottom ∨ p.bottom.add q.bottom.neg = [] then ⟨p.top.add q.top, p.bottom⟩
    else ⟨(p.top.mul q.bottom).add (q.top.mul p.bottom), p.bottom.mul q.bottom⟩) <| by
    rintro p q _ n _ _ ⟨⟩ ⟨x, rfl, hp, ex⟩ ⟨y, rfl, hq, ey⟩
    refine ⟨x + y, rfl, ?_⟩
    split
    · have : p.bottom.value n = q.bottom.value n := by
        rcases ‹_ ∨ _› with h | h
        · rw [h]
        · have := congrArg (Form.value · n) h; simp at this; grind
      simp; grind
    · have := Rat.mul_pos hp hq; simp; grind

def sub (a : Seq f) (b : Seq g) : Seq fun c => f c - g c := a.add b.neg

def mul : Seq f → Seq g → Seq fun c => f c * g c :=
  binary (fun p q => some ⟨p.top.mul q.top, p.bottom.mul q.bottom⟩) <| by
    rintro p q _ n _ _ ⟨⟩ ⟨x, rfl, hp, ex⟩ ⟨y, rfl, hq, ey⟩
    exact ⟨x * y, rfl, by simpa using Rat.mul_pos hp hq, by simp; grind⟩

def div : Seq f → Seq g → Seq fun c => f c / g c :=
  binary (fun p q => match q.top.constant with
    | some k => if k = 0 then none else some ⟨(p.top.mul q.bottom).scale k⁻¹, p.bottom⟩
    | none => q.top.sign.bind fun s => if s = 0 then none
      else some ⟨(p.top.mul q.bottom).scale s, p.bottom.mul (q.top.scale s)⟩) <| by
    rintro p q r n _ _ h ⟨x, rfl, hp, ex⟩ ⟨y, rfl, hq, ey⟩
    split at h
    · obtain ⟨nonzero, ⟨⟩⟩ := Option.ite_none_left_eq_some.1 h
      rw [Form.constant_value ‹_›] at ey
      have : y ≠ 0 := by grind
      exact ⟨x / y, div_of this, hp, by simp; grind⟩
    · obtain ⟨s, found, rest⟩ := Option.bind_eq_some_iff.1 h
      obtain ⟨nonzero, ⟨⟩⟩ := Option.ite_none_left_eq_some.1 rest
      have sign := Form.sign_value found n
      clear h rest
      have : y ≠ 0 := by grind
      refine ⟨x / y, div_of this, ?_, by simp [ex, ey]; clear sign ex ey; grind⟩
      have : 0 < s * q.top.value n := by
        clear ex ey
        rcases sign with ⟨rfl, _⟩ | ⟨rfl, _⟩ | ⟨rfl, _⟩ <;> grind
      simpa using Rat.mul_pos hp this

def affine (a : Seq f) (first : Int) (step : Nat) : Option (Rat × Rat) :=
  ((a.on first step).bind Quotient.form).bind Form.affine

theorem affine_sound {a : Seq f} (h : a.affine first step = some (x, y)) (n : Nat) :
    f (first + step * n) = .of (x + y * n) := by
  simp only [affine, Option.bind_eq_some_iff] at h
  obtain ⟨form, ⟨q, found, plain⟩, line⟩ := h
  rw [Quotient.form_is plain (a.sound found n), Form.affine_value line]

def integers (a : Seq f) (first : Int) (step : Nat) : Option (Int × Int) :=
  (a.affine first step).bind fun (x, y) => if x.den = 1 ∧ y.den = 1 then some (x.num, y.num) else none

theorem integers_sound {a : Seq f} (h : a.integers first step = some (x, y)) (n : Nat) :
    f (first + step * n) = .of (x + y * n : Int) := by
  obtain ⟨⟨p, q⟩, found, rest⟩ := Option.bind_eq_some_iff.1 h
  obtain ⟨whole, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 rest
  simp [affine_sound found, ← eq_num whole.1, ← eq_num whole.2, Rat.intCast_natCast]

def apply (F : Number → Number) (body : Seq fun c => F (.of c)) (argument : Seq g) :
    Seq fun c => F (g c) where
  on first step := (argument.integers first step).bind fun
    | (a, .ofNat b) => body.on a b
    | _ => none
  sound h n := by
    obtain ⟨⟨a, b⟩, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [integers_sound found]
    cases b
    · exact body.sound h n
    · cases h

/-- A function that agrees with another wherever that has a value. -/
def extend (a : Seq f) (h : ∀ c x, f c = .of x → g c = .of x) : Seq g :=
  ⟨a.on, fun found n => have ⟨x, e, rest⟩ := a.sound found n; ⟨x, h _ _ e, rest⟩⟩

def sequence (a : Seq f) : Seq fun c => Certify.sequence f (.of c) := a.extend (by simp)

def mod (a : Seq f) (b : Seq g) : Seq fun c => f c % g c where
  on first step := (a.affine first step).bind fun (x, y) => (b.integers first step).bind fun (m, z) =>
    if z = 0 ∧ 0 < m ∧ (y / m.toNat).den = 1 then some (.of (.const (remainder x m.toNat))) else none
  sound {first step q} h n := by
    simp only [Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at h
    obtain ⟨⟨x, y⟩, left, ⟨m, _⟩, right, ⟨rfl, positive, whole⟩, ⟨⟩⟩ := h
    have nonzero : (m.toNat : Rat) ≠ 0 := by simp; omega
    have periodic : remainder (x + y * n) m.toNat = remainder x m.toNat := by
      have e := eq_num whole
      generalize (y / m.toNat).num = k at e
      have : (x + y * n) / m.toNat = x / m.toNat + (k * n : Int) := by
        rw [Rat.intCast_mul, ← e, Rat.intCast_natCast]; grind
      simp only [remainder, this, Rat.floor_add_intCast]
      simp only [Rat.intCast_add, Rat.intCast_mul, Rat.intCast_natCast, ← e]
      clear this e whole; grind
    rw [affine_sound left, integers_sound right]
    have reduce (x : Rat) (b : Number) : Number.of x % b =
      Certify.sequence (fun m => if 0 < m then .of (remainder x m.toNat) else .nothing) b := rfl
    rw [reduce, sequence_of]
    simpa [positive, periodic] using Quotient.of_is (f := .const (remainder x m.toNat)) (n := n)

def power (a : Seq f) (b : Seq g) : Seq fun c => f c ** g c where
  on first step := (a.on first step).bind fun q => (b.integers first step).bind fun (i, j) =>
    match q.form.bind Form.constant |>.filter (· != 0) with
    | some r => some (.of (.single ⟨0, r ^ j, []⟩ (r ^ i)))
    | none => if j = 0 ∧ 0 ≤ i then some ⟨q.top.pow i.toNat, q.bottom.pow i.toNat⟩ else none
  sound {first step _} h n := by
    simp only [Option.bind_eq_some_iff] at h
    obtain ⟨q, base, ⟨i, j⟩, exponent, h⟩ := h
    rw [integers_sound exponent]
    split at h
    · rename_i r found
      simp only [Option.filter_eq_some_iff, Option.bind_eq_some_iff, bne_iff_ne] at found
      obtain ⟨⟨form, plain, constant⟩, nonzero⟩ := found
      cases h
      have : r ^ (i + j * n) = r ^ i * (r ^ j) ^ n := by
        induction n with
        | zero => simp
        | succ n ih =>
          rw [Int.natCast_succ, Int.mul_add, ← Int.add_assoc, Rat.zpow_add nonzero, ih]
          simp [Rat.pow_succ, Rat.mul_assoc]
      rw [Quotient.form_is plain (a.sound base n), Form.constant_value constant, Number.power,
        bind_of, sequence_of, if_neg (by simp [nonzero]), this]
      simpa [Monomial.at, wavesAt] using
        Quotient.of_is (f := .single ⟨0, r ^ j, []⟩ (r ^ i)) (n := n)
    · obtain ⟨⟨zero, sign⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 h
      obtain ⟨x, e, positive, top⟩ := a.sound base n
      obtain ⟨k, rfl⟩ := Int.eq_ofNat_of_zero_le sign
      obtain rfl : j = 0 := zero
      rw [e, Number.power, bind_of, sequence_of, if_neg (by omega)]
      exact ⟨_, rfl, by simpa using Rat.pow_pos positive, by simp [top, mul_pow, Rat.zpow_natCast]⟩

def ite (p : Check q) (a : Seq f) (b : Seq g) : Seq fun c => ifThenElse (q c) (f c) (g c) where
  on first step := (p.on first step).bind fun yes => bif yes then a.on first step else b.on first step
  sound h n := by
    obtain ⟨yes, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [ifThenElse, p.sound found]
    cases yes
    · exact b.sound h n
    · exact a.sound h n

end Seq

namespace Check

/-- A comparison depends only on the sign of the difference. -/
def compare (test : Rat → Rat → Bool)
    (signs : ∀ x y s : Rat, s = 1 ∧ y < x ∨ s = 0 ∧ x = y ∨ s = -1 ∧ x < y → test x y = test s 0)
    (a : Seq f) (b : Seq g) : Check fun c => comparison test (f c) (g c) where
  on first step := ((a.sub b).on first step).bind fun q => q.top.sign.map (test · 0)
  sound {first step _} h n := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨q, found, s, sign, rfl⟩ := h
    obtain ⟨d, e, positive, top⟩ := (a.sub b).sound found n
    generalize f (first + step * n) = x, g (first + step * n) = y at e
    match x, y, e with
    | ⟨some x⟩, ⟨some y⟩, rfl =>
      refine congrArg some (signs x y s ?_)
      have := Form.sign_value sign n
      have := Rat.mul_pos_iff_of_pos_right (a := x + -y) positive
      have := Rat.mul_neg_iff_of_pos_right (a := x + -y) positive
      grind

def eq : Seq f → Seq g → Check fun c => f c =ₙ g c := compare _ (by grind)
def ne : Seq f → Seq g → Check fun c => f c ≠ₙ g c := compare _ (by grind)
def lt : Seq f → Seq g → Check fun c => f c <ₙ g c := compare _ (by grind)
def le : Seq f → Seq g → Check fun c => f c ≤ₙ g c := compare _ (by grind)
def gt : Seq f → Seq g → Check fun c => f c >ₙ g c := compare _ (by grind)
def ge : Seq f → Seq g → Check fun c => f c ≥ₙ g c := compare _ (by grind)

def not (a : Check p) : Check fun c => (p c).not :=
  ⟨fun first step => (a.on first step).map (!·), fun h n => by
    obtain ⟨_, found, rfl⟩ := Option.map_eq_some_iff.1 h
    simp [Condition.not, a.sound found]⟩

def and (a : Check p) (b : Check q) : Check fun c => (p c).and (q c) where
  on first step := (a.on first step).bind fun yes => bif yes then b.on first step else some false
  sound h n := by
    obtain ⟨yes, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [Condition.and, a.sound found]
    cases yes
    · exact h
    · exact b.sound h n

def or (a : Check p) (b : Check q) : Check fun c => (p c).or (q c) := (a.not.and b.not).not

theorem value_at (a : Check p) (c : Int) (h : a.on c 0 = some truth) : (p c).value = some truth := by
  simpa using a.sound h 0

theorem holds_at (a : Check p) (c : Int) (h : a.on c 0 = some true) : (p c).Holds := a.value_at c h

theorem fails_at (a : Check p) (c : Int) (h : a.on c 0 = some false) : ¬(p c).Holds := by
  simp [Condition.Holds, a.value_at c h]

end Check

namespace Seq

def delta (a : Seq f) (b : Seq g) : Seq fun c => Certify.delta (f c) (g c) :=
  ite (.eq a b) (nat 1) (nat 0)
def abs (a : Seq f) : Seq fun c => (f c).abs := ite (.lt a (nat 0)) a.neg a

def mean (sum : Seq fun c => total s F (.of c)) (count : Seq fun c => total (fun _ => 1) F (.of c)) :
    Seq fun c => Certify.mean s F (.of c) := sum.div count

def variance (squares : Seq fun c => total (fun t => s t * s t) F (.of c))
    (sum : Seq fun c => total s F (.of c)) (count : Seq fun c => total (fun _ => 1) F (.of c)) :
    Seq fun c => Certify.variance s F (.of c) :=
  (mean squares count).sub ((mean sum count).mul (mean sum count))

def upToReverse {F : Family} (closed : ∀ t, F.has t → F.has t.reverse) (size : Symmetric F F.size)
    (symmetric : Symmetric F s) (all : Seq fun c => total s F (.of c))
    (fixed : Seq fun c => total s (palindromes F) (.of c)) :
    Seq fun c => total s F.upToReverse (.of c) :=
  ((all.add fixed).div (const 2)).extend fun c z h => by
    have := fun x y => total_upToReverse (x := x) (y := y) (c := c) closed size symmetric
    generalize total s F (.of c) = a, total s (palindromes F) (.of c) = b at h this
    match a, b with
    | ⟨some x⟩, ⟨some y⟩ => exact (this _ _ rfl rfl).trans ((div_of (by decide)).symm.trans h)
    | ⟨none⟩, _ | ⟨some _⟩, ⟨none⟩ => cases h

end Seq

/-! ## Claims for all `c` -/

/-- `first`, `first + step`, ...: so many of them, or without end. -/
structure Span where
  first : Int
  step : Nat
  length : Option Nat

def Span.Has (s : Span) (c : Int) : Prop :=
  s.first ≤ c ∧ (c - s.first) % s.step = 0 ∧ s.length.elim True (c < s.first + s.step * ·)

def inSpans (c : Int) (l : List Span) : Prop := l.foldr (·.Has c ∨ ·) False

/-- For `omega`: that `c` is in one of the spans. -/
macro "in_spans" : tactic =>
  `(tactic| (simp only [inSpans, Span.Has, Option.elim, List.foldr, and_true, or_false]; omega))

/-- The first `points` values of a span one by one, and the rest in `period` progressions. -/
def Check.along (a : Check p) (points period : Nat) (s : Span) : Bool :=
  0 < s.step && (List.range points).all (fun i => a.on (s.first + s.step * i) 0 == some true) &&
    (s.length.any (· ≤ points) || 0 < period && (List.range period).all fun r =>
      a.on (s.first + s.step * (points + r : Nat)) (s.step * period) == some true)

theorem Check.holds (a : Check p) (spans : List Span) (points period : Nat)
    (h : spans.all fun s => a.along (s.length.getD points) period s) (c : Int)
    (inside : inSpans c spans) : (p c).Holds := by
  induction spans with
  | nil => cases inside
  | cons s rest ih =>
    have both := Bool.and_eq_true_iff.1 h
    obtain ⟨low, divides, high⟩ | later := inside; rotate_left; exact ih both.2 later
    have checked := both.1
    clear h both ih
    generalize hn : s.length.getD points = n at checked
    simp only [hn, along, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, List.mem_range,
      beq_iff_eq, decide_eq_true_eq, Option.any_eq_true] at checked
    obtain ⟨⟨step, early⟩, late⟩ := checked
    obtain ⟨k, e⟩ := Int.dvd_of_emod_eq_zero divides
    obtain ⟨k, rfl⟩ := Int.eq_ofNat_of_zero_le
      (Int.nonneg_of_mul_nonneg_right (a := s.step) (b := k) (by omega) (by omega))
    obtain rfl : c = s.first + s.step * k := by omega
    by_cases small : k < n
    · exact a.holds_at _ (early k small)
    obtain ⟨length, found, short⟩ | ⟨positive, late⟩ := late
    · have := Nat.mul_le_mul_left s.step (show length ≤ k by omega)
      simp only [found, Option.elim] at high
      omega
    · have := a.sound (late _ (Nat.mod_lt (k - n) positive)) ((k - n) / period)
      have parts : k = n + (k - n) % period + period * ((k - n) / period) := by
        have := Nat.mod_add_div (k - n) period; omega
      generalize (k - n) % period = r, (k - n) / period = q at this parts
      rwa [show s.first + s.step * k = s.first + s.step * (n + r : Nat) + (s.step * period : Nat) * q
        by rw [parts]; push_cast; grind]

/-- A sequence tends to a limit if, from some `c` on, it is within `bound / c` of it. -/
def Check.near (a : Seq f) (b : Seq fun _ => limit) (bound : Rat) :
    Check fun c => ((f c - limit) * .of c ≤ₙ .of bound).and ((f c - limit) * .of c ≥ₙ .of (-bound)) :=
  (le ((a.sub b).mul .index) (.const bound)).and (ge ((a.sub b).mul .index) (.const (-bound)))

theorem tends_of {f : Int → Number} (start : Int) (h : ∀ c : Int, start ≤ c → range c →
    (((f c - limit) * .of c ≤ₙ .of bound).and ((f c - limit) * .of c ≥ₙ .of (-bound))).Holds) :
    Tends range f limit := fun ε positive => by
  refine ⟨max (max start 1) ((bound / ε).floor + 1), fun c large inside => ?_⟩
  have near := h c (by omega) inside
  have sign : (0 : Rat) < c := Rat.intCast_pos.2 (by omega)
  have small := (Rat.div_lt_iff positive).1 (Rat.floor_lt_iff.1 (show (bound / ε).floor < c by omega))
  generalize f c - limit = d at near
  match d with
  | ⟨none⟩ => cases near
  | ⟨some x⟩ =>
    have near : cond (decide (x * c ≤ bound)) (some (decide (x * c ≥ -bound))) (some false) =
      some true := near
    have above := Rat.mul_lt_mul_right (a := x) (b := ε) sign
    have below := Rat.mul_lt_mul_right (a := -x) (b := ε) sign
    show (cond (decide (x < 0)) (some (-x)) (some x)).bind (fun x => some (decide (x < ε))) = _
    by_cases x < 0 <;> simp [*] <;> grind

end
end Certify.Method
