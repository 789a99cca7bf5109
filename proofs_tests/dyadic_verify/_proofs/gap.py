"""The spec's `certified_gap` bounds the error, from convexity and true answers alone."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations, pairwise, permutations, product
from typing import Any, NamedTuple
from unittest.mock import patch

from z3 import And

from dyadic_spec import certificate
from dyadic_spec.algorithm import State
from dyadic_verify._proofs import lines
from dyadic_verify._proofs.axioms import f, in_domain, the_domain_is_an_interval
from dyadic_verify._proofs.kernel import Fact, Statement, lemma
from dyadic_verify._proofs.lines import End, Line, Point
from dyadic_verify._proofs.model import (
    RUNS,
    Move,
    Run,
    a_legal_move_extends_a_run,
    advance,
    opening,
    same,
)
from dyadic_verify._proofs.naming import Named
from dyadic_verify._proofs.safety import (
    a_minimiser_remains,
    nearest,
    the_ledger_is_sound,
    the_recommendation_is_a_current_point,
    the_state_is_well_formed,
)
from dyadic_verify._proofs.symbolic import (
    Flag,
    Term,
    resolve,
    resolved,
    sym,
    without_forks,
)

INNER = 1, 2, 3


def _folded(function: Callable[..., Any]) -> Callable[[Sequence[Any]], Any]:
    of_two = without_forks(function)
    return lambda values: reduce(of_two, values)


# The spec's own functions, each under a name or with its paths joined, so that `gap_of` has one path.
_JOINED = {name: vars(lines)[name] for name in ("chord", "floor", "parallel", "bottom", "crossing")}
_JOINED |= {"min": _folded(min), "max": _folded(max)}


class Five(NamedTuple):
    left: Point
    l: Point
    c: Point
    r: Point
    right: Point


def _gap_of(k: int, *kept: certificate.Kept) -> Any:
    with patch.dict(vars(certificate), _JOINED):
        return certificate.gap_of(kept, k)


_GAPS = {k: Named(f"gap_{k}", partial(_gap_of, k), 1) for k in INNER}


def gap_holds(five: Five, k: int, z: Term) -> Flag:
    gap = _GAPS[k](*(point.kept for point in five))
    return resolved(certificate.gap_bounds_the_error)(gap, f(five[k].x) - f(z)).term


def _candidates(five: Five, k: int, z: Term) -> Iterator[Fact]:
    """An instance for each chord, line and crossing that `gap_of` looks at."""
    kept, x = [point.kept for point in five], five[k].x
    with patch.dict(vars(certificate), _JOINED):
        top = certificate.ceiling(kept, k)
        cells = [[*map(Line.of, certificate.floors(kept, i, k, top))] for i in range(4)]
    yield _GAPS[k].unfold(*kept)
    for pair in product(five[:k], five[k + 1 :]):
        yield lines.a_chord_of_upper_ends_is_above_f(*pair, x)
    for pair in permutations(five, 2):
        yield lines.a_floor_is_below_f(*pair, End.of(top), x, z)
    for floors, (a, b) in zip(cells, pairwise(five), strict=True):
        for p in floors:
            yield lines.a_line_is_lowest_at_an_end(p, a.x, b.x, z, f(z) - f(x))
        for p, q in combinations(floors, 2):
            yield lines.two_lines_are_lowest_where_they_cross(p, q, z, f(z) - f(x))


@lemma()
def any_five_points_certify_the_gap(five: Five, z: Term) -> Statement:
    given = [*(a.x < b.x for a, b in pairwise(five)), *(point.is_sound for point in five)]
    given += [in_domain(z), five.left.x <= z, z <= five.right.x]
    return Statement(
        given,
        And(*(gap_holds(five, k, z) for k in INNER)),
        but_not=f(five.c.x) <= f(z),
        using=[fact for k in INNER for fact in _candidates(five, k, z)],
        example=[same(point, (i, False, 0, False, 0)) for i, point in enumerate(five)],
    )


@lemma("gap_bounds_the_error")
def the_gap_bounds_the_error_in_every_round(run: Run, move: Move, z: Term) -> Statement:
    """It needs no Assumption 1, and holds for a recommendation that was never evaluated."""
    (legal, after), x = advance(run, move), move.recommendation
    t = after.spec
    five = t.read(lambda state: Five(*map(Point.of, certificate.kept_points(state))))

    def holds(error: Term) -> Flag:
        def check(state: State) -> bool:
            gap = resolve(certificate.certified_gap(state, sym(x)))
            return certificate.gap_bounds_the_error(gap, sym(error))

        with patch.dict(vars(certificate), gap_of=lambda kept, k: _GAPS[k](*kept)):
            return t.read(check)

    using = [
        a_legal_move_extends_a_run(run, move),
        the_state_is_well_formed(after),
        the_recommendation_is_a_current_point(run, move),
        a_minimiser_remains(after, z),
        the_domain_is_an_interval(z),
        any_five_points_certify_the_gap(five, nearest(t.left, t.right, z)),
        *(the_ledger_is_sound(after, point.x) for point in five),
        *(the_domain_is_an_interval(point.x) for point in five),
    ]
    given = [RUNS.reaches(run), legal, in_domain(z)]
    return Statement(given, holds(f(x) - f(z)), holds(f(z) - f(x)), using, opening(run))
