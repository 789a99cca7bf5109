"""A run of the spec in which each claim is enforced whenever its hypotheses hold."""

from collections import Counter
from fractions import Fraction

from dyadic_spec import inequalities as proof
from dyadic_spec import invariants, theorems
from dyadic_spec.algorithm import Rule, State, Step, conclude, observe, start
from dyadic_spec.enforcement import Checker, Violation
from dyadic_spec.history import History, Hull, close, extend, surviving_minimiser
from dyadic_spec.objective import Objective
from dyadic_spec.protocol import Enclosure, Interval
from dyadic_spec.reals import Number, Real
from dyadic_spec.theorems import Accuracy, Constants

__all__ = ["CheckedRun", "Violation", "local_lipschitz"]


class CheckedRun:
    """Checks the moves that it is shown. A `Violation` leaves its state as it was.

    With a domain alone it checks the rules of the algorithm, the mesh and equipartition.
    `accuracy` adds Assumption 1, and `objective` adds what depends on f. With both, it checks the
    inequalities of the proof, and Theorem 1 with `constants`, which default to the paper's.
    """

    def __init__(
        self,
        domain: Interval,
        accuracy: Accuracy | None = None,
        objective: Objective | None = None,
        constants: Constants | None = None,
    ) -> None:
        if domain.width < 0:
            raise ValueError(f"the domain [{domain.lower}, {domain.upper}] is reversed")
        if accuracy and not (accuracy.c >= 0 and accuracy.alpha > 0):
            raise ValueError(f"need c >= 0 and alpha > 0, got {accuracy.c} and {accuracy.alpha}")
        if objective:
            best = objective.minimisers
            if not isinstance(best, Interval) or not callable(objective.lipschitz):
                raise TypeError("an Objective takes f, an Interval, and a function of an Interval")
            if not domain.lower <= best.lower <= best.upper <= domain.upper:
                raise ValueError("the objective's minimisers must be an interval in the domain")
        if constants and not (accuracy and objective):
            raise ValueError("constants are for Theorem 1, which needs c, alpha and an objective")
        self.accuracy, self.objective = accuracy, objective
        self.constants = constants or (accuracy and theorems.paper_constants(accuracy.alpha))
        self.state = start(domain)
        self.checked: Counter[str] = Counter()  # how often each claim has held
        self._hull: Hull = ((0, Fraction(0)),)
        self._history = History()
        self._bounded: tuple[State, Number, Accuracy, Constants] | None = None

    def play(
        self, query: Fraction, budget: Fraction, answer: Enclosure, recommendation: Fraction
    ) -> Step:
        """One whole round."""
        step = self.observe(query, budget, answer)
        self.conclude(step, recommendation)
        return step

    def check_query(self, query: Fraction) -> None:
        check = Checker(self.state.rounds + 1, self.checked)
        _check_place(check, query, self.state.domain)
        check(invariants.query_has_the_least_budget, self.state, query)

    def check_interval(self, reported: Interval) -> None:
        check = Checker(self.state.rounds, self.checked)
        check(invariants.interval_follows_the_update, reported, self.state.active)

    def observe(self, query: Fraction, budget: Fraction, answer: Enclosure) -> Step:
        """Check the query and the environment's reply. The run moves on only in `conclude`."""
        self.check_query(query)
        return self._reply(query, budget, answer)

    def _reply(self, query: Fraction, budget: Fraction, answer: Enclosure) -> Step:
        check, known = Checker(self.state.rounds + 1, self.checked), self.state.ledger.at(query)
        check(invariants.budget_is_positive, budget)
        check(invariants.answer_fits_what_is_known, answer, known.enclosure)
        if self.accuracy:
            check(theorems.answer_is_narrow_enough, answer, known.budget + budget, self.accuracy)
        if f := self.objective:
            check(theorems.answer_contains_the_value, answer, f.value(query))
            if self.state.epoch_budget == 0:
                star = surviving_minimiser(self.state, f.minimisers, self._history.star)
                xs = sorted({*self.state.points, star})
                check(invariants.objective_is_convex, xs, [f.error(x) for x in xs])
        return observe(self.state, query, budget, answer)

    def conclude(self, step: Step, recommendation: Fraction) -> None:
        """Check the recommendation and all that follows from the round."""
        seen, history, f = step.seen, self._history, self.objective
        check = Checker(seen.rounds, self.checked)
        _check_place(check, recommendation, seen.domain)
        check(invariants.recommendation_follows_its_rule, step, recommendation)
        hull = extend(self._hull, seen.rounds, _least(seen), seen.largest_budget)
        t, least = hull[0]
        check(
            invariants.budget_is_equipartitioned,
            least,
            seen.rounds - t,
            seen.epoch_budget,
            seen.largest_budget,
        )
        if step.rule is Rule.LONG_EPOCH and seen.domain.width > 0:
            _check_long_epoch(check, seen, f)
        if step.rule is Rule.DELETED:
            hull = ((seen.rounds, _least(step.after)),)
            if f:
                check(invariants.a_minimiser_remains, step.after.active, f.minimisers)
            if f and self.accuracy:
                history = close(history, seen, f, self.accuracy.alpha)
                _check_last_epoch(check, seen, history, self.accuracy)
                _check_heaviest_class(check, seen, history, self.accuracy, f)
        if f:
            self._check_theorem(seen, f.error(recommendation), local_lipschitz(seen, f))
        self.state, self._hull, self._history = conclude(step, recommendation), hull, history

    def _check_theorem(self, seen: State, error: Number, lipschitz: Number) -> None:
        if self.accuracy and self.constants:
            rest = lipschitz, self.accuracy, self.constants
            check = Checker(seen.rounds, self.checked)
            check(theorems.error_is_within_the_upper_bound, seen, error, *rest)
            self._bounded = seen, *rest

    @property
    def bound(self) -> Real | None:
        """Theorem 1's bound in the last round, or None if the theorem was not checked there."""
        return theorems.upper_bound(*self._bounded) if self._bounded else None


