"""Where exact values put the minimiser: by a cubic, a kink or a power. None has to be right.

Distances and heights are measured from the lowest point. A bend is a second divided difference:
the same everywhere on a parabola, and nothing on either side of a kink.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import exp, inf, log, sqrt
from operator import itemgetter

from dyadic_search._minimize.evidence import Evidence
from dyadic_search._search.core import Value

_KINK = 0.25  # a side that bends this much less than the bottom is a branch of a kink
_NEARER = 16  # the rounder branch holds the lowest point if it passes so much nearer to it
_STRAIGHT = 1.01  # a side whose slope grows by less is no power's
_UNEVEN = 1.3  # bends that differ by this factor, after the opening, suggest a power

Point = tuple[float, float]  # a position and a height
_HEIGHT = itemgetter(1)


class Side:
    """The cell on one side of the lowest point, and the outward slopes of the first two chords."""

    __slots__ = ("bend", "end", "evidence", "inner", "outer", "sign", "width")

    def __init__(self, evidence: Evidence, sign: int, inner: Value, outer: Value) -> None:
        self.evidence, self.sign = evidence, sign
        xs, b = evidence.xs, evidence.best
        self.end = xs[b + sign] if 0 <= b + sign < len(xs) else evidence.domain.ends[sign > 0]
        self.width = abs(float(self.end - xs[b]))
        self.inner = float(inner) if inner < inf else inf
        if inner < inf > outer:
            self.outer = float(outer if outer > inner else inner)
            self.bend = (self.outer - self.inner) / abs(float(xs[b + 2 * sign] - xs[b]))
        else:
            self.outer = self.bend = inf

    def points(self) -> list[Point]:
        """The nearest three, outward."""
        b, sign = self.evidence.best, self.sign
        stop = min(max(b + 4 * sign, -1), len(self.evidence.xs))
        return _points(self.evidence, range(b + sign, stop, sign))


@dataclass(slots=True)
class Model:
    """At a distance t from the minimiser, which is at `step`, f is higher by scale·t^power."""

    step: float
    scale: float
    power: float

    def distance(self, rise: float) -> float:
        return float((rise / self.scale) ** (1.0 / self.power))


def fit(left: Side, right: Side, seasoned: bool) -> Model | None:
    """`seasoned` says that a smooth f would by now look like a parabola."""
    if left.inner == inf or right.inner == inf:
        return _beyond(left if left.inner < inf else right)
    bend = (left.inner + right.inner) / (left.width + right.width)
    flatter, rounder = (left, right) if left.bend < right.bend else (right, left)
    if not bend > 0.0:
        return None
    uneven = rounder.bend > _UNEVEN * bend or bend > _UNEVEN * flatter.bend
    if seasoned and uneven and (model := _power(left, right, bend)):
        return model
    if flatter.bend < _KINK * bend:
        return _kink(flatter, rounder)
    return _cubic(_lowest(left.evidence, 3))


def _points(evidence: Evidence, indices: Iterable[int]) -> list[Point]:
    """The finite ones, but for the lowest."""
    xs, values, b, found = evidence.xs, evidence.values, evidence.best, []
    x, least = xs[b], values[b]
    for k in indices:
        if k != b and values[k] < inf:
            found.append((float(xs[k] - x), float(values[k] - least)))
    return found


def _lowest(evidence: Evidence, count: int) -> list[Point]:
    """Of the nearest three on each side, by height."""
    b = evidence.best
    near = range(len(evidence.xs))[b - 3 if b > 3 else 0 : b + 4]
    return sorted(_points(evidence, near), key=_HEIGHT)[:count]


def _beyond(side: Side) -> Model | None:
    """A curve or a line through points that are all on one side."""
    if side.outer == inf:
        return None
    return _cubic(side.points()) if side.bend > 0.0 else Model(-side.sign * inf, side.inner, 1)


def _cubic(points: list[Point]) -> Model | None:
    """Through the lowest point and the first three of these, or else a parabola."""
    (a, height_a), (b, height_b) = points[:2]
    slope = height_a / a
    bend = (height_b / b - slope) / (b - a)
    if len(points) > 2:
        c, height_c = points[2]
        third = ((height_c / c - slope) / (c - a) - bend) / (c - b)
        first, second = slope - a * (bend - b * third), bend - (a + b) * third
        if second > 0.0 and (square := second * second - 3.0 * third * first) > 0.0:
            return Model(-first / (second + sqrt(square)), sqrt(square), 2)
        if second > 0.0:  # it flattens out and never turns, as the side of a high power does
            return Model(-first / second, second, 2)
    return Model((a - slope / bend) / 2.0, bend, 2) if bend > 0.0 else None


def _branch(side: Side) -> tuple[float, float, float]:
    """The parabola or line through a side's points alone: its three terms at the lowest point."""
    (a, _), (b, height), *rest = [(abs(t), height) for t, height in side.points()]
    p, bend = side.outer, 0.0
    if rest:
        bend = max((rest[0][1] - height) / (rest[0][0] - b) - p, 0) / (rest[0][0] - a)
    return a * (side.inner - p) + bend * a * b, p - bend * (a + b), bend


