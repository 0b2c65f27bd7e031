import Certify.Method.Numbers.Sequences
/-! A count or a recurrence gets a closed form, which is checked against its recurrence. -/
namespace Certify.Method
noncomputable section

/-- A sequence that is 0 below `low`, then has some early values, and then has a form for each
remainder modulo the number of forms, whose `n` is the quotient. -/
structure Closed where
  low : Int
  early : List Rat
  forms : List Form

namespace Closed

def start (K : Closed) : Int := K.low + K.early.length

def value (K : Closed) (c : Int) : Rat :=
  if c < K.low then 0 else if c < K.start then K.early.getD (c - K.low).toNat 0
  else (K.forms.getD ((c - K.start).toNat % K.forms.length) []).value
    ((c - K.start).toNat / K.forms.length)

def form (K : Closed) (a : Int) (b : Nat) : Option Form :=
  if a < K.start then
    if b = 0 then some (.const (if a < K.low then 0 else K.early.getD (a - K.low).toNat 0)) else none
  else if 0 < K.forms.length ∧ b % K.forms.length = 0 then
    some <| (K.forms.getD ((a - K.start).toNat % K.forms.length) []).along
      ((a - K.start).toNat / K.forms.length) (b / K.forms.length)
  else none

theorem form_value (h : form K a b = some f) (n : Nat) : f.value n = K.value (a + b * n) := by
  obtain ⟨small, found⟩ | ⟨large, found⟩ := ite_eq_iff.1 h <;>
    obtain ⟨fits, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
  · simp [value, fits, small]
  · obtain ⟨k, rfl⟩ := Nat.dvd_of_mod_eq_zero fits.2
    have index : a + (K.forms.length * k : Nat) * n = a + (K.forms.length * (k * n) : Nat) := by
      simp [Int.mul_assoc]
    have : K.low ≤ K.start := by unfold start; omega
    rw [index, value, if_neg (by omega), if_neg (by omega), Form.along_value,
      show (a + (K.forms.length * (k * n) : Nat) - K.start).toNat =
        (a - K.start).toNat + K.forms.length * (k * n) by omega,
      Nat.add_mul_mod_self_left, Nat.add_mul_div_left _ _ fits.1, Nat.mul_div_cancel_left _ fits.1]

def seq (K : Closed) : Seq fun c => .of (K.value c) :=
  ⟨fun a b => (K.form a b).map .of, fun h n => by
    obtain ⟨f, found, rfl⟩ := Option.map_eq_some_iff.1 h
    exact form_value found n ▸ Quotient.of_is⟩

def convolve (K : Closed) (b : Nat) : List Int → Int → Option Form
  | [], _ => some []
  | k :: p, a => if k = 0 then K.convolve b p (a - 1) else
    (K.form a b).bind fun f => (K.convolve b p (a - 1)).map (f.scale k).add

theorem convolve_value (h : convolve K b p a = some f) (n : Nat) :
    f.value n = Method.convolve K.value p (a + b * n) := by
  induction p generalizing a f with
  | nil => cases h; rfl
  | cons k p ih =>
    rw [convolve_cons, show a + b * n - 1 = a - 1 + b * n by omega]
    obtain ⟨rfl, found⟩ | ⟨-, found⟩ := ite_eq_iff.1 h
    · simp [ih found, Rat.zero_add]
    · simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
      obtain ⟨g, first, rest, others, rfl⟩ := found
      simp [ih others, form_value first]

/-- The first terms are the given integers over `scale`, and their product with the denominator is
the numerator. After them the forms obey the recurrence. -/
def generates (K : Closed) (scale : Nat) (numerator denominator : List Int) (terms : List Int) :=
  let product := denominator.zipIdx.foldr
    (fun p sum => if p.1 = 0 then sum else addTimes p.1 p.2 terms sum) (addTimes (-1) 0 numerator [])
  0 < scale && denominator.head? == some 1 && numerator.length ≤ terms.length &&
    0 < K.forms.length && (product.take terms.length).all (· == 0) &&
    (terms.zipIdx.all fun (x, i) =>
      ((K.form (K.low + i) 0).bind Form.constant).any (scale * · == (x : Rat))) &&
    (List.range K.forms.length).all fun r =>
      K.convolve K.forms.length denominator (K.low + terms.length + r) == some []

theorem coefficient_eq (i : Nat) : coefficient p i = p.getD i 0 := by
  induction p generalizing i with
  | nil => rfl
  | cons a p ih => cases i with
    | zero => simp [coefficient, coefficient_outside (n := -1) (.inl (by decide)), Rat.add_zero]
    | succ i => rw [coefficient, if_neg (by omega)]; simp [ih, Rat.zero_add]

theorem coefficient_product (l : List Int) (d : Nat) :
    coefficient ((l.zipIdx d).foldr
      (fun p sum => if p.1 = 0 then sum else addTimes p.1 p.2 terms sum) rest) n =
      coefficient rest n + Method.convolve (coefficient terms) l (n - d) := by
  induction l generalizing d with
  | nil => simp [Method.convolve, Rat.add_zero]
  | cons a l ih =>
    have : n - (d + 1 : Nat) = n - d - 1 := by omega
    simp only [List.zipIdx_cons, List.foldr_cons, convolve_cons]
    split <;> simp only [coefficient_addTimes, ih, this]
    · simp [*, Rat.zero_add]
    · grind

