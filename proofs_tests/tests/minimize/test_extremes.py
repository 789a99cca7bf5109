"""Points and values beyond the range of floats, in which the search steers."""

from fractions import Fraction
from itertools import product
from math import inf

import pytest

from dyadic_search import minimize
from tests.minimize.certified import assert_certified

HUGE = 10**400
TINY = Fraction(1, HUGE)
DOMAINS = {
    "ordinary": (Fraction(0), Fraction(1)),
    "narrow": (Fraction(0), TINY),
    "wide": (0, HUGE),
    "far whole": (1000 * HUGE, 1001 * HUGE),
    "far": (Fraction(1000 * HUGE), Fraction(1001 * HUGE)),
}
SHAPES = [abs, lambda u: u * u, lambda u: max(abs(u) - Fraction(1, 5), 0), lambda u: 0]
ANSWERS = {
    "exact": lambda x, v, size: v,
    "bars": lambda x, v, size: (v - Fraction(size, 10**6), v + Fraction(size, 10**6)),
    "half lines": lambda x, v, size: [(-inf, v), (v, inf), (v, v), (v, v), (v, v)][hash(x) % 5],
}


def placed(shape, size, lower, upper):
    return lambda x: size * shape(Fraction(x - lower) / (upper - lower) - Fraction(3, 10))


def answering(answer, f, size):
    return lambda x: answer(x, f(x), size)


@pytest.mark.parametrize("answer", ANSWERS)
@pytest.mark.parametrize("domain", DOMAINS)
def test_a_run_beyond_the_floats_ends_with_a_true_certificate(domain, answer):
    lower, upper = DOMAINS[domain]
    for shape, size, share in product(SHAPES, (TINY, 1, HUGE), (None, Fraction(1, 10**9))):
        f = placed(shape, size, lower, upper)
        result = minimize(
            answering(ANSWERS[answer], f, size),
            (lower, upper),
            tol=share and share * size,
            budget=25,
            integer=type(lower) is int,
        )
        assert lower <= result.x <= upper
        assert_certified(result, f, 0)


def test_a_domain_far_beyond_the_floats_is_searched():
    m = 1000 * HUGE + 12345
    assert minimize(lambda x: abs(x - m), DOMAINS["far whole"], integer=True).x == m


def test_the_papers_search_takes_a_gap_beyond_the_floats():
    f = placed(SHAPES[2], HUGE, 0, 1)
    objective = answering(ANSWERS["bars"], f, HUGE)
    result = minimize(objective, DOMAINS["ordinary"], tol=HUGE // 1000, method="dyadic")
    assert result.success
    assert_certified(result, f, 0)
