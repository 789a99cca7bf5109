"""`certify`: sound for any hints and any size of number, and tight for the hints that ship."""

import random
import sys
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor, inf, nextafter

import pytest

from dyadic_search._search import hints
from dyadic_search._search.certificate import certify, contradiction
from dyadic_search._search.envelope import envelope
from dyadic_search._search.numbers import round_down, round_up

SEEDS = range(100)


class Problem:
    """A convex f, linear between whole numbers, and true enclosures at some of them."""

    def __init__(self, seed, widths=(0, 0, 1, 5, 40), most=7, size=24):
        rng = self.rng = random.Random(seed)
        slopes = sorted(rng.choice([0, rng.randint(-9, 9)]) for _ in range(size))
        self.values = [sum(slopes[:i]) for i in range(size + 1)]
        self.domain = 0, size
        self.points = []
        for x in sorted(rng.sample(range(size + 1), rng.randint(0, most))):
            below, above = (inf if rng.random() < 0.05 else rng.choice(widths) for _ in range(2))
            below, above = (below, above) if any(widths) else (0, 0)
            self.points.append((x, self.values[x] - below, self.values[x] + above))
        known = self.points and rng.random() < 0.6
        self.x = rng.choice(self.points)[0] if known else rng.randint(0, size)

    def f(self, x):
        a, b = floor(x), ceil(x)
        return self.values[a] + (self.values[b] - self.values[a]) * (x - a)

    def check(self, found):
        (low, high), (a, b) = found.enclosure, found.interval
        assert found.contradiction is None
        assert low <= self.f(self.x) <= high
        assert self.f(self.x) - min(self.values) <= found.gap
        assert self.domain[0] <= a <= b <= self.domain[1]
        inside = [Fraction(a), *range(ceil(a), floor(b) + 1), Fraction(b)]
        assert min(map(self.f, inside)) == min(self.values)


def lines_under(points, a, b):
    """Each (slope, height at 0, far x) of a line under f on [a, b]."""
    for left, right in combinations(points, 2):
        for far, near, fits in ((left, right, right[0] <= a), (right, left, b <= left[0])):
            if fits and far[2] < inf and near[1] > -inf:
                slope = Fraction(near[1] - far[2], near[0] - far[0])
                yield slope, near[1] - slope * near[0], far[0]


def ceiling(points, x):
    chords = [
        u + Fraction(v - u, b - a) * (x - a)
        for (a, _, u), (b, _, v) in combinations(points, 2)
        if a < x < b and max(u, v) < inf
    ]
    return min([*chords, *(high for at, _, high in points if at == x)], default=inf)


def gap_by_every_line(points, x, domain, integer):
    """The slow way: every pair of points, and every crossing of two lines."""
    top = ceiling(points, x)
    if top == inf:
        return inf
    edges = sorted({x, *domain, *(point[0] for point in points)})
    cells = [(z, z) for z in range(domain[1] + 1) if z != x] if integer else pairwise(edges)
    gap = 0
    for a, b in cells:
        lines = [(0, low - top) for at, low, _ in points if a == at == b]
        for slope, height, far in lines_under(points, a, b):
            lines.append((slope, height - top))
            if far <= x <= a or b <= x <= far:
                lines.append((slope, -slope * x))
        pairs = combinations(set(lines) if a < b else [], 2)
        meet = [(v - u) / (p - q) for (p, u), (q, v) in pairs if p != q]
        for z in {a, b, *(z for z in meet if a < z < b)}:
            gap = max(gap, -max((p * z + u for p, u in lines), default=-inf))
    return gap


@pytest.mark.parametrize("integer", [False, True])
def test_it_is_sound_and_no_line_through_two_points_does_better(integer):
    finite = 0
    for seed in SEEDS:
        it = Problem(seed)
        found = certify(it.points, Fraction(it.x), it.domain, integer=integer)
        it.check(found)
        assert found.gap == gap_by_every_line(it.points, it.x, it.domain, integer), seed
        assert found.enclosure[1] == ceiling(it.points, it.x)
        finite += 0 < found.gap < inf
    assert finite > len(SEEDS) / 3


def test_with_exact_values_a_convex_function_attains_the_gap():
    """The function is the hull of the points and of the lowest corner of the envelope."""
    attained = 0
    for seed in SEEDS:
        it = Problem(seed, widths=(0,), most=16)
        for x, value, _ in it.points[::3]:
            gap = certify(it.points, Fraction(x), it.domain).gap
            if 0 < gap < inf:
                z, y = min(envelope(it.points, it.domain), key=lambda corner: corner[1])
                z, y = (Fraction(number).limit_denominator(10**5) for number in (z, y))
                assert contradiction(sorted({*it.points, (z, y, y)})) is None
                assert value - y == gap
                attained += 1
    assert attained > 50


