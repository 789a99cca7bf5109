"""Rounding makes no certificate false, and raises no alarm. Each maker gives f, the bounds, and
the true error at x."""

import decimal
import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import gammaln

from dyadic_search import minimize, oracles


def float32_batches(rng):
    batches = np.array_split(rng.normal(size=1000).astype("f4"), 7)
    exact = [batch.astype(float) for batch in batches]

    def loss(data, m):
        return sum(float(np.mean(np.logaddexp(d - m, m - d))) for d in data) / 7

    best = brentq(lambda m: sum(np.mean(np.tanh(m - d)) for d in exact), -1, 1)
    return (
        lambda m: loss(batches, np.float32(m)),
        (-5, 5),
        lambda m: loss(exact, m) - loss(exact, best),
    )


def poisson(rng):
    counts = rng.poisson(50, 200)
    mean, constants = counts.mean(), gammaln(counts + 1)
    return (
        lambda x: -np.sum(counts * math.log(x) - constants - x),
        (0, 150),
        lambda x: 200 * mean * ((x - mean) / mean - math.log1p((x - mean) / mean)),
    )


def long_float32_sum(rng):
    data = rng.normal(5, 2, 20_000).astype("f4")
    mean = data.astype(float).mean()
    return (
        lambda x: np.cumsum((data - np.float32(x)) ** 2)[-1],
        (0, 10),
        lambda x: 20_000 * (x - mean) ** 2,
    )


def expanded_quartic(rng):
    m = rng.uniform(1, 3)
    return (
        lambda x: x**4 - 4 * m * x**3 + 6 * m * m * x * x - 4 * m**3 * x + m**4,
        (0, 4),
        lambda x: (x - m) ** 4,
    )


def float32_and_a_penalty(rng):
    m = rng.uniform(0.1, 0.9)
    return (
        lambda x: float(np.float32(1 + (x - m) ** 2)) + 0.01 * x * x,
        (0, 1),
        lambda x: 1.01 * (x - m / 1.01) ** 2,
    )


def float32_and_a_slight_tilt(rng):
    m, k, tilt = rng.uniform(0.1, 0.9), rng.uniform(1, 5), 10 ** rng.uniform(-4, -2)
    least = math.hypot(1, tilt / k) + tilt * (m - math.asinh(tilt / k) / k)
    return (
        lambda x: float(np.float32(math.cosh(k * (x - m)))) + tilt * x,
        (0, 1),
        lambda x: math.cosh(k * (x - m)) + tilt * x - least,
    )


def four_places(rng):
    m, floor, power = rng.uniform(0.1, 0.9), rng.choice([0, rng.uniform(0, 5)]), rng.choice([1, 2])
    return (
        lambda x: round(float(floor + abs(x - m) ** power), 4),
        (0, 1),
        lambda x: abs(x - m) ** power,
    )


def five_digits(rng):
    m, floor = rng.uniform(1, 9), 10 ** rng.uniform(-2, 1)
    return lambda x: float(f"{floor + (x - m) ** 2:.5g}"), (0, 10), lambda x: (x - m) ** 2


def float32_kink(rng):
    m = rng.uniform(0.1, 0.9)
    return lambda x: float(np.float32(1 + abs(x - m))) / 3, (0, 1), lambda x: abs(x - m) / 3


def cancelled_offset(rng):
    m = rng.uniform(0.1, 0.9)
    return lambda x: (1e6 + (x - m) ** 2) - 1e6, (0, 1), lambda x: (x - m) ** 2


def doubles_in_a_fraction(rng):
    m = rng.uniform(1, 9)
    return (
        lambda x: Fraction(math.sqrt(1 + (x - m) ** 2) - 1),
        (0, 10),
        lambda x: (x - m) ** 2 / (1 + math.hypot(1, x - m)),
    )


GOALS = [{}, {"method": "dyadic"}, {"xtol": 1e-6}, *({"tol": 10.0**-k} for k in (4, 6, 8, 10))]
MAKERS = [
    *(float32_batches, poisson, long_float32_sum, expanded_quartic),
    *(float32_and_a_penalty, float32_kink, cancelled_offset, doubles_in_a_fraction),
    *(float32_and_a_slight_tilt, four_places, five_digits),
]


@pytest.mark.parametrize("seeds", [2, pytest.param(100, marks=pytest.mark.deep)])
@pytest.mark.parametrize("make", MAKERS)
def test_the_gap_holds_and_there_is_no_alarm(make, seeds):
    for seed in range(seeds):
        f, bounds, error = make(np.random.default_rng(seed))
        for goal in GOALS:
            result = minimize(f, bounds, **goal)
            assert error(result.x) <= result.gap, (seed, goal)
            assert result.status in ("converged", "resolution"), (seed, goal)
            assert result.success or goal.keys() & {"tol", "xtol"}, (seed, goal)


