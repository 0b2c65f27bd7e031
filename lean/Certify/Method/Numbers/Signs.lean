import Certify.Method.Numbers.Forms
/-! A closed form is positive for all `n` if the powers `r^n` that some of its terms exceed outweigh
all the terms that could be negative. A form that is positive only from some `n` on is shifted first. -/
namespace Certify.Method

/-- `-bound ≤ x ≤ bound`. -/
def Within (x bound : Rat) : Prop := -bound ≤ x ∧ x ≤ bound

theorem Within.mul (a : Within x p) (b : Within y q) : Within (x * y) (p * q) := by
  have := @Rat.mul_nonneg (p - x) (q - y)
  have := @Rat.mul_nonneg (p + x) (q + y)
  have := @Rat.mul_nonneg (p - x) (q + y)
  have := @Rat.mul_nonneg (p + x) (q - y)
  grind [Within]

theorem Within.pow (a : Within x p) (n : Nat) : Within (x ^ n) (p ^ n) := by
  induction n with
  | zero => simp [Within]; decide
  | succ n ih => simpa [Rat.pow_succ] using ih.mul a

theorem Within.abs (x : Rat) : Within x x.abs := by grind [Within, Rat.abs]

theorem Within.sigma (h : ∀ x ∈ l, Within (f x) (g x)) : Within (sigma l f) (sigma l g) := by
  induction l with
  | nil => simp [Within]
  | cons a l ih =>
    have := h a (.head _)
    have := ih fun x hx => h x (.tail _ hx)
    simp only [sigma_cons]; grind [Within]

theorem within_index (n : Nat) : Within n (8 * (9 / 8) ^ n) := by
  suffices (8 + n : Rat) ≤ 8 * (9 / 8) ^ n by have := @Rat.natCast_nonneg n; grind [Within]
  induction n with
  | zero => simp [Rat.add_zero]
  | succ n ih => have := @Rat.natCast_nonneg n; simp only [Rat.pow_succ, Rat.natCast_add]; grind

theorem solution_eq (m : Nat) :
    solution rule m = sigma (List.range rule.length) fun j => (reducedPower rule m).getD j 0 := by
  rw [← Nat.zero_add m, solution_add, Nat.zero_add]
  exact sigma_congr fun j h => by rw [Nat.zero_add, solution, if_pos (List.mem_range.1 h), Rat.mul_one]

def Wave.bounded (w : Wave) : Bool :=
  let overRule := sigma (List.range w.rule.length)
  0 ≤ w.growth ∧ w.rule.length ≤ w.reach ∧
    (overRule fun j => ((reducedPower w.rule w.reach).getD j 0 : Rat).abs * w.growth ^ j) ≤
      w.growth ^ w.reach ∧
    (List.range w.reach).all fun m =>
      (overRule fun j => (reducedPower w.rule m).getD j 0).abs ≤ w.growth ^ m

theorem Wave.within {w : Wave} (h : w.bounded) (m) : Within (solution w.rule m) (w.growth ^ m) := by
  obtain ⟨sign, far, outweighs, early⟩ := of_decide_eq_true h
  induction m using Nat.strongRecOn with | ind m ih => ?_
  by_cases small : m < w.reach
  · have bound := of_decide_eq_true (List.all_eq_true.1 early m (List.mem_range.2 small))
    rw [← solution_eq] at bound
    have := Within.abs (solution w.rule m)
    clear early outweighs ih; grind [Within]
  obtain ⟨k, rfl⟩ : ∃ k, m = k + w.reach := ⟨m - w.reach, by omega⟩
  have sum : Within (solution w.rule (k + w.reach)) (w.growth ^ k * sigma (List.range w.rule.length)
      fun j => ((reducedPower w.rule w.reach).getD j 0 : Rat).abs * w.growth ^ j) := by
    rw [solution_add, ← sigma_mul]
    refine .sigma fun j hj => ?_
    have := (Within.abs ((reducedPower w.rule w.reach).getD j 0)).mul
      (ih (k + j) (by have := List.mem_range.1 hj; omega))
    clear early outweighs ih; grind [pow_add]
  have := Rat.mul_le_mul_of_nonneg_left outweighs (Rat.pow_nonneg (n := k) sign)
  rw [pow_add]
  clear early ih; grind [Within]

theorem pow_le {a b : Rat} (low : 0 ≤ a) (h : a ≤ b) (n : Nat) : a ^ n ≤ b ^ n :=
  (Within.pow (by grind [Within]) n).2

theorem mul_le {a b x y : Rat} (ha : 0 ≤ a) (hb : 0 ≤ b) (h : a ≤ x) (g : b ≤ y) : a * b ≤ x * y :=
  (Within.mul (by grind [Within]) (by grind [Within])).2

