"""Refinable and sampled oracles: error at equal budget, and false successes, against peers.

docs/benchmarks.md has the method. With --write, its tables are replaced by this run's.
"""

import argparse
import random
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import pairwise
from math import exp, expm1, hypot, log, sqrt
from pathlib import Path
from statistics import geometric_mean, median, quantiles
from time import perf_counter, process_time
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from dyadic_search import Result, minimize, oracles
from tools.pages import fill, table

PAGE = Path(__file__).parents[2] / "docs" / "benchmarks.md"
SEEDS, FEW_SEEDS = 100, 25
BUDGETS = {"refinable": 10_000, "sampled": 100_000}
SIGMA = 0.1
XTOL = 1e-3  # what each method is asked for when successes are counted
LEAST_RATIO = 0.01  # so that one shape cannot carry a geometric mean


def _huber(x: float, m: float) -> float:
    d = abs(x - m)
    return 10 * d * d if d < 0.05 else d - 0.025


def _quantile(x: float, m: float) -> float:
    offsets = (-0.5, -0.3, -0.11, -0.06, -0.02, -0.003, 0, 0.01, 0.15)
    return sum(max(x - m - k, 3 * (m + k - x)) - max(-k, 3 * k) for k in offsets) / len(offsets)


def _soft_maximum(x: float, m: float) -> float:
    return log(0.75 * exp(10 * (m - x)) + 0.25 * exp(30 * (x - m))) / 10


# name -> its formula in d = x - m, and (x, m) -> f(x) - min f
Shapes = dict[str, tuple[str, Callable[[float, float], float]]]
TUNED: Shapes = {
    "smooth": ("d²", lambda x, m: (x - m) ** 2),
    "kinked": ("abs(d)", lambda x, m: abs(x - m)),
    "lopsided": ("max(−d, 20d)", lambda x, m: max(m - x, 20 * (x - m))),
    "non-Lipschitz": ("(√x − √m)²/√m", lambda x, m: (sqrt(x) - sqrt(m)) ** 2 / sqrt(m)),
    "quartic": ("10d⁴", lambda x, m: 10 * (x - m) ** 4),
    "skewed": ("exp(8d)/8 − d", lambda x, m: expm1(8 * (x - m)) / 8 - (x - m)),
    "rounded kink": ("√(0.02² + d²)", lambda x, m: hypot(0.02, x - m) - 0.02),
    "at a bound": ("(0.5 + m)·x", lambda x, m: (0.5 + m) * x),
    "shallow": ("0.02·abs(d)^1.3", lambda x, m: 0.02 * abs(x - m) ** 1.3),
}
# A shape that has led to a change in the strategy belongs in TUNED.
HELD_OUT: Shapes = {
    "Huber": ("10d², and straight from abs(d) = 0.05", _huber),
    "quantile": ("the loss of the upper quartile of 9 points", _quantile),
    "two powers": (
        "(−d)^1.2 on the left, 5d³ on the right",
        lambda x, m: (m - x) ** 1.2 if x < m else 5 * (x - m) ** 3,
    ),
    "entropy": ("x·ln(x/m) − x", lambda x, m: x * log(x / m) - x + m),
    "likelihood": (
        "−m·ln x − (1 − m)·ln(1 − x)",
        lambda x, m: m * log(m / x) + (1 - m) * log((1 - m) / (1 - x)),
    ),
    "lasso": (
        "2d² + 0.2d + 0.3·abs(d)",
        lambda x, m: (x - m) * (2 * (x - m) + 0.2) + 0.3 * abs(x - m),
    ),
    "soft maximum": ("ln(3·exp(−10d) + exp(30d))/10", _soft_maximum),
    "falling": ("1/(x + m)", lambda x, m: 1 / (x + m) - 1 / (1 + m)),
}
SHAPES = TUNED | HELD_OUT
FEW = list(TUNED)[:4]  # for the tables that would otherwise take too long

# name -> (x, seed) -> where f(x) lies in its interval, from 0 at the bottom to 1 at the top
PLACES: dict[str, Callable[[float, int], float]] = {
    "anywhere": lambda x, seed: random.Random(hash((seed, x))).random(),
    "centred": lambda x, seed: 0.5,
    "at the bottom": lambda x, seed: 0.0,
    "at the top": lambda x, seed: 1.0,
    "drifting": lambda x, seed: x,
}


