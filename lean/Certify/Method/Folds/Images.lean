import Certify.Method.Folds.Registers
import Certify.Method.Automata.Turns
/-! An identity between the registers of a tuple and those of its image holds if there are
polynomials that vanish at each state of the map and of a table, and a letter turns each into a
combination of those that vanish before it. -/
namespace Certify.Method
noncomputable section

/-- The even ones are of the tuple, and the odd ones of its image. -/
def interleaved (r s : Nat → α) (i : Nat) : α := bif i % 2 == 0 then r (i / 2) else s (i / 2)

def ofSource (i : Nat) : Poly := .atom (2 * i)
def ofImage (i : Nat) : Poly := .atom (2 * i + 1)

@[simp] theorem ofSource_at : (ofSource i).at x (interleaved r s) = r i := by simp [ofSource, interleaved]
@[simp] theorem ofImage_at : (ofImage i).at x (interleaved r s) = s i := by
  simp [ofImage, interleaved, show (2 * i + 1) / 2 = i by omega]

theorem interleaved_at {R Q : Nat → Poly} :
    (fun i => (interleaved R Q i).at x y) = interleaved (fun i => (R i).at x y) fun i => (Q i).at x y := by
  funext i; unfold interleaved; cases i % 2 == 0 <;> rfl

/-- A function of a tuple and of its image is a polynomial in the registers of two banks. -/
def Joint (S T : Bank) (f : Tuple → Tuple → Rat) (p : Poly) : Prop :=
  ∀ t u, f t u = p.at (fun _ => 0) (interleaved (S.state t) (T.state u))

namespace Joint

theorem source (T : Bank) (h : Carried S s p) : Joint S T (fun t _ => s t) (p.put (fun _ => []) ofSource) :=
  fun t u => by simp [h t]
theorem image (S : Bank) (h : Carried T s p) : Joint S T (fun _ u => s u) (p.put (fun _ => []) ofImage) :=
  fun t u => by simp [h u]
theorem const (S T : Bank) (k : Int) : Joint S T (fun _ _ => k) (.const k) := by simp [Joint]
theorem add (a : Joint S T f p) (b : Joint S T g q) : Joint S T (fun t u => f t u + g t u) (.mix 1 p 1 q) :=
  fun t u => by simp [a t u, b t u]
theorem sub (a : Joint S T f p) (b : Joint S T g q) : Joint S T (fun t u => f t u - g t u) (.mix 1 p (-1) q) :=
  fun t u => by simp [a t u, b t u, Rat.sub_eq_add_neg]
theorem neg (a : Joint S T f p) : Joint S T (fun t u => -f t u) (.mix (-1) p 0 []) :=
  fun t u => by simp [a t u]
theorem mul (a : Joint S T f p) (b : Joint S T g q) : Joint S T (fun t u => f t u * g t u) (p.mul q) :=
  fun t u => by simp [a t u, b t u]

end Joint

def Vanish (zeros : List Poly) (y : Nat → Int) : Prop := ∀ p ∈ zeros, p.at (fun _ => 0) y = 0

/-- `scale` times a polynomial is a sum of multiples of some that vanish. -/
structure Multiples where
  scale : Int
  terms : List (Poly × Nat)

def Multiples.shows (M : Multiples) (zeros : List Poly) (p : Poly) : Bool :=
  M.scale != 0 && (Poly.mix M.scale p 0 []).same (M.terms.foldr (init := []) fun term sum =>
    .addProduct 1 term.1 ((zeros.getD term.2 []).put (fun _ => []) .atom) sum)

theorem Multiples.shows_sound (h : shows M zeros p) (vanish : Vanish zeros y) (x) : p.at x y = 0 := by
  have both := Bool.and_eq_true_iff.1 h
  have same := Poly.same_at both.2 x y
  have zero (i) : (zeros.getD i []).at (fun _ => 0) y = 0 := by
    rw [List.getD_eq_getElem?_getD]
    cases found : zeros[i]? with
    | none => rfl
    | some z => exact vanish z (List.mem_of_getElem? found)
  have product (p q r : Poly) : (Poly.addProduct 1 p q r).at x y = r.at x y + 1 * p.at x y * q.at x y :=
    Poly.addProduct_value
  suffices (Poly.mix M.scale p 0 []).at x y = 0 by
    simpa [bne_iff_ne.1 both.1, Int.mul_eq_zero] using this
  rw [same]
  clear same both h
  induction M.terms with
  | nil => rfl
  | cons term rest ih =>
    simp only [List.foldr_cons, product, ih, Poly.put_at, Poly.nil_at, Poly.atom_at, zero]; simp