theorem sigma_le (h : ∀ x ∈ l, f x ≤ g x) : sigma l f ≤ sigma l g := by
  induction l with
  | nil => simp
  | cons a l ih =>
    have := h a (.head _)
    have := ih fun x hx => h x (.tail _ hx)
    simp only [sigma_cons]; grind

def Wave.rises (w : Wave) : Bool :=
  1 ≤ w.rise ∧ (List.range w.rule.length).all (0 ≤ w.rule.getD · 0) ∧
    w.rise ^ w.rule.length ≤ sigma (List.range w.rule.length) fun j => w.rule.getD j 0 * w.rise ^ j

theorem Wave.above {w : Wave} (h : w.rises) (m) :
    w.rise ^ m ≤ w.rise ^ w.rule.length * solution w.rule m := by
  obtain ⟨large, signs, below⟩ := of_decide_eq_true h
  have sign : 0 ≤ w.rise := Rat.le_trans (by decide) large
  induction m using Nat.strongRecOn with | ind m ih => ?_
  by_cases small : m < w.rule.length
  · obtain ⟨k, e⟩ := Nat.exists_eq_add_of_le (Nat.le_of_lt small)
    rw [solution, if_pos small, e, pow_add]
    simpa using Rat.mul_le_mul_of_nonneg_left (pow_le (by decide) large k) (Rat.pow_nonneg (n := m) sign)
  obtain ⟨k, rfl⟩ : ∃ k, m = k + w.rule.length := ⟨m - w.rule.length, by omega⟩
  rw [pow_add, solution_step, ← sigma_mul]
  refine Rat.le_trans (Rat.mul_le_mul_of_nonneg_left below (Rat.pow_nonneg sign)) ?_
  rw [← sigma_mul]
  refine sigma_le fun j hj => ?_
  have := Rat.mul_le_mul_of_nonneg_left (ih (k + j) (by simpa using hj))
    (Rat.intCast_nonneg.2 (of_decide_eq_true (List.all_eq_true.1 signs j hj)))
  rw [pow_add] at this
  clear signs below ih; grind

/-- `L` and `r` such that the product is at least `L * r^n`. -/
def wavesFloor : List Wave → Rat × Rat
  | [] => (1, 1)
  | w :: rest => (w.rise ^ w.shift * (w.rise ^ w.rule.length)⁻¹ * (wavesFloor rest).1,
    w.rise ^ w.step * (wavesFloor rest).2)

theorem above_waves (h : l.all Wave.rises) : 0 ≤ (wavesFloor l).1 ∧ 0 ≤ (wavesFloor l).2 ∧
    (wavesFloor l).1 * (wavesFloor l).2 ^ n ≤ wavesAt n l := by
  induction l with
  | nil => simp [wavesAt, wavesFloor]; decide
  | cons w l ih =>
    have h := Bool.and_eq_true_iff.1 h
    obtain ⟨size, ratio, rest⟩ := ih h.2
    have positive : 0 < w.rise := by have := (of_decide_eq_true h.1).1; grind
    have power (k : Nat) : 0 ≤ w.rise ^ k := Rat.le_of_lt (Rat.pow_pos positive)
    have inverse := Rat.le_of_lt (Rat.inv_pos.2 (Rat.pow_pos (n := w.rule.length) positive))
    have first := Rat.mul_le_mul_of_nonneg_left (w.above h.1 (w.step * n + w.shift)) inverse
    rw [← Rat.mul_assoc, Rat.inv_mul_cancel _ (Rat.ne_of_gt (Rat.pow_pos positive)), Rat.one_mul] at first
    have := mul_le (Rat.mul_nonneg inverse (power _)) (Rat.mul_nonneg size (Rat.pow_nonneg ratio)) first rest
    refine ⟨Rat.mul_nonneg (Rat.mul_nonneg (power _) inverse) size, Rat.mul_nonneg (power _) ratio,
      Rat.le_trans (Std.le_of_eq ?_) this⟩
    simp only [wavesFloor, mul_pow, pow_add, pow_mul]
    clear ih h first this rest power; grind

/-- `B` and `r` such that the absolute value is at most `B * r^n`. -/
def wavesBound : List Wave → Rat × Rat
  | [] => (1, 1)
  | w :: rest => (w.growth ^ w.shift * (wavesBound rest).1, w.growth ^ w.step * (wavesBound rest).2)

theorem within_waves (h : l.all Wave.bounded) :
    Within (wavesAt n l) ((wavesBound l).1 * (wavesBound l).2 ^ n) := by
  induction l with
  | nil => simp [wavesAt, wavesBound, Within]; decide
  | cons w l ih =>
    have h := Bool.and_eq_true_iff.1 h
    have := (w.within h.1 (w.step * n + w.shift)).mul (ih h.2)
    simp only [wavesAt, wavesBound, mul_pow, pow_add, pow_mul] at this ⊢
    grind

