"""How the cost grows when one size is ten times as large. Each size runs in a new interpreter."""

import sympy as sp

import symrisk as sr
from tests.benchmarks.startup import floats
from tests.benchmarks.timing import cold, timed

x = sp.Symbol("x")


def digits(count):
    X = sr.Gamma("5/2")
    sr.evaluate(X.superquantile("1/2"), count)
    return timed(lambda: [sr.evaluate(X.superquantile(sp.Rational(k, 23)), count) for k in range(3, 23)])[0] / 20


def sample(count):
    data = floats(count)
    return timed(lambda: sr.Empirical(data).superquantile("19/20"))[0]


def pieces(count):
    knots = [sp.Rational(k * k, count * count) for k in range(count + 1)]
    lines = [(knots[k] + (x - k) * (knots[k + 1] - knots[k]), x < k + 1) for k in range(count)]
    cdf = sp.Piecewise((0, x < 0), *lines, (1, True), evaluate=False)
    return timed(lambda: sr.Distribution.from_cdf(cdf, x).superquantile("p"))[0]


def components(count):
    parts = [(sp.Rational(1, count), sr.Normal(k, 1 + sp.Rational(k % 3, 2))) for k in range(count)]
    return timed(lambda: sr.evaluate(sr.mixture(parts).superquantile("19/20")))[0]


def everything():
    """seconds at each size, and the factor from one size to the next"""
    for job, sizes, what in (
        (digits, (10, 100, 1000), "digits of a gamma superquantile"),
        (sample, (10**4, 10**5, 10**6), "values in a sample, to one superquantile"),
        (pieces, (3, 30, 300), "pieces of a distribution function, to the superquantile formula"),
        (components, (2, 20, 200), "normal components of a mixture, to 30 digits of a superquantile"),
    ):
        times = [cold(job, size) for size in sizes]
        steps = ", ".join(f"{size}: {seconds:.3g} s" for size, seconds in zip(sizes, times, strict=True))
        factors = " and ".join(f"{after / before:.1f}" for before, after in zip(times, times[1:], strict=False))
        print(f"  {what}\n    {steps}; factors {factors}", flush=True)
