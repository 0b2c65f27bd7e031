"""Random terms: those that a proof file can give, and any that the schema allows."""

from certify.kernel.terms import lang
from certify.kernel.terms.lang import GAP, ONE, TRUE, B, C, X
from certify.kernel.terms.schema import FIELD_SORTS, from_parts
from certify.kernel.terms.term import Terms

OPS = ("==", "!=", "<", "<=", ">", ">=")
PAIRINGS = ("adjacent", "paired", "opposite")
ODD_NAMES = (
    *("a", "value", "opposite", "paired"),
    *("K", "K", "K_2", "K2", "K_", "P", "w", "w_2", "b", "c", "x", "m", "i", "c'", "_", "α", "К"),
    *("ﬁ", "fi", "x²", "if", "not", "and", "true", "for", "on", "of", "into", "from", "size", "up"),
    *(
        "to",
        "where",
        "map",
        "fold",
        "mod",
        "step",
        "accept",
        "count",
        "ends",
        "sum",
        "total",
        "abs",
    ),
    *("floor", "reverse", "tuples", "table", "limit", "printed", "otherwise", "lemma", "import"),
    *("family", "uses", "cite", "because", "sequence", "else", "then", "a" * 80, "Kˆ", "KˆP"),
)
VARIABLES = (
    "e",
    "m",
    "n",
    "p",
    "q",
    "i",
    "size",
    "of",
    "mod",
    "step",
    "accept",
    "lemma",
    "abs",
    "value",
)


