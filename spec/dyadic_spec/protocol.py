"""The setting (`a:protocol`): intervals, and what the rounds so far have revealed at a point."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

__all__ = ["UNQUERIED", "Enclosure", "Evidence", "Interval", "Ledger", "meet", "record"]


@dataclass(frozen=True)
class Interval:
    """A bounded interval of arguments: the domain I, or an active interval."""

    lower: Fraction
    upper: Fraction

    @property
    def width(self) -> Fraction:
        return self.upper - self.lower


@dataclass(frozen=True)
class Enclosure:
    """An interval J of values, from J⁻ to J⁺. The only floats allowed are -inf and inf."""

    low: Fraction | float = -inf
    high: Fraction | float = inf


def meet(first: Enclosure, second: Enclosure) -> Enclosure:
    """The intersection. It is empty when its `low` exceeds its `high`."""
    return Enclosure(max(first.low, second.low), min(first.high, second.high))


@dataclass(frozen=True)
class Evidence:
    """The budget 𝔅(x, t) invested in a point, and the intersection J(x, t) of its answers."""

    budget: Fraction
    enclosure: Enclosure


UNQUERIED = Evidence(Fraction(0), Enclosure())


@dataclass(frozen=True)
class Ledger:
    """An immutable map from every real number to its evidence. It forgets no point."""

    entries: Mapping[Fraction, Evidence] = field(default_factory=dict)

    def at(self, x: Fraction) -> Evidence:
        return self.entries.get(x, UNQUERIED)

    def put(self, x: Fraction, evidence: Evidence) -> "Ledger":
        return Ledger({**self.entries, x: evidence})


def record(ledger: Ledger, x: Fraction, budget: Fraction, answer: Enclosure) -> Ledger:
    """The ledger after `budget` was invested in `x` and the environment gave `answer`."""
    known = ledger.at(x)
    return ledger.put(x, Evidence(known.budget + budget, meet(known.enclosure, answer)))
