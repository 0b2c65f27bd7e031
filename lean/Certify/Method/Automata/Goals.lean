import Certify.Method.Automata.Tables
/-! A goal is what remains to be shown of the rest of a word. A finite list of goals holds of all
words if reading a letter turns each of them into one that follows from the list. -/
namespace Certify.Method
noncomputable section

/-- The first letters of a word. After them the word ends, or goes on in an unknown way. -/
inductive Shape
  | unknown
  | nil
  | middle (e : Entry)
  | cons (e : Entry) (rest : Shape)
  deriving DecidableEq

def Shape.word (v : Values) (w : Word) : Shape → Word
  | unknown => w
  | nil => .nil
  | middle e => .middle (e.at v)
  | cons e s => .cons (e.at v) (s.word v w)

/-- `factor` times the value of a table from one of its states. A slope uses `state` alone, as the
number of its variable. -/
structure Slot where
  table : Nat
  state : Nat
  factor : Int

def Slot.same (a b : Slot) : Bool := Nat.beq a.table b.table && Nat.beq a.state b.state

def combination (f : Nat → Nat → Int) : List Slot → Int
  | [] => 0
  | s :: rest => s.factor * f s.table s.state + combination f rest

def gather (s : Slot) : List Slot → List Slot
  | [] => [s]
  | a :: rest => bif s.same a then
      match s.factor + a.factor with
      | .ofNat 0 => rest
      | k => ⟨a.table, a.state, k⟩ :: rest
    else a :: gather s rest

theorem combination_gather :
    combination f (gather s l) = s.factor * f s.table s.state + combination f l := by
  induction l with
  | nil => rfl
  | cons a l ih =>
    simp only [gather, Slot.same, cond_eq_ite, Bool.and_eq_true, Nat.beq_eq]
    split
    · split <;> grind [combination]
    · grind [combination]

def sameSlots : List Slot → List Slot → Bool
  | [], [] => true
  | a :: l, b :: m => a.same b && a.factor == b.factor && sameSlots l m
  | _, _ => false

theorem sameSlots_eq (h : sameSlots l m) : l = m := by
  fun_induction sameSlots l m with
  | case2 a l b m ih => cases a; cases b; simp_all [Slot.same]
  | _ => simp_all

structure Sum where
  constant : Int
  slopes : List Slot
  slots : List Slot

variable [Tables]

def slotsValue (w : Word) : List Slot → Int := combination fun i q => (table i).value q w

def Sum.value (s : Sum) (v : Values) (w : Word) : Int :=
  s.constant + combination (fun _ i => v i) s.slopes + slotsValue w s.slots

def Sum.plus (s : Sum) (k : Int) (e : Entry) : Sum :=
  match e.slope, e.base with
  | .ofNat 0, .ofNat 0 => s
  | .ofNat 0, _ => { s with constant := s.constant + k * e.base }
  | _, _ => ⟨s.constant + k * e.base, gather ⟨0, e.var, k * e.slope⟩ s.slopes, s.slots⟩

theorem Sum.plus_value (s : Sum) : (s.plus k e).value v w = s.value v w + k * e.at v := by
  unfold plus; split <;> grind [value, Entry.at, combination_gather]

/-- Add `k` times the value of table `i`, from a state, on a word of the given shape. -/
def Sum.read (i : Nat) (k : Int) : Shape → Nat → Sum → Option Sum
  | .nil, q, s => some (s.plus k (.const ((table i).row q).stop))
  | .unknown, q, s => bif (table i).settled q then some (s.plus k (.const ((table i).row q).stop))
    else some { s with slots := gather ⟨i, q, k⟩ s.slots }
  | .middle e, q, s => ((table i).move true q e).map fun (p, x) =>
    (s.plus k x).plus k (.const ((table i).row p).stop)
  | .cons e rest, q, s => ((table i).move false q e).bind fun (p, x) =>
    Sum.read i k rest p (s.plus k x)

