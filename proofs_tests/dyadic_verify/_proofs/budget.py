"""The main induction: while the error may still be ε, the total budget is bounded."""

from z3 import And, If, Implies, Or, Q

from dyadic_verify._proofs.axioms import LOWER, UPPER, f, in_domain, the_domain_is_an_interval
from dyadic_verify._proofs.caps import (
    cap,
    tail,
    tail_absorbs_one_more_point,
    tail_is_decreasing,
)
from dyadic_verify._proofs.convexity import f_has_no_peak, height_shrinks_with_distance
from dyadic_verify._proofs.kernel import Fact, Invariant, Statement, lemma
from dyadic_verify._proofs.mesh import created
from dyadic_verify._proofs.model import (
    PROPER,
    RUNS,
    Move,
    Run,
    Spec,
    a_legal_move_extends_a_run,
    advance,
    opening,
)
from dyadic_verify._proofs.points import (
    a_height_caps_the_query,
    each_point_is_capped_by_its_height,
    has_upper_bound_below,
)
from dyadic_verify._proofs.safety import (
    basics,
    new_points_are_blank,
    no_peak_towards,
    the_recommendation_is_a_current_point,
    the_state_is_well_formed,
)
from dyadic_verify._proofs.symbolic import Flag, Term


def is_settled(s: Spec, level: Term) -> Flag:
    """From now on every recommendation has a value below `level`.

    The case of the two ends repairs the paper's proof: when both outer parts go at once, the
    least upper bound can rise, but only because f is below it on all that remains.
    """
    ends = And(*(And(in_domain(x), f(x) < level) for x in (s.left, s.right)))
    return And(Or(has_upper_bound_below(s, level), ends), Implies(s.anchored, f(s.anchor) < level))


def _no_peaks(run: Run, after: Run) -> list[Fact]:
    s, t = run.spec, after.spec
    return [
        f_has_no_peak(*s.points),
        *(f_has_no_peak(s.left, x, s.right) for x in s.points),
        *(f_has_no_peak(t.left, x, t.right) for x in t.points),
    ]


@lemma()
def a_settled_search_stays_settled(run: Run, move: Move, level: Term) -> Statement:
    legal, after = advance(run, move)
    return Statement(
        [PROPER, RUNS.reaches(run), legal, is_settled(run.spec, level)],
        is_settled(after.spec, level),
        but_not=Implies(*(has_upper_bound_below(at.spec, level) for at in (run, after))),
        using=[*basics(run), *new_points_are_blank(run, after), *_no_peaks(run, after)],
    )


@lemma()
def a_settled_search_recommends_well(run: Run, move: Move, level: Term) -> Statement:
    legal, after = advance(run, move)
    t, x = after.spec, move.recommendation
    return Statement(
        [PROPER, RUNS.reaches(run), legal, is_settled(t, level)],
        f(x) < level,
        but_not=t.at(x).has_high,
        using=[
            a_legal_move_extends_a_run(run, move),
            *basics(after),
            f_has_no_peak(t.left, x, t.right),
        ],
    )


@lemma()
def an_unsettled_search_cuts_at_high_points(
    run: Run, move: Move, z: Term, level: Term
) -> Statement:
    """So it cannot delete a point z below `level`."""
    legal, after = advance(run, move)
    s, t = run.spec, after.spec
    given = [PROPER, RUNS.reaches(run), legal, ~is_settled(t, level)]
    high = And(*(Implies(Or(x <= t.left, x >= t.right), f(x) >= level) for x in s.points))
    return Statement(
        [*given, in_domain(z), s.covers(z), f(z) < level],
        And(high, t.covers(z)),
        but_not=f(move.recommendation) >= level,
        using=[
            *basics(run),
            *new_points_are_blank(run, after),
            *_no_peaks(run, after),
            *no_peak_towards(z, s.points),
        ],
    )


@RUNS.invariant()
def an_unsettled_search_keeps_z_between_high_ends(z: Term, level: Term) -> Invariant:
    def holds(run: Run) -> Flag:
        s = run.spec
        ends = (s.left, LOWER), (s.right, UPPER)
        high = And(*(Or(x == end, f(x) >= level) for x, end in ends))
        return Or(is_settled(s, level), And(s.covers(z), high))

    return Invariant(
        holds,
        but_not=lambda run: run.spec.covers(z),
        given=[PROPER, in_domain(z), f(z) < level],
        at_start=lambda run: [the_domain_is_an_interval(z)],
        using=lambda run, move, after: [
            the_state_is_well_formed(run),
            a_settled_search_stays_settled(run, move, level),
            an_unsettled_search_cuts_at_high_points(run, move, z, level),
        ],
    )


