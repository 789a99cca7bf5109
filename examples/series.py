"""A series with a tail bound: where is the gamma function least?

ln Γ(x) = -γx - ln x + Σ (x/k - ln(1 + x/k)) is convex. The budget is the number of terms, and
the partial sum at a point is kept between calls. The answer is 1.4616321449...
"""

from math import fsum, log, log1p

from dyadic_search import Result, minimize, oracles

EULER = 0.5772156649015329


def log_gamma(x: float, terms: int, work: dict[str, float]) -> tuple[float, float]:
    new = range(int(work.get("terms", 0)) + 1, terms + 1)
    work["sum"] = work.get("sum", 0.0) + fsum(x / k - log1p(x / k) for k in new)
    work["terms"] = terms
    head = work["sum"] - EULER * x - log(x)

    # The terms decrease, so the tail lies between their integrals from n + 1 and from n.
    def integral(start: int) -> float:
        return (start + x) * log1p(x / start) - x

    rounding = 1e-13
    return head + integral(terms + 1) - rounding, head + integral(terms) + rounding


def main() -> Result:
    return minimize(oracles.refinable(log_gamma, keep=True), (0, 5), tol=1e-9)


if __name__ == "__main__":
    print(main())
