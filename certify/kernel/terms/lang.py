"""The forms of terms: a class for each form, and a union for each sort.

The language reference gives the meaning of each. Guards and sums call the entry `b`, claims and
sequences call their index `c`, and a sum over roots calls the root `x`. This file only declares.
"""

from __future__ import annotations

from typing import Generic, TypeAlias, TypeVar

from certify.kernel.terms.term import Form, Terms

# The leaves beside `int`. `schema.require` says which strings each allows.
Name: TypeAlias = str
Op: TypeAlias = str
Pairing: TypeAlias = str
Text: TypeAlias = str

_First = TypeVar("_First", covariant=True)
_Second = TypeVar("_Second", covariant=True)
_Third = TypeVar("_Third", covariant=True)


class Shorthand(Form):
    """A form that `rewriting.bare` writes out, so that no engine meets it."""


class Internal(Form):
    """A form that the kernel writes for itself, and that no statement may hold."""


# Forms that several sorts share. The unions at the end give the sorts of their fields.


class Def(Shorthand, Generic[_First], tag="def"):
    """A definition, which means what its body does."""

    name: Name
    body: _First


class Int(Form, tag="int"):
    value: int


class Neg(Shorthand, Generic[_First], tag="neg"):
    operand: _First


class Add(Form, Generic[_First, _Second], tag="add"):
    left: _First
    right: _Second


class Sub(Shorthand, Generic[_First, _Second], tag="sub"):
    left: _First
    right: _Second


class Mul(Form, Generic[_First, _Second], tag="mul"):
    left: _First
    right: _Second


class Div(Form, Generic[_First, _Second], tag="div"):
    left: _First
    right: _Second


class Mod(Form, Generic[_First, _Second], tag="mod"):
    left: _First
    right: _Second


class Pow(Form, Generic[_First, _Second], tag="pow"):
    left: _First
    right: _Second


class If(Form, Generic[_First, _Second, _Third], tag="if"):
    condition: _First
    then: _Second
    otherwise: _Third


class Always(Form, tag="true"):
    """The condition or property that always holds."""


class Not(Form, Generic[_First], tag="not"):
    operand: _First


class Cmp(Form, Generic[_First, _Second], tag="cmp"):
    op: Op
    left: _First
    right: _Second


class And(Form, Generic[_First, _Second], tag="and"):
    left: _First
    right: _Second


class Or(Form, Generic[_First, _Second], tag="or"):
    left: _First
    right: _Second


class Max(Shorthand, Generic[_First, _Second], tag="max"):
    left: _First
    right: _Second


class Min(Shorthand, Generic[_First, _Second], tag="min"):
    left: _First
    right: _Second


# Numbers and sequences


class Var(Form, tag="var"):
    name: Name


class Pi(Form, tag="pi"):
    """It has no exact value, and so can only be a factor in a limit."""


class Abs(Form, tag="abs"):
    operand: Number


class Delta(Shorthand, tag="delta"):
    left: Number
    right: Number


class Size(Shorthand, tag="size"):
    over: Set


class Total(Form, tag="total"):
    statistic: Statistic
    over: Set


class Mean(Shorthand, tag="mean"):
    statistic: Statistic
    over: Set


class Variance(Shorthand, tag="variance"):
    statistic: Statistic
    over: Set


class At(Form, tag="at"):
    """A statistic of one tuple."""

    statistic: Statistic
    entries: Terms[int]


class Call(Form, tag="call"):
    sequence: Sequence
    argument: Number


class Previous(Form, tag="previous"):
    """a(c - back), in the rule of a recurrence a."""

    back: int


class Root(Form, tag="root"):
    """The real root; but the square root of -x is i times that of x."""

    operand: Number
    degree: int


class Conj(Form, tag="conj"):
    operand: Number


class RootSum(Form, tag="rootsum"):
    """The sum over the roots x."""

    polynomial: Number
    body: Number


class Binomial(Form, tag="binomial"):
    """Of integers; 0 unless 0 <= lower <= upper."""

    upper: Number
    lower: Number


class Summation(Form, tag="summation"):
    variable: Var
    low: Number
    high: Number
    body: Number


class Coefficient(Form, tag="coefficient"):
    """That of x^across y^down."""

    function: Function
    across: Number
    down: Number


class Subtotal(Form, tag="subtotal"):
    """The total over those elements of the set at which `marked op value`."""

    statistic: Statistic
    over: Set
    marked: Statistic
    op: Op
    value: Number


class Counted(Internal, tag="counted"):
    """What a total becomes once it has been counted."""

    series: Series
    size: Number


class Series(Internal, tag="series"):
    """0 below `base`, then the first terms over `unit`, and then what the factors' rule gives."""

    base: int
    unit: int
    first_terms: Terms[int]
    factors: Terms[Terms[int]]


class Function(Form, tag="fraction"):
    """A function of x and y, as a series in x, and then in y."""

    body: Number


class Formula(Form, tag="formula"):
    body: Number


class Recurrence(Form, tag="recurrence"):
    """`initial` has the values from the index `first` on."""

    rule: Number
    first: int
    initial: Terms[Number]


