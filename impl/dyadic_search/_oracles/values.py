"""From whatever an objective returns to an interval that holds it."""

from fractions import Fraction
from math import inf, isfinite, nan, nextafter
from typing import Any, NamedTuple

from dyadic_search._oracles.precision import DOUBLE, format_of
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import round_down, round_up, to_value

ULPS = 4  # the default allowance for rounding, in machine epsilons of the value's type
_LARGEST_EXPONENT = 40_000  # binary, of an Arb or mpmath number
_RTOL = ULPS * DOUBLE.epsilon
_NAN = "the value is NaN. Return inf where f is undefined"
_SHAPE = "the value must be one number or a pair (low, high)"


class Answer(NamedTuple):
    """low <= f(x) <= high, and the best single estimate of f(x), which is NaN if there is none."""

    low: Value
    high: Value
    value: Value
    final: bool = False  # as narrow as rounding allows, so that more budget would teach nothing


WALL = Answer(DOUBLE.largest, inf, inf, True)  # larger than any float, and no tie with another


class Reversed(ValueError):
    """A pair that cannot be (low, high), but can be (value, error)."""


def to_answer(
    returned: Any, rtol: Value | None = None, atol: Value = 0, plus_minus: bool = False
) -> Answer:
    """A number v becomes v ± (rtol·|v| + atol). An interval is taken as it is.

    But rounding can collapse a pair of floats, so that is at least as wide as a number would be.
    With `plus_minus`, a pair is a number and an error that is added to its allowance.
    """
    if _is_pair(returned):
        return (_with_error if plus_minus else _from_ends)(*returned, rtol=rtol, atol=atol)
    if ends := _ball(returned):
        return _between(*ends)
    if isinstance(returned, list | tuple) and len(returned) == 1:
        returned = returned[0]
    elif isinstance(returned, list | tuple):
        raise TypeError(_SHAPE)
    answer = _from_number(returned, rtol, atol)
    if plus_minus and answer.value != inf:
        raise ValueError("it has no error bar, and a pair (value, error) was promised")
    return answer


def from_double(value: float) -> Answer:
    """`to_answer(value)`, several times faster."""
    if not 1e-290 < (size := abs(value)) < 1e300:
        return Answer(-DOUBLE.least, DOUBLE.least, value) if value == 0 else to_answer(value)
    room = _RTOL * size  # exact, as are the differences below
    low, high = value - room, value + room
    if value - low <= room:
        low = nextafter(low, -inf)
    if high - value <= room:
        high = nextafter(high, inf)
    return tuple.__new__(Answer, (low, high, value, False))


def is_interval(returned: Any) -> bool:
    return _is_pair(returned) or _ball(returned) is not None


def widened(low: Value, high: Value, amount: Value) -> tuple[Value, Value]:
    """Floats stay floats, rounded outward, and exact numbers stay exact."""
    if not amount:
        return low, high
    if type(low) is type(high) is type(amount) is float:
        return nextafter(low - amount, -inf), nextafter(high + amount, inf)
    a = low if low == -inf else Fraction(low) - Fraction(amount)
    b = high if high == inf else Fraction(high) + Fraction(amount)
    return (
        round_down(a) if isinstance(low, float) else a,
        round_up(b) if isinstance(high, float) else b,
    )


def _from_number(item: Any, rtol: Value | None, atol: Value) -> Answer:
    value = to_number(item)
    if value == inf:
        return WALL._replace(low=format_of(item).largest)
    if value == -inf:
        raise ValueError("a convex function is never -inf")
    return Answer(*_allowance(value, item, rtol, atol), value)


def _with_error(item: Any, bar: Any, *, rtol: Value | None, atol: Value) -> Answer:
    low, high, value, _ = answer = _from_number(item, rtol, atol)
    if value == inf:
        return answer
    if (error := to_number(bar)) < 0:
        raise ValueError("the error is negative")
    if error == inf:
        return Answer(-inf, inf, value)
    return Answer(*widened(low, high, error), value, error <= value - low)


