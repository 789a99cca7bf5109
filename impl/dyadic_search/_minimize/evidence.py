"""All that a run knows about f. Strategies read it, and only the run writes it."""

from bisect import bisect_left
from math import inf, nan, ulp

from dyadic_search._minimize.domain import Domain
from dyadic_search._oracles.oracle import Record, Source
from dyadic_search._oracles.precision import DOUBLE
from dyadic_search._oracles.values import widened
from dyadic_search._search.certificate import Certificate, Knot, certify
from dyadic_search._search.core import Value

Entry = tuple[int, Value, Value, Value]  # the total spent, x, and the enclosure at x by then


class Evidence:
    """`points` holds the answers. The lists show them in order of x, widened by `slack`."""

    def __init__(self, source: Source, domain: Domain, convex: bool) -> None:
        self.source, self.domain = source, domain
        self.convex = convex  # whether f is still taken to be convex
        self.points: dict[Value, Record] = {}
        self.slack = 0.0  # the allowance for rounding that the values have shown to need
        self.nfev = self.spent = self.rounds = 0
        self.history: list[Entry] = []  # for the plot
        self.xs: list[Value] = []
        self.lows: list[Value] = []
        self.highs: list[Value] = []
        self.values: list[Value] = []
        self._knots: list[Knot] = []  # the first three again, as a certificate takes them
        # With exact values, slopes[k : k + 4] are those of the two chords on each side of point k.
        # A chord that is missing counts as infinitely steep. They may be rounded, or NaN.
        self.slopes: list[Value] = [-inf, -inf, inf]
        self.best = 0  # the index of the least upper end
        self.contenders = 0, -1  # the first and last of the points around it that may be as low
        self._certified: tuple[Value, Certificate] | None = None

    def update(self, x: Value, record: Record) -> int:
        """Take in a new or narrower record, and return its index."""
        xs, lows, highs, best = self.xs, self.lows, self.highs, self.best
        low, high = record.low, record.high
        if self.slack:
            low, high = widened(low, high, self.slack)
        k = bisect_left(xs, x)
        if x in self.points:
            lows[k], highs[k], self.values[k] = low, high, record.value
            self._knots[k] = x, low, high
        else:
            self.points[x] = record
            if k <= best and xs:
                best += 1
            xs.insert(k, x)
            lows.insert(k, low)
            highs.insert(k, high)
            self.values.insert(k, record.value)
            self._knots.insert(k, (x, low, high))
            self.slopes.insert(k + 2, inf)
        if self.source.once:
            self._draw_chords(k)
        self._centre_on(k if high < highs[best] else best)
        return k

    def refresh(self) -> None:
        """After any other change to the records, the slack or `convex`."""
        if not self.points:
            return
        ends = {x: self.enclosure(x) for x in self.points}
        self._knots = [(x, *ends[x]) for x in sorted(ends)]
        self.xs[:], self.lows[:], self.highs[:] = zip(*self._knots, strict=True)
        self.values[:] = [self.points[x].value for x in self.xs]
        self.slopes[:] = [-inf, -inf] + [inf] * (len(ends) + 1)
        for k in range(len(ends)) if self.source.once else ():
            self._draw_chords(k)
        self._centre_on(bisect_left(self.xs, min(ends, key=lambda x: ends[x][1])))

    def _draw_chords(self, k: int) -> None:
        xs, values, slopes = self.xs, self.values, self.slopes
        x, value = xs[k], values[k]
        try:
            if k:
                slopes[k + 1] = (value - values[k - 1]) / (x - xs[k - 1])
            if k + 1 < len(xs):
                slopes[k + 2] = (values[k + 1] - value) / (xs[k + 1] - x)
        except ArithmeticError:  # the numbers are beyond floats
            slopes[k + 1] = slopes[k + 2] = nan

    def _centre_on(self, best: int) -> None:
        i = j = self.best = best
        lows, top = self.lows, self.highs[best]
        while i and lows[i - 1] <= top:
            i -= 1
        while j + 1 < len(lows) and lows[j + 1] <= top:
            j += 1
        self.contenders, self._certified = (i, j), None

    @property
    def is_tied(self) -> bool:
        """Whether the best point has a contender."""
        i, j = self.contenders
        return i < j

    def newest(self) -> Value:
        """The point that was added last."""
        return next(reversed(self.points))

    def enclosure(self, x: Value) -> tuple[Value, Value]:
        record = self.points.get(x)
        return widened(record.low, record.high, self.slack) if record else (-inf, inf)

    def knots(self, start: int = 0, stop: int | None = None) -> list[Knot]:
        return self._knots[max(start, 0) : stop]

    def span(self) -> tuple[Value, Value]:
        """The higher point or the end on each side of the contenders. It steers, and no more."""
        xs, (lower, upper) = self.xs, self.domain.ends
        if not xs:
            return lower, upper
        i, j = self.contenders
        return xs[i - 1] if i else lower, xs[j + 1] if j + 1 < len(xs) else upper

    def certify(self, x: Value) -> Certificate:
        """What the evidence proves about x. Every certified figure of a run comes from here."""
        if self._certified is None or self._certified[0] != x:
            is_zero = bool(self.xs) and self._knots[self.best] == (x, -DOUBLE.least, DOUBLE.least)
            found = self._certify_zero(x) if is_zero else self._certify(self._knots, x)
            self._certified = x, found
        return self._certified[1]

    def _certify_zero(self, x: Value) -> Certificate:
        """A 0.0's own allowance would make each number of the proof a thousand bits long.

        So it is lent a wider one, which is still far within the last digit of its neighbours.
        """
        knots, b, values = self._knots.copy(), self.best, self.values
        rise = values[b - 1] if b else inf
        if b + 1 < len(values) and values[b + 1] < rise:
            rise = values[b + 1]
        if 1e-250 < rise < 1e9 and not self.is_tied:
            knots[b] = x, -(room := ulp(rise) * 2.0**-32), room
        gap, _, interval, found = self._certify(knots, x)
        return Certificate(gap, self._knots[b][1:], interval, found)

    def _certify(self, knots: list[Knot], x: Value) -> Certificate:
        domain = self.domain
        bounds = domain.lower, domain.upper
        return certify(knots, x, bounds, convex=self.convex, integer=domain.integer)
