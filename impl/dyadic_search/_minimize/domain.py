"""Where a run may look, and which numbers it may use there."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor, inf, nextafter
from typing import Any

from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float, to_mesh, to_pair, to_value

_VAST = 2.0**32  # a domain this many units wide is searched by orders of magnitude first


@dataclass(slots=True)
class Domain:
    lower: Value  # either may be infinite
    upper: Value
    kind: type  # of the points: float, Fraction or int. Only ints may lie on the bounds
    starts: tuple[Value, ...] = ()  # points to try first
    integer: bool = field(init=False)
    ends: tuple[Value, Value] = field(init=False)  # each point is strictly between, if they differ
    width: float = field(init=False)
    vast: bool = field(init=False)

    def __post_init__(self) -> None:
        lower, upper, self.integer = self.lower, self.upper, self.kind is int
        self.ends = (lower - 1, upper + 1) if self.integer else (lower, upper)
        self.width = to_float(difference(upper, lower))
        self.vast = self.width == inf or self.width > _VAST * self.unit

    @property
    def origin(self) -> Value:
        """Where a search of a vast domain sets out from: as near to 0 as the bounds allow."""
        return self.starts[0] if self.starts else min(max(self.cast(0), self.lower), self.upper)

    @property
    def unit(self) -> float:
        """The length of its first step, or 1 if that would be beyond the floats."""
        if len(self.starts) > 1:
            length = abs(to_float(self.starts[1] - self.starts[0]))
        else:
            length = max(abs(to_float(self.origin)), 1.0)
        return length if 0 < length < inf else 1.0

    def holds(self, x: object) -> bool:
        lower, upper = self.ends
        point: Any = x
        return type(x) is self.kind and (lower < point < upper or lower == point == upper)

    def cast(self, x: Value) -> Value:
        point: Value = round(x) if self.kind is int else self.kind(x)
        return point

    def has_room(self, a: Value, b: Value) -> bool:
        """Whether there is a point strictly between the two."""
        return nextafter(a, b) != b if self.kind is float else self.between(a, b) is not None

    def step(self, a: Value, length: Value, b: Value) -> Value | None:
        """The point nearest to a + length that is strictly between a and b, if there is one."""
        if a == b:
            return None
        if self.kind is float:
            x = a + length
            if a < x < b or b < x < a:
                return x
            x = nextafter(b, a) if length / (b - a) > 0.5 else nextafter(a, b)
        elif self.kind is int:
            x = min(max(a + round(length), min(a, b) + 1), max(a, b) - 1)
        else:
            x = a + Fraction(length)
        return x if a < x < b or b < x < a else None

    def between(self, a: Value, b: Value, share: float = 0.5) -> Value | None:
        """The point this share of the way from a to b, if there is one strictly between them."""
        if self.kind is float:
            return self.step(a, b * share - a * share, b)
        return self.step(a, (b - a) * Fraction(share), b)


def difference(a: Value, b: Value) -> Value:
    """a - b, even if one is a float and the other too large for one."""
    try:
        return a - b
    except OverflowError:
        return inf if a > b else -inf


def to_domain(bounds: Any, integer: bool = False, starts: Any = ()) -> Domain:
    """None is an infinite bound. A Fraction among the bounds makes every point a Fraction."""
    pair: tuple[Any, Any] = (None, None) if bounds is None else to_pair(bounds, "bounds")
    if not (integer or starts) and _is_ordinary(*pair):
        return Domain(float(pair[0]), float(pair[1]), float)
    given = [_scalar(end) for end in pair]
    shown = f"bounds ({pair[0]!r}, {pair[1]!r})"
    lower = -inf if given[0] is None else to_value(given[0], f"{shown}: lower")
    upper = inf if given[1] is None else to_value(given[1], f"{shown}: upper")
    if lower > upper:
        raise ValueError(f"{shown} are reversed: lower is greater than upper")
    if lower == inf or upper == -inf:
        raise ValueError(f"{shown} hold no finite number")
    kind: type = Fraction if Fraction in map(type, given) else float
    if integer:
        lower = lower if lower == -inf else ceil(lower)
        upper = upper if upper == inf else floor(upper)
        if lower > upper:
            raise ValueError(f"{shown} hold no whole number")
        kind = int
    elif lower == -inf or upper == inf:
        lower, upper = (end if abs(end) == inf else _real(end, kind) for end in (lower, upper))
    else:
        mesh = to_mesh(*given)
        lower, upper = mesh.lower, mesh.upper
    domain = Domain(lower, upper, kind)
    if not starts:
        return domain
    values = [to_value(_scalar(start), "a point of the bracket") for start in starts]
    points = [domain.cast(value) for value in values if -inf < value < inf]
    return Domain(lower, upper, kind, tuple(filter(domain.holds, dict.fromkeys(points))))


def _is_ordinary(lower: Any, upper: Any) -> bool:
    """The commonest bounds need none of the checks."""
    plain = type(lower) in (int, float) and type(upper) in (int, float)
    return plain and -1e15 < lower < upper < 1e15 and nextafter(lower, upper) != upper


def _real(end: Value, kind: type) -> Value:
    return Fraction(end) if kind is Fraction else to_mesh(end, end).lower


def _scalar(number: Any) -> Any:
    """The number in an array of one element."""
    is_array = hasattr(number, "shape") and getattr(number, "size", 0) == 1
    return number.item() if is_array else number
