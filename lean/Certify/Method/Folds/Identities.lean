import Certify.Method.Folds.Atoms
import Certify.Method.Automata.Properties
/-! An identity between folds holds on the words that a table accepts if there are polynomials that
vanish from each of its states, and reading a letter turns each into a combination of the others. -/
namespace Certify.Method
noncomputable section
variable [Atoms]

def Poly.read (p : Poly) : Shape → Poly
  | .unknown => p
  | .nil => p.put .number atNil
  | .middle e => p.put .number (atMiddle (.ofEntry e))
  | .cons e s => (p.put .number (atCons (.ofEntry e))).read s

theorem Poly.read_at {v : Values} : (Poly.read p s).at (v ·) (atoms w) = p.at (v ·) (atoms (s.word v w)) := by
  induction s generalizing p <;> simp [Poly.read, Shape.word, *]

/-- A statistic that is a polynomial in the first letters of a word and the atoms of the rest. -/
structure Polynomial (mode : Mode) (f : Statistic) where
  on : Shape → Option Poly
  sound : on s = some p → ∀ (v : Values) w, f (mode.spell (s.word v w)) = p.at (v ·) (atoms w)

namespace Polynomial

def of (h : Expressed mode f p) : Polynomial mode f :=
  ⟨fun s => some (p.read s), fun found v w => by cases found; rw [Poly.read_at, h]⟩

def const (k : Int) : Polynomial mode fun _ => k := of (p := .const k) (by simp [Expressed])

def binary {op : Rat → Rat → Rat} (on : Poly → Poly → Poly)
    (sound : ∀ p q x y, op (p.at x y) (q.at x y) = (on p q).at x y)
    (a : Polynomial mode f) (b : Polynomial mode g) : Polynomial mode fun t => op (f t) (g t) where
  on s := (a.on s).bind fun p => (b.on s).map (on p)
  sound h v w := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨p, first, q, second, rfl⟩ := h
    rw [a.sound first, b.sound second, sound]

def add : Polynomial mode f → Polynomial mode g → Polynomial mode fun t => f t + g t :=
  binary (.mix 1 · 1 ·) (by simp)
def sub : Polynomial mode f → Polynomial mode g → Polynomial mode fun t => f t - g t :=
  binary (.mix 1 · (-1) ·) (by simp [Rat.sub_eq_add_neg])
def mul : Polynomial mode f → Polynomial mode g → Polynomial mode fun t => f t * g t :=
  binary .mul (by simp)
def neg (a : Polynomial mode f) : Polynomial mode fun t => -f t :=
  binary (op := fun x _ => -x) (fun p _ => .mix (-1) p 0 []) (by simp) a a

def after (f : Statistic) (a : Polynomial target f) (p : Track mode target g) :
    Polynomial mode fun t => f (g t) where
  on s := (p.on s).bind a.on
  sound h v w := by
    obtain ⟨s, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [p.sound found, a.sound h]

def negate (first step result) (a : Polynomial mode (folded first (fun r b => step r (-b)) result)) :
    Polynomial mode fun t => folded first step result (negate t) :=
  ⟨a.on, fun h v w => (folded_negate ..).trans (a.sound h v w)⟩

end Polynomial

/-- Cases for the first letters of a word. -/
inductive Reason
  | rejected
  | combination (scale : Int) (terms : List (Poly × Nat))  -- multiples of the vanishing polynomials
  | split (cases : List Reason)

/-- A polynomial in the atoms that is 0 on every word that the table accepts from a state. -/
structure Vanishing where
  state : Nat
  poly : Poly
  cases : List Reason

structure Ideal where
  alphabet : Alphabet
  reason : Reason
  zeros : List Vanishing

namespace Ideal

def combined (I : Ideal) (q : Nat) : List (Poly × Nat) → Option Poly
  | [] => some []
  | (k, i) :: rest => I.zeros[i]?.bind fun z =>
    if z.state = q then (I.combined q rest).map (.mix 1 (k.mul (z.poly.put (fun _ => []) .atom)) 1) else none

