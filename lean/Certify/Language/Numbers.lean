import Certify.Language.Tuples
/-! What the proof language says about numbers. -/
namespace Certify

/-- A rational number, or no value. An operation on no value gives no value. -/
structure Number where
  value : Option Rat

def Number.of (x : Rat) : Number := ⟨some x⟩
def Number.nothing : Number := ⟨none⟩
def Number.bind (a : Number) (f : Rat → Number) : Number := ⟨a.value.bind fun x => (f x).value⟩

/-- A sequence has values only at integers. -/
def sequence (f : Int → Number) (a : Number) : Number :=
  a.bind fun x => if x.den = 1 then f x.num else .nothing

instance : Coe Int Number := ⟨fun c => .of c⟩
instance {n : Nat} : OfNat Number n := ⟨.of n⟩
instance : Neg Number := ⟨fun a => a.bind fun x => .of (-x)⟩
instance : Add Number := ⟨fun a b => a.bind fun x => b.bind fun y => .of (x + y)⟩
instance : Sub Number := ⟨fun a b => a + -b⟩
instance : Mul Number := ⟨fun a b => a.bind fun x => b.bind fun y => .of (x * y)⟩
instance : Div Number :=
  ⟨fun a b => a.bind fun x => b.bind fun y => if y = 0 then .nothing else .of (x / y)⟩
instance : Mod Number := ⟨fun a b => a.bind fun x =>
  sequence (fun m => if 0 < m then .of (remainder x m.toNat) else .nothing) b⟩

def Number.power (a b : Number) : Number :=
  a.bind fun x => sequence (fun n => if x = 0 ∧ n < 0 then .nothing else .of (x ^ n)) b
infixr:80 " ** " => Number.power

/-- True, false or no value. As a claim it says that it has the value true. -/
structure Condition where
  value : Option Bool

def Condition.Holds (p : Condition) : Prop := p.value = some true
instance : CoeSort Condition Prop := ⟨Condition.Holds⟩

def comparison (test : Rat → Rat → Bool) (a b : Number) : Condition :=
  ⟨a.value.bind fun x => b.value.map (test x)⟩
def Number.eq := comparison (· == ·)
def Number.ne := comparison (· != ·)
def Number.lt := comparison (· < ·)
def Number.le := comparison (· ≤ ·)
def Number.gt := comparison (· > ·)
def Number.ge := comparison (· ≥ ·)
infix:50 " =ₙ " => Number.eq
infix:50 " ≠ₙ " => Number.ne
infix:50 " <ₙ " => Number.lt
infix:50 " ≤ₙ " => Number.le
infix:50 " >ₙ " => Number.gt
infix:50 " ≥ₙ " => Number.ge

def Condition.not (p : Condition) : Condition := ⟨p.value.map (!·)⟩
def Condition.and (p q : Condition) : Condition := ⟨p.value.bind (cond · q.value (some false))⟩
def Condition.or (p q : Condition) : Condition := (p.not.and q.not).not

def ifThenElse (p : Condition) (a b : Number) : Number := ⟨p.value.bind (cond · a.value b.value)⟩
def delta (a b : Number) : Number := ifThenElse (a =ₙ b) 1 0
def Number.abs (a : Number) : Number := ifThenElse (a <ₙ 0) (-a) a

/-- It is 0 unless `0 ≤ k ≤ n`. -/
def binomial (upper lower : Number) : Number := upper |> sequence fun n => lower |> sequence fun k =>
  if 0 ≤ k ∧ k ≤ n then .of ((List.range k.toNat).foldl (fun x (i : Nat) => x * (n - i) / (i + 1)) 1) else 0

/-- Over the integers between two bounds. -/
def summation (low high : Number) (body : Number → Number) : Number :=
  low.bind fun x => high.bind fun y => (List.range (y.floor + 1 - x.ceil).toNat).foldl
    (fun sum (i : Nat) => sum + body (.of (x.ceil + i : Int))) 0

/-- The terms of a recurrence, newest first. In the rule, `previous k` is the term `k` back.
After a term with no value, none has one. -/
def history (first : Int) (values : List Number) (rule : (Nat → Number) → Int → Number) :
    Nat → List Number
  | 0 => []
  | n + 1 =>
    let before := history first values rule n
    let previous k := if k - 1 < values.length then before.getD (k - 1) .nothing else .nothing
    ((before.headD 0).bind fun _ => values.getD n (rule previous (first + n))) :: before

