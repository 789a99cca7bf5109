"""What to tell the caller: the likeliest cause first, and its cure in the caller's own syntax."""

from collections import Counter
from math import inf

from dyadic_search._minimize.domain import difference
from dyadic_search._minimize.evidence import Evidence
from dyadic_search._minimize.goal import width_of
from dyadic_search._minimize.run import Run
from dyadic_search._minimize.strategies.bracket import open_end
from dyadic_search._search.certificate import Certificate, contradiction
from dyadic_search._search.core import Value
from dyadic_search._search.numbers import to_float

_CLOSE = 0.1  # to a bound, as a share of the domain or of the size of the bound


def remarks(run: Run, certificate: Certificate, success: bool, status: str) -> list[str]:
    """The sentences that follow the cause of the stop. Some are empty."""
    evidence, source, goal = run.evidence, run.evidence.source, run.goal
    said = []
    if status == "resolution" and not success and goal.stated:
        figures = (("xtol", goal.xtol, width_of(certificate)), ("tol", goal.tol, certificate.gap))
        within = [
            source.option(name, float(f"{1.5 * to_float(got):.1g}"))
            for name, asked, got in figures
            if asked is not None and asked < got < inf
        ]
        said += [f"The values can resolve {' and '.join(within)}."] if within else []
    if len(evidence.xs) > 2 and evidence.values.count(evidence.values[0]) == len(evidence.xs):
        said.append(
            f"Every value was {to_float(evidence.values[0])}: unless f is that flat, it "
            "underflows (then minimise its logarithm), is rounded or ignores x."
        )
    if status == "resolution" and not success:
        said.append(source.sharpen.strip())
    if evidence.slack:
        said.append(
            f"The values show an error of up to {evidence.slack:.1g}, which is allowed for."
        )
        said.append("" if success else source.advice)
    if success:
        said.append(_at_a_bound(evidence, certificate))
    return said if evidence.convex else [*said, "There is no gap without convexity."]


def _at_a_bound(evidence: Evidence, certificate: Certificate) -> str:
    """The interval must reach just one bound, and f must be seen to fall toward it."""
    domain, xs, (lower, upper) = evidence.domain, evidence.xs, certificate.interval
    at_lower, at_upper, (i, j) = lower == domain.lower, upper == domain.upper, evidence.contenders
    if at_lower == at_upper or (i > 0 if at_lower else j < len(xs) - 1):
        return ""
    side, bound, k = ("lower", lower, i) if at_lower else ("upper", upper, j)
    if not (evidence.source.once and i == j):  # a tie or noise may only have left the way open
        farthest = xs[i + j - k] if evidence.source.once else xs[evidence.best]
        scale = min(domain.width, max(abs(to_float(bound)), 1.0))
        if abs(to_float(difference(farthest, bound))) > _CLOSE * scale:
            return ""
    return f"The minimum is at or near the {side} bound, {bound}, which may be too tight."


def explain_overflow(evidence: Evidence) -> str:
    xs = evidence.xs
    return (
        f"overflow: f is inf at all {len(xs)} points tried, from {xs[0]} to {xs[-1]}. "
        "Narrow the bounds or minimise log f."
    )


def explain_open_end(evidence: Evidence, end: Value) -> str:
    finite = [x for x, value in zip(evidence.xs, evidence.values, strict=True) if value < inf]
    furthest = (finite or evidence.xs)[-1 if end > 0 else 0]
    return (
        f"f seems to have no minimum: it falls or stays level toward {end:+}, as far as "
        f"x = {to_float(furthest):.3g}. Check its sign, or give a finite bound."
    )


def explain_breach(run: Run) -> str:
    """The likeliest cause and its cure, and then what was seen."""
    evidence, breaches, source = run.evidence, run.shape.breaches, run.evidence.source
    seen = next(reversed(breaches.values()))
    unimodal = source.option("assume", "unimodal")
    if (end := open_end(evidence)) is not None and not run.shape.hopeless:
        seen = f"{explain_open_end(evidence, end)} {seen}"
    if "overlap" in breaches:
        return f"{source.advice} {seen}"
    if _is_concave(evidence):
        other = source.advice if "unimodality" in breaches else f"Or else set {unimodal}."
        return f"f looks concave: to maximise it, negate it. {other} {seen}"
    if "unimodality" not in breaches and evidence.source.once and _is_staircase(evidence):
        return (
            f"f moves in steps: set {unimodal} to accept x without a gap, or "
            f"{source.option('integer', True)} if f rounds x. {source.advice} {seen}"
        )
    if "unimodality" not in breaches:
        return (
            f"f seems to have one minimum but is not convex: set {unimodal} to accept x "
            f"without a gap. {seen} {source.advice}"
        )
    several = "f seems to have several minima, and x is near one of them: narrow the bounds."
    if run.shape.hopeless:
        return f"f seems to be noisier than allowed for. {source.advice} Or else {several} {seen}"
    return f"{several} {source.advice} {seen}"


def _is_concave(evidence: Evidence) -> bool:
    """Whether the finite values would fit -f, give or take their last digits."""
    knots = [knot for knot in evidence.knots() if knot[2] < inf]
    found = contradiction([(x, -high, -low) for x, low, high in knots])
    size = abs(to_float(evidence.points[found.x].value)) if found else 0.0
    return len(knots) > 2 and (found is None or found.excess <= 1e-12 * size)


def _is_staircase(evidence: Evidence) -> bool:
    """Whether the two lowest values both repeat, and differ by more than f's last digits."""
    match sorted(Counter(map(to_float, evidence.values)).items()):
        case [(least, count), (above, repeats), *_] as levels if count > 1 and repeats > 1:
            usual = abs(levels[len(levels) // 2][0])
            return 2.0**-40 * max(abs(least), usual) < above - least < inf
    return False
