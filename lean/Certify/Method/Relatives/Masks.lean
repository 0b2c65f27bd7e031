import Certify.Method.Relatives.Rules
/-! A table whose weight for an entry depends on what comes before it cannot be read from the right.
On the tuples that a second table accepts it often can, since only some states can then come before. -/
namespace Certify.Method
noncomputable section

/-- What has been read on the right gives these values to the pairs of states that accept it. -/
structure Mask where
  state : Nat
  left : Nat × Nat
  after : List ((Nat × Nat) × Int)

/-- The table that is to be turned, the one that accepts, and the one that is the result. -/
structure Masked where
  weights : Table
  guard : Table
  turned : Table
  alphabet : Alphabet
  pairs : List (Nat × Nat)
  masks : List Mask

namespace Masked

def move (M : Masked) (p : Nat × Nat) (e : Entry) : Option ((Nat × Nat) × Entry) :=
  (M.weights.move false p.1 e).bind fun (q, x) => (M.guard.move false p.2 e).bind fun (a, y) =>
    if y.base = 0 ∧ y.slope = 0 ∧ (q, a) ∈ M.pairs then some ((q, a), x) else none

def accepts (M : Masked) (p : Nat × Nat) (t : Tuple) : Prop := M.guard.value p.2 (.of t) = 1

