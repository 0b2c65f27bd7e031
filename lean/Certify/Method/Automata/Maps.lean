import Certify.Method.Automata.Properties
/-! A map acts on the known entries at the ends of a tuple, and copies the unknown part. -/
namespace Certify.Method
noncomputable section

/-- A tuple of known entries, or known entries on both sides of an unknown part. -/
inductive Frame
  | closed (entries : List Entry)
  | around (left right : List Entry)
  deriving DecidableEq

namespace Frame

def tuple (v : Values) (inner : Tuple) : Frame → Tuple
  | closed l => l.map (·.at v)
  | around l r => l.map (·.at v) ++ inner ++ r.map (·.at v)

def wrap (before after : List Entry) : Frame → Frame
  | closed l => closed (before ++ l ++ after)
  | around l r => around (before ++ l) (r ++ after)

@[simp] theorem tuple_wrap :
    (wrap a b f).tuple v g = a.map (·.at v) ++ f.tuple v g ++ b.map (·.at v) := by
  cases f <;> simp [wrap, tuple]

def of (mode : Mode) : Shape → Frame
  | .unknown => around [] []
  | .nil => closed []
  | .middle e => closed [e]
  | .cons e s => match mode with
    | .forward => (of mode s).wrap [e] []
    | .backward => (of mode s).wrap [] [e]
    | .mirror => (of mode s).wrap [e] [e]

theorem tuple_of : (of mode s).tuple v (mode.spell w) = mode.spell (s.word v w) := by
  induction s with
  | cons e s ih =>
    cases mode <;> simp only [of, tuple_wrap, ih] <;>
      simp [Mode.spell, Shape.word, Word.letters, Word.mirrored]
  | _ => cases mode <;> simp [of, tuple, Mode.spell, Shape.word, Word.letters, Word.mirrored]

/-- The shape that has this frame, if any has. -/
def shape : Mode → Frame → Shape
  | .forward, closed l => l.foldr .cons .nil
  | .backward, closed l => l.reverse.foldr .cons .nil
  | .mirror, closed l => (l.take (l.length / 2)).foldr .cons
    (if l.length % 2 = 0 then .nil else .middle (l.getD (l.length / 2) (.const 0)))
  | .backward, around _ r => r.reverse.foldr .cons .unknown
  | _, around l _ => l.foldr .cons .unknown

/-- At some place the two lists have entries that are never equal. -/
def clash : List Entry → List Entry → Bool
  | a :: l, b :: m => (Guard.ne (.var 0) (.var 1)).on [a, b] == some true || clash l m
  | _, _ => false

theorem clash_sound (h : clash l m) (v x y) : l.map (·.at v) ++ x ≠ m.map (·.at v) ++ y := by
  fun_induction clash l m with
  | case2 => cases h
  | case1 a l b m ih =>
    simp only [Bool.or_eq_true, beq_iff_eq] at h
    rcases h with h | h
    · have : (a.at v != b.at v) = true := Guard.sound _ h v
      simp_all
    · simp_all

def differs : Frame → Frame → Bool
  | closed l, closed m => l.length != m.length || clash l m
  | around l r, around m s =>
    l.length + r.length != m.length + s.length || clash l m || clash r.reverse s.reverse
  | _, _ => false

theorem differs_sound (h : differs a b) : a.tuple v g ≠ b.tuple v g := by
  intro same
  have lengths := congrArg List.length same
  cases a <;> cases b <;> simp [differs] at h <;> simp [tuple] at lengths
  · exact clash_sound (h.resolve_left (by omega)) v [] [] (by simpa [tuple] using same)
  · rcases h with (h | h) | h
    · omega
    · exact clash_sound h v _ _ (by simpa [tuple] using same)
    · have reversed := congrArg List.reverse same
      simp only [tuple, List.reverse_append, ← List.map_reverse] at reversed
      exact clash_sound h v _ _ reversed

end Frame