/-- What vanishes at a state of the map and one of the table. There are `reasons` for each class of
letters, each edge, and each polynomial of the next station. -/
structure Station where
  state : (Nat × Nat) × Nat
  zeros : List Poly
  ending : Multiples
  reasons : List (List (List Multiples))

structure Route where
  turns : Turns
  source : Bank
  image : Bank
  guard : Table
  alphabet : Alphabet
  stations : List Station

namespace Route

def zerosAt (W : Route) (state : (Nat × Nat) × Nat) : Option (List Poly) :=
  (W.stations.find? (·.state == state)).map (·.zeros)

def crosses (W : Route) (zeros : List Poly) (e : Entry) (q : Nat) (edge : Lettered × Nat × Nat)
    (reasons : List Multiples) : Bool :=
  (edge.1.guard.on [e]).any fun passes => !passes ||
    (W.source.read ofSource e).any fun R => (edge.1.pieces.on e).any fun pieces =>
      (W.image.readAll pieces ofImage).any fun Q => (W.zerosAt (edge.2, q)).any fun later =>
        later.zipIdx.all fun (p, k) =>
          (nth reasons ⟨0, []⟩ k).shows zeros (p.put (fun _ => []) (interleaved R Q))

def serves (W : Route) (goal : Poly) (S : Station) : Bool :=
  (!W.turns.final S.state.1 || (W.guard.row S.state.2).stop != 1 || S.ending.shows S.zeros goal) &&
  (List.range W.alphabet.size).all fun i =>
    let e := W.alphabet.letter 0 i
    (W.guard.move false S.state.2 e).any fun (q, x) => x.base == 0 && x.slope == 0 &&
      (W.guard.settled q && (W.guard.row q).stop != 1 ||
        (W.turns.edges S.state.1).zipIdx.all fun (edge, j) =>
          W.crosses S.zeros e q edge (nth (nth S.reasons [] i) [] j))

