"""What the evidence keeps up to date point by point is what the records say."""

import random
from itertools import pairwise
from math import inf

import pytest

from dyadic_search._minimize.domain import to_domain
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._oracles.deterministic import Exact
from dyadic_search._oracles.oracle import Record


def check(evidence):
    xs = sorted(evidence.points)
    lows, highs = zip(*map(evidence.enclosure, xs), strict=True)
    values = [evidence.points[x].value for x in xs]
    assert evidence.knots() == list(zip(xs, lows, highs, strict=True))
    assert (evidence.xs, evidence.values) == (xs, values)
    assert (evidence.lows, evidence.highs) == (list(lows), list(highs))
    chords = [(v - u) / (b - a) for (a, u), (b, v) in pairwise(zip(xs, values, strict=True))]
    assert evidence.slopes == [-inf, -inf, *chords, inf, inf]
    assert xs[evidence.best] == min(evidence.points, key=lambda x: evidence.enclosure(x)[1])
    higher = [k for k, low in enumerate(lows) if low > min(highs)]
    i = max((k + 1 for k in higher if k < evidence.best), default=0)
    j = min((k - 1 for k in higher if k > evidence.best), default=len(xs) - 1)
    assert (evidence.contenders, evidence.is_tied) == ((i, j), i < j)


@pytest.mark.parametrize("seed", range(20))
def test_after_each_new_point_and_each_change_of_slack(seed):
    rng, evidence = random.Random(seed), Evidence(Exact(abs), to_domain((0, 1)), convex=True)
    for rank in range(1, 20):
        value, room = float(rng.randrange(9)), rng.choice([0.25, 1.0])
        evidence.update(rng.random(), Record(rank, value - room, value + room, value))
        check(evidence)
        if rng.random() < 0.3:
            evidence.slack = rng.choice([0.0, 0.5])
            evidence.refresh()
            check(evidence)
