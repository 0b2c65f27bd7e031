import Certify.Method.Automata.Properties
import Certify.Method.Automata.Systems
/-! From a table, those of its remainder and of its value at the negative of a tuple. -/
namespace Certify.Method
noncomputable section

/-- The state is that of the table, and what it has added so far. -/
def Table.remainders (T : Table) (m : Int) : Scan (Nat × Int) where
  value s t := (s.2 + T.value s.1 (.of t)) % m
  move s e := (T.move false s.1 e).bind fun (q, x) =>
    if x.slope % m = 0 then some ((q, (s.2 + x.base) % m), .const 0) else none
  move_eq {s e _ _} h v t := by
    obtain ⟨⟨q, x⟩, found, rest⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨divides, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 rest
    obtain ⟨k, slope⟩ := Int.dvd_of_emod_eq_zero divides
    simp only [Word.of, Table.value, T.move_at found, Entry.const_at, Int.zero_add, Int.emod_add_emod]
    rw [← Int.add_mul_emod_self_left (s.2 + x.base + _) m (k * v x.var), Entry.at, slope]
    congr 1; clear h rest found; grind

/-- The state is that of the table, and what it adds before the first letter. -/
def Table.negated (T : Table) : Scan (Nat × Int) where
  value s t := s.2 + T.value s.1 (.of (t.map (-·)))
  move s e := (T.move false s.1 (e.scale (-1))).bind fun (q, x) => (x.add (.const s.2)).map ((q, 0), ·)
  move_eq {s e _ _} h v t := by
    obtain ⟨⟨q, x⟩, found, rest⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨y, sum, ⟨⟩⟩ := Option.map_eq_some_iff.1 rest
    have step := T.move_at found v
    rw [Entry.scale_at, Int.neg_one_mul] at step
    simp only [List.map_cons, Word.of, Table.value, step, Entry.add_at sum, Entry.const_at]; omega

variable [Tables]

theorem Computes.remainder (a : Computes .forward s i (k + 1)) (m : Nat) (W)
    (h : 0 < m && ((table i).remainders (m * (k + 1 : Nat))).check (0, (table i).start) j W) :
    Computes .forward (fun t => remainder (s t) m) j (k + 1) := fun w => by
  have both := Bool.and_eq_true_iff.1 h
  have whole : s w.letters * (k + 1 : Nat) = reading i (.of w.letters) := by
    simpa only [Mode.spell, Word.letters_of] using a (.of w.letters)
  rw [← Scan.sound _ both.2 w]
  show Certify.remainder (s w.letters) m * _ = ((reading i (.of w.letters) % (m * (k + 1 : Nat)) : Int) : Rat)
  have size : (0 : Int) < m * (k + 1 : Nat) :=
    Int.mul_pos (Int.natCast_pos.2 (of_decide_eq_true both.1)) (by omega)
  have scale : (0 : Rat) < (k + 1 : Nat) := Rat.natCast_pos.2 (Nat.succ_pos k)
  clear h both a
  generalize reading i (.of w.letters) = n, s w.letters = x, k + 1 = d at *
  have low := Rat.intCast_nonneg.2 (Int.emod_nonneg n (Int.ne_of_gt size))
  have high := Rat.intCast_lt_intCast.2 (Int.emod_lt_of_pos n size)
  have parts := congrArg (Int.cast : Int → Rat) (Int.emod_add_mul_ediv n (m * d))
  generalize n % (m * d) = r, n / (m * d) = q at *
  simp only [Rat.intCast_add, Rat.intCast_mul, Rat.intCast_natCast] at high parts
  have nonzero := Rat.ne_of_gt scale
  rw [(remainder_eq (r := r / d) (Rat.not_lt.1 (by rw [Rat.div_lt_iff scale]; grind))
    ((Rat.div_lt_iff scale).2 high)).2 ⟨q, by clear low high scale size; grind⟩]
  exact Rat.div_mul_cancel nonzero

theorem Computes.negate (a : Computes .forward s i k) (W)
    (h : (table i).negated.check (0, (table i).start) j W) :
    Computes .forward (fun t => s (negate t)) j k := fun w => by
  rw [← Scan.sound _ h w]
  simpa [Mode.spell, Certify.negate, Map.apply, Table.negated, reading] using a (.of (w.letters.map (-·)))

theorem Accepts.negate (a : Accepts .forward p i) (W) (h : (table i).negated.check (0, (table i).start) j W) :
    Accepts .forward (fun t => p (negate t)) j := fun w => by
  rw [← Scan.sound _ h w]
  simpa [Mode.spell, Certify.negate, Map.apply, Table.negated, reading] using a (.of (w.letters.map (-·)))

def Test.negatedTwice : Test mode fun t => (negate (negate t) == t) = true :=
  (Test.known true).congr (by simp [negate, Map.apply, Function.comp_def])

end
end Certify.Method
