import Certify.Method.Folds.Polynomials
import Certify.Method.Automata.Tables
/-! A fold with no modulus is a polynomial in some atoms. An atom is a function of a word, given by
a polynomial in the first letter and in the atoms of the rest. -/
namespace Certify.Method
noncomputable section

namespace Poly

/-- The even variables are numbers, and the odd ones are atoms. -/
def «at» (p : Poly) (numbers atoms : Nat → Int) : Int :=
  p.value fun i => bif i % 2 == 0 then numbers (i / 2) else atoms (i / 2)

def number (i : Nat) : Poly := var (2 * i)
def atom (i : Nat) : Poly := var (2 * i + 1)
def put (p : Poly) (numbers atoms : Nat → Poly) : Poly :=
  p.subst fun i => bif i % 2 == 0 then numbers (i / 2) else atoms (i / 2)

@[simp] theorem nil_at : «at» [] x y = 0 := rfl
@[simp] theorem const_at : (const k).at x y = k := const_value
@[simp] theorem number_at : (number i).at x y = x i := by simp [number, «at»]
@[simp] theorem atom_at : (atom i).at x y = y i := by
  simp [atom, «at», show (2 * i + 1) / 2 = i by omega]
@[simp] theorem mul_at : (mul p q).at x y = p.at x y * q.at x y := mul_value
@[simp] theorem mix_at : (mix j p k q).at x y = j * p.at x y + k * q.at x y := mix_value
theorem same_at (h : same p q) (x y) : p.at x y = q.at x y := same_value h

@[simp] theorem put_at : (put p f g).at x y = p.at (fun i => (f i).at x y) fun i => (g i).at x y := by
  simp only [put, «at», subst_value]
  congr; funext i; cases i % 2 == 0 <;> rfl

theorem getD_at (l : List Poly) : (l.getD i []).at x y = (l.map (·.at x y)).getD i 0 := by
  simp only [List.getD_eq_getElem?_getD, List.getElem?_map]; cases l[i]? <;> rfl

def sameAll : List Poly → List Poly → Bool
  | [], [] => true
  | p :: l, q :: m => same p q && sameAll l m
  | _, _ => false

theorem sameAll_at (h : sameAll l m) (x y) : l.map (·.at x y) = m.map (·.at x y) := by
  fun_induction sameAll l m with
  | case2 p l q m ih =>
    have both := Bool.and_eq_true_iff.1 h
    rw [List.map_cons, ih both.2, same_at both.1]; rfl
  | _ => simp_all

def ofEntry (e : Entry) : Poly := if e.slope = 0 then const e.base else mix e.base (const 1) e.slope (number e.var)

@[simp] theorem ofEntry_at {v : Values} : (ofEntry e).at (v ·) y = e.at v := by
  unfold ofEntry; split <;> simp [Entry.at, *]

end Poly

def IsPoly (f : (Nat → Int) → Int) (p : Poly) : Prop := ∀ x y, f x = p.at x y
def ArePolys (f : (Nat → Int) → List Int) (l : List Poly) : Prop := ∀ x y, f x = l.map (·.at x y)

namespace IsPoly

theorem const (k : Int) : IsPoly (fun _ => k) (.const k) := by simp [IsPoly]
theorem var (i : Nat) : IsPoly (fun x => x i) (.number i) := by simp [IsPoly]
theorem add (a : IsPoly f p) (b : IsPoly g q) : IsPoly (fun x => f x + g x) (.mix 1 p 1 q) :=
  fun x y => by simp [a x y, b x y]
theorem sub (a : IsPoly f p) (b : IsPoly g q) : IsPoly (fun x => f x - g x) (.mix 1 p (-1) q) :=
  fun x y => by simp [a x y, b x y, Int.sub_eq_add_neg]
theorem neg (a : IsPoly f p) : IsPoly (fun x => -f x) (.mix (-1) p 0 []) := fun x y => by simp [a x y]
theorem mul (a : IsPoly f p) (b : IsPoly g q) : IsPoly (fun x => f x * g x) (p.mul q) :=
  fun x y => by simp [a x y, b x y]

end IsPoly

theorem ArePolys.nil : ArePolys (fun _ => []) [] := fun _ _ => rfl
theorem ArePolys.cons (a : IsPoly f p) (rest : ArePolys g l) : ArePolys (fun x => f x :: g x) (p :: l) :=
  fun x y => by simp [a x y, rest x y]

/-- In `middle` and `step`, number 0 is the letter. -/
structure Atom where
  nil : Int
  middle : Poly
  step : Poly

/-- All the atoms of an export. -/
class Atoms where
  list : List Atom

variable [Atoms]

def atomOf : Nat → Atom := nth Atoms.list ⟨0, [], []⟩

