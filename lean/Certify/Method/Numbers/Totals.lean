import Certify.Language.Numbers
import Certify.Method.Automata.Claims
import Certify.Method.Numbers.Counting
import Certify.Method.Folds.Identities
/-! From the totals over words to `total`, over a family or over its classes up to reversal. -/
namespace Certify.Method
noncomputable section

theorem Word.mirrored_inj {a b : Word} (h : a.mirrored = b.mirrored) : a = b := by
  induction a generalizing b with
  | cons x a ih =>
    cases b <;> simp [mirrored] at h
    rw [h.1, ih h.2.1]
  | _ => cases b <;> simp_all [mirrored]

theorem Word.of_letters {w : Word} (h : w.ok false) : .of w.letters = w := by
  induction w <;> simp_all [ok, letters, of]

theorem Mode.spell_inj {mode : Mode} {a b : Word} (ha : a.ok mode.paired) (hb : b.ok mode.paired)
    (h : mode.spell a = mode.spell b) : a = b := by
  cases mode
  case mirror => exact Word.mirrored_inj h
  all_goals rw [← Word.of_letters ha, ← Word.of_letters hb]; simp_all [spell]

theorem sumOver_eq (h : Lists l S) : sumOver s S = .of (sigma l s) := by
  have finite : ∃ l, Lists l S := ⟨l, h⟩
  rw [sumOver, dif_pos finite]
  exact congrArg _ (sigma_perm (Lists.perm finite.choose_spec h))

theorem lists_of_sumOver (h : sumOver s S = .of x) : ∃ l, Lists l S ∧ sigma l s = x := by
  unfold sumOver at h
  split at h
  · exact ⟨_, Exists.choose_spec ‹_›, by simpa [Number.of, sigma] using h⟩
  · cases h

@[simp] theorem sequence_of {c : Int} : sequence f (.of c) = f c := by
  simp [sequence, Number.bind, Number.of]

theorem total_each {F : Family} {c : Int} : total s F (.of c) = sumOver s (F c) := by
  simp [total, Family.each]

variable [Tables] [Atoms]

/-- `scale` times the statistic is the product of some tables and of a polynomial in the atoms. -/
def Product (mode : Mode) (s : Statistic) (tables : List Nat) (p : Poly) (scale : Nat) : Prop :=
  ∀ w, s (mode.spell w) * scale = product tables (reading · w) * p.onTail (0, w)

theorem Product.one : Product mode (fun _ => 1) [] (.const 1) 1 := by simp [Product, product, Poly.onTail]

theorem Product.single (h : Computes mode s i k) : Product mode s [i] (.const 1) k := by
  simpa [Product, product, Computes, Poly.onTail] using h

theorem Product.polynomial (a : Polynomial mode s) (p : Poly) (h : (a.on .unknown).any (·.same p)) :
    Product mode s [] p 1 := fun w => by
  obtain ⟨q, found, same⟩ := (Option.any_eq_true _ _).1 h
  simpa [product, Poly.onTail, Shape.word, Poly.same_at same] using a.sound found (fun _ => 0) w

theorem Product.same (a : Product mode s l p k) (q : Poly) (h : p.same q) : Product mode s l q k :=
  fun w => by rw [a, Poly.onTail, Poly.same_at h]; rfl

theorem Product.mul (a : Product mode s l p k) (b : Product mode u m q n) :
    Product mode (fun t => s t * u t) (l ++ m) (p.mul q) (k * n) := fun w => by
  have : product (l ++ m) (reading · w) = product l (reading · w) * product m (reading · w) := by
    clear a; induction l <;> simp_all [product, Rat.mul_assoc]
  have first := a w
  have second := b w
  simp only [Poly.onTail, Poly.mul_at, Rat.intCast_mul, Rat.natCast_mul] at *; grind

/-- The states at the start, with their coefficients. -/
def roots (size : Nat) (tables : List Nat) : Poly → List (Int × Weighted) := weighted <|
  (expand (tables.map fun i => ((table i).start, ⟨i, 0, 0⟩))).map fun (k, l) =>
    (k, ⟨⟨size, 0, 0⟩, false, l⟩)

theorem roots_value : (sigma (roots z tables p) fun e => e.1 * e.2.value n y) =
    if y.1 = 0 ∧ (table z).value 0 y.2 = n then product tables (reading · y.2) * p.onTail (0, y.2)
    else 0 := by
  have : product tables (reading · y.2) =
      product (tables.map fun i => ((table i).start, Factor.mk i 0 0)) fun p => p.1 + p.2.value y := by
    simp [product, List.foldr_map, Factor.value, reading, Rat.zero_add]
  rw [this, expand_value, roots, weighted_value]
  simp only [sigma_map, State.value, Factor.value.eq_1 ⟨z, 0, 0⟩, Poly.onTail]
  by_cases a : y.1 = 0 <;> by_cases b : (table z).value 0 y.2 = n <;> simp [a, b]

