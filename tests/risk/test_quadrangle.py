"""Regret, error and deviation, the minimisation formulas, and the bounds of Theorem 3."""

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from tests.risk.reference import COIN, assert_close, by_spectrum, ladder, of_atoms, poisson

p, x = sp.symbols("p x")
R = sp.Rational
UNIFORM = sr.Uniform(0, 1)


def test_first_order_by_hand():
    X = sr.Discrete({-2: "1/2", 4: "1/2"})
    assert (sr.regret(X, "3/4"), sr.error_measure(X, "3/4"), sr.deviation(X, "3/4")) == (8, 7, 3)
    assert sr.regret(X, tail="1/4") == 8


def test_second_order_by_hand():
    X = UNIFORM - R(3, 4)  # its superquantile is s/2 - 1/4
    found = (measure(X, "1/2", order=2) for measure in (sr.regret, sr.error_measure, sr.deviation))
    assert tuple(found) == (R(1, 8), R(3, 8), R(3, 8))


def test_second_order_regret_with_an_implicit_zero():
    def superquantile(z):
        return mpmath.npdf(z) / mpmath.ncdf(-z) - 1

    start = mpmath.findroot(superquantile, 0.3)
    expected = 2 * mpmath.quad(lambda z: superquantile(z) * mpmath.npdf(z), [start, 3, 12])
    assert_close(sr.regret(sr.Normal(-1, 1), "1/2", order=2), expected)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_minimisation_for_a_symbolic_level(order):
    objective = sr.regret_objective(sr.Exponential(1), p, order=order)
    assert sp.expand(objective.minimum()) == order - sp.log(1 - p)
    assert objective.argmin() == sp.FiniteSet(order - 1 - sp.log(1 - p))


def test_the_minimisation_with_atoms():
    assert sr.regret_objective(COIN, "1/2").argmin() == sp.Interval(0, 1)
    assert sr.regret_objective(COIN, "1/4", order=2).argmin() == sp.FiniteSet(R(2, 3))
    assert sr.regret_objective(COIN, "3/4", order=2).minimum() == 1
    assert sr.regret_objective(UNIFORM, 0).argmin() == sp.Interval(-sp.oo, 0)
    assert_close(sr.regret_objective(sr.Poisson(3), "0.9", order=2).minimum(), of_atoms(poisson(3), ladder("0.1", 2)))


def test_the_minimum_where_nothing_is_closed():
    expected = by_spectrum(lambda s: -mpmath.log(-mpmath.log1p(-s)), "0.1", 2)
    assert_close(sr.regret_objective(sr.Gumbel(), "0.9", order=2).minimum(), expected)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("at", [-1, R(3, 4), 2])
def test_the_objective_is_the_shifted_regret(order, at):
    assert sp.expand(sr.regret_objective(COIN, "1/4", order)(at) - sr.regret(COIN - at, "1/4", order)) == at


def test_bounds():
    assert sr.superquantile_bounds(sr.Normal(1, 2), "3/4") == (1, 5)
    assert sr.superquantile_bounds(sr.Bernoulli("1/4"), "3/4", sharp=True) == (R(1, 4), 1)
    assert sr.superquantile_bounds(sr.Pareto(2), "1/2") == (2, sp.oo)
    assert sr.superquantile_bounds(sr.Pareto(2), 0, sharp=True) == (2, 2)


def test_infinite_means():
    assert sr.regret(sr.Cauchy(), "1/2") == sr.regret(sr.Pareto(1), "1/2", order=2) == sp.oo
    assert sr.deviation(-sr.Pareto(1), "1/2") == sp.oo
    for undefined in (sr.deviation, sr.regret_objective):
        with pytest.raises(sr.UndefinedError):
            undefined(sr.Pareto(1), "1/2")


@pytest.mark.parametrize("arguments", [(COIN, 1), (COIN, 95), (COIN, "1/2", 0), (COIN, "1/2", -1), (3, "1/2"), (COIN,)])
def test_bad_input(arguments):
    with pytest.raises(sr.InvalidInputError):
        sr.regret(*arguments)