/-- The right side of a case, from its variables and its gap. -/
structure Output (f : (Nat → Int) → Tuple → Tuple) where
  on : List Entry → Frame → Option Frame
  sound : on x g = some r → ∀ v u,
    f (fun i => (x.map (·.at v)).getD i 0) (g.tuple v u) = r.tuple v u

def Output.gap : Output fun _ g => g := ⟨fun _ => some, by simp⟩

def Output.list (a : Terms f) : Output fun x _ => f x :=
  ⟨fun x _ => (a.on x).map .closed, fun h v _ => by
    obtain ⟨l, found, rfl⟩ := Option.map_eq_some_iff.1 h
    exact a.sound found v⟩

def Output.append (a : Output f) (b : Output g) : Output fun x u => f x u ++ g x u where
  on x u := match a.on x u, b.on x u with
    | some (.closed l), some r => some (r.wrap l [])
    | some l, some (.closed r) => some (l.wrap [] r)
    | _, _ => none
  sound h v u := by
    split at h <;> cases h <;> rw [a.sound ‹_›, b.sound ‹_›, Frame.tuple_wrap] <;> simp [Frame.tuple]

/-- The rest of a case, from the variables (the last one first) and the gap so far. -/
structure Matcher (R : (Nat → Int) → Tuple → Case) where
  length : Option Nat
  on : List Entry → Frame → Frame → Option (List Frame)
  needs : length = some n → ∀ x g t, t.length ≠ n → R x g t = []
  sound : on x g t = some images → ∀ v u,
    R (fun i => (x.map (·.at v)).getD i 0) (g.tuple v u) (t.tuple v u) = images.map (·.tuple v u)

/-- The first entry and the rest, or `some none` if the tuple is empty. -/
def Frame.first : Frame → Option (Option (Entry × Frame))
  | .closed [] => some none
  | .closed (e :: l) => some (some (e, .closed l))
  | .around [] _ => none
  | .around (e :: l) r => some (some (e, .around l r))

theorem Frame.first_sound (h : Frame.first t = some found) :
    t.tuple v u = found.elim [] fun (e, rest) => e.at v :: rest.tuple v u := by
  unfold first at h; split at h <;> cases h <;> rfl

/-- All but the last `n` entries, and those; or `some none` if there are too few. -/
def Frame.cut (n : Nat) : Frame → Option (Option (Frame × List Entry))
  | .closed l => some <| if n ≤ l.length
    then some (.closed (l.take (l.length - n)), l.drop (l.length - n)) else none
  | .around l r => if n ≤ r.length
    then some (some (.around l (r.take (r.length - n)), r.drop (r.length - n))) else none

theorem Frame.cut_short (h : Frame.cut n t = some none) : (t.tuple v u).length < n := by
  cases t <;> simp_all [cut, tuple]

theorem Frame.cut_sound (h : Frame.cut n t = some (some (g, l))) :
    t.tuple v u = g.tuple v u ++ l.map (·.at v) ∧ l.length = n := by
  cases t <;> simp [cut] at h <;> obtain ⟨h, rfl, rfl⟩ := h <;> simp [tuple] <;> omega

theorem gap_short {rest : Tuple → Case} (needs : ∀ g t, t.length ≠ n → rest g t = [])
    (h : t.length < n) : gap rest t = [] :=
  List.flatMap_eq_nil_iff.2 fun _ _ => needs _ _ (by simp; omega)

theorem gap_append {rest : Tuple → Case} (needs : ∀ g t, t.length ≠ l.length → rest g t = []) :
    gap rest (g ++ l) = rest g l := by
  rw [gap, show (g ++ l).length + 1 = g.length + 1 + l.length by simp; omega, List.range_add,
    List.range_succ, List.flatMap_append, List.flatMap_append,
    List.flatMap_eq_nil_iff.2 fun n _ => needs _ _ (by simp_all; omega),
    (List.flatMap_eq_nil_iff (l := List.map _ _)).2 fun n h => needs _ _ (by simp at h ⊢; omega)]
  simp

namespace Matcher

