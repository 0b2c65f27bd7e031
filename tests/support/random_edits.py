"""Random edits of a proof file and its import, and what `certify check` says after each."""

from typing import NamedTuple

from cli_runner import certify

# Each line is one of these. The first is right; the others change a meaning, or have an error.
BASE = [
    ["import two_bridge"] * 12 + ["", "import two_brige"],
    ["constant n = 2"] * 2 + ["constant n = 3", "constant n = 1 + 1", "constant n = )"],
    ["statistic s = count(2)", "statistic s = count(>=3)", "statistic s = length - count(>=3)"],
    ["invariant v"],
    [f'axiom given cite "x" {{ v = {value} on K(c) for c >= 3 }}' for value in ("s", "s", "w")],
    [f"lemma under {{ |K(c)| = {value}*j(c-2) for c >= 2 }}" for value in ("n", "2", "2", "5")],
    [f"lemma rule uses given {{ v = {value} on K(c) for c >= 3 }}" for value in ("s", "s", "0")],
]
MAIN = [
    ["import base"],
    ["", "", "# A comment.\n\n", "statistic s = length", "constant n = 4"],
    ["lemma a for c >= 4 {", "lemma a for c >= 3 {", "lemma a uses under for c >= 4 {"],
    ["total(w, K(c)) = c * 2^(c-4)", "|K(c)| = n*j(c-2)", "s <= length on K(c)"],
    ["", "refute s = 0 on K(c)", "refute s >= 0 on K(c)", "partition K[1](c) into K[2 1](c)"],
    ["}"] * 12 + [""],
    [f"theorem b {uses} for c >= 3 {{" for uses in ("uses given", "uses rule", "uses a, rule", "")],
    ["total(v, K(c)) = total(count(2), K(c))", "v <= length on K(c)", "v >= 1 on K(c)", "c > n"],
    ["}"],
    ["lemma d {", "lemma d uses b {", "lemma d {", 'axiom d cite "x" {'],
    ["n = 2", 'erratum "x" {\nprinted n = 3\ncorrected n = 2\n}'] * 3 + ["n = nn"],
    ["}"],
]


class Expected(NamedTuple):
    marks: list
    errors: set


class Project:
    """The client edits one copy of the files, and another is saved for `certify check`."""

    def __init__(self, client, folder, chance):
        self.client, self.chance, self.copy = client, chance, folder / "copy"
        self.main, self.base = folder / "main.proof", folder / "base.proof"
        self.choices = {self.base: BASE, self.main: MAIN}
        self.lines = {path: [line[0] for line in own] for path, own in self.choices.items()}
        self.copy.mkdir()
        for path in self.lines:
            client.type(path, self.texts[path])

    @property
    def texts(self):
        return {path: "\n".join(lines) for path, lines in self.lines.items()}

    def edit_at_random(self):
        """A few edits with no pause. The import is changed in the editor, or on the disk."""
        for _ in range(self.chance.randint(1, 4)):
            path = self.chance.choice([self.base, self.main, self.main])
            lines, choices = self.lines[path], self.choices[path]
            for place in self.chance.sample(range(len(lines)), 2):
                lines[place] = self.chance.choice(choices[place])
            if path == self.main or self.chance.random() < 0.5:
                self.client.type(path, self.texts[path])
            else:
                path.write_text(self.texts[path])
                if path in self.client.texts:
                    self.client.close(path)

    def by_check(self):
        for path, text in self.texts.items():
            (self.copy / path.name).write_text(text)
        words = self.copy / "main.proof", "--json", "--jobs", 1, "--out", self.copy / "out"
        run = certify("check", *words).json
        if "errors" in run:
            return Expected([], {(error["line"], error["cause"]) for error in run["errors"]})
        verdicts = []
        for statement in run["statements"][:3]:
            verdicts += [statement["verdict"], *map(_mark, statement["claims"])]
        lines = enumerate(self.texts[self.main].split("\n"), 1)
        unmarked = ("", "}", "#", "import", "statistic", "constant", "erratum")
        marked = [number for number, line in lines if line.partition(" ")[0] not in unmarked]
        return Expected(sorted(zip(marked, verdicts, strict=True)), set())

    def published_errors(self):
        self.client.settled(self.base)
        problems = (own for path in self.lines for own in self.client.problems(path))
        errors = {(line, message) for line, kind, message in problems if kind == "error"}
        return {error for error in errors if not error[1].startswith("nothing is proved until")}


def _mark(claim):
    """In the JSON a printed claim has the verdict on its own text, and a `refute` on the step."""
    meanings = {
        "printed": {"refuted": "disproved", "proved": "refuted"},
        "refute": {"proved": "disproved"},
    }
    return meanings.get(claim["role"], {}).get(claim["verdict"], claim["verdict"])
