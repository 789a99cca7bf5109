"""Twins: points so close to an earlier one that only rounding can set them out of line."""

from math import inf, sqrt

from dyadic_search._minimize.decimals import is_short, last_place
from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.rounding import APART, DOUBLE, SINGLE, is_number, nearby
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

_TWINS = 3  # so many must fit in a row, and one more once an error has shown
_CLOSER = 4  # the twins after the first two are, by this factor
_SMOOTH = 256  # bends that agree to one part in this do the work of a twin


def twin(evidence: Evidence, count: int, gap: float) -> Value | None:
    """A point beside one of the lowest, where f should be lower by about an allowance.

    Values that are rounded to a grid fail to fall. `count` twins have fitted: each takes the other
    side, and the last are closer still, so that any scatter shows. A run with a tolerance gives its
    `gap`, and others 0. Far above a float32's rounding no twin is needed, nor far below it where f
    is smooth, unless the values have few digits and the points have many.
    """
    xs, highs, best = evidence.xs, evidence.highs, evidence.best
    if count >= _TWINS + bool(evidence.slack):
        return None
    if gap and not evidence.slack:
        size = max(max(highs), -highs[best])
        is_fine = gap / (4 * DOUBLE) > size > gap * (APART / SINGLE)
        is_safe = _is_smooth(evidence) if is_fine else gap / (APART * SINGLE) > size
        if is_safe and (not last_place(evidence) or all(map(is_short, xs))):
            return None
    i, j = evidence.contenders
    sides = [range(i - 1, -1, -1), range(j + 1, len(xs))]
    if count or evidence.slack:  # stay where the last point broke convexity, and else cross over
        is_right = (evidence.newest() > xs[best]) != bool(count)
    else:  # the wider cell has been seen less
        is_right = not i or (j + 1 < len(xs) and xs[j + 1] - xs[j] > xs[i] - xs[i - 1])
    like = APART * max(abs(to_float(highs[best])), nearby(evidence))
    for side in (sides[is_right], sides[not is_right]):
        for k in side:
            if evidence.lows[k] > like:  # from here on, the values have errors of their own
                break
            if share := _share(evidence, k, gap):
                x = evidence.domain.between(xs[k], xs[best], share / (_CLOSER if count > 1 else 1))
                if x is not None and x not in evidence.points:
                    return x
    return None


def witness(evidence: Evidence) -> Value | None:
    """Without convexity, rounding can pass for a rise at points that are very close to the best.

    This one fills a leap from those to the first whose rise is beyond doubt.
    """
    xs, lows, b = evidence.xs, evidence.lows, evidence.best
    top = evidence.highs[b]
    for way, end in ((range(b - 1, -1, -1), 0), (range(b + 1, len(xs)), 1)):
        near, far = xs[b], evidence.domain.ends[end]
        for k in way:
            if difference(lows[k], top) > SINGLE * abs(to_float(top)):
                far = xs[k]
                break
            near = xs[k]
        share = to_float(difference(near, xs[b])) / (to_float(difference(far, xs[b])) or inf)
        if 0 < share < 1 / APART:
            return evidence.domain.between(near, far, sqrt(share))
    return None


def _is_smooth(evidence: Evidence) -> bool:
    """Whether f bends across the best point as it does beside it, which errors would upset."""
    xs, b = evidence.xs, evidence.best
    if not (0 < b < len(xs) - 1 and type(xs[b]) is type(evidence.values[b]) is float):
        return False
    across = _bend(evidence, b)
    for k in (b - 1, b + 1):
        if 0 < k < len(xs) - 1 and _SMOOTH * abs(_bend(evidence, k) - across) < across:
            return True
    return False


def _bend(evidence: Evidence, k: int) -> float:
    xs, slopes = evidence.xs, evidence.slopes
    return to_float((slopes[k + 2] - slopes[k + 1]) / (xs[k + 1] - xs[k - 1]))


def _share(evidence: Evidence, k: int, gap: float) -> float:
    """How far from point k toward the best its twin lies, or 0 if it is no place for one."""
    low, high = evidence.lows[k], evidence.highs[k]
    rise = to_float(difference(low, evidence.highs[evidence.best]))
    width = to_float(difference(high, low))
    if not inf > rise > 2.0 * width:
        return 0.0
    is_plain = is_number(evidence, evidence.xs[k]) and not (evidence.slack and last_place(evidence))
    drop = max(width / 2.0 if is_plain else 3.0 * width, min(rise, gap) / APART)
    return drop / rise if rise > 4.0 * drop > 0.0 else 0.0
