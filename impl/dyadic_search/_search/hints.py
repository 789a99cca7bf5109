"""Which points and lines give the tightest certificate. Nothing here has to be right.

A knot is (x, low, high). The hull is the highest convex function under the upper ends. A ray
(far, near) leaves the lower end of knot `near`, heading away from the upper end of knot `far`, and
f stays above it. If some convex f fits the knots, the best ray from each side touches the hull and
beats all others from that side, so two rays bound f between neighbouring knots.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import inf, nextafter
from operator import floordiv
from typing import Any, NamedTuple

Knot = tuple[Any, Any, Any]
Ratio = tuple[int, int]  # numerator and denominator. The latter is positive, or 0 for an infinity.
Ray = tuple[int, int]
Triple = tuple[int, int, int]
Piece = tuple[int, int, Ratio]  # a ray, and the point at which it hands over to the next
Writer = Callable[[int, int], Any]  # a number that is not below a quotient

_FEW = 7  # so many points are all used, but for repeats
_MANY = 64  # of more than this, only the narrowest of each group of neighbours is used
_SHARP = 1024  # a slope known to one part in this gains nothing from points further out
_NEXT = 2  # so many points past a side's first rise are used
_OUTER = 4  # of more than this beyond those, only the pair with the best ray is


class Side(NamedTuple):
    """Hints for the part of the domain to the right of x."""

    ray: Ray  # bounds f(x)
    rise: Triple  # the lowest knot, and a ray that heads left and is no lower as far as `edge`
    edge: Ratio
    pieces: Sequence[Piece]  # they cover the way from x to the edge


class Plan(NamedTuple):
    suspects: Triple | None  # the middle one may be too high for the others
    chord: tuple[int, int]  # bounds f(x)
    right: Side
    left: Side  # in the mirror


def relevant(points: Sequence[Knot], x: Any) -> Sequence[int]:
    """The points from x to the minimum, and a few beyond both that fix the slope there."""
    if len(points) <= _FEW:
        return [i for i in range(len(points)) if not i or points[i][0] != points[i - 1][0]]
    start = min(bisect_left(points, (x,)), len(points) - 1)
    last, after, level = _walk(points, range(start, len(points)), inf)
    first, before, _ = _walk(points, range(start - 1, -1, -1), level)
    first, last = max(min(first, start - 2), 0), min(max(last, start + 1), len(points) - 1)
    if last - first < _MANY:
        return [*before, *range(first, last + 1), *after]
    size = (last - first) // (_MANY // 2) + 1
    groups = (range(i, min(i + size, last + 1)) for i in range(first, last + 1, size))
    narrowest = (min(group, key=lambda i: _width(points[i])) for group in groups)
    best = min(range(first, last + 1), key=lambda i: points[i][2])
    return sorted({*before, *narrowest, first, start, best, last, *after})


def _walk(points: Sequence[Knot], indices: range, level: Any) -> tuple[int, list[int], Any]:
    """How far to use every point, which to use beyond that, and the least upper end on the way."""
    i, risen = indices.start, None
    for i in indices:
        _, low, high = points[i]
        if high < level:
            level, risen = high, None
        elif risen is None:
            if low >= level:
                risen, base, top = i, low, high
        else:
            try:
                if _SHARP * (high - low + (top - base)) <= low - base < inf:
                    break
            except OverflowError:  # a float, and a number that is beyond them
                continue
    if risen is None or abs(i - risen) <= _NEXT + _OUTER:
        return i, [], level
    outer = range(risen, i + indices.step, indices.step)[_NEXT + 1 :]
    return outer[0] - indices.step, _best_pair(points, points[risen], outer), level


def _best_pair(points: Sequence[Knot], risen: Knot, outer: range) -> list[int]:
    """The upper end that is lowest as seen from `risen`, and the highest lower end on the way."""
    x, base, _ = risen
    try:
        slope, far = min([((points[i][2] - base) / abs(points[i][0] - x), i) for i in outer])
        way = range(outer.start, far, outer.step) or [far]
        _, near = max([(points[i][1] - slope * abs(points[i][0] - x), i) for i in way])
    except ArithmeticError:
        return sorted(outer)
    return sorted({far, near})


def _width(knot: Knot) -> Any:
    _, low, high = knot
    try:
        return float(high - low)
    except OverflowError:
        return inf


def hull(knots: Sequence[Knot]) -> list[int]:
    """The knots at the hull's corners."""
    corners: list[int] = []
    for i, (x, _, high) in enumerate(knots):
        if high < inf:
            while len(corners) > 1:
                (x_a, _, a), (x_b, _, b) = knots[corners[-2]], knots[corners[-1]]
                if (b - a) * (x - x_a) < (high - a) * (x_b - x_a):
                    break
                corners.pop()
            corners.append(i)
    return corners


