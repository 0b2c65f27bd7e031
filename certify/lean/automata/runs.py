"""A row that carries the length of a run over to its image, as an equation between statistics."""

from __future__ import annotations

from certify.kernel.meaning.evaluation import passes
from certify.kernel.terms import lang
from certify.kernel.terms.lang import ONE
from certify.kernel.terms.rewriting import bare
from certify.kernel.terms.term import Terms
from certify.lean.proof_text import BY_KERNEL, converted
from certify.lean.statements import helper_forms
from certify.lean.statements.code import NotExported, call, typed
from certify.lean.statements.helper_forms import Property, Statistic
from certify.lean.statements.patterns import items_text, pattern
from certify.lean.statements.rows import Carried, CutPattern


def _any_length(cut: CutPattern) -> Property:
    run = lang.Run(lang.Entry(lang.Int(cut.entry)), "m", 0, 0)
    matched = lang.Match(Terms(*cut.before, run, *cut.after))
    return helper_forms.Half(matched) if cut.half else matched


def _gauge(cut: CutPattern) -> tuple[Statistic, str]:
    """The length of the run as a statistic, and the lemma that it is."""
    before, after = pattern(cut.before), pattern(cut.after)
    arguments = items_text(before), cut.entry, items_text(after)
    if not any(item.many for item in before + after):
        k = len(before + after)
        return lang.Sub(lang.Sum(ONE), lang.Int(k)), call("Gauge.whole", *arguments, k, BY_KERNEL)
    last = before[-1] if before else None
    if any(x.many for x in after) or not last or last.many or passes(bare(last.test), cut.entry):
        raise NotExported("the length of a run in a row is not plain from the end of the tuple")
    length = helper_forms.LastRun(len(after), cut.entry)
    lemma = call("Gauge.ending", *arguments, len(after), BY_KERNEL)
    return helper_forms.Half(length) if cut.half else length, lemma


def of_lengths(row: Carried, f: lang.Map) -> Property:
    """What has to hold of each tuple, in terms of the lengths of the runs."""
    source, image = row.source, row.image
    before, after = _gauge(source)[0], helper_forms.after(_gauge(image)[0], f)
    long = lang.Cmp("<=", helper_forms.Cast("Nat", row.least + source.extra), before)
    change = helper_forms.Cast("Int", image.extra - source.extra)
    same = lang.Cmp("==", after, lang.Add(before, change))
    result = lang.And(helper_forms.Image(_any_length(image), f), same)
    return helper_forms.Implies(_any_length(source), helper_forms.Implies(long, result))


def proof(row: Carried, f: str, holds: str) -> str:
    """From the fact that `of_lengths` holds of the tuple."""
    source, image = row.source, row.image
    t = call("rightHalf", "t") if source.half else "t"
    u = call("rightHalf", call(f, "t")) if image.half else call(f, "t")
    gauges = typed(_gauge(source)[1]), typed(_gauge(image)[1])
    numbers = row.least + source.extra, image.extra - source.extra
    facts = converted(holds), converted("matched"), "by omega"
    named = {"t": t, "u": u, "n": source.length(), "m": image.length()}
    carries = converted(call("Gauge.carries", *gauges, *numbers, *facts, **named))
    return f"fun m _ matched => {call('ends_of_half', carries) if image.half else carries}"
