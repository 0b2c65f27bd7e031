import Certify.Method.Automata.Goals
/-! Statistics and properties as goals. Each construction here follows one form of the language, and
its type says which function it stands for. -/
namespace Certify.Method
noncomputable section

/-- A function on tuples that changes only the first letters of their words. -/
structure Track (source target : Mode) (f : Tuple → Tuple) where
  on : Shape → Option Shape
  sound : on s = some s' → ∀ v w, f (source.spell (s.word v w)) = target.spell (s'.word v w)

theorem Word.rightHalf_mirrored (w : Word) : rightHalf w.mirrored = w.letters.reverse := by
  induction w with
  | cons b w ih =>
    simp only [rightHalf, mirrored, letters, List.reverse_cons, ← ih] at ih ⊢
    rw [show (b :: w.mirrored ++ [b]).length / 2 = w.mirrored.length / 2 + 1 by simp; omega]
    simp [List.drop_append_of_le_length (Nat.div_le_self _ _)]
  | _ => simp [rightHalf, mirrored, letters]

theorem Word.reverse_mirrored (w : Word) : w.mirrored.reverse = w.mirrored := by
  induction w <;> simp_all [mirrored]

def Mode.opposite : Mode → Mode
  | forward => backward
  | backward => forward
  | mirror => mirror

def Track.half : Track .mirror .backward rightHalf :=
  ⟨some, fun h _ _ => by cases h; exact Word.rightHalf_mirrored _⟩

def Track.reverse (mode : Mode) : Track mode mode.opposite List.reverse :=
  ⟨some, fun h _ _ => by
    cases h; cases mode <;> simp [Mode.spell, Mode.opposite, Word.reverse_mirrored]⟩

variable [Tables]

/-- A statistic, `scale` times which is a sum of tables. `add k` adds `k` times that to a sum. -/
structure Linear (mode : Mode) (f : Statistic) where
  scale : Nat
  positive : 0 < scale
  add : Int → Shape → Sum → Option Sum
  sound : add k s sum = some r → ∀ v w,
    (r.value v w : Rat) = sum.value v w + k * (scale * f (mode.spell (s.word v w)))

/-- `goal true` is a goal from which the property follows, and `goal false` one for its negation. -/
structure Test (mode : Mode) (P : Tuple → Prop) where
  goal : Bool → Shape → Goal
  sound : (goal truth s).Holds w → ∀ v, (P (mode.spell (s.word v w)) ↔ truth)

def readTable (i : Nat) (k : Int) (s : Shape) (sum : Sum) : Option Sum :=
  Sum.read i k s 0 (sum.plus k (.const (table i).start))

theorem readTable_value (h : readTable i k s sum = some r) :
    r.value v w = sum.value v w + k * reading i (s.word v w) := by
  simp [Sum.read_value h, Sum.plus_value, reading, Int.mul_add, Int.add_assoc]

omit [Tables] in
theorem den_mul (x : Rat) : x.den * x = x.num := by
  have : (x.den : Rat) ≠ 0 := by simp [x.den_nz]
  have := Rat.mkRat_eq_div x.num x.den
  rw [Rat.mkRat_self] at this
  grind

namespace Linear

def congr (a : Linear mode f) (h : ∀ t, g t = f t) : Linear mode g :=
  ⟨a.scale, a.positive, a.add, fun e v w => h _ ▸ a.sound e v w⟩

def table (h : Computes mode f i (n + 1)) : Linear mode f :=
  ⟨n + 1, by omega, readTable i, fun e v w => by
    rw [readTable_value e, Rat.mul_comm _ (f _), h]; simp⟩


def const (x : Rat) : Linear mode fun _ => x :=
  ⟨x.den, x.den_pos, fun k _ sum => some (sum.plus k (.const x.num)), fun e v w => by
    cases e; simp [Sum.plus_value, den_mul]⟩

def plus (a : Linear mode f) (b : Linear mode g) : Linear mode fun t => f t + g t where
  scale := a.scale * b.scale
  positive := Nat.mul_pos a.positive b.positive
  add k s sum := (a.add (k * b.scale) s sum).bind (b.add (k * a.scale) s)
  sound h v w := by
    obtain ⟨x, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [b.sound h, a.sound found]
    simp only [Rat.intCast_mul, Rat.natCast_mul, Rat.intCast_natCast]
    grind

def times (x : Rat) (a : Linear mode f) : Linear mode fun t => x * f t where
  scale := x.den * a.scale
  positive := Nat.mul_pos x.den_pos a.positive
  add k := a.add (k * x.num)
  sound h v w := by
    rw [a.sound h, Rat.intCast_mul, Rat.natCast_mul, ← den_mul]; grind

