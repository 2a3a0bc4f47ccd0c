"""Lattice laws are exact at their jumps and in far tails."""

import math

import pytest
import sympy as sp

import symrisk as sr
from tests.laws import close, mp

R = sp.Rational
MILLION = 10**6


@pytest.mark.parametrize(
    ("X", "values"),
    [
        (sr.Poisson("5/2"), (0, 3, 400)),
        (sr.Poisson(10_000), (9_900,)),
        (sr.Binomial(200, "1/3"), (0, 66, 199)),
        (sr.Binomial(MILLION, "1/3"), (340_000,)),
        (sr.Geometric("1/3"), (1, 7, 100_000)),
        (sr.Geometric("1e-6"), (9_990, 5 * MILLION)),
        (sr.NegativeBinomial("5/2", "1/4"), (0, 9, 3000)),
        (sr.DiscreteUniform(-MILLION, MILLION), (-MILLION, 17, MILLION - 1)),
    ],
    ids=str,
)
def test_each_jump_is_exact(X, values):
    for k in values:
        assert X.quantile(X.cdf(k)) == k
        assert X.quantile(tail=X.survival(k), side="right") == k + 1
        assert close(X.cdf(k + 1, side="left"), X.cdf(k + R(1, 2)))


def test_ties_at_rational_levels():
    fair = sr.Binomial(MILLION + 1, "1/2")
    assert (fair.quantile("1/2"), fair.quantile("1/2", side="right")) == (500_000, 500_001)
    assert sr.NegativeBinomial(MILLION, "1/2").quantile("1/2") == MILLION - 1
    assert sr.Geometric("1/2").quantile("7/8") == 3
    assert sr.Geometric("1/2").quantile(R(7, 8) + R(1, 10**200)) == 4
    assert sr.Poisson(2).cdf(sp.log(27) / sp.log(3) - sp.exp(-500)) == 5 * sp.exp(-2)


@pytest.mark.parametrize(
    ("X", "mass"),
    [
        (sr.Poisson(3), lambda k: mp.exp(-3) * mp.mpf(3) ** k / mp.factorial(k)),
        (sr.Binomial(900, "1/4"), lambda k: math.comb(900, k) * mp.mpf(3) ** (900 - k) / mp.mpf(4) ** 900),
        (sr.NegativeBinomial("5/2", "3/4"), lambda k: mp.binomial(k + 1.5, k) * mp.mpf(0.75) ** 2.5 / mp.mpf(4) ** k),
    ],
    ids=["Poisson", "Binomial", "NegativeBinomial"],
)
@pytest.mark.parametrize("tail", ["0.3", "1e-300"])
def test_superquantiles_against_the_masses(X, mass, tail):
    k = int(X.quantile(tail=tail))
    masses = [mass(j) for j in range(k + 1, k + 250)]
    assert sum(masses) <= mp.mpf(tail) < sum(masses) + mass(k)
    assert close(X.superquantile(tail=tail), k + sum(j * m for j, m in enumerate(masses, 1)) / mp.mpf(tail))


def test_a_geometric_tail_with_millions_of_digits():
    failure = 1 - mp.mpf(10) ** -6
    k = int(mp.ceil(mp.log(mp.mpf(10) ** -300) / mp.log(failure)))
    X = sr.Geometric("1e-6")
    assert X.quantile(tail="1e-300") == k
    assert close(X.superquantile(tail="1e-300"), k + failure**k * mp.mpf(10) ** 306)


def test_symbolic_parameters():
    n, rate = sp.Symbol("n", positive=True, integer=True), sp.Symbol("rate", positive=True)
    assert sr.Binomial(n, "1/3").variance() == 2 * n / 9
    assert sp.expand(sr.Poisson(rate).moment(3)) == rate**3 + 3 * rate**2 + rate


def test_degenerate_parameters():
    laws = sr.Binomial(5, 1), sr.Binomial(0, "1/2"), sr.Poisson(0), sr.Geometric(1), sr.DiscreteUniform(3, 3)
    assert [X.superquantile("1/2") for X in laws] == [5, 0, 0, 1, 3]
