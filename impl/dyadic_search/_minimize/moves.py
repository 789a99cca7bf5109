"""What to ask next: the strategy's points, and then those that could show a success to be false."""

from collections.abc import Iterator
from math import inf

from dyadic_search._minimize import plateau, twins
from dyadic_search._minimize.run import Reason, Run
from dyadic_search._minimize.strategies.bracket import Bracket, open_end
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

Move = tuple[Value, int, Reason]  # the point, the budget for it, and why
_WIDE = 0.25  # a tie across this share of the domain is probed while the search still runs


def next_move(run: Run) -> Move | None:
    """None means that the run is over."""
    while not run.shape.hopeless:
        if move := _search(run) or _probe(run) or _twin(run) or _insist(run):
            return move
        if not run.review():
            break
    return None


def rechecks(run: Run) -> Iterator[Move]:
    """The rounds that a resumed run owes its oracle."""
    evidence = run.evidence
    if evidence.points and not run.shape.hopeless:
        x, first = next(iter(evidence.points.items()))
        for amount in evidence.source.rechecks(first, run.left):
            yield x, amount, "recheck"


def _search(run: Run) -> Move | None:
    """The strategy's move, until it is done or the goal is met."""
    evidence, strategy, once = run.evidence, run.strategy, run.evidence.source.once
    if run.settled or (evidence.xs and strategy.promising() and run.is_met()):
        return None
    is_impatient = not once and run.method != "dyadic" and evidence.xs
    if is_impatient and (found := plateau.probe(evidence, _WIDE, run.goal.step)):
        return found[0], run.goal.step or found[1], "probe"
    x = strategy.propose()
    if _is_outdone(run, x):
        run.refocus()
        return _search(run)
    if x is None:
        return None
    return x, 1 if once else run.goal.step or strategy.amount(x), "search"


def _is_outdone(run: Run, x: Value | None) -> bool:
    """Whether a bracket is complete, or the minimum has turned up somewhere else."""
    evidence, strategy = run.evidence, run.strategy
    if type(strategy) is Bracket:
        return x is None and open_end(evidence) is None
    is_astray = run.shape.breaches and not evidence.source.once  # it may refine a plateau for good
    if not (is_astray or (run.probes and evidence.xs[evidence.best] in run.probes)):
        return False
    lower, upper = evidence.span()
    aim = strategy.answer()[0] if x is None else x
    moved = (lower, upper) != strategy.bounds and lower > -inf and upper < inf
    return moved and not lower < aim < upper


def _probe(run: Run) -> Move | None:
    """Where a plateau could hide the minimum. The paper's search is let off a narrow noisy tie."""
    evidence = run.evidence
    doubt = (
        evidence.source.once or run.method != "dyadic" or plateau.reaches_an_end(evidence, _WIDE)
    )
    found = plateau.probe(evidence) if doubt else None
    return None if found is None else (found[0], run.goal.step or found[1], "probe")


def _twin(run: Run) -> Move | None:
    """Where rounding would show. The paper's search is let off, unless it has shown or may have."""
    evidence, source, rounding = run.evidence, run.evidence.source, run.shape.rounding
    if not source.once or source.stated or evidence.domain.integer:
        return None
    if not evidence.convex:
        return None if (x := twins.witness(evidence)) is None else (x, 1, "probe")
    if rounding.measure():
        if not evidence.slack:  # it was withdrawn, so the breaks that it had excused count again
            run.shape.review()
        run.restart()
        return _search(run) or _probe(run) or _twin(run)
    if run.method == "dyadic" and not (evidence.slack or evidence.is_tied):
        return None
    gap = to_float(run.strategy.rough_gap()) if run.goal.stated else 0.0
    x = twins.twin(evidence, rounding.twins, gap)
    return None if x is None else (x, 1, "twin")


def _insist(run: Run) -> Move | None:
    """The strategy took the tolerance to be met, and the certificate does not agree."""
    x = run.strategy.insist() if run.goal.stated and not run.is_met() else None
    return None if x is None else (x, 1, "search")