def neg (a : Linear mode f) : Linear mode fun t => -f t :=
  ⟨a.scale, a.positive, fun k => a.add (-k), fun h v w => by
    rw [a.sound h, Rat.intCast_neg]; grind⟩

def minus (a : Linear mode f) (b : Linear mode g) : Linear mode fun t => f t - g t :=
  (a.plus b.neg).congr (by grind)
def timesRight (x : Rat) (a : Linear mode f) : Linear mode fun t => f t * x := (a.times x).congr (by grind)
def over (x : Rat) (a : Linear mode f) : Linear mode fun t => f t / x := a.timesRight x⁻¹

def after (f : Statistic) (a : Linear target f) (p : Track mode target g) :
    Linear mode fun t => f (g t) where
  scale := a.scale
  positive := a.positive
  add k s sum := (p.on s).bind (a.add k · sum)
  sound h v w := by
    obtain ⟨s', found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [a.sound h, p.sound found]

def goal (a : Linear mode f) (kind : Kind) (k offset : Int) (s : Shape) : Goal :=
  .ofSum kind (a.add k s (.of offset))

theorem goal_sound (a : Linear mode f) (h : (a.goal kind k offset s).Holds w) (v) :
    ∃ x : Int, kind.test x ∧ x = offset + k * (a.scale * f (mode.spell (s.word v w))) := by
  obtain ⟨r, found, h⟩ := Goal.ofSum_sound h v
  exact ⟨_, h, by simpa using a.sound found v w⟩

theorem scale_pos (a : Linear mode f) : (0 : Rat) < a.scale := Rat.natCast_pos.2 a.positive

end Linear

omit [Tables] in
theorem remainder_eq {m : Nat} {x r : Rat} (low : 0 ≤ r) (high : r < m) :
    remainder x m = r ↔ ∃ k : Int, x - r = m * k := by
  have positive : (0 : Rat) < m := by grind
  refine ⟨fun h => ⟨(x / m).floor, by grind [remainder]⟩, fun ⟨k, h⟩ => ?_⟩
  have : (x / m).floor = k := by
    have above : k ≤ (x / m).floor := Rat.le_floor_iff.2 <| Rat.not_lt.1 <| by
      rw [Rat.div_lt_iff positive]; grind
    have below : (x / m).floor < k + 1 := Rat.floor_lt_iff.2 <| by
      rw [Rat.div_lt_iff positive, Rat.intCast_add]; grind
    omega
  grind [remainder]

namespace Test

def congr (a : Test mode P) (h : ∀ t, Q t ↔ P t) : Test mode Q :=
  ⟨a.goal, fun e v => (h _).trans (a.sound e v)⟩

def always : Test mode fun _ => True := ⟨fun truth _ => .known truth, by simp⟩

def not (a : Test mode P) : Test mode fun t => ¬P t :=
  ⟨fun truth => a.goal (!truth), fun h v => by simp [a.sound h v]⟩

def and (a : Test mode P) (b : Test mode Q) : Test mode fun t => P t ∧ Q t where
  goal truth s := bif truth then (a.goal true s).and (b.goal true s)
    else (a.goal false s).or (b.goal false s)
  sound {truth _ _} h v := by
    cases truth
    · rcases Goal.holds_or.1 h with h | h
      · simp [a.sound h v]
      · simp [b.sound h v]
    · have h := Goal.holds_and.1 h
      simp [a.sound h.1 v, b.sound h.2 v]

def or (a : Test mode P) (b : Test mode Q) : Test mode fun t => P t ∨ Q t :=
  (a.not.and b.not).not.congr (by grind)
def implies (a : Test mode P) (b : Test mode Q) : Test mode fun t => P t → Q t :=
  (a.and b.not).not.congr (by grind)

def after (P : Tuple → Prop) (a : Test target P) (p : Track mode target g) :
    Test mode fun t => P (g t) where
  goal truth s := match p.on s with | some s' => a.goal truth s' | none => .known false
  sound h v := by
    split at h
    · rw [p.sound ‹_›]; exact a.sound h v
    · cases h

def table (accepts : Accepts mode p i) : Test mode fun t => p t where
  goal truth s := .ofSum .nonnegative
    (bif truth then readTable i 1 s (.of (-1)) else readTable i (-1) s (.of 0))
  sound {truth s w} h v := by
    obtain ⟨r, found, sign⟩ := Goal.ofSum_sound h v
    clear h
    cases truth <;> rw [readTable_value found, ← accepts] at sign <;> revert sign <;>
      cases p (mode.spell (s.word v w)) <;> simp [Kind.test]

