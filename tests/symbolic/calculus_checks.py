"""The variable, the parameters and the numeric check that the tests of integration and inversion share."""

import sympy as sp

import symrisk as sr
from symrisk.symbolic.context import NOTHING

t = sp.Dummy("t", real=True)
a, b = sp.symbols("a b")
CTX = NOTHING.given([a > 0, b > 0])
VALUES = {a: sp.Rational(7, 5), b: sp.Rational(2, 3)}


def points(low, high):
    """Three points of an interval, one near each end."""
    low, high = (sp.S(end).subs(VALUES) for end in (low, high))
    low = min(high, 0) - 4 if low == -sp.oo else low
    high = max(low, 0) + 4 if high == sp.oo else high
    return [low + (high - low) * sp.Rational(k, 23) for k in (1, 10, 22)]


def agree(first, second, digits=25):
    first, second = (sr.evaluate(sp.S(value).subs(VALUES), digits=digits + 5).value for value in (first, second))
    return abs(first - second) <= abs(second) / 10**digits


def check_antiderivative(found, integrand, low, high):
    """Its chords have the slope of the integrand, by a route that uses no symbolic derivative."""
    step = sp.Rational(1, 10**15)
    for point in points(low, high):
        chord = (found.subs(t, point + step) - found.subs(t, point - step)) / (2 * step)
        assert agree(chord, integrand.subs(t, point), 20), (found, point)
