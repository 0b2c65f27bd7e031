import Certify.Method.Automata.Entries
/-! A tuple is read as a word, and a table is a machine with weights that reads words. -/
namespace Certify.Method

/-- Only the word of a palindrome of odd length ends in `middle`. -/
inductive Word
  | nil
  | middle (b : Int)
  | cons (b : Int) (rest : Word)
  deriving DecidableEq

def Word.letters : Word → Tuple
  | nil => []
  | middle b => [b]
  | cons b w => b :: w.letters

def Word.mirrored : Word → Tuple
  | nil => []
  | middle b => [b]
  | cons b w => b :: w.mirrored ++ [b]

/-- Whether a word may be used: one with a middle only if the letters come in pairs. -/
def Word.ok (paired : Bool) : Word → Bool
  | nil => true
  | middle _ => paired
  | cons _ w => w.ok paired

/-- From the left, from the right, or from both ends of a palindrome inwards. -/
inductive Mode | forward | backward | mirror

def Mode.spell : Mode → Word → Tuple
  | forward, w => w.letters
  | backward, w => w.letters.reverse
  | mirror, w => w.mirrored

def Mode.paired : Mode → Bool
  | mirror => true
  | _ => false

/-- On the letter `b`, go to the state `next` and add `base + slope * b`. -/
structure Cell where
  next : Nat
  base : Int
  slope : Int

def Cell.weight (c : Cell) (b : Int) : Int := c.base + c.slope * b

def Cell.on (c : Cell) (e : Entry) : Entry :=
  match c.slope with
  | .ofNat 0 => .const c.base
  | _ => .make (c.weight e.base) (c.slope * e.slope) e.var

theorem Cell.on_at (c : Cell) : (c.on e).at v = c.weight (e.at v) := by
  unfold on; split
  · simp_all [weight]
  · rw [Entry.make_at]; grind [weight, Entry.at]

/-- A state: what it adds at the end, and its cells for a letter and for a middle. -/
structure Row where
  stop : Int
  cells : List Cell
  middles : List Cell

structure Table where
  alphabet : Alphabet
  paired : Bool
  start : Int
  rows : List Row

/-- `List.getD`, in a form that the kernel computes faster. -/
noncomputable def nth (l : List α) (default : α) : Nat → α :=
  l.rec (fun _ => default) fun a _ rest n => n.rec a fun m _ => rest m

theorem nth_eq (l : List α) : nth l d n = l.getD n d := by
  induction l generalizing n with
  | nil => rfl
  | cons a l ih => cases n with
    | zero => rfl
    | succ n => exact ih

/-- `List.any`, likewise. -/
noncomputable def anyOf (l : List α) (p : α → Bool) : Bool :=
  l.rec false fun a _ rest => (p a).rec rest true

theorem anyOf_eq (l : List α) : anyOf l p = l.any p := by
  induction l with
  | nil => rfl
  | cons a l ih => rw [List.any_cons, ← ih, anyOf]; dsimp only; cases p a <;> rfl

noncomputable section
namespace Table

def row (T : Table) (q : Nat) : Row := nth T.rows ⟨0, [], []⟩ q

def cell (T : Table) (middle : Bool) (q : Nat) (b : Int) : Cell :=
  nth (bif middle && T.paired then (T.row q).middles else (T.row q).cells) ⟨q, 0, 0⟩
    (T.alphabet.classOf b)

def value (T : Table) : Nat → Word → Int
  | q, .nil => (T.row q).stop
  | q, .middle b => (T.cell true q b).weight b + (T.row (T.cell true q b).next).stop
  | q, .cons b w => (T.cell false q b).weight b + T.value (T.cell false q b).next w

/-- A state with no cells: whatever follows, its value is the same. -/
def settled (T : Table) (q : Nat) : Bool := (T.row q).cells.isEmpty && (T.row q).middles.isEmpty

theorem cell_settled (T : Table) (h : T.settled q) : T.cell m q b = ⟨q, 0, 0⟩ := by
  simp [settled] at h
  simp [cell, h, nth_eq]

theorem value_settled (T : Table) (h : T.settled q) : T.value q w = (T.row q).stop := by
  induction w <;> simp_all [value, cell_settled, Cell.weight]

/-- The next state and the weight, if all values of the entry have the same cell. -/
def move (T : Table) (middle : Bool) (q : Nat) (e : Entry) : Option (Nat × Entry) :=
  bif T.alphabet.sees e || T.settled q
  then some ((T.cell middle q e.base).next, (T.cell middle q e.base).on e) else none

theorem move_at (T : Table) (h : T.move m q e = some (p, x)) (v) :
    (T.cell m q (e.at v)).next = p ∧ (T.cell m q (e.at v)).weight (e.at v) = x.at v := by
  simp only [move, cond_eq_ite, Bool.or_eq_true] at h
  split at h <;> cases h
  have : T.cell m q (e.at v) = T.cell m q e.base := by
    rcases ‹_ ∨ _› with h | h
    · simp only [cell, Alphabet.classOf_at _ h]
    · simp only [cell_settled _ h]
  simp [this, Cell.on_at]

end Table

/-- Tables by number, as a search tree. -/
inductive Shelf
  | leaf (table : Table)
  | fork (even odd : Shelf)

def Shelf.get (s : Shelf) : Nat → Table :=
  s.rec (fun T _ => T) fun _ _ even odd i => bif Nat.beq (Nat.mod i 2) 0
    then even (Nat.div i 2) else odd (Nat.div i 2)

/-- All the tables of an export. -/
class Tables where
  shelf : Shelf

def table [Tables] (i : Nat) : Table := Tables.shelf.get i

/-- What table number `i` gives for a whole word. -/
def reading [Tables] (i : Nat) (w : Word) : Int := (table i).start + (table i).value 0 w

/-- Table `i` computes `scale` times the statistic. -/
def Computes [Tables] (mode : Mode) (s : Statistic) (i scale : Nat) : Prop :=
  ∀ w, s (mode.spell w) * scale = reading i w

/-- Table `i` gives 1 where the property holds, and 0 elsewhere. -/
def Accepts [Tables] (mode : Mode) (p : Property) (i : Nat) : Prop :=
  ∀ w, ((p (mode.spell w)).toNat : Int) = reading i w

def Word.of : Tuple → Word
  | [] => .nil
  | b :: t => .cons b (.of t)

@[simp] theorem Word.letters_of : (Word.of t).letters = t := by induction t <;> simp_all [of, letters]
@[simp] theorem Word.ok_of : (Word.of t).ok p := by induction t <;> simp_all [of, ok]
theorem Word.ok_paired (w : Word) : w.ok true := by induction w <;> simp_all [ok]

theorem Table.value_of (T : Table) (h : T.paired = false) (w : Word) :
    T.value q (.of w.letters) = T.value q w := by
  induction w generalizing q <;> simp_all [Word.of, Word.letters, value, cell]

/-- Where letters are not paired, a middle is read as any other letter. -/
theorem every_word [Tables] {mode : Mode} {P : Tuple → Int → Prop}
    (same : (table i).paired = mode.paired)
    (h : ∀ w, w.ok mode.paired → P (mode.spell w) (reading i w)) (w : Word) :
    P (mode.spell w) (reading i w) := by
  cases mode
  case mirror => exact h w w.ok_paired
  all_goals simpa [Mode.spell, reading, Table.value_of _ same] using h (.of w.letters) (by simp)

end
end Certify.Method
