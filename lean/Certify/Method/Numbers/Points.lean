import Certify.Method.Numbers.Solutions
/-! Numbers that do not depend on `c` are evaluated, or are totalled over a list. A sum whose upper
bound depends on `c` gets a closed form, whose differences are its terms. -/
namespace Certify.Method
noncomputable section

def Seq.evaluated (a : Number) (x : Rat) (h : a.value = some x) : Seq fun _ => a :=
  (Seq.const x).extend fun _ _ e => (congrArg Number.mk h).trans e

def Seq.listed {F : Family} (s : Statistic) (lists : Lists l (F n)) (x : Rat) (h : sigma l s = x) :
    Seq fun _ => total s F (.of n) :=
  (Seq.const x).extend fun _ _ e => by rw [total_each, sumOver_eq lists, ← e, ← h]

/-- `K` at `c` is the sum of the terms from `first` to `c`. -/
def Seq.summation (first : Int) (body : Number → Number) (term : Seq fun c => body (.of c)) (K : Closed)
    (points period : Nat)
    (h : (Check.eq K.seq (.const 0)).on (first - 1) 0 == some true &&
      (Check.eq term (K.seq.sub (.previous K 1 1))).along points period ⟨first, 1, none⟩) :
    Seq fun c => summation (.of first) (.of c) body where
  on a b := if first - 1 ≤ a then K.seq.on a b else if b = 0 then (Seq.const 0).on a b else none
  sound {a b q} found n := by
    have both := Bool.and_eq_true_iff.1 h
    have sums (k : Nat) : (List.range k).foldl (fun sum (i : Nat) => sum + body (.of (first + i : Int))) 0 =
        .of (K.value (first - 1 + k)) := by
      induction k with
      | zero => rw [Int.natCast_zero, Int.add_zero, Seq.value_at K.seq _ 0 (beq_iff_eq.1 both.1)]; rfl
      | succ k ih =>
        have step : body (.of (first + k : Int)) = .of (K.value (first + k) + -K.value (first + k - 1 - (0 : Nat))) :=
          eq_of_holds <| (Check.eq term (K.seq.sub (.previous K 1 1))).holds [⟨first, 1, none⟩] points period
            (by simpa using both.2) (first + k) (by in_spans)
        rw [List.range_succ, List.foldl_append, ih, List.foldl_cons, step,
          show first + k - 1 - (0 : Nat) = first - 1 + k by omega,
          show first - 1 + (k + 1 : Nat) = first + k by omega]
        exact congrArg Number.of (by clear h both found ih step; grind)
    have : 0 ≤ (b * n : Int) := by rw [← Int.natCast_mul]; omega
    rw [Certify.summation, bind_of, bind_of, Rat.floor_intCast, Rat.ceil_intCast]
    obtain ⟨large, found⟩ | ⟨small, found⟩ := ite_eq_iff.1 found
    · rw [sums, show first - 1 + (a + b * n + 1 - first).toNat = a + b * n by omega]
      exact K.seq.sound found n
    · obtain ⟨rfl, found⟩ := Option.ite_none_right_eq_some.1 found
      rw [show (a + (0 : Nat) * n + 1 - first).toNat = 0 by omega]
      exact (Seq.const 0).sound found n

end
end Certify.Method