def atoms : Word → Nat → Int
  | .nil, i => (atomOf i).nil
  | .middle b, i => (atomOf i).middle.at (fun _ => b) fun _ => 0
  | .cons b w, i => (atomOf i).step.at (fun _ => b) (atoms w)

/-- The atoms of a word that is empty, that is the middle `b`, or that starts with `b`. -/
def atNil (i : Nat) : Poly := .const (atomOf i).nil
def atMiddle (b : Poly) (i : Nat) : Poly := (atomOf i).middle.put (fun _ => b) fun _ => []
def atCons (b : Poly) (i : Nat) : Poly := (atomOf i).step.put (fun _ => b) .atom

@[simp] theorem atNil_at : (atNil i).at x y = atoms .nil i := by simp [atNil, atoms]
@[simp] theorem atMiddle_at : (atMiddle b i).at x y = atoms (.middle (b.at x y)) i := by
  simp [atMiddle, atoms]
@[simp] theorem atCons_at : (atCons b i).at x (atoms w) = atoms (.cons (b.at x (atoms w)) w) i := by
  simp [atCons, atoms]

/-- The statistic is this polynomial in the atoms. -/
def Expressed (mode : Mode) (s : Statistic) (p : Poly) : Prop :=
  ∀ w x, s (mode.spell w) = p.at x (atoms w)

/-- `steps` gives the registers after a letter, and `after` those after a word. In both, number 0 is
the letter, and the registers follow. -/
structure Run where
  steps : List Poly
  after : List Poly

namespace Run

def step (R : Run) (r : List Poly) : List Poly :=
  R.steps.map (·.put ((.number 0 :: r).getD · []) fun _ => [])
def through (R : Run) (r : List Poly) (atoms : Nat → Poly) : List Poly :=
  R.after.map (·.put (([] :: r).getD · []) atoms)

def check (R : Run) (mode : Mode) : Bool :=
  let r := (List.range R.steps.length).map fun i => Poly.number (i + 1)
  Poly.sameAll (R.through r atNil) r && Poly.sameAll (R.through r (atMiddle (.number 0))) (R.step r) &&
  Poly.sameAll (R.through r (atCons (.number 0))) (match mode with
    | .forward => R.through (R.step r) .atom
    | .backward => R.step (R.through r .atom)
    | .mirror => R.step (R.through (R.step r) .atom))

variable {step : (Nat → Int) → Int → List Int}

theorem sound (R : Run) (steps : ArePolys (fun x => step (fun i => x (i + 1)) (x 0)) R.steps)
    (h : R.check mode) (w : Word) (r : List Int) (length : r.length = R.steps.length) :
    (mode.spell w).foldl (fun r b => step (r.getD · 0) b) r =
      R.after.map (·.at ((0 :: r).getD · 0) (atoms w)) := by
  have one (l x y) : (R.step l).map (·.at x y) = step ((l.map (·.at x y)).getD · 0) (x 0) := by
    simp only [Run.step, List.map_map, Function.comp_def, Poly.put_at, Poly.getD_at]
    rw [← steps]; simp
  have whole (l a x y) : (R.through l a).map (·.at x y) =
      R.after.map (·.at ((0 :: l.map (·.at x y)).getD · 0) fun i => (a i).at x y) := by
    simp only [through, List.map_map, Function.comp_def, Poly.put_at, Poly.getD_at]; rfl
  have registers (b y) (r : List Int) (length : r.length = R.steps.length) :
      ((List.range R.steps.length).map fun i => Poly.number (i + 1)).map
        (·.at ((b :: r).getD · 0) y) = r :=
    List.ext_getElem (by simp [length]) (by simp +contextual)
  have longer (r b) : (step r b).length = R.steps.length := by
    simpa using congrArg List.length (steps (fun | 0 => b | i + 1 => r i) r)
  simp only [check, Bool.and_eq_true] at h
  induction w generalizing r with
  | nil =>
    have := Poly.sameAll_at h.1.1 ((0 :: r).getD · 0) fun _ => 0
    simp only [whole, registers _ _ r length, atNil_at] at this
    rw [this]; cases mode <;> rfl
  | middle b =>
    have := Poly.sameAll_at h.1.2 ((b :: r).getD · 0) fun _ => 0
    simp only [whole, one, registers _ _ r length, atMiddle_at, Poly.number_at] at this
    exact Eq.trans (by cases mode <;> rfl) this.symm
  | cons b w ih =>
    have := Poly.sameAll_at h.2 ((b :: r).getD · 0) (atoms w)
    cases mode <;>
      simp only [whole, one, registers _ _ r length, atCons_at, Poly.number_at, Poly.atom_at,
        List.getD_cons_zero] at this <;>
      simp only [Mode.spell, Word.letters, Word.mirrored, List.reverse_cons, List.foldl_append,
        List.foldl_cons, List.foldl_nil] at ih ⊢ <;>
      rw [this, ih _ (by first | exact length | exact longer _ _)]

