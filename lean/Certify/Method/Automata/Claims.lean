import Certify.Method.Automata.Properties
/-! Claims about tuples follow from properties that every tuple of a family has. -/
namespace Certify.Method
noncomputable section

/-- Every tuple of the family is spelled by a word. -/
def Spelled (mode : Mode) (F : Family) : Prop :=
  ∀ t, F.has t → ∃ w : Word, w.ok mode.paired ∧ mode.spell w = t

theorem Spelled.forward : Spelled .forward F := fun t _ => ⟨.of t, by simp [Mode.spell]⟩
theorem Spelled.backward : Spelled .backward F := fun t _ => ⟨.of t.reverse, by simp [Mode.spell]⟩

theorem palindrome_word (t : Tuple) (h : t.reverse = t) : ∃ w : Word, w.mirrored = t := by
  match t with
  | [] => exact ⟨.nil, rfl⟩
  | a :: rest =>
    rcases List.eq_nil_or_concat rest with rfl | ⟨inner, b, e⟩
    · exact ⟨.middle a, rfl⟩
    · simp [e] at h
      obtain ⟨w, hw⟩ := palindrome_word inner h.2.1
      exact ⟨.cons a w, by simp [Word.mirrored, hw, e, h.1]⟩
termination_by t.length
decreasing_by simp [e]; omega

theorem Spelled.palindromes : Spelled .mirror (palindromes F) := fun t h =>
  have ⟨w, e⟩ := palindrome_word t (by simp_all [Certify.palindromes, Family.such])
  ⟨w, w.ok_paired, e⟩

theorem Spelled.such (h : Spelled mode F) : Spelled mode (F.such p) := fun t has =>
  h t (Bool.and_eq_true_iff.1 has).1

/-- The sizes between two bounds that have one of some remainders. -/
structure Sizes where
  low : Option Int
  high : Option Int
  modulus : Nat
  remainders : List Int

def Sizes.Has (Z : Sizes) (n : Int) : Prop :=
  Z.low.elim True (· ≤ n) ∧ Z.high.elim True (n ≤ ·) ∧
    Z.remainders.foldr (fun r rest => (n - r) % Z.modulus = 0 ∨ rest) False

/-- Every tuple of the family with one of these sizes has the property. -/
def Always (F : Family) (Z : Sizes) (P : Tuple → Prop) : Prop :=
  ∀ n, Z.Has n → ∀ t, F n t → P t

