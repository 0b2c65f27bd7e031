import Certify.Method.Folds.Atoms
import Certify.Method.Numbers.Series
/-! The total of a product of tables over the words of each size has a rational generating function.

A letter with infinitely many values is read as its first value and then some ticks, so there are
finitely many moves, and each adds to the size. The totals from each state then obey a linear system,
and the witness is its solution. -/
namespace Certify.Method
noncomputable section

/-- Some ticks of the letter just read, and the rest of the word. -/
abbrev Tail := Nat × Word

inductive Move
  | tick
  | letter (middle : Bool) (index : Nat)

def Word.join : Bool → Int → Word → Word
  | true, b, _ => .middle b
  | false, b, w => .cons b w

def Move.apply (A : Alphabet) : Move → Tail → Tail
  | tick, y => (y.1 + 1, y.2)
  | letter middle i, y => (0, .join middle ((A.letter 0 i).at fun _ => y.1) y.2)

def Move.valid (A : Alphabet) : Move → Tail → Bool
  | tick, _ => true
  | letter middle i, y => ((A.letter 0 i).slope = 0 → y.1 = 0) ∧ (middle → y.2 = .nil)

def moves (A : Alphabet) (paired : Bool) : List Move :=
  .tick :: ((List.range A.size).map (.letter false) ++
    bif paired then (List.range A.size).map (.letter true) else [])

theorem mem_moves {middle : Bool} : .letter middle i ∈ moves A paired ↔ i < A.size ∧ (middle → paired) := by
  cases paired <;> cases middle <;> simp [moves]

theorem nodup_moves : (moves A paired).Nodup := by
  have distinct (middle : Bool) : ((List.range A.size).map (Move.letter middle)).Nodup :=
    List.nodup_range.map _ (by simp)
  cases paired <;> simp [moves, List.nodup_append, distinct]

theorem Alphabet.classOf_letter (A : Alphabet) (h : i < A.size) :
    A.classOf ((A.letter 0 i).at v) = i := by
  unfold size at h
  unfold letter
  split
  · simp [classOf, show A.low + i - A.low = .ofNat i by simp; omega, *]
  split
  · have at_ : A.low + i - A.low = .ofNat i := by simp; omega
    rw [classOf_at _ (by simp only [sees, at_]; exact Bool.and_eq_true_iff.2 (by simp; omega))]
    simp only [classOf, at_]
    rw [if_neg ‹_›, Nat.mod_eq_of_lt (by omega)]; omega
  · have at_ (d : Nat) : A.low - 1 - d - A.low = .negSucc d := by omega
    rw [classOf_at _ (by simp only [sees, at_]; exact beq_iff_eq.2 (Nat.mod_self _))]
    simp only [classOf, at_]
    rw [Nat.mod_eq_of_lt (by omega)]; omega

theorem Move.apply_inj (hm : m ∈ moves A paired) (hn : n ∈ moves A paired) (hx : m.valid A x)
    (hy : n.valid A y) (h : m.apply A x = n.apply A y) : m = n ∧ x = y := by
  match m, n with
  | tick, tick | tick, letter .. | letter .., tick => simp_all [apply, Prod.ext_iff]
  | letter a i, letter b j =>
    simp only [valid, decide_eq_true_eq] at hx hy
    have : a = b ∧ ((A.letter 0 i).at fun _ => x.1) = ((A.letter 0 j).at fun _ => y.1) ∧
        x.2 = y.2 := by cases a <;> cases b <;> simp_all [apply, Word.join]
    obtain ⟨rfl, same, rest⟩ := this
    obtain rfl : i = j := by
      rw [← A.classOf_letter (mem_moves.1 hm).1, same, A.classOf_letter (mem_moves.1 hn).1]
    refine ⟨rfl, Prod.ext ?_ rest⟩
    by_cases zero : (A.letter 0 i).slope = 0
    · rw [hx.1 zero, hy.1 zero]
    · have := Int.eq_of_mul_eq_mul_left zero (Int.add_left_cancel same)
      exact Int.ofNat_inj.1 this

