"""An integral with a rigorous error from Arb: the best line through 0 to fit sin t on [0, 2].

The squared error ∫ (sin t - x·t)² dt is convex in the slope x. The budget is the number of bits
asked of Arb, and the ball that it returns is the answer. The best slope is 3(sin 2 - 2 cos 2)/8.
"""

from flint import acb, arb, ctx

from dyadic_search import Result, minimize, oracles


def squared_error(x: float, bits: int) -> arb:
    with ctx.workprec(bits + 10):
        return acb.integral(lambda t, _: (t.sin() - x * t) ** 2, 0, 2).real


def main() -> Result:
    # An objective in doubles would place a smooth minimum only to about 1e-8.
    return minimize(oracles.refinable(squared_error), (0, 1), xtol=1e-14, step=16)


if __name__ == "__main__":
    print(main())