def value (R : Run) (first : List Int) (result : Poly) : Poly :=
  result.put (([] :: R.through (first.map .const) .atom).getD · []) fun _ => []

end Run

theorem Expressed.fold {step : (Nat → Int) → Int → List Int} {result : (Nat → Int) → Int}
    (steps : ArePolys (fun x => step (fun i => x (i + 1)) (x 0)) l)
    (last : IsPoly (fun x => result fun i => x (i + 1)) q) (after : List Poly)
    (h : Run.check ⟨l, after⟩ mode && first.length == l.length && (Run.value ⟨l, after⟩ first q).same p) :
    Expressed mode (folded first step result) p := fun w x => by
  simp only [Bool.and_eq_true, beq_iff_eq] at h
  rw [← Poly.same_at h.2, Run.value, Poly.put_at, ← last, folded, Run.sound ⟨l, after⟩ steps h.1.1 w _ h.1.2]
  simp only [Run.through, Poly.getD_at, List.map_cons, List.map_map, Function.comp_def, Poly.put_at,
    Poly.const_at, Poly.atom_at, Poly.nil_at, List.map_id', List.getD_cons_succ]

omit [Atoms]

theorem folded_negate (first step result) (t : Tuple) :
    folded first step result (negate t) = folded first (fun r b => step r (-b)) result t := by
  simp [folded, negate, Map.apply, List.foldl_map]

theorem Poly.value_emod {x y : Nat → Int} (same : ∀ i, x i % m = y i % m) :
    Poly.value x p % m = Poly.value y p % m := by
  have times {a b c d : Int} (h : a % m = b % m) (g : c % m = d % m) : a * c % m = b * d % m := by
    rw [Int.mul_emod, h, g, ← Int.mul_emod]
  have powers (l : Powers) (i) : l.value x i % m = l.value y i % m := by
    induction l generalizing i with
    | nil => rfl
    | cons e l ih =>
      refine times ?_ (ih _)
      induction e with
      | zero => simp
      | succ e more => rw [Int.pow_succ, Int.pow_succ]; exact times more (same i)
  induction p with
  | nil => rfl
  | cons term p ih => rw [Poly.value, Poly.value, Int.add_emod, ih, times rfl (powers _ _), ← Int.add_emod]

/-- The remainder of a fold is that of the same fold with a modulus. -/
theorem folded_emod {step : (Nat → Int) → Int → List Int} {result : (Nat → Int) → Int}
    (steps : ArePolys (fun x => step (fun i => x (i + 1)) (x 0)) l)
    (last : IsPoly (fun x => result fun i => x (i + 1)) q) (first) (m r : Int) (t : Tuple) :
    (∃ k : Int, folded first step result t - r = m * k) ↔
      fold first m step (fun own => (result own - r) % m == 0) t := by
  have polys (p : Poly) (b : Int) (u v : List Int) (h : u.map (· % m) = v.map (· % m)) :
      p.at ((b :: u).getD · 0) (fun _ => 0) % m = p.at ((b :: v).getD · 0) (fun _ => 0) % m := by
    refine Poly.value_emod fun i => ?_
    have := congrArg (·[i / 2]?.getD 0) (congrArg (b % m :: ·) h)
    simp only [← List.map_cons (f := (· % m)), List.getElem?_map] at this
    cases i % 2 == 0
    · rfl
    · simp only [cond_true, List.getD_eq_getElem?_getD]
      revert this; cases (b :: u)[i / 2]? <;> cases (b :: v)[i / 2]? <;> simp
  have runs (u v : List Int) (h : u.map (· % m) = v.map (· % m)) :
      (t.foldl (fun r b => step (r.getD · 0) b) u).map (· % m) =
        (t.foldl (fun r b => (step (r.getD · 0) b).map (· % m)) v).map (· % m) := by
    induction t generalizing u v with
    | nil => exact h
    | cons b t ih =>
      refine ih _ _ ?_
      have (u : List Int) : step (u.getD · 0) b = _ := steps ((b :: u).getD · 0) fun _ => 0
      simp only [this, List.map_map, Function.comp_def, Int.emod_emod]
      exact List.map_congr_left fun p _ => polys p b u v h
  have (u : List Int) : result (u.getD · 0) = _ := last ((0 :: u).getD · 0) fun _ => 0
  simp only [folded, fold, this, beq_iff_eq, ← Int.emod_eq_emod_iff_emod_sub_eq_zero]
  rw [← polys q 0 _ _ (runs first _ (by simp [Function.comp_def])), Int.emod_eq_emod_iff_emod_sub_eq_zero,
    ← Int.dvd_iff_emod_eq_zero]
  exact exists_congr fun k => by rw [← Rat.intCast_sub, ← Rat.intCast_mul, Rat.intCast_inj]

end
end Certify.Method
