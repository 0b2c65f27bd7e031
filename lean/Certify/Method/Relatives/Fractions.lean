import Certify.Language.Values
/-! A tuple with every `|b| ≥ 2` spells a path in the Stern-Brocot tree, and the path gives its
value. So its relatives are the ways to read that path back as a tuple. -/
namespace Certify.Method

/-- Whether an entry is positive, and by how much its absolute value exceeds 2. -/
abbrev Digit := Bool × Nat

def Digit.entry (d : Digit) : Int := bif d.1 then d.2 + 2 else -(d.2 + 2)
def digit (b : Int) : Digit := (0 < b, b.natAbs - 2)
def reduced : Property := fits [many fun b => absolute b ≥ 2]

@[simp] theorem digit_entry (d : Digit) : digit d.entry = d := by
  rcases d with ⟨_ | _, n⟩
  · exact Prod.ext (decide_eq_false (show ¬(0 : Int) < -(n + 2) by omega))
      (show (-(n + 2 : Int)).natAbs - 2 = n by omega)
  · exact Prod.ext (decide_eq_true (show (0 : Int) < n + 2 by omega))
      (show (n + 2 : Int).natAbs - 2 = n by omega)

theorem reduced_iff : reduced t ↔ ∀ b ∈ t, (digit b).entry = b := by
  have one (b : Int) : absolute b ≥ 2 ↔ (digit b).entry = b := by
    simp only [absolute, digit, Digit.entry, cond_eq_ite, decide_eq_true_eq]; omega
  induction t <;> simp_all [reduced, fits, skipping]

theorem entries_digits (h : reduced t) : (t.map digit).map Digit.entry = t := by
  rw [List.map_map]
  exact (List.map_congr_left (reduced_iff.1 h)).trans (List.map_id _)

def joint (s next : Bool) : List Bool := if s = next then [!s] else [s, !s]

/-- The path of the entries that follow one of sign `s`. -/
def onward (s : Bool) : List Digit → List Bool
  | [] => []
  | (next, n) :: t => joint s next ++ (List.replicate n next ++ onward next t)

/-- The sign of the value, and then the path from 1/2 to the value modulo 1. -/
def path : List Digit → List Bool
  | [] => []
  | (s, n) :: t => s :: (List.replicate n s ++ onward s t)

def reached : List Bool → Rat
  | [] => 1 / 2
  | true :: x => reached x / (1 + reached x)
  | false :: x => 1 / (2 - reached x)

def worth : List Bool → Rat
  | [] => 0
  | true :: x => reached x
  | false :: x => reached x - 1

theorem turn_bounds {y : Rat} (h : 0 < y ∧ y < 1) :
    (0 < y / (1 + y) ∧ y / (1 + y) < 1 / 2) ∧ 1 / 2 < 1 / (2 - y) ∧ 1 / (2 - y) < 1 := by
  have a : 0 < 1 + y := by grind
  have b : 0 < 2 - y := by grind
  rw [Rat.lt_div_iff a, Rat.div_lt_iff a, Rat.lt_div_iff b, Rat.div_lt_iff b]; grind

theorem reached_bounds (x) : 0 < reached x ∧ reached x < 1 := by
  induction x with
  | nil => decide +kernel
  | cons a x ih =>
    have := turn_bounds ih
    cases a <;> rw [reached] <;> generalize reached x / _ = p, 1 / (2 - reached x) = q at * <;> grind

theorem reached_inj (h : reached x = reached y) : x = y := by
  have side (a x) : reached (a :: x) ≠ 1 / 2 ∧ (reached (a :: x) < 1 / 2 ↔ a) := by
    have := turn_bounds (reached_bounds x)
    cases a <;> rw [reached] <;> generalize reached x / _ = p, 1 / (2 - reached x) = q at * <;> grind
  induction x generalizing y with
  | nil => cases y with
    | nil => rfl
    | cons b y => exact absurd h.symm (side b y).1
  | cons a x ih => cases y with
    | nil => exact absurd h (side a x).1
    | cons b y =>
      obtain rfl : a = b := Bool.eq_iff_iff.2 ((side a x).2.symm.trans (h ▸ (side b y).2))
      have : 1 + reached x ≠ 0 ∧ 2 - reached x ≠ 0 := by have := reached_bounds x; grind
      have : 1 + reached y ≠ 0 ∧ 2 - reached y ≠ 0 := by have := reached_bounds y; grind
      clear side
      refine congrArg _ (ih ?_)
      clear ih
      cases a <;> simp only [reached] at h <;> grind

theorem reached_true (x) : reached (true :: x) * (1 + reached x) = reached x :=
  Rat.div_mul_cancel (by have := reached_bounds x; grind)
theorem reached_false (x) : reached (false :: x) * (2 - reached x) = 1 :=
  Rat.div_mul_cancel (by have := reached_bounds x; grind)

