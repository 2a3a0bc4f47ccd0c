"""Independent sums, against textbook formulas and against convolutions done with mpmath."""

import itertools
import math
import pickle

import pytest
import sympy as sp

import symrisk as sr
from tests.laws import close, mp

x = sp.Symbol("x")
a, b, q = sp.symbols("a b q", positive=True)
R = sp.Rational
add = sr.independent_sum


@pytest.mark.parametrize(
    ("parts", "wanted"),
    [
        ((sr.Normal(1, a), 3 - 2 * sr.Normal(0, b)), sr.Normal(4, sp.sqrt(a**2 + 4 * b**2))),
        ((sr.Cauchy(0, a), -2 * sr.Cauchy(1, b)), sr.Cauchy(-2, a + 2 * b)),
        ((sr.ChiSquared(b), sr.Exponential("1/2"), 2 * sr.Gamma(a) + 1), sr.Gamma(a + b / 2 + 1, 2) + 1),
        ((sr.Poisson(a) / 2, add(sr.Poisson(b), sr.PointMass(2)) / 2), sr.Poisson(a + b) / 2 + 1),
        ((sr.Binomial(10**6, "1/3"), sr.Bernoulli("1/3")), sr.Binomial(10**6 + 1, "1/3")),
        ((sr.Geometric("1/3"), sr.NegativeBinomial(a, "1/3")), sr.NegativeBinomial(a + 1, "1/3") + 1),
    ],
    ids=str,
)
def test_stable_families(parts, wanted):
    got = add(*parts).cdf(x)
    assert sr.form(got) == "closed"
    point = {a: R(3, 7), b: R(5, 2), x: 333_000 if "Binomial(1" in str(wanted) else R(17, 4)}
    assert close(got.subs(point), wanted.cdf(x).subs(point))


def test_irwin_hall():
    wanted = sum((-1) ** k * math.comb(5, k) * (R(7, 3) - k) ** 5 for k in range(3)) / 120
    assert add(*[sr.Uniform()] * 5).cdf("7/3") == wanted


def test_two_symbolic_rates_may_be_equal():
    survival = add(sr.Exponential(a), sr.Exponential(b)).survival(1)
    assert close(survival.subs({a: 1, b: 2}), 2 * mp.exp(-1) - mp.exp(-2))
    assert close(survival.subs({a: 2, b: 2}), 3 * mp.exp(-2))


def test_atoms_and_gaps():
    capped = sr.Exponential(1).clip(high=2)
    X = add(capped, capped)
    assert X.cdf(4, side="left") == 1 - sp.exp(-4)
    assert close(X.survival(3), mp.quad(lambda t: mp.exp(-t) * mp.exp(t - 3), [1, 2]) + mp.exp(-2) * mp.exp(-1))
    Y = add(sr.Discrete({0: "1/4", 5: "3/4"}), sr.Uniform(), sr.Uniform())
    assert (Y.quantile("1/4"), Y.quantile("1/4", side="right")) == (2, 5)


def test_finite_laws_add_atom_by_atom():
    first, second = [k * k % 97 for k in range(150)], list(range(0, 300, 3))
    sums = sorted(u + v for u, v in itertools.product(first, second))
    assert add(sr.Empirical(first), sr.Empirical(second)).superquantile("9/10") == R(sum(sums[-1500:]), 1500)


def poisson(k, rate):
    return mp.exp(-rate) * mp.mpf(rate) ** k / mp.factorial(k)


def test_lattice_laws():
    X = add(sr.Poisson(2), -sr.Poisson(3))
    masses = {
        k: mp.exp(-5) * (mp.mpf(2) / 3) ** (mp.mpf(k) / 2) * mp.besseli(abs(k), 2 * mp.sqrt(6)) for k in range(-60, 60)
    }
    assert close(X.cdf(0), sum(mass for k, mass in masses.items() if k <= 0))
    assert X.quantile("9/10") == 2
    assert close(X.superquantile("9/10"), 2 + 10 * sum((k - 2) * mass for k, mass in masses.items() if k > 2))
    Y = add(sr.Poisson(2), sr.LogNormal())
    assert close(Y.cdf(3), sum(poisson(k, 2) * mp.ncdf(mp.log(3 - k)) for k in range(3)))
    assert close(add(sr.Poisson(2), sr.Normal()).survival(60), sum(poisson(k, 2) * mp.ncdf(k - 60) for k in range(130)))


def test_an_integral_where_nothing_closes():
    X = add(sr.LogNormal(), sr.LogNormal())
    assert len(X.superexpectation(x).atoms(sp.Integral)) == 1
    level = X.superquantile("9/10")
    assert pickle.loads(pickle.dumps(level)) == level
    t = mp.mpf(sr.evaluate(X.quantile("9/10")).value)

    def mean(function):
        return mp.quad(lambda z: mp.npdf(z) * function(t - mp.exp(z)), [-15, -4, 0, 1, mp.log(t)]).real

    def excess(v):
        return mp.exp(0.5) * mp.ncdf(1 - mp.log(v)) - v * mp.ncdf(-mp.log(v)) if v > 0 else mp.exp(0.5)

    assert close(mean(lambda v: mp.ncdf(mp.log(v)) if v > 0 else 0), R(9, 10))
    assert close(level, t + 10 * (mean(excess) + excess(t) + mp.exp(0.5) * mp.ncdf(-mp.log(t))))
    assert (2 * X - 1).variance().equals(8 * sp.E * (sp.E - 1))


def test_symmetry_gives_the_median_exactly():
    assert add(sr.Logistic(), sr.Normal(1, 1)).quantile("1/2") == 1
    assert add(sr.LogNormal(), -sr.LogNormal()).quantile("1/2") == 0


def test_heavy_tails():
    assert add(sr.Pareto("1/2"), sr.LogNormal()).superquantile("1/2") == sp.oo
    with pytest.raises(sr.UndefinedError):
        add(sr.Cauchy(), sr.Normal()).mean()
    # Far out, a sum of heavy tails exceeds a level because one of its terms does.
    parts = sr.StudentT(3), sr.StudentT("5/2")
    ratio = add(*parts).survival(10**10) / sum(part.survival(10**10) for part in parts)
    assert float(sr.evaluate(ratio, digits=15)) == pytest.approx(1, abs=1e-12)