def _kink(own: Side, other: Side) -> Model | None:
    """Where the branch through the lowest point meets the other."""
    if other.outer == inf:
        return None
    branch, rival = _branch(other), _branch(own)
    if _NEARER * abs(branch[0]) < abs(rival[0]):
        own, other, branch = other, own, rival
    a, p, q = other.width, other.outer, own.inner
    # At t toward the other side, its branch is higher by constant + linear·t + square·t².
    constant, linear, square = branch[0], branch[1] + q - own.bend * own.width, branch[2] - own.bend
    if linear > 0 >= constant and (under := linear * linear - 4 * square * constant) > 0:
        t = -2 * constant / (linear + sqrt(under))
    else:
        t = a * (p - other.inner) / (p + q)
    if own.bend * (2 * t + own.width) > q:  # its own branch turns before they meet
        return _beyond(own)
    return Model(other.sign * t, max(p, q), 1)


def _power(left: Side, right: Side, bend: float) -> Model | None:
    """c + k·|t - m|^p, by Newton's method on four points, if it predicts the fifth."""
    if left.outer < _STRAIGHT * left.inner or right.outer < _STRAIGHT * right.inner:
        return None
    if len(points := _lowest(left.evidence, 4)) < 4:
        return None
    m, p = (right.width - right.inner / bend) / 2, 1.5 if left.bend + right.bend < 2 * bend else 3
    try:
        for _ in range(12):
            (k, k_m, k_p), (u, u_m, u_p), (v, v_m, v_p), check = _log_scales(points[:4], m, p)
            misfit = abs(k - u) + abs(k - v)
            if misfit < 0.01 and abs(check[0] - k) > 0.01 + 10 * misfit:
                return None
            det = (u_m - k_m) * (v_p - k_p) - (u_p - k_p) * (v_m - k_m)
            dm = ((k - u) * (v_p - k_p) - (k - v) * (u_p - k_p)) / det
            dp = ((k - v) * (u_m - k_m) - (k - u) * (v_m - k_m)) / det
            m = min(max(m + dm, (m - left.width / 2) / 2), (m + right.width / 2) / 2)
            p = min(max(p + dp, (1 + p) / 2), 2 * p)
            if misfit < 1e-9:  # the step just taken has squared that
                return Model(m, exp(k), p)
    except (ArithmeticError, ValueError):
        pass
    return None


def _log_scales(points: list[Point], m: float, p: float) -> list[tuple[float, float, float]]:
    """The log k that each point implies, and its derivatives by m and by p."""
    m = m or points[0][0] * 1e-30
    here, found = abs(m) ** p, []
    here_by_p = here * log(abs(m))
    for t, height in points:
        there = abs(t - m) ** p
        by_m, by_p = p * (there / (t - m) + here / m), here_by_p - there * log(abs(t - m))
        found.append((log(height / (rise := there - here)), by_m / rise, by_p / rise))
    return found
