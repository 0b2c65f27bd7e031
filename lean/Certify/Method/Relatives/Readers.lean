import Certify.Method.Relatives.Guides
/-! The relatives of a tuple that one table accepts, weighed by another, are the runs of a machine
on the tuple's path. It holds the states of both tables, and the entry that it is reading. -/
namespace Certify.Method
noncomputable section

structure Place where
  family : Nat
  statistic : Nat
  sign : Bool
  digit : Nat

instance : DecidableEq Place := fun a b => decidable_of_iff
  (Nat.beq a.digit b.digit && Nat.beq a.statistic b.statistic && Nat.beq a.family b.family &&
    a.sign == b.sign) (by cases a; cases b; simp; grind)

/-- Digits from `top` on repeat with the period. -/
structure Reader where
  family : Table
  statistic : Table
  modular : Bool
  top : Nat
  period : Nat

namespace Reader

def final (T : Table) : Nat → List Digit → Nat
  | q, [] => q
  | q, d :: l => final T (T.cell false q d.entry).next l

def accepts (R : Reader) (a : Nat) (l : List Digit) : Bool := (R.family.row (final R.family a l)).stop == 1

def weights (R : Reader) (a q : Nat) (l : List (List Digit)) : List Int :=
  (l.filter (R.accepts a)).map fun u => R.statistic.value q (.of (u.map Digit.entry))

def runs (R : Reader) (p : Place) (x : List Bool) : List Int :=
  R.weights p.family p.statistic (readings p.sign p.digit x)

def along (l : List (α × Int)) (f : α → List Int) : List Int := l.flatMap fun e => (f e.1).map (e.2 + ·)

/-- End the entry with this digit, and start one with the sign `next`. -/
def close (R : Reader) (a q : Nat) (d : Digit) (next : Bool) : List (Place × Int) :=
  let a := (R.family.cell false a d.entry).next
  let cell := R.statistic.cell false q d.entry
  bif R.family.settled a && (R.family.row a).stop != 1 then []
  else [(⟨a, cell.next, next, 0⟩, cell.weight d.entry)]

theorem close_runs (R : Reader) :
    R.weights a q ((readings next 0 x).map (d :: ·)) = along (R.close a q d next) (R.runs · x) := by
  simp only [close, cond_eq_ite]
  split
  · rename_i dead
    simp only [Bool.and_eq_true, bne_iff_ne] at dead
    have stays (l) : final R.family (R.family.cell false a d.entry).next l =
        (R.family.cell false a d.entry).next := by
      induction l with
      | nil => rfl
      | cons e l ih => rwa [final, Table.cell_settled _ dead.1]
    simp [weights, along, accepts, final, stays, dead.2]
  · simp [weights, along, runs, List.filter_map, Function.comp_def, Word.of, Table.value]; rfl

theorem runs_turn (R : Reader) (h : l ≠ p.sign) : R.runs p (l :: x) =
    along (R.close p.family p.statistic (p.sign, p.digit) p.sign ++ if p.digit = 0 then []
      else R.close p.family p.statistic (p.sign, p.digit - 1) (!p.sign)) (R.runs · x) := by
  have append (l m) : R.weights p.family p.statistic (l ++ m) =
    R.weights p.family p.statistic l ++ R.weights p.family p.statistic m := by simp [weights]
  rw [runs, readings, if_neg h, append, close_runs]
  split
  · simp [along, weights]
  · simp [close_runs, along]

def stop (R : Reader) (p : Place) : List Int :=
  R.weights p.family p.statistic [[(p.sign, p.digit)]]

/-- Whether the digits from `top` on repeat, each time with this much more weight. -/
def repeats (R : Reader) (p : Place) (gain : Int) : Bool :=
  0 < R.period && (List.range R.period).all fun r =>
    let e : Entry := ⟨Digit.entry (p.sign, R.top + r), signed (!p.sign) R.period, 0⟩
    (R.family.move false p.family e).isSome &&
      (R.statistic.move false p.statistic e).any fun x => x.2.slope == gain && x.2.var == 0