/-- For `omega`: that a size is among the sizes. -/
macro "in_range" : tactic =>
  `(tactic| (simp only [Sizes.Has, Option.elim, List.foldr, true_and, or_false]; omega))

variable [Tables]

theorem Test.everywhere (F : Family) (P : Tuple → Prop)
    (a : Test mode fun t => F.has t → P t) (spelled : Spelled mode F)
    (I : Invariant) (h : I.check mode.paired (a.goal true)) : ∀ t, F.has t → P t := fun t has => by
  obtain ⟨w, ok, rfl⟩ := spelled t has
  exact I.sound (P := fun w => F.has (mode.spell w) → P (mode.spell w)) h
    (fun _ v _ h => (a.sound h v).2 rfl) w ok has

def Sizes.bound {P : Int → Tuple → Prop} (test : (x : Int) → Test mode (P x)) :
    (bound : Option Int) → Test mode fun t => bound.elim True (P · t)
  | none => .always
  | some x => test x

def Sizes.periodic (a : Linear mode f) (m : Nat) :
    (l : List Int) → Test mode fun t => ∃ r ∈ l, ∃ k : Int, f t - r = m * k
  | [] => Test.always.not.congr (by simp)
  | r :: l => (((Test.multiple (a.minus (.const r)) m)).or (periodic a m l)).congr (by simp)

/-- The tuple is not in the family, or has the property, or has another size. -/
def Sizes.goal (Z : Sizes) (has : Test mode H) (size : Linear mode f) (a : Test mode P)
    (s : Shape) : Goal :=
  (has.goal false s).or <|
    ((bound (fun x => .le (.const x) size) Z.low).goal false s).or <|
    ((bound (fun x => .le size (.const x)) Z.high).goal false s).or <|
    (bif Z.modulus == 1 then .known false
      else (periodic size Z.modulus Z.remainders).goal false s).or (a.goal true s)

theorem Test.always_of (F : Family) (spelled : Spelled mode F) (has : Test mode (F.has ·))
    (size : Linear mode F.size) (Z : Sizes) (P : Tuple → Prop) (a : Test mode P) (I : Invariant)
    (h : I.check mode.paired (Z.goal has size a)) : Always F Z P := by
  intro n ⟨low, high, periodic⟩ t member
  simp only [Family.ofSize, Bool.and_eq_true, beq_iff_eq] at member
  obtain ⟨w, ok, rfl⟩ := spelled t member.1
  refine I.sound (P := fun w => F.has (mode.spell w) → F.size (mode.spell w) = n → P (mode.spell w))
    h (fun s v w h member sized => ?_) w ok member.1 member.2
  simp only [Sizes.goal, Goal.holds_or] at h
  rcases h with h | h | h | h | h
  · simpa [member] using has.sound h v
  · have := Test.sound _ h v
    revert this low; cases Z.low <;> simp +contextual [sized, Rat.intCast_le_intCast]
  · have := Test.sound _ h v
    revert this high; cases Z.high <;> simp +contextual [sized, Rat.intCast_le_intCast]
  · rw [cond_eq_ite] at h
    split at h; cases h
    refine nomatch (Test.sound _ h v).1 ?_
    generalize Z.remainders = l at periodic
    induction l with
    | nil => cases periodic
    | cons r l ih =>
      rcases periodic with zero | later
      · obtain ⟨k, e⟩ := Int.dvd_of_emod_eq_zero zero
        exact ⟨r, .head _, k, by rw [sized]; exact_mod_cast e⟩
      · have ⟨r, hr, e⟩ := ih later
        exact ⟨r, .tail _ hr, e⟩
  · exact (a.sound h v).2 rfl

omit [Tables]

/-- A family, and how far the size of one of its sets is from the size of another set. -/
abbrev Part := Family × Int

/-- The set of the part, seen from a tuple whose own set has the size `x`. -/
def Part.has (part : Part) (x : Rat) (u : Tuple) : Bool :=
  part.1.has u && decide (part.1.size u = x + part.2)

theorem Part.has_eq {F : Family} (member : F n t) (part : Part) :
    part.has (F.size t) = part.1 (n + part.2) := by
  simp only [Family.ofSize, Bool.and_eq_true, beq_iff_eq] at member
  funext u
  simp [has, Family.ofSize, member.2]; rfl

def Part.seenFrom (k : Int) (part : Part) : Part := (part.1, part.2 - k)

/-- The sets are those of the parts, and each tuple of each has the property for its part. -/
inductive Parts (n : Int) (P : Part → Tuple → Prop) : List Part → List Property → Prop
  | nil : Parts n P [] []
  | cons (size : m = n + k) (all : ∀ t, Family.ofSize F m t → P (F, k) t)
    (rest : Parts n P parts sets) : Parts n P ((F, k) :: parts) (F m :: sets)

theorem Parts.sound (h : Parts n P parts sets) : sets = parts.map (fun p => p.1 (n + p.2)) ∧
    ∀ p ∈ parts, ∀ t, p.1 (n + p.2) t → P p t := by
  induction h with
  | nil => simp
  | cons size all _ ih => subst size; exact ⟨by simp [ih.1], List.forall_mem_cons.2 ⟨all, ih.2⟩⟩

theorem howMany_map {l : List α} {p : α → Bool} : howMany (l.map p) = l.countP p := by
  induction l with
  | nil => rfl
  | cons a l ih => cases h : p a <;> simp [howMany, ih, h, Nat.add_comm]

theorem partition_of (S : Family) (parts : List Part)
    (whole : ∀ t, S n t → howMany (parts.map (Part.has · (S.size t) t)) = 1)
    (pieces : Parts n (fun p t => Part.has (S, -p.2) (p.1.size t) t) parts sets) :
    Partition (S n) sets := by
  obtain ⟨rfl, inside⟩ := pieces.sound
  intro t
  cases member : S n t
  · rw [List.map_map, howMany_map]
    refine List.countP_eq_zero.2 fun p hp holds => ?_
    have := inside p hp t holds
    simp [Part.has_eq holds, Int.add_neg_cancel_right, member] at this
  · simpa [Part.has_eq member, Function.comp_def] using whole t member

/-- `g` undoes `f` at `t`. -/
def undoes (f g : Map) (t : Tuple) : Bool := g.defined (f t) && g (f t) == t

/-- `g` takes `u` to a tuple of `S` that `f` takes back. -/
def finds (f g : Map) (S : Property) (u : Tuple) : Bool := g.defined u && (S (g u) && f (g u) == u)

/-- Each source is found by exactly one of some maps, so counting the maps counts the sources. -/
theorem bijection_of (f : Map) (S : Family) (parts : List Part) (inverses : List Map)
    (forward : ∀ t, S n t → f.defined t ∧
      (parts.foldr (fun p rest => Part.has p (S.size t) (f t) || rest) false) ∧
      howMany (inverses.map (undoes f · t)) = 1)
    (backward : Parts n (fun p u =>
      howMany (inverses.map (finds f · (Part.has (S, -p.2) (p.1.size u)) u)) =
        howMany (parts.map fun q => (q.seenFrom p.2).has (p.1.size u) u)) parts sets) :
    Bijection f (S n) sets := by
  obtain ⟨rfl, counts⟩ := backward.sound
  refine ⟨fun t h => (forward t h).1, fun u => ?_⟩
  have once (t) (h : S n t) : inverses.countP (undoes f · t) = 1 :=
    howMany_map.symm.trans (forward t h).2.2
  refine ⟨(inverses.filter (finds f · (S n) u)).map (·.apply u), ⟨?_, fun t => ?_⟩, ?_⟩
  · refine List.nodup_iff_count.2 fun t => ?_
    rw [List.count, List.countP_map, List.countP_filter]
    by_cases member : S n t
    · exact once t member ▸ List.countP_mono_left (by grind [finds, undoes])
    · rw [List.countP_eq_zero.2 (by grind [finds])]; omega
  · simp only [List.mem_map, List.mem_filter, Bool.and_eq_true, beq_iff_eq]
    refine ⟨by grind [finds], fun ⟨member, image⟩ => ?_⟩
    obtain ⟨g, hg, h⟩ := List.countP_pos_iff.1 (once t member ▸ Nat.one_pos)
    exact ⟨g, by grind [finds, undoes]⟩
  · rw [List.length_map, ← List.countP_eq_length_filter, List.map_map, howMany_map]
    by_cases reached : ∃ p ∈ parts, p.1 (n + p.2) u
    · obtain ⟨p, hp, holds⟩ := reached
      have shift (k : Int) : n + p.2 + (k - p.2) = n + k := by omega
      simpa [howMany_map, Part.has_eq holds, Part.seenFrom, shift, Int.add_neg_cancel_right,
        Function.comp_def] using counts p hp u holds
    · rw [List.countP_eq_zero.2, List.countP_eq_zero.2 (by simpa using reached)]
      intro g _ found
      simp only [finds, Bool.and_eq_true, beq_iff_eq] at found
      have image := (forward _ found.2.1).2.1
      simp only [Part.has_eq found.2.1, found.2.2] at image
      have any (l : List Part) (q : Part → Bool) : l.foldr (q · || ·) false = l.any q := by
        induction l <;> simp_all
      exact reached (List.any_eq_true.1 (any _ _ ▸ image))

theorem Lists.perm (a : Lists l S) (b : Lists m S) : l.Perm m :=
  (List.perm_ext_iff_of_nodup a.1 b.1).2 fun t => (a.2 t).trans (b.2 t).symm

theorem Lists.filter (a : Lists l S) (p : Property) : Lists (l.filter p) fun t => S t && p t :=
  ⟨a.1.filter _, by simp [a.2]⟩

/-- With the sources listed, a bijection can be refuted at a tuple or at its image. -/
theorem not_bijection (listed : Lists l S) (t : Tuple)
    (fault : !(l.all f.defined && [t, f t].all fun u =>
      (l.filter (f.apply · == u)).length == howMany (sets.map (· u)))) : ¬Bijection f S sets := by
  intro ⟨defined, sources⟩
  have counts (u) : (l.filter (f.apply · == u)).length = howMany (sets.map (· u)) :=
    have ⟨m, hm, length⟩ := sources u
    length ▸ (Lists.perm (Lists.filter listed _) hm).length_eq
  have : l.all f.defined := List.all_eq_true.2 fun t h => defined t ((listed.2 t).1 h)
  simp [counts, this] at fault

end
end Certify.Method
