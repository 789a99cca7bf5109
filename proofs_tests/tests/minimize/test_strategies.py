"""No strategy can falsify a certificate; "dyadic" is the paper's; "auto" keeps to its rate."""

import math
import random
from bisect import bisect
from fractions import Fraction

import pytest

from benchmarks import bench_exact
from dyadic_search import DyadicSearch, minimize, oracles
from dyadic_search._minimize import run
from dyadic_search._minimize.strategies import secants
from dyadic_search._minimize.strategies.base import Strategy
from dyadic_search._minimize.strategies.models import Model
from dyadic_search._search import hints
from dyadic_search._search.certificate import certify
from tests.minimize.certified import assert_certified, blurred
from tests.search.test_gap import random_convex


def erratic(rng):
    class Erratic(Strategy):
        """Any point, old, new or next to an old one; any budget; any answer and estimate."""

        def propose(self):
            domain, xs = self.evidence.domain, self.evidence.xs or self.bounds
            share = rng.choice([rng.random(), 1e-9, 1e-15])
            return domain.between(rng.choice(xs), rng.choice(self.bounds), share) or xs[0]

        def amount(self, x):
            return rng.randint(1, 5)

        def answer(self):
            return rng.choice([self.propose(), *self.evidence.xs]), rng.uniform(-9, 9)

    return Erratic


