import Certify.Method.Automata.Maps
import Certify.Method.Automata.Systems
/-! A map that drops a final run does not see how long the run is. So it acts as a map with no run
does, once the run has been squeezed to its least length. -/
namespace Certify.Method
noncomputable section

/-- At most `k` of the entries `a` at the start are kept. -/
def squeeze (a : Int) : Nat → Tuple → Tuple
  | _, [] => []
  | 0, b :: t => if b = a then squeeze a 0 t else b :: t
  | k + 1, b :: t => if b = a then b :: squeeze a k t else b :: t

theorem squeeze_run (h : t.head? ≠ some a) :
    squeeze a k (.replicate m a ++ t) = .replicate (min k m) a ++ t := by
  induction m generalizing k with
  | zero => cases t <;> cases k <;> simp_all [squeeze]
  | succ m ih => cases k <;> simp_all [squeeze, List.replicate_succ]

theorem first_run (a : Int) (t : Tuple) : ∃ m u, t = .replicate m a ++ u ∧ u.head? ≠ some a := by
  induction t with
  | nil => exact ⟨0, [], rfl, nofun⟩
  | cons b t ih =>
    obtain ⟨m, u, rfl, h⟩ := ih
    by_cases same : b = a
    · exact ⟨m + 1, u, by simp [same, List.replicate_succ], h⟩
    · exact ⟨0, _, rfl, by simpa using same⟩

theorem gap_cons {R : Tuple → Case} : gap R (x :: t) = R [] (x :: t) ++ gap (fun g => R (x :: g)) t := by
  rw [gap, List.range_succ_eq_map]; simp [gap, List.flatMap_map]

/-- An entry that is not `a`, and then a run of `a` whose length passes a test. -/
def lastRun (a : Int) (length : Nat → Bool) (guard : Int → Bool) (image : Tuple → Int → Tuple) : Case :=
  gap fun g => entry fun b u => if u.all (· == a) && length u.length && guard b then [image g b] else []

theorem lastRun_all {guard : Int → Bool} (h : guard a = false) : lastRun a length guard image (.replicate m a) = [] := by
  induction m generalizing image with
  | zero => rfl
  | succ m ih => rw [lastRun, List.replicate_succ, gap_cons]; simpa [entry, h, lastRun] using ih

theorem lastRun_eq {guard : Int → Bool} (h : guard a = false) (other : b ≠ a) :
    lastRun a length guard image (g ++ b :: .replicate m a) =
      if length m && guard b then [image g b] else [] := by
  induction g generalizing image with
  | nil =>
    have := lastRun_all (length := length) (image := fun g => image (b :: g)) (m := m) h
    rw [lastRun] at this
    rw [lastRun, List.nil_append, gap_cons, this]; simp [entry]
  | cons x g ih =>
    have := ih (image := fun g => image (x :: g))
    rw [lastRun] at this
    rw [lastRun, List.cons_append, gap_cons, this]; simp [entry, other]

def repeated (a : Int) (rest : Case) : Nat → Case
  | 0 => rest
  | n + 1 => the a (repeated a rest n)

theorem squeezed (a : Int) (k : Nat) (guard : Int → Bool) (image : Tuple → Int → Tuple)
    (h : guard a = false) (t : Tuple) :
    (byCases [gap fun g => entry fun b => run a fun m => yields (m ≥ k && guard b) (image g b)]).image t =
      (byCases [gap fun g => entry fun b => repeated a (yields (guard b) (image g b)) k]).image
        (squeeze a k t.reverse).reverse := by
  have free : (gap fun g => entry fun b => run a fun m => yields (m ≥ k && guard b) (image g b)) =
      lastRun a (· ≥ k) guard image := by
    unfold lastRun; congr; funext g; congr; funext b u
    have := gap_append (g := u) (l := []) (rest := fun r t =>
      if r.all (· == a) then yields (r.length ≥ k && guard b) (image g b) t else [])
      (by simp +contextual [yields])
    rw [List.append_nil] at this
    rw [run, this]; cases u.all (· == a) <;> simp [yields]
  have fixed : (gap fun g => entry fun b => repeated a (yields (guard b) (image g b)) k) =
      lastRun a (· == k) guard image := by
    unfold lastRun; congr; funext g; congr; funext b u
    clear free
    induction k generalizing u with
    | zero => cases u <;> simp [repeated, yields]
    | succ k ih => cases u with
      | nil => rfl
      | cons x u => by_cases same : x = a <;> simp [repeated, the, entry, ih, same]
  obtain ⟨m, u, split, stops⟩ := first_run a t.reverse
  rw [free, fixed, split, squeeze_run stops, List.reverse_eq_iff.1 split]
  cases u with
  | nil => simp [byCases, lastRun_all h]
  | cons b u =>
    have : (min k m == k) = decide (m ≥ k) := by grind
    simp only [byCases, List.flatMap_cons, List.flatMap_nil, List.reverse_append, List.reverse_cons,
      List.reverse_replicate, List.append_assoc, List.singleton_append,
      lastRun_eq h (show b ≠ a by simpa using stops), this]

