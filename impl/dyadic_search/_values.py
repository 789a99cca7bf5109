"""From whatever an objective returns to an interval that holds it."""

import sys
from fractions import Fraction
from math import inf, nan
from typing import Any, NamedTuple

from dyadic_search._core import Value
from dyadic_search._numbers import round_down, round_up, to_value

ULPS = 4  # the default allowance for rounding, in machine epsilons of the value's type
_LARGEST_EXPONENT = 40_000  # binary, of an Arb or mpmath number

# dtype -> machine epsilon, least positive number, largest number
_DOUBLE = (2.0**-52, 5e-324, sys.float_info.max)
_FORMATS = {
    "float32": (2.0**-23, 2.0**-149, 2.0**128 - 2.0**104),
    "float16": (2.0**-10, 2.0**-24, 65504.0),
    "bfloat16": (2.0**-7, 2.0**-133, 2.0**128 - 2.0**120),
}


class Answer(NamedTuple):
    """low <= f(x) <= high, and the best single estimate of f(x), which is NaN if there is none."""

    low: Value
    high: Value
    value: Value


def to_answer(returned: Any, rtol: Value | None = None, atol: Value = 0) -> Answer:
    """An interval is taken as it is. A number v becomes v ± (rtol·|v| + atol)."""
    if (ends := _ball(returned) or _pair(returned)) is not None:
        low, high = ends
        if low > high:
            raise ValueError("low is greater than high")
        if low == inf:
            return Answer(_DOUBLE[2], inf, inf)
        if high == -inf:
            raise ValueError("a convex function is never -inf")
        bounded = low > -inf and high < inf
        return Answer(low, high, (Fraction(low) + Fraction(high)) / 2 if bounded else nan)
    if isinstance(returned, list | tuple) and len(returned) == 1:
        returned = returned[0]
    dtype = str(getattr(returned, "dtype", "")).rpartition(".")[2]
    epsilon, least, largest = _FORMATS.get(dtype, _DOUBLE)
    value = _number(returned)
    if value == inf:  # larger than any float, and no tie with another overflow
        return Answer(largest, inf, inf)
    if value == -inf:
        raise ValueError("a convex function is never -inf")
    if rtol is None:
        rtol, atol = ULPS * epsilon, max(atol, least)
    return around(value, Fraction(rtol) * abs(Fraction(value)) + Fraction(atol))


def around(value: Value, radius: Value) -> Answer:
    return Answer(*widened(value, value, radius), value)


def widened(low: Value, high: Value, amount: Value) -> tuple[Value, Value]:
    """Floats stay floats, rounded outward, and exact numbers stay exact."""
    if not amount:
        return low, high
    a = low if low == -inf else Fraction(low) - Fraction(amount)
    b = high if high == inf else Fraction(high) + Fraction(amount)
    return (
        round_down(a) if isinstance(low, float) else a,
        round_up(b) if isinstance(high, float) else b,
    )


def _number(item: Any) -> Value:
    if hasattr(item, "item") and hasattr(item, "shape"):  # NumPy, PyTorch, JAX, pandas
        if any(length != 1 for length in item.shape):
            raise TypeError("the value must be one number or a pair (low, high)")
        if type(item).__module__.startswith("numpy.ma") and item.mask.any():
            raise ValueError("the value is masked")
        item = item.item()
    return to_value(item, "the value")


def _pair(item: Any) -> tuple[Value, Value] | None:
    is_pair = isinstance(item, list | tuple) and len(item) == 2
    if not is_pair and getattr(item, "shape", None) != (2,):
        return None
    first, second = (_ball(end) or (_number(end),) * 2 for end in item)
    return first[0], second[1]


def _ball(item: Any) -> tuple[Value, Value] | None:
    """The exact ends of an mpmath interval or an Arb ball. Neither library is imported."""
    if hasattr(item, "_mpi_"):
        if item.a != item.a:
            raise ValueError("the value is NaN")
        low, high = (
            (-1) ** sign * (inf if exponent and not mantissa else _dyadic(mantissa, exponent))
            for sign, mantissa, exponent, _ in item._mpi_
        )
        return low, high
    if hasattr(item, "rad") and hasattr(item, "man_exp"):
        if item.is_nan():
            raise ValueError("the value is NaN")
        if not item.is_finite():
            return (float(item),) * 2 if item.is_exact() else (-inf, inf)
        middle, radius = _dyadic(*item.mid().man_exp()), _dyadic(*item.rad().man_exp())
        return middle - radius, middle + radius
    return None


def _dyadic(mantissa: Any, exponent: Any) -> Fraction:
    if abs(exponent) > _LARGEST_EXPONENT:
        raise ValueError(f"the value has a binary exponent beyond ±{_LARGEST_EXPONENT}")
    return int(mantissa) * Fraction(2) ** int(exponent)
