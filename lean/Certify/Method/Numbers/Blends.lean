import Certify.Method.Numbers.Towers
import Certify.Method.Numbers.Signs
/-! A real sequence that is made with roots is a blend: a polynomial in the radicals whose
coefficients are closed forms. Its sign is that of a closed form below it, or of one above it. -/
namespace Certify.Method
open Lean.Grind Field.NormNum
attribute [local instance] Semiring.natCast Ring.intCast
noncomputable section
variable [Tower] {ℝ : Reals}

abbrev Blend := List (Powers × Form)

namespace Blend

def value (ℝ : Reals) (n : Nat) : Blend → ℝ.R
  | [] => 0
  | (m, f) :: rest => m.value (radicals ℝ 0) 0 * ofRat (f.value n) + value ℝ n rest

def insert (m : Powers) (f : Form) : Blend → Blend
  | [] => [(m, f)]
  | (k, g) :: rest => bif m.same k then (k, f.add g) :: rest else (k, g) :: insert m f rest

theorem insert_value :
    value ℝ n (insert m f p) = m.value (radicals ℝ 0) 0 * ofRat (f.value n) + value ℝ n p := by
  induction p with
  | nil => rfl
  | cons term p ih =>
    obtain ⟨k, g⟩ := term
    cases h : m.same k <;> simp only [insert, h, cond_true, cond_false, value, ih]
    · grind
    · rw [Powers.same_eq h, Form.add_value, ofRat_add]; grind

def add (p q : Blend) : Blend := p.foldr (fun term => insert term.1 term.2) q

theorem add_value : value ℝ n (add p q) = value ℝ n p + value ℝ n q := by
  induction p with
  | nil => show value ℝ n q = 0 + _; grind
  | cons term p ih => show value ℝ n (insert _ _ (add p q)) = _; rw [insert_value, ih, value]; grind

def scale (f : Form) (p : Blend) : Blend := p.map fun (m, g) => (m, f.mul g)

theorem scale_value : value ℝ n (scale f p) = ofRat (f.value n) * value ℝ n p := by
  induction p with
  | nil => show (0 : ℝ.R) = _ * 0; grind
  | cons term p ih =>
    show _ * ofRat ((f.mul term.2).value n) + value ℝ n (scale f p) = _
    rw [ih, Form.mul_value, ofRat_mul, value]; grind

def neg (p : Blend) : Blend := scale (.const (-1)) p

theorem neg_value : value ℝ n (neg p) = -value ℝ n p := by
  rw [neg, scale_value, Form.const_value, ofRat_neg, ofRat_one]; grind

/-- `q + p * f`. -/
def addPoly (f : Form) (q : Blend) : Poly → Blend
  | [] => q
  | (m, k) :: p => bif k == 0 then addPoly f q p else insert m (f.scale k) (addPoly f q p)

theorem addPoly_value :
    value ℝ n (addPoly f q p) = value ℝ n q + p.value (radicals ℝ 0) * ofRat (f.value n) := by
  induction p with
  | nil => simp only [addPoly, Poly.value]; grind
  | cons term p ih =>
    obtain ⟨m, k⟩ := term
    cases h : k == 0 <;> simp only [addPoly, h, cond_true, cond_false, insert_value, ih, Poly.value]
    · rw [Form.scale_value, ofRat_mul, ofRat_int]; grind
    · rw [beq_iff_eq.1 h, Ring.intCast_zero]; grind

/-- `r + m * f * q`. -/
def addTerm (m : Powers) (f : Form) (r : Blend) : Blend → Blend
  | [] => r
  | (k, g) :: q => addPoly (f.mul g) (addTerm m f r q) (Poly.reduced [(m.mul k, 1)])

theorem addTerm_value : value ℝ n (addTerm m f r q) =
    value ℝ n r + m.value (radicals ℝ 0) 0 * ofRat (f.value n) * value ℝ n q := by
  induction q with
  | nil => simp only [addTerm, value]; grind
  | cons term q ih =>
    simp only [addTerm, addPoly_value, ih, Poly.reduced_value, Poly.value, Powers.mul_value,
      Form.mul_value, ofRat_mul, value, Ring.intCast_one]
    grind

def mul (p q : Blend) : Blend := p.foldr (fun term r => addTerm term.1 term.2 r q) []

theorem mul_value : value ℝ n (mul p q) = value ℝ n p * value ℝ n q := by
  induction p with
  | nil => show (0 : ℝ.R) = 0 * _; grind
  | cons term p ih =>
    show value ℝ n (addTerm _ _ (mul p q) q) = _
    rw [addTerm_value, ih, value]; grind

def isZero (p : Blend) : Bool := p.all (·.2.isEmpty)

theorem isZero_value (h : isZero p) : value ℝ n p = 0 := by
  induction p with
  | nil => rfl
  | cons term p ih =>
    have both := Bool.and_eq_true_iff.1 h
    rw [value, ih both.2, List.isEmpty_iff.1 both.1, Form.value_nil, ofRat_zero]; grind

/-- A closed form that is never above it. Each radical is taken at one end of its interval. -/
def below : Blend → Option Form
  | [] => some []
  | (m, f) :: p => (m.bounds Tower.list 0).bind fun (low, high) =>
    (if low = high then some 0 else f.sign).bind fun s =>
      (below p).map (f.scale (if s < 0 then high else low)).add

theorem below_value (h : below p = some g) : ofRat (g.value n) ≤ value ℝ n p := by
  induction p generalizing g with
  | nil => cases h; rw [Form.value_nil, ofRat_zero]; exact Std.le_refl _
  | cons term p ih =>
    obtain ⟨m, f⟩ := term
    simp only [below, Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨⟨low, high⟩, bounds, s, sign, rest, others, rfl⟩ := h
    obtain ⟨-, over, under⟩ := Powers.between (x := radicals ℝ 0)
      (fun i _ h => (radicals_sound i h).2) (Nat.le_refl _) bounds
    have ih := ih others
    dsimp only at over under sign ⊢
    suffices ofRat (if s < 0 then high else low) * ofRat (f.value n) ≤
        m.value (radicals ℝ 0) 0 * ofRat (f.value n) by
      rw [Form.add_value, Form.scale_value, ofRat_add, ofRat_mul, value]
      clear sign bounds others over under; grind
    obtain ⟨rfl, -⟩ | ⟨-, sign⟩ := ite_eq_iff.1 sign
    · rw [ite_self, Std.le_antisymm over under]; exact Std.le_refl _
    have sign := Form.sign_value sign n
    clear ih bounds others
    split
    · exact OrderedRing.mul_le_mul_of_nonpos_right under
        (ofRat_zero (ℝ := ℝ) ▸ ofRat_le (by clear over under; grind))
    · exact OrderedRing.mul_le_mul_of_nonneg_right over
        (ofRat_zero (ℝ := ℝ) ▸ ofRat_le (by clear over under; grind))

def positive (p : Blend) : Bool := p.below.any (·.sign == some 1)

theorem positive_value (h : positive p) : 0 < value ℝ n p := by
  obtain ⟨g, found, sign⟩ := (Option.any_eq_true _ _).1 h
  have sign := Form.sign_value (beq_iff_eq.1 sign) n
  have above : (ofRat 0 : ℝ.R) < ofRat (g.value n) := ofRat_lt (by clear h found; grind)
  exact Std.lt_of_lt_of_le (ofRat_zero (ℝ := ℝ) ▸ above) (below_value found)

end Blend
end
end Certify.Method
