"""The paper's search, and its recommendation."""

from math import nan
from typing import Any

from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.goal import Goal
from dyadic_search._minimize.strategies.base import Bounds, Strategy
from dyadic_search._search.core import Value
from dyadic_search._search.search import DyadicSearch, from_state, to_state


class Dyadic(Strategy):
    def __init__(self, evidence: Evidence, goal: Goal, bounds: Bounds, saved: Any = None) -> None:
        super().__init__(evidence, goal, bounds)
        ends: Any = bounds
        self.search: DyadicSearch[Any] = DyadicSearch(*ends)
        self._told: set[Value] = set()  # the points that the search has heard about
        if saved is not None:
            self.search = from_state(saved)
            if tuple(saved["bounds"]) != bounds:
                raise ValueError("its search has other bounds")
            spent = saved["spent"][1:4]
            self._told = {x for x, used in zip(self.search.points, spent, strict=True) if used}
            if not self._told <= evidence.points.keys():
                raise ValueError("its search has been told of a point that is not stored")
            slots = zip(self.search.points, saved["lows"][1:4], saved["highs"][1:4], strict=True)
            if not all(self._is_within(*slot) for slot in slots):  # the evidence has the last word
                self.search, self._told = DyadicSearch(*ends), set()
        self._catch_up()

    def propose(self) -> Value | None:
        self._catch_up()
        search, points = self.search, self.evidence.points
        x: Value = search.ask()
        lower, upper = search.interval
        if points and not self.goal.stated and upper - lower <= self.goal.finest:
            return None
        if self.evidence.source.once or search.exhausted:
            return None if x in points else x
        return None if all(y in points and points[y].final for y in search.points) else x

    def observe(self, x: Value, amount: int) -> None:
        self._tell(x, amount)
        self._catch_up()

    def answer(self) -> tuple[Value, Value]:
        if (x := self.search.recommendation) is None:
            return super().answer()
        record = self.evidence.points.get(x)
        return x, record.value if record else nan

    def in_use(self) -> Bounds:
        return self.search.interval

    def state(self) -> Any:
        return to_state(self.search)

    def _is_within(self, x: Value, low: Value, high: Value) -> bool:
        least, most = self.evidence.enclosure(x)
        return low <= least and most <= high

    def _tell(self, x: Value, amount: int) -> None:
        self._told.add(x)
        self.search.tell(*self.evidence.enclosure(x), amount)

    def _catch_up(self) -> None:
        """Tell the search what is already known at the points that it asks for afresh."""
        points = self.evidence.points
        while (x := self.search.ask()) in points and x not in self._told:
            self._tell(x, points[x].spent)