theorem Sum.read_value (h : Sum.read i k shape q s = some r) :
    r.value v w = s.value v w + k * (table i).value q (shape.word v w) := by
  induction shape generalizing q s with
  | nil => cases h; simp [plus_value, Shape.word, Table.value]
  | unknown =>
    simp only [read, cond_eq_ite] at h
    split at h <;> cases h
    · simp [plus_value, Table.value_settled _ ‹_›]
    · simp only [value, slotsValue, combination_gather, Shape.word]; omega
  | middle e =>
    obtain ⟨⟨p, x⟩, found, rfl⟩ := Option.map_eq_some_iff.1 h
    simp [plus_value, Shape.word, Table.value, Table.move_at _ found, Int.mul_add, Int.add_assoc]
  | cons e rest ih =>
    obtain ⟨⟨p, x⟩, found, h⟩ := Option.bind_eq_some_iff.1 h
    simp [ih h, plus_value, Shape.word, Table.value, Table.move_at _ found, Int.mul_add,
      Int.add_assoc]

/-- Taking a slot apart leaves its numbers as literals, so the kernel's cache knows the moves. -/
def Sum.readAll (shape : Shape) : List Slot → Sum → Option Sum
  | [], s => some s
  | ⟨i, q, k⟩ :: rest, s => (Sum.read i k shape q s).bind (Sum.readAll shape rest)

theorem Sum.readAll_value {slots : List Slot} (h : Sum.readAll shape slots s = some r) :
    r.value v w = s.value v w + slotsValue (shape.word v w) slots := by
  induction slots generalizing s with
  | nil => cases h; simp [slotsValue, combination]
  | cons a rest ih =>
    obtain ⟨x, found, h⟩ := Option.bind_eq_some_iff.1 h
    simp [ih h, read_value found, slotsValue, combination, Int.add_assoc]

def Sum.of (a : Int) : Sum := ⟨a, [], []⟩
@[simp] theorem Sum.of_value : (Sum.of a).value v w = a := by
  simp [of, value, slotsValue, combination]

/-- What is asked of an integer. The multiples of 0 are 0 alone. -/
inductive Kind
  | nonnegative
  | multiple (modulus : Int) (yes : Bool)

instance : DecidableEq Kind := fun a b => decidable_of_iff (true = match a, b with
    | .nonnegative, .nonnegative => true
    | .multiple m x, .multiple n y => m == n && x == y
    | _, _ => false) (by cases a <;> cases b <;> simp [@eq_comm _ true])

def Kind.test : Kind → Int → Bool
  | nonnegative, x => 0 ≤ x
  | multiple m yes, x => (x % m == 0) == yes

/-- Adding `d` keeps the test true. -/
def Kind.allows : Kind → Int → Bool
  | nonnegative, d => 0 ≤ d
  | multiple m _, d => d % m == 0

omit [Tables] in
theorem Kind.test_add {k : Kind} (a : k.allows d) (h : k.test x) (n : Nat) : k.test (x + d * n) := by
  cases k with
  | nonnegative => have := @Int.mul_nonneg d n; grind [test, allows]
  | multiple m yes =>
    obtain ⟨k, rfl⟩ := Int.dvd_of_emod_eq_zero (beq_iff_eq.1 a)
    simpa [test, Int.mul_assoc] using h

inductive Goal
  | known (truth : Bool)
  | atom (kind : Kind) (offset : Int) (slots : List Slot)
  | both (a b : Goal)
  | either (a b : Goal)

namespace Goal

def Holds (w : Word) : Goal → Prop
  | known b => b
  | atom k offset slots => k.test (offset + slotsValue w slots)
  | both a b => a.Holds w ∧ b.Holds w
  | either a b => a.Holds w ∨ b.Holds w

def and (a b : Goal) : Goal :=
  match a with
  | known truth => bif truth then b else known false
  | a => match b with
    | known truth => bif truth then a else known false
    | b => both a b

def or (a b : Goal) : Goal :=
  match a with
  | known truth => bif truth then known true else b
  | a => match b with
    | known truth => bif truth then known true else a
    | b => either a b

@[simp] theorem holds_known : (known b).Holds w ↔ b := Iff.rfl

@[simp] theorem holds_and : (and a b).Holds w ↔ a.Holds w ∧ b.Holds w := by
  unfold and; split <;> try split
  all_goals first | rfl | cases ‹Bool› <;> simp

