"""The normal form shows true zeros, and no false ones."""

import pytest
import sympy as sp
from sympy import Rational, acos, asin, asinh, atan, cos, cot, erf, exp, gamma, log, oo, pi, sin, sinh, sqrt, tan

from symrisk.special import Phi, Ti, beta_i, gamma_p, gamma_q, student_t, student_t_inv
from symrisk.symbolic.normal import is_zero, normal
from tests.symbolic.calculus_checks import CTX, a, agree, b, points, t

HALF = Rational(1, 2)


@pytest.mark.parametrize(
    ("left", "right", "low", "high"),
    [
        (log(a * t / (1 - t)), log(a) + log(t) - log(1 - t), 0, 1),
        (sqrt(t**2), -t, -oo, 0),
        ((a * t) ** b, a**b * exp(b * log(t)), 0, oo),
        (erf(t / sqrt(2)), 1 - 2 * Phi(-t), -oo, oo),
        (gamma_q(a + 1, t), 1 - gamma_p(a, t) + t**a * exp(-t) / gamma(a + 1), 0, oo),
        (beta_i(a, b, t), 1 - beta_i(b, a, 1 - t), 0, 1),
        (gamma(t) * gamma(1 - t), pi / sin(pi * t), 0, 1),
        (gamma(HALF / 2) * gamma(3 * HALF / 2), pi * sqrt(2), 0, 1),
        (asin(sin(t)), t, -1, 1),
        (acos(sin(t)), pi / 2 - t, -1, 1),
        (atan(cot(t)), pi / 2 - t, 0, 3),
        (asinh(sinh(t)), t, -oo, oo),
        (sqrt(1 - sin(t) ** 2), -cos(t), 2, 4),
        (atan(t) + atan(1 / t), pi / 2, 0, oo),
        (asin(t), atan(t / sqrt(1 - t**2)), -1, 1),
        (Ti(2, t) - Ti(2, 1 / t), pi * log(t) / 2, 0, oo),
        (student_t(4, t), HALF + t * (t**2 + 6) / (2 * (t**2 + 4) ** (3 * HALF)), -oo, oo),
        (student_t(3, t), HALF + (atan(t / sqrt(3)) + sqrt(3) * t / (t**2 + 3)) / pi, -oo, oo),
        (student_t(a, t), beta_i(a / 2, HALF, a / (a + t**2)) / 2, -oo, 0),
        (student_t_inv(a, t / 2), -student_t_inv(a, 1 - t / 2), 0, 1),
    ],
    ids=str,
)
def test_identities(left, right, low, high):
    ctx = CTX.within(t, sp.S(low), sp.S(high))
    assert is_zero(left - right, ctx)
    for point in points(low, high):
        assert agree(normal(left, ctx, deep=True).subs(t, point), right.subs(t, point))
        assert agree(left.subs(t, point), right.subs(t, point))


@pytest.mark.parametrize(
    ("left", "right", "low", "high"),
    [
        (sqrt(t**2), t, -1, 1),
        (asin(sin(t)), t, 0, 3),
        (atan(tan(t)), t, 2, 3),
        (sqrt(1 - sin(t) ** 2), cos(t), 0, 3),
        (atan(t) + atan(1 / t), pi / 2, -oo, 0),
        (student_t(a, t), beta_i(a / 2, HALF, a / (a + t**2)) / 2, -oo, oo),
    ],
    ids=str,
)
def test_identities_fail_off_their_branch(left, right, low, high):
    assert not is_zero(left - right, CTX.within(t, sp.S(low), sp.S(high)))