def _from_ends(first: Any, second: Any, *, rtol: Value | None, atol: Value) -> Answer:
    (low, _), (_, high) = (_ball(end) or (to_number(end),) * 2 for end in (first, second))
    answer = _between(low, high)
    if _is_float(first) and _is_float(second) and isfinite(low) and isfinite(high):
        least, most = _allowance(float(answer.value), first, rtol, atol)
        if least < low or high < most:
            return Answer(min(least, low), max(most, high), answer.value, True)
    return answer


def _between(low: Value, high: Value) -> Answer:
    if low > high:
        raise (Reversed if high >= 0 else ValueError)("low is greater than high")
    if low == inf:
        return WALL
    if high == -inf:
        raise ValueError("a convex function is never -inf")
    if low == -inf or high == inf:
        return Answer(low, high, nan)
    if isinstance(low, float) and isinstance(high, float):
        return Answer(low, high, min(max(low / 2 + high / 2, low), high))
    return Answer(low, high, (Fraction(low) + Fraction(high)) / 2)


def _allowance(value: Value, item: Any, rtol: Value | None, atol: Value) -> tuple[Value, Value]:
    """What `value` stands for, if it was computed in the type of `item`."""
    if rtol is None:
        if not atol and isinstance(item, float) and 1e-290 < max(value, -value) < 1e300:
            return from_double(float(value))[:2]
        epsilon, least, _ = format_of(item)
        rtol, atol = ULPS * epsilon, max(atol, least)
    return widened(value, value, Fraction(rtol) * abs(Fraction(value)) + Fraction(atol))


def _is_float(item: Any) -> bool:
    return isinstance(item, float) or "float" in str(getattr(item, "dtype", ""))


def _is_pair(item: Any) -> bool:
    is_sequence = isinstance(item, list | tuple)
    return len(item) == 2 if is_sequence else getattr(item, "shape", None) == (2,)


def to_number(item: Any) -> Value:
    """One number of any library, unrounded. NaN is refused."""
    if isinstance(item, float) and item == item:
        return float(item)
    if hasattr(item, "item") and hasattr(item, "shape"):  # NumPy, PyTorch, JAX, pandas
        if any(length != 1 for length in item.shape):
            raise TypeError(_SHAPE)
        if type(item).__module__.startswith("numpy.ma") and item.mask.any():
            raise ValueError("the value is masked")
        item = item.item()
    if hasattr(item, "_mpf_") and hasattr(item, "context"):
        return _from_mpmath(*item._mpf_)
    if item.is_nan() if hasattr(item, "is_snan") else hasattr(item, "__float__") and item != item:
        raise ValueError(_NAN)
    return to_value(item, "the value")


def _ball(item: Any) -> tuple[Value, Value] | None:
    """The exact ends of an mpmath interval or an Arb ball. Neither library is imported."""
    if hasattr(item, "_mpi_"):
        low, high = item._mpi_
        return _from_mpmath(*low), _from_mpmath(*high)
    if hasattr(item, "rad") and hasattr(item, "man_exp"):
        if item.is_nan():
            raise ValueError(_NAN)
        if not item.is_finite():
            return (float(item),) * 2 if item.is_exact() else (-inf, inf)
        middle, radius = _dyadic(*item.mid().man_exp()), _dyadic(*item.rad().man_exp())
        return middle - radius, middle + radius
    return None


def _from_mpmath(sign: int, mantissa: Any, exponent: Any, bits: int) -> Value:
    """mpmath marks NaN by a count of -1 bits, and the infinities by -2 and -3."""
    if bits == -1:
        raise ValueError(_NAN)
    size = inf if bits < 0 else _dyadic(mantissa, exponent)
    return -size if sign else size


def _dyadic(mantissa: Any, exponent: Any) -> Fraction:
    if abs(exponent) > _LARGEST_EXPONENT:
        raise ValueError(f"the value has a binary exponent beyond ±{_LARGEST_EXPONENT}")
    return int(mantissa) * Fraction(2) ** int(exponent)