@dataclass(frozen=True)
class Problem:
    kind: str
    shape: str
    seed: int
    place: str = "anywhere"

    @cached_property
    def minimiser(self) -> float:
        return random.Random(self.seed).uniform(0.05, 0.95)

    def f(self, x: float) -> float:
        return SHAPES[self.shape][1](x, self.minimiser)

    def enclose(self, x: float, n: int) -> tuple[float, float]:
        """f(x) keeps its place in the interval, so that asking twice teaches nothing extra."""
        value, place = self.f(x), PLACES[self.place](x, self.seed)
        return value - place / n, value + (1 - place) / n

    def oracle(self) -> oracles.Oracle:
        if self.kind == "refinable":
            return oracles.refinable(self.enclose)
        rng = np.random.default_rng(self.seed)
        return oracles.sampled(lambda x, n: rng.normal(self.f(x), SIGMA, n), sigma=SIGMA)

    def estimator(self, calls: int) -> Callable[[Any], float]:
        """One number a call, for a peer that shares the budget between this many calls."""
        rng, n = np.random.default_rng(self.seed), BUDGETS[self.kind] // calls

        def estimate(point: Any) -> float:
            x = float(np.ravel(point)[0])
            if self.kind == "sampled":
                return float(rng.normal(self.f(x), SIGMA / sqrt(n)))  # the mean of n draws
            return sum(self.enclose(x, n)) / 2

        return estimate


Outcome = tuple[float, bool | None]  # x, and success if the method reports one
Method = Callable[[Problem, float | None], Outcome]


@cache
def solve(problem: Problem, xtol: float | None, method: Any) -> Result:
    budget = BUDGETS[problem.kind]
    return minimize(problem.oracle(), (0, 1), budget=budget, xtol=xtol, method=method)


def ours(problem: Problem, xtol: float | None, method: str) -> Outcome:
    result = solve(problem, xtol, method)
    return result.x, result.success


def bounded(problem: Problem, xtol: float | None, calls: int) -> Outcome:
    options: Any = {"maxiter": calls, "xatol": xtol or 1e-15}
    f = problem.estimator(calls)
    result = minimize_scalar(f, bounds=(0, 1), method="bounded", options=options)
    return float(result.x), bool(result.success)


class Spent(Exception):
    """noisyopt's compass search has no budget of its own."""


def compass(problem: Problem, xtol: float | None) -> Outcome:
    import noisyopt

    noisy = problem.kind == "sampled"
    calls, used, path = 2000 if noisy else 40, 0, [0.5]
    estimate = problem.estimator(calls)

    def f(x: Any) -> float:
        nonlocal used
        if (used := used + 1) > calls:
            raise Spent
        return estimate(x)

    np.random.seed(problem.seed)
    try:
        result = noisyopt.minimizeCompass(
            f,
            np.array(path),
            bounds=[[0, 1]],
            deltainit=0.25,
            deltatol=xtol or 1e-15,
            errorcontrol=noisy,
            paired=False,
            callback=lambda x: path.append(float(x[0])),
        )
    except Spent:
        return path[-1], False
    return float(result.x[0]), bool(result.success)


def tpe(problem: Problem, xtol: float | None) -> Outcome:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=problem.seed))
    estimate = problem.estimator(40)
    study.optimize(lambda trial: estimate(trial.suggest_float("x", 0, 1)), 40)
    return study.best_params["x"], None


SCIPY: dict[str, Method] = {f"SciPy, {n} calls": partial(bounded, calls=n) for n in (5, 10, 20, 40)}
METHODS: dict[str, Method] = {
    "auto": partial(ours, method="auto"),
    "dyadic": partial(ours, method="dyadic"),
    **SCIPY,
    "noisyopt": compass,
    "Optuna": tpe,
}
Figures = tuple[float, float]  # for the median and the 95th percentile


def problems(kind: str, shapes: Iterable[str], seeds: int = SEEDS) -> list[Problem]:
    return [Problem(kind, shape, seed) for shape in shapes for seed in range(seeds)]


@cache
def errors(method: str, kind: str, shape: str, place: str, seeds: int) -> Figures:
    runs = (Problem(kind, shape, seed, place) for seed in range(seeds))
    found = [each.f(METHODS[method](each, None)[0]) for each in runs]
    return median(found), quantiles(found, n=20, method="inclusive")[-1]


def scipys_best(kind: str, shape: str, place: str, seeds: int) -> Figures:
    middles, tails = zip(*(errors(name, kind, shape, place, seeds) for name in SCIPY), strict=True)
    return min(middles), min(tails)


def ratios(method: str, kind: str, shape: str, seeds: int) -> Figures:
    """Where both errors are 0, neither wins."""
    place = "anywhere"
    own, best = errors(method, kind, shape, place, seeds), scipys_best(kind, shape, place, seeds)
    middle, tail = ((a + 1e-300) / (b + 1e-300) for a, b in zip(own, best, strict=True))
    return middle, tail


def mean_ratios(method: str, kind: str, shapes: Iterable[str], seeds: int) -> Figures:
    columns = zip(*(ratios(method, kind, shape, seeds) for shape in shapes), strict=True)
    middle, tail = (geometric_mean(max(each, LEAST_RATIO) for each in part) for part in columns)
    return middle, tail


