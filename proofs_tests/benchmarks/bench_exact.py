"""`minimize` with exact values: calls and time, against Δ-Secant's counts and SciPy."""

import argparse
import random
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import cosh, exp, hypot, log, log1p, sqrt
from pathlib import Path
from statistics import median
from typing import Any

from scipy.optimize import minimize_scalar

from dyadic_search import minimize, oracles
from tools.pages import fill, table

PAGE = Path(__file__).parents[2] / "docs" / "benchmarks.md"
TOL = 1e-10
Function = Callable[[float], float]

# The last column is the count that Δ-Secant's authors assert in their code, delta-secant.rkt.
PUBLISHED: list[tuple[str, Function, tuple[float, float], int]] = [
    ("x", lambda x: x, (-20, 7), 3),
    ("−x", lambda x: -x, (-20, 7), 3),
    ("\\|x\\|", abs, (-20, 7), 7),
    ("max(−x, 2x)", lambda x: max(-x, 2 * x), (-20, 7), 23),
    ("max(−x, 2x)", lambda x: max(-x, 2 * x), (-0.01, 100), 18),
    ("\\|x\\|^1.1", lambda x: abs(x) ** 1.1, (-20, 7), 28),
    ("x²", lambda x: x * x, (-20, 7), 27),
    ("√(1 + x²)", lambda x: sqrt(1 + x * x), (-1000, 900), 23),
    ("x ln x − x", lambda x: x * log(x) - x, (0.001, 20), 23),
    ("max(x², (x − 3)²)", lambda x: max(x * x, (x - 3) ** 2), (-5, 55), 18),
    ("max(x², (x/2 − 3)²)", lambda x: max(x * x, (x / 2 - 3) ** 2), (-5, 55), 26),
    ("x⁴", lambda x: x**4, (-20, 7), 18),
    ("x² + 1/x²", lambda x: x * x + 1 / (x * x), (0.001, 100), 31),
    ("max(x, −x, 2x − 3)", lambda x: max(x, -x, 2 * x - 3), (-20, 7), 9),
]

# Each shape is a function of u = x - m, and of a number k from 1 to 8.
FAMILIES: dict[str, list[Callable[[float, float], float]]] = {
    "smooth": [
        lambda u, k: k * u * u + 1,
        lambda u, k: cosh(k * u),
        lambda u, k: exp(k * u) - k * u,
        lambda u, k: hypot(1, k * u),
        lambda u, k: log1p(exp(k * u)) - k * u / 2,
        lambda u, k: u - log1p(u),
    ],
    "kinked": [
        lambda u, k: abs(u),
        lambda u, k: max(-u, 3 * k * u),
        lambda u, k: abs(u) + k * u * u,
        lambda u, k: max(exp(k * u), exp(-u)),
    ],
    "piecewise linear": [
        lambda u, k: max(-u, u, k * u - 0.1, -k * u - 0.05),
        lambda u, k: sum(abs(u - j / (9 * k)) for j in range(-7, 8)),
    ],
    "power": [lambda u, k: abs(u) ** (1 + k / 9), lambda u, k: abs(u) ** (2 + k / 2)],
    "one-sided": [
        lambda u, k: exp(k * u),
        lambda u, k: (u - k) ** 2,
        lambda u, k: max(u, 0) ** 2,
        lambda u, k: k * u * u if u > 0 else -u,
    ],
}
PARABOLA: list[Callable[[float, float], float]] = [lambda u, k: u * u]
_PARABOLA_ALONE = "(x − m)² alone"


def problems(family: str, count: int) -> Iterator[Function]:
    rng, shapes = random.Random(0), FAMILIES.get(family, PARABOLA)
    for index in range(count):
        yield _placed(shapes[index % len(shapes)], rng.uniform(0.05, 0.95), rng.uniform(1, 8))


def _placed(shape: Callable[[float, float], float], m: float, k: float) -> Function:
    return lambda x: shape(x - m, k)


def ours(f: Function, bounds: tuple[float, float] = (0, 1)) -> int:
    result = minimize(f, bounds, tol=TOL)
    if not result.success:
        raise RuntimeError(f"a problem of the benchmark was not solved: {result.message}")
    return result.nfev


