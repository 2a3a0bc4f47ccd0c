"""Each operation of the calculus, on values worked out by hand or by mpmath."""

import math
from fractions import Fraction

import pytest
import sympy as sp

import symrisk as sr
from tests.laws import check_laws, close, mp

x, p = sp.symbols("x p")
a, b = sp.symbols("a b", positive=True)
R = sp.Rational
GAPPED = sr.mixture([("1/4", sr.PointMass(-1)), ("1/4", sr.Uniform(0, 1)), ("1/2", sr.Exponential(1) + 2)])


def poisson(k, rate=2):
    return mp.exp(-rate) * mp.mpf(rate) ** k / mp.factorial(k)


@pytest.mark.parametrize(
    "make",
    [
        lambda: GAPPED.transform(sp.Abs(x - R(1, 2)), x),
        lambda: -GAPPED.clip(0, 3),
        lambda: GAPPED.upper_tail("1/8").truncate(high=4),
        lambda: sr.maximum(GAPPED, sr.Uniform(-2, 2)),
        lambda: sr.comonotone_sum(GAPPED, sr.Bernoulli("1/3")),
        lambda: sr.independent_sum(GAPPED, sr.Uniform(0, 1)),
        lambda: (1 - sr.Poisson(2)).order_statistic(1, 2),
        lambda: sr.Exponential(1).transform(sp.ceiling(2 * x), x),
    ],
)
def test_composed_laws_obey_the_laws(make):
    check_laws(make())


def test_transforms_that_are_not_monotone():
    assert sr.Uniform(-1, 2).transform(x**2, x).cdf("1/4") == R(1, 3)
    assert sr.Uniform(-a, a).transform(sp.Abs(x), x).mean() == a / 2
    assert sr.Uniform(-1, 1).transform(1 / x, x).cdf(-2) == R(1, 4)
    assert sr.Uniform(0, 4).transform(sp.Min(x, 2 - x, R(1, 2)), x).cdf("1/2", side="left") == R(3, 4)
    assert sr.DiscreteUniform(1, 101).transform((-1) ** x, x).mean() == R(-1, 101)


def test_a_floor_makes_a_lattice_law():
    X = sr.Exponential(sp.log(2)).transform(sp.floor(x), x)
    assert (X.cdf("5/2"), X.quantile("7/8"), X.mean()) == (R(7, 8), 2, 1)
    halved = sr.Poisson(2).transform(sp.floor(x / 2), x)
    assert close(halved.mean(), sum(k // 2 * poisson(k) for k in range(80)))
    rounded = sr.Normal().transform(sp.floor(x + R(1, 2)), x)
    assert close(rounded.cdf(-2), mp.ncdf(-1.5))


def test_a_pole_between_two_atoms_is_harmless():
    X = sr.Poisson(2).transform(1 / (x - R(5, 2)), x)
    assert X.support == sp.Interval(-2, 2)
    assert close(X.mean(), sum(poisson(k) / (k - 2.5) for k in range(80)))
    with pytest.raises(sr.InvalidInputError, match="not at 3"):
        sr.Poisson(2).transform(1 / (x - 3), x)


def test_a_large_sample_is_mapped_value_by_value():
    data = [(k * 37 % 1001) - 400 for k in range(3000)]
    squares = sorted(value**2 for value in data)
    X = sr.Empirical(data).transform(x**2, x)
    assert X.quantile("9/10") == squares[2699]
    assert X.superquantile("9/10") == R(sum(squares[2700:]), 300)


def test_truncation_far_in_a_tail():
    X = sr.Normal().truncate(low=1000)
    assert close(X.cdf("1000.001"), 1 - mp.ncdf(-mp.mpf("1000.001")) / mp.ncdf(-1000))
    median = mp.findroot(lambda t: mp.log(2 * mp.ncdf(-t) / mp.ncdf(-1000)), (1000, 1000.001))
    assert close(X.quantile("1/2"), median)
    assert close(sr.Normal().truncate(high=-50).mean(), -mp.npdf(50) / mp.ncdf(-50))
    masses = {k: poisson(k) for k in range(1000, 1030)}
    assert close(sr.Poisson(2).truncate(low=1000).mean(), sum(k * m for k, m in masses.items()) / sum(masses.values()))


def test_truncation_keeps_the_atoms_at_its_ends_and_a_tail_splits_one():
    die = sr.DiscreteUniform(1, 1000)
    assert die.truncate(3, 6).mean() == R(9, 2)
    assert die.truncate(3, 3).variance() == 0
    assert sr.Geometric("1/2").upper_tail("5/8").cdf(2) == R(1, 3)
    assert sr.Exponential(a).truncate(low=b).mean().equals(b + 1 / a)


def test_comonotone_sums_with_lattice_laws():
    N, E, G = sr.Poisson(2), sr.Exponential(1), sr.Geometric("1/2")
    assert close((-sr.comonotone_sum(N, E)).superquantile("1/3"), (-N).superquantile("1/3") + (-E).superquantile("1/3"))
    second = [X.superquantile("1/2", order=2) for X in (sr.comonotone_sum(N, E), N, E)]
    assert close(second[0], second[1] + second[2])
    both = sr.comonotone_sum(N, G)
    assert (both.cdf(3, side="left"), both.cdf(3), both.mean()) == (3 * sp.exp(-2), R(1, 2), 4)
    samples = [k * k % 89 for k in range(200)], [k * 7 % 101 for k in range(200)]
    paired = sr.Empirical([u + v for u, v in zip(*map(sorted, samples), strict=True)])
    assert sr.comonotone_sum(*map(sr.Empirical, samples)).variance() == paired.variance()


def test_hardy_littlewood_of_a_lattice_law():
    X = sr.Geometric("1/2").hardy_littlewood()
    assert X.cdf(4) == X.cdf(4, side="left") == R(3, 4)  # the mean beyond 2 is 4
    # On the k-th step the superquantile is k + 2**(1 - k)/(1 - p), whose integral is 2**-k*(k + 2*log(2)).
    assert close(X.mean(), 2 + 2 * mp.log(2))


def test_order_statistics_of_atoms():
    X = sr.Bernoulli("1/3").order_statistic(4, 7)
    wanted = sum(math.comb(7, k) * Fraction(1, 3) ** k * Fraction(2, 3) ** (7 - k) for k in range(4, 8))
    assert X.mean() == R(wanted.numerator, wanted.denominator)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: sr.mixture([("1/2", GAPPED), ("1/3", GAPPED)]), "must sum to 1, not 5/6"),
        (lambda: sr.mixture([(2, GAPPED), (-1, GAPPED)]), "at least 0, not -1"),
        (lambda: sr.mixture([GAPPED]), "pairs"),
        (lambda: GAPPED.truncate("5/4", "7/4"), "probability 0"),
        (lambda: sr.Poisson(2).truncate("1/4", "3/4"), "probability 0"),
        (lambda: sr.Normal().truncate(1, 1), "probability 0"),
        (lambda: GAPPED.clip(2, 1), "low <= high"),
        (lambda: GAPPED.upper_tail(1), "below 1"),
        (lambda: GAPPED.order_statistic(3, 2), "1 <= k <= n"),
        (lambda: GAPPED.transform(sp.log(x), x), "real and finite"),
        (lambda: GAPPED / 0, "cannot divide"),
        (lambda: sr.independent_sum(), "at least one"),
        (lambda: sr.maximum(GAPPED, 3), "must be a Distribution"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(sr.InvalidInputError, match=words):
        make()


def test_two_distributions_do_not_add():
    with pytest.raises(TypeError, match="independent_sum.*comonotone_sum"):
        GAPPED + GAPPED
