"""The Wasserstein and the Levy distance, against their definitions in floating point."""

import math
import random
from bisect import bisect_right
from fractions import Fraction

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from tests.risk.reference import COIN, assert_close, number, poisson

m = sp.Symbol("m", real=True)
s = sp.Symbol("s", positive=True)
R = sp.Rational


def normal(x):
    return math.erfc(-x / math.sqrt(2)) / 2


def exponential(x):
    return max(0.0, -math.expm1(-x))


def stairs(atoms):
    places, levels = [value for value, _ in atoms], [0.0]
    for _, mass in atoms:
        levels.append(levels[-1] + float(mass))
    return lambda x: levels[bisect_right(places, x)]


PAIRS = {
    "shifted": (sr.Normal(), normal, sr.Normal(1, 1), lambda x: normal(x - 1)),
    "stretched": (sr.Normal(), normal, sr.Normal("1/4", 2), lambda x: normal(x / 2 - 1 / 8)),
    "two shapes": (sr.Normal(1, 1), lambda x: normal(x - 1), sr.Exponential(1), exponential),
    "line": (sr.Uniform(0, 1), lambda x: min(1, max(0, x)), sr.Normal("1/2", "1/10"), lambda x: normal(10 * x - 5)),
    "coin": (COIN, stairs([(0, 0.5), (1, 0.5)]), sr.Exponential(1), exponential),
    "lattice": (sr.Poisson(3), stairs(poisson(3, 40)), sr.Normal(3, 2), lambda x: normal((x - 3) / 2)),
    "lattices": (
        sr.Poisson(3),
        stairs(poisson(3, 40)),
        sr.Geometric("1/2"),
        stairs([(k, 2**-k) for k in range(1, 50)]),
    ),
    "sample": (
        sr.Empirical(range(100)) / 50,
        stairs([(k / 50, 0.01) for k in range(100)]),
        sr.Exponential(1),
        exponential,
    ),
}
GRID = [k / 1000 for k in range(-15_000, 30_000)]


@pytest.mark.parametrize("name", PAIRS)
def test_wasserstein_is_the_area_between_the_distribution_functions(name):
    X, F, Y, G = PAIRS[name]
    assert_close(sr.wasserstein(X, Y), sum(abs(F(x + 5e-4) - G(x + 5e-4)) for x in GRID) / 1000, digits=5)


@pytest.mark.parametrize("name", PAIRS)
def test_levy_is_the_least_width_of_the_corridor(name):
    X, F, Y, G = PAIRS[name]
    found = float(number(sr.levy_distance(X, Y)))

    def fits(e):
        return all(F(x - e) - e <= G(x) <= F(x + e) + e for x in GRID[10_000:25_000])

    assert fits(found + 1e-9)
    assert not fits(found - 2e-3)


@pytest.mark.parametrize("count", [5, 80])
def test_two_samples_are_exact(count):
    draw = random.Random(count)
    first, second = (sorted(Fraction(draw.randrange(10**4), 100) for _ in range(count)) for _ in range(2))
    expected = sum(abs(v - w) for v, w in zip(first, second, strict=True)) / count
    assert sr.wasserstein(sr.Empirical(first), sr.Empirical(second)) == expected


def test_closed_forms():
    assert sr.wasserstein(sr.Normal(m, s), sr.Normal(m + 1, s)) == 1
    assert_close(sr.wasserstein(sr.Normal(), sr.Normal(m, s)).subs({m: 0, s: 3}), 2 * mpmath.sqrt(2 / mpmath.pi))
    assert sr.wasserstein(sr.Poisson(2), sr.Poisson(3)) == 1
    assert sr.levy_distance(sr.Uniform(0, 1), sr.Uniform(0, 2)) == R(1, 3)
    assert [sr.levy_distance(sr.PointMass(0), sr.PointMass(s)).subs(s, v) for v in (R(1, 3), 5)] == [R(1, 3), 1]
    assert sr.wasserstein(sr.Poisson(3), sr.Poisson(3)) == sr.levy_distance(sr.Poisson(3), sr.Poisson(3)) == 0


def test_infinite_means():
    others = sr.Cauchy(1, 1), sr.Cauchy(0, 2), sr.Normal()
    assert [sr.wasserstein(sr.Cauchy(), Y) for Y in others] == [1, sp.oo, sp.oo]


@pytest.mark.parametrize("distance", [sr.wasserstein, sr.levy_distance])
def test_bad_input(distance):
    with pytest.raises(sr.InvalidInputError, match="Distribution"):
        distance(COIN, 1)