class Written:
    """Terms as the parser makes them, so that their text must give back the very same term."""

    def __init__(self, random, names=None):
        self.random, self.names, self.made = random, names, 0

    def pick(self, *choices):
        return self.random.choice(choices)

    def some(self, make, least=0, most=3):
        return from_parts(*(make() for _ in range(self.random.randint(least, most))))

    def int(self):
        return self.random.randint(-5, 12)

    def name(self):
        self.made += 1
        return self.pick(*self.names) if self.names else f"{self.pick('A', 'a')}{self.made}"

    def named(self, body):
        return lang.Def(self.name(), body)

    def arithmetic(self, operand):
        tag = self.pick("add", "sub", "mul", "div", "pow", "mod", "neg", "floor")
        a = operand()
        if tag == "neg":
            return from_parts(tag, a)
        if tag == "floor":
            return lang.Sub(a, lang.Mod(a, ONE))
        if tag == "mod":
            return from_parts(tag, a, lang.Int(self.random.randint(1, 9)))
        b = operand()
        return from_parts(tag, a, b if tag != "pow" or b.nodes < 6 else lang.Neg(lang.Int(2)))

    def number(self, depth, scope=()):
        if depth <= 0:
            return self.pick(lang.Int(self.int()), *scope)

        def inner():
            return self.number(depth - self.pick(1, 1, 2), scope)

        match self.random.randrange(16):
            case 0:
                return lang.If(self.condition(depth - 1, scope), inner(), inner())
            case 1:
                return lang.Size(self.set(depth - 1, scope))
            case 2:
                tag = self.pick("total", "mean", "variance")
                return from_parts(tag, self.statistic(depth - 1), self.set(depth - 1, scope))
            case 3:
                return lang.At(
                    lang.Add(self.statistic(depth - 1), lang.Sum(B)), self.some(self.int)
                )
            case 4:
                return lang.Call(self.sequence(depth - 1), inner())
            case 5:
                return self.pick(lang.Abs(inner()), lang.Conj(inner()))
            case 6:
                return lang.Delta(inner(), inner())
            case 7:
                return lang.Root(inner(), self.pick(1, 2, 3))
            case 8:
                return lang.RootSum(*(self.number(depth - 1, (*scope, X)) for _ in "pq"))
            case 9:
                return self.named(self.number(depth - 1))
        return self.arithmetic(inner)

    def logic(self, depth, side, inner):
        match self.random.randrange(6) if depth > 0 else 5:
            case 0:
                return lang.Not(inner())
            case 1 | 2:
                return from_parts(self.pick("and", "or"), inner(), inner())
            case 3:
                return TRUE
        return lang.Cmp(self.pick(*OPS), side(), side())

    def condition(self, depth, scope):
        return self.logic(
            depth, lambda: self.number(depth - 1, scope), lambda: self.condition(depth - 1, scope)
        )

    def sequence(self, depth):
        if self.pick(True, False):
            return self.named(lang.Formula(self.number(depth, (C,))))
        values = self.some(lambda: self.number(depth - 1), 1)
        earlier = [lang.Previous(back + 1) for back in range(len(values))]
        return self.named(lang.Recurrence(self.number(depth, (C, *earlier)), self.int(), values))

    def statistic(self, depth):
        match self.random.randrange(10 if depth > 0 else 4):
            case 8:
                kind = self.pick(*PAIRINGS)
                return lang.Pairs(kind, self.condition(depth - 1, (lang.Var("a"), B)))
            case 9:
                entry, *registers = (lang.Var(name) for name in self.random.sample(VARIABLES, 3))
                steps = from_parts(
                    *(self.number(depth - 1, (entry, *registers)) for _ in registers)
                )
                first, result = Terms(self.int(), self.int()), self.number(1, registers)
                return lang.Linear(from_parts(*registers), first, entry, steps, result)
            case 0:
                return lang.Int(self.int())
            case 1:
                return lang.Sum(self.number(depth - 1, (B,)))
            case 2:
                return lang.Count(self.items(depth - 1, 1))
            case 3:
                return lang.Opaque(self.name())
            case 4:
                return lang.After(self.statistic(depth - 1), self.map(depth - 1))
            case 5:
                return self.named(self.statistic(depth - 1))
        return self.arithmetic(lambda: self.statistic(depth - 1))

    def property(self, depth):
        match self.random.randrange(6 if depth > 0 else 2):
            case 0:
                return lang.Match(self.items(depth - 1))
            case 2:
                names = self.random.sample(VARIABLES, self.pick(2, 3))
                entry, *registers = (lang.Var(name) for name in names)
                steps = from_parts(
                    *(self.number(depth - 1, (entry, *registers)) for _ in registers)
                )
                first, test = (
                    from_parts(*(self.int() for _ in registers)),
                    self.condition(1, registers),
                )
                return lang.Fold(
                    from_parts(*registers), first, self.pick(1, 2, 7), entry, steps, test
                )
            case 3:
                return self.named(self.property(depth - 1))
        return self.logic(
            depth, lambda: self.statistic(depth - 1), lambda: self.property(depth - 1)
        )

    def unit(self, depth):
        if self.pick(True, False):
            return lang.Entry(lang.Int(self.int()))
        bound = lang.Cmp(self.pick(*OPS), B, lang.Int(self.int()))
        return lang.Test(self.pick(TRUE, bound, self.condition(depth, (B,))))

    def run(self, item, variable):
        if variable is None:
            return lang.Run(item, None, self.pick(0, 1, 4), 0)
        return lang.Run(item, variable, self.pick(0, 0, 1, -1), self.pick(0, 1, 2))

    def items(self, depth, least=0):
        self.made += 1
        variables = None, f"k{self.made}", f"l{self.made}"

        def item():
            unit = self.unit(depth)
            return self.pick(unit, unit, GAP, self.run(unit, self.pick(*variables)))

        return self.some(item, least)

    def pattern(self, depth):
        return from_parts(self.pick("ends", "whole"), self.items(depth))

    def case(self, depth):
        self.made += 1
        *names, r = (f"{stem}{self.made}" for stem in "uvr")
        scope = [lang.Var(name) for name in names]
        gaps = [GAP] * self.pick(0, 1, 2)
        left = [*(lang.Entry(v) for v in scope), *gaps, self.unit(0), self.run(self.unit(0), r)]
        entry = lang.Entry(
            from_parts(self.pick("add", "mul"), scope[0], self.number(depth - 1, scope))
        )
        right = [entry, lang.Entry(lang.Int(self.int())), self.run(entry, r)]
        right = [*self.random.sample(right, self.pick(0, 1, 3)), *self.pick(gaps, [])]
        if self.pick(True, False, False):
            scope.append(own := lang.Var(f"g{self.made}"))
            left.append(lang.Group(Terms(lang.Entry(own), self.unit(0))))
            written = lang.Entry(lang.Neg(own)), self.run(lang.Entry(ONE), own.name)
            right.append(lang.Group(from_parts(*written[: self.pick(0, 1, 2)])))
        for side in (left, right):
            self.random.shuffle(side)
        return lang.Case(
            from_parts(*left), from_parts(*right), self.condition(depth - 1, (*scope, lang.Var(r)))
        )

    def map(self, depth):
        match self.random.randrange(5 if depth > 0 else 1):
            case 0:
                return from_parts(self.pick("reverse", "negate"))
            case 1:
                return lang.Compose(self.map(depth - 1), self.map(depth - 1))
            case 2:
                return self.named(self.map(depth - 1))
        return lang.Cases(self.some(lambda: self.case(depth - 1), 1, 2))

    def family(self, depth):
        if depth <= 0:
            return lang.Tuples(lang.Cmp(">=", B, lang.Int(self.pick(1, 2))), lang.Sum(B))
        inner = self.family(depth - 1)
        match self.random.randrange(5):
            case 0:
                return lang.Where(inner, self.property(depth - 1))
            case 1:
                return lang.Select(inner, self.pattern(depth - 1))
            case 2:
                return lang.Palindromes(inner)
            case 3:
                return lang.Classes(inner, self.some(lambda: self.map(depth - 1), 1, 2))
        return self.named(inner)

    def set(self, depth, scope=(C,)):
        return lang.Set(self.family(depth), self.number(depth - 1, scope))

    def tuple(self):
        return lang.Tuple(self.some(self.int))

    def assertion(self, depth):
        def number():
            return self.number(depth, (C,))

        def row():
            image = self.pick(None, self.pattern(depth - 1))
            return lang.Row(self.pattern(depth - 1), image, self.number(1))

        source, sets = self.set(depth), self.some(lambda: self.set(depth - 1), 1)
        match self.random.randrange(12):
            case 0:
                return lang.Partition(source, sets)
            case 1:
                return lang.Bijection(self.map(depth), source, sets)
            case 2:
                return lang.Inverse(self.map(depth), self.map(depth), source, sets[0])
            case 3:
                head = self.statistic(depth), self.map(depth), source
                return lang.Table(*head, self.some(row, 1), self.pick(None, self.number(1)))
            case 4:
                return lang.Every(self.property(depth), source)
            case 5:
                return lang.Listing(source, self.some(self.tuple, 1))
            case 6:
                return lang.Sends(self.map(depth), self.tuple(), self.tuple())
            case 7:
                return lang.Near(number(), self.int() * 37, self.int(), self.pick(0, 1, 3))
            case 8:
                return lang.Limit(number(), self.number(depth))
        return lang.Compare(self.pick(*OPS), number(), number())

    def claim(self, depth):
        allowed = lang.Cmp(self.pick(">=", ">", "=="), C, lang.Int(self.int()))
        for _ in range(self.pick(0, 0, 1, 2)):
            side = lang.Add(C, self.number(depth - 1, (C,)))
            more = lang.Cmp(self.pick(*OPS), side, self.number(depth - 1))
            allowed = lang.And(allowed, self.pick(more, lang.Not(more), lang.Or(more, allowed)))
        return lang.Claim(allowed, self.assertion(depth))

    def step(self, depth):
        tag = self.pick("prove", "prove", "prove", "refute", "erratum")
        if tag != "erratum":
            return from_parts(tag, self.claim(depth))
        text = self.pick("p. 3", 'the "odd" case', "# } \\alpha ≥ “x”", "")
        return from_parts(tag, text, *(self.some(lambda: self.claim(depth), 1, 2) for _ in "pc"))