theorem Move.induction {A : Alphabet} {P : Tail → Prop} (root : P (0, .nil))
    (step : ∀ m ∈ moves A paired, ∀ y, m.valid A y → P y → P (m.apply A y))
    (w : Word) (ok : w.ok paired) (k) : P (k, w) := by
  have ticks (w) (h : P (0, w)) (k) : P (k, w) := by
    induction k with
    | zero => exact h
    | succ k ih => exact step .tick (.head _) _ rfl ih
  have letters (middle : Bool) (b w) (allowed : middle → paired) (last : middle → w = .nil)
      (h : ∀ k, P (k, w)) : P (0, .join middle b w) := by
    let k := if (A.letter 0 (A.classOf b)).slope = 0 then 0 else A.placeOf b
    have value : ((A.letter 0 (A.classOf b)).at fun _ => k) = b := by
      have := A.letter_classOf (v := fun _ => A.placeOf b) (var := 0) rfl
      by_cases zero : (A.letter 0 (A.classOf b)).slope = 0 <;> simp_all [k, Entry.at]
    have := step _ (mem_moves.2 ⟨A.classOf_lt b, allowed⟩) (k, w)
      (decide_eq_true ⟨fun h => if_pos h, last⟩) (h k)
    rwa [apply, value] at this
  induction w generalizing k with
  | nil => exact ticks _ root k
  | middle b => exact ticks _ (letters true b .nil (fun _ => ok) (by simp) (ticks _ root)) k
  | cons b w ih => exact ticks _ (letters false b w nofun nofun (ih ok)) k

/-- All tails of fewer than `n` moves. -/
def ball (A : Alphabet) (paired : Bool) : Nat → List Tail
  | 0 => []
  | n + 1 => (0, .nil) :: (moves A paired).flatMap fun m =>
    ((ball A paired n).filter (m.valid A)).map (m.apply A)

theorem nodup_ball : (ball A paired n).Nodup := by
  induction n with
  | zero => exact .nil
  | succ n ih =>
    refine List.nodup_cons.2 ⟨?_, List.pairwise_flatMap.2 ⟨fun m hm => ?_, ?_⟩⟩
    · simp only [List.mem_flatMap, List.mem_map]
      rintro ⟨_ | ⟨_ | _, _⟩, -, y, -, h⟩ <;> simp [Move.apply, Word.join] at h
    · refine List.pairwise_map.2 <| (ih.filter _).imp_of_mem fun hx hy different same => ?_
      exact different (Move.apply_inj hm hm (List.mem_filter.1 hx).2 (List.mem_filter.1 hy).2 same).2
    · refine nodup_moves.imp_of_mem fun hm hn different => ?_
      simp only [List.mem_map, List.mem_filter]
      rintro _ ⟨x, hx, rfl⟩ _ ⟨y, hy, rfl⟩ same
      exact different (Move.apply_inj hm hn hx.2 hy.2 same).1

theorem ok_of_mem_ball (h : y ∈ ball A paired n) : y.2.ok paired := by
  induction n generalizing y with
  | zero => cases h
  | succ n ih =>
    simp only [ball, List.mem_cons, List.mem_flatMap, List.mem_map, List.mem_filter] at h
    obtain rfl | ⟨m, hm, x, ⟨hx, -⟩, rfl⟩ := h
    · rfl
    · match m with
      | .tick | .letter false _ => exact ih (y := x) hx
      | .letter true _ => exact (mem_moves.1 hm).2 rfl

/-- A table in one of its states, and what each tick adds to its value. -/
structure Factor where
  table : Nat
  state : Nat
  rate : Int

instance : DecidableEq Factor := fun a b =>
  decidable_of_iff (Nat.beq a.state b.state && Nat.beq a.table b.table && a.rate == b.rate)
    (by cases a; cases b; simp; grind)

/-- It stands for the product of its factors, on the tails of one size. Ticks can follow only if
they add to the size, and nothing but ticks can follow a middle. -/
structure State where
  size : Factor
  finished : Bool
  factors : List Factor

