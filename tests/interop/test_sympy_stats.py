"""Each mapping from sympy.stats, against that library's own density added up numerically."""

import pickle

import mpmath
import pytest
import sympy as sp
from sympy import stats

import symrisk as sr
from symrisk.interop.sympy_stats import KNOWN

from_sympy = sr.Distribution.from_sympy
R, x = sp.Rational, sp.Symbol("x")
A, B, C = R(3, 2), R(7, 3), R(5, 4)

CONTINUOUS = [
    *((name, A) for name in ("Exponential", "Maxwell", "Rayleigh", "StudentT", "WignerSemicircle")),
    *((name, 3) for name in ("Chi", "ChiSquared", "UniformSum")),
    *((name, 3, 5) for name in ("FDistribution", "FisherZ")),
    *((name, A, B) for name in ("Arcsin", "Beta", "BetaPrime", "Cauchy", "Gamma", "GammaInverse", "GaussianInverse")),
    *((name, A, B) for name in ("Gompertz", "Gumbel", "Kumaraswamy", "Laplace", "Levy", "LogCauchy", "LogLogistic")),
    *((name, A, B) for name in ("LogNormal", "Logistic", "LogitNormal", "Lomax", "Nakagami", "Normal", "Pareto")),
    *((name, A, B) for name in ("Uniform", "Weibull")),
    *((name, A, C, B) for name in ("BoundedPareto", "Dagum", "ExGaussian", "Frechet", "PowerFunction")),
    ("Gumbel", A, B, True),
    ("Triangular", C, B, A),
]
THROUGH_THE_DENSITY = [("QuadraticU", 1, 3), ("Trapezoidal", 0, 1, 2, 4), ("Reciprocal", 1, 5), ("RaisedCosine", 0, 2)]
DISCRETE = [
    ("Bernoulli", R(1, 3), 5, 2),
    ("Binomial", 6, R(1, 3), -1, 2),
    ("Die", 6),
    ("Geometric", R(1, 3)),
    ("NegativeBinomial", 3, R(2, 3)),
    ("Poisson", A),
    ("Skellam", A, B),
    ("Hypergeometric", 10, 5, 3),
    ("Rademacher",),
    ("DiscreteUniform", [1, 4, R(9, 2)]),
    ("FiniteRV", {0: R(1, 4), 3: R(3, 4)}),
    ("FlorySchulz", R(1, 3)),
    ("Logarithmic", R(1, 3)),
]


def number(expr):
    return float(sr.evaluate(expr, digits=15))


def test_every_mapping_is_listed():
    assert set(KNOWN) <= {name for name, *_ in CONTINUOUS + DISCRETE}


@pytest.mark.parametrize("row", CONTINUOUS + THROUGH_THE_DENSITY, ids=str)
def test_continuous(row):
    rv = getattr(stats, row[0])("X", *row[1:])
    X, density = from_sympy(rv), rv.pspace.distribution.pdf(x)
    f = (lambda t: density.subs(x, t).doit()) if density.has(sp.Sum) else sp.lambdify(x, density, "mpmath")
    for level in ("1/5", "9/10"):
        point = R(f"{number(X.quantile(level)):.6g}")
        assert number(X.density(point)) == pytest.approx(float(f(mpmath.mpf(point))), rel=1e-9)
    low, high = (R(f"{number(X.quantile(level)):.6g}") for level in ("9/10", "19/20"))
    mass = mpmath.quad(f, mpmath.linspace(low, high, 2), maxdegree=4 if density.has(sp.Sum) else None)
    if row[0] != "LogCauchy":  # its quantiles span too many decades for this quadrature
        assert number(X.cdf(high) - X.cdf(low)) == pytest.approx(float(mass), rel=1e-8)


@pytest.mark.parametrize("row", DISCRETE, ids=str)
def test_discrete(row):
    rv = getattr(stats, row[0])("X", *row[1:])
    X, law = from_sympy(rv), rv.pspace.distribution
    if rv.pspace.is_Finite:
        masses = {value: float(mass) for value, mass in law.dict.items()}
    else:
        masses = {k: float(law.pdf(sp.Integer(k))) for k in range(-30, 90) if k in law.set}
    for point in (0, 1, R(7, 2)):
        assert number(X.cdf(point)) == pytest.approx(sum(m for k, m in masses.items() if k <= point), rel=1e-10)
        excess = sum(m * float(k - point) for k, m in masses.items() if k > point)
        assert number(X.excess(point)) == pytest.approx(excess, rel=1e-9)
    assert pickle.loads(pickle.dumps(X)) == X


def test_formulas_in_variables():
    rate = sp.Symbol("rate", positive=True)
    N, M, E = stats.Normal("N", 0, 1), stats.Normal("M", 1, 2), stats.Exponential("E", rate)
    assert from_sympy(2 * E + 1).mean().subs(rate, 4) == R(3, 2)
    assert from_sympy(N**2).variance() == 2
    assert from_sympy(x * N + 0.5).mean() == R(1, 2)
    assert from_sympy(N - 2 * M + 3).cdf(x) == sr.Normal(1, sp.sqrt(17)).cdf(x)
    assert from_sympy(sp.Max(stats.Uniform("U", 0, 1), stats.Uniform("W", 0, 1))).mean() == R(2, 3)


def test_handmade_and_conditioned_variables():
    assert from_sympy(stats.ContinuousRV(x, 2 * x, sp.Interval(0, 1))).quantile("1/4") == R(1, 2)
    assert from_sympy(stats.DiscreteRV(x, 2**-x, sp.S.Naturals)).mean() == 2
    assert from_sympy(stats.Zeta("Z", 2)).superquantile("1/2") == sp.oo
    die, E = stats.Die("D", 6), stats.Exponential("E", 1)
    assert from_sympy(stats.given(die, die > 3)).mean() == 5
    assert from_sympy(stats.given(E, E > 3)).mean() == 4


def test_refusals():
    N, M = stats.Normal("N", 0, 1), stats.Normal("M", 0, 1)
    pair = stats.MultivariateNormal("P", [0, 0], [[1, R(1, 2)], [R(1, 2), 1]])
    wrong = stats.DiscreteRV(x, 3**-x, sp.S.Naturals)
    for value in (N * M, N + N * M, stats.Normal("C", N, 1), x, "N", pair, pair[0] + pair[1], wrong, N > 0):
        with pytest.raises(sr.InvalidInputError):
            from_sympy(value)
