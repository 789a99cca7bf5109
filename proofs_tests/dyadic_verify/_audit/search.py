"""The search over deletions: a beam that grows plans backwards from their last epoch."""

from collections.abc import Iterable
from itertools import product
from math import ceil

from dyadic_spec.geometry import Partition
from dyadic_verify._audit.programme import SPACING, Move, Plan, Shape, solve

_MOVES = (Move(0, 1), Move(0, 2), Move(2, 1), Move(2, 0))
_FALL = _MOVES[0]  # what a falling line does in every epoch
_SEARCHED = 16  # moves; earlier ones repeat a period of these
_PERIODS = range(1, 9)


def straight(alpha: float, prelude: float) -> Shape:
    """The worst shape that only ever deletes the left end. It takes a fraction of a second."""
    plans = (_complete(Plan((_FALL,), last, 0), 1, alpha) for last in Partition)
    return _best(solve(plan, alpha, prelude) for plan in plans)[0]


def search(alpha: float, prelude: float, beam: int = 6) -> Shape:
    """The worst shape found. `prelude` is the share of the budget that cheap epochs may take."""

    def solved(plan: Plan, like: Shape) -> Shape | None:
        return solve(plan, alpha, prelude, [epoch.width for epoch in reversed(like.epochs)])

    # A mirror image is as bad, so the minimiser is put in the upper half.
    ends = product(_MOVES, Partition, range(0, 2 * SPACING + 1, SPACING // 3))
    shapes = _best(solve(Plan((move,), *end), alpha, prelude) for move, *end in ends)  # type: ignore[arg-type]
    for length in range(1, _SEARCHED):
        shapes = _best(
            solved(shape.plan._replace(moves=(move, *shape.plan.moves)), shape)
            for shape in shapes[: beam * (3 if length < 5 else 1)]
            for move in _MOVES
        )
    longer = (solved(_complete(shapes[0].plan, period, alpha), shapes[0]) for period in _PERIODS)
    best = _best([*longer, straight(alpha, prelude)])[0]
    insets = range(max(0, best.plan.inset - 4), best.plan.inset + 5)
    return _best([best, *(solved(best.plan._replace(inset=k), best) for k in insets)])[0]


def _best(shapes: Iterable[Shape | None]) -> list[Shape]:
    """Worst first, and one for each sequence of deletions."""
    distinct: dict[object, Shape] = {}
    for shape in sorted(filter(None, shapes), key=lambda shape: -round(shape.worth, 6)):
        moves, last, inset = shape.plan
        distinct.setdefault((tuple(move.loser for move in moves), last, inset), shape)
    return list(distinct.values())


def _complete(plan: Plan, period: int, alpha: float) -> Plan:
    """Go back to a uniform epoch with a 4,096th of the last one's budget, and fall twice before."""
    length = max(_SEARCHED, 2 * ceil(12 * alpha)) + (plan.last is Partition.NON_UNIFORM)
    moves = (plan.moves[:period] * length + plan.moves)[-length:]
    return plan._replace(moves=(_FALL, _FALL, *moves))
