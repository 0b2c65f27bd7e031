"""Diagrams with no bigon, which need the sweep, and the limit on its work."""

from functools import cache
from random import Random

import pd_diagrams as diagrams
import pytest

from certify.knots import calculate
from certify.knots.diagrams import sweep


def weave(strands, turns):
    return f"braid[({','.join(str(i if i % 2 else -i) for i in range(1, strands))})^{turns}]"


def without_bigons(random, crossings):
    """Each new crossing joins two edges of a large region that do not touch."""
    pd = calculate(weave(3, 4)).study.diagram.pd_code()
    while len(pd) < crossings:
        (region,) = random.choices([r for r in diagrams.regions(pd) if len(r) > 3])
        larger = diagrams.pinched(pd, *random.sample(region, 2))
        if min(map(len, diagrams.regions(larger))) > 2:
            pd = larger
    return pd


@cache
def most_circles(pd):
    """Procedure 3.2, always in the first of the smallest regions."""
    if not pd:
        return 0
    region = min(diagrams.regions(pd), key=len)
    branches = ("AB", "BA") if len(region) > 2 else ("AB",)
    rests = (diagrams.smoothed(pd, {i: way[k % 2] for i, k in region}) for way in branches)
    return max(loose + most_circles(rest) for rest, loose in rests)


@pytest.fixture(scope="module")
def cases():
    random = Random(4)
    found = [without_bigons(random, crossings) for crossings in range(9, 37)]
    found.append(diagrams.split_union(found[0], diagrams.connected_sum(found[1], found[2])))
    return [(pd, most_circles(tuple(map(tuple, pd)))) for pd in found]


@pytest.mark.parametrize("few", [0, sweep._FEW, 10**9], ids=["always", "as built", "never"])
def test_the_sweep_finds_the_most_circles_whenever_it_prunes(cases, few, monkeypatch):
    monkeypatch.setattr(sweep, "_FEW", few)
    for pd, circles in cases:
        found = calculate(diagrams.as_text(pd)).as_json()
        assert found["circles"] == len(diagrams.state(pd, found["state"]).circles) == circles, pd


def test_past_the_limit_the_bounds_enclose_the_values(cases):
    reached = 0
    for pd, _ in cases:
        exact, found = (calculate(diagrams.as_text(pd), limit=n).as_json() for n in (10**9, 0))
        reached += found["limit_reached"]
        for key in ("unoriented_genus", "crosscap"):
            if found["limit_reached"]:
                assert found[f"{key}_at_least"] <= exact[key] <= found[f"{key}_at_most"], pd
                assert key not in found
            else:  # the bounds met
                assert found[key] == exact[key], pd
        best = diagrams.state(pd, found["state"]).betti()
        assert best == found.get("unoriented_genus_at_most", exact["unoriented_genus"])
    assert 10 <= reached < len(cases)


def test_a_weave_with_100_crossings():
    found = calculate(weave(11, 10)).as_json()
    assert (found["crossings"], found["unoriented_genus"], found["crosscap"]) == (100, 50, 50)


def test_long_diagrams_need_no_recursion():
    assert calculate(weave(3, 1500)).as_json()["crossings"] == 3000
    found = calculate("T(2,5001)").as_json()
    assert (found["fraction"], found["crosscap"], len(found["cycle"])) == ("1/5001", 1, 5001)