@pytest.mark.parametrize("tol", [3e-6, 1e-6, 3e-7, 1e-8, 1e-10])
@pytest.mark.parametrize("make", [float32_and_a_penalty, float32_and_a_slight_tilt])
@pytest.mark.parametrize("seeds", [10, pytest.param(600, marks=pytest.mark.deep)])
def test_a_double_term_does_not_hide_the_steps_of_a_float32(seeds, make, tol):
    for seed in range(seeds):
        f, bounds, error = make(np.random.default_rng(seed))
        result = minimize(f, bounds, tol=tol)
        assert error(result.x) <= result.gap < 1e-4, seed


def scattered(seed, epsilons):
    """f, with errors of up to so many epsilons, and the true value's height above its least."""
    rng = random.Random(seed)
    m, k, least = rng.uniform(0.05, 0.95), rng.uniform(1, 8), rng.uniform(1, 2)

    def height(x):
        return k * (x - m) ** 2

    def f(x):
        error = epsilons * 2.0**-52 * least * random.Random(hash((seed, x))).uniform(-1, 1)
        return least + (height(x) + error)

    return f, least, height


@pytest.mark.parametrize("seeds", [100, pytest.param(6000, marks=pytest.mark.deep)])
def test_errors_just_above_the_allowance_seldom_go_unseen(seeds):
    """By chance a run's values can all fit a convex function, and then nothing is widened."""
    gaps = enclosures = 0
    for epsilons, seed in product((6, 12, 24, 48, 100), range(seeds)):
        f, least, height = scattered(seed, epsilons)
        result = minimize(f, (0, 1))
        low, high = result.enclosure
        assert height(result.x) <= 2 * result.gap, (epsilons, seed)
        gaps += height(result.x) > result.gap
        enclosures += not low - least <= height(result.x) <= high - least
    print(f"of {5 * seeds} runs, {gaps} gaps and {enclosures} enclosures fell short")
    assert gaps <= 5 * seeds / 2000
    assert enclosures <= 5 * seeds / 25


@pytest.mark.parametrize("tol", [1e-2, 1e-3])
def test_four_places_meet_a_tolerance_of_ten_in_the_last(tol):
    for seed in range(30):
        f, bounds, error = four_places(np.random.default_rng(seed))
        result = minimize(f, bounds, tol=tol)
        assert result.success, seed
        assert error(result.x) <= result.gap <= tol, seed


def test_first_values_that_only_happen_to_be_short_excuse_nothing():
    """At 0.125, 0.25 and 0.5 it has two places, and is out of line by less than the last."""
    result = minimize(lambda x: float(np.interp(x, *CORNERS)), (0, 1))
    assert result.status == "contradiction"


CORNERS = (0, 0.125, 0.25, 0.5, 1), (0.5, 0.11, 0.22, 0.42, 3)


def test_an_exact_zero_keeps_its_own_enclosure():
    result = minimize(lambda x: (x - 0.25) ** 2, (0, 1), tol=1e-10)
    assert (result.x, result.enclosure) == (0.25, (-5e-324, 5e-324))


@pytest.mark.parametrize("method", ["auto", "dyadic"])
def test_the_gap_follows_a_working_precision(method):
    with decimal.localcontext(prec=6):
        m = decimal.Decimal("0.3")
        result = minimize(lambda x: (decimal.Decimal(x) - m) ** 2 + 1, (0, 1), method=method)
    assert result.success
    assert (Fraction(result.x) - Fraction(3, 10)) ** 2 <= result.gap < 1e-3


@pytest.mark.parametrize("allowance", [{}, {"atol": 1e-12}])
@pytest.mark.parametrize("bounds", [(0, 400), (25, 346)])
def test_a_flat_bottom_is_not_taken_for_rounding(allowance, bounds):
    data = np.random.default_rng(6).integers(25, 347, 442)
    oracle = oracles.exact(lambda c: np.mean(abs(data - c)), **allowance)
    assert minimize(oracle, bounds, tol=1e-6).success


@pytest.mark.parametrize("m", [0.05, 0.3, 0.5, 0.81])
def test_a_search_that_is_down_to_its_error_bars_is_a_success(m):
    result = minimize(lambda x: ((x - m) ** 2, (x - m) ** 2 + 1e-3), (0, 1))
    assert result.success
    assert (result.x - m) ** 2 <= result.gap < 5e-3


@pytest.mark.parametrize("budget", range(8, 20))
def test_a_budget_that_cuts_off_the_measure_of_rounding_gives_no_false_success(budget):
    result = minimize(lambda x: round((x - 7.44) ** 2 + 1, 2), (0, 10), budget=budget)
    assert not result.success or (result.x - 7.44) ** 2 <= result.gap


def test_a_stated_allowance_is_never_widened():
    f, bounds, _ = cancelled_offset(np.random.default_rng(0))
    assert "allowed for" in minimize(f, bounds).message
    result = minimize(oracles.exact(f, atol=1e-20), bounds)
    assert result.enclosure[1] - result.enclosure[0] < 1e-19


def test_a_tolerance_that_is_too_fine_is_answered_with_one_that_can_be_had():
    result = minimize(lambda x: (x - 3) ** 2 + 7, (0, 10), xtol=1e-8)
    assert not result.success
    offered = float(result.message.split("xtol=")[1].rstrip("."))
    assert offered < 1e-5
    assert minimize(lambda x: (x - 3) ** 2 + 7, (0, 10), xtol=offered).success
