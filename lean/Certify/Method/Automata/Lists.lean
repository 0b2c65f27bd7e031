import Certify.Method.Automata.Claims
/-! Claims about sets whose members have been listed. -/
namespace Certify.Method

inductive Listed : List (List Tuple) → List Property → Prop
  | nil : Listed [] []
  | cons : Lists l S → Listed ls sets → Listed (l :: ls) (S :: sets)

theorem Lists.count (h : Lists l S) (t : Tuple) : l.count t = (S t).toNat := by
  rw [h.1.count]; cases member : S t <;> simp [h.2, member]

theorem Listed.count (h : Listed ls sets) (t : Tuple) :
    ls.flatten.count t = howMany (sets.map (· t)) := by
  induction h with
  | nil => rfl
  | cons first _ ih => simp [howMany, Lists.count first, ih]

theorem Lists.every {P : Tuple → Prop} (listed : Lists l S) (h : ∀ t ∈ l, P t) : ∀ t, S t → P t :=
  fun t member => h t ((listed.2 t).2 member)

theorem Lists.such {F : Family} (p : Property) (wider : Lists l (F n)) (m : List Tuple)
    (h : m.isPerm (l.filter p)) : Lists m (F.such p n) := by
  have same := List.isPerm_iff.1 h
  refine ⟨same.nodup_iff.2 (wider.1.filter p), fun t => ?_⟩
  simp only [same.mem_iff, List.mem_filter, wider.2, Family.ofSize, Family.such, Bool.and_eq_true]
  exact and_right_comm

theorem Lists.partition (whole : Lists l S) (parts : Listed ls sets) (h : l.isPerm ls.flatten) :
    Partition S sets := fun t => by
  rw [← parts.count, ← (List.isPerm_iff.1 h).count_eq, Lists.count whole]

theorem Lists.bijection (f : Map) (source : Lists l S) (parts : Listed ls sets)
    (h : l.all f.defined && (l.map f.apply).isPerm ls.flatten) : Bijection f S sets := by
  simp only [Bool.and_eq_true, List.all_eq_true, List.isPerm_iff] at h
  refine ⟨Lists.every source h.1, fun u => ⟨_, Lists.filter source _, ?_⟩⟩
  rw [← parts.count, ← h.2.count_eq, List.count, List.countP_map, List.countP_eq_length_filter]; rfl

end Certify.Method