def yields (guard : Guard p) (image : Output f) : Matcher fun x g => yields (p x) (f x g) where
  length := some 0
  on x g t := match t with
    | .around [] [] => none
    | .closed [] => (guard.on x).bind fun yes => bif yes then (image.on x g).map ([·]) else some []
    | _ => some []
  needs h := by cases h; simp +contextual [Certify.yields]
  sound {x g t images} h v u := by
    split at h
    · cases h
    · obtain ⟨yes, found, h⟩ := Option.bind_eq_some_iff.1 h
      rw [guard.sound found]
      cases yes
      · cases h; rfl
      · obtain ⟨r, found, rfl⟩ := Option.map_eq_some_iff.1 h
        rw [image.sound found]; rfl
    · cases h
      have : t.tuple v u ≠ [] := by cases t <;> simp_all [Frame.tuple]
      simp [Certify.yields, this]

def entry {R : Int → (Nat → Int) → Tuple → Case}
    (rest : Matcher fun x g => R (x 0) (fun i => x (i + 1)) g) :
    Matcher fun x g => entry fun b => R b x g where
  length := rest.length.map (· + 1)
  on x g t := t.first.bind fun | none => some [] | some (e, t) => rest.on (e :: x) g t
  needs h x g t wrong := by
    obtain ⟨n, found, rfl⟩ := Option.map_eq_some_iff.1 h
    cases t with
    | nil => rfl
    | cons b t => exact rest.needs found (fun | 0 => b | i + 1 => x i) g t (by simpa using wrong)
  sound h v u := by
    obtain ⟨first, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [Frame.first_sound found]
    split at h
    · cases h; rfl
    · exact rest.sound h v u

/-- One entry, which has to be equal to the given expression. -/
def the (a : Term f) (rest : Matcher R) : Matcher fun x g => the (f x) (R x g) where
  length := rest.length.map (· + 1)
  on x g t := t.first.bind fun
    | none => some []
    | some (e, t) => (a.on x).bind fun y => ((Guard.eq (.var 0) (.var 1)).on [e, y]).bind
      fun yes => bif yes then rest.on x g t else some []
  needs h x g t wrong := by
    obtain ⟨n, found, rfl⟩ := Option.map_eq_some_iff.1 h
    cases t with
    | nil => rfl
    | cons b t => simp [Certify.the, Certify.entry, rest.needs found x g t (by simpa using wrong)]
  sound h v u := by
    obtain ⟨first, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [Frame.first_sound found]
    split at h
    · cases h; rfl
    · rename_i e t
      simp only [Option.bind_eq_some_iff] at h
      obtain ⟨y, value, yes, equal, h⟩ := h
      have equal : (e.at v == y.at v) = yes := Guard.sound _ equal v
      simp only [Option.elim, Certify.the, Certify.entry, a.sound value]
      cases yes
      · cases h; simp_all
      · rw [if_pos (by simpa using equal)]; exact rest.sound h v u

def gap {R : (Nat → Int) → Tuple → Case} (rest : Matcher R) : Matcher fun x _ => gap (R x) where
  length := none
  on x _ t := rest.length.bind fun n => (t.cut n).bind fun
    | none => some []
    | some (g, l) => rest.on x g (.closed l)
  needs h := nomatch h
  sound h v u := by
    simp only [Option.bind_eq_some_iff] at h
    obtain ⟨n, length, cut, found, h⟩ := h
    split at h
    · cases h; exact gap_short (rest.needs length _) (Frame.cut_short found)
    · obtain ⟨same, rfl⟩ := Frame.cut_sound (v := v) (u := u) found
      rw [same, gap_append (by simpa using rest.needs length _)]
      exact rest.sound h v u

end Matcher

structure Cases (cases : List Case) where
  on : Frame → Option (List Frame)
  sound : on t = some images → ∀ v u, cases.flatMap (· (t.tuple v u)) = images.map (·.tuple v u)

def Cases.nil : Cases [] := ⟨fun _ => some [], by simp⟩

def Frame.known : Frame → Nat
  | .closed l => l.length
  | .around l r => l.length + r.length

