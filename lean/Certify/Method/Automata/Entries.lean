import Certify.Language.Tuples
/-! Entries that stand for infinitely many integers at once, and arithmetic on them. -/
namespace Certify.Method

/-- A natural number for each variable. -/
abbrev Values := Nat → Nat

/-- `base + slope * n`, where `n` is the value of a variable. -/
structure Entry where
  base : Int
  slope : Int
  var : Nat

/-- Here and elsewhere, the kernel computes this faster than a derived instance. -/
instance : DecidableEq Entry := fun a b =>
  decidable_of_iff (a.base == b.base && a.slope == b.slope && Nat.beq a.var b.var)
    (by cases a; cases b; simp [and_assoc])

namespace Entry

def «at» (e : Entry) (v : Values) : Int := e.base + e.slope * v e.var
def const (a : Int) : Entry := ⟨a, 0, 0⟩

/-- A constant has only one form, so that equal entries compare as equal. -/
def make (base slope : Int) (var : Nat) : Entry :=
  if slope = 0 then const base else ⟨base, slope, var⟩

@[simp] theorem const_at : (const a).at v = a := by simp [const, «at»]
@[simp] theorem make_at : (make a s i).at v = a + s * v i := by
  unfold make; split <;> simp_all [«at», const]

def scale (k : Int) (e : Entry) : Entry := make (k * e.base) (k * e.slope) e.var

@[simp] theorem scale_at : (scale k e).at v = k * e.at v := by
  rw [scale, make_at, «at»]; grind

def add (a b : Entry) : Option Entry :=
  if a.slope = 0 then some (make (a.base + b.base) b.slope b.var)
  else if b.slope = 0 ∨ a.var = b.var then some (make (a.base + b.base) (a.slope + b.slope) a.var)
  else none

theorem add_at (h : add a b = some c) : c.at v = a.at v + b.at v := by
  unfold add at h
  split at h
  · cases h; rw [make_at]; grind [«at»]
  · split at h <;> cases h; rw [make_at]; grind [«at»]

/-- Whether it is negative, if that is the same for all values. -/
def negative (e : Entry) : Option Bool :=
  if e.base < 0 then (if e.slope ≤ 0 then some true else none)
  else if 0 ≤ e.slope then some false else none

theorem negative_at (h : negative e = some b) : decide (e.at v < 0) = b := by
  have := @Int.mul_nonneg e.slope (v e.var)
  have := @Int.mul_nonpos_of_nonpos_of_nonneg e.slope (v e.var)
  grind [negative, «at»]

end Entry

/-- A way to compute `f` on entries, where the variables allow a single answer. -/
structure Term (f : (Nat → Int) → Int) where
  on : List Entry → Option Entry
  sound : on x = some e → ∀ v, f (fun i => (x.map (·.at v)).getD i 0) = e.at v

structure Guard (p : (Nat → Int) → Bool) where
  on : List Entry → Option Bool
  sound : on x = some b → ∀ v, p (fun i => (x.map (·.at v)).getD i 0) = b

structure Terms (f : (Nat → Int) → List Int) where
  on : List Entry → Option (List Entry)
  sound : on x = some l → ∀ v, f (fun i => (x.map (·.at v)).getD i 0) = l.map (·.at v)

def Term.congr (a : Term f) (h : ∀ x, g x = f x) : Term g := ⟨a.on, fun e v => h _ ▸ a.sound e v⟩
def Guard.congr (a : Guard p) (h : ∀ x, q x = p x) : Guard q := ⟨a.on, fun e v => h _ ▸ a.sound e v⟩

namespace Term

def const (a : Int) : Term fun _ => a := ⟨fun _ => some (.const a), by intro _ _ h; cases h; simp⟩
def var (i : Nat) : Term fun x => x i := ⟨fun x => x[i]?, by intro _ _ h; simp [h]⟩

def binary {op : Int → Int → Int} (on : Entry → Entry → Option Entry)
    (sound : ∀ a b c v, on a b = some c → c.at v = op (a.at v) (b.at v))
    (a : Term f) (b : Term g) : Term fun x => op (f x) (g x) where
  on x := (a.on x).bind fun p => (b.on x).bind (on p)
  sound h v := by
    simp only [Option.bind_eq_some_iff] at h
    obtain ⟨p, hp, q, hq, h⟩ := h
    rw [a.sound hp, b.sound hq, sound _ _ _ _ h]