theorem sound (W : Route) (runs : W.image.sound) (h : ∀ S ∈ W.stations, W.serves goal S) (t : Tuple) :
    ∀ state q zeros r s u, W.zerosAt (state, q) = some zeros → Vanish zeros (interleaved r s) →
      W.guard.value q (.of t) = 1 → u ∈ W.turns.images state t →
      goal.at (fun _ => 0) (interleaved (t.foldl W.source.next r) (u.foldl W.image.next s)) = 0 := by
  have served (state zeros) (listed : W.zerosAt state = some zeros) :
      ∃ ending reasons, W.serves goal ⟨state, zeros, ending, reasons⟩ := by
    obtain ⟨S, found, rfl⟩ := Option.map_eq_some_iff.1 listed
    obtain rfl : S.state = state := by simpa using List.find?_some found
    exact ⟨_, _, h S (List.mem_of_find?_eq_some found)⟩
  induction t with
  | nil =>
    intro state q zeros r s u listed vanish accepted image
    obtain ⟨ending, _, serves⟩ := served _ _ listed
    rw [Turns.images_nil] at image
    split at image; rotate_left; cases image
    obtain rfl := List.mem_singleton.1 image
    have accepted : (W.guard.row q).stop = 1 := accepted
    have final : W.turns.final state := ‹_›
    exact ending.shows_sound (by simpa [final, accepted] using (Bool.and_eq_true_iff.1 serves).1) vanish _
  | cons b t ih =>
    intro state q zeros r s u listed vanish accepted image
    obtain ⟨_, reasons, serves⟩ := served _ _ listed
    have serves := List.all_eq_true.1 (Bool.and_eq_true_iff.1 serves).2 _
      (List.mem_range.2 (W.alphabet.classOf_lt b))
    have letter := W.alphabet.letter_classOf (v := fun _ => W.alphabet.placeOf b) (var := 0) (b := b) rfl
    generalize (fun _ => W.alphabet.placeOf b : Values) = v at letter
    simp only [Option.any_eq_true, Bool.and_eq_true, Bool.or_eq_true, beq_iff_eq, List.all_eq_true,
      bne_iff_ne] at serves
    generalize W.alphabet.letter 0 (W.alphabet.classOf b) = e at letter serves
    obtain ⟨⟨p, x⟩, moved, ⟨base, slope⟩, onward⟩ := serves
    dsimp only at base slope onward
    have step := W.guard.move_at moved v
    rw [letter] at step
    have accepted : W.guard.value p (.of t) = 1 := by
      simpa [Word.of, Table.value, step, Entry.at, base, slope] using accepted
    have onward := onward.resolve_left fun lost => lost.2 (W.guard.value_settled lost.1 ▸ accepted)
    rw [Turns.images_cons] at image
    obtain ⟨edge, isEdge, image⟩ := List.mem_flatMap.1 image
    split at image; rotate_left; cases image
    obtain ⟨u, later, rfl⟩ := List.mem_map.1 image
    obtain ⟨j, place⟩ := List.getElem?_of_mem isEdge
    have crosses := onward (edge, j) (List.mk_mem_zipIdx_iff_getElem?.2 place)
    simp only [Route.crosses, Option.any_eq_true, Bool.or_eq_true, List.all_eq_true] at crosses
    obtain ⟨passes, tested, rest⟩ := crosses
    have tested : edge.1.letter.guard (e.at v) = passes := edge.1.guard.sound tested v
    obtain rfl : true = passes := by rw [← tested, letter]; exact Eq.symm ‹_›
    obtain ⟨R, read, pieces, cut, Q, readAll, next, listed, shown⟩ := rest.resolve_left (by decide)
    rw [List.foldl_cons, List.foldl_append]
    refine ih _ p next _ _ u listed (fun z isZero => ?_) accepted later
    obtain ⟨k, place⟩ := List.getElem?_of_mem isZero
    have zero := Multiples.shows_sound (shown (z, k) (List.mk_mem_zipIdx_iff_getElem?.2 place)) vanish (v ·)
    rw [Poly.put_at, interleaved_at, Bank.read_at read, Bank.readAll_at runs readAll,
      ← edge.1.pieces.sound cut v, letter] at zero
    simpa using zero

end Route

theorem identity_through [Tables] (guard : Accepts .forward p i) (C : Turns) (a : Joint S T f x)
    (b : Joint S T g y) (A : Alphabet) (stations : List Station)
    (each : ∀ station ∈ stations, Route.serves ⟨C, S, T, table i, A, stations⟩ (.mix 1 x (-1) y) station)
    (h : (table i).start == 0 && T.sound && C.first.all fun state =>
      (Route.zerosAt ⟨C, S, T, table i, A, stations⟩ (state, 0)).any fun zeros =>
        zeros.all (·.at (fun _ => 0) (interleaved (S.state []) (T.state [])) == 0)) :
    ∀ t, p t ∧ C.toMap.defined t → f t (C.toMap t) = g t (C.toMap t) := fun t ⟨passes, defined⟩ => by
  simp only [Bool.and_eq_true, beq_iff_eq, List.all_eq_true, Option.any_eq_true] at h
  obtain ⟨state, isFirst, image⟩ := C.mem_images defined
  obtain ⟨zeros, listed, vanish⟩ := h.2 state isFirst
  have accepted : (table i).value 0 (.of t) = 1 := by
    simpa [Mode.spell, passes, reading, h.1.1] using (guard (.of t)).symm
  have zero := Route.sound ⟨C, S, T, table i, A, stations⟩ h.1.2 each t _ _ _ _ _ _ listed vanish accepted image
  have difference : f t (C.toMap t) - g t (C.toMap t) = (0 : Int) := (a.sub b t _).trans (congrArg _ zero)
  rw [Rat.intCast_zero] at difference
  clear h zero; grind

end
end Certify.Method
