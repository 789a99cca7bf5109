"""Equal or infinite values may be a flat bottom, or a plateau or wall that hides the minimum."""

from bisect import bisect_left
from itertools import pairwise
from math import ceil, copysign, inf

from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

_NEAR = 2.0**-15  # how near to a bound the probes go, as a share of the domain or of the bound
_EDGE, _EDGE_IF_NOT_CONVEX = 8, 4096  # a tie's edge is found to one part in so many
# A tie of all the points is cut into cells of at most one part in so many of the domain.
_CELLS, _CELLS_IF_EXACT, _CELLS_IF_BLANK = 12, 24, 48
_LADDER = [sign * 0.75 * 2**k for k in range(8) for sign in (1, -1)]
_RUNG = 1.4  # a point within this factor of a rung of the ladder stands in for it
_FAINT = 1000  # values that all lie within the tolerance must vary by so many gaps
_SHARE = 64  # a probe that can be refined gets this much less budget than the points that tie


def probe(
    evidence: Evidence, wide: float = 0.0, step: int | None = None
) -> tuple[Value, int] | None:
    """A point and a budget, while the lowest points tie and a minimum could hide beside them.

    With `wide`, the tie must span that share of the domain, and have had many rounds of `step`.
    """
    i, j = evidence.contenders
    xs, domain = evidence.xs, evidence.domain
    if i == j:
        return None
    tie = _length(xs[i], xs[j])
    if wide and tie < wide * domain.width:
        return None
    amount = 1
    if not evidence.source.once:
        records = [evidence.points[x] for x in xs[i : j + 1]]
        most = max(record.spent for record in records)
        if wide and most < _SHARE * (step or evidence.source.least_step):
            return None
        amount = max(2 * most // _SHARE, evidence.source.least_step)
    lower, upper = domain.ends
    before, after = xs[i - 1] if i else None, xs[j + 1] if j + 1 < len(xs) else None
    sides = [(xs[i], before, lower), (xs[j], after, upper)]
    for edge, higher, end in sorted(sides, key=lambda side: -_length(side[0], side[2])):
        if 64 * tie >= _length(edge, end if higher is None else higher):
            x = _to_end(evidence, edge, end) if higher is None else _to_edge(evidence, edge, higher)
            if x is not None:
                return x, amount
    if not evidence.source.once and 64 * tie >= domain.width:
        for x, record in zip(xs[i : j + 1], records, strict=True):
            if _SHARE * record.spent < most and not record.final:
                return x, amount
    x = _within(evidence) if j - i + 1 == len(xs) else None
    return None if x is None else (x, amount)


def reaches_an_end(evidence: Evidence, wide: float) -> bool:
    """Whether a tie spans that share of the domain, with no higher point on one of its sides."""
    (i, j), xs = evidence.contenders, evidence.xs
    return (i == 0 or j == len(xs) - 1) and _length(xs[i], xs[j]) >= wide * evidence.domain.width


def is_faint(evidence: Evidence, tol: Value | None, gap: Value) -> bool:
    """Whether exact values all lie within `tol`, and the gap is not yet small beside their range.

    Far out in a likelihood's tail they do, and then a few of them can pass for a convex f's.
    """
    if tol is None or not evidence.source.once:
        return False
    variation = difference(max(evidence.highs), evidence.lows[evidence.best])
    return variation <= tol and _FAINT * gap > variation and not evidence.is_tied


def is_blank(evidence: Evidence) -> bool:
    """Whether every value overflowed, or every value is -0.0, as an underflow leaves it."""
    values = evidence.values
    if values[0] not in (0.0, inf):
        return False
    return all(value == inf for value in values) or all(
        value == 0 and copysign(1, value) < 0 for value in values
    )


def _to_end(evidence: Evidence, edge: Value, end: Value) -> Value | None:
    """Ever faster toward a bound."""
    domain, left = evidence.domain, _length(edge, end)
    if left == inf or left <= _NEAR * min(domain.width, 4 * max(abs(to_float(end)), 1.0)):
        return None
    return domain.between(end, edge, min(max(left / domain.width, 2.0**-12), 0.25))


def _to_edge(evidence: Evidence, edge: Value, higher: Value) -> Value | None:
    """Where f comes down to the tie, it may go on falling."""
    end = evidence.domain.ends[higher > edge]
    if evidence.domain.vast:
        end = evidence.xs[-1 if higher > edge else 0]
    parts = _EDGE if evidence.convex else _EDGE_IF_NOT_CONVEX
    if parts * _length(edge, higher) <= _length(edge, end):
        return None
    return evidence.domain.between(edge, higher, 0.55)  # off the middle, where symmetry may tie


def _within(evidence: Evidence) -> Value | None:
    """Beside a value that dips, near 0 where many functions have their features, and all over."""
    domain, xs, values = evidence.domain, evidence.xs, evidence.values
    for rung in _LADDER if domain.width > _CELLS else ():
        k, x = bisect_left(xs, rung / _RUNG if rung > 0 else rung * _RUNG), domain.cast(rung)
        is_covered = k < len(xs) and xs[k] <= max(rung / _RUNG, rung * _RUNG)
        if not is_covered and domain.holds(x) and x not in evidence.points:
            return x
    if domain.vast:
        return None
    if evidence.source.once and values.count(least := min(values)) == 1:
        k = values.index(least)
        a, b = max(pairwise(xs[max(k - 1, 0) : k + 2]), key=lambda cell: cell[1] - cell[0])
        if _CELLS_IF_BLANK * _length(a, b) > domain.width:
            return domain.between(a, b)
    a, b = max(pairwise(xs), key=lambda cell: cell[1] - cell[0])
    if evidence.source.once and not is_blank(evidence):  # halving would leave the cells uneven
        parts = ceil(_CELLS_IF_EXACT * ((b - a) / (domain.upper - domain.lower)) - 1e-9)
        return domain.between(a, b, parts // 2 / parts) if parts > 1 else None
    cells = _CELLS_IF_BLANK if is_blank(evidence) else _CELLS
    return domain.between(a, b) if cells * _length(a, b) > domain.width else None


def _length(a: Value, b: Value) -> float:
    return abs(to_float(difference(b, a)))