def any_term(random, sort, depth):
    """Any term that the schema allows, as a forged certificate may hold."""
    if sort.endswith("?"):
        return random.choice([None, any_term(random, sort[:-1], depth)])
    if sort.endswith("*"):
        length = random.choice([0, 1, 1, 1, 2, 3]) if depth > -2 else 0
        return from_parts(
            *(any_term(random, sort[:-1], depth - (length > 1)) for _ in range(length))
        )
    leaves = {
        "INT": (0, 1, 1, 2, 2, 3, -1, -4),
        "NAME": (*ODD_NAMES, *"bcx" * 10),
        "OP": OPS,
        "PAIRING": PAIRINGS,
        "TEXT": ("", 'a"b', "a\\", '\\"', "} 1 = 1 {"),
    }
    if sort in leaves:
        return random.choice(leaves[sort])
    if sort == "family" and depth <= 0:
        return lang.Tuples(lang.Cmp(">=", B, ONE), lang.Sum(B))
    forms = {form.tag: " ".join(fields) for form, fields in FIELD_SORTS[sort].items()}
    if depth <= 0:
        forms.pop("def", None)
        simple = {tag: args for tag, args in forms.items() if args == args.upper()}
        forms = simple or forms
    tag = random.choice(sorted(forms))
    return from_parts(tag, *(any_term(random, inner, depth - 1) for inner in forms[tag].split()))
