"""Whether a run that has stopped deserves the word success."""

from math import inf, isfinite
from typing import Literal, NamedTuple

from dyadic_search._minimize import messages
from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.goal import width_of
from dyadic_search._minimize.plateau import is_blank
from dyadic_search._minimize.run import Reason, Run
from dyadic_search._minimize.strategies.bracket import Bracket, open_end
from dyadic_search._search.certificate import Certificate
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

Status = Literal[
    "converged",
    "resolution",
    "budget",
    "callback",
    "contradiction",
    "unbounded",
    "overflow",
    "invalid",
    "running",
]

_SHARP = 1e-3  # a gap or an interval this small, relative to the problem, needs no tolerance
_ERROR_BARS = 16  # a gap of no more is down to the noise
_IF_ROUNDED = 10  # f must vary by so many gaps, where more digits would have told more


class Verdict(NamedTuple):
    success: bool
    status: Status
    message: str


def judge(run: Run, pending: Reason | None, halted: bool) -> Verdict:
    """`pending` is the reason for the move that the budget or the callback has cut off, if any."""
    evidence, source = run.evidence, run.evidence.source
    if run.shape.breaches:
        verdict = Verdict(False, "contradiction", messages.explain_breach(run))
    elif pending and halted and not (pending == "twin" and run.is_met()):
        verdict = Verdict(False, "callback", "the callback stopped the run.")
    elif min(evidence.values) == inf:
        verdict = Verdict(False, "overflow", messages.explain_overflow(evidence))
    elif not pending and (end := open_end(evidence)) is not None:
        verdict = Verdict(False, "unbounded", messages.explain_open_end(evidence, end))
    else:
        verdict = _judge_search(run, pending)
    if suspicion := source.suspicion(evidence.points.values()):
        success = verdict.status == "converged" and run.goal.tol is not None
        verdict = Verdict(success, verdict.status, f"{suspicion} {_capital(verdict.message)}")
    if source.assumption:
        verdict = verdict._replace(message=f"{verdict.message} {source.assumption}")
    return verdict


def _judge_search(run: Run, pending: Reason | None) -> Verdict:
    """A tolerance must be met. Without one, the minimum must be located."""
    evidence, goal, x = run.evidence, run.goal, run.answer()[0]
    certificate = evidence.certify(x)
    met = goal.is_met(certificate, evidence.convex)
    status: Status = "budget" if pending else "resolution"
    if success := met and not _is_in_doubt(run, pending):
        status, cause = "converged", f"the {'' if goal.stated else 'default '}tolerance was reached"
        if evidence.domain.integer and certificate.interval[0] == certificate.interval[1]:
            cause = "every other whole number is ruled out"
    else:
        cause = "the values are equal within their rounding or error bars"
        if pending:
            cause = f"the budget of {goal.budget:,} was spent"
        elif _is_out_of_floats(evidence, certificate):
            cause = "float resolution was reached: no floats are left between the points"
        if goal.stated:
            cause += f", and the tolerance was not {'confirmed' if met else 'reached'}"
        elif not (success := _is_located(run, certificate, pending)):
            cause += ", and the minimum is not well located"
    remarks = messages.remarks(run, certificate, success, status)
    if pending in ("probe", "twin"):
        remarks.append("It ended before a check for plateaus or rounding, which may raise the gap.")
    return Verdict(success, status, " ".join([f"{cause}.", *filter(None, remarks)]))


def _is_in_doubt(run: Run, pending: Reason | None) -> bool:
    """Whether a goal that seems met may be so only because of a plateau, a tail or rounding."""
    if pending == "probe" or (pending == "twin" and run.evidence.is_tied):
        return True
    return is_blank(run.evidence) or (pending is not None and not run.is_met())


def _is_located(run: Run, certificate: Certificate, pending: Reason | None) -> bool:
    evidence = run.evidence
    if is_blank(evidence) or (pending and isinstance(run.strategy, Bracket)):
        return False
    if _is_narrow(evidence, certificate, run.answer()[0]):
        return True
    if not evidence.convex:
        return not pending and (_is_a_trough(evidence) or _is_out_of_floats(evidence, certificate))
    has_bars = evidence.source.stated or not evidence.source.once
    if pending:
        return has_bars and pending != "probe" and _is_down_to_noise(evidence, certificate, 1)
    return (
        _is_out_of_floats(evidence, certificate)
        or _is_sharp(evidence, certificate)
        or _is_down_to_noise(evidence, certificate, 1 if has_bars else _IF_ROUNDED)
    )


def _capital(sentence: str) -> str:
    return sentence if sentence.startswith("f ") else sentence[:1].upper() + sentence[1:]


def _is_narrow(evidence: Evidence, certificate: Certificate, x: Value) -> bool:
    return width_of(certificate) <= _SHARP * min(evidence.domain.width, max(abs(to_float(x)), 1.0))


def _is_out_of_floats(evidence: Evidence, certificate: Certificate) -> bool:
    """Whether the interval has no room for a search's five points."""
    lower, upper = certificate.interval
    return evidence.domain.kind is float and upper - lower <= 2.0**-49 * max(-lower, upper)


def _is_sharp(evidence: Evidence, certificate: Certificate) -> bool:
    """Whether the gap is small beside how much f was seen to vary. A constant counts as 1."""
    values = [value for value in map(to_float, evidence.values) if isfinite(value)] or [0.0]
    return certificate.gap <= (_SHARP * max(values) - _SHARP * min(values) or _SHARP)


def _is_a_trough(evidence: Evidence) -> bool:
    """With no gap to go by: whether f rises on both sides, and varies far more than its bars."""
    lows, highs, (i, j) = evidence.lows, evidence.highs, evidence.contenders
    if i == 0 or j == len(lows) - 1:
        return False
    bar, top = difference(max(highs[i : j + 1]), min(lows[i : j + 1])), highs[evidence.best]
    return bar <= _SHARP * to_float(difference(max(lows), top))


def _is_down_to_noise(evidence: Evidence, certificate: Certificate, times: int) -> bool:
    """Whether f certainly varies by `times` the gap, and the error bars are what limits that."""
    lows, highs, best = evidence.lows, evidence.highs, evidence.best
    near = range(max(best - 1, 0), min(best + 2, len(lows)))
    bar = max((highs[k] - lows[k] for k in near if highs[k] < inf and lows[k] > -inf), default=0)
    gap = certificate.gap
    return gap <= _ERROR_BARS * bar and times * gap <= difference(max(lows), highs[best])