def _cell(figures: Figures, style: str = ".2f") -> str:
    return " / ".join(format(figure, style) for figure in figures)


def shape_table(shapes: Shapes) -> str:
    rows = [
        [shape, formula, *(_cell(ratios("auto", kind, shape, SEEDS)) for kind in BUDGETS)]
        for shape, (formula, _) in shapes.items()
    ]
    means = (f"**{_cell(mean_ratios('auto', kind, shapes, SEEDS))}**" for kind in BUDGETS)
    return table(["shape", "f", *BUDGETS], [*rows, ["**geometric mean**", "", *means]])


def peer_table() -> str:
    rows = [
        [name, *(_cell(mean_ratios(name, kind, FEW, FEW_SEEDS)) for kind in BUDGETS)]
        for name in METHODS
    ]
    return table(["method", *BUDGETS], rows)


def place_table() -> str:
    rows = []
    for place in PLACES:
        rows.append([place])
        for shape in FEW[:2]:
            own = errors("auto", "refinable", shape, place, FEW_SEEDS)
            best = scipys_best("refinable", shape, place, FEW_SEEDS)
            rows[-1] += [_cell(own, ".0e"), _cell(best, ".0e")]
    header = [f"{shape}: {name}" for shape in FEW[:2] for name in ("auto", "SciPy")]
    return table(["f(x) in its interval", *header], rows)


def success_table() -> str:
    rows = [[name] for name in METHODS if name not in ("dyadic", "Optuna")]
    for row in rows:
        for kind in BUDGETS:
            runs = [(each, *METHODS[row[0]](each, XTOL)) for each in problems(kind, FEW, FEW_SEEDS)]
            misses = [abs(x - problem.minimiser) > XTOL for problem, x, success in runs if success]
            row.append(f"{sum(misses)} of {len(misses)}")
    return table(["false successes", *BUDGETS], rows)


def gap_table() -> str:
    rows = []
    for kind in BUDGETS:
        runs = [(problem.f, solve(problem, None, "auto")) for problem in problems(kind, SHAPES)]
        wrong = sum(f(result.x) > result.gap for f, result in runs)
        successes = sum(result.success for _, result in runs)
        wider = median(
            solve(problem, None, "auto").gap / solve(problem, None, "dyadic").gap
            for problem in problems(kind, FEW, FEW_SEEDS)
        )
        rows.append([kind, len(runs), wrong, successes, f"{wider:.1f}"])
    return table(["oracle", "runs", "error above the gap", "successes", "gap / dyadic's gap"], rows)


def overhead() -> str:
    """The CPU time of a refinable solve, whose oracle costs next to nothing."""
    runs, seconds = problems("refinable", FEW, 3), []
    solve.cache_clear()
    for name in ("auto", "SciPy, 20 calls"):
        start = process_time()
        for each in runs:
            METHODS[name](each, None)
        seconds.append((process_time() - start) / len(runs))
    return f"{seconds[0]:.2f} s, where SciPy's 20 calls take {1000 * seconds[1]:.1f} ms"


def round_time(depth: int) -> tuple[int, float]:
    """The points of a run whose error is 2^-depth / n, and the time of one of its last rounds."""
    seen, times = set(), []

    def enclose(x: float, n: int) -> tuple[float, float]:
        seen.add(x)
        times.append(perf_counter())
        return abs(x) - 2.0**-depth / n, abs(x) + 2.0**-depth / n

    minimize(oracles.refinable(enclose), (-1, 2.1), budget=2 * depth + 1000, step=1, xtol=0)
    return len(seen), median(b - a for a, b in pairwise(times[-500:]))


def round_table() -> str:
    turns = [[round_time(depth) for depth in (-4, 100, 900)] for _ in range(5)]
    counts, times = zip(*map(min, *turns), strict=True)
    row = ["relative time of a round", *(f"{t / times[0]:.2f}" for t in times)]
    return table(["points", *map(str, counts)], [row])


def main() -> None:
    jobs: dict[str, Callable[[], str]] = {
        "tuned": partial(shape_table, TUNED),
        "held_out": partial(shape_table, HELD_OUT),
        "gaps": gap_table,
        "places": place_table,
        "peers": peer_table,
        "successes": success_table,
        "overhead": overhead,
        "rounds": round_table,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=jobs, default=jobs, help="these tables")
    parser.add_argument("--write", action="store_true", help=f"update {PAGE.name}")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")  # noisyopt's t-tests warn on equal samples
    parts = {name: cache(jobs[name]) for name in arguments.only}
    for name, part in parts.items():
        print(f"{name}\n{part()}\n", flush=True)
    if arguments.write:
        PAGE.write_text(fill(PAGE.read_text(encoding="utf-8"), parts), encoding="utf-8")


if __name__ == "__main__":
    main()
