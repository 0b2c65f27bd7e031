"""The examples and links of the README and of every page in docs/.

A page runs from top to bottom in a folder of its own, which starts with a copy of proofs/ and
examples/. The language of a fenced block says what is done with it:

console   Each `$ command` is run, and must print the lines below it, where `...` is any text. It
          must exit 0, unless the next command is `echo $?`.
proof     Read with two_bridge and the earlier such blocks in scope; its statements must hold.
python    Executed. `pycon` is a doctest. A page has one namespace for both.
sh        Not run, but each `certify` command in it must be a valid command line.

A proof or python block that starts with `# NAME.proof` or `# NAME.py` is saved as that file
instead, for a later command to use; `# NAME.proof, continued` appends to it. So is a latex
block that starts with `% NAME.tex`.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pytest

import certify
from certify.cli import commands
from certify.commands import UsageError
from certify.syntax import load_bundled, load_text

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NOT_RUN = ("text", "json", "yaml", "toml", "smt2", "latex", "lua")
FENCE = re.compile(r"^( *)(`{3,}|~{3,}) *(.*?)\n((?s:.*?))^ *\2 *$", re.MULTILINE)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


class Block(NamedTuple):
    line: int
    language: str
    text: str


def blocks(markdown):
    for match in FENCE.finditer(markdown):
        text = re.sub(f"(?m)^{match[1]}", "", match[4])
        yield Block(markdown.count("\n", 0, match.start()) + 1, match[3].strip(), text)


def matches(expected, actual):
    expected, actual = (
        "".join(f"{line.rstrip()}\n" for line in text.rstrip().splitlines())
        for text in (expected, actual)
    )
    pieces = re.split(r"(?m)^ *\.\.\.\n|\.\.\.", expected)
    return re.fullmatch(".*?".join(map(re.escape, pieces)), actual, re.DOTALL) is not None


class Reader:
    """Does what a page says, in the current folder."""

    def __init__(self):
        self.names = {"__name__": "page"}
        self.scope = certify.load()
        self.module = load_bundled("two_bridge")

    def follow(self, markdown, name):
        for block in blocks(markdown):
            try:
                self.block(block)
            except Exception as error:
                error.add_note(f"in the example at {name}:{block.line}")
                raise

    def block(self, block):
        file = re.match(r"# ([\w/]+\.(?:proof|py))(, continued)?\n", block.text)
        if file and block.language in ("proof", "python"):
            path = Path(file[1])
            path.parent.mkdir(parents=True, exist_ok=True)
            before = path.read_text("utf-8") if file[2] else ""
            path.write_text(before + block.text, "utf-8")
            if block.language == "proof":
                certify.load(path)
            else:
                compile(block.text, path, "exec")
        elif block.language == "latex" and (file := re.match(r"% (\w+\.tex)\n", block.text)):
            Path(file[1]).write_text(block.text, "utf-8")
        elif block.language not in NOT_RUN:
            known = ("console", "proof", "python", "pycon", "sh")
            assert block.language in known, f"no rule for a block of language {block.language!r}"
            getattr(self, block.language)(block.text)

    def console(self, text):
        before, *parts = re.split(r"(?m)^\$ ((?:.*\\\n)*.*)\n", text)
        assert parts and not before, "a console block starts with `$ `"
        path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
        kept = {name: v for name, v in os.environ.items() if not name.startswith("PYTEST_")}
        env = {**kept, "PATH": path, "COLUMNS": "80", "PYTHONUTF8": "1", "NO_COLOR": "1"}
        lines, code = parts[::2], 0
        for command, expected, after in zip(lines, parts[1::2], [*lines[1:], ""], strict=True):
            done = subprocess.run(
                ["bash", "-c", f"(exit {code}); {command}"],
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                timeout=600,
            )
            code = done.returncode
            assert matches(expected, done.stdout), f"`{command}` prints:\n{done.stdout}"
            assert code == 0 or after == "echo $?", f"`{command}` exits {code}:\n{done.stdout}"

    def proof(self, text):
        self.scope = self.scope.define(text)
        self.module = load_text(text, imports=[self.module])
        if self.module.statements:
            for result in self.scope.check(*(s.id for s in self.module.statements)):
                assert result or result.verdict == "assumed", str(result)

    def python(self, text):
        exec(compile(text, "<example>", "exec"), self.names)

    def pycon(self, text):
        test = doctest.DocTestParser().get_doctest(text, self.names, "example", None, 0)
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        outcome = runner.run(test, out=report.append, clear_globs=False)
        self.names = test.globs
        assert outcome.attempted and not outcome.failed, "".join(report) or "no `>>>` in it"

    def sh(self, text):
        for line in text.replace("\\\n", " ").splitlines():
            tokens = shlex.shlex(line, posix=True, punctuation_chars=True)
            tokens.whitespace_split = True
            simple = [[]]
            for token in tokens:
                if token in ("&&", "||", ";", "|", ">", ">>"):
                    simple.append([])
                else:
                    simple[-1].append(token)
            for words in simple:
                if words[:1] == ["certify"] and not {"--help", "--version"} & set(words):
                    commands().parse(words[1:])


def prose(markdown):
    """Without code and formulas, where brackets are not links."""
    return re.sub(r"(?m)^    .*|`[^`]*`|\$\$[^$]*\$\$|\$[^$\n]*\$", "", FENCE.sub("", markdown))


def anchors(markdown):
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", markdown))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    found = re.findall(r"\[[^\]]*\]\(([^)\s]+)\)", prose(page.read_text("utf-8")))
    return [link for link in found if not re.match(r"[a-z]+:", link)]


def broken_links(page):
    def exists(link):
        file, _, anchor = unquote(link).partition("#")
        target = page.parent / file if file else page
        if target.exists() and anchor and target.suffix == ".md":
            return anchor in anchors(target.read_text("utf-8"))
        return target.exists()

    return [link for link in links(page) if not exists(link)]


@each_page
def test_examples(page, tmp_path):
    for folder in ("proofs", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    markdown = page.read_text("utf-8")
    assert not re.search(r"(?m)^ *```|@@\w+@@", FENCE.sub("", markdown)), "the page is unfinished"
    with chdir(tmp_path):
        Reader().follow(markdown, page.name)


@each_page
def test_links(page):
    assert broken_links(page) == []


def test_the_readme_lists_every_page():
    listed = {ROOT / link for link in links(PAGES[0])}
    assert [page.name for page in PAGES[1:] if page not in listed] == []


def test_the_readme_and_ci_run_the_same_tests():
    command = "pytest -n auto"
    assert any(command in block.text for block in blocks(PAGES[0].read_text("utf-8")))
    assert f"\n{command}\n" in (ROOT / ".ci/run").read_text()


def test_the_workflow_for_papers_is_the_one_that_this_repository_uses():
    page = (ROOT / "docs/guides/ci.md").read_text("utf-8")
    (shown,) = (block.text for block in blocks(page) if block.language == "yaml")
    used = (ROOT / ".github/workflows/proofs.yml").read_text()
    assert re.sub("pip install .*", "", shown) == re.sub("pip install .*", "", used)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("console", "$ echo one\ntwo"),
        ("console", "$ echo one; echo two\none"),
        ("console", "$ echo one\n...\ntwo\n..."),
        ("console", "$ false"),
        ("console", "$ false\n$ echo $?\n0"),
        ("console", "certify all"),
        ("proof", "lemma a { |K(c)| = c for c >= 3 }"),
        ("proof", "statistic s = nothing"),
        ("proof", "# a.proof\nstatistic s = w"),
        ("python", "assert 1 == 2"),
        ("pycon", ">>> 1 + 1\n3"),
        ("pycon", "1 + 1"),
        ("sh", "cd paper && certify check --fast a.proof"),
        ("", "certify all"),
    ],
)
def test_a_wrong_example_is_caught(language, text, tmp_path):
    errors = (AssertionError, certify.InputError, UsageError)
    with chdir(tmp_path), pytest.raises(errors) as caught:
        Reader().follow(f"# A page\n\n```{language}\n{text}\n```\n", "page.md")
    assert caught.value.__notes__ == ["in the example at page.md:3"]


def test_a_broken_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`, c\n[1](#a-b-c) [2](page.md#d) ![3](no.png) [4](page.md) `K[2](c)`")
    assert broken_links(page) == ["page.md#d", "no.png"]
