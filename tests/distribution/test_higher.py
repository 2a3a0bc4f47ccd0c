"""Superquantiles and superdistributions of higher order, against the integral of Q against their spectrum."""

import mpmath
import pytest
import sympy as sp
from mpmath import mpf

import symrisk as sr
from tests.risk.reference import COIN, assert_close, by_spectrum, ladder, number, of_atoms, poisson

p, x, shape = sp.symbols("p x shape")
n = sp.Symbol("n", positive=True, integer=True)
R = sp.Rational

UPPER_QUANTILES = {
    "logistic": (sr.Logistic(1, 2), lambda s: 1 + 2 * mpmath.log(1 / s - 1), ()),
    "laplace": (sr.Laplace(), lambda s: -mpmath.log(2 * s) if s < 0.5 else mpmath.log(2 - 2 * s), [0.5]),
    "weibull": (sr.Weibull("3/2", 2), lambda s: 2 * (-mpmath.log(s)) ** (mpf(2) / 3), ()),
    "gumbel": (sr.Gumbel(), lambda s: -mpmath.log(-mpmath.log1p(-s)), ()),
    "dagum": (sr.Dagum(3, 2), lambda s: mpmath.expm1(-mpmath.log1p(-s) / 2) ** (mpf(-1) / 3), ()),
    "capped": (sr.Exponential(1).clip(high=2), lambda s: min(-mpmath.log(s), 2), [mpmath.exp(-2)]),
    "atom and gap": (
        sr.mixture([("1/2", sr.PointMass(0)), ("1/2", sr.Uniform(1, 2))]),
        lambda s: 2 - 2 * s if s < 0.5 else 0,
        [0.5],
    ),
}


@pytest.mark.parametrize("order", [2, 15])
@pytest.mark.parametrize("name", UPPER_QUANTILES)
def test_any_order_is_the_integral_against_its_spectrum(name, order):
    X, quantile, cuts = UPPER_QUANTILES[name]
    assert_close(X.superquantile("1/4", order=order), by_spectrum(quantile, "0.75", order, cuts))


@pytest.mark.parametrize("name", ["logistic", "weibull", "gumbel", "dagum"])
def test_a_far_tail(name):
    X, quantile, _ = UPPER_QUANTILES[name]
    assert_close(X.superquantile(tail=1e-300, order=3), by_spectrum(quantile, "1e-300", 3))


@pytest.mark.parametrize("name", ["logistic", "laplace", "weibull", "capped", "atom and gap"])
def test_the_second_order_is_closed(name):
    assert sr.form(UPPER_QUANTILES[name][0].superquantile(p, order=2)) == "closed"


@pytest.mark.parametrize(
    ("X", "expected"),
    [
        (sr.Exponential(2), (n - sp.log(1 - p)) / 2),
        (sr.Uniform(0, 1), 1 - (1 - p) / 2**n),
        (sr.Pareto(3), R(3, 2) ** n * (1 - p) ** R(-1, 3)),
        (sr.GeneralizedPareto(-1), 1 - (1 - p) / 2**n),
    ],
    ids=str,
)
def test_a_symbolic_order(X, expected):
    assert sr.check(X.superquantile(p, order=n), "==", expected, given=[p > 0, p < 1])


@pytest.mark.parametrize("X", [sr.Normal(), sr.Gamma("5/2"), sr.InverseGaussian(2, 3)], ids=str)
@pytest.mark.parametrize("order", [4, n])
def test_what_is_not_closed_is_one_integral(X, order):
    (only,) = X.superquantile(p, order=order).atoms(sp.Integral)
    assert not only.function.has(sp.Integral)


@pytest.mark.parametrize("order", [2, 20])
@pytest.mark.parametrize("tail", ["1", "0.1"])
@pytest.mark.parametrize(
    ("X", "atoms"),
    [
        (COIN, [(0, 0.5), (1, 0.5)]),
        (sr.Poisson(3), poisson(3)),
        (-sr.Poisson(3), [(-k, mass) for k, mass in poisson(3)]),
        (sr.Empirical([k * k for k in range(128)]), [(k * k, mpf(1) / 128) for k in range(128)]),
    ],
    ids=["coin", "poisson", "turned", "sample"],
)
def test_atoms(X, atoms, tail, order):
    assert_close(X.superquantile(tail=tail, order=order), of_atoms(atoms, ladder(tail, order)), digits=9)


@pytest.mark.parametrize(
    ("X", "atoms"),
    [(sr.Poisson(3), poisson(3)), (sr.Geometric("1/2"), [(k, mpf(2) ** -k) for k in range(1, 120)])],
    ids=["poisson", "geometric"],
)
def test_a_comonotone_sum_with_a_lattice_law(X, atoms):
    found = sr.comonotone_sum(X, sr.Exponential(1)).superquantile("0.9", order=2)
    assert_close(found, of_atoms(atoms, ladder("0.1", 2)) + 2 + mpmath.log(10))


def test_the_ends():
    assert [X.superquantile(1, order=3) for X in (COIN, sr.Normal())] == [1, sp.oo]
    assert sr.Exponential(1).superquantile(0, order=n) == n


def test_a_heavy_lower_tail_weighs_less_with_each_order():
    X = -sr.Pareto("1/2")
    assert X.superquantile(0, order=2) == -sp.oo
    assert_close(X.superquantile(0, order=4), -mpmath.zeta(3))


def test_divergence_is_found_for_every_order():
    X = sr.Distribution.from_cdf(sp.Piecewise((0, x < sp.E), (1 - sp.E / (x * sp.log(x) ** 3), True)), x)
    assert [X.superquantile("1/2", order=order) == sp.oo for order in (2, 3, 20)] == [False, True, True]
    assert X.superquantile("1/2", order=n).subs(n, 3) == sp.oo
    assert sr.Pareto(shape).superquantile(p, order=n).subs(shape, 1) == sp.oo
    assert sr.Cauchy().bpoe(x, order=2) == 1


@pytest.mark.parametrize("X", [COIN, sr.Gamma(2), sr.Pareto(3)], ids=str)
def test_the_superdistribution_inverts_the_superquantile(X):
    assert_close(X.superdistribution(str(number(X.superquantile("1/4", order=2))), order=2), mpf(1) / 4)


@pytest.mark.parametrize("order", [-1, "1/2", sp.oo])
def test_a_bad_order(order):
    with pytest.raises(sr.InvalidInputError, match="order"):
        COIN.superquantile("1/2", order=order)
