"""The strategy "auto" for refinable and sampled oracles.

The paper's search gets at least half of the budget, and recommends a point R. The rest goes to a
point on each flank of the minimum. The answer comes from a fit to all the points, and is moved
until it is certified to be nearly as good as R. docs/oracles.md derives the guarantee.
"""

from bisect import bisect_left
from math import inf
from typing import Any

from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.goal import Goal
from dyadic_search._minimize.strategies.base import Bounds
from dyadic_search._minimize.strategies.dyadic import Dyadic
from dyadic_search._minimize.strategies.guess import cautious, guess
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

_SHARE = 5  # a flank is refined until it has had one part in this many of the total
_HEIGHT = 20  # where a flank should stand above the bottom, in scatters of the estimates there
_LEEWAY = 3  # the factor by which it may miss that height
_FIRST = 32  # the total from which flanks are worth their cost
_BEYOND = 4  # a flank is among this many points from the end of the search's interval
_STRIDE = 7  # odd, so that a flank is not by chance a point of the paper's search


class Fitted(Dyadic):
    def __init__(self, evidence: Evidence, goal: Goal, bounds: Bounds, saved: Any = None) -> None:
        match saved:
            case None:
                search, own = None, evidence.spent
            case {"search": search, "own": int(own)} if 0 <= own <= evidence.spent:
                pass
            case _:
                raise ValueError("its search's budget is missing or out of range")
        super().__init__(evidence, goal, bounds, search)
        self._own = own  # the budget that the paper's search has had

    def propose(self) -> Value | None:
        """Flanks sharpen the answer, but hardly the certificate: a tolerance is not worth them."""
        x, evidence = super().propose(), self.evidence
        if x is None or self.goal.stated or not evidence.convex or evidence.spent < _FIRST:
            return x
        if 2 * self._own < evidence.spent + (self.goal.step or self.amount(x)):
            return x
        first, last = evidence.contenders
        if first == last:  # the search is not yet held up by the noise
            return x
        estimates = {k: self._estimate(k) for k in range(first, last + 1)}
        height = _HEIGHT * min(scatter for _, scatter in estimates.values())
        if not 0 < height < inf:
            return x
        bottom = min(estimates, key=lambda k: cautious(*estimates[k]))
        flanks = (self._flank(bottom, side, height) for side in (-1, 1))
        lower, upper = self.in_use()
        open_to = (y for y in flanks if y is not None and lower < y < upper)
        due = [y for y in open_to if self._spent(y) * _SHARE < evidence.spent]
        return min(due, key=self._spent, default=x)

    def observe(self, x: Value, amount: int) -> None:
        if x == self.search.ask():
            self._own += amount
            super().observe(x, amount)

    def polished(self) -> tuple[Value, Value] | None:
        return guess(self.evidence, self.bounds, self.answer()[0])

    def in_use(self) -> Bounds:
        xs, (lower, upper) = self.evidence.xs, self.search.interval
        i, j = bisect_left(xs, lower) - _BEYOND, bisect_left(xs, upper) + _BEYOND
        return xs[i] if i >= 0 else self.bounds[0], xs[j] if j < len(xs) else self.bounds[1]

    def state(self) -> Any:
        return {"search": super().state(), "own": self._own}

    def _flank(self, bottom: int, side: int, wanted: float) -> Value | None:
        """The point on one side that stands about `wanted` above index `bottom`, or a new one."""
        evidence, xs, end = self.evidence, self.evidence.xs, self.bounds[side > 0]
        below, under = xs[bottom], 0.0  # the farthest point that is too low, and its height
        floor, _ = self._estimate(bottom)
        suited, above = [], None
        for k in range(bottom + side, len(xs) if side > 0 else -1, side):
            value, scatter = self._estimate(k)
            if value == inf:
                end = xs[k]
                break
            height = to_float(difference(value, floor))
            if height - 2 * scatter > wanted * _LEEWAY:
                above = xs[k], height
                break
            if height + 2 * scatter < wanted / _LEEWAY:
                below, under = xs[k], height
            else:
                suited.append(xs[k])
        if suited:
            return max(suited, key=self._spent)
        if above:  # where the chord has the height, so that a convex f is no higher
            share = (wanted - under) / (above[1] - under)
            return evidence.domain.between(below, above[0], max(share, 1 / (2 * _STRIDE)))
        left, centre, _ = self.search.points
        if abs(to_float(difference(end, below))) * _STRIDE < centre - left:
            return below  # the minimum may lie at the end
        return evidence.domain.between(end, below, 1 / _STRIDE)

    def _estimate(self, k: int) -> tuple[Value, float]:
        evidence = self.evidence
        return evidence.source.estimate(evidence.points[evidence.xs[k]])

    def _spent(self, x: Value) -> float:
        """A point that cannot be refined has had all that it needs."""
        record = self.evidence.points.get(x)
        return 0 if record is None else inf if record.final else record.spent
