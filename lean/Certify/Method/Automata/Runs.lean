import Certify.Method.Automata.Scans
/-! A row such as `[2 3^[m] 2 2] -> [2 3^[m]]` says that two runs have the same length. That length
is a statistic, so the row is an equation between statistics. -/
namespace Certify.Method

theorem skipping_iff : skipping test p t ↔ ∃ x y, t = x ++ y ∧ x.all test ∧ p y := by
  constructor
  · induction t with
    | nil => exact fun h => ⟨[], [], rfl, rfl, h⟩
    | cons b t ih =>
      simp only [skipping, Bool.or_eq_true, Bool.and_eq_true]
      rintro (h | ⟨passes, h⟩)
      · exact ⟨[], _, rfl, rfl, h⟩
      · obtain ⟨x, y, rfl, all, h⟩ := ih h
        exact ⟨b :: x, y, rfl, by simp_all, h⟩
  · rintro ⟨x, y, rfl, all, h⟩
    induction x with
    | nil => cases y <;> simp_all [skipping]
    | cons b x ih => simp_all [skipping]

theorem fits_append : fits (P ++ Q) t ↔ ∃ x y, t = x ++ y ∧ fits P x ∧ fits Q y := by
  induction P generalizing t with
  | nil => exact ⟨fun h => ⟨[], t, rfl, rfl, h⟩, by simp +contextual [fits]⟩
  | cons item P ih =>
    cases item with
    | one test =>
      constructor
      · intro h
        match t with
        | b :: t =>
          have h := Bool.and_eq_true_iff.1 h
          obtain ⟨x, y, rfl, hx, hy⟩ := ih.1 h.2
          exact ⟨b :: x, y, rfl, Bool.and_eq_true_iff.2 ⟨h.1, hx⟩, hy⟩
      · rintro ⟨_ | ⟨b, x⟩, y, rfl, hx, hy⟩
        · cases hx
        · have h := Bool.and_eq_true_iff.1 hx
          exact Bool.and_eq_true_iff.2 ⟨h.1, ih.2 ⟨x, y, rfl, h.2, hy⟩⟩
    | many test =>
      simp only [List.cons_append, fits, skipping_iff, ih]
      constructor
      · rintro ⟨s, _, rfl, all, x, y, rfl, hx, hy⟩
        exact ⟨s ++ x, y, by simp, ⟨s, x, rfl, all, hx⟩, hy⟩
      · rintro ⟨_, y, rfl, ⟨s, x, rfl, all, hx⟩, hy⟩
        exact ⟨s, x ++ y, by simp, all, x, y, rfl, hx, hy⟩

theorem fits_times : fits (times n a) t ↔ t = List.replicate n a := by
  induction n generalizing t with
  | zero => simp [times, fits]
  | succ n ih => cases t <;> simp_all [times, List.replicate_succ, fits, is]

theorem fits_many : fits [many (· == a)] t ↔ ∃ n, t = List.replicate n a := by
  simp only [fits, skipping_iff, List.isEmpty_iff]
  constructor
  · rintro ⟨x, _, rfl, all, rfl⟩
    exact ⟨x.length, by simpa [List.eq_replicate_iff] using all⟩
  · rintro ⟨n, rfl⟩
    exact ⟨.replicate n a, [], by simp⟩

theorem fits_run : fits (P ++ [many (· == a)] ++ Q) t ↔ ∃ n, fits (P ++ times n a ++ Q) t := by
  simp only [fits_append, fits_times, fits_many]
  grind

def single : Item → Bool
  | .one _ => true
  | .many _ => false

theorem fits_length (h : fits P t) (fixed : P.all single) : t.length = P.length := by
  induction P generalizing t with
  | nil => simpa [fits] using h
  | cons item P ih =>
    match item, t with
    | .one test, b :: t =>
      simpa using ih (Bool.and_eq_true_iff.1 h).2 (Bool.and_eq_true_iff.1 fixed).2

/-- `R` gives the length of the run in each match of `P`, a run of `a`, and `Q`. -/
def Gauge (P : List Item) (a : Int) (Q : List Item) (R : Statistic) : Prop :=
  ∀ n t, fits (P ++ times n a ++ Q) t → R t = n

theorem Gauge.whole (P a Q) (k : Rat)
    (h : P.all single && Q.all single && k == (P.length + Q.length : Nat)) :
    Gauge P a Q fun t => sumOf (fun _ => 1) t - k := by
  simp only [Bool.and_eq_true, beq_iff_eq] at h
  intro n t matched
  have length := fits_length matched (by simp [h.1, times, is, single])
  have : (t.map fun _ => (1 : Int)).sum = t.length := by simp [List.map_const']
  simp only [sumOf, this, length, h.2, times]
  simp [Rat.intCast_natCast]
  grind

theorem Gauge.ending (P a Q) (k : Nat)
    (h : Q.all single && k == Q.length && P.getLast?.any fun i => single i && !testOf i a) :
    Gauge P a Q fun t => (runAfter k a t.reverse : Int) := by
  simp only [Bool.and_eq_true, beq_iff_eq, Option.any_eq_true, List.getLast?_eq_some_iff] at h
  obtain ⟨⟨fixed, rfl⟩, _ | _, ⟨P, rfl⟩, isSingle, stops⟩ := h; rotate_left; cases isSingle
  intro n t matched
  simp only [fits_append, fits_times] at matched
  obtain ⟨_, y, rfl, ⟨_, _, rfl, ⟨x, last, rfl, -, hlast⟩, rfl⟩, hy⟩ := matched
  obtain ⟨b, rfl⟩ := List.length_eq_one_iff.1 (fits_length hlast rfl)
  have : b ≠ a := by rintro rfl; simp_all [fits, testOf]
  simp [runAfter, ← fits_length hy fixed, this, Rat.intCast_natCast]

theorem Gauge.carries {n m : Nat} (a : Gauge P x Q R) (b : Gauge P' y Q' R') (least : Nat) (d : Int)
    (h : fits (P ++ [many (· == x)] ++ Q) t → (least : Rat) ≤ R t →
      fits (P' ++ [many (· == y)] ++ Q') u ∧ R' u = R t + (d : Rat))
    (matched : fits (P ++ times n x ++ Q) t) (sizes : least ≤ n ∧ (m : Int) = n + d) :
    fits (P' ++ times m y ++ Q') u := by
  rw [a n t matched] at h
  obtain ⟨image, length⟩ := h (fits_run.2 ⟨n, matched⟩) (Rat.natCast_le_natCast.2 sizes.1)
  obtain ⟨k, image⟩ := fits_run.1 image
  have : (k : Int) = n + d := by rw [b k u image] at length; exact_mod_cast length
  exact (show k = m by omega) ▸ image

theorem ends_of_half (h : ends P (rightHalf t)) : ends P t := by
  obtain ⟨x, y, e, -, h⟩ := skipping_iff.1 h
  refine skipping_iff.2 ⟨t.take (t.length / 2) ++ x, y, ?_, by simp, h⟩
  rw [List.append_assoc, ← e, rightHalf, List.take_append_drop]

end Certify.Method