def palindrome : Test .mirror fun t => (t.reverse == t) = true :=
  ⟨fun truth _ => .known truth, by simp +contextual [Mode.spell, Word.reverse_mirrored]⟩

def nonnegative (a : Linear mode f) : Test mode fun t => 0 ≤ f t where
  goal truth := bif truth then a.goal .nonnegative 1 0 else a.goal .nonnegative (-1) (-1)
  sound {truth s w} h v := by
    have sign := Rat.mul_neg_iff_of_pos_left (b := f (mode.spell (s.word v w))) a.scale_pos
    cases truth <;> obtain ⟨x, test, value⟩ := a.goal_sound h v <;>
      have := Rat.intCast_nonneg.2 (of_decide_eq_true test) <;> simp at value <;> grind

def le (a : Linear mode f) (b : Linear mode g) : Test mode fun t => f t ≤ g t :=
  (nonnegative (b.minus a)).congr (by grind)
def ge (a : Linear mode f) (b : Linear mode g) : Test mode fun t => f t ≥ g t := le b a
def lt (a : Linear mode f) (b : Linear mode g) : Test mode fun t => f t < g t :=
  (le b a).not.congr (by grind)
def gt (a : Linear mode f) (b : Linear mode g) : Test mode fun t => f t > g t := lt b a

def eq (a : Linear mode f) (b : Linear mode g) : Test mode fun t => f t = g t where
  goal truth := bif truth then (a.minus b).goal (.multiple 0 true) 1 0
    else ((le a b).and (le b a)).goal false
  sound {truth _ _} h v := by
    cases truth
    · have := ((le a b).and (le b a)).sound h v; grind
    · obtain ⟨x, test, value⟩ := Linear.goal_sound _ h v
      obtain rfl : x = 0 := by simpa [Kind.test] using test
      have := (a.minus b).scale_pos
      simp at value
      have := Rat.mul_eq_zero.1 (Rat.zero_add _ ▸ value.symm)
      grind

def ne (a : Linear mode f) (b : Linear mode g) : Test mode fun t => f t ≠ g t := (eq a b).not

def multiple (a : Linear mode f) (m : Nat) : Test mode fun t => ∃ k : Int, f t = m * k where
  goal truth := a.goal (.multiple (a.scale * m) truth) 1 0
  sound {truth s w} h v := by
    obtain ⟨x, test, value⟩ := a.goal_sound h v
    have := a.scale_pos
    simp only [Kind.test, beq_iff_eq] at test
    rw [← test, beq_iff_eq, ← Int.dvd_iff_emod_eq_zero]
    refine exists_congr fun k => ?_
    rw [← Rat.intCast_inj (a := x), value]
    simp only [Rat.intCast_mul, Rat.intCast_natCast, Rat.intCast_zero, Rat.intCast_one]
    have := @Rat.mul_eq_zero a.scale (f (mode.spell (s.word v w)) - m * k)
    grind

def residue (a : Linear mode f) (m : Nat) (r : Rat) (h : 0 ≤ r ∧ r < m := by decide +kernel) :
    Test mode fun t => remainder (f t) m = r :=
  (multiple (a.minus (.const r)) m).congr fun _ => remainder_eq h.1 h.2

/-! The same for properties, whose values are `Bool`. -/

def known (b : Bool) : Test mode fun _ => b = true :=
  ⟨fun truth _ => .known (b == truth), by simp +contextual⟩
def all {p q : Property} (a : Test mode (p ·)) (b : Test mode (q ·)) :
    Test mode fun t => (p t && q t) = true := (a.and b).congr (by simp)
def any {p q : Property} (a : Test mode (p ·)) (b : Test mode (q ·)) :
    Test mode fun t => (p t || q t) = true := (a.or b).congr (by simp)
def none {p : Property} (a : Test mode (p ·)) : Test mode fun t => (!p t) = true :=
  a.not.congr (by simp)
def decide {P : Tuple → Prop} [DecidablePred P] (a : Test mode P) :
    Test mode fun t => Decidable.decide (P t) = true := a.congr (by simp)

end Test

/-- A list of properties. `exactly k` is a goal from which it follows that `k` of them hold. -/
structure Tally (mode : Mode) (l : Tuple → List Bool) where
  length : Nat
  exactly : Nat → Shape → Goal
  sound : (exactly k s).Holds w → ∀ v, howMany (l (mode.spell (s.word v w))) = k

def Tally.nil : Tally mode fun _ => [] :=
  ⟨0, fun k _ => .known (Nat.beq k 0), by simp +contextual [howMany]⟩