theorem repeats_cells (R : Reader) (h : R.repeats p gain) (large : R.top ≤ n) :
    let b := Digit.entry (p.sign, n)
    let c := Digit.entry (p.sign, n + R.period)
    (R.family.cell false p.family c).next = (R.family.cell false p.family b).next ∧
    (R.statistic.cell false p.statistic c).next = (R.statistic.cell false p.statistic b).next ∧
    (R.statistic.cell false p.statistic c).weight c =
      gain + (R.statistic.cell false p.statistic b).weight b := by
  simp only [repeats, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, List.mem_range,
    Option.isSome_iff_exists, Option.any_eq_true, beq_iff_eq] at h
  obtain ⟨⟨_, first⟩, x, second, rfl, -⟩ := h.2 _ (Nat.mod_lt (n - R.top) h.1)
  have parts := Nat.mod_add_div (n - R.top) R.period
  generalize (n - R.top) % R.period = r, (n - R.top) / R.period = j at *
  have place (j : Nat) : Entry.at ⟨Digit.entry (p.sign, R.top + r), signed (!p.sign) R.period, 0⟩
      (fun _ => j) = Digit.entry (p.sign, R.top + r + R.period * j) := by
    cases p.sign <;> simp [Entry.at, Digit.entry, signed] <;> grind
  have a (j : Nat) := place j ▸ (Table.move_at _ first fun _ => j).1
  have b (j : Nat) := place j ▸ Table.move_at _ second fun _ => j
  rw [show n + R.period = R.top + r + R.period * (j + 1) by grind, show n = R.top + r + R.period * j by omega]
  simp only [a, b, Entry.at, true_and]
  grind

theorem runs_repeat (R : Reader) (h : R.repeats p gain) (large : R.top < n) :
    R.runs { p with digit := n + R.period } x = (R.runs { p with digit := n } x).map (gain + ·) := by
  have closes (n next) (large : R.top ≤ n) (f) :
      along (R.close p.family p.statistic (p.sign, n + R.period) next) f =
        (along (R.close p.family p.statistic (p.sign, n) next) f).map (gain + ·) := by
    simp only [close, R.repeats_cells h large, cond_eq_ite]
    split <;> simp [along, Int.add_assoc]
  induction x generalizing n with
  | nil =>
    have := R.repeats_cells h (Nat.le_of_lt large)
    simp only [runs, readings, weights, List.filter_cons, List.filter_nil, accepts, final, this]
    split <;> simp_all [Word.of, Table.value, Int.add_assoc]
  | cons l x ih =>
    by_cases same : l = p.sign
    · simpa [runs, readings, same, Nat.add_right_comm] using ih (n := n + 1) (by omega)
    · rw [runs_turn _ (by exact same), runs_turn _ (by exact same)]
      dsimp only
      rw [if_neg (by omega), if_neg (by omega), show n + R.period - 1 = n - 1 + R.period by omega]
      have a := closes n p.sign (by omega) (R.runs · x)
      have b := closes (n - 1) (!p.sign) (by omega) (R.runs · x)
      simp only [along, List.flatMap_append, List.map_append] at a b ⊢
      rw [a, b]

def gain (R : Reader) (p : Place) : Int :=
  (R.statistic.cell false p.statistic (Digit.entry (p.sign, R.top))).slope * signed (!p.sign) R.period

def step (R : Reader) (p : Place) (l : Bool) : List (Place × Int) :=
  if l = p.sign then
    if p.digit = R.top + R.period ∧ R.repeats { p with digit := 0 } (R.gain { p with digit := 0 })
    then [({ p with digit := R.top + 1 }, R.gain { p with digit := 0 })]
    else [({ p with digit := p.digit + 1 }, 0)]
  else R.close p.family p.statistic (p.sign, p.digit) p.sign ++
    if p.digit = 0 then [] else R.close p.family p.statistic (p.sign, p.digit - 1) (!p.sign)