theorem move_at (h : move M p e = some (q, x)) (n : Nat) (t : Tuple) : q ∈ M.pairs ∧
    (M.accepts p (e.at (fun _ => n) :: t) ↔ M.accepts q t) ∧
    M.weights.value p.1 (.of (e.at (fun _ => n) :: t)) = x.base + x.slope * n + M.weights.value q.1 (.of t) := by
  simp only [move, Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at h
  obtain ⟨⟨q, x⟩, first, ⟨a, y⟩, second, ⟨base, slope, known⟩, ⟨⟩⟩ := h
  dsimp only at base slope
  simp only [accepts, Word.of, Table.value, Table.move_at _ first, Table.move_at _ second]
  simp [Entry.at, base, slope, known]

def follows (M : Masked) (paired : Bool) (m : Mask) (e : Entry) : Bool :=
  (M.turned.move false m.state e).any fun (s, y) =>
    (bif paired then M.move m.left e else some (m.left, .const 0)).any fun (left, x) =>
      M.masks.any fun next => next.state == s && next.left == left &&
        M.pairs.all fun p => (M.move p e).any fun (q, z) => m.after.all fun (own, v) =>
          own != q || z.slope + x.slope == y.slope && (p, v + z.base + x.base - y.base) ∈ next.after

def meets (M : Masked) (m : Mask) (e : Entry) : Bool :=
  (M.turned.move true m.state e).any fun (s, y) => (M.move m.left e).any fun (q, z) =>
    m.after.all fun (own, v) =>
      own != q || z.slope == y.slope && v + z.base == y.base + (M.turned.row s).stop

def check (M : Masked) (paired : Bool) : Bool := M.masks.all fun m =>
  m.left ∈ M.pairs && (m.after.all fun (own, v) => own != m.left || v == (M.turned.row m.state).stop) &&
    (List.range M.alphabet.size).all fun i =>
      M.follows paired m (M.alphabet.letter 0 i) && (!paired || M.meets m (M.alphabet.letter 0 i))

def Sums (M : Masked) (m : Mask) (r : Tuple) (sum : Int) : Prop := ∀ p ∈ M.pairs, M.accepts p r →
  ∃ v, (p, v) ∈ m.after ∧ M.weights.value p.1 (.of r) = sum + v

theorem sound {mode : Mode} (M : Masked) (h : M.check mode.paired) (turns : mode ≠ .forward) (w : Word)
    (ok : w.ok mode.paired) : ∀ m ∈ M.masks, ∀ r sum, M.Sums m r sum →
    M.accepts m.left (mode.spell w ++ r) →
    M.weights.value m.left.1 (.of (mode.spell w ++ r)) = sum + M.turned.value m.state w := by
  simp only [check, List.all_eq_true, Bool.and_eq_true, Bool.or_eq_true, List.mem_range,
    decide_eq_true_eq, bne_iff_ne, beq_iff_eq] at h
  have letter (b) := M.alphabet.letter_classOf (v := fun _ => M.alphabet.placeOf b) (var := 0) rfl
  induction w with
  | nil =>
    intro m hm r sum sums accepted
    rw [show Mode.spell mode .nil = [] by cases mode <;> rfl] at accepted ⊢
    obtain ⟨v, known, value⟩ := sums _ (h m hm).1.1 accepted
    exact value.trans (congrArg _ (((h m hm).1.2 _ known).resolve_left (by simp)))
  | middle b =>
    intro m hm r sum sums accepted
    rw [show Mode.spell mode (.middle b) ++ r = b :: r by cases mode <;> rfl] at accepted ⊢
    have meets := ((h m hm).2 _ (M.alphabet.classOf_lt b)).2.resolve_left (by simpa [Word.ok] using ok)
    simp only [Masked.meets, Option.any_eq_true, List.all_eq_true] at meets
    obtain ⟨⟨s, y⟩, turned, ⟨q, z⟩, moved, each⟩ := meets
    have own := move_at moved (M.alphabet.placeOf b) r
    have other := Table.move_at _ turned fun _ => M.alphabet.placeOf b
    rw [letter] at own other
    obtain ⟨v, known, value⟩ := sums q own.1 (own.2.1.1 accepted)
    have := each _ known
    simp only [bne_self_eq_false, Bool.false_or, Bool.and_eq_true, beq_iff_eq] at this
    rw [own.2.2, value, Table.value, other.1, other.2, Entry.at, this.1]; omega
  | cons b w ih =>
    intro m hm r sum sums accepted
    have follows := ((h m hm).2 _ (M.alphabet.classOf_lt b)).1
    simp only [Masked.follows, Option.any_eq_true, List.any_eq_true, List.all_eq_true,
      Bool.and_eq_true, beq_iff_eq] at follows
    obtain ⟨⟨s, y⟩, turned, ⟨left, x⟩, first, next, listed, ⟨state, same⟩, each⟩ := follows
    have other := Table.move_at _ turned fun _ => M.alphabet.placeOf b
    rw [letter] at other
    generalize hn : M.alphabet.placeOf b = n at other
    have more : M.Sums next (b :: r) (sum + y.base + y.slope * n - x.base - x.slope * n) := by
      intro p hp accepts
      obtain ⟨⟨q, z⟩, moved, all⟩ := each p hp
      have own := move_at moved (M.alphabet.placeOf b) r
      rw [letter, hn] at own
      obtain ⟨v, known, value⟩ := sums q own.1 (own.2.1.1 accepts)
      have := all _ known
      simp only [bne_self_eq_false, Bool.false_or, Bool.and_eq_true, beq_iff_eq, decide_eq_true_eq] at this
      exact ⟨_, this.2, by rw [own.2.2, value, ← this.1, Int.add_mul]; omega⟩
    have rest := ih ok next listed _ _ more
    rw [state, same] at rest
    rw [Table.value, other.1, other.2, Entry.at]
    cases mode
    · exact absurd rfl turns
    · cases first
      simp only [Mode.spell, Word.letters, List.reverse_cons, List.append_assoc, List.singleton_append]
        at rest accepted ⊢
      rw [rest accepted]; simp [Entry.const]; omega
    · have own := move_at first (M.alphabet.placeOf b) (w.mirrored ++ b :: r)
      rw [letter, hn] at own
      simp only [Mode.spell, Word.mirrored, List.cons_append, List.append_assoc, List.nil_append]
        at rest accepted ⊢
      rw [own.2.2, rest (own.2.1.1 accepted)]; omega

def starts (M : Masked) : Bool := M.guard.start == 0 && M.masks.any fun m =>
  m.state == 0 && m.left == (0, 0) && M.pairs.all fun p => (M.guard.row p.2).stop != 1 ||
    (p, (M.weights.row p.1).stop + M.weights.start - M.turned.start) ∈ m.after

end Masked

variable [Tables]

open Classical in
/-- What a table gives for the word that spells a tuple, over `n + 1`. -/
def tabled (mode : Mode) (j n : Nat) : Statistic := fun t =>
  if h : ∃ w : Word, w.ok mode.paired ∧ mode.spell w = t then reading j h.choose / (n + 1 : Nat) else 0

theorem tabled_spell (ok : w.ok mode.paired) : tabled mode j n (mode.spell w) = reading j w / (n + 1 : Nat) := by
  have found : ∃ u : Word, u.ok mode.paired ∧ mode.spell u = mode.spell w := ⟨w, ok, rfl⟩
  rw [tabled, dif_pos found, Mode.spell_inj found.choose_spec.1 ok found.choose_spec.2]

theorem Computes.tabled (mode j n) (h : (table j).paired = mode.paired) :
    Computes mode (tabled mode j n) j (n + 1) :=
  every_word (P := fun t x => Method.tabled mode j n t * (n + 1 : Nat) = x) h fun _ ok => by
    rw [tabled_spell ok, Rat.div_mul_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 n.succ_pos))]