def recurrence (first : Int) (values : List Number) (rule : (Nat → Number) → Int → Number) :=
  sequence fun c => (history first values rule (c - first + 1).toNat).headD .nothing

/-- `f c` tends to `limit` as `c` grows within the range. -/
def Tends (range : Int → Prop) (f : Int → Number) (limit : Number) : Prop :=
  ∀ ε : Rat, 0 < ε → ∃ start, ∀ c, start ≤ c → range c → ((f c - limit).abs <ₙ .of ε).Holds

/-! ## Sums over roots

A polynomial is the list of its coefficients, the constant first. `p` is monic, and an expression in
a root of `p` is kept as its remainder modulo `p`. -/

def timesX (p a : List Rat) := (0 :: a.dropLast).zipWith (· - a.getLastD 0 * ·) p
def timesModulo (p q a : List Rat) : List Rat :=
  q.foldr (fun k rest => a.zipWith (k * · + ·) (timesX p rest)) (a.map fun _ => 0)

/-- The sum of `a` over the roots is the trace of multiplication by `a`. -/
def trace (p a : List Rat) : Rat :=
  ((List.range a.length).map fun i => (Nat.repeat (timesX p) i a).getD i 0).sum

/-- The sum of `top / bottom`. The inverse is Le Verrier's, and is used only if it is one. -/
def quotientSum (p top bottom : List Rat) : Number :=
  let one := 1 :: List.replicate (p.length - 2) 0
  let b := (List.range (p.length - 2)).foldl (init := one) fun b (k : Nat) =>
    let a := timesModulo p bottom b
    a.zipWith (· - trace p a / (k + 1) * ·) one
  let inverse := b.map (· / (timesModulo p bottom b).headD 0)
  if timesModulo p bottom inverse = one then .of (trace p (timesModulo p top inverse)) else .nothing

def firstSums (p top bottom : List Rat) : List Number :=
  (List.range (p.length - 1)).map fun n => quotientSum p (.replicate n 0 ++ top) bottom
def rootRule (p : List Rat) (previous : Nat → Number) (_ : Int) : Number :=
  (p.dropLast.reverse.zipIdx 1).foldr (fun k rest => rest - .of k.1 * previous k.2) 0

/-- The sum of `top(x) / bottom(x) * x^n` over the roots of `p`. It obeys the recurrence of `p`. -/
def rootSum (p top bottom : List Rat) : Number → Number := sequence fun n =>
  if n < 0 then quotientSum p top (.replicate n.natAbs 0 ++ bottom)
  else recurrence 0 (firstSums p top bottom) (rootRule p) n

/-! ## Counts and totals -/

open Classical in
/-- The sum over a set. It has a value only if the set is finite. -/
noncomputable def sumOver (s : Statistic) (S : Property) : Number :=
  if h : ∃ l, Lists l S then .of (h.choose.map s).sum else .nothing

/-- A family, or the classes of a family. `orbit t` is the class of `t`. -/
structure Classes where
  family : Family
  orbit : Tuple → List Tuple

def Family.each (F : Family) : Classes := ⟨F, fun t => [t]⟩
instance : Coe Family Classes := ⟨Family.each⟩
def Family.upToReverse (F : Family) : Classes := ⟨F, fun t => [t, t.reverse]⟩

open Classical in
/-- The sum over the classes of one size, each taken at its first tuple in dictionary order. It has
a value only if each class lies within the set, and the statistic is constant on it. -/
noncomputable def total (s : Statistic) (F : Classes) : Number → Number := sequence fun c =>
  if ∀ t, F.family c t → ∀ u ∈ F.orbit t, F.family c u ∧ s u = s t
  then sumOver s fun t => F.family c t && (F.orbit t).all (t ≤ ·)
  else .nothing

/-- The total over those of a size at which `marked` compares so with a number. -/
noncomputable def subtotal (s : Statistic) (F : Classes) (marked : Statistic) (test : Rat → Rat → Bool)
    (value size : Number) : Number :=
  value.bind fun x => total s ⟨F.family.such fun t => test (marked t) x, F.orbit⟩ size

noncomputable def card (F : Classes) : Number → Number := total (fun _ => 1) F
noncomputable def mean (s : Statistic) (F : Classes) (c : Number) := total s F c / card F c
noncomputable def variance (s : Statistic) (F : Classes) (c : Number) :=
  mean (fun t => s t * s t) F c - mean s F c * mean s F c

end Certify