@[simp] theorem holds_or : (or a b).Holds w ↔ a.Holds w ∨ b.Holds w := by
  unfold or; split <;> try split
  all_goals first | rfl | cases ‹Bool› <;> simp

/-- A goal from which it follows that the sum passes the test, whatever the variables are. -/
def ofSum (k : Kind) : Option Sum → Goal
  | none => known false
  | some s => bif s.slopes.all (k.allows ·.factor)
    then (bif s.slots.isEmpty then known (k.test s.constant) else atom k s.constant s.slots)
    else known false

theorem ofSum_sound (h : (ofSum k found).Holds w) (v) :
    ∃ s, found = some s ∧ k.test (s.value v w) := by
  cases found with
  | none => cases h
  | some s =>
    obtain ⟨constant, slopes, slots⟩ := s
    simp only [ofSum, cond_eq_ite] at h
    split at h; rotate_left; cases h
    rename_i allowed
    have base : k.test (constant + slotsValue w slots) := by
      split at h <;> simp_all [Holds, slotsValue, combination]
    refine ⟨_, rfl, ?_⟩
    induction slopes with
    | nil => simpa [Sum.value, combination] using base
    | cons a rest ih =>
      simp only [List.all_cons, Bool.and_eq_true] at allowed
      have := k.test_add allowed.1 (ih allowed.2) (v a.state)
      simp only [Sum.value, combination] at this ⊢
      grind

def read (shape : Shape) : Goal → Goal
  | known b => known b
  | atom k offset slots => ofSum k (Sum.readAll shape slots (.of offset))
  | both a b => and (a.read shape) (b.read shape)
  | either a b => or (a.read shape) (b.read shape)

theorem read_sound (h : (read shape g).Holds w) : g.Holds (shape.word v w) := by
  induction g with
  | known => exact h
  | atom =>
    obtain ⟨s, found, h⟩ := ofSum_sound h v
    simpa [Sum.readAll_value found, Holds] using h
  | both a b | either a b => simp only [read, holds_and, holds_or, Holds] at *; grind

def implies : Goal → Goal → Bool
  | known b, _ => !b
  | atom k x l, g => match g with
    | atom k' y m => sameSlots l m && k == k' && k.allows (y - x)
    | _ => false
  | both a b, g => match g with | both a' b' => a.implies a' && b.implies b' | _ => false
  | either a b, g => match g with | either a' b' => a.implies a' && b.implies b' | _ => false

theorem implies_sound (h : implies a b) (holds : a.Holds w) : b.Holds w := by
  induction a generalizing b with
  | known => simp_all [implies]
  | atom k x l =>
    cases b <;> simp only [implies, Bool.and_eq_true, beq_iff_eq, Bool.false_eq_true] at h
    obtain ⟨⟨same, rfl⟩, allows⟩ := h
    have := k.test_add allows holds 1
    simp only [Holds, ← sameSlots_eq same]
    grind
  | both | either => cases b <;> simp [implies] at h; simp only [Holds] at *; grind

end Goal

/-- Cases for the first letters of a word. -/
inductive Plan
  | done  -- the goal has become true
  | follows (node : Nat)  -- from this goal of the invariant
  | split (alphabet : Alphabet) (cases : List Plan)

structure Node where
  goal : Goal
  alphabet : Alphabet
  cases : List Plan

structure Invariant where
  plan : Plan
  nodes : List Node

def Invariant.node (I : Invariant) : Nat → Node := nth I.nodes ⟨.known true, ⟨0, 0, 0⟩, []⟩

def isTrue : Goal → Bool
  | .known b => b
  | _ => false

theorem isTrue_sound (h : isTrue g) : g.Holds w := by cases g <;> simp_all [isTrue]

/-- The word ends here, or has a middle, or goes on with a letter, which gets variable `depth`. -/
def splits (paired : Bool) (next : (Shape → Goal) → Plan → Bool) (goal : Shape → Goal) (depth : Nat)
    (A : Alphabet) (cases : List Plan) : Bool :=
  isTrue (goal .nil) && (List.range A.size).all fun i =>
    (!paired || isTrue (goal (.middle (A.letter depth i)))) &&
    next (fun s => goal (.cons (A.letter depth i) s)) (nth cases .done i)