theorem value_eq_worth (l : List Digit) : value (l.map Digit.entry) = worth (path l) := by
  induction l with
  | nil => rfl
  | cons d l ih =>
    obtain ⟨s, n⟩ := d
    suffices worth (path ((s, n) :: l)) * (Digit.entry (s, n) - worth (path l)) = 1 by
      rw [List.map_cons, value, ih, Rat.div_def, Rat.one_mul]
      exact Rat.inv_eq_of_mul_eq_one (Rat.mul_comm _ _ ▸ this)
    clear ih
    induction n with
    | zero =>
      rcases l with _ | ⟨⟨next, k⟩, l⟩
      · cases s <;> decide +kernel
      simp only [path, onward, List.replicate_zero, List.nil_append]
      generalize List.replicate k next ++ onward next l = x
      have := reached_true x
      have := reached_false x
      have := reached_true (false :: x)
      have := reached_false (true :: x)
      cases s <;> cases next <;> simp [joint, worth, Digit.entry] <;> grind
    | succ n ih =>
      simp only [path.eq_2 s, List.replicate_succ, List.cons_append] at ih ⊢
      generalize List.replicate n s ++ onward s l = x, worth (path l) = v at *
      have := reached_true x
      have := reached_false x
      cases s <;> simp [worth, Digit.entry] at ih ⊢ <;> grind

/-- The same path, but perhaps for the sign if values are taken modulo 1. -/
def Alike (modular : Bool) : List Bool → List Bool → Prop
  | [], [] => True
  | a :: x, b :: y => x = y ∧ (modular ∨ a = b)
  | _, _ => False

theorem worth_alike (modular x y) :
    (bif modular then (worth x - worth y).den = 1 else worth x = worth y) ↔ Alike modular x y := by
  have whole (d : Rat) (h : -2 < d ∧ d < 2) : d.den = 1 ↔ d = -1 ∨ d = 0 ∨ d = 1 := by
    refine ⟨fun e => ?_, by rintro (rfl | rfl | rfl) <;> decide +kernel⟩
    have e : d = d.num := Rat.ext rfl e
    generalize d.num = n at e
    subst e
    have : -2 < n ∧ n < 2 := ⟨Rat.intCast_lt_intCast.1 h.1, Rat.intCast_lt_intCast.1 h.2⟩
    obtain rfl | rfl | rfl : n = -1 ∨ n = 0 ∨ n = 1 := by omega
    all_goals simp
  have small (x) : -1 < worth x ∧ worth x < 1 := by
    rcases x with _ | ⟨_ | _, x⟩
    · decide +kernel
    all_goals have := reached_bounds x; grind [worth]
  rw [whole _ (by have := small x; have := small y; grind)]
  clear whole small
  have := reached_bounds x.tail
  have := reached_bounds y.tail
  have : x.tail = y.tail ↔ reached x.tail = reached y.tail := ⟨congrArg _, reached_inj⟩
  rcases x with _ | ⟨_ | _, x⟩ <;> rcases y with _ | ⟨_ | _, y⟩ <;> cases modular <;>
    simp only [List.tail_cons, List.tail_nil, worth, Alike, cond_true, cond_false] at * <;> grind

/-- The tuples that start with the sign `s` and spell `n` letters `s` and then the given ones. -/
def readings (s : Bool) (n : Nat) : List Bool → List (List Digit)
  | [] => [[(s, n)]]
  | a :: x => if a = s then readings s (n + 1) x else
    (readings s 0 x).map ((s, n) :: ·) ++
      if n = 0 then [] else (readings (!s) 0 x).map ((s, n - 1) :: ·)

theorem run_inj : List.replicate k s ++ (!s) :: y = List.replicate n s ++ (!s) :: x ↔ k = n ∧ y = x := by
  induction k generalizing n <;> cases n <;> simp_all [List.replicate_succ]

theorem run_ne : List.replicate k s ≠ List.replicate n s ++ (!s) :: x := fun h => by
  have : (!s) ∈ List.replicate k s := by simp [h]
  simp at this

