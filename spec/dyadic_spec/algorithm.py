"""One round of Dyadic Search (`a:dyadic`), as a relation: every argmin is allowed.

A round from `state` is a query that `may_query` allows, `step = observe(...)` of the
environment's budget and answer, a recommendation that `may_recommend` allows, and `conclude`.
"""

from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction

from dyadic_spec.geometry import Deletion, Partition, Points, delete, points, update
from dyadic_spec.protocol import Enclosure, Interval, Ledger, record

__all__ = ["Rule", "State", "Step", "conclude", "may_query", "may_recommend", "observe", "start"]


class Rule(Enum):
    """The line of the algorithm that makes the recommendation."""

    DELETED = "state:recommendationone"
    LONG_EPOCH = "state:recommendationonebis"
    SHORT_EPOCH = "state:recommendationtwo"


@dataclass(frozen=True)
class State:
    """What holds between two rounds."""

    domain: Interval  # I
    active: Interval  # I_τ
    partition: Partition = Partition.UNIFORM  # ϑ_τ
    ledger: Ledger = field(default_factory=Ledger)
    epoch: int = 1  # τ, the epoch of the next round
    rounds: int = 0  # t
    epoch_budget: Fraction = Fraction(0)  # B_{τ,t}
    earlier_budget: Fraction = Fraction(0)  # B_0 + … + B_{τ-1}
    largest_budget: Fraction = Fraction(0)  # the largest b_s so far
    anchor: Fraction | None = None  # the recommendation that closed epoch τ - 1

    @property
    def points(self) -> Points:
        return points(self.active, self.partition)

    @property
    def total_budget(self) -> Fraction:
        return self.earlier_budget + self.epoch_budget


@dataclass(frozen=True)
class Step:
    """Round t up to its recommendation."""

    seen: State  # the answer is recorded and nothing is deleted yet: still epoch τ_t
    deletion: Deletion
    rule: Rule
    after: State  # the deletion is applied


def start(domain: Interval) -> State:
    return State(domain, active=domain)


def may_query(state: State, x: Fraction) -> bool:
    """`s:query`: x is one of the three points, and none of them has had less budget."""
    at = state.ledger.at
    return x in state.points and all(at(x).budget <= at(y).budget for y in state.points)


def observe(state: State, x: Fraction, budget: Fraction, answer: Enclosure) -> Step:
    """Invest `budget` in x, learn `answer`, and delete what can go."""
    seen = replace(
        state,
        ledger=record(state.ledger, x, budget, answer),
        rounds=state.rounds + 1,
        epoch_budget=state.epoch_budget + budget,
        largest_budget=max(state.largest_budget, budget),
    )
    l, c, r = (seen.ledger.at(y).enclosure for y in seen.points)
    # `delete` is defined for three distinct points, which a one-point domain does not have.
    deletion = delete(l, c, r) if seen.active.width > 0 else Deletion.NONE
    if deletion is not Deletion.NONE:
        return Step(seen, deletion, Rule.DELETED, _next_epoch(seen, deletion))
    is_long = seen.epoch_budget >= seen.earlier_budget
    return Step(seen, deletion, Rule.LONG_EPOCH if is_long else Rule.SHORT_EPOCH, seen)


def _next_epoch(state: State, deletion: Deletion) -> State:
    active, partition = update(state.active, state.partition, deletion)
    return replace(
        state,
        active=active,
        partition=partition,
        epoch=state.epoch + 1,
        epoch_budget=Fraction(0),
        earlier_budget=state.total_budget,
    )


def may_recommend(step: Step, x: Fraction) -> bool:
    """The three rules: the anchor in a short epoch, else a point with the least upper bound."""
    if step.rule is Rule.SHORT_EPOCH:
        return x == step.after.anchor
    at, candidates = step.after.ledger.at, step.after.points
    return x in candidates and all(at(x).enclosure.high <= at(y).enclosure.high for y in candidates)


def conclude(step: Step, recommendation: Fraction) -> State:
    """The state in which the next round starts."""
    if step.rule is Rule.DELETED:
        return replace(step.after, anchor=recommendation)
    return step.after
