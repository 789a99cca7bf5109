"""Assumption 1 and Theorem 1. The contracts and the proofs call these same predicates."""

from dataclasses import dataclass
from fractions import Fraction
from math import inf

from dyadic_spec.algorithm import State
from dyadic_spec.claims import Side, claim
from dyadic_spec.protocol import Enclosure
from dyadic_spec.reals import ARB, Maths, Number, Real

__all__ = [
    "Accuracy",
    "Constants",
    "answer_contains_the_value",
    "answer_is_narrow_enough",
    "error_is_within_the_upper_bound",
    "paper_constants",
    "upper_bound",
]


@dataclass(frozen=True)
class Accuracy:
    """The parameters c >= 0 and α > 0 of Assumption 1."""

    c: Fraction
    alpha: Fraction


@dataclass(frozen=True)
class Constants:
    c1: Number
    c2: Number
    c3: Number


@claim("a:protocol", Side.ENVIRONMENT)
def answer_contains_the_value(answer: Enclosure, value: Number) -> bool:
    """J_t contains f(X_t)."""
    low, high = answer.low, answer.high
    above = low == -inf if isinstance(low, float) else value >= low
    return above and (high == inf if isinstance(high, float) else value <= high)


@claim("ass:budget", Side.ENVIRONMENT)
def answer_is_narrow_enough(
    answer: Enclosure, invested: Fraction, accuracy: Accuracy, maths: Maths = ARB
) -> bool:
    """|J_t| <= c / 𝔅^α, where 𝔅 is the budget invested in X_t, this round's included."""
    if isinstance(answer.low, float) or isinstance(answer.high, float):
        return False
    return accuracy.c / maths.power(invested, accuracy.alpha) >= answer.high - answer.low


def paper_constants(alpha: Fraction, maths: Maths = ARB) -> Constants:
    c1 = 12 * maths.power(48 / (maths.power(2, 1 / alpha) - 1), alpha)
    return Constants(c1, Fraction(9, 8), maths.ln(2) / 48)


def upper_bound(
    state: State, lipschitz: Number, accuracy: Accuracy, constants: Constants, maths: Maths = ARB
) -> Real:
    """`e:upper-bound` after at least one round."""
    total = state.total_budget
    fuzziness = constants.c1 * (accuracy.c / maths.power(total, accuracy.alpha))
    decay = maths.exp(-constants.c3 * (total / state.largest_budget))
    return fuzziness + constants.c2 * decay * lipschitz * state.domain.width


@claim("t:upper")
def error_is_within_the_upper_bound(
    state: State,
    error: Number,
    lipschitz: Number,
    accuracy: Accuracy,
    constants: Constants,
    maths: Maths = ARB,
) -> bool:
    """f(R_T) - inf f is at most the bound, for f's Lipschitz constant on round T's [l, r]."""
    return upper_bound(state, lipschitz, accuracy, constants, maths) >= error
