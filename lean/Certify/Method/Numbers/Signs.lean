import Certify.Method.Numbers.Forms
/-! A closed form is positive for all `n` if one of its powers `r^n` outweighs all the terms that
could be negative. A form that is positive only from some `n` on is shifted first. -/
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

def Wave.bounded (w : Wave) : Bool :=
  1 ≤ w.growth ∧
    (sigma (List.range w.rule.length) fun j => (w.rule.getD j 0 : Rat).abs * w.growth ^ j) ≤
      w.growth ^ w.rule.length

theorem Wave.within {w : Wave} (h : w.bounded) (m) : Within (solution w.rule m) (w.growth ^ m) := by
  obtain ⟨large, outweighs⟩ := of_decide_eq_true h
  have one (k : Nat) : 1 ≤ w.growth ^ k := by
    simpa using (Within.pow (x := 1) (p := w.growth) (by grind [Within]) k).2
  induction m using Nat.strongRecOn with | ind m ih => ?_
  by_cases small : m < w.rule.length
  · rw [solution, if_pos small]; have := one m; grind [Within]
  obtain ⟨k, rfl⟩ : ∃ k, m = k + w.rule.length := ⟨m - w.rule.length, by omega⟩
  have sum : Within (solution w.rule (k + w.rule.length)) (w.growth ^ k *
      sigma (List.range w.rule.length) fun j => (w.rule.getD j 0 : Rat).abs * w.growth ^ j) := by
    rw [solution_step, ← sigma_mul]
    refine .sigma fun j hj => ?_
    have := (Within.abs (w.rule.getD j 0)).mul (ih (k + j) (by simpa using hj))
    grind [pow_add]
  have := Rat.mul_le_mul_of_nonneg_left outweighs (show 0 ≤ w.growth ^ k by have := one k; grind)
  rw [pow_add]
  grind [Within]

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

/-- A number `L` such that the term is at least `L * r^n`. -/
def least (r : Rat) (m : Monomial) (k : Rat) : Option Rat :=
  if m.waves = [] ∧ 0 ≤ k ∧ 0 ≤ m.ratio then some (if m.power = 0 ∧ r ≤ m.ratio then k else 0)
  else
    let size := k.abs * (8 ^ m.power * (wavesBound m.waves).1)
    let ratio := (9 / 8) ^ m.power * m.ratio.abs * (wavesBound m.waves).2
    if m.waves.all Wave.bounded ∧ 0 ≤ size ∧ 0 ≤ ratio ∧ ratio ≤ r then some (-size) else none

theorem pow_le {a b : Rat} (low : 0 ≤ a) (h : a ≤ b) (n : Nat) : a ^ n ≤ b ^ n :=
  (Within.pow (by grind [Within]) n).2

theorem least_le (positive : 0 < r) (h : least r m k = some x) : x * r ^ n ≤ k * m.at n := by
  simp only [least] at h
  obtain ⟨⟨plain, sign, ratio⟩, ⟨⟩⟩ | ⟨-, found⟩ := ite_eq_iff.1 h
  · simp only [Monomial.at, plain, wavesAt, Rat.mul_one]
    split
    · rename_i leads
      simpa [leads.1] using Rat.mul_le_mul_of_nonneg_left (pow_le (by grind) leads.2 n) sign
    · simpa using Rat.mul_nonneg sign
        (Rat.mul_nonneg (Rat.pow_nonneg Rat.natCast_nonneg) (Rat.pow_nonneg ratio))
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
  f.any fun (m, k) => m.power == 0 && 0 < k && 0 < m.ratio && (f.least m.ratio).any (0 < ·)

theorem positive_value (h : positive f) : 0 < f.value n := by
  simp only [positive, List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq,
    Option.any_eq_true] at h
  obtain ⟨⟨⟨_, r, _⟩, _⟩, -, ⟨-, ratio⟩, x, found, sign⟩ := h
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
