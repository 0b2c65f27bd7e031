import Certify.Method.Automata.Tables
/-! A table is shown to compute a function by a simulation: a list of the function's own states,
each with the state of the table that has the same future. -/
namespace Certify.Method
noncomputable section
variable [Tables]

/-- A function on words, with a way to read one letter. -/
structure System (σ : Type) where
  value : σ → Word → Int
  stop : σ → Int
  move : σ → Entry → Option (σ × Entry)
  middle : σ → Entry → Option Entry
  stop_eq : value s .nil = stop s
  move_eq : move s e = some (s', x) → ∀ v w, value s (.cons (e.at v) w) = x.at v + value s' w
  middle_eq : middle s e = some x → ∀ v, value s (.middle (e.at v)) = x.at v

/-- The value of the system from `own` is that of the table from `state`, plus `offset`. -/
structure Link (σ : Type) where
  state : Nat
  own : σ
  offset : Int

structure Simulation (σ : Type) where
  alphabet : Alphabet
  links : List (Link σ)

variable {σ : Type} [DecidableEq σ]

def Simulation.has (W : Simulation σ) (q : Nat) (s : σ) (d : Int) : Bool :=
  anyOf W.links fun l => (Nat.beq l.state q).rec false (l.own == s && l.offset == d)

def System.follows (S : System σ) (T : Table) (W : Simulation σ) (l : Link σ) (e : Entry) : Bool :=
  ((S.move l.own e).any fun (s, x) => (T.move false l.state e).any fun (q, y) =>
    x.slope == y.slope && W.has q s (y.base + l.offset - x.base)) &&
  (!T.paired || (S.middle l.own e).any fun x => (T.move true l.state e).any fun (q, y) =>
    x.slope == y.slope && x.base == y.base + (T.row q).stop + l.offset)

def System.obeys (S : System σ) (T : Table) (W : Simulation σ) (l : Link σ) : Bool :=
  S.stop l.own == (T.row l.state).stop + l.offset &&
    (List.range W.alphabet.size).all fun i => S.follows T W l (W.alphabet.letter 0 i)

def System.simulates (S : System σ) (s : σ) (T : Table) (W : Simulation σ) : Bool :=
  W.has 0 s T.start && W.links.all (S.obeys T W)

omit [Tables] in
theorem System.sound (S : System σ) (h : S.simulates s T W) (w : Word) (ok : w.ok T.paired) :
    S.value s w = T.start + T.value 0 w := by
  simp only [simulates, obeys, Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq] at h
  have linked {q s d} (h : W.has q s d) : ⟨q, s, d⟩ ∈ W.links := by
    have both (a b : Bool) : a.rec (motive := fun _ => Bool) false b = (a && b) := by cases a <;> rfl
    simp only [Simulation.has, anyOf_eq, both, List.any_eq_true, Bool.and_eq_true, Nat.beq_eq,
      beq_iff_eq] at h
    obtain ⟨l, hl, rfl, rfl, rfl⟩ := h
    exact hl
  suffices ∀ l ∈ W.links, S.value l.own w = l.offset + T.value l.state w from this _ (linked h.1)
  have letter (b) := W.alphabet.letter_classOf (v := fun _ => W.alphabet.placeOf b) (var := 0) rfl
  have follows (l hl b) := (h.2 l hl).2 _ (W.alphabet.classOf_lt b)
  simp only [System.follows, Bool.and_eq_true, Bool.or_eq_true, Option.any_eq_true, beq_iff_eq,
    Prod.exists] at follows
  induction w with
  | nil => intro l hl; rw [S.stop_eq, (h.2 l hl).1, Table.value]; omega
  | middle b =>
    intro l hl
    obtain ⟨x, hx, q, y, hy, h⟩ := (follows l hl b).2.resolve_left (by simp_all [Word.ok])
    have own := S.middle_eq hx fun _ => W.alphabet.placeOf b
    have other := T.move_at hy fun _ => W.alphabet.placeOf b
    rw [letter] at own other
    simp only [Table.value, own, other, Entry.at, h]; omega
  | cons b w ih =>
    intro l hl
    obtain ⟨s, x, hx, q, y, hy, slope, next⟩ := (follows l hl b).1
    have own := S.move_eq hx (fun _ => W.alphabet.placeOf b) w
    have other := T.move_at hy fun _ => W.alphabet.placeOf b
    rw [letter] at own other
    have := ih ok _ (linked next)
    simp only [Table.value, own, other, Entry.at, slope] at this ⊢; omega

/-! ## Functions that read a tuple from the left -/

structure Scan (σ : Type) where
  value : σ → Tuple → Int
  move : σ → Entry → Option (σ × Entry)
  move_eq : move s e = some (s', x) → ∀ v t, value s (e.at v :: t) = x.at v + value s' t

def Scan.system (S : Scan σ) : System σ where
  value s w := S.value s w.letters
  stop s := S.value s []
  move := S.move
  middle _ _ := none
  stop_eq := rfl
  move_eq h v w := S.move_eq h v w.letters
  middle_eq h := nomatch h

def Scan.check (S : Scan σ) (s : σ) (i : Nat) (W : Simulation σ) : Bool :=
  !(table i).paired && S.system.simulates s (table i) W

theorem Scan.sound (S : Scan σ) (h : S.check s i W) : ∀ w, S.value s w.letters = reading i w := by
  simp only [check, Bool.and_eq_true, Bool.not_eq_true'] at h
  exact every_word (mode := .forward) (P := fun t x => S.value s t = x) h.1
    fun w ok => S.system.sound h.2 w (h.1 ▸ ok)

theorem Scan.computes (S : Scan σ) (h : S.check s i W) :
    Computes .forward (fun t => S.value s t) i 1 := fun w => by
  simp [Mode.spell, S.sound h w]

/-! ## The same function, read from the right or from both ends

What has been read on the right is kept as the value that it would give to each state. -/

namespace Table

def through (T : Table) (after : List Int) : Nat → Tuple → Int
  | q, [] => nth after 0 q
  | q, b :: t => (T.cell false q b).weight b + T.through after (T.cell false q b).next t

def closed (T : Table) : Bool :=
  0 < T.rows.length && T.rows.all fun row => row.cells.all (·.next < T.rows.length)

omit [Tables] in
theorem next_lt (T : Table) (h : T.closed) (hq : q < T.rows.length) :
    (T.cell false q b).next < T.rows.length := by
  simp only [closed, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at h
  have := h.2 T.rows[q] (by simp)
  simp only [cell, row, nth_eq, Bool.false_and, cond_false, List.getD_eq_getElem?_getD,
    List.getElem?_eq_getElem hq, Option.getD_some]
  cases found : T.rows[q].cells[T.alphabet.classOf b]? with
  | none => exact hq
  | some c => exact this c (List.mem_of_getElem? found)

def enter (T : Table) (after : List Int) (e : Entry) (q : Nat) : Int :=
  (T.cell false q e.base).weight e.base + nth after 0 (T.cell false q e.base).next

/-- Put an entry before what has been read on the right. The value at state 0 is given up. -/
def prepend (T : Table) (after : List Int) (e : Entry) : Option (List Int × Entry) :=
  let slope (q) := (T.cell false q e.base).slope * e.slope
  bif T.alphabet.sees e && (List.range T.rows.length).all (slope · == slope 0)
  then some ((List.range T.rows.length).map (T.enter after e · - T.enter after e 0),
    ⟨T.enter after e 0, slope 0, e.var⟩)
  else none

omit [Tables] in
theorem prepend_at (T : Table) (closed : T.closed) (h : T.prepend r e = some (r', x)) (v t)
    (hq : q < T.rows.length) : T.through r q (t ++ [e.at v]) = x.at v + T.through r' q t := by
  induction t generalizing q with
  | cons b t ih => simp only [List.cons_append, through, ih (T.next_lt closed hq)]; omega
  | nil =>
    simp only [prepend, cond_eq_ite] at h
    split at h <;> cases h
    rename_i h
    simp only [Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq] at h
    have same : T.cell false q (e.at v) = T.cell false q e.base := by
      simp only [cell, Alphabet.classOf_at _ h.1]
    simp only [List.nil_append, through, same]
    rw [nth_eq (List.map _ _), ← h.2 q hq]
    simp [hq, Entry.at, enter, Cell.weight]
    grind

def stops (T : Table) : List Int := T.rows.map (·.stop)

omit [Tables] in
theorem through_stops (T : Table) : T.through T.stops q t = T.value q (.of t) := by
  induction t generalizing q with
  | cons b t ih => simp [through, Word.of, value, ih]
  | nil => simp [through, Word.of, value, stops, row, nth_eq]; cases T.rows[q]? <;> rfl

def backwards (T : Table) (closed : T.closed) : System (Nat × List Int) where
  value s w := T.through s.2 0 w.letters.reverse
  stop s := nth s.2 0 0
  move s e := (T.prepend s.2 e).map fun (r, x) => ((0, r), x)
  middle _ _ := none
  stop_eq := rfl
  middle_eq h := nomatch h
  move_eq h v w := by
    obtain ⟨⟨r, x⟩, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
    simp only [Word.letters, List.reverse_cons]
    exact T.prepend_at closed found v _ (by simp_all [Table.closed])

def inwards (T : Table) (closed : T.closed) : System (Nat × List Int) where
  value s w := T.through s.2 s.1 w.mirrored
  stop s := nth s.2 0 s.1
  move s e := (T.move false s.1 e).bind fun (q, x) => (T.prepend s.2 e).bind fun (r, y) =>
    if q < T.rows.length then (x.add y).map ((q, r), ·) else none
  middle s e := (T.move false s.1 e).bind fun (q, x) => x.add (.const (nth s.2 0 q))
  stop_eq := rfl
  middle_eq h v := by
    obtain ⟨⟨q, x⟩, left, h⟩ := Option.bind_eq_some_iff.1 h
    simp [Word.mirrored, through, T.move_at left, Entry.add_at h]
  move_eq h v w := by
    obtain ⟨⟨q, x⟩, left, h⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨⟨r, y⟩, right, h⟩ := Option.bind_eq_some_iff.1 h
    simp only [Option.ite_none_right_eq_some, Option.map_eq_some_iff] at h
    obtain ⟨hq, z, sum, ⟨⟩⟩ := h
    simp only [Word.mirrored, List.cons_append, through, T.move_at left, Entry.add_at sum,
      T.prepend_at closed right v _ hq]
    omega

end Table

/-- Table `j` reads in the given mode what table `i` reads from the left. -/
def turns (mode : Mode) (i j : Nat) (W : Simulation (Nat × List Int)) : Bool :=
  if closed : (table i).closed then
    let S := bif mode.paired then (table i).inwards closed else (table i).backwards closed
    !(mode matches .forward) && (table j).paired == mode.paired &&
      S.simulates (0, (table i).stops) { table j with start := (table j).start - (table i).start } W
  else false

theorem turns_sound (h : turns mode i j W) : ∀ w, reading i (.of (mode.spell w)) = reading j w := by
  unfold turns at h
  split at h; rotate_left; cases h
  simp only [Bool.and_eq_true, beq_iff_eq] at h
  refine every_word (P := fun t x => reading i (.of t) = x) h.1.2 fun w ok => ?_
  have sound := System.sound _ h.2 w (h.1.2 ▸ ok)
  have same (T : Table) (x q) : Table.value { T with start := x } q w = T.value q w := by
    clear sound ok
    induction w generalizing q with
    | cons b w ih => exact congrArg _ (ih _)
    | _ => rfl
  rw [same] at sound
  cases mode
  · simp at h
  all_goals
    simp only [Mode.paired, cond_true, cond_false, Table.inwards, Table.backwards,
      Table.through_stops] at sound
    simp only [reading, Mode.spell]; omega

theorem Accepts.turn (a : Accepts .forward p i) (W) (h : turns mode i j W) : Accepts mode p j :=
  fun w => by simpa [Mode.spell.eq_1, turns_sound h] using a (.of (mode.spell w))

theorem Computes.turn (a : Computes .forward s i k) (W) (h : turns mode i j W) :
    Computes mode s j k :=
  fun w => by simpa [Mode.spell.eq_1, turns_sound h] using a (.of (mode.spell w))

end
end Certify.Method
