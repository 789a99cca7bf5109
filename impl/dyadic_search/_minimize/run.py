"""The state of a run, and what a round does to it."""

from math import inf
from typing import Any, Literal

from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.goal import Goal
from dyadic_search._minimize.plateau import is_faint
from dyadic_search._minimize.shape import Shape
from dyadic_search._minimize.strategies import choose
from dyadic_search._minimize.strategies.base import Strategy
from dyadic_search._minimize.strategies.bracket import Bracket
from dyadic_search._oracles.oracle import Record
from dyadic_search._search.core import Value

Reason = Literal["search", "probe", "twin", "recheck"]


class Run:
    def __init__(self, evidence: Evidence, goal: Goal, method: str, args: tuple[Any, ...]) -> None:
        self.evidence, self.goal, self.method, self.args = evidence, goal, method, args
        self.shape = Shape(evidence)
        self.probes: set[Value] = set()  # the points that the strategy knows nothing of
        self.strategy = self.first_strategy()
        self.settled = False  # whether the strategy is done with exact values, and checks remain
        self._working: set[Value] | None = None  # the points that may have notes, once known
        self.final: tuple[Value, Value] | None = None  # the answer, once the run has ended

    @property
    def left(self) -> int:
        """Of the budget."""
        return self.goal.budget - self.evidence.spent

    def first_strategy(self) -> Strategy:
        evidence, domain = self.evidence, self.evidence.domain
        unbounded = domain.lower == -inf or domain.upper == inf
        wander = unbounded if self.method == "dyadic" else domain.vast
        kind = Bracket if wander else choose(self.method, evidence)
        return kind(evidence, self.goal, domain.ends)

    def refocus(self) -> None:
        """Start the method afresh, between the points that now enclose the lowest."""
        evidence = self.evidence
        self.strategy = choose(self.method, evidence)(evidence, self.goal, evidence.span())

    def restart(self) -> None:
        """Decide everything again from the stored answers. It costs no evaluation."""
        (lower, upper), (a, b) = self.strategy.bounds, self.evidence.span()
        inside, self.settled = lower <= a and b <= upper, False
        self.strategy = self.strategy.restarted() if inside else self.first_strategy()

    def advance(self, x: Value, amount: int, reason: Reason) -> None:
        """One round, within the budget. If the objective raises, no evidence is lost."""
        evidence, shape = self.evidence, self.shape
        if amount > 1:
            amount = min(amount, self.left)
        k, changed = self._evaluate(x, amount)
        shape.rounding.twins = shape.rounding.twins + 1 if reason == "twin" else 0
        self.settled = reason != "search" and evidence.source.once and k != evidence.best
        if reason == "search" and not changed:
            self.strategy.observe(x, amount)
        elif reason == "probe":
            self.probes.add(x)
        if shape.review(k) or changed:
            self.restart()
        if not evidence.source.needs_notes:
            self._drop_work(x)

    def review(self) -> bool:
        """Check the shape of all the points. True means that the picture has changed."""
        evidence = self.evidence
        if evidence.source.once and not evidence.certify(self.answer()[0]).contradiction:
            return False  # each point has been checked against its neighbours already
        if changed := self.shape.review():
            self.restart()
        return changed

    def answer(self) -> tuple[Value, Value]:
        """x and an estimate of f(x). After a breach, only the lowest point is trusted."""
        if self.final:
            return self.final
        return Strategy.answer(self.strategy) if self.shape.breaches else self.strategy.answer()

    def is_met(self) -> bool:
        """Whether the goal is met. After a breach, whether it would be by the look of things."""
        evidence, goal = self.evidence, self.goal
        if not self.shape.breaches:
            found = evidence.certify(self.answer()[0])
            return goal.is_met(found, evidence.convex) and not is_faint(
                evidence, goal.tol, found.gap
            )
        if goal.xtol is None and goal.tol is not None and not evidence.source.once:
            i, j = evidence.contenders
            spread = difference(
                max(evidence.highs[max(i - 1, 0) : j + 2]), evidence.lows[evidence.best]
            )
            return len(evidence.xs) > 2 and spread <= goal.tol
        lower, upper = evidence.span()
        return difference(upper, lower) <= goal.width(convex=False)

    def _evaluate(self, x: Value, amount: int) -> tuple[int, bool]:
        """The index of x, and whether any enclosure has changed other than by narrowing."""
        evidence, source = self.evidence, self.evidence.source
        record = evidence.points.get(x) or Record(len(evidence.points) + 1)
        evidence.nfev += source.calls(amount)
        evidence.spent += amount
        low, high, record.value, record.final = source.evaluate(x, record, amount, self.args)
        evidence.rounds += 1
        before, record.spent = record.spent, record.spent + amount
        if changed := low > record.high or high < record.low:
            self.shape.reconcile(x, record, low, high)
        elif before:
            record.low, record.high = max(low, record.low), min(high, record.high)
        else:
            record.low, record.high = low, high
        k = evidence.update(x, record)
        if source.revise(evidence.points.values()):
            evidence.refresh()
            changed = True
        if not before or (record.spent**4).bit_length() > (before**4).bit_length():  # 4 a doubling
            evidence.history.append((evidence.spent, x, record.low, record.high))
        return k, changed

    def _drop_work(self, newest: Value) -> None:
        """Free what a refinable oracle keeps at points that are out of the running."""
        (lower, upper), points = self.strategy.in_use(), self.evidence.points
        working = {newest, *(points if self._working is None else self._working)}
        self._working = {x for x in working if lower < x < upper}
        for x in working - self._working:
            points[x].notes.clear()