def test_it_is_sound_for_any_hints(monkeypatch):
    rng, honest = random.Random(0), hints.plan

    def spoiled(hint, count):
        """One number in eight is changed to one that may serve as an index."""
        if isinstance(hint, int):
            return rng.randrange(-count, count) if rng.random() < 1 / 8 else hint
        parts = [spoiled(part, count) for part in hint or ()]
        return hint._make(parts) if hasattr(hint, "_make") else parts or hint

    def plan(knots, *rest):
        suspects = [rng.randrange(len(knots)) for _ in range(3)]
        return spoiled(honest(knots, *rest), len(knots))._replace(suspects=suspects)

    monkeypatch.setattr(hints, "plan", plan)
    finite = 0
    for seed in range(1500):
        it = Problem(seed)
        if it.points:
            found = certify(it.points, it.x, it.domain, integer=seed % 3 == 0)
            it.check(found)
            finite += found.gap < inf
    assert finite > 100


@pytest.mark.parametrize("x_power", [-1074, -500, 0, 1019])
@pytest.mark.parametrize("y_power", [-1074, 0, 1014])
def test_floats_of_any_size_give_the_exact_result_rounded_outward(x_power, y_power):
    x_unit, y_unit = 2.0**x_power, 2.0**y_power
    for seed in SEEDS[:25]:
        it = Problem(seed)
        gap, (low, high), (a, b), _ = certify(it.points, Fraction(it.x), it.domain)
        points = [(x * x_unit, low * y_unit, high * y_unit) for x, low, high in it.points]
        found = certify(points, it.x * x_unit, (0.0, it.domain[1] * x_unit))
        gap, low, high = (y * Fraction(y_unit) if abs(y) < inf else y for y in (gap, low, high))
        assert found.gap == round_up(gap)
        assert found.enclosure == (round_down(low), round_up(high))
        assert found.interval == (round_down(a * Fraction(x_unit)), round_up(b * Fraction(x_unit)))


def test_a_gap_beyond_the_floats_is_inf_and_one_below_them_is_not_zero():
    big, tiny = sys.float_info.max, nextafter(0, 1)
    assert certify([(0.0, big, big), (1.0, -big, -big)], 0.0, (0.0, 1.0)).gap == inf
    points = [(0.0, tiny, tiny), (1.0, 0.0, 0.0), (1.125, 0.0, 0.0), (2.0, tiny, tiny)]
    assert certify(points, 1.0, (0.0, 2.0)).gap == tiny


def test_kinds_of_number_may_mix():
    points = [(-1, 10**400, 10**400), (0.1, Fraction(1, 3), 0.5), (Fraction(2, 3), 0, 1e-320)]
    found = certify([*points, (1e300, 1e308, inf)], 0.1, (-inf, inf))
    assert found.enclosure == (1 / 3, 0.5)
    assert found.interval == (0.1, 1e300)


def exact(f, xs):
    return [(x, f(x), f(x)) for x in xs]


def test_an_infinite_end_is_ruled_out_only_once_f_has_risen():
    falling = certify(exact(abs, [-4, -2, -1]), -1, (-inf, inf))
    assert (falling.gap, falling.interval) == (inf, (-1, inf))
    risen = certify(exact(abs, [-4, -2, 1, 3]), 1, (-inf, inf))
    assert (risen.gap, risen.interval) == (1, (-1, 3))
    assert certify(exact(abs, [-1, 1, 3]), 1, (-inf, inf)).gap == 2


def test_an_integer_minimum_is_certain_once_its_neighbours_are_no_lower():
    points = exact(lambda x: (x - 129) ** 2, [128, 129, 130])
    assert certify(points, 129, (0, 200), integer=True) == (0, (0, 0), (129, 129), None)
    assert certify(points, 129, (0, 200)).gap == 1
    assert certify(points[1:], 129, (129, inf), integer=True).gap == 0


def test_a_wall_of_infinite_values_bounds_the_interval():
    points = [*exact(abs, [-2.0, -1.0, 1.0]), (4.0, sys.float_info.max, inf)]
    assert certify(points, 1.0, (-inf, inf)).interval == (-1, 1)


