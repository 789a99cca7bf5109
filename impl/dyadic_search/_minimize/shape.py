"""Whether the answers fit the shape that f is taken to have, and what is left if they do not."""

from typing import Literal

from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.rounding import Rounding
from dyadic_search._oracles.oracle import Record
from dyadic_search._search.certificate import contradiction
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import round_up, to_float

Breach = Literal["convexity", "unimodality", "overlap"]
_RUGGED = 3  # with so many peaks, f is noisy or has minima all over


class Shape:
    """Rounding explains a small breach. After a large one, f is taken only to be unimodal."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self.rounding = Rounding(evidence)
        self.breaches: dict[Breach, str] = {}  # the first of each kind, in words
        self.hopeless = False  # whether there is no one minimum to carry on to

    def review(self, k: int | None = None) -> bool:
        """Check the points near index k, or all. True means that the evidence was changed."""
        evidence = self._evidence
        if "unimodality" in self.breaches:
            self.hopeless = self.hopeless or _peaks(evidence) >= _RUGGED
            return False
        changed = bool(evidence.slack) and self.rounding.adjust()
        if k is None or changed:
            start, stop = 0, None
        elif not evidence.source.once:
            i, j = evidence.contenders
            start, stop = min(i, k) - 2, max(j, k) + 3
        elif _is_in_line(evidence, k):
            return False
        else:
            start, stop = k - 2, k + 3
        while found := contradiction(evidence.knots(start, stop), convex=evidence.convex):
            if not self.rounding.excuse(*found):
                kind: Breach = "convexity" if evidence.convex else "unimodality"
                self.breaches[kind] = (
                    f"The values contradict {kind}: f({found.x}) is too high for its neighbours, "
                    f"by {found.excess:.3g}."
                )
                if kind == "unimodality":
                    self.hopeless = not evidence.source.once
                    return changed
                evidence.convex, start, stop = False, 0, None
                self.rounding.forget()  # what it had measured may have been the shape too
            changed = True
        return changed

    def reconcile(self, x: Value, record: Record, low: Value, high: Value) -> None:
        """A new answer at x misses the earlier ones. The record becomes the space between."""
        earlier = f"[{to_float(record.low)}, {to_float(record.high)}]"
        record.low, record.high = min(high, record.high), max(low, record.low)
        excess = round_up(record.high - record.low) - self._evidence.slack
        if excess > 0 and not self.rounding.excuse(x, excess):
            self.breaches["overlap"] = (
                f"At x = {x} the interval [{to_float(low)}, {to_float(high)}] is disjoint from "
                f"the earlier {earlier}."
            )
            self.hopeless = True
        self._evidence.refresh()


def _is_in_line(evidence: Evidence, k: int) -> bool:
    """A quick look, in floats, at each three neighbours that include index k."""
    slopes = evidence.slopes
    if slopes[k] <= slopes[k + 1] <= slopes[k + 2] <= slopes[k + 3]:  # even without allowances
        return True
    xs, lows, highs = evidence.xs, evidence.lows, evidence.highs
    try:
        for m in range(max(k - 1, 1), min(k + 2, len(xs) - 1)):
            up, down = lows[m] - highs[m - 1], lows[m] - highs[m + 1]
            if up / (xs[m] - xs[m - 1]) + down / (xs[m + 1] - xs[m]) > 0 and (
                evidence.convex or (up >= 0 and down >= 0)
            ):
                return False
    except ArithmeticError:
        return False
    return True


def _peaks(evidence: Evidence) -> int:
    lows, highs = evidence.lows, evidence.highs
    return sum(highs[k - 1] < lows[k] > highs[k + 1] for k in range(1, len(lows) - 1))
