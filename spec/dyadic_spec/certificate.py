"""The gap: a bound on f(R) - inf f from the observed intervals and convexity alone.

It is not in the paper. The active interval's ends and l, c, r cut that interval into four cells.
`ceiling` bounds f(R) from above, `floors` gives lines under f - f(R) on one cell, and `lowest`
finds how far those lines let f - f(R) fall. Only arithmetic and comparisons are used, and an
unbounded end is the only float.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import inf

from dyadic_spec.algorithm import State
from dyadic_spec.claims import claim
from dyadic_spec.reals import Number

__all__ = [
    "Kept",
    "Line",
    "ceiling",
    "certified_gap",
    "crossing",
    "floors",
    "gap_bounds_the_error",
    "kept_points",
    "lowest",
    "through",
]


@dataclass(frozen=True)
class Kept:
    """A point, with low <= f(x) <= high."""

    x: Fraction
    low: Fraction | float
    high: Fraction | float


@dataclass(frozen=True)
class Line:
    slope: Fraction
    intercept: Fraction

    def at(self, x: Fraction) -> Fraction:
        return self.slope * x + self.intercept


def through(x0: Fraction, y0: Fraction, x1: Fraction, y1: Fraction) -> Line:
    slope = (y1 - y0) / (x1 - x0)
    return Line(slope, y0 - slope * x0)


def kept_points(state: State) -> list[Kept]:
    """The five points, from left to right."""
    xs = (state.active.lower, *state.points, state.active.upper)
    known = [state.ledger.at(x).enclosure for x in xs]
    return [Kept(x, j.low, j.high) for x, j in zip(xs, known, strict=True)]


def ceiling(kept: Sequence[Kept], k: int) -> Fraction | float:
    """The most that f can be at point k: its own upper end, or a chord of upper ends over it."""
    chords = [
        through(a.x, a.high, b.x, b.high).at(kept[k].x)
        for a, b in product(kept[:k], kept[k + 1 :])
        if not (isinstance(a.high, float) or isinstance(b.high, float))
    ]
    own = kept[k].high
    return min(chords if isinstance(own, float) else [own, *chords], default=inf)


def floors(kept: Sequence[Kept], cell: int, k: int, top: Fraction) -> list[Line]:
    """Lines under f - f(R) between points `cell` and `cell + 1`, where R is point k, f(R) <= top.

    Take two points on one side of the cell. Beyond the nearer, f stays above the line from the
    upper end at the farther to the lower end at the nearer. Slopes of chords only grow, so if R
    lies between the farther point and the cell, f also stays above the parallel through f(R).
    """
    lines = []
    for side in (range(cell + 1), range(len(kept) - 1, cell, -1)):
        for i, j in combinations(side, 2):
            far, near = kept[i], kept[j]
            if not (isinstance(far.high, float) or isinstance(near.low, float)):
                line = through(far.x, far.high - top, near.x, near.low - top)
                lines.append(line)
                if k in side[side.index(i) :]:
                    lines.append(Line(line.slope, -line.slope * kept[k].x))
    return lines


def crossing(falling: Line, rising: Line) -> Fraction:
    """The height at which the two meet. Everywhere, one of them is at least that high."""
    return rising.at((falling.intercept - rising.intercept) / (rising.slope - falling.slope))


def lowest(lines: Sequence[Line], a: Fraction, b: Fraction) -> Fraction | float:
    """The minimum over [a, b] of the highest line. Each candidate is a lower bound by itself."""
    ends = [min(line.at(a), line.at(b)) for line in lines]
    crossings = [crossing(p, q) for p, q in product(lines, lines) if p.slope < 0 < q.slope]
    return max(ends + crossings, default=-inf)


def certified_gap(state: State, recommendation: Fraction) -> Fraction | float:
    """The gap of a recommendation among `state.points`. It is inf while nothing bounds it."""
    if state.active.width == 0:
        return Fraction(0)
    kept, k = kept_points(state), 1 + state.points.index(recommendation)
    top = ceiling(kept, k)
    if isinstance(top, float):
        return inf
    return -min(
        lowest(floors(kept, cell, k, top), kept[cell].x, kept[cell + 1].x) for cell in range(4)
    )


@claim("certificate")
def gap_bounds_the_error(gap: Fraction | float, error: Number) -> bool:
    """f(R_t) - inf f is at most the reported gap, which may be a finite float."""
    if isinstance(gap, float):
        return gap == inf or (gap > -inf and error <= Fraction(gap))
    return error <= gap