theorem generates_sound (h : generates K scale numerator denominator terms)
    (g : Generates f K.low scale numerator denominator) (c) : f c = K.value c := by
  simp only [generates, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq, List.all_eq_true,
    List.mem_range, List.head?_eq_some_iff, Option.any_eq_true, Option.bind_eq_some_iff] at h
  obtain ⟨⟨⟨⟨⟨⟨positive, p, rfl⟩, short⟩, period⟩, product⟩, first⟩, late⟩ := h
  refine convolve_inj (a := 1) (p := p) (low := K.low) (by decide)
    (fun n h => by simp [g.below n h, value, h]) (fun n low => ?_) c
  suffices scale * Method.convolve K.value (1 :: p) n = coefficient numerator (n - K.low) by
    have nonzero : (scale : Rat) ≠ 0 := by simp; omega
    have := g.equation n
    have := @Rat.mul_eq_zero scale (Method.convolve f (1 :: p) n - Method.convolve K.value (1 :: p) n)
    clear product first late; grind
  obtain ⟨i, rfl⟩ := Int.le.dest low
  by_cases small : i < terms.length
  · have same (m) (h : m ≤ K.low + i) : scale * K.value m = coefficient terms (m - K.low) := by
      by_cases below : m < K.low
      · simp [value, below, coefficient_outside (n := m - K.low) (.inl (by omega))]
      obtain ⟨j, rfl⟩ := Int.le.dest (Int.not_lt.1 below)
      have inside : j < terms.length := by omega
      obtain ⟨x, ⟨form, found, constant⟩, e⟩ := first (terms[j], j)
        (List.mk_mem_zipIdx_iff_getElem?.2 (by simp))
      have := form_value found 0
      rw [Form.constant_value constant] at this
      rw [show K.low + j - K.low = j by omega, coefficient_eq]
      simp_all
    have zero (l : List Int) (h : ∀ x ∈ l.take terms.length, x = 0) : coefficient l i = 0 := by
      rw [coefficient_eq, List.getD_eq_getElem?_getD, ← List.getElem?_take_of_lt small]
      cases found : (l.take terms.length)[i]? <;> simp
      exact h _ (List.mem_of_getElem? found)
    have := zero _ product
    rw [coefficient_product, coefficient_addTimes] at this
    rw [← convolve_mul, convolve_congr same, convolve_shift, show K.low + i - K.low = i by omega]
    simp [coefficient.eq_1] at this
    clear product first late same zero; grind
  · have := convolve_value (late _ (Nat.mod_lt (i - terms.length) period))
      ((i - terms.length) / K.forms.length)
    have parts := Nat.mod_add_div (i - terms.length) K.forms.length
    rw [← Int.natCast_mul] at this
    rw [coefficient_outside (.inr (by omega)), show K.low + i = K.low + terms.length +
      ((i - terms.length) % K.forms.length : Nat) +
      (K.forms.length * ((i - terms.length) / K.forms.length) : Nat) by omega, ← this]
    simp

end Closed

def Seq.counted (counted : Counted s F low scale numerator denominator) (K : Closed) (terms)
    (h : K.low == low && K.generates scale numerator denominator terms) :
    Seq fun c => total s F (.of c) :=
  K.seq.extend fun c x e => by
    obtain ⟨f, totals, generates⟩ := counted
    simp only [Bool.and_eq_true, beq_iff_eq] at h
    rw [totals, Closed.generates_sound (f := f) h.2 (h.1 ▸ generates) c, e]

theorem Seq.lists {F : Family} (a : Seq fun c => total (fun _ => 1) F (.of c)) (c : Int)
    (l : List Tuple)
    (h : (Check.eq a (.const l.length)).on c 0 = some true ∧ l.Nodup ∧ l.all (F c)) : Lists l (F c) :=
  lists_of_card l (Check.holds_at _ c h.1) h.2

/-- The term `k` back, in a recurrence of the given order whose solution is `K`. -/
def Closed.back (K : Closed) (order : Nat) (c : Int) (k : Nat) : Number :=
  if k - 1 < order then .of (K.value (c - 1 - (k - 1 : Nat))) else .nothing

def Seq.previous (K : Closed) (order k : Nat) : Seq fun c => K.back order c k where
  on a b := if k - 1 < order then K.seq.on (a - 1 - (k - 1 : Nat)) b else none
  sound {a b _} h n := by
    obtain ⟨near, h⟩ := Option.ite_none_right_eq_some.1 h
    rw [Closed.back, if_pos near,
      show a + b * n - 1 - (k - 1 : Nat) = a - 1 - (k - 1 : Nat) + b * n by omega]
    exact K.seq.sound h n