@pytest.mark.parametrize("seed", range(45))
def test_a_random_strategy_cannot_make_a_result_false(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(run, "choose", lambda *_: erratic(rng))
    bounds = rng.choice([(0, 1), (0.1, 0.7), (-1e6, 3e6), (Fraction(1, 3), 2)])
    f, least = random_convex(rng, *bounds)

    def check(result):
        assert_certified(result, f, least)
        lower, upper = result.interval
        step = (Fraction(bounds[1]) - Fraction(bounds[0])) / 10**30
        assert lower <= bounds[0] or f(Fraction(lower) - step) >= f(lower)
        assert upper >= bounds[1] or f(Fraction(upper) + step) >= f(upper)

    objective = [f, lambda x: float(f(x)), blurred(f, rng)][seed % 3]
    tol = rng.choice([None, 0.1, 10])
    result = minimize(objective, bounds, budget=rng.randint(1, 25), tol=tol, callback=check)
    check(result)
    assert not (tol and result.success) or f(result.x) - least <= tol


@pytest.mark.parametrize("seed", range(20))
def test_dyadic_makes_the_papers_queries_and_recommendation(seed):
    rng = random.Random(seed)
    bounds = rng.choice([(0, 1), (0.1, 0.7), (Fraction(1, 3), 2)])
    m, exact = Fraction(rng.uniform(*map(float, bounds))), seed % 2
    search, spent = DyadicSearch(*bounds), {}

    def g(x, n=1):
        assert x == search.ask()
        room = 0 if exact else Fraction(1, n)
        low = max(m - Fraction(x), 3 * (Fraction(x) - m)) - room * Fraction(rng.random())
        search.tell(low, low + room, n - spent.get(x, 0))
        spent[x] = n
        return low, low + room

    def check(result):
        assert result.x == search.recommendation

    stop = rng.choice([{"budget": 40 if exact else 200}, {"tol": 1e-9 if exact else 0.1}])
    objective = g if exact else oracles.refinable(g)
    check(minimize(objective, bounds, method="dyadic", callback=check, **stop))
    assert len(spent) > 3


class Adversary:
    """It makes f up as it goes, and gives any value that some convex function still allows."""

    def __init__(self, pick):
        self.pick, self.xs, self.ys = pick, [], []

    def __call__(self, point):
        x, xs, ys = Fraction(point), self.xs, self.ys
        k = bisect(xs, x)

        def line(i):
            return ys[i] + (ys[i + 1] - ys[i]) * (x - xs[i]) / (xs[i + 1] - xs[i])

        floors = [line(i) for i in (k - 2, k) if 0 <= i < len(xs) - 1]
        high = line(k - 1) if 0 < k < len(xs) else None
        low = max(floors) if floors else (high if high is not None else 0) - 1
        high = low + 2 if high is None else high
        options = [low + (high - low) * Fraction(share) for share in SHARES]
        options = [y for y in map(Fraction, map(float, options)) if low <= y <= high] or [low]
        tie = [min(ys)] if ys and low <= min(ys) <= high else []
        y = self.pick(options, tie, lambda y: self.gap_with(k, x, y))
        xs.insert(k, x)
        ys.insert(k, y)
        return y, y

    def gap_with(self, k, x, y):
        knots = [(x, y, y) for x, y in zip(self.xs, self.ys, strict=True)]
        knots.insert(k, (x, y, y))
        best = min(knots, key=lambda knot: knot[1])[0]
        return certify(knots, best, (Fraction(0), Fraction(1))).gap


SHARES = (1e-6, 0.02, 0.25, 0.5, 0.75, 0.98, 1 - 1e-6)


def adversaries(count):
    yield lambda options, tie, gap: max(options + tie, key=gap)
    yield lambda options, tie, gap: tie[0] if tie else max(options, key=gap)
    for index in range(len(SHARES)):
        yield lambda options, tie, gap, index=index: options[index % len(options)]
    for rng in map(random.Random, range(count)):
        greed = rng.random()
        yield (
            lambda options, tie, gap, rng=rng, greed=greed: (
                max(options, key=gap) if rng.random() < greed else rng.choice(options + tie)
            )
        )


def worst_lag(objective, tol, budget=60):
    """The most by which the gap after n calls exceeds 2^(-n/2) times the first values' spread."""
    values, gaps = [], []

    def watched(x):
        values.append((answer := objective(x))[0])
        return answer

    minimize(watched, (0, 1), tol=tol, budget=budget, callback=lambda r: gaps.append(r.gap))
    spread = max(values[:3]) - min(values[:3])
    lags = [gap * 2 ** (n / 2) / spread for n, gap in enumerate(gaps, 1) if n >= 3 and spread]
    return max(lags, default=0)


@pytest.mark.parametrize("count", [0, pytest.param(300, marks=pytest.mark.deep)])
def test_no_adversary_holds_the_gap_above_the_stated_rate(count):
    for index, pick in enumerate(adversaries(count)):
        assert worst_lag(Adversary(pick), [None, 1e-12][index % 2]) <= 128


def test_the_schedule_alone_keeps_the_rate_when_the_models_are_useless(monkeypatch):
    def kink(x):
        return (abs(Fraction(x) - Fraction(3, 10)),) * 2

    monkeypatch.setattr(secants, "fit", lambda *_: Model(1e-9, 1, 2))
    assert worst_lag(kink, 1e-30) <= 128
    monkeypatch.setattr(secants.Secants, "_is_late", lambda *_: False)
    assert worst_lag(kink, 1e-30) > 128


@pytest.mark.parametrize("keywords", [{}, {"tol": 1e-8}])
@pytest.mark.parametrize("integer", [False, True])
def test_a_steep_function_is_not_crept_down(integer, keywords):
    result = minimize(lambda x: math.cosh(x - 4), (0, 10**6), integer=integer, **keywords)
    assert result.success
    assert result.nfev < 60


def narrowing(x, n):
    """Sharp enough that a run soon has far more points than usual."""
    return abs(x - 0.3) - 1e-9 / n, abs(x - 0.3) + 1e-9 / n


def test_a_round_of_a_long_run_certifies_from_few_points(monkeypatch):
    sizes, relevant = [], hints.relevant

    def counted(points, x):
        sizes.append((len(points), len(chosen := relevant(points, x))))
        return chosen

    monkeypatch.setattr(hints, "relevant", counted)
    minimize(oracles.refinable(narrowing), (0, 1), tol=0, budget=200, step=1)
    known, used = map(max, zip(*sizes, strict=True))
    assert used <= 17 < known / 2


@pytest.mark.parametrize("name", ["tol", "xtol"])
@pytest.mark.parametrize("size", [1e-7, 1e-9, 1e-10])
def test_yet_the_run_stops_in_the_first_round_that_meets_it(name, size):
    met = []

    def watch(so_far):
        met.append(
            (so_far.gap if name == "tol" else so_far.interval[1] - so_far.interval[0]) <= size
        )

    assert minimize(oracles.refinable(narrowing), (0, 1), callback=watch, **{name: size}).success
    assert met.index(True) == len(met) - 1


def test_the_targets_for_calls_are_met():
    results = [minimize(f, bounds, tol=1e-10) for _, f, bounds, _ in bench_exact.PUBLISHED]
    assert all(result.success for result in results)
    assert sum(result.nfev for result in results) <= 200
    for family in bench_exact.FAMILIES:
        ours, theirs = bench_exact.calls(family)
        assert ours <= 0.8 * theirs, family