def splits (I : Ideal) (T : Table) (next : (Shape → Option Poly) → Nat → Reason → Bool)
    (goal : Shape → Option Poly) (depth q : Nat) (cases : List Reason) : Bool :=
  ((T.row q).stop != 1 || (goal .nil).any Poly.isZero) && (List.range I.alphabet.size).all fun i =>
    let e := I.alphabet.letter depth i
    (T.move false q e).any fun (p, x) =>
      x.base == 0 && x.slope == 0 && next (fun s => goal (.cons e s)) p (nth cases .rejected i)

def covers (I : Ideal) (T : Table) : Nat → Nat → (Shape → Option Poly) → Nat → Reason → Bool
  | 0, _, _, _, _ => false
  | fuel + 1, depth, goal, q, reason => match reason with
    | .rejected => T.settled q && (T.row q).stop != 1
    | .combination scale terms => scale != 0 &&
      (goal .unknown).any fun p => (I.combined q terms).any (Poly.mix scale p 0 []).same
    | .split cases => I.splits T (I.covers T fuel (depth + 1)) goal depth q cases

def check (I : Ideal) (T : Table) (goal : Shape → Option Poly) : Bool :=
  T.start == 0 && I.covers T 64 0 goal 0 I.reason && I.zeros.all fun ⟨q, p, cases⟩ =>
    I.splits T (I.covers T 64 1) (fun s => some ((p.put (fun _ => []) .atom).read s)) 0 q cases

/-- The goal vanishes only where `P` holds, once the variables below `depth` are fixed. -/
def Shows (goal : Shape → Option Poly) (P : Word → Prop) (depth : Nat) (fixed : Values) : Prop :=
  ∀ s p (v : Values) w, (∀ i < depth, v i = fixed i) → goal s = some p →
    p.at (v ·) (atoms w) = 0 → P (s.word v w)

theorem splits_sound (h : splits I T next goal depth q cases) (shows : Shows goal P depth fixed)
    (t : Tuple) (accepted : T.value q (.of t) = 1)
    (rest : ∀ b u, t = b :: u → ∀ goal p reason P fixed, next goal p reason →
      Shows goal P (depth + 1) fixed → T.value p (.of u) = 1 → P (.of u)) : P (.of t) := by
  simp only [splits, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, List.mem_range,
    Option.any_eq_true, bne_iff_ne, beq_iff_eq] at h
  cases t with
  | nil =>
    obtain ⟨p, found, zero⟩ := h.1.resolve_left (not_not_intro accepted)
    exact shows .nil p fixed .nil (by simp) found (Poly.isZero_value zero)
  | cons b u =>
    let extend (i : Nat) := if i = depth then I.alphabet.placeOf b else fixed i
    obtain ⟨⟨p, x⟩, moved, ⟨base, slope⟩, follows⟩ := h.2 _ (I.alphabet.classOf_lt b)
    have step := T.move_at moved extend
    rw [I.alphabet.letter_classOf (by grind)] at step
    dsimp only at base slope
    refine rest b u rfl _ _ _ (fun w => P (.cons b w)) extend follows ?_
      (by simpa [Word.of, Table.value, step, Entry.at, base, slope] using accepted)
    intro s p v w agree found zero
    have := shows _ p v w (by grind) found zero
    rwa [Shape.word, I.alphabet.letter_classOf (by grind)] at this

