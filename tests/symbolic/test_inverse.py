"""An inverse composes back, on the branch that the interval asks for."""

import pytest
import sympy as sp
from sympy import cos, cosh, exp, log, oo, pi, sin, sqrt

import symrisk as sr
from symrisk.special import Phi
from symrisk.symbolic.inverse import invert
from tests.symbolic.calculus_checks import CTX, VALUES, a, agree, b, points, t

y = sp.Symbol("y")


@pytest.mark.parametrize(
    ("formula", "low", "high", "form"),
    [
        (1 - exp(-a * t**b), 0, oo, "closed"),
        (-(t**2), -oo, 0, "closed"),
        (t**2 + a * t, 0, oo, "closed"),
        (t / sqrt(t**2 + 2), -oo, oo, "closed"),
        (t + sqrt(t**2 + 1), -oo, oo, "closed"),
        (-cosh(t), -oo, 0, "closed"),
        (cos(t), pi, 2 * pi, "closed"),
        (Phi(log(t) / a), 0, oo, "closed"),
        (log(t) - log(1 - t), 0, 1, "closed"),
        (t * exp(-t), 0, 1, "closed"),
        (-t * exp(-t), 1, oo, "closed"),
        (t * log(t), 1, oo, "closed"),
        (1 - (1 + a * t + (a * t) ** 2 / 2) * exp(-a * t), 0, oo, "closed"),
        (1 - (1 + sqrt(t)) * exp(-sqrt(t)), 0, oo, "closed"),
        (3 * t**2 - 2 * t**3, 0, 1, "closed"),
        (3 * t - t**3, -1, 1, "closed"),
        (t**5 + t, -oo, oo, "implicit"),
        (exp(t + sin(t)), 0, 3, "implicit"),
    ],
    ids=str,
)
def test_composes_back(formula, low, high, form):
    inverse = invert(formula, t, sp.S(low), sp.S(high), y, CTX)
    assert sr.form(inverse) == form
    for point in points(low, high):
        level = sp.Rational(str(sr.evaluate(formula.subs(VALUES).subs(t, point), digits=45)))
        assert agree(inverse.subs(y, level), point)
