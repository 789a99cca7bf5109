"""What a run needs from an objective."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Reversible
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf, nan, sqrt
from typing import Any

from dyadic_search._oracles.values import Answer
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float


class BadAnswer(Exception):
    """The objective gave nothing usable. The run ends with this as its message."""


@dataclass(slots=True)
class Record:
    """All that is known at one point. `notes` is the oracle's, and goes into checkpoints."""

    rank: int  # 1 for the first point evaluated
    low: Value = -inf
    high: Value = inf
    value: Value = nan
    spent: int = 0
    final: bool = False  # as in `Answer`
    notes: dict[str, Any] = field(default_factory=dict)


class Source(ABC):
    """Where a run gets its answers. It holds no state of a run, so it can be used again."""

    once = False  # whether a second call at a point would teach nothing
    random = False  # whether `value` is a mean of `spent` independent draws
    stated = False  # whether the user gave the allowance for error, which is then final
    plus_minus = False  # whether each answer is a value and its error
    needs_notes = True  # whether a point's notes matter after it has been deleted
    confidence = 1.0
    least_step = 1  # the least budget that is worth a round
    assumption = ""  # what the confidence rests on, as a sentence for the result
    advice = ""  # for when its answers contradict each other
    sharpen = ""  # for when they are too coarse

    def __init__(self, function: Callable[..., Any]) -> None:
        if not callable(function):
            raise TypeError(f"the objective must be callable, got {reprlib.repr(function)}")
        self.function = function
        self.option: Callable[..., str] = keyword  # the command has its own syntax

    @abstractmethod
    def evaluate(self, x: Value, known: Record, amount: int, args: tuple[Any, ...]) -> Answer:
        """Spend `amount` more at x. Of `known`, it changes only the notes."""

    @abstractmethod
    def identity(self) -> dict[str, Any]:
        """The settings that a checkpoint must share."""

    def calls(self, amount: int) -> int:
        """How often a round of this budget calls the function."""
        return 1

    def opening(self, budget: int) -> int:
        """What to spend in the first round of a run with this budget."""
        return self.least_step

    def estimate(self, known: Record) -> tuple[Value, float]:
        """f(x) and its scatter, the typical error of that. It steers, and certifies nothing."""
        low, high = known.low, known.high
        if low == -inf or high == inf:
            return known.value, inf
        if not (isinstance(low, float) and isinstance(high, float)):
            low, high = Fraction(low), Fraction(high)
        return low / 2 + high / 2, to_float(high - low) / sqrt(12)  # anywhere in the enclosure

    def revise(self, points: Reversible[Record]) -> bool:
        """Change earlier enclosures in the light of the last, and say whether any changed."""
        return False

    def validate(self, known: Record) -> None:
        """Raise ValueError unless this source could have written the notes of a stored point."""
        if not isinstance(known.notes, dict):
            raise ValueError("a point's notes are not a table")

    def rechecks(self, first: Record, left: int) -> Iterator[int]:
        """The rounds to spend at the first point, of the budget `left`, when a run is resumed."""
        return iter(())

    def suspicion(self, points: Collection[Record]) -> str:
        """A sentence to lead the last message with, if the answers look misread."""
        return ""


@dataclass(frozen=True)
class Oracle:
    """An objective for `minimize`. It holds no state of a run, so it can be used again."""

    source: Source  # for this package only


def keyword(name: str, value: object = None) -> str:
    """How a caller in Python writes an option."""
    if value is None:
        return name
    text = f'"{value}"' if isinstance(value, str) else "..." if value is ... else value
    return f"{name}={text}"