# Statistics


class Sum(Form, tag="sum"):
    each: Number


class Absolute(Shorthand, tag="absolute"):
    operand: Statistic


class Count(Form, tag="count"):
    items: Terms[Item]


class Pairs(Form, tag="pairs"):
    """How many pairs of entries a, b pass."""

    kind: Pairing
    condition: Condition


class Linear(Form, tag="linear"):
    """A fold with no modulus."""

    registers: Terms[Var]
    initial: Terms[int]
    entry: Var
    steps: Terms[Number]
    result: Number


class Running(Internal, tag="running"):
    """The fold with these fields, which is a sum with finite memory."""

    registers: Terms[Var]
    initial: Terms[int]
    entry: Var
    steps: Terms[Number]
    result: Number


class After(Form, tag="after"):
    statistic: Statistic
    map: Map


class Given(Form, tag="given"):
    """A number in the claim's c. `sequences.given` writes it out for each c of a finite range."""

    number: Number


class Opaque(Form, tag="opaque"):
    """An invariant, known only through axioms."""

    name: Name


class Least(Form, tag="least"):
    statistic: Statistic
    among: Relatives


class Greatest(Shorthand, tag="greatest"):
    statistic: Statistic
    among: Relatives


class The(Form, tag="the"):
    """The statistic at the only relative."""

    statistic: Statistic
    among: Relatives


class NumberOf(Form, tag="number_of"):
    """How many relatives there are."""

    among: Relatives


# Properties


class Fold(Form, tag="fold"):
    registers: Terms[Var]
    initial: Terms[int]
    modulus: int
    entry: Var
    steps: Terms[Number]
    accept: Condition


class Match(Form, tag="match"):
    """The whole tuple matches."""

    items: Terms[Item]


class Exists(Form, tag="exists"):
    among: Relatives


class Unique(Form, tag="unique"):
    among: Relatives


class Each(Form, tag="each"):
    """`left` is taken at the tuple, and `right` at each relative."""

    op: Op
    left: Statistic
    right: Statistic
    among: Relatives


class Passes(Internal, tag="passes"):
    """The statistic, as b, passes the condition."""

    statistic: Statistic
    condition: Condition


class Valued(Internal, tag="valued"):
    """It holds only where the term has a value, but perhaps not everywhere there."""

    term: Statistic | Property


class Mapped(Internal, tag="mapped"):
    """The map has a value."""

    map: Map


class Image(Internal, tag="image"):
    """The map has a value, and that has the property."""

    property: Property
    map: Map


# Relatives: the tuples of a family whose continued fractions have such a value


class SameValue(Form, tag="same_value"):
    family: Family


class SameValueMod1(Form, tag="same_value_mod_1"):
    family: Family


class OppositeValue(Form, tag="opposite_value"):
    family: Family


class OppositeValueMod1(Form, tag="opposite_value_mod_1"):
    family: Family


# Patterns


class Entry(Form, tag="entry"):
    """A constant, or an expression in a map's variables."""

    value: Number


class Test(Form, tag="test"):
    """Any entry b that passes."""

    condition: Condition


class Run(Form, tag="run"):
    """variable + extra items, where the variable is at least `least`."""

    item: Item
    variable: Name | None
    extra: int
    least: int


class Gap(Form, tag="gap"):
    """Any entries."""


class Group(Form, tag="group"):
    """The items any number of times, each time with new values of their variables."""

    items: Terms[Item]


class Either(Form, tag="either"):
    left: Terms[Item]
    right: Terms[Item]


class Starred(Form, tag="starred"):
    """The items any number of times, in a pattern."""

    items: Terms[Item]


class Ends(Form, tag="ends"):
    items: Terms[Item]


class Whole(Form, tag="whole"):
    items: Terms[Item]


# Families and sets


class Tuples(Form, tag="tuples"):
    entries: Condition
    size: Statistic


class Where(Form, tag="where"):
    family: Family
    property: Property


class Select(Form, tag="select"):
    family: Family
    pattern: Pattern


class Palindromes(Form, tag="palindromes"):
    family: Family


class Classes(Form, tag="classes"):
    family: Family
    generators: Terms[Map]


class Set(Form, tag="set"):
    family: Family
    size: Number


class Tuple(Form, tag="tuple"):
    entries: Terms[int]


# Maps


class Cases(Form, tag="cases"):
    cases: Terms[Case]


class Case(Form, tag="case"):
    left: Terms[Item]
    right: Terms[Item]
    guard: Condition


class Compose(Form, tag="compose"):
    outer: Map
    inner: Map


class Reverse(Form, tag="reverse"):
    pass


class Negate(Form, tag="negate"):
    pass


# Assertions


class Partition(Form, tag="partition"):
    over: Set
    parts: Terms[Set]


class Bijection(Form, tag="bijection"):
    map: Map
    over: Set
    parts: Terms[Set]


class Inverse(Form, tag="inverse"):
    inverse: Map
    map: Map
    over: Set
    target: Set


