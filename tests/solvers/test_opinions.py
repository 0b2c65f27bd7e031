"""A solver that does not confirm an obligation withholds each certificate that needs it."""

from certify.proving.statements import prove_statements
from certify.solvers import closed, smt
from certify.syntax import load_text

TEXT = """import two_bridge
family Big = tuples(b: b >= 7) size sum(b: b)
lemma first { length >= 0 on Big(c) }
lemma second { length >= 0 on Big(c) for c >= 9 }
lemma other { length >= 0 on K(c) }
lemma formula { |K(c)| = 2*j(c-2) for c >= 2 }
"""


def certified():
    results = prove_statements(load_text(TEXT).statements)
    assert all((r.verdict == "proved") == bool(r.certificate) for r in results)
    return [result.statement.id for result in results if result.certificate]


def test_all_are_confirmed():
    assert certified() == ["first", "second", "other", "formula"]


def test_an_obligation_that_is_put_once_withholds_all_that_share_it(monkeypatch):
    answer = smt.answer
    monkeypatch.setattr(
        smt, "answer", lambda text, solver: "unknown" if "b >= 7" in text else answer(text, solver)
    )
    assert certified() == ["other", "formula"]


def test_sympy_withholds_a_closed_form(monkeypatch):
    monkeypatch.setattr(closed, "recurrence", lambda *_: (-3, 1))
    assert certified() == ["first", "second", "other"]
