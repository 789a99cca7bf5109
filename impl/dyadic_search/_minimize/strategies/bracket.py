"""A vast or unbounded domain: find the minimum's order of magnitude, with any oracle.

A point's level is the binary logarithm of its distance from the domain's origin, in the domain's
units, with a sign. Steps outward multiply the level by 1.5, and steps inward halve a range of them.
"""

from itertools import pairwise
from math import copysign, inf, log2

from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.strategies.base import Strategy
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

_NARROW = 6  # levels: a span of no more is left to another strategy
_FURTHEST = 1e300  # of the steps outward
_OVERFLOWING = 1e100  # past this, a value that falls or an x at a wall is about to leave the floats
_PATIENCE = 1024  # the most budget that a point gets here


class Bracket(Strategy):
    def propose(self) -> Value | None:
        evidence, domain = self.evidence, self.evidence.domain
        for x in domain.starts:
            if x not in evidence.points:
                return x
        if not evidence.xs:
            inward = 1 if domain.origin < domain.upper else -1
            return domain.origin if domain.holds(domain.origin) else self._at(inward)
        lower, upper = map(self._level, evidence.span())
        if upper - lower <= _NARROW or _is_plunging(evidence):
            return None
        i, j = evidence.contenders
        options = (
            self._vaguest(i, j, min(2 ** (j - i), _PATIENCE // 4)),
            self._outward(i, j),
            self._inward(i, j),
            self._vaguest(i, j, _PATIENCE if i < j else 0),
        )
        return next((option for option in options if option is not None), None)

    def amount(self, x: Value) -> int:
        record = self.evidence.points.get(x)
        return max(super().amount(x), record.spent if record else 0)

    def promising(self) -> bool:
        return False

    def _vaguest(self, i: int, j: int, enough: int) -> Value | None:
        """The more points tie, the more each is refined before the next is added."""
        evidence = self.evidence
        for x in () if evidence.source.once else evidence.xs[i : j + 1]:
            record = evidence.points[x]
            need = _PATIENCE if record.low == -inf else enough
            if record.spent < need and not record.final and record.value != inf:
                return x
        return None

    def _outward(self, i: int, j: int) -> Value | None:
        """A step on a side where f has not yet risen, the less explored one first."""
        evidence = self.evidence
        xs, (lower, upper) = evidence.xs, evidence.domain.ends
        sides = [(self._level(xs[-1]), 1, xs[-1], upper)] if j == len(xs) - 1 else []
        sides += [(-self._level(xs[0]), -1, xs[0], lower)] if i == 0 else []
        for level, sign, edge, end in sorted(sides, key=lambda side: side[0]):
            if level < -_NARROW:  # toward the origin, which `_inward` reaches sooner
                continue
            further = 1.0 if len(xs) == 1 and level == 0 else max(level + 1.39, 1.5 * level)
            x = self._at(sign * min(further, log2(_FURTHEST) - max(log2(evidence.domain.unit), 0)))
            if x is not None and (edge < x < end or end < x < edge):
                return x
        return None

    def _inward(self, i: int, j: int) -> Value | None:
        lower, upper = self.evidence.span()
        cells = pairwise(
            [(self._level(x), x) for x in (lower, *self.evidence.xs[i : j + 1], upper)]
        )
        sized = [(t - s, s, a, b) for (s, a), (t, b) in cells if t - s < inf]
        size, start, a, b = max(sized, default=(0, 0, 0, 0))
        if size <= _NARROW / 2 or (j > i + 1 and a != lower and b != upper):
            return None
        x = self._at(start + size / 2)
        return x if x is not None and a < x < b else None

    def _level(self, x: Value) -> float:
        domain = self.evidence.domain
        away = to_float(difference(x, domain.origin))
        return copysign(log2(abs(away) / 2 + domain.unit / 2) + 1 - log2(domain.unit), away)

    def _at(self, level: float) -> Value | None:
        domain = self.evidence.domain
        away = 2 ** min(abs(level) + log2(domain.unit), 1023.99) - domain.unit
        return domain.step(domain.origin, copysign(away, level), domain.ends[level > 0])


def open_end(evidence: Evidence) -> Value | None:
    """An infinite bound toward which f has not been seen to rise, if there is one."""
    i, j = evidence.contenders
    for k, end in ((j + 1, evidence.domain.upper), (i - 1, evidence.domain.lower)):
        if abs(end) == inf and not (
            0 <= k < len(evidence.xs)
            and (evidence.values[k] < inf or abs(to_float(evidence.xs[k])) < _OVERFLOWING)
        ):
            return end
    return None


def _is_plunging(evidence: Evidence) -> bool:
    return evidence.highs[evidence.best] < -_OVERFLOWING < max(evidence.lows) and bool(
        open_end(evidence)
    )