def add : Term f → Term g → Term fun x => f x + g x := binary Entry.add fun _ _ _ _ => Entry.add_at

def sub : Term f → Term g → Term fun x => f x - g x :=
  binary (fun a b => a.add (b.scale (-1))) fun _ _ _ _ h => by
    rw [Entry.add_at h, Entry.scale_at]; omega

def neg (a : Term f) : Term fun x => -f x := ((const 0).sub a).congr (by simp)

def mul : Term f → Term g → Term fun x => f x * g x :=
  binary (fun a b =>
    if a.slope = 0 then some (b.scale a.base)
    else if b.slope = 0 then some (a.scale b.base) else none) fun a b c v h => by
    split at h
    · cases h; rw [Entry.scale_at]; grind [Entry.at]
    · split at h <;> cases h; rw [Entry.scale_at]; grind [Entry.at]

def mod : Term f → Term g → Term fun x => f x % g x :=
  binary (fun a b =>
    if b.slope = 0 ∧ a.slope % b.base = 0 then some (.const (a.base % b.base)) else none)
    fun a b c v h => by
    split at h <;> cases h
    rename_i h
    obtain ⟨k, hk⟩ := Int.dvd_of_emod_eq_zero h.2
    rw [Entry.const_at]
    simp [Entry.at, h.1, hk, Int.mul_assoc]

def ite (p : Guard q) (a : Term f) (b : Term g) : Term fun x => if q x then f x else g x where
  on x := (p.on x).bind fun yes => bif yes then a.on x else b.on x
  sound h v := by
    obtain ⟨yes, hp, h⟩ := Option.bind_eq_some_iff.1 h
    rw [p.sound hp]
    cases yes
    · exact b.sound h v
    · exact a.sound h v

end Term

namespace Guard

def always : Guard fun _ => true := ⟨fun _ => some true, by simp⟩

def not (a : Guard p) : Guard fun x => !p x where
  on x := (a.on x).map (!·)
  sound h v := by
    obtain ⟨b, hb, rfl⟩ := Option.map_eq_some_iff.1 h
    rw [a.sound hb]

def and (a : Guard p) (b : Guard q) : Guard fun x => p x && q x where
  on x := (a.on x).bind fun yes => bif yes then b.on x else some false
  sound h v := by
    obtain ⟨yes, ha, h⟩ := Option.bind_eq_some_iff.1 h
    rw [a.sound ha]
    cases yes
    · cases h; rfl
    · exact b.sound h v

def or (a : Guard p) (b : Guard q) : Guard fun x => p x || q x :=
  (a.not.and b.not).not.congr (by simp)

def lt (a : Term f) (b : Term g) : Guard fun x => decide (f x < g x) where
  on x := ((a.sub b).on x).bind Entry.negative
  sound h v := by
    obtain ⟨e, he, h⟩ := Option.bind_eq_some_iff.1 h
    rw [← Entry.negative_at (v := v) h, ← (a.sub b).sound he]
    grind

def gt (a : Term f) (b : Term g) : Guard fun x => decide (f x > g x) := lt b a
def ge (a : Term f) (b : Term g) : Guard fun x => decide (f x ≥ g x) := (lt a b).not.congr (by grind)
def le (a : Term f) (b : Term g) : Guard fun x => decide (f x ≤ g x) := ge b a
def eq (a : Term f) (b : Term g) : Guard fun x => f x == g x :=
  ((ge a b).and (le a b)).congr (by grind)
def ne (a : Term f) (b : Term g) : Guard fun x => f x != g x := (eq a b).not

end Guard

def Term.abs (a : Term f) : Term fun x => absolute (f x) :=
  (Term.ite (.lt a (.const 0)) a.neg a).congr (by simp [absolute])

def Terms.nil : Terms fun _ => [] := ⟨fun _ => some [], by simp⟩

def Terms.cons (a : Term f) (rest : Terms g) : Terms fun x => f x :: g x where
  on x := (a.on x).bind fun e => (rest.on x).map (e :: ·)
  sound h v := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨e, he, l, hl, rfl⟩ := h
    rw [a.sound he, rest.sound hl]; rfl