theorem run_succ : List.replicate n s ++ s :: x = List.replicate (n + 1) s ++ x := by
  simp [List.replicate_succ']

theorem mem_readings : u ∈ readings s n x ↔ path u = s :: (List.replicate n s ++ x) := by
  induction x generalizing s n u with
  | nil =>
    rcases u with _ | ⟨⟨a, k⟩, _ | ⟨⟨b, j⟩, u⟩⟩
    · simp [readings, path]
    · simp [readings, path, onward]; grind
    · simp only [readings, path, onward, joint, List.append_nil, List.cons.injEq]
      refine ⟨by simp, ?_⟩
      rintro ⟨rfl, h⟩
      split at h
      · exact absurd h.symm run_ne
      · exact absurd (h.symm.trans run_succ) run_ne
  | cons l x ih =>
    by_cases same : l = s
    · rw [readings, if_pos same, ih, same, run_succ]
    obtain rfl : l = !s := Bool.eq_not.2 same
    rw [readings, if_neg same]
    rcases u with _ | ⟨⟨a, k⟩, u⟩
    · simp [path]
    by_cases sign : a = s; rotate_left
    · simp [path, sign, Ne.symm sign]
    subst sign
    have : (a, k) :: u ∈ (readings a 0 x).map ((a, n) :: ·) ++
        (if n = 0 then [] else (readings (!a) 0 x).map ((a, n - 1) :: ·)) ↔
        k = n ∧ path u = a :: x ∨ k + 1 = n ∧ path u = (!a) :: x := by
      cases n <;> simp [ih] <;> grind
    rw [this]
    rcases u with _ | ⟨⟨b, j⟩, u⟩
    · simp [path, onward, run_ne]
    by_cases turn : a = b
    · subst turn; simp [path, onward, joint, run_inj]
    · obtain rfl : b = !a := Bool.eq_not.2 (Ne.symm turn)
      simp only [path, onward, joint, if_neg turn, List.cons_append, List.nil_append, run_succ,
        List.cons.injEq, run_inj]
      simp

theorem nodup_readings : (readings s n x).Nodup := by
  induction x generalizing s n with
  | nil => simp [readings]
  | cons l x ih =>
    have led (d s) : ((readings s 0 x).map (d :: ·)).Nodup := ih.map _ (by simp)
    rw [readings]
    split
    · exact ih
    split
    · simpa using led _ _
    · refine List.nodup_append.2 ⟨led _ _, led _ _, ?_⟩
      simp only [List.mem_map]
      rintro _ ⟨_, _, rfl⟩ _ ⟨_, _, rfl⟩ h
      simp at h; omega

def allReadings (modular : Bool) : List Bool → List (List Digit)
  | [] => [[]]
  | s :: x => readings s 0 x ++ bif modular then readings (!s) 0 x else []

theorem mem_allReadings : u ∈ allReadings modular x ↔ Alike modular (path u) x := by
  rcases x with _ | ⟨s, x⟩
  · cases u <;> simp [allReadings, path, Alike]
  · cases modular <;> simp only [allReadings, List.mem_append, mem_readings, cond_true, cond_false] <;>
      rcases path u with _ | ⟨_ | _, y⟩ <;> cases s <;> simp [Alike]

theorem nodup_allReadings : (allReadings modular x).Nodup := by
  rcases x with _ | ⟨s, x⟩
  · simp [allReadings]
  cases modular
  · simpa [allReadings] using nodup_readings
  · refine List.nodup_append.2 ⟨nodup_readings, nodup_readings, ?_⟩
    rintro u a _ b rfl
    simpa using (mem_readings.1 a).symm.trans (mem_readings.1 b)

/-- The four kinds of relatives. -/
def Kin (opposite modular : Bool) (F : Family) : Relatives := fun t u =>
  F.has u ∧ bif modular then (value u - bif opposite then -value t else value t).den = 1
    else value u = bif opposite then -value t else value t

def signed (opposite : Bool) (b : Int) : Int := bif opposite then -b else b
def pathOf (opposite : Bool) (t : Tuple) : List Bool := path (t.map fun b => digit (signed opposite b))

theorem worth_pathOf (h : reduced t) :
    worth (pathOf opposite t) = bif opposite then -value t else value t := by
  have still : reduced (t.map (signed opposite)) := by
    simp only [reduced_iff, List.forall_mem_map] at h ⊢
    intro b hb
    have := h b hb
    cases opposite <;> simp only [signed, digit, Digit.entry, cond_eq_ite, decide_eq_true_eq] at * <;>
      grind
  have := value_eq_worth ((t.map (signed opposite)).map digit)
  rw [entries_digits still, List.map_map] at this
  refine this.symm.trans ?_
  clear this still h
  induction t with
  | nil => cases opposite <;> rfl
  | cons b t ih =>
    rw [List.map_cons, value, ih, value]
    cases opposite
    · rfl
    · simp only [signed, cond_true, Rat.intCast_neg]; grind

theorem kin_iff {F : Family} (within : ∀ u, F.has u → reduced u) (h : reduced t) :
    Kin opposite modular F t u ↔
      F.has u ∧ u ∈ (allReadings modular (pathOf opposite t)).map (·.map Digit.entry) := by
  refine and_congr_right fun has => ?_
  have own := entries_digits (within u has)
  rw [← worth_pathOf h, show value u = worth (path (u.map digit)) by rw [← value_eq_worth, own],
    worth_alike, ← mem_allReadings, List.mem_map]
  exact ⟨fun h => ⟨_, h, own⟩, by rintro ⟨l, h, rfl⟩; simpa [Function.comp_def] using h⟩

end Certify.Method
