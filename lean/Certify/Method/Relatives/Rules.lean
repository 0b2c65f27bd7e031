import Certify.Method.Relatives.Readers
import Certify.Method.Numbers.Sequences
/-! An invariant, a least value and a choice by cases are replaced by something simpler, wherever a
guard holds. -/
namespace Certify.Method
noncomputable section

def Rule (G : Tuple → Prop) (f g : Statistic) : Prop := ∀ t, G t → f t = g t

theorem Rule.yes (p : Property) (a b : Statistic) : Rule (p ·) (fun t => if p t then a t else b t) a :=
  fun _ h => if_pos h
theorem Rule.no (p : Property) (a b : Statistic) : Rule (¬p ·) (fun t => if p t then a t else b t) b :=
  fun _ h => if_neg h

theorem at_size {F : Family} {n : Int} {P : Tuple → Prop} (h : ∀ t, F n t → P t) :
    ∀ t, F.has t ∧ F.size t = n → P t := fun t both => h t (by simp [Family.ofSize, both])

theorem from_size [Tables] {F : Family} {P : Tuple → Prop} (size : Computes .forward F.size z 1)
    (low : Int) (h : ∀ c, low ≤ c → ∀ t, F c t → P t) : ∀ t, F.has t ∧ low ≤ F.size t → P t := by
  intro t ⟨has, large⟩
  have whole : F.size t = reading z (.of t) := by simpa [Mode.spell] using size (.of t)
  exact at_size (h _ (Rat.intCast_le_intCast.1 (whole ▸ large))) t ⟨has, whole⟩

/-! ## Relatives -/

theorem Tallied.exist (h : Tallied R g) : ∀ t, reduced t → (exist R t ↔ g t ≥ 1) := (h · · |>.1)
theorem Tallied.unique (h : Tallied R g) : ∀ t, reduced t → (unique R t ↔ g t = 1) := (h · · |>.2)

namespace Least

theorem congr (same : Rule (F.has ·) s s') (h : Least (Kin opposite modular F) s' g) :
    Least (Kin opposite modular F) s g := fun t small u related =>
  have ⟨low, v, hv, attained⟩ := h t small u related
  ⟨same u related.1 ▸ low, v, hv, (same v hv.1).trans attained⟩

theorem least (h : Least R s g) : Rule (fun t => reduced t ∧ exist R t) (Certify.least s R) g := by
  intro t ⟨small, any⟩
  obtain ⟨u, related⟩ : ∃ u, R t u := by simpa [exist] using any
  obtain ⟨v, hv, attained⟩ := (h t small u related).2
  have found : ∃ x, (∃ u, R t u ∧ s u = x) ∧ ∀ u, R t u → x ≤ s u :=
    ⟨g t, ⟨v, hv, attained⟩, fun u related => (h t small u related).1⟩
  obtain ⟨⟨w, hw, own⟩, low⟩ := found.choose_spec
  rw [Certify.least, dif_pos found]
  exact Rat.le_antisymm (attained ▸ low v hv) (own ▸ (h t small w hw).1)

theorem greatest {s : Statistic} (h : Least R (fun u => -s u) g) :
    Rule (fun t => reduced t ∧ exist R t) (Certify.greatest s R) (-g ·) :=
  fun t guard => congrArg (-·) (h.least t guard)

theorem all (h : Least R s g) (small : reduced t) (P : Rat → Prop)
    (upward : ∀ x y, x ≤ y → P x → P y) : (∀ u, R t u → P (s u)) ↔ (exist R t → P (g t)) := by
  simp only [exist, decide_eq_true_eq]
  refine ⟨fun all ⟨u, related⟩ => ?_, fun some u related =>
    upward _ _ (h t small u related).1 (some ⟨u, related⟩)⟩
  obtain ⟨v, hv, attained⟩ := (h t small u related).2
  exact attained ▸ all v hv

variable {s : Statistic} (a : Statistic)

theorem le (h : Least R s g) (t) (small : reduced t) :
    each (· ≤ ·) a s R t ↔ (exist R t → a t ≤ g t) := by
  simpa only [each, decide_eq_true_eq] using h.all small (a t ≤ ·) (by grind)
theorem lt (h : Least R s g) (t) (small : reduced t) :
    each (· < ·) a s R t ↔ (exist R t → a t < g t) := by
  simpa only [each, decide_eq_true_eq] using h.all small (a t < ·) (by grind)
