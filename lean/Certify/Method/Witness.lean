import Lean.Data.Json
import Lean.Elab.SyntheticMVars
import Lean.Elab.Tactic.ElabTerm
import Lean.Meta.Closure
/-! `witness% "JSON"` is a value of the expected type. Lean reads a large value much faster this way
than from its usual notation, and the kernel checks the result as it checks any other term. -/
namespace Certify.Method
open Lean Meta Elab Term

/-- A list or a structure is an array, `none` is null, and a rational is `[numerator, denominator]`.
A value of any other inductive type is an array that starts with the name of its constructor,
in single quotes. -/
partial def valueOf (type : Expr) (json : Json) : MetaM Expr := do
  let fail {α} : MetaM α := throwError "{json} is not a value of {type}"
  let type ← whnfR type
  let .const name levels := type.getAppFn | fail
  let parameters := type.getAppArgs
  let make (constructor : Name) := mkAppN (.const constructor levels) parameters
  match name, json with
  | ``Nat, .num ⟨.ofNat n, 0⟩ => return mkRawNatLit n
  | ``Int, .num ⟨.ofNat n, 0⟩ => return .app (make ``Int.ofNat) (mkRawNatLit n)
  | ``Int, .num ⟨.negSucc n, 0⟩ => return .app (make ``Int.negSucc) (mkRawNatLit n)
  | ``Bool, .bool b => return toExpr b
  | ``Rat, .arr #[a, b] =>
    return mkApp2 (make ``mkRat) (← valueOf (mkConst ``Int) a) (← valueOf (mkConst ``Nat) b)
  | ``Option, .null => return make ``Option.none
  | ``Option, _ => return .app (make ``Option.some) (← valueOf parameters[0]! json)
  | ``List, .arr items =>
    let cons := make ``List.cons
    items.foldrM (init := make ``List.nil) fun item rest =>
      return mkApp2 cons (← valueOf parameters[0]! item) rest
  | _, .arr items =>
    let (constructor, fields) ← match (← getConstInfoInduct name).ctors, items.toList with
      | [only], fields => pure (only, fields)
      | all, .str word :: fields =>
        if all.contains (name.str word) then pure (name.str word, fields) else fail
      | _, _ => fail
    let mut value := make constructor
    let mut signature ← inferType value
    for field in fields do
      let .forallE _ fieldType rest _ := signature | fail
      value := .app value (← valueOf fieldType field)
      signature := rest
    return value
  | _, _ => fail

elab "witness% " text:str : term <= type => do
  let type ← instantiateMVars type
  if type.hasExprMVar then tryPostpone
  valueOf type (← ofExcept (Json.parse (text.getString.map fun x => if x = '\'' then '"' else x)))

/-- `as% e` leaves it to the kernel alone to see that `e` has the expected type. -/
elab "as% " e:term : term <= type => do
  return mkApp2 (.const ``id [← getLevel type]) type (← withSynthesize (elabTerm e none))

/-- As `decide +kernel`, but it does not spend minutes on explaining a failure. Without `zetaDelta`
the elaborator would repeat the kernel's work. -/
elab "evaluate" : tactic => Tactic.closeMainGoalUsing `evaluate fun goal _ => do
  let goal ← instantiateMVars goal
  let computed ← mkAppM ``eagerReduce #[← mkEqRefl (toExpr true)]
  let proof := mkApp3 (mkConst ``of_decide_eq_true) goal (← mkDecide goal).appArg! computed
  try withOptions (Elab.async.set · false) (mkAuxTheorem goal proof (zetaDelta := true))
  catch _ => throwError "the kernel does not accept a witness"

end Certify.Method
