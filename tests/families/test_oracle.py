"""Each continuous family against quadrature of its textbook density."""

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from symrisk.families.declare import FAMILIES

mp = mpmath.mp.clone()
mp.dps = 30
exp, log, sqrt, pi, inf = mp.exp, mp.log, mp.sqrt, mp.pi, mp.inf
LINE, RAY = [-inf, -1, 1, 3, inf], [0, 1, 3, inf]
LATTICES = {"Bernoulli", "Binomial", "DiscreteUniform", "Geometric", "NegativeBinomial", "Poisson"}

# The call, the density up to a constant, and the ends of its smooth pieces.
DENSITIES = [
    ("Uniform", (1, 4), lambda x: 1, [1, 4]),
    ("Triangular", (1, 2, 5), lambda x: min(x - 1, (5 - x) / 3), [1, 2, 5]),
    ("Arcsine", (1, 4), lambda x: 1 / sqrt((x - 1) * (4 - x)), [1, 4]),
    ("Beta", ("5/2", "7/4"), lambda x: x**1.5 * (1 - x) ** 0.75, [0, 1]),
    ("Kumaraswamy", ("5/2", "7/4"), lambda x: x**1.5 * (1 - x**2.5) ** 0.75, [0, 1]),
    ("Exponential", (3,), lambda x: exp(-3 * x), RAY),
    ("Gamma", ("5/2", 2), lambda x: x**1.5 * exp(-x / 2), RAY),
    ("InverseGamma", ("9/2", 2), lambda x: x**-5.5 * exp(-2 / x), RAY),
    ("GeneralizedGamma", ("5/2", "3/2", 2), lambda x: x**2.75 * exp(-((x / 2) ** 1.5)), RAY),
    ("ChiSquared", (5,), lambda x: x**1.5 * exp(-x / 2), RAY),
    ("Chi", ("7/2",), lambda x: x**2.5 * exp(-(x**2) / 2), RAY),
    ("Rayleigh", (2,), lambda x: x * exp(-(x**2) / 8), RAY),
    ("Maxwell", (2,), lambda x: x**2 * exp(-(x**2) / 8), RAY),
    ("Normal", (1, 2), lambda x: exp(-((x - 1) ** 2) / 8), LINE),
    ("LogNormal", (1, "1/2"), lambda x: exp(-2 * (log(x) - 1) ** 2) / x, RAY),
    ("HalfNormal", (2,), lambda x: exp(-(x**2) / 8), RAY),
    ("JohnsonSU", (1, 3, 1, 2), lambda x: exp(-((1 + 3 * mp.asinh(x / 2 - 0.5)) ** 2) / 2) / mp.hypot(x - 1, 2), LINE),
    ("InverseGaussian", (2, 3), lambda x: x**-1.5 * exp(-3 * (x - 2) ** 2 / (8 * x)), RAY),
    ("Laplace", (1, 2), lambda x: exp(-abs(x - 1) / 2), LINE),
    ("Logistic", (1, 2), lambda x: mp.sech((x - 1) / 4) ** 2, LINE),
    ("HyperbolicSecant", (1, 2), lambda x: mp.sech((x - 1) / 2), LINE),
    ("StudentT", ("11/2", 1, 2), lambda x: (22 + (x - 1) ** 2) ** -3.25, LINE),
    ("Gumbel", (1, 2), lambda x: exp((1 - x) / 2 - exp((1 - x) / 2)), [-11, 1, 3, 20, 200]),
    ("Frechet", ("9/2", 2), lambda x: x**-5.5 * exp(-((x / 2) ** -4.5)), [0.5, 2, 3, inf]),
    ("Weibull", ("3/2", 2), lambda x: sqrt(x) * exp(-((x / 2) ** 1.5)), RAY),
    (
        "GeneralizedExtremeValue",
        ("1/5", 1, 2),
        lambda x: (x + 9) ** -6 * exp(-((10 / (x + 9)) ** 5)),
        [-6, -1, 1, 3, inf],
    ),
    ("GeneralizedExtremeValue", ("-1/4", 1, 2), lambda x: (9 - x) ** 3 * exp(-(((9 - x) / 8) ** 4)), [-25, -1, 3, 9]),
    ("Gompertz", ("1/2", 2), lambda x: exp(x / 2 - exp(x / 2) / 2), [0, 3, 12]),
    ("Pareto", ("9/2", 2), lambda x: x**-5.5, [2, inf]),
    ("Lomax", ("9/2", 2), lambda x: (2 + x) ** -5.5, RAY),
    ("GeneralizedPareto", ("1/5", 1, 2), lambda x: (x + 9) ** -6, [1, inf]),
    ("GeneralizedPareto", ("-2/5", 1, 2), lambda x: (6 - x) ** 1.5, [1, 6]),
    ("Burr", ("5/2", "7/4", 2), lambda x: x**1.5 * (1 + (x / 2) ** 2.5) ** -2.75, RAY),
    ("Dagum", ("9/2", "3/4", 2), lambda x: x**-5.5 * (1 + (x / 2) ** -4.5) ** -1.75, RAY),
    ("LogLogistic", ("9/2", 2), lambda x: x**3.5 / (1 + (x / 2) ** 4.5) ** 2, RAY),
    ("LogLaplace", ("9/2", 2), lambda x: exp(-4.5 * abs(log(x / 2))) / x, [0, 2, inf]),
    ("BetaPrime", ("5/2", "19/4"), lambda x: x**1.5 * (1 + x) ** -7.25, RAY),
    ("FisherF", (5, 9), lambda x: x**1.5 * (9 + 5 * x) ** -7, RAY),
]