def above_hull(knots: Sequence[Knot], corners: list[int]) -> Triple | None:
    """The knot whose lower end is furthest above the hull, between the corners around it."""
    found, most, per = None, 0, 1
    for a, b in pairwise(corners) if len(corners) < len(knots) else ():
        for k in range(a + 1, b):
            (x_a, _, high_a), (x, low, _), (x_b, _, high_b) = knots[a], knots[k], knots[b]
            if low > -inf:
                above = (low - high_a) * (x_b - x_a) - (high_b - high_a) * (x - x_a)
                if above * per > most * (x_b - x_a):
                    found, most, per = (a, k, b), above, x_b - x_a
    return found


def peak(knots: Sequence[Knot]) -> Triple | None:
    """The knot whose lower end is furthest above a knot on each side, between those two."""
    highs = [(high, i) for i, (_, _, high) in enumerate(knots)]
    before, after = list(accumulate(highs, min)), list(accumulate(reversed(highs), min))[::-1]
    found, most = None, 0
    for k in range(1, len(knots) - 1):
        (left, a), low, (right, b) = before[k - 1], knots[k][1], after[k + 1]
        if low > max(left, right) and low - max(left, right) > most:
            found, most = (a, k, b), low - max(left, right)
    return found


def rays(knots: Sequence[Knot], corners: list[int], count: int) -> list[Ray | None]:
    """For each of the first knots, the best ray that heads right from it or from one before it."""
    if not corners:
        return [None] * count
    found: list[Ray | None] = [None] * (corners[0] + 1)
    ray, t = None, 0
    x_far, _, high = knots[corners[0]]
    rise = run = 0
    for near in range(len(found), count):
        x, low, _ = knots[near]
        if low > -inf and (ray is None or (low - high) * run >= rise * (x - x_far)):
            rise, run = low - high, x - x_far
            while t + 1 < len(corners) and corners[t + 1] < near:
                x_next, _, next_high = knots[corners[t + 1]]
                if (next_high - high) * run > rise * (x_next - x_far):
                    break
                t, x_far, high, rise, run = t + 1, x_next, next_high, low - next_high, x - x_next
            ray = corners[t], near
        found.append(ray)
    return found


def plan(
    knots: list[Knot],
    mirrored: list[Knot],
    x: int,
    domain: tuple[Any, Any],
    convex: bool,
    integer: bool,
) -> Plan:
    last, own = len(knots) - 1, bisect_left(knots, (x + 1,), 1) - 1
    corners = hull(knots) if convex else []
    if suspects := above_hull(knots, corners) if convex else peak(knots):  # only x's own record
        bare = (Side((i, i), (0, 0, 0), (0, 1), ()) for i in (own, last - own))
        return Plan(suspects, (own, own), *bare)
    chord, i = (own, own), bisect_left(corners, own + 1)
    top = (knots[own][2], 1) if corners[i - 1 : i] == [own] and knots[own][0] == x else None
    if not top and 0 < i < len(corners) and knots[own][0] <= x:
        chord = corners[i - 1], corners[i]
        (x_a, _, high_a), (x_b, _, high_b) = knots[chord[0]], knots[chord[1]]
        top = high_a * (x_b - x) + high_b * (x - x_a), x_b - x_a
    best, level = own, knots[own][2]
    for i, (_, _, high) in enumerate(knots):
        if high < level:
            best, level = i, high
    right, left = _rise(knots, best, convex), _rise(mirrored, last - best, convex)
    onward = rays(knots, corners, max(right[1], own + 1, best + 1))  # none past the rise is needed
    flipped = [last - i for i in reversed(corners)]
    back = rays(mirrored, flipped, max(left[1], last - own + 1, last - best + 1))
    return Plan(
        None,
        chord,
        _side(knots, onward, back, right, x, domain[1], top, integer),
        _side(mirrored, back, onward, left, -x, -domain[0], top, integer),
    )