instance : DecidableEq State := fun a b =>
  decidable_of_iff (a.factors == b.factors && a.size == b.size && a.finished == b.finished)
    (by cases a; cases b; simp; grind)

variable [Tables]

def Factor.value (f : Factor) (y : Tail) : Int :=
  f.rate * y.1 + (Method.table f.table).value f.state y.2

def product (l : List α) (f : α → Int) : Rat := l.foldr (fun a rest => f a * rest) 1

def State.value (s : State) (n : Int) (y : Tail) : Rat :=
  if (s.size.rate = 0 → y.1 = 0) ∧ (s.finished → y.2 = .nil) ∧ s.size.value y = n
  then product s.factors (·.value y) else 0

/-- What a move adds to a factor, and what remains. After a middle that is a state with no row. -/
def Factor.move (f : Factor) (A : Alphabet) : Move → Option (Int × Factor)
  | .tick => some (f.rate, f)
  | .letter middle i =>
    let T := Method.table f.table
    (T.move middle f.state (A.letter 0 i)).map fun (q, x) =>
      bif middle then (x.base + (T.row q).stop, ⟨f.table, T.rows.length, x.slope⟩)
      else (x.base, ⟨f.table, q, x.slope⟩)

theorem Factor.move_value (h : Factor.move f A m = some r) (valid : m.valid A y) :
    f.value (m.apply A y) = r.1 + r.2.value y := by
  cases m with
  | tick => cases h; simp [value, Move.apply]; grind
  | letter middle i =>
    obtain ⟨⟨q, x⟩, found, rfl⟩ := Option.map_eq_some_iff.1 h
    have step := Table.move_at _ found fun _ => y.1
    cases middle
    · simp only [value, Move.apply, Word.join, Table.value, step, cond_false]
      simp [Entry.at, Int.add_assoc]
    · simp only [value, Move.apply, Word.join, Table.value, step, cond_true,
        (of_decide_eq_true valid).2 rfl]
      simp [Entry.at, Table.row, nth_eq]; omega

/-- A product of sums `constant + factor`, multiplied out. -/
def expand : List (Int × Factor) → List (Int × List Factor)
  | [] => [(1, [])]
  | (a, f) :: rest =>
    let times (a : Int) := if a = 0 then [] else (expand rest).map fun (k, l) => (a * k, l)
    bif (table f.table).settled f.state && f.rate == 0
    then times (a + ((table f.table).row f.state).stop)
    else (expand rest).map (fun (k, l) => (k, f :: l)) ++ times a

theorem expand_value : (product l fun p => p.1 + p.2.value y) =
    sigma (expand l) fun p => p.1 * product p.2 (·.value y) := by
  induction l with
  | nil => simp [expand, product, Rat.add_zero]
  | cons p rest ih =>
    have times (a : Int) : (sigma (if a = 0 then [] else (expand rest).map fun (k, l) => (a * k, l))
        fun p => p.1 * product p.2 (·.value y)) = a * product rest fun p => p.1 + p.2.value y := by
      split <;> simp [*, ← sigma_mul, Rat.mul_assoc]
    rw [product, List.foldr_cons, ← product]
    simp only [expand, cond_eq_ite, Bool.and_eq_true, beq_iff_eq]
    split
    · rename_i h
      rw [times]; simp [Factor.value, h.2, Table.value_settled _ h.1]
    · rw [sigma_append, times, Rat.intCast_add, Rat.add_mul, Rat.add_comm]
      congr 1
      rw [ih, ← sigma_mul, sigma_map]
      exact sigma_congr fun _ _ => by simp only [product, List.foldr_cons]; grind

def moveAll (A : Alphabet) (m : Move) : List Factor → Option (List (Int × Factor))
  | [] => some []
  | f :: rest => (f.move A m).bind fun r => (moveAll A m rest).map (r :: ·)

