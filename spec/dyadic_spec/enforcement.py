"""How a claim is enforced: as an icontract contract that stays on under `python -O`."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from decimal import Context
from enum import Enum
from fractions import Fraction
from inspect import signature
from typing import Any, ParamSpec

import icontract

from dyadic_spec.algorithm import State, Step
from dyadic_spec.claims import CLAIMS, Claim, Side
from dyadic_spec.protocol import Enclosure, Interval
from dyadic_spec.reals import Real

__all__ = ["Checker", "Violation", "show"]

_Arguments = ParamSpec("_Arguments")


class Violation(icontract.ViolationError):
    """A claim failed. If the environment is at fault, this is also a ValueError."""

    def __init__(self, claim: Claim, round: int, values: Mapping[str, Any]) -> None:
        self.claim, self.round, self.values = claim, round, values
        lines = [
            f"round {round}: the {claim.side.value} broke {claim.name} ({claim.label})",
            (claim.predicate.__doc__ or claim.name).splitlines()[0],
            *(f"{name} = {show(value)}" for name, value in values.items()),
        ]
        super().__init__("\n  ".join(lines))

    def __reduce__(self) -> tuple[Any, ...]:
        """Between processes the values travel as text, because a `Real` holds a closure."""
        return type(self), (self.claim, self.round, {k: show(v) for k, v in self.values.items()})


class _BadAnswer(Violation, ValueError):
    pass


def _holds(holds: bool) -> bool:
    return holds


def _violation(explain: Callable[[], Violation]) -> Violation:
    return explain()


@icontract.require(_holds, error=_violation, enabled=True)
def _enforce(holds: bool, explain: Callable[[], Violation]) -> None:
    # Importing CrossHair switches icontract off in the whole process. A claim must still fail.
    if not holds:
        raise explain()


class Checker:
    """Enforces the claims of one round, and counts each one that holds in `checked`."""

    def __init__(self, round: int, checked: Counter[str]) -> None:
        self.round, self.checked = round, checked

    def __call__(
        self,
        predicate: Callable[_Arguments, bool],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> None:
        claim = CLAIMS[predicate.__name__]

        def explain() -> Violation:
            kind = _BadAnswer if claim.side is Side.ENVIRONMENT else Violation
            return kind(claim, self.round, signature(predicate).bind(*args, **kwargs).arguments)

        _enforce(predicate(*args, **kwargs), explain)
        self.checked[claim.name] += 1


def show(value: Any) -> str:
    """A value in a message. Rationals are exact unless they are long."""
    match value:
        case Real(exact=exact) if exact is not None:
            return show(exact)
        case Fraction() if max(abs(value.numerator), value.denominator) >= 10**15:
            return f"≈{Context(20).divide(value.numerator, value.denominator).normalize()}"
        case Interval(a, b) | Enclosure(a, b):
            return f"[{show(a)}, {show(b)}]"
        case Step():
            return f"rule {value.rule.value}, deletion {value.deletion.value}, {show(value.after)}"
        case State():
            lines = [
                f"epoch {value.epoch} on {show(value.active)}, anchor {show(value.anchor)}, "
                f"total budget {show(value.total_budget)}"
            ]
            for x in value.points:
                known = value.ledger.at(x)
                lines += [f"f({show(x)}) in {show(known.enclosure)}, budget {show(known.budget)}"]
            return "\n    ".join(lines)
        case Enum():
            return str(value.value)
        case tuple() | list():
            return f"({', '.join(map(show, value))})"
    if is_dataclass(value):
        return ", ".join(f"{f.name} {show(getattr(value, f.name))}" for f in fields(value))
    return str(value)