/-- The state says how many more of the run are kept, or that the run is over. -/
def Table.squeezing (T : Table) (a : Int) : Scan (Option Nat × Nat) where
  value s t := T.value s.2 (.of (s.1.elim t (squeeze a · t)))
  move s e := match s.1 with
    | none => (T.move false s.2 e).map fun (q, x) => ((none, q), x)
    | some k => ((Guard.eq (.var 0) (.const a)).on [e]).bind fun same =>
      if same ∧ k = 0 then some (s, .const 0)
      else (T.move false s.2 e).map fun (q, x) => ((bif same then some (k - 1) else none, q), x)
  move_eq {s e _ _} h v t := by
    obtain ⟨_ | k, q⟩ := s
    · obtain ⟨⟨p, x⟩, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
      simp [Word.of, Table.value, T.move_at found]
    obtain ⟨same, tested, rest⟩ := Option.bind_eq_some_iff.1 h
    have tested : (e.at v == a) = same := Guard.sound _ tested v
    clear h
    split at rest
    · cases rest; simp_all [squeeze]
    · obtain ⟨⟨p, x⟩, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 rest
      have step := T.move_at found v
      clear rest found
      cases same <;> cases k <;> simp at tested <;> simp_all [squeeze, Word.of, Table.value]

theorem Table.value_start (T : Table) (q : Nat) (w : Word) :
    Table.value { T with start := x } q w = T.value q w := by
  induction w generalizing q with
  | cons b w ih => exact congrArg _ (ih _)
  | _ => rfl

variable [Tables]

def squeezes (a : Int) (k i j : Nat) (W : Simulation (Option Nat × Nat)) : Bool :=
  !(table j).paired && ((table i).squeezing a).system.simulates (some k, 0)
    { table j with start := (table j).start - (table i).start } W

theorem squeezes_sound (h : squeezes a k i j W) (w) :
    reading i (.of (squeeze a k w.letters)) = reading j w := by
  simp only [squeezes, Bool.and_eq_true, Bool.not_eq_true'] at h
  refine every_word (mode := .forward) (P := fun t x => reading i (.of (squeeze a k t)) = x) h.1
    (fun w ok => ?_) w
  have sound := System.sound _ h.2 w (h.1 ▸ ok)
  rw [Table.value_start] at sound
  simp only [Scan.system, Table.squeezing, Option.elim] at sound
  simp only [reading, Mode.spell]; omega

theorem Computes.squeeze (s : Option Tuple → Rat) {f g : Map}
    (same : ∀ t, f.image t = g.image (squeeze a k t.reverse).reverse)
    (own : Computes .backward (fun t => s (g.image t)) i n) (W) (h : squeezes a k i j W) :
    Computes .backward (fun t => s (f.image t)) j n := fun w => by
  simpa [Mode.spell, same, squeezes_sound h] using own (.of (Method.squeeze a k w.letters))

theorem Accepts.squeeze (p : Option Tuple → Bool) {f g : Map}
    (same : ∀ t, f.image t = g.image (squeeze a k t.reverse).reverse)
    (own : Accepts .backward (fun t => p (g.image t)) i) (W) (h : squeezes a k i j W) :
    Accepts .backward (fun t => p (f.image t)) j := fun w => by
  simpa [Mode.spell, same, squeezes_sound h] using own (.of (Method.squeeze a k w.letters))

end
end Certify.Method