theorem Rule.masked (mode j) (weights : Computes .forward s i (n + 1))
    (guard : Accepts .forward p a) (W : Alphabet × List (Nat × Nat) × List Mask)
    (h : let M : Masked := ⟨table i, table a, table j, W.1, W.2.1, W.2.2⟩
      !(mode matches .forward) && M.starts && M.check mode.paired) :
    Rule (fun t => p t ∧ ∃ w : Word, w.ok mode.paired ∧ mode.spell w = t) s (tabled mode j n) := by
  intro _ ⟨passes, w, ok, spelled⟩
  subst spelled
  simp only [Masked.starts, Bool.and_eq_true, List.any_eq_true, List.all_eq_true, beq_iff_eq,
    Bool.or_eq_true, bne_iff_ne, decide_eq_true_eq] at h
  obtain ⟨⟨turns, zero, m, listed, ⟨state, left⟩, first⟩, checked⟩ := h
  have accepted := guard (.of (mode.spell w))
  have value := weights (.of (mode.spell w))
  simp only [Mode.spell.eq_1, Word.letters_of, passes, reading, zero] at accepted value
  have := Masked.sound _ checked (by rintro rfl; cases turns) w ok m listed []
    ((table j).start - (table i).start)
    (fun p hp accepts => ⟨_, (first p hp).resolve_left (not_not_intro accepts), by
      simp only [Word.of, Table.value]; omega⟩)
    (by simpa [Masked.accepts, left] using accepted.symm)
  simp only [left, state, List.append_nil] at this
  rw [tabled_spell ok, show reading j w = (table i).start + (table i).value 0 (.of (mode.spell w)) by
    rw [reading]; omega, ← value, Rat.mul_div_cancel (Rat.ne_of_gt (Rat.natCast_pos.2 n.succ_pos))]

omit [Tables]

theorem Rule.backward {p : Property} (first : Rule (p ·) f g)
    (h : Rule (fun t => p t ∧ ∃ w : Word, w.ok Mode.backward.paired ∧ Mode.backward.spell w = t) g s) :
    Rule (p ·) f s := fun t passes =>
  (first t passes).trans (h t ⟨passes, .of t.reverse, by simp [Mode.spell]⟩)

theorem Rule.mirror {F : Family} (first : Rule (F.has ·) f g)
    (h : Rule (fun t => F.has t ∧ ∃ w : Word, w.ok Mode.mirror.paired ∧ Mode.mirror.spell w = t) g s) :
    Rule ((Certify.palindromes F).has ·) f s := fun t has =>
  (first.palindromes t has).trans (h t ⟨(Bool.and_eq_true_iff.1 has).1, Spelled.palindromes t has⟩)

end
end Certify.Method
