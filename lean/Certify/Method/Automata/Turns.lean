import Certify.Method.Automata.Systems
/-! A map whose cases change their entries in turn is a machine that makes choices. Its state is a
case and a place in it. The states that the entries so far allow tell whether the map has a value. -/
namespace Certify.Method
noncomputable section

/-- A way to compute a list of entries, as runs: the length of each, and its entry. -/
structure Pieces (f : Int → Tuple) where
  on : Entry → Option (List (Entry × Entry))
  sound : on e = some l → ∀ v,
    f (e.at v) = l.flatMap fun (length, entry) => .replicate (length.at v).toNat (entry.at v)

def Pieces.nil : Pieces fun _ => [] := ⟨fun _ => some [], by simp⟩

def Pieces.run {n a : Int → Int} (length : Term fun x => n (x 0)) (entry : Term fun x => a (x 0)) :
    Pieces fun b => .replicate (n b).toNat (a b) where
  on e := (length.on [e]).bind fun k => (entry.on [e]).map fun x => [(k, x)]
  sound {e _} h v := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨k, first, x, second, rfl⟩ := h
    have first : n (e.at v) = _ := length.sound first v
    have second : a (e.at v) = _ := entry.sound second v
    simp [first, second]

def Pieces.append (a : Pieces f) (b : Pieces g) : Pieces fun x => f x ++ g x where
  on e := (a.on e).bind fun l => (b.on e).map (l ++ ·)
  sound h v := by
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
    obtain ⟨l, first, m, second, rfl⟩ := h
    rw [a.sound first, b.sound second, List.flatMap_append]

structure Lettered where
  letter : Letter
  guard : Guard fun x => letter.guard (x 0)
  pieces : Pieces letter.image

structure Turn where
  letters : List Lettered
  start : Nat
  stop : Nat

abbrev Turns := List Turn

namespace Turns

def turn (C : Turns) (k : Nat) : Turn := C.getD k ⟨[], 0, 0⟩

def images (C : Turns) (s : Nat × Nat) : Case :=
  spelling ((C.turn s.1).letters.map (·.letter)) (C.turn s.1).start (C.turn s.1).stop s.2

def first (C : Turns) : List (Nat × Nat) := (List.range C.length).map (·, 0)
def toMap (C : Turns) : Map := byCases (C.first.map C.images)

/-- The letters that may come next, each with the state after it. -/
def edges (C : Turns) (s : Nat × Nat) : List (Lettered × Nat × Nat) :=
  (nextPlaces (C.turn s.1).start (C.turn s.1).stop s.2).filterMap fun j =>
    (C.turn s.1).letters[j]?.map (·, s.1, j + 1)

def final (C : Turns) (s : Nat × Nat) : Bool :=
  (C.turn s.1).letters.length ∈ nextPlaces (C.turn s.1).start (C.turn s.1).stop s.2

theorem images_nil (C : Turns) : C.images s [] = if C.final s then [[]] else [] := by
  simp [images, spelling, final]

theorem images_cons (C : Turns) : C.images s (b :: t) = (C.edges s).flatMap fun edge =>
    if edge.1.letter.guard b then (C.images edge.2 t).map (edge.1.letter.image b ++ ·) else [] := by
  rw [images, spelling, edges]
  generalize nextPlaces _ _ _ = places
  induction places with
  | nil => rfl
  | cons j rest ih =>
    rw [List.flatMap_cons, ih, List.filterMap_cons, List.getElem?_map]
    cases (C.turn s.1).letters[j]? <;> simp [images]

def ways (C : Turns) (states : List (Nat × Nat)) (t : Tuple) : Nat :=
  (states.flatMap (C.images · t)).length

def scan (C : Turns) : Scan (List (Nat × Nat)) where
  value states t := (C.ways states t == 1).toNat
  move states e :=
    let edges := states.flatMap C.edges
    if edges.all fun edge => (edge.1.guard.on [e]).isSome
    then some ((edges.filter (·.1.guard.on [e] == some true)).map (·.2), .const 0) else none
  move_eq {states e _ _} h v t := by
    obtain ⟨decided, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 h
    rw [Entry.const_at, Int.zero_add]
    congr 3
    simp only [ways, images_cons, ← List.flatMap_assoc]
    clear h
    generalize states.flatMap C.edges = edges at decided
    induction edges with
    | nil => rfl
    | cons edge rest ih =>
      have both := Bool.and_eq_true_iff.1 decided
      obtain ⟨yes, found⟩ := Option.isSome_iff_exists.1 both.1
      have passes : edge.1.letter.guard (e.at v) = yes := edge.1.guard.sound found v
      rw [List.flatMap_cons, List.length_append, ih both.2, List.filter_cons, found, passes]
      cases yes <;> simp

theorem image_eq (C : Turns) : C.toMap.image t =
    match C.first.flatMap (C.images · t) with | [u] => some u | _ => none := by
  simp only [toMap, byCases, List.flatMap_map]; rfl

theorem mem_images (C : Turns) (h : C.toMap.defined t) : ∃ s ∈ C.first, C.toMap t ∈ C.images s t := by
  refine List.mem_flatMap.1 ?_
  rw [Map.defined, image_eq] at h
  rw [Map.apply, image_eq]
  generalize C.first.flatMap (C.images · t) = l at h
  match l with
  | [u] => exact .head _
  | [] | _ :: _ :: _ => cases h

end Turns

theorem Accepts.defined [Tables] (C : Turns) (W) (h : C.scan.check C.first i W) :
    Accepts .forward C.toMap.defined i := fun w => by
  rw [← C.scan.sound h w, Map.defined, C.image_eq]
  show _ = (((C.first.flatMap (C.images · w.letters)).length == 1).toNat : Int)
  rw [Mode.spell]
  match C.first.flatMap (C.images · w.letters) with
  | [] | [_] | _ :: _ :: _ => rfl

end
end Certify.Method
