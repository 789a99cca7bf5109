"""Checks on the numbers that callers pass in."""

import operator
from decimal import Decimal
from fractions import Fraction
from math import inf, nextafter
from typing import Any

from dyadic_search._search.core import Value
from dyadic_search._search.mesh import ExactMesh, FloatMesh

_LARGEST_EXPONENT = 10_000  # of a Decimal, whose exact value would otherwise fill the memory


def to_value(number: Any, name: str) -> Value:
    """The same real number, unrounded, as an int, a float or a Fraction. NaN is refused."""
    if type(number) is float and number == number:
        return number
    if isinstance(number, bool) or not hasattr(number, "__float__"):
        raise TypeError(f"{name} must be a real number, got {number!r}")
    if hasattr(number, "as_integer_ratio"):
        if isinstance(number, Decimal) and abs(number.adjusted()) > _LARGEST_EXPONENT:
            raise ValueError(f"{name} has an exponent beyond ±{_LARGEST_EXPONENT}: {number!r}")
        if isinstance(number, Fraction | int):
            return number
        if number != number:
            raise ValueError(f"{name} is NaN")
        if isinstance(number, float) or number in (inf, -inf):
            return float(number)
        return Fraction(*number.as_integer_ratio())
    try:
        return operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be a real number, got {number!r}") from None


def to_float(value: Value) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


def round_up(value: Value) -> float:
    """The least float that is not below `value`."""
    nearest = to_float(value)
    return nearest if nearest >= value else nextafter(nearest, inf)


def round_down(value: Value) -> float:
    return 0.0 - round_up(-value)


def to_mesh(lower: Any, upper: Any) -> ExactMesh | FloatMesh:
    """The mesh of a domain: exact if either bound is a Fraction."""
    shown = f"bounds ({lower!r}, {upper!r})"
    a, b = to_value(lower, f"{shown}: lower"), to_value(upper, f"{shown}: upper")
    if inf in (abs(a), abs(b)):
        raise ValueError(f"{shown} must be finite")
    if a > b:
        raise ValueError(f"{shown} are reversed: lower is greater than upper")
    if isinstance(lower, Fraction) or isinstance(upper, Fraction):
        return ExactMesh(Fraction(a), Fraction(b))
    try:
        x, y = float(a), float(b)
    except OverflowError:
        raise ValueError(f"{shown} are too large for floats: pass Fractions") from None
    if a < b and nextafter(x, y) == y:
        raise ValueError(f"{shown} have no float between them: pass Fractions or equal bounds")
    return FloatMesh(x, y)


def to_count(number: Any, name: str) -> int:
    """A whole number from 1 up. It may be written as a float, such as 1e6."""
    value = to_value(number, name)
    if not 1 <= value < inf or value != int(value):
        raise ValueError(f"{name} must be a whole number, at least 1, got {number!r}")
    return int(value)


def to_size(number: Any, name: str) -> Value:
    value = to_value(number, name)
    if not 0 <= value < inf:
        raise ValueError(f"{name} must be finite and not negative, got {number!r}")
    return value


def to_pair(pair: Any, name: str) -> tuple[Any, Any]:
    try:
        lower, upper = pair
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a pair (lower, upper), got {pair!r}") from None
    return lower, upper