/-- Each set of the family is finite, and the totals have this generating function. -/
def Counted (s : Statistic) (F : Family) (low : Int) (scale : Nat)
    (numerator denominator : List Int) : Prop :=
  ∃ f, (∀ c : Int, total s F (.of c) = .of (f c)) ∧ Generates f low scale numerator denominator

def Solution.counts (W : Solution) (paired : Bool) (family size : Nat) (tables : List Nat) (p : Poly)
    (low : Int) (numerator denominator : List Int) : Bool :=
  let start (among tables p) := W.addEdges among 0 (roots size (family :: tables) p)
  low == (table size).start && denominator == W.denominator && (start W.counted [] (.const 1) []).isSome &&
    (start W.totalled tables p (addTimes (-1) 0 numerator [])).any (·.all (· == 0)) && W.check paired

theorem Counted.of {F : Family} (spelled : Spelled mode F) (has : Accepts mode F.has g)
    (size : Computes mode F.size z 1) (statistic : Product mode s tables p scale) (W : Solution)
    (h : W.counts mode.paired g z tables p low numerator denominator) :
    Counted s F low scale numerator denominator := by
  simp only [Solution.counts, Bool.and_eq_true, beq_iff_eq, Option.any_eq_true,
    Option.isSome_iff_exists] at h
  obtain ⟨⟨⟨⟨rfl, rfl⟩, _, counted⟩, r, added, zeros⟩, checked⟩ := h
  have member (c : Int) (w) : F c (mode.spell w) ↔
      F.has (mode.spell w) ∧ (table z).value 0 w = c - (table z).start := by
    have : F.size (mode.spell w) = reading z w := by simpa using size w
    simp only [Family.ofSize, Bool.and_eq_true, beq_iff_eq, this, Rat.intCast_inj, reading]; grind
  have weigh (s : Statistic) {tables p scale} (h : Product mode s tables p scale) (c : Int) (y : Tail) :
      (sigma (roots z (g :: tables) p) fun e => e.1 * e.2.value (c - (table z).start) y) =
        scale * if y.1 == 0 && F c (mode.spell y.2) then s (mode.spell y.2) else 0 := by
    rw [roots_value, product, List.foldr_cons, ← product, Rat.mul_assoc, ← h, ← has]
    simp only [Bool.and_eq_true, beq_iff_eq, member]
    cases F.has (mode.spell y.2) <;> simp <;> grind
  have inside (c : Int) (t) (h : F c t) : (table z).start ≤ c ∧ ∀ L : Nat, c - (table z).start < L →
      ∃ w, (0, w) ∈ ball W.alphabet mode.paired L ∧ mode.spell w = t := by
    obtain ⟨w, ok, rfl⟩ := spelled t (Bool.and_eq_true_iff.1 h).1
    obtain ⟨e, he, term⟩ := sigma_ne_zero (l := roots z [g] (.const 1))
      (f := fun e => e.1 * e.2.value (c - (table z).start) (0, w))
      (by rw [weigh _ .one c (0, w)]; simp [h])
    obtain ⟨v, hv, same⟩ := (Solution.addEdges_sound counted).1 e he
    have := Solution.support checked ok 0 v hv (c - (table z).start) (by grind)
    exact ⟨by omega, fun L large => ⟨w, this.2 L large, rfl⟩⟩
  let members (L : Nat) (c : Int) := ((ball W.alphabet mode.paired L).filter fun y =>
    y.1 == 0 && F c (mode.spell y.2)).map fun y => mode.spell y.2
  have listed (L : Nat) (c : Int) (large : c - (table z).start < L) : Lists (members L c) (F c) := by
    refine ⟨List.pairwise_map.2 <| (nodup_ball.filter _).imp_of_mem fun hx hy different same => ?_,
      fun t => ?_⟩
    · simp only [List.mem_filter, Bool.and_eq_true, beq_iff_eq] at hx hy
      exact different (Prod.ext (by omega)
        (Mode.spell_inj (ok_of_mem_ball hx.1) (ok_of_mem_ball hy.1) same))
    · simp only [members, List.mem_map, List.mem_filter, Bool.and_eq_true, beq_iff_eq]
      refine ⟨by grind, fun h => ?_⟩
      obtain ⟨w, mem, rfl⟩ := (inside c t h).2 L large
      exact ⟨_, ⟨mem, rfl, h⟩, rfl⟩
  let enough (c : Int) := (c - (table z).start + 1).toNat
  have large (c : Int) : (enough c : Int) = max (c - (table z).start + 1) 0 := by simp [enough]
  refine ⟨fun c => sigma (members (enough c) c) s,
    fun c => total_each.trans (sumOver_eq (listed _ c (by grind))), fun c small => ?_, fun c => ?_⟩
  · simp [members, show enough c = 0 by grind, ball]
  · have solved := (Solution.addEdges_sound added).2 (c - (table z).start)
      (fun u => sigma (ball W.alphabet mode.paired (enough c)) fun y =>
        convolve (u.value · y) W.denominator (c - (table z).start))
      fun v hv => by simpa using Solution.solves checked _ v hv _ (by have := large c; omega)
    rw [coefficient_zeros zeros, coefficient_addTimes] at solved
    rw [convolve_congr (g := fun m => sigma (members (enough c) m) s) fun m _ =>
      sigma_perm (Lists.perm (listed _ m (by have := large m; omega))
        (listed _ m (by have := large c; omega))), ← convolve_mul]
    simp only [members, sigma_map, sigma_filter, ← sigma_mul, ← weigh s statistic, convolve_sigma]
    rw [sigma_comm]
    simp only [convolve_mul, sigma_mul, fun (u : Weighted) y => convolve_shift (f := (u.value · y))
      (d := (table z).start) (p := W.denominator) (n := c)]
    simp [coefficient.eq_1] at solved
    grind

