"""The exact and the refinable source."""

import reprlib
from collections.abc import Callable, Collection, Reversible
from fractions import Fraction
from math import inf
from typing import Any

from dyadic_search._oracles.oracle import BadAnswer, Oracle, Record, Source, keyword
from dyadic_search._oracles.precision import DOUBLE, digits_of, format_of, shown_epsilon
from dyadic_search._oracles.values import (
    ULPS,
    WALL,
    Answer,
    Reversed,
    from_double,
    is_interval,
    to_answer,
)
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float


class Deterministic(Source):
    """A function that returns a number, an interval, or with `plus_minus` a value and its error."""

    kind = ""  # the name of its maker in `oracles`

    def __init__(
        self,
        function: Callable[..., Any],
        rtol: Value | None = None,
        atol: Value | None = None,
        plus_minus: bool = False,
    ) -> None:
        super().__init__(function)
        self.rtol, self.atol, self.plus_minus = rtol, atol or 0, plus_minus
        self.stated = plus_minus or rtol is not None or atol is not None

    def identity(self) -> dict[str, Any]:
        return {"oracle": f"{self.kind} with an error bar" if self.plus_minus else self.kind}

    def read(self, x: Value, returned: Any) -> Answer:
        try:
            return to_answer(returned, self.rtol, self.atol, self.plus_minus)
        except (TypeError, ValueError) as error:
            cure = f". {self._cure_for_pairs()}" if isinstance(error, Reversed) else ""
            shown = reprlib.repr(returned)
            raise BadAnswer(f"at x = {x} the objective returned {shown}: {error}{cure}") from None

    def suspicion(self, points: Collection[Record]) -> str:
        """Pairs (value, error) that pass for (low, high) overlap, with small or steady highs."""
        lows: list[float] = []
        highs: list[float] = []
        for known in () if self.plus_minus else points:
            if known.value != inf:
                if lows and (known.low > highs[0] or known.high < lows[0]):  # as is usual
                    return ""
                lows.append(to_float(known.low))
                highs.append(to_float(known.high))
        if not lows or min(lows) == -inf or min(highs) < max(0, *lows):
            return ""
        if 2 * max(highs) < -min(lows) or 2 * (max(highs) - min(highs)) < max(lows) - min(lows):
            return f"The pairs were read as (low, high), and all overlap. {self._cure_for_pairs()}."
        return ""

    def _cure_for_pairs(self) -> str:
        cure = self.option("plus_minus", True)
        if self.option is keyword:
            cure = f"oracles.{self.kind}(f, {cure})"
        return f"If they are a value and its error, use {cure}"


class Exact(Deterministic):
    """The notes of a Decimal or mpf hold its `digits`, and the `epsilon` that the run has shown."""

    kind = "exact"
    once = True
    advice = (
        "If f is noisy, use oracles.sampled; if its error is bounded, state the bound with "
        "oracles.exact(f, atol=...)."
    )

    def identity(self) -> dict[str, Any]:
        return {**super().identity(), "rtol": self.rtol, "atol": self.atol}

    def evaluate(self, x: Value, known: Record, amount: int, args: tuple[Any, ...]) -> Answer:
        try:
            returned = self.function(x, *args)
        except OverflowError:  # `math` raises where NumPy returns inf
            return WALL
        if self.stated:
            return self.read(x, returned)
        if isinstance(returned, float) and returned > -inf:
            return from_double(float(returned))
        if type(returned) is int and type(x) is float and abs(returned) < 2**53:
            return from_double(float(returned))  # as from max(0, ...)
        if type(x) is type(returned) is int:  # whole numbers do not round
            return Answer(returned, returned, returned)
        answer = self.read(x, returned)
        if answer.value != inf and (digits := digits_of(x, returned)):
            known.notes.update(digits=digits, epsilon=0.0, typed=format_of(returned).epsilon)
        return answer

    def revise(self, points: Reversible[Record]) -> bool:
        if "digits" not in next(reversed(points)).notes:
            return False
        numbers = [known for known in points if "digits" in known.notes]
        shown, changed = shown_epsilon([known.notes["digits"] for known in numbers]), False
        for known in numbers:
            typed = known.notes["typed"]
            if max(shown, typed) != max(known.notes["epsilon"], typed):
                known.low, known.high, *_ = to_answer(
                    known.value, ULPS * max(shown, typed), DOUBLE.least
                )
                known.notes["epsilon"], changed = shown, True
        return changed

    def validate(self, known: Record) -> None:
        super().validate(known)
        match known.notes:
            case {
                "digits": [float() | int() | Fraction() as x, 2 | 10, int(digits)],
                "epsilon": float(shown),
                "typed": float(typed),
            } if digits >= 0 and 0 <= shown <= 1 and 0 < typed <= 1 and -inf < x < inf:
                pass
            case {"digits": _}:
                raise ValueError("a point's digits are out of range")


class Refinable(Deterministic):
    kind = "refinable"
    needs_notes = False
    advice = "Each interval (low, high) must hold f(x); for random draws use oracles.sampled."

    def __init__(self, g: Callable[..., Any], keep: bool = False, plus_minus: bool = False) -> None:
        super().__init__(g, plus_minus=plus_minus)
        self._keep = keep

    def evaluate(self, x: Value, known: Record, amount: int, args: tuple[Any, ...]) -> Answer:
        work = (known.notes,) if self._keep else ()
        return self.read(x, self.function(x, known.spent + amount, *work, *args))

    def read(self, x: Value, returned: Any) -> Answer:
        answer = super().read(x, returned)
        if answer.value != inf and not is_interval(returned):
            raise BadAnswer(
                f"at x = {x} the objective returned the one number {to_float(answer.value)}, which "
                "does not say how far off it may be. Give a low and a high that hold f(x)"
            )
        return answer


def to_source(objective: Oracle | Callable[..., Any]) -> Source:
    return objective.source if isinstance(objective, Oracle) else Exact(objective)
