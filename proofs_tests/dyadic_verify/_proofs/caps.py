"""How much budget a height can justify. These lemmas hide all the powers from the induction.

cap(h)  = (4c / h)^(1/α)    beyond this budget, an enclosure is shorter than h / 4
tail(h) = cap(h) / (1 - q)  = cap(h) + cap(4h/3) + cap(16h/9) + …,  q = (3/4)^(1/α)
"""

from z3 import And, Function, Q, RealSort

from dyadic_verify._proofs.axioms import power
from dyadic_verify._proofs.kernel import Statement, definition, lemma
from dyadic_verify._proofs.model import ALPHA, C
from dyadic_verify._proofs.powers import (
    power_is_increasing,
    power_of_a_product,
    power_stays_on_its_side_of_one,
    root_undoes_power,
)
from dyadic_verify._proofs.symbolic import Term

cap = Function("cap", RealSort(), RealSort())
tail = Function("tail", RealSort(), RealSort())
ROOT = 1 / ALPHA
RATIO = power(Q(3, 4), ROOT)
VALID = And(C >= 0, ALPHA > 0)
UNIT = [C == 1, ALPHA == 1]


@definition
def cap_is_defined(h: Term) -> Statement:
    return Statement([], cap(h) == power(4 * C / h, ROOT))


@definition
def tail_is_defined(h: Term) -> Statement:
    return Statement([], tail(h) == cap(h) / (1 - RATIO))


@lemma()
def cap_is_decreasing(h: Term, higher: Term) -> Statement:
    using = [cap_is_defined(h), cap_is_defined(higher)]
    using.append(power_is_increasing(4 * C / h, 4 * C / higher, ROOT))
    then = And(cap(higher) <= cap(h), cap(h) >= 0)
    return Statement([VALID, h > 0, h <= higher], then, cap(higher) < cap(h), using)


@lemma()
def a_long_answer_had_little_budget(budget: Term, length: Term) -> Statement:
    """Assumption 1, solved for the budget."""
    raised = power(budget, ALPHA)
    using = [
        cap_is_defined(4 * length),
        power_is_increasing(budget, 0, ALPHA),
        power_is_increasing(4 * C / (4 * length), raised, ROOT),
        root_undoes_power(budget, ALPHA, ROOT),
    ]
    given = [VALID, budget > 0, length > 0, C / raised >= length]
    return Statement(given, budget <= cap(4 * length), budget < cap(4 * length), using, UNIT)


@lemma()
def cap_scales_geometrically(h: Term) -> Statement:
    using = [cap_is_defined(h), cap_is_defined(4 * h / 3)]
    using.append(power_of_a_product(Q(3, 4), 4 * C / h, ROOT))
    return Statement([VALID, h > 0], cap(4 * h / 3) == RATIO * cap(h), cap(h) == 0, using, UNIT)


@lemma()
def tail_is_decreasing(h: Term, higher: Term) -> Statement:
    using = [tail_is_defined(h), tail_is_defined(higher), cap_is_decreasing(h, higher)]
    using.append(power_stays_on_its_side_of_one(Q(3, 4), ROOT))
    then = And(tail(higher) <= tail(h), cap(h) <= tail(h), cap(h) >= 0)
    return Statement([VALID, h > 0, h <= higher], then, tail(h) == cap(h), using, UNIT)


@lemma()
def tail_absorbs_one_more_point(h: Term, higher: Term) -> Statement:
    using = [tail_is_defined(h), tail_is_defined(4 * h / 3), cap_scales_geometrically(h)]
    using += [tail_is_decreasing(4 * h / 3, higher), power_stays_on_its_side_of_one(Q(3, 4), ROOT)]
    then, wrong = (tail(higher) + n * cap(h) <= tail(h) for n in (1, 2))
    return Statement([VALID, h > 0, h <= Q(3, 4) * higher], then, wrong, using, UNIT)