def number(expr):
    return mp.mpf(sr.evaluate(expr, digits=25).value)


def agrees(expr, wanted):
    return abs(number(expr) - wanted) < 1e-13 * abs(wanted)


def test_every_family_has_an_oracle():
    others = LATTICES | {"PointMass", "Discrete", "Empirical", "Cauchy", "TukeyLambda"}
    assert {row[0] for row in DENSITIES} | others == set(sr.families.__all__)


@pytest.mark.parametrize(("name", "parameters", "density", "knots"), DENSITIES, ids=[row[0] for row in DENSITIES])
def test_against_the_density(name, parameters, density, knots):
    X, level = FAMILIES[name].make(*parameters), sp.Rational(3, 10)
    mass = mp.quad(density, knots)

    def mean_of(g, start=knots[0]):
        return mp.quad(lambda x: g(x) * density(x), [start, *(knot for knot in knots if knot > start)]) / mass

    quantile, mean = number(X.quantile(level)), mean_of(lambda x: x)
    point = sp.Rational(str(mp.nstr(quantile, 25)))
    assert agrees(1 - level, mean_of(lambda x: 1, quantile))
    assert agrees(X.cdf(point), mp.mpf(3) / 10) and agrees(X.density(point), density(quantile) / mass)
    upper = mean_of(lambda x: x, quantile)
    assert agrees(X.superquantile(level) * (1 - level), upper)
    assert agrees(X.superexpectation(point), upper + quantile * 3 / 10)
    assert agrees(X.mean(), mean) and agrees(X.variance(), mean_of(lambda x: (x - mean) ** 2))


@pytest.mark.parametrize("shape", ["-1/7", "0", "3/7", "5"])
def test_tukey_against_its_quantile(shape):
    X, a = sr.TukeyLambda(shape), mp.mpf(sp.Rational(shape).p) / sp.Rational(shape).q

    def quantile(q):  # of the tail q
        return ((1 - q) ** a - q**a) / a if a else log((1 - q) / q)

    assert agrees(X.superquantile("7/8"), 8 * mp.quad(quantile, [0, 0.125]))
    assert agrees(X.survival(str(quantile(mp.mpf(0.125)))), 0.125)
    assert agrees(X.variance(), 2 * mp.quad(lambda q: quantile(q) ** 2, [0, 0.5]))


@pytest.mark.parametrize(
    ("X", "density"),
    [
        (sr.Cauchy(), lambda x: 1 / (pi * (1 + x**2))),
        (sr.StudentT(1), lambda x: 1 / (pi * (1 + x**2))),
        (sr.StudentT("1/2"), lambda x: (1 + 2 * x**2) ** -0.75 * sqrt(2) / mp.beta(0.25, 0.5)),
    ],
    ids=["Cauchy", "t(1)", "t(1/2)"],
)
def test_heavy_symmetric_tails(X, density):
    assert X.superquantile("1/2") == (-X).superquantile("1/2") == X.clip(low=0).mean() == sp.oo
    with pytest.raises(sr.UndefinedError):
        X.mean()
    capped = mp.quad(lambda x: x * density(x), [0, 3]) + 3 * (0.5 - mp.quad(density, [0, 3]))
    assert agrees(X.clip(high=3).superquantile("1/2"), 2 * capped)
    assert X.clip(high=3).mean() == -sp.oo


def test_a_heavy_lower_tail_leaves_the_superquantile_finite():
    X = sr.Frechet("1/2")
    assert X.superquantile("1/2") == sp.oo and (-X).mean() == -sp.oo
    assert agrees((-X).superquantile("1/2"), -2 * mp.quad(lambda u: log(u) ** -2, [0, 0.5]))
    assert agrees(X.clip(high=3).mean(), mp.quad(lambda x: 1 - exp(-1 / sqrt(x)), [0, 0.1, 3]))