def Invariant.covers (I : Invariant) (paired : Bool) : Nat → Nat → (Shape → Goal) → Plan → Bool
  | 0, _, _, _ => false
  | fuel + 1, depth, goal, plan => match plan with
    | .done => isTrue (goal .unknown)
    | .follows i => (I.node i).goal.implies (goal .unknown)
    | .split A cases => splits paired (I.covers paired fuel (depth + 1)) goal depth A cases

def Invariant.check (I : Invariant) (paired : Bool) (goal : Shape → Goal) : Bool :=
  I.covers paired 64 0 goal I.plan && I.nodes.all fun ⟨goal, alphabet, cases⟩ =>
    splits paired (I.covers paired 64 1) (goal.read ·) 0 alphabet cases

/-- The goals show `P`, once the variables below `depth` have the values that `fixed` gives. -/
def Shows (goal : Shape → Goal) (P : Word → Prop) (depth : Nat) (fixed : Values) : Prop :=
  ∀ s v w, (∀ i < depth, v i = fixed i) → (goal s).Holds w → P (s.word v w)

theorem splits_sound (h : splits paired next goal depth A cases) (shows : Shows goal P depth fixed)
    (w : Word) (ok : w.ok paired)
    (rest : ∀ b u, w = .cons b u → ∀ goal plan P fixed,
      next goal plan → Shows goal P (depth + 1) fixed → P u) : P w := by
  simp only [splits, Bool.and_eq_true, List.all_eq_true, List.mem_range] at h
  let extend (b : Int) (i : Nat) := if i = depth then A.placeOf b else fixed i
  cases w with
  | nil => exact shows .nil fixed .nil (by simp) (isTrue_sound h.1)
  | middle b =>
    have := (h.2 _ (A.classOf_lt b)).1
    simp only [show paired = true from ok, Bool.not_true, Bool.false_or] at this
    have := shows _ (extend b) .nil (by grind) (isTrue_sound this)
    rwa [Shape.word, A.letter_classOf (by grind)] at this
  | cons b u =>
    refine rest b u rfl _ _ (fun u => P (.cons b u)) (extend b) (h.2 _ (A.classOf_lt b)).2 ?_
    intro s v w agree holds
    have := shows _ v w (by grind) holds
    rwa [Shape.word, A.letter_classOf (by grind)] at this

theorem Invariant.sound (I : Invariant) (h : I.check paired goal) {P : Word → Prop}
    (shows : ∀ s v w, (goal s).Holds w → P (s.word v w)) (w : Word) (ok : w.ok paired) : P w := by
  simp only [check, Bool.and_eq_true, List.all_eq_true] at h
  let Covered (w : Word) := ∀ fuel depth goal plan P fixed,
    I.covers paired fuel depth goal plan → Shows goal P depth fixed → P w
  have step (w : Word) (ok : w.ok paired) (ih : ∀ b u, w = .cons b u → Covered u) : Covered w := by
    intro fuel depth goal plan P fixed covers shows
    match fuel, plan with
    | _ + 1, .done => exact shows .unknown fixed w (by simp) (isTrue_sound covers)
    | _ + 1, .split A cases => exact splits_sound covers shows w ok fun b u e => ih b u e _ _
    | _ + 1, .follows i =>
      refine shows .unknown fixed w (by simp) (Goal.implies_sound covers ?_)
      rw [node, nth_eq, List.getD_eq_getElem?_getD]
      cases found : I.nodes[i]? with
      | none => rfl
      | some node =>
        exact splits_sound (P := (node.goal.Holds ·)) (fixed := fixed)
          (h.2 node (List.mem_of_getElem? found)) (fun _ _ _ _ => Goal.read_sound) w ok
          fun b u e => ih b u e _ _
  have all : Covered w := by
    induction w with
    | cons b u ih => exact step _ ok fun _ _ e => by cases e; exact ih ok
    | _ => exact step _ ok nofun
  exact all _ _ _ _ P (fun _ => 0) h.1 fun s v w _ => shows s v w

end
end Certify.Method