theorem history_eq {first : Int} {values : List Number} {rule : (Nat → Number) → Int → Number}
    (K : Closed) (initial : ∀ (i : Nat) (h : i < values.length), values[i] = .of (K.value (first + i)))
    (obeys : ∀ c, first + values.length ≤ c → rule (K.back values.length c) c = .of (K.value c)) :
    ∀ n k, k < n → (history first values rule n).getD k .nothing =
      .of (K.value (first + n - 1 - k)) := by
  intro n
  induction n with
  | zero => nofun
  | succ n ih =>
    intro k small
    cases k with
    | succ k => exact (ih k (by omega)).trans (by congr 2; omega)
    | zero =>
      obtain ⟨x, last⟩ : ∃ x, (history first values rule n).headD 0 = .of x := by
        cases n with
        | zero => exact ⟨0, rfl⟩
        | succ m => exact ⟨_, ih 0 (by omega)⟩
      rw [history, List.getD_cons_zero, last, bind_of,
        show first + (n + 1 : Nat) - 1 - (0 : Nat) = first + n by omega]
      by_cases early : n < values.length
      · simp [early, initial]
      · rw [List.getD_eq_getElem?_getD, List.getElem?_eq_none (by omega), ← obeys _ (by omega)]
        refine congrArg (rule · _) (funext fun k => ?_)
        unfold Closed.back
        split
        · exact ih _ (by omega)
        · rfl

theorem eq_of_holds (h : (a =ₙ .of x).Holds) : a = .of x := by
  rcases a with _ | y <;> simp_all [Condition.Holds, Number.eq, comparison, Number.of]

theorem Seq.value_at (a : Seq f) (c : Int) (x : Rat) (h : (Check.eq a (.const x)).on c 0 = some true) :
    f c = .of x := eq_of_holds (Check.holds_at _ c h)

def Seq.recurrence {first : Int} {values : List Number} {rule : (Nat → Number) → Int → Number}
    (K : Closed) (order : Nat) (a : Seq fun c => rule (K.back order c) c)
    (points period : Nat)
    (h : order == values.length && (Check.eq a K.seq).along points period ⟨first + order, 1, none⟩ &&
      values.zipIdx.all fun (x, i) =>
        ((K.form (first + i) 0).bind Form.constant).any (x.value == some ·)) :
    Seq fun c => recurrence first values rule (.of c) where
  on a b := if first ≤ a then K.seq.on a b else none
  sound {start step _} found n := by
    obtain ⟨low, found⟩ := Option.ite_none_right_eq_some.1 found
    simp only [Bool.and_eq_true, beq_iff_eq, List.all_eq_true, Option.any_eq_true,
      Option.bind_eq_some_iff] at h
    obtain ⟨⟨rfl, obeys⟩, initial⟩ := h
    have : 0 ≤ (step * n : Int) := by rw [← Int.natCast_mul]; omega
    have term := history_eq (first := first) (values := values) (rule := rule) K
      (fun i inside => by
        obtain ⟨x, ⟨form, found, constant⟩, e⟩ := initial (values[i], i)
          (List.mk_mem_zipIdx_iff_getElem?.2 (by simp))
        have := Closed.form_value found 0
        rw [Form.constant_value constant] at this
        exact congrArg Number.mk (by simpa [this] using e))
      (fun c large => eq_of_holds <| (Check.eq a K.seq).holds [⟨first + values.length, 1, none⟩]
        points period (by simpa using obeys) c (by in_spans))
      (start + step * n - first + 1).toNat 0 (by omega)
    rw [show first + (start + step * n - first + 1).toNat - 1 - (0 : Nat) = start + step * n
      by omega] at term
    rw [Certify.recurrence, sequence_of, List.headD_eq_head?_getD, List.head?_eq_getElem?,
      ← List.getD_eq_getElem?_getD, term]
    exact K.seq.sound found n

def Seq.rootSum (p top bottom : List Rat)
    (a : Seq fun c => Certify.recurrence 0 (firstSums p top bottom) (rootRule p) (.of c)) :
    Seq fun c => Certify.rootSum p top bottom (.of c) where
  on first step := if 0 ≤ first then a.on first step else if step = 0
    then (quotientSum p top (.replicate first.natAbs 0 ++ bottom)).value.map (.of <| .const ·) else none
  sound {first step _} h n := by
    have : 0 ≤ (step * n : Int) := by rw [← Int.natCast_mul]; omega
    rw [Certify.rootSum, sequence_of]
    obtain ⟨large, found⟩ | ⟨small, found⟩ := ite_eq_iff.1 h
    · rw [if_neg (by omega)]; exact a.sound found n
    · obtain ⟨rfl, found⟩ := Option.ite_none_right_eq_some.1 found
      obtain ⟨x, value, rfl⟩ := Option.map_eq_some_iff.1 found
      have value : quotientSum p top (.replicate first.natAbs 0 ++ bottom) = .of x := congrArg Number.mk value
      simpa [Int.not_le.1 small, value] using Quotient.of_is (f := .const x) (n := n)

end
end Certify.Method