/-! ## Alphabets -/

/-- The integers in classes: `width` single ones from `low` on, and the rest by their remainders
modulo `extra + 1`, first upwards and then downwards. -/
structure Alphabet where
  low : Int
  width : Nat
  extra : Nat

namespace Alphabet

def size (A : Alphabet) : Nat := A.width + 2 * (A.extra + 1)

/-- Class number `i`, as an entry in the given variable. -/
def letter (A : Alphabet) (var i : Nat) : Entry :=
  if i < A.width then .const (A.low + i)
  else if i < A.width + (A.extra + 1) then ⟨A.low + i, (A.extra + 1 : Nat), var⟩
  else ⟨A.low - 1 - (i - A.width - (A.extra + 1) : Nat), -(A.extra + 1 : Nat), var⟩

def classOf (A : Alphabet) (b : Int) : Nat :=
  match b - A.low with
  | .ofNat d => if d < A.width then d else A.width + (d - A.width) % (A.extra + 1)
  | .negSucc d => A.width + (A.extra + 1) + d % (A.extra + 1)

/-- The place of an integer within its class. -/
def placeOf (A : Alphabet) (b : Int) : Nat :=
  match b - A.low with
  | .ofNat d => (d - A.width) / (A.extra + 1)
  | .negSucc d => d / (A.extra + 1)

theorem classOf_lt (A : Alphabet) (b : Int) : A.classOf b < A.size := by
  have small (d) : d % (A.extra + 1) < A.extra + 1 := Nat.mod_lt d (Nat.succ_pos _)
  unfold classOf size
  split <;> rename_i d _
  · have := small (d - A.width); split <;> omega
  · have := small d; omega

theorem letter_classOf (A : Alphabet) (h : v var = A.placeOf b) :
    (A.letter var (A.classOf b)).at v = b := by
  unfold classOf placeOf at *
  split at h <;> rename_i d hd
  · have := Nat.mod_lt (d - A.width) (Nat.succ_pos A.extra)
    have := Nat.div_add_mod (d - A.width) (A.extra + 1)
    generalize (d - A.width) % (A.extra + 1) = r, (d - A.width) / (A.extra + 1) = q at *
    grind [letter, Entry.at, Entry.const]
  · have := Nat.div_add_mod d (A.extra + 1)
    generalize d % (A.extra + 1) = r, d / (A.extra + 1) = q at *
    rw [letter, if_neg (by omega), if_neg (by omega)]
    simp only [Entry.at, h, Int.negSucc_eq, ← this] at hd ⊢
    grind

/-- All values of the entry are in one class. -/
def sees (A : Alphabet) (e : Entry) : Bool :=
  match e.slope, e.base - A.low with
  | .ofNat 0, _ => true
  | .ofNat s, .ofNat d => Nat.ble A.width d && s % (A.extra + 1) == 0
  | .negSucc s, .negSucc _ => (s + 1) % (A.extra + 1) == 0
  | _, _ => false

theorem classOf_at (A : Alphabet) (h : A.sees e) : A.classOf (e.at v) = A.classOf e.base := by
  unfold sees at h
  split at h
  · simp_all [Entry.at]
  · rename_i s d _ hs hd
    simp at h
    obtain ⟨k, rfl⟩ := Nat.dvd_of_mod_eq_zero h.2
    have : e.at v - A.low = .ofNat (d + (A.extra + 1) * (k * v e.var)) := by grind [Entry.at]
    simp only [classOf, this, hd]
    rw [if_neg (by omega), if_neg (by omega), Nat.sub_add_comm h.1, Nat.add_mul_mod_self_left]
  · rename_i s d hs hd
    obtain ⟨k, hk⟩ := Nat.dvd_of_mod_eq_zero (beq_iff_eq.1 h)
    have : e.at v - A.low = .negSucc (d + (A.extra + 1) * (k * v e.var)) := by
      have : (s + 1 : Int) = (A.extra + 1) * k := by exact_mod_cast hk
      simp only [Entry.at, Int.negSucc_eq] at *
      push_cast
      grind
    simp only [classOf, this, hd, Nat.add_mul_mod_self_left]
  · cases h

end Alphabet
end Certify.Method
