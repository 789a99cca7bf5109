"""Monte Carlo: how much should a newsvendor order?

A unit costs 3 and sells for 5, and demand is triangular on [0, 100] with mode 40. The expected
loss is convex in the order. The best order is the demand's 2/5 quantile, which is 40.
"""

import numpy as np
from numpy.typing import NDArray

from dyadic_search import Result, minimize, oracles

COST, PRICE, MOST = 3, 5, 100


def loss(order: float, days: int, rng: np.random.Generator) -> NDArray[np.float64]:
    demand = rng.triangular(0, 40, MOST, size=days)
    return np.asarray(COST * order - PRICE * np.minimum(order, demand))


def main() -> Result:
    limits = (COST - PRICE) * MOST, COST * MOST
    return minimize(oracles.sampled(loss, bounds=limits, seed=1), (0, MOST), budget=10**7)


if __name__ == "__main__":
    print(main())