theorem runs_cons (R : Reader) : R.runs p (l :: x) = along (R.step p l) (R.runs · x) := by
  unfold step
  split; rotate_left; exact R.runs_turn ‹_›
  rename_i same
  split
  · rename_i h
    simpa [along, runs, readings, same, h.1, Nat.add_right_comm] using
      R.runs_repeat (x := x) h.2 (Nat.lt_succ_self _)
  · simp [along, runs, readings, same]

/-- No tuple of the family starts with an entry of this sign. -/
def bars (R : Reader) (sign : Bool) : Bool :=
  R.repeats ⟨0, 0, sign, 0⟩ (R.gain ⟨0, 0, sign, 0⟩) && (List.range (R.top + R.period)).all fun n =>
    let a := (R.family.cell false 0 (Digit.entry (sign, n))).next
    R.family.settled a && (R.family.row a).stop != 1

theorem runs_barred (R : Reader) (h : R.bars sign) : R.runs ⟨0, 0, sign, n⟩ x = [] := by
  obtain ⟨repeats, first⟩ := Bool.and_eq_true_iff.1 h
  have period : 0 < R.period := of_decide_eq_true (Bool.and_eq_true_iff.1 repeats).1
  have dead (n) : let a := (R.family.cell false 0 (Digit.entry (sign, n))).next
      (R.family.settled a && (R.family.row a).stop != 1) = true := by
    induction n using Nat.strongRecOn with | ind n ih => ?_
    by_cases small : n < R.top + R.period
    · exact List.all_eq_true.1 first n (List.mem_range.2 small)
    · obtain ⟨m, rfl⟩ : ∃ m, n = m + R.period := ⟨n - R.period, by omega⟩
      rw [(R.repeats_cells repeats (show R.top ≤ m by omega)).1]
      exact ih m (by omega)
  clear first repeats h
  induction x generalizing n with
  | nil =>
    have := (Bool.and_eq_true_iff.1 (dead n)).2
    simpa [runs, readings, weights, accepts, final] using this
  | cons l x ih =>
    by_cases same : l = sign
    · simpa [runs, readings, same] using ih (n := n + 1)
    · rw [runs_turn _ (by exact same)]; simp [close, dead _, along]

def start (R : Reader) (sign : Bool) : List (Option Place × Int) :=
  bif R.bars sign then [] else [(some ⟨0, 0, sign, 0⟩, 0)]

theorem start_runs (R : Reader) : ((R.start sign).flatMap fun e =>
    (e.1.elim other (R.runs · x)).map (e.2 + ·)) = R.runs ⟨0, 0, sign, 0⟩ x := by
  cases h : R.bars sign <;> simp [start, h, runs_barred]

def choices (R : Reader) : Choices (Option Place) where
  runs p x := p.elim (R.weights 0 0 (allReadings R.modular x)) (R.runs · x)
  stop p := p.elim (R.weights 0 0 [[]]) R.stop
  step p l := match p with
    | none => R.start l ++ bif R.modular then R.start (!l) else []
    | some p => (R.step p l).map fun e => (some e.1, e.2)
  runs_nil {p} := by cases p <;> rfl
  runs_cons {p _ _} := by
    cases p
    · cases R.modular <;> simp only [List.flatMap_append, cond_true, cond_false, start_runs] <;>
        simp [allReadings, runs, weights]
    · simp [runs_cons, along, List.flatMap_map]

/-- The table of the family has its values in the stops alone. -/
def plain (R : Reader) : Bool :=
  R.family.start == 0 && R.family.rows.all (·.cells.all fun c => c.base == 0 && c.slope == 0)

