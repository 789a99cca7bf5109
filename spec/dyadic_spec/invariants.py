"""The rules that each side must keep in a round, and what stays true when they do."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from dyadic_spec.algorithm import State, Step, may_query, may_recommend
from dyadic_spec.claims import Side, claim
from dyadic_spec.protocol import Enclosure, Interval, meet
from dyadic_spec.reals import Number

__all__ = [
    "a_minimiser_remains",
    "answer_fits_what_is_known",
    "budget_is_equipartitioned",
    "budget_is_positive",
    "interval_follows_the_update",
    "objective_is_convex",
    "point_is_not_an_end",
    "point_is_on_the_mesh",
    "query_has_the_least_budget",
    "recommendation_follows_its_rule",
]


@claim("a:protocol", Side.ENVIRONMENT)
def budget_is_positive(budget: Fraction) -> bool:
    """b_t > 0."""
    return budget > 0


@claim("a:protocol", Side.ENVIRONMENT)
def answer_fits_what_is_known(answer: Enclosure, known: Enclosure) -> bool:
    """Some real number lies in J_t and in every earlier answer at X_t."""
    both = meet(known, answer)
    return both.low <= both.high and both.low < inf and both.high > -inf


@claim("s:setting", Side.ENVIRONMENT)
def objective_is_convex(xs: Sequence[Fraction], errors: Sequence[Number]) -> bool:
    """At the increasing points xs, f is convex and no lower than at its stated minimisers."""
    return all(error >= 0 for error in errors) and all(
        v * (c - a) <= u * (c - b) + w * (b - a)
        for a, b, c, u, v, w in zip(
            xs, xs[1:], xs[2:], errors, errors[1:], errors[2:], strict=False
        )
    )


@claim("s:query")
def query_has_the_least_budget(state: State, query: Fraction) -> bool:
    """X_t is one of l, c, r, and none of the three has had less budget."""
    return may_query(state, query)


@claim("a:dyadic")
def recommendation_follows_its_rule(step: Step, recommendation: Fraction) -> bool:
    """R_t is the anchor in a short epoch, and otherwise a point with the least upper bound."""
    return may_recommend(step, recommendation)


@claim("state:update")
def interval_follows_the_update(reported: Interval, active: Interval) -> bool:
    """An optimiser that reports its active interval reports the one that `update` gives."""
    return reported.lower == active.lower and reported.upper == active.upper


@claim("s:algo")
def point_is_on_the_mesh(x: Fraction, domain: Interval) -> bool:
    """A query or a recommendation lies k / 2^h of the way through a domain of positive width."""
    share = (x - domain.lower) / domain.width
    return 0 <= share <= 1 and share.denominator.bit_count() == 1


@claim("s:appe-proof-ub")
def point_is_not_an_end(x: Fraction, domain: Interval) -> bool:
    """A query or a recommendation is strictly inside a domain of positive width."""
    return domain.lower < x < domain.upper


@claim("s:appe-proof-ub")
def a_minimiser_remains(active: Interval, minimisers: Interval) -> bool:
    """The active interval holds a minimiser. On a flat bottom, any given one may be deleted."""
    return active.lower <= minimisers.upper and minimisers.lower <= active.upper


@claim("eq:equipartition")
def budget_is_equipartitioned(
    least: Fraction, k: int, epoch_budget: Fraction, largest: Fraction
) -> bool:
    """k rounds ago each of the epoch's points had at least (B_τ - (2 + k) max b) / 3."""
    return 3 * least >= epoch_budget - (2 + k) * largest