theorem ge (h : Least R (fun u => -s u) g) (t) (small : reduced t) :
    each (· ≥ ·) a s R t ↔ (exist R t → a t ≥ -g t) := by
  simpa only [each, decide_eq_true_eq, Rat.neg_neg] using h.all small (a t ≥ -·) (by grind)
theorem gt (h : Least R (fun u => -s u) g) (t) (small : reduced t) :
    each (· > ·) a s R t ↔ (exist R t → a t > -g t) := by
  simpa only [each, decide_eq_true_eq, Rat.neg_neg] using h.all small (a t > -·) (by grind)

theorem eq (low : Least R s g) (high : Least R (fun u => -s u) g') (t) (small : reduced t) :
    each (· = ·) a s R t ↔ (exist R t → a t ≤ g t ∧ a t ≥ -g' t) := by
  have first := le a low t small
  have second := ge a high t small
  simp only [each, decide_eq_true_eq] at *
  grind

/-- What equals `s` at each relative equals it at the least one of a smaller family. -/
theorem through {F : Family} {G : Tuple → Prop} (h : Least (Kin opposite modular (F.such p)) s g)
    (all : ∀ t, G t → each (· = ·) a s (Kin opposite modular F) t) :
    Rule (fun t => G t ∧ reduced t ∧ exist (Kin opposite modular (F.such p)) t) a g := by
  intro t ⟨guard, small, any⟩
  have all := all t guard
  simp only [each, exist, decide_eq_true_eq] at all any
  obtain ⟨u, related⟩ := any
  obtain ⟨v, hv, attained⟩ := (h t small u related).2
  exact (all v ⟨(Bool.and_eq_true_iff.1 hv.1).1, hv.2⟩).trans attained

end Least

/-! A bound shows a comparison with each relative, but never its negation. -/
namespace Under
variable {s : Statistic} (a : Statistic)

theorem all (h : Under R s g) (P : Tuple → Rat → Prop) (upward : ∀ t x y, x ≤ y → P t x → P t y) (t)
    (guard : reduced t ∧ P t (g t)) : ∀ u, R t u → P t (s u) := fun u related =>
  upward _ _ _ (h t guard.1 u related) guard.2

theorem le (h : Under R s g) (t) (guard : reduced t ∧ a t ≤ g t) : each (· ≤ ·) a s R t := by
  simpa only [each, decide_eq_true_eq] using h.all (a · ≤ ·) (by grind) t guard
theorem lt (h : Under R s g) (t) (guard : reduced t ∧ a t < g t) : each (· < ·) a s R t := by
  simpa only [each, decide_eq_true_eq] using h.all (a · < ·) (by grind) t guard
theorem ge (h : Under R (fun u => -s u) g) (t) (guard : reduced t ∧ a t ≥ -g t) :
    each (· ≥ ·) a s R t := by
  simpa only [each, decide_eq_true_eq, Rat.neg_neg] using h.all (a · ≥ -·) (by grind) t guard
theorem gt (h : Under R (fun u => -s u) g) (t) (guard : reduced t ∧ a t > -g t) :
    each (· > ·) a s R t := by
  simpa only [each, decide_eq_true_eq, Rat.neg_neg] using h.all (a · > -·) (by grind) t guard

end Under

/-! ## Totals -/

theorem Rule.same : Rule G f f := fun _ _ => rfl
theorem Rule.mul (a : Rule G f g) (b : Rule G f' g') : Rule G (fun t => f t * f' t) fun t => g t * g' t :=
  fun t h => by simp only [a t h, b t h]
theorem Rule.palindromes {F : Family} (a : Rule (F.has ·) f g) : Rule ((palindromes F).has ·) f g :=
  fun t h => a t (Bool.and_eq_true_iff.1 h).1

def Seq.congr {F : Family} (same : Rule (F.has ·) s u) (a : Seq fun c => total u F (.of c)) :
    Seq fun c => total s F (.of c) := a.extend fun c x h => by
  obtain ⟨l, listed, rfl⟩ := lists_of_sumOver (total_each.symm.trans h)
  rw [total_each, sumOver_eq listed]
  exact congrArg _ (sigma_congr fun t ht => same t (Bool.and_eq_true_iff.1 ((listed.2 t).1 ht)).1)

def Seq.split {F G H : Family} (parts : ∀ c t, (F c t).toNat = (G c t).toNat + (H c t).toNat)
    (a : Seq fun c => total s G (.of c)) (b : Seq fun c => total s H (.of c)) :
    Seq fun c => total s F (.of c) := (a.add b).extend fun c z h => by
  simp only [total_each] at h ⊢
  have first := fun x => lists_of_sumOver (s := s) (S := G c) (x := x)
  have second := fun x => lists_of_sumOver (s := s) (S := H c) (x := x)
  generalize sumOver s (G c) = u, sumOver s (H c) = v at h first second
  match u, v with
  | ⟨none⟩, _ | ⟨some _⟩, ⟨none⟩ => cases h
  | ⟨some x⟩, ⟨some y⟩ =>
    obtain ⟨l, left, rfl⟩ := first x rfl
    obtain ⟨m, right, rfl⟩ := second y rfl
    have cases (t) : (F c t ↔ G c t ∨ H c t) ∧ ¬(G c t ∧ H c t) := by
      have := parts c t
      revert this; cases F c t <;> cases G c t <;> cases H c t <;> simp
    have both : Lists (l ++ m) (F c) := ⟨List.nodup_append.2 ⟨left.1, right.1, fun t ht u hu e =>
      (cases t).2 ⟨(left.2 t).1 ht, (right.2 t).1 (e ▸ hu)⟩⟩, fun t => by
        rw [List.mem_append, left.2, right.2, (cases t).1]⟩
    rw [sumOver_eq both, sigma_append]; exact h

theorem split_family (F : Family) (p : Property) (c t) :
    (F c t).toNat = (F.such p c t).toNat + (F.such (!p ·) c t).toNat := by
  simp only [Family.ofSize, Family.such]; cases p t <;> simp

theorem split_palindromes (F : Family) (p : Property) (c t) : (palindromes F c t).toNat =
    (palindromes (F.such p) c t).toNat + (palindromes (F.such (!p ·)) c t).toNat := by
  simp only [Family.ofSize, Family.such, palindromes]; cases p t <;> simp

theorem Rule.cases (F : Family) (P : Tuple → Rat → Prop) (u : Tuple → Tuple) {p : Property}
    (rule : Rule (p ·) f g) (yes : ∀ t, (F.such fun t => p (u t)).has t → P t (g (u t)))
    (no : ∀ t, (F.such fun t => !p (u t)).has t → P t (f (u t))) : ∀ t, F.has t → P t (f (u t)) := by
  intro t has
  cases passes : p (u t)
  · exact no t (by simp [Family.such, has, passes])
  · exact rule _ passes ▸ yes t (by simp [Family.such, has, passes])

/-! ## Tests -/

variable [Tables]

def Linear.ite (h : Accepts mode p i) (x y : Rat) : Linear mode fun t => if p t then x else y :=
  have one : Computes mode (fun t => if p t then 1 else 0) i (0 + 1) := fun w => by
    rw [← h]; cases e : p (mode.spell w) <;> simp [e]
  (((Linear.table one).times (x - y)).plus (.const y)).congr (by grind)

def Test.guarded (h : ∀ t, G t → (P t ↔ Q t)) (guard : Test mode G) (a : Test mode Q) : Test mode P where
  goal truth s := (guard.goal true s).and (a.goal truth s)
  sound both v :=
    have both := Goal.holds_and.1 both
    (h _ ((guard.sound both.1 v).2 rfl)).trans (a.sound both.2 v)

def Test.rewritten (P : Tuple → Rat → Prop) (u : Tuple → Tuple) (rule : Rule G f g)
    (guard : Test mode fun t => G (u t)) (a : Test mode fun t => P t (g (u t))) :
    Test mode fun t => P t (f (u t)) := guarded (fun t h => by rw [rule _ h]) guard a

def Test.orElse (a b : Test mode P) : Test mode P where
  goal truth s := (a.goal truth s).or (b.goal truth s)
  sound h v := (Goal.holds_or.1 h).elim (a.sound · v) (b.sound · v)

theorem Test.fails_at (a : Test mode P) (s : Shape) (h : isTrue (a.goal false s)) :
    ¬P (mode.spell (s.word (fun _ => 0) .nil)) := by
  simpa using a.sound (w := .nil) (isTrue_sound h) fun _ => 0

end
end Certify.Method