class Table(Form, tag="table"):
    statistic: Statistic
    map: Map
    over: Set
    rows: Terms[Row]
    otherwise: Number | None


class Row(Form, tag="row"):
    pattern: Pattern
    image: Pattern | None
    change: Number


class Every(Form, tag="every"):
    property: Property
    over: Set


class Induction(Form, tag="induction"):
    invariant: Statistic
    formula: Statistic
    over: Set
    premises: Terms[Claim]


class Listing(Form, tag="listing"):
    over: Set
    tuples: Terms[Tuple]


class Sends(Form, tag="sends"):
    map: Map
    argument: Tuple
    image: Tuple


class Compare(Form, tag="compare"):
    op: Op
    left: Number
    right: Number


class Near(Form, tag="near"):
    """`real` and `imaginary` are the two parts, times 10^digits."""

    operand: Number
    real: int
    imaginary: int
    digits: int


class Limit(Form, tag="limit"):
    operand: Number
    value: Number


class Normal(Form, tag="normal"):
    """A limit law."""

    statistic: Statistic
    over: Set
    mean: Number
    variance: Number


# Claims, and the steps of a statement


class Claim(Form, tag="claim"):
    """For every integer c in the scope; if that has the variable k, for every such pair."""

    scope: Condition
    assertion: Assertion


class Prove(Form, tag="prove"):
    claim: Claim


class Refute(Form, tag="refute"):
    claim: Claim


class Erratum(Form, tag="erratum"):
    where: Text
    printed: Terms[Claim]
    corrected: Terms[Claim]


# The sorts that have several forms

Number: TypeAlias = (
    Int
    | Neg["Number"]
    | Add["Number", "Number"]
    | Sub["Number", "Number"]
    | Mul["Number", "Number"]
    | Div["Number", "Number"]
    | Mod["Number", "Number"]
    | Pow["Number", "Number"]
    | Max["Number", "Number"]
    | Min["Number", "Number"]
    | Var
    | Pi
    | Abs
    | Delta
    | If["Condition", "Number", "Number"]
    | Size
    | Total
    | Mean
    | Variance
    | At
    | Call
    | Previous
    | Root
    | Conj
    | RootSum
    | Binomial
    | Summation
    | Coefficient
    | Subtotal
    | Counted
    | Def["Number"]
)
Condition: TypeAlias = (
    Always
    | Not["Condition"]
    | Cmp["Number", "Number"]
    | And["Condition", "Condition"]
    | Or["Condition", "Condition"]
)
Sequence: TypeAlias = Formula | Recurrence | Def["Sequence"]
Statistic: TypeAlias = (
    Int
    | Neg["Statistic"]
    | Add["Statistic", "Statistic"]
    | Sub["Statistic", "Statistic"]
    | Mul["Statistic", "Statistic"]
    | Div["Statistic", "Statistic"]
    | Mod["Statistic", "Statistic"]
    | Pow["Statistic", "Statistic"]
    | Max["Statistic", "Statistic"]
    | Min["Statistic", "Statistic"]
    | Absolute
    | Sum
    | Count
    | Pairs
    | Linear
    | Running
    | After
    | Given
    | Opaque
    | If["Property", "Statistic", "Statistic"]
    | Least
    | Greatest
    | The
    | NumberOf
    | Def["Statistic"]
)
Property: TypeAlias = (
    Always
    | Not["Property"]
    | Cmp["Statistic", "Statistic"]
    | And["Property", "Property"]
    | Or["Property", "Property"]
    | Fold
    | Match
    | Exists
    | Unique
    | Each
    | Passes
    | Valued
    | Mapped
    | Image
    | Def["Property"]
)
Relatives: TypeAlias = SameValue | SameValueMod1 | OppositeValue | OppositeValueMod1
Item: TypeAlias = Entry | Test | Run | Gap | Group | Either | Starred
Family: TypeAlias = Tuples | Where | Select | Palindromes | Classes | Def["Family"]
Pattern: TypeAlias = Ends | Whole
Map: TypeAlias = Cases | Compose | Reverse | Negate | Def["Map"]
AboutTuples: TypeAlias = (
    Partition | Bijection | Inverse | Table | Every | Induction | Listing | Sends
)
AboutNumbers: TypeAlias = Compare | Near | Limit | Normal
Assertion: TypeAlias = AboutTuples | AboutNumbers
Step: TypeAlias = Prove | Refute | Erratum

# The forms that are not built from the values of their parts alone
TestOfTuple: TypeAlias = Fold | Match | Exists | Unique | Each | Passes | Valued | Mapped | Image
ReadsTuple: TypeAlias = (
    Sum
    | Count
    | Pairs
    | Linear
    | Running
    | After
    | Given
    | Opaque
    | Least
    | The
    | NumberOf
    | TestOfTuple
)
LookedUp: TypeAlias = Total | Subtotal | Counted | Coefficient | Call | At | Previous

TRUE, GAP, ZERO, ONE = Always(), Gap(), Int(0), Int(1)
A, B, C, K, X, Y = Var("a"), Var("b"), Var("c"), Var("k"), Var("x"), Var("y")
