"""Whole numbers, with values that can be refined."""

from itertools import pairwise

from dyadic_search._minimize.strategies.base import Strategy
from dyadic_search._minimize.strategies.guess import guess
from dyadic_search._search.core import Value


class Quartiles(Strategy):
    """Keep points at about the quartiles of the span, and refine them in turn until one loses."""

    def propose(self) -> Value | None:
        evidence = self.evidence
        lower, upper = evidence.span() if evidence.xs else self.bounds
        inside = self._contenders()
        a, b = max(pairwise([lower, *inside, upper]), key=lambda cell: cell[1] - cell[0])
        if 10 * (b - a) > 3 * (upper - lower) and (x := evidence.domain.between(a, b)) is not None:
            return x
        if upper - lower == 2:
            return None
        vague = [x for x in inside if not evidence.points[x].final]
        return min(vague, key=lambda x: evidence.points[x].spent, default=None)

    def answer(self) -> tuple[Value, Value]:
        """The least estimate among the contenders that have had their share of the budget."""
        points, inside = self.evidence.points, self._contenders()
        most = max(points[x].spent for x in inside)
        fair = (x for x in inside if points[x].final or 2 * points[x].spent >= most)
        x = min(fair, key=lambda x: points[x].value)
        return x, points[x].value

    def polished(self) -> tuple[Value, Value] | None:
        return guess(self.evidence, self.bounds, self.answer()[0])

    def _contenders(self) -> list[Value]:
        i, j = self.evidence.contenders
        return self.evidence.xs[i : j + 1]