def Tally.cons {p : Property} (a : Test mode (p ·)) (rest : Tally mode l) :
    Tally mode fun t => p t :: l t where
  length := rest.length + 1
  exactly k s := ((a.goal false s).and (rest.exactly k s)).or <| match k with
    | 0 => .known false
    | k + 1 => (a.goal true s).and (rest.exactly k s)
  sound h v := by
    rcases Goal.holds_or.1 h with h | h
    · have h := Goal.holds_and.1 h
      simpa [howMany, rest.sound h.2 v] using a.sound h.1 v
    · split at h
      · cases h
      · have h := Goal.holds_and.1 h
        simp [howMany, rest.sound h.2 v, (a.sound h.1 v).2, Nat.add_comm]

/-- A test that can show a property, but never its negation. -/
def Test.positive (goal : Shape → Goal)
    (sound : ∀ s v w, (goal s).Holds w → P (mode.spell (s.word v w))) : Test mode P where
  goal truth s := bif truth then goal s else .known false
  sound {truth _ _} h v := by
    cases truth
    · cases h
    · simpa using sound _ v _ h

def Test.once (a : Tally mode l) : Test mode fun t => howMany (l t) = 1 :=
  .positive (a.exactly 1) fun _ v _ h => a.sound h v

def Test.atMostOnce (a : Tally mode l) : Test mode fun t => howMany (l t) ≤ 1 :=
  .positive (fun s => (a.exactly 0 s).or (a.exactly 1 s)) fun _ v _ h => by
    rcases Goal.holds_or.1 h with h | h <;> simp [a.sound h v]

def Tally.agree (a : Tally mode l) (b : Tally mode m) (s : Shape) : Nat → Goal
  | 0 => .known false
  | k + 1 => (a.agree b s k).or ((b.exactly (k + 1) s).and (a.exactly (k + 1) s))

def Test.asMany (a : Tally mode l) (b : Tally mode m) :
    Test mode fun t => howMany (l t) = howMany (m t) :=
  .positive (a.agree b · b.length) fun s v w h => by
    generalize b.length = k at h
    induction k with
    | zero => cases h
    | succ k ih =>
      simp only [Tally.agree, Goal.holds_or, Goal.holds_and] at h
      exact h.elim ih fun h => (a.sound h.2 v).trans (b.sound h.1 v).symm

/-! ## One table for a compound property or statistic -/

def Test.tabulated (a : Test mode P) (i : Nat) (s : Shape) : Goal :=
  ((Goal.ofSum (.multiple 0 true) (readTable i 1 s (.of 0))).and (a.goal false s)).or
    ((Goal.ofSum (.multiple 0 true) (readTable i 1 s (.of (-1)))).and (a.goal true s))

theorem Accepts.of_test {p : Property} (a : Test mode (p ·)) (I : Invariant)
    (h : (table i).paired == mode.paired && I.check mode.paired (a.tabulated i)) :
    Accepts mode p i := by
  simp only [Bool.and_eq_true, beq_iff_eq] at h
  refine every_word (P := fun t x => ((p t).toNat : Int) = x) h.1 (I.sound h.2 fun s v w h => ?_)
  simp only [Test.tabulated, Goal.holds_or, Goal.holds_and] at h
  rcases h with ⟨value, h⟩ | ⟨value, h⟩ <;>
    obtain ⟨r, found, value⟩ := Goal.ofSum_sound value v <;> have := a.sound h v <;>
    simp [readTable_value found, Kind.test] at value this <;> simp [this] <;> omega

def Linear.tabulated (a : Linear mode f) (i scale : Nat) (s : Shape) : Goal :=
  .ofSum (.multiple 0 true) ((a.add scale s (.of 0)).bind (readTable i (-a.scale) s))

theorem Computes.of_linear (a : Linear mode f) (I : Invariant)
    (h : (table i).paired == mode.paired && I.check mode.paired (a.tabulated i scale)) :
    Computes mode f i scale := by
  simp only [Bool.and_eq_true, beq_iff_eq] at h
  refine every_word (P := fun t x => f t * scale = x) h.1 (I.sound h.2 fun s v w h => ?_)
  obtain ⟨r, found, zero⟩ := Goal.ofSum_sound h v
  obtain ⟨x, own, found⟩ := Option.bind_eq_some_iff.1 found
  simp only [readTable_value found, Kind.test, Int.emod_zero, beq_iff_eq] at zero
  have zero := congrArg (Int.cast : Int → Rat) zero
  simp only [Rat.intCast_add, a.sound own, Sum.of_value, Rat.intCast_mul, Rat.intCast_neg,
    Rat.intCast_natCast, Rat.intCast_zero] at zero
  have := a.scale_pos
  have := @Rat.mul_eq_zero a.scale (f (mode.spell (s.word v w)) * scale - reading i (s.word v w))
  grind

end
end Certify.Method
