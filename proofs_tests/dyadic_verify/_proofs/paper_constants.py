"""The paper's constants are among those proved, for every α."""

from z3 import And, Q

from dyadic_spec.theorems import paper_constants
from dyadic_verify._proofs.algebra import a_quotient_keeps_its_sign
from dyadic_verify._proofs.axioms import SYMBOLIC, power
from dyadic_verify._proofs.caps import RATIO, ROOT, UNIT, VALID
from dyadic_verify._proofs.kernel import Statement, lemma
from dyadic_verify._proofs.model import ALPHA
from dyadic_verify._proofs.powers import (
    ln_changes_sign_at_one,
    ln_is_increasing,
    ln_of_a_product,
    power_is_increasing,
    power_of_a_product,
    power_stays_on_its_side_of_one,
    root_undoes_power,
)
from dyadic_verify._proofs.symbolic import Term, call
from dyadic_verify._proofs.tradeoff import CROWD, Triple

PAPER = Triple(*call(lambda alpha: (*vars(paper_constants(alpha, SYMBOLIC)).values(),), ALPHA))
_T = power(2, ROOT)


@lemma()
def the_papers_share_is_at_most_an_eighth() -> Statement:
    using = [ln_changes_sign_at_one(2), ln_is_increasing(2, Q(9, 4))]
    using.append(ln_of_a_product(Q(3, 2), Q(3, 2)))
    return Statement([], PAPER.share <= Q(1, 8), PAPER.share <= Q(1, 24), using)


@lemma()
def three_steps_of_the_tail_halve_the_height() -> Statement:
    """q³·2^(1/α) < 1, because (3/4)³·2 < 1."""
    using = [power_of_a_product(Q(3, 4), x, ROOT) for x in (2, Q(3, 2), Q(9, 8))]
    using += [power_stays_on_its_side_of_one(x, ROOT) for x in (2, Q(3, 4), Q(27, 32))]
    then = And(RATIO * RATIO * RATIO * _T < 1, RATIO > 0, RATIO < 1, _T > 1)
    return Statement([VALID], then, RATIO * RATIO * _T < 1, using, UNIT)


@lemma()
def a_slow_ratio_gives_a_short_tail(q: Term, t: Term) -> Statement:
    then, wrong = (1 / (1 - q) <= n * t / (t - 1) for n in (3, 2))
    return Statement([q * q * q * t < 1, q > 0, q < 1, t > 1], then, wrong)


@lemma()
def the_crowd_is_below_the_papers_base(theta: Term) -> Statement:
    using = [three_steps_of_the_tail_halve_the_height(), a_slow_ratio_gives_a_short_tail(RATIO, _T)]
    base = CROWD / (1 - theta)
    then = And(base > 0, base <= _T * (48 / (_T - 1)), _T > 1, 48 / (_T - 1) > 0)
    return Statement([VALID, theta <= Q(1, 8)], then, base <= 4, using, UNIT)


@lemma()
def a_smaller_base_gives_a_smaller_c1(base: Term, t: Term, theirs: Term) -> Statement:
    using = [power_is_increasing(t * theirs, base, ALPHA), power_of_a_product(t, theirs, ALPHA)]
    given = [ALPHA > 0, base > 0, t > 0, theirs > 0, base <= t * theirs, power(t, ALPHA) == 2]
    then, wrong = (4 * power(base, ALPHA) <= n * power(theirs, ALPHA) for n in (12, 6))
    return Statement(given, then, wrong, using)


@lemma()
def the_papers_constants_are_covered() -> Statement:
    base, theirs = CROWD / (1 - PAPER.share), 48 / (_T - 1)
    using = [
        the_papers_share_is_at_most_an_eighth(),
        the_crowd_is_below_the_papers_base(PAPER.share),
        a_smaller_base_gives_a_smaller_c1(base, _T, theirs),
        a_quotient_keeps_its_sign(1, ALPHA),
        root_undoes_power(2, ROOT, ALPHA),
    ]
    return Statement([VALID], PAPER.is_covered, PAPER._replace(c1=1).is_covered, using, UNIT)