theorem plain_value (R : Reader) (h : R.plain) (l : List Digit) :
    R.family.start + R.family.value q (.of (l.map Digit.entry)) =
      (R.family.row (final R.family q l)).stop := by
  simp only [plain, Bool.and_eq_true, beq_iff_eq, List.all_eq_true] at h
  have zero (q b) : (R.family.cell false q b).weight b = 0 := by
    simp only [Table.cell, Table.row, nth_eq, Bool.false_and, cond_false, List.getD_eq_getElem?_getD]
    cases row : R.family.rows[q]? with
    | none => simp [Cell.weight]
    | some r => cases cell : r.cells[R.family.alphabet.classOf b]? with
      | none => simp [cell, Cell.weight]
      | some c => simp [cell, Cell.weight, h.2 r (List.mem_of_getElem? row) c (List.mem_of_getElem? cell)]
  rw [h.1, Int.zero_add]
  induction l generalizing q <;> simp [Word.of, Table.value, final, *]

end Reader

/-- Wherever a tuple has a relative, `g` is the least value of `s` at one. -/
def Least (R : Relatives) (s g : Statistic) : Prop :=
  ∀ t, reduced t → ∀ u, R t u → g t ≤ s u ∧ ∃ v, R t v ∧ s v = g t

/-- `g` is no more than the value of `s` at any relative. -/
def Under (R : Relatives) (s g : Statistic) : Prop := ∀ t, reduced t → ∀ u, R t u → g t ≤ s u

/-- `g` is the number of relatives, up to 2. -/
def Tallied (R : Relatives) (g : Statistic) : Prop :=
  ∀ t, reduced t → (exist R t ↔ g t ≥ 1) ∧ (unique R t ↔ g t = 1)

variable [Tables]

def reader (a q : Nat) (modular : Bool) (top period : Nat) : Reader :=
  ⟨table a, table q, modular, top, period⟩

theorem relatives_listed {F : Family} (has : Accepts .forward F.has a)
    (within : ∀ u, F.has u → reduced u) (plain : (reader a q modular top period).plain)
    (h : reduced t) : ∃ l : List Tuple, l.Nodup ∧ (∀ u, u ∈ l ↔ Kin opposite modular F t u) ∧
      (reader a q modular top period).choices.runs none (pathOf opposite t) =
        l.map fun u => (table q).value 0 (.of u) := by
  have accepts (l) : (reader a q modular top period).accepts 0 l = F.has (l.map Digit.entry) := by
    have := has (.of (l.map Digit.entry))
    rw [reading, Mode.spell, Word.letters_of] at this
    rw [Reader.accepts, ← Reader.plain_value _ plain]
    refine (congrArg (· == (1 : Int)) this.symm).trans ?_
    cases F.has (l.map Digit.entry) <;> rfl
  have distinct : ((allReadings modular (pathOf opposite t)).map (·.map Digit.entry)).Nodup :=
    nodup_allReadings.map _ fun a b different same => different <| by
      simpa [Function.comp_def] using congrArg (List.map digit) same
  refine ⟨_, distinct.filter F.has, fun u => ?_, ?_⟩
  · rw [kin_iff within h, List.mem_filter, and_comm]
  · simp only [Reader.choices, Option.elim, Reader.weights, funext accepts, List.filter_map,
      List.map_map]
    rfl

