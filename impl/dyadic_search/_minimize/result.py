"""What `minimize` returns."""

import os
from dataclasses import dataclass, field
from math import inf, nan
from textwrap import wrap
from typing import TYPE_CHECKING, Any, NamedTuple

from dyadic_search._minimize.domain import Domain
from dyadic_search._minimize.evidence import Entry
from dyadic_search._minimize.run import Run
from dyadic_search._minimize.verdict import Status, Verdict
from dyadic_search._search.certificate import Certificate, Knot
from dyadic_search._search.numbers import round_down, round_up, to_float

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Trail(NamedTuple):
    """What the plot needs, so that its cost is paid only if someone asks."""

    domain: Domain
    knots: list[Knot]
    history: list[Entry]
    slack: float


@dataclass(frozen=True, repr=False)
class Result:
    """If f is convex and the oracle truthful, f(x) - inf f <= gap and `interval` holds a minimiser.

    That is so whether or not `success` is true, with probability `confidence`. With Fraction
    bounds, `x` and `interval` are Fractions, and with `integer` they are ints.
    """

    success: bool
    status: Status
    message: str
    x: float
    fun: float  # the estimate of f(x)
    enclosure: tuple[float, float]  # holds f(x)
    interval: tuple[float, float]
    gap: float
    confidence: float
    nfev: int  # calls of the user's function
    spent: int  # budget
    nit: int  # rounds
    _trail: Trail = field(compare=False)

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the points, the certified lower envelope and the gap, and save them to `path`."""
        from dyadic_search._minimize.plot import draw

        return draw(self, self._trail, path)

    def __repr__(self) -> str:
        shown = {name: str(value) for name, value in fields(self).items()}
        first, *quoted = self.message.split("\n")
        shown["message"] = ("\n" + " " * 12).join(wrap(first, 88) + quoted)
        if self.confidence == 1:
            del shown["confidence"]
        return "\n".join(f"{name:>10}: {text}" for name, text in shown.items())


def fields(result: Result) -> dict[str, object]:
    return {name: value for name, value in vars(result).items() if not name.startswith("_")}


def to_result(run: Run, verdict: Verdict) -> Result:
    """The strategy picks x and estimates f(x). The certificate says all the rest."""
    evidence, domain = run.evidence, run.evidence.domain
    x: Any
    x, estimate = run.answer() if evidence.xs else (nan, nan)
    if evidence.xs and not run.shape.breaches:
        found = evidence.certify(x)
    else:
        found = Certificate(inf, evidence.enclosure(x), (domain.lower, domain.upper), None)
    least, most = found.enclosure
    if estimate != estimate:
        estimate = to_float(least) / 2 + to_float(most) / 2
    own = evidence.source.once and x in evidence.points  # then it is what f returned
    fun = to_float(estimate if own else min(max(estimate, least), most))
    lower, upper = found.interval
    low, high = round_down(least), round_up(most)
    interval: Any = (min(lower, x), max(upper, x))
    return Result(
        *verdict,
        x=x,
        fun=fun,
        enclosure=(min(low, fun), max(high, fun)),
        interval=interval,
        gap=round_up(found.gap) if evidence.convex else inf,
        confidence=evidence.source.confidence,
        nfev=evidence.nfev,
        spent=evidence.spent,
        nit=evidence.rounds,
        _trail=Trail(domain, evidence.knots(), evidence.history.copy(), evidence.slack),
    )
