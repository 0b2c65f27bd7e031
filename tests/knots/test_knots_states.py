"""The calculator and the paper's Section 3.1, against a search of all Kauffman states."""

import json
from collections import Counter
from functools import cache
from itertools import product
from random import Random

import knot_tables as tables
import pd_diagrams as diagrams
import pytest
from kauffman_states import Plat, odd_compositions

from certify.knots import calculate, describe
from certify.knots.diagrams.rational import diagram_of

HOPF = [[4, 1, 3, 2], [2, 3, 1, 4]]
TREFOIL = [[1, 5, 2, 4], [3, 1, 4, 6], [5, 3, 6, 2]]
FIGURE_EIGHT = [[4, 2, 5, 1], [8, 6, 1, 5], [6, 3, 7, 4], [2, 7, 3, 8]]


def plats(*sizes):
    return [diagrams.of_plat(Plat(twists)) for c in sizes for twists in odd_compositions(c)]


def sums_and_unions():
    parts = [diagrams.KINKS[0], HOPF, TREFOIL, FIGURE_EIGHT, diagrams.of_plat(Plat([4]))]
    joins = (diagrams.connected_sum, diagrams.split_union)
    pairs = [join(one, other) for one, other in product(parts, repeat=2) for join in joins]
    return pairs + [join(pd, HOPF) for pd in pairs if len(pd) <= 6 for join in joins]


def random_diagrams():
    random = Random(1)
    return [diagrams.random_diagram(random, 7 + i % 4) for i in range(120)]


SOURCES = {
    "all small": lambda: [pd for c in range(1, 7) for pd in diagrams.every_diagram(c)],
    "knots": lambda: [tables.pd_of(row) for row in tables.alternating(tables.knots(), 9)],
    "links": lambda: [tables.pd_of(row) for row in tables.alternating(tables.links(), 9)],
    "sums and unions": sums_and_unions,
    "random": random_diagrams,
}
each_source = pytest.mark.parametrize("source", SOURCES)


@cache
def searched(source):
    return [(pd, diagrams.search(pd)) for pd in SOURCES[source]()]


def answer(pd):
    return calculate(diagrams.as_text(pd)).as_json()


def test_the_diagrams_are_those_that_the_docs_count():
    # An alternating diagram is a planar map, its checkerboard graph: OEIS A006384.
    assert [len(diagrams.every_diagram(c)) for c in range(1, 7)] == [2, 4, 14, 57, 312, 2071]
    assert [len(searched(source)) for source in SOURCES] == [2460, 73, 91, 118, 120]


@each_source
def test_the_calculator_agrees_with_the_search(source):
    for pd, search in searched(source):
        found = answer(pd)
        assert found["components"] == len(diagrams.components(pd)), pd
        assert found["pieces"] == diagrams.pieces(pd), pd
        assert found["unoriented_genus"] == search.unoriented_genus, pd
        assert found["crosscap"] == search.crosscap, pd
        assert (found["hopf_summands"] > 0) == diagrams.has_hopf_summand(pd), pd

        state, cycle = diagrams.state(pd, found["state"]), [i - 1 for i in found["cycle"]]
        assert state in search.minimal and len(state.circles) == found["circles"], pd
        assert (found["reason"] == "odd cycle") == (not state.two_sided()) == len(cycle) % 2, pd
        assert (found["reason"] == "neither") == (search.crosscap > search.unoriented_genus), pd
        assert state.is_cycle(cycle) if found["reason"] != "neither" else not cycle, pd
        if found["reason"] == "cycle of length 2":
            assert not switched(pd, state, cycle).two_sided(), pd


@each_source
def test_two_bridge_diagrams_agree_with_the_formulas_for_their_fractions(source):
    fractions = [(answer(pd), pd) for pd, _ in searched(source)]
    fractions = [(found, pd) for found, pd in fractions if found["fraction"]]
    assert fractions
    for found, pd in fractions:
        link = describe(found["fraction"])
        for key in ("components", "crossings", "unoriented_genus", "crosscap"):
            assert found[key] == getattr(link, key), pd
        mirror = describe(answer(diagrams.mirrored(pd))["fraction"])
        assert mirror.q == link.q and -mirror.p % link.q in (link.p, pow(link.p, -1, link.q)), pd


def test_a_plat_gets_its_own_fraction_however_it_is_disguised():
    random = Random(2)
    for twists in (twists for c in range(2, 9) for twists in odd_compositions(c)):
        link = describe(f"[{','.join(map(str, twists))}]_+")
        pd = diagrams.of_plat(Plat(twists))
        kinked = diagrams.connected_sum(pd, random.choice(diagrams.KINKS))
        random.shuffle(kinked)
        for drawn in (pd, kinked, diagram_of(link.p, link.q).pd_code()):
            assert answer(drawn)["fraction"] == f"{min(link.p, pow(link.p, -1, link.q))}/{link.q}"