def scipy(f: Function, bounds: tuple[float, float] = (0, 1)) -> int:
    return int(minimize_scalar(f, bounds=bounds, method="bounded", options={"xatol": TOL}).nfev)


def calls(family: str, count: int = 120) -> tuple[float, float]:
    """Our mean and SciPy's."""
    fs = list(problems(family, count))
    return sum(map(ours, fs)) / count, sum(map(scipy, fs)) / count


def time_ratio(job: Callable[[], object], other: Callable[[], object]) -> float:
    """The median over 41 turns. Each turn times both, so that they meet the same load."""
    return median(_seconds(job) / _seconds(other) for _ in range(41))


def _seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def published_table() -> str:
    rows, counts = [], []
    for name, f, bounds, count in PUBLISHED:
        dyadic = minimize(f, bounds, tol=TOL, method="dyadic").nfev
        counts.append([ours(f, bounds), count, dyadic, scipy(f, bounds)])
        rows.append([name, f"[{bounds[0]}, {bounds[1]}]".replace("-", "−"), *map(str, counts[-1])])
    rows.append(["all", "", *(f"**{sum(column)}**" for column in zip(*counts, strict=True))])
    return table(["f", "domain", "`minimize`", "Δ-Secant", '`"dyadic"`', "SciPy"], rows)


def family_table() -> str:
    rows = []
    for family in (*FAMILIES, _PARABOLA_ALONE):
        a, b = calls(family)
        rows.append([family, f"{a:.1f}", f"{b:.1f}", f"{a / b:.2f}"])
    return table(["family", "calls", "SciPy's", "ratio"], rows)


def time_table() -> str:
    jobs: dict[str, tuple[dict[str, Any], dict[str, float]]] = {  # our keywords, SciPy's options
        "both to 10⁻¹⁰": ({"tol": TOL}, {"xatol": TOL}),
        "both to 10⁻⁵ in x": ({"xtol": 1e-5}, {}),
        "ours to the last digit, SciPy to 10⁻⁵": ({}, {}),
    }
    rows = []
    for family in (*FAMILIES, _PARABOLA_ALONE):
        fs, row = list(problems(family, 120)), [family]
        for keywords, options in jobs.values():
            peer = partial(minimize_scalar, method="bounded", options=options)
            solvers = partial(minimize, **keywords), peer
            ratio = time_ratio(*(partial(_solve_all, solve, fs) for solve in solvers))
            row.append(f"{ratio:.1f}")
        rows.append(row)
    return table(["family", *jobs], rows)


def _solve_all(solve: Callable[..., object], fs: list[Function]) -> None:
    for f in fs:
        solve(f, bounds=(0, 1))


def flatness() -> str:
    """Near 0 the floats last for hundreds of calls."""
    rows = []
    refinable = oracles.refinable(lambda x, n: (abs(x - 0.3) - 1 / n, abs(x - 0.3) + 1 / n))
    runs: dict[str, Callable[[int], int]] = {
        'exact, `"auto"`': lambda n: (
            minimize(_cusp, (-1, 2), xtol=0, budget=n, assume="unimodal").nit
        ),
        'exact, `"dyadic"`': lambda n: (
            minimize(abs, (-1, 2), xtol=0, budget=n, method="dyadic").nit
        ),
        "refinable": lambda n: minimize(refinable, (0, 1), budget=10 * n, step=1).nit,
    }
    for name, run in runs.items():
        few, many = run(30), run(300)
        ratio = time_ratio(partial(run, 300), partial(run, 30)) * few / many
        rows.append([name, f"{few} and {many}", f"{ratio:.2f}"])
    return table(["run", "rounds", "time a round, long run over short"], rows)


def _cusp(x: float) -> float:
    return sqrt(abs(x))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help=f"update {PAGE.name}")
    write = parser.parse_args().write
    jobs = {"published": published_table, "families": family_table}
    jobs |= {"times": time_table, "flatness": flatness}
    parts: dict[str, Callable[[], str]] = {name: cache(job) for name, job in jobs.items()}
    for name, part in parts.items():
        print(f"{name}\n{part()}\n", flush=True)
    if write:
        PAGE.write_text(fill(PAGE.read_text(encoding="utf-8"), parts), encoding="utf-8")


if __name__ == "__main__":
    main()
