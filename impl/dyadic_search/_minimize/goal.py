"""What the caller asked for."""

from dataclasses import dataclass
from math import inf
from typing import Any

from dyadic_search._minimize.domain import Domain, difference
from dyadic_search._oracles.oracle import Source
from dyadic_search._search.certificate import Certificate
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_count, to_float, to_size

_MOST_CALLS, _MOST_BUDGET = 10_000, 10**9  # the defaults, for plain functions and for the others
_DEFAULT_XTOL = 2.0**-52  # times the width of the bounds, or 1 if that is less


@dataclass(slots=True)
class Goal:
    budget: int
    planned: int | None  # the budget, if the caller gave one
    step: int | None
    tol: Value | None
    xtol: Value | None
    stated: bool  # whether there is a tolerance
    finest: float  # the width of the interval at which a run without a tolerance stops

    def width(self, convex: bool) -> Value:
        """How narrow the interval must get. Without convexity there is no gap for `tol`."""
        if self.xtol is not None:
            return self.xtol
        return inf if convex and self.tol is not None else self.finest

    def is_met(self, certificate: Certificate, convex: bool) -> bool:
        if convex and self.tol is not None and not certificate.gap <= self.tol:
            return False
        return difference(certificate.interval[1], certificate.interval[0]) <= self.width(convex)


def width_of(certificate: Certificate) -> float:
    lower, upper = certificate.interval
    return to_float(difference(upper, lower))


def to_goal(source: Source, domain: Domain, budget: Any, step: Any, tol: Any, xtol: Any) -> Goal:
    if step is not None and source.once:
        name = source.option("step")
        raise ValueError(f"{name} is for refinable and sampled oracles: a plain call costs 1")
    planned = None if budget is None else to_count(budget, "budget")
    return Goal(
        planned or (_MOST_CALLS if source.once else _MOST_BUDGET),
        planned,
        None if step is None else to_count(step, "step"),
        None if tol is None else to_size(tol, "tol"),
        None if xtol is None else to_size(xtol, "xtol"),
        tol is not None or xtol is not None,
        _DEFAULT_XTOL * min(domain.width, 1.0),
    )