def Cases.cons (a : Matcher fun _ _ => case) (rest : Cases cases) : Cases (case :: cases) where
  on t := bif a.length.any (Nat.blt · t.known) then rest.on t
    else (a.on [] (.closed []) t).bind fun l => (rest.on t).map (l ++ ·)
  sound {t _} h v u := by
    simp only [cond_eq_ite, Option.any_eq_true, Nat.blt_eq] at h
    split at h
    · obtain ⟨n, length, long⟩ := ‹∃ _, _›
      rw [List.flatMap_cons, rest.sound h, a.needs length (fun _ => 0) [] _
        (by cases t <;> simp [Frame.tuple, Frame.known] at long ⊢ <;> omega), List.nil_append]
    · simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
      obtain ⟨l, first, m, others, rfl⟩ := h
      rw [List.flatMap_cons, a.sound first v u, rest.sound others, List.map_append]

/-- The shape of the image, or `some none` if the map has no value. -/
structure Action (source target : Mode) (f : Map) where
  on : Shape → Option (Option Shape)
  sound : on s = some image → ∀ v w,
    f.image (source.spell (s.word v w)) = image.map fun s => target.spell (s.word v w)

def Action.byCases (a : Cases cases) : Action mode mode (byCases cases) where
  on s := (a.on (.of mode s)).bind fun
    | [image] => if .of mode (image.shape mode) = image then some (some (image.shape mode)) else none
    | _ => some none
  sound h v w := by
    obtain ⟨images, found, h⟩ := Option.bind_eq_some_iff.1 h
    simp only [Certify.byCases, ← Frame.tuple_of, a.sound found]
    match images with
    | [] | _ :: _ :: _ => cases h; rfl
    | [image] => dsimp only at h; split at h <;> cases h; simp_all

def Action.reverse (mode : Mode) : Action mode mode.opposite reverse :=
  ⟨fun s => some (some s), fun h v w => by
    cases h; exact congrArg some ((Track.reverse mode).sound rfl v w)⟩

def Action.after (a : Action middle target f) (b : Action source middle g) :
    Action source target (f.after g) where
  on s := (b.on s).bind fun | none => some none | some s => a.on s
  sound h v w := by
    obtain ⟨image, found, h⟩ := Option.bind_eq_some_iff.1 h
    simp only [Map.after, b.sound found]
    split at h
    · cases h; rfl
    · exact a.sound h v w

def Action.track (a : Action source target f) : Track source target f.apply where
  on s := (a.on s).map (·.getD .nil)
  sound h v w := by
    obtain ⟨image, found, rfl⟩ := Option.map_eq_some_iff.1 h
    rw [Map.apply, a.sound found]
    cases image <;> cases target <;> rfl

def Track.same : Track mode mode fun t => t := ⟨some, by simp⟩

def Track.andThen (a : Track source middle f) (g : Tuple → Tuple) (b : Track middle target g) :
    Track source target fun t => g (f t) :=
  ⟨fun s => (a.on s).bind b.on, fun h v w => by
    obtain ⟨s, found, h⟩ := Option.bind_eq_some_iff.1 h
    rw [a.sound found, b.sound h]⟩

variable [Tables]

def Test.defined (a : Action mode target f) : Test mode fun t => f.defined t where
  goal truth s := .known ((a.on s).any (·.isSome == truth))
  sound h v := by
    obtain ⟨image, found, h⟩ := (Option.any_eq_true _ _).1 h
    simp [Map.defined, a.sound found, beq_iff_eq.1 h]

def Test.sameTuple (a : Track mode target f) (b : Track mode target g) :
    Test mode fun t => (f t == g t) = true where
  goal truth s := .known <| (a.on s).any fun x => (b.on s).any fun y =>
    bif truth then x == y else (Frame.of target x).differs (.of target y)
  sound {truth s w} h v := by
    simp only [Goal.holds_known, Option.any_eq_true] at h
    obtain ⟨x, first, y, second, h⟩ := h
    rw [a.sound first, b.sound second]
    cases truth
    · simpa [Frame.tuple_of] using Frame.differs_sound (v := v) (g := target.spell w) h
    · simp_all

end
end Certify.Method
