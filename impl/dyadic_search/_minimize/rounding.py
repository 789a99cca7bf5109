"""Rounding error, measured as the amount by which nearby values break convexity.

A convex function cannot break it, so the measure raises no false alarm. A run ends with the points
of `twins`, which make the error show.
"""

from bisect import bisect_left
from itertools import pairwise
from math import inf, isclose, log
from operator import sub

from dyadic_search._minimize.decimals import is_a_place, last_place
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._oracles.values import widened
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

_MARGIN = 8  # the allowance, as a multiple of the error that was seen
APART = 1024  # errors, values and gaps that differ by this factor say nothing about each other
SINGLE, DOUBLE = 2.0**-20, 2.0**-48  # the width of a value's enclosure, as a share of it


class Rounding:
    """It keeps `evidence.slack`, by which every enclosure is widened."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self.size = 0.0  # of the value at which the slack was measured
        self.twins = 0  # that have fitted since the last widening or step of the search

    def excuse(self, x: Value, excess: float) -> bool:
        """Enclosures are out of line by `excess` at x. Widen them, if rounding explains that.

        Among distant points it may be f's shape after all, so then only x's is widened.
        """
        evidence = self._evidence
        record = evidence.points[x]
        value, error = to_float(record.value), evidence.slack + excess
        if evidence.source.stated:
            return False
        if self._widen_to_last_place():
            return True
        if not error <= self._limit(value) < inf:
            return False
        if self._is_near(x):
            own = min(to_float(record.high - record.low), SINGLE * abs(value), APART * error)
            self._widen(_MARGIN * (error + own / 2), abs(value))
        else:
            record.low, _ = widened(record.low, record.high, 2 * excess)
            evidence.refresh()
        return True

    def measure(self) -> bool:
        """Keep the margin over errors that are still within the enclosures. True if it changed."""
        evidence, worst = self._evidence, (0.0, 0.0, 0.0)
        xs, values, slopes = evidence.xs, evidence.values, evidence.slopes
        if self.twins:  # only the last point is new
            middle, reach = bisect_left(xs, evidence.newest()), 1
        else:
            middle, reach = evidence.best, _MARGIN
        for k in range(max(middle - reach, 1), min(middle + reach + 1, len(xs) - 1)):
            if slopes[k + 1] <= slopes[k + 2]:
                continue
            x_a, x, x_c = xs[k - 1], xs[k], xs[k + 1]
            a, b, c = values[k - 1], values[k], values[k + 1]
            try:
                p, q = (b - a) * ((x_c - x) / (x_c - x_a)), (b - c) * ((x - x_a) / (x_c - x_a))
                if not (error := float(p + q)) > 0:
                    continue
                width = float(evidence.highs[k] - evidence.lows[k])
                if not (error > width / _MARGIN and error > DOUBLE * abs(float(p - q))):
                    continue
            except ArithmeticError:  # the numbers are beyond floats, so were not rounded to them
                continue
            if self._widen_to_last_place():
                return True
            value = to_float(b)
            is_news = error > 2 * last_place(evidence, value) and is_number(evidence, x)
            if not (is_news and self._is_near(x)):
                continue
            if error <= (limit := self._limit(value)):
                worst = max(worst, (error, abs(value), width))
            elif evidence.slack and b in (a, c) and error > 2 * limit:  # a step of f's own
                self.forget()
                return True
        if error := worst[0]:
            twins = self.twins if 4 * error < worst[2] else 0  # a slight error is no new doubt
            self._widen(_MARGIN * error, worst[1])
            self.twins = twins
        return error > 0

    def adjust(self) -> bool:
        """Fit the slack to the values that are now near the minimum. True if it changed."""
        evidence = self._evidence
        if self.size > APART * nearby(evidence):  # it was measured on far larger ones
            self.forget()
        elif is_a_place(place := 2 * evidence.slack) and _place_of_least(evidence) < place:
            self.forget()  # a value has shown more digits
        elif evidence.slack < (step := _grid(evidence)) <= _MARGIN**2 * evidence.slack:
            self._widen(_MARGIN / 2 * step, self.size)
        else:
            return False
        return True

    def forget(self) -> None:
        self._widen(0.0, 0.0)

    def _widen(self, slack: float, size: float) -> None:
        self._evidence.slack, self.size, self.twins = slack, size, 0
        self._evidence.refresh()

    def _widen_to_last_place(self) -> bool:
        """A break among short decimals shows that they were rounded, and they show by how much."""
        evidence = self._evidence
        if is_due := evidence.slack < (error := _place_of_least(evidence) / 2):
            self._widen(error, 0.0)
        return is_due

    def _is_near(self, x: Value) -> bool:
        """Whether x has a close neighbour, and a value like those around the minimum."""
        evidence = self._evidence
        xs, k = evidence.xs, bisect_left(evidence.xs, x)
        if abs(to_float(evidence.values[k])) > APART * nearby(evidence):
            return False
        scale = min(max(abs(to_float(x)), 1), evidence.domain.width)
        return not evidence.source.once or any(
            _MARGIN**2 * (b - a) <= scale for a, b in pairwise(xs[max(k - 1, 0) : k + 2])
        )

    def _limit(self, value: float) -> float:
        """The largest error that counts as rounding, and not as noise or as the shape of f.

        It is single precision in the terms of f. Those are taken to be a long sum of the size of
        the value, or as large as f's rise at a distance of max(1, |x|), since terms may cancel.
        """
        evidence = self._evidence
        x, least = to_float(evidence.xs[evidence.best]), to_float(evidence.values[evidence.best])
        reach, rises = max(abs(x), 1.0), []
        for y, other in zip(evidence.xs, map(to_float, evidence.values), strict=True):
            if least < other < inf and 0 < (far := abs(to_float(y) - x) / reach) < inf:
                rises.append((abs(log(far)), (other - least) / max(far * far, 1.0)))
        rise = max(min((each for _, each in sorted(rises)[:2]), default=0.0), value - least)
        if evidence.values.count(value) > 1:  # noise never repeats a value, and few digits do
            rise *= 100
        # An error of more than a thousandth of the rise hides the shape, unless it is a double's.
        single = SINGLE * max(rise, min(32 * abs(value), APART * rise), SINGLE * abs(value))
        return max(single, 2 * last_place(evidence, value))


def is_number(evidence: Evidence, x: Value) -> bool:
    """Whether f(x) came as a plain double or float32, which claims that type's precision."""
    record = evidence.points[x]
    width, size = to_float(record.high - record.low), abs(to_float(record.value))
    return width <= DOUBLE * size + 1e-300 or isclose(width, SINGLE * size, rel_tol=1e-6)


def nearby(evidence: Evidence) -> float:
    """The size of the values around the minimum."""
    i, j = evidence.contenders
    largest = 0.0
    for value in evidence.values[i - 1 if i else 0 : j + 2]:
        if largest < (size := abs(to_float(value))) < inf:
            largest = size
    return largest


def _place_of_least(evidence: Evidence) -> float:
    return last_place(evidence, to_float(evidence.values[evidence.best]))


def _grid(evidence: Evidence) -> float:
    """If values repeat, they may be rounded to a grid. Its spacing is at most this.

    It is 0 while their last decimal place explains the slack.
    """
    distinct = set(evidence.values)
    if len(distinct) == len(evidence.values) or evidence.slack <= _place_of_least(evidence):
        return 0.0
    levels = sorted(set(map(to_float, distinct)))
    return min(map(sub, levels[1:], levels), default=0.0)