def Monomial.rate (m : Monomial) : Rat := m.ratio * (wavesFloor m.waves).2

/-- A number `L` such that the term is at least `L * r^n`. -/
def least (r : Rat) (m : Monomial) (k : Rat) : Option Rat :=
  if 0 ≤ k ∧ 0 ≤ m.ratio ∧ m.waves.all Wave.rises then
    some (if m.power = 0 ∧ r ≤ m.rate then k * (wavesFloor m.waves).1 else 0)
  else
    let size := k.abs * (8 ^ m.power * (wavesBound m.waves).1)
    let ratio := (9 / 8) ^ m.power * m.ratio.abs * (wavesBound m.waves).2
    if m.waves.all Wave.bounded ∧ 0 ≤ size ∧ 0 ≤ ratio ∧ ratio ≤ r then some (-size) else none

theorem least_le (positive : 0 < r) (h : least r m k = some x) : x * r ^ n ≤ k * m.at n := by
  simp only [least] at h
  obtain ⟨⟨sign, ratio, rises⟩, ⟨⟩⟩ | ⟨-, found⟩ := ite_eq_iff.1 h
  · obtain ⟨size, rate, waves⟩ := above_waves (n := n) rises
    clear h
    split
    · rename_i leads
      have first := Rat.mul_le_mul_of_nonneg_left (pow_le (Rat.le_of_lt positive) leads.2 n)
        (Rat.mul_nonneg sign size)
      have second := Rat.mul_le_mul_of_nonneg_left waves (Rat.mul_nonneg sign (Rat.pow_nonneg (n := n) ratio))
      rw [Monomial.rate, mul_pow] at first
      rw [Monomial.at, leads.1, Rat.pow_zero]
      clear waves leads rises; grind
    · simpa [Monomial.at] using Rat.mul_nonneg sign (Rat.mul_nonneg
        (Rat.mul_nonneg (Rat.pow_nonneg Rat.natCast_nonneg) (Rat.pow_nonneg ratio))
        (Rat.le_trans (Rat.mul_nonneg size (Rat.pow_nonneg rate)) waves))
  · obtain ⟨⟨bounded, size, low, high⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
    have term := ((Within.abs k).mul <| (((within_index n).pow m.power).mul
      ((Within.abs m.ratio).pow n)).mul (within_waves (n := n) bounded)).1
    have := Rat.mul_le_mul_of_nonneg_left (pow_le low high n) size
    simp only [mul_pow, ← pow_mul, Nat.mul_comm n] at term this
    rw [Monomial.at]
    clear h found
    generalize ((9 : Rat) / 8) ^ (m.power * n) = a, (8 : Rat) ^ m.power = b, r ^ n = c,
      m.ratio.abs ^ n = d, (wavesBound m.waves).2 ^ n = e at term this ⊢
    grind

namespace Form

def least (r : Rat) : Form → Option Rat
  | [] => some 0
  | (m, k) :: rest => (Method.least r m k).bind fun x => (least r rest).map (x + ·)

def positive (f : Form) : Bool :=
  f.any fun (m, k) => m.power == 0 && 0 < k && 0 < m.rate && (f.least m.rate).any (0 < ·)

theorem positive_value (h : positive f) : 0 < f.value n := by
  simp only [positive, List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq,
    Option.any_eq_true] at h
  obtain ⟨⟨m, _⟩, -, ⟨-, ratio⟩, x, found, sign⟩ := h
  dsimp only at ratio found
  generalize m.rate = r at ratio found
  suffices x * r ^ n ≤ f.value n by have := Rat.mul_pos sign (Rat.pow_pos (n := n) ratio); grind
  clear sign
  induction f generalizing x with
  | nil => cases found; simp
  | cons p rest ih =>
    simp only [least, Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
    obtain ⟨a, first, b, others, rfl⟩ := found
    have := least_le (n := n) ratio first
    have := ih b others
    rw [value_cons]; grind

/-- 1, 0 or -1, if the sign is the same for all `n`. -/
def sign (f : Form) : Option Rat :=
  match f.constant with
  | some k => some (if 0 < k then 1 else if k < 0 then -1 else 0)
  | none => bif f.positive then some 1 else bif f.neg.positive then some (-1) else none

theorem sign_value (h : sign f = some s) (n) :
    s = 1 ∧ 0 < f.value n ∨ s = 0 ∧ f.value n = 0 ∨ s = -1 ∧ f.value n < 0 := by
  unfold sign at h
  split at h
  · rw [constant_value ‹_›]; grind
  · have := @positive_value f n
    have := @positive_value f.neg n
    simp only [neg_value, cond_eq_ite] at *
    grind

end Form
end Certify.Method
