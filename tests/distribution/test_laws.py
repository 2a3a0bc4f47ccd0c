import pytest
import sympy as sp
from sympy import Abs, Max, Piecewise, Rational, exp, log, oo, pi, sqrt

import symrisk as sr
from tests.laws import check_laws, check_round_trips, p, x

D = sr.Distribution
HALF = Rational(1, 2)

ELEMENTARY = {
    "exponential": lambda: sr.Exponential("3/2"),
    "uniform": lambda: sr.Uniform(-1, 3),
    "normal": lambda: sr.Normal(1, 2),
    "pareto": lambda: sr.Pareto(3, 2),
    "infinite mean": lambda: sr.Pareto("1/2"),
    "mean of minus infinity": lambda: -sr.Pareto("1/2"),
    "constant": lambda: sr.PointMass(3),
    "finite": lambda: sr.Discrete({-1: "1/4", 0: "1/4", "5/2": "1/2"}),
    "sample": lambda: sr.Empirical([3, 1, 4, 1, 5, 9, 2, 6]),
    "reflected": lambda: 1 - 2 * sr.Exponential(1),
    "atom and gap": lambda: D.from_cdf(
        Piecewise((0, x < 0), (x / 4, x < 1), (HALF, x < 2), (1 - exp(2 - x) / 2, True)), x
    ),
    "triangle": lambda: D.from_density(Max(0, 1 - Abs(x)), x),
    "laplace": lambda: D.from_density(exp(-Abs(x)) / 2, x),
    "logistic": lambda: D.from_quantile(log(p / (1 - p)), p),
    "cauchy": lambda: D.from_density(1 / (pi * (1 + x**2)), x),
    "algebraic": lambda: D.from_cdf((1 + x / sqrt(2 + x**2)) / 2, x),
}
HARDER = {
    "lambert": lambda: D.from_density(x * exp(-x), x, (0, oo)),
    "implicit quantile": lambda: D.from_cdf(Piecewise((0, x < 0), ((x + x**5) / 2, x < 1), (1, True)), x),
    "implicit cdf": lambda: D.from_quantile(p**3 - log(1 - p), p),
    "integral": lambda: D.from_cdf(Piecewise((0, x < 0), (1 - exp(-x - x**3), True)), x),
    "sine": lambda: D.from_density(sp.sin(x) / 2, x, (0, pi)),
    "quartic": lambda: D.from_density(exp(-(x**4)) / (2 * sp.gamma(Rational(5, 4))), x),
    "large sample": lambda: sr.Empirical([k * k % 211 for k in range(500)]),
}


@pytest.mark.parametrize("name", [*ELEMENTARY, *HARDER])
def test_laws(name):
    check_laws((ELEMENTARY | HARDER)[name]())


@pytest.mark.parametrize("name", [*ELEMENTARY, "lambert"])
def test_round_trips(name):
    check_round_trips((ELEMENTARY | HARDER)[name]())


def test_the_suite_notices_a_spoiled_superquantile(monkeypatch):
    right = D.superquantile
    monkeypatch.setattr(D, "superquantile", lambda self, level: right(self, level) + Rational(1, 10**20))
    with pytest.raises(AssertionError):
        check_laws(sr.Exponential(1))