theorem Least.of {F : Family} (has : Accepts .forward F.has a) (within : ∀ u, F.has u → reduced u)
    (statistic : Computes .forward s q (k + 1)) (opposite modular top period) (G : Guide) (labels)
    (each : Below n <| (reader a q modular top period).choices.lightest G
      ([⟨none, (table q).start, true⟩] :: labels))
    (h : (reader a q modular top period).plain && labels.length + 1 == n) :
    Least (Kin opposite modular F) s fun t => G.statistic opposite t / (k + 1 : Nat) := by
  intro t small u related
  have h := Bool.and_eq_true_iff.1 h
  obtain rfl := beq_iff_eq.1 h.2
  obtain ⟨l, -, members, runs⟩ := relatives_listed (opposite := opposite) has within h.1 small
  have positive : (0 : Rat) < (k + 1 : Nat) := Rat.natCast_pos.2 (Nat.succ_pos k)
  have weighs (u) : s u * (k + 1 : Nat) = ((table q).start + (table q).value 0 (.of u) : Int) := by
    simpa only [Mode.spell, Word.letters_of, reading] using statistic (.of u)
  obtain ⟨low, m, hm, -, r, hr, value⟩ := Choices.lightest_sound (labels := _ :: labels) _ each (pathOf opposite t) 0 _
    (.head _) _ (runs ▸ List.mem_map_of_mem ((members u).2 related))
  obtain rfl := List.mem_singleton.1 hm
  obtain ⟨v, hv, rfl⟩ := List.mem_map.1 (runs ▸ hr)
  refine ⟨Rat.not_lt.1 ?_, v, (members v).1 hv, ?_⟩
  · rw [Rat.lt_div_iff positive, weighs, Guide.statistic, Rat.intCast_lt_intCast]; exact Int.not_lt.2 low
  · simp only [Guide.statistic, value, ← weighs]
    exact (Rat.mul_div_cancel (Rat.ne_of_gt positive)).symm

theorem Under.of {F : Family} (has : Accepts .forward F.has a) (within : ∀ u, F.has u → reduced u)
    (statistic : Computes .forward s q (k + 1)) (opposite modular top period) (G : Guide) (labels)
    (each : Below n <| (reader a q modular top period).choices.lighter G
      ([⟨none, (table q).start, true⟩] :: labels))
    (h : (reader a q modular top period).plain && labels.length + 1 == n) :
    Under (Kin opposite modular F) s fun t => G.statistic opposite t / (k + 1 : Nat) := by
  intro t small u related
  have h := Bool.and_eq_true_iff.1 h
  obtain rfl := beq_iff_eq.1 h.2
  obtain ⟨l, -, members, runs⟩ := relatives_listed (opposite := opposite) has within h.1 small
  have weighs : s u * (k + 1 : Nat) = ((table q).start + (table q).value 0 (.of u) : Int) := by
    simpa only [Mode.spell, Word.letters_of, reading] using statistic (.of u)
  have low := Choices.lighter_sound (labels := _ :: labels) _ each (pathOf opposite t) 0 _
    (.head _) _ (runs ▸ List.mem_map_of_mem ((members u).2 related))
  refine Rat.not_lt.1 ?_
  rw [Rat.lt_div_iff (Rat.natCast_pos.2 (Nat.succ_pos k)), weighs, Guide.statistic, Rat.intCast_lt_intCast]
  exact Int.not_lt.2 low

theorem Tallied.of {F : Family} (has : Accepts .forward F.has a) (within : ∀ u, F.has u → reduced u)
    (q opposite modular top period) (G : Guide) (labels)
    (h : let R := reader a q modular top period; R.plain && R.choices.counts G ([none] :: labels)) :
    Tallied (Kin opposite modular F) (G.statistic opposite) := by
  intro t small
  have h := Bool.and_eq_true_iff.1 h
  obtain ⟨l, distinct, members, runs⟩ := relatives_listed (opposite := opposite) has within h.1 small
  have value := Choices.counts_sound _ h.2 (pathOf opposite t) 0 (Nat.succ_pos _)
  simp only [nth_eq, List.getD_cons_zero, List.map_cons, List.map_nil, runs] at value
  simp only [exist, unique, Guide.statistic, value, ← members, decide_eq_true_eq]
  clear value runs members h
  match l with
  | [] => simp; decide
  | [u] => simp
  | u :: v :: l =>
    have : u ≠ v := by simp_all
    rw [show min [(List.map (fun u => (table q).value 0 (.of u)) (u :: v :: l)).length].sum 2 = 2 by simp]
    exact ⟨⟨fun _ => by decide, fun _ => ⟨u, .head _⟩⟩, fun ⟨_, _, only⟩ =>
      absurd ((only u (by simp)).trans (only v (by simp)).symm) this, fun h => absurd h (by decide)⟩

end
end Certify.Method