@RUNS.invariant()
def an_unsettled_search_caps_every_point(x: Term, z: Term, epsilon: Term) -> Invariant:
    level = f(z) + epsilon

    def capped(run: Run) -> Flag:
        return run.spec.at(x).budget <= run.spec.largest_budget + cap(epsilon)

    return Invariant(
        lambda run: Or(~run.accurate, is_settled(run.spec, level), capped(run)),
        but_not=lambda run: Or(~run.accurate, capped(run)),
        given=[PROPER, in_domain(z), epsilon > 0],
        at_start=lambda run: [tail_is_decreasing(epsilon, epsilon)],
        using=lambda run, move, after: [
            the_state_is_well_formed(run),
            a_settled_search_stays_settled(run, move, level),
            an_unsettled_search_keeps_z_between_high_ends(run, z, level),
            a_height_caps_the_query(run, move, z, epsilon),
        ],
    )


def _discarded(s: Spec) -> Term:
    """The budget of the points that are no longer among the three."""
    return s.total_budget - sum(s.at(x).budget for x in s.points)


def _tails(s: Spec, z: Term) -> Term:
    ends = (s.left, LOWER), (s.right, UPPER)
    return sum(If(x == end, 0, tail(f(x) - f(z))) for x, end in ends)


def _descent(far: Term, x: Term, z: Term) -> list[Fact]:
    """If x is a quarter of the way from `far` to z, its cap is the next term of the tail."""
    h = f(x) - f(z)
    return [
        height_shrinks_with_distance(far, x, z, Q(3, 4)),
        tail_absorbs_one_more_point(h, f(far) - f(z)),
        tail_is_decreasing(h, h),
    ]


@lemma()
def a_deletion_adds_its_points_to_the_tails(
    run: Run, move: Move, z: Term, level: Term, b: Term
) -> Statement:
    legal, after = advance(run, move)
    s, t = run.spec, after.spec
    l, c, r = s.points
    using = [
        *basics(run),
        *new_points_are_blank(run, after),
        a_legal_move_extends_a_run(run, move),
        a_settled_search_stays_settled(run, move, level),
        an_unsettled_search_keeps_z_between_high_ends(run, z, level),
        an_unsettled_search_cuts_at_high_points(run, move, z, level),
        *(each_point_is_capped_by_its_height(after, x, z) for x in s.points),
    ]
    for far, x in (s.left, l), (l, c), (s.right, r), (r, c):
        using += _descent(far, x, z)
    given = [PROPER, RUNS.reaches(run), legal, after.accurate, t.largest_budget <= b]
    given += [in_domain(z), f(z) < level, ~is_settled(t, level)]
    excess = (_discarded(t) - _tails(t, z)) - (_discarded(s) - _tails(s, z))
    new = created(after) - created(run)
    then = Or(*(And(new == n, excess <= n * b) for n in range(4)))
    return Statement(given, then, excess <= b, using)


@RUNS.invariant()
def discarded_points_fit_in_two_tails(z: Term, level: Term, b: Term) -> Invariant:
    def holds(run: Run, spare: int = 3) -> Flag:
        s = run.spec
        applies = And(run.accurate, s.largest_budget <= b, ~is_settled(s, level))
        return Implies(applies, _discarded(s) <= b * (created(run) - spare) + _tails(s, z))

    return Invariant(
        holds,
        but_not=lambda run: holds(run, 4),
        given=[PROPER, in_domain(z), f(z) < level],
        using=lambda run, move, after: [
            a_settled_search_stays_settled(run, move, level),
            a_deletion_adds_its_points_to_the_tails(run, move, z, level, b),
        ],
        example=lambda run, move: opening(run),
    )


@lemma()
def an_error_bounds_the_budget(run: Run, move: Move, z: Term) -> Statement:
    """B <= b·N + 2·cap(E) + 2·tail(E), for the error E of the recommendation against z."""
    legal, after = advance(run, move)
    t, x = after.spec, move.recommendation
    error, b = f(x) - f(z), t.largest_budget
    using = [
        a_legal_move_extends_a_run(run, move),
        *basics(after),
        the_recommendation_is_a_current_point(run, move),
        a_settled_search_recommends_well(run, move, f(x)),
        an_unsettled_search_keeps_z_between_high_ends(after, z, f(x)),
        discarded_points_fit_in_two_tails(after, z, f(x), b),
        *(an_unsettled_search_caps_every_point(after, y, z, error) for y in t.points),
    ]
    for end in t.left, t.right:
        using += [*_descent(end, x, z), tail_is_decreasing(error, f(end) - f(z))]
    bounded = t.total_budget <= b * created(after) + 2 * cap(error) + 2 * tail(error)
    return Statement(
        [PROPER, RUNS.reaches(run), legal, after.accurate, in_domain(z), error > 0],
        And(bounded, t.covers(z)),
        but_not=t.total_budget <= b * created(after),
        using=using,
        example=opening(run),
    )