def local_lipschitz(seen: State, objective: Objective) -> Number:
    """Theorem 1's L: the Lipschitz constant on the round's [l, r]."""
    l, _, r = seen.points
    return objective.lipschitz(Interval(l, r))


def _least(state: State) -> Fraction:
    return min(state.ledger.at(x).budget for x in state.points)


def _check_place(check: Checker, x: Fraction, domain: Interval) -> None:
    if domain.width > 0:
        check(invariants.point_is_on_the_mesh, x, domain)
        check(invariants.point_is_not_an_end, x, domain)


def _check_long_epoch(check: Checker, seen: State, f: Objective | None) -> None:
    known = [seen.ledger.at(x).enclosure for x in seen.points]
    if not any(isinstance(end, float) for j in known for end in (j.low, j.high)):
        check(proof.enclosures_are_skewered, known)
        if f:
            check(proof.lines_bound_the_minimum, known, f.infimum)


def _check_last_epoch(check: Checker, seen: State, history: History, accuracy: Accuracy) -> None:
    """Any class may become A later, and max b only grows, so each epoch is checked as it ends."""
    star, budget, largest = history.star, seen.epoch_budget, seen.largest_budget
    assert star is not None
    key = seen.partition, star <= seen.points[1]
    now, before = history.classes()[key], history.classes(back=1).get(key)
    check(proof.near_point_is_within_two_steps, now.pair, star)
    if before:
        check(proof.interval_halves, before.active, now.active)
        check(proof.pair_halves, before.pair, now.pair)
        check(proof.near_point_comes_no_farther, before.pair, now.pair, star)
        check(proof.far_point_comes_no_farther, before.pair, now.pair, star)
    if budget > 3 * largest:
        check(proof.rise_is_small_after_a_long_epoch, now.rise, budget, largest, accuracy)
    if now.rise > 0:
        check(proof.epoch_budget_is_bounded, now.rise, budget, largest, accuracy)


def _check_heaviest_class(
    check: Checker, seen: State, history: History, accuracy: Accuracy, f: Objective
) -> None:
    total, largest, classes = seen.total_budget, seen.largest_budget, history.classes().values()
    most = max(each.budget for each in classes)
    for a in (each for each in classes if each.budget == most):
        check(proof.heaviest_class_has_a_quarter, a.budget, total)
        if a.rise > 0:
            check(proof.total_budget_is_bounded, Real(a.weight), a.n, total, largest, accuracy)
            check(proof.rises_chain, a.rise, Real(a.weight), accuracy.alpha)
        if total >= 24 * a.n * largest:
            check(proof.last_rise_is_small, a.rise, total, accuracy)
            check(proof.near_point_is_nearly_optimal, f.error(a.pair.near), total, accuracy)
            check(proof.far_point_is_nearly_optimal, f.error(a.pair.far), total, accuracy)
