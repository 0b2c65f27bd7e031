/-! Sums over lists, and polynomials as operators on sequences. -/
namespace Certify.Method

theorem ite_eq_iff [Decidable p] : (if p then a else b) = x ↔ p ∧ a = x ∨ ¬p ∧ b = x := by grind

def sigma (l : List α) (f : α → Rat) : Rat := (l.map f).sum

@[simp] theorem sigma_nil : sigma [] f = 0 := rfl
@[simp] theorem sigma_cons : sigma (a :: l) f = f a + sigma l f := rfl
@[simp] theorem sigma_append : sigma (l ++ m) f = sigma l f + sigma m f := by
  induction l <;> simp_all [Rat.add_assoc, Rat.zero_add]
@[simp] theorem sigma_map : sigma (List.map g l) f = sigma l fun x => f (g x) := by
  induction l <;> simp_all
@[simp] theorem sigma_zero : sigma l (fun _ => 0) = 0 := by induction l <;> simp_all [Rat.add_zero]

theorem sigma_congr (h : ∀ x ∈ l, f x = g x) : sigma l f = sigma l g := by
  simp only [sigma, List.map_congr_left h]
theorem sigma_add : sigma l (fun x => f x + g x) = sigma l f + sigma l g := by
  induction l <;> simp_all <;> grind
theorem sigma_mul : sigma l (fun x => k * f x) = k * sigma l f := by
  induction l <;> simp_all <;> grind
theorem sigma_flatMap : sigma (List.flatMap g l) f = sigma l fun x => sigma (g x) f := by
  induction l <;> simp_all
theorem sigma_filter : sigma (List.filter p l) f = sigma l fun x => if p x then f x else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => cases h : p a <;> simp [h, ih, Rat.zero_add]
theorem sigma_comm {f : α → β → Rat} :
    (sigma l fun x => sigma m (f x)) = sigma m fun y => sigma l (f · y) := by
  induction l <;> simp_all [sigma_add]
theorem sigma_perm (h : l.Perm m) : sigma l f = sigma m f := by
  induction h <;> simp_all <;> grind
theorem sigma_ne_zero (h : sigma l f ≠ 0) : ∃ x ∈ l, f x ≠ 0 :=
  Classical.byContradiction fun none => h <| (sigma_congr (by simpa using none)).trans sigma_zero

def coefficient : List Int → Int → Rat
  | [], _ => 0
  | a :: p, n => (if n = 0 then (a : Rat) else 0) + coefficient p (n - 1)

theorem coefficient_outside (h : n < 0 ∨ p.length ≤ n) : coefficient p n = 0 := by
  induction p generalizing n <;> grind [coefficient]

theorem coefficient_zeros (h : p.all (· == 0)) : coefficient p n = 0 := by
  induction p generalizing n <;> simp_all [coefficient, Rat.add_zero]

/-- `sum + k * x^delay * p`. -/
def addTimes (k : Int) : Nat → List Int → List Int → List Int
  | 0, p, sum => go p sum
  | d + 1, p, [] => 0 :: addTimes k d p []
  | d + 1, p, a :: sum => a :: addTimes k d p sum
where go : List Int → List Int → List Int
  | [], sum => sum
  | a :: p, [] => k * a :: go p []
  | a :: p, b :: sum => (match a with | .ofNat 0 => b | a => b + k * a) :: go p sum

theorem coefficient_addTimes :
    coefficient (addTimes k d p sum) n = coefficient sum n + k * coefficient p (n - d) := by
  induction d generalizing sum n with
  | zero =>
    simp only [addTimes, Int.natCast_zero, Int.sub_zero]
    induction p generalizing sum n with
    | nil => simp [addTimes.go, coefficient, Rat.add_zero]
    | cons a p ih =>
      cases sum <;> simp only [addTimes.go, coefficient, ih]
      · rw [Rat.intCast_mul]; grind
      · split
        · split <;> simp <;> grind
        · grind
  | succ d ih =>
    have : n - 1 - d = n - (d + 1 : Nat) := by omega
    cases sum <;> simp only [addTimes, coefficient, ih, this] <;> simp <;> grind

/-- `p₀ f n + p₁ f (n - 1) + ...` -/
def convolve (f : Int → Rat) : List Int → Int → Rat
  | [], _ => 0
  | 0 :: p, n => convolve f p (n - 1)
  | a :: p, n => a * f n + convolve f p (n - 1)

theorem convolve_cons : convolve f (a :: p) n = a * f n + convolve f p (n - 1) := by
  by_cases h : a = 0
  · simp [h, convolve, Rat.zero_add]
  · rw [convolve]; exact h

theorem convolve_congr (h : ∀ m ≤ n, f m = g m) : convolve f p n = convolve g p n := by
  induction p generalizing n with
  | nil => rfl
  | cons a p ih => rw [convolve_cons, convolve_cons, h n (by omega), ih fun m _ => h m (by omega)]

theorem convolve_add : convolve (fun n => f n + g n) p n = convolve f p n + convolve g p n := by
  induction p generalizing n <;> simp_all [convolve_cons, convolve.eq_1] <;> grind
theorem convolve_mul : convolve (fun n => k * f n) p n = k * convolve f p n := by
  induction p generalizing n <;> simp_all [convolve_cons, convolve.eq_1] <;> grind
theorem convolve_shift : convolve (fun n => f (n - d)) p n = convolve f p (n - d) := by
  induction p generalizing n <;> simp_all [convolve_cons, convolve.eq_1] <;> grind
theorem convolve_first : convolve (fun n => if n = 0 then k else 0) p n = k * coefficient p n := by
  induction p generalizing n <;> simp_all [convolve_cons, convolve.eq_1, coefficient] <;> grind
theorem convolve_zero : convolve (fun _ => 0) p n = 0 := by
  simpa using convolve_mul (k := 0) (f := fun _ => 0) (p := p) (n := n)
theorem convolve_sigma {f : α → Int → Rat} :
    convolve (fun n => sigma l (f · n)) p n = sigma l fun x => convolve (f x) p n := by
  induction l <;> simp_all [convolve_add, convolve_zero]

/-- A recurrence has only one solution that is 0 below a given index. -/
theorem convolve_inj (leading : a ≠ 0) (below : ∀ n < low, f n = g n)
    (same : ∀ n, low ≤ n → convolve f (a :: p) n = convolve g (a :: p) n) (n) : f n = g n := by
  suffices ∀ k : Nat, ∀ n < low + k, f n = g n from this (n - low + 1).toNat n (by omega)
  intro k
  induction k with
  | zero => simpa using below
  | succ k ih =>
    intro n h
    by_cases small : n < low + k
    · exact ih n small
    · have := same n (by omega)
      rw [convolve_cons, convolve_cons, convolve_congr fun m _ => ih m (by omega)] at this
      have nonzero : (a : Rat) ≠ 0 := by simpa using leading
      have product := @Rat.mul_eq_zero a (f n - g n)
      grind

/-- `f`, from `low` on, has the generating function `numerator / (scale * denominator)`. -/
structure Generates (f : Int → Rat) (low : Int) (scale : Nat) (numerator denominator : List Int) :
    Prop where
  below : ∀ n < low, f n = 0
  equation : ∀ n, scale * convolve f denominator n = coefficient numerator (n - low)

end Certify.Method
