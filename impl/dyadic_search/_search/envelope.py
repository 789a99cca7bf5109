"""The lower envelope of the convex functions that fit some enclosures, for a plot."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from dyadic_search._search import hints
from dyadic_search._search.certificate import below, floor, larger, mirror, scaled
from dyadic_search._search.core import Value
from dyadic_search._search.hints import Knot, Ratio
from dyadic_search._search.numbers import to_float

_Ray = tuple[Knot, Knot]


def envelope(points: Sequence[Knot], span: tuple[Value, Value]) -> list[tuple[float, float]]:
    """Its corners over a finite span, from left to right. A height of -inf bounds nothing."""
    knots, (lower, upper), x_unit, y_unit = scaled(points, *span)
    corners, last = hints.hull(knots), len(knots) - 1
    onward = hints.rays(knots, corners, len(knots))
    backward = hints.rays(mirror(knots), [last - i for i in reversed(corners)], len(knots))
    from_left = [None, *(ray and (knots[ray[0]], knots[ray[1]]) for ray in onward)]
    from_right = [None, *(ray and (knots[~ray[0]], knots[~ray[1]]) for ray in backward)][::-1]
    cells = pairwise([lower, *(min(max(x, lower), upper) for x, _, _ in knots), upper])
    line = []
    for (a, b), left, right in zip(cells, from_left, from_right, strict=True):
        if a < b:
            stops = [(a, 1), *(_crossing(left, right, a, b) if left and right else []), (b, 1)]
            for z in stops:
                y = below(larger(_height(left, z), _height(right, z)), y_unit, hints.float_above)
                line.append((to_float(Fraction(*z) / x_unit), y))
    return line


def _height(ray: _Ray | None, z: Ratio) -> Ratio:
    return floor(*ray, z, z, convex=True) if ray else (-1, 0)


def _crossing(left: _Ray, right: _Ray, a: int, b: int) -> list[Ratio]:
    u, v = (Fraction(*_height(left, z)) - Fraction(*_height(right, z)) for z in ((a, 1), (b, 1)))
    return [(a + (b - a) * u / (u - v)).as_integer_ratio()] if u * v < 0 else []