theorem sound (I : Ideal) (h : I.check T goal) (shows : Shows goal P 0 fun _ => 0) (t : Tuple)
    (accepted : T.start + T.value 0 (.of t) = 1) : P (.of t) := by
  simp only [check, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at h
  let Covered (t : Tuple) := ∀ fuel depth goal q reason P fixed, I.covers T fuel depth goal q reason →
    Shows goal P depth fixed → T.value q (.of t) = 1 → P (.of t)
  have step (t : Tuple) (ih : ∀ b u, t = b :: u → Covered u) : Covered t := by
    intro fuel depth goal q reason P fixed covers shows accepted
    match fuel, reason with
    | _ + 1, .rejected =>
      have both := Bool.and_eq_true_iff.1 covers
      exact absurd (T.value_settled both.1 ▸ accepted) (bne_iff_ne.1 both.2)
    | _ + 1, .split cases => exact splits_sound covers shows t accepted fun b u e => ih b u e _ _
    | _ + 1, .combination scale terms =>
      simp only [Ideal.covers, Bool.and_eq_true, Option.any_eq_true, bne_iff_ne] at covers
      obtain ⟨nonzero, p, found, sum, combined, same⟩ := covers
      refine shows .unknown p fixed _ (by simp) found ?_
      suffices sum.at (fixed ·) (atoms (.of t)) = 0 by
        simpa [← Poly.same_at same, nonzero, Int.mul_eq_zero] using this
      clear same
      induction terms generalizing sum with
      | nil => cases combined; rfl
      | cons term rest others =>
        simp only [Ideal.combined, Option.bind_eq_some_iff, Option.ite_none_right_eq_some,
          Option.map_eq_some_iff] at combined
        obtain ⟨z, listed, rfl, more, found, rfl⟩ := combined
        have zero := splits_sound (P := fun w => z.poly.at (fun _ => 0) (atoms w) = 0) (fixed := fixed)
          (h.2 z (List.mem_of_getElem? listed))
          (fun _ _ _ _ _ found zero => by cases found; simpa [Poly.read_at] using zero) t accepted
          fun b u e => ih b u e _ _
        simp [zero, others _ found]
  have all : Covered t := by
    clear accepted
    induction t with
    | nil => exact step _ nofun
    | cons b u ih => exact step _ fun _ _ e => by cases e; exact ih
  exact all _ _ _ _ _ P _ h.1.2 shows (by omega)

end Ideal

variable [Tables]

theorem identity_of (guard : Accepts mode p i) (a : Polynomial mode f) (b : Polynomial mode g) (I : Ideal)
    (h : !mode.paired && I.check (table i) (a.sub b).on) : ∀ t, p t → f t = g t := fun t passes => by
  have both := Bool.and_eq_true_iff.1 h
  obtain ⟨u, rfl⟩ : ∃ u, mode.spell (.of u) = t := by
    cases mode
    · exact ⟨t, by simp [Mode.spell]⟩
    · exact ⟨t.reverse, by simp [Mode.spell]⟩
    · cases both.1
  refine I.sound (P := fun w => f (mode.spell w) = g (mode.spell w)) both.2
    (fun s p v w _ found zero => ?_) u (by rw [← reading, ← guard, passes]; rfl)
  have := (a.sub b).sound found v w
  rw [zero] at this
  simp only [Rat.intCast_zero] at this; grind

omit [Atoms]

def Test.implied (h : ∀ t, G t → P t) (guard : Test mode G) : Test mode P :=
  .positive (guard.goal true) fun _ v _ holds => h _ ((guard.sound holds v).2 rfl)

def Test.foldedResidue {step : (Nat → Int) → Int → List Int} {result : (Nat → Int) → Int}
    (steps : ArePolys (fun x => step (fun i => x (i + 1)) (x 0)) l)
    (last : IsPoly (fun x => result fun i => x (i + 1)) q) (first) (m r : Nat)
    (a : Test mode (fold first m step (fun own => (result own - r) % m == 0) ·)) (h : r < m) :
    Test mode fun t => remainder (folded first step result t) m = r :=
  a.congr fun t => (remainder_eq Rat.natCast_nonneg (Rat.natCast_lt_natCast.2 h)).trans
    (folded_emod steps last first m r t)

end
end Certify.Method
