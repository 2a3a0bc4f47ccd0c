"""Plain mpmath routes to the quantities of section 4, which share no code with the package."""

import mpmath
from mpmath import mpf

import symrisk as sr

COIN = sr.Discrete({0: "1/2", 1: "1/2"})


def number(expr):
    return sr.evaluate(expr, digits=18).value


def assert_close(expr, expected, digits=12):
    assert abs(number(expr) - expected) <= mpf(10) ** -digits * abs(expected)


def by_spectrum(upper_quantile, tail, order, cuts=()):
    """The superquantile of an order at the level 1 - tail, from Q(1 - s) as a function of s, cut at tails `cuts`."""
    with mpmath.workdps(20):
        tail = mpf(tail)
        depths = sorted({0, 1, order, 4 * order + 20, *(mpmath.log(tail / cut) for cut in cuts if cut < tail)})

        def integrand(u):
            return upper_quantile(tail * mpmath.exp(-u)) * u ** (order - 1) * mpmath.exp(-u)

        return mpmath.quad(integrand, [*depths, 8 * order + 150]) / mpmath.gamma(order)


def of_atoms(atoms, distortion):
    """The distorted mean of pairs (value, mass)."""
    with mpmath.workdps(40):
        found, tail = mpf(0), mpf(0)
        for value, mass in sorted(atoms, reverse=True):
            found += value * (distortion(min(tail + mass, 1)) - (distortion(min(tail, 1)) if tail else 0))
            tail += mass
        return found


def ladder(tail, order):
    """The distortion of the superquantile of an order."""
    return lambda u: mpmath.gammainc(order, mpmath.log(mpf(tail) / u), regularized=True) if u < mpf(tail) else 1


def poisson(rate, count=120):
    with mpmath.workdps(40):
        return [(k, mpmath.exp(-rate) * mpf(rate) ** k / mpmath.factorial(k)) for k in range(count)]
