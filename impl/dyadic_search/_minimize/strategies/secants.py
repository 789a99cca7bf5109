"""Exact values: steps by parabolas and secants, kept to a schedule by bisection.

The lowest point has a cell on each side. A cell's drop is its width times the lesser slope of the
two chords beside it. Convex f cannot fall by more than that inside the cell, so the larger drop
bounds the gap. No new point raises it, and two bisections halve it. The schedule has it fall by
√2 a call, with some calls of grace, and the search bisects whenever it is behind. The wider cell's
width has a schedule too, which comes second.
"""

from itertools import pairwise
from math import inf, sqrt
from typing import Any

from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.goal import Goal
from dyadic_search._minimize.strategies.base import Bounds, Strategy
from dyadic_search._minimize.strategies.guess import guess
from dyadic_search._minimize.strategies.models import Model, Side, fit
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

RATE, GRACE = sqrt(2), 8
_LEEWAY = RATE**GRACE
_GOLDEN = 0.3819660112501051
_LOPSIDED = 1000  # a cell this much narrower than the other comes from a step aside
_SEASONED = 7  # points
_SPARE = 64  # a last step up a parabola by this much less than `tol` often spares the other side's


class Secants(Strategy):
    def __init__(self, evidence: Evidence, goal: Goal, bounds: Bounds, saved: Any = None) -> None:
        super().__init__(evidence, goal, bounds)
        self._due = [inf, inf] if saved is None else saved  # the drop and the width on schedule
        if saved is not None and [type(it) is float and it >= 0 for it in saved] != [True, True]:
            raise ValueError("its schedule is not two sizes")
        self._depth = 0.0

    def state(self) -> Any:
        return self._due

    def restarted(self) -> Strategy:
        return self

    def promising(self) -> bool:
        """Away from ties, it sees for itself when the goal is near."""
        return self.goal.stated and self.evidence.is_tied

    def rough_gap(self) -> Value:
        return 0.0 if self.evidence.is_tied else self._depth

    def polished(self) -> tuple[Value, Value] | None:
        """Error bars end the search early, and then a fit does better than the least value."""
        if not self.evidence.source.plus_minus:
            return None
        return guess(self.evidence, self.bounds, self.answer()[0])

    def propose(self) -> Value | None:
        evidence, self._depth = self.evidence, 0.0
        if len(evidence.xs) < 3 and (x := self._opening()) is not None:
            return x
        if evidence.is_tied:
            return self._beside_tie()
        try:
            return self._beside_best()
        except ArithmeticError:  # the numbers are beyond floats, but can still be compared
            lower, upper = evidence.span()
            return None if upper - lower <= self.goal.width(convex=False) else self.insist()

    def insist(self) -> Value | None:
        evidence = self.evidence
        if evidence.is_tied:
            return None
        x, (lower, upper) = evidence.xs[evidence.best], evidence.span()
        ends = (lower, upper) if x - lower > upper - x else (upper, lower)
        share, tol, gap = _GOLDEN, self.goal.tol, evidence.certify(x).gap
        if tol and tol < gap < 1e300:  # the gap in a cell is at most in proportion to its width
            share = min(share, float(tol / gap) / 2)
        options = (evidence.domain.between(x, end, share) for end in ends)
        return next((option for option in options if option is not None), None)

    def _opening(self) -> Value | None:
        """The paper's first two points, and a third on the side of the lower."""
        evidence, (lower, upper) = self.evidence, self.bounds
        if lower == upper:
            return None if evidence.xs else lower
        share = (0.25, 0.5, 0.75 if evidence.best else 0.125)[len(evidence.xs)]
        x = evidence.domain.between(lower, upper, share)
        return None if x in evidence.points else x

    def _beside_best(self) -> Value | None:
        evidence, tol, convex = self.evidence, self.goal.tol, self.evidence.convex
        domain, b = evidence.domain, evidence.best
        x, blur = evidence.xs[b], float(evidence.highs[b] - evidence.lows[b])
        outer_left, inner_left, inner_right, outer_right = evidence.slopes[b : b + 4]
        left = Side(evidence, -1, -inner_left, -outer_left)
        right = Side(evidence, 1, inner_right, outer_right)
        half = self.goal.width(convex) / 2
        deepest = widest = None  # of the sides that the goal needs changed
        most, wanting = -1.0, []
        for side, q in ((left, right.inner), (right, left.inner)):
            p, width = side.outer, side.width
            depth = width * (q if p == inf else (p - side.inner) / (1.0 + p / q))  # chords cross
            if depth > self._depth:
                self._depth = depth
            deep = convex and depth > 3.0 * blur and (width > half if tol is None else depth > tol)
            wide = width > half and side.inner * width > 5.0 * blur
            if (deep or wide) and domain.has_room(x, side.end):
                wanting.append(side)
                if deep and (drop := (p if p < q else q) * width) > most:
                    deepest, most = side, drop
                if widest is None or width > widest.width:
                    widest = side
        if widest is None:
            return None
        worst = deepest or widest
        is_deep, is_wide = deepest and self._is_late(0, most), self._is_late(1, widest.width)
        if is_deep or is_wide:
            return domain.between(x, (worst if is_deep else widest).end)
        done = right if worst is left else left
        if _LOPSIDED * done.width < worst.width and done.end == evidence.newest():
            return domain.step(x, worst.sign * done.width, worst.end)  # the same step, mirrored
        model = fit(left, right, len(evidence.xs) >= _SEASONED)
        found = None if model is None else self._follow(model, x, blur, wanting)
        return domain.between(x, worst.end, _GOLDEN) if found is None else found

    def _is_late(self, index: int, size: float) -> bool:
        """Move a schedule on by a call, and say whether its measure is behind."""
        due, fresh = self._due[index], size * _LEEWAY
        self._due[index] = due = (fresh if fresh < due else due) / RATE
        return size > due

    def _follow(self, model: Model, x: Value, blur: float, wanting: list[Side]) -> Value | None:
        """Go to the model's minimiser. Once there, go just far enough aside to show the rise."""
        domain = self.evidence.domain
        side = wanting[0 if model.step < 0.0 else -1]
        step = model.step * side.sign
        if step > 0.75 * side.width and side.end not in self.evidence.points:
            return self._toward_bound(model, x, blur, side)
        if step < (least := self._least_step(model, blur)):
            if 2.0 * abs(model.step) < least:
                side = wanting[-1 if wanting[-1].width > wanting[0].width else 0]
            if model.power == 1 and self._is_creeping(least):
                return None
            step = min(least, side.width / 2.0)
        return domain.step(x, side.sign * step, side.end) if step < side.width else None

    def _is_creeping(self, least: float) -> bool:
        """Whether the last call was such a step aside, and found f still falling."""
        xs, b = self.evidence.xs, self.evidence.best
        cells = pairwise(xs[max(b - 1, 0) : b + 2])
        return xs[b] == self.evidence.newest() and any(c - a < 2 * least for a, c in cells)

    def _toward_bound(self, model: Model, x: Value, blur: float, side: Side) -> Value | None:
        """Ever faster, but not at one jump: many a function cannot be computed near its bound."""
        slope = model.scale * (2 * abs(model.step) if model.power == 2 else 1)
        least = self._least_step(Model(0, slope, 1), blur) / side.width
        share = (side.width / float(self.bounds[1] - self.bounds[0])) ** 2
        return self.evidence.domain.between(side.end, x, min(max(share, least), 0.25))

    def _least_step(self, model: Model, blur: float) -> float:
        goal, convex = self.goal, self.evidence.convex
        enough = 0.49 * goal.width(convex)
        if goal.tol is not None and convex:
            rise = float(goal.tol) / (_SPARE if model.power == 2 else 2)
            enough = min(enough, model.distance(rise))
        clear = model.distance(2.5 * blur)
        return clear if clear > enough else enough

    def _beside_tie(self) -> Value | None:
        """Look between two equal values, and then close in on the tie from outside."""
        evidence, goal = self.evidence, self.goal
        (i, j), (lower, upper) = evidence.contenders, evidence.span()
        domain, a, b = evidence.domain, evidence.xs[i], evidence.xs[j]
        if upper - lower <= goal.finest and not goal.stated:
            return None
        tie = b - a
        sides = sorted([(upper - b, b, upper), (a - lower, a, lower)], reverse=True)
        self._due = [size / RATE for size in self._due]
        is_open = j == i + 1 and (4 * tie >= sides[1][0] or self._may_dip(i, j))
        if is_open and (x := domain.between(a, b)) is not None:
            return x
        halves = 1 if goal.stated else 4  # of the tie: a cell beside it may be so wide
        for width, edge, end in sides:
            if width < inf and 2 * width > halves * tie:
                share = max(min(sqrt(ratio := tie / width), 0.5), 1e-9)
                if not a <= evidence.newest() <= b:  # the tie has stopped spreading: try close by
                    share = min(share, max(0.45 * halves * ratio, self._share_to_rise(end)))
                if (x := domain.between(edge, end, share)) is not None:
                    return x
        best = evidence.xs[evidence.best]
        beside = (best - 1, best + 1) if domain.integer else ()
        return next((x for x in beside if lower < x < upper and x not in evidence.points), None)

    def _share_to_rise(self, end: Value) -> float:
        """How far toward `end` a straight f would be clear of the tie."""
        evidence = self.evidence
        low, top = evidence.lows[evidence.best], evidence.highs[evidence.best]
        rise = to_float(difference(evidence.enclosure(end)[0], top))
        return 2 * to_float(difference(top, low)) / rise if 0 < rise < 1e300 else 1.0

    def _may_dip(self, i: int, j: int) -> bool:
        """Whether the drop between two equal values is behind the schedule."""
        xs, lows, highs = self.evidence.xs, self.evidence.lows, self.evidence.highs
        drops = [
            to_float(difference(highs[k], lows[edge])) * to_float((xs[j] - xs[i]) / away)
            for k, edge in ((i - 1, i), (j + 1, j))
            if 0 <= k < len(xs) and (away := max(xs[k] - xs[edge], xs[edge] - xs[k]))
        ]
        return min(drops, default=inf) > self._due[0]