@pytest.mark.parametrize("integer", [False, True])
def test_without_convexity_only_a_strict_rise_cuts_the_interval(integer):
    plateau = exact(lambda x: min(abs(x - 30), 9), [0, 10, 20, 50, 60])
    assert certify(plateau, 10, (0, 99), convex=False, integer=integer).interval == (0, 99)
    dip = sorted([*plateau, (28, 2, 2)])
    found = certify(dip, 28, (0, 99), convex=False, integer=integer)
    assert found == (inf, (2, 2), (21, 49) if integer else (20, 50), None)
    assert certify(dip, 28, (0, 99), integer=integer).contradiction == (20, 5)


def test_a_contradiction_voids_what_convexity_gave():
    points = [(0, 0, 0), (1, 2, 3), (2, -9, 9), (4, 4, 4)]
    assert certify(points, 1, (-1, 5)) == (inf, (2, 3), (-1, 5), (1, 1))
    assert contradiction(points) == (1, 1)
    assert contradiction(points, convex=False) is None
    assert contradiction([*points, (5, 0, 1)], convex=False) == (4, 3)


def test_every_contradiction_is_found():
    for seed in SEEDS:
        rng = random.Random(seed)
        lows = [(x, x * x + rng.randint(-6, 6)) for x in sorted(rng.sample(range(-6, 7), 6))]
        points = [(x, low, low + rng.choice([0, 3, inf])) for x, low in lows]
        worst = max(low - ceiling(points, x) for x, low, _ in points)
        found = contradiction(points)
        assert (found.excess if found else 0) == round_up(max(worst, 0))


def test_far_points_help_where_near_ones_are_wide():
    wide = [(x, abs(x) - 1, abs(x) + 30) for x in range(-20, 21) if x]
    points = sorted([*wide, *exact(abs, [-200, 0, 200])])
    assert certify(points, 0, (-inf, inf)).gap == certify(points, 0, (-200, 200)).gap <= 1
    assert certify(points[1:-1], 0, (-20, 20)).gap > certify(points, 0, (-200, 200)).gap


class Counted(list):
    reads = 0

    def __getitem__(self, i):
        self.reads += 1
        return super().__getitem__(i)


def test_sharp_values_far_from_the_minimum_are_not_read():
    points = Counted(exact(lambda x: x * x, range(-5000, 5000)))
    assert certify(points, 0, (-inf, inf)).gap == 0.5
    assert points.reads < 40


def uneven(rng):
    """Points that crowd toward a kink or a bowl, with enclosures of many widths."""
    slopes, power = (rng.uniform(1, 9), -rng.uniform(1, 9)), rng.choice([1, 1, 1.1, 2])
    xs = sorted({0.0, *(sign * 1.5**k for k in range(-3, 18) for sign in (1, -1))})
    points = []
    for x in xs:
        value, width = abs(slopes[x < 0] * x) ** power, 10 ** rng.uniform(-0.5, 1)
        points.append((x, value - (below := width * rng.random()), value - below + width))
    return points


@pytest.mark.parametrize("count", [100, pytest.param(2000, marks=pytest.mark.deep)])
def test_the_points_that_are_left_out_would_seldom_lower_the_gap(count, monkeypatch):
    problems = [uneven(random.Random(seed)) for seed in range(count)]
    gaps = [certify(points, 0.0, (-inf, inf)).gap for points in problems]
    assert sum(len(hints.relevant(points, 0.0)) for points in problems) < 14 * count
    monkeypatch.setattr(hints, "relevant", lambda points, x: range(len(points)))
    least = [certify(points, 0.0, (-inf, inf)).gap for points in problems]
    ratios = sorted(gap / best for gap, best in zip(gaps, least, strict=True))
    assert 1 == ratios[0] == ratios[count // 2]
    assert ratios[count * 9 // 10] < 1.02
    assert ratios[-1] < 3


def test_outer_points_may_be_beyond_the_floats():
    points = [(x, abs(x) * 10**400 - 10**400, abs(x) * 10**400 + 10**400) for x in range(-20, 21)]
    points[-1] = 20, 0.0, inf
    assert certify(points, Fraction(0), (-inf, inf)).gap <= 3 * 10**400


def test_many_wide_enclosures_still_give_a_sound_gap():
    for seed in SEEDS[:10]:
        it = Problem(seed, widths=(1, 50, 900), most=300, size=400)
        it.check(certify(it.points, it.x, it.domain))


def test_the_envelope_is_the_highest_line_under_f():
    for seed in SEEDS[:60]:
        it = Problem(seed)
        corners = envelope(it.points, it.domain)
        assert (corners[0][0], corners[-1][0]) == it.domain
        for (a, u), (b, v) in pairwise(corners):
            if a < b:
                z = (a + b) / 2
                under = [slope * z + height for slope, height, _ in lines_under(it.points, z, z)]
                assert (u + v) / 2 == pytest.approx(max(under, default=-inf))