def _rise(knots: list[Knot], best: int, convex: bool) -> tuple[int, int]:
    """The lowest knot, and the first after it that is no lower, or else the number of knots."""
    if convex and best > 0 and knots[best - 1][2] <= knots[best][1]:  # a tie
        best -= 1
    level = knots[best][2]
    for i in range(best + 1, len(knots)):
        if knots[i][1] > level or (convex and knots[i][1] == level):
            return best, i
    return best, len(knots)


def _side(
    knots: list[Knot],
    onward: list[Ray | None],
    back: list[Ray | None],
    risen: tuple[int, int],
    x: int,
    end: Any,
    top: Ratio | None,
    integer: bool,
) -> Side:
    (best, i), past = risen, bisect_left(knots, (x + 1,))
    rise, edge = (0, 0, 0), (0, 1)
    if i < len(knots):
        far, near = _unmirrored(back, len(knots) - 1, i) or (i, i)
        rise, edge = (best, far, near), _edge(knots[best], knots[far], knots[near], integer)
        end = -(-edge[0] // edge[1])
    pieces = _pieces(knots, onward, back, past, x, end, top, integer) if top and end < inf else ()
    own = past - 1 if past else 0
    return Side(onward[own] or (own, own), rise, edge, pieces)


def _unmirrored(rays: list[Ray | None], last: int, i: int) -> Ray | None:
    """The best ray that heads left from knot i or from one after it, given the mirror's rays."""
    return (ray := rays[last - i]) and (last - ray[0], last - ray[1])


def _edge(best: Knot, far: Knot, near: Knot, integer: bool) -> Ratio:
    """Where the ray comes down to the upper end of `best`; or the last whole number before."""
    (x_best, _, level), (x_far, _, high), (x_near, low, _) = best, far, near
    n, d = x_near, 1
    if x_near < x_far:
        back, d = (low - level) * (x_far - x_near), high - low
        n, d = (x_best, 1) if back >= d * (x_near - x_best) else (x_near * d - back, d)
    return (max((n - 1) // d, x_best), 1) if integer else (n, d)


def _pieces(
    knots: list[Knot],
    onward: list[Ray | None],
    back: list[Ray | None],
    past: int,
    x: int,
    end: int,
    top: Ratio,
    integer: bool,
) -> list[Piece]:
    """Between two knots, the ray from the left serves until the one from the right crosses it."""
    pieces: list[Piece] = []
    start, last = x + integer, len(knots) - 1
    for i in range(past, last + 2):
        if start >= end + integer:
            break
        stop, left, right = end, onward[i - 1], None
        if i <= last:
            right = _unmirrored(back, last, i)
            if knots[i][0] - integer < end:
                stop = knots[i][0] - integer
        if left and right:
            n, d = _crossing(knots, left, right, x, top)
            if start * d < n < stop * d:
                pieces.append((*left, (n // d, 1) if integer else (n, d)))
            elif start * d < n:
                right = None
        if start <= stop and (ray := right or left):
            pieces.append((*ray, (stop, 1)))
        start = stop + integer
    return pieces


def _crossing(knots: list[Knot], left: Ray, right: Ray, x: int, top: Ratio) -> Ratio:
    """Up to here the ray from the left gives the better bound on f(x) - f."""
    (x_far, _, high), (x_p, y_p, _), per = knots[left[0]], knots[left[1]], 1
    rise_p, run_p = y_p - high, x_p - x_far
    if x_far <= x:  # its slope then holds from f(x) on
        x_p, (y_p, per) = x, top
    (x_far, _, high), (x_q, y_q, _) = knots[right[0]], knots[right[1]]
    rise_q, run_q = high - y_q, x_far - x_q
    p, q = rise_p * run_q * per, rise_q * run_p * per
    return (y_p - y_q * per) * run_p * run_q + q * x_q - p * x_p, q - p


def writers(x: Any, integer: bool) -> tuple[Writer, Writer]:
    """How to write a position, and a value of f."""
    writer: Writer = Fraction if type(x) is not float and isinstance(x, Fraction) else float_above
    return floordiv if integer else writer, writer


def float_above(n: int, d: int) -> float:
    """The least float that is not below n / d."""
    try:
        nearest = n / d
    except OverflowError:
        return inf if n > 0 else nextafter(-inf, 0)
    p, q = nearest.as_integer_ratio()
    return nearest if p * d >= n * q else nextafter(nearest, inf)