def test_a_diagram_that_is_not_alternating_gets_the_best_bounds_of_its_states():
    random, checked = Random(3), 0
    for pd, search in searched("random") + searched("links"):
        switch = [random.random() < 0.4 for _ in pd]
        mixed = [
            diagrams.mirrored([row])[0] if s else row for row, s in zip(pd, switch, strict=True)
        ]
        if 0 < sum(switch) < len(pd):
            found, checked = answer(mixed), checked + 1
            assert not found.keys() & {"unoriented_genus", "crosscap", "crosscap_at_least"}
            assert found["unoriented_genus_at_most"] == search.unoriented_genus
            assert found["crosscap_at_most"] == search.crosscap
            assert diagrams.state(mixed, found["state"]).betti() == search.unoriented_genus
    assert checked > 150


# ---- The paper's statements, as printed


def switched(pd, state, crossings):
    other = {"A": "B", "B": "A"}
    return diagrams.state(
        pd, [other[x] if i in crossings else x for i, x in enumerate(state.letters)]
    )


def even_and_at_least_4(state):
    return state.two_sided() and not state.two_cycles()


def meeting_the_hypothesis(source):
    """Of a non-trivial link with no Hopf summand."""
    found = searched(source)
    return [(pd, s) for pd, s in found if s.unoriented_genus and not diagrams.has_hopf_summand(pd)]


@each_source
def test_theorem_1_2_and_its_half_lemma_3_6(source):
    cases = Counter()
    for pd, search in meeting_the_hypothesis(source):
        raised = search.crosscap == search.unoriented_genus + 1
        cases[raised] += 1
        assert all(even_and_at_least_4(state) == raised for state in search.minimal), pd
    assert cases[True] and cases[False]


def test_theorem_1_2_needs_its_hypothesis():
    search = diagrams.search(HOPF)
    assert (search.unoriented_genus, search.crosscap) == (1, 2)
    assert not any(map(even_and_at_least_4, search.minimal))


@each_source
def test_lemma_3_5(source):
    cases = [(pd, search) for pd, search in searched(source) if search.without_short_cycles]
    assert cases
    for pd, search in cases:
        assert search.without_short_cycles == search.minimal and len(search.minimal) == 1, pd


def cuts_that_disconnect(search):
    """For each cycle of length 2 in a two-sided minimal state, whether cutting it disconnects."""
    return [
        state.connected_parts(without=cycle) > state.connected_parts()
        for state in search.minimal
        if state.two_sided()
        for cycle in state.two_cycles()
    ]


def test_cutting_the_two_bands_of_lemma_3_6_can_disconnect_without_a_hopf_summand():
    assert cuts_that_disconnect(diagrams.search(FIGURE_EIGHT)) == [True, True]
    counts = {
        source: sum(any(cuts_that_disconnect(s)) for _, s in meeting_the_hypothesis(source))
        for source in SOURCES
    }
    assert list(counts.values()) == [107, 11, 17, 10, 15]


@each_source
def test_switching_those_bands_still_gives_a_one_sided_minimal_state(source):
    cases = [
        (switched(pd, state, cycle), search)
        for pd, search in meeting_the_hypothesis(source)
        for state in search.minimal
        if state.two_sided()
        for cycle in state.two_cycles()
    ]
    assert cases
    assert all(state in search.minimal and not state.two_sided() for state, search in cases)


def by_corners(region):
    return len(region)


def by_crossings(region):
    return len({crossing for crossing, _ in region})


@cache
def outcomes(pd, size, eligible):
    """The numbers of circles that a procedure can end with, over all the choices that it allows."""
    if not pd:
        return {0}
    piece_of = diagrams.classes(diagrams.labels(pd), ((row[0], x) for row in pd for x in row))
    by_piece = {}
    for region in diagrams.regions(pd):
        by_piece.setdefault(piece_of[pd[region[0][0]][0]], []).append(region)

    def after(region, letters):
        rest, loose = diagrams.smoothed(pd, {i: letters[k % 2] for i, k in region})
        return {loose + circles for circles in outcomes(rest, size, eligible)}

    found = set()
    for regions in by_piece.values():
        fewest = min(map(size, regions))
        assert fewest in eligible, "the procedure has no step to take"
        for region in (region for region in regions if size(region) == fewest):
            around = after(region, "AB")
            found |= around if fewest < 3 else set(map(max, product(around, after(region, "BA"))))
    return found


def procedure_3_2(pd, size=by_corners):
    return outcomes(tuple(map(tuple, pd)), size, (1, 2, 3))


def procedure_3_3(pd):
    return outcomes(tuple(map(tuple, pd)), by_corners, (1, 2))


@each_source
def test_procedure_3_2_ends_in_a_minimal_state_whatever_is_chosen(source):
    for pd, search in searched(source):
        assert procedure_3_2(pd) == {len(search.minimal[0].circles)}, pd
    outcomes.cache_clear()


def test_procedure_3_2_must_count_a_crossing_at_each_of_its_corners():
    assert procedure_3_2(TREFOIL) == {3}
    assert procedure_3_2(TREFOIL, by_crossings) == {2, 3}


def test_procedure_3_3_ends_in_a_minimal_state_whatever_is_chosen():
    cases = [(pd, diagrams.search(pd)) for pd in plats(*range(2, 9))]
    for pd, search in cases + searched("sums and unions"):
        assert procedure_3_3(pd) == {len(search.minimal[0].circles)}, pd
    borromean = json.loads(calculate("L6a4").as_json()["pd"])
    with pytest.raises(AssertionError, match="no step"):
        procedure_3_3(borromean)
    outcomes.cache_clear()