theorem moveAll_value (h : moveAll A m l = some r) (valid : m.valid A y) :
    product l (·.value (m.apply A y)) = product r fun p => p.1 + p.2.value y := by
  induction l generalizing r with
  | nil => cases h; rfl
  | cons f l ih =>
    simp only [moveAll, Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨x, found, rest, others, rfl⟩ := h
    have := ih others
    simp_all only [product, List.foldr_cons, Factor.move_value found valid]

/-- The size that a move adds, and the states that it leads to, with their coefficients. -/
def State.edges (s : State) (A : Alphabet) (m : Move) : Option (Nat × List (Int × State)) :=
  let (possible, finished, single) : Bool × Bool × Bool := match m with
    | .tick => (s.size.rate != 0, s.finished, false)
    | .letter middle i => (!s.finished, middle, (A.letter 0 i).slope == 0)
  bif possible then (moveAll A m s.factors).bind fun parts =>
    bif (expand parts).isEmpty then some (1, []) else (s.size.move A m).bind fun (d, size) =>
      if 0 < d ∧ (size.rate = 0 ↔ single)
      then some (d.toNat, (expand parts).map fun (k, l) => (k, ⟨size, finished, l⟩)) else none
  else some (1, [])

theorem State.edges_value {edges : List (Int × State)} (h : State.edges s A m = some (d, edges)) :
    0 < d ∧ ∀ n y, (if m.valid A y then s.value n (m.apply A y) else 0) =
      sigma edges fun e => e.1 * e.2.value (n - d) y := by
  simp only [State.edges, cond_eq_ite] at h
  obtain ⟨possible, h⟩ | ⟨impossible, h⟩ := ite_eq_iff.1 h
  rotate_left
  · cases h
    refine ⟨Nat.one_pos, fun n y => ?_⟩
    rcases m with _ | ⟨_ | _, _⟩ <;> simp_all [value, Move.apply, Word.join]
  obtain ⟨parts, found, rest⟩ := Option.bind_eq_some_iff.1 h
  obtain ⟨empty, rest⟩ | ⟨-, rest⟩ := ite_eq_iff.1 rest
  · cases rest
    refine ⟨Nat.one_pos, fun n y => ?_⟩
    split
    · simp [value, moveAll_value found ‹_›, expand_value, List.isEmpty_iff.1 empty]
    · rfl
  obtain ⟨⟨delay, size⟩, sized, rest⟩ := Option.bind_eq_some_iff.1 rest
  obtain ⟨⟨positive, rate⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 rest
  clear h rest
  refine ⟨by omega, fun n y => ?_⟩
  simp only [sigma_map, value, Int.toNat_of_nonneg (Int.le_of_lt positive)]
  by_cases valid : m.valid A y
  · rw [if_pos valid, moveAll_value found valid, expand_value, Factor.move_value sized valid]
    have shifted : delay + size.value y = n ↔ size.value y = n - delay := by omega
    simp only [shifted]
    rcases m with _ | ⟨_ | _, i⟩ <;>
      simp only [Move.valid, decide_eq_true_eq] at valid <;>
      simp at possible rate <;> by_cases sized : size.value y = n - delay <;>
      simp [Move.apply, Word.join, possible, rate, sized, valid]
    all_goals split <;> simp_all
  · rw [if_neg valid]
    cases m with
    | tick => exact absurd rfl valid
    | letter middle i =>
      have : ¬((size.rate = 0 → y.1 = 0) ∧ (middle → y.2 = .nil) ∧ size.value y = n - delay) := by
        simp only [Move.valid] at *; grind
      simp [this]

/-- A state, times a monomial in the number of ticks and in the atoms of the rest of the word. -/
structure Weighted where
  state : State
  powers : Powers

instance : DecidableEq Weighted := fun a b =>
  decidable_of_iff (a.state == b.state && a.powers == b.powers) (by cases a; cases b; simp)

variable [Atoms]

def Poly.onTail (p : Poly) (y : Tail) : Int := p.at (fun _ => y.1) (atoms y.2)
def Weighted.value (s : Weighted) (n : Int) (y : Tail) : Rat :=
  s.state.value n y * Poly.onTail [(s.powers, 1)] y

def Poly.moved (p : Poly) (A : Alphabet) : Move → Poly
  | .tick => p.put (fun _ => .mix 1 (.number 0) 1 (.const 1)) .atom
  | .letter false i => p.put (fun _ => []) (atCons (.ofEntry (A.letter 0 i)))
  | .letter true i => p.put (fun _ => []) (atMiddle (.ofEntry (A.letter 0 i)))

omit [Tables] in
theorem Poly.moved_value {p : Poly} : (p.moved A m).onTail y = p.onTail (m.apply A y) := by
  have entry (e z) := Poly.ofEntry_at (e := e) (v := fun _ => y.1) (y := z)
  rcases m with _ | ⟨_ | _, i⟩ <;> simp [moved, onTail, Move.apply, Word.join, entry]

def weighted (l : List (Int × State)) (p : Poly) : List (Int × Weighted) :=
  l.flatMap fun (k, s) => (p.filter (·.2 != 0)).map fun (m, j) => (k * j, ⟨s, m⟩)

theorem weighted_value : (sigma (weighted l p) fun e => e.1 * e.2.value n y) =
    (sigma l fun e => e.1 * e.2.value n y) * p.onTail y := by
  have terms : (p.onTail y : Rat) = sigma p fun e => e.2 * Poly.onTail [(e.1, 1)] y := by
    induction p with
    | nil => rfl
    | cons e p ih =>
      have : Poly.onTail (e :: p) y = e.2 * Poly.onTail [(e.1, 1)] y + Poly.onTail p y := by
        simp [Poly.onTail, Poly.at, Poly.value]
      simp [this, ih]
  rw [weighted, sigma_flatMap, Rat.mul_comm, ← sigma_mul]
  refine sigma_congr fun e _ => ?_
  rw [sigma_map, sigma_filter, terms, Rat.mul_comm, ← sigma_mul]
  refine sigma_congr fun term _ => ?_
  by_cases zero : term.2 = 0 <;> simp [zero, Weighted.value]; grind

def Weighted.edges (s : Weighted) (A : Alphabet) (m : Move) : Option (Nat × List (Int × Weighted)) :=
  (s.state.edges A m).map fun (d, l) => (d, match s.powers with
    | [] => l.map fun (k, state) => (k, ⟨state, []⟩)
    | powers => weighted l (Poly.moved [(powers, 1)] A m))

theorem Weighted.edges_value {edges : List (Int × Weighted)} (h : Weighted.edges s A m = some (d, edges)) :
    0 < d ∧ ∀ n y, (if m.valid A y then s.value n (m.apply A y) else 0) =
      sigma edges fun e => e.1 * e.2.value (n - d) y := by
  obtain ⟨⟨d, l⟩, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
  have ⟨positive, value⟩ := State.edges_value found
  refine ⟨positive, fun n y => Eq.symm ?_⟩
  split
  · have one (y) : Poly.onTail [([], 1)] y = 1 := Poly.const_at
    simp [Weighted.value, ‹s.powers = []›, one, value]
  · rw [weighted_value, ← value, Poly.moved_value, Weighted.value]
    split <;> simp

/-- A state, the numerator of its generating function, and the vertices that each move leads to. -/
structure Vertex where
  state : Weighted
  numerator : List Int
  successors : List (List Nat)

structure Solution where
  alphabet : Alphabet
  denominator : List Int
  vertices : List Vertex
  counted : List Nat  -- the vertices at the start, for the number of tuples and for the total
  totalled : List Nat

namespace Solution

def find (W : Solution) (i : Nat) (s : Weighted) : Option Vertex :=
  (nth (W.vertices.map some) none i).filter (·.state == s)

omit [Tables] [Atoms] in
theorem find_mem (h : find W i s = some v) : v ∈ W.vertices ∧ v.state = s := by
  simp only [find, nth_eq, Option.filter_eq_some_iff, beq_iff_eq] at h
  refine ⟨List.mem_of_getElem? (i := i) ?_, h.2⟩
  cases found : W.vertices[i]? <;> simp_all

def addEdges (W : Solution) (among : List Nat) (d : Nat) :
    List (Int × Weighted) → List Int → Option (List Int)
  | [], sum => some sum
  | (k, s) :: rest, sum => (among.findSome? (W.find · s)).bind fun v =>
    W.addEdges among d rest (addTimes k d v.numerator sum)

omit [Tables] [Atoms] in
theorem addEdges_sound (h : addEdges W among d edges sum = some r) :
    (∀ e ∈ edges, ∃ v ∈ W.vertices, v.state = e.2) ∧ ∀ n (X : Weighted → Rat),
      (∀ v ∈ W.vertices, X v.state = coefficient v.numerator (n - d)) →
      coefficient r n = coefficient sum n + sigma edges fun e => e.1 * X e.2 := by
  induction edges generalizing sum with
  | nil => rw [addEdges] at h; cases h; simp [Rat.add_zero]
  | cons e rest ih =>
    obtain ⟨v, found, h⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨i, -, found⟩ := List.exists_of_findSome?_eq_some found
    have ⟨mem, same⟩ := find_mem found
    refine ⟨List.forall_mem_cons.2 ⟨⟨v, mem, same⟩, (ih h).1⟩, fun n X solved => ?_⟩
    rw [(ih h).2 n X solved, coefficient_addTimes, sigma_cons, ← same, solved v mem, Rat.add_assoc]

def addMoves (W : Solution) (v : Vertex) (later : List (List Nat)) :
    List Move → List Int → Option (List Int)
  | [], sum => some sum
  | m :: rest, sum => (v.state.edges W.alphabet m).bind fun (d, edges) =>
    (W.addEdges (later.headD []) d edges sum).bind (W.addMoves v later.tail rest)

def atEnd (s : Weighted) : Int :=
  s.state.factors.foldr (·.value (0, .nil) * ·) 1 * Poly.onTail [(s.powers, 1)] (0, .nil)

def check (W : Solution) (paired : Bool) : Bool :=
  W.vertices.all fun v => v.state.state.size.value (0, .nil) == 0 &&
    (W.addMoves v v.successors (moves W.alphabet paired)
      (addTimes (atEnd v.state) 0 W.denominator (addTimes (-1) 0 v.numerator []))).any
      (·.all (· == 0))

theorem value_nil {s : Weighted} (h : s.state.size.value (0, .nil) = 0) :
    s.value n (0, .nil) = if n = 0 then (atEnd s : Rat) else 0 := by
  have : product s.state.factors (·.value (0, .nil)) =
      (s.state.factors.foldr (·.value (0, .nil) * ·) 1 : Int) := by
    unfold product; induction s.state.factors <;> simp_all
  by_cases zero : n = 0 <;> simp [Weighted.value, State.value, atEnd, h, this, @eq_comm _ (0 : Int) n, zero]

theorem addMoves_closed (h : addMoves W v hints l sum = some r) (hm : m ∈ l) :
    ∃ d edges, v.state.edges W.alphabet m = some (d, edges) ∧
      ∀ e ∈ edges, ∃ u ∈ W.vertices, u.state = e.2 := by
  induction l generalizing sum hints with
  | nil => cases hm
  | cons first rest ih =>
    simp only [addMoves, Option.bind_eq_some_iff] at h
    obtain ⟨⟨d, edges⟩, found, next, added, h⟩ := h
    cases hm with
    | head => exact ⟨d, edges, found, (addEdges_sound added).1⟩
    | tail _ hm => exact ih h hm

/-- Each move adds to the size, so a tail of size `n` has at most `n` moves. -/
theorem support (h : check W paired) (ok : w.ok paired) (k) : ∀ v ∈ W.vertices, ∀ n,
    v.state.value n (k, w) ≠ 0 → 0 ≤ n ∧ ∀ L : Nat, n < L → (k, w) ∈ ball W.alphabet paired L := by
  simp only [check, List.all_eq_true, Bool.and_eq_true, beq_iff_eq, Option.any_eq_true] at h
  refine Move.induction (A := W.alphabet) (P := fun y => ∀ v ∈ W.vertices, ∀ n,
    v.state.value n y ≠ 0 → 0 ≤ n ∧ ∀ L : Nat, n < L → y ∈ ball W.alphabet paired L) ?_ ?_ w ok k
  · intro v hv n nonzero
    obtain rfl : n = 0 := by rw [value_nil (h v hv).1] at nonzero; grind
    exact ⟨Int.le_refl 0, fun | _ + 1, _ => .head _⟩
  · intro m hm y valid ih v hv n nonzero
    obtain ⟨r, added, -⟩ := (h v hv).2
    obtain ⟨d, edges, found, closed⟩ := addMoves_closed added hm
    have ⟨positive, value⟩ := Weighted.edges_value found
    obtain ⟨e, he, term⟩ := sigma_ne_zero (l := edges) (f := fun e => e.1 * e.2.value (n - d) y)
      (by rwa [← value n y, if_pos valid])
    obtain ⟨u, hu, same⟩ := closed e he
    have ⟨sign, inside⟩ := ih u hu (n - d) (by grind)
    refine ⟨by omega, fun L large => ?_⟩
    obtain ⟨L, rfl⟩ : ∃ L', L = L' + 1 := ⟨L - 1, by omega⟩
    exact .tail _ (List.mem_flatMap.2
      ⟨m, hm, List.mem_map_of_mem (List.mem_filter.2 ⟨inside L (by omega), valid⟩)⟩)

/-- The totals up to a size, times the denominator, give the numerator. -/
theorem solves (h : check W paired) (L : Nat) : ∀ v ∈ W.vertices, ∀ n < (L : Int),
    (sigma (ball W.alphabet paired L) fun y => convolve (v.state.value · y) W.denominator n) =
      coefficient v.numerator n := by
  simp only [check, List.all_eq_true, Bool.and_eq_true, beq_iff_eq, Option.any_eq_true] at h
  induction L with
  | zero => exact fun v _ n h => (coefficient_outside (.inl h)).symm
  | succ L ih =>
    intro v hv n small
    obtain ⟨zero, r, added, zeros⟩ := h v hv
    have all (hints l sum) (added : W.addMoves v hints l sum = some r) : coefficient r n = coefficient sum n +
        sigma l fun m => sigma (ball W.alphabet paired L) fun y => if m.valid W.alphabet y
          then convolve (v.state.value · (m.apply W.alphabet y)) W.denominator n else 0 := by
      induction l generalizing sum hints with
      | nil => rw [addMoves] at added; cases added; simp [Rat.add_zero]
      | cons m rest later =>
        simp only [addMoves, Option.bind_eq_some_iff] at added
        obtain ⟨⟨d, edges⟩, found, next, first, others⟩ := added
        have ⟨positive, value⟩ := Weighted.edges_value found
        rw [later _ _ others, sigma_cons, ← Rat.add_assoc, (addEdges_sound first).2 n
          (fun s => sigma (ball W.alphabet paired L) fun y =>
            convolve (s.value · y) W.denominator (n - d)) fun u hu => ih u hu _ (by omega)]
        congr 2
        simp only [← sigma_mul, ← convolve_shift, ← convolve_mul]
        rw [sigma_comm]
        refine sigma_congr fun y _ => ?_
        simp only [← convolve_sigma, ← value]
        split <;> simp [convolve_zero]
    have := all _ _ _ added
    rw [coefficient_zeros (by simpa using zeros)] at this
    simp only [coefficient_addTimes, coefficient.eq_1] at this
    simp only [ball, sigma_cons, sigma_flatMap, sigma_map, sigma_filter, value_nil zero,
      convolve_first]
    simp at this
    grind

end Solution
end
end Certify.Method