omit [Tables] [Atoms]

/-- A list of as many different tuples of a set as it has is all of it. -/
theorem lists_of_card {F : Family} {c : Int} (l : List Tuple)
    (counted : (card F (.of c) =ₙ .of l.length).Holds) (h : l.Nodup ∧ l.all (F c)) :
    Lists l (F c) := by
  have : card F (.of c) = .of l.length := by
    revert counted
    rcases card F (.of c) with _ | x <;> simp [Condition.Holds, Number.eq, comparison, Number.of]
  obtain ⟨m, listed, length⟩ := lists_of_sumOver (total_each.symm.trans this)
  have ones (m : List Tuple) : sigma m (fun _ => 1) = m.length := by
    induction m <;> simp_all [Rat.add_comm]
  rw [ones, Rat.natCast_inj] at length
  have part : Lists l fun t => F c t && l.contains t := ⟨h.1, by grind⟩
  have all := List.length_filter_eq_length_iff.1
    ((Lists.perm (Lists.filter listed _) part).length_eq.trans length.symm)
  exact ⟨h.1, fun t => by have := listed.2 t; grind⟩

/-- The statistic has the same value on a tuple of the family and on its reverse. -/
def Symmetric (F : Family) (s : Statistic) : Prop := ∀ t, F.has t → s t.reverse = s t

theorem Symmetric.one : Symmetric F fun _ => 1 := fun _ _ => rfl
theorem Symmetric.mul (a : Symmetric F s) (b : Symmetric F u) : Symmetric F fun t => s t * u t :=
  fun t h => by simp only [a t h, b t h]

/-- Burnside's lemma: a class has two tuples, or one if that is a palindrome. -/
theorem total_upToReverse {F : Family} {c : Int} (closed : ∀ t, F.has t → F.has t.reverse)
    (size : Symmetric F F.size) (symmetric : Symmetric F s) (all : total s F (.of c) = .of x)
    (fixed : total s (palindromes F) (.of c) = .of y) :
    total s F.upToReverse (.of c) = .of ((x + y) / 2) := by
  obtain ⟨l, listed, rfl⟩ := lists_of_sumOver (total_each ▸ all)
  have turned (t) (h : F c t) : F c t.reverse ∧ s t.reverse = s t := by
    simp only [Family.ofSize, Bool.and_eq_true] at h ⊢
    exact ⟨⟨closed t h.1, size t h.1 ▸ h.2⟩, symmetric t h.1⟩
  have palindromic : Lists (l.filter fun t => t.reverse == t) (palindromes F c) :=
    ⟨listed.1.filter _, by simp [listed.2, Family.ofSize, palindromes, Family.such]; grind⟩
  rw [total_each, sumOver_eq palindromic] at fixed
  cases fixed
  have mirrored : Lists (l.map List.reverse) (F c) :=
    ⟨listed.1.map _ (by simp), fun t => by
      simp only [List.mem_map, listed.2]
      exact ⟨by grind, fun h => ⟨t.reverse, (turned t h).1, by simp⟩⟩⟩
  rw [total, sequence_of, if_pos (by simp +contextual [Family.upToReverse, turned])]
  refine (sumOver_eq (Lists.filter listed _)).trans (congrArg _ ?_)
  simp only [Family.upToReverse, List.all_cons, List.le_refl, decide_true, List.all_nil,
    Bool.and_true, Bool.true_and, sigma_filter, decide_eq_true_eq, beq_iff_eq]
  have twice := sigma_perm (f := fun t => if t ≤ t.reverse then s t else 0) (Lists.perm mirrored listed)
  have pairs : (sigma l fun t => (if t ≤ t.reverse then s t else 0) +
      if t.reverse ≤ t then s t.reverse else 0) =
      sigma l fun t => s t + if t.reverse = t then s t else 0 := sigma_congr fun t h => by
    have either := List.le_total t t.reverse
    have both := List.le_antisymm (as := t) (bs := t.reverse)
    rw [(turned t ((listed.2 t).1 h)).2]
    by_cases e : t.reverse = t
    · simp [e]
    by_cases a : t ≤ t.reverse
    · rw [if_pos a, if_neg fun b => e (both a b).symm, if_neg e]
    · rw [if_neg a, if_pos (either.resolve_left a), if_neg e, Rat.add_comm]
  simp only [sigma_map, List.reverse_reverse, sigma_add] at twice pairs
  grind

end
end Certify.Method
